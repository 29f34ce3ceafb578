(** Theorem 3.2, for Algorithm 2.1 and for the safeguarded method.

    More holds than is printed. For every P0 problem, solvable or not, theta and G_theta tend to 0
    and every accumulation point is a solution. Condition 2.1 only ensures that there is one. *)

From P0lcp Require Export theorem_3_1.

Section Theorem_3_2.
Context {lcp : problem} {path : path_data} {search : search_data}.

Record converges_globally (theta : nat -> R) (x y : nat -> vector) : Prop := {
  x_bounded : bounded n x;
  y_bounded : bounded n y;
  theta_tends_to_0 : Un_cv theta 0;
  G_tends_to_0 : Un_cv (fun k => G_norm (theta k) (x k) (y k)) 0;
  accumulates : exists u v, accumulation_point n x y u v;
  accumulates_at_solutions : forall u v, accumulation_point n x y u v -> solution u v }.

Hypothesis parameters : admissible.
Hypothesis M_P0 : P0.

Section Safeguarded.
Variables (kappa : R) (theta : nat -> R) (x y : nat -> vector).
Hypothesis is_run : safeguarded_run kappa theta x y.

Let general := admissible_linear parameters.
Let setting := setting_of_P0 parameters M_P0.

Theorem theta_vanishes : Un_cv theta 0.
Proof. exact (convergence.theta_vanishes (setting := setting) general kappa theta x y is_run). Qed.

Theorem G_vanishes : Un_cv (fun k => G_norm (theta k) (x k) (y k)) 0.
Proof. exact (convergence.G_vanishes (setting := setting) general kappa theta x y is_run). Qed.

Theorem accumulation_points_solve u v : accumulation_point n x y u v -> solution u v.
Proof.
  intros H. apply linear_solution.
  exact (convergence.accumulation_points_solve (setting := setting) general kappa theta x y is_run u v H).
Qed.

Theorem bounded_run_converges : bounded n x -> converges_globally theta x y.
Proof.
  intros Hx. destruct (convergence.bounded_run_converges (setting := setting) general kappa theta x y is_run Hx).
  split; auto using accumulation_points_solve.
Qed.

Theorem theorem_3_2_safeguarded : condition_2_1 -> converges_globally theta x y.
Proof. intros H. apply bounded_run_converges, (theorem_3_1 parameters M_P0 H _ _ _ _ is_run). Qed.

(** The stop test of Step 2 is met by a bounded run, for every positive tolerance. *)
Theorem stop_test_is_met : bounded n x -> forall eps, 0 < eps -> exists k, G_norm 0 (x k) (y k) <= eps.
Proof.
  intros Hx eps Heps. destruct (accumulates _ _ _ (bounded_run_converges Hx)) as (u & v & Huv).
  pose proof (accumulation_points_solve u v Huv) as Hsolves. destruct Huv as (s & _ & Hu & Hv).
  destruct (homotopy.G_continuous (setting := setting) (fun _ => 0) 0 _ _ u v (cv_const (0 ^^ p))
              (fun i _ => cv_const ((0 * a i) ^^ q)) Hu Hv) as [H1 H2].
  destruct (cv_norm_pair n (fun k => G1 0 (x (s k)) (y (s k))) (fun k => G2 0 (x (s k)) (y (s k))) (G1 0 u v) (G2 0 u v)
              H1 H2 eps Heps) as [k Hk].
  specialize (Hk k (le_n k)). apply Rabs_def2 in Hk.
  rewrite <- G0_zero_iff_solution, <- norm_pair_zero in Hsolves. exists (s k). unfold G_norm. lra.
Qed.

End Safeguarded.

Theorem theorem_3_2 theta x y : condition_2_1 -> run theta x y -> converges_globally theta x y.
Proof. intros H Hrun. apply (theorem_3_2_safeguarded (theta O)); auto using run_is_safeguarded. Qed.

End Theorem_3_2.
