(** (2.4): G_0 vanishes exactly at the solutions. *)

From P0lcp Require Export smoothing definitions.

Section Equation_2_4.
Context {lcp : problem} {path : path_data}.

Lemma solution_iff x y : solution x y <->
  ∀ i < n, 0 <= x i /\ 0 <= y i /\ x i * y i = 0 /\ y i = mulv n M x i + d i.
Proof.
  split.
  - intros [H Hdot] i Hi.
    assert (Hterms : ∀ j < n, 0 <= x j * y j) by (intros j Hj; specialize (H j Hj); nra).
    pose proof (term_le_sum n _ Hterms i Hi). specialize (Hterms i Hi). specialize (H i Hi).
    unfold dot in Hdot. lra.
  - intros H. split; [| apply sum_zero]; intros i Hi; specialize (H i Hi); lra.
Qed.

Lemma root_smooth_abs theta x y i : root theta x y i = smooth_abs ((theta * a i) ^^ q) (x i - y i).
Proof. reflexivity. Qed.

Lemma barrier_pos theta i : 0 < theta -> 0 < a i -> 0 < (theta * a i) ^^ q.
Proof. intros. apply power_pos. nra. Qed.

Lemma G1_at_0 x y i : G1 0 x y i = 2 * Rmin (x i) (y i).
Proof.
  unfold G1. rewrite root_smooth_abs, Rmult_0_l, power_of_0, smooth_abs_0.
  unfold Rmin. destruct Rle_dec; split_Rabs; lra.
Qed.

Lemma G2_at_0 x y i : G2 0 x y i = y i - (mulv n M x i + d i).
Proof. unfold G2. rewrite power_of_0. ring. Qed.

Theorem G0_zero_iff_solution x y : (∀ i < n, G1 0 x y i = 0 /\ G2 0 x y i = 0) <-> solution x y.
Proof.
  rewrite solution_iff. split; intros H i Hi; specialize (H i Hi); revert H;
    rewrite G1_at_0, G2_at_0; unfold Rmin; destruct Rle_dec; intros H; repeat split; nra.
Qed.

Lemma residual_zero_iff theta x y : residual theta x y = 0 <-> on_path theta x y.
Proof.
  unfold residual. rewrite norm_pair_zero. unfold residual1, residual2.
  split; intros H i Hi; specialize (H i Hi); lra.
Qed.

Lemma residual_nonneg theta x y : 0 <= residual theta x y.
Proof. apply norm_pair_nonneg. Qed.

Definition G_norm theta x y : R := norm_pair n (G1 theta x y) (G2 theta x y).

End Equation_2_4.
