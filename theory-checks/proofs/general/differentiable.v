(** Continuously differentiable maps of R^n, and what holds for them uniformly on a bounded set. *)

From Coq Require Import FunctionalExtensionality.
From P0lcp Require Export near_zero p_matrices.

(** Along every line f has the derivative that Df gives, and Df is continuous. *)
Record continuously_differentiable n (f : vector -> vector) (Df : vector -> matrix) : Prop := {
  derivative_on_lines : forall (x v : vector) t, ∀ i < n,
    derivable_pt_lim (fun s => f (fun j => x j + s * v j) i) t (mulv n (Df (fun j => x j + t * v j)) v i);
  jacobian_continuous : forall x u, converges n x u -> ∀ i < n, converges n (fun k => Df (x k) i) (Df u i) }.

Definition in_cube n (B : R) (x : vector) : Prop := ∀ i < n, Rabs (x i) <= B.

Definition lipschitz n (f : vector -> vector) : Prop :=
  exists L, forall x z C, in_cube n C (fun j => z j - x j) -> in_cube n (L * C) (fun i => f z i - f x i).

Lemma dot_le_entries n u v A B : in_cube n A u -> in_cube n B v -> Rabs (dot n u v) <= INR n * (A * B).
Proof. intros Hu Hv. eapply Rle_trans; [apply abs_sum_le | apply sum_le_const]. auto using abs_mult_le. Qed.

Lemma dot_minus n u w v : dot n (fun j => u j - w j) v = dot n u v - dot n w v.
Proof. unfold dot. rewrite <- sum_minus. apply sum_ext. intros. ring. Qed.

(** What holds for small t near each point holds for small t on a whole cube. *)
Lemma near_0_on_cube n B (P : R -> vector -> Prop) :
  (forall t x u, (forall k, 0 < t k) -> Un_cv t 0 -> converges n x u -> exists k, P (t k) (x k)) ->
  near_0 (fun t => forall x, in_cube n B x -> P t x).
Proof.
  intros H. apply NNPP. intros Hnone.
  destruct (choose (fun k t => exists x, 0 < t <= / (INR k + 1) /\ in_cube n B x /\ ~ P t x)) as [t [x Hbad]%choose].
  { intros k. apply NNPP. intros Hk. apply Hnone. exists (/ (INR k + 1)). split; [apply RinvN_pos |].
    intros t Ht x Hx. apply NNPP. intros HP. apply Hk. now exists t, x. }
  destruct (bolzano_weierstrass n x) as (s & u & Hs & Hu); [exists B; apply Hbad |].
  destruct (H (fun k => t (s k)) (fun k => x (s k)) u) as [k Hk]; [intros; apply Hbad | | easy | now apply Hbad in Hk].
  apply cv_subsequence, (cv_squeeze _ _ _ cv_inverse); auto. exists O. intros k _.
  destruct (Hbad k) as [? _]. apply abs_le_iff. lra.
Qed.

Lemma continuous_bounded n m (g : vector -> vector) B :
  (forall x u, converges n x u -> converges m (fun k => g (x k)) (g u)) ->
  exists L, 0 < L /\ forall x, in_cube n B x -> in_cube m L (g x).
Proof.
  intros Hg. destruct (near_0_on_cube n B (fun t x => ∀ i < m, Rabs (t * g x i) < 1)) as (t & Ht & H).
  - intros t x u _ Ht Hx. destruct (eventually_all m (fun k i => Rabs (t k * g (x k) i) < 1)) as [k Hk]; [| eauto].
    intros i Hi. apply (eventually_impl _ _ (CV_mult _ _ _ _ Ht (Hg x u Hx i Hi) 1 Rlt_0_1)).
    intros k. unfold R_dist. now rewrite Rmult_0_l, Rminus_0_r.
  - exists (/ t). split; [now apply Rinv_0_lt_compat |]. intros x Hx i Hi. specialize (H t ltac:(lra) x Hx i Hi).
    rewrite Rabs_mult, (Rabs_pos_eq t) in H by lra. apply Rmult_le_reg_l with t; [| rewrite Rinv_r]; lra.
Qed.

Section Differentiable.
Context {n : nat} {f : vector -> vector} {Df : vector -> matrix} (smooth : continuously_differentiable n f Df).

Lemma mean_value (x z : vector) : ∀ i < n, exists t, 0 < t < 1 /\
  f z i - f x i = mulv n (Df (fun j => x j + t * (z j - x j))) (fun j => z j - x j) i.
Proof.
  intros i Hi. destruct (MVT_cor2 _ _ 0 1 Rlt_0_1 (fun t _ =>
    derivative_on_lines _ _ _ smooth x (fun j => z j - x j) t i Hi))
    as (t & E & Ht).
  replace (fun j => x j + 1 * (z j - x j)) with z in E by (extensionality j; ring).
  replace (fun j => x j + 0 * (z j - x j)) with x in E by (extensionality j; ring). exists t. split; [easy | lra].
Qed.

Lemma smooth_ext x z : (∀ j < n, x j = z j) -> ∀ i < n, f x i = f z i.
Proof.
  intros H i Hi. destruct (mean_value x z i Hi) as (t & _ & E). rewrite mulv_zero in E; [lra |].
  intros j Hj. rewrite H by easy. ring.
Qed.

Lemma jacobian_bounded B : exists L, 0 < L /\
  forall x v C, in_cube n B x -> in_cube n C v -> in_cube n (L * C) (mulv n (Df x) v).
Proof.
  destruct (continuous_bounded n n (fun x i => sum n (fun j => Rabs (Df x i j))) B) as (L & HL & H).
  { intros x u Hx i Hi. apply (cv_sum n (fun k j => Rabs (Df (x k) i j))). intros j Hj.
    now apply cv_cvabs, (jacobian_continuous _ _ _ smooth). }
  exists (INR n * L + 1). pose proof (pos_INR n). split; [nra |]. intros x v C Hx Hv i Hi.
  eapply Rle_trans; [apply (dot_le_entries n _ _ L C); auto |].
  - intros j Hj. specialize (H x Hx i Hi). apply abs_le_iff in H. eapply Rle_trans; [| apply H].
    apply (term_le_sum n (fun j => Rabs (Df x i j))); auto using Rabs_pos.
  - specialize (Hv i Hi). apply abs_le_iff in Hv. lra.
Qed.

Lemma locally_lipschitz B : exists L, 0 < L /\ forall x z C, in_cube n B x -> in_cube n B z ->
  in_cube n C (fun j => z j - x j) -> in_cube n (L * C) (fun i => f z i - f x i).
Proof.
  destruct (jacobian_bounded B) as (L & HL & H). exists L. split; auto. intros x z C Hx Hz Hstep i Hi.
  destruct (mean_value x z i Hi) as (t & Ht & ->). apply H; auto. intros j Hj.
  specialize (Hx j Hj). specialize (Hz j Hj). rewrite abs_le_iff in *. nra.
Qed.

Lemma smooth_bounded B : exists F, 0 < F /\ forall x, in_cube n B x -> in_cube n F (f x).
Proof.
  destruct (locally_lipschitz B) as (L & HL & H), (entries_bounded n (f (fun _ => 0))) as (F & HF & H0).
  pose proof (Rabs_pos B). pose proof (Rle_abs B). exists (L * Rabs B + F). split; [nra |]. intros x Hx i Hi.
  replace (f x i) with (f x i - f (fun _ => 0) i + f (fun _ => 0) i) by ring. apply abs_plus_le; auto.
  apply H; auto; intros j Hj; specialize (Hx j Hj); rewrite abs_le_iff in *; lra.
Qed.

Lemma smooth_continuous x u : converges n x u -> converges n (fun k => f (x k)) (f u).
Proof.
  intros Hx i Hi. destruct (choose _ (fun k => mean_value u (x k) i Hi)) as [t Ht].
  assert (Hstep : converges n (fun k j => x k j - u j) (fun _ => 0)).
  { intros j Hj. rewrite <- (Rminus_diag_eq (u j) (u j)) by easy. apply CV_minus; auto using cv_const. }
  apply (cv_ext (fun k => f u i + mulv n (Df (fun j => u j + t k * (x k j - u j))) (fun j => x k j - u j) i)).
  { intros k. destruct (Ht k). lra. }
  replace (f u i) with (f u i + mulv n (Df u) (fun _ => 0) i) at 1 by (rewrite mulv_zero; auto; ring).
  apply CV_plus, cv_dot; auto using cv_const. apply (jacobian_continuous _ _ _ smooth); auto.
  intros j Hj. apply (cv_squeeze _ _ (fun k => Rabs (x k j - u j))); [rewrite <- Rabs_R0; now apply cv_cvabs, Hstep |].
  exists O. intros k _. destruct (Ht k) as [? _]. replace (_ + _ - _) with (t k * (x k j - u j)) by ring.
  rewrite <- (Rmult_1_l (Rabs (x k j - u j))). apply abs_mult_le; [apply abs_le_iff |]; lra.
Qed.

(** The remainder of the linearization at x is as small as Df is near [N] between x and z. *)
Lemma remainder_bound N x z e C : in_cube n C (fun j => z j - x j) ->
  (forall t, 0 < t < 1 -> ∀ i < n, in_cube n e (fun l => Df (fun j => x j + t * (z j - x j)) i l - N i l)) ->
  in_cube n (INR n * (e * C)) (fun i => f z i - f x i - mulv n N (fun j => z j - x j) i).
Proof.
  intros Hstep H i Hi. destruct (mean_value x z i Hi) as (t & Ht & ->). unfold mulv. rewrite <- dot_minus.
  apply dot_le_entries; auto.
Qed.

Lemma jacobian_uniformly_continuous B e : 0 < e -> near_0 (fun t => forall x, in_cube n B x ->
  forall z, in_cube n t (fun j => z j - x j) -> ∀ i < n, in_cube n e (fun l => Df z i l - Df x i l)).
Proof.
  intros He. apply near_0_on_cube. intros t x u _ Ht Hx. apply NNPP. intros Hnone.
  destruct (choose (fun k z => in_cube n (t k) (fun j => z j - x k j) /\
                               ~ ∀ i < n, in_cube n e (fun l => Df z i l - Df (x k) i l))) as [z Hz].
  { intros k. apply NNPP. intros Hk. apply Hnone. exists k. intros z ?. apply NNPP. eauto. }
  assert (Hu : converges n z u).
  { intros j Hj. apply (cv_ext (fun k => z k j - x k j + x k j)); [intros; ring |]. rewrite <- (Rplus_0_l (u j)).
    apply CV_plus; auto. apply (cv_squeeze _ _ _ Ht). exists O. intros k _. rewrite Rminus_0_r. now apply Hz. }
  destruct (eventually_all n (fun k i => in_cube n e (fun l => Df (z k) i l - Df (x k) i l))) as [k Hk];
    [| now apply (Hz k), Hk].
  intros i Hi. apply eventually_all. intros l Hl. pose proof (jacobian_continuous _ _ _ smooth) as HD.
  apply (eventually_impl _ _ (CV_minus _ _ _ _ (HD z u Hu i Hi l Hl) (HD x u Hx i Hi l Hl) e He)).
  intros k H%Rabs_def2. apply abs_le_iff. lra.
Qed.

Lemma uniformly_differentiable B e : 0 < e -> exists delta, 0 < delta /\ forall t, 0 <= t <= delta ->
  forall x z, in_cube n B x -> in_cube n t (fun j => z j - x j) ->
  in_cube n (e * t) (fun i => f z i - f x i - mulv n (Df x) (fun j => z j - x j) i).
Proof.
  intros He. destruct (small_factor (INR n) e He) as (e' & [He' _] & Hsmall). specialize (Hsmall e' ltac:(lra)).
  destruct (jacobian_uniformly_continuous B e' He') as (delta & Hdelta & H). specialize (H delta ltac:(lra)).
  exists delta. split; auto. intros t Ht x z Hx Hstep i Hi.
  eapply Rle_trans; [apply (remainder_bound (Df x) x z e' t); auto | nra].
  intros s Hs. apply H; auto. intros j Hj. specialize (Hstep j Hj). rewrite abs_le_iff in *. nra.
Qed.

End Differentiable.

Lemma derivative_of_line s v t : derivable_pt_lim (fun r => s + r * v) t v.
Proof.
  intros e He. exists (mkposreal 1 Rlt_0_1). intros h Hh _.
  replace (_ / h - v) with 0 by now field. now rewrite Rabs_R0.
Qed.

Lemma affine_is_smooth n N (d : vector) : continuously_differentiable n (fun x i => mulv n N x i + d i) (fun _ => N).
Proof.
  split; [| intros x u _ i _ j _; apply cv_const]. intros x v t i _.
  replace (fun s => _) with (fun s => mulv n N x i + d i + s * mulv n N v i); [apply derivative_of_line |].
  extensionality s. rewrite mulv_plus, mulv_scale. change (fun j => x j) with x. ring.
Qed.

(** An affine map, plus a function of x_i in row i. *)
Lemma semilinear_is_smooth n N (d : vector) (g g' : nat -> R -> R) :
  (forall i t, derivable_pt_lim (g i) t (g' i t)) ->
    (forall i u l, Un_cv u l -> Un_cv (fun k => g' i (u k)) (g' i l)) ->
  continuously_differentiable n (fun x i => mulv n N x i + d i + g i (x i))
    (fun x => plus_diagonal N (fun i => g' i (x i))).
Proof.
  intros Hg Hg'. split.
  - intros x v t i Hi. rewrite mulv_plus_diagonal by easy.
    apply (derivable_pt_lim_plus (fun s => mulv n N (fun j => x j + s * v j) i + d i) (fun s => g i (x i + s * v i))).
    + now apply (derivative_on_lines _ _ _ (affine_is_smooth n N d)).
    + apply (derivable_pt_lim_comp (fun s => x i + s * v i) (g i)); auto using derivative_of_line.
  - intros x u Hx i Hi j _. apply CV_plus; [apply cv_const |]. destruct Nat.eq_dec; auto using cv_const.
Qed.
