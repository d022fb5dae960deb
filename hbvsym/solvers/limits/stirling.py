"""Harmonic numbers and the logarithms of factorials, each as an elementary term and a rest that converges.

A sequence c converges if its steps are small beside ``n^(-3/2)``: then ``exp(c/2 + n^(-1/2))`` and
``exp(-c/2 + n^(-1/2))`` both fall in the end, and their product tends to 1. The limit stays unnamed.
"""

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import harmonic
from hbvsym.proof.tactics.basics import absurd, add_up, fact, flipped
from hbvsym.proof.tactics.summation import last_term_apart
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import neat
from hbvsym.solvers.limits.functions import by_laws_of_log
from hbvsym.solvers.limits.growth import STANDARD
from hbvsym.solvers.limits.products import ONE, ZERO, Products
from hbvsym.solvers.limits.scales import Expansions, Lead
from hbvsym.solvers.limits.sequences import next_term


def of_harmonic(solver: Expansions, atom: t.Call) -> Lead:
    """``H(u) = log(u) + rest``. The rest has the same limit for every u that keeps up with the variable."""
    near, x, (count,) = solver.near, solver.near.x, atom.arguments
    if near.side != "infinity":
        raise NoClosedForm(f"{spell(atom)} is defined only for a whole number of terms")
    own, rest = harmonic(x) - t.Log(x), atom - t.Log(count)
    if own not in near.known:
        longer = harmonic(x + 1).unfolded
        assert isinstance(longer, t.Sum)
        known = [logic.unfold(harmonic(x + 1)), last_term_apart(longer)]
        change = t.Eq(t.substitute(own, {x: x + 1}) - own, 1 / (x + 1) - t.Log(x + 1) + t.Log(x))
        _converges(solver, own, add_up(change, known, [logic.unfold(harmonic(x))]))
    if rest not in near.known:
        lag = neat(1 - t.substitute(count, {x: ZERO}))
        stays, arrives = near.holds(t.Whole(count)), near.holds(count >= x - lag)
        moved = calculus.change_variable(
            near.limit(rest), ONE, near.known[own], stays, arrives, signs=near.signs(stays, arrives)
        )
        near.record([LimitStep(solver.constants.close(moved), STANDARD)])
    return solver.rough(t.Add((t.Log(count), rest))).of(atom)


def of_log(solver: Expansions, atom: t.Log) -> Lead:
    """If ``u(n + 1)/u(n)`` is ``a*n^k*(1 + d/n + ...)``, then ``log(u)`` is Stirling's sum and a rest."""
    near, x = solver.near, solver.near.x
    lead = solver.sharp(atom.argument)
    if lead.scale.term is not atom.argument:
        return by_laws_of_log(solver, atom, lead)
    if not (step := next_term(solver, lead.scale)):
        raise NoClosedForm(f"no method finds how fast {spell(atom)} grows")
    ratio = step.relation.rhs.parts[0][0]
    rate = solver.sharp(ratio)
    k, a = rate.scale.exponent(x), neat(near.value(rate.unit))
    d = solver.lines(x * (rate.unit / a - 1))[0].theorem.relation.rhs
    main = neat(k * (x * t.Log(x) - x) + x * solver.constants.value(t.Log(a)) + (d - k / 2) * t.Log(x))
    rest = atom - main
    if rest not in near.known:
        opened = Products([ratio, atom.argument]).logarithm(step.relation.rhs)
        change = t.Eq(
            t.substitute(rest, {x: x + 1}) - rest, t.Log(ratio) - t.substitute(main, {x: x + 1}) + main
        )
        _converges(solver, rest, add_up(change, [logic.replace(t.Log(step.relation.lhs), step), opened]))
    known = solver.rough(main)
    return solver.sum_of(t.Add((main, rest)), [known, solver.rough(rest)]).of(atom)


def _converges(solver: Expansions, term: t.Term, change: Sequent) -> None:
    """Record that a sequence has a limit, given ``term(n + 1) - term(n)`` in elementary terms."""
    near, constants, x = solver.near, solver.constants, solver.near.x
    margin, laws = 1 / x ** (ONE / 2), Products([])
    onwards = t.substitute(margin, {x: x + 1})
    powers = [t.Exp(t.Add((t.Mul((t.term(sign) / 2, term)), margin))) for sign in (1, -1)]
    limits = []
    for sign, power in zip((1, -1), powers, strict=True):
        following = t.substitute(power, {x: x + 1})
        drop = power.argument - following.argument
        is_drop = near.holds(margin - onwards - sign * change.relation.rhs / 2 > 0)
        gaps = t.Add((is_drop.relation.gap, -sign * change.relation.gap / 2))
        positive = logic.certify(drop > 0, gaps, is_drop, change)
        tangent = logic.discharge(fact("exp_above_tangent", x=drop), add_up(t.Ne(drop, 0), [positive]))
        split = laws.equal(power, t.Mul((following, t.Exp(drop))))
        fall = t.Add((split.relation.gap, following * t.Add((tangent.relation.gap, positive.relation.gap))))
        falls = logic.certify(following <= power, -fall, split, tangent, positive)
        limits.append(near.settled(falls, logic.certify(power >= 0, power)))
    first, second = (known.relation.rhs for known in limits)
    small = solver.lines(margin)[0].theorem

    both, doubled = t.Mul(tuple(powers)), t.Exp(2 * margin)
    one = near.same(
        both, near.valued(calculus.continuity(near.limit(doubled), small)), laws.equal(both, doubled)
    )
    inverse = add_up(t.Eq(first * second, 1), [one], [calculus.continuity(near.limit(both), *limits)])
    vanishes = logic.assume(t.Eq(first, 0))
    false = logic.certify(
        ZERO > 0, t.Add((ONE, inverse.relation.gap, -second * vanishes.relation.gap)), inverse, vanishes
    )
    apart = logic.cases(t.Ne(first, 0), logic.assume(t.Ne(first, 0)), absurd(t.Ne(first, 0), false))

    undone = t.Log(powers[0] ** 2) - 2 * margin
    context = constants.context.knowing(logic.discharge(apart, logic.defined(limits[0], t.Defined(first))))
    value = context.close(calculus.continuity(near.limit(undone), limits[0], small))
    opened = laws.logarithm(powers[0] ** 2)
    limit = near.limit(term)
    exists = logic.defined(near.same(term, value, flipped(opened)), t.Defined(limit))
    near.record([LimitStep(near.unnamed(exists), STANDARD)])
