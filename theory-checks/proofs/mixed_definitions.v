(** definitions.v with f(x) for Mx + d, with Df(x) for M, and with any bounds for x >= 0.

    The names are the paper's again, so they live in a module: write [Mixed.run], or [Import Mixed]. The paper's
    definitions are the case [as_mixed], by conversion: see the end of this file. *)

From P0lcp Require Export smoothed_clamp p0_functions distance.
From P0lcp Require Export definitions.

Module Mixed.

Class problem := { n : nat; f : vector -> vector; Df : vector -> matrix; bounds : nat -> interval }.

Section Definitions.
Context {mcp : problem} {path : path_data} {search : search_data}.

Definition solution (x y : vector) : Prop := ∀ i < n, complementary_on (bounds i) (x i) (y i) /\ y i = f x i.
Definition solvable : Prop := exists x y, solution x y.
Definition solutions_bounded : Prop := exists B, forall x y, solution x y -> in_cube n B x.

Definition G1 theta (x y : vector) : vector := fun i => phi (bounds i) ((theta * a i) ^^ q) (x i) (y i).
Definition G2 theta (x y : vector) : vector := fun i => y i - (f x i + theta ^^ p * a i ^^ p * x i).
Definition G_norm theta x y : R := norm_pair n (G1 theta x y) (G2 theta x y).

Definition residual1 theta x y : vector := fun i => G1 theta x y i - theta * b i.
Definition residual2 theta x y : vector := fun i => G2 theta x y i - theta * c i.
Definition residual theta x y : R := norm_pair n (residual1 theta x y) (residual2 theta x y).

Definition on_path theta x y : Prop :=
  ∀ i < n, G1 theta x y i = theta * b i /\ G2 theta x y i = theta * c i.
Definition neighbourhood (width theta : R) x y : Prop := residual theta x y <= width * theta.

Definition slope theta (x y : vector) : vector := fun i => phi_slope (bounds i) ((theta * a i) ^^ q) (x i - y i).
Definition J1 theta x y (dx dy : vector) : vector :=
  fun i => (1 - slope theta x y i) * dx i + (1 + slope theta x y i) * dy i.
Definition J2 theta x (dx dy : vector) : vector :=
  fun i => dy i - (mulv n (Df x) dx i + theta ^^ p * a i ^^ p * dx i).

Definition newton_system theta x y (u v dx dy : vector) : Prop :=
  ∀ i < n, u i + J1 theta x y dx dy i = 0 /\ v i + J2 theta x dx dy i = 0.

(** * Algorithm 2.1 *)

Record admissible : Prop := {
  a_pos : ∀ i < n, 0 < a i;
  p_pos : 0 < p;
  q_ge_1 : 1 <= q;
  beta_pos : 0 < beta;
  sigma_range : 0 < sigma < 1;
  alpha_range : 0 < alpha < 1 }.

Definition start theta x y : Prop := 0 < theta < 1 /\ neighbourhood beta theta x y.

Definition newton_point theta x y x' y' : Prop :=
  exists dx dy, newton_system theta x y (G1 0 x y) (G2 0 x y) dx dy /\
                x' = move x 1 dx /\ y' = move y 1 dy.

Definition armijo theta x y dx dy (lambda : R) : Prop :=
  residual theta (move x lambda dx) (move y lambda dy) <= (1 - sigma * lambda) * residual theta x y.

Definition centering theta x y x' y' : Prop :=
  on_path theta x y /\ x' = x /\ y' = y \/
  ~ on_path theta x y /\ exists dx dy lambda,
    newton_system theta x y (residual1 theta x y) (residual2 theta x y) dx dy /\
    backtrack 1 (armijo theta x y dx dy) lambda /\ x' = move x lambda dx /\ y' = move y lambda dy.

Definition reduction theta x' y' theta' : Prop :=
  exists gamma, backtrack alpha (fun g => neighbourhood beta ((1 - g) * theta) x' y') gamma /\
                theta' = (1 - gamma) * theta.

(** Step 2 is kept if it lands in N(beta, aim theta). The paper aims at theta^2. *)
Definition iteration (aim : R -> R) theta x y theta' x' y' : Prop :=
  exists xh yh, newton_point theta x y xh yh /\
    (neighbourhood beta (aim theta) xh yh /\ theta' = aim theta /\ x' = xh /\ y' = yh \/
     ~ neighbourhood beta (aim theta) xh yh /\
       centering theta x y x' y' /\ reduction theta x' y' theta').

Definition run_aiming aim (theta : nat -> R) (x y : nat -> vector) : Prop :=
  start (theta O) (x O) (y O) /\
  forall k, iteration aim (theta k) (x k) (y k) (theta (S k)) (x (S k)) (y (S k)).

Definition run := run_aiming (fun theta => theta * theta).

Definition safeguarded_iteration kappa theta x y theta' x' y' : Prop :=
  0 < theta' <= kappa * theta /\ neighbourhood beta theta' x' y' \/
  centering theta x y x' y' /\ reduction theta x' y' theta'.

Definition safeguarded_run kappa (theta : nat -> R) (x y : nat -> vector) : Prop :=
  kappa < 1 /\ start (theta O) (x O) (y O) /\
  forall k, safeguarded_iteration kappa (theta k) (x k) (y k) (theta (S k)) (x (S k)) (y (S k)).

Record converges_globally (theta : nat -> R) (x y : nat -> vector) : Prop := {
  x_bounded : bounded n x;
  y_bounded : bounded n y;
  theta_tends_to_0 : Un_cv theta 0;
  G_tends_to_0 : Un_cv (fun k => G_norm (theta k) (x k) (y k)) 0;
  accumulates : exists u v, accumulation_point n x y u v;
  accumulates_at_solutions : forall u v, accumulation_point n x y u v -> solution u v }.

End Definitions.
End Mixed.

(** * Special cases *)

(** A nonlinear problem on x >= 0. *)
Definition ncp (m : nat) (f : vector -> vector) (Df : vector -> matrix) : Mixed.problem :=
  {| Mixed.n := m; Mixed.f := f; Mixed.Df := Df; Mixed.bounds _ := Nonnegative |}.

Definition with_bounds (lcp : problem) (bounds : nat -> interval) : Mixed.problem :=
  {| Mixed.n := n; Mixed.f x i := mulv n M x i + d i; Mixed.Df _ := M; Mixed.bounds := bounds |}.

Definition as_mixed (lcp : problem) : Mixed.problem := with_bounds lcp (fun _ => Nonnegative).

Lemma admissible_with_bounds {lcp : problem} {path : path_data} {search : search_data} :
  admissible -> forall bounds, @Mixed.admissible (with_bounds lcp bounds) path search.
Proof. intros []. now split. Qed.

Theorem linear_runs_are_the_papers (lcp : problem) (path : path_data) (search : search_data) :
  @Mixed.run (as_mixed lcp) path search = run /\ @Mixed.safeguarded_run (as_mixed lcp) path search = safeguarded_run.
Proof. split; reflexivity. Qed.
