(** Two repairs of Theorem 4.1 for a nonlinear f: b = c = 0, or theta^r with 1 < r < 2 for the theta^2 of Step 2.
    Without either it is false: see nonlinear_theorem_4_1_printed.v. *)

From P0lcp Require Import convergence nonlinear_tail.
From P0lcp Require Export mixed_definitions theorem_4_1.

Section Repairs.
Context {path : path_data} {search : search_data}.
Variables (m : nat) (f : vector -> vector) (Df : vector -> matrix) (xs : vector).
Local Notation mcp := (ncp m f Df).
Local Notation error x y := (distance m x y xs (f xs)).

(** Condition 4.1 is asked of this problem: x* is strictly complementary, and Df(x* )_II is nonsingular. *)
Definition linearization : problem := {| n := m; M := Df xs; d i := f xs i - mulv m (Df xs) xs i |}.

(** Any f with a locally Lipschitz Jacobian has this property. *)
Definition jacobian_lipschitz_at : Prop := exists radius L, 0 < radius /\ 0 <= L /\
  forall x r, r <= radius -> in_cube m r (minus x xs) -> ∀ i < m, in_cube m (L * r) (fun j => Df x i j - Df xs i j).

Definition newton_tail (aim : R -> R) (theta : nat -> R) (x y : nat -> vector) : Prop :=
  converges m x xs /\ converges m y (f xs) /\
  eventually (fun k => theta (S k) = aim (theta k) /\
    @Mixed.newton_point mcp path (theta k) (x k) (y k) (x (S k)) (y (S k))) /\
  forall e, 0 < e -> eventually (fun k => error (x (S k)) (y (S k)) <= e * error (x k) (y k)).

Hypotheses (parameters : @Mixed.admissible mcp path search) (smooth : continuously_differentiable m f Df).
Hypotheses (HP0 : P0_function m f) (condition : @condition_4_1 linearization xs (f xs)) (calm : jacobian_lipschitz_at).

Let setting := admissible_setting parameters (fun _ _ => I) smooth HP0.

Lemma solves_nonlinear : @Mixed.solution mcp xs (f xs).
Proof.
  pose proof (solves _ _ condition) as H. rewrite solution_iff in H. intros i Hi. specialize (H i Hi).
  split; [apply complementary_nonnegative; tauto | easy].
Qed.

Lemma estimates_exist : exists K radius, @local_estimates linearization path f Df xs (f xs) K radius.
Proof.
  destruct calm as (radius & L & Hradius & HL & Hnear), (safe_radius_exists _ _ condition) as (eta & Heta & Hgap).
  pose proof (Rmin_l eta radius). pose proof (Rmin_r eta radius).
  apply (@local_estimates_hold linearization path f Df xs (f xs) (Rmin eta radius) L); auto; [apply parameters | |].
  - split; [now apply Rmin_pos |]. intros i Hi. specialize (Hgap i Hi). lra.
  - intros x r Hr. apply Hnear. lra.
Qed.

(** For every p > 0 and q >= 1, the whole of a safeguarded run converges. *)
Theorem nonlinear_error_vanishes kappa theta x y : @Mixed.safeguarded_run mcp path search kappa theta x y ->
  converges m x xs /\ converges m y (f xs).
Proof.
  intros Hrun. destruct estimates_exist as (K & radius & H). apply converges_of_distance.
  exact (@nonlinear_tail.error_vanishes linearization path search f Df xs
    (f xs) K radius setting parameters solves_nonlinear H _ _ _ _ Hrun).
Qed.

Hypotheses (Hp : 1 < p) (Hq : 1 < q).

Lemma tail_of_kept_steps aim theta x y : contracting aim -> @Mixed.run_aiming mcp path search aim theta x y ->
  eventually (@newton_step_kept linearization path f Df aim theta x y) -> newton_tail aim theta x y.
Proof.
  intros Haim Hrun Hkept. destruct estimates_exist as (K & radius & H).
  destruct (nonlinear_error_vanishes _ _ _ _ (runs.run_is_safeguarded parameters _ _ _ _ Haim Hrun)).
  repeat split; auto.
  exact (tail_is_superlinear (lcp := linearization) f Df _ _ _ _
    (setting := setting) parameters solves_nonlinear H Hp Hq _ _ _ _ Haim Hrun Hkept).
Qed.

Theorem nonlinear_theorem_4_1 theta x y : (∀ i < m, b i = 0 /\ c i = 0) ->
  @Mixed.run mcp path search theta x y -> newton_tail (fun t => t * t) theta x y.
Proof.
  intros Hzero Hrun. apply (tail_of_kept_steps _ _ _ _ square_is_contracting Hrun).
  destruct estimates_exist as (K & radius & H).
  now apply (tail_without_offsets (lcp := linearization) f Df _ _ _ _
    (setting := setting) parameters solves_nonlinear H Hp Hq _ _ _ _ square_is_contracting Hrun).
Qed.

Theorem nonlinear_theorem_4_1_milder_aim r theta x y : 1 < r < 2 -> norm_pair m b c < beta ->
  @Mixed.run_aiming mcp path search (fun t => t ^^ r) theta x y -> newton_tail (fun t => t ^^ r) theta x y.
Proof.
  intros Hr Hbeta Hrun. pose proof (power_is_contracting r (proj1 Hr)) as Haim.
  apply (tail_of_kept_steps _ _ _ _ Haim Hrun). destruct estimates_exist as (K & radius & H).
  now apply (tail_with_milder_aim (lcp := linearization) f Df _ _ _ _
    (setting := setting) parameters solves_nonlinear H Hp Hq _ _ _ _ Haim Hrun r).
Qed.

End Repairs.
