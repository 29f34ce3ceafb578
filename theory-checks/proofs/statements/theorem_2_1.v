(** Theorem 2.1: for P0 the path exists and is unique, and under Condition 2.1 it is bounded.
    That it is differentiable in theta is not proved here. *)

From P0lcp Require Export theorem_3_1.

Section Theorem_2_1.
Context {lcp : problem} {path : path_data}.
Hypothesis a_positive : ∀ i < n, 0 < a i.
Hypothesis p_positive : 0 < p.
Hypothesis q_positive : 0 < q.
Hypothesis M_P0 : P0.

Let setting := linear_setting a_positive p_positive q_positive M_P0.

Theorem path_exists theta : 0 < theta <= 1 -> exists x y, on_path theta x y.
Proof. exact (damped_newton.path_exists (setting := setting) theta). Qed.

Theorem path_unique theta x y u v : 0 < theta -> on_path theta x y -> on_path theta u v ->
  ∀ i < n, x i = u i /\ y i = v i.
Proof. exact (homotopy.path_unique (setting := setting) theta x y u v). Qed.

(** (ii), with the q >= 1 that the paper states elsewhere, but not here. *)
Theorem path_bounded : 1 <= q -> condition_2_1 ->
  exists B, forall theta x y, 0 < theta <= 1 -> on_path theta x y -> within B x y.
Proof.
  intros Hq Hcondition. set (search := {| beta := 1; sigma := 1 / 2; alpha := 1 / 2 |}).
  destruct (@neighbourhood_bounded_under_condition lcp path search) as [B H]; auto; [split; auto; simpl; lra |].
  exists B. intros theta x y Ht Hpath. apply (H theta); auto.
  apply residual_zero_iff in Hpath. unfold neighbourhood. simpl. lra.
Qed.

End Theorem_2_1.
