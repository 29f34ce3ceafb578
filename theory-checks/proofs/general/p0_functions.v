(** P0 functions and their Jacobians. Adding a multiple of x makes either of them coercive. *)

From P0lcp Require Export differentiable p_star_products.

Definition P0_matrix n (N : matrix) : Prop :=
  forall z : vector, (∃ i < n, z i <> 0) -> ∃ i < n, z i <> 0 /\ 0 <= z i * mulv n N z i.

Definition P0_function n (f : vector -> vector) : Prop :=
  forall x z : vector, (∃ i < n, x i - z i <> 0) -> ∃ i < n, x i - z i <> 0 /\ 0 <= (x i - z i) * (f x i - f z i).

Definition P_star_function n (tau : R) (f : vector -> vector) : Prop :=
  0 <= tau /\ forall x z : vector, P_star_products n tau (fun i => (x i - z i) * (f x i - f z i)).

Lemma P_star_function_is_P0 n tau f : P_star_function n tau f -> P0_function n f.
Proof.
  intros [Htau H] x z Hdiffer. apply NNPP. intros Hnone.
  apply (P_star_products_sign n tau _ _ Htau (H x z) Hdiffer). intros. apply Rnot_le_lt. eauto 6.
Qed.

Lemma affine_is_P0 n N (d : vector) : P0_matrix n N -> P0_function n (fun x i => mulv n N x i + d i).
Proof.
  intros H x z (i & Hi & Hne & Hsign)%H. exists i. rewrite mulv_minus in Hsign. repeat split; auto. lra.
Qed.

Lemma jacobian_is_P0 n f Df x : continuously_differentiable n f Df -> P0_function n f -> P0_matrix n (Df x).
Proof.
  intros smooth H v (j & Hj & Hv). apply NNPP. intros Hnone.
  destruct (near_0_all n (fun t i => v i <> 0 ->
    v i * (f (fun l => x l + t * v l) i - f x i) < 0)) as (t & Ht & Hfalls).
  - intros i Hi. destruct (Req_dec (v i) 0) as [Z | Hne]; [exists 1; split; [lra | easy] |].
    assert (Hsign : v i * mulv n (Df x) v i < 0) by (apply Rnot_le_lt; eauto 6).
    destruct (entries_bounded n x) as (B & _ & HB), (entries_bounded n v) as (V & HV0 & HV).
    destruct (small_factor (V * V) (- (v i * mulv n (Df x) v i) / 2)) as (e & [He _] & Hsmall); [lra |].
    destruct (uniformly_differentiable smooth B e He) as (delta & Hdelta & Hlinear).
    apply (near_0_impl _ _ (near_0_linear V delta Hdelta)). intros t [Ht _] Hshort _.
    assert (Hstep : in_cube n (V * t) (fun l => x l + t * v l - x l)).
    { intros l Hl. specialize (HV l Hl). rewrite abs_le_iff in *. clear - HV Ht. nra. }
    pose proof (abs_mult_le _ _ _ _ (HV i Hi) (Hlinear (V * t) ltac:(nra) x _ HB Hstep i Hi)) as E%abs_le_iff.
    rewrite (mulv_ext n _ _ (fun l => t * v l)), mulv_scale in E by (intros; ring).
    specialize (Hsmall e ltac:(lra)). apply (Rmult_le_compat_l t) in Hsmall; [| lra].
    apply (Rmult_lt_compat_l t) in Hsign; lra.
  - destruct (H (fun l => x l + t * v l) x) as (i & Hi & Hne & Hsign); [exists j; split; [easy | nra] |].
    assert (v i <> 0) by (intros Z; rewrite Z in Hne; lra).
    pose proof (Rmult_lt_compat_l t _ _ Ht (Hfalls t ltac:(lra) i Hi ltac:(easy))). lra.
Qed.

(** If beyond every radius the next entry is not far, then n such steps reach them all. *)
Lemma bounded_by_layers n (inside : vector -> Prop) r0 :
  (forall r, r0 <= r -> exists r', forall x, inside x -> (∃ i < n, r < Rabs (x i)) -> ∃ i < n, r < Rabs (x i) <= r') ->
  exists B, forall x, inside x -> in_cube n B x.
Proof.
  intros H. set (beyond := fun r (x : vector) i => if Rlt_dec r (Rabs (x i)) then 1 else 0).
  assert (Hfalls : forall r r' x i, r <= r' -> 0 <= beyond r' x i <= beyond r x i /\ beyond r x i <= 1).
  { intros. unfold beyond. repeat destruct Rlt_dec; lra. }
  assert (Hcount : forall k, exists r, r0 <= r /\
    forall x, inside x -> (∃ i < n, r < Rabs (x i)) -> sum n (beyond r x) <= INR n - INR k).
  { induction k as [| k (r & Hr & IH)].
    - exists r0. split; [lra |]. intros x _ _. simpl. rewrite Rminus_0_r, <- (Rmult_1_r (INR n)).
      apply sum_le_const. intros i _. apply (Hfalls r0 r0). lra.
    - destruct (H r Hr) as [r' Hnext]. pose proof (Rmax_l r r') as L. pose proof (Rmax_r r r').
      exists (Rmax r r'). split; [lra |]. intros x Hx (j & Hj & Hfar).
      assert (Hsome : ∃ i < n, r < Rabs (x i)) by (exists j; split; [easy | lra]).
      specialize (IH x Hx Hsome). destruct (Hnext x Hx Hsome) as (i & Hi & Hlayer).
      assert (E : beyond r x i - beyond (Rmax r r') x i <= sum n (fun l => beyond r x l - beyond (Rmax r r') x l)).
      { apply (term_le_sum n (fun l => beyond r x l - beyond (Rmax r r') x l)); auto.
        intros l _. specialize (Hfalls _ _ x l L). lra. }
      rewrite sum_minus in E. rewrite S_INR. unfold beyond in E at 1 2. repeat destruct Rlt_dec in E; lra. }
  destruct (Hcount (S n)) as (r & _ & Hr). exists r. intros x Hx i Hi. apply Rnot_lt_le. intros Hfar.
  specialize (Hr x Hx ltac:(eauto)). rewrite S_INR in Hr.
  assert (0 <= sum n (beyond r x)) by (apply sum_nonneg; intros l _; apply (Hfalls r r); lra). lra.
Qed.

(** The nonlinear form of Lemma 3.1, for a family of maps with common bounds: compare x with the point that
    has 0 in place of its large entries. *)
Lemma P0_coercive n (family : (vector -> vector) -> Prop) delta K : 0 < delta ->
  (forall r, exists F, forall g x, family g -> in_cube n r x -> in_cube n F (g x)) ->
  exists B, forall g x, family g -> P0_function n g ->
  (∀ i < n, K < Rabs (x i) -> x i * (g x i + delta * x i) <= K * Rabs (x i)) -> in_cube n B x.
Proof.
  intros Hdelta Hfamily. destruct (bounded_by_layers n (fun x => exists g, family g /\ P0_function n g /\
    ∀ i < n, K < Rabs (x i) -> x i * (g x i + delta * x i) <= K * Rabs (x i)) (Rabs K)) as [B HB]; [| exists B; eauto].
  intros r Hr. pose proof (Rabs_pos K). pose proof (Rle_abs K). destruct (Hfamily r) as [F HF].
  exists ((K + F) / delta). intros x (g & Hg & HP0 & Hx) (j & Hj & Hfar).
  set (z := fun i => if Rlt_dec r (Rabs (x i)) then 0 else x i).
  assert (Hz : in_cube n r z) by (intros i _; unfold z; destruct Rlt_dec; rewrite ?Rabs_R0; lra).
  destruct (HP0 x z) as (i & Hi & Hne & Hsign).
  { exists j. split; auto. unfold z. destruct Rlt_dec; split_Rabs; lra. }
  exists i. specialize (HF g z Hg Hz i Hi). unfold z in Hne, Hsign at 1. destruct Rlt_dec as [L |]; [| lra].
  repeat split; auto. specialize (Hx i Hi ltac:(lra)).
  pose proof (abs_mult_le _ _ _ _ (Rle_refl (Rabs (x i))) HF) as E%abs_le_iff.
  assert (Hsquare : delta * (x i * x i) = delta * (Rabs (x i) * Rabs (x i))) by (clear; split_Rabs; ring).
  apply Rmult_le_reg_l with (delta * Rabs (x i)); [apply Rmult_lt_0_compat; lra |].
  replace (_ * (_ / delta)) with (Rabs (x i) * (K + F)) by (field; lra). lra.
Qed.

(** The P matrices N + delta I have one margin, for all P0 matrices N of norm at most L. *)
Lemma P0_regularized_bound n L delta : 0 < delta -> exists C, 0 < C /\ forall N z B, P0_matrix n N ->
  (forall v r, in_cube n r v -> in_cube n (L * r) (mulv n N v)) -> 0 <= B ->
  (∀ i < n, z i * (mulv n N z i + delta * z i) <= B * Rabs (z i)) -> in_cube n (C * B) z.
Proof.
  intros Hdelta.
  destruct (P0_coercive n (fun g => forall v r, in_cube n r v -> in_cube n (L * r) (g v)) delta 1 Hdelta) as [C HC].
  { intros r. exists (L * r). auto. }
  pose proof (Rabs_pos C). pose proof (Rle_abs C). exists (Rabs C + 1). split; [lra |].
  intros N z B HN HL [HB | <-] Hz j Hj.
  - pose proof (Rinv_0_lt_compat B HB) as Hinverse.
    assert (Hscaled : forall i, Rabs (/ B * z i) = / B * Rabs (z i)) by (intros; rewrite Rabs_mult, Rabs_pos_eq; lra).
    assert (E : Rabs (/ B * z j) <= C).
    { apply (HC (mulv n N) (fun i => / B * z i)); auto.
      - intros x w (i & Hi & Hne & Hsign)%HN. exists i. now rewrite mulv_minus in Hsign.
      - intros i Hi _. rewrite mulv_scale, Hscaled. specialize (Hz i Hi).
        apply Rmult_le_reg_l with (B * B); [nra |]. field_simplify; lra. }
    rewrite Hscaled in E. apply Rmult_le_reg_l with (/ B); auto.
    replace (/ B * (_ * B)) with (Rabs C + 1) by (field; lra). lra.
  - destruct (Req_dec (z j) 0) as [-> | Hne]; [rewrite Rabs_R0; lra |].
    destruct (HN z) as (i & Hi & Hnonzero & Hsign); [eauto |]. specialize (Hz i Hi).
    assert (0 < delta * (z i * z i)) by (apply Rmult_lt_0_compat; nra). lra.
Qed.
