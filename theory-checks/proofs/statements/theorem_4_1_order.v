(** The order of the Newton tail is 2, and no more: the number of correct digits lies between two multiples of 2^k.
    The convergence need not be Q-quadratic: erratum 8. *)

From P0lcp Require Export theorem_4_1.

Lemma slope_stays_from_sign mu t w T : 0 < mu -> w = 1 \/ w = -1 -> t * t + 4 * mu <= T ->
  mu <= T * Rabs (w - t / smooth_abs mu t).
Proof.
  intros Hmu Hw HT. pose proof (smooth_abs_gt mu t Hmu). pose proof (smooth_abs_square mu t ltac:(lra)) as E.
  set (r := smooth_abs mu t) in *. assert (Et : t = t / r * r) by (field; lra). set (s := t / r) in *. clearbody s r.
  apply Rle_trans with (r * r * Rabs (w - s)); [| apply Rmult_le_compat_r; [apply Rabs_pos | lra]].
  assert (Hgap : (1 - s * s) / 4 <= Rabs (w - s)) by (clear - Hw; destruct Hw; subst w; split_Rabs; nra).
  apply (Rmult_le_compat_l _ _ _ (Rle_0_sqr r)) in Hgap. unfold Rsqr in Hgap. rewrite Et in E. lra.
Qed.

Section Order.
Context {lcp : problem} {path : path_data} {search : search_data}.
Variables xs ys : vector.
Hypotheses (parameters : admissible) (M_P0 : P0) (condition : condition_4_1 xs ys).

Local Notation error x y := (distance n x y xs ys).

(** The Jacobian of Step 2 is off by at least theta^p in x and theta^q in x - y, so no error vanishes faster. *)
Lemma newton_error_entries eta : safe_radius xs ys eta -> ∀ i < n, exists K, forall theta x y x' y',
  0 < theta <= 1 -> error x y <= eta -> newton_point theta x y x' y' ->
  theta ^^ (p + q) * (Rabs (x i - xs i) + Rabs (y i - ys i)) <= K * error x' y'.
Proof.
  intros safe i Hi. pose proof (a_pos parameters i Hi) as Ha. pose proof (p_pos parameters) as Hp.
  pose proof (q_pos parameters) as Hq.
  destruct (mulv_bounded n M) as (L & _ & HL), (regularizer_bounded (Rlt_le _ _ Hp)) as (A & _ & HA).
  set (far := eta + norm_pair n xs ys). set (T := (far + far) * (far + far) + 4 * a i ^^ q).
  pose proof (power_pos _ p Ha) as Hap. pose proof (power_pos _ q Ha) as Haq.
  exists (2 * ((1 + L + A) / a i ^^ p) + 2 * T / a i ^^ q).
  intros theta x y x' y' Ht Hnear (dx & dy & Hnewton & Ex & Ey).
  destruct (Hnewton i Hi) as [E1 E2], (lemma_4_1_ii xs ys eta condition safe x y Hnear i Hi) as [F1 F2].
  rewrite F1 in E1. rewrite F2, J2_at_0 in E2. destruct (distance_entries n x' y' xs ys i Hi) as [Hx' Hy'].
  pose proof (HL (minus x' xs) _ (abs_le_norm_pair_l n _ (minus y' ys)) i Hi) as Hrow. fold (error x' y') in Hrow.
  set (new := error x' y') in *. clearbody new. subst x' y'. unfold minus, move, J0, J1, J2 in *.
  rewrite mulv_minus in E2, Hrow. rewrite mulv_plus, mulv_scale in Hrow.
  pose proof (power_pos theta p (proj1 Ht)). pose proof (power_pos theta q (proj1 Ht)).
  assert (theta ^^ p <= 1 /\ theta ^^ q <= 1) as [Hp1 Hq1] by (split; apply power_le_1; lra).
  assert (Hfirst : theta ^^ p * Rabs (x i - xs i) <= (1 + L + A) / a i ^^ p * new).
  { assert (E : Rabs (theta ^^ p * a i ^^ p * (x i - xs i)) <= (1 + L + A) * new).
    { pose proof (abs_mult_le _ _ _ _ (HA theta ltac:(lra) i Hi) Hx'). rewrite !abs_le_iff in *. lra. }
    rewrite Rabs_mult, Rabs_pos_eq in E by (apply Rmult_le_pos; lra).
    apply Rmult_le_reg_r with (a i ^^ p); [| field_simplify]; lra. }
  assert (Hsecond : theta ^^ q * Rabs (x i - xs i - (y i - ys i)) <= 2 * T / a i ^^ q * new).
  { assert (E : Rabs ((W xs i - slope theta x y i) * (x i - xs i - (y i - ys i))) <= 2 * new).
    { pose proof (slope_range (a_pos parameters) theta x y (proj1 Ht) i Hi).
      pose proof (abs_mult_le (1 - slope theta x y i) _ (1 - slope theta x y i) _ ltac:(apply abs_le_iff; lra) Hx').
      pose proof (abs_mult_le (1 + slope theta x y i) _ (1 + slope theta x y i) _ ltac:(apply abs_le_iff; lra) Hy').
      rewrite !abs_le_iff in *. lra. }
    assert (Hgap : (theta * a i) ^^ q <= T * Rabs (W xs i - slope theta x y i)).
    { apply slope_stays_from_sign; [now apply barrier_pos | unfold W; destruct Rlt_dec; auto |].
      destruct (entries_near n x y xs ys eta Hnear i Hi) as [Bx By]. pose proof (abs_minus_le _ _ _ _ Bx By) as B.
      pose proof (abs_mult_le _ _ _ _ B B) as Hsquare%abs_le_iff. rewrite power_mult by lra.
      apply (Rmult_le_compat_r (a i ^^ q)) in Hq1; unfold T, far; lra. }
    rewrite power_mult in Hgap by lra. rewrite Rabs_mult in E.
    apply (Rmult_le_compat_l T) in E; [| unfold T; clear - Haq; nra].
    apply (Rmult_le_compat_r _ _ _ (Rabs_pos (x i - xs i - (y i - ys i)))) in Hgap.
    apply Rmult_le_reg_r with (a i ^^ q); [| field_simplify]; lra. }
  rewrite power_plus. set (u := Rabs (x i - xs i)) in *. set (v := Rabs (x i - xs i - _)) in *.
  assert (Hsum : 0 <= u /\ 0 <= v /\ Rabs (y i - ys i) <= u + v) by (unfold u, v; clear; split_Rabs; lra).
  apply (Rmult_le_compat_r (theta ^^ q * v)) in Hp1; [| apply Rmult_le_pos; lra].
  apply (Rmult_le_compat_r (theta ^^ p * u)) in Hq1; [| apply Rmult_le_pos; lra].
  assert (theta ^^ p * theta ^^ q * Rabs (y i - ys i) <= theta ^^ p * theta ^^ q * (u + v))
    by (apply Rmult_le_compat_l; [apply Rmult_le_pos |]; lra). lra.
Qed.

Lemma newton_error_floor eta : safe_radius xs ys eta -> near_0 (fun theta => forall x y x' y',
  error x y <= eta -> newton_point theta x y x' y' -> theta ^^ (p + q + 1) * error x y <= error x' y').
Proof.
  intros safe. destruct (one_bound_for_all n _ (fun i s t (Hst : s <= t) H theta x y x' y' Ht Hnear Hnewton =>
      Rle_trans (theta ^^ (p + q) * (Rabs (x i - xs i) + Rabs (y i - ys i))) _ _ (H theta x y x' y' Ht Hnear Hnewton)
        (Rmult_le_compat_r _ _ _ (distance_nonneg n x' y' xs ys) Hst)) (newton_error_entries eta safe)) as (K & _ & HK).
  apply (near_0_impl _ _ (near_0_linear (2 * INR n * K) 1 Rlt_0_1)). intros theta Ht Hsmall x y x' y' Hnear Hnewton.
  pose proof (power_nonneg theta (p + q)) as Hpower.
  assert (E : theta ^^ (p + q) * error x y <= 2 * INR n * (K * error x' y')).
  { unfold distance at 1. rewrite <- (Rabs_pos_eq _ Hpower), <- norm_pair_scale.
    apply norm_pair_le_entries; intros i Hi; (eapply Rle_trans; [| now apply (HK i Hi theta x y)]);
      rewrite Rabs_mult, Rabs_pos_eq by easy; apply Rmult_le_compat_l; auto; unfold minus; clear; split_Rabs; lra. }
  rewrite power_plus, power_1 by lra. apply (Rmult_le_compat_l theta) in E; [| lra].
  apply (Rmult_le_compat_r _ _ _ (distance_nonneg n x' y' xs ys)) in Hsmall. lra.
Qed.

(** The lower bound is empty only if iterate j is the solution, where the stop test ends the run. *)
Theorem theorem_4_1_order theta x y : 1 < p -> 1 < q -> norm_pair n b c < beta -> run theta x y ->
  exists rho K j, 0 < rho < 1 /\ forall k, (j <= k)%nat ->
  error (x j) (y j) * rho ^^ (2 ^ k * (p + q + 1)) <= error (x k) (y k) <= K * rho ^^ (2 ^ k).
Proof.
  intros Hp Hq Hbeta Hrun.
  destruct (theorem_4_1_rate parameters M_P0 xs ys condition Hp Hq Hbeta _ _ _ Hrun) as [K Hrate].
  apply (run_is_safeguarded parameters) in Hrun. destruct (safe_radius_exists xs ys condition) as [eta safe].
  pose proof (fun k => proj1 (iterates_in_neighbourhood parameters _ _ _ _ Hrun k)) as range.
  destruct (eventually_and _ _ Hrate
    (eventually_and _ _ (error_vanishes parameters M_P0 xs ys condition _ _ _ _ Hrun eta (proj1 safe))
    (small_theta_eventually parameters M_P0 _ _ _ _ _ Hrun (newton_error_floor eta safe)))) as [j Hlate].
  pose proof (pow_lt 2 j Rlt_0_2) as Hj. set (rho := theta j ^^ (/ 2 ^ j)).
  assert (Hrho : 0 < rho) by apply power_pos, range.
  assert (Etheta : forall k, (j <= k)%nat -> theta k = rho ^^ (2 ^ k)).
  { induction 1 as [| k Hk IH]; [unfold rho; destruct (range j); rewrite power_power, Rinv_l, power_1; lra |].
    destruct (Hlate k Hk) as [[-> _] _]. rewrite IH, <- power_plus. f_equal. simpl. ring. }
  exists rho, K, j. split.
  - split; auto. apply Rnot_le_lt. intros H. pose proof (power_le_base 1 rho (2 ^ j) ltac:(lra) ltac:(lra)) as E.
    rewrite power_of_1, <- Etheta in E by easy. destruct (range j). lra.
  - intros k Hk. rewrite <- power_power, <- Etheta by easy. split; [| now apply Hlate].
    induction Hk as [| k Hk IH].
    + destruct (range j). assert (theta j ^^ (p + q + 1) <= 1) by (apply power_le_1; lra).
      pose proof (distance_nonneg n (x j) (y j) xs ys). nra.
    + destruct (Hlate k Hk) as ((-> & Hnewton & _) & Hnear%Rabs_def2 & Hfloor), (range k).
      eapply Rle_trans; [| apply (Hfloor (x k) (y k)); [lra | easy]]. rewrite power_mult by lra.
      apply (Rmult_le_compat_l _ _ _ (power_nonneg (theta k) (p + q + 1))) in IH. lra.
Qed.

End Order.
