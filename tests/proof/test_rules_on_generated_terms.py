"""Each kernel rule, applied to seeded random input, valid or not: whatever it concludes must be true."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random
from unittest.mock import Mock

import pytest

from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.facts import FACTS
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.kernel.rules import RULES
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.context import assuming
from tests.semantics import REALS, holds, points

x, y, i, n = map(t.Var, "xyin")
OPS = ["=", "!=", "<", "<=", ">", ">="]


class Maker(Random):
    def term(self, depth=2, leaves=(x, y, n)):
        if depth == 0 or self.random() < 0.15:
            return self.choice([*leaves, *leaves, *map(t.term, (0, 1, 2, -1))])
        a, b = (self.term(depth - 1, leaves) for _ in "ab")
        index = self.choice([i, y])
        rare = [
            lambda: a ** self.choice([n, n - 1, t.term(-1), leaves[0]]),
            lambda: t.Binomial(n, self.term(0, leaves)),
            lambda: t.Rising(a, self.choice([n, n - 1, t.term(2)])),
            lambda: t.Exp(self.term(0, leaves)),
            lambda: t.Log(a),
            lambda: t.Sum(index, self.term(depth - 1, (*leaves, index)), t.term(1), n),
        ]
        usual = [a + b, a - b, a * b, a / b, a**2]
        return self.choice(rare)() if self.random() < 0.25 else self.choice(usual)

    def limit(self):
        return self.choice([t.term(0), t.term(1), t.term(3), n, n - 1, n + 1])

    def sum(self):
        return t.Sum(i, self.term(2, (i, i, x, n)), self.limit(), self.limit())

    def relation(self, leaves=(x, y, n), depth=1):
        return t.Rel(self.term(depth, leaves), self.choice(OPS), self.term(depth, leaves))

    def shown(self, goal, *hypotheses):
        """A theorem from the sign tactic, or else one that merely assumes the goal."""
        return assuming(*hypotheses).attempt(goal) or logic.assume(goal)


def certify(make):
    first, second = (logic.assume(make.relation()) for _ in "ab")
    a, b, c = first.relation.gap, second.relation.gap, make.term(1)
    form = make.choice([t.Add((a, b)), t.Mul((a, b)), a / b, a**n, t.Add((a, c**2)), t.Mul((c, a)), -a, a**3])
    form = t.Rising(form, n) if make.random() < 0.2 else form
    goal = t.Rel(canonical(form), make.choice(OPS), t.term(make.choice([0, 0, 0, 1])))
    return logic.certify(goal, form, first, second)


def algebra(make):
    term = make.term(3)
    return add_up(t.Eq(term, make.choice([canonical(term), make.term(1)])))


def instantiate(make):
    total = make.sum()
    return logic.instantiate(
        sums.split(total, total.lower), {x: make.term(1, (i, y)), n: make.choice([i, n + 1])}
    )


def discharge(make):
    goal = make.relation()
    return logic.discharge(logic.assume(goal), make.shown(goal, x > 0, y >= 1), logic.assume(make.relation()))


def weaken(make):
    stated = [make.relation(), make.relation()]
    return logic.weaken(logic.assume(make.choice([stated[0], make.relation()])), stated)


def generalize(make):
    guards, goal = (t.Whole(i), i >= 0, i <= n), make.relation((i, n, x))
    return logic.generalize(make.shown(goal, *guards, x > 0), t.ForAll(i, t.Implies(guards, goal)), i)


def specialize(make):
    return logic.specialize(generalize(make), make.choice([make.limit(), make.limit(), 1 / x]))


def defined(make):
    goal = make.relation(depth=2)
    return logic.defined(logic.assume(goal), make.choice([*conditions(goal), t.Ne(x, 0)]))


def replace(make):
    return logic.replace(
        make.term(3), logic.assume(t.Rel(make.choice([x, y]), make.choice("==<"), make.term(0)))
    )


def unfold(make):
    body = make.term(3)
    return logic.unfold(t.Function("f", (x, y, n), body)(make.term(1, (i, y)), make.term(1), n))


def cases(make):
    split, goal = make.relation((x,)), make.relation((x,))
    return logic.cases(split, make.shown(goal, split), make.shown(goal, logic.negation(split)))


def induction(make):
    goal, start = make.relation((n, n, x)), t.term(make.randint(0, 2))
    base = make.shown(t.substitute(goal, {n: start}))
    step = make.shown(t.substitute(goal, {n: n + 1}), t.Whole(n), n >= start, goal)
    return logic.induction(goal, n, start, base, step)


def iteration(make):
    return t.Iterate(y, y * make.term(0) + make.term(1, (x, n)), make.term(1), make.limit())


def linear(make):
    parts = [(make.term(1, (x, n, i)), make.term(1, (i, x))) for _ in range(make.randint(0, 2))]
    return sums.linear(i, make.limit(), make.limit(), parts)


def compare(make):
    total = make.sum()
    return sums.compare(make.shown(make.relation((i, x)), *total.range, x > 0), i, total.lower, total.upper)


def same_derivative(make):
    body = make.term(2) + make.choice([x - x, x / x - 1])
    guards = [t.Rel(x, make.choice(OPS), make.term(0, (y,))) for _ in range(make.randint(0, 2))]
    equal = make.shown(t.Eq(body, make.choice([canonical(body), canonical(body), x])), *guards)
    return calculus.same_derivative(equal, x, make.term(0))


def mean_value(make):
    slope = calculus.differentiate(t.Derivative(x, x * make.term(1, (x, y)) + 1 / make.term(1, (x, y)), x))
    left, right, op = make.term(0, (y,)), make.term(0, (n,)), make.choice(OPS)
    inside = assuming(x >= left, x <= right, y > 0)
    signed = [inside.close(slope), inside.prove(t.Rel(slope.relation.rhs, op, t.term(0)))]
    return calculus.mean_value(add_up(t.Rel(slope.relation.lhs, op, t.term(0)), signed), left, right)


def continuity(make):
    if make.random() < 0.9:
        return calculus.continuity(t.Limit(x, make.term(), make.choice(["above", "below"]), make.term(0)))
    if make.random() < 0.5:
        limit = t.Limit(x, make.term(2, (y, 1 / x)), "reals", None)
        return calculus.continuity(limit, FACTS["real_reciprocal_limit"])
    return calculus.continuity(
        t.Limit(n, make.term(2, (x, 1 / n)), "infinity", None), FACTS["reciprocal_limit"]
    )


def squeeze(make):
    limit = t.Limit(x, x * make.term(1, (x,)) / make.choice([x, t.term(1)]), "above", t.term(0))
    near, centre = calculus.nearby(limit, t.term(1)), make.randint(0, 1)
    guard = t.Rel(make.choice([1 - 2 * x, y - x, x]), make.choice(OPS), t.term(0))
    signs = [(guard, calculus.continuity(t.Limit(x, guard.lhs, "above", t.term(0))))] * (make.random() < 0.3)
    bounds = [
        (
            make.shown(goal, *near, *(guard for guard, _ in signs)),
            calculus.continuity(t.Limit(x, goal.rhs, "above", t.term(0))),
        )
        for goal in (limit.body >= centre - 3 * x, limit.body <= make.randint(0, 1) + 3 * x)
    ]
    return calculus.squeeze(limit, t.term(1), *bounds, signs=signs)


def monotone(make):
    body = make.choice([1 / n, 1 + y / n, y * y / (n + 1), n, -n, (n + 2) / (n + 1)])
    limit = t.Limit(n, body, "infinity", None)
    near = *calculus.nearby(limit, t.term(1)), y > 0
    shown = (make.shown(goal, *near) for goal in (t.substitute(body, {n: n + 1}) <= body, body >= 0))
    return calculus.monotone(limit, t.term(1), *shown)


def lhopital(make):
    side, point = make.choice(["above", "below"]), make.term(0, (y,))
    parts = [make.term(1, (x, x, y)) + make.choice([x, t.Exp(x)]) for _ in "fg"]
    parts = [part - make.choice([*[t.substitute(part, {x: point})] * 9, y]) for part in parts]
    limit = t.Limit(x, t.Div(*parts), side, point)
    near = assuming(*calculus.nearby(limit, t.term(1)))
    slopes = [near.close(calculus.differentiate(t.Derivative(x, part, x))) for part in parts]
    ratio = calculus.continuity(t.Limit(x, t.Div(*(slope.relation.rhs for slope in slopes)), side, point))
    ends = [calculus.continuity(t.Limit(x, part, side, point)) for part in parts]
    return calculus.lhopital(limit, t.term(1), ratio, *zip(slopes, ends, strict=True))


def change_variable(make):
    if make.random() < 0.2:
        outer = logic.instantiate(
            FACTS[make.choice(["reciprocal_limit", "geometric_limit"])], {t.Var("b"): y / 4}
        )
        inner = make.choice([i + 1, 2 * i, i - 2, 5 - i, i / 2])
        limit = t.Limit(i, t.substitute(outer.relation.lhs.body, {n: inner}), "infinity", None)
        near = calculus.nearby(limit, t.term(1))
        moves = make.shown(t.Whole(inner), *near), make.shown(inner >= i - 2, *near)
        return calculus.change_variable(limit, t.term(1), outer, *moves)
    known = t.Limit(i, make.term(2, (i, y)), make.choice(["above", "below"]), t.term(make.choice([0, 0, 1])))
    inner = make.choice([x, -x, x**2, 1 - x, 2 * x + 1, 0 * x])
    limit = t.Limit(x, t.substitute(known.body, {i: inner}), make.choice(["above", "below"]), t.term(0))
    stays = make.shown(t.Rel(inner, make.choice("<>"), known.point), *calculus.nearby(limit, t.term(1)))
    arrives = calculus.continuity(t.Limit(x, inner, *limit.parts[2:]))
    return calculus.change_variable(limit, t.term(1), calculus.continuity(known), stays, arrives)


def both_sides(make):
    body, point = make.term(), make.term(0)
    sides = [make.choice([side] * 9 + ["both"]) for side in ("above", "below")]
    known = [calculus.continuity(t.Limit(x, make.choice([body] * 9 + [x]), side, point)) for side in sides]
    return calculus.both_sides(t.Limit(x, body, "both", point), *known)


GENERATORS = {
    "assume": lambda make: logic.assume(make.relation()),
    "whole": lambda make: logic.whole(make.term()),
    "iterate_never": lambda make: logic.iterate_never(iteration(make)),
    "iterate_once_more": lambda make: logic.iterate_once_more(iteration(make)),
    "empty": lambda make: sums.empty(make.sum()),
    "single": lambda make: sums.single(make.sum()),
    "split": lambda make: sums.split(make.sum(), make.choice([make.limit(), x])),
    "reindex": lambda make: sums.reindex(make.sum(), make.term(0, (n, x, i)), backwards=make.random() < 0.5),
    "differentiate": lambda make: calculus.differentiate(t.Derivative(x, make.term(), make.term(0))),
} | {
    rule.__name__: rule
    for rule in (
        *(algebra, certify, instantiate, discharge, weaken, generalize, defined, replace, unfold, cases),
        *(induction, linear, compare, same_derivative, mean_value, continuity, squeeze),
        *(monotone, lhopital, change_variable, both_sides, specialize),
    )
}


def theorems(rule, tries=150):
    make = Maker(rule)
    for _ in range(tries):
        with suppress(Rejected, ProofError):
            yield GENERATORS[rule](make)


def test_every_rule_of_the_kernel_is_tried():
    assert RULES.keys() == GENERATORS.keys() - {"algebra"}


@pytest.mark.parametrize("rule", RULES)
def test_no_argument_of_a_rule_can_be_a_lookalike(rule):
    def fakes(given):
        if isinstance(given, tuple):
            return [(*given[:k], fake, *given[k + 1 :]) for k, x in enumerate(given) for fake in fakes(x)]
        return [{Mock(spec=x): x}] if isinstance(given, Mapping) else [Mock(spec=type(given))]

    for arguments in fakes(next(theorems(rule)).arguments):
        with pytest.raises(Rejected, match="expected"):
            RULES[rule](*arguments)


@pytest.mark.parametrize("rule", GENERATORS)
def test_what_a_rule_concludes_is_true(rule):
    make, tally = Maker(rule), Counter()
    for _ in range(150):
        with suppress(Rejected, ProofError):
            theorem = GENERATORS[rule](make)
            for _ in range(4):
                point = {v: make.choice(REALS) for v in (x, y)}
                point |= {v: Fraction(make.choice([0, 1, 2, 3, 4, 4, -1, 1.5])) for v in (i, n)}
                if all(holds(hypothesis, point) for hypothesis in theorem.hypotheses):
                    verdict = holds(theorem.statement, point)
                    assert verdict is not False, (spell(theorem.statement), point)
                    tally[verdict] += 1
    assert tally[True] >= 10


@pytest.mark.parametrize("name", FACTS)
def test_each_textbook_fact_is_true(name):
    fact = FACTS[name]
    found = [
        holds(fact.statement, at)
        for at in islice(points(fact.hypotheses, fact.statement, Random(0)), 12 if "series" in name else 60)
    ]
    assert True in found
    assert False not in found
