(** Proposition 2.2: for P0 the algorithm is well defined, theta falls, and the iterates stay in the
    neighbourhood. Each part is a case of mixed/runs.v. *)

From P0lcp Require Export linear_case.

Section Proposition_2_2.
Context {lcp : problem} {path : path_data} {search : search_data}.
Hypothesis parameters : admissible.

Let general := admissible_linear parameters.

(** Algorithm 2.1 is the safeguarded method with kappa = theta^0. *)
Theorem run_is_safeguarded theta x y : run theta x y -> safeguarded_run (theta O) theta x y.
Proof.
  intros Hrun. pose proof (proj1 (proj1 Hrun)). replace (theta O) with (theta O * theta O / theta O) by (field; lra).
  exact (runs.run_is_safeguarded general _ theta x y runs.square_is_contracting Hrun).
Qed.

(** (ii). *)
Theorem iterates_in_neighbourhood kappa theta x y : safeguarded_run kappa theta x y ->
  forall k, 0 < theta k < 1 /\ neighbourhood beta (theta k) (x k) (y k).
Proof. exact (runs.iterates_in_neighbourhood general kappa theta x y). Qed.

(** (i). *)
Theorem theta_falls kappa theta x y : safeguarded_run kappa theta x y -> forall k, theta (S k) < theta k.
Proof. exact (runs.theta_falls general kappa theta x y). Qed.

(** The gamma = 1 that a run leaves out would pass only at a solution, where the stop test ends the run. *)
Lemma full_cut_needs_solution theta x y : neighbourhood beta ((1 - 1) * theta) x y -> solution x y.
Proof.
  replace ((1 - 1) * theta) with 0 by ring. intros H. apply G0_zero_iff_solution. intros i Hi.
  pose proof (neighbourhood_entries _ _ _ _ H i Hi) as E. unfold residual1, residual2 in E. rewrite !abs_le_iff in E.
  lra.
Qed.

Hypothesis M_P0 : P0.

Let setting := setting_of_P0 parameters M_P0.

Theorem both_searches_end theta x y : start theta x y ->
  exists theta' x' y', centering theta x y x' y' /\ reduction theta x' y' theta'.
Proof. exact (runs.both_searches_end general (setting := setting) theta x y). Qed.

(** The algorithm is well defined: from every start, it goes on for ever. *)
Theorem run_exists theta0 x0 y0 : start theta0 x0 y0 ->
  exists theta x y, run theta x y /\ theta O = theta0 /\ x O = x0 /\ y O = y0.
Proof. exact (runs.run_exists general (setting := setting) _ theta0 x0 y0 runs.square_is_contracting). Qed.

(** So is the safeguarded method, whatever rule proposes its extra steps. *)
Theorem safeguarded_run_exists kappa (propose : R -> vector -> vector -> R * vector * vector) theta0 x0 y0 :
  kappa < 1 -> start theta0 x0 y0 ->
  exists theta x y, safeguarded_run kappa theta x y /\ theta O = theta0 /\ x O = x0 /\ y O = y0 /\
    forall k t u v, propose (theta k) (x k) (y k) = (t, u, v) ->
      0 < t <= kappa * theta k /\ neighbourhood beta t u v -> (theta (S k), x (S k), y (S k)) = (t, u, v).
Proof. exact (runs.safeguarded_run_exists general (setting := setting) kappa propose theta0 x0 y0). Qed.

End Proposition_2_2.
