(** Proposition 2.2 for a nonlinear f and any bounds: runs exist, theta falls, and the iterates stay in N(beta,
    theta). *)

From P0lcp Require Export searches damped_newton.
Import Mixed.

(** Below each theta < 1, Step 2 aims at a fixed share of theta or less. *)
Definition contracting (aim : R -> R) : Prop :=
  forall top, 0 < top < 1 -> aim top < top /\ forall theta, 0 < theta <= top -> 0 < aim theta <= aim top / top * theta.

Lemma square_is_contracting : contracting (fun theta => theta * theta).
Proof. intros top H. replace (top * top / top) with top by (field; lra). split; intros; nra. Qed.

Lemma power_is_contracting r : 1 < r -> contracting (fun theta => theta ^^ r).
Proof.
  intros Hr top H. assert (E : forall t, 0 < t -> t ^^ r = t ^^ (r - 1) * t).
  { intros t Ht. replace r with (r - 1 + 1) at 1 by ring. rewrite power_plus, power_1; lra. }
  rewrite E by lra. split.
  - assert (top ^^ (r - 1) < 1); [| nra]. rewrite <- (power_of_1 (r - 1)) at 2. rewrite !power_Rpower by lra.
    apply Rlt_Rpower_l; lra.
  - intros theta Ht. split; [now apply power_pos |]. rewrite E by lra. apply Rmult_le_compat_r; [lra |].
    replace (_ * top / top) with (top ^^ (r - 1)) by (field; lra). apply power_le_base; lra.
Qed.

Section Runs.
Context {mcp : problem} {path : path_data} {search : search_data}.
Hypothesis parameters : admissible.

Lemma step_keeps_start kappa theta x y theta' x' y' : kappa < 1 -> start theta x y ->
  safeguarded_iteration kappa theta x y theta' x' y' -> theta' < theta /\ start theta' x' y'.
Proof.
  intros Hkappa [Ht _] [[Ht' HN] | (_ & gamma & Hgamma & ->)]; [repeat split; auto; nra |].
  pose proof (alpha_range parameters) as Halpha.
  destruct (backtrack_passes Halpha _ _ (proj1 Halpha) _ Hgamma). repeat split; auto; nra.
Qed.

Lemma iteration_is_safeguarded aim top theta x y theta' x' y' : contracting aim -> 0 < theta <= top -> top < 1 ->
  iteration aim theta x y theta' x' y' ->
    aim top / top < 1 /\ safeguarded_iteration (aim top / top) theta x y theta' x' y'.
Proof.
  intros Haim Ht Htop (xh & yh & _ & Hstep). destruct (Haim top) as [Hbelow Hshare]; [lra |]. split.
  - apply Rmult_lt_reg_r with top; [| field_simplify]; lra.
  - destruct Hstep as [(HN & -> & -> & ->) | [_ H]]; [left; auto | now right].
Qed.

Theorem run_is_safeguarded aim theta x y : contracting aim -> run_aiming aim theta x y ->
  safeguarded_run (aim (theta O) / theta O) theta x y.
Proof.
  intros Haim [Hstart Hstep]. pose proof (proj1 Hstart) as Htop.
  pose proof (fun k Hk => iteration_is_safeguarded aim (theta O) _ _ _ _ _ _ Haim Hk (proj2 Htop) (Hstep k)) as Hsafe.
  assert (H : forall k, 0 < theta k <= theta O /\ start (theta k) (x k) (y k)).
  { induction k as [| k [Hle Hk]]; [split; [lra | easy] |]. destruct (Hsafe k Hle) as [Hkappa Hnext].
    destruct (step_keeps_start _ _ _ _ _ _ _ Hkappa Hk Hnext) as [? Hnew]. split; [destruct Hnew; lra | easy]. }
  split; [apply (Hsafe O), H | split; [easy |]]. intros k. apply Hsafe, H.
Qed.

Theorem iterates_in_neighbourhood kappa theta x y : safeguarded_run kappa theta x y ->
  forall k, 0 < theta k < 1 /\ neighbourhood beta (theta k) (x k) (y k).
Proof.
  intros (Hkappa & Hstart & Hstep). induction k; [exact Hstart |].
  apply (step_keeps_start _ _ _ _ _ _ _ Hkappa IHk (Hstep k)).
Qed.

Theorem theta_falls kappa theta x y : safeguarded_run kappa theta x y -> forall k, theta (S k) < theta k.
Proof.
  intros Hrun k. pose proof (iterates_in_neighbourhood _ _ _ _ Hrun k) as Hk. destruct Hrun as (Hkappa & _ & Hstep).
  apply (step_keeps_start _ _ _ _ _ _ _ Hkappa Hk (Hstep k)).
Qed.

Context {setting : P0_setting}.

Theorem both_searches_end theta x y : start theta x y ->
  exists theta' x' y', centering theta x y x' y' /\ reduction theta x' y' theta'.
Proof.
  intros [Ht HN]. destruct (centering_exists parameters theta x y) as (x' & y' & H); [lra | easy |].
  destruct (reduction_exists parameters theta x y x' y') as [theta' H']; [lra | easy | easy | eauto].
Qed.

Lemma iteration_exists aim theta x y : start theta x y -> exists theta' x' y', iteration aim theta x y theta' x' y'.
Proof.
  intros Hstart.
  destruct (newton_system_solvable theta x y (G1 0 x y) (G2 0 x y))
    as (dx & dy & H); [apply Hstart |].
  set (xh := move x 1 dx). set (yh := move y 1 dy). assert (newton_point theta x y xh yh) by now exists dx, dy.
  destruct (classic (neighbourhood beta (aim theta) xh yh)).
  - exists (aim theta), xh, yh, xh, yh. auto 6.
  - destruct (both_searches_end theta x y Hstart) as (theta' & x' & y' & Hsteps). exists theta', x', y', xh, yh. auto.
Qed.

(** The algorithm is well defined: from every start, it goes on for ever. *)
Theorem run_exists aim theta0 x0 y0 : contracting aim -> start theta0 x0 y0 ->
  exists theta x y, run_aiming aim theta x y /\ theta O = theta0 /\ x O = x0 /\ y O = y0.
Proof.
  intros Haim Hstart.
  destruct (sequence_of_triples start (iteration aim) theta0 x0 y0 Hstart) as (theta & x & y & <- & <- & <- & H);
    [| now exists theta, x, y].
  intros t x y Hs. destruct (iteration_exists aim t x y Hs) as (t' & x' & y' & H). exists t', x', y'. split; auto.
  apply (iteration_is_safeguarded aim t) in H as [Hkappa H]; [| easy | destruct Hs; lra ..].
  apply (step_keeps_start _ _ _ _ _ _ _ Hkappa Hs H).
Qed.

(** So is the safeguarded method, whatever rule proposes its extra steps. *)
Theorem safeguarded_run_exists kappa (propose : R -> vector -> vector -> R * vector * vector) theta0 x0 y0 :
  kappa < 1 -> start theta0 x0 y0 ->
  exists theta x y, safeguarded_run kappa theta x y /\ theta O = theta0 /\ x O = x0 /\ y O = y0 /\
    forall k t u v, propose (theta k) (x k) (y k) = (t, u, v) ->
      0 < t <= kappa * theta k /\ neighbourhood beta t u v -> (theta (S k), x (S k), y (S k)) = (t, u, v).
Proof.
  intros Hkappa Hstart.
  destruct (sequence_of_triples start (fun s x y s' x' y' => safeguarded_iteration kappa s x y s' x' y' /\
    forall t u v, propose s x y = (t, u, v) -> 0 < t <= kappa * s /\ neighbourhood beta t u v ->
      (s', x', y') = (t, u, v))
    theta0 x0 y0 Hstart) as (theta & x & y & <- & <- & <- & H).
  - intros s x y Hs. destruct (propose s x y) as [[t u] v].
    destruct (classic (0 < t <= kappa * s /\ neighbourhood beta t u v)) as [Hlands | Hmisses].
    + exists t, u, v. split; [| now split; [left |]]. apply (step_keeps_start kappa s x y); auto. now left.
    + destruct (both_searches_end s x y Hs) as (s' & x' & y' & H). exists s', x', y'.
      split; [apply (step_keeps_start kappa s x y); auto | split]; try now right. now intros ? ? ? [= <- <- <-].
  - exists theta, x, y. split; [split; [| split] | repeat split]; auto; apply H.
Qed.

Lemma some_run aim : contracting aim -> exists theta x y, run_aiming aim theta x y.
Proof.
  intros Haim. destruct (path_exists (1 / 2)) as (x0 & y0 & Hpath%residual_zero_iff); [lra |].
  destruct (run_exists aim (1 / 2) x0 y0 Haim) as (theta & x & y & Hrun & _); [| eauto].
  pose proof (beta_pos parameters). split; unfold neighbourhood; lra.
Qed.

End Runs.
