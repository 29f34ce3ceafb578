(** Section 1: a semidefinite matrix is P*, and a P* matrix is P0. *)

From P0lcp Require Export p_star_products definitions.

Section Classes.
Context {lcp : problem}.

Theorem semidefinite_is_P_star : semidefinite -> P_star 0.
Proof. intros H. split; [lra |]. intros x. apply nonnegative_sum_is_P_star, H. Qed.

Theorem P_star_is_P0 tau : P_star tau -> P0.
Proof.
  intros [Htau H] x Hx. apply NNPP. intros Hnone.
  apply (P_star_products_sign n tau _ _ Htau (H x) Hx). intros. apply Rnot_le_lt. eauto 6.
Qed.

End Classes.
