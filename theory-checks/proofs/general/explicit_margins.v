(** Margins of a P matrix that can be computed. *)

From P0lcp Require Export p0_functions.

(** m is at most the least value of max_i z_i (Nz)_i over the z whose largest entry in size is 1. *)
Definition has_margin n (N : matrix) (m : R) : Prop :=
  forall z : vector, ∀ j < n, ∃ i < n, m * (z j * z j) <= z i * mulv n N z i.

Definition row_sums_below n (N : matrix) (L : R) : Prop := ∀ i < n, sum n (fun j => Rabs (N i j)) <= L.

Lemma rows_bounded n N L z r : row_sums_below n N L -> in_cube n r z -> in_cube n (L * r) (mulv n N z).
Proof.
  intros HL Hz i Hi. assert (0 <= r) by (eapply Rle_trans; [apply Rabs_pos | apply (Hz i Hi)]).
  apply Rle_trans with (r * sum n (fun j => Rabs (N i j))); [| specialize (HL i Hi); nra].
  rewrite <- sum_scale. eapply Rle_trans; [apply abs_sum_le | apply sum_le]. intros j Hj. rewrite (Rmult_comm r).
  auto using abs_mult_le, Rle_refl.
Qed.

(** lambda may be the least eigenvalue of the symmetric part. *)
Theorem definite_margin n N lambda : 0 <= lambda -> (forall z, lambda * dot n z z <= dot n z (mulv n N z)) ->
  has_margin n N (lambda / INR n).
Proof.
  intros Hlambda H z j Hj. destruct (largest_entry n (fun i => z i * mulv n N z i)) as (i & Hi & Hlargest); [lia |].
  exists i. split; auto. apply sum_le_const in Hlargest. specialize (H z). unfold dot in H at 2.
  pose proof (Rmult_le_compat_l _ _ _ Hlambda (square_le_dot n z j Hj)). pose proof (lt_0_INR n ltac:(lia)).
  apply Rmult_le_reg_l with (INR n); [| field_simplify]; lra.
Qed.

Section Shifted.
Variables (n : nat) (N : matrix) (L delta : R).
Hypotheses (rows : row_sums_below n N L) (delta_range : 0 < delta <= L).
Hypothesis shifted_P0 : P0_matrix n (plus_diagonal N (fun _ => - delta)).

Let ratio := delta / (2 * L).

(** Where the sizes of the entries have a gap, those below it cannot spoil the P0 inequality of those above. *)
Lemma product_above_gap z r : 0 < r -> (∃ j < n, r <= Rabs (z j)) ->
  (∀ i < n, Rabs (z i) < r -> Rabs (z i) <= ratio * r) ->
  ∃ i < n, delta / 2 * (r * r) <= z i * mulv n N z i.
Proof.
  intros Hr (j & Hj & Hlarge) Hgap. set (w := fun i => if Rle_dec r (Rabs (z i)) then z i else 0).
  destruct (shifted_P0 w) as (i & Hi & Hne & Hsign);
    [exists j; split; auto; unfold w; destruct Rle_dec; split_Rabs; lra |].
  exists i. split; auto. rewrite mulv_plus_diagonal in Hsign by easy.
  assert (Hrest : Rabs (mulv n N z i - mulv n N w i) <= L * (ratio * r)).
  { rewrite <- mulv_minus. apply rows_bounded; auto. intros l Hl. specialize (Hgap l Hl).
    assert (0 < ratio * r) by (apply Rmult_lt_0_compat, Hr; apply Rdiv_lt_0_compat; lra).
    unfold w. destruct Rle_dec; split_Rabs; lra. }
  replace (L * _) with (delta / 2 * r) in Hrest by (unfold ratio; field; lra).
  assert (Hw : w i = z i /\ r <= Rabs (z i)) by (unfold w in *; revert Hne; now destruct Rle_dec).
  destruct Hw as [E Hsize].
  pose proof (abs_mult_le _ _ _ _ (Rle_refl (Rabs (z i))) Hrest) as Hspoiled%abs_le_iff.
  assert (Hsquare : r * r <= 2 * (z i * z i) - Rabs (z i) * r) by (clear - Hsize Hr; split_Rabs; nra).
  apply (Rmult_le_compat_l (delta / 2)) in Hsquare; [rewrite E in Hsign |]; lra.
Qed.

(** N - delta I is P0 if no principal submatrix has a real eigenvalue below delta. There are too few entries to
    fill n gaps. *)
Theorem shifted_margin : has_margin n N (delta / 2 * (ratio ^ (n - 1)) ^ 2).
Proof.
  intros z j Hj. destruct (Req_dec (z j) 0) as [E | Hz%Rabs_pos_lt]; [exists j; rewrite E; split; [easy | lra] |].
  assert (Hratio : 0 < ratio <= 1) by (assert (ratio * (2 * L) = delta) by (unfold ratio; field; lra); nra).
  set (level := fun k => ratio ^ k * Rabs (z j)).
  set (above := fun k i => if Rle_dec (level k) (Rabs (z i)) then 1 else 0).
  assert (Hpos : forall k, 0 < level k) by (intros; apply Rmult_lt_0_compat; [now apply pow_lt | easy]).
  assert (Hnext : forall k, level (S k) = ratio * level k) by (intros; apply Rmult_assoc).
  assert (Hfalls : forall k l, (k <= l)%nat -> level l <= level k).
  { induction 1 as [| l]; [lra | rewrite Hnext; specialize (Hpos l); nra]. }
  assert (Hfirst : level O = Rabs (z j)) by apply Rmult_1_l. apply NNPP. intros Hnone.
  assert (Hcount : forall k, (k <= n)%nat -> INR k + 1 <= sum n (above k)).
  { induction k as [| k IH]; intros Hk.
    - eapply Rle_trans; [| apply (term_le_sum n (above O)), Hj]; intros; unfold above; destruct Rle_dec; simpl; lra.
    - destruct (classic (∃ i < n, level (S k) < Rabs (z i) < level k)) as [(i & Hi & Hbetween) | Hgap].
      + assert (E : above (S k) i - above k i <= sum n (fun l => above (S k) l - above k l)).
        { apply (term_le_sum n (fun l => above (S k) l - above k l)); auto. intros l _. unfold above.
          repeat destruct Rle_dec; lra. }
        rewrite sum_minus in E. rewrite S_INR. specialize (IH ltac:(lia)). unfold above in E at 1 2.
        repeat destruct Rle_dec in E; lra.
      + destruct Hnone. destruct (product_above_gap z (level k) (Hpos k)) as (i & Hi & Hproduct).
        * exists j. rewrite <- Hfirst. auto using Nat.le_0_l.
        * intros i Hi Hbelow. rewrite <- Hnext. apply Rnot_lt_le. eauto 6.
        * exists i. split; auto. eapply Rle_trans; [| apply Hproduct]. rewrite Rmult_assoc.
          apply Rmult_le_compat_l; [lra |].
          replace (_ * _) with (level (n - 1)%nat * level (n - 1)%nat) by (unfold level; clear; split_Rabs; ring).
          apply Rmult_le_compat; try (now left); apply Hfalls; lia. }
  specialize (Hcount n (le_n n)). assert (sum n (above n) <= INR n * 1); [| lra].
  apply sum_le_const. intros. unfold above. destruct Rle_dec; lra.
Qed.

End Shifted.
