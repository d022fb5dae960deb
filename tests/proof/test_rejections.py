"""What must not be provable."""

import ast
import copy
import pickle
from fractions import Fraction
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import hbvsym
from hbvsym.proof.derivation import Chain, Derivation, Step
from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.facts import FACTS
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import telescoped
from hbvsym.theory.closed_forms import closed_form
from hbvsym.theory.notation import CLOSED_FORM, GROUP, K, i, n, p, q, r
from tests.semantics import holds

x = t.Var("x")


def _at_zero(body):
    return calculus.continuity(t.Limit(x, body, "above", t.term(0)))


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


@pytest.mark.parametrize("name", FACTS)
def test_no_fact_is_false_at_the_edge_of_its_domain(name):
    """Such as the binomial theorem at n = -1, where the sum is empty and so is defined."""
    fact = FACTS[name]
    variables = list(fact.statement.free.union(*(hypothesis.free for hypothesis in fact.hypotheses)))
    for values in product(map(Fraction, (-2, -1, -0.5, 0, 0.5, 1, 2)), repeat=len(variables)):
        point = dict(zip(variables, values, strict=True))
        if all(holds(hypothesis, point) for hypothesis in fact.hypotheses):
            assert holds(fact.statement, point) is not False, point


@pytest.mark.parametrize(
    ("rule", "kind"),
    [
        (sums.empty, t.Sum),
        (sums.single, t.Sum),
        (lambda node: sums.split(node, n), t.Sum),
        (lambda node: sums.reindex(node, n), t.Sum),
        (logic.iterate_never, t.Iterate),
        (logic.iterate_once_more, t.Iterate),
        (calculus.differentiate, t.Derivative),
        (calculus.continuity, t.Limit),
    ],
)
def test_a_rule_takes_only_its_own_kind_of_node(rule, kind):
    for node in t.Sum(i, i, x, n), t.Iterate(i, i, x, n), t.Limit(i, i, "above", x), t.Derivative(i, i, x):
        if isinstance(node, kind):
            assert rule(node)
        else:
            with pytest.raises(Rejected, match=f"expected {kind.__name__}"):
                rule(node)


@pytest.mark.parametrize(
    "build",
    [
        lambda: t.Mul((Fraction(1, 2), n)),
        lambda: t.Add(frozenset([x])),
        lambda: t.Neg((x, n)),
        lambda: t.Binomial(n, 0.5),
        lambda: t.Named("half", 0.5),
        lambda: t.Exp(x > 0),
        lambda: t.Var(1),
        lambda: t.Sum(i + 1, i, x, n),
        lambda: t.Limit(x, x, "above", 0),
        lambda: t.ForAll(x, x > 0),
        lambda: t.Function("f", (x,), x > 0),
        lambda: t.Rel(x, "≠", n),
    ],
)
def test_a_node_holds_nothing_that_the_rules_would_overlook(build):
    with pytest.raises((TypeError, ValueError), match=r"cannot be the|is not a relation"):
        build()


def test_a_float_is_no_number_even_while_its_exact_equal_exists():
    half = t.Num(Fraction(1, 2))
    assert t.Num(Fraction(2, 4)) is half and t.Num(3) is t.Num(Fraction(3))
    with pytest.raises(TypeError, match="not an exact number"):
        t.Num(0.5)


def test_an_implication_does_not_make_its_conclusion_defined():
    with pytest.raises(Rejected):
        logic.defined(logic.assume(t.Implies((x > 0,), t.Log(x) < x)), x > 0)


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
        lambda: calculus.same_derivative(logic.assume(t.Eq(x, 0)), x, t.term(0)),
        lambda: calculus.same_derivative(assuming(x >= 0, x <= 0).prove(t.Eq(x, 0)), x, t.term(0)),
        lambda: calculus.nearby(t.Limit(x, x, "both", n), t.term(1)),
        lambda: calculus.squeeze(
            t.Limit(x, x, "above", t.term(0)),
            t.term(1),
            *[(assuming(x <= 0, x >= 0).prove(t.Rel(x, op, 0 * x)), _at_zero(0 * x)) for op in (">=", "<=")],
            [(x <= 0, _at_zero(x)), (x >= 0, _at_zero(x))],
        ),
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
        lambda real: Sequent(),
        lambda real: Sequent.__new__(Sequent),
        lambda real: type("Forged", (Sequent,), {}),
        lambda real: type("Forged", (t.Term,), {}),
        lambda real: setattr(real, "hypotheses", ()),
        lambda real: delattr(real, "hypotheses"),
        lambda real: pickle.dumps(real),
        lambda real: copy.copy(real),
        lambda real: FACTS.__setitem__("mine", real),
        lambda real: setattr(real.statement, "op", "<"),
        lambda real: t.term(0.1),
        lambda real: type("Forged", (t.Function,), {}),
        lambda real: type("Forged", (t.Term,), {"__module__": t.__name__}),
        lambda real: type("Forged", (type("Quiet", (), {"__init_subclass__": lambda: None}), t.Term), {}),
        lambda real: real.statement.__init__(t.term(0), "=", t.term(1)),
        lambda real: t.term(0).__init__(1),
        lambda real: K.__init__("K", (), t.term(0)),
        lambda real: setattr(K, "body", t.term(0)),
        lambda real: t.Term(),
        lambda real: t.Binder(x, x),
        lambda real: t.Var(type("Shifty", (str,), {})("not yet a variable")),
        lambda real: t.Neg(Mock(spec=x)),
        lambda real: t.Call(Mock(spec=K), (n, p, r)),
        lambda real: logic.instantiate(real, {p: Mock(spec=x)}),
        lambda real: real.arguments.append(real),
        lambda real: logic.instantiate(real, {p: r}).arguments[1].__setitem__(p, n),
    ],
)
def test_a_theorem_cannot_be_built_or_changed_from_outside(forge):
    with pytest.raises((TypeError, AttributeError)):
        forge(closed_form().theorem)


def test_a_lookalike_is_no_premise():
    lookalike = SimpleNamespace(statement=t.Eq(0, 1), relation=t.Eq(0, 1), hypotheses=())
    with pytest.raises(Rejected, match="expected Sequent"):
        add_up(t.Eq(0, 1), [lookalike])


def test_a_lookalike_is_no_premise_in_a_pair_that_can_be_read_only_once():
    known = calculus.continuity(t.Limit(x, t.term(1), "above", t.term(0)))
    bounds = [iter([SimpleNamespace(statement=bound, hypotheses=()), known]) for bound in (x >= 1, x <= 1)]
    with pytest.raises(Rejected, match="expected Sequent"):
        calculus.squeeze(t.Limit(x, x, "above", t.term(0)), t.term(1), *bounds)


def test_two_definitions_of_one_name_do_not_meet_in_a_theorem():
    old, new = (t.Function("f", (x,), body) for body in (x, x + 1))
    assert logic.unfold(old(n)) and logic.unfold(new(n))
    for mixed in (
        old(n) < new(n),
        t.Function("g", (x,), old(x))(n) < new(n),
        t.Named("f", x) < t.Named("f", n),
    ):
        with pytest.raises(Rejected, match="two different definitions are called f"):
            logic.assume(mixed)
    with pytest.raises(Rejected, match="two different definitions"):
        logic.weaken(logic.unfold(old(n)), [new(n) > 0])


def test_a_chain_has_no_break():
    first, second = add_up(t.Eq(1, 1)), add_up(t.Eq(2, 2))
    with pytest.raises(ValueError, match="does not start where"):
        Chain(first, (Step(first), Step(second)))


def test_a_derivation_shows_all_that_a_line_assumes():
    case, always = logic.assume(x > 0), logic.certify(x * x >= 0, x**2)
    theorem = logic.cases(x > 0, logic.certify(x * x >= 0, x**2, case), always)
    for step in Step(case), Step(always, conditions=(case,)):
        assert Derivation("square", (), (), theorem, (Chain(step.theorem, (step,), given=(x > 0,)),))
        with pytest.raises(ValueError, match="hypotheses shown"):
            Derivation("square", (), (), theorem, (Chain(step.theorem, (step,)),))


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
