"""Exact quotients of polynomials, by FLINT, and the way to write one so that little cancels in doubles.

>>> x = sympy.Symbol("x")
>>> field = QuotientField({x: Fraction(1, 3)}, Effort())
>>> field.written((field.of(x) + 1) ** 2 - 1)
x*(x + 2)
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from hbvsym.codegen.compiler.bounds import NoForm

Polynomial = Any

_MOST_FACTORED = 400
_MOST_ATOMS, _MOST_TERMS, _MOST_DEGREE, _MOST_BITS = 24, 1500, 128, 2048


@dataclass(frozen=True)
class PolynomialQuotient:
    """In lowest terms. One that grows past the limits raises ``NoForm``."""

    top: Polynomial
    bottom: Polynomial

    @staticmethod
    def of(top: Polynomial, bottom: Polynomial) -> PolynomialQuotient:
        for part in (top, bottom):
            if len(part) > _MOST_TERMS or part.total_degree() > _MOST_DEGREE:
                raise NoForm
            if part and part.leading_coefficient().height_bits() > _MOST_BITS:
                raise NoForm
        if not bottom:
            raise NoForm
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        return PolynomialQuotient(top / common, bottom / common)

    def _alike(self, other: PolynomialQuotient | Fraction | int) -> PolynomialQuotient:
        if isinstance(other, PolynomialQuotient):
            return other
        constant = self.top.context().constant
        return PolynomialQuotient(constant(fmpq(other.numerator, other.denominator)), constant(1))

    def __add__(self, operand: PolynomialQuotient | Fraction | int) -> PolynomialQuotient:
        other = self._alike(operand)
        return self.of(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, operand: PolynomialQuotient | Fraction | int) -> PolynomialQuotient:
        other = self._alike(operand)
        return self.of(self.top * other.top, self.bottom * other.bottom)

    def __sub__(self, other: PolynomialQuotient | Fraction | int) -> PolynomialQuotient:
        return self + other * -1

    def __truediv__(self, other: PolynomialQuotient | Fraction | int) -> PolynomialQuotient:
        return self * self._alike(other) ** -1

    def __pow__(self, count: int) -> PolynomialQuotient:
        if abs(count) > _MOST_DEGREE:
            raise NoForm
        base, result = self if count >= 0 else self.of(self.bottom, self.top), self._alike(1)
        for _ in range(abs(count)):
            result *= base
        return result

    def __bool__(self) -> bool:
        return bool(self.top)

    def where_zero(self, small: Polynomial) -> PolynomialQuotient | None:
        """Its value where the irreducible polynomial is 0, or None at a pole. A number comes out as one."""
        bottom = self.bottom % small
        return self.of(self.top % small, bottom) if bottom else None

    def number(self) -> Fraction | None:
        if not (self.top.is_constant() and self.bottom.is_constant()):
            return None
        return _fraction(self.top.leading_coefficient()) if self.top else Fraction(0)


@dataclass
class Effort:
    """What may still be spent, in terms of polynomials and not in time, so that every run is alike."""

    left: int = 60_000

    def spend(self, quotient: PolynomialQuotient) -> None:
        self.left -= 8 + len(quotient.top) + len(quotient.bottom)
        if self.left < 0:
            raise NoForm


class QuotientField:
    """Quotients in some variables, each with a typical value, and in atoms: any other expressions."""

    def __init__(self, typical: Mapping[Any, Fraction], effort: Effort) -> None:
        self.effort = effort
        self._meanings: dict[int, Any] = dict(enumerate(typical, _MOST_ATOMS))
        self._places = {meaning: place for place, meaning in self._meanings.items()}
        self._context = fmpq_mpoly_ctx.get([f"g{k}" for k in range(_MOST_ATOMS + len(typical))], "lex")
        self._point = [fmpq(1)] * _MOST_ATOMS + [fmpq(x.numerator, x.denominator) for x in typical.values()]
        self.one = PolynomialQuotient(self._context.constant(1), self._context.constant(1))

    def of(self, meaning: Any) -> PolynomialQuotient:
        """A variable, or an atom."""
        return PolynomialQuotient(self._context.gen(self.place_of(meaning)), self.one.bottom)

    def place_of(self, meaning: Any) -> int:
        if meaning not in self._places:
            place = sum(place < _MOST_ATOMS for place in self._meanings)
            if place == _MOST_ATOMS:
                raise NoForm
            self._places[meaning], self._meanings[place] = place, meaning
        return self._places[meaning]

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """The irreducible factors, unless it is long."""
        return [x for x, _ in polynomial.factor()[1]] if 0 < len(polynomial) <= _MOST_FACTORED else []

    def has_atoms(self, polynomial: Polynomial) -> bool:
        return any(polynomial.degrees()[:_MOST_ATOMS])

    def written(self, quotient: PolynomialQuotient) -> Any:
        """A product of irreducible factors, each in Horner's form with its coefficients written likewise."""
        if not quotient:
            return sympy.S.Zero
        self.effort.spend(quotient)
        if max(len(quotient.top), len(quotient.bottom)) > _MOST_FACTORED:
            raise NoForm
        (above, upper), (below, lower) = quotient.top.factor(), quotient.bottom.factor()
        scale = _fraction(above / below)
        factors = [] if scale == 1 else [sympy.Rational(scale.numerator, scale.denominator)]
        for factor, count in [*upper, *((factor, -count) for factor, count in lower)]:
            factors.append(_power(self._nested(factor), int(count)))
        return sympy.Mul(*factors, evaluate=False)

    def polynomial(self, polynomial: Polynomial) -> Any:
        return self.written(PolynomialQuotient(polynomial, self.one.bottom))

    def _nested(self, polynomial: Polynomial) -> Any:
        """In an atom if it has one, or else in the variable whose terms cancel least at the typical point."""
        places = [place for place, degree in enumerate(polynomial.degrees()) if degree > 0]
        place = places[0]
        if place >= _MOST_ATOMS and places[1:]:
            place = min(places, key=lambda place: self._size(polynomial, place))
        (last, total), *others = sorted(self._coefficients(polynomial, place).items(), reverse=True)
        total = self.polynomial(total)
        for degree, coefficient in others:
            step = _power(self._meanings[place], last - degree)
            total = step if total == 1 else sympy.Mul(step, total, evaluate=False)
            total, last = sympy.Add(total, self.polynomial(coefficient), evaluate=False), degree
        return self._meanings[place] if last else total  # Only a variable itself has no constant term.

    def _coefficients(self, polynomial: Polynomial, place: int) -> dict[int, Polynomial]:
        groups: dict[int, dict[tuple[int, ...], Any]] = {}
        for powers, coefficient in polynomial.terms():
            groups.setdefault(int(powers[place]), {})[(*powers[:place], 0, *powers[place + 1 :])] = (
                coefficient
            )
        return {degree: self._context.from_dict(group) for degree, group in groups.items()}

    def _size(self, polynomial: Polynomial, place: int) -> Any:
        parts = self._coefficients(polynomial, place).items()
        return sum(abs(part(*self._point) * self._point[place] ** degree) for degree, part in parts)


def _power(base: Any, count: int) -> Any:
    return base if count == 1 else sympy.Pow(base, count, evaluate=False)


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))
