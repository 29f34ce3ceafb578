(** Proposition 2.1(g): for P0, a nonempty bounded solution set implies Condition 2.1.
    With Theorem 3.2, the algorithm then converges for all p > 0 and q >= 1. *)

From P0lcp Require Export theorem_2_1 theorem_3_2.

Section Proposition_2_1.
Context {lcp : problem} {path : path_data}.

Definition solutions_bounded : Prop := exists B, forall x y, solution x y -> norm_pair n x y <= B.

Section Condition.
Hypothesis a_positive : ∀ i < n, 0 < a i.
Hypothesis p_positive : 0 < p.
Hypothesis q_positive : 0 < q.

Lemma preimage_entries_small t e : 0 < e -> ∀ i < n, near_0 (fun theta => forall x y, in_preimage t theta x y ->
  Rabs (G1 theta x y i) <= 2 * e /\ Rabs (G2 theta x y i) <= 2 * e).
Proof.
  intros He i Hi. assert (Hhalf : 0 < q / 2) by lra.
  apply (near_0_impl _ _ (near_0_and _ _ (near_0_linear (a i ^^ q) (e * e) ltac:(nra)) (near_0_and _ _
    (near_0_power (a i ^^ (q / 2)) _ e Hhalf He) (near_0_linear (t + Rabs (mulv n M b i / 2 + c i)) e He)))).
  intros theta [Ht _] (Hproduct & Hsmoothing & Hlinear) x y H. destruct (H i Hi) as (Hx & Hy & Hxy & Hrow). split.
  - pose proof (G1_difference a_positive q_positive theta 0 x y Ht ltac:(lra) i Hi) as E.
    rewrite Rmult_0_l, power_of_0, G1_at_0 in E.
    assert (0 <= Rmin (x i) (y i) <= e)
      by (clear - Hx Hy Hxy Hproduct He; unfold Rmin; destruct Rle_dec; split; try lra; apply Rsqr_incr_0_var; unfold Rsqr; nra).
    apply abs_le_iff. lra.
  - rewrite mulv_plus, mulv_scale in Hrow.
    pose proof (abs_mult_le theta _ theta _ ltac:(apply abs_le_iff; lra) (Rle_refl (Rabs (mulv n M b i / 2 + c i)))).
    unfold G2. rewrite !abs_le_iff in *. lra.
Qed.

Theorem proposition_2_1_g : P0 -> solvable -> solutions_bounded -> condition_2_1.
Proof.
  intros HP0 (xs & ys & Hs) [B HB] t. pose proof (HB xs ys Hs). pose proof (norm_pair_nonneg n xs ys).
  destruct (trapped a_positive p_positive q_positive HP0 xs ys (2 * B + 1) Hs) as (eps & Heps & Htrapped); [lra | |].
  { intros x y Hxy. specialize (HB x y Hxy). pose proof (distance_le_norm_pair n x y xs ys). lra. }
  destruct (small_factor (4 * INR n) eps Heps) as (e & [He _] & Hsmall). specialize (Hsmall e ltac:(lra)).
  destruct (near_0_and _ _ (near_0_le 1 Rlt_0_1) (near_0_and _ _ Htrapped (near_0_all _ _
    (preimage_entries_small t e He))))
    as (delta & Hdelta & Hnear).
  exists delta, (2 * B + 1 + norm_pair n xs ys). split; [split; [easy | apply Hnear; lra] |].
  intros theta x y Ht Hxy. destruct (Hnear theta Ht) as (_ & Htrap & Hentries).
  refine (entries_near n x y xs ys _ _). apply Rlt_le, Htrap.
  apply Rle_trans with (2 * INR n * (2 * e)); [| lra]. apply norm_pair_le_entries; intros i Hi; now apply Hentries.
Qed.

End Condition.

Context {search : search_data}.

Theorem converges_if_solutions_bounded kappa theta x y : admissible -> P0 -> solvable -> solutions_bounded ->
  safeguarded_run kappa theta x y -> converges_globally theta x y.
Proof.
  intros H HP0 Hsolvable Hbounded Hrun. apply (theorem_3_2_safeguarded H HP0 _ _ _ _ Hrun).
  now apply (proposition_2_1_g (a_pos H) (p_pos H) (q_pos H)).
Qed.

End Proposition_2_1.
