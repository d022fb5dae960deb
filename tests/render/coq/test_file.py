"""Coq accepts what the kernel proves, and rejects what it should."""

from fractions import Fraction
from itertools import islice
from math import comb, prod

import pytest

from hbvsym.proof.derivation import Derivation
from hbvsym.proof.kernel import calculus as kernel_calculus
from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.facts import FACTS
from hbvsym.proof.kernel.rules import RULES
from hbvsym.render.coq import calculus, library, steps
from hbvsym.render.coq.checking import FORBIDDEN
from hbvsym.render.coq.file import coq_file
from hbvsym.theory.notation import K
from tests.proof.test_rules_on_generated_terms import GENERATORS, theorems
from tests.render.coq.running import complaint_about

x, y, i, j, n = map(t.Var, "xyijn")
LEMMAS = frozenset().union(*library.items(library.LEMMAS).values())


@pytest.fixture
def complaint(tmp_path):
    return lambda text: complaint_about(text, tmp_path)


def named(sequent, name="claim"):
    return Derivation(name, (), (), sequent, ())


def written(*sequents, **options):
    return coq_file([named(sequent) for sequent in sequents], assumptions=False, **options)


def alike(lhs, rhs):
    return logic.certify(t.Eq(lhs, rhs), t.term(0))


def awkward():
    """Steps that ask more of the export than generated ones do."""
    f = t.Function("f", (x, y), 1 / x)
    for spell in (
        lambda a, b, k: t.Sum(k, k / a + x**k, t.term(1), b),
        lambda a, b, k: t.Sum(k, t.Sum(y, 1 / (a + y), k, b), t.term(0), t.Sum(k, 1 / k, t.term(1), b)),
        lambda a, b, k: t.Limit(k, t.Log(k) / a, "above", b),
        lambda a, b, k: t.Limit(k, t.Sum(y, 1 / (a * y), b, k), "infinity", None),
        lambda a, b, k: t.Derivative(k, k**a, b),
        lambda a, b, k: t.Iterate(k, k * a, a, b),
        lambda a, b, k: f(a, b) * t.Rising(a, b) * t.Exp(a) * t.Binomial(b, a) / a**b,
    ):
        yield alike(spell(x + 1, n, i), spell((2 + 2 * x) / 2, 0 + n, j))
        yield logic.replace(spell(x, n, i), logic.assume(t.Eq(x, 2)), logic.assume(t.Eq(n, 1 / j)))
        yield logic.instantiate(logic.assume(spell(x, n, i) > 0), {x: 3, n: t.Log(i)})
    yield alike(x ** (n - n - 2) * x**2 + (1 / y) ** 0 + t.Add(()), 2 * t.Mul(()))
    yield alike((x + y + n) ** 12 / (x + y + n) ** 11, n + y + x)
    yield logic.certify(x**5000 >= 0, x**5000)
    smooth = t.Sum(i, t.Sum(j, f(x + j, t.Log(x)) * t.Rising(x, i), t.term(0), i) * x**x, t.term(1), n)
    yield kernel_calculus.differentiate(t.Derivative(x, smooth, i))
    yield kernel_calculus.continuity(t.Limit(x, smooth, "both", x))
    yield sums.reindex(t.Sum(i, 1 / i, j, n), x + 1, backwards=True)
    every = t.ForAll(i, t.Implies((i > n,), i + 1 > n))
    each = logic.generalize(
        logic.certify(i + 1 > n, t.Add(((i > n).gap, t.term(1))), logic.assume(i > n)), every, i
    )
    yield logic.induction(every, n, t.term(0), *(logic.instantiate(each, {n: at}) for at in (0, n + 1)))


def test_every_rule_and_fact_has_its_lemma_and_every_rule_its_step():
    assert {f"rule_{name}" for name in RULES} | {f"fact_{name}" for name in FACTS} == {
        name for name in LEMMAS if name.startswith(("rule_", "fact_"))
    }
    assert all(hasattr(steps, name) != hasattr(calculus, name) for name in RULES)


def test_coq_accepts_the_whole_prelude_every_fact_and_generated_uses_of_every_rule(complaint):
    generated = [sequent for rule in GENERATORS for sequent in islice(theorems(rule), 3)]
    assert {sequent.rule for sequent in generated} == RULES.keys()
    derivations = [named(sequent) for sequent in (*FACTS.values(), *generated, *awkward())]
    everything = "".join(f"Locate Steps.{name}.\n" for name in sorted(LEMMAS))
    text = coq_file(derivations, corollaries={derivations[0]: everything}, assumptions=False)
    assert [
        item
        for item, names in library.items(library.MEANING + library.LEMMAS).items()
        if names and item not in text
    ] == []
    assert library.words(library.uncommented(text)).isdisjoint(FORBIDDEN)
    assert complaint(text) is None


def test_a_file_holds_only_what_its_proof_needs():
    text = written(logic.unfold(t.Function("f", (x,), x + 1)(y)))
    assert "limit" not in text and "binomial" not in text and len(text.splitlines()) < 40


@pytest.mark.parametrize(
    ("old", "new"),
    [(None, None), (":= x + 1.", ":= x + 2."), ("f y = y + 1.", "f y = y - 1."), ("f y =", "f y >")],
)
def test_coq_rejects_an_altered_definition_or_statement(complaint, old, new):
    text = written(logic.unfold(t.Function("f", (x,), x + 1)(y)))
    if old is None:
        assert complaint(text) is None
    else:
        assert text.count(old) == 1
        assert "expected to have type" in complaint(text.replace(old, new))


def test_coq_rejects_a_proof_from_a_kernel_with_unsound_algebra(complaint, monkeypatch):
    monkeypatch.setattr(logic, "is_zero", lambda term: True)
    assert "Error" in complaint(written(alike((x + 1) ** 2, x**2 + 1)))


def test_coq_rejects_a_proof_from_a_kernel_that_forgets_a_condition(complaint, monkeypatch):
    monkeypatch.setattr(logic, "_needs", lambda *given: [])
    with pytest.warns(UserWarning, match="Coq will reject"):
        text = written(alike(x / x, 1))
    assert "<> 0" in complaint(text)


def test_names_and_typed_text_stay_what_they_are(complaint):
    names = ["in", "R", "S", "exp", "sum", "Admitted", "λ", "r_e", "2 *) x", "h1", "q", "é", "à"]
    variables = tuple(map(t.Var, names))
    body = t.Add(
        (*variables, t.Named("q", 1 - variables[0]), t.Sum(x, t.Named("d", x + 1), t.term(0), t.term(1)))
    )
    call = t.Function("C", variables, body)(*variables)
    text = coq_file(
        [named(logic.unfold(call), name) for name in ("C", "count")],
        'a*) Axiom oops : False. (*) "\n(* \0',
        {"r_e": "ρ"},
        assumptions=False,
    )
    assert "Definition C (in_ R S exp_ sum_ Admitted_ λ ρ " in text
    assert "(* As typed: a* ) Axiom oops : False. ( * ) ''" in text
    assert complaint(text) is None


EVALUATE = """
Ltac from z x := (replace x with (IZR z) by (simpl; lra)) ||
  (let y := eval compute in (z + 1)%Z in lazymatch y with 9%Z => fail | _ => from y x end).
Ltac integer x := lazymatch x with IZR _ => fail | _ => from (-2)%Z x end.
Ltac evaluate := unfold Claim.K, Claim.B; cbv zeta; repeat match goal with
  | |- context [count (IZR ?z)] => let k := eval compute in (Z.to_nat z) in
      rewrite (Steps.count_is (IZR z) k) by (simpl; lra)
  | |- context [count ?x] => integer x
  | |- context [_ ** IZR _] => rewrite Steps.power_IZR
  | |- context [_ ** ?x] => integer x
  | |- context [Rlt_dec ?a ?b] => destruct (Rlt_dec a b); try (exfalso; lra); [idtac]
  | _ => progress (unfold sum, binomial, rising, iterate, C; simpl)
  end; lra.
Transparent sum binomial rising iterate.
"""


def test_the_definitions_have_the_exact_values_inside_coq(complaint):
    p, r = Fraction(1, 3), Fraction(1, 10)
    values = {
        f"Claim.K {size} ({p}) ({r})": r
        * sum(
            comb(size, k) * p**k * (1 - p) ** (size - k) * Fraction(k * (size - k), k + 1)
            for k in range(size)
        )
        for size in (1, 2, 4)
    }
    values |= {
        "binomial 5 2": 10,
        "binomial 2 3": 0,
        "binomial 2 (-1)": 0,
        "0 ** 0": 1,
        "(-2) ** (-2)": "1/4",
    }
    values |= {"rising (1/2) 3": prod(Fraction(1, 2) + k for k in range(3)), "rising 7 0": 1}
    values |= {
        "sum 3 2 (fun i => i)": 0,
        "sum (-1) 2 (fun i => i * i)": 6,
        "iterate (fun x => 2 * x + 1) 0 3": 7,
    }
    goals = "".join(f"Goal {term} = {value}. evaluate. Qed.\n" for term, value in values.items())
    wrong = "Goal binomial 5 2 = 11 \\/ True. Fail (left; evaluate). now right. Qed."
    derivation = named(logic.unfold(K(n, x, y)))
    assert (
        complaint(
            coq_file([derivation], corollaries={derivation: EVALUATE + goals + wrong}, assumptions=False)
        )
        is None
    )
