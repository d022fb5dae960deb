"""The laws of exp and log, from the kernel's few facts. Their variables are b and c, positive, and x and y.

>>> from hbvsym.proof.spelling import spell
>>> spell(logarithm(assuming(_b > 0), 4 * _b**_x).statement)
'log(4*b^x) = 2*log(2) + x*log(b)'
"""

from collections.abc import Iterator
from functools import cache

import sympy

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, fact, instance
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.factoring import factored

_b, _c, _x, _y = map(t.Var, "bcxy")
_POSITIVE = (_b > 0, _c > 0)
_TRIAL_DIVISION = 1000


def exp_of_log(term: t.Term) -> Sequent:
    return add_up(t.Eq(t.Exp(t.Log(term)), term), minus=[fact("power_as_exp", b=term, x=1)])


def _log_of(equation: Sequent) -> Sequent:
    """``log(u) = v`` from ``u = exp(v)``."""
    u, power = equation.relation.lhs, equation.relation.rhs
    assert isinstance(power, t.Exp)
    steps = [logic.replace(t.Log(u), equation), fact("log_of_exp", x=power.argument)]
    return assuming(*_POSITIVE).close(add_up(t.Eq(t.Log(u), power.argument), steps))


@cache
def log_of_one() -> Sequent:
    return _log_of(add_up(t.Eq(1, t.Exp(t.term(0))), minus=[fact("exp_of_zero")]))


@cache
def log_of_product() -> Sequent:
    """``log(b*c) = log(b) + log(c)``."""
    law = fact("exp_of_sum", x=t.Log(_b), y=t.Log(_c))
    undone = logic.replace(law.relation.rhs, exp_of_log(_b), exp_of_log(_c))
    return _log_of(add_up(t.Eq(_b * _c, law.relation.lhs), minus=[law, undone]))


@cache
def log_of_power() -> Sequent:
    """``log(b^x) = x*log(b)``."""
    return _log_of(fact("power_as_exp"))


@cache
def exp_above_tangent(op: str) -> Sequent:
    """``exp(x) >= 1 + x``; with ``>``, for ``x != 0``."""
    if op == ">":
        return fact("exp_above_tangent")
    steps = [fact("log_of_exp")], [fact("log_below_tangent", b=t.Exp(_x))]
    return assuming().close(add_up(t.Exp(_x) >= 1 + _x, *steps))


@cache
def exp_increases(op: str) -> Sequent:
    """``exp(x) op exp(y)`` where ``x op y``, for ``=``, ``>`` or ``>=``."""
    given, goal = logic.assume(t.Rel(_x, op, _y)), t.Rel(t.Exp(_x), op, t.Exp(_y))
    if op == "=":
        return logic.replace(goal.lhs, given)
    law, tangent = fact("exp_of_sum", x=_y, y=_x - _y), instance(exp_above_tangent(">="), x=_x - _y)
    rise = t.Exp(_y) * t.Add((tangent.relation.gap, given.relation.gap))
    return logic.certify(goal, t.Add((law.relation.gap, rise)), law, tangent, given)


@cache
def log_increases(op: str) -> Sequent:
    """``log(b) op log(c)`` where ``b op c``, for ``>`` or ``>=``."""
    given, positive = logic.assume(t.Rel(_b, op, _c)), logic.assume(_b > 0)
    law, tangent = instance(log_of_product(), c=_c / _b), fact("log_below_tangent", b=_c / _b)
    parts = -law.relation.gap, -tangent.relation.gap, given.relation.gap / positive.relation.gap
    found = logic.certify(t.Rel(t.Log(_b), op, t.Log(_c)), t.Add(parts), law, tangent, given, positive)
    return assuming(*_POSITIVE, given.statement).close(found)


@cache
def log_below_tangent(op: str) -> Sequent:
    """``b - 1 >= log(b)``; with ``>``, for ``b != 1``."""
    tangent = instance(exp_above_tangent(op), x=_b - 1)
    rise = logic.discharge(instance(log_increases(op), b=t.Exp(_b - 1), c=1 + (_b - 1)), tangent)
    found = add_up(t.Rel(_b - 1, op, t.Log(_b)), [rise], [fact("log_of_exp", x=_b - 1)])
    return assuming(_b > 0, t.Ne(_b, 1)).close(found)


@cache
def log_above_hyperbola(op: str) -> Sequent:
    """``log(b) >= 1 - 1/b``; with ``>``, for ``b != 1``."""
    plus = [instance(log_below_tangent(op), b=1 / _b), log_of_one()]
    found = add_up(t.Rel(t.Log(_b), op, 1 - 1 / _b), plus, [instance(log_of_product(), c=1 / _b)])
    return assuming(_b > 0, t.Ne(_b, 1)).close(found)


def from_logarithms(lhs: t.Term, op: str, rhs: t.Term) -> Sequent:
    """``lhs op rhs``, under the hypothesis that their logarithms compare so."""
    rise = instance(exp_increases(op), x=t.Log(lhs), y=t.Log(rhs))
    return add_up(t.Rel(lhs, op, rhs), [rise, exp_of_log(rhs)], [exp_of_log(lhs)])


def logarithm(context: Context, term: t.Term) -> Sequent:
    """``log(term)`` as a sum over its positive factors. The theorem's side conditions are still open."""
    factors = list(_positive_factors(context, term))
    if not factors:
        return add_up(t.Eq(t.Log(term), 0), [log_of_one()])
    laws, parts, so_far = [], [], None
    for base, power in factors:
        own, raised = _of_irreducible(context, base), base if power == 1 else base**power
        laws.append((power, own))
        laws += [] if power == 1 else [(1, instance(log_of_power(), b=base, x=power))]
        laws += [] if so_far is None else [(1, instance(log_of_product(), b=so_far, c=raised))]
        parts.append(own.relation.rhs if power == 1 else power * own.relation.rhs)
        so_far = raised if so_far is None else so_far * raised
    total = t.Add(tuple(parts)) if len(parts) > 1 else parts[0]
    certificate = t.Add(tuple(times * law.relation.gap for times, law in laws))
    return logic.certify(t.Eq(t.Log(term), total), certificate, *(law for _, law in laws))


def _of_irreducible(context: Context, term: t.Term) -> Sequent:
    if isinstance(term, t.Exp):
        return fact("log_of_exp", x=term.argument)
    if isinstance(term, t.Pow) and context.attempt(term.base > 0):
        law, inner = instance(log_of_power(), b=term.base, x=term.exponent), logarithm(context, term.base)
        certificate = t.Add((law.relation.gap, t.Mul((term.exponent, inner.relation.gap))))
        return logic.certify(
            t.Eq(t.Log(term), t.Mul((term.exponent, inner.relation.rhs))), certificate, law, inner
        )
    return add_up(t.Eq(t.Log(term), t.Log(term)))


def _positive_factors(context: Context, term: t.Term) -> Iterator[tuple[t.Term, int]]:
    """Primes and irreducible factors, with their powers. Those of unknown sign stay together."""
    field = Field(term)
    unknown = [field.ring.one, field.ring.one]
    for side, (polynomial, direction) in enumerate(zip(field.reduced(term), (1, -1), strict=True)):
        number, factors = factored(polynomial)
        unknown[side] *= 1 if number > 0 else -1
        for prime, power in sympy.factorint(abs(int(number)), limit=_TRIAL_DIVISION).items():
            yield t.term(int(prime)), direction * int(power)
        for factor, power in factors:
            sign = next((s for s in (1, -1) if context.attempt(field.write(s * factor) > 0)), None)
            unknown[side] *= (factor if sign is None else sign) ** power
            yield from [] if sign is None else [(field.write(sign * factor), direction * power)]
    if unknown[0] != unknown[1]:
        top, bottom = map(field.write, unknown)
        yield top if unknown[1] == 1 else top / bottom, 1
