(** Newton steps near a nondegenerate solution of a nonlinear problem. G and its Jacobian are those of the
    linearized problem (M, d), to which Lemma 4.1 applies, plus a remainder. *)

From P0lcp Require homotopy.
From P0lcp Require Export mixed_definitions newton_step.

Section NonlinearNewtonStep.
Context {lcp : problem} {path : path_data}.
Variables (f : vector -> vector) (Df : vector -> matrix) (xs ys : vector) (eta slope_change : R).
Hypotheses (a_positive : ∀ i < n, 0 < a i) (smooth : continuously_differentiable n f Df).
Hypotheses (condition : condition_4_1 xs ys) (safe : safe_radius xs ys eta) (value : ∀ i < n, f xs i = ys i).
Hypothesis slope_change_nonneg : 0 <= slope_change.
Hypothesis near_M : forall x r, r <= eta -> in_cube n r (minus x xs) ->
  ∀ i < n, in_cube n (slope_change * r) (fun j => Df x i j - M i j).

Local Notation mcp := (ncp n f Df).
Local Notation F1 := (@Mixed.G1 mcp path).
Local Notation F2 := (@Mixed.G2 mcp path).
Local Notation error x y := (distance n x y xs ys).

(** Lemma 4.1(ii), with the remainder that a nonlinear f leaves. *)
Lemma G_linearized : exists K, 0 <= K /\ forall t x y, 0 <= t -> error x y <= eta ->
  within (K * (perturbation t + error x y * error x y))
    (minus (F1 t x y) (J0 xs (minus x xs) (minus y ys))) (minus (F2 t x y) (J2 0 (minus x xs) (minus y ys))).
Proof.
  destruct (estimate_4_6_sharpened a_positive xs ys eta condition safe) as (K & HK & Hsmoothing).
  pose proof (Rmult_le_pos _ _ (pos_INR n) slope_change_nonneg) as HL.
  exists (K + INR n * slope_change). split; [lra |]. intros t x y Ht Hnear i Hi.
  assert (Hx : in_cube n (error x y) (minus x xs)) by (intros j Hj; now apply distance_entries).
  assert (Hremainder :
    Rabs (f x i - f xs i - mulv n M (minus x xs) i) <= INR n * (slope_change * error x y * error x y)).
  { apply (remainder_bound smooth M xs x _ _ Hx); auto. intros s Hs. apply near_M; auto.
    intros j Hj. specialize (Hx j Hj). unfold minus in *. clear - Hx Hs. rewrite abs_le_iff in *. nra. }
  specialize (Hsmoothing t x y Ht Hnear).
  change (distance n (G1 t x y) (G2 t x y) (G1 0 x y) (G2 0 x y) <= K * perturbation t) in Hsmoothing.
  pose proof (distance_entries n (G1 t x y) (G2 t x y) (G1 0 x y) (G2 0 x y) i Hi) as Hmoved.
  destruct (lemma_4_1_ii xs ys eta condition safe x y Hnear i Hi) as [E1 E2].
  assert (E : F2 t x y i = G2 t x y i - (f x i - f xs i - mulv n M (minus x xs) i)).
  { destruct (proj1 (solves _ _ condition) i Hi) as (_ & _ & Ey). unfold minus, Mixed.G2, G2. cbn [Mixed.f ncp].
    rewrite mulv_minus, value, Ey by easy. change (fun j => x j) with x. change (fun j => xs j) with xs. ring. }
  pose proof (Rmult_le_pos _ _ HL (perturbation_nonneg t)). pose proof (Rmult_le_pos _ _ HK (Rle_0_sqr (error x y))).
  unfold minus at 1 4. rewrite E, <- E1, <- E2. change (F1 t x y i) with (G1 t x y i).
  unfold Rsqr in *. rewrite !abs_le_iff in *. lra.
Qed.

(** Lemma 4.1(i). *)
Lemma jacobian_linearized : exists K, 0 <= K /\ forall theta x y dx dy B, 0 <= theta -> error x y <= eta ->
  within B dx dy ->
  within (K * ((perturbation theta + error x y) * B))
    (minus (@Mixed.J1 mcp path theta x y dx dy) (J0 xs dx dy)) (minus (@Mixed.J2 mcp path theta x dx dy) (J2 0 dx dy)).
Proof.
  destruct (lemma_4_1_i a_positive xs ys eta condition safe) as (K & HK & Hlinear).
  pose proof (Rmult_le_pos _ _ (pos_INR n) slope_change_nonneg) as HL.
  exists (K + INR n * slope_change). split; [lra |]. intros theta x y dx dy B Ht Hnear Hd i Hi.
  specialize (Hlinear theta x y dx dy B Ht Hnear Hd i Hi).
  assert (Hchange : Rabs (mulv n (Df x) dx i - mulv n M dx i) <= INR n * (slope_change * error x y * B)).
  { unfold mulv. rewrite <- dot_minus. apply dot_le_entries; [apply near_M; auto |]; intros j Hj;
      [now apply distance_entries | now apply Hd]. }
  assert (HB : 0 <= B) by (eapply Rle_trans; [apply Rabs_pos | apply (Hd i Hi)]).
  pose proof (Rmult_le_pos _ _ HL (Rmult_le_pos _ _ (perturbation_nonneg theta) HB)).
  pose proof (Rmult_le_pos _ _ (Rlt_le _ _ HK) (Rmult_le_pos _ _ (distance_nonneg n x y xs ys) HB)).
  change (@Mixed.J1 mcp path theta x y dx dy) with (J1 theta x y dx dy).
  unfold minus, Mixed.J2, J2 in *. cbn [Mixed.Df Mixed.n ncp]. rewrite !abs_le_iff in *. lra.
Qed.

Lemma error_le_linearization : exists C, 0 <= C /\ forall x y B,
  within B (J0 xs (minus x xs) (minus y ys)) (J2 0 (minus x xs) (minus y ys)) -> error x y <= C * B.
Proof.
  destruct (limit_jacobian_inverse_bounded xs ys condition) as (C & HC & Hinverse). pose proof (pos_INR n).
  exists (2 * INR n * C). split; [nra |]. intros x y B HB%Hinverse. rewrite (Rmult_assoc (2 * INR n)).
  apply norm_pair_le_entries; apply HB.
Qed.

Lemma G_le_error : exists K, 0 <= K /\ forall t x y, 0 <= t -> error x y <= Rmin eta 1 ->
  @Mixed.G_norm mcp path t x y <= K * (error x y + perturbation t).
Proof.
  destruct G_linearized as (K & HK & HG), (G0_le_error xs ys eta condition safe) as (L & HL & H0).
  pose proof (pos_INR n).
  exists (2 * INR n * (K + L)). split; [nra |]. intros t x y Ht Hsmall. rewrite (Rmult_assoc (2 * INR n)).
  pose proof (Rle_trans _ _ _ Hsmall (Rmin_l _ _)) as Hnear. pose proof (Rle_trans _ _ _ Hsmall (Rmin_r _ _)) as Hone.
  pose proof (Rmult_le_compat_l _ _ _ (Rmult_le_pos _ _ HK (distance_nonneg n x y xs ys)) Hone).
  pose proof (Rmult_le_pos _ _ HL (perturbation_nonneg t)). specialize (H0 x y Hnear). unfold G_norm in H0.
  apply norm_pair_le_entries; intros i Hi; specialize (HG t x y Ht Hnear i Hi); unfold minus at 1 4 in HG;
    destruct (lemma_4_1_ii xs ys eta condition safe x y Hnear i Hi) as [E1 E2]; rewrite <- E1, <- E2 in HG;
    pose proof (abs_le_norm_pair_l n (G1 0 x y) (G2 0 x y) i Hi);
      pose proof (abs_le_norm_pair_r n (G1 0 x y) (G2 0 x y) i Hi);
    rewrite !abs_le_iff in *; lra.
Qed.

Lemma error_le_G : exists K, 0 <= K /\ forall t x y, 0 <= t -> error x y <= eta ->
  error x y <= K * (@Mixed.G_norm mcp path t x y + perturbation t + error x y * error x y).
Proof.
  destruct G_linearized as (K & HK & HG), error_le_linearization as (C & HC & Hinverse).
  exists (C * (K + 1)). split; [nra |]. intros t x y Ht Hnear. rewrite Rmult_assoc. apply Hinverse. intros i Hi.
  specialize (HG t x y Ht Hnear i Hi). unfold minus at 1 4 in HG.
  destruct (@homotopy.G_entries mcp path t x y) as [H1 H2]. specialize (H1 i Hi). specialize (H2 i Hi).
  assert (0 <= K * @Mixed.G_norm mcp path t x y) by (apply Rmult_le_pos, norm_pair_nonneg; easy).
  pose proof (perturbation_nonneg t). pose proof (Rle_0_sqr (error x y)). unfold Rsqr in *.
  rewrite !abs_le_iff in *. lra.
Qed.

(** A full step towards G_t = 0, with the Jacobian of G_theta. Step 2 has t = 0. *)
Lemma step_error : exists K, 0 <= K /\ forall theta t x y dx dy, 0 <= theta -> 0 <= t -> error x y <= eta ->
  @Mixed.newton_system mcp path theta x y (F1 t x y) (F2 t x y) dx dy ->
  let new := error (move x 1 dx) (move y 1 dy) in
  new <= K * (perturbation t + (perturbation theta + error x y) * (error x y + new)).
Proof.
  destruct G_linearized as (K & HK & HG), jacobian_linearized as (L & HL & HJ), error_le_linearization
    as (C & HC & Hinverse).
  exists (C * (K + L)). split; [nra |]. intros theta t x y dx dy Htheta Ht Hnear Hnewton new.
  assert (Hstep : within (error x y + new) dx dy).
  { intros i Hi. pose proof (distance_entries n x y xs ys i Hi).
    pose proof (distance_entries n (move x 1 dx) (move y 1 dy) xs ys i Hi) as E. fold new in E. unfold move in E.
    rewrite !abs_le_iff in *. lra. }
  rewrite Rmult_assoc. apply Hinverse. intros i Hi. specialize (HG t x y Ht Hnear i Hi).
  specialize (HJ theta x y dx dy _ Htheta Hnear Hstep i Hi). specialize (Hnewton i Hi).
  pose proof (distance_nonneg n x y xs ys) as He. assert (Hnew : 0 <= new) by apply distance_nonneg.
  pose proof (perturbation_nonneg theta) as Hsmall. pose proof (Rmult_le_pos _ _ HL (perturbation_nonneg t)).
  clearbody new. set (old := error x y) in *. clearbody old.
  assert (K * (old * old) <= K * ((perturbation theta + old) * (old + new)))
    by (apply Rmult_le_compat_l, Rmult_le_compat; lra).
  unfold minus, move, J0 in *. rewrite !J2_at_0, !mulv_minus in *. rewrite mulv_plus, mulv_scale.
  rewrite !abs_le_iff in *. lra.
Qed.

(** The three estimates with one constant, so near the solution that the terms of higher order are absorbed. *)
Record local_estimates (K radius : R) : Prop := {
  constants_positive : 0 < K /\ 0 < radius;
  G_by_error : forall t x y, 0 <= t -> error x y <= radius ->
    @Mixed.G_norm mcp path t x y <= K * (error x y + perturbation t);
  error_by_G : forall t x y, 0 <= t -> error x y <= radius ->
    error x y <= K * (@Mixed.G_norm mcp path t x y + perturbation t);
  error_after_step : forall theta t x y dx dy, 0 <= theta -> 0 <= t -> error x y <= radius ->
    perturbation theta <= radius ->
    @Mixed.newton_system mcp path theta x y (F1 t x y) (F2 t x y) dx dy ->
    error (move x 1 dx) (move y 1 dy) <= K * (perturbation t + (perturbation theta + error x y) * error x y) }.

Lemma local_estimates_hold : exists K radius, local_estimates K radius.
Proof.
  destruct G_le_error as (K1 & HK1 & H1), error_le_G as (K2 & HK2 & H2), step_error as (K3 & HK3 & H3).
  destruct (near_0_and _ _ (near_0_le _ (Rmin_pos eta 1 (proj1 safe) Rlt_0_1))
              (near_0_and _ _ (near_0_linear K2 (1 / 2) ltac:(lra)) (near_0_linear K3 (1 / 4) ltac:(lra))))
                as (r & Hr & H).
  destruct (H r ltac:(lra)) as (Hradius & Hsmall2 & Hsmall3). pose proof (Rmin_l eta 1).
  set (K := K1 + 2 * K2 + 2 * K3 + 1).
  assert (weaken : forall s L u, 0 <= u -> L <= K -> s <= L * u -> s <= K * u) by (clear; intros; nra).
  exists K, r. split;
    [unfold K; lra | intros t x y Ht Hnear .. | intros theta t x y dx dy Htheta Ht Hnear Hsmall Hnewton];
    pose proof (distance_nonneg n x y xs ys) as He; pose proof (perturbation_nonneg t).
  - apply (weaken _ K1); [| unfold K | apply H1]; lra.
  - assert (0 <= @Mixed.G_norm mcp path t x y) by apply norm_pair_nonneg.
    apply (weaken _ (2 * K2)); [lra | unfold K; lra |].
    specialize (H2 t x y Ht ltac:(lra)).
    assert (K2 * error x y * error x y <= 1 / 2 * error x y)
      by (apply Rmult_le_compat_r; [| clear - HK2 Hnear Hsmall2; nra]; lra). lra.
  - specialize (H3 theta t x y dx dy Htheta Ht ltac:(lra) Hnewton). cbv zeta in H3.
    pose proof (perturbation_nonneg theta).
    assert (0 <= (perturbation theta + error x y) * error x y) by (apply Rmult_le_pos; lra).
    apply (weaken _ (2 * K3)); [lra | unfold K; lra |].
    assert (E : K3 * (perturbation theta + error x y) <= 1 / 2) by (clear - HK3 Hnear Hsmall Hsmall3; nra).
    apply (Rmult_le_compat_r _ _ _ (distance_nonneg n (move x 1 dx) (move y 1 dy) xs ys)) in E. lra.
Qed.

End NonlinearNewtonStep.
