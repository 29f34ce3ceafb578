(** The P* inequality, as a property of the products w_i = v_i (Mv)_i or (x - z)_i (f(x) - f(z))_i. *)

From P0lcp Require Export vectors.

Definition P_star_products n (tau : R) (w : vector) : Prop :=
  0 <= (1 + tau) * sum n (fun i => Rmax 0 (w i)) + sum n (fun i => Rmin 0 (w i)).

Lemma nonnegative_sum_is_P_star n w : 0 <= sum n w -> P_star_products n 0 w.
Proof.
  intros H. unfold P_star_products. rewrite Rplus_0_r, Rmult_1_l, <- sum_plus.
  eapply Rle_trans; [apply H | apply sum_le]. intros i _. unfold Rmax, Rmin. destruct Rle_dec; lra.
Qed.

(** No product is far below 0 unless another is far above it. *)
Lemma P_star_products_balance n tau w top : 0 <= tau -> 0 <= top -> P_star_products n tau w ->
  (∀ i < n, w i <= top) -> ∀ j < n, - w j <= (1 + tau) * INR n * top.
Proof.
  unfold P_star_products. intros Htau Htop H Hw j Hj.
  assert (sum n (fun i => Rmax 0 (w i)) <= INR n * top) by (apply sum_le_const; auto using Rmax_lub).
  assert (E : -1 * Rmin 0 (w j) <= sum n (fun i => -1 * Rmin 0 (w i))).
  { apply (term_le_sum n (fun i => -1 * Rmin 0 (w i))); auto. intros i _. pose proof (Rmin_l 0 (w i)). lra. }
  rewrite sum_scale in E. pose proof (Rmin_r 0 (w j)). nra.
Qed.

Lemma P_star_products_sign n tau v w : 0 <= tau -> P_star_products n tau (fun i => v i * w i) ->
  (∃ i < n, v i <> 0) -> ~ ∀ i < n, v i <> 0 -> v i * w i < 0.
Proof.
  intros Htau H (j & Hj & Hv) Hnegative.
  apply (P_star_products_balance n tau _ 0 Htau (Rle_refl 0)) with (j := j) in H; auto.
  - specialize (Hnegative j Hj Hv). lra.
  - intros i Hi. destruct (Req_dec (v i) 0) as [-> |]; [lra | left; auto].
Qed.

(** Products that fall as the sizes rise bound the sizes, whatever the scale s. *)
Lemma P_star_products_bound n tau w size s top : 0 <= tau -> 0 < s -> 0 <= top -> P_star_products n tau w ->
  (∀ i < n, 0 <= size i /\ w i <= s * (top - size i)) -> ∀ j < n, size j <= top + (1 + tau) * INR n * top.
Proof.
  intros Htau Hs Htop H Hw j Hj. apply (P_star_products_balance n tau w (s * top) Htau) with (j := j) in H; auto.
  - destruct (Hw j Hj). apply Rmult_le_reg_l with s; lra.
  - nra.
  - intros i Hi. destruct (Hw i Hi). nra.
Qed.

(** The step of (5.7) for one index, with v = x - x*: a regularization s A x outweighs errors of size s K. *)
Lemma regularized_product A xs K : 0 < A -> exists top, forall s v gap e,
  0 < s -> v * gap <= s * K -> Rabs e <= s * K -> v * (gap + e - s * A * (xs + v)) <= s * (top - Rabs v).
Proof.
  intros HA. set (B := K + A * Rabs xs + 1). exists (K + B * B / A). intros s v gap e Hs Hgap He.
  assert (Hlinear : v * (e - s * A * xs) <= Rabs v * (s * K + s * A * Rabs xs)).
  { eapply Rle_trans; [apply Rle_abs |]. apply abs_mult_le, abs_minus_le, abs_mult_le; try lra.
    rewrite Rabs_pos_eq; nra. }
  assert (Hparabola : B * Rabs v - A * (v * v) <= B * B / A).
  { replace (v * v) with (Rabs v * Rabs v) by (split_Rabs; ring). generalize (Rabs v) B. clear - HA. intros t B.
    apply Rmult_le_reg_l with A; auto. replace (A * (B * B / A)) with (B * B) by (field; lra).
    pose proof (pow2_ge_0 (A * t - B / 2)). pose proof (pow2_ge_0 B). lra. }
  apply (Rmult_le_compat_l s) in Hparabola; [| lra]. unfold B in Hparabola at 1. lra.
Qed.

Lemma one_bound_for_all n (P : nat -> R -> Prop) : (forall i s t, s <= t -> P i s -> P i t) ->
  (∀ i < n, exists t, P i t) -> exists t, 0 <= t /\ ∀ i < n, P i t.
Proof.
  intros Hmonotone. induction n; intros H; [exists 0; split; [lra | lia] |].
  destruct IHn as (s & Hs & Hold); auto. destruct (H n) as [t Hnew]; auto.
  pose proof (Rmax_l s t). pose proof (Rmax_r s t). exists (Rmax s t). split; [lra |]. intros i Hi.
  destruct (Nat.eq_dec i n) as [-> |]; [now apply (Hmonotone n t) | apply (Hmonotone i s), Hold; [easy | lia]].
Qed.

(** Theorem 5.1(i) without its setting. [gap] is y - y*, and e collects what is O(theta). *)
Lemma P_star_regularized n tau (A xs : vector) K : 0 <= tau -> (∀ i < n, 0 < A i) ->
  exists B, forall s (v gap e w : vector), 0 < s -> P_star_products n tau w ->
  (∀ i < n, w i = v i * (gap i + e i - s * A i * (xs i + v i)) /\ v i * gap i <= s * K /\ Rabs (e i) <= s * K) ->
  ∀ i < n, Rabs (v i) <= B.
Proof.
  intros Htau HA. destruct (one_bound_for_all n (fun i top => forall s v gap e, 0 < s -> v * gap <= s * K ->
    Rabs e <= s * K -> v * (gap + e - s * A i * (xs i + v)) <= s * (top - Rabs v))) as (top & Htop & H).
  - intros i t t' Ht H s v gap e Hs Hgap He. eapply Rle_trans; [now apply H | apply Rmult_le_compat_l; lra].
  - intros i Hi. apply regularized_product; auto.
  - exists (top + (1 + tau) * INR n * top). intros s v gap e w Hs Hw Hrows.
    apply (P_star_products_bound n tau w (fun i => Rabs (v i)) s); auto.
    intros i Hi. destruct (Hrows i Hi) as (-> & ? & ?). auto using Rabs_pos.
Qed.
