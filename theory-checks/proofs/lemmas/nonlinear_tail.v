(** When Step 2 is kept in the end on a nonlinear problem. Newton's remainder is O(theta^2), like the width of
    N(beta, theta^2). So either the error must be far below theta, or the aim above theta^2. *)

From P0lcp Require Export nonlinear_newton_step.
From P0lcp Require Import convergence.
Import Mixed.

Section Tail.
Context {lcp : definitions.problem} {path : path_data} {search : search_data}.
Variables (f : vector -> vector) (Df : vector -> matrix) (xs ys : vector) (K radius : R).
Local Notation m := (@definitions.n lcp).
Let mcp := ncp m f Df.
Local Existing Instance mcp.
Local Notation error x y := (distance m x y xs ys).

Context {setting : P0_setting}.
Hypotheses (parameters : admissible) (solves : solution xs ys) (estimates : local_estimates f Df xs ys K radius).
Hypotheses (Hp : 1 < p) (Hq : 1 < q).

Let HK := proj1 (constants_positive _ _ _ _ _ _ estimates).
Let Hradius := proj2 (constants_positive _ _ _ _ _ _ estimates).

Lemma perturbation_at_0 : perturbation 0 = 0.
Proof. unfold perturbation. rewrite !power_of_0. ring. Qed.

Lemma negligible e : 0 < e -> near_0 (fun theta => perturbation theta <= e * theta).
Proof. intros He. apply (near_0_impl _ _ (perturbation_negligible Hp Hq 1 e He)). intros. lra. Qed.

Lemma perturbation_in_radius : near_0 (fun theta => perturbation theta <= radius).
Proof. apply (near_0_impl _ _ (negligible radius Hradius)). intros. pose proof Hradius. nra. Qed.

Lemma newton_point_error theta x y x' y' : 0 <= theta -> error x y <= radius -> perturbation theta <= radius ->
  newton_point theta x y x' y' -> error x' y' <= K * ((perturbation theta + error x y) * error x y).
Proof.
  intros Ht Hnear Hsmall (dx & dy & H & -> & ->).
  apply (error_after_step _ _ _ _ _ _ estimates) in H; try lra. rewrite perturbation_at_0 in H. lra.
Qed.

(** In the neighbourhood the error is O(theta), so a full step leaves O(theta^2), but for the smoothing at its aim t. *)
Lemma full_step_error : exists C, 0 < C /\ near_0 (fun theta => forall t x y dx dy, 0 <= t -> error x y <= radius ->
  neighbourhood beta theta x y -> newton_system theta x y (G1 t x y) (G2 t x y) dx dy ->
  error (move x 1 dx) (move y 1 dy) <= K * perturbation t + C * (theta * theta)).
Proof.
  destruct (G_norm_small beta) as (L & HL & HG). pose proof HK. set (C := K * (L + 1)).
  assert (0 < C) by (unfold C; nra).
  exists (K * ((1 + C) * C)). split; [repeat apply Rmult_lt_0_compat; lra |].
  apply (near_0_impl _ _ (near_0_and _ _ perturbation_in_radius (negligible 1 Rlt_0_1))).
  intros theta Ht [Hin Hsmall] t x y dx dy Hnonneg Hnear HN Hnewton. specialize (HG theta x y (proj1 Ht) HN).
  assert (Hold : error x y <= C * theta).
  { eapply Rle_trans; [apply (error_by_G _ _ _ _ _ _ estimates theta); lra |].
    unfold C. rewrite Rmult_assoc. apply Rmult_le_compat_l; fold mcp; lra. }
  eapply Rle_trans; [apply (error_after_step _ _ _ _ _ _ estimates theta t); auto; lra |].
  pose proof (distance_nonneg m x y xs ys). pose proof (perturbation_nonneg theta).
  assert (K * ((perturbation theta + error x y) * error x y) <= K * ((1 + C) * theta * (C * theta)))
    by (apply Rmult_le_compat_l, Rmult_le_compat; lra). lra.
Qed.

Lemma G_negligible e : 0 < e -> exists delta, 0 < delta /\
  near_0 (fun t => forall x y, error x y <= delta * t -> G_norm t x y <= e * t).
Proof.
  intros He. destruct (small_factor (2 * K) e He) as (delta & [Hdelta _] & Hsmall).
  specialize (Hsmall delta ltac:(lra)).
  exists delta. split; auto.
  apply (near_0_impl _ _ (near_0_and _ _ (near_0_linear delta radius Hradius) (negligible delta Hdelta))).
  intros t Ht [Hin Hperturbation] x y Hnear. eapply Rle_trans; [apply (G_by_error _ _ _ _ _ _ estimates); lra |].
  pose proof HK. apply Rle_trans with (K * (2 * delta * t)); [apply Rmult_le_compat_l; lra | clear - Hsmall Ht; nra].
Qed.

(** A point whose error is a small share of t lies in N(beta, t), if beta covers the offsets. *)
Lemma close_points_are_inside : norm_pair m b c < beta -> exists delta, 0 < delta /\
  near_0 (fun t => forall x y, error x y <= delta * t -> neighbourhood beta t x y).
Proof.
  intros Hbeta. destruct (G_negligible _ (Rgt_minus _ _ Hbeta)) as (delta & Hdelta & H). exists delta. split; auto.
  apply (near_0_impl _ _ H). intros t Ht HG x y Hnear%HG.
  pose proof (residual_near_G t x y ltac:(lra)) as E%abs_le_iff. change n with m in E. unfold neighbourhood. lra.
Qed.

Section NoOffsets.
Hypothesis no_offsets : ∀ i < m, b i = 0 /\ c i = 0.

Lemma residual_without_offsets theta x y : residual theta x y = G_norm theta x y.
Proof.
  apply norm_pair_ext; intros i Hi; unfold residual1, residual2; destruct (no_offsets i Hi) as [Eb Ec];
    rewrite ?Eb, ?Ec; ring.
Qed.

(** Either the residual is small already, or the full step passes Armijo's test and makes it so. *)
Lemma centering_is_accurate e : 0 < e -> near_0 (fun theta => forall x y x' y', error x y <= radius ->
  neighbourhood beta theta x y -> centering theta x y x' y' -> residual theta x' y' <= e * theta).
Proof.
  intros He. pose proof (sigma_range parameters) as Hsigma. destruct full_step_error as (C & HC & Hfull).
  destruct (G_negligible ((1 - sigma) * e)) as (delta & Hdelta & HG); [nra |]. assert (Hhalf : 0 < delta / 2) by lra.
  apply (near_0_impl _ _ (near_0_and _ _ (near_0_and _ _ Hfull HG)
    (near_0_and _ _ (perturbation_negligible Hp Hq K _ Hhalf) (near_0_linear C _ Hhalf)))). clear Hfull HG.
  intros theta [Ht _] ([Hfull HG] & Hsmoothing & Hcurvature) x y x' y' Hnear HN.
  pose proof (Rmult_lt_0_compat _ _ He Ht) as Hroom.
  intros [(Hpath%residual_zero_iff & -> & ->) | (_ & dx & dy & lambda & Hnewton & Hlambda & -> & ->)]; [lra |].
  destruct (Rle_lt_dec (residual theta x y) (e * theta)) as [Hsmall | Hlarge].
  - destruct (backtrack_passes (alpha_range parameters) _ _ Rlt_0_1 _ Hlambda) as [Hl Harmijo].
    unfold armijo in Harmijo.
    assert (0 <= sigma * lambda * residual theta x y)
      by (apply Rmult_le_pos, residual_nonneg; apply Rmult_le_pos; lra). lra.
  - assert (Hnew : residual theta (move x 1 dx) (move y 1 dy) <= (1 - sigma) * e * theta).
    { rewrite residual_without_offsets. apply HG. apply (Rmult_le_compat_r theta) in Hcurvature; [| lra].
      eapply Rle_trans; [apply (Hfull theta); auto | ]; try lra. intros i Hi. specialize (Hnewton i Hi).
      destruct (no_offsets i Hi) as [Eb Ec]. unfold residual1, residual2 in Hnewton. rewrite Eb, Ec in Hnewton. lra. }
    rewrite (backtrack_first _ _ _ Hlambda); [| unfold armijo]; clear - Hnew Hlarge Hsigma Hroom; nra.
Qed.

End NoOffsets.

Lemma error_vanishes kappa theta x y : safeguarded_run kappa theta x y -> Un_cv (fun k => error (x k) (y k)) 0.
Proof.
  intros Hrun. apply (tends_to_isolated_solution parameters _ _ _ _ Hrun xs ys radius solves Hradius).
  intros u v Hs%homotopy.G0_zero_iff_solution Hnear.
  apply (error_by_G _ _ _ _ _ _ estimates 0) in Hnear; [| apply Rle_refl].
  fold mcp in Hnear. rewrite Hs, perturbation_at_0, Rplus_0_r, Rmult_0_r in Hnear. exact Hnear.
Qed.

Section Run.
Variables (aim : R -> R) (theta : nat -> R) (x y : nat -> vector).
Hypotheses (Haim : contracting aim) (Hrun : run_aiming aim theta x y).

Let safeguarded := run_is_safeguarded parameters aim theta x y Haim Hrun.
Let iterates := iterates_in_neighbourhood parameters _ _ _ _ safeguarded.
Let late := small_theta_eventually parameters _ _ _ _ safeguarded.

Lemma error_small e : 0 < e -> eventually (fun k => error (x k) (y k) <= e).
Proof. intros He. apply (eventually_impl _ _ (error_vanishes _ _ _ _ safeguarded e He)). intros k H%Rabs_def2. lra. Qed.

Definition newton_step_kept k :
  Prop := theta (S k) = aim (theta k) /\ newton_point (theta k) (x k) (y k) (x (S k)) (y (S k)).

Lemma tail_is_superlinear : eventually newton_step_kept ->
  forall e, 0 < e -> eventually (fun k => error (x (S k)) (y (S k)) <= e * error (x k) (y k)).
Proof.
  intros Htail e He. destruct (small_factor (2 * K) e He) as (delta & [Hdelta _] & Hsmall).
  specialize (Hsmall delta ltac:(lra)).
  apply (eventually_impl _ _ (eventually_and _ _ (eventually_and _ _ Htail (error_small _ Hradius))
    (eventually_and _ _ (error_small _ Hdelta)
      (late _ (near_0_and _ _ perturbation_in_radius (negligible _ Hdelta)))))).
  intros k ([[_ Hnewton] Hnear] & Hclose & Hin & Hperturbation). destruct (iterates k) as [Ht _].
  eapply Rle_trans; [apply (newton_point_error (theta k) (x k) (y k)); auto; lra |]. rewrite <- Rmult_assoc.
  apply Rmult_le_compat_r; [apply distance_nonneg |].
  assert (perturbation (theta k) <= delta) by (clear - Hperturbation Ht Hdelta; nra).
  pose proof HK. apply Rle_trans with (K * (2 * delta)); [apply Rmult_le_compat_l |]; lra.
Qed.

Lemma tail_with_milder_aim r : 1 < r < 2 -> aim = (fun t => t ^^ r) -> norm_pair m b c < beta ->
  eventually newton_step_kept.
Proof.
  intros Hr Eaim Hbeta. destruct (close_points_are_inside Hbeta) as (delta & Hdelta & (top & Htop & Hinside)).
  destruct full_step_error as (C & HC & Hfull). assert (Hgap : 0 < 2 - r) by lra.
  apply (eventually_impl _ _ (eventually_and _ _ (error_small _ Hradius)
    (late _ (near_0_and _ _ Hfull (near_0_and _ _ (near_0_le top Htop) (near_0_power C _ delta Hgap Hdelta)))))).
    clear Hfull.
  intros k (Hnear & Hfull & Hbelow & Hsmall). destruct (iterates k) as [Ht HN].
  destruct (proj2 Hrun k) as (xh & yh & Hnewton & [(_ & E & <- & <-) | [[] _]]); [easy |].
  destruct Hnewton as (dx & dy & Hnewton & -> & ->). rewrite Eaim. apply Hinside.
  - split; [now apply power_pos | apply Rle_trans with (theta k); [apply power_le_self |]; lra].
  - eapply Rle_trans; [apply (Hfull 0); auto; lra |]. rewrite perturbation_at_0, <- power_2 by lra.
    replace 2 with (2 - r + r) at 1 by ring. rewrite power_plus.
    apply (Rmult_le_compat_r _ _ _ (power_nonneg (theta k) r)) in Hsmall. lra.
Qed.

(** Step 2 keeps the error below delta theta, and a centering step would bring it there. *)
Lemma tail_without_offsets : aim = (fun t => t * t) -> (∀ i < m, b i = 0 /\ c i = 0) -> eventually newton_step_kept.
Proof.
  intros Eaim Hzero. pose proof HK. pose proof (alpha_range parameters) as Halpha.
  destruct close_points_are_inside as (wide & Hwide & Hinside);
    [rewrite (proj2 (norm_pair_zero m b c) Hzero); apply parameters |].
  destruct (near_0_and _ _ (near_0_le wide Hwide) (near_0_linear (2 * K) 1 Rlt_0_1)) as (delta & Hdelta & Hchoice).
  destruct (Hchoice delta ltac:(lra)) as [Hnarrow Hcontracts].
  destruct (small_factor (2 * K) (delta * (1 - alpha))) as (e & [He _] & Hcut); [nra |]. specialize (Hcut e ltac:(lra)).
  destruct (eventually_and _ _ (error_small _ Hradius) (late _ (near_0_and _ _
    (near_0_and _ _ (near_0_square _ Hinside) (centering_is_accurate Hzero e He))
    (near_0_and _ _ perturbation_in_radius (near_0_and _ _ (negligible _ Hdelta) (negligible _ He)))))) as [k0 Hlate].
  clear Hinside Hchoice. set (close := fun k => error (x k) (y k) <= delta * theta k).
  assert (Hstep : forall k, (k0 <= k)%nat -> (close k -> newton_step_kept k /\ close (S k)) /\
    (newton_step_kept k \/ close (S k))).
  { intros k Hk. destruct (Hlate k Hk) as (Hnear & [Hinside Hcentering] & Hin & Hsmall & Hsmaller).
    destruct (iterates k) as [Ht HN], (proj2 Hrun k) as (xh & yh & Hnewton & Hcases). rewrite Eaim in Hcases.
    assert (Hsquare : 0 < theta k * theta k) by now apply Rmult_lt_0_compat.
    assert (Hnew : close k -> error xh yh <= delta * (theta k * theta k)).
    { unfold close. intros Hclose. eapply Rle_trans; [apply (newton_point_error (theta k) (x k) (y k)); auto; lra |].
      pose proof (distance_nonneg m (x k) (y k) xs ys). pose proof (perturbation_nonneg (theta k)).
      apply Rle_trans with (K * (2 * delta * theta k * (delta * theta k)));
        [apply Rmult_le_compat_l, Rmult_le_compat; lra |].
      apply (Rmult_le_compat_r (delta * (theta k * theta k))) in Hcontracts; [| apply Rmult_le_pos]; lra. }
    unfold newton_step_kept. rewrite Eaim.
    destruct Hcases as [(_ & E & <- & <-) | (Hrefused & Hcentered & gamma & Hgamma & E)]; unfold close at 2 3;
      rewrite E; [tauto |].
    split; [intros Hclose%Hnew; destruct Hrefused; apply Hinside; clear - Hclose Hnarrow Hsquare; nra | right].
    apply Hcentering in Hcentered; auto. rewrite (residual_without_offsets Hzero) in Hcentered.
    apply (backtrack_passes Halpha _ _ (proj1 Halpha)) in Hgamma as [Hgamma _].
    eapply Rle_trans; [apply (error_by_G _ _ _ _ _ _ estimates (theta k)); [lra | apply Hlate; lia] |]. fold mcp.
    apply Rle_trans with (K * (2 * e * theta k)); [apply Rmult_le_compat_l; lra |].
    assert (Hshare : 2 * K * e <= delta * (1 - gamma)) by (clear - Hcut Hgamma Hdelta; nra). clear - Hshare Ht. nra. }
  destruct (classic (exists j, (k0 <= j)%nat /\ close j)) as [(j & Hj & Hclose) | Hnever].
  - exists j. intros k Hk. apply Hstep; [lia |]. induction Hk; [easy | apply Hstep; [lia | easy]].
  - exists k0. intros k Hk. destruct (Hstep k Hk) as [_ [? | ?]]; [easy | destruct Hnever; eauto].
Qed.

End Run.
End Tail.
