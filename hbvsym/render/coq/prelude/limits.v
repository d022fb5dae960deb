(* What holds near a point, and the rules for limits. *)

Lemma within_wider d e w x : 0 < d <= e -> within d w x -> within e w x.
Proof.
  intros H. destruct w; simpl; assert (/ e <= / d) by (apply Rinv_le_contravar; lra); intuition lra.
Qed.

Lemma near_all w (P : R -> Prop) : (forall x, P x) -> near w P.
Proof. exists 1. split; [lra|auto]. Qed.

Lemma near_and {w P Q} : near w P -> near w Q -> near w (fun x => P x /\ Q x).
Proof.
  intros (d & D & A) (e & E & B). pose proof (Rmin_pos d e D E). pose proof (Rmin_l d e). pose proof (Rmin_r d e).
  exists (Rmin d e). split; trivial. intros x X. split; [apply A|apply B]; revert X; apply within_wider; lra.
Qed.

Lemma near_so {w P} (Q : R -> Prop) : near w P -> (forall x, P x -> Q x) -> near w Q.
Proof. intros (d & D & A) H. exists d. auto. Qed.

Lemma near_some {w P} : near w P -> exists x, P x.
Proof.
  intros (d & D & A). destruct w as [a|a|a|a| |]; simpl in A;
  [exists (a + d / 2)|exists (a - d / 2)|exists (a + d / 2)|exists a|exists (IZR (up (/ d)))|exists (/ d + 1)]; apply A; try lra.
  split; [wholes|apply archimed].
Qed.

Lemma near_here {a P} : near (Around a) P -> P a.
Proof. intros (d & D & A). apply A. simpl. lra. Qed.

Lemma near_moved {v w P} : v = w -> near w P -> near v P.
Proof. now intros ->. Qed.

Lemma rule_both_sides {a P} : near (Above a) P -> near (Below a) P -> near (Both a) P.
Proof.
  intros (d & D & A) (e & E & B). pose proof (Rmin_pos d e D E). pose proof (Rmin_l d e). pose proof (Rmin_r d e).
  exists (Rmin d e). split; trivial. simpl in *. intros x X. destruct (Rlt_dec a x); [apply A|apply B]; lra.
Qed.

Lemma nearby_above a m : m > 0 -> near (Above a) (fun x => x > a /\ x < a + m).
Proof. exists m. simpl. split; intros; lra. Qed.

Lemma nearby_below a m : m > 0 -> near (Below a) (fun x => x < a /\ x > a - m).
Proof. exists m. simpl. split; intros; lra. Qed.

Lemma near_infinity (P : R -> Prop) : near Infinity P <-> exists m, forall x, whole x -> x > m -> P x.
Proof.
  split; [intros (d & D & A); exists (/ d); simpl in A; auto|]. intros [m M]. pose proof (Rle_abs m). pose proof (Rabs_pos m).
  exists (/ (Rabs m + 1)). split; [apply Rinv_0_lt_compat; lra|]. simpl. rewrite Rinv_inv. intros x [W X]. apply M; [trivial|lra].
Qed.

Lemma nearby_infinity m : near Infinity (fun x => whole x /\ x > m).
Proof. apply near_infinity. exists m. auto. Qed.

Lemma nearby_reals m : near Reals (fun x => x > m).
Proof.
  pose proof (Rle_abs m). pose proof (Rabs_pos m). exists (/ (Rabs m + 1)).
  split; [apply Rinv_0_lt_compat; lra|]. simpl. rewrite Rinv_inv. intros. lra.
Qed.

Lemma near_range w (P : R -> R -> Prop) first last : whole first -> whole last ->
  (forall i, whole i -> i >= first -> i <= last -> near w (fun x => P x i)) ->
  near w (fun x => forall i, whole i -> i >= first -> i <= last -> P x i).
Proof.
  intros F L H.
  assert (N : near w (fun x => forall k, (k < count (last - first + 1))%nat -> P x (first + INR k))).
  { apply over_range; trivial; [now apply near_all|]. intros k A B D IH.
    apply (near_so _ (near_and IH (H _ A B D))). intros x [U V] j J.
    destruct (Nat.eq_dec j k) as [->|]; [trivial|apply U; lia]. }
  apply (near_so _ N). intros x X i I A B.
  destruct (natural (i - first)) as [k K], (natural (last - first + 1)) as [n E]; wholes; try lra.
  replace i with (first + INR k) by lra. apply X. rewrite (count_is _ _ E). apply INR_lt. lra.
Qed.

Lemma the_one (P : R -> Prop) l : P l -> (forall k, P k -> k = l) -> the P = l.
Proof. intros H U. unfold the. destruct choice as [m M]. apply M. split; [apply U|now intros ->]. Qed.

Ltac distances := unfold Rabs in *; repeat destruct Rcase_abs; lra.

Lemma limit_is {w f l} : tends w f l -> limit w f = l /\ converges w f.
Proof.
  intros H. split; [|now exists l]. apply the_one; trivial. intros k K.
  destruct (Req_dec k l) as [|N]; trivial. assert (E : Rabs (k - l) / 2 > 0) by distances.
  destruct (near_some (near_and (H _ E) (K _ E))) as (x & A & B). distances.
Qed.

Lemma limit_tends {w f l} : converges w f -> limit w f = l -> tends w f l.
Proof. intros [k K] <-. now destruct (limit_is K) as [-> _]. Qed.

Lemma tends_same {w f l} g : tends w f l -> near w (fun x => f x = g x) -> tends w g l.
Proof. intros H N e E. apply (near_so _ (near_and (H e E) N)). now intros x [A <-]. Qed.

Lemma tends_to {w f l m} : tends w f l -> l = m -> tends w f m.
Proof. now intros H <-. Qed.

Lemma same_limit {v w} f g : v = w -> converges v f -> near v (fun x => f x = g x) -> limit v f = limit w g.
Proof. intros <- H N. symmetry. now apply limit_is, (tends_same g (limit_tends H eq_refl)). Qed.

Lemma tends_both {a f l m} : tends (Above a) f l -> tends (Below a) f m -> l = m -> tends (Both a) f l.
Proof. intros A B <- e E. apply rule_both_sides; auto. Qed.

Lemma tends_constant w c : tends w (fun _ => c) c.
Proof. intros e E. apply near_all. intros. distances. Qed.

Lemma tends_itself w : match w with Above a | Below a | Both a | Around a => tends w (fun x => x) a | _ => True end.
Proof. destruct w; trivial; intros e E; exists e; simpl; split; intros; distances. Qed.

Lemma rule_continuity {w f l} g : tends w f l -> continuity_pt g l -> tends w (fun x => g (f x)) (g l).
Proof.
  intros H G e E. destruct (G e E) as (d & D & A). apply (near_so _ (H d D)). intros x X.
  destruct (Req_dec l (f x)) as [<-|]; [distances|now apply A].
Qed.

Lemma tends_add {w f g l m} : tends w f l -> tends w g m -> tends w (fun x => f x + g x) (l + m).
Proof.
  intros F G e E. assert (H : e / 2 > 0) by lra. apply (near_so _ (near_and (F _ H) (G _ H))). intros x [A B]. distances.
Qed.

Lemma tends_neg {w f l} : tends w f l -> tends w (fun x => - f x) (- l).
Proof. intros F e E. apply (near_so _ (F e E)). intros x A. distances. Qed.

Lemma tends_mul {w f g l m} : tends w f l -> tends w g m -> tends w (fun x => f x * g x) (l * m).
Proof.
  intros F G. pose (square y := y * y / 4). assert (S : forall y, continuity_pt square y) by (intros; unfold square; reg).
  pose (A := rule_continuity square (tends_add F G) (S _)).
  pose (B := rule_continuity square (tends_add F (tends_neg G)) (S _)).
  apply (tends_same _ (tends_to (m := l * m) (tends_add A (tends_neg B)) ltac:(unfold square; field))).
  apply near_all. intros. unfold square. field.
Qed.

Lemma tends_div {w f g l m} : tends w f l -> tends w g m -> m <> 0 -> tends w (fun x => f x / g x) (l / m).
Proof. intros F G N. apply (tends_mul F), (rule_continuity (fun y => / y) G). now reg. Qed.

Lemma tends_exp {w f l} : tends w f l -> tends w (fun x => exp (f x)) (exp l).
Proof. intros F. apply (rule_continuity exp F), derivable_continuous_pt, derivable_pt_exp. Qed.

Lemma tends_ln {w f l} : tends w f l -> l > 0 -> tends w (fun x => ln (f x)) (ln l).
Proof. intros F H. apply (rule_continuity ln F), derivable_continuous_pt. eexists. now apply derivable_pt_lim_ln. Qed.

Lemma near_strict o {w f g l m} : match o with Less | Greater | Unequal => true | _ => false end = true ->
  tends w f l -> tends w g m -> holds o l m -> near w (fun x => holds o (f x) (g x)).
Proof.
  intros O F G H. assert (E : Rabs (l - m) / 2 > 0) by (destruct o; try easy; simpl in H; distances).
  apply (near_so _ (near_and (F _ E) (G _ E))). intros x [A B]. destruct o; try easy; simpl in *; distances.
Qed.

Lemma near_positive_base {w f l} (g : R -> R) : tends w f l -> l > 0 -> near w (fun x => power_defined (f x) (g x)).
Proof. intros F H. apply (near_so _ (near_strict Greater eq_refl F (tends_constant w 0) H)). now left. Qed.

Lemma near_power_defined {w f l c} : tends w f l -> power_defined l c -> near w (fun x => power_defined (f x) c).
Proof.
  intros F [H|[W [H|H]]]; [exact (near_positive_base _ F H)|apply near_all; right; tauto|].
  apply (near_so _ (near_strict Unequal eq_refl F (tends_constant w 0) H)). right. tauto.
Qed.

Lemma tends_power {w f g l m} : tends w f l -> tends w g m -> l > 0 -> tends w (fun x => f x ** g x) (l ** m).
Proof.
  intros F G H. rewrite power_positive by trivial. apply (tends_same _ (tends_exp (tends_mul G (tends_ln F H)))).
  apply (near_so _ (near_strict Greater eq_refl F (tends_constant w 0) H)). intros x X. now rewrite power_positive.
Qed.

Lemma tends_pow {w f l} k : tends w f l -> tends w (fun x => f x ^ k) (l ^ k).
Proof. intros F. induction k; simpl; [apply tends_constant|now apply tends_mul]. Qed.

Lemma tends_fixed_power {w f l c} : tends w f l -> power_defined l c -> tends w (fun x => f x ** c) (l ** c).
Proof.
  intros F [H|[[z ->] H]]; [exact (tends_power F (tends_constant w c) H)|]. rewrite power_IZR.
  apply (tends_same (f := fun x => powerRZ (f x) z)); [|apply near_all; intros; now rewrite power_IZR].
  destruct z as [|k|k]; simpl; [apply tends_constant|now apply tends_pow|].
  apply (rule_continuity (fun y => / y) (tends_pow _ F)). pose proof (IZR_lt (Zneg k) 0 eq_refl).
  assert (l ^ Pos.to_nat k <> 0) by (apply pow_nonzero; lra). apply (continuity_pt_inv id); [reg|trivial].
Qed.

Lemma tends_rising {w f l} k : tends w f l -> tends w (fun x => rising (f x) k) (rising l k).
Proof.
  intros F. unfold rising. induction (count k) as [|j IH]; simpl; [apply tends_constant|].
  exact (tends_mul IH (tends_add F (tends_constant w _))).
Qed.

Lemma tends_sum w (f : R -> R -> R) (l : R -> R) first last : whole first -> whole last ->
  (forall i, whole i -> i >= first -> i <= last -> tends w (fun x => f x i) (l i)) ->
  tends w (fun x => sum first last (f x)) (sum first last l).
Proof.
  intros F L H. unfold sum. apply over_range; trivial; simpl; [apply tends_constant|]. intros. apply tends_add; auto.
Qed.

Lemma rule_squeeze {w g h l m} f : tends w g l -> tends w h m -> l = m ->
  near w (fun x => f x >= g x) -> near w (fun x => f x <= h x) -> tends w f l.
Proof.
  intros G H <- A B e E. apply (near_so _ (near_and (near_and (G e E) (H e E)) (near_and A B))).
  intros x [[? ?] [? ?]]. distances.
Qed.

(* As x goes the way v, g x goes the way w. *)
Definition moves (v w : way) (g : R -> R) : Prop := forall P, near w P -> near v (fun x => P (g x)).

Lemma moves_above {v g a} : tends v g a -> near v (fun x => g x > a) -> moves v (Above a) g.
Proof. intros G N P (d & D & A). apply (near_so _ (near_and (G d D) N)). intros x [? ?]. apply A. simpl. distances. Qed.

Lemma moves_below {v g a} : tends v g a -> near v (fun x => g x < a) -> moves v (Below a) g.
Proof. intros G N P (d & D & A). apply (near_so _ (near_and (G d D) N)). intros x [? ?]. apply A. simpl. distances. Qed.

Lemma moves_to_infinity g c :
  near Infinity (fun x => whole (g x)) -> near Infinity (fun x => g x >= x - c) -> moves Infinity Infinity g.
Proof.
  intros W G P [m M]%near_infinity. apply (near_so _ (near_and (near_and W G) (nearby_infinity (m + c)))).
  intros x [[? ?] [? ?]]. apply M; [trivial|lra].
Qed.

Lemma rule_change_variable {v w g f l} : moves v w g -> tends w f l -> tends v (fun x => f (g x)) l.
Proof. intros M F e E. exact (M _ (F e E)). Qed.
