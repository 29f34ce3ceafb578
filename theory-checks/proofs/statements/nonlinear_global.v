(** Section 7: Theorems 3.2 and 5.1(i) for a nonlinear f. They hold with any bounds and for safeguarded runs,
    and only the form with Condition 2.1 needs f to be Lipschitz. *)

From P0lcp Require estimate_3_4 bent_line.
From P0lcp Require Import convergence.
From P0lcp Require Export literals mixed_definitions.
Import Mixed.

Section Nonlinear.
Context {mcp : problem} {path : path_data} {search : search_data}.
Variables (kappa : R) (theta : nat -> R) (x y : nat -> vector).
Hypotheses (parameters : admissible) (Hbounds : ∀ i < n, ordered (bounds i)).
Hypotheses (smooth : continuously_differentiable n f Df) (Hrun : safeguarded_run kappa theta x y).

Let setting := admissible_setting parameters Hbounds smooth.

(** As in the linear case, this much needs no solution. *)
Theorem nonlinear_theta_vanishes : P0_function n f ->
  Un_cv theta 0 /\ Un_cv (fun k => G_norm (theta k) (x k) (y k)) 0 /\
  forall u v, accumulation_point n x y u v -> solution u v.
Proof.
    intros H%setting. split; [| split]; [eapply theta_vanishes | eapply G_vanishes | eapply accumulation_points_solve];
      eauto.
Qed.

Theorem nonlinear_theorem_3_2 : P0_function n f -> solvable -> solutions_bounded -> converges_globally theta x y.
Proof. intros H%setting. now apply (converges_if_solutions_bounded parameters kappa). Qed.

Theorem nonlinear_theorem_5_1 tau : P_star_function n tau f -> solvable -> p <= 1 -> converges_globally theta x y.
Proof.
  intros H. now apply
    (converges_if_P_star (setting := setting (P_star_function_is_P0 _ _ _ H)) parameters kappa _ _ _ Hrun tau).
Qed.

(** Condition 2.1, with f(x + theta b / 2) for M(x + theta b / 2) + d. *)
Definition nonlinear_condition_2_1 : Prop :=
  forall t, exists B, near_0 (fun s => forall u v : vector,
    (∀ i < n, 0 < u i /\ 0 < v i /\ u i * v i <= s * a i ^^ q /\
       Rabs (v i - f (fun j => u j + s / 2 * b j) i - s ^^ p * a i ^^ p * u i - s * c i) <= s * t) -> in_cube n B u).

(** What section 7 asserts of Theorem 3.2. *)
Theorem nonlinear_theorem_3_2_lipschitz : (∀ i < n, bounds i = Nonnegative) -> P0_function n f -> lipschitz n f ->
  nonlinear_condition_2_1 -> converges_globally theta x y.
Proof.
  intros Horthant H%setting [L HL] condition. destruct (G_small beta) as (K & HK & HG), shift_bounded as (A & _ & HA).
  destruct (entries_bounded n b) as (Bb & _ & Hb), (entries_bounded n c) as (Bc & _ & Hc).
  destruct (condition (2 * K + L * (K + Bb) + A * K + Bc)) as [B HB].
  apply (bounded_run_converges parameters kappa _ _ _ Hrun), (eventually_bounded _ _ (B + K)).
  apply (eventually_impl _ _ (small_theta_eventually parameters kappa _ _ _ Hrun _ HB)). intros k Hk j Hj.
  destruct (iterates_in_neighbourhood parameters kappa _ _ _ Hrun k) as [Ht HN]. specialize (HG _ _ _ (proj1 Ht) HN).
  set (s := theta k) in *. set (g := G1 s (x k) (y k)) in *. assert (K * s <= K * 1) by (apply Rmult_le_compat_l; lra).
  enough (E : Rabs (x k j - g j / 2) <= B) by (destruct (HG j Hj); rewrite !abs_le_iff in *; lra).
  apply (Hk (fun i => x k i - g i / 2) (fun i => y k i - g i / 2)); auto. intros i Hi.
  assert (Eg : g i = definitions.G1 s (x k) (y k) i) by (unfold g, G1; now rewrite Horthant).
  destruct (estimate_3_4.shifted_pos s (x k) (y k) i (proj1 Ht) (a_positive i Hi)) as [Hx Hy].
  pose proof (estimate_3_4.shifted_product s (x k) (y k) i (proj1 Ht) (a_positive i Hi)) as Hproduct.
  unfold estimate_3_4.shifted in *. rewrite <- Eg in *. repeat split; auto.
  - rewrite Hproduct. apply Rmult_le_compat_r; [apply power_nonneg | apply power_le_self, parameters; lra].
  - assert (Hs : Rabs s <= s) by (apply abs_le_iff; lra).
    assert (Hmoved : Rabs (f (x k) i - f (fun l => x k l - g l / 2 + s / 2 * b l) i) <= L * ((K + Bb) * s)).
    { apply HL; auto. intros l Hl. pose proof (abs_mult_le _ _ _ _ Hs (Hb l Hl)). destruct (HG l Hl).
      rewrite !abs_le_iff in *. lra. }
    destruct (HG i Hi) as [H1 H2]. pose proof (abs_mult_le _ _ _ _ (HA s ltac:(lra) i Hi) H1).
    pose proof (abs_mult_le _ _ _ _ Hs (Hc i Hi)). unfold G2 in H2. rewrite !abs_le_iff in *. lra.
Qed.

End Nonlinear.

(** * Examples *)

(** f = Nx + d + w x^3, entry by entry, on x >= 0. It is not Lipschitz. *)
Definition cubic (m : nat) (N : matrix) (d w : vector) : problem :=
  ncp m (fun x i => mulv m N x i + d i + w i * x i ^ 3) (fun x => plus_diagonal N (fun i => w i * (3 * x i ^ 2))).

Lemma cubic_is_smooth m N d w : continuously_differentiable m (@f (cubic m N d w)) (@Df (cubic m N d w)).
Proof.
  apply (semilinear_is_smooth m N d (fun i t => w i * t ^ 3) (fun i t => w i * (3 * t ^ 2))).
  - intros i t. replace 3 with (INR 3) at 1 by (simpl; ring).
    apply (derivable_pt_lim_scal (fun t => t ^ 3)), derivable_pt_lim_pow.
  - intros i u l H. simpl. auto 6 using CV_mult, cv_const.
Qed.

Lemma cube_rises s t : 0 <= (s - t) * (s ^ 3 - t ^ 3).
Proof.
  replace (_ * _) with ((s - t) ^ 2 * (s * s + s * t + t * t)) by ring. apply Rmult_le_pos; [apply pow2_ge_0 | nra].
Qed.

Section Examples.
Let path (p : R) : path_data := {| a _ := 1; b _ := 1; c _ := 1; p := p; q := 3 |}.
Let search : search_data := {| beta := 100; sigma := 1 / 1000; alpha := 9 / 10 |}.

Lemma example_run (mcp : problem) p0 : 0 < p0 -> (∀ i < n, ordered (bounds i)) -> continuously_differentiable n f Df ->
  P0_function n f -> @admissible mcp (path p0) search /\
  exists kappa theta x y, @run mcp (path p0) search theta x y /\ @safeguarded_run mcp (path p0) search kappa theta x y.
Proof.
  intros Hp Hbounds smooth HP0. assert (H : @admissible mcp (path p0) search) by (split; cbn; intros; lra). split; auto.
  destruct (some_run H (setting := admissible_setting H Hbounds smooth HP0) _ square_is_contracting)
    as (theta & x & y & Hrun).
  eauto 7 using (run_is_safeguarded H), square_is_contracting.
Qed.

(** f = (x_2, x_2^3 - 1) is P0, and its one solution is (0, 1). *)
Let triangular := cubic 2 (mat [[0; 1]; [0; 0]]) (vec [0; -1]) (vec [0; 1]).

Example nonlinear_theorem_3_2_applies : exists theta x y,
  @run triangular (path 2) search theta x y /\ @converges_globally triangular (path 2) theta x y.
Proof.
  assert (HP0 : P0_function 2 (@f triangular)).
  { intros x z (i & Hi & Hne). destruct (Req_dec (x 1%nat) (z 1%nat)) as [E | E].
    - exists i. repeat split; auto. each_index i Hi; cbn; rewrite E; lra.
    - exists 1%nat. pose proof (cube_rises (x 1%nat) (z 1%nat)). cbn. repeat split; auto; lra. }
  destruct (example_run triangular 2 Rlt_0_2 (fun _ _ => I) (cubic_is_smooth _ _ _ _) HP0)
    as (H & kappa & theta & x & y & Hrun & Hsafe).
  exists theta, x, y. split; auto.
  apply (nonlinear_theorem_3_2 kappa _ _ _ H (fun _ _ => I) (cubic_is_smooth _ _ _ _) Hsafe HP0).
  - exists (vec [0; 1]), (vec [1; 0]). intros i Hi. unfold complementary_on, contains. each_index i Hi; cbn; lra.
  - exists 1. intros u v Hs. destruct (Hs 0%nat Nat.lt_0_2) as [A%complementary_nonnegative EA].
    destruct (Hs 1%nat Nat.lt_1_2) as [B%complementary_nonnegative EB]. cbn in EA, EB.
    assert (Hlow : 1 <= u 1%nat) by (apply Rnot_lt_le; intros ?; assert (u 1%nat * u 1%nat <= 1) by nra; nra).
    assert (v 1%nat = 0) by (clear - B Hlow; nra). assert (u 0%nat = 0) by (clear - A EA Hlow; nra).
    assert (1 <= u 1%nat * u 1%nat) by (clear - Hlow; nra). intros i Hi. apply abs_le_iff. each_index i Hi; [lra | nra].
Qed.

(** P*(1) and not monotone, with the solutions (1 + s, s, 1) for s >= 0. *)
Let ray := cubic 3 (mat [[1; -1; 0]; [-2; 2; 0]; [0; 0; 0]]) (vec [-1; 2; -1]) (vec [0; 0; 1]).

Example nonlinear_theorem_5_1_applies : exists theta x y,
  @run ray (path 1) search theta x y /\ @converges_globally ray (path 1) theta x y.
Proof.
  assert (Hf : P_star_function 3 1 (@f ray)).
  { split; [lra |]. intros x z. pose proof (cube_rises (x 2%nat) (z 2%nat)).
    pose proof (pow2_ge_0 (x 0%nat - z 0%nat - (x 1%nat - z 1%nat))).
    unfold P_star_products. cbn. unfold Rmax, Rmin. repeat destruct Rle_dec; lra. }
  destruct (example_run ray 1 Rlt_0_1 (fun _ _ => I) (cubic_is_smooth _ _ _ _) (P_star_function_is_P0 _ _ _ Hf))
    as (H & kappa & theta & x & y & Hrun & Hsafe).
  exists theta, x, y. split; auto.
  apply (nonlinear_theorem_5_1 kappa _ _ _ H (fun _ _ => I) (cubic_is_smooth _ _ _ _) Hsafe 1 Hf); [| apply Rle_refl].
  exists (vec [1; 0; 1]), (vec [0; 0; 0]). intros i Hi. unfold complementary_on, contains. each_index i Hi; cbn; lra.
Qed.

(** A Lipschitz f that is not affine, and rises at least like x / 2. *)
Let bent := ncp 1 bent_line.bent bent_line.bent_jacobian.

Example nonlinear_theorem_3_2_lipschitz_applies : exists theta x y,
  @run bent (path 2) search theta x y /\ @converges_globally bent (path 2) theta x y.
Proof.
  destruct (example_run bent 2 Rlt_0_2 (fun _ _ => I) bent_line.bent_is_smooth bent_line.bent_is_P0)
    as (H & kappa & theta & x & y & Hrun & Hsafe).
  exists theta, x, y. split; auto.
  apply (nonlinear_theorem_3_2_lipschitz kappa _ _ _ H (fun _ _ => I) bent_line.bent_is_smooth Hsafe
    (fun _ _ => eq_refl) bent_line.bent_is_P0 bent_line.bent_is_lipschitz).
  intros t. exists 4. apply (near_0_impl _ _ (near_0_linear t 1 Rlt_0_1)). intros s Hs Hsmall u v Huv i Hi.
  each_index i Hi.
  destruct (Huv O Nat.lt_0_1) as (Hu & Hv & Hproduct & Hrow%abs_le_iff). cbn in Hproduct, Hrow.
  unfold bent_line.bent in Hrow. cbn in Hrow.
  rewrite power_of_1 in Hproduct, Hrow. pose proof (bent_line.bend_small (u O + s / 2 * 1)) as [Hbend _].
  pose proof (Rmult_le_pos _ _ (power_nonneg s 2) (Rlt_le _ _ Hu)). assert (Hlow : u O - 3 <= v O) by lra.
  apply abs_le_iff. clear - Hlow Hu Hv Hproduct Hs. nra.
Qed.

End Examples.

(** f = x^2 - 1 rises on x >= 0, but the iterates leave the orthant, and there (2.7) can be singular. *)
Theorem P0_on_the_orthant_is_too_little (path : path_data) theta : a O = 1 ->
  let mcp := ncp 1 (fun x _ => x O ^ 2 - 1) (fun x _ _ => 2 * x O) in
  let x : vector := fun _ => - (1 + theta ^^ p) / 2 in
  @newton_system mcp path theta x x (fun _ => 0) (fun _ => 0) (fun _ => 1) (fun _ => -1).
Proof.
  intros Ha mcp x i Hi. each_index i Hi. unfold J1, J2, slope. cbn. unfold smooth_sign, x.
  rewrite Ha, power_of_1. lra.
Qed.
