(* The rules for hypotheses, signs and induction. *)

(* The first seven are Coq's own rules for functions, so the steps of a proof need not name them. *)
Lemma rule_assume (P : Prop) : P -> P.
Proof. auto. Qed.

Lemma rule_weaken (H P : Prop) : P -> H -> P.
Proof. auto. Qed.

Lemma rule_discharge (G H P : Prop) : (H -> P) -> (G -> H) -> G -> P.
Proof. auto. Qed.

Lemma rule_instantiate (H P : R -> Prop) a : (forall x, H x -> P x) -> H a -> P a.
Proof. auto. Qed.

Lemma rule_generalize (H : Prop) (G P : R -> Prop) : (forall x, H -> G x -> P x) -> H -> forall x, G x -> P x.
Proof. auto. Qed.

Lemma rule_specialize (G P : R -> Prop) a : (forall x, G x -> P x) -> G a -> P a.
Proof. auto. Qed.

Lemma rule_defined (P condition : Prop) : P /\ condition -> condition.
Proof. tauto. Qed.

Lemma rule_whole a b z : whole a -> whole b ->
  whole (IZR z) /\ whole (- a) /\ whole (a + b) /\ whole (a * b) /\ ((0 <=? z)%Z = true -> whole (a ** IZR z)).
Proof. intros. repeat split; wholes. intros. now apply whole_power. Qed.

Lemma rule_unfold (call : R) : call = call.
Proof. trivial. Qed.

Lemma rule_replace (P : R -> Prop) {a b} : a = b -> P a -> P b.
Proof. now intros ->. Qed.

Inductive relation := Equal | Unequal | Less | AtMost | Greater | AtLeast.
Definition holds (o : relation) (a b : R) : Prop :=
  match o with
  | Equal => a = b | Unequal => a <> b | Less => a < b | AtMost => a <= b | Greater => a > b | AtLeast => a >= b
  end.
Strategy expand [holds].

Lemma rule_cases o a b (P : Prop) : (holds o a b -> P) ->
  (holds match o with
    | Equal => Unequal | Unequal => Equal | Less => AtLeast | AtMost => Greater | Greater => AtMost | AtLeast => Less
    end a b -> P) -> P.
Proof. intros A B. destruct (total_order_T a b) as [[|]|], o; simpl in *; (apply A; lra) || (apply B; lra). Qed.

Lemma rule_induction (P : R -> Prop) start n : whole start -> whole n -> n >= start -> P start ->
  (forall k, whole k -> k >= start -> P k -> P (k + 1)) -> P n.
Proof.
  intros S N H base step. destruct (natural (n - start)) as [k K]; [wholes|lra|].
  replace n with (start + INR k) by lra. clear K. induction k; [simpl; now rewrite Rplus_0_r|].
  rewrite S_INR, <- Rplus_assoc. pose proof (pos_INR k). apply step; [wholes|lra|trivial].
Qed.

Lemma rule_iterate_never f start times : times = 0 -> iterate f start times = start.
Proof. intros H. unfold iterate. now rewrite (count_is times 0). Qed.

Lemma rule_iterate_once_more f start times : whole times -> times >= 0 ->
  iterate f start (times + 1) = f (iterate f start times) /\ whole (times + 1) /\ times + 1 >= 0.
Proof.
  intros T H. repeat split; [|wholes|lra].
  destruct (natural times T H) as [k ->]. unfold iterate. now rewrite <- S_INR, !count_INR.
Qed.

Lemma same_iterate f g {a b m n} : a = b -> m = n -> (forall x, f x = g x) -> iterate f a m = iterate g b n.
Proof. intros -> -> H. unfold iterate. induction (count n) as [|k IH]; simpl; now rewrite ?IH. Qed.

(* The signs that a number may have. *)
Record signs := Signs {negative : bool; zero : bool; positive : bool}.
Definition signed (s : signs) (x : R) : Prop :=
  (x < 0 -> negative s = true) /\ (x = 0 -> zero s = true) /\ (x > 0 -> positive s = true).
Definition allowed (o : relation) : signs :=
  match o with
  | Equal => Signs false true false | Less => Signs true false false | Greater => Signs false false true
  | Unequal => Signs true false true | AtMost => Signs true true false | AtLeast => Signs false true true
  end.
Definition meet (s t : signs) : signs :=
  let (a, b, c) := s in let (d, e, f) := t in Signs (a && d) (b && e) (c && f).
Definition plus_signs (s t : signs) : signs :=
  let (a, b, c) := s in let (d, e, f) := t in
  Signs (a && (d || e || f) || d && (b || c)) (b && e || a && f || c && d) (c && (d || e || f) || f && (a || b)).
Definition times_signs (s t : signs) : signs :=
  let (a, b, c) := s in let (d, e, f) := t in
  Signs (a && f || c && d) (b && (d || e || f) || e && (a || c)) (a && d || c && f).
Definition among (s t : signs) : bool :=
  let (a, b, c) := s in let (d, e, f) := t in implb a d && implb b e && implb c f.
Ltac sign_of x H :=
  let A := fresh in let B := fresh in let D := fresh in destruct H as (A & B & D); simpl in A, B, D;
  destruct (total_order_T x 0) as [[?|?]|?]; [rewrite A by trivial|rewrite B by trivial|rewrite D by trivial]; clear A B D.
Ltac signs := repeat split; simpl; intros; rewrite ?Bool.andb_true_r, ?Bool.orb_true_r; simpl;
  rewrite ?Bool.andb_true_r, ?Bool.orb_true_r; trivial; exfalso; nra.

Lemma gap o a b : holds o a b -> signed (allowed o) (a - b).
Proof. destruct o; simpl; intros; signs. Qed.

Lemma signed_meet {s t x} : signed s x -> signed t x -> signed (meet s t) x.
Proof. destruct s, t. unfold signed. simpl. rewrite !Bool.andb_true_iff. tauto. Qed.

Lemma signed_plus s t x y : signed s x -> signed t y -> signed (plus_signs s t) (x + y).
Proof. destruct s, t. intros X Y. sign_of x X; sign_of y Y; signs. Qed.

Lemma signed_times s t x y : signed s x -> signed t y -> signed (times_signs s t) (x * y).
Proof. destruct s, t. intros X Y. sign_of x X; sign_of y Y; signs. Qed.

Lemma signed_inverse s x : signed s x -> signed s (/ x).
Proof.
  destruct s. intros X. pose proof (Rinv_0_lt_compat x). pose proof (Rinv_lt_0_compat x).
  sign_of x X; [|subst x; rewrite Rinv_0|]; signs.
Qed.

(* A certificate: a term, in a form that shows its sign. *)
Inductive form :=
| Known {s x} (_ : signed s x) | Any (x : R) | Numeral (z : Z) | Minus (a : form)
| Plus (a b : form) | Times (a b : form) | Over (a b : form) | Natural (a : form) (k : N) | Power (a : form) (x : R)
| Exponential (x : R) | Choose (n k : R) | Rising (a : form) (k : R).
Fixpoint worth (c : form) : R :=
  match c with
  | @Known _ x _ | Any x => x | Numeral z => IZR z | Minus a => - worth a
  | Plus a b => worth a + worth b | Times a b => worth a * worth b | Over a b => worth a / worth b
  | Natural a k => worth a ** IZR (Z.of_N k) | Power a x => worth a ** x
  | Exponential x => exp x | Choose n k => binomial n k | Rising a k => rising (worth a) k
  end.
Fixpoint sign (c : form) : signs :=
  match c with
  | @Known s _ _ => s
  | Any _ => Signs true true true
  | Numeral z => allowed match z with Z0 => Equal | Zpos _ => Greater | Zneg _ => Less end
  | Minus a => times_signs (allowed Less) (sign a)
  | Plus a b => plus_signs (sign a) (sign b)
  | Times a b | Over a b => times_signs (sign a) (sign b)
  | Natural a k =>
      let (n, z, p) := sign a in
      match k with
      | N0 => Signs false false (n || z || p) | Npos (xO _) => Signs false z (n || p) | _ => Signs n z p
      end
  | Power a _ => let (n, z, p) := sign a in Signs n z (n || z || p)
  | Exponential _ => allowed Greater
  | Choose _ _ => allowed AtLeast
  | Rising a _ => if among (sign a) (allowed Greater) then allowed Greater else Signs true true true
  end.
Strategy expand [worth].

Lemma negative_power x k : x < 0 -> match k with xO _ => x ^ Pos.to_nat k > 0 | _ => x ^ Pos.to_nat k < 0 end.
Proof.
  intros H. assert (E : forall j, x ^ (2 * j) > 0) by (intros; rewrite pow_mult; apply pow_lt; nra).
  destruct k as [j|j|]; [rewrite Pos2Nat.inj_xI, <- tech_pow_Rmult; specialize (E (Pos.to_nat j)); nra| |simpl; lra].
  now rewrite Pos2Nat.inj_xO.
Qed.

Lemma power_of_zero_or_less b x : (b = 0 -> b ** x >= 0) /\ (b < 0 -> b ** x <> 0).
Proof.
  unfold power, Rpower. pose proof (exp_pos (x * ln b)). destruct Req_EM_T; [|lra]. split; [intros ->|intros; apply powerRZ_NOR; lra].
  destruct (Int_part x); simpl; rewrite ?pow_i, ?Rinv_0 by apply Pos2Nat.is_pos; lra.
Qed.

Lemma sign_right c : signed (sign c) (worth c).
Proof.
  induction c as [s x H|x|z|a A|a A b B|a A b B|a A b B|a A k|a A x|x|n k|a A k]; cbn [sign worth].
  - trivial.
  - signs.
  - destruct z as [|d|d]; [|pose proof (IZR_lt 0 (Zpos d) eq_refl)|pose proof (IZR_lt (Zneg d) 0 eq_refl)]; signs.
  - replace (- worth a) with (-1 * worth a) by ring. apply signed_times; [signs|trivial].
  - now apply signed_plus.
  - now apply signed_times.
  - now apply signed_times, signed_inverse.
  - rewrite power_IZR. destruct (sign a), k as [|k]; simpl powerRZ; [sign_of (worth a) A; signs|].
    generalize (negative_power (worth a) k) (pow_lt (worth a) (Pos.to_nat k)).
    assert (worth a = 0 -> worth a ^ Pos.to_nat k = 0) by (intros ->; apply pow_i, Pos2Nat.is_pos).
    generalize dependent (worth a ^ Pos.to_nat k). destruct k; intros; sign_of (worth a) A; signs.
  - destruct (sign a), (power_of_zero_or_less (worth a) x). pose proof (power_above_zero (worth a) x). sign_of (worth a) A; signs.
  - pose proof (exp_pos x). signs.
  - pose proof (C_positive (count n) (count k)). unfold binomial. repeat destruct Rlt_dec; signs.
  - pose proof (factors_positive (worth a) (count k)). unfold rising. destruct (sign a) as [[] [] []]; try signs;
    destruct A as (N & Z & _), (total_order_T (worth a) 0) as [[L|L]|L]; try (now apply N in L); try (now apply Z in L); signs.
Qed.

Lemma rule_certify o a b c : among (sign c) (allowed o) = true -> a - b = worth c -> holds o a b.
Proof.
  intros H E. generalize (sign_right c). rewrite <- E. destruct (sign c) as [n z p]. intros S. revert H.
  sign_of (a - b) S; destruct o; simpl; rewrite ?Bool.andb_false_r; try easy; lra.
Qed.
