(** Theorem 4.1 does not extend to a nonlinear f as section 7 says, even with the parameters of section 6.

    On lemmas/bent_line.v the path has x = 2 - theta / 2. Step 4 divides theta by 10, which leaves an error of
    5 theta. Newton's remainder is then 125 theta^2, too much for N(beta, theta^2), and so it goes on. *)

From P0lcp Require Import convergence.
From P0lcp Require Export bent_line.
Import Mixed.

Definition bent_path (offset : R) : path_data := {| a _ := 1; b _ := offset; c _ := offset; p := 2; q := 3 |}.
Definition bent_search (width : R) : search_data := {| beta := width; sigma := 1 / 1000; alpha := 9 / 10 |}.

Lemma bent_admissible offset width : 0 < width ->
  @admissible (ncp 1 bent bent_jacobian) (bent_path offset) (bent_search width).
Proof. split; cbn; intros; lra. Qed.

Definition bent_setting offset width H := admissible_setting (bent_admissible offset width H) (fun _ _ =>
  I) bent_is_smooth bent_is_P0.

Section Cycle.
Variable width : R.
Hypothesis width_range : 20 <= width <= 110.
Let mcp := ncp 1 bent bent_jacobian.
Let path := bent_path 1.
Let search := bent_search width.
Local Existing Instances mcp path search.

Local Notation tiny := (1 / 100000000).

(** Where Step 4 leaves the iterate. *)
Definition after_cut theta (x y : vector) : Prop :=
  0 < theta <= tiny /\ Rabs (x O - 2 + 5 * theta) <= theta / 10 /\ Rabs (y O - 5 * theta) <= theta / 10.

Lemma G2_written_out t x y : 0 <= t -> G2 t x y O = y O - (x O - 2) - bend (x O) - t * t * x O.
Proof. intros. unfold G2. cbn. unfold bent. cbn. rewrite power_of_1, power_2 by easy. ring. Qed.

Lemma J2_written_out t x dx dy : 0 <= t -> J2 t x dx dy O = dy O - dx O - (bend_slope (x O) + t * t) * dx O.
Proof. intros. unfold J2. cbn. unfold bent_jacobian, plus_diagonal. cbn. rewrite power_of_1, power_2 by easy. ring. Qed.

Lemma far_from_kink theta t x y : 0 <= t <= theta -> theta <= tiny -> 1 <= x O - y O ->
  Rabs (G1 t x y O - 2 * y O) <= theta / 10000 /\ Rabs (1 - slope t x y O) <= 1 / 1000000.
Proof.
  intros Ht Htheta Hgap. assert (Hmu : (t * 1) ^^ 3 <= theta / 20000).
  { rewrite Rmult_1_r. apply Rle_trans with (t ^^ 2); [apply power_le_exponent; lra | rewrite power_2; nra]. }
  pose proof (away_from_the_kink ((t * 1) ^^ 3) 1 1 (x O - y O) (power_nonneg _ _) ltac:(lra) ltac:(lra)) as H.
  rewrite smooth_abs_0, (Rabs_pos_eq (x O - y O)) in H by lra.
  unfold G1, slope. cbn. unfold one_sided, smooth_sign. rewrite !abs_le_iff in *. lra.
Qed.

Lemma G_nearly_linear theta t x y : 0 <= t <= theta -> theta <= tiny -> Rabs (x O - 2) <= 6 * theta ->
  Rabs (y O) <= 6 * theta ->
  Rabs (G1 t x y O - 2 * y O) <= theta / 10000 /\ Rabs (G2 t x y O - (y O - (x O - 2))) <= theta / 10000.
Proof.
  intros Ht Htheta Hx Hy. pose proof (abs_mult_le _ _ _ _ Hx Hx) as Hsquare%abs_le_iff. apply abs_le_iff in Hx, Hy.
  split; [apply far_from_kink; lra |]. pose proof (bend_small (x O)).
  assert (theta * theta <= tiny * theta) by (apply Rmult_le_compat_r; lra).
  assert (0 <= t * t <= theta * theta) by (clear - Ht; nra).
  assert (0 <= t * t * x O <= t * t * 3) by (split; [apply Rmult_le_pos | apply Rmult_le_compat_l]; lra).
  rewrite G2_written_out by easy. apply abs_le_iff. lra.
Qed.

Lemma direction_nearly_linear theta x y u v dx dy : after_cut theta x y -> newton_system theta x y u v dx dy ->
  Rabs (u O) <= 11 * theta -> Rabs (v O) <= 11 * theta ->
  Rabs (dy O + u O / 2) <= theta / 1000 /\ Rabs (dx O - (v O - u O / 2)) <= theta / 1000.
Proof.
  intros (Ht & Hx%abs_le_iff & Hy%abs_le_iff) H Hu Hv. destruct (H O Nat.lt_0_1) as [E1 E2].
  rewrite J2_written_out in E2 by lra. unfold J1 in E1. destruct (far_from_kink theta theta x y) as [_ Hslope]; try lra.
  assert (Hrow : Rabs (bend_slope (x O) + theta * theta) <= 1 / 1000000).
  { pose proof (bend_slope_small (x O) (6 * tiny) ltac:(apply abs_le_iff; lra)).
    assert (0 <= theta * theta <= tiny) by (clear - Ht; nra). rewrite abs_le_iff in *. lra. }
  pose proof (abs_mult_le _ _ _ _ Hslope (Rabs_triang (dx O) (- dy O))) as A. rewrite Rabs_Ropp in A.
  pose proof (abs_mult_le _ _ _ _ Hrow (Rle_refl (Rabs (dx O)))) as B. clear Hslope Hrow. rewrite !abs_le_iff in *.
  split_Rabs; lra.
Qed.

Lemma after_cut_is_inside theta x y : after_cut theta x y ->
  neighbourhood beta theta x y /\ 8 * theta <= residual theta x y.
Proof.
  intros (Ht & Hx & Hy). pose proof (G_nearly_linear theta theta x y) as HG. rewrite !abs_le_iff in *. split.
  - apply Rle_trans with (2 * INR 1 * (10 * theta)); [| cbn; clear - Ht width_range; nra].
    apply norm_pair_le_entries; intros i Hi; each_index i Hi; apply abs_le_iff; unfold residual1, residual2;
      cbn [b c path bent_path]; lra.
  - pose proof (proj1 (residual_entries theta x y) O Nat.lt_0_1) as H%abs_le_iff. unfold residual1 in H.
    cbn [b path bent_path] in H. lra.
Qed.

Lemma newton_point_refused theta x y x' y' : after_cut theta x y -> newton_point theta x y x' y' ->
  ~ neighbourhood beta (theta * theta) x' y'.
Proof.
  intros Hstate (dx & dy & Hnewton & -> & ->) HN.
  pose proof (direction_nearly_linear _ _ _ _ _ _ _ Hstate Hnewton) as Hd.
  destruct Hstate as (Ht & Hx & Hy). pose proof (G_nearly_linear theta 0 x y) as HG. rewrite !abs_le_iff in *.
  assert (Hdx : 48 / 10 * theta <= dx O <= 6 * theta) by lra. clear Hd HG.
  pose proof (bend_remainder (x O) (dx O) ltac:(apply abs_le_iff; lra) ltac:(apply abs_le_iff; lra)) as Hremainder.
  pose proof (proj2 (residual_entries (theta * theta) (move x 1 dx) (move y 1 dy)) O Nat.lt_0_1) as H%abs_le_iff.
  assert (Hsquare : 0 < theta * theta) by now apply Rmult_lt_0_compat.
  destruct (Hnewton O Nat.lt_0_1) as [_ E]. unfold residual2 in H.
  rewrite G2_written_out in E, H by lra. rewrite J2_written_out in E by lra.
  unfold neighbourhood in HN. set (r := residual _ _ _) in *. unfold move in H. cbn [c path bent_path] in H.
  cbn [beta search bent_search] in HN.
  rewrite !Rmult_1_l in H. assert (48 / 10 * theta * (48 / 10 * theta) <= dx O * dx O) by (apply Rmult_le_compat; lra).
  assert (theta * theta * dx O <= theta * theta * 1) by (apply Rmult_le_compat_l; lra).
  assert (0 <= theta * theta * (theta * theta) * (x O + dx O)) by (apply Rmult_le_pos; [apply Rle_0_sqr | lra]).
  assert (width * (theta * theta) <= 110 * (theta * theta)) by (apply Rmult_le_compat_r; lra). lra.
Qed.

Lemma cycle_repeats theta x y theta' x' y' : after_cut theta x y -> iteration (fun t => t * t) theta x y theta' x' y' ->
  theta' = theta / 10 /\ after_cut theta' x' y'.
Proof.
  intros Hstate (xh & yh & Hnewton & [[HN _] | (_ & Hcentering & gamma & Hgamma & ->)]);
    [now apply (newton_point_refused _ _ _ _ _ Hstate) in HN |].
  destruct (after_cut_is_inside _ _ _ Hstate) as [_ Hfar]. pose proof Hstate as (Ht & Hx & Hy).
  destruct Hcentering as [[Hpath%homotopy.residual_zero_iff _] | (_ & dx & dy & lambda & Hsystem & Hlambda & -> & ->)];
    [lra |].
  assert (Hcentered : Rabs (move x 1 dx O - 2 + theta / 2) <= theta / 500 /\
    Rabs (move y 1 dy O - theta / 2) <= theta / 500).
  { pose proof (direction_nearly_linear _ _ _ _ _ _ _ Hstate Hsystem) as Hd.
    pose proof (G_nearly_linear theta theta x y) as HG.
    unfold residual1, residual2 in Hd. cbn [b c path bent_path] in Hd. unfold move. rewrite !abs_le_iff in *. lra. }
  assert (Hnext : after_cut ((1 - 9 / 10) * theta) (move x 1 dx) (move y 1 dy))
    by (unfold after_cut; rewrite !abs_le_iff in *; lra).
  enough (Hfull : armijo theta x y dx dy 1).
  - apply (backtrack_first _ _ _ Hlambda) in Hfull as ->.
    rewrite (backtrack_first _ _ _ Hgamma); [split; [cbn; lra | easy] | now apply after_cut_is_inside].
  - apply Rle_trans with (2 * INR 1 * theta); [| cbn [sigma search bent_search INR]; lra].
    pose proof (G_nearly_linear theta theta (move x 1 dx) (move y 1 dy)) as HG. rewrite !abs_le_iff in *.
    apply norm_pair_le_entries; intros i Hi; each_index i Hi; apply abs_le_iff; unfold residual1, residual2;
      cbn [b c path bent_path]; lra.
Qed.

(** A run that once comes to such a point never keeps Step 2 again, and gains one digit in each step. *)
Theorem centering_for_ever theta x y j : run theta x y -> after_cut (theta j) (x j) (y j) ->
  forall k, (j <= k)%nat -> theta (S k) = theta k / 10 /\ after_cut (theta k) (x k) (y k).
Proof.
  intros [_ Hstep] Hj k Hk.
  enough (H : after_cut (theta k) (x k) (y k)) by (split; [apply (cycle_repeats _ _ _ _ _ _ H (Hstep k)) | easy]).
  induction Hk as [| k _ IH]; [easy | apply (cycle_repeats _ _ _ _ _ _ IH (Hstep k))].
Qed.

Lemma slow_run_exists : exists theta x y, run theta x y /\ forall k, theta (S k) = theta k / 10 /\
  after_cut (theta k) (x k) (y k).
Proof.
  assert (Hwidth : 0 < width) by lra.
  assert (Hstart : after_cut tiny (fun _ => 2 - 5 * tiny) (fun _ => 5 * tiny))
    by (unfold after_cut; rewrite !abs_le_iff; lra).
  destruct (runs.run_exists (bent_admissible 1 width Hwidth) (setting := bent_setting 1 width Hwidth) _ tiny
              (fun _ => 2 - 5 * tiny) (fun _ => 5 * tiny) square_is_contracting)
                as (theta & x & y & Hrun & Et & Ex & Ey).
  { split; [lra | now apply after_cut_is_inside]. }
  exists theta, x, y. split; auto. intros k.
  apply (centering_for_ever theta x y O Hrun); [now rewrite Et, Ex, Ey | lia].
Qed.

End Cycle.

(** Both conclusions fail, though f has a Lipschitz Jacobian besides all that the paper asks. *)
Theorem nonlinear_theorem_4_1_printed : ~ forall (path : path_data) (search : search_data) m g Dg xs theta x y,
  continuously_differentiable m g Dg -> lipschitz m g -> P0_function m g -> jacobian_lipschitz_at m Dg xs ->
  @condition_4_1 (linearization m g Dg xs) xs (g xs) -> @admissible (ncp m g Dg) path search ->
  p = 2 -> 2 <= q -> 2 * norm m (fun i => a i ^^ (q / 2)) + norm_pair m b c < beta ->
    @run (ncp m g Dg) path search theta x y ->
  eventually (fun k => theta (S k) = theta k * theta k) \/
  forall e, 0 < e -> eventually (fun k => norm m (minus (x (S k)) xs) <= e * norm m (minus (x k) xs)).
Proof.
  intros printed. destruct (slow_run_exists 100 ltac:(lra)) as (theta & x & y & Hrun & Hslow).
  assert (Hnorm : forall u, norm 1 u = Rabs (u O))
    by (intros; rewrite <- sqrt_Rsqr_abs; apply (f_equal sqrt), Rplus_0_l).
  destruct (printed (bent_path 1) (bent_search 100) _ _ _ _ theta x y bent_is_smooth bent_is_lipschitz bent_is_P0
              bent_jacobian_lipschitz bent_nondegenerate) as [[k H] | H]; auto; try (cbn; lra).
  - apply bent_admissible. lra.
  - rewrite Hnorm. assert (norm_pair 1 (fun _ => 1) (fun _ => 1) <= 2) by (apply sqrt_le_of_square; cbn; lra).
    cbn [a b c beta bent_path bent_search]. rewrite power_of_1, Rabs_R1. lra.
  - specialize (H k (le_n k)). destruct (Hslow k) as (E & Ht & _). nra.
  - destruct (H (1 / 20) ltac:(lra)) as [k Hk]. specialize (Hk k (le_n k)). rewrite !Hnorm in Hk. unfold minus in Hk.
    destruct (Hslow k) as (E & Ht & Hx%abs_le_iff & _), (Hslow (S k)) as (_ & _ & Hx'%abs_le_iff & _). split_Rabs; lra.
Qed.

(** * Either repair restores the Newton tail on the same f *)

Example nonlinear_theorem_4_1_applies : exists theta x y,
  @run (ncp 1 bent bent_jacobian) (bent_path 0) (bent_search 100) theta x y /\
  @newton_tail (bent_path 0) 1 bent bent_jacobian (fun _ => 2) (fun t => t * t) theta x y.
Proof.
  assert (Hwidth : 0 < 100) by lra. pose proof (bent_admissible 0 _ Hwidth) as H.
  destruct (some_run H (setting := bent_setting 0 _ Hwidth) _ square_is_contracting) as (theta & x & y & Hrun).
  exists theta, x, y. split; auto.
  apply (nonlinear_theorem_4_1 _ _ _ _ H bent_is_smooth bent_is_P0 bent_nondegenerate bent_jacobian_lipschitz); auto;
    cbn; lra.
Qed.

Example nonlinear_theorem_4_1_milder_aim_applies : exists theta x y,
  @run_aiming (ncp 1 bent bent_jacobian) (bent_path 1) (bent_search 100) (fun t => t ^^ (3 / 2)) theta x y /\
  @newton_tail (bent_path 1) 1 bent bent_jacobian (fun _ => 2) (fun t => t ^^ (3 / 2)) theta x y.
Proof.
  assert (Hwidth : 0 < 100) by lra. pose proof (bent_admissible 1 _ Hwidth) as H.
  destruct (some_run H (setting := bent_setting 1 _ Hwidth) _ (power_is_contracting (3 / 2) ltac:(lra)))
    as (theta & x & y & Hrun).
  exists theta, x, y. split; auto.
  apply (nonlinear_theorem_4_1_milder_aim _ _ _ _ H bent_is_smooth bent_is_P0 bent_nondegenerate
    bent_jacobian_lipschitz); auto;
    try (cbn; lra).
  apply Rle_lt_trans with 2; [apply sqrt_le_of_square |]; cbn; lra.
Qed.
