(** A count of iterations, which the paper lacks: for a P matrix, q = 2 and p >= 1, theta falls at a linear rate.
    The constants are those of lemmas/p_matrix_steps.v. *)

From P0lcp Require Export p_matrix_steps theorem_5_1.

Section IterationBound.
Context {lcp : problem} {path : path_data} {search : search_data} {sizes : data_bounds}.
Hypotheses (parameters : admissible) (sizes_hold : bounds_hold) (Hn : (0 < n)%nat) (Hp : 1 <= p) (Hq : q = 2).

Theorem iteration_bound kappa theta x y eps k : safeguarded_run kappa theta x y -> 0 < eps ->
  ln (theta O / eps) / Rmin least_cut (1 - kappa) <= INR k ->
  theta k <= eps /\ G_norm 0 (x k) (y k) <= cut_cost * eps.
Proof.
  intros Hrun Heps Hk. pose proof (iterates_in_neighbourhood parameters _ _ _ _ Hrun) as iterates.
  destruct Hrun as (Hkappa & _ & Hstep).
  pose proof (Rmin_l least_cut (1 - kappa)). pose proof (Rmin_r least_cut (1 - kappa)).
  assert (Hrate : 0 < Rmin least_cut (1 - kappa)) by (apply Rmin_pos; [now apply least_cut_pos | lra]).
  set (rate := Rmin _ _) in *.
  assert (Hfall : forall j, theta j <= theta O * exp (- (INR j * rate))).
  { induction j as [| j IH]; [simpl; rewrite Rmult_0_l, Ropp_0, exp_0; lra |]. destruct (iterates j) as [Ht HN].
    rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, Ropp_plus_distr, exp_plus, <- Rmult_assoc.
    apply Rle_trans with (theta j * exp (- rate)); [| apply Rmult_le_compat_r; auto using Rlt_le, exp_pos].
    pose proof (exp_ineq1_le (- rate)). clear IH Hk. destruct (Hstep j) as [[Hjump _] | [Hcentering Hcut]]; [nra |].
    apply (least_cut_bounds_step_4 parameters sizes_hold Hn Hp Hq _ (x j) (y j)) in Hcut; auto; [nra | lra]. }
  assert (Hsmall : theta k <= eps).
  { destruct (iterates O) as [[Hstart _] _]. eapply Rle_trans; [apply Hfall |].
    replace eps with (theta O * exp (- ln (theta O / eps)))
      by (rewrite exp_Ropp, exp_ln by (now apply Rdiv_lt_0_compat); field; lra).
    apply Rmult_le_compat_l; [lra |]. apply (Rmult_le_compat_r rate) in Hk; [| lra].
    unfold Rdiv in Hk at 1. rewrite Rmult_assoc, Rinv_l, Rmult_1_r in Hk by lra.
    destruct Hk as [Hk | ->]; [left; apply exp_increasing |]; lra. }
  split; auto. destruct (iterates k) as [Ht HN].
  pose proof (residual_after_cut parameters sizes_hold Hn Hp Hq (theta k) _ _ 1 ltac:(lra) HN ltac:(lra)) as Hcut.
  replace (residual ((1 - 1) * theta k) (x k) (y k)) with (G_norm 0 (x k) (y k)) in Hcut.
  - pose proof (beta_pos parameters). assert (beta <= cut_cost) by now apply cut_cost_large.
    apply (Rmult_le_compat_l cut_cost) in Hsmall; unfold neighbourhood in HN; lra.
  - replace ((1 - 1) * theta k) with 0 by ring. apply norm_pair_ext; intros; unfold residual1, residual2; ring.
Qed.

End IterationBound.

(** So the bound applies to every P matrix. *)
Theorem P_matrix_has_bounds {lcp : problem} {path : path_data} : P_matrix n M -> (∀ i < n, 0 < a i) ->
  exists sizes : data_bounds, bounds_hold.
Proof.
  intros HM Ha. destruct (margin_on_sphere n (fun z i => z i * mulv n M z i)) as (m & Hm & Hmargin); auto.
  { intros z u Hz i Hi. auto using CV_mult, cv_mulv. }
  destruct (entries_bounded n (fun i => sum n (fun j => Rabs (M i j)))) as (L & _ & HL), (entries_bounded n d)
    as (D & _ & HD).
  destruct (entries_bounded_below n a Ha) as (low & Hlow & Hbelow), (entries_bounded n a) as (high & _ & Habove).
  exists {| margin := m; row_sum := L; d_max := D; a_min := low; a_max := high |}.
  split; unfold row_sums_below; cbn; eauto using Rle_trans, Rle_abs.
  intros z j Hj. pose proof (abs_le_norm n z j Hj) as Hentry. destruct (norm_nonneg n z) as [Hpos | Hzero].
  - destruct (Hmargin _ (normalized n z Hpos)) as (i & Hi & H). exists i. split; auto. rewrite mulv_scale in H.
    pose proof (square_le_dot n z j Hj) as Hsquare. rewrite <- norm_square in Hsquare. set (r := norm n z) in *.
    apply Rle_trans with (m * (r * r)); [apply Rmult_le_compat_l; lra |].
    apply Rle_trans with (/ r * z i * (/ r * mulv n M z i) * (r * r));
      [apply Rmult_le_compat_r; nra | right; field; lra].
  - exists j. replace (z j) with 0 by (split_Rabs; lra). split; [easy | lra].
Qed.

(** M = [1 -4; 0 1] is a P matrix, and not monotone. *)
Example iteration_bound_applies :
  let lcp := {| n := 2; M := mat [[1; -4]; [0; 1]]; d := vec [1; -1] |} in
  let sizes := {| margin := 1 / 25; row_sum := 5; d_max := 1; a_min := 1; a_max := 1 |} in
  @bounds_hold lcp (uniform 1 2 0 0) sizes /\ @admissible lcp (uniform 1 2 0 0) (searches 3) /\
  exists theta x y, @run lcp (uniform 1 2 0 0) (searches 3) theta x y.
Proof.
  intros lcp sizes. assert (H : @bounds_hold lcp (uniform 1 2 0 0) sizes).
  { split; try (cbn; intros; lra); [| intros i Hi; each_index i Hi; cbn; split_Rabs; lra ..].
    intros z j Hj. pose proof (pow2_ge_0 (z 0%nat)). pose proof (pow2_ge_0 (z 1%nat)).
    pose proof (pow2_ge_0 (z 0%nat - 5 * z 1%nat)).
    destruct (Rle_lt_dec (z 0%nat ^ 2) (25 * z 1%nat ^ 2)); [exists 1%nat | exists 0%nat]; (split; [cbn; lia |]);
      each_index j Hj; cbn; lra. }
  split; auto. apply run_from_path; [exact (margin_is_P0 H) | apply uniform_pos | cbn; lra ..].
Qed.
