(** The Euclidean norms of a vector and of a pair of vectors. *)

From P0lcp Require Export vectors.

Lemma sqrt_le_of_square s t : 0 <= t -> s <= t * t -> sqrt s <= t.
Proof. intros Ht H. rewrite <- (sqrt_square t Ht). now apply sqrt_le_1_alt. Qed.

Lemma abs_le_sqrt s t : t * t <= s -> Rabs t <= sqrt s.
Proof. intros. rewrite <- sqrt_Rsqr_abs. now apply sqrt_le_1_alt. Qed.

Lemma square_le_of_abs s t : Rabs s <= Rabs t -> s * s <= t * t.
Proof. apply Rsqr_le_abs_1. Qed.

Lemma norm_pair_nonneg n u v : 0 <= norm_pair n u v.
Proof. apply sqrt_pos. Qed.

Lemma norm_pair_square n u v : norm_pair n u v * norm_pair n u v = dot n u u + dot n v v.
Proof. apply sqrt_sqrt, Rplus_le_le_0_compat; apply dot_self_nonneg. Qed.

Lemma abs_le_norm_pair_l n u v : ∀ i < n, Rabs (u i) <= norm_pair n u v.
Proof.
  intros i Hi. apply abs_le_sqrt.
  pose proof (square_le_dot n u i Hi). pose proof (dot_self_nonneg n v). lra.
Qed.

Lemma abs_le_norm_pair_r n u v : ∀ i < n, Rabs (v i) <= norm_pair n u v.
Proof. unfold norm_pair. rewrite Rplus_comm. apply abs_le_norm_pair_l. Qed.

Lemma norm_pair_ext n u v u' v' :
  (∀ i < n, u i = u' i) -> (∀ i < n, v i = v' i) -> norm_pair n u v = norm_pair n u' v'.
Proof.
  intros Hu Hv. unfold norm_pair. do 2 f_equal; apply sum_ext; intros; now rewrite ?Hu, ?Hv.
Qed.

Lemma norm_pair_monotone n u v u' v' :
  (∀ i < n, Rabs (u i) <= Rabs (u' i)) -> (∀ i < n, Rabs (v i) <= Rabs (v' i)) ->
  norm_pair n u v <= norm_pair n u' v'.
Proof.
  intros. apply sqrt_le_1_alt, Rplus_le_compat; apply sum_le; auto using square_le_of_abs.
Qed.

Lemma norm_pair_scale n t u v :
  norm_pair n (fun i => t * u i) (fun i => t * v i) = Rabs t * norm_pair n u v.
Proof.
  unfold norm_pair. rewrite <- sqrt_Rsqr_abs, <- sqrt_mult_alt by apply Rle_0_sqr. f_equal.
  unfold dot, Rsqr. rewrite <- !sum_plus, <- sum_scale. apply sum_ext. intros. ring.
Qed.

Lemma norm_pair_zero n u v : norm_pair n u v = 0 <-> ∀ i < n, u i = 0 /\ v i = 0.
Proof.
  split.
  - intros H i Hi. pose proof (abs_le_norm_pair_l n u v i Hi) as Hu.
    pose proof (abs_le_norm_pair_r n u v i Hi) as Hv. rewrite abs_le_iff in Hu, Hv. lra.
  - intros H. unfold norm_pair, dot. rewrite <- sum_plus, sum_zero; [apply sqrt_0 |].
    intros i Hi. destruct (H i Hi) as [-> ->]. ring.
Qed.

(** The factor 2n is crude, and free of square roots. *)
Lemma norm_pair_le_entries n u v B :
  (∀ i < n, Rabs (u i) <= B) -> (∀ i < n, Rabs (v i) <= B) ->
  norm_pair n u v <= 2 * INR n * B.
Proof.
  intros Hu Hv. destruct n as [| m].
  - rewrite (proj2 (norm_pair_zero 0 u v)); [simpl; lra | lia].
  - assert (0 <= B) by (eapply Rle_trans; [apply Rabs_pos | apply (Hu m); lia]).
    assert (1 <= INR (S m)) by (apply (le_INR 1); lia).
    apply sqrt_le_of_square; [nra |]. unfold dot. rewrite <- sum_plus.
    apply Rle_trans with (INR (S m) * (2 * B * B)); [apply sum_le_const |].
    + intros i Hi. specialize (Hu i Hi). specialize (Hv i Hi). rewrite abs_le_iff in Hu, Hv. nra.
    + assert (0 <= INR (S m) * (B * B)) by (apply Rmult_le_pos; nra). nra.
Qed.

Lemma norm_pair_le_blocks n u v A B :
  (∀ i < n, Rabs (u i) <= A) -> (∀ i < n, Rabs (v i) <= B) -> norm_pair n u v <= sqrt (INR n) * (A + B).
Proof.
  intros Hu Hv. destruct n as [| m]; [unfold norm_pair, dot; simpl; rewrite Rplus_0_r, sqrt_0; lra |].
  assert (0 <= A /\ 0 <= B) as []
    by (split; (eapply Rle_trans; [apply Rabs_pos |]); [apply (Hu m) | apply (Hv m)]; lia).
  rewrite <- (sqrt_square (A + B)), <- sqrt_mult_alt by (apply pos_INR || lra). apply sqrt_le_1_alt.
  unfold dot. rewrite <- sum_plus. apply sum_le_const. intros i Hi.
  specialize (Hu i Hi). specialize (Hv i Hi). rewrite abs_le_iff in Hu, Hv. nra.
Qed.

Lemma cauchy_schwarz_pair n u v u' v' :
  dot n u u' + dot n v v' <= norm_pair n u v * norm_pair n u' v'.
Proof.
  pose proof (norm_pair_square n u v) as Hs. pose proof (norm_pair_square n u' v') as Ht.
  destruct (norm_pair_nonneg n u v) as [Ps | Z]; [destruct (norm_pair_nonneg n u' v') as [Pt | Z] |].
  2, 3: rewrite <- Z; symmetry in Z; rewrite norm_pair_zero in Z; unfold dot;
    rewrite <- sum_plus, sum_zero; [lra | intros i Hi; destruct (Z i Hi) as [-> ->]; ring].
  set (s := norm_pair n u v) in *. set (t := norm_pair n u' v') in *.
  assert (H : 2 * s * t * (dot n u u' + dot n v v')
              <= t * t * (dot n u u + dot n v v) + s * s * (dot n u' u' + dot n v' v')).
  { unfold dot. rewrite <- !sum_plus, <- !sum_scale, <- sum_plus. apply sum_le. intros i _.
    pose proof (pow2_ge_0 (t * u i - s * u' i)). pose proof (pow2_ge_0 (t * v i - s * v' i)). lra. }
  rewrite <- Hs, <- Ht in H. apply Rmult_le_reg_l with (2 * s * t); [nra | lra].
Qed.

(** The triangle inequality, in the form that needs no rewriting under binders. *)
Lemma norm_pair_triangle n u v u1 v1 u2 v2 :
  (∀ i < n, u i = u1 i + u2 i) -> (∀ i < n, v i = v1 i + v2 i) ->
  norm_pair n u v <= norm_pair n u1 v1 + norm_pair n u2 v2.
Proof.
  intros Hu Hv. pose proof (norm_pair_nonneg n u1 v1). pose proof (norm_pair_nonneg n u2 v2).
  apply sqrt_le_of_square; [lra |].
  replace (dot n u u + dot n v v) with
    (dot n u1 u1 + dot n v1 v1 + (dot n u2 u2 + dot n v2 v2) + 2 * (dot n u1 u2 + dot n v1 v2)).
  - rewrite <- !norm_pair_square. pose proof (cauchy_schwarz_pair n u1 v1 u2 v2). lra.
  - unfold dot. rewrite <- !sum_plus, <- sum_scale, <- sum_plus. apply sum_ext.
    intros i Hi. rewrite Hu, Hv by easy. ring.
Qed.

Lemma norm_as_pair n u : norm n u = norm_pair n u (fun _ => 0).
Proof. unfold norm, norm_pair, dot. rewrite sum_const. f_equal. ring. Qed.

Lemma norm_nonneg n u : 0 <= norm n u.
Proof. apply sqrt_pos. Qed.

Lemma norm_square n u : norm n u * norm n u = dot n u u.
Proof. apply sqrt_sqrt, dot_self_nonneg. Qed.

Lemma abs_le_norm n u : ∀ i < n, Rabs (u i) <= norm n u.
Proof. intros. now apply abs_le_sqrt, square_le_dot. Qed.

Lemma norm_le_norm_pair n u v : norm n u <= norm_pair n u v.
Proof. apply sqrt_le_1_alt. pose proof (dot_self_nonneg n v). lra. Qed.

Lemma cauchy_schwarz n u v : dot n u v <= norm n u * norm n v.
Proof.
  rewrite !norm_as_pair. eapply Rle_trans; [| apply cauchy_schwarz_pair].
  pose proof (dot_self_nonneg n (fun _ => 0)). lra.
Qed.
