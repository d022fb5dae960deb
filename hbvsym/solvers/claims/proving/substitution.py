"""Changes of variable: 1/x, which brings infinity to 0; and 2*m or 2*m + 1, for induction by two steps."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, carried, fact, instance
from hbvsym.proof.tactics.calc import Calc, calc
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.solvers.claims.proving import cases
from hbvsym.solvers.claims.proving.goal import ZERO, Goal, respelled
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import readable

_n = t.Var("n")
_SIGN = t.term(-1) ** _n


def _changed(
    goal: Goal, context: Context, x: t.Var, y: t.Var, value: t.Term, inverse: t.Term, *given: t.Formula
) -> Sequent | None:
    """The goal, from what it says of y, where ``x = value`` and so ``y = inverse``."""
    moved = [
        t.substitute(h, {x: value}) for h in goal.context.hypotheses if isinstance(h, t.Rel) and x in h.free
    ]
    other = goal.context.without(x).assuming(*given, *moved)
    wanted = t.Rel(readable(respelled(t.substitute(goal.term, {x: value}))), goal.op, ZERO)
    if not (found := goal.prover.prove(other, wanted, goal.depth)):
        return None
    theorem = add_up(goal.relation, [logic.instantiate(found, {y: inverse})])
    chain = goal.prover.extend(calc(goal.term, context), theorem, say("Put {} in that.", t.Eq(y, inverse)))
    return goal.prover.remember(chain.qed())


def by_reciprocal(goal: Goal) -> Iterator[Calc | None]:
    """Where the logarithms and exponentials have finite limits as a variable grows."""
    smooth = [atom for atom in goal.atoms if isinstance(atom, t.Exp | t.Log)]
    for x in vocabulary().variables_of(smooth):
        settles = all(_settles(atom, x) for atom in goal.atoms if x in atom.free and atom is not x)
        large = goal.context.attempt(x >= 1)  # Then 1/x is not, so this cannot go on for ever.
        if settles and (large or (goal.depth and goal.context.attempt(x > 0))):
            y = goal.context.unused(t.Var("y"), goal.term)
            found = _changed(
                replace(goal, depth=goal.depth - (not large)), goal.context, x, y, 1 / y, 1 / x, y > 0
            )
            yield found and goal.by(found, goal.prover.why(found))


def _settles(atom: t.Term, x: t.Var) -> bool:
    if not isinstance(atom, t.Exp | t.Log):
        return False
    field = Field(atom.argument, x)
    above, below = (part.degree(field.atoms.index(x)) for part in field.reduced(atom.argument))
    return below > 0 and (above == below or (above < below and isinstance(atom, t.Exp)))


def by_generalising(goal: Goal) -> Iterator[Calc | None]:
    """Where a variable occurs only in one whole power, as in ``harmonic(2*2^n) - harmonic(2^n)``."""
    inner = (x for atom in goal.atoms if not isinstance(atom, t.Pow) for x in t.walk(atom))
    for power in dict.fromkeys(x for x in inner if isinstance(x, t.Pow) and x.exponent.free):
        m = goal.context.unused(t.Var("m"), goal.term)
        general = t.exchange(goal.relation, {power: m})
        if not general.free & power.free and all(map(goal.context.attempt, (t.Whole(power), power >= 1))):
            found = goal.prover.prove(goal.context.assuming(t.Whole(m), m >= 1), general, goal.depth + 1)
            yield found and goal.by(
                add_up(goal.relation, [logic.instantiate(found, {m: power})]),
                say("Put {} in that.", t.Eq(m, power)),
            )


def by_parity(goal: Goal) -> Iterator[Calc | None]:
    """Where a power of a number that may be negative has a whole variable in its exponent."""
    inside = (x for atom in goal.atoms for x in t.walk(atom) if isinstance(x, t.Pow) and x.exponent.free)
    known = goal.term.free
    alternating = [x for x in inside if x.base.free <= known and -1 in goal.samples.signs(x.base)]
    counts = [
        atom.upper for atom in goal.atoms if isinstance(atom, t.Sum) and set(t.walk(atom)) & set(alternating)
    ]
    for n in goal.setting.whole_variables:
        moving = [x for x in (*(x.exponent for x in alternating), *counts) if n in x.free]
        steps = (canonical((t.substitute(x, {n: n + 1}) - x) / 2) for x in moving)
        if any(not goal.context.attempt(t.Whole(step)) for step in steps) and goal.context.attempt(n >= 0):
            yield cases.split(goal, t.Eq(t.term(-1) ** n, 1), _parity(goal, n, 0), _parity(goal, n, 1))


def _parity(goal: Goal, n: t.Var, odd: int) -> cases.Branch:
    m, half = goal.context.unused(t.Var("m"), goal.term), readable((n - odd) / 2)

    def branch(context: Context) -> Sequent | None:
        whole = context.close(instance(_half_is_whole(odd), n=n))
        whole = carried(whole, add_up(t.Eq(whole.statement.parts[0], half)))
        return _changed(goal, context.knowing(whole), n, m, 2 * m + 1 if odd else 2 * m, half, t.Whole(m))

    return branch


@cache
def _half_is_whole(odd: int) -> Sequent:
    """For whole n >= 0: n/2 where (-1)^n = 1, and (n - 1)/2 where it is not."""
    natural, half = assuming(t.Whole(_n), _n >= 0), (2 * _n - 1 + _SIGN) / 4
    first, following = (t.substitute(half, {_n: value}) for value in (t.term(0), _n + 1))
    base = assuming().close(carried(logic.whole(t.term(0)), add_up(t.Eq(0, first))))
    flip = fact("power_to_sum", b=-1, x=_n, y=1)
    rest = logic.discharge(logic.whole(_n + -t.Var("h")), logic.assume(t.Whole(_n)))
    step = carried(
        instance(rest, h=half), logic.certify(t.Eq(_n - half, following), -flip.relation.gap / 4, flip)
    )
    step = natural.assuming(t.Whole(half)).close(step)
    rounded_down = logic.induction(t.Whole(half), _n, t.term(0), base, step)
    value = logic.assume(t.Ne(_SIGN, 1) if odd else t.Eq(_SIGN, 1))
    if odd:
        square, one = fact("power_of_product", b=-1, c=-1, x=_n), fact("power_of_one", x=_n)
        certificate = t.Add((one.relation.gap, -square.relation.gap)) / value.relation.gap
        value = logic.certify(t.Eq(_SIGN, -1), certificate, square, one, value)
    same = logic.certify(t.Eq(half, (_n - odd) / 2), value.relation.gap / 4, value)
    return natural.assuming(t.Ne(_SIGN, 1) if odd else t.Eq(_SIGN, 1)).close(carried(rounded_down, same))
