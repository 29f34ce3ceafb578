(** The centering direction (2.6) lowers the residual, at a rate that is uniform while theta stays
    away from 0. The paper has the descent at each point, and Theorem 3.2 needs it uniformly. *)

From P0lcp Require Export neighbourhoods.
Import Mixed.

Section Descent.
Context {mcp : problem} {path : path_data} {setting : P0_setting}.

Definition centering_direction theta x y dx dy : Prop :=
  newton_system theta x y (residual1 theta x y) (residual2 theta x y) dx dy.

(** Shifted by half of the first right side, dx and dy have opposite signs. *)
Lemma shifted_direction theta x y u v dx dy : 0 < theta -> newton_system theta x y u v dx dy ->
  ∀ i < n, (dx i + / 2 * u i) * (dy i + / 2 * u i) <= 0.
Proof.
  intros Ht H i Hi. destruct (H i Hi) as [E _]. pose proof (slope_range theta x y Ht i Hi) as Hs. unfold J1 in E.
  set (s := slope theta x y i) in *. replace (u i) with (- ((1 - s) * dx i + (1 + s) * dy i)) by lra.
  assert (0 <= (1 - s) * (1 + s) * (dx i - dy i) ^ 2) by (apply Rmult_le_pos, pow2_ge_0; apply Rmult_le_pos; lra). lra.
Qed.

Lemma direction_bounded width floor : 0 < floor -> exists C, 0 < C /\
  forall theta x y dx dy, floor <= theta <= 1 -> neighbourhood width theta x y ->
  centering_direction theta x y dx dy -> in_cube n (C * residual theta x y) dx /\ in_cube n (C * residual theta x y) dy.
Proof.
  intros Hfloor. destruct (level_set_bounded width floor Hfloor) as [B HB].
  destruct (shift_bounded_below floor Hfloor) as (delta & Hdelta & Hshift), shift_bounded as (A & HA & HD).
  destruct (jacobian_bounded f_smooth B) as (L & HL & HM), (P0_regularized_bound n L delta Hdelta) as (C & HC & Hbound).
  set (X := C * (L + A + 2) + 1). assert (0 < X) by (unfold X; nra).
  exists (X + L * X + A * X + 1). split; [nra |]. intros theta x y dx dy Ht HN Hnewton.
  pose proof (residual_nonneg theta x y) as Hr. destruct (residual_entries theta x y) as [H1 H2].
  pose proof (fun v C => HM x v C (HB theta x y Ht HN)) as Hrows. specialize (HD theta ltac:(lra)).
  set (r := residual theta x y) in *. set (u := residual1 theta x y) in *.
  assert (Hshifted : in_cube n (C * ((L + A + 2) * r)) (fun i => dx i + / 2 * u i)).
  { apply (Hbound (Df x)); [apply (jacobian_is_P0 n f), f_P0; apply f_smooth | easy | apply Rmult_le_pos; lra |].
    intros i Hi. pose proof (shifted_direction theta x y _ _ dx dy ltac:(lra) Hnewton i Hi) as Hsign. fold u in Hsign.
    set (z := dx i + / 2 * u i) in *.
    assert (Hrest : Rabs (mulv n (Df x) dx i + / 2 * mulv n (Df x) u i + theta ^^ p * a i ^^ p * z - (dy i + / 2 * u i))
                    <= (L + A + 2) * r).
    { pose proof (Hrows u r H1 i Hi). pose proof (abs_mult_le _ _ _ _ (HD i Hi) (H1 i Hi)).
      specialize (H1 i Hi). specialize (H2 i Hi). destruct (Hnewton i Hi) as [_ E]. unfold J2, z in *.
      rewrite !abs_le_iff in *. lra. }
    pose proof (abs_mult_le _ _ _ _ Hrest (Rle_refl (Rabs z))) as E%abs_le_iff.
    pose proof (Rmult_le_compat_r _ _ _ (Rle_0_sqr z) (Hshift theta (proj1 Ht) i Hi)). unfold Rsqr in *.
    rewrite mulv_plus, mulv_scale. lra. }
  assert (Hdx : in_cube n (X * r) dx).
  { intros i Hi. specialize (Hshifted i Hi). specialize (H1 i Hi). unfold X. rewrite !abs_le_iff in *. lra. }
  split; intros i Hi; specialize (Hrows dx _ Hdx i Hi); specialize (Hdx i Hi); specialize (H2 i Hi);
    pose proof (abs_mult_le _ _ _ _ (HD i Hi) Hdx); destruct (Hnewton i Hi) as [_ E];
    unfold J2 in E; rewrite !abs_le_iff in *; lra.
Qed.

(** (2.7) is the Jacobian of G_theta, and uniformly so. *)
Lemma G_uniformly_differentiable floor B e : 0 < floor -> 0 < e -> exists delta, 0 < delta /\
  forall theta x y dx dy lambda t, floor <= theta -> in_cube n B x -> 0 <= t <= delta ->
  in_cube n t (fun i => lambda * dx i) -> in_cube n t (fun i => lambda * dy i) -> ∀ i < n,
  Rabs (G1 theta (move x lambda dx) (move y lambda dy) i - G1 theta x y i - lambda * J1 theta x y dx dy i) <= e * t /\
  Rabs (G2 theta (move x lambda dx) (move y lambda dy) i - G2 theta x y i - lambda * J2 theta x dx dy i) <= e * t.
Proof.
  intros Hfloor He. destruct (uniformly_differentiable f_smooth B e He) as (delta & Hdelta & Hlinear).
  destruct (entries_bounded_below n _ (smoothing_pos floor Hfloor)) as (m & Hm & Hlow).
  pose proof (sqrt_lt_R0 m Hm) as Hr.
  exists (Rmin delta (e * sqrt m)). split; [apply Rmin_pos; nra |].
  pose proof (Rmin_l delta (e * sqrt m)). pose proof (Rmin_r delta (e * sqrt m)).
  intros theta x y dx dy lambda t Htheta Hx Ht Hdx Hdy i Hi. split.
  - assert (Hmu : sqrt m * sqrt m <= (theta * a i) ^^ q).
    { rewrite sqrt_sqrt by lra. eapply Rle_trans; [apply (Hlow i Hi) |]. pose proof (a_positive i Hi).
      apply power_le_base; [left; apply q_positive | split; [apply Rmult_le_pos | apply Rmult_le_compat_r]; lra]. }
    eapply Rle_trans; [| eapply Rle_trans;
      [apply (phi_taylor (bounds i) _ _ (x i) (y i) (lambda * dx i) (lambda * dy i) Hr Hmu) |]].
    + right. f_equal. unfold G1, J1, slope, move. ring.
    + pose proof (pow_maj_Rabs _ _ 2 (abs_minus_le _ _ _ _ (Hdx i Hi) (Hdy i Hi))).
      assert (t * t <= t * (e * sqrt m)) by (apply Rmult_le_compat_l; lra).
      apply Rmult_le_reg_r with (4 * sqrt m); [lra |]. unfold Rdiv. rewrite Rmult_assoc, Rinv_l; lra.
  - assert (E : forall j, move x lambda dx j - x j = lambda * dx j) by (intros; unfold move; ring).
    specialize (Hlinear t ltac:(lra) x (move x lambda dx) Hx ltac:(intros j Hj; rewrite E; auto) i Hi).
    cbv beta in Hlinear.
    rewrite (mulv_ext n _ _ _ i (fun j _ => E j)), mulv_scale in Hlinear.
    unfold G2, J2. set (value := f (move x lambda dx) i) in *. unfold move. rewrite abs_le_iff in *. lra.
Qed.

Lemma residual_along_direction theta x y dx dy lambda : centering_direction theta x y dx dy -> lambda <= 1 ->
  residual theta (move x lambda dx) (move y lambda dy) <= (1 - lambda) * residual theta x y + norm_pair n
    (fun i => G1 theta (move x lambda dx) (move y lambda dy) i - G1 theta x y i - lambda * J1 theta x y dx dy i)
    (fun i => G2 theta (move x lambda dx) (move y lambda dy) i - G2 theta x y i - lambda * J2 theta x dx dy i).
Proof.
  intros Hnewton Hl. unfold residual at 2. rewrite <- (Rabs_pos_eq (1 - lambda)), <- norm_pair_scale by lra.
  apply norm_pair_triangle; intros i Hi; destruct (Hnewton i Hi) as [E1 E2];
    apply (f_equal (Rmult lambda)) in E1, E2; unfold residual1, residual2 in *; lra.
Qed.

(** Every short enough step passes the test of Step 3, whatever its constant [s] < 1. *)
Lemma short_steps_descend width floor s : 0 < floor -> s < 1 -> exists limit, 0 < limit <= 1 /\
  forall theta x y dx dy lambda, floor <= theta <= 1 -> neighbourhood width theta x y ->
  centering_direction theta x y dx dy -> 0 < lambda <= limit ->
  residual theta (move x lambda dx) (move y lambda dy) <= (1 - s * lambda) * residual theta x y.
Proof.
  intros Hfloor Hs. destruct (level_set_bounded width floor Hfloor) as [B HB].
  destruct (direction_bounded width floor Hfloor) as (C & HC & Hdirection).
  destruct (small_factor (2 * INR n * C) (1 - s)) as (e & [He _] & Hgain); [lra |]. specialize (Hgain e ltac:(lra)).
  destruct (G_uniformly_differentiable floor B e Hfloor He) as (delta & Hdelta & Hlinear).
  destruct (small_factor (C * Rabs width) delta Hdelta) as (limit & Hlimit & Hsmall).
  exists limit. split; [lra |]. intros theta x y dx dy lambda Ht HN Hnewton Hl. specialize (Hsmall lambda ltac:(lra)).
  destruct (Hdirection theta x y dx dy Ht HN Hnewton) as [Hdx Hdy]. pose proof (residual_nonneg theta x y) as Hr.
  assert (Hwidth : residual theta x y <= Rabs width)
    by (unfold neighbourhood in HN; clear - HN Ht Hfloor; split_Rabs; nra).
  assert (Hstep : 0 <= lambda * residual theta x y) by (apply Rmult_le_pos; lra).
  specialize (Hlinear theta x y dx dy lambda (lambda * (C * residual theta x y)) (proj1 Ht) (HB theta x y Ht HN)).
  eapply Rle_trans; [apply (residual_along_direction _ _ _ _ _ _ Hnewton); lra |].
  eapply Rle_trans; [apply Rplus_le_compat_l, (norm_pair_le_entries n _ _ (e * (lambda * (C * residual theta x y)))) |].
  3: apply (Rmult_le_compat_l _ _ _ Hstep) in Hgain; lra.
  all: apply Hlinear; [| intros i Hi; apply abs_mult_le; auto; apply abs_le_iff; lra ..];
    apply (Rmult_le_compat_l (lambda * C)) in Hwidth, Hr; try apply Rmult_le_pos; lra.
Qed.

End Descent.
