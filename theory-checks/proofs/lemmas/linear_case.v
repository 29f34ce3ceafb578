(** The paper's problem is a case of the one in mixed_definitions.v, so the proofs in mixed/ apply to it. *)

From P0lcp Require convergence.
From P0lcp Require Export mixed_definitions level_sets estimate_2_9.

Section LinearCase.
Context {lcp : problem} {path : path_data}.

Lemma linear_solution x y : @Mixed.solution (as_mixed lcp) x y <-> solution x y.
Proof.
  rewrite solution_iff. split; intros H i Hi; specialize (H i Hi); revert H;
    cbn [Mixed.bounds Mixed.f as_mixed with_bounds]; rewrite complementary_nonnegative; tauto.
Qed.

Lemma linear_setting : (∀ i < n, 0 < a i) -> 0 < p -> 0 < q -> P0 -> @homotopy.P0_setting (as_mixed lcp) path.
Proof. split; auto; [easy | apply (affine_is_smooth n M d) | now apply (affine_is_P0 n M d)]. Qed.

Section P0.
Hypotheses (Ha : ∀ i < n, 0 < a i) (Hp : 0 < p) (Hq : 0 < q) (HM : P0).
Let setting := linear_setting Ha Hp Hq HM.

Lemma level_set_bounded width floor : 0 < floor -> exists B, 0 < B /\
  forall theta x y, floor <= theta <= 1 -> neighbourhood width theta x y -> within B x y.
Proof.
  intros Hfloor. destruct (neighbourhoods.level_set_bounded (setting := setting) width floor Hfloor) as [B HB].
  destruct (neighbourhoods.y_bounded_with_x (setting := setting) width B) as [C HC].
  exists (Rabs B + Rabs C + 1). split; [split_Rabs; lra |]. intros theta x y Ht HN i Hi.
  specialize (HB theta x y Ht HN).
  specialize (HC theta x y ltac:(lra) HN HB i Hi). specialize (HB i Hi). split_Rabs; lra.
Qed.

Lemma solution_is_approximate xs ys : solution xs ys -> forall eps, 0 < eps ->
  near_0 (fun theta => G_norm theta xs ys <= eps).
Proof. intros H%linear_solution. exact (trapping.solution_is_approximate (setting := setting) xs ys H). Qed.

Lemma trapped xs ys r : solution xs ys -> 0 < r -> (forall x y, solution x y -> ~ r <= distance n x y xs ys <= 2 * r) ->
  exists eps, 0 < eps /\ near_0 (fun theta => forall x y, G_norm theta x y <= eps -> distance n x y xs ys < r).
Proof.
  intros H%linear_solution Hr Hshell. apply (trapping.trapped (setting := setting) xs ys r H Hr).
  intros x y Hxy%linear_solution. now apply Hshell.
Qed.

End P0.

Context {search : search_data} (parameters : admissible).

Lemma q_pos : 0 < q.
Proof. destruct parameters. lra. Qed.

Definition admissible_linear : @Mixed.admissible (as_mixed lcp) path search := admissible_with_bounds parameters _.

Lemma setting_of_P0 : P0 -> @homotopy.P0_setting (as_mixed lcp) path.
Proof. exact (linear_setting (a_pos parameters) (p_pos parameters) q_pos). Qed.

End LinearCase.
