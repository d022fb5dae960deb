"""Polynomials that stand in for a function near the point where its formula cancels."""

from fractions import Fraction
from typing import Any

import mpmath
import sympy

from hbvsym.proof.kernel import terms as t
from hbvsym.syntax.translation import to_sympy

_DIGITS = 80  # The formula is evaluated as it stands, so these must outlast whatever cancels.


def polynomial(function: t.Term, low: t.Operand, high: t.Operand, *, terms: int, at: t.Term) -> t.Term:
    """The polynomial that meets a term in one variable at that many Chebyshev points of an interval.

    It is written in Horner's form in ``at``, with its coefficients rounded to doubles.

    >>> x = t.Var("x")
    >>> line = polynomial((x**2 - x) / x, 1, 2, terms=2, at=x)
    >>> to_sympy(line)
    x - 1
    """
    (variable,) = map(to_sympy, function.free)
    mp = mpmath.MPContext()
    mp.dps = _DIGITS

    def value(term: t.Operand, point: Any = 0) -> Any:
        expression = to_sympy(t.term(term)).xreplace({variable: sympy.Float(point, _DIGITS)})
        return mp.mpf(expression.evalf(_DIGITS))

    coefficients = mp.chebyfit(lambda point: value(function, point), [value(low), value(high)], terms)
    result, *others = (t.term(Fraction(float(coefficient))) for coefficient in coefficients)
    for coefficient in others:
        result = coefficient + t.Mul((at, result))
    return result
