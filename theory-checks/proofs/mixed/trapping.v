(** For P0, a shell around a solution that holds no other solution traps all approximate solutions.

    The paper cites results of this kind, which rest on degree theory. Here damped Newton steps join an
    approximate solution to the solution, through approximate solutions, so they cannot cross the shell. *)

From P0lcp Require Export damped_newton.
Import Mixed.

Section Trapping.
Context {mcp : problem} {path : path_data} {setting : P0_setting}.

Definition G_gap theta x y u v : R := distance n (G1 theta x y) (G2 theta x y) (G1 theta u v) (G2 theta u v).

Lemma joined theta x0 y0 u v step : 0 < theta <= 1 -> 0 < step -> exists x y, x O = x0 /\ y O = y0 /\
  (forall k, distance n (x (S k)) (y (S k)) (x k) (y k) <= step) /\
  (forall k, G_gap theta (x k) (y k) u v <= G_gap theta x0 y0 u v) /\ accumulation_point n x y u v.
Proof.
  intros Ht Hstep.
  set (through := {| a := a; p := p; q := q; b i := G1 theta u v i / theta; c i := G2 theta u v i / theta |}).
  assert (Hgap : forall x y, @residual mcp through theta x y = G_gap theta x y u v).
  { intros. apply norm_pair_ext; intros i _; unfold residual1, residual2, minus; f_equal; simpl; field; lra. }
  assert (Hsetting : @P0_setting mcp through) by (destruct setting; now split).
  destruct (@damped_newton mcp through Hsetting theta Ht x0 y0 step Hstep)
    as (x & y & u' & v' & Hx & Hy & Hsteps & Hlevel & (s & Hs & Hu & Hv) & Hpath).
  assert (Hsame : ∀ i < n, u' i = u i /\ v' i = v i).
  { apply (@path_unique mcp through Hsetting theta); [lra | easy |].
    apply residual_zero_iff. rewrite Hgap. now apply distance_zero. }
  exists x, y. repeat split; auto; [intros; now rewrite <- !Hgap |].
  exists s. repeat split; auto; intros i Hi; destruct (Hsame i Hi) as [Eu Ev]; rewrite <- ?Eu, <- ?Ev; auto.
Qed.

Variables (xs ys : vector) (r : R).
Hypothesis is_solution : solution xs ys.
Hypothesis r_positive : 0 < r.
Hypothesis shell_empty : forall x y, solution x y -> ~ r <= distance n x y xs ys <= 2 * r.

Lemma shell_has_no_approximate_solution : exists eps, 0 < eps /\
  forall theta x y, 0 < theta <= eps -> G_norm theta x y <= eps -> ~ r <= distance n x y xs ys <= 2 * r.
Proof.
  apply NNPP. intros Hnone.
  destruct (choose (fun k (z : R * (vector * vector)) => 0 < fst z <= / (INR k + 1) /\
    G_norm (fst z) (fst (snd z)) (snd (snd z)) <= / (INR k + 1) /\
    r <= distance n (fst (snd z)) (snd (snd z)) xs ys <= 2 * r)) as [z Hz].
  { intros k. apply NNPP. intros Hk. apply Hnone. exists (/ (INR k + 1)). split; [apply RinvN_pos |].
    intros theta x y ? ? ?. apply Hk. now exists (theta, (x, y)). }
  set (x := fun k => fst (snd (z k))). set (y := fun k => snd (snd (z k))).
  destruct (accumulation_point_exists n x y) as (u & v & s & Hs & Hu & Hv).
  1, 2: exists (2 * r + norm_pair n xs ys); intros k; apply (entries_near n (x k) (y k)), Hz.
  pose proof (cv_subsequence _ _ s Hs cv_inverse) as Hsmall. apply (shell_empty u v).
  - apply (limit_solves (fun k => fst (z (s k))) _ _ u v Hu Hv); [left; apply Hz | |];
      apply (cv_squeeze _ _ _ Hsmall); exists O; intros k _; rewrite Rminus_0_r, Rabs_pos_eq; try apply Hz.
    + left. apply Hz.
    + apply norm_pair_nonneg.
  - pose proof (cv_distance n _ _ u v xs ys Hu Hv) as H.
    split; [apply (cv_le _ _ _ _ (cv_const r) H) | apply (cv_le _ _ _ _ H (cv_const (2 * r)))]; exists O; intros;
      apply Hz.
Qed.

Lemma solution_is_approximate eps : 0 < eps -> near_0 (fun theta => G_norm theta xs ys <= eps).
Proof.
  intros Heps. assert (Hhalf : 0 < q / 2) by (pose proof q_positive; lra).
  destruct (entries_bounded n xs) as (B & _ & HB), (G_moves_with_theta B) as [L HL].
  apply (near_0_impl _ _ (near_0_powers L _ _ eps Hhalf p_positive Heps)). intros theta [Ht _] Hsmall.
  eapply Rle_trans; [apply (norm_pair_le_distance n _ _ (G1 0 xs ys) (G2 0 xs ys)) |].
  fold (G_norm 0 xs ys). rewrite (proj2 (G0_zero_iff_solution xs ys) is_solution), Rplus_0_r, distance_sym.
  eapply Rle_trans; [| apply Hsmall]. pose proof (power_nonneg theta p). pose proof (power_nonneg theta (q / 2)).
  apply HL; rewrite ?power_of_0; auto; lra.
Qed.

Lemma trapped : exists eps, 0 < eps /\
  near_0 (fun theta => forall x y, G_norm theta x y <= eps -> distance n x y xs ys < r).
Proof.
  destruct shell_has_no_approximate_solution as (eps & Heps & Hshell). exists (eps / 3). split; [lra |].
  apply (near_0_impl _ _ (near_0_and _ _ (near_0_le eps Heps) (solution_is_approximate (eps / 3) ltac:(lra)))).
  intros theta Ht [Hsmall Hs] x0 y0 H0. apply Rnot_le_lt. intros Hfar.
  destruct (joined theta x0 y0 xs ys r Ht r_positive) as (x & y & <- & <- & Hsteps & Hlevel & s & _ & Hu & Hv).
  assert (Happroximate : forall k, G_norm theta (x k) (y k) <= eps).
  { intros k. specialize (Hlevel k).
    assert (G_gap theta (x O) (y O) xs ys <= G_norm theta (x O) (y O) + G_norm theta xs ys)
      by apply distance_le_norm_pair.
    assert (G_norm theta (x k) (y k) <= G_gap theta (x k) (y k) xs ys + G_norm theta xs ys)
      by apply norm_pair_le_distance.
    lra. }
  assert (Houtside : forall k, r <= distance n (x k) (y k) xs ys).
  { induction k; auto. specialize (Hshell theta _ _ ltac:(lra) (Happroximate k)). specialize (Hsteps k).
    rewrite distance_sym in Hsteps. pose proof (distance_triangle n (x k) (y k) (x (S k)) (y (S k)) xs ys). lra. }
  apply (Rlt_not_le _ _ r_positive). rewrite <- (proj2 (distance_zero n xs ys xs ys)) by easy.
  apply (cv_le _ _ _ _ (cv_const r) (cv_distance n _ _ _ _ xs ys Hu Hv)). now exists O.
Qed.

End Trapping.

(** Every small shell around an isolated solution is empty. *)
Lemma isolated_solution_traps {mcp : problem} {path : path_data} {setting : P0_setting} xs ys radius r :
  solution xs ys -> 0 < radius -> 0 < r ->
  (forall x y, solution x y -> distance n x y xs ys <= radius -> distance n x y xs ys <= 0) ->
  exists eps, 0 < eps /\ near_0 (fun theta => forall x y, G_norm theta x y <= eps -> distance n x y xs ys < r).
Proof.
  intros Hs Hradius Hr Hisolated. pose proof (Rmin_l r (radius / 2)). pose proof (Rmin_r r (radius / 2)).
  assert (0 < Rmin r (radius / 2)) by (apply Rmin_pos; lra).
  destruct (trapped xs ys (Rmin r (radius / 2))) as (eps & Heps & Htrapped); auto.
  - intros x y Hxy Hshell. apply Hisolated in Hxy; lra.
  - exists eps. split; auto. apply (near_0_impl _ _ Htrapped). intros theta _ Hnear x y HG%Hnear. lra.
Qed.

Lemma approximate_solutions_bounded {mcp : problem} {path : path_data} {setting : P0_setting} :
  solvable -> solutions_bounded -> exists eps B, 0 < eps /\
  near_0 (fun theta => forall x y, G_norm theta x y <= eps -> in_cube n B x).
Proof.
  intros (xs & ys & Hs) [B HB]. destruct (smooth_bounded f_smooth B) as (F & HF0 & HF).
  assert (Hnorm : forall x y, solution x y -> norm_pair n x y <= 2 * INR n * (Rabs B + F)).
  { intros x y Hxy. pose proof (Rabs_pos B). pose proof (Rle_abs B). specialize (HB x y Hxy).
    apply norm_pair_le_entries; intros i Hi;
      [specialize (HB i Hi) | destruct (Hxy i Hi) as [_ ->]; specialize (HF x HB i Hi)]; lra. }
  set (r := 2 * INR n * (Rabs B + F)) in *. pose proof (Hnorm xs ys Hs). pose proof (norm_pair_nonneg n xs ys).
  destruct (trapped xs ys (2 * r + 1) Hs) as (eps & Heps & Htrapped); [lra | |].
  { intros x y Hxy. specialize (Hnorm x y Hxy). pose proof (distance_le_norm_pair n x y xs ys). lra. }
  exists eps, (2 * r + 1 + norm_pair n xs ys). split; auto. apply (near_0_impl _ _ Htrapped).
  intros theta _ Hnear x y HG i Hi. apply (entries_near n x y xs ys); auto using Rlt_le.
Qed.
