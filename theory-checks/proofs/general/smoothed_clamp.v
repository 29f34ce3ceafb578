(** The smoothing function of a variable with bounds, as src/path/smoothing.rs builds it. *)

From P0lcp Require Export intervals smoothing sequences.

Definition one_sided (mu x y : R) : R := x + y - smooth_abs mu (x - y).

(** The pull of a second bound, which lies this far beyond x - y. *)
Definition far_bound (mu distance : R) : R := smooth_abs mu distance - distance.

Definition phi (I : interval) (mu x y : R) : R :=
  match I with
  | Nonnegative => one_sided mu x y
  | Free => 2 * y
  | Above l => one_sided mu (x - l) y
  | Below u => - one_sided mu (u - x) (- y)
  | Between l u => one_sided mu (x - l) y + far_bound mu (u - x + y)
  end.

Definition smooth_sign (mu t : R) : R := t / smooth_abs mu t.

(** At t = x - y, phi has the derivatives 1 - [phi_slope] by x and 1 + [phi_slope] by y. *)
Definition phi_slope (I : interval) (mu t : R) : R :=
  match I with
  | Nonnegative => smooth_sign mu t
  | Free => 1
  | Above l => smooth_sign mu (t - l)
  | Below u => - smooth_sign mu (t - u)
  | Between l u => smooth_sign mu (t - l) - smooth_sign mu (t - u) - 1
  end.

Definition clamp (I : interval) (mu t : R) : R :=
  match I with
  | Nonnegative => (t + smooth_abs mu t) / 2
  | Free => t
  | Above l => (l + t + smooth_abs mu (t - l)) / 2
  | Below u => (u + t - smooth_abs mu (t - u)) / 2
  | Between l u => (l + u + smooth_abs mu (t - l) - smooth_abs mu (t - u)) / 2
  end.

Lemma smooth_abs_even mu s t : s = - t -> smooth_abs mu s = smooth_abs mu t.
Proof. intros ->. unfold smooth_abs. f_equal. ring. Qed.

Theorem phi_is_clamp I mu x y : phi I mu x y = 2 * (x - clamp I mu (x - y)).
Proof.
  destruct I as [| | l | u | l u]; cbn; unfold one_sided, far_bound;
    try replace (x - l - y) with (x - y - l) by ring;
    try rewrite (smooth_abs_even mu (u - x - - y) (x - y - u)) by ring;
    try rewrite (smooth_abs_even mu (u - x + y) (x - y - u)) by ring; lra.
Qed.

(** The Rust code starts from the nearer bound. Both of its branches give the same value. *)
Theorem phi_from_upper_bound l u mu x y :
  phi (Between l u) mu x y = - (one_sided mu (u - x) (- y) + far_bound mu (x - y - l)).
Proof.
  rewrite phi_is_clamp. cbn. unfold one_sided, far_bound.
  rewrite (smooth_abs_even mu (u - x - - y) (x - y - u)) by ring. lra.
Qed.

(** * The root is convex, with slopes between -1 and 1 *)

Lemma smooth_sign_range mu t : 0 < mu -> -1 < smooth_sign mu t < 1.
Proof.
  intros H. pose proof (smooth_abs_gt mu t H).
  assert (smooth_sign mu t * smooth_abs mu t = t) by (unfold smooth_sign; field; lra). split; nra.
Qed.

Lemma smooth_abs_chord mu s t : 0 < mu ->
  smooth_sign mu s * (t - s) <= smooth_abs mu t - smooth_abs mu s <= smooth_sign mu t * (t - s).
Proof.
  intros H. destruct (smooth_abs_taylor mu s (t - s) H) as [A _], (smooth_abs_taylor mu t (s - t) H) as [B _].
  rewrite Rplus_minus in A, B. unfold smooth_sign. lra.
Qed.

Lemma smooth_sign_monotone mu s t : 0 < mu -> s <= t -> smooth_sign mu s <= smooth_sign mu t.
Proof. intros H [L | ->]; [pose proof (smooth_abs_chord mu s t H); nra | lra]. Qed.

Lemma smooth_abs_lipschitz mu s t : 0 < mu -> s <= t -> s - t <= smooth_abs mu t - smooth_abs mu s <= t - s.
Proof.
  intros H L. pose proof (smooth_abs_chord mu s t H).
  pose proof (smooth_sign_range mu s H). pose proof (smooth_sign_range mu t H). split; nra.
Qed.

Lemma smooth_abs_increments mu s t l u : 0 < mu -> s <= t -> l <= u ->
  smooth_abs mu (t - u) - smooth_abs mu (s - u) <= smooth_abs mu (t - l) - smooth_abs mu (s - l).
Proof.
  intros H Hst Hlu. destruct (Rle_lt_dec (t - u) (s - l)) as [L | L%Rlt_le]; apply (smooth_sign_monotone mu _ _ H) in L.
  - destruct (smooth_abs_chord mu (s - u) (t - u) H) as [_ A], (smooth_abs_chord mu (s - l) (t - l) H) as [B _]. nra.
  - destruct (smooth_abs_chord mu (s - u) (s - l) H) as [_ A], (smooth_abs_chord mu (t - u) (t - l) H) as [B _]. nra.
Qed.

(** * What the convergence proof uses of phi *)

Lemma phi_slope_range I mu t : ordered I -> 0 < mu -> -1 <= phi_slope I mu t <= 1.
Proof.
  intros HI H. pose proof (fun s => smooth_sign_range mu s H) as range.
  destruct I as [| | l | u | l u]; cbn in *; try pose proof (range (t - l)); try pose proof (range (t - u));
    try pose proof (smooth_sign_monotone mu (t - u) (t - l) H ltac:(lra)); specialize (range t); lra.
Qed.

Theorem phi_taylor I mu r x y h k : 0 < r -> r * r <= mu ->
  Rabs (phi I mu (x + h) (y + k) - phi I mu x y
        - ((1 - phi_slope I mu (x - y)) * h + (1 + phi_slope I mu (x - y)) * k)) <= (h - k) ^ 2 / (4 * r).
Proof.
  intros Hr Hmu. rewrite !phi_is_clamp. set (t := x - y).
  assert (E : forall s s', s' = s + (h - k) ->
    0 <= smooth_abs mu s' - smooth_abs mu s - smooth_sign mu s * (h - k) <= (h - k) ^ 2 / (4 * r)).
  { intros s s' ->. destruct (smooth_abs_taylor mu s (h - k)) as [A B]; [nra |]. split; [easy |].
    eapply Rle_trans; [apply B |]. pose proof (smooth_abs_floor mu s r ltac:(lra) Hmu).
    apply Rmult_le_compat; [apply Rle_0_sqr | left; apply Rinv_0_lt_compat | | apply Rinv_le_contravar]; lra. }
  set (t' := x + h - (y + k)). assert (Ht : t' = t + (h - k)) by (unfold t, t'; ring). apply abs_le_iff.
  destruct I as [| | l | u | l u]; cbn [clamp phi_slope]; try pose proof (E (t - l) (t' - l) ltac:(lra));
    try pose proof (E (t - u) (t' - u) ltac:(lra)); specialize (E t t' Ht); lra.
Qed.

(** The first block of (2.8). *)
Lemma phi_in_mu I r s x y : 0 <= s <= r -> Rabs (phi I (r * r) x y - phi I (s * s) x y) <= 2 * (r - s).
Proof.
  intros H. assert (E : forall t, 0 <= smooth_abs (r * r) t - smooth_abs (s * s) t <= 2 * (r - s)).
  { intros t. destruct (Req_dec s r) as [-> |]; [lra |].
    replace (2 * (r - s)) with (4 * (r * r - s * s) / (2 * r + 2 * s)) by (field; lra).
    apply smooth_abs_gap; [nra | lra | apply Rplus_le_compat; apply smooth_abs_floor; lra]. }
  rewrite !phi_is_clamp. apply abs_le_iff. destruct I as [| | l | u | l u]; cbn;
    try pose proof (E (x - y - l)); try pose proof (E (x - y - u)); specialize (E (x - y)); lra.
Qed.

Theorem phi_zero_iff I x y : ordered I -> phi I 0 x y = 0 <-> complementary_on I x y.
Proof.
  intros HI. rewrite phi_is_clamp. unfold complementary_on, contains.
  destruct I; cbn in *; rewrite ?smooth_abs_0; try split_Rabs; lra.
Qed.

(** This takes the place of (3.4) and (3.5): x - phi / 2 and y - phi / 2 are complementary up to 2 mu. *)
Theorem shifted_nearly_complementary I mu x y w : ordered I -> 0 < mu -> contains I w ->
  contains I (x - phi I mu x y / 2) /\ (x - phi I mu x y / 2 - w) * (y - phi I mu x y / 2) <= 2 * mu.
Proof.
  intros HI H [Hl Hu]. rewrite phi_is_clamp. set (t := x - y). replace y with (x - t) by (unfold t; ring).
  clearbody t. pose proof (fun s => conj (smooth_abs_gt mu s H) (smooth_abs_square mu s (Rlt_le _ _ H))) as facts.
  unfold contains. destruct I as [| | l | u | l u]; cbn in *.
  - destruct (facts t). assert (0 <= w * (smooth_abs mu t - t)) by (apply Rmult_le_pos; lra). lra.
  - lra.
  - destruct (facts (t - l)).
    assert (0 <= (w - l) * (smooth_abs mu (t - l) - (t - l))) by (apply Rmult_le_pos; lra). lra.
  - destruct (facts (t - u)).
    assert (0 <= (u - w) * (smooth_abs mu (t - u) + (t - u))) by (apply Rmult_le_pos; lra). lra.
  - destruct (facts (t - l)), (facts (t - u)). pose proof (smooth_abs_lipschitz mu (t - u) (t - l) H ltac:(lra)).
    set (push := smooth_abs mu (t - l) - (t - l)). set (pull := smooth_abs mu (t - u) + (t - u)).
    assert (0 <= (w - l) * push /\ 0 <= (u - w) * pull /\ 0 <= push * pull)
      by (unfold push, pull; repeat split; apply Rmult_le_pos; lra).
    unfold push, pull in *. lra.
Qed.

Lemma clamp_increments I mu s t : ordered I -> 0 < mu -> s <= t -> 0 <= clamp I mu t - clamp I mu s <= t - s.
Proof.
  intros HI H L. pose proof (fun l => smooth_abs_lipschitz mu (s - l) (t - l) H ltac:(lra)) as E.
  pose proof (smooth_abs_lipschitz mu s t H L). destruct I as [| | l | u | l u]; cbn in *;
    try pose proof (E l); try pose proof (E u); try pose proof (smooth_abs_increments mu s t l u H L HI); lra.
Qed.

(** Along a level line of phi, y falls as x rises. *)
Lemma phi_level_line I mu x y u v : ordered I -> 0 < mu -> phi I mu x y = phi I mu u v -> (x - u) * (y - v) <= 0.
Proof.
  intros HI H. rewrite !phi_is_clamp. intros E.
  destruct (Rle_lt_dec (u - v) (x - y)) as [L | L%Rlt_le]; apply (clamp_increments I mu _ _ HI H) in L;
    [assert (0 <= x - u /\ y - v <= 0) as [] by lra | assert (x - u <= 0 /\ 0 <= y - v) as [] by lra]; clear E L; nra.
Qed.

Lemma cv_smooth_abs mu t m s : 0 <= m -> Un_cv mu m -> Un_cv t s ->
  Un_cv (fun k => smooth_abs (mu k) (t k)) (smooth_abs m s).
Proof. intros. apply cv_sqrt; [nra |]. apply CV_plus; simpl; auto 6 using CV_mult, cv_const. Qed.

Lemma cv_phi I mu x y m u v : 0 <= m -> Un_cv mu m -> Un_cv x u -> Un_cv y v ->
  Un_cv (fun k => phi I (mu k) (x k) (y k)) (phi I m u v).
Proof.
  intros. destruct I; cbn; unfold one_sided, far_bound;
    repeat match goal with
    | |- Un_cv _ (smooth_abs _ _) => apply cv_smooth_abs
    | |- Un_cv _ (_ - _) => apply CV_minus
    | |- Un_cv _ (_ + _) => apply CV_plus
    | |- Un_cv _ (_ * _) => apply CV_mult
    | |- Un_cv _ (- _) => apply CV_opp
    end; auto using cv_const.
Qed.
