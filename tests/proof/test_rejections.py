"""What must not be provable."""

import ast
import copy
import pickle
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

import hbvsym
from hbvsym.proof.derivation import Chain, Derivation, Step
from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.facts import FACTS
from hbvsym.proof.kernel.theorem import Rejected, Theorem
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import telescoped
from hbvsym.theory.closed_forms import closed_form
from hbvsym.theory.notation import CLOSED_FORM, GROUP, K, i, n, p, q, r

x = t.Var("x")


def test_a_wrong_step_is_named_with_what_is_left_over():
    chain = calc(K(n, p, r), [*GROUP, p > 0]).equals(CLOSED_FORM, using=[closed_form])
    with pytest.raises(ProofError, match=r"^step 2 .* left over: -r\*\(p - 1\) = 0$"):
        chain.equals(r * q * (n - 1 - (1 - q**n) / p))


def test_an_error_of_one_part_in_ten_to_the_sixty_is_an_error():
    with pytest.raises(Rejected):
        add_up(t.Eq(x, x + Fraction(1, 10**60)))


def test_a_missing_side_condition_is_named():
    with pytest.raises(ProofError, match=r"step 1 .* cannot show that p != 0"):
        calc(K(n, p, r), GROUP).equals(CLOSED_FORM, using=[closed_form])


@pytest.mark.parametrize("zero", [x / x - 1, 0 * (1 / x), 1 / x - 1 / x, 0 * t.Log(x), x**-1 * x - 1])
def test_cancelling_keeps_the_condition(zero):
    with pytest.raises(ProofError, match="cannot show"):
        calc(zero).equals(0)
    assert calc(zero, [x > 0]).equals(0).qed().theorem.hypotheses == (x > 0,)


def test_a_power_of_what_may_be_zero_is_not_divided():
    with pytest.raises(ProofError):
        calc(q ** (n - 1) * q, [t.Whole(n), n >= 0]).equals(q**n)


def test_a_pole_inside_the_range_spoils_a_valid_telescoping_certificate():
    def telescope(lower):
        total = t.summation(1 / (i - 2) - 1 / (i - 3), i, lower, n)
        return telescoped(assuming(t.Whole(n), n >= 5), total, 1 / (i - 3))

    assert telescope(4).hypotheses
    with pytest.raises(ProofError, match="cannot show"):
        telescope(0)


def test_a_reversed_range_is_not_a_sum():
    with pytest.raises(ProofError, match="cannot show"):
        calc(t.summation(1, i, 3, n), GROUP).equals(n - 2)


def test_substitution_keeps_the_hypotheses():
    with pytest.raises(ProofError, match="0 != 0"):
        assuming(*GROUP).close(closed_form.at(p=0))


def test_substitution_captures_no_index():
    total = t.substitute(t.summation(i * x, i, 1, 2), {x: i})
    assert calc(total).equals(3 * i).qed().theorem.hypotheses == ()


def test_rewriting_does_not_reach_an_index_of_the_same_name():
    total = t.summation(i, i, 1, 2)
    assert logic.replace(total, logic.assume(t.Eq(i, 0))).relation.rhs is total


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: sums.compare(logic.assume(i > 5), i, t.term(0), n),
        lambda: sums.compare(logic.assume(t.Ne(x, 0)), i, t.term(0), n),
        lambda: sums.linear(i, t.term(0), n, [(i, i)]),
        lambda: logic.generalize(logic.assume(i > 5), t.ForAll(i, t.Implies((), i > 5)), i),
        lambda: logic.induction(
            n < 2, n, t.term(1), assuming().prove(t.term(1) < 2), logic.assume(n + 1 < 2)
        ),
        lambda: calculus.same_derivative(logic.assume(t.Eq(x, 0)), x, x),
        lambda: calculus.differentiate(t.Derivative(n, K(n, p, r), n)),
        lambda: calculus.continuity(t.Limit(n, n, "infinity", None)),
    ],
)
def test_a_rule_refuses_what_holds_only_at_some_points(misuse):
    with pytest.raises(Rejected):
        misuse()


@pytest.mark.parametrize(
    "forge",
    [
        lambda real: Theorem(),
        lambda real: Theorem.__new__(Theorem),
        lambda real: type("Forged", (Theorem,), {}),
        lambda real: type("Forged", (t.Term,), {}),
        lambda real: setattr(real, "hypotheses", ()),
        lambda real: delattr(real, "hypotheses"),
        lambda real: pickle.dumps(real),
        lambda real: copy.copy(real),
        lambda real: FACTS.__setitem__("mine", real),
        lambda real: setattr(real.statement, "op", "<"),
        lambda real: t.term(0.1),
    ],
)
def test_a_theorem_cannot_be_built_or_changed_from_outside(forge):
    with pytest.raises((TypeError, AttributeError)):
        forge(closed_form().theorem)


def test_a_lookalike_is_no_premise():
    lookalike = SimpleNamespace(statement=t.Eq(0, 1), relation=t.Eq(0, 1), hypotheses=())
    with pytest.raises(Rejected, match="not a theorem"):
        add_up(t.Eq(0, 1), [lookalike])


def test_a_derivation_shows_no_step_that_its_theorem_does_not_use():
    stray = logic.assume(t.Eq(0, 1))
    with pytest.raises(ValueError, match="does not use"):
        Derivation("closed_form", (), (), closed_form().theorem, (Chain(stray, (Step(stray),)),))


def test_only_the_kernel_reaches_the_maker_of_theorems():
    package = Path(hbvsym.__file__).parent

    def reaches(path):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        return any("_conclude" in (getattr(x, "name", None), getattr(x, "attr", None)) for x in nodes)

    assert {path.parent for path in package.rglob("*.py") if reaches(path)} == {package / "proof" / "kernel"}
