(** Theorem 2.3(ii), repaired: for q = 1 < p and h > 0 the whole path converges. Each accumulation point is
    stationary, among the solutions, for h'x less the barrier, and that function is strictly convex. *)

From P0lcp Require Export theorem_2_3.

Section Limit.
Context {lcp : problem} {path : path_data}.
Hypotheses (HM : semidefinite) (Ha : ∀ i < n, 0 < a i) (Hp : 1 < p) (Hq : q = 1).

Lemma flat_direction z w : dot n z (mulv n M z) <= 0 -> dot n w (mulv n M z) + dot n z (mulv n M w) = 0.
Proof.
  intros Hflat. set (cross := _ + _).
  assert (H : forall t, 0 <= t * cross + t * t * dot n w (mulv n M w)).
  { intros t. pose proof (HM (fun i => z i + t * w i)) as H.
    replace (dot n _ _) with (dot n z (mulv n M z) + t * cross + t * t * dot n w (mulv n M w)) in H; [lra |].
    unfold cross, dot. rewrite <- sum_plus, <- !sum_scale, <- !sum_plus. apply sum_ext. intros.
    rewrite mulv_plus, mulv_scale.
    change (fun j => z j) with z. ring. }
  destruct (small_factor (dot n w (mulv n M w)) (1 / 2)) as (s & [Hs _] & Hsmall); [lra |].
  specialize (Hsmall s ltac:(lra)).
  specialize (H (- s * cross)). apply (Rmult_le_compat_l (s * (cross * cross))) in Hsmall; [| clear - Hs; nra].
  assert (E : s * (cross * cross) <= 0) by lra. assert (cross * cross <= 0) by (clear - E Hs; nra). clear - H0. nra.
Qed.

(** Along a direction of the solution set, M and d drop out of (3.6). *)
Lemma along_solutions theta x y u v u' v' : solution u v -> solution u' v' ->
  sum n (fun i => (u i - u' i) * (ybar theta x y i - bracket theta x y i) + (v i - v' i) * xbar theta x y i) = 0.
Proof.
  rewrite !solution_iff. intros H H'. set (z := fun i => u i - u' i).
  assert (Hrow : ∀ i < n, mulv n M z i = v i - v' i).
  { intros i Hi. specialize (H i Hi). specialize (H' i Hi). unfold z. rewrite mulv_minus. lra. }
  assert (Hflat : dot n z (mulv n M z) <= 0).
  { rewrite <- (Rmult_0_r (INR n)). apply sum_le_const. intros i Hi. rewrite Hrow by easy. unfold z.
    destruct (H i Hi) as (? & ? & ? & _), (H' i Hi) as (? & ? & ? & _). nra. }
  pose proof (flat_direction z (fun i => xbar theta x y i - u' i) Hflat) as E. pose proof (HM z).
  transitivity (dot n (fun i =>
    xbar theta x y i - u' i) (mulv n M z) + dot n z (mulv n M (fun i => xbar theta x y i - u' i))
                - dot n z (mulv n M z)); [| lra].
  unfold dot. rewrite <- sum_plus, <- sum_minus. apply sum_ext. intros i Hi.
  rewrite Hrow, mulv_minus, ybar_equation by easy.
  destruct (H i Hi) as (_ & _ & ? & _), (H' i Hi) as (_ & _ & Hzero & Ey). unfold z.
  replace (mulv n M u' i) with (v' i - d i) by lra. lra.
Qed.

Lemma cv_barrier_term (z : nat -> R) l s t : Un_cv z l -> 0 <= s -> 0 <= t -> (0 < s -> 0 < l) -> (0 < t -> 0 < l) ->
  Un_cv (fun k => (s - t) / z k) ((s - t) / l).
Proof.
  intros Hz Hs Ht Hsl Htl. destruct (Rlt_le_dec 0 l).
  - apply CV_mult; [apply cv_const | apply (continuity_seq (fun r => / r)); [reg; lra | easy]].
  - replace (s - t) with 0 by lra. unfold Rdiv. rewrite Rmult_0_l. apply (cv_ext (fun _ => 0)), cv_const. intros. ring.
Qed.

Lemma accumulation_point_is_stationary theta x y us vs u v u' v' : path_sequence theta x y ->
  accumulation_point n x y us vs ->
  solution u v -> solution u' v' ->
  sum n (fun i => a i * ((u i - u' i) / us i + (v i - v' i) / vs i) - (u i - u' i) * h i) = 0.
Proof.
  intros Hpath Hacc H H'. destruct (theorem_2_3_ii_repaired _ _ _ _ _ HM Ha Hp Hq Hpath Hacc) as [_ most].
  destruct Hacc as (s & Hs & Hx & Hy).
  pose proof (follows_subsequence _ _ _ _ s (path_sequence_follows _ _ _ Hpath) Hs) as follows.
  apply (UL_sequence (fun k => sum n (fun i =>
    a i * ((u i - u' i) / xbar (theta (s k)) (x (s k)) (y (s k)) i + (v i - v' i) / ybar (theta (s k)) (x (s k))
      (y (s k)) i)
    - (u i - u' i) * (theta (s k) ^^ (p - 1) * (a i ^^ p * x (s k) i) + h i)))).
  - apply (cv_sum n (fun k i => _)). intros i Hi.
    destruct (most u v H i Hi), (most u' v' H' i Hi), (proj1 H i Hi) as (? & ? & _), (proj1 H' i Hi) as (? & ? & _).
    apply CV_minus; (apply CV_mult; [apply cv_const |]).
    + apply CV_plus; apply cv_barrier_term; auto;
        [exact (shifted_converges follows _ _ Hx i Hi) | exact (shifted_converges follows _ _ Hy i Hi)].
    + replace (h i) with (0 * (a i ^^ p * us i) + h i) at 1 by ring. apply CV_plus, cv_const.
      apply CV_mult; [apply (power_vanishes follows); lra | auto using CV_mult, cv_const].
  - apply (cv_ext (fun _ => 0)), cv_const. intros k. destruct (proj1 Hpath (s k)) as [[Ht _] on].
    set (t := theta (s k)) in *.
    rewrite <- (Rmult_0_r (/ t)), <- (along_solutions t (x (s k)) (y (s k)) _ _ _ _ H H'), <- sum_scale.
    apply sum_ext. intros i Hi. destruct (barred t (x (s k)) (y (s k)) i Ht (Ha i Hi)) as (? & ? & Hproduct).
    rewrite Hq, !power_1 in Hproduct by auto using Rlt_le.
    assert (Eh : moved_h t (x (s k)) (y (s k)) i = h i).
    { unfold moved_h, h, moved_b, moved_c. destruct (on i Hi) as [-> ->].
      rewrite (mulv_ext n M _ b); [| intros j Hj; destruct (on j Hj) as [-> _]]; field; lra. }
    rewrite bracket_short, Eh by easy. replace (t ^^ p) with (t ^^ (p - 1 + 1)) by (f_equal; ring).
    rewrite power_plus, power_1 by lra.
    set (weight := a i ^^ p). replace (a i) with (t * a i / t) by (field; lra). rewrite <- Hproduct. field. lra.
Qed.

Lemma barrier_is_convex s t : 0 <= s -> 0 <= t -> (0 < s -> 0 < t) -> (0 < t -> 0 < s) ->
  0 <= (s - t) / t - (s - t) / s /\ ((s - t) / t - (s - t) / s <= 0 -> s = t).
Proof.
  intros [Hs | <-] Ht Hst Hts; [specialize (Hst Hs) | replace t with 0 by lra; lra].
  assert (E : ((s - t) / t - (s - t) / s) * (s * t) = (s - t) * (s - t)) by (field; lra).
  assert (Hpos : 0 < s * t) by nra. revert E Hpos. generalize ((s - t) / t - (s - t) / s) (s * t). intros r w E Hw.
  pose proof (pow2_ge_0 (s - t)). split; [| intros; assert ((s - t) * (s - t) <= 0)]; nra.
Qed.

Lemma one_accumulation_point theta x y u v theta' x' y' u' v' : path_sequence theta x y ->
  accumulation_point n x y u v ->
  path_sequence theta' x' y' -> accumulation_point n x' y' u' v' -> ∀ i < n, u i = u' i /\ v i = v' i.
Proof.
  intros Hpath Hacc Hpath' Hacc'. destruct (theorem_2_3_ii_repaired _ _ _ _ _ HM Ha Hp Hq Hpath Hacc) as [H most].
  destruct (theorem_2_3_ii_repaired _ _ _ _ _ HM Ha Hp Hq Hpath' Hacc') as [H' most'].
  pose proof (accumulation_point_is_stationary _ _ _ _ _ _ _ _ _ Hpath Hacc H H') as E.
  pose proof (accumulation_point_is_stationary _ _ _ _ _ _ _ _ _ Hpath' Hacc' H H') as E'.
  set (gap := fun (z z' : vector) i => (z i - z' i) / z' i - (z i - z' i) / z i).
  assert (Hsum : sum n (fun i => a i * (gap u u' i + gap v v' i)) = 0).
  { rewrite <- (Rminus_0_r 0). rewrite <- E' at 1. rewrite <- E, <- sum_minus. apply sum_ext. intros. unfold gap.
    ring. }
  assert (Hgap : ∀ i < n, (0 <= gap u u' i /\ (gap u u' i <= 0 -> u i = u' i)) /\
    (0 <= gap v v' i /\ (gap v v' i <= 0 -> v i = v' i))).
  { intros i Hi. destruct (most _ _ H' i Hi), (most' _ _ H i Hi), (proj1 H i Hi) as (? & ? & _), (proj1 H' i Hi)
      as (? & ? & _).
    split; now apply barrier_is_convex. }
  intros i Hi. assert (Hterm : a i * (gap u u' i + gap v v' i) <= 0).
  { rewrite <- Hsum. apply (term_le_sum n (fun i => a i * (gap u u' i + gap v v' i))); auto.
    intros j Hj. specialize (Hgap j Hj). specialize (Ha j Hj). apply Rmult_le_pos; lra. }
  specialize (Hgap i Hi). specialize (Ha i Hi). assert (gap u u' i + gap v v' i <= 0) by (clear - Hterm Ha; nra). lra.
Qed.

Theorem theorem_2_3_ii_limit : solvable -> (∀ i < n, 0 < h i) -> exists u v, maximally_complementary u v /\
  path_tends_to u v.
Proof.
  intros HS Hh. destruct (theorem_2_2_ii_repaired 0 (semidefinite_is_P_star HM) HS Ha ltac:(lra) Hp Hh) as [B HB].
  assert (Hbounded : forall theta x y, path_sequence theta x y -> bounded n x /\ bounded n y).
  { intros theta x y [H _]. split; exists B; intros k; destruct (H k) as [range on]; apply (HB _ _ _ range on). }
  destruct (path_sequence_exists HM Ha) as (theta0 & x0 & y0 & H0); try lra.
  destruct (accumulation_point_exists n x0 y0) as (u & v & Hacc); try apply (Hbounded _ _ _ H0).
  exists u, v. split; [now apply (theorem_2_3_ii_repaired theta0 x0 y0) |]. intros theta x y H.
  apply only_accumulation_point; try apply (Hbounded _ _ _ H). eauto using one_accumulation_point.
Qed.

End Limit.

Example theorem_2_3_ii_limit_applies :
  exists u v, @maximally_complementary segment u v /\ @path_tends_to segment (uniform 2 1 0 1) u v.
Proof. apply theorem_2_3_ii_limit; auto using segment_semidefinite, segment_solvable; unfold h; cbn; intros; lra. Qed.
