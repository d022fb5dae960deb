"""The values of one variable at which a term vanishes, turns or has a pole, while the others stand still."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sympy import QQ, Poly, Symbol
from sympy.polys.rings import ring

from hbvsym.evaluation.balls import roughly
from hbvsym.evaluation.evaluator import OutOfReach, Point, Undefined
from hbvsym.proof.kernel import terms as t
from hbvsym.solvers.claims.values import QuickEvaluator

_RING, _X = ring([Symbol("x")], QQ)
_HIGHEST_DEGREE = 24
_MOST_PARTS = 1000
_MOST_BITS = 2000
_BITS_OF_A_ROOT = 16
_BITS_OF_A_CLOSE_ROOT = 240
_HIGHEST_DEGREE_FOR_A_CLOSE_ROOT = 4

Quotient = tuple[Any, Any]


def landmarks(term: t.Term, x: t.Var, point: Point, *, turns: bool = False) -> list[Fraction]:
    """The roots of the term's parts that are rational in x. An irrational root gives a fraction each side."""
    line = _RationalLine(x)
    whole = line.read(term, point)
    found: list[Fraction] = []
    if whole and turns:
        top, bottom = whole
        found += _roots(top.diff(_X) * bottom - top * bottom.diff(_X), closely=True)
    line.polynomials += whole[:1] if whole else ()
    return found + [root for polynomial in line.polynomials for root in _roots(polynomial)]


class _RationalLine:
    """Reads terms as quotients of polynomials in x, and keeps the denominators and pieces on the way."""

    def __init__(self, x: t.Var) -> None:
        self.x = x
        self.polynomials: list[Any] = []
        self._parts_left = _MOST_PARTS

    def read(self, term: t.Term, point: Point) -> Quotient | None:
        self._parts_left -= 1
        try:
            found = self._parts_left > 0 and self._read(term, point)
        except (Undefined, OutOfReach):
            return None
        return found if found and max(part.degree() for part in found) <= _HIGHEST_DEGREE else None

    def _constant(self, term: t.Term, point: Point) -> Fraction:
        if not term.free <= set(point) - {self.x}:
            raise OutOfReach
        number = roughly(QuickEvaluator().value(term, point))
        if number.numerator.bit_length() + number.denominator.bit_length() > _MOST_BITS:
            raise OutOfReach
        return number

    def _read(self, term: t.Term, point: Point) -> Quotient | None:
        if self.x not in term.free:
            return _RING(QQ(*self._constant(term, point).as_integer_ratio())), _RING.one
        match term:
            case t.Var():
                return _X, _RING.one
            case t.Named(_, value):
                return self.read(value, point)
            case t.Call():
                return self.read(term.unfolded, point)
            case t.Sum(index, body, lower, upper):
                first, last = int(self._constant(lower, point)), int(self._constant(upper, point))
                if last - first > _HIGHEST_DEGREE:
                    return None
                return self.read(
                    t.Add(tuple(t.substitute(body, {index: k}) for k in range(first, last + 1))), point
                )
        parts = [self.read(child, point) for child in term.children if isinstance(child, t.Term)]
        known = [part for part in parts if part]
        if len(known) == len(parts) and isinstance(term, t.Add | t.Neg | t.Mul | t.Div):
            return self._combined(term, known)
        self.polynomials += [top for top, _ in known]
        if isinstance(term, t.Pow) and parts[0]:
            power = self._constant(term.exponent, point)
            if power.denominator == 1 and 0 < abs(power) <= _HIGHEST_DEGREE:
                top, bottom = parts[0][:: 1 if power > 0 else -1]
                return top ** abs(int(power)), bottom ** abs(int(power))
            return None if power else (_RING.one, _RING.one)
        return None

    def _combined(self, term: t.Term, parts: list[Quotient]) -> Quotient:
        if isinstance(term, t.Div):
            self.polynomials.append(parts[1][0])
            parts[1] = parts[1][::-1]
        top, bottom = _RING(0 if isinstance(term, t.Add) else -1 if isinstance(term, t.Neg) else 1), _RING.one
        for above, below in parts:
            if not isinstance(term, t.Add):
                top, bottom = top * above, bottom * below
            elif below == bottom:
                top += above
            else:
                top, bottom = top * below + above * bottom, bottom * below
        return top, bottom


@lru_cache(maxsize=4096)
def _roots(polynomial: Any, closely: bool = False) -> tuple[Fraction, ...]:
    if polynomial.degree() < 1:
        return ()
    factors = (
        [polynomial] if polynomial.degree() == 1 else [factor for factor, _ in polynomial.factor_list()[1]]
    )
    return tuple(root for factor in factors for root in _roots_of_irreducible(factor, closely))


def _roots_of_irreducible(factor: Any, closely: bool) -> Iterator[Fraction]:
    if factor.degree() == 1:
        yield _fraction(-factor.coeff(1) / factor.LC)
        return
    dense = Poly.from_list(factor.to_dense(), *_RING.symbols, domain=QQ)
    for low, high in dense.intervals(sqf=True, fast=True):
        while not low * high or (high - low) * 2**_BITS_OF_A_ROOT > abs(low):
            low, high = dense.refine_root(low, high, steps=4, fast=True)
        yield from (_fraction(low), _fraction(high))
        if closely and factor.degree() <= _HIGHEST_DEGREE_FOR_A_CLOSE_ROOT:
            yield _fraction(
                dense.refine_root(low, high, eps=abs(low) / 2**_BITS_OF_A_CLOSE_ROOT, fast=True)[0]
            )


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))
