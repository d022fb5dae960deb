"""The first terms of a user's expression as a power series, with a proved remainder."""

import operator
from typing import Any

from hbvsym._errors import InputError
from hbvsym.interface.solving import problem
from hbvsym.interface.theorems import Theorem, view_of
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.syntax import read_term
from hbvsym.syntax.functions import at_minus_infinity
from hbvsym.theory.vocabulary import PAPER

_INFINITY = ("oo", "+oo", "inf", "infinity", "∞")
_SIDES = {"+": "above", "-": "below"}


def series(
    expression: Any,
    variable: Any,
    order: int = 3,
    *,
    at: Any = None,
    assume: Any = (),
    name: str | None = None,
) -> Theorem:
    """Expand an expression in powers of ``variable - at`` or, at ``"oo"`` or ``"-oo"``, of ``1/variable``.

    ``.polynomial`` has the powers below ``order``, which is at most 8. The theorem states the limit of the
    remainder over the power ``order``, which is the next coefficient. ``at`` is 0 unless given, and infinity
    for n. Raises `NoClosedForm` if there is no such series, or none was found.

    >>> rare = series("K(n,p,r)", "p", order=2)
    >>> rare.polynomial
    n*p*r*(n - 1)/2
    >>> rare.rhs
    -n*r*(n - 1)*(n + 1)/6
    """
    from hbvsym.solvers.limits.series import MOST_ORDER
    from hbvsym.solvers.power_series import power_series

    if isinstance(order, bool) or not hasattr(order, "__index__") or not 0 <= order <= MOST_ORDER:
        raise InputError(f"the order must be a whole number from 0 to {MOST_ORDER}, not {order!r}")
    body, x = read_term(expression, PAPER), read_term(variable, PAPER, "variable")
    limit, hypotheses = problem(_limit(body, x, at), assume, expression)
    assert isinstance(limit, t.Limit)
    polynomial, proof = power_series(limit, operator.index(order), hypotheses, PAPER)
    if limit.variable is not x:
        polynomial = t.substitute(polynomial, {limit.variable: -x})
    meaning = say("The series of {} begins with {}; the limit gives the size of the rest.", body, polynomial)
    theorem = view_of(
        proof.titled("series", "A series and its remainder", meaning),
        polynomial=polynomial,
        typed=str(expression),
    )
    return theorem if name is None else theorem.named(name)


def _limit(body: t.Term, x: t.Term, at: Any) -> t.Limit:
    if not isinstance(x, t.Var):
        raise InputError(f"a series is taken in a variable, such as p, and {spell(x)} is not one")
    text = str(at).strip()
    if text in _INFINITY or (at is None and t.Whole(x) in PAPER.domain.get(x, ())):
        return t.Limit(x, body, "infinity", None)
    if text[:1] in ("-", "\N{MINUS SIGN}") and text[1:].strip() in _INFINITY:
        return at_minus_infinity(body, x)
    side = "both"
    if isinstance(at, str) and text[-1:] in _SIDES:
        side, at = _SIDES[text[-1]], text[:-1]
    point = read_term(0 if at is None else at, PAPER, "point")
    if x in point.free:
        raise InputError(f"{x.name} is both the variable of this series and part of its point")
    return t.Limit(x, body, side, point)
