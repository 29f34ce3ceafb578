(** Theorems 3.2 and 5.1(i) for a nonlinear f and any bounds. *)

From P0lcp Require Export runs trapping.
Import Mixed.

Section Convergence.
Context {mcp : problem} {path : path_data} {search : search_data} {setting : P0_setting}.
Hypothesis parameters : admissible.
Variables (kappa : R) (theta : nat -> R) (x y : nat -> vector).
Hypothesis is_run : safeguarded_run kappa theta x y.

Let iterates := iterates_in_neighbourhood parameters kappa theta x y is_run.

(** Above any floor, both kinds of step multiply theta by at most a fixed ratio below 1. *)
Lemma theta_passes floor : 0 < floor -> exists k, theta k < floor.
Proof.
  intros Hfloor. apply NNPP. intros Hnever.
  assert (Habove : forall k, floor <= theta k) by (intros; apply Rnot_lt_le; eauto).
  destruct (reduction_uniform parameters floor Hfloor) as (ratio & Hratio & Hreduction).
  pose proof is_run as (Hkappa & _ & Hstep). pose proof (Rmax_l kappa ratio). pose proof (Rmax_r kappa ratio).
  pose proof (Rmax_lub_lt _ _ _ Hkappa Hratio). set (r := Rmax kappa ratio) in *.
  assert (Hfall : forall k, theta (S k) <= r * theta k).
  { intros k. destruct (iterates k) as [Ht HN], (Hstep k) as [[Hjump _] | [Hcentering Hcut]]; [nra |].
    specialize (Habove k). specialize (Hreduction (theta k) _ _ _ _ _ ltac:(lra) HN Hcentering Hcut). nra. }
  assert (Hr : 0 <= r < 1) by (specialize (Hfall O); destruct (iterates 0), (iterates 1); nra).
  apply (Rlt_not_le _ _ Hfloor), (cv_le _ _ _ _ (cv_const floor) (cv_geometric r Hr)). exists O. intros k _.
  apply Rle_trans with (theta k); auto.
  induction k; simpl; [destruct (iterates O); lra | specialize (Hfall k); nra].
Qed.

Theorem theta_vanishes : Un_cv theta 0.
Proof.
  intros e He. destruct (theta_passes e He) as [j Hj]. exists j. intros k Hk. apply Rabs_def1.
  - induction Hk as [| k]; [| pose proof (theta_falls parameters _ _ _ _ is_run k)]; lra.
  - destruct (iterates k). lra.
Qed.

Theorem G_vanishes : Un_cv (fun k => G_norm (theta k) (x k) (y k)) 0.
Proof.
  destruct (G_small beta) as (K & _ & HG).
  apply (cv_squeeze _ _ _ (cv_scale_0 (2 * INR n) _ (cv_scale_0 K _ theta_vanishes))). exists O. intros k _.
  rewrite Rminus_0_r, Rabs_pos_eq by apply norm_pair_nonneg. destruct (iterates k) as [[Ht _] HN].
  apply norm_pair_le_entries; now apply HG.
Qed.

Theorem accumulation_points_solve u v : accumulation_point n x y u v -> solution u v.
Proof.
  intros (s & Hs & Hx & Hy).
  apply (limit_solves (fun k => theta (s k)) _ _ u v Hx Hy).
  - intros k. left. apply iterates.
  - apply (cv_subsequence _ _ s Hs theta_vanishes).
  - apply (cv_subsequence _ _ s Hs G_vanishes).
Qed.

Lemma small_theta_eventually P : near_0 P -> eventually (fun k => P (theta k)).
Proof. apply near_0_eventually, theta_vanishes. apply iterates. Qed.

Theorem bounded_run_converges : bounded n x -> converges_globally theta x y.
Proof.
  intros Hx. assert (Hy : bounded n y).
  { destruct Hx as [B HB], (y_bounded_with_x beta B) as [C HC]. exists C. intros k.
    destruct (iterates k) as [Ht HN]. apply (HC (theta k) (x k) (y k)); [lra | easy | exact (HB k)]. }
  split; auto using theta_vanishes, G_vanishes, accumulation_point_exists, accumulation_points_solve.
Qed.

Theorem converges_if_solutions_bounded : solvable -> solutions_bounded -> converges_globally theta x y.
Proof.
  intros Hsolvable Hbounded. destruct (approximate_solutions_bounded Hsolvable Hbounded) as (eps & B & Heps & Hnear).
  apply bounded_run_converges, (eventually_bounded _ _ B).
  apply (eventually_impl _ _ (eventually_and _ _ (small_theta_eventually _ Hnear) (G_vanishes eps Heps))).
  intros k [H HG%Rabs_def2]. apply (H (x k) (y k)). lra.
Qed.

Theorem tends_to_isolated_solution xs ys radius : solution xs ys -> 0 < radius ->
  (forall u v, solution u v -> distance n u v xs ys <= radius -> distance n u v xs ys <= 0) ->
  Un_cv (fun k => distance n (x k) (y k) xs ys) 0.
Proof.
  intros Hs Hradius Hisolated r Hr. destruct (isolated_solution_traps xs ys radius r) as (eps & Heps & Hnear); auto.
  apply (eventually_impl _ _ (eventually_and _ _ (small_theta_eventually _ Hnear) (G_vanishes eps Heps))).
  intros k [H HG%Rabs_def2]. unfold R_dist. rewrite Rminus_0_r, Rabs_pos_eq by apply distance_nonneg. apply H. lra.
Qed.

Theorem converges_if_P_star tau : P_star_function n tau f -> solvable -> p <= 1 -> converges_globally theta x y.
Proof.
  intros Hf Hsolvable Hp.
  destruct (P_star_neighbourhoods_bounded tau beta Hf Hsolvable Hp (q_ge_1 parameters)) as [B HB].
  apply bounded_run_converges. exists B. intros k. destruct (iterates k) as [Ht HN].
  apply (HB (theta k) _ (y k)); [lra | easy].
Qed.

End Convergence.

Lemma admissible_setting {mcp : problem} {path : path_data} {search : search_data} : admissible ->
  (∀ i < n, ordered (bounds i)) -> continuously_differentiable n f Df -> P0_function n f -> P0_setting.
Proof. intros []. split; auto. lra. Qed.
