(* The kernel's facts about limits, and its rule for falling sequences. *)

Lemma near_naturals (P : R -> Prop) : (exists m, forall n, (n >= m)%nat -> P (INR n)) -> near Infinity P.
Proof.
  intros [m M]. apply near_infinity. exists (INR m). intros x W X. pose proof (pos_INR m).
  destruct (natural x W) as [n ->]; [lra|]. apply M, INR_le. lra.
Qed.

Lemma tends_sequence u f l : Un_cv u l -> (forall n, f (INR n) = u n) -> tends Infinity f l.
Proof. intros U H e E. apply near_naturals. destruct (U e E) as [m M]. exists m. intros n. rewrite H. apply M. Qed.

Lemma fact_real_reciprocal_limit : tends Reals (fun x => 1 / x) 0.
Proof.
  intros e E. exists e. split; trivial. simpl. intros x X. pose proof (Rinv_0_lt_compat e E).
  assert (0 < / x) by (apply Rinv_0_lt_compat; lra).
  assert (/ x < e) by (rewrite <- (Rinv_inv e); apply Rinv_lt_contravar; nra). distances.
Qed.

Lemma fact_reciprocal_limit : tends Infinity (fun n => 1 / n) 0.
Proof. intros e E. destruct (fact_real_reciprocal_limit e E) as (d & D & A). exists d. split; trivial. intros x [_ X]. now apply A. Qed.

Lemma fact_log_limit : tends (Above 0) (fun x => 1 / ln x) 0.
Proof.
  intros e E. destruct (fact_real_reciprocal_limit e E) as (d & D & A). exists (exp (- / d)). split; [apply exp_pos|].
  simpl. intros x X. assert (L : ln x < - / d) by (rewrite <- (ln_exp (- / d)); apply ln_increasing; lra).
  specialize (A (- ln x) ltac:(simpl; lra)). unfold Rdiv in A. rewrite Rinv_opp in A. distances.
Qed.

Lemma rule_monotone f : near Infinity (fun x => f (x + 1) <= f x) -> near Infinity (fun x => f x >= 0) -> converges Infinity f.
Proof.
  intros F P. destruct (proj1 (near_infinity _) (near_and F P)) as [m M].
  destruct (near_some (nearby_infinity m)) as (s & W & S).
  assert (H : forall k, f (s + INR k + 1) <= f (s + INR k) /\ f (s + INR k) >= 0).
  { intros k. pose proof (pos_INR k). apply M; [wholes|lra]. }
  destruct (decreasing_cv (fun k => f (s + INR k))) as [l L].
  - intros k. rewrite S_INR, <- Rplus_assoc. apply H.
  - exists 0. intros y [k ->]. unfold opp_seq. specialize (H k). lra.
  - exists l. intros e E. destruct (L e E) as [n N]. apply near_infinity. exists (s + INR n). intros x X G.
    pose proof (pos_INR n). destruct (natural (x - s)) as [k K]; [wholes|lra|].
    replace x with (s + INR k) by lra. apply N, INR_le. lra.
Qed.

Lemma powers_vanish b : Rabs b < 1 -> Un_cv (pow b) 0.
Proof. intros B e E. destruct (pow_lt_1_zero b B e E) as [m M]. exists m. intros. unfold R_dist. rewrite Rminus_0_r. auto. Qed.

Lemma fact_geometric_limit b : b > -1 -> b < 1 -> tends Infinity (fun n => b ** n) 0.
Proof. intros. apply (tends_sequence (pow b)); [apply powers_vanish; distances|apply power_INR]. Qed.

Lemma factorial_is k : rising 1 (INR k) = INR (fact k).
Proof.
  unfold rising. rewrite count_INR. induction k as [|k IH]; trivial.
  rewrite fact_simpl, mult_INR, S_INR. simpl. rewrite IH. ring.
Qed.

Lemma fact_exponential_series x : tends Infinity (fun n => sum 0 n (fun k => x ** k / rising 1 k)) (exp x).
Proof.
  unfold exp. destruct (exist_exp x) as [l L]. apply (tends_sequence _ _ _ L). intros n.
  rewrite sum_naturals. apply sum_eq. intros k _. rewrite power_INR, factorial_is. apply Rmult_comm.
Qed.

(* The ratio test, for a sequence. *)
Lemma ratio_vanishes (u ratio : nat -> R) q m : 0 < q < 1 -> (forall n, u (S n) = u n * ratio n) ->
  (forall n, (n >= m)%nat -> Rabs (ratio n) <= q) -> Un_cv u 0.
Proof.
  intros Q U H e E. assert (B : forall j, Rabs (u (j + m)%nat) <= Rabs (u m) * q ^ j).
  { induction j as [|j IH]; simpl; [lra|]. rewrite U, Rabs_mult. specialize (H (j + m)%nat ltac:(lia)).
    pose proof (Rabs_pos (u (j + m)%nat)). nra. }
  pose proof (Rabs_pos (u m)). destruct (pow_lt_1_zero q ltac:(distances) (e / (Rabs (u m) + 1))) as [k K].
  { apply Rdiv_lt_0_compat; lra. }
  exists (k + m)%nat. intros n N. specialize (K (n - m)%nat ltac:(lia)). specialize (B (n - m)%nat).
  rewrite Nat.sub_add in B by lia. pose proof (pow_lt q (n - m) (proj1 Q)). rewrite Rabs_right in K by lra.
  unfold R_dist. rewrite Rminus_0_r. assert (e = e / (Rabs (u m) + 1) * (Rabs (u m) + 1)) by (field; lra). nra.
Qed.

(* With c k = rising a k / k!, the partial sum times (1 - x)^a has a derivative of one term. *)
Definition coefficient (a : R) (k : nat) : R := factors a k / INR (fact k).

Lemma next_coefficient a k : coefficient a (S k) = coefficient a k * (a + INR k) / (INR k + 1).
Proof.
  unfold coefficient. rewrite fact_simpl, mult_INR, S_INR. simpl. pose proof (pos_INR k). pose proof (INR_fact_lt_0 k). field. lra.
Qed.

Lemma slope_of_partial_sum a n y : y < 1 ->
  derivable_pt_lim (fun x => (1 - x) ** a * sum_f_R0 (fun k => coefficient a k * x ^ k) n) y
    (- (1 - y) ** (a - 1) * ((a + INR n) * coefficient a n * y ^ n)).
Proof.
  intros Y. assert (P : derivable_pt_lim (fun x => (1 - x) ** a) y (a * (1 - y) ** (a - 1) * (0 + - (1)))).
  { apply (slope_fixed_power a (slope_add (slope_constant 1 y) (slope_neg (slope_itself y)))). left. lra. }
  induction n as [|n IH]; [apply (slope_is (slope_mul P (slope_constant (coefficient a 0 * 1) y))); simpl; ring|].
  pose (T := slope_add IH (slope_mul P (slope_mul (slope_constant (coefficient a (S n)) y) (derivable_pt_lim_pow y (S n))))).
  eapply slope_same; [apply (slope_is T)|apply near_all; intros; cbn [sum_f_R0]; ring]. cbv beta.
  replace ((1 - y) ** a) with ((1 - y) ** (a - 1) * (1 - y)).
  - rewrite next_coefficient, S_INR. simpl. pose proof (pos_INR n). field. lra.
  - replace a with (a - 1 + 1) at 2 by ring. rewrite !power_positive, Rpower_plus, Rpower_1; lra.
Qed.

Lemma last_term_vanishes a x : Rabs x < 1 -> Un_cv (fun n => (a + INR n) * coefficient a n * x ^ n) 0.
Proof.
  intros X. pose proof (Rabs_pos x). pose proof (Rabs_pos a). 
  destruct (near_some (nearby_infinity (2 * Rabs a / (1 - Rabs x)))) as (y & W & M).
  apply (Rmult_gt_compat_r (1 - Rabs x)) in M; [|lra]. unfold Rdiv in M. rewrite Rmult_assoc, Rinv_l in M by lra.
  destruct (natural y W) as [m ->]; [nra|].
  apply (ratio_vanishes _ (fun n => (a + INR n + 1) * x / (INR n + 1)) ((1 + Rabs x) / 2) m); [lra| |]; intros n; pose proof (pos_INR n).
  - rewrite next_coefficient, S_INR. simpl. field. lra.
  - intros N%le_INR. unfold Rdiv at 1. rewrite !Rabs_mult, Rabs_inv, (Rabs_right (INR n + 1)) by lra.
    apply Rmult_le_reg_r with (INR n + 1); [lra|]. rewrite Rmult_assoc, Rinv_l by lra.
    assert (Rabs (a + INR n + 1) <= Rabs a + INR n + 1) by distances. nra.
Qed.

Lemma fact_negative_binomial_series a x : x > -1 -> x < 1 ->
  tends Infinity (fun n => sum 0 n (fun k => rising a k / rising 1 k * x ** k)) ((1 - x) ** - a).
Proof.
  intros L U. pose (s n y := sum_f_R0 (fun k => coefficient a k * y ^ k) n). assert (X : Rabs x < 1) by distances.
  assert (P : (1 - x) ** a > 0) by (apply power_above_zero; lra).
  assert (T : Un_cv (fun n => (1 - x) ** a * s n x) 1).
  { pose proof (Rabs_pos x). destruct (continuity_ab_maj (fun y => (1 - y) ** (a - 1)) (- Rabs x) (Rabs x)) as (z & M & Z); [lra| |].
    { intros y Y. apply derivable_continuous_pt. eexists.
      apply (slope_fixed_power _ (slope_add (slope_constant 1 y) (slope_neg (slope_itself y)))). left. lra. }
    assert (B : (1 - z) ** (a - 1) > 0) by (apply power_above_zero; lra). set (b := (1 - z) ** (a - 1)) in *.
    intros e E. destruct (last_term_vanishes a x X (e / b)) as [m A]; [now apply Rdiv_lt_0_compat|].
    exists m. intros n N. specialize (A n N). unfold R_dist in *. rewrite Rminus_0_r in A.
    destruct (MVT_abs (fun y => (1 - y) ** a * s n y) _ 0 x
      (fun y Y => slope_of_partial_sum a n y (Rle_lt_trans _ _ _ (proj2 Y) (Rmax_lub_lt _ _ _ Rlt_0_1 U)))) as (c & Q & I).
    assert (S : s n 0 = 1) by (unfold s; clear; induction n; simpl; [unfold coefficient; simpl|]; lra).
    rewrite !Rminus_0_r, S, fact_power_of_one, Rmult_1_l in Q. rewrite Q.
    assert (J : Rabs c <= Rabs x) by (clear - I; unfold Rmin, Rmax in I; destruct Rle_dec; distances).
    assert (K : 0 < (1 - c) ** (a - 1) <= b) by (split; [apply power_above_zero|apply M]; clear - J X; distances).
    rewrite Rabs_mult, Rabs_Ropp, (Rabs_right (_ ** _)) by lra.
    assert (V : 0 <= Rabs ((a + INR n) * coefficient a n * c ^ n) <= Rabs ((a + INR n) * coefficient a n * x ^ n)).
    { split; [apply Rabs_pos|]. rewrite !(Rabs_mult _ (_ ^ n)), <- !RPow_abs.
      apply Rmult_le_compat_l, pow_incr; [|split]; auto using Rabs_pos. }
    set (v := Rabs (_ * c ^ n)) in *. assert (e = b * (e / b)) by (field; lra).
    assert (0 <= (1 - c) ** (a - 1) * v < e) by nra. nra. }
  replace ((1 - x) ** - a) with (1 * / (1 - x) ** a) by (rewrite !power_positive, Rpower_Ropp by lra; ring).
  eapply tends_sequence; [apply (CV_mult _ (fun _ => / (1 - x) ** a) _ _ T)|].
  - intros e E. exists O. intros. now rewrite R_dist_eq.
  - intros n. rewrite sum_naturals. transitivity (s n x); [|field; lra]. apply sum_eq. intros k _.
    rewrite factorial_is, power_INR. unfold rising. now rewrite count_INR.
Qed.

(* The terms of these limits are defined from some point on. *)
Lemma factorial_nonzero k : rising 1 k <> 0.
Proof. apply Rgt_not_eq, factors_positive. lra. Qed.

Ltac eventually_defined := exists 1; split; [lra|]; cbn [within]; rewrite ?Rinv_1; intros;
  first [tauto | wholes; fail | lra | apply factorial_nonzero | apply fact_natural_exponent; [tauto|lra] | apply ln_neq_0; lra].
