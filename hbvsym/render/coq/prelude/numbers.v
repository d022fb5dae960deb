(* Whole numbers, powers, binomials and rising factorials: the kernel's facts about them. *)

Lemma Int_part_IZR z : Int_part (IZR z) = z.
Proof. unfold Int_part. rewrite <- (up_tech (IZR z) z); [lia|lra|rewrite plus_IZR; lra]. Qed.

Lemma count_is x k : x = INR k -> count x = k.
Proof. intros ->. unfold count. rewrite Int_part_INR. lia. Qed.

Lemma count_INR k : count (INR k) = k.
Proof. now apply count_is. Qed.

Lemma whole_integer z : whole (IZR z).
Proof. now exists z. Qed.

Lemma whole_INR k : whole (INR k).
Proof. rewrite INR_IZR_INZ. apply whole_integer. Qed.

Lemma whole_add {a b} : whole a -> whole b -> whole (a + b).
Proof. intros [x ->] [y ->]. rewrite <- plus_IZR. apply whole_integer. Qed.

Lemma whole_neg {a} : whole a -> whole (- a).
Proof. intros [x ->]. rewrite <- opp_IZR. apply whole_integer. Qed.

Lemma whole_mul {a b} : whole a -> whole b -> whole (a * b).
Proof. intros [x ->] [y ->]. rewrite <- mult_IZR. apply whole_integer. Qed.

Ltac wholes := repeat first
  [assumption | apply whole_integer | apply whole_INR | apply whole_add | apply whole_neg | apply whole_mul].

Lemma natural x : whole x -> x >= 0 -> exists k, x = INR k.
Proof.
  intros [z ->] H. apply Rge_le, le_IZR in H. exists (Z.to_nat z). rewrite INR_IZR_INZ. f_equal. lia.
Qed.

Lemma fact_whole_gap x : whole x -> x > 0 -> x >= 1.
Proof. intros [z ->] H. apply lt_IZR in H. apply IZR_ge. lia. Qed.

Lemma fact_whole_equal x y : x = y -> whole x -> whole y.
Proof. now intros ->. Qed.

Lemma power_IZR b z : b ** IZR z = powerRZ b z.
Proof. unfold power. rewrite Int_part_IZR. now destruct Req_EM_T. Qed.

Lemma power_INR b k : b ** INR k = b ^ k.
Proof. now rewrite INR_IZR_INZ, power_IZR, pow_powerRZ. Qed.

Lemma power_positive b x : b > 0 -> b ** x = Rpower b x.
Proof. intros H. unfold power. destruct Req_EM_T as [E|]; trivial. now rewrite powerRZ_Rpower, <- E. Qed.

Lemma power_above_zero b x : b > 0 -> b ** x > 0.
Proof. intros H. rewrite power_positive by trivial. apply exp_pos. Qed.

Lemma fact_whole_power b x : whole b -> whole x -> x >= 0 -> whole (b ** x).
Proof. intros B X H. destruct (natural x X H) as [k ->]. rewrite power_INR. clear X H. induction k; simpl; wholes. Qed.

Lemma whole_power {b} z : (0 <=? z)%Z = true -> whole b -> whole (b ** IZR z).
Proof. intros H B. apply fact_whole_power; wholes. apply IZR_ge. lia. Qed.

Lemma fact_positive_base b x : b > 0 -> power_defined b x.
Proof. now left. Qed.

Lemma fact_natural_exponent b x : whole x -> x >= 0 -> power_defined b x.
Proof. right. tauto. Qed.

Lemma fact_whole_exponent b x : whole x -> b <> 0 -> power_defined b x.
Proof. right. tauto. Qed.

Lemma numeral_exponent b z : (0 <=? z)%Z = true -> power_defined b (IZR z).
Proof. intros H. apply fact_natural_exponent; wholes. apply IZR_ge. lia. Qed.

Lemma numeral_nonzero z : (z =? 0)%Z = false -> IZR z <> 0.
Proof. intros H. apply not_0_IZR. lia. Qed.

Lemma fraction_nonzero z d : (z * d =? 0)%Z = false -> IZR z / IZR d <> 0.
Proof. intros H. apply Rmult_integral_contrapositive_currified, Rinv_neq_0_compat; apply not_0_IZR; lia. Qed.

Lemma base_nonzero {b x} z : (z <? 0)%Z = true -> power_defined b x -> x = IZR z -> b <> 0.
Proof. intros H D ->. assert (IZR z < 0) by (apply IZR_lt; lia). destruct D as [|[_ [|]]]; lra. Qed.

Lemma fact_power_of_zero x : power_defined 0 x -> x > 0 -> 0 ** x = 0.
Proof.
  intros [|[X _]] H'; [lra|]. destruct (natural x X) as [k ->]; [lra|].
  rewrite power_INR. destruct k; simpl in *; lra.
Qed.

Lemma fact_power_of_one x : 1 ** x = 1.
Proof. rewrite power_positive by lra. unfold Rpower. now rewrite ln_1, Rmult_0_r, exp_0. Qed.

Lemma fact_power_to_sum b x y : power_defined b x -> power_defined b y -> b ** (x + y) = b ** x * b ** y.
Proof.
  intros X Y. destruct (Rlt_dec 0 b); [rewrite !power_positive by trivial; apply Rpower_plus|].
  destruct X as [|[X X']], Y as [|[Y Y']]; try lra. destruct (Req_dec b 0).
  - destruct (natural x X) as [j ->], (natural y Y) as [k ->]; try tauto.
    rewrite <- plus_INR, !power_INR. apply pow_add.
  - destruct X as [j ->], Y as [k ->]. rewrite <- plus_IZR, !power_IZR. now apply powerRZ_add.
Qed.

Lemma fact_power_of_product b c x : power_defined b x -> power_defined c x -> (b * c) ** x = b ** x * c ** x.
Proof.
  intros [B|[[z ->] _]]; [intros [D|[[z ->] _]]|intros _]; try (rewrite !power_IZR; apply powerRZ_mult).
  rewrite !power_positive by nra. now rewrite Rpower_mult_distr.
Qed.

Lemma fact_power_of_power b x y : power_defined b x -> whole y -> (b ** x) ** y = b ** (x * y).
Proof.
  intros [B|[[j ->] _]] [k ->].
  - rewrite (power_positive (b ** x)) by now apply power_above_zero.
    rewrite !power_positive by trivial. apply Rpower_mult.
  - rewrite <- mult_IZR, !power_IZR.
    assert (N : forall m n, powerRZ (b ^ m) (Z.of_nat n) = powerRZ b (Z.of_nat m * Z.of_nat n)).
    { intros. now rewrite <- Nat2Z.inj_mul, <- !pow_powerRZ, pow_mult. }
    destruct (Z_of_nat_complete (Z.abs j)) as [m M], (Z_of_nat_complete (Z.abs k)) as [n K]; try lia.
    assert (j = Z.of_nat m \/ j = - Z.of_nat m)%Z as [-> | ->] by lia;
    assert (k = Z.of_nat n \/ k = - Z.of_nat n)%Z as [-> | ->] by lia;
    now rewrite ?Z.mul_opp_l, ?Z.mul_opp_r, ?powerRZ_neg', ?powerRZ_inv', <- (pow_powerRZ b), N.
Qed.

Lemma fact_power_increases b c x : power_defined b x -> b >= 0 -> b < c -> x > 0 -> b ** x < c ** x.
Proof.
  intros D [B| ->] H X.
  - rewrite !power_positive by lra. apply Rlt_Rpower_l; lra.
  - rewrite fact_power_of_zero by trivial. now apply power_above_zero.
Qed.

Lemma fact_power_never_falls b c x : power_defined b x -> b >= 0 -> b <= c -> x >= 0 -> b ** x <= c ** x.
Proof.
  intros D B [H| ->] [X| ->]; try lra; [left; now apply fact_power_increases|rewrite !power_IZR; simpl; lra].
Qed.

Lemma fact_power_as_exp b x : b > 0 -> b ** x = exp (x * ln b).
Proof. apply power_positive. Qed.

Lemma fact_exp_of_sum x y : exp (x + y) = exp x * exp y.
Proof. apply exp_plus. Qed.

Lemma fact_exp_of_zero : exp 0 = 1.
Proof. apply exp_0. Qed.

Lemma fact_exp_above_tangent x : x <> 0 -> exp x > 1 + x.
Proof. apply exp_ineq1. Qed.

Lemma fact_log_of_exp x : ln (exp x) = x.
Proof. apply ln_exp. Qed.

Lemma fact_log_below_tangent b : b > 0 -> ln b <= b - 1.
Proof. intros H. generalize (exp_ineq1_le (ln b)). rewrite exp_ln; lra. Qed.

Lemma C_positive n k : C n k > 0.
Proof. apply Rdiv_lt_0_compat; [|apply Rmult_lt_0_compat]; apply INR_fact_lt_0. Qed.

Lemma C_none n : C n 0 = 1.
Proof. unfold C. rewrite Nat.sub_0_r. simpl. field. apply INR_fact_neq_0. Qed.

Lemma binomial_INR n k : (k <= n)%nat -> binomial (INR n) (INR k) = C n k.
Proof.
  intros H%le_INR. pose proof (pos_INR k). unfold binomial. rewrite !count_INR. repeat destruct Rlt_dec; lra.
Qed.

Lemma binomial_outside n k : k < 0 \/ n < k -> binomial n k = 0.
Proof. unfold binomial. repeat destruct Rlt_dec; lra. Qed.

Lemma fact_choose_none n : n >= 0 -> binomial n 0 = 1.
Proof. intros H. unfold binomial. rewrite (count_is 0 0), C_none by trivial. repeat destruct Rlt_dec; lra. Qed.

Lemma fact_choose_too_few n k : k < 0 -> binomial n k = 0.
Proof. intros. apply binomial_outside. lra. Qed.

Lemma fact_choose_some n k : k >= 0 -> k <= n -> binomial n k > 0.
Proof. intros. unfold binomial. repeat destruct Rlt_dec; try lra. apply C_positive. Qed.

Lemma fact_choose_the_rest n k : whole n -> whole k -> n >= 0 -> binomial n k = binomial n (n - k).
Proof.
  intros N K H. destruct (Rlt_dec k 0), (Rlt_dec n k); try (rewrite !binomial_outside; lra).
  destruct (natural n N H) as [a ->], (natural k K) as [b ->]; [lra|].
  assert (b <= a)%nat by (apply INR_le; lra).
  rewrite <- minus_INR, !binomial_INR by lia. now apply pascal_step1.
Qed.

(* Where a whole k lies, beside the range from 0 to n. *)
Lemma places n k : whole k ->
  k < -1 \/ k = -1 \/ (exists j, k = INR j /\ (j < n)%nat) \/ k = INR n \/ k > INR n.
Proof.
  intros [z ->]. rewrite INR_IZR_INZ.
  assert (z < -1 \/ z = -1 \/ 0 <= z < Z.of_nat n \/ z = Z.of_nat n \/ Z.of_nat n < z)%Z
    as [H%IZR_lt|[->|[H|[->|H%IZR_lt]]]] by lia; try tauto.
  right; right; left. exists (Z.to_nat z). rewrite INR_IZR_INZ. split; [f_equal|]; lia.
Qed.

Lemma fact_choose_one_more n k : whole n -> whole k -> n >= 0 ->
  (k + 1) * binomial n (k + 1) = (n - k) * binomial n k.
Proof.
  intros N K H. destruct (natural n N H) as [a ->].
  destruct (places a k K) as [L|[->|[[j [-> L]]|[->|L]]]]; try (rewrite !binomial_outside by lra; lra).
  - rewrite (binomial_outside _ (-1)); lra.
  - rewrite <- S_INR, !binomial_INR, pascal_step3, minus_INR by lia. field. apply not_0_INR. lia.
Qed.

Lemma fact_pascal n k : whole n -> whole k -> n >= 0 ->
  binomial (n + 1) (k + 1) = binomial n k + binomial n (k + 1).
Proof.
  intros N K H. destruct (natural n N H) as [a ->].
  destruct (places a k K) as [L|[->|[[j [-> L]]|[->|L]]]]; try (rewrite !binomial_outside by lra; lra).
  - replace (-1 + 1) with 0 by lra. rewrite !fact_choose_none, binomial_outside; lra.
  - rewrite <- !S_INR, !binomial_INR, pascal by lia. trivial.
  - rewrite (binomial_outside (INR a) (_ + 1)), <- S_INR, !binomial_INR by (lra || lia).
    rewrite (pascal_step1 a), pascal_step1, !Nat.sub_diag, !C_none by lia. lra.
Qed.

Lemma fact_absorption n k : whole n -> whole k -> n >= 0 ->
  (k + 1) * binomial (n + 1) (k + 1) = (n + 1) * binomial n k.
Proof. intros. rewrite fact_pascal, Rmult_plus_distr_l, fact_choose_one_more by trivial. ring. Qed.

Lemma fact_rising_none x : rising x 0 = 1.
Proof. unfold rising. now rewrite (count_is 0 0). Qed.

Lemma fact_rising_once_more x k : whole k -> k >= 0 -> rising x (k + 1) = rising x k * (x + k).
Proof. intros K H. destruct (natural k K H) as [j ->]. unfold rising. now rewrite <- S_INR, !count_INR. Qed.

Lemma factors_positive x k : x > 0 -> factors x k > 0.
Proof. intros H. induction k; simpl; [|pose proof (pos_INR k)]; nra. Qed.
