(** A search over first, first * alpha, ... ends, and not far down, if all small values pass its test. *)

From P0lcp Require Export definitions.

Section Backtracking.
Context {search : search_data}.
Hypothesis alpha_between : 0 < alpha < 1.
Variables (first : R) (test : R -> Prop).
Hypothesis first_positive : 0 < first.

Lemma trial_range j : 0 < first * alpha ^ j <= first.
Proof. induction j; simpl; nra. Qed.

Lemma backtrack_passes t : backtrack first test t -> 0 < t <= first /\ test t.
Proof. intros (j & -> & H & _). auto using trial_range. Qed.

Variable limit : R.
Hypothesis limit_positive : 0 < limit.
Hypothesis small_values_pass : forall t, 0 < t <= limit -> test t.

Lemma backtrack_ends : exists t, backtrack first test t.
Proof.
  assert (Halpha : 0 <= alpha < 1) by lra.
  destruct (cv_scale_0 first _ (cv_geometric alpha Halpha) limit limit_positive) as [j Hj].
  specialize (Hj j (le_n j)). apply Rabs_def2 in Hj. pose proof (trial_range j).
  assert (Hpass : test (first * alpha ^ j)) by (apply small_values_pass; lra). clear - Hpass.
  induction j as [j IH] using lt_wf_ind.
  destruct (classic (∃ i < j, test (first * alpha ^ i))) as [(i & Hi & H) | Hnone]; [eauto |].
  exists (first * alpha ^ j), j. eauto 8.
Qed.

Lemma backtrack_floor t : backtrack first test t -> Rmin first (alpha * limit) <= t.
Proof.
  intros ([| j] & -> & _ & Hfailed); simpl; [rewrite Rmult_1_r; apply Rmin_l |].
  eapply Rle_trans; [apply Rmin_r |]. pose proof (trial_range j).
  destruct (Rle_lt_dec (first * alpha ^ j) limit); [| nra].
  destruct (Hfailed j); [lia | apply small_values_pass; lra].
Qed.

End Backtracking.

Lemma backtrack_first {search : search_data} first test t : backtrack first test t -> test first -> t = first.
Proof. intros ([| j] & -> & _ & Hfailed) H; [ring | destruct (Hfailed O); [lia | now rewrite Rmult_1_r]]. Qed.
