(** The guarantee of the default method: Theorems 3.2 and 5.1(i) with any bounds, fixed variables included. *)

From P0lcp Require Import convergence.
From P0lcp Require Export literals matrix_classes mixed_definitions.

Section Bounded.
Context {lcp : problem} {path : path_data} {search : search_data}.
Variable bounds : nat -> interval.
Hypotheses (parameters : admissible) (Hbounds : ∀ i < n, ordered (bounds i)).
Local Notation mcp := (with_bounds lcp bounds).

Lemma affine_is_P_star tau : P_star tau -> P_star_function n tau (fun x i => mulv n M x i + d i).
Proof.
  intros [Htau H]. split; auto. intros x z. eapply Rle_trans; [apply (H (fun i => x i - z i)) | right].
  f_equal; [f_equal |]; apply sum_ext; intros; rewrite mulv_minus; f_equal; ring.
Qed.

Let general := admissible_with_bounds parameters bounds.

Lemma bounded_setting : P0 -> @P0_setting mcp path.
Proof. intros H. exact (admissible_setting general Hbounds (affine_is_smooth n M d) (affine_is_P0 n M d H)). Qed.

Theorem bounded_safeguarded kappa theta x y : @Mixed.solvable mcp ->
  (exists tau, P_star tau) /\ p <= 1 \/ P0 /\ @Mixed.solutions_bounded mcp ->
  @Mixed.safeguarded_run mcp path search kappa theta x y -> @Mixed.converges_globally mcp path theta x y.
Proof.
  intros Hsolvable [[[tau HM] Hp] | [HM Hbounded]] Hrun.
  - exact (converges_if_P_star (setting := bounded_setting (P_star_is_P0 _ HM)) general _ _ _ _ Hrun tau
             (affine_is_P_star tau HM) Hsolvable Hp).
  - exact (converges_if_solutions_bounded (setting := bounded_setting HM) general _ _ _ _ Hrun Hsolvable Hbounded).
Qed.

(** Every start has a safeguarded run. For one that follows a given rule for Step 2, see mixed/runs.v. *)
Theorem bounded_run_exists theta0 x0 y0 : P0 -> @Mixed.start mcp path search theta0 x0 y0 ->
  exists kappa theta x y, @Mixed.safeguarded_run mcp path search kappa theta x y /\ theta O = theta0 /\ x O = x0 /\
    y O = y0.
Proof.
  intros HM Hstart. destruct (run_exists general (setting := bounded_setting HM) _ _ _ _ square_is_contracting Hstart)
    as (theta & x & y & Hrun%(run_is_safeguarded general _ _ _ _ square_is_contracting) & ?). eauto 6.
Qed.

End Bounded.

(** The optimality conditions of a convex program have M = [Q 0; 0 0] + [0 -A'; A 0], with Q semidefinite. *)
Theorem semidefinite_plus_skew {lcp : problem} (Q K : matrix) : (∀ i < n, ∀ j < n, M i j = Q i j + K i j - K j i) ->
  (forall x, 0 <= dot n x (mulv n Q x)) -> P_star 0.
Proof.
  intros E HQ. apply semidefinite_is_P_star. intros x.
  assert (exchange : forall (g : matrix) k l, sum k (fun i => sum l (g i)) = sum l (fun j => sum k (fun i => g i j))).
  { induction k; intros l; simpl; [now rewrite sum_zero | now rewrite sum_plus, IHk]. }
  replace (dot n x _) with (dot n x (mulv n Q x) + sum n (fun i => sum n (fun j => x i * K i j * x j))
                            - sum n (fun i => sum n (fun j => x j * K j i * x i))).
  - rewrite (exchange (fun i j => x i * K i j * x j)). specialize (HQ x). lra.
  - unfold mulv, dot. rewrite <- sum_plus, <- sum_minus. apply sum_ext. intros i Hi.
    rewrite <- !sum_scale, <- sum_plus, <- sum_minus. apply sum_ext. intros j Hj. rewrite E by easy. ring.
Qed.

(** * Examples, on the default method's path *)

Section Examples.
Let path : path_data := {| a _ := 1; b _ := 0; c _ := 0; p := 1; q := 2 |}.
Let search : search_data := {| beta := 3; sigma := 1 / 10000; alpha := 1 / 2 |}.

Lemma example_converges (lcp : problem) bounds : (∀ i < n, ordered (bounds i)) ->
  @Mixed.solvable (with_bounds lcp bounds) ->
  (exists tau, P_star tau) \/ P0 /\ @Mixed.solutions_bounded (with_bounds lcp bounds) ->
  exists theta x y, @Mixed.run (with_bounds lcp bounds) path search theta x y /\
                    @Mixed.converges_globally (with_bounds lcp bounds) path theta x y.
Proof.
  intros Hbounds Hsolvable Hclass. assert (H : @admissible lcp path search) by (split; cbn; intros; lra).
  assert (HM : P0) by (destruct Hclass as [[tau ?%P_star_is_P0] | []]; easy).
  destruct (some_run (admissible_with_bounds H bounds)
    (setting := bounded_setting bounds H Hbounds HM) _ square_is_contracting)
    as (theta & x & y & Hrun).
  exists theta, x, y. split; [easy |].
  apply (run_is_safeguarded (admissible_with_bounds H bounds) _ _ _ _ square_is_contracting) in Hrun.
  revert Hrun. apply (bounded_safeguarded bounds H Hbounds); auto. pose proof (Rle_refl 1). cbn [p path]. tauto.
Qed.

(** The LP that maximizes v_1 in [0, 1], with v_1 + v_2 + v_3 = 0, v_2 >= -1 and v_3 <= 2. The last variable is the
    free multiplier. The solutions are (1, s, -1 - s, 0) for s >= -1. *)
Let program : problem :=
  {| n := 4; M := mat [[0; 0; 0; -1]; [0; 0; 0; -1]; [0; 0; 0; -1]; [1; 1; 1; 0]]; d := vec [-1; 0; 0; 0] |}.
Let limits : nat -> interval := fun i => nth i [Between 0 1; Above (-1); Below 2] Free.

Example bounded_safeguarded_applies_to_a_program : exists theta x y,
  @Mixed.run (with_bounds program limits) path search theta x y /\
  @Mixed.converges_globally (with_bounds program limits) path theta x y.
Proof.
  apply example_converges.
  - intros i Hi. each_index i Hi; cbn; lra.
  - exists (vec [1; 0; -1; 0]), (vec [-1; 0; 0; 0]). intros i Hi. unfold complementary_on, contains.
    each_index i Hi; cbn; lra.
  - left. exists 0. apply semidefinite_is_P_star. intros x. cbn. lra.
Qed.

(** M = [0 1; 0 1] is P0 and not P*. The first variable lies in [-1, 1], and the second is fixed. *)
Let triangular : problem := {| n := 2; M := mat [[0; 1]; [0; 1]]; d := vec [0; 0] |}.
Let box : nat -> interval := fun i => nth i [Between (-1) 1] (Between 2 2).

Example bounded_safeguarded_applies_to_P0 : exists theta x y,
  @Mixed.run (with_bounds triangular box) path search theta x y /\
  @Mixed.converges_globally (with_bounds triangular box) path theta x y.
Proof.
  apply example_converges; [| | right; split].
  - intros i Hi. each_index i Hi; cbn; lra.
  - exists (vec [-1; 2]), (vec [2; 2]). intros i Hi. unfold complementary_on, contains. each_index i Hi; cbn; lra.
  - intros z (i & Hi & Hz). destruct (Req_dec (z 1%nat) 0) as [E | E].
    + exists i. repeat split; auto. each_index i Hi; cbn; rewrite E; lra.
    + exists 1%nat. repeat split; auto. cbn. nra.
  - exists 2. intros x y H i Hi. destruct (H i Hi) as [[[Hl Hu] _] _]. apply abs_le_iff. each_index i Hi; cbn in *; lra.
Qed.

End Examples.

(** Theorem 5.1(ii) has no such extension. For M = 0, d = 0, a free x, p = 2 and c = 1, the path is x = -1 / theta. *)
Theorem free_variable_escapes theta x y : 0 < theta ->
  @Mixed.on_path (with_bounds {| n := 1; M _ _ := 0; d _ := 0 |} (fun _ => Free))
    {| a _ := 1; b _ := 0; c _ := 1; p := 2; q := 1 |} theta x y -> x O = - / theta.
Proof.
  intros Ht H. destruct (H O Nat.lt_0_1) as [E1 E2]. unfold Mixed.G1, Mixed.G2 in *. cbn in E1, E2.
  rewrite power_of_1, power_2 in E2 by lra. apply Rmult_eq_reg_l with (theta * theta); [field_simplify |]; nra.
Qed.
