(** The bounds of one variable, and what complementarity means there. *)

From P0lcp Require Export vectors.

(** [Nonnegative] means [Above 0]. It stands apart so that its formulas are the paper's, letter for letter. *)
Inductive interval := Nonnegative | Free | Above (l : R) | Below (u : R) | Between (l u : R).

Definition lower (I : interval) : option R :=
  match I with Nonnegative => Some 0 | Above l | Between l _ => Some l | _ => None end.
Definition upper (I : interval) : option R :=
  match I with Below u | Between _ u => Some u | _ => None end.

Definition contains (I : interval) (x : R) : Prop :=
  match lower I with Some l => l <= x | None => True end /\ match upper I with Some u => x <= u | None => True end.

(** A fixed variable, with l = u, is allowed. *)
Definition ordered (I : interval) : Prop := match I with Between l u => l <= u | _ => True end.

Definition is_at (bound : option R) (x : R) : Prop := match bound with Some t => x = t | None => False end.

Definition complementary_on (I : interval) (x y : R) : Prop :=
  contains I x /\ (0 < y -> is_at (lower I) x) /\ (y < 0 -> is_at (upper I) x).

Lemma ordered_contains I : ordered I -> exists x, contains I x.
Proof.
  destruct I as [| | l | u | l u]; [exists 0 | exists 0 | exists l | exists u | exists l]; split; cbn in *; lra.
Qed.

Lemma complementary_variational I x y w : complementary_on I x y -> contains I w -> 0 <= (w - x) * y.
Proof.
  intros (_ & Hlow & Hhigh) [Hl Hu]. destruct (Rtotal_order y 0) as [H | [-> | H]]; [| lra |].
  - specialize (Hhigh H). destruct (upper I); cbn in Hhigh; [nra | easy].
  - specialize (Hlow H). destruct (lower I); cbn in Hlow; [nra | easy].
Qed.

Lemma complementary_nonnegative x y : complementary_on Nonnegative x y <-> 0 <= x /\ 0 <= y /\ x * y = 0.
Proof.
  unfold complementary_on, contains. cbn. split.
  - intros ([Hx _] & Hlow & Hhigh).
    destruct (Rtotal_order y 0) as [H | [-> | H]]; [tauto | lra | rewrite (Hlow H); lra].
  - intros (Hx & Hy & Hxy). repeat split; auto; intros; try lra; nra.
Qed.
