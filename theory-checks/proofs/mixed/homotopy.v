(** G_theta and its Jacobian, for a nonlinear f and any bounds. *)

From P0lcp Require Export mixed_definitions.
Import Mixed.

(** What all of this folder assumes. *)
Class P0_setting {mcp : problem} {path : path_data} : Prop := {
  a_positive : ∀ i < n, 0 < a i;
  p_positive : 0 < p;
  q_positive : 0 < q;
  bounds_ordered : ∀ i < n, ordered (bounds i);
  f_smooth : continuously_differentiable n f Df;
  f_P0 : P0_function n f }.

Section Homotopy.
Context {mcp : problem} {path : path_data}.

Lemma residual_nonneg theta x y : 0 <= residual theta x y.
Proof. apply norm_pair_nonneg. Qed.

Lemma residual_zero_iff theta x y : residual theta x y = 0 <-> on_path theta x y.
Proof.
  unfold residual. rewrite norm_pair_zero. unfold residual1, residual2.
  split; intros H i Hi; specialize (H i Hi); lra.
Qed.

Lemma residual_entries theta x y :
  in_cube n (residual theta x y) (residual1 theta x y) /\ in_cube n (residual theta x y) (residual2 theta x y).
Proof. split; intros i Hi; [now apply abs_le_norm_pair_l | now apply abs_le_norm_pair_r]. Qed.

Lemma G_entries theta x y : in_cube n (G_norm theta x y) (G1 theta x y) /\ in_cube n (G_norm theta x y) (G2 theta x y).
Proof. split; intros i Hi; [now apply abs_le_norm_pair_l | now apply abs_le_norm_pair_r]. Qed.

Lemma residual_near_G theta x y : 0 <= theta ->
  Rabs (residual theta x y - G_norm theta x y) <= theta * norm_pair n b c.
Proof.
  intros Ht. replace (theta * norm_pair n b c) with (Rabs theta * norm_pair n b c) by now rewrite Rabs_pos_eq.
  rewrite <- norm_pair_scale. set (u := fun i => theta * b i). set (v := fun i => theta * c i).
  pose proof (distance_le_norm_pair n (G1 theta x y) (G2 theta x y) u v) as Hupper.
  pose proof (norm_pair_le_distance n (G1 theta x y) (G2 theta x y) u v) as Hlower.
  change (distance _ _ _ _ _) with (residual theta x y) in Hupper, Hlower. unfold G_norm. apply abs_le_iff. lra.
Qed.

(** Within the neighbourhood, G_theta is O(theta). *)
Lemma G_norm_small width : exists K, 0 < K /\
  forall theta x y, 0 < theta -> neighbourhood width theta x y -> G_norm theta x y <= K * theta.
Proof.
  pose proof (norm_pair_nonneg n b c). pose proof (Rabs_pos width). pose proof (Rle_abs width).
  exists (Rabs width + norm_pair n b c + 1). split; [lra |]. unfold neighbourhood. intros theta x y Ht HN.
  pose proof (residual_near_G theta x y (Rlt_le _ _ Ht)) as E%abs_le_iff. nra.
Qed.

Lemma G_small width : exists K, 0 < K /\ forall theta x y, 0 < theta -> neighbourhood width theta x y ->
  ∀ i < n, Rabs (G1 theta x y i) <= K * theta /\ Rabs (G2 theta x y i) <= K * theta.
Proof.
  destruct (G_norm_small width) as (K & HK & H). exists K. split; auto. intros theta x y Ht HN i Hi.
  split; (eapply Rle_trans; [now apply (G_entries theta x y) | now apply H]).
Qed.

Context {setting : P0_setting}.

Lemma smoothing_pos theta : 0 < theta -> ∀ i < n, 0 < (theta * a i) ^^ q.
Proof. intros Ht i Hi. apply power_pos, Rmult_lt_0_compat; auto using a_positive. Qed.

Lemma shift_pos theta : 0 < theta -> ∀ i < n, 0 < theta ^^ p * a i ^^ p.
Proof. intros Ht i Hi. apply Rmult_lt_0_compat; auto using power_pos, a_positive. Qed.

Lemma shift_bounded : exists A, 0 < A /\ forall theta, 0 <= theta <= 1 -> in_cube n A (fun i => theta ^^ p * a i ^^ p).
Proof.
  destruct (entries_bounded n (fun i => a i ^^ p)) as (A & HA & H). exists A. split; auto.
  intros theta Ht i Hi. rewrite <- (Rmult_1_l A). apply abs_mult_le; auto.
  rewrite Rabs_pos_eq; auto using power_nonneg, power_le_1, Rlt_le, p_positive.
Qed.

Lemma shift_bounded_below floor : 0 < floor -> exists delta, 0 < delta /\
  forall theta, floor <= theta -> ∀ i < n, delta <= theta ^^ p * a i ^^ p.
Proof.
  intros Hfloor. destruct (entries_bounded_below n _ (shift_pos floor Hfloor)) as (delta & Hdelta & H).
  exists delta. split; auto. intros theta Ht i Hi. eapply Rle_trans; [now apply (H i) |]. pose proof p_positive.
  apply Rmult_le_compat_r; [apply power_nonneg | apply power_le_base; lra].
Qed.

Theorem G0_zero_iff_solution x y : G_norm 0 x y = 0 <-> solution x y.
Proof.
  unfold G_norm. rewrite norm_pair_zero. unfold G1, G2.
  split; intros H i Hi; specialize (H i Hi); revert H;
    rewrite Rmult_0_l, !power_of_0, phi_zero_iff by (now apply bounds_ordered); intros []; split; auto; lra.
Qed.

(** G is continuous in (theta^p, (theta a)^q, x, y). *)
Lemma G_continuous (theta : nat -> R) limit x y u v :
  Un_cv (fun k => theta k ^^ p) (limit ^^ p) ->
  converges n (fun k i => (theta k * a i) ^^ q) (fun i => (limit * a i) ^^ q) ->
  converges n x u -> converges n y v ->
  converges n (fun k => G1 (theta k) (x k) (y k)) (G1 limit u v) /\
  converges n (fun k => G2 (theta k) (x k) (y k)) (G2 limit u v).
Proof.
  intros Hp Hq Hx Hy. split; intros i Hi; specialize (Hq i Hi); specialize (Hy i Hi); pose proof (Hx i Hi).
  - apply cv_phi; auto using power_nonneg.
  - pose proof (smooth_continuous f_smooth x u Hx i Hi). unfold G2. auto 7 using CV_mult, CV_minus, CV_plus, cv_const.
Qed.

Lemma limit_solves theta x y u v : converges n x u -> converges n y v -> (forall k, 0 <= theta k) -> Un_cv theta 0 ->
  Un_cv (fun k => G_norm (theta k) (x k) (y k)) 0 -> solution u v.
Proof.
  intros Hx Hy Hnonneg Htheta HG. destruct (G_continuous theta 0 x y u v) as [H1 H2]; auto.
  - rewrite power_of_0. apply cv_power_0; auto using p_positive.
  - intros i Hi. rewrite Rmult_0_l, power_of_0.
    apply cv_power_0; auto using Rmult_le_pos, Rlt_le, q_positive, a_positive.
    rewrite <- (Rmult_0_l (a i)). auto using CV_mult, cv_const.
  - apply G0_zero_iff_solution, (UL_sequence _ _ _ (cv_norm_pair _ _ _ _ _ H1 H2) HG).
Qed.

(** (2.8), with a constant that is left unnamed. *)
Lemma G_moves_with_theta B : exists L, forall theta theta' x y e, 0 <= theta' <= theta -> in_cube n B x ->
  theta ^^ (q / 2) - theta' ^^ (q / 2) <= e -> theta ^^ p - theta' ^^ p <= e ->
  distance n (G1 theta' x y) (G2 theta' x y) (G1 theta x y) (G2 theta x y) <= L * e.
Proof.
  destruct (entries_bounded n (fun i => 2 * a i ^^ (q / 2) + a i ^^ p * Rabs B)) as (A & _ & HA).
  exists (2 * INR n * A). intros theta theta' x y e Ht Hx Hq Hp. rewrite (Rmult_assoc _ A).
  pose proof p_positive. pose proof q_positive.
  assert (theta' ^^ (q / 2) <= theta ^^ (q / 2) /\ theta' ^^ p <= theta ^^ p) as []
    by (split; apply power_le_base; lra).
  apply norm_pair_le_entries; intros i Hi; specialize (HA i Hi); apply abs_le_iff in HA; unfold minus;
    pose proof (a_positive i Hi); pose proof (power_nonneg (a i) (q / 2));
    pose proof (Rmult_le_pos _ _ (power_nonneg (a i) p) (Rabs_pos B)).
  - unfold G1. rewrite Rabs_minus_sym, <- !(power_half_square _ q), !power_mult by lra.
    eapply Rle_trans; [apply phi_in_mu; split; auto using Rmult_le_pos, power_nonneg, Rmult_le_compat_r |].
    apply Rle_trans with (2 * a i ^^ (q / 2) * (theta ^^ (q / 2) - theta' ^^ (q / 2))); [| apply Rmult_le_compat]; lra.
  - replace (_ - _) with (a i ^^ p * x i * (theta ^^ p - theta' ^^ p)) by (unfold G2; ring).
    apply abs_mult_le; [| apply abs_le_iff; lra]. apply Rle_trans with (a i ^^ p * Rabs B); [| lra].
    apply abs_mult_le; [rewrite Rabs_pos_eq by apply power_nonneg; lra | eauto using Rle_trans, Rle_abs].
Qed.

Lemma slope_range theta x y : 0 < theta -> ∀ i < n, -1 <= slope theta x y i <= 1.
Proof. intros Ht i Hi. apply phi_slope_range; auto using bounds_ordered, smoothing_pos. Qed.

(** Eliminating dy leaves a P matrix, even where a variable is free or fixed and a slope is 1 or -1. *)
Theorem newton_system_solvable theta x y u v : 0 < theta -> exists dx dy, newton_system theta x y u v dx dy.
Proof.
  intros Ht. set (s := slope theta x y). set (D := fun i => theta ^^ p * a i ^^ p).
  set (N := plus_diagonal (fun i j => (1 + s i) * Df x i j) (fun i => 1 - s i + (1 + s i) * D i)).
  assert (HN : forall z, ∀ i < n, mulv n N z i = (1 - s i) * z i + (1 + s i) * (mulv n (Df x) z i + D i * z i)).
  { intros z i Hi. unfold N. rewrite mulv_plus_diagonal by easy. unfold mulv, dot.
    rewrite (sum_ext _ _ (fun j => (1 + s i) * (Df x i j * z j))), sum_scale; intros; ring. }
  destruct (P_matrix_solves n N (fun i => (1 + s i) * v i - u i)) as [dx H].
  - intros z (i & Hi & Hne & Hsign)%(jacobian_is_P0 n f Df x f_smooth f_P0). exists i. rewrite HN by easy. split; auto.
    assert (Hs : -1 <= s i <= 1) by now apply slope_range. assert (Hsquare : 0 < z i * z i) by (clear - Hne; nra).
    assert (Hrow : 0 < z i * mulv n (Df x) z i + D i * (z i * z i)).
    { pose proof (Rmult_lt_0_compat (D i) _ (shift_pos theta Ht i Hi) Hsquare). lra. }
    assert (E : forall A B, 0 < A -> 0 < B -> 0 < (1 - s i) * A + (1 + s i) * B) by (clear - Hs; intros; nra).
    specialize (E _ _ Hsquare Hrow). lra.
  - exists dx, (fun i => mulv n (Df x) dx i + D i * dx i - v i). intros i Hi. specialize (H i Hi).
    rewrite HN in H by easy. unfold J1, J2, s, D in *. lra.
Qed.

(** Where x rises y falls, which f + theta^p A^p x does not allow. *)
Theorem path_unique theta x y u v : 0 < theta -> on_path theta x y -> on_path theta u v ->
  ∀ i < n, x i = u i /\ y i = v i.
Proof.
  intros Ht Hxy Huv.
  assert (Hx : ∀ i < n, x i = u i).
  { intros j Hj. apply NNPP. intros Hdiffer.
    destruct (f_P0 x u) as (i & Hi & Hne & Hsign); [exists j; split; [easy | lra] |].
    destruct (Hxy i Hi) as [E1 E2], (Huv i Hi) as [F1 F2]. rewrite <- F1 in E1. unfold G2 in E2, F2.
    apply phi_level_line in E1; auto using bounds_ordered, smoothing_pos.
    replace (y i - v i) with (f x i - f u i + theta ^^ p * a i ^^ p * (x i - u i)) in E1 by lra.
    pose proof (Rmult_lt_0_compat _ _ (shift_pos theta Ht i Hi) (Rsqr_pos_lt _ Hne)). unfold Rsqr in *. lra. }
  intros i Hi. split; auto. destruct (Hxy i Hi) as [_ E], (Huv i Hi) as [_ F]. unfold G2 in *.
  rewrite (smooth_ext f_smooth x u Hx), Hx in E by easy. lra.
Qed.

End Homotopy.
