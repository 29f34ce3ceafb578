(** A problem that meets every hypothesis of sections 2 to 4, so that none of their theorems is vacuous.

    M = [0 1; 0 1] is P0 and not P*. For d = (0, -1), the one solution is x = (0, 1), y = (1, 0).
    The parameters and the start are those of the paper's section 6. *)

From P0lcp Require Import literals remark_2_1 proposition_2_1 theorem_4_1_sharp theorem_4_1_order.

Section Examples.
Let ones : vector := fun _ => 1.
Let lcp : problem := {| n := 2; M := mat [[0; 1]; [0; 1]]; d := vec [0; -1] |}.
Let path : path_data := {| a := ones; b := ones; c := ones; p := 2; q := 3 |}.
Local Existing Instances lcp path.
Let search : search_data :=
  {| beta := residual (9 / 10) ones ones / (9 / 10) + 100; sigma := 1 / 1000; alpha := 9 / 10 |}.
Local Existing Instance search.
Let xs := vec [0; 1].
Let ys := vec [1; 0].

Lemma example_admissible : admissible.
Proof. pose proof (residual_nonneg (9 / 10) ones ones). split; cbn; try lra. intros. apply Rlt_0_1. Qed.

Lemma example_P0 : P0.
Proof.
  intros z (i & Hi & Hz). destruct (Req_dec (z 1%nat) 0) as [E | E].
  - exists i. repeat split; auto. each_index i Hi; cbn; rewrite E; lra.
  - exists 1%nat. repeat split; auto. cbn. nra.
Qed.

Lemma example_not_P_star tau : ~ P_star tau.
Proof. intros [Htau H]. specialize (H (vec [- 2 - tau; 1])). cbn in H. unfold Rmax, Rmin in H.
repeat destruct Rle_dec; lra. Qed.

Lemma example_condition_4_1 : condition_4_1 xs ys.
Proof.
  split; [split; [intros i Hi; each_index i Hi |] | intros i Hi; each_index i Hi |]; try (cbn; lra).
  intros z Hzero Hrow. specialize (Hzero O Nat.lt_0_2 eq_refl). specialize (Hrow 1%nat Nat.lt_1_2 Rlt_0_1). cbn in Hrow.
  intros i Hi. each_index i Hi; lra.
Qed.

Lemma example_norm : norm_pair n b c = 2.
Proof. rewrite <- (sqrt_square 2) by lra. unfold norm_pair. cbn. f_equal. unfold ones. ring. Qed.

Lemma example_run : exists theta x y, run theta x y /\ theta O = 9 / 10 /\ x O = ones /\ y O = ones.
Proof. apply (run_exists example_admissible example_P0), any_point_starts; cbn; lra. Qed.

Example condition_2_1_is_met : P0 /\ (forall tau, ~ P_star tau) /\ solvable /\ solutions_bounded /\ condition_2_1.
Proof.
  pose proof example_admissible as H. pose proof example_P0 as HP0.
  assert (Hsolvable : solvable) by (exists xs, ys; apply example_condition_4_1).
  assert (Hbounded : solutions_bounded).
  { exists (norm_pair n xs ys). intros x y Hxy. right.
    apply norm_pair_ext; apply (solution_unique H HP0 xs ys example_condition_4_1 x y Hxy). }
  pose proof (proposition_2_1_g (a_pos H) (p_pos H) (q_pos H)). auto 6 using example_not_P_star.
Qed.

Example theorem_3_2_applies : exists theta x y, run theta x y /\ converges_globally theta x y.
Proof.
  destruct example_run as (theta & x & y & Hrun & _). exists theta, x, y. split; auto.
  apply (theorem_3_2 example_admissible example_P0); [apply condition_2_1_is_met | easy].
Qed.

Example theorem_4_1_applies : exists theta x y, run theta x y /\
  converges n x xs /\ converges n y ys /\ eventually (fun k => theta (S k) = theta k * theta k) /\
  forall eps, 0 < eps ->
  eventually (fun k => distance n (x (S k)) (y (S k)) xs ys <= eps * distance n (x k) (y k) xs ys).
Proof.
  destruct example_run as (theta & x & y & Hrun & _). exists theta, x, y. split; auto.
  pose proof (residual_nonneg (9 / 10) ones ones).
  apply (theorem_4_1 example_admissible example_P0 xs ys example_condition_4_1); auto; rewrite ?example_norm; cbn; lra.
Qed.

Example theorem_4_1_order_applies : exists theta x y rho K j, run theta x y /\ 0 < rho < 1 /\ forall k, (j <= k)%nat ->
  distance n (x j) (y j) xs ys * rho ^^ (2 ^ k * (p + q + 1)) <= distance n (x k) (y k) xs ys <= K * rho ^^ (2 ^ k).
Proof.
  destruct example_run as (theta & x & y & Hrun & _). pose proof (residual_nonneg (9 / 10) ones ones).
  destruct (theorem_4_1_order xs ys example_admissible example_P0 example_condition_4_1 theta x y)
    as (rho & K & j & H');
    [rewrite ?example_norm; cbn; lra .. | easy |]. now exists theta, x, y, rho, K, j.
Qed.

(** The same with beta = 1, which is below |(b, c)| = 2. *)
Let narrow : search_data := {| beta := 1; sigma := 1 / 1000; alpha := 9 / 10 |}.

Example narrow_neighbourhood_applies : exists theta x y, @run lcp path narrow theta x y /\
  eventually (fun k => @step_2_fails lcp path narrow (theta k) (x k) (y k)).
Proof.
  assert (H : @admissible lcp path narrow) by (split; cbn; try lra; intros; apply Rlt_0_1).
  destruct (some_start H example_P0) as (x0 & y0 & Hstart).
  destruct (run_exists H example_P0 _ _ _ Hstart) as (theta & x & y & Hrun & _). exists theta, x, y. split; auto.
  apply (narrow_neighbourhood_rejects_newton xs ys theta x y H example_P0 example_condition_4_1); auto;
    rewrite ?example_norm; cbn; lra.
Qed.

End Examples.
