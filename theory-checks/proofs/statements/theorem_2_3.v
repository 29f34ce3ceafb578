(** Theorem 2.3: where the path of a monotone problem ends. Both parts are false as printed. *)

From P0lcp Require Export theorem_2_2 theorem_5_3.

Section Theorem_2_3.
Context {lcp : problem} {path : path_data}.

Definition path_sequence (theta : nat -> R) (x y : nat -> vector) : Prop :=
  (forall k, 0 < theta k <= 1 /\ on_path (theta k) (x k) (y k)) /\ Un_cv theta 0.

Definition path_tends_to (u v : vector) : Prop :=
  forall theta x y, path_sequence theta x y -> converges n x u /\ converges n y v.

Lemma path_sequence_follows theta x y : path_sequence theta x y -> follows_path 0 theta x y.
Proof. intros [H Z]. split; [| easy]. intros k. split; [| apply path_is_near]; apply H. Qed.

Lemma path_sequence_exists : semidefinite -> (∀ i < n, 0 < a i) -> 0 < p -> 0 < q ->
  exists theta x y, path_sequence theta x y.
Proof.
  intros HM%semidefinite_is_P_star%P_star_is_P0 Ha Hp Hq. set (theta := fun k => / (INR k + 1)).
  assert (range : forall k, 0 < theta k <= 1).
  { intros k. pose proof (pos_INR k). assert (theta k * (INR k + 1) = 1) by (unfold theta; field; lra). nra. }
  destruct (choose (fun k x => exists y, on_path (theta k) x y)) as [x [y H]%choose].
  { intros k. apply path_exists; auto. }
  exists theta, x, y. split; [auto | apply cv_inverse].
Qed.

(** With p < 1 in place of p <= 1, and N = A^p. *)
Theorem theorem_2_3_i_repaired : semidefinite -> solvable -> (∀ i < n, 0 < a i) -> 0 < p < 1 -> 1 <= q ->
  exists u v, least_norm p u v /\ path_tends_to u v.
Proof.
  intros HM HS Ha Hp Hq.
  pose proof (fun theta x y H => tends_to_least_norm 0 theta x y (semidefinite_is_P_star HM) HS Ha Hp Hq
                                   (path_sequence_follows _ _ _ H)) as limit.
  destruct (path_sequence_exists HM Ha (proj1 Hp) ltac:(lra)) as (theta0 & x0 & y0 & (u & v & _ & _ & least & _)%limit).
  exists u, v. split; [easy |]. intros theta x y (u' & v' & Hx & Hy & _ & unique)%limit.
  split; intros i Hi; destruct (unique u v least i Hi) as [Eu Ev]; rewrite ?Eu, ?Ev; auto.
Qed.

(** With q = 1. If h > 0 there is just one accumulation point: see theorem_2_3_limit.v. *)
Theorem theorem_2_3_ii_repaired theta x y u v : semidefinite -> (∀ i < n, 0 < a i) -> 1 < p -> q = 1 ->
  path_sequence theta x y -> accumulation_point n x y u v -> maximally_complementary u v.
Proof.
  intros HM%semidefinite_is_P_star Ha Hp Hq H%path_sequence_follows.
  apply (limit_is_maximally_complementary 0 0 HM Ha theta); auto. lra.
Qed.

End Theorem_2_3.

Example theorem_2_3_i_applies : exists u v, @least_norm segment uneven (1 / 2) u v /\ @path_tends_to segment uneven u v.
Proof. apply (@theorem_2_3_i_repaired segment uneven segment_semidefinite segment_solvable uneven_pos); cbn; lra. Qed.

Example theorem_2_3_ii_applies : exists theta x y u v, @path_sequence segment (uniform 2 1 0 1) theta x y /\
  accumulation_point 2 x y u v /\ @maximally_complementary segment u v.
Proof.
  destruct (@path_sequence_exists segment (uniform 2 1 0 1) segment_semidefinite (uniform_pos _ _ _ _ _)) as (theta & x & y & H); try (cbn; lra).
  destruct (@theorem_2_2_ii_repaired segment (uniform 2 1 0 1) 0 (semidefinite_is_P_star segment_semidefinite) segment_solvable)
    as [B HB]; try (unfold h; cbn; intros; lra).
  destruct (accumulation_point_exists 2 x y) as (u & v & Hacc).
  1, 2: exists B; intros k; destruct (proj1 H k) as [range on]; apply (HB _ _ _ range on).
  exists theta, x, y, u, v. split; [easy |]. split; [easy |].
  apply (@theorem_2_3_ii_repaired segment (uniform 2 1 0 1) theta x y); auto using segment_semidefinite; cbn; intros; lra.
Qed.

(** * The printed statements *)

(** On the half-line, p = q = 1 and b = c = 0 give x = 1 for every theta. As a = e, it does not
    matter which power s of A is meant by N. *)
Theorem erratum_4 (s : R -> R) : ~ forall (lcp : problem) (path : path_data),
  semidefinite -> solvable -> (∀ i < n, 0 < a i) -> 0 < p <= 1 -> 1 <= q ->
  exists u v, least_norm (s p) u v /\ path_tends_to u v.
Proof.
  intros printed. destruct (printed half_line (uniform 1 1 0 0) half_line_semidefinite half_line_solvable)
    as (u & v & [_ least] & tends); try (cbn; intros; lra).
  destruct (@path_sequence_exists half_line (uniform 1 1 0 0) half_line_semidefinite (uniform_pos _ _ _ _ _))
    as (theta & x & y & H); try (cbn; lra).
  assert (one : u O = 1).
  { apply (UL_sequence _ _ _ (proj1 (tends _ _ _ H) O Nat.lt_0_1)), (cv_ext (fun _ => 1)), cv_const. intros k.
    destruct (proj1 H k) as [range (positive & _ & product)%half_line_path]; [| lra].
    rewrite power_1 in product by lra. assert (x k O * x k O = 1) by nra. nra. }
  specialize (least _ _ (half_line_solution 0 (Rle_refl 0))). rewrite !weighted_norm_sum in least.
  cbn in least. rewrite power_of_1, one in least. apply sqrt_le_0 in least; lra.
Qed.

(** On the half-line, p = q = 2, b = 0 and c = 1 give x <= theta, though 1 is a solution. *)
Theorem erratum_5 : ~ forall (lcp : problem) (path : path_data),
  semidefinite -> solvable -> (∀ i < n, 0 < a i) -> 1 < p -> 1 <= q -> (∀ i < n, 0 < c i) ->
  exists u v, maximally_complementary u v /\ path_tends_to u v.
Proof.
  intros printed. destruct (printed half_line (uniform 2 2 0 1) half_line_semidefinite half_line_solvable)
    as (u & v & [_ most] & tends); try (cbn; intros; lra).
  destruct (@path_sequence_exists half_line (uniform 2 2 0 1) half_line_semidefinite (uniform_pos _ _ _ _ _))
    as (theta & x & y & H); try (cbn; lra).
  apply (Rle_not_lt 0 (u O)); [| now apply (most _ _ (half_line_solution 1 Rle_0_1) O Nat.lt_0_1), Rlt_0_1].
  apply (cv_le _ _ _ _ (proj1 (tends _ _ _ H) O Nat.lt_0_1) (proj2 H)). exists O. intros k _.
  destruct (proj1 H k) as [range (_ & _ & product)%half_line_path]; [| lra].
  rewrite power_2 in product by lra. pose proof (pow2_ge_0 (theta k * x k O)). nra.
Qed.

(** Erratum 6 again: with N = A^(p/2), part (i) fails for p < 1 too. *)
Theorem erratum_6_on_the_path : ~ forall (lcp : problem) (path : path_data),
  semidefinite -> solvable -> (∀ i < n, 0 < a i) -> 0 < p < 1 -> 1 <= q ->
  exists u v, least_norm (p / 2) u v /\ path_tends_to u v.
Proof.
  intros printed. destruct theorem_2_3_i_applies as (u & v & least & tends).
  destruct (printed segment uneven segment_semidefinite segment_solvable uneven_pos)
    as (u' & v' & other & tends'); try (cbn; lra).
  destruct (@path_sequence_exists segment uneven segment_semidefinite uneven_pos) as (theta & x & y & H); try (cbn; lra).
  exact (two_limits_differ _ _ _ _ _ (proj1 (tends _ _ _ H)) (proj1 (tends' _ _ _ H)) least other).
Qed.
