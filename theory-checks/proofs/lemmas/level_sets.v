(** Bounds on a point of N(width, theta) that follow from a bound on x-bar. *)

From P0lcp Require Export estimate_3_4 equation_2_7.

Section LevelSets.
Context {lcp : problem} {path : path_data}.
Hypothesis p_positive : 0 < p.

Definition within (B : R) (x y : vector) : Prop := ∀ i < n, Rabs (x i) <= B /\ Rabs (y i) <= B.

Lemma G_bounded width : exists K, 0 < K /\ forall theta x y, 0 < theta <= 1 ->
  neighbourhood width theta x y -> within K (G1 theta x y) (G2 theta x y).
Proof.
  destruct (G_small width) as (K & HK & H). exists K. split; auto. intros theta x y [Ht Ht1] HN i Hi.
  specialize (H theta x y Ht HN i Hi). split; nra.
Qed.

(** Remark 3.1, in the shifted variable: a bound on x-bar bounds x and y. *)
Lemma within_of_shifted width B : exists C, 0 < C /\ forall theta x y, 0 < theta <= 1 ->
  neighbourhood width theta x y -> (∀ i < n, Rabs (shifted theta x y x i) <= B) -> within C x y.
Proof.
  destruct (G_bounded width) as (K & HK & HG). destruct (mulv_bounded n M) as (L & HL & HM).
  destruct (regularizer_bounded (Rlt_le _ _ p_positive)) as (A & HA & HD).
  destruct (entries_bounded n d) as (D & HD0 & Hd). pose proof (Rabs_pos B). pose proof (Rle_abs B).
  set (X := Rabs B + K). assert (0 < X) by (unfold X; lra).
  exists (X + L * X + A * X + D + K). split; [nra |]. intros theta x y Ht HN Hshifted.
  specialize (HG theta x y Ht HN).
  assert (Hx : ∀ i < n, Rabs (x i) <= X).
  { intros i Hi. specialize (HG i Hi). specialize (Hshifted i Hi). unfold shifted, X in *.
    rewrite !abs_le_iff in *. lra. }
  intros i Hi. specialize (HM x X Hx i Hi). specialize (Hx i Hi). specialize (Hd i Hi).
  pose proof (abs_mult_le _ _ _ _ (HD theta ltac:(lra) i Hi) Hx). destruct (HG i Hi) as [_ HG2].
  unfold G2 in HG2. rewrite !abs_le_iff in *. lra.
Qed.

End LevelSets.
