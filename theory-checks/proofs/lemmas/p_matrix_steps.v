(** For a P matrix, q = 2 and p >= 1, the steps of both searches have explicit floors that do not depend on theta. *)

From P0lcp Require Export explicit_margins backtracking linear_case.

(** Upper and lower bounds on the data, from which the constants below are made. *)
Class data_bounds := { margin : R; row_sum : R; d_max : R; a_min : R; a_max : R }.

Section Steps.
Context {lcp : problem} {path : path_data} {search : search_data} {sizes : data_bounds}.

Record bounds_hold : Prop := {
  margin_pos : 0 < margin;
  margin_holds : has_margin n M margin;
  row_sum_holds : row_sums_below n M row_sum;
  d_max_holds : in_cube n d_max d;
  a_min_pos : 0 < a_min;
  a_between : ∀ i < n, a_min <= a i <= a_max }.

Definition row_factor : R := row_sum + a_max ^^ p + 3.
Definition G_factor : R := beta + norm_pair n b c.
Definition x_bound : R := a_max / sqrt margin + (d_max + row_factor * G_factor / 2) / margin + G_factor / 2.
Definition inverse_bound : R := row_factor * (1 + row_factor / margin) / 2.
Definition safe_length : R := Rmin 1 (4 * (1 - sigma) * a_min / (sqrt (INR n) * inverse_bound ^ 2 * beta)).
Definition cut_cost : R := G_factor + Rmax 2 p * (sqrt (INR n) * (2 * a_max + a_max ^^ p * x_bound)).
Definition least_cut : R := alpha * (sigma * (alpha * safe_length) * beta / cut_cost).

Hypotheses (parameters : admissible) (sizes_hold : bounds_hold) (Hn : (0 < n)%nat) (Hp : 1 <= p) (Hq : q = 2).

Lemma margin_is_P0 : P0.
Proof.
  intros z (j & Hj & Hz). destruct (margin_holds sizes_hold z j Hj) as (i & Hi & H).
  pose proof (Rmult_lt_0_compat _ _ (margin_pos sizes_hold) (Rsqr_pos_lt _ Hz)). unfold Rsqr in *.
  exists i. repeat split; [easy | intros E; rewrite E in H |]; lra.
Qed.

Let rows_bounded z r := rows_bounded n M row_sum z r (row_sum_holds sizes_hold).

Lemma shift_range theta : 0 <= theta <= 1 -> ∀ i < n, 0 <= theta ^^ p * a i ^^ p <= a_max ^^ p.
Proof.
  intros Ht i Hi. pose proof (a_between sizes_hold i Hi). pose proof (a_min_pos sizes_hold).
  rewrite <- power_mult by lra. split; [apply power_nonneg | apply power_le_base; nra].
Qed.

Lemma margin_bound z e B : 0 <= e -> 0 <= B -> (∀ i < n, z i * mulv n M z i <= e * e + Rabs (z i) * B) ->
  in_cube n (e / sqrt margin + B / margin) z.
Proof.
  intros He HB H l Hl. destruct (largest_entry n (fun i => Rabs (z i)) Hn) as (j & Hj & Hlargest).
  apply Rle_trans with (Rabs (z j)); auto. destruct (margin_holds sizes_hold z j Hj) as (i & Hi & Hmargin).
  specialize (H i Hi). pose proof (Rmult_le_compat_r _ _ _ HB (Hlargest i Hi)) as Hrow.
  pose proof (margin_pos sizes_hold) as Hm.
  replace (z j * z j) with (Rabs (z j) * Rabs (z j)) in Hmargin by (clear; split_Rabs; ring).
  pose proof (sqrt_lt_R0 _ Hm) as Hr. pose proof (sqrt_sqrt _ (Rlt_le _ _ Hm)) as Er. set (r := sqrt margin) in *.
  assert (Hu : 0 <= e / r) by now apply Rle_mult_inv_pos. assert (Hv : 0 <= B / margin) by now apply Rle_mult_inv_pos.
  assert (E : Rabs (z j) * Rabs (z j) <= e / r * (e / r) + Rabs (z j) * (B / margin)).
  { apply Rmult_le_reg_l with margin; auto. replace (margin * (_ + _)) with (e * e + Rabs (z j) * B); [lra |].
    rewrite <- Er. field. lra. }
  revert E Hu Hv. generalize (Rabs (z j)) (e / r) (B / margin). clear. intros t u v E Hu Hv. apply Rnot_lt_le.
  intros Hfar.
  assert (u * u <= t * u) by nra. nra.
Qed.

Lemma constants_positive : 3 <= row_factor /\ 0 <= d_max /\ 0 < a_max /\ beta <= G_factor /\ 0 < sqrt (INR n).
Proof.
  pose proof (Rle_trans _ _ _ (sum_nonneg n _ (fun j _ => Rabs_pos (M O j))) (row_sum_holds sizes_hold O Hn)).
  pose proof (Rle_trans _ _ _ (Rabs_pos _) (d_max_holds sizes_hold O Hn)). pose proof (power_nonneg a_max p).
  pose proof (a_between sizes_hold O Hn). pose proof (a_min_pos sizes_hold). pose proof (norm_pair_nonneg n b c).
  pose proof (sqrt_lt_R0 _ (lt_0_INR _ Hn)). unfold row_factor, G_factor. lra.
Qed.

Lemma iterate_bounded theta x y : 0 < theta <= 1 -> neighbourhood beta theta x y -> in_cube n x_bound x.
Proof.
  intros Ht HN. pose proof constants_positive. pose proof (beta_pos parameters).
  assert (HG : in_cube n G_factor (G1 theta x y) /\ in_cube n G_factor (G2 theta x y)).
  { pose proof (@homotopy.residual_near_G (as_mixed lcp) path theta x y ltac:(lra)) as E%abs_le_iff.
    change (- (theta * norm_pair n b c) <= residual theta x y - G_norm theta x y <= theta * norm_pair n b c) in E.
    assert (Hnorm : G_norm theta x y <= G_factor).
    { apply Rle_trans with (G_factor * theta); [unfold G_factor, neighbourhood in *; lra | clear E; nra]. }
    split; intros i Hi; (eapply Rle_trans; [| apply Hnorm]);
      [now apply abs_le_norm_pair_l | now apply abs_le_norm_pair_r]. }
  destruct HG as [HG1 HG2]. assert (0 <= row_factor * G_factor) by (apply Rmult_le_pos; lra).
  assert (Hshifted :
    in_cube n (a_max / sqrt margin + (d_max + row_factor * G_factor / 2) / margin) (shifted theta x y x)).
  { apply margin_bound; try lra. intros i Hi. pose proof (a_pos parameters i Hi) as Ha.
    pose proof (shifted_product theta x y i (proj1 Ht) Ha) as Hproduct.
    rewrite shifted_equation, Hq, !power_2 in Hproduct by lra.
    destruct (shifted_pos theta x y i (proj1 Ht) Ha) as [Hz _].
    pose proof (shift_range theta ltac:(lra) i Hi) as Hshift.
    assert (Hdrift : - (d i + drift theta x y i) <= d_max + row_factor * G_factor / 2).
    { pose proof (abs_mult_le (theta ^^ p * a i ^^ p) _ (a_max ^^ p) _ ltac:(apply abs_le_iff; lra) (HG1 i Hi)).
      pose proof (rows_bounded _ _ HG1 i Hi). pose proof (d_max_holds sizes_hold i Hi). specialize (HG1 i Hi).
      specialize (HG2 i Hi).
      unfold drift, row_factor. rewrite !abs_le_iff in *. lra. }
    assert (Hsmall : 0 <= theta * a i <= a_max)
      by (destruct (a_between sizes_hold i Hi) as [_ Hmax]; clear - Ht Ha Hmax; nra).
    assert (theta * a i * (theta * a i) <= a_max * a_max) by (apply Rmult_le_compat; lra).
    set (z := shifted theta x y x i) in *. rewrite Rabs_pos_eq by lra. apply (Rmult_le_compat_l z) in Hdrift; [| lra].
    pose proof (Rmult_le_pos _ _ (proj1 Hshift) (Rle_0_sqr z)). unfold Rsqr in *. lra. }
  intros i Hi. specialize (Hshifted i Hi). specialize (HG1 i Hi). unfold shifted, x_bound in *.
  rewrite !abs_le_iff in *. lra.
Qed.

(** The inverse of (2.7) is bounded for all theta, since the shifted dx and dy have opposite signs. *)
Lemma direction_gap_bounded theta x y dx dy : 0 < theta <= 1 ->
  newton_system theta x y (residual1 theta x y) (residual2 theta x y) dx dy ->
  in_cube n (inverse_bound * residual theta x y) (fun i => dx i - dy i).
Proof.
  intros Ht Hnewton. pose proof (residual_nonneg theta x y) as Hr. destruct constants_positive as [Hfactor _].
  pose proof (descent.shifted_direction (setting := setting_of_P0 parameters margin_is_P0) theta x y _ _ dx dy
    (proj1 Ht) Hnewton) as Hsign.
  pose proof (abs_le_norm_pair_l n (residual1 theta x y) (residual2 theta x y)) as H1.
  pose proof (abs_le_norm_pair_r n (residual1 theta x y) (residual2 theta x y)) as H2.
  fold (residual theta x y) in H1, H2.
  set (r := residual theta x y) in *. set (u := residual1 theta x y) in *. set (z := fun i => dx i + / 2 * u i).
  assert (Hshift : ∀ i < n, Rabs (theta ^^ p * a i ^^ p) <= a_max ^^ p).
  { intros i Hi. pose proof (shift_range theta ltac:(lra) i Hi). apply abs_le_iff. lra. }
  assert (Hrest : ∀ i < n, Rabs (mulv n M z i + theta ^^ p * a i ^^ p * z i - (dy i + / 2 * u i))
    <= row_factor * r / 2).
  { intros i Hi. pose proof (rows_bounded u r H1 i Hi). pose proof (abs_mult_le _ _ _ _ (Hshift i Hi) (H1 i Hi)).
    specialize (H1 i Hi). specialize (H2 i Hi). destruct (Hnewton i Hi) as [_ E]. unfold J2, z, row_factor in *.
    rewrite mulv_plus, mulv_scale. rewrite !abs_le_iff in *. lra. }
  assert (Hz : in_cube n (0 / sqrt margin + row_factor * r / 2 / margin) z).
  { apply margin_bound; [lra | clear - Hr Hfactor; nra |]. intros i Hi. specialize (Hsign i Hi).
    pose proof (abs_mult_le _ _ _ _ (Rle_refl (Rabs (z i))) (Hrest i Hi)) as E%abs_le_iff.
    change (z i * (dy i + / 2 * u i) <= 0) in Hsign.
    pose proof (Rmult_le_pos _ _ (proj1 (shift_range theta ltac:(lra) i Hi)) (Rle_0_sqr (z i))). unfold Rsqr in *.
    lra. }
  intros i Hi. pose proof (rows_bounded z _ Hz i Hi). pose proof (abs_mult_le _ _ _ _ (Hshift i Hi) (Hz i Hi)).
  specialize (Hrest i Hi). specialize (Hz i Hi). assert (z i = dx i + / 2 * u i) by easy.
  unfold inverse_bound, row_factor in *. rewrite !abs_le_iff in *. lra.
Qed.

Lemma curvature_positive : 0 < sqrt (INR n) * inverse_bound ^ 2 * beta.
Proof.
  pose proof constants_positive. assert (0 < row_factor / margin) by (apply Rdiv_lt_0_compat, sizes_hold; lra).
  apply Rmult_lt_0_compat, parameters. apply Rmult_lt_0_compat, pow_lt; [lra | unfold inverse_bound; nra].
Qed.

Lemma safe_length_range : 0 < safe_length <= 1.
Proof.
  split; [apply Rmin_pos, Rdiv_lt_0_compat, curvature_positive; [lra |] | apply Rmin_l].
  pose proof (sigma_range parameters). pose proof (a_min_pos sizes_hold). nra.
Qed.

(** The curvature of G is O(1 / theta) and the residual O(theta), so theta drops out. *)
Lemma safe_lengths_pass theta x y dx dy lambda : 0 < theta <= 1 -> neighbourhood beta theta x y ->
  newton_system theta x y (residual1 theta x y) (residual2 theta x y) dx dy -> 0 < lambda <= safe_length ->
  armijo theta x y dx dy lambda.
Proof.
  intros Ht HN Hnewton Hl. pose proof safe_length_range. pose proof (a_min_pos sizes_hold) as Hmin.
  pose proof (residual_nonneg theta x y) as Hr. assert (Hfloor : 0 < theta * a_min) by now apply Rmult_lt_0_compat.
  eapply Rle_trans; [apply (@descent.residual_along_direction (as_mixed lcp) path theta x y dx dy lambda Hnewton);
    lra |].
  eapply Rle_trans; [apply Rplus_le_compat_l,
    (norm_pair_le_blocks n _ _ ((lambda * (inverse_bound * residual theta x y)) ^ 2 / (4 * (theta * a_min))) 0) |].
  - intros i Hi. eapply Rle_trans;
      [apply (jacobian_is_derivative (a_pos parameters) theta x y dx dy lambda (proj1 Ht) i Hi) |].
    assert (Hroot : 2 * (theta * a_min) <= root theta x y i).
    { pose proof (Rmult_le_compat_l theta _ _ ltac:(lra) (proj1 (a_between sizes_hold i Hi))).
      apply smooth_abs_floor; [lra |]. rewrite Hq, power_2 by lra. apply Rmult_le_compat; lra. }
    apply Rmult_le_compat; [apply pow2_ge_0 | left; apply Rinv_0_lt_compat; lra | | apply Rinv_le_contravar; lra].
    apply pow_maj_Rabs, abs_mult_le; [apply abs_le_iff; lra | now apply (direction_gap_bounded theta x y dx dy)].
  - intros i Hi. apply abs_le_iff.
    destruct (jacobian_is_derivative (a_pos parameters) theta x y dx dy lambda (proj1 Ht) i Hi) as [_ E].
    change (- 0 <= G2 theta (move x lambda dx) (move y lambda dy) i - G2 theta x y i - lambda * J2 theta dx dy i
      <= 0). lra.
  - change (@Mixed.residual _ _ theta x y) with (residual theta x y). unfold neighbourhood in HN.
    set (r := residual theta x y) in *.
    pose proof curvature_positive as Hc. pose proof (beta_pos parameters) as Hbeta.
    pose proof (Rle_trans _ _ _ (proj2 Hl) (Rmin_r _ _)) as Hshort. set (curvature := _ * beta) in *.
    assert (Hshare : lambda * curvature / (4 * a_min) <= 1 - sigma).
    { apply Rle_trans with (4 * (1 - sigma) * a_min / curvature * curvature / (4 * a_min)); [| right; field; lra].
      repeat apply Rmult_le_compat_r; try lra. left. apply Rinv_0_lt_compat. lra. }
    assert (Hwidth : r / (beta * theta) <= 1)
      by (apply Rmult_le_reg_r with (beta * theta); [nra | field_simplify; lra]).
    assert (Hproduct :
      lambda * r * (lambda * curvature / (4 * a_min) * (r / (beta * theta))) <= lambda * r * ((1 - sigma) * 1)).
    { apply Rmult_le_compat_l, Rmult_le_compat; try easy; try apply Rle_mult_inv_pos; try apply Rmult_le_pos;
        try apply Rmult_lt_0_compat; lra. }
    replace (sqrt (INR n) * _) with (lambda * r * (lambda * curvature / (4 * a_min) * (r / (beta * theta)))); [lra |].
    unfold curvature. field. lra.
Qed.

Lemma cut_cost_large : beta <= cut_cost.
Proof.
  pose proof constants_positive. pose proof (beta_pos parameters). pose proof (margin_pos sizes_hold) as Hm.
  pose proof (Rmax_l 2 p).
  assert (0 <= a_max / sqrt margin) by (apply Rle_mult_inv_pos, sqrt_lt_R0; lra).
  assert (0 <= (d_max + row_factor * G_factor / 2) / margin) by (apply Rle_mult_inv_pos; nra).
  assert (0 <= a_max ^^ p * x_bound) by (apply Rmult_le_pos; [apply power_nonneg | unfold x_bound; lra]).
  assert (0 <= Rmax 2 p * (sqrt (INR n) * (2 * a_max + a_max ^^ p * x_bound))) by (repeat apply Rmult_le_pos; lra).
  unfold cut_cost. lra.
Qed.

(** (2.9): a cut by the share gamma costs O(gamma theta), like the room that Step 3 has made. *)
Lemma residual_after_cut theta x y gamma : 0 < theta <= 1 -> neighbourhood beta theta x y -> 0 <= gamma <= 1 ->
  residual ((1 - gamma) * theta) x y <= residual theta x y + gamma * theta * (cut_cost - beta).
Proof.
  intros Ht HN Hg. assert (Hstep : 0 <= gamma * theta) by (apply Rmult_le_pos; lra).
  pose proof (@searches.cut_triangle (as_mixed lcp) path theta gamma x y Hstep) as H. cbv zeta in H.
  rewrite distance_sym in H.
  change (residual ((1 - gamma) * theta) x y
          <= residual theta x y + G_distance theta ((1 - gamma) * theta) x y + gamma * theta * norm_pair n b c) in H.
  enough (G_distance theta ((1 - gamma) * theta) x y
          <= Rmax 2 p * (gamma * theta) * (sqrt (INR n) * (2 * a_max + a_max ^^ p * x_bound)))
            by (unfold cut_cost, G_factor; lra).
  eapply Rle_trans; [apply (estimate_2_8_by_ratio (a_pos parameters)); lra |].
  assert (Hfactor : forall r s, 1 <= r -> 1 <= s <= Rmax 2 p ->
            0 <= theta ^^ r * (1 - (1 - gamma) ^^ s) <= Rmax 2 p * (gamma * theta)).
  { intros r s Hr Hs. pose proof (power_nonneg theta r). pose proof (power_le_self theta r ltac:(lra) Hr).
    pose proof (power_le_1 (1 - gamma) s ltac:(lra) ltac:(lra)).
    pose proof (bernoulli (1 - gamma) s ltac:(lra) (proj1 Hs)).
    assert (s * gamma <= Rmax 2 p * gamma) by (apply Rmult_le_compat_r; lra).
    split; [apply Rmult_le_pos | apply Rle_trans with (theta * (Rmax 2 p * gamma)); [apply Rmult_le_compat |]]; lra. }
  pose proof (Rmax_l 2 p). pose proof (Rmax_r 2 p).
  apply Rmult_le_compat; [| apply norm_pair_nonneg | apply Rmax_lub; apply Hfactor; lra |].
  - eapply Rle_trans; [| apply Rmax_r]. apply Hfactor; lra.
  - apply norm_pair_le_blocks; intros i Hi; pose proof (a_between sizes_hold i Hi); pose proof (a_min_pos sizes_hold).
    + replace (q / 2) with 1 by lra. rewrite power_1, abs_le_iff; lra.
    + apply abs_mult_le; [| now apply (iterate_bounded theta x y)].
      rewrite Rabs_pos_eq by apply power_nonneg. apply power_le_base; lra.
Qed.

Lemma least_cut_bounds_step_4 theta x y theta' x' y' : 0 < theta <= 1 -> neighbourhood beta theta x y ->
  centering theta x y x' y' -> reduction theta x' y' theta' -> theta' <= (1 - least_cut) * theta.
Proof.
  intros Ht HN Hcentering (gamma & Hgamma & ->). pose proof safe_length_range as Hlength.
  pose proof cut_cost_large as Hcost.
  pose proof (alpha_range parameters) as Halpha. pose proof (sigma_range parameters) as Hsigma.
  pose proof (beta_pos parameters) as Hbeta.
  pose proof (searches.centering_gain (admissible_linear parameters) safe_length theta x y x' y' Hlength HN
    (fun dx dy lambda => safe_lengths_pass theta x y dx dy lambda Ht HN) Hcentering
    : residual theta x' y' <= (1 - sigma * (alpha * safe_length)) * (beta * theta)) as Hroom.
  assert (Hshare : 0 < sigma * (alpha * safe_length) < 1) by (assert (0 < alpha * safe_length < 1); clear Hroom; nra).
  unfold least_cut. set (share := sigma * _) in *. set (limit := share * beta / cut_cost).
  assert (E : limit * cut_cost = share * beta) by (unfold limit; field; lra).
  assert (Hlimit : 0 < limit < 1) by (clear - E Hshare Hbeta Hcost; split; nra).
  apply (backtrack_floor Halpha _ _ (proj1 Halpha) limit) in Hgamma.
  - rewrite Rmin_right in Hgamma by (clear - Hlimit Halpha; nra). apply Rmult_le_compat_r; lra.
  - intros g Hg. assert (0 < share * (beta * theta)) by (repeat (easy || apply Rmult_lt_0_compat)).
    eapply Rle_trans; [apply residual_after_cut; unfold neighbourhood; lra |].
    assert (Hspent : g * cut_cost <= share * beta) by (rewrite <- E; apply Rmult_le_compat_r; lra).
    apply (Rmult_le_compat_r theta) in Hspent; lra.
Qed.

Lemma least_cut_pos : 0 < least_cut.
Proof.
  pose proof safe_length_range. pose proof cut_cost_large. destruct parameters.
  apply Rmult_lt_0_compat, Rdiv_lt_0_compat; repeat (lra || apply Rmult_lt_0_compat).
Qed.

End Steps.
