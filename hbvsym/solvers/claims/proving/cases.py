"""Proofs by cases: the values of a whole variable, the sign of a factor, the parts of an interval."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.calc import Calc, Proof
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.claims.landmarks import landmarks
from hbvsym.solvers.claims.proving.goal import Goal
from hbvsym.solvers.claims.proving.prover import Prover
from hbvsym.solvers.claims.region import height
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import readable

_MANY_VALUES = 60
_FEW_VALUES = 3
_MOST_HYPOTHESES = 18
_LINES_TO_LOOK_ALONG = 4
_PLAIN_CUT = 20

Branch = Callable[[Context], Sequent | None]


def either_way(
    prover: Prover, context: Context, relation: t.Rel, if_so: Branch, if_not: Branch | None = None
) -> Sequent | None:
    """One statement, proved where the relation holds and where it does not."""
    denial = logic.negation(relation)
    if relation in context.hypotheses or denial in context.hypotheses:
        return None
    if not (
        (first := if_so(context.assuming(relation)))
        and (second := (if_not or if_so)(context.assuming(denial)))
    ):
        return None
    joined = logic.cases(relation, first, second)
    joined = prover.with_conditions(context, joined.hypotheses).close(joined)
    chains = (
        *prover.chains_of(first, context.assuming(relation)),
        *prover.chains_of(second, context.assuming(denial)),
    )
    return prover.remember(Proof(joined, chains))


def _branch(goal: Goal) -> Branch:
    return lambda case: goal.prover.prove(case, goal.relation, goal.depth)


def split(
    goal: Goal, relation: t.Rel, if_so: Branch | None = None, if_not: Branch | None = None
) -> Calc | None:
    found = either_way(goal.prover, goal.context, relation, if_so or _branch(goal), if_not or _branch(goal))
    return found and goal.by(found, say("By the cases {} and {}.", relation, logic.negation(relation)))


def by_sign_of(goal: Goal, factor: t.Term) -> Calc | None:
    factor = readable(factor)
    if goal.op == "=":
        return split(goal, t.Eq(factor, 0))
    return split(
        goal, factor > 0, None, lambda rest: either_way(goal.prover, rest, factor < 0, _branch(goal))
    )


def each_value(goal: Goal, x: t.Var, low: Fraction, high: Fraction) -> Branch:
    """The goal for each whole value in a range, one at a time."""
    if low == high:
        return _branch(goal)
    middle = Fraction((low + high) // 2)
    lower, upper = each_value(goal, x, low, middle), each_value(goal, x, middle + 1, high)
    return lambda context: either_way(goal.prover, context, x <= middle, lower, upper)


def by_few_values(goal: Goal, most: int = _FEW_VALUES) -> Iterator[Calc | None]:
    for x in (x for x in goal.setting.whole_variables if x in goal.term.free):
        low, high = goal.setting.whole_range(x)
        if low is not None and high is not None and 0 < high - low < most:
            found = each_value(goal, x, low, high)(goal.context)
            yield found and goal.by(found, say("By the cases from {} to {}.", t.Eq(x, low), t.Eq(x, high)))


def by_many_values(goal: Goal) -> Iterator[Calc | None]:
    return by_few_values(replace(goal, depth=goal.depth + 1), _MANY_VALUES)


def by_sides_of_one(goal: Goal) -> Iterator[Calc | None]:
    """A power behaves in one way where its base is below 1, and in another where it is not."""
    bases = (x.base for x in goal.atoms if isinstance(x, t.Pow) and x.exponent.free and goal.op != "=")
    for base in [x for x in bases if goal.samples.signs(x - 1) == logic.ANY][:1]:
        yield split(goal, base < 1)


def by_contradiction(goal: Goal) -> Iterator[Calc | None]:
    """Where the goal is simpler than a hypothesis, disprove that hypothesis from the goal's negation."""
    if goal.quotient[0].is_linear and all(isinstance(atom, t.Var) for atom in goal.atoms):
        yield split(goal, goal.relation)


def by_parting_values(goal: Goal) -> Iterator[Calc | None]:
    """Part the values of a whole variable at a root, or after the first or the second."""
    for x in (x for x in goal.setting.whole_variables if x in goal.term.free):
        values = [point[x] for point in goal.samples.points]
        low, high = goal.setting.whole_range(x)
        marks = [Fraction(math.floor(mark)) for mark in _lasting_marks(goal, x)]
        inner = [cut for mark in marks for cut in (mark, mark - 1) if min(values) <= cut < max(values)]
        again = low is not None and goal.context.hypotheses[-2:] == (x > low - 2, x > low - 1)
        for cut in dict.fromkeys([*inner[:2], *([] if low is None or low == high or again else [low])]):
            yield split(replace(goal, depth=goal.depth + (cut in inner and len(goal.atoms) == 1)), x <= cut)


def by_subdivision(goal: Goal) -> Iterator[Calc | None]:
    """Cut the range of a polynomial's real variable in two. With only one variable, this costs no depth."""
    if (
        not all(isinstance(atom, t.Var) for atom in goal.atoms)
        or len(goal.context.hypotheses) > _MOST_HYPOTHESES
    ):
        return
    real = [x for x in vocabulary().variables_of(goal.atoms) if x not in goal.setting.whole_variables]
    for x in real:
        values = [point[x] for point in goal.samples.points]
        turns = _lasting_marks(goal, x)
        marks = [
            *(y.limit_denominator(_PLAIN_CUT) for y in turns),
            *turns,
            *goal.samples.region.values(x, {}),
        ]
        if (cut := next((y for y in marks if min(values) < y < max(values)), None)) is not None:
            yield split(replace(goal, depth=goal.depth + (len(goal.atoms) == 1)), x <= cut)
    for x, y in combinations(real, 2):
        if goal.samples.signs(x - y) == logic.ANY:
            yield split(goal, x <= y)


def _lasting_marks(goal: Goal, x: t.Var) -> list[Fraction]:
    """The roots and turning points in x that do not move with the other variables, from the plainest."""
    points = goal.samples.points[-_LINES_TO_LOOK_ALONG:]
    marks = [set(landmarks(goal.term, x, point, turns=True)) for point in points]
    return sorted(set.intersection(*marks), key=height)
