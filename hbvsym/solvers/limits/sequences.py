"""Limits through the whole numbers: powers of any base, factorials and binomial coefficients.

A product u of such factors vanishes if ``u(n + 1)/u(n)`` tends to less than 1 in size (the ratio test), or
to 1 slowly enough (Raabe's test). For then ``(u*n^e)^2`` falls in the end, for some e > 0, and converges.
"""

from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import neat
from hbvsym.solvers.limits.products import ZERO
from hbvsym.solvers.limits.scales import Expansions, Scale, merged


def converges(solver: Expansions, scale: Scale) -> bool | None:
    """Whether a scale was shown to vanish; None if it is one for logarithms."""
    near, constants, x = solver.near, solver.constants, solver.near.x
    stepping = [g for g, _ in scale.powers if _steps(g, x)]
    if not stepping:
        return None
    smooth = all(isinstance(g, t.Pow) and constants.knows(g.base > 0) for g in stepping)
    undecided = None if smooth else False
    if not (step := next_term(solver, scale)):
        return undecided
    ratio = step.relation.rhs.parts[0][0]
    if not solver.is_finite(ratio):
        return False
    value = near.value(ratio)
    if constants.value(value**2 - 1) is not ZERO:
        if constants.knows(value > 1) or constants.knows(value < -1):
            return False
        if smooth and not (constants.knows(value < 1) or value.free):
            return None
        constants.holds(value > 1 if constants.knows(value >= 1) else value < 1)
        constants.holds(value < -1 if constants.knows(value <= -1) else value > -1)
        margin: t.Term = x
        why = "By the ratio test."
    else:
        if any(isinstance(g, t.Pow | t.Exp) and g not in stepping for g, _ in scale.powers):
            return None  # Beside n^n, a factorial is a case for Stirling's formula.
        excess = x * (1 - ratio**2)
        if smooth or not solver.is_finite(excess):
            return undecided
        rate = near.value(excess)
        if rate is ZERO or constants.knows(rate < 0):
            return False
        constants.holds(rate < 0 if constants.knows(rate <= 0) else rate > 0)
        margin, why = x ** neat(rate / 4), "By Raabe's test."
    near.record([LimitStep(_vanishes(solver, scale.term, step, ratio, margin), why)])
    return True


def next_term(solver: Expansions, scale: Scale) -> Sequent | None:
    """``u(n + 1) = ratio * u(n)``, with a ratio that has no factorial and no constant to the power n."""
    x = solver.near.x
    following = solver.rough(t.substitute(scale.term, {x: x + 1}))
    growth = following.scale / scale
    if any(_steps(g, x) for g, _ in growth.powers):
        return None
    ratio = t.Mul((growth.term, following.unit))
    known = [(law, following.unit) for law in [merged([(scale, 1), (growth, 1)])] if law]
    gaps = t.Add(
        (*(x.relation.gap for x in following.equations), *(-unit * law.relation.gap for law, unit in known))
    )
    premises = [*following.equations, *(law for law, _ in known)]
    return logic.certify(t.Eq(following.term, t.Mul((ratio, scale.term))), gaps, *premises)


def _steps(generator: t.Term, x: t.Var) -> bool:
    """Whether a generator's ratio from one whole number to the next is a rational function."""
    if isinstance(generator, t.Pow) and x not in generator.base.free:
        return x not in canonical(t.substitute(generator.exponent, {x: x + 1}) - generator.exponent).free
    return isinstance(generator, t.Rising)


def _vanishes(solver: Expansions, term: t.Term, step: Sequent, ratio: t.Term, margin: t.Term) -> Sequent:
    near, x = solver.near, solver.near.x
    scaled, onwards = t.Mul((term, margin)), t.substitute(margin, {x: x + 1})
    square = scaled**2
    shrinks = near.holds(t.Mul((ratio, onwards / margin)) ** 2 - 1 <= 0)
    change = step.relation.gap * (step.relation.lhs + step.relation.rhs) * onwards**2
    fall = t.Add((shrinks.relation.gap * square, change))
    falls = logic.certify(t.substitute(square, {x: x + 1}) <= square, fall, shrinks, step)
    above = logic.certify(square >= 0, square)
    settles = near.settled(falls, above)
    small, positive = solver.lines(1 / margin)[0].theorem, near.holds(margin > 0)
    bounds = []
    for sign, op in ((-1, ">="), (1, "<=")):
        bound = t.Mul((t.term(sign) / 2, square + 1, 1 / margin))
        slack = -sign * (scaled - sign) ** 2 * positive.relation.gap * (1 / margin) ** 2 / 2
        vanishes = add_up(
            t.Eq(near.limit(bound), 0), [calculus.continuity(near.limit(bound), settles, small)]
        )
        bounds.append(
            (logic.certify(t.Rel(term, op, bound), slack, positive), solver.constants.close(vanishes))
        )
    return near.squeezed(term, *bounds)
