(** When N(width, theta) is bounded: for P0 while theta stays away from 0, and for P* with p <= 1 throughout. *)

From P0lcp Require Export homotopy.
Import Mixed.

Section Neighbourhoods.
Context {mcp : problem} {path : path_data} {setting : P0_setting}.

(** Remark 3.1. *)
Lemma y_bounded_with_x width B : exists C, forall theta x y, 0 < theta <= 1 -> neighbourhood width theta x y ->
  in_cube n B x -> in_cube n C y.
Proof.
  destruct (G_small width) as (K & HK & HG), (smooth_bounded f_smooth B) as (F & _ & HF), shift_bounded as (A & _ & HA).
  exists (K + F + A * B). intros theta x y Ht HN Hx i Hi. destruct (HG theta x y (proj1 Ht) HN i Hi) as [_ E].
  pose proof (abs_mult_le _ _ _ _ (HA theta ltac:(lra) i Hi) (Hx i Hi)). specialize (HF x Hx i Hi).
  assert (K * theta <= K * 1) by (apply Rmult_le_compat_l; lra). unfold G2 in E. rewrite !abs_le_iff in *. lra.
Qed.

(** (3.5), for any w within the bounds. *)
Lemma shifted_products : exists A, 0 < A /\ forall theta x y w, 0 < theta -> ∀ i < n, contains (bounds i) w ->
  contains (bounds i) (x i - G1 theta x y i / 2) /\
  (x i - G1 theta x y i / 2 - w) * (y i - G1 theta x y i / 2) <= theta ^^ q * A.
Proof.
  destruct (entries_bounded n (fun i => 2 * a i ^^ q)) as (A & HA & H). exists A. split; auto.
  intros theta x y w Ht i Hi Hw.
  destruct (shifted_nearly_complementary _ _ (x i) (y i) w (bounds_ordered i Hi) (smoothing_pos theta Ht i Hi) Hw)
    as [? E].
  split; auto. eapply Rle_trans; [apply E |]. rewrite power_mult by auto using Rlt_le, a_positive.
  specialize (H i Hi). apply abs_le_iff, proj2, (Rmult_le_compat_l _ _ _ (power_nonneg theta q)) in H. lra.
Qed.

Lemma level_set_bounded width floor : 0 < floor -> exists B,
  forall theta x y, floor <= theta <= 1 -> neighbourhood width theta x y -> in_cube n B x.
Proof.
  intros Hfloor. destruct (shift_bounded_below floor Hfloor) as (delta & Hdelta & Hshift).
  destruct (G_small width) as (K & HK & HG), shifted_products as (A & HA & Hproducts).
  destruct (choose (fun i w => (i < n)%nat -> contains (bounds i) w)) as [w Hw].
  { intros i. destruct (lt_dec i n) as [Hi |]; [| now exists 0].
    destruct (ordered_contains _ (bounds_ordered i Hi)) as [w ?]. now exists w. }
  destruct (entries_bounded n w) as (W & HW0 & HW).
  destruct (P0_coercive n (eq f) delta (2 * K + W + A + 1) Hdelta) as [B HB].
  { intros r. destruct (smooth_bounded f_smooth r) as (F & _ & HF). exists F. now intros g x <- Hx%HF. }
  exists B. intros theta x y Ht HN. apply (HB f x eq_refl f_P0). intros i Hi Hfar.
  assert (Hpos : 0 < theta) by lra. destruct (HG theta x y Hpos HN i Hi) as [H1%abs_le_iff H2%abs_le_iff].
  destruct (Hproducts theta x y (w i) Hpos i Hi (Hw i Hi)) as [_ Hproduct].
  assert (K * theta <= K * 1) by (apply Rmult_le_compat_l; lra).
  assert (theta ^^ q * A <= 1 * A) by (pose proof q_positive; apply Rmult_le_compat_r, power_le_1; lra).
  specialize (Hshift theta (proj1 Ht) i Hi). specialize (HW i Hi). apply abs_le_iff in HW. unfold G2 in H2.
  set (X := x i - _ - w i) in Hproduct. set (Y := y i - _) in Hproduct. assert (HXY : X * Y <= A) by lra.
  (* A far x_i has the sign of X, so Y cannot be large with that sign. *)
  destruct (Rle_lt_dec 0 (x i)) as [Hsign | Hsign]; [rewrite Rabs_pos_eq in * by easy | rewrite Rabs_left in * by easy].
  - assert (HX : 1 <= X) by (unfold X; lra). assert (Y <= A) by (clear - HX HXY HA; nra).
    apply (Rmult_le_compat_r (x i)) in Hshift; auto.
    rewrite Rmult_comm. apply Rmult_le_compat_r; unfold Y in *; lra.
  - assert (HX : X <= -1) by (unfold X; lra). assert (- A <= Y) by (clear - HX HXY HA; nra).
    apply (Rmult_le_compat_r (- x i)) in Hshift; [| lra].
    rewrite Rmult_comm, <- Rmult_opp_opp. apply Rmult_le_compat_r; unfold Y in *; lra.
Qed.

(** (5.7). Comparing x with x* + G1 / 2 needs f to be Lipschitz only near x*. *)
Lemma P_star_neighbourhoods_bounded tau width : P_star_function n tau f -> solvable -> p <= 1 -> 1 <= q ->
  exists B, forall theta x y, 0 < theta <= 1 -> neighbourhood width theta x y -> in_cube n B x.
Proof.
  intros [Htau Hf] (xs & ys & Hs) Hp Hq. destruct (entries_bounded n xs) as (X & _ & HX).
  destruct (G_small width) as (K & HK & HG), shifted_products as (A & HA & Hproducts), shift_bounded as (D & HD0 & HD).
  destruct (locally_lipschitz f_smooth (X + K)) as (L & HL & Hlipschitz).
  assert (0 < L * K /\ 0 < D * K) as [] by (split; now apply Rmult_lt_0_compat).
  destruct (P_star_regularized n tau (fun i => a i ^^ p) xs (A + 2 * K + L * K + D * K) Htau) as [B HB];
    auto using power_pos, a_positive.
  exists (B + (X + K)). intros theta x y Ht HN j Hj. specialize (HG theta x y (proj1 Ht) HN).
  set (z := fun i => xs i + G1 theta x y i / 2).
  assert (K * theta <= K * 1) by (apply Rmult_le_compat_l; lra).
  assert (Hz : in_cube n (X + K) z /\ in_cube n (X + K) xs /\ in_cube n (K * theta) (fun i => z i - xs i)).
  { repeat split; intros i Hi; specialize (HX i Hi); destruct (HG i Hi) as [? _]; unfold z; rewrite !abs_le_iff in *;
      lra. }
  destruct Hz as (Hz & Hxs & Hstep). replace (x j) with (x j - z j + z j) by ring. apply abs_plus_le; auto.
  assert (Hweight : theta ^^ q <= theta <= theta ^^ p).
  { split; [apply power_le_self | rewrite <- (power_1 theta) at 1 by lra; apply power_le_exponent]; lra. }
  apply (HB (theta ^^ p) (fun i => x i - z i) (fun i => y i - G1 theta x y i / 2 - ys i)
           (fun i => G1 theta x y i / 2 - G2 theta x y i -
             (f z i - f xs i) - theta ^^ p * a i ^^ p * G1 theta x y i / 2)
           _ (power_pos _ _ (proj1 Ht)) (Hf x z)); auto.
  intros i Hi. destruct (Hs i Hi) as [Hcomplementary E].
  assert (Hscale : theta * (A + 2 * K + L * K + D * K) <= theta ^^ p * (A + 2 * K + L * K + D * K))
    by (apply Rmult_le_compat_r; lra).
  assert (0 < theta * A /\ 0 < theta * K /\ 0 < theta * (L * K) /\ 0 < theta * (D * K))
    by (repeat split; now apply Rmult_lt_0_compat).
  split; [rewrite E; unfold G2, z at 1 3 5; fold z; field | split].
  - destruct (Hproducts theta x y (xs i) (proj1 Ht) i Hi (proj1 Hcomplementary)) as [Hinside Hproduct].
    pose proof (complementary_variational _ _ _ _ Hcomplementary Hinside).
    assert (theta ^^ q * A <= theta * A) by (apply Rmult_le_compat_r; lra). unfold z. lra.
  - specialize (Hlipschitz xs z _ Hxs Hz Hstep i Hi). destruct (HG i Hi) as [HG1 HG2].
    pose proof (abs_mult_le _ _ _ _ (HD theta ltac:(lra) i Hi) HG1). rewrite !abs_le_iff in *. lra.
Qed.

End Neighbourhoods.
