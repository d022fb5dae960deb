"""Polynomials that stand in for a function near the point where its formula cancels."""

from fractions import Fraction

from flint import arb, arb_poly, fmpq

from hbvsym.evaluation.balls import ball, precision, roughly
from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.proof.kernel import terms as t

_BITS = 320  # The formula is evaluated as it stands, so these must outlast whatever cancels.


def polynomial(function: t.Term, low: t.Operand, high: t.Operand, *, terms: int, at: t.Term) -> t.Term:
    """The polynomial that meets a term in one variable at that many Chebyshev points of an interval.

    It is written in Horner's form in ``at``, with its coefficients rounded to doubles.

    >>> from hbvsym.syntax.translation import to_sympy
    >>> x = t.Var("x")
    >>> line = polynomial((x**2 - x) / x, 1, 2, terms=2, at=x)
    >>> to_sympy(line)
    x - 1
    """
    (variable,) = function.free
    with precision(_BITS):
        evaluator = Evaluator(digits=_BITS // 4)
        start, end = (ball(evaluator.value(t.term(x), {})) for x in (low, high))
        cosines = (arb.cos_pi_fmpq(fmpq(2 * k + 1, 2 * terms)) for k in range(terms))
        nodes = [roughly((start + end + (end - start) * cosine) / 2) for cosine in cosines]
        values = [ball(evaluator.value(function, {variable: node})) for node in nodes]
        coefficients = arb_poly.interpolate([ball(node) for node in nodes], values).coeffs()
    result, *others = (t.term(Fraction(float(coefficient))) for coefficient in reversed(coefficients))
    for coefficient in others:
        result = coefficient + t.Mul((at, result))
    return result
