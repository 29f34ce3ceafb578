(** The componentwise backward error of a point, with any bounds. It is the least relative change of the entries of
    M and d that makes the point an exact solution: the theorem of Oettli and Prager, for complementarity. *)

From P0lcp Require Import literals mixed_definitions.

Definition on_bound (bound : option R) (x : R) : bool :=
  match bound with Some t => if Req_EM_T x t then true else false | None => false end.

(** |y|, unless x is on a bound that allows the sign of y. *)
Definition violation (I : interval) (x y : R) : R :=
  if on_bound (if Rlt_dec 0 y then lower I else upper I) x then 0 else Rabs y.

(** The largest of 0, u_0, ..., u_(m-1). *)
Fixpoint largest (m : nat) (u : vector) : R := match m with O => 0 | S j => Rmax (largest j u) (u j) end.

Lemma largest_le m u t : largest m u <= t <-> 0 <= t /\ ∀ i < m, u i <= t.
Proof.
  induction m; simpl; [intuition lia |]. split.
  - intros H. destruct (proj1 IHm (Rle_trans _ _ _ (Rmax_l _ _) H)) as [? Hold]. split; auto. intros i Hi.
    destruct (Nat.eq_dec i m) as [-> |]; [exact (Rle_trans _ _ _ (Rmax_r _ _) H) | apply Hold; lia].
  - intros []. apply Rmax_lub; [apply IHm |]; auto.
Qed.

Lemma on_bound_iff bound x : on_bound bound x = true <-> is_at bound x.
Proof. destruct bound; cbn; [destruct Req_EM_T |]; easy. Qed.

(** The violation is the distance from y to the values that complement x. *)
Lemma violation_attained I x y : contains I x -> exists y', complementary_on I x y' /\ Rabs (y' - y) = violation I x y.
Proof.
  intros Hx. unfold violation.
  destruct on_bound eqn:E; [exists y | exists 0]; (split; [split; [easy |] | split_Rabs; lra]).
  - apply on_bound_iff in E. destruct Rlt_dec; split; intros; (easy || lra).
  - split; lra.
Qed.

Lemma violation_least I x y y' : complementary_on I x y' -> 0 <= violation I x y <= Rabs (y' - y).
Proof.
  intros (_ & Hlow & Hhigh). unfold violation. destruct on_bound eqn:E; [split_Rabs; lra |].
  rewrite <- on_bound_iff in Hlow, Hhigh. destruct Rlt_dec; rewrite E in *.
  - assert (~ 0 < y') by now intros ?%Hlow. split_Rabs; lra.
  - assert (~ y' < 0) by now intros ?%Hhigh. split_Rabs; lra.
Qed.

Section BackwardError.
Context {lcp : problem}.
Variables (bounds : nat -> interval) (x : vector).

(** |M| |x| + |d|. *)
Definition row_size : vector := fun i => sum n (fun j => Rabs (M i j) * Rabs (x j)) + Rabs (d i).

(** A row of size 0 has no violation, and Coq's 0 / 0 is 0. *)
Definition backward_error : R :=
  largest n (fun i => violation (bounds i) (x i) (mulv n M x i + d i) / row_size i).

Definition solves_within (omega : R) : Prop := exists (M' : matrix) (d' : vector),
  (∀ i < n, (∀ j < n, Rabs (M' i j - M i j) <= omega * Rabs (M i j)) /\ Rabs (d' i - d i) <= omega * Rabs (d i)) /\
  @Mixed.solution (with_bounds {| n := n; M := M'; d := d' |} bounds) x (fun i => mulv n M' x i + d' i).

Lemma row_change omega (row : vector) t i : (∀ j < n, Rabs (row j - M i j) <= omega * Rabs (M i j)) ->
  Rabs (t - d i) <= omega * Rabs (d i) -> Rabs (dot n row x + t - (mulv n M x i + d i)) <= omega * row_size i.
Proof.
  intros Hrow Ht. replace (_ - _) with (dot n (fun j => row j - M i j) x + (t - d i))
    by (rewrite dot_minus; unfold mulv; ring).
  unfold row_size. rewrite Rmult_plus_distr_l, <- sum_scale. apply abs_plus_le; auto.
  eapply Rle_trans; [apply abs_sum_le | apply sum_le]. intros j Hj. rewrite <- Rmult_assoc.
  auto using abs_mult_le, Rle_refl.
Qed.

Lemma row_size_bounds_row i : Rabs (mulv n M x i + d i) <= row_size i.
Proof.
  apply abs_plus_le, Rle_refl. eapply Rle_trans; [apply abs_sum_le | apply sum_le]. auto using abs_mult_le, Rle_refl.
Qed.

(** Each term of a row moves by the same share of its size, in the direction that the row needs. *)
Theorem backward_error_sound omega :
  (∀ i < n, contains (bounds i) (x i)) -> backward_error <= omega -> solves_within omega.
Proof.
  intros Hx [Homega Hrows]%largest_le.
  destruct (choose (fun i share => (i < n)%nat -> Rabs share <= omega /\
    complementary_on (bounds i) (x i) (mulv n M x i + d i + share * row_size i))) as [share Hshare].
  { intros i. destruct (lt_dec i n) as [Hi |]; [| now exists 0].
    specialize (Hrows i Hi). pose proof (row_size_bounds_row i) as Hsize. set (y := mulv n M x i + d i) in *.
    destruct (Rle_lt_dec (row_size i) 0).
    - exists 0. rewrite Rabs_R0. split; [easy |]. split; [auto | split_Rabs; split; lra].
    - destruct (violation_attained _ _ y (Hx i Hi)) as (y' & Hy' & E). exists ((y' - y) / row_size i). split.
      + unfold Rdiv. now rewrite Rabs_mult, E, Rabs_pos_eq by (left; now apply Rinv_0_lt_compat).
      + now replace (y + _) with y' by (field; lra). }
  set (sign := fun t => if Rlt_dec t 0 then -1 else 1).
  assert (Hsign : forall t, Rabs (sign t) = 1 /\ sign t * t = Rabs t)
    by (intros; unfold sign; destruct Rlt_dec; split_Rabs; lra).
  exists (fun i j => M i j + share i * (Rabs (M i j) * sign (x j))), (fun i => d i + share i * Rabs (d i)).
  split; intros i Hi; destruct (Hshare i Hi) as [Hsmall Hsolves]; split; try easy.
  - intros j _. replace (_ + _ - _) with (share i * (Rabs (M i j) * sign (x j))) by ring. apply abs_mult_le; auto.
    rewrite Rabs_mult, Rabs_Rabsolu, (proj1 (Hsign _)). lra.
  - replace (_ + _ - _) with (share i * Rabs (d i)) by ring. apply abs_mult_le; auto. rewrite Rabs_Rabsolu. lra.
  - refine (eq_ind _ _ Hsolves _ _). unfold row_size, mulv, dot.
    rewrite (sum_ext _ (fun j => (_ + _) * _) (fun j => M i j * x j + share i * (Rabs (M i j) * Rabs (x j)))).
    + rewrite sum_plus, sum_scale. ring.
    + intros j _. rewrite <- (proj2 (Hsign (x j))). ring.
Qed.

Theorem backward_error_least omega : 0 <= omega -> solves_within omega -> backward_error <= omega.
Proof.
  intros Homega (M' & d' & Hnear & Hsolves). apply largest_le. split; auto. intros i Hi.
  destruct (Hnear i Hi) as [HM Hd], (Hsolves i Hi) as [H%(violation_least _ _ (mulv n M x i + d i)) _].
  pose proof (row_change omega (M' i) (d' i) i HM Hd) as Hchange. fold (mulv n M' x i) in Hchange.
  cbn [Mixed.bounds with_bounds] in H.
  destruct (Rle_trans _ _ _ (Rabs_pos _) (row_size_bounds_row i)) as [Hpos | <-]; [| unfold Rdiv; rewrite Rinv_0; lra].
  apply Rmult_le_reg_r with (row_size i); auto. unfold Rdiv. rewrite Rmult_assoc, Rinv_l; lra.
Qed.

End BackwardError.

(** x_1 is on its upper bound with y_1 = -3, which is allowed. The free x_2 leaves 1 of a row of size 5. *)
Example backward_error_sound_applies :
  let lcp := {| n := 2; M := mat [[1; 0]; [1; 1]]; d := vec [-4; -2] |} in
  let bounds := fun i => match i with O => Between 0 1 | _ => Free end in
  @solves_within lcp bounds (vec [1; 2]) (1 / 5).
Proof.
  intros lcp bounds. apply backward_error_sound; [| apply largest_le; split; [lra |]]; intros i Hi; each_index i Hi;
    unfold contains, violation, row_size; cbn; try lra.
  - destruct Rlt_dec; [lra |]. cbn. destruct Req_EM_T; lra.
  - replace (_ + Rabs (-2)) with 5 by (split_Rabs; lra). destruct Rlt_dec; cbn; split_Rabs; lra.
Qed.
