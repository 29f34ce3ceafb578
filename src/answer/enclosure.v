(** * A checker for a box, by the H-matrix bound

    This text follows that of certificate.v. If the radii make M diagonally dominant with room for y
    at the centre, a projected Jacobi step is a contraction of the box, and its fixed point a solution. *)

(** ** What is claimed: no entry of x is further from the centre than its radius. *)

Definition encloses (problem : list row) (centre radius : positive -> R) : Prop :=
  exists x, (forall j, Rabs (x j - centre j) <= radius j) /\ solves problem x.

(** ** Banach's theorem on a box *)

Ltac by_cases := unfold Rabs, Rmax, Rmin in *;
  repeat (destruct (Rcase_abs _) || destruct (Rle_dec _ _)); try lra.

Definition close (radius : positive -> R) (t : R) (x z : positive -> R) : Prop :=
  forall j, Rabs (x j - z j) <= t * radius j.

Lemma vanishes q size e : 0 <= q < 1 -> 0 <= size -> 0 < e -> exists k, q ^ k * size < e.
Proof.
  intros ? ? ?. destruct (pow_lt_1_zero q ltac:(by_cases) (e / (size + 1))) as (k & small).
  { apply Rdiv_lt_0_compat; lra. }
  exists k. specialize (small k (le_n k)). pose proof (pow_le q k ltac:(lra)).
  rewrite Rabs_pos_eq in small by easy. assert (e = e / (size + 1) * (size + 1)) by (field; lra). nra.
Qed.

Lemma fixed_point centre radius q step : 0 <= q < 1 -> (forall j, 0 <= radius j) ->
  (forall x, close radius 1 x centre -> close radius 1 (step x) centre) ->
  (forall t x z, 0 <= t -> close radius t x z -> close radius (q * t) (step x) (step z)) ->
  exists x, close radius 1 x centre /\ forall j, step x j = x j.
Proof.
  intros ratio wide stays contracts. set (u := fun k => Nat.iter k step centre).
  assert (power : forall k, 0 <= q ^ k) by (intros; apply pow_le; lra).
  assert (tail : forall k m, (k <= m)%nat -> close radius (q ^ k) (u m) (u k)).
  { induction k as [ | k IH]; intros m later.
    - clear later. induction m; [ | now apply stays]. intros j. specialize (wide j). simpl. by_cases.
    - destruct m; [lia | ]. apply contracts, IH; [easy | lia]. }
  assert (limit : forall j, { l | Un_cv (fun k => u k j) l }).
  { intros j. apply R_complete. intros e ?.
    destruct (vanishes q (radius j) (e / 2)) as (k & ?); auto; [lra | ]. exists k. intros m n far_m far_n.
    pose proof (tail k m far_m j). pose proof (tail k n far_n j). unfold R_dist. by_cases. }
  set (x := fun j => proj1_sig (limit j)).
  assert (near : forall k, close radius (q ^ k) x (u k)).
  { intros k j. apply Rnot_lt_le. intros far. unfold x in far. destruct (limit j) as (l & converges).
    simpl in far. destruct (converges (Rabs (l - u k j) - q ^ k * radius j)) as (m & after); [lra | ].
    specialize (after (k + m)%nat ltac:(lia)). pose proof (tail k (k + m)%nat ltac:(lia) j).
    unfold R_dist in after. by_cases. }
  exists x. split; [exact (near 0%nat) | ]. intros j.
  destruct (Req_dec (step x j) (x j)) as [ | apart]; [easy | ].
  destruct (vanishes q (radius j) (Rabs (step x j - x j) / 2)) as (k & ?); auto; [by_cases | ].
  pose proof (contracts _ _ _ (power k) (near k) j) as once. pose proof (near (S k) j) as twice.
  assert (q * q ^ k * radius j <= q ^ k * radius j).
  { pose proof (Rmult_le_pos _ _ (power k) (wide j)). nra. }
  change (u (S k)) with (step (u k)) in twice. simpl in twice. by_cases.
Qed.

(** ** The projected Jacobi step *)

Definition own (r : row) := filter (fun term => Pos.eqb (fst term) (index r)) (entries r).

Definition others (r : row) := map (fun term => (fst term, Qabs.Qabs (snd term)))
  (filter (fun term => negb (Pos.eqb (fst term) (index r))) (entries r)).

Definition diagonal (r : row) : R := combination (own r) (fun _ => 1).

Lemma own_correct r x : combination (own r) x = diagonal r * x (index r).
Proof.
  unfold diagonal, own. induction (entries r) as [ | [j m] rest IH]; simpl; [ring | ].
  destruct (Pos.eqb_spec j (index r)) as [-> | ]; simpl; lra.
Qed.

Lemma absolute_correct m : Q2R (Qabs.Qabs m) = Rabs (Q2R m).
Proof.
  apply Qabs.Qabs_case; intros sign%Qle_Rle; rewrite ?Q2R_opp, RMicromega.Q2R_0 in *; by_cases.
Qed.

Lemma slack_moves radius t x z r : close radius t x z ->
  Rabs (slack r x - slack r z - diagonal r * (x (index r) - z (index r))) <= t * combination (others r) radius.
Proof.
  intros near. unfold slack, diagonal, own, others.
  induction (entries r) as [ | [j m] rest IH]; simpl; [by_cases | ].
  destruct (Pos.eqb_spec j (index r)) as [-> | ]; simpl; [by_cases | ].
  pose proof (Rmult_le_compat_l _ _ _ (Rabs_pos (Q2R m)) (near j)) as term.
  rewrite <- Rabs_mult in term. rewrite absolute_correct. set (size := Rabs (Q2R m)) in *. clearbody size. by_cases.
Qed.

Definition clamp (r : row) (x : R) : R :=
  let above := match lower r with Some l => Rmax (Q2R l) x | None => x end in
  match upper r with Some u => Rmin (Q2R u) above | None => above end.

Ltac by_bounds r := unfold complementary, within, is_at, clamp in *; destruct (lower r), (upper r);
  repeat match goal with
  | H : _ /\ _ |- _ => destruct H
  | H : _ \/ _ |- _ => destruct H
  | H : exists _, _ |- _ => destruct H
  | H : forall b, Some _ = Some b -> _ |- _ => specialize (H _ eq_refl)
  | H : Some _ = Some _ |- _ => injection H as <-
  | H : None = Some _ |- _ => discriminate H
  end.

Lemma clamp_contracts r x z : Rabs (clamp r x - clamp r z) <= Rabs (x - z).
Proof.
  assert (forall b x z, Rabs (Rmax b x - Rmax b z) <= Rabs (x - z)) by (intros; by_cases).
  assert (forall b x z, Rabs (Rmin b x - Rmin b z) <= Rabs (x - z)) by (intros; by_cases).
  by_bounds r; eauto using Rle_trans, Rle_refl.
Qed.

Lemma clamp_stays r c w x : within r c -> 0 <= w ->
  is_at (lower r) c \/ c - w <= x -> is_at (upper r) c \/ x <= c + w -> c - w <= clamp r x <= c + w.
Proof. intros. by_bounds r; unfold Rmax; try destruct (Rle_dec _ x); by_cases. Qed.

Lemma clamp_rests r c x y s : within r c -> (0 < y -> 0 < s) -> (y < 0 -> s < 0) ->
  clamp r (x - s) = x -> complementary r x y.
Proof.
  intros ? up down ?. by_bounds r; repeat split; try (intros ? [= <-]); try easy;
    try (intros sign; first [apply up in sign | apply down in sign]; try (eexists; split; [easy | ]));
    unfold Rmax in *; try destruct (Rle_dec _ (x - s)); by_cases.
Qed.

(** The test of one row. A variable whose radius is 0 needs only the sign of its y. *)
Definition fits (centre radius : positive -> R) (r : row) : Prop :=
  let c := centre (index r) in
  let margin := diagonal r * radius (index r) - combination (others r) radius in
  within r c /\ (0 < radius (index r) -> 0 < margin) /\
  (is_at (lower r) c \/ slack r centre <= margin) /\ (is_at (upper r) c \/ - slack r centre <= margin).

Section Box.
  Variables (problem : list row) (centre radius : positive -> R).
  Hypothesis wide : forall j, 0 <= radius j.
  Hypothesis all_fit : forall r, In r problem -> fits centre radius r.

  Definition row_of (j : positive) := find (fun r => Pos.eqb (index r) j) problem.

  Definition jacobi (x : positive -> R) (j : positive) : R :=
    match row_of j, Rlt_dec 0 (radius j) with
    | Some r, left _ => clamp r (x j - slack r x / diagonal r)
    | _, _ => centre j
    end.

  Lemma others_nonnegative r : 0 <= combination (others r) radius.
  Proof.
    unfold others. induction (filter _ _) as [ | [j m] rest IH]; simpl; [lra | ].
    rewrite absolute_correct. pose proof (Rmult_le_pos _ _ (Rabs_pos (Q2R m)) (wide j)). lra.
  Qed.

  Lemma diagonal_positive r : In r problem -> 0 < radius (index r) -> 0 < diagonal r.
  Proof.
    intros (_ & dominant & _)%all_fit moves. specialize (dominant moves).
    pose proof (others_nonnegative r). nra.
  Qed.

  Lemma common_ratio : exists q, 0 <= q < 1 /\ forall r, In r problem -> 0 < radius (index r) ->
    combination (others r) radius <= q * (diagonal r * radius (index r)).
  Proof.
    induction problem as [ | r rest IH]; [exists 0; split; [lra | easy] | ].
    destruct IH as (q & ratio & bounds); [auto using in_cons | ].
    destruct (Rlt_dec 0 (radius (index r))) as [moves | ];
      [ | exists q; split; [easy | ]; intros s [<- | ]; [easy | auto]].
    destruct (all_fit r (in_eq _ _)) as (_ & dominant & _). specialize (dominant moves).
    pose proof (others_nonnegative r). set (size := diagonal r * _) in *.
    set (p := combination (others r) radius / size).
    assert (combination (others r) radius = p * size) by (unfold p; field; lra).
    assert (p < 1) by nra. exists (Rmax q p). split; [by_cases | ].
    pose proof (Rmax_l q p). pose proof (Rmax_r q p). intros s [<- | listed] moving; [fold size; nra | ].
    specialize (bounds s listed moving). destruct (all_fit s (in_cons _ _ _ listed)) as (_ & positive & _).
    specialize (positive moving). pose proof (others_nonnegative s).
    set (other := diagonal s * _) in *. nra.
  Qed.

  Lemma jacobi_stays x : close radius 1 x centre -> close radius 1 (jacobi x) centre.
  Proof.
    intros near j. unfold jacobi. pose proof (wide j).
    destruct (row_of j) as [r | ] eqn:found, (Rlt_dec 0 (radius j)) as [moves | ]; try solve [by_cases].
    apply find_some in found as (listed & <-%Pos.eqb_eq).
    pose proof (diagonal_positive r listed moves). pose proof (slack_moves _ _ _ _ r near) as moved.
    destruct (all_fit r listed) as (inside & _ & down & up).
    set (s := slack r x / diagonal r). replace (slack r x) with (s * diagonal r) in moved by (unfold s; field; lra).
    pose proof (clamp_stays r _ (radius (index r)) (x (index r) - s) inside) as stays.
    apply Rabs_le. enough (centre (index r) - radius (index r) <= clamp r (x (index r) - s)
      <= centre (index r) + radius (index r)) by lra.
    apply stays; [easy | destruct down | destruct up]; auto; right; by_cases; nra.
  Qed.

  Lemma box_holds_solution : (forall r, In r problem -> row_of (index r) = Some r) -> encloses problem centre radius.
  Proof.
    intros distinct. destruct common_ratio as (q & ratio & bounds).
    destruct (fixed_point centre radius q jacobi ratio wide jacobi_stays) as (x & near & rests).
    - intros t x z ? near j. unfold jacobi.
      assert (0 <= q * t * radius j) by (repeat apply Rmult_le_pos; easy).
      destruct (row_of j) as [r | ] eqn:found, (Rlt_dec 0 (radius j)) as [moves | ]; try solve [by_cases].
      apply find_some in found as (listed & <-%Pos.eqb_eq). pose proof (diagonal_positive r listed moves).
      eapply Rle_trans; [apply clamp_contracts | ]. apply Rmult_le_reg_l with (Rabs (- diagonal r)); [by_cases | ].
      rewrite <- Rabs_mult, Rabs_Ropp, (Rabs_pos_eq (diagonal r)) by lra.
      replace (- diagonal r * _) with (slack r x - slack r z - diagonal r * (x (index r) - z (index r))) by (field; lra).
      eapply Rle_trans; [apply slack_moves, near | ]. specialize (bounds r listed moves). nra.
    - exists x. split; [intros j; specialize (near j); lra | ]. apply Forall_forall. intros r listed.
      specialize (rests (index r)). unfold jacobi in rests. rewrite (distinct r listed) in rests.
      destruct (all_fit r listed) as (inside & _ & down & up). destruct (Rlt_dec _ _) as [moves | pinned].
      + pose proof (Rinv_0_lt_compat _ (diagonal_positive r listed moves)).
        eapply clamp_rests; [exact inside | | | exact rests]; unfold Rdiv; nra.
      + pose proof (slack_moves _ _ _ _ r near) as moved. rewrite <- rests in *.
        replace (radius (index r)) with 0 in * by (pose proof (wide (index r)); lra).
        split; [easy | split]; intros sign; [destruct down | destruct up]; auto; exfalso; by_cases.
  Qed.
End Box.

(** ** The checker. The centre and the radii are integers over one denominator. *)

Definition check_side (centres radii : tree) (denominator : positive) (r : row) : bool :=
  let c := (get centres (index r) * (1 # denominator))%Q in
  let y := add (offset r * inject_Z (Zpos denominator)) (product (entries r) centres) in
  let margin := add (product (own r) radii) (- product (others r) radii) in
  (holds_at (lower r) (fun l => Qle_bool l c) true && holds_at (upper r) (Qle_bool c) true) &&
  (Qle_bool (get radii (index r)) 0 || negb (Qle_bool margin 0)) &&
  (holds_at (lower r) (Qeq_bool c) false || Qle_bool y margin) &&
  (holds_at (upper r) (Qeq_bool c) false || Qle_bool (- y) margin).

Fixpoint rises (problem : list row) (from : positive) : bool :=
  match problem with [] => true | r :: rest => Pos.leb from (index r) && rises rest (Pos.succ (index r)) end.

Definition check_box (problem : list row) (centres radii : list Z) (denominator : positive) : bool :=
  rises problem 1 && forallb (Z.leb 0) radii &&
  forallb (check_side (store centres 1) (store radii 1) denominator) problem.

Lemma rises_distinct problem : forall from, rises problem from = true ->
  forall r, In r problem -> (from <= index r)%positive /\ row_of problem (index r) = Some r.
Proof.
  induction problem as [ | s rest IH]; [easy | ]. intros from (first%Pos.leb_le & later)%andb_prop r [<- | listed]; simpl.
  - now rewrite Pos.eqb_refl.
  - destruct (IH _ later r listed). destruct (Pos.eqb_spec (index s) (index r)); split; now try lia.
Qed.

Lemma stored_point numerators D j : Q2R (get (store numerators 1) j) = point numerators D j * IZR (Zpos D).
Proof.
  unfold point. rewrite get_store, Nat.sub_1_r. destruct (Pos.ltb_spec j 1); [lia | field; now apply not_0_IZR].
Qed.

Lemma stored_product numerators D terms :
  Q2R (product terms (store numerators 1)) = combination terms (point numerators D) * IZR (Zpos D).
Proof.
  induction terms as [ | [j m] rest IH]; simpl; [rewrite RMicromega.Q2R_0; ring | ].
  rewrite add_correct, Q2R_mult, (stored_point _ D), IH. ring.
Qed.

Lemma at_most_correct s t : Qle_bool s t = true <-> Q2R s <= Q2R t.
Proof. rewrite Qle_bool_iff. split; [apply Qle_Rle | apply Rle_Qle]. Qed.

Theorem check_box_sound problem centres radii D :
  check_box problem centres radii D = true -> encloses problem (point centres D) (point radii D).
Proof.
  intros ((ordered & wide)%andb_prop & passed)%andb_prop. rewrite forallb_forall in wide, passed.
  assert (0 < IZR (Zpos D)) by now apply IZR_lt.
  apply box_holds_solution; [ | | now apply (rises_distinct _ _ ordered)].
  { intros j. apply Rmult_le_pos; [apply IZR_le | now apply Rlt_le, Rinv_0_lt_compat].
    destruct (nth_in_or_default (pred (Pos.to_nat j)) radii 0%Z) as [listed%wide | ->]; lia. }
  intros r side%passed. unfold check_side in side. unfold fits.
  set (c := (get _ (index r) * (1 # D))%Q) in *. set (y := add (offset r * _) _) in side.
  set (margin := add (product (own r) _) _) in side. set (room := diagonal r * _ - _).
  assert (Q2R c = point centres D (index r)) as <-.
  { unfold c. rewrite Q2R_mult, (stored_point _ D). unfold Q2R; simpl. field. lra. }
  assert (Q2R y = slack r (point centres D) * IZR (Zpos D)).
  { unfold y, slack. rewrite add_correct, Q2R_mult, integer_correct, (stored_product _ D). ring. }
  assert (Q2R margin = room * IZR (Zpos D)).
  { unfold margin, room. rewrite add_correct, Q2R_opp, !(stored_product _ D), own_correct. ring. }
  assert (on_bound : forall bound, holds_at bound (Qeq_bool c) false = true -> is_at bound (Q2R c)).
  { intros [b | ] equal; [exists b | easy]. split; [easy | now apply Qeq_eqR, Qeq_bool_iff]. }
  rewrite !Bool.andb_true_iff, !Bool.orb_true_iff, Bool.negb_true_iff, <- Bool.not_true_iff_false,
    !at_most_correct, Q2R_opp, RMicromega.Q2R_0, (stored_point _ D) in side.
  destruct side as ((((above & below) & dominant) & down) & up). repeat split.
  - intros l is_l. rewrite is_l in above. now apply at_most_correct.
  - intros u is_u. rewrite is_u in below. now apply at_most_correct.
  - destruct dominant; nra.
  - destruct down; [auto | right; nra].
  - destruct up; [auto | right; nra].
Qed.
