(* The same in the terms of Coq's standard library alone. The paper's sum leaves out i = 0 and i = n,
   where the term is 0. *)
Corollary closed_form_in_library_terms : forall (n : nat) (p r : R), (1 <= n)%nat -> p <> 0 ->
  r * sum_f_R0 (fun i => C n i * p ^ i * (1 - p) ^ (n - i) * (INR i * (INR n - INR i) / (INR i + 1))) n
  = r * (1 - p) * (INR n - (1 - (1 - p) ^ n) / p).
Proof.
  intros n p r N P. rewrite <- (Steps.power_INR _ n).
  transitivity (Claim.K (INR n) p r).
  - unfold Claim.K. f_equal. symmetry. apply Steps.sum_inside; [trivial|unfold Rdiv; ring..|].
    intros i I. unfold Claim.B. now rewrite Steps.binomial_INR, <- !Steps.power_INR, minus_INR.
  - apply closed_form; [apply Steps.whole_INR|apply Rle_ge, (le_INR 1), N|trivial].
Qed.
