(* The table of derivatives, and the rules that rest on the mean value theorem. *)

Lemma rule_differentiate {f a d} : derivable_pt_lim f a d -> derivative f a = d /\ differentiable f a.
Proof. intros H. split; [|now exists d]. apply the_one; trivial. intros k K. now apply (uniqueness_limite f a). Qed.

Lemma derivative_right {f a d} : differentiable f a -> derivative f a = d -> derivable_pt_lim f a d.
Proof. intros [k K] <-. now destruct (rule_differentiate K) as [-> _]. Qed.

Lemma slope_same {g a d} f : derivable_pt_lim g a d -> near (Around a) (fun x => f x = g x) -> derivable_pt_lim f a d.
Proof.
  intros G (r & H & A) e E. destruct (G e E) as [[s S] B]. pose proof (Rmin_l r s). pose proof (Rmin_r r s).
  exists (mkposreal _ (Rmin_pos r s H S)). simpl in *. intros h N L. rewrite !A; [apply B; lra|lra|distances].
Qed.

Lemma slope_is {f a d e} : derivable_pt_lim f a d -> d = e -> derivable_pt_lim f a e.
Proof. now intros H <-. Qed.

Lemma slope_tends {f a d} : derivable_pt_lim f a d -> tends (Around a) f (f a).
Proof. intros H. apply (rule_continuity f (tends_itself (Around a))), derivable_continuous_pt. now exists d. Qed.

Lemma rule_same_derivative f g a : differentiable g a -> near (Around a) (fun x => f x = g x) ->
  derivative f a = derivative g a /\ differentiable f a.
Proof. intros G N. exact (rule_differentiate (slope_same f (derivative_right G eq_refl) N)). Qed.

Lemma same_slope f g {a b} : a = b -> differentiable g b -> near (Around a) (fun x => f x = g x) ->
  derivative f a = derivative g b.
Proof. intros -> G N. now apply rule_same_derivative. Qed.

Lemma slope_constant c a : derivable_pt_lim (fun _ => c) a 0.
Proof. apply derivable_pt_lim_const. Qed.

Lemma slope_itself a : derivable_pt_lim (fun x => x) a 1.
Proof. apply derivable_pt_lim_id. Qed.

Lemma slope_add {f g a d e} :
  derivable_pt_lim f a d -> derivable_pt_lim g a e -> derivable_pt_lim (fun x => f x + g x) a (d + e).
Proof. apply derivable_pt_lim_plus. Qed.

Lemma slope_neg {f a d} : derivable_pt_lim f a d -> derivable_pt_lim (fun x => - f x) a (- d).
Proof. apply derivable_pt_lim_opp. Qed.

Lemma slope_mul {f g a d e} :
  derivable_pt_lim f a d -> derivable_pt_lim g a e -> derivable_pt_lim (fun x => f x * g x) a (d * g a + f a * e).
Proof. apply derivable_pt_lim_mult. Qed.

Lemma slope_div {f g a d e} : derivable_pt_lim f a d -> derivable_pt_lim g a e -> g a <> 0 ->
  derivable_pt_lim (fun x => f x / g x) a ((d - f a / g a * e) / g a).
Proof. intros F G N. apply (slope_is (derivable_pt_lim_div f g a d e F G N)). unfold Rsqr. now field. Qed.

Lemma slope_exp {f a d} : derivable_pt_lim f a d -> derivable_pt_lim (fun x => exp (f x)) a (exp (f a) * d).
Proof. intros F. exact (derivable_pt_lim_comp f exp a _ _ F (derivable_pt_lim_exp _)). Qed.

Lemma slope_ln {f a d} : derivable_pt_lim f a d -> f a > 0 -> derivable_pt_lim (fun x => ln (f x)) a (d / f a).
Proof. intros F H. apply (slope_is (derivable_pt_lim_comp f ln a _ _ F (derivable_pt_lim_ln _ H))), Rmult_comm. Qed.

Lemma slope_call {f a d} unused : derivable_pt_lim f a d -> derivable_pt_lim f a (d + 0 * unused).
Proof. intros F. apply (slope_is F). ring. Qed.

Lemma slope_power {f a d e} g : derivable_pt_lim f a d -> f a > 0 -> derivable_pt_lim (fun x => g x * ln (f x)) a e ->
  derivable_pt_lim (fun x => f x ** g x) a (f a ** g a * e).
Proof.
  intros F H G. rewrite power_positive by trivial. apply (slope_same _ (slope_exp G)).
  apply (near_so _ (near_strict Greater eq_refl (slope_tends F) (tends_constant _ 0) H)). intros x. apply power_positive.
Qed.

Lemma slope_of_power b c : power_defined b c -> derivable_pt_lim (fun x => x ** c) b (c * b ** (c - 1)).
Proof.
  assert (natural_case : forall k, derivable_pt_lim (fun x => x ** INR k) b (INR k * b ** (INR k - 1))).
  { intros k. apply (slope_same (g := fun x => x ^ k)); [|apply near_all; intros; apply power_INR].
    apply (slope_is (derivable_pt_lim_pow b k)). destruct k as [|k]; [simpl; ring|].
    replace (INR (S k) - 1) with (INR k) by (rewrite S_INR; ring). now rewrite power_INR. }
  intros [H|[W H]].
  - rewrite power_positive by trivial. apply (slope_same _ (derivable_pt_lim_power b c H)).
    exists b. split; trivial. simpl. intros. apply power_positive. lra.
  - destruct (Rle_dec 0 c); [destruct (natural c W) as [k ->]; [lra|trivial]|].
    destruct (natural (- c)) as [k K]; [wholes|lra|]. assert (N : b <> 0) by lra. destruct W as [z ->].
    assert (I : forall x, x ** IZR z = 1 / x ** INR k).
    { intros x. rewrite <- K, <- opp_IZR, !power_IZR, powerRZ_neg'. unfold Rdiv. now rewrite Rinv_inv, Rmult_1_l. }
    assert (M : b ** INR k <> 0) by (rewrite power_INR; now apply pow_nonzero).
    apply (slope_same (g := fun x => 1 / x ** INR k)); [|now apply near_all].
    apply (slope_is (slope_div (slope_constant 1 b) (natural_case k) M)). unfold Rminus.
    rewrite !fact_power_to_sum, I by (apply fact_whole_exponent; wholes). rewrite <- K at 2. now field.
Qed.

Lemma slope_fixed_power {f a d} c : derivable_pt_lim f a d -> power_defined (f a) c ->
  derivable_pt_lim (fun x => f x ** c) a (c * f a ** (c - 1) * d).
Proof. intros F H. exact (derivable_pt_lim_comp f _ a _ _ F (slope_of_power _ c H)). Qed.

Lemma slope_sum a (f : R -> R -> R) (d : R -> R) first last : whole first -> whole last ->
  (forall i, whole i -> i >= first -> i <= last -> derivable_pt_lim (fun x => f x i) a (d i)) ->
  derivable_pt_lim (fun x => sum first last (f x)) a (sum first last d).
Proof.
  intros F L H. unfold sum. apply over_range; trivial; simpl; [apply slope_constant|]. intros. apply slope_add; auto.
Qed.

Lemma slope_rising {f a d} k : derivable_pt_lim f a d -> whole k -> k >= 0 ->
  derivable_pt_lim (fun x => rising (f x) k) a (sum 0 (k - 1) (fun j => rising (f a) j * rising (f a + j + 1) (k - 1 - j)) * d).
Proof.
  intros F W H. destruct (natural k W H) as [n ->]. clear W H. apply (derivable_pt_lim_comp f (fun y => rising y (INR n))); trivial.
  generalize (f a). clear. intros b. rewrite (sum_is n) by lra. unfold rising at 1. rewrite count_INR.
  induction n as [|n IH]; [apply (slope_constant 1)|].
  apply (slope_is (slope_mul IH (slope_add (slope_itself b) (slope_constant (INR n) b)))). cbn [terms]. f_equal.
  - assert (S : forall g c m, terms g 0 m * c = terms (fun j => g j * c) 0 m) by (induction m; simpl; lra).
    rewrite S. apply terms_same. intros j J%le_INR. rewrite !S_INR in *.
    replace (INR n + 1 - 1 - (0 + INR j)) with (INR n - 1 - (0 + INR j) + 1) by ring.
    rewrite fact_rising_once_more; [ring|wholes|lra].
  - unfold rising. rewrite (count_is _ n), (count_is _ 0) by (rewrite ?S_INR; simpl; lra). simpl. ring.
Qed.

Lemma rule_mean_value o f a b : a < b -> (forall x, x >= a -> x <= b -> differentiable f x) ->
  (forall x, x >= a -> x <= b -> holds o (derivative f x) 0) -> holds o (f b) (f a).
Proof.
  intros H D S. destruct (MVT_cor2 f (derivative f) a b H) as (c & E & I).
  - intros c I. apply derivative_right; [apply D; lra|trivial].
  - specialize (S c ltac:(lra) ltac:(lra)). destruct o; simpl in *; nra.
Qed.

Lemma ends {a b} : a < b -> a >= a /\ a <= b /\ b >= a /\ b <= b.
Proof. lra. Qed.

(* Cauchy's mean value theorem. *)
Lemma slopes_between f g f' g' y x : y < x ->
  (forall c, y <= c <= x -> derivable_pt_lim f c (f' c) /\ derivable_pt_lim g c (g' c) /\ g' c <> 0) ->
  exists c, y < c < x /\ g x <> g y /\ (f x - f y) / (g x - g y) = f' c / g' c.
Proof.
  intros L H. destruct (MVT_cor2 g g' y x L) as (b & B & I); [apply H|].
  assert (g' b <> 0) by (apply H; lra). assert (N : g x - g y <> 0) by nra.
  pose (k := (f x - f y) / (g x - g y)). assert (K : k * (g x - g y) = f x - f y) by (unfold k; now field).
  destruct (MVT_cor2 (fun c => f c - k * g c) (fun c => f' c - k * g' c) y x L) as (c & E & J).
  - intros c J. apply derivable_pt_lim_minus; [|apply derivable_pt_lim_scal]; now apply H.
  - exists c. assert (g' c <> 0) by (apply H; lra). assert (f' c = k * g' c) as -> by nra.
    repeat split; try lra. fold k. now field.
Qed.

Lemma lhopital_above a f g f' g' l :
  tends (Above a) f 0 -> tends (Above a) g 0 -> tends (Above a) (fun x => f' x / g' x) l ->
  near (Above a) (fun x => derivable_pt_lim f x (f' x) /\ derivable_pt_lim g x (g' x) /\ g' x <> 0) ->
  near (Above a) (fun x => g x <> 0) /\ tends (Above a) (fun x => f x / g x) l.
Proof.
  intros F G L H. assert (N : near (Above a) (fun x => g x <> 0)).
  { (* g is one to one, so it has one zero at most. *)
    destruct H as (d & D & H). simpl in H.
    destruct (Classical_Prop.classic (exists z, a < z < a + d /\ g z = 0)) as [(z & Z & E)|E].
    - exists (z - a). split; [lra|]. simpl. intros x X.
      destruct (slopes_between f g f' g' x z) as (c & _ & ? & _); [lra|intros; apply H; lra|lra].
    - exists d. split; trivial. intros x X Z. apply E. now exists x. }
  split; trivial. intros e E. destruct (near_and (near_and H N) (L (e / 2) ltac:(lra))) as (d & D & A). simpl in A.
  exists d. split; trivial. simpl. intros x X.
  pose (T := tends_div (tends_add (tends_constant _ (f x)) (tends_neg F)) (tends_add (tends_constant _ (g x)) (tends_neg G))).
  rewrite Ropp_0, !Rplus_0_r in T. specialize (T ltac:(now apply A) (e / 2) ltac:(lra)).
  destruct (near_some (near_and T (nearby_above a (x - a) ltac:(lra)))) as (y & Y & I & J).
  destruct (slopes_between f g f' g' y x) as (c & M & _ & Q); [lra|intros; apply A; lra|].
  destruct (A c) as [_ B]; [lra|]. rewrite <- Q in B. unfold Rminus in B. distances.
Qed.

Lemma mirrored a : moves (Above (- a)) (Below a) Ropp /\ moves (Below a) (Above (- a)) Ropp.
Proof. split; intros P (d & D & A); exists d; split; trivial; intros x X; apply A; simpl in *; lra. Qed.

Lemma rule_lhopital w f g f' g' {l} : match w with Above _ | Below _ => true | _ => false end = true ->
  tends w f 0 -> tends w g 0 -> tends w (fun x => f' x / g' x) l ->
  near w (fun x => differentiable f x /\ derivative f x = f' x /\ differentiable g x /\ derivative g x = g' x /\ g' x <> 0) ->
  near w (fun x => g x <> 0) /\ tends w (fun x => f x / g x) l.
Proof.
  intros W F G L H.
  assert (D : near w (fun x => derivable_pt_lim f x (f' x) /\ derivable_pt_lim g x (g' x) /\ g' x <> 0)).
  { apply (near_so _ H). intuition auto using derivative_right. }
  destruct w as [a|a| | | |]; try easy; [now apply (lhopital_above a f g f' g')|]. destruct (mirrored a) as [M B].
  destruct (lhopital_above (- a) (fun x => f (- x)) (fun x => g (- x)) (fun x => f' (- x) * - (1)) (fun x => g' (- x) * - (1)) l)
    as [N T]; try now apply (rule_change_variable M).
  - apply (tends_same _ (rule_change_variable M L)), (near_so _ (M _ D)). intros x X. now field.
  - apply (near_so _ (M _ D)). intros x (X & Y & Z).
    repeat split; try lra; now apply (derivable_pt_lim_comp Ropp _ x _ _ (slope_neg (slope_itself x))).
  - split; [apply (near_so _ (B _ N))|apply (tends_same _ (rule_change_variable B T)), near_all];
    intros x; now rewrite Ropp_involutive.
Qed.
