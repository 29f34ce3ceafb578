(** Theorem 4.1, for p > 1, q > 1 and beta > |(b, c)|. The paper asks for p = 2 <= q and a larger beta.

    The error is that of (x, y), as in the paper's proof; for x alone, see theorem_4_1_printed.v.
    The paper cites that Condition 4.1 makes the solution unique, and so the limit of the run.
    Here that is proved too. *)

From P0lcp Require Export newton_step theorem_2_1 theorem_3_2.

Section Theorem_4_1.
Context {lcp : problem} {path : path_data} {search : search_data}.
Hypothesis parameters : admissible.
Hypothesis M_P0 : P0.
Variables xs ys : vector.
Hypothesis condition : condition_4_1 xs ys.

Local Notation error x y := (distance n x y xs ys).

Lemma safe_radius_exists : exists eta, safe_radius xs ys eta.
Proof.
  destruct (entries_bounded_below n _ (strictly_complementary _ _ condition)) as (m & Hm & H).
  exists (m / 3). split; [lra |]. intros i Hi. specialize (H i Hi). lra.
Qed.

Lemma solution_isolated : exists eta, 0 < eta /\
  forall x y, @Mixed.solution (as_mixed lcp) x y -> error x y <= eta -> error x y <= 0.
Proof.
  destruct safe_radius_exists as [eta Hsafe]. destruct (error_le_G0 xs ys eta condition Hsafe) as (C & _ & Herror).
  exists eta. split; [apply Hsafe |]. intros x y Hxy%linear_solution Hnear%Herror.
  rewrite <- G0_zero_iff_solution, <- norm_pair_zero in Hxy. unfold G_norm in Hnear. rewrite Hxy in Hnear. lra.
Qed.

Let setting := setting_of_P0 parameters M_P0.
Let is_solution := proj2 (linear_solution xs ys) (solves _ _ condition).

Lemma approximate_solutions_are_near r : 0 < r -> exists eps, 0 < eps /\
  near_0 (fun theta => forall x y, G_norm theta x y <= eps -> error x y < r).
Proof.
  intros Hr. destruct solution_isolated as (eta & Heta & H).
  exact (trapping.isolated_solution_traps (setting := setting) xs ys eta r is_solution Heta Hr H).
Qed.

Theorem solution_unique x y : solution x y -> ∀ i < n, x i = xs i /\ y i = ys i.
Proof.
  intros Hxy. apply distance_zero. destruct (distance_nonneg n x y xs ys) as [Hpos |]; auto.
  destruct (approximate_solutions_are_near _ Hpos) as (eps & Heps & Hnear).
  destruct (near_0_and _ _ Hnear (solution_is_approximate (a_pos parameters) (p_pos parameters)
    (q_pos parameters) M_P0 x y Hxy eps Heps))
    as (theta & Ht & H).
  destruct (H theta) as [Himplies Hsmall]; [lra |]. specialize (Himplies x y Hsmall). lra.
Qed.

Lemma small_theta_eventually kappa theta x y P :
  safeguarded_run kappa theta x y -> near_0 P -> eventually (fun k => P (theta k)).
Proof.
  intros Hrun. apply near_0_eventually; [apply (iterates_in_neighbourhood parameters _ _ _ _ Hrun) |].
  apply (theta_vanishes parameters M_P0 _ _ _ _ Hrun).
Qed.

(** For all p > 0 and q >= 1, the whole run converges. *)
Theorem error_vanishes kappa theta x y : safeguarded_run kappa theta x y -> Un_cv (fun k => error (x k) (y k)) 0.
Proof.
  intros Hrun. destruct solution_isolated as (eta & Heta & H).
  exact (convergence.tends_to_isolated_solution (setting := setting) (admissible_linear parameters) _ _ _ _ Hrun
           xs ys eta is_solution Heta H).
Qed.

Hypothesis p_above_1 : 1 < p.
Hypothesis q_above_1 : 1 < q.
Hypothesis beta_wide : norm_pair n b c < beta.
Variables (theta : nat -> R) (x y : nat -> vector).
Hypothesis is_run : run theta x y.

Let safeguarded := run_is_safeguarded parameters theta x y is_run.

(** In the end only Step 2 is taken, the error is O(theta), and each step multiplies it by
    O(theta^p + theta^q). *)
Theorem theorem_4_1_rate : exists K, eventually (fun k =>
  theta (S k) = theta k * theta k /\ newton_point (theta k) (x k) (y k) (x (S k)) (y (S k)) /\
  error (x k) (y k) <= K * theta k /\
  error (x (S k)) (y (S k)) <= K * (theta k ^^ p + theta k ^^ q) * error (x k) (y k)).
Proof.
  destruct safe_radius_exists as [eta Hsafe]. pose proof (a_pos parameters) as Ha.
  destruct (newton_contracts Ha xs ys eta condition Hsafe) as (K & HK & Hcontracts); try lra.
  destruct (error_in_neighbourhood Ha xs ys eta condition Hsafe p_above_1 q_above_1 beta) as (C & HC & Herror).
  pose proof (newton_accepted Ha xs ys eta condition Hsafe p_above_1 q_above_1 beta beta_wide) as Haccepted.
  exists (K + C). apply (eventually_impl _ _ (eventually_and _ _ (error_vanishes _ _ _ _ safeguarded eta (proj1 Hsafe))
    (small_theta_eventually _ _ _ _ _ safeguarded (near_0_and _ _ Haccepted (near_0_and _ _ Hcontracts Herror))))).
  clear Haccepted Hcontracts Herror. intros k (Hclose & Haccepted & Hcontracts & Herror).
  apply Rabs_def2 in Hclose. assert (Hnear : error (x k) (y k) <= eta) by lra.
  destruct (iterates_in_neighbourhood parameters _ _ _ _ safeguarded k) as [Ht HN].
  destruct (proj2 is_run k) as (xh & yh & Hnewton & [(_ & Etheta & <- & <-) | [Hrejected _]]).
  - specialize (Hcontracts _ _ _ _ Hnear Hnewton). specialize (Herror _ _ Hnear HN).
    pose proof (Rmult_le_pos _ _ HC (Rmult_le_pos _ _ (perturbation_nonneg (theta k)) (distance_nonneg n (x k)
      (y k) xs ys))).
    unfold perturbation in *. repeat split; auto; nra.
  - destruct Hrejected. now apply (Haccepted (x k) (y k)).
Qed.

(** The quotient of errors tends to 0. As an inequality, this allows for an error of 0. *)
Theorem theorem_4_1 :
  converges n x xs /\ converges n y ys /\ eventually (fun k => theta (S k) = theta k * theta k) /\
  forall eps, 0 < eps -> eventually (fun k => error (x (S k)) (y (S k)) <= eps * error (x k) (y k)).
Proof.
  destruct (converges_of_distance _ _ _ _ _ (error_vanishes _ _ _ _ safeguarded)), theorem_4_1_rate as [K Hrate].
  repeat split; auto; [apply (eventually_impl _ _ Hrate); tauto |]. intros eps Heps.
  apply (eventually_impl _ _ (eventually_and _ _ Hrate (small_theta_eventually _ _ _ _ _ safeguarded
    (near_0_powers K p q eps (p_pos parameters) (q_pos parameters) Heps)))).
  intros k [(_ & _ & _ & Hstep) Hsmall]. eapply Rle_trans; [apply Hstep |].
  apply Rmult_le_compat_r; auto using distance_nonneg.
Qed.

End Theorem_4_1.
