"""Rewriting a formula, exactly, so that what cancels when some polynomial ε is small cancels on paper.

The formula is a quotient of polynomials in its variables and its atoms: powers, exponentials, logarithms,
ratios of rising factorials. An atom that moves with ε becomes its Taylor polynomial of order k, plus the next
term times a tail σ that tends to 1. The order is raised until the leading terms in ε, at σ = 1, no longer
add up to 0.

>>> n, p = sympy.symbols("n p")
>>> expander = Expander(n - (1 - (1 - p) ** n) / p, {n: Fraction(7), p: Fraction(1, 3)})
>>> expander.order(expander.smalls([p])[0]), expander.at(expander.smalls([p])[0], 2).doit()
(2, n*p*(n - 1)*binomial_tail(2, 0, -n*p, -p)/2)

Nothing here has to be right about what cancels: the identities are exact, and the error bound is the judge.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy
from sympy.codegen.cfunctions import log1p

from hbvsym.codegen.compiler.bounds import NoForm
from hbvsym.codegen.compiler.program import binomial_tail, exprel, logrel, slope, taylor_tail
from hbvsym.codegen.compiler.quotients import Effort, Polynomial, QuotientField
from hbvsym.codegen.compiler.quotients import PolynomialQuotient as Quotient
from hbvsym.codegen.compiler.tails import TAYLOR, taylor_coefficients

_MOST_ORDER, _MOST_SMALLS, _MOST_SHIFT = 12, 12, 64


class Expander:
    """A formula, and its expansions. ``typical`` gives each variable an ordinary value."""

    def __init__(self, formula: Any, typical: Mapping[Any, Fraction]) -> None:
        self._formula, self._typical, self._effort = formula, typical, Effort()
        self._plain = self._expansion(None, 0)

    def _expansion(self, small: Polynomial | None, order: int, long: bool = False) -> "_Expansion":
        return _Expansion(self._formula, QuotientField(self._typical, self._effort), small, order, long)

    def smalls(self, first: Sequence[Any]) -> list[Polynomial]:
        """What may be small: these variables, and the factors of divisors and of what moves an atom."""
        field, found = self._plain.field, []
        suspects = [field.of(variable).top for variable in first] + self._plain.suspects
        for factor in (factor for suspect in suspects for factor in field.factors(suspect)):
            if factor not in found and not field.has_atoms(factor):
                found.append(factor)
        return found[:_MOST_SMALLS]

    def divisors(self) -> list[Any]:
        """What the formula as given divides by. An expansion may have a value where one of them is 0."""
        return self._plain.divisors

    def order(self, small: Polynomial) -> int:
        """The least order at which nothing cancels."""
        for order in range(_MOST_ORDER + 1):
            if not self._expansion(small, order).cancels:
                return order
        raise NoForm

    def at(self, small: Polynomial | None, order: int, long: bool = False) -> Any:
        """The formula to this order. Orders 0 and 1 hold far from ε = 0 too, but for ``taylor_tail``."""
        expansion = self._expansion(small, order, long)
        return expansion.field.written(expansion.result)


class _Expansion:
    def __init__(
        self, formula: Any, field: QuotientField, small: Polynomial | None, order: int, long: bool
    ) -> None:
        self.field, self._small, self._order, self._long = field, small, order, long
        self.cancels = False
        self.suspects: list[Polynomial] = []
        self.divisors: list[Any] = []
        self._limits: dict[int, int] = {}  # The value that each tail takes at ε = 0.
        self._negligible: dict[int, int] = {}  # Powers of ε itself, whose exponent may be large.
        self._bases: list[Quotient] = []
        self._references: list[tuple[Quotient, Quotient]] = []
        self._digammas: list[Quotient] = []
        risings = (x for x in formula.atoms(sympy.RisingFactorial) if x.free_symbols <= formula.free_symbols)
        self._counts = {x.args[1] for x in risings if x.args[1].is_polynomial()}
        self._done: dict[Any, Quotient] = {}
        powers = sorted(formula.atoms(sympy.Pow), key=sympy.default_sort_key)
        self._least_shifts: dict[tuple[Any, Any], Any] = {}
        for base, exponent in (power.args for power in powers):
            shift, rest = _split(exponent)
            self._least_shifts[base, rest] = min(shift, self._least_shifts.get((base, rest), shift))
        for base, exponent in (power.args for power in powers if power.free_symbols <= formula.free_symbols):
            if isinstance(base, sympy.RisingFactorial | sympy.binomial) and exponent.is_negative:
                self._read(base)  # So that the others are ratios to a divisor.
        self.result = self._watched(self._read(formula))

    def _written(self, quotient: Quotient) -> Any:
        return self.field.written(self._watched(quotient))

    def _watched(self, quotient: Quotient) -> Quotient:
        """Note whether the leading terms of its top or bottom cancel."""
        for part in (quotient.top, quotient.bottom) if self._small is not None and quotient else ():
            part = part.subs(self._negligible) or part
            while not part % self._small:
                part /= self._small
            self.cancels |= not part.subs(self._limits) % self._small
        return quotient

    def _read(self, part: Any) -> Quotient:
        if part not in self._done:
            self._done[part] = self._translate(part)
            self.field.effort.spend(self._done[part])
        return self._done[part]

    def _translate(self, part: Any) -> Quotient:
        one, name = self.field.one, type(part).__name__
        if part.is_Rational:
            return one * Fraction(int(part.p), int(part.q))
        if part.is_Add:
            return sum(map(self._read, part.args), one * 0)
        if part.is_Mul:
            return math.prod(map(self._read, part.args), start=one)
        if part.is_Derivative and not (done := part.doit(deep=False)).has(sympy.Derivative):
            return self._read(done)
        if not part.free_symbols or not (part.is_Pow or part.is_Function or name in ("Min", "Max")):
            return self.field.of(part)
        if part.is_Piecewise:
            cases = ((self._written(self._read(value)), condition) for value, condition in part.args)
            return self.field.of(sympy.Piecewise(*cases, evaluate=False))
        if part.is_Pow:
            return self._any_power(*part.args)
        x, *others = map(self._read, part.args)
        if name in ("exp", "expm1"):
            return self._exp(x) - (name == "expm1")
        if name in ("log", "log1p"):
            return self._log(x + (name == "log1p"))
        if name == "RisingFactorial":
            return self._rising(x, part.args[1])
        if name == "binomial" and part.args[1].is_Integer and 0 <= part.args[1] <= _MOST_SHIFT:
            return math.prod(((x - k) / (k + 1) for k in range(part.args[1])), start=one)
        if name == "binomial":
            return self._rising(x - others[0] + 1, part.args[1]) / self._rising(one, part.args[1])
        if name == "polygamma" and not x:
            return self._digamma(others[0])
        if name in TAYLOR:
            self.suspects.append(x.top)
            if self._vanishes(x):
                return self._taylor(part.func, x)
        return self.field.of(part.func(*map(self._written, (x, *others)), evaluate=False))

    def _at_zero(self, x: Quotient) -> Quotient:
        """x at ε = 0, or x itself if it has no value there."""
        start = None if self._small is None else x.where_zero(self._small)
        return x if start is None else start

    def _vanishes(self, x: Quotient) -> bool:
        return bool(x) and not self._at_zero(x)

    def _tail(self, meaning: Any, limit: int = 1) -> Quotient:
        self._limits[self.field.place_of(meaning)] = limit
        return self.field.of(meaning)

    def _any_power(self, base: Any, exponent: Any) -> Quotient:
        b = self._read(base)
        if exponent.is_Rational and exponent < 0:
            self.suspects.append(b.top)
            self.divisors.append(base)
        if exponent.is_Integer:
            return b ** int(exponent)
        shift, rest = _split(exponent)
        least = max(self._least_shifts.get((base, rest), shift), shift - _MOST_SHIFT)
        return self._power(b, self._read(rest) + least) * b ** (shift - least)

    def _power(self, base: Quotient, m: Quotient) -> Quotient:
        self.suspects += [(base - other).top for other in (self.field.one, *self._bases)] + [m.top]
        self._bases.append(base)
        if self._vanishes(m):
            return self._exp(m * self._log(base))
        start = self._at_zero(base)
        if start and (x := base / start - 1):
            return self._plain_power(start, m) * self._binomial_series(x, m)
        return self._plain_power(base, m)

    def _plain_power(self, base: Quotient, m: Quotient) -> Quotient:
        if base.number() == 1:
            return base
        power = sympy.Pow(self._written(base), self._written(m), evaluate=False)
        if self._vanishes(base):
            self._negligible[self.field.place_of(power)] = 0
        return self.field.of(power)

    def _binomial_series(self, x: Quotient, m: Quotient) -> Quotient:
        """(1 + x)^m."""
        step, product = self._written(x), self._written(m * x)
        if self._order == 0:
            logarithm = sympy.Mul(self._written(m), log1p(step, evaluate=False), evaluate=False)
            return self._tail(sympy.exp(logarithm, evaluate=False))
        if self._order == 1:
            exponent = sympy.Mul(product, logrel(step), evaluate=False)
            return m * x * self._tail(sympy.Mul(logrel(step), exprel(exponent), evaluate=False)) + 1
        total, term = x * 0, self.field.one
        for i in range(self._order):
            total, term = total + term, term * (m - i) * x / (i + 1)
        return total + term * self._tail(binomial_tail(self._order, int(self._long), product, step))

    def _exp(self, y: Quotient) -> Quotient:
        self.suspects.append(y.top)
        start = self._at_zero(y)
        fixed = self.field.of(sympy.exp(self._written(start), evaluate=False)) if start else self.field.one
        if not (x := y - start):
            return fixed
        step = self._written(x)
        if self._order == 0:
            return fixed * self._tail(sympy.exp(step, evaluate=False))
        tail = exprel(step) if self._order == 1 else binomial_tail(self._order, int(self._long), step, 0)
        *terms, last = (x**i / math.factorial(i) for i in range(self._order + 1))
        return fixed * sum(terms, last * self._tail(tail))

    def _log(self, base: Quotient) -> Quotient:
        self.suspects += [(base - other).top for other in (self.field.one, *self._bases)]
        self._bases.append(base)
        start = self._at_zero(base) or base
        fixed = (
            base * 0
            if start.number() == 1
            else self.field.of(sympy.log(self._written(start), evaluate=False))
        )
        if not (x := base / start - 1):
            return fixed
        step = self._written(x)
        if self._order == 0:
            return fixed + self._tail(log1p(step, evaluate=False), limit=0)
        tail = logrel(step) if self._order == 1 else binomial_tail(self._order, int(self._long), 0, step)
        *terms, last = ((x * -1) ** i / -i for i in range(1, self._order + 1))
        return sum(terms, fixed + last * self._tail(tail))

    def _taylor(self, function: Any, x: Quotient) -> Quotient:
        name, step = function.__name__, self._written(x)
        coefficients = taylor_coefficients(name, self._order + 2)
        if self._order == 0:
            return self._tail(function(step, evaluate=False), int(coefficients[0]))
        order = self._order + (not coefficients[self._order])
        *terms, last = (x**i * coefficients[i] for i in range(order + 1))
        return sum(terms, last * self._tail(taylor_tail(sympy.Symbol(name), order, step)))

    def _rising(self, base: Quotient, count: Any) -> Quotient:
        """As a multiple of the first rising factorial that was met with this count."""
        shift, rest = _split(count)
        n = self._read(rest)
        ends = self._steps(base + n, shift)
        reference = next((z for other, z in self._references if other == n), None)
        if reference is None:
            self._references.append((n, reference := base))
        first = self.field.of(
            sympy.RisingFactorial(self._written(reference), self._written(n), evaluate=False)
        )
        self.suspects += [(base - reference - offset).top for offset in (0, 1)]
        distance = self._at_zero(base - reference).number()
        offset = int(distance) if distance is not None and distance % 1 == 0 else 0
        first *= self._steps(reference + n, offset) / self._steps(reference, offset)
        if not (gap := base - reference - offset):
            return first * ends
        mean = self.field.of(slope(*map(self._written, (base, reference + offset, n))))
        return first * ends * self._exp(gap * mean)

    def _digamma(self, x: Quotient) -> Quotient:
        """The derivative of rf(z, n) has ψ(z + n) − ψ(z), which is a slope."""
        for other in self._digammas:
            for start, n in ((other, x - other), (x, other - x)):
                if any(n == self._read(count) for count in self._counts):
                    rise = self.field.of(slope(*map(self._written, (start, start, n))))
                    return self._digamma_atom(other) + (rise if start is other else rise * -1)
        self._digammas.append(x)
        return self._digamma_atom(x)

    def _digamma_atom(self, x: Quotient) -> Quotient:
        return self.field.of(sympy.polygamma(0, self._written(x), evaluate=False))

    def _steps(self, base: Quotient, count: int) -> Quotient:
        """rf(base, count), for a whole count of either sign."""
        if abs(count) > _MOST_SHIFT:
            raise NoForm
        product = math.prod((base + k for k in range(min(count, 0), max(count, 0))), start=self.field.one)
        return product if count >= 0 else product**-1


def _split(exponent: Any) -> tuple[int, Any]:
    """A whole number, and the rest."""
    constant, _ = exponent.as_coeff_Add(rational=True)
    return math.floor(constant), exponent - math.floor(constant)
