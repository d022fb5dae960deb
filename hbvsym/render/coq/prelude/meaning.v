Definition whole (x : R) : Prop := exists z : Z, x = IZR z.

Definition count (x : R) : nat := Z.to_nat (Int_part x).  (* The natural number that x is. *)

Definition power (b x : R) : R :=
  if Req_EM_T x (IZR (Int_part x)) then powerRZ b (Int_part x) else Rpower b x.
Infix "**" := power (at level 30, right associativity).

Definition power_defined (b x : R) : Prop := b > 0 \/ (whole x /\ (x >= 0 \/ b <> 0)).

Definition binomial (n k : R) : R :=
  if Rlt_dec k 0 then 0 else if Rlt_dec n k then 0 else C (count n) (count k).

Fixpoint factors (x : R) (k : nat) : R := match k with O => 1 | S j => factors x j * (x + INR j) end.
Definition rising (x k : R) : R := factors x (count k).

Fixpoint terms (f : R -> R) (first : R) (k : nat) : R :=
  match k with O => 0 | S j => terms f first j + f (first + INR j) end.
Definition sum (first last : R) (f : R -> R) : R := terms f first (count (last - first + 1)).

Definition iterate (f : R -> R) (start times : R) : R := Nat.iter (count times) f start.

Inductive way := Above (a : R) | Below (a : R) | Both (a : R) | Around (a : R) | Infinity | Reals.
Definition within (d : R) (w : way) (x : R) : Prop :=
  match w with
  | Above a => a < x < a + d   | Both a => a - d < x < a + d /\ x <> a
  | Below a => a - d < x < a   | Around a => a - d < x < a + d
  | Infinity => whole x /\ x > / d   | Reals => x > / d
  end.
Definition near (w : way) (P : R -> Prop) : Prop := exists d, d > 0 /\ forall x, within d w x -> P x.

(* "the P" is the number with the property P, if there is just one. *)
Lemma choice (P : R -> Prop) : {l | forall m, (forall k, P k <-> k = m) -> l = m}.
Proof.
  destruct (ClassicalDedekindReals.sig_not_dec (exists m, forall k, P k <-> k = m)) as [H|H].
  - apply Classical_Prop.NNPP in H. destruct (completeness P) as [l [U L]].
    1, 2: destruct H as [m H]; exists m; try (intros k K; right); now apply H.
    exists l; intros m M; apply Rle_antisym; [apply L; intros k K; right|apply U]; now apply M.
  - exists 0; intros m M; elim H; now exists m.
Qed.
Definition the (P : R -> Prop) : R := proj1_sig (choice P).

Definition tends (w : way) (f : R -> R) (l : R) : Prop :=
  forall e, e > 0 -> near w (fun x => Rabs (f x - l) < e).
Definition converges (w : way) (f : R -> R) : Prop := exists l, tends w f l.
Definition limit (w : way) (f : R -> R) : R := the (tends w f).

Definition differentiable (f : R -> R) (a : R) : Prop := exists l, derivable_pt_lim f a l.
Definition derivative (f : R -> R) (a : R) : R := the (derivable_pt_lim f a).
