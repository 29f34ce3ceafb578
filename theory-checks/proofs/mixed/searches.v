(** The searches of Steps 3 and 4 end, with steps that are bounded below while theta is. *)

From P0lcp Require Export backtracking descent.
Import Mixed.

Section Searches.
Context {mcp : problem} {path : path_data} {search : search_data} {setting : P0_setting}.
Hypothesis parameters : admissible.

Let Halpha := alpha_range parameters.

Lemma cut_triangle theta gamma x y : 0 <= gamma * theta -> let theta' := (1 - gamma) * theta in
  residual theta' x y <= residual theta x y + distance n (G1 theta' x y) (G2 theta' x y) (G1 theta x y) (G2 theta x y)
                         + gamma * theta * norm_pair n b c.
Proof.
  intros H theta'. rewrite <- (Rabs_pos_eq _ H), <- norm_pair_scale, Rplus_assoc.
  eapply Rle_trans; [| apply Rplus_le_compat_l, norm_pair_triangle; intros; reflexivity].
  apply norm_pair_triangle; intros; unfold residual1, residual2, minus, theta'; ring.
Qed.

Lemma residual_after_cut B : exists L, forall theta x y gamma, 0 < theta <= 1 -> in_cube n B x ->
  0 < gamma <= 1 / 2 -> residual ((1 - gamma) * theta) x y <= residual theta x y + L * gamma.
Proof.
  destruct (G_moves_with_theta B) as [L HL]. exists (L * (2 * p + q) + norm_pair n b c).
  intros theta x y gamma Ht Hx Hg. pose proof p_positive as Hp. pose proof q_positive as Hq.
  assert (Hfactor : forall s, 0 < s -> 0 <= s * gamma /\ theta ^^ s - ((1 - gamma) * theta) ^^ s <= 2 * s * gamma).
  { intros s Hs. rewrite power_mult by lra. pose proof (power_nonneg theta s).
    pose proof (power_le_1 theta s ltac:(lra) ltac:(lra)). pose proof (power_le_1 (1 - gamma) s ltac:(lra) ltac:(lra)).
    pose proof (power_near_1 s gamma ltac:(lra) ltac:(lra)). nra. }
  assert (Hhalf : 0 < q / 2) by lra. pose proof (Hfactor _ Hhalf). pose proof (Hfactor _ Hp).
  eapply Rle_trans; [apply cut_triangle, Rmult_le_pos; lra |].
  specialize (HL theta ((1 - gamma) * theta) x y ((2 * p + q) * gamma) ltac:(clear - Ht Hg;
    nra) Hx ltac:(lra) ltac:(lra)).
  assert (gamma * theta * norm_pair n b c <= gamma * norm_pair n b c)
    by (apply Rmult_le_compat_r; [apply norm_pair_nonneg | clear - Ht Hg; nra]). lra.
Qed.

Lemma centering_exists theta x y : 0 < theta <= 1 -> neighbourhood beta theta x y ->
  exists x' y', centering theta x y x' y'.
Proof.
  intros [Ht Ht1] HN. destruct (classic (on_path theta x y)); [exists x, y; now left |].
  destruct (newton_system_solvable theta x y (residual1 theta x y) (residual2 theta x y) Ht)
    as (dx & dy & Hnewton).
  destruct (short_steps_descend beta theta sigma Ht) as (limit & Hlimit & Hshort); [apply parameters |].
  destruct (backtrack_ends Halpha 1 (armijo theta x y dx dy) Rlt_0_1 limit) as [lambda Hlambda]; [lra | |].
  { intros. apply Hshort; auto. lra. }
  exists (move x lambda dx), (move y lambda dy). right. eauto 8.
Qed.

Lemma centering_gain limit theta x y x' y' : 0 < limit <= 1 -> neighbourhood beta theta x y ->
  (forall dx dy lambda, centering_direction theta x y dx dy -> 0 < lambda <= limit -> armijo theta x y dx dy lambda) ->
  centering theta x y x' y' -> residual theta x' y' <= (1 - sigma * (alpha * limit)) * (beta * theta).
Proof.
  intros Hlimit HN Hshort. pose proof (sigma_range parameters). assert (0 < alpha * limit <= 1) by nra.
  pose proof (residual_nonneg theta x y). unfold neighbourhood in HN.
  intros [(Hpath%residual_zero_iff & -> & ->) | (_ & dx & dy & lambda & Hnewton & Hlambda & -> & ->)].
  - rewrite Hpath. apply Rmult_le_pos; nra.
  - pose proof (backtrack_floor Halpha 1 _ Rlt_0_1 limit (fun t => Hshort dx dy t Hnewton) _ Hlambda) as Hleast.
    rewrite Rmin_right in Hleast by lra. destruct (backtrack_passes Halpha _ _ Rlt_0_1 _ Hlambda) as [Hrange Harmijo].
    eapply Rle_trans; [apply Harmijo |]. apply Rmult_le_compat; auto; nra.
Qed.

(** Step 3 leaves a fixed share of the neighbourhood's width free. *)
Lemma centering_makes_room floor : 0 < floor -> exists room, 0 < room /\
  forall theta x y x' y', floor <= theta <= 1 -> neighbourhood beta theta x y -> centering theta x y x' y' ->
  residual theta x' y' <= beta * theta - room.
Proof.
  intros Hfloor. pose proof (sigma_range parameters). pose proof (beta_pos parameters).
  destruct (short_steps_descend beta floor sigma Hfloor) as (limit & Hlimit & Hshort); [lra |].
  assert (Hshare : 0 < sigma * (alpha * limit) * beta) by (repeat apply Rmult_lt_0_compat; lra).
  exists (sigma * (alpha * limit) * beta * floor). split; [now apply Rmult_lt_0_compat |].
  intros theta x y x' y' Ht HN Hcentering.
  apply (centering_gain limit) in Hcentering; auto; [| intros; now apply Hshort].
  pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hshare) (proj1 Ht)). lra.
Qed.

(** So every small enough cut passes the test of Step 4. *)
Lemma small_cuts_pass floor : 0 < floor -> exists limit, 0 < limit /\
  forall theta x y x' y' gamma, floor <= theta <= 1 -> neighbourhood beta theta x y -> centering theta x y x' y' ->
  0 < gamma <= limit -> neighbourhood beta ((1 - gamma) * theta) x' y'.
Proof.
  intros Hfloor. destruct (centering_makes_room floor Hfloor) as (room & Hroom & Hcentered).
  destruct (level_set_bounded beta floor Hfloor) as [B HB].
  destruct (residual_after_cut B) as [L HL].
  destruct (small_factor (L + beta) room Hroom) as (limit & Hlimit & Hsmall).
  exists limit. split; [lra |]. intros theta x y x' y' gamma Ht HN Hcentering Hg.
  specialize (Hcentered theta x y x' y' Ht HN Hcentering). specialize (Hsmall gamma ltac:(lra)).
  eapply Rle_trans; [apply HL; [lra | apply (HB theta x' y'); auto; unfold neighbourhood |]; lra |].
  pose proof (beta_pos parameters). assert (0 <= beta * gamma * (1 - theta)) by (repeat apply Rmult_le_pos; lra). lra.
Qed.

Lemma reduction_exists theta x y x' y' : 0 < theta <= 1 -> neighbourhood beta theta x y ->
  centering theta x y x' y' -> exists theta', reduction theta x' y' theta'.
Proof.
  intros [Ht Ht1] HN Hcentering. destruct (small_cuts_pass theta Ht) as (limit & Hlimit & H).
  destruct (backtrack_ends Halpha alpha (fun g => neighbourhood beta ((1 - g) * theta) x' y')
    (proj1 Halpha) limit Hlimit)
    as [gamma Hgamma]; [intros; apply (H theta x y); auto; lra |].
  now exists ((1 - gamma) * theta), gamma.
Qed.

Lemma reduction_uniform floor : 0 < floor -> exists ratio, ratio < 1 /\
  forall theta x y theta' x' y', floor <= theta <= 1 -> neighbourhood beta theta x y ->
  centering theta x y x' y' -> reduction theta x' y' theta' -> theta' <= ratio * theta.
Proof.
  intros Hfloor. destruct (small_cuts_pass floor Hfloor) as (limit & Hlimit & H).
  assert (0 < Rmin alpha (alpha * limit)) by (apply Rmin_pos; nra).
  exists (1 - Rmin alpha (alpha * limit)). split; [lra |].
  intros theta x y theta' x' y' Ht HN Hcentering (gamma & Hgamma & ->).
  apply (backtrack_floor Halpha _ _ (proj1 Halpha) limit) in Hgamma; [nra |]. intros. now apply (H theta x y).
Qed.

End Searches.
