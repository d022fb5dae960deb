"""Rational functions for the search, on FLINT's polynomials. Whatever is not rational is a generator.

>>> from hbvsym.proof.spelling import spell
>>> k, ring = t.Var("k"), Generators()
>>> spell((ring.read(1 / k).shifted(k, 1) * ring.read(k**2 - 1)).term())
'k + (-1)'
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import mul
from typing import Any

from flint import fmpz_mpoly_ctx

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical, constant_exponent
from hbvsym.solvers.sums import caps

Polynomial = Any
_POLYNOMIALS = fmpz_mpoly_ctx.get(("x", caps.MOST_GENERATORS), "lex")
_GENERATORS = _POLYNOMIALS.gens()
_ONE = _POLYNOMIALS.constant(1)


class Generators:
    """The atoms of one problem, numbered as they come up."""

    def __init__(self) -> None:
        self.atoms: list[t.Term] = []
        self._places: dict[t.Term, int] = {}

    def place(self, atom: t.Term) -> int:
        key = canonical(atom)
        if key not in self._places:
            caps.limit(len(self.atoms) + 1, caps.MOST_GENERATORS, "the number of variables and constants")
            self._places[key] = len(self.atoms)
            self.atoms.append(atom)
        return self._places[key]

    def of(self, value: int | Polynomial) -> Quotient:
        return Quotient(self, _ONE * value, _ONE)

    def product(self, factors: Iterable[Quotient]) -> Quotient:
        return reduce(mul, factors, self.of(1))

    def read(self, term: t.Node) -> Quotient:
        match term:
            case t.Num(value):
                return self.of(value.numerator) / value.denominator
            case t.Named(_, value):
                return self.read(value)
            case t.Neg(argument):
                return -self.read(argument)
            case t.Add(summands):
                return sum(map(self.read, summands), self.of(0))
            case t.Mul(factors):
                return self.product(map(self.read, factors))
            case t.Div(numerator, denominator):
                return self.read(numerator) / self.read(denominator)
            case t.Pow(base) if (power := constant_exponent(term)) is not None:
                return self.read(base) ** power
        assert isinstance(term, t.Term)
        return self.of(_GENERATORS[self.place(term)])

    def write(self, polynomial: Polynomial) -> t.Term:
        summands = []
        for powers, number in polynomial.terms():
            factors = [x if k == 1 else x ** int(k) for x, k in zip(self.atoms, powers, strict=False) if k]
            summands.append(t.Mul((t.term(int(number)), *factors)))
        return canonical(t.Add(tuple(summands)))


@dataclass(frozen=True, eq=False)
class Quotient:
    """In lowest terms, with a positive leading coefficient below."""

    ring: Generators
    top: Polynomial
    bottom: Polynomial

    def _reduced(self, top: Polynomial, bottom: Polynomial) -> Quotient:
        caps.limit(len(top) + len(bottom), caps.MOST_SEARCHED_TERMS, "the number of terms in a polynomial")
        if not bottom.is_one():
            common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
            top, bottom = top / common, bottom / common
        return Quotient(self.ring, top, bottom)

    def _parts(self, other: Quotient | int) -> tuple[Polynomial, Polynomial]:
        return (other.top, other.bottom) if isinstance(other, Quotient) else (_ONE * other, _ONE)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> Quotient:
        return Quotient(self.ring, -self.top, self.bottom)

    def __add__(self, other: Quotient | int) -> Quotient:
        top, bottom = self._parts(other)
        if bottom == self.bottom:
            return self._reduced(self.top + top, bottom)
        return self._reduced(self.top * bottom + top * self.bottom, self.bottom * bottom)

    def __sub__(self, other: Quotient | int) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient | int) -> Quotient:
        top, bottom = self._parts(other)
        return self._reduced(self.top * top, self.bottom * bottom)

    def __truediv__(self, other: Quotient | int) -> Quotient:
        top, bottom = self._parts(other)
        if top.is_zero():
            raise ZeroDivisionError("a denominator is zero everywhere")
        return self._reduced(self.top * bottom, self.bottom * top)

    def __pow__(self, power: int) -> Quotient:
        if power < 0:
            return (self.ring.of(1) / self) ** -power
        result = self.ring.of(1)
        for _ in range(power):  # One factor at a time, so that the limit on size is met early.
            result *= self
        return result

    @property
    def numerator(self) -> Quotient:
        return self.ring.of(self.top)

    @property
    def denominator(self) -> Quotient:
        return self.ring.of(self.bottom)

    @property
    def whole(self) -> int | None:
        """The value, if it is one whole number."""
        if not (self.top.is_constant() and self.bottom.is_one()):
            return None
        return int(self.top.leading_coefficient()) if self else 0

    def degree(self, x: t.Var) -> int:
        """Of the numerator; -1 for zero."""
        return int(self.top.degrees()[self.ring.place(x)])

    def has(self, x: t.Var) -> bool:
        return self.degree(x) > 0 or self.denominator.degree(x) > 0

    def coefficients(self, x: t.Var) -> list[Quotient]:
        """Those of a polynomial in x, the lowest first."""
        place = self.ring.place(x)
        rows: list[dict[tuple[int, ...], Any]] = [{} for _ in range(self.degree(x) + 1)]
        for powers, number in self.top.terms():
            rows[powers[place]][(*powers[:place], 0, *powers[place + 1 :])] = number
        return [self._reduced(_POLYNOMIALS.from_dict(row), self.bottom) for row in rows]

    def shifted(self, x: t.Var, amount: int) -> Quotient:
        moved = list(_GENERATORS)
        moved[self.ring.place(x)] += amount
        return Quotient(self.ring, self.top.compose(*moved), self.bottom.compose(*moved))

    def factors(self) -> tuple[Quotient, list[tuple[Quotient, int]]]:
        """A number, and the irreducible factors with their powers, which are negative below the bar."""
        (upper, above), (lower, below) = self.top.factor(), self.bottom.factor()
        parts = [
            (self.ring.of(f), sign * int(k)) for side, sign in ((above, 1), (below, -1)) for f, k in side
        ]
        return self.ring.of(int(upper)) / int(lower), parts

    def term(self) -> t.Term:
        top = self.ring.write(self.top)
        return top if self.bottom.is_one() else top / self.ring.write(self.bottom)


def common_denominator(quotients: Sequence[Quotient]) -> Quotient:
    return reduce(lambda found, x: found * (x * found).denominator, quotients, quotients[0].ring.of(1))


def dependencies(columns: Sequence[Sequence[Quotient]]) -> dict[int, list[Quotient]]:
    """For each column that depends on those before it, weights that make 0 of them, with 1 for itself."""
    ring = next(entry.ring for column in columns for entry in column)
    zero, height = ring.of(0), max(map(len, columns))
    waiting = [[column[row] if row < len(column) else zero for column in columns] for row in range(height)]
    pivots: dict[int, list[Quotient]] = {}
    found = {}
    for place in range(len(columns)):
        if live := [row for row in waiting if row[place]]:
            chosen = min(live, key=lambda row: len(row[place].top) + len(row[place].bottom))
            pivots[place] = pivot = [x / chosen[place] if x else x for x in chosen]
            waiting = [
                [x - row[place] * y if y else x for x, y in zip(row, pivot, strict=True)]
                if row[place]
                else row
                for row in waiting
                if row is not chosen
            ]
        else:
            weights = [ring.of(int(column == place)) for column in range(len(columns))]
            for column, row in reversed(pivots.items()):
                weights[column] = -sum((x * y for x, y in zip(row, weights, strict=True) if x and y), zero)
            found[place] = weights
    return found
