(** Real powers, with 0^p = 0. Coq's [Rpower] has 0^p = 1, which would spoil G_0. *)

From P0lcp Require Export vectors.

Definition power (t p : R) : R := if Rlt_dec 0 t then Rpower t p else 0.
Infix "^^" := power (at level 30, no associativity) : R_scope.

Lemma power_Rpower t p : 0 < t -> t ^^ p = Rpower t p.
Proof. unfold power. now destruct Rlt_dec. Qed.

Lemma power_of_0 p : 0 ^^ p = 0.
Proof. unfold power. destruct Rlt_dec; lra. Qed.

Lemma power_of_1 p : 1 ^^ p = 1.
Proof. rewrite power_Rpower by lra. unfold Rpower. now rewrite ln_1, Rmult_0_r, exp_0. Qed.

Lemma power_pos t p : 0 < t -> 0 < t ^^ p.
Proof. intros. rewrite power_Rpower by easy. apply exp_pos. Qed.

Lemma power_nonneg t p : 0 <= t ^^ p.
Proof. unfold power. destruct Rlt_dec; [left; apply exp_pos | lra]. Qed.

Lemma power_plus t p q : t ^^ (p + q) = t ^^ p * t ^^ q.
Proof. unfold power. destruct Rlt_dec; [apply Rpower_plus | ring]. Qed.

Lemma power_0 t : 0 < t -> t ^^ 0 = 1.
Proof. intros. now rewrite power_Rpower, Rpower_O. Qed.

Lemma power_1 t : 0 <= t -> t ^^ 1 = t.
Proof. intros [H | <-]; [now rewrite power_Rpower, Rpower_1 | apply power_of_0]. Qed.

Lemma power_2 t : 0 <= t -> t ^^ 2 = t * t.
Proof. intros. replace 2 with (1 + 1) by ring. now rewrite power_plus, power_1. Qed.

Lemma power_half_square t p : t ^^ (p / 2) * t ^^ (p / 2) = t ^^ p.
Proof. rewrite <- power_plus. f_equal. field. Qed.

Lemma power_mult s t p : 0 <= s -> 0 <= t -> (s * t) ^^ p = s ^^ p * t ^^ p.
Proof.
  intros [Hs | <-] [Ht | <-]; rewrite ?Rmult_0_l, ?Rmult_0_r, ?power_of_0; try ring.
  rewrite !power_Rpower by nra. symmetry. now apply Rpower_mult_distr.
Qed.

Lemma power_power t p q : 0 < t -> (t ^^ p) ^^ q = t ^^ (p * q).
Proof. intros. rewrite (power_Rpower (t ^^ p)), !power_Rpower by auto using power_pos. apply Rpower_mult. Qed.

Lemma power_le_base s t p : 0 <= p -> 0 <= s <= t -> s ^^ p <= t ^^ p.
Proof.
  intros Hp [[Hs | <-] Ht]; [| rewrite power_of_0; apply power_nonneg].
  rewrite !power_Rpower by lra. apply Rle_Rpower_l; lra.
Qed.

Lemma power_le_1 t p : 0 <= p -> 0 <= t <= 1 -> t ^^ p <= 1.
Proof. intros. rewrite <- (power_of_1 p). now apply power_le_base. Qed.

Lemma power_le_exponent t p q : 0 <= t <= 1 -> p <= q -> t ^^ q <= t ^^ p.
Proof.
  intros Ht H. replace q with (p + (q - p)) by ring. rewrite power_plus.
  pose proof (power_le_1 t (q - p) ltac:(lra) Ht). pose proof (power_nonneg t p). nra.
Qed.

Lemma power_le_self t p : 0 <= t <= 1 -> 1 <= p -> t ^^ p <= t.
Proof. intros. rewrite <- (power_1 t) at 2 by lra. now apply power_le_exponent. Qed.

Lemma power_small p eps : 0 < p -> 0 < eps ->
  exists delta, 0 < delta /\ forall t, 0 <= t <= delta -> t ^^ p <= eps.
Proof.
  intros Hp He. exists (eps ^^ (/ p)). split; [now apply power_pos |]. intros t Ht.
  eapply Rle_trans; [apply power_le_base; [lra | apply Ht] |].
  rewrite power_power, Rinv_l, power_1; lra.
Qed.

Lemma power_near_1 p gamma : 0 <= p -> 0 <= gamma <= 1 / 2 -> 1 - (1 - gamma) ^^ p <= 2 * p * gamma.
Proof.
  intros Hp Hg. rewrite power_Rpower by lra. unfold Rpower.
  pose proof (exp_ineq1_le (p * ln (1 - gamma))). pose proof (exp_ineq1_le (- ln (1 - gamma))) as E.
  rewrite exp_Ropp, exp_ln in E by lra.
  assert (/ (1 - gamma) <= 1 + 2 * gamma).
  { apply Rmult_le_reg_r with (1 - gamma); [| rewrite Rinv_l]; nra. }
  nra.
Qed.

Lemma bernoulli t p : 0 <= t -> 1 <= p -> 1 + p * (t - 1) <= t ^^ p.
Proof.
  intros [Ht | <-] Hp; [| rewrite power_of_0; lra]. replace p with (p - 1 + 1) at 2 by ring.
  rewrite power_plus, power_1, power_Rpower by lra. unfold Rpower.
  pose proof (Rmult_le_compat_r t _ _ (Rlt_le _ _ Ht) (exp_ineq1_le ((p - 1) * ln t))).
  pose proof (Rmult_le_compat_r t _ _ (Rlt_le _ _ Ht) (exp_ineq1_le (- ln t))) as E.
  rewrite exp_Ropp, exp_ln, Rinv_l in E by lra. apply (Rmult_le_compat_l (p - 1)) in E; lra.
Qed.
