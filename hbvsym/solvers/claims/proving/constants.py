"""Constants such as e and log 2, between decimals that the kernel has checked.

The evaluator suggests the decimals. All rest on one estimate: ``exp(c) >= (1 + c/2^k)^(2^k)``, which is
squared k times and rounded down each time.

>>> from hbvsym.proof.spelling import spell
>>> [spell(bound.statement) for bound in decimal_bounds(t.Exp(t.term(1)), 3)]
['exp(1) > 271/100', 'exp(1) < 273/100']
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from hbvsym.evaluation.balls import leading_digits, magnitude, roughly
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up, fact, instance
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.exponentials import exp_above_tangent, exp_increases, log_increases
from hbvsym.solvers.claims.values import QuickEvaluator

DIGITS = (3, 6, 12, 24, 48)
_LARGEST_EXPONENT = 1000


def constants_in(term: t.Term) -> list[t.Term]:
    return [x for x in atoms(term) if not x.free and isinstance(x, t.Exp | t.Log | t.Pow)]


def with_bounds(context: Context, term: t.Term) -> Context:
    """The same hypotheses, with rough bounds on the term's constants ready for use."""
    for atom in constants_in(term):
        with suppress(ProofError):
            context = context.knowing(*decimal_bounds(atom, DIGITS[0]))
    return context


def by_decimals(
    context: Context, goal: t.Rel, precisions: tuple[int, ...] = DIGITS
) -> tuple[Sequent, list[t.Rel]] | None:
    """The goal and the bounds that it rests on, if it is routine once the constants are known closely."""
    constants = constants_in(goal.gap)
    for digits in precisions if constants else ():
        wanted = [bound for atom in constants for bound in _suggested(atom, digits)]
        if found := context.assuming(*wanted).attempt(goal):
            used = [x for x in found.hypotheses if x in wanted and x not in context.hypotheses]
            return logic.discharge(found, *map(_bound, used)), used
    return None


def _value(term: t.Term) -> Fraction:
    try:
        value = QuickEvaluator().value(term, {})
    except ArithmeticError as failure:
        raise ProofError(str(failure)) from None
    if abs(magnitude(value)) > _LARGEST_EXPONENT and value != 0:
        raise ProofError(f"{spell(term)} is too large or too small to be written out")
    return roughly(value)


def _suggested(atom: t.Term, digits: int) -> Iterator[t.Rel]:
    """Bounds with at least half a unit of their last digit to spare."""
    leading, power = leading_digits(_value(atom), digits)
    centre, unit = leading * Fraction(10) ** power, Fraction(10) ** (power + 1 - digits)
    yield from (atom > centre - unit, atom < centre + unit)


def decimal_bounds(atom: t.Term, digits: int) -> tuple[Sequent, ...]:
    return tuple(map(_bound, _suggested(atom, digits)))


def _closed(theorem: Sequent) -> Sequent:
    """The theorem with its hypotheses, which are all about constants, discharged."""
    proofs = []
    for condition in theorem.hypotheses:
        if isinstance(condition, t.Defined) and isinstance(power := condition.argument, t.Pow):
            found = assuming().attempt(condition) or _closed(
                fact("positive_base", b=power.base, x=power.exponent)
            )
        elif isinstance(condition, t.Rel) and constants_in(condition.gap):
            shown = by_decimals(assuming(), condition)
            found = _closed(shown[0]) if shown else assuming().prove(condition)
        else:
            found = assuming().prove(condition)
        proofs.append(found)
    return logic.discharge(theorem, *proofs) if proofs else theorem


@lru_cache(maxsize=256)
def _bound(goal: t.Rel) -> Sequent:
    """``atom > number`` or ``atom < number``."""
    atom, op, number = goal.parts
    side = 1 if op == ">" else -1

    def joined(rise: Sequent, *others: Sequent) -> Sequent:
        gaps = (side * rise.relation.gap, *(x.relation.gap for x in others))
        return _closed(logic.certify(goal, t.Add(gaps), rise, *others))

    if isinstance(atom, t.Pow):
        law = fact("power_as_exp", b=atom.base, x=atom.exponent)
        return _closed(add_up(goal, [law, _bound(t.Rel(law.relation.rhs, op, number))]))
    if isinstance(atom, t.Log):
        high, low = (atom.argument, t.Exp(number))[::side]
        return joined(instance(log_increases(">"), b=high, c=low), fact("log_of_exp", x=number))
    assert isinstance(atom, t.Exp)
    exact, room = _value(atom.argument), abs(_value(atom) / number.value - 1) / 4
    if not constants_in(atom.argument):
        return _closed(add_up(goal, [_exp_beyond(exact, op, number.value, room)]))
    near = _rounded_down(exact - side * room, room / 4)
    high, low = (atom.argument, t.term(near))[::side]
    return joined(instance(exp_increases(">"), x=high, y=low), _exp_beyond(near, op, number.value, room))


def _rounded_down(number: Fraction, error: Fraction) -> Fraction:
    unit = Fraction(2) ** math.floor(magnitude(error))
    return math.floor(number / unit) * unit


def _exp_beyond(c: Fraction, op: str, number: Fraction, room: Fraction) -> Sequent:
    """``exp(c) op number``, where the two differ by more than ``room`` times their size."""
    power, goal = t.Exp(t.term(c)), t.Rel(t.Exp(t.term(c)), op, t.term(number))
    if op == "<":
        known = _exp_beyond(-c, ">", 1 / number, room)
        law, one = fact("exp_of_sum", x=c, y=-c), fact("exp_of_zero")
        parts = one.relation.gap, -law.relation.gap, -(power * known.relation.gap)
        return logic.certify(goal, number * t.Add(parts), known, law, one)
    halvings = math.ceil(magnitude((c * c + 1) / room))
    known = instance(exp_above_tangent(">="), x=c / 2**halvings)
    least = 1 + c / 2**halvings
    for left in reversed(range(halvings)):
        square = _rounded_down(least**2, least**2 * room / 2 ** (halvings + 3))
        known, least = _squared(known, least, t.Exp(t.term(c / 2**left)) >= square), square
    return logic.certify(goal, t.Add((known.relation.gap, t.term(least - number))), known)


def _squared(known: Sequent, least: Fraction, goal: t.Rel) -> Sequent:
    """``exp(2*c) >= square`` from ``exp(c) >= least``."""
    half, square = known.relation.lhs, goal.rhs
    assert isinstance(half, t.Exp) and isinstance(square, t.Num)
    law = fact("exp_of_sum", x=half.argument, y=half.argument)
    parts = law.relation.gap, known.relation.gap * (half + least), t.term(least**2 - square.value)
    return logic.certify(goal, t.Add(parts), law, known)
