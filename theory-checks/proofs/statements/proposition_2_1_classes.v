(** Proposition 2.1(d) to (f), and a case that the paper lacks: for p <= 1, every solvable P* problem meets
    Condition 2.1, however large its solution set. *)

From P0lcp Require Export p_star_products near_zero theorem_5_2.

Section Classes.
Context {lcp : problem} {path : path_data}.
Hypotheses (Ha : ∀ i < n, 0 < a i) (Hp : 0 < p).

(** A point of the preimage has y = (M + theta^p A^p) x + d + O(theta). *)
Lemma preimage_rows t : exists K, 0 < K /\ forall theta x y, 0 < theta -> in_preimage t theta x y ->
  ∀ i < n, 0 < x i /\ 0 < y i /\ x i * y i <= theta * K /\ Rabs (G2 theta x y i) <= theta * K.
Proof.
  destruct (entries_bounded n (fun i => Rabs t + a i ^^ q + Rabs (mulv n M b i / 2 + c i))) as (K & HK0 & HK).
  exists K. split; auto. intros theta x y Ht H i Hi. destruct (H i Hi) as (Hx & Hy & Hproduct & Hrow).
  specialize (HK i Hi). apply abs_le_iff, proj2, (Rmult_le_compat_l theta) in HK; [| lra].
  pose proof (Rmult_le_pos theta _ ltac:(lra) (power_nonneg (a i) q)).
  assert (Hscaled : forall s, Rabs (theta * s) <= theta * Rabs s) by (intros; rewrite Rabs_mult, Rabs_pos_eq; lra).
  pose proof (Hscaled t). pose proof (Hscaled (mulv n M b i / 2 + c i)).
  rewrite mulv_plus, mulv_scale in Hrow. unfold G2. rewrite !abs_le_iff in *. lra.
Qed.

Lemma condition_from_x : (forall K, 0 < K -> exists B, near_0 (fun theta => forall x y,
    (∀ i < n, 0 < x i /\ 0 < y i /\ x i * y i <= theta * K /\ Rabs (G2 theta x y i) <= theta * K) ->
    ∀ i < n, Rabs (x i) <= B)) -> condition_2_1.
Proof.
  intros H t. destruct (preimage_rows t) as (K & HK & Hrows), (H K HK) as [B HB].
  destruct (near_0_and _ _ (near_0_le 1 Rlt_0_1) HB) as (top & Htop & Hnear).
  destruct (mulv_bounded n M) as (L & _ & HL), (entries_bounded n d) as (D & _ & HD).
  destruct (regularizer_bounded (Rlt_le _ _ Hp)) as (A & _ & HA).
  exists top, (B + L * B + A * B + D + K). split; [split; [easy | apply Hnear; lra] |].
  intros theta x y Ht Hxy i Hi. specialize (Hrows theta x y (proj1 Ht) Hxy).
  destruct (Hnear theta Ht) as [Ht1 Hx]. specialize (Hx x y Hrows). specialize (HL x B Hx i Hi).
  pose proof (abs_mult_le _ _ _ _ (HA theta ltac:(lra) i Hi) (Hx i Hi)).
  specialize (Hx i Hi). specialize (HD i Hi). destruct (Hrows i Hi) as (_ & _ & _ & Hrow).
  assert (theta * K <= 1 * K) by (apply Rmult_le_compat_r; lra). unfold G2 in Hrow. rewrite !abs_le_iff in *. lra.
Qed.

Theorem P_star_meets_condition tau : P_star tau -> solvable -> p <= 1 -> condition_2_1.
Proof.
  intros [Htau HM] (xs & ys & Hs) Hp1. rewrite solution_iff in Hs. apply condition_from_x. intros K HK.
  destruct (P_star_regularized n tau (fun i => a i ^^ p) xs K Htau) as [B HB]; auto using power_pos.
  destruct (entries_bounded n xs) as (X & _ & HX). exists (X + B).
  apply (near_0_impl _ _ (near_0_le 1 Rlt_0_1)). intros theta Ht _ x y Hrows j Hj.
  assert (theta * K <= theta ^^ p * K).
  { apply Rmult_le_compat_r; [lra |]. rewrite <- (power_1 theta) at 1 by lra. apply power_le_exponent; lra. }
  replace (x j) with (xs j + (x j - xs j)) by ring. apply abs_plus_le; auto.
  apply (HB (theta ^^ p) (fun i => x i - xs i) (fun i => y i - ys i) (fun i => - G2 theta x y i) _
           (power_pos _ _ (proj1 Ht)) (HM (fun i => x i - xs i))); auto.
  intros i Hi. destruct (Hrows i Hi) as (Hx & Hy & Hproduct & Hrow), (Hs i Hi) as (Hxs & Hys & Hzero & E).
  rewrite Rabs_Ropp. split; [rewrite mulv_minus, E; unfold G2; ring | split; [| lra]].
  pose proof (Rmult_le_pos (x i) (ys i)). pose proof (Rmult_le_pos (xs i) (y i)). lra.
Qed.

Definition strictly_feasible : Prop := exists u : vector, ∀ i < n, 0 <= u i /\ 0 < mulv n M u i + d i.

(** The slack at the feasible point makes each product fall with x_i, so any p will do. *)
Theorem proposition_2_1_e tau : P_star tau -> strictly_feasible -> condition_2_1.
Proof.
  intros [Htau HM] [u Hu]. apply condition_from_x. intros K HK.
  destruct (entries_bounded_below n (fun i => (mulv n M u i + d i) / 2)) as (s & Hs & Hslack).
  { intros i Hi. specialize (Hu i Hi). lra. }
  destruct (entries_bounded n (fun i => (K + u i * (mulv n M u i + d i + s) + a i ^^ p * (u i * u i)) / s))
    as (top & Htop & Hrest).
  exists (top + (1 + tau) * INR n * top). apply (near_0_impl _ _ (near_0_linear K s Hs)).
  intros theta Ht Hsmall x y Hrows.
  apply (P_star_products_bound n tau _ (fun i => Rabs (x i)) s top Htau Hs (Rlt_le _ _ Htop) (HM (fun i => x i - u i))).
  intros i Hi. destruct (Hrows i Hi) as (Hx & Hy & Hproduct & Hrow%abs_le_iff), (Hu i Hi) as [Hui _].
  rewrite Rabs_pos_eq, mulv_minus by lra. split; [lra |]. specialize (Hslack i Hi). specialize (Hrest i Hi).
  apply abs_le_iff, proj2, (Rmult_le_compat_r s) in Hrest; [| lra].
  unfold Rdiv in Hrest. rewrite Rmult_assoc, Rinv_l in Hrest by lra.
  assert (Hshift : theta ^^ p * (x i * (u i - x i)) <= u i * u i).
  { assert (x i * (u i - x i) <= u i * u i) by (clear; nra). pose proof (Rle_0_sqr (u i)). unfold Rsqr in *.
    pose proof (power_nonneg theta p). assert (theta ^^ p <= 1) by (apply power_le_1; lra). clear - H H0 H1 H2. nra. }
  apply (Rmult_le_compat_l _ _ _ (power_nonneg (a i) p)) in Hshift.
  assert (theta * K <= 1 * K) by (apply Rmult_le_compat_r; lra).
  assert (0 <= x i * (mulv n M u i + d i + G2 theta x y i - s)) by (apply Rmult_le_pos; lra).
  assert (0 <= u i * (y i + s - G2 theta x y i)) by (apply Rmult_le_pos; lra). unfold G2 in *. lra.
Qed.

(** With d = 0, the only solution is 0. *)
Definition R0_matrix : Prop := forall z : vector, (∀ i < n, Rmin (z i) (mulv n M z i) = 0) -> ∀ i < n, z i = 0.

(** The paper also asks for P0, which the bound does not need. *)
Theorem proposition_2_1_d : R0_matrix -> condition_2_1.
Proof.
  intros HM. apply condition_from_x. intros K HK.
  destruct (margin_on_sphere n (fun z i => Rabs (z i + mulv n M z i - Rabs (z i - mulv n M z i))))
    as (m & Hm & Hmargin).
  { intros z u Hz i Hi. auto 7 using cv_cvabs, CV_minus, CV_plus, cv_mulv. }
  { intros z (j & Hj & Hz). apply NNPP. intros Hnone. apply Hz, HM; auto. intros i Hi. apply NNPP. intros Hne.
    apply Hnone. exists i. split; auto. unfold Rmin in Hne. destruct Rle_dec; split_Rabs; lra. }
  destruct (entries_bounded n d) as (D & HD0 & HD), (entries_bounded n (fun i => a i ^^ p)) as (A & HA0 & HA).
  exists (4 * (D + 2) / m).
  apply (near_0_impl _ _ (near_0_and _ _ (near_0_linear K 1 Rlt_0_1) (near_0_power A p (m / 4) Hp ltac:(lra)))).
  intros theta Ht [Hsmall Hweak] x y Hrows j Hj. apply Rle_trans with (norm n x); [now apply abs_le_norm |].
  apply Rmult_le_reg_r with m; auto. replace (_ / m * m) with (4 * (D + 2)) by (field; lra).
  destruct (norm_nonneg n x) as [Hpos | <-]; [| lra].
  destruct (Hmargin _ (normalized n x Hpos)) as (i & Hi & Hge).
  destruct (Hrows i Hi) as (Hx & Hy & Hproduct & Hrow%abs_le_iff). specialize (HD i Hi).
  assert (Hone : x i <= 1 \/ y i <= 1)
    by (clear - Hproduct Hsmall Hx Hy; destruct (Rle_lt_dec (x i) 1); [now left | right; nra]).
  assert (Hshift : Rabs (theta ^^ p * a i ^^ p * x i) <= m / 4 * norm n x).
  { apply abs_mult_le; [| now apply abs_le_norm]. rewrite Rmult_comm. eapply Rle_trans; [| apply Hweak].
    apply abs_mult_le; auto. rewrite Rabs_pos_eq by apply power_nonneg. lra. }
  pose proof (Rinv_0_lt_compat _ Hpos).
  rewrite mulv_scale, <- Rmult_minus_distr_l, (Rabs_mult (/ _)), (Rabs_pos_eq (/ _)), <- Rmult_plus_distr_l,
    <- Rmult_minus_distr_l, Rabs_mult, (Rabs_pos_eq (/ _)) in Hge by lra.
  apply (Rmult_le_compat_l (norm n x)) in Hge; [| lra]. rewrite <- Rmult_assoc, Rinv_r in Hge by lra.
  unfold G2 in Hrow. rewrite abs_le_iff in HD, Hshift. clear - Hge Hrow HD Hshift Hone Hx Hy Hsmall. split_Rabs; lra.
Qed.

Theorem proposition_2_1_f : P_matrix n M -> condition_2_1.
Proof.
  intros HM. apply proposition_2_1_d. intros z Hz j Hj. apply NNPP. intros Hne.
  destruct (HM z) as (i & Hi & Hpos); [eauto |]. specialize (Hz i Hi).
  unfold Rmin in Hz. destruct Rle_dec; rewrite Hz in Hpos; lra.
Qed.

End Classes.

(** Theorem 5.2(ii) without its conditions on c and beta. Convergence comes from Theorem 3.2. *)
Theorem unit_exponents {lcp : problem} {path : path_data} {search : search_data} tau kappa theta x y :
  admissible -> P_star tau -> solvable -> p = 1 -> q = 1 -> safeguarded_run kappa theta x y ->
  converges_globally theta x y /\ forall u v, accumulation_point n x y u v -> maximally_complementary u v.
Proof.
  intros H HM HS Hp Hq Hrun. split.
  - apply (theorem_3_2_safeguarded H (P_star_is_P0 _ HM) _ _ _ _ Hrun).
    apply (P_star_meets_condition (a_pos H) (p_pos H) tau); auto. lra.
  - intros u v. apply (limit_is_maximally_complementary tau beta HM (a_pos H) theta); auto; [lra |].
    now apply (safeguarded_follows_path tau H HM kappa).
Qed.

(** * Examples *)

Example P_star_meets_condition_applies :
  @condition_2_1 tilted_ray (uniform 1 2 1 1) /\ ~ @strictly_feasible tilted_ray /\
  forall s, 0 <= s -> @solution tilted_ray (vec [1 + s; s]) (vec [0; 0]).
Proof.
  split; [| split].
  - apply (P_star_meets_condition (uniform_pos 1 2 1 1 _) Rlt_0_1 1 tilted_ray_P_star tilted_ray_solvable), Rle_refl.
  - intros [u H]. pose proof (H 0%nat ltac:(cbn; lia)). pose proof (H 1%nat ltac:(cbn; lia)). cbn in *. lra.
  - intros s Hs. split; [intros i Hi; each_index i Hi |]; cbn; lra.
Qed.

Example proposition_2_1_d_and_e_apply : @R0_matrix segment /\ @P_star segment 0 /\ @strictly_feasible segment.
Proof.
  split; [| split; [apply semidefinite_is_P_star, segment_semidefinite |]].
  - intros z H. pose proof (H 0%nat ltac:(cbn; lia)) as A. pose proof (H 1%nat ltac:(cbn; lia)) as B.
    cbn in A, B. unfold Rmin in A, B. intros i Hi. each_index i Hi; repeat destruct Rle_dec; lra.
  - exists (vec [1; 1]). intros i Hi. each_index i Hi; cbn; lra.
Qed.

Example proposition_2_1_f_applies : @condition_2_1 {| n := 1; M := mat [[1]]; d := vec [-1] |} (uniform 2 3 1 1).
Proof.
  apply proposition_2_1_f; [apply Rlt_0_2 |]. intros z (i & Hi & Hz). exists i. split; auto. each_index i Hi. cbn. nra.
Qed.

Example unit_exponents_applies : exists theta x y, @run tilted_ray (uniform 1 1 0 0) (searches 100) theta x y /\
  @converges_globally tilted_ray (uniform 1 1 0 0) theta x y /\
  forall u v, accumulation_point 2 x y u v -> @maximally_complementary tilted_ray u v.
Proof.
  destruct (@run_from_path tilted_ray (uniform 1 1 0 0) 100) as (H & theta & x & y & Hrun);
    [exact (P_star_is_P0 _ tilted_ray_P_star) | apply uniform_pos | cbn; lra .. |].
  exists theta, x, y. split; [easy |].
  exact (unit_exponents 1 _ _ _ _ H tilted_ray_P_star tilted_ray_solvable eq_refl eq_refl
    (run_is_safeguarded H _ _ _ Hrun)).
Qed.
