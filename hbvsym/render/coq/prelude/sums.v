(* The rules for finite sums. *)

Lemma sum_is k first last f : last = first + INR k - 1 -> sum first last f = terms f first k.
Proof. intros H. unfold sum. rewrite (count_is _ k); trivial. lra. Qed.

Lemma range first last : whole first -> whole last -> last >= first - 1 -> exists k, last = first + INR k - 1.
Proof. intros. destruct (natural (last - first + 1)) as [k K]; [wholes|lra|]. exists k. lra. Qed.

(* What adding a term of the range preserves holds of the whole sum. *)
Lemma over_range (P : nat -> Prop) first last : whole first -> whole last -> P O ->
  (forall k, whole (first + INR k) -> first + INR k >= first -> first + INR k <= last -> P k -> P (S k)) ->
  P (count (last - first + 1)).
Proof.
  intros F L base step. assert (whole (last - first + 1)) as [z E] by wholes. unfold count. rewrite E, Int_part_IZR.
  generalize (le_n (Z.to_nat z)). generalize (Z.to_nat z) at 1 3. induction n as [|k IH]; trivial. intros K.
  pose proof (pos_INR k). assert (INR k + 1 <= IZR z) by (rewrite <- S_INR, INR_IZR_INZ; apply IZR_le; lia).
  apply step; [wholes|lra|lra|apply IH; lia].
Qed.

Lemma terms_same f g a b k : (forall j, (j < k)%nat -> f (a + INR j) = g (b + INR j)) -> terms f a k = terms g b k.
Proof. induction k as [|k IH]; simpl; intros H; trivial. rewrite IH, H; auto. Qed.

Lemma terms_split f a j k : terms f a (j + k) = terms f a j + terms f (a + INR j) k.
Proof.
  induction k as [|k IH]; [rewrite Nat.add_0_r; simpl; ring|].
  rewrite Nat.add_succ_r. simpl. now rewrite IH, plus_INR, !Rplus_assoc.
Qed.

Lemma rule_empty first last f : last = first - 1 -> sum first last f = 0.
Proof. intros. apply (sum_is 0). simpl. lra. Qed.

Lemma rule_single first last f : last = first -> sum first last f = f first.
Proof. intros. rewrite (sum_is 1); simpl; rewrite ?Rplus_0_r; lra. Qed.

Lemma rule_split first last f after : whole first -> whole after -> whole last ->
  after >= first - 1 -> last >= after + 1 - 1 -> sum first last f = sum first after f + sum (after + 1) last f.
Proof.
  intros. destruct (range first after) as [j J], (range (after + 1) last) as [k K]; wholes.
  rewrite (sum_is (j + k)), (sum_is j), (sum_is k), terms_split; rewrite ?plus_INR; try lra. do 2 f_equal. lra.
Qed.

Lemma linear_none first last : sum first last (fun _ => 0) = 0.
Proof. unfold sum. induction (count _); simpl; lra. Qed.

Lemma linear_first first last c f : sum first last (fun i => c * f i) = c * sum first last f.
Proof. unfold sum. induction (count _); simpl; lra. Qed.

Lemma rule_linear {first last g s} c f :
  sum first last g = s -> sum first last (fun i => g i + c * f i) = s + c * sum first last f.
Proof. intros <-. unfold sum. induction (count _); simpl; lra. Qed.

Lemma rule_reindex first last f offset :
  sum first last f = sum (first - offset) (last - offset) (fun i => f (i + offset)).
Proof.
  unfold sum. replace (last - offset - (first - offset)) with (last - first) by ring.
  apply terms_same. intros. f_equal. ring.
Qed.

Lemma reindex_backwards first last f offset : whole first -> whole last -> last >= first - 1 ->
  sum first last f = sum (offset - last) (offset - first) (fun i => f (offset - i)).
Proof.
  intros F L H. destruct (range first last F L H) as [k ->]. rewrite !(sum_is k) by lra. clear.
  induction k as [|k IH]; trivial. rewrite (terms_split _ _ 1 k : terms (fun i => f (offset - i)) _ (S k) = _).
  rewrite S_INR. simpl. rewrite IH, Rplus_0_l, Rplus_comm. f_equal; f_equal; ring.
Qed.

Lemma rule_compare o first last f g : match o with Equal | AtMost | AtLeast => true | _ => false end = true ->
  whole first -> whole last -> (forall i, whole i -> i >= first -> i <= last -> holds o (f i) (g i)) ->
  holds o (sum first last f) (sum first last g).
Proof.
  intros O F L H. unfold sum. apply over_range; trivial; [|intros k A B D; specialize (H _ A B D)];
  destruct o; try easy; simpl in *; lra.
Qed.

Lemma compare_strictly o first last f g : match o with Less | Greater => true | _ => false end = true ->
  whole first -> whole last -> (forall i, whole i -> i >= first -> i <= last -> holds o (f i) (g i)) ->
  last >= first -> holds o (sum first last f) (sum first last g).
Proof.
  intros O F L H N. destruct (natural (last - first)) as [k K]; [wholes|lra|].
  assert (E : count (last - first + 1) <> 0%nat) by (rewrite (count_is _ (S k)); [easy|rewrite S_INR; lra]).
  revert E. unfold sum. apply over_range; try easy. intros j A B D IH _. specialize (H _ A B D).
  destruct j; [|specialize (IH (Nat.neq_succ_0 j))]; destruct o; try easy; simpl in *; lra.
Qed.

Lemma same_sum f g {a b c d} : a = c -> b = d -> whole a -> whole b ->
  (forall i, whole i -> i >= a -> i <= b -> i >= c -> i <= d -> f i = g i) -> sum a b f = sum c d g.
Proof. intros <- <- A B H. apply (rule_compare Equal); simpl; auto. Qed.

Lemma sum_naturals n f : sum 0 (INR n) f = sum_f_R0 (fun k => f (INR k)) n.
Proof.
  rewrite (sum_is (S n)) by (rewrite S_INR; lra). induction n as [|n IH]; [simpl; now rewrite !Rplus_0_l|].
  rewrite tech5, <- IH. cbn [terms]. now rewrite !Rplus_0_l.
Qed.

Lemma fact_binomial_theorem n x y : whole n -> n >= 0 ->
  sum 0 n (fun k => binomial n k * x ** k * y ** (n - k)) = (x + y) ** n.
Proof.
  intros N H. destruct (natural n N H) as [m ->]. rewrite sum_naturals, power_INR, Binomial.binomial.
  apply sum_eq. intros k K. now rewrite binomial_INR, <- minus_INR, !power_INR.
Qed.

Lemma sum_inside n f g : (1 <= n)%nat -> f 0 = 0 -> f (INR n) = 0 ->
  (forall i, (i <= n)%nat -> f (INR i) = g i) -> sum 1 (INR n - 1) f = sum_f_R0 g n.
Proof.
  intros N%le_INR A B H. simpl in N. rewrite <- (sum_eq _ _ _ H), <- sum_naturals.
  rewrite (rule_split 0 _ f 0), (rule_split (0 + 1) _ f (INR n - 1)) by (wholes; lra).
  rewrite (rule_single 0), (rule_single (INR n - 1 + 1)), Rplus_0_l by lra.
  replace (INR n - 1 + 1) with (INR n) by ring. lra.
Qed.
