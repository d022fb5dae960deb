(* Identities between rational functions, decided by computation with the library's polynomials. *)

Inductive expr :=
| Atom (i : nat) | Int (z : Z) | Ratio (z : Z) (d : positive) | Neg (a : expr)
| Add (a b : expr) | Mul (a b : expr) | Div (a b : expr) | Pow (a : expr) (z : Z)
| Same (i : nat) (a : expr).  (* An atom that is known to equal a. *)
Fixpoint value (atoms : list R) (e : expr) : R :=
  match e with
  | Atom i | Same i _ => List.nth i atoms 0
  | Int z => IZR z
  | Ratio z d => IZR z / IZR (Zpos d)
  | Neg a => - value atoms a
  | Add a b => value atoms a + value atoms b
  | Mul a b => value atoms a * value atoms b
  | Div a b => value atoms a / value atoms b
  | Pow a z => value atoms a ** IZR z
  end.
Fixpoint provided (atoms : list R) (e : expr) (P : Prop) : Prop :=  (* What e asks for, and P. *)
  match e with
  | Atom _ | Int _ | Ratio _ _ => P
  | Add a b | Mul a b => provided atoms a (provided atoms b P)
  | Div a b => provided atoms a (provided atoms b (value atoms b <> 0 /\ P))
  | Pow a (Zneg _) => provided atoms a (value atoms a <> 0 /\ P)
  | Neg a | Pow a _ => provided atoms a P
  | Same i a => provided atoms a (List.nth i atoms 0 = value atoms a /\ P)
  end.
Strategy expand [value provided].

(* A quotient is two lists of factors. Factors that are alike cancel, or are taken out of a sum. *)
Definition poly := EnvRing.Pol Z.
Definition poly_add : poly -> poly -> poly := EnvRing.Padd 0%Z Z.add Zeq_bool.
Definition poly_mul : poly -> poly -> poly := EnvRing.Pmul 0%Z 1%Z Z.add Z.mul Zeq_bool.
Definition poly_eq : poly -> poly -> bool := EnvRing.Peq Zeq_bool.
Definition expand (l : list poly) : poly := List.fold_right (fun a b => poly_mul b a) (EnvRing.Pc 1%Z) l.
Fixpoint without (p : poly) (l : list poly) : option (list poly) :=
  match l with
  | nil => None
  | cons q l => if poly_eq p q then Some l else option_map (cons q) (without p l)
  end.
Fixpoint shared (a b : list poly) : list poly * list poly * list poly :=
  match a with
  | nil => (nil, nil, b)
  | cons p a =>
      match without p b with
      | Some b => let '(c, a, b) := shared a b in (cons p c, a, b)
      | None => let '(c, a, b) := shared a b in (c, cons p a, b)
      end
  end.
Definition quotient := (list poly * list poly)%type.
Definition flipped (x : quotient) : quotient := (snd x, fst x).
Definition product (x y : quotient) : quotient :=
  let '(_, a, b) := shared (fst x ++ fst y) (snd x ++ snd y) in (a, b).
Definition total (x y : quotient) : quotient :=
  let '(_, u, v) := shared (snd x) (snd y) in
  let '(c, a, b) := shared (fst x ++ v) (fst y ++ u) in
  (cons (poly_add (expand a) (expand b)) c, snd x ++ v)%list.
Fixpoint raised (x : quotient) (k : nat) : quotient :=
  match k with O => (nil, nil) | S j => let (a, b) := raised x j in (fst x ++ a, snd x ++ b)%list end.
Definition constant (z : Z) : list poly := cons (EnvRing.Pc z) nil.
Fixpoint normal (e : expr) : quotient :=
  match e with
  | Atom i => (cons (EnvRing.mk_X 0%Z 1%Z (Pos.of_succ_nat i)) nil, nil)
  | Int z => (constant z, nil)
  | Ratio z d => (constant z, constant (Zpos d))
  | Neg a => product (constant (-1), nil) (normal a)
  | Add a b => total (normal a) (normal b)
  | Mul a b => product (normal a) (normal b)
  | Div a b => product (normal a) (flipped (normal b))
  | Pow a (Zneg k) => raised (flipped (normal a)) (Pos.to_nat k)
  | Pow a z => raised (normal a) (Z.to_nat z)
  | Same _ a => normal a
  end.
Definition vanishes (e : expr) : bool := List.existsb (poly_eq (EnvRing.Pc 0%Z)) (fst (normal e)).

Definition at_atoms (atoms : list R) : poly -> R :=
  EnvRing.Pphi Rplus Rmult IZR (fun i => List.nth (pred (Pos.to_nat i)) atoms 0).
Fixpoint together (atoms : list R) (l : list poly) : R :=
  match l with nil => 1 | cons p l => at_atoms atoms p * together atoms l end.
Definition stands_for atoms (x : quotient) (v : R) : Prop :=
  together atoms (snd x) <> 0 /\ together atoms (fst x) = v * together atoms (snd x).
Ltac by_library lemma := eapply lemma; eauto using Eqsth, Eq_ext, R_rm, (Rth_ARth (Eqsth R) (Eq_ext _ _ _) RTheory).

Lemma poly_eq_right atoms p q : poly_eq p q = true -> at_atoms atoms p = at_atoms atoms q.
Proof. intros H. by_library (@EnvRing.Peq_ok R 0 1 Rplus Rmult Rminus Ropp eq). Qed.

Lemma poly_add_right atoms p q : at_atoms atoms (poly_add p q) = at_atoms atoms p + at_atoms atoms q.
Proof. by_library (@EnvRing.Padd_ok R 0 1 Rplus Rmult Rminus Ropp eq). Qed.

Lemma expand_right atoms l : at_atoms atoms (expand l) = together atoms l.
Proof.
  induction l as [|p l IH]; trivial. simpl together. rewrite <- IH, Rmult_comm.
  by_library (@EnvRing.Pmul_ok R 0 1 Rplus Rmult Rminus Ropp eq).
Qed.

Lemma together_app atoms a b : together atoms (a ++ b) = together atoms a * together atoms b.
Proof. induction a as [|p a IH]; simpl; rewrite ?IH; ring. Qed.

Lemma without_right atoms p l rest : without p l = Some rest ->
  together atoms l = at_atoms atoms p * together atoms rest.
Proof.
  revert rest. induction l as [|q l IH]; simpl; [easy|]. destruct (poly_eq p q) eqn:E.
  - intros ? [= ->]. now rewrite (poly_eq_right _ _ _ E).
  - destruct (without p l); [|easy]. intros ? [= <-]. simpl. rewrite (IH _ eq_refl). ring.
Qed.

Lemma shared_right atoms a b : let '(c, u, v) := shared a b in
  together atoms a = together atoms c * together atoms u /\ together atoms b = together atoms c * together atoms v.
Proof.
  revert b. induction a as [|p a IH]; intros b; simpl; [lra|].
  destruct (without p b) as [r|] eqn:E; [rewrite (without_right atoms _ _ _ E); specialize (IH r)|specialize (IH b)];
  destruct shared as [[c u] v], IH as [-> ->]; simpl; lra.
Qed.

Lemma product_right atoms x y v w :
  stands_for atoms x v -> stands_for atoms y w -> stands_for atoms (product x y) (v * w).
Proof.
  intros [X V] [Y W]. unfold product. generalize (shared_right atoms (fst x ++ fst y) (snd x ++ snd y)).
  destruct shared as [[c a] b]. rewrite !together_app, V, W. intros [A B].
  assert (N : together atoms c * together atoms b <> 0) by (rewrite <- B; nra).
  apply Rmult_neq_0_reg in N. split; simpl; [tauto|]. apply Rmult_eq_reg_l with (together atoms c); [|tauto].
  rewrite <- A. transitivity (v * w * (together atoms c * together atoms b)); [rewrite <- B|]; ring.
Qed.

Lemma total_right atoms x y v w :
  stands_for atoms x v -> stands_for atoms y w -> stands_for atoms (total x y) (v + w).
Proof.
  intros [X V] [Y W]. unfold total. generalize (shared_right atoms (snd x) (snd y)).
  destruct shared as [[d s] t]. generalize (shared_right atoms (fst x ++ t) (fst y ++ s)).
  destruct shared as [[c a] b]. unfold stands_for. cbn [fst snd together].
  rewrite poly_add_right, !expand_right, !together_app, V, W. intros [A B] [S T]. split.
  - rewrite T in Y. apply Rmult_neq_0_reg in Y. now apply Rmult_integral_contrapositive_currified.
  - rewrite Rmult_comm, Rmult_plus_distr_l, <- A, <- B, S, T. ring.
Qed.

Lemma flipped_right atoms x v : stands_for atoms x v -> v <> 0 -> stands_for atoms (flipped x) (/ v).
Proof. intros [X V] N. split; simpl; rewrite V; [now apply Rmult_integral_contrapositive_currified|now field]. Qed.

Lemma raised_right atoms x v k : stands_for atoms x v -> stands_for atoms (raised x k) (v ^ k).
Proof.
  intros [X V]. induction k as [|k IH]; simpl; [split; simpl; lra|].
  destruct raised, IH as [Y W]. split; simpl in *; rewrite !together_app, ?V, ?W; [|ring].
  now apply Rmult_integral_contrapositive_currified.
Qed.

Lemma atom_right atoms i : at_atoms atoms (EnvRing.mk_X 0%Z 1%Z (Pos.of_succ_nat i)) = List.nth i atoms 0.
Proof.
  rewrite <- (SuccNat2Pos.pred_id i) at 2. symmetry. set (env := fun i => List.nth (pred (Pos.to_nat i)) atoms 0).
  exact (EnvRing.mkX_ok (Eqsth R) (Eq_ext _ _ _) (Rth_ARth (Eqsth R) (Eq_ext _ _ _) RTheory) R_rm _ env).
Qed.

Lemma normal_right atoms e : forall P, provided atoms e P -> stands_for atoms (normal e) (value atoms e) /\ P.
Proof.
  induction e as [i|z|z d|a A|a A b B|a A b B|a A b B|a A z|i a A]; intros P H; cbn [provided normal value] in *;
  try apply A in H as [X H]; try apply B in H as [Y H].
  - repeat split; trivial; cbn [fst snd together]; rewrite ?atom_right; lra.
  - repeat split; trivial; cbn; lra.
  - assert (IZR (Zpos d) <> 0) by now apply not_0_IZR. repeat split; trivial; cbn; [lra|now field].
  - replace (- value atoms a) with (-1 * value atoms a) by ring.
    split; trivial. apply product_right; trivial. split; cbn; lra.
  - split; trivial. now apply total_right.
  - split; trivial. now apply product_right.
  - split; [now apply product_right, flipped_right|tauto].
  - rewrite power_IZR. destruct z; apply A in H as [X H]; (split; [|tauto]); try now apply raised_right.
    + now apply (raised_right _ _ (value atoms a) 0).
    + simpl. rewrite <- pow_inv. now apply raised_right, flipped_right.
  - now destruct H as [-> H].
Qed.

Record identity := Identity {left_side : expr; right_side : expr; _ : vanishes (Add left_side (Neg right_side)) = true}.
Arguments Identity left_side right_side & _.
Ltac computed := vm_cast_no_check (eq_refl true).

Lemma algebra (i : identity) atoms :
  provided atoms (left_side i) (provided atoms (right_side i) True) ->
  value atoms (left_side i) = value atoms (right_side i).
Proof.
  destruct i as [a b H]. intros [[N V] _]%(normal_right atoms (Add a (Neg b))). unfold vanishes in H.
  assert (E : together atoms (fst (normal (Add a (Neg b)))) = 0).
  { clear N V. induction (fst _) as [|p l IH]; [easy|]. apply Bool.orb_prop in H as [H|H]; cbn [together].
    - rewrite <- (poly_eq_right _ _ _ H). cbn. ring.
    - rewrite IH by trivial. ring. }
  rewrite E in V. symmetry in V. apply Rmult_integral in V as [V|]; [simpl in *; lra|easy].
Qed.

Lemma same_parts {A B} {f g : A -> B} {x y} : f = g -> x = y -> f x = g y.
Proof. now intros -> ->. Qed.
