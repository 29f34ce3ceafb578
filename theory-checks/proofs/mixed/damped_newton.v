(** At a fixed theta, short centering steps lead from any point to the path. *)

From P0lcp Require Export descent.
Import Mixed.

Section DampedNewton.
Context {mcp : problem} {path : path_data} {setting : P0_setting}.
Variable theta : R.
Hypothesis theta_range : 0 < theta <= 1.

Lemma short_step width step : 0 < step -> exists ratio, 0 <= ratio < 1 /\
  forall x y, neighbourhood width theta x y ->
  exists x' y', distance n x' y' x y <= step /\ residual theta x' y' <= ratio * residual theta x y.
Proof.
  intros Hstep. destruct theta_range as [Ht _].
  destruct (short_steps_descend width theta (1 / 2) Ht)
    as (limit & Hlimit & Hdescent); [lra |].
  destruct (direction_bounded width theta Ht) as (C & HC & Hdirection).
  destruct (small_factor (2 * INR n * (C * (width * theta))) step Hstep) as (delta & Hdelta & Hsmall).
  set (lambda := limit * delta). assert (0 < lambda <= limit /\ lambda <= delta) by (unfold lambda; nra).
  exists (1 - 1 / 2 * lambda). split; [lra |]. intros x y HN.
  destruct (newton_system_solvable theta x y (residual1 theta x y) (residual2 theta x y) Ht)
    as (dx & dy & Hnewton).
  exists (move x lambda dx), (move y lambda dy). split; [| apply Hdescent; auto; lra].
  specialize (Hsmall lambda ltac:(lra)). specialize (Hdirection theta x y dx dy ltac:(lra) HN Hnewton).
  apply Rle_trans with (2 * INR n * (lambda * (C * (width * theta)))); [| lra].
  apply (Rmult_le_compat_l C) in HN; [| lra].
  apply norm_pair_le_entries; intros i Hi; pose proof (proj1 Hdirection i Hi); pose proof (proj2 Hdirection i Hi);
    unfold minus, move;
    (replace (_ + _ - _) with (lambda * dx i) by ring) || (replace (_ + _ - _) with (lambda * dy i) by ring);
    (apply abs_mult_le; [apply abs_le_iff |]; lra).
Qed.

Lemma damped_newton x0 y0 step : 0 < step -> exists x y u v, x O = x0 /\ y O = y0 /\
  (forall k, distance n (x (S k)) (y (S k)) (x k) (y k) <= step) /\
  (forall k, residual theta (x k) (y k) <= residual theta x0 y0) /\
  accumulation_point n x y u v /\ on_path theta u v.
Proof.
  intros Hstep. set (width := residual theta x0 y0 / theta).
  assert (Hwidth : width * theta = residual theta x0 y0) by (unfold width; field; lra).
  destruct (short_step width step Hstep) as (ratio & Hratio & Hshort).
  destruct (dependent_choice (fun z => neighbourhood width theta (fst z) (snd z))
    (fun z w => distance n (fst w) (snd w) (fst z) (snd z) <= step /\
                residual theta (fst w) (snd w) <= ratio * residual theta (fst z) (snd z)) (x0, y0)) as (z & Hz0 & Hz).
  { now right. }
  { intros [x y] HN. destruct (Hshort x y HN) as (x' & y' & H). exists (x', y'). split; auto.
    pose proof (residual_nonneg theta x y). unfold neighbourhood in *. simpl in *. nra. }
  set (x := fun k => fst (z k)). set (y := fun k => snd (z k)).
  destruct (level_set_bounded width theta (proj1 theta_range)) as [B HB].
  assert (Hx : forall k, in_cube n B (x k)) by (intros k; apply (HB theta (x k) (y k)); [lra | apply Hz]).
  destruct (y_bounded_with_x width B) as [C HC].
  destruct (accumulation_point_exists n x y) as (u & v & Huv);
    [now exists B | exists C; intros k; apply (HC theta (x k) (y k)); auto; apply Hz |].
  exists x, y, u, v. split; [| split]; try (unfold x, y; now rewrite Hz0).
  split; [apply Hz | split; [rewrite <- Hwidth; apply Hz | split; auto]].
  assert (Hvanishes : Un_cv (fun k => residual theta (x k) (y k)) 0).
  { apply (cv_squeeze _ _ _ (cv_scale_0 (width * theta) _ (cv_geometric ratio Hratio))). exists O. intros k _.
    rewrite Rminus_0_r, Rabs_pos_eq by apply residual_nonneg. unfold x, y.
    induction k; simpl; [rewrite Rmult_1_r; apply Hz | destruct (Hz k) as (_ & _ & H); nra]. }
  destruct Huv as (s & Hs & Hu & Hv).
  destruct (G_continuous (fun _ => theta) theta _ _ u v (cv_const (theta ^^ p)) (fun i _ => cv_const
    ((theta * a i) ^^ q)) Hu Hv) as [H1 H2].
  apply residual_zero_iff. symmetry. apply (UL_sequence _ _ _ (cv_subsequence _ _ s Hs Hvanishes)).
  apply cv_norm_pair; intros i Hi; apply CV_minus; auto using cv_const.
Qed.

Theorem path_exists : exists x y, on_path theta x y.
Proof. destruct (damped_newton b c 1 Rlt_0_1) as (x & y & u & v & H). exists u, v. apply H. Qed.

End DampedNewton.
