(** With s = x - 2, the function f = s + (sqrt(1 + 400 s^2) - 1) / 40. It is analytic, its slope lies between
    1/2 and 3/2, and near the solution x = 2 it is s + 5 s^2. *)

From P0lcp Require Export literals nonlinear_theorem_4_1.

Local Notation mu := (1 / 1600).

Definition bend (x : R) : R := (smooth_abs mu (x - 2) - 1 / 20) / 2.
Definition bend_slope (x : R) : R := smooth_sign mu (x - 2) / 2.

Definition bent : vector -> vector := fun x i => mulv 1 (fun _ _ => 1) x i + -2 + bend (x i).
Definition bent_jacobian : vector -> matrix := fun x => plus_diagonal (fun _ _ => 1) (fun i => bend_slope (x i)).

Lemma root_near_solution s : 1 / 20 <= smooth_abs mu s <= 1 / 20 + 10 * (s * s).
Proof.
  pose proof (smooth_abs_square mu s ltac:(lra)).
  pose proof (smooth_abs_floor mu s (1 / 40) ltac:(lra) ltac:(lra)). nra.
Qed.

Lemma bend_small x : 0 <= bend x <= 5 * ((x - 2) * (x - 2)).
Proof. pose proof (root_near_solution (x - 2)). unfold bend. lra. Qed.

Lemma bend_slope_small x r : Rabs (x - 2) <= r -> Rabs (bend_slope x) <= 10 * r.
Proof.
  intros H%abs_le_iff. destruct (root_near_solution (x - 2)) as [Hroot _]. unfold bend_slope.
  assert (smooth_sign mu (x - 2) * smooth_abs mu (x - 2) = x - 2) by (unfold smooth_sign; field; lra).
  apply abs_le_iff. split; nra.
Qed.

Lemma bend_lipschitz x z : Rabs (bend x - bend z) <= Rabs (x - z) / 2.
Proof.
  pose proof (smooth_abs_lipschitz mu (x - 2) (z - 2) ltac:(lra)).
  pose proof (smooth_abs_lipschitz mu (z - 2) (x - 2) ltac:(lra)).
  unfold bend. split_Rabs; lra.
Qed.

(** Newton's remainder is nearly 5 h^2. *)
Lemma bend_remainder x h : Rabs (x - 2) <= 1 / 10000 -> Rabs (x + h - 2) <= 1 / 10000 ->
  49 / 10 * (h * h) <= bend (x + h) - bend x - bend_slope x * h.
Proof.
  intros Hx Hz. pose proof (bend_slope_small _ _ Hx) as Hsx. pose proof (bend_slope_small _ _ Hz) as Hsz.
  pose proof (smooth_abs_chord mu (x - 2) (x + h - 2) ltac:(lra)) as Hchord.
  pose proof (root_near_solution (x - 2)) as Hroot.
  pose proof (smooth_abs_square mu (x - 2) ltac:(lra)) as Ex.
  pose proof (smooth_abs_square mu (x + h - 2) ltac:(lra)) as Ez.
  assert (Esign : smooth_sign mu (x - 2) * smooth_abs mu (x - 2) = x - 2) by (unfold smooth_sign; field; lra).
  unfold bend, bend_slope in *. rewrite abs_le_iff in *.
  set (r := smooth_abs mu (x - 2)) in *. set (r' := smooth_abs mu (x + h - 2)) in *.
  set (w := smooth_sign mu (x - 2)) in *. set (w' := smooth_sign mu (x + h - 2)) in *.
  assert (E : 2 * r * (r' - r - w * h) = h * h - (r' - r) * (r' - r)) by (apply (f_equal (Rmult h)) in Esign; lra).
  assert (Hflat : Rabs (r' - r) <= Rabs (h / 100)) by (clear - Hchord Hsx Hsz; split_Rabs; nra).
  apply square_le_of_abs in Hflat. assert (Hr : r <= 501 / 10000) by (clear - Hroot Hx; nra).
  assert (Hconvex : 0 <= r' - r - w * h) by lra. apply (Rmult_le_compat_r _ _ _ Hconvex) in Hr.
  pose proof (Rle_0_sqr h). unfold Rsqr in *. lra.
Qed.

Lemma bent_is_smooth : continuously_differentiable 1 bent bent_jacobian.
Proof.
  apply (semilinear_is_smooth 1 _ (fun _ => -2) (fun _ => bend) (fun _ => bend_slope)).
  - intros _ x e He. exists (mkposreal (e / 10) ltac:(lra)). cbn. intros h Hh Hshort.
    destruct (smooth_abs_taylor mu (x - 2) h) as [Hlow Hhigh]; [lra |].
    destruct (root_near_solution (x - 2)) as [Hroot _].
    assert (Hcurved : h * h / (2 * smooth_abs mu (x - 2)) <= h * h / (1 / 10))
      by (apply Rmult_le_compat_l, Rinv_le_contravar; [apply Rle_0_sqr | lra ..]).
    apply Rmult_lt_reg_r with (Rabs h); [now apply Rabs_pos_lt |]. rewrite <- Rabs_mult.
    replace ((_ - _) * h) with (bend (x + h) - bend x - bend_slope x * h) by now field.
    unfold bend, bend_slope, smooth_sign. replace (x + h - 2) with (x - 2 + h) by ring. rewrite Rabs_pos_eq by lra.
    assert (10 * (h * h) < e * Rabs h) by (clear - Hh Hshort; split_Rabs; nra). lra.
  - intros _ u l H. assert (Hs : Un_cv (fun k => u k - 2) (l - 2)) by auto using CV_minus, cv_const.
    apply CV_mult, cv_const. apply CV_mult; auto. destruct (root_near_solution (l - 2)).
    apply (continuity_seq (fun t => / t)), cv_smooth_abs; auto using cv_const; [reg |]; lra.
Qed.

Lemma bent_is_lipschitz : lipschitz 1 bent.
Proof.
  exists (3 / 2). intros x z C H i Hi. each_index i Hi. specialize (H O Nat.lt_0_1).
  pose proof (bend_lipschitz (z O) (x O)).
  unfold bent. cbn in *. split_Rabs; lra.
Qed.

Lemma bent_is_P0 : P0_function 1 bent.
Proof.
  intros x z (i & Hi & Hne). exists i. repeat split; auto. each_index i Hi. pose proof (bend_lipschitz (x O) (z O)).
  unfold bent. cbn. split_Rabs; nra.
Qed.

Lemma bend_at_solution : bend 2 = 0 /\ bend_slope 2 = 0.
Proof. pose proof (bend_small 2). unfold bend_slope, smooth_sign. lra. Qed.

Lemma bent_nondegenerate :
  @condition_4_1 (linearization 1 bent bent_jacobian (fun _ => 2)) (fun _ => 2) (bent (fun _ => 2)).
Proof.
  destruct bend_at_solution as [E E']. unfold bent. split; [split; [intros i Hi |] | intros i Hi |]; try (cbn; lra).
  intros z _ H i Hi. each_index i Hi. specialize (H O Nat.lt_0_1 Rlt_0_2). cbn in H.
  unfold bent_jacobian, plus_diagonal in H. cbn in H. rewrite E' in H. lra.
Qed.

Lemma bent_jacobian_lipschitz : jacobian_lipschitz_at 1 bent_jacobian (fun _ => 2).
Proof.
  exists 1, 10. repeat split; try lra. intros x r _ H i Hi j Hj. each_index i Hi. each_index j Hj.
  specialize (H O Nat.lt_0_1). apply bend_slope_small in H. destruct bend_at_solution.
  unfold bent_jacobian, plus_diagonal. cbn. rewrite abs_le_iff in *. lra.
Qed.
