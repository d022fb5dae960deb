"""Which scales have a finite limit: the standard limits, such as ``x^a*log(x)`` at 0 and ``n^3/exp(n)``.

A positive scale is the exponential of a sum of simpler terms, so it vanishes if the greatest of them falls
without bound. That ends in the repeated logarithms, each of which is small beside the one before.
"""

from functools import cache

from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, fact, instance, whole_constant
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import Constants, neat
from hbvsym.solvers.limits.products import ONE, ZERO, Products
from hbvsym.solvers.limits.scales import Expansions, Scale

LEVELS = 4
"""How many generators the tower of logarithms has."""

STANDARD = "A standard limit."
_y = t.Var("#y")


def converges(solver: Expansions, scale: Scale) -> bool:
    """Whether a scale of positive generators has a finite limit, which is then known; else it grows."""
    near, constants = solver.near, solver.constants
    levels = [level for level in range(LEVELS) if scale.exponent(solver.tower(level)) is not ZERO]
    if len(levels) == len(scale.powers):
        first = small(solver, levels[0])
        ((generator, direction),) = first.powers
        order = scale.exponent(generator) * direction
        if not constants.knows(order > 0):
            if constants.knows(order < 0):
                return False
            if len(levels) == 1 and is_natural(solver, order):
                base, power = _vanishing(solver, levels[0]), neat(order)
                near.record([LimitStep(natural_power(solver, base, power), STANDARD)])
                return _record(solver, scale, base**power, scale.laws.equal(scale.term, base**power))
            constants.holds(order < 0 if constants.knows(order <= 0) else order > 0)
        steps = [small(solver, level) / small(solver, level + 1) for level in range(levels[0], levels[-1])]
        if len(levels) == 1 and (times := whole_constant(order)):
            base = _vanishing(solver, levels[0])
            return _record(solver, scale, base**times if times > 1 else base)
        if steps and scale == first / small(solver, levels[-1]):
            return _record(
                solver, scale, t.Mul(tuple(_beside_its_log(solver, levels[0] + k) for k in range(len(steps))))
            )
    return _by_logarithm(solver, scale)


def small(solver: Expansions, level: int) -> Scale:
    """A generator of the tower or its reciprocal, whichever tends to 0."""
    return Scale.of([(solver.tower(level), 1 if level == 0 and solver.near.point is not None else -1)])


def log_of_small(solver: Expansions, level: int) -> Sequent:
    """That its logarithm is minus the next generator."""
    scale = small(solver, level)
    return add_up(t.Eq(t.Log(scale.term), -solver.tower(level + 1)), [scale.laws.logarithm(scale.term)])


def is_positive(solver: Expansions, level: int) -> Sequent:
    """That a logarithm of the tower is positive, as ``log(s) <= s - 1 < 0`` for a small s."""
    base = _vanishing(solver, level - 1)
    below = solver.near.guard(base - 1 < 0)
    known = [fact("log_below_tangent", b=base), below]
    return add_up(solver.tower(level) > 0, [log_of_small(solver, level - 1)], known)


def _record(solver: Expansions, scale: Scale, plain: t.Term, *equations: Sequent) -> bool:
    if not solver.is_plain(scale.term):
        known = solver.near.by_continuity(plain).theorem
        solver.near.record([LimitStep(solver.near.same(scale.term, known, *equations), STANDARD)])
    return True


def _vanishing(solver: Expansions, level: int) -> t.Term:
    """The small term of a level, once its limit is known."""
    near, term = solver.near, small(solver, level).term
    if not solver.is_plain(term):
        if level == 0:
            standard = fact("reciprocal_limit" if near.side == "infinity" else "real_reciprocal_limit")
            near.record([LimitStep(near.valued(calculus.continuity(near.limit(term), standard)), STANDARD)])
        else:
            _through(solver, term, fact("log_limit"), level - 1, -ONE)
    return term


def _beside_its_log(solver: Expansions, level: int) -> t.Term:
    term = (small(solver, level) / small(solver, level + 1)).term
    if not solver.is_plain(term):
        _through(solver, term, _times_its_log(), level, -ONE)
    return term


def _through(solver: Expansions, term: t.Term, standard: Sequent, level: int, factor: t.Term) -> None:
    """Record the limit of a term that is a multiple of a standard one, at the small term of a level."""
    near, base = solver.near, _vanishing(solver, level)
    moved = near.composed(standard, base, near.by_continuity(base).theorem)
    limit = moved.relation.lhs
    assert isinstance(limit, t.Limit)
    scaled = near.valued(calculus.continuity(near.limit(t.Mul((factor, limit.body))), moved))
    opened = logic.replace(t.Mul((factor, limit.body)), log_of_small(solver, level))
    near.record(
        [
            LimitStep(
                near.same(term, scaled, add_up(t.Eq(term, opened.relation.lhs), minus=[opened])), STANDARD
            )
        ]
    )


@cache
def _times_its_log() -> Sequent:
    """``y*log(y)`` tends to 0: with ``u = -log(y)``, ``exp(u) > u^2/4``, so it lies above ``4/log(y)``."""
    log, half = t.Log(_y), t.Exp(-t.Log(_y) / 2)
    limit = t.Limit(_y, _y * log, "above", ZERO)
    context = assuming(*calculus.nearby(limit, ONE))
    laws = Products([_y])
    square = context.close(laws.equal(_y * half * half, ONE))
    tangent, negative = context.close(fact("exp_above_tangent", x=-log / 2)), context.prove(log < 0)
    y, u, excess = context.prove(_y > 0), -negative.relation.gap, 1 + tangent.relation.gap
    slack = 4 * (y.relation.gap * excess * (excess + u) - square.relation.gap) / u
    above = context.close(logic.certify(limit.body >= 4 * (1 / log), slack, square, tangent, negative, y))
    below = context.close(logic.certify(limit.body <= 0, y.relation.gap * negative.relation.gap, y, negative))
    lower = calculus.continuity(t.Limit(_y, above.relation.rhs, "above", ZERO), fact("log_limit"))
    upper = calculus.continuity(t.Limit(_y, ZERO, "above", ZERO))
    return assuming().close(
        add_up(t.Eq(limit, 0), [calculus.squeeze(limit, ONE, (above, lower), (below, upper))])
    )


def _by_logarithm(solver: Expansions, scale: Scale) -> bool:
    near, constants = solver.near, solver.constants
    equation = scale.laws.as_exp(scale.term)
    power = equation.relation.rhs
    assert isinstance(power, t.Exp)
    if solver.is_finite(exponent := power.argument):
        return _record(solver, scale, power, equation)
    rate = near.value(solver.sharp(exponent).unit)
    if constants.knows(rate > 0):
        return False
    constants.holds(rate > 0 if constants.knows(rate >= 0) else rate < 0)
    bound = -ONE / exponent
    above = add_up(scale.term >= 0, [scale.laws.positive(scale.term)])
    below = add_up(scale.term <= bound, [equation, instance(_below_a_hyperbola(), x=exponent)])
    known = near.by_continuity(ZERO).theorem, solver.lines(bound)[0].theorem
    near.record([LimitStep(near.squeezed(scale.term, (above, known[0]), (below, known[1])), STANDARD)])
    return True


@cache
def _below_a_hyperbola() -> Sequent:
    """``exp(x) <= -1/x`` for negative x."""
    x = t.Var("x")
    inverse, tangent = Products([]).equal(t.Exp(x) * t.Exp(-x), ONE), fact("exp_above_tangent", x=-x)
    negative = logic.assume(x < 0)
    slack = (t.Exp(x) * (1 + tangent.relation.gap) - inverse.relation.gap) / negative.relation.gap
    return assuming(x < 0).close(logic.certify(t.Exp(x) <= -ONE / x, slack, inverse, tangent, negative))


def is_natural(solver: Expansions, exponent: t.Term) -> bool:
    return bool(solver.constants.context.attempt(t.Whole(exponent)) and solver.constants.knows(exponent >= 0))


def natural_power(solver: Expansions, base: t.Term, exponent: t.Term) -> Sequent:
    """The limit of a plain term to a whole power, where the term may vanish and the power may be 0."""
    near, constants, power = solver.near, solver.constants, base**exponent
    known = near.by_continuity(base).theorem
    goal = t.Eq(near.limit(power), known.relation.rhs**exponent)
    positive = constants.context.assuming(exponent > 0)
    if_so = Constants(constants.prover, positive).close(
        add_up(goal, [calculus.continuity(near.limit(power), known)])
    )
    flat = solver.another(
        Constants(constants.prover, constants.context.assuming(exponent <= 0)), near.limit(ZERO)
    )
    zero = flat.constants.context.prove(t.Eq(exponent, 0))
    one = flat.near.same(power, flat.near.by_continuity(ONE).theorem, logic.replace(power, zero))
    if_not = flat.constants.close(add_up(goal, [one], [logic.replace(goal.rhs, zero)]))
    return constants.close(logic.cases(exponent > 0, if_so, if_not))
