"""K from a model's record, twice: as its definition, and in closed form.

Everything here serves mpf and, with a whole n, Fraction.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from hbvsym._errors import InputError
from hbvsym.models.expressions import Expression, Inexact, Operations, holds, value
from hbvsym.models.families import MOST_PEOPLE_BY_SUM, Family
from hbvsym.models.records import BuiltIn, Model, parameters_of, require_any_model
from hbvsym.reference._precision import Context, Real, Unsettled, rounded
from hbvsym.reference._value import working_at

_BITS_TO_TELL_ZERO = 128


class Excluded(InputError):
    """The point does not meet what the model assumes of n, p and r."""


def power(base: Real, exponent: Real) -> Real:
    """mpmath would take a huge whole exponent by squaring, once for each of its bits."""
    if isinstance(exponent, Fraction) or exponent < 2**32 or base <= 0:
        return base**exponent
    return base.context.exp(exponent * base.context.ln(base))


class _Mpmath(Operations):
    def __init__(self, mp: Context) -> None:
        self._mp = mp

    def number(self, exact: Fraction | int) -> Real:
        return self._mp.mpf(exact.numerator) if exact.denominator == 1 else rounded(self._mp, Fraction(exact))

    def power(self, base: Real, exponent: Real) -> Real:
        if (base < 0 and not self._mp.isint(exponent)) or (not base and exponent < 0):
            raise ArithmeticError
        return power(base, exponent)

    def exp(self, x: Real) -> Real:
        return self._mp.exp(x)

    def log(self, x: Real) -> Real:
        if x <= 0:
            raise ArithmeticError
        return self._mp.ln(x)

    def binomial(self, top: Real, bottom: Real) -> Real:
        if self._mp.isint(top) and self._mp.isint(bottom) and top <= MOST_PEOPLE_BY_SUM:
            return super().binomial(top, bottom)
        return _finite(self._mp.binomial(top, bottom))

    def harmonic(self, count: Real) -> Real:
        return _finite(self._mp.harmonic(count))

    def rf(self, base: Real, count: Real) -> Real:
        return _finite(self._mp.rf(base, count))


def _finite(x: Real) -> Real:
    if not x.context.isfinite(x):
        raise ArithmeticError
    return x


@dataclass(frozen=True)
class Needle:
    """A model's formulas. Each takes the parameters last, and gives the limit at a removable singularity."""

    family: Family

    def defining_sum(self, n: int, p: Real, *rest: Real) -> Real:
        return self._at(self.family.formula, [n + 0 * p, p, *rest])

    def closed_form(self, n: Real, *rest: Real) -> Real:
        """K for real n. A model with no closed form has its definition, for whole n."""
        form = self.family.closed_form
        if form is None and (n != int(n) or n > MOST_PEOPLE_BY_SUM):
            raise self.family.without_closed_form(float(n))
        return self.defining_sum(int(n), *rest) if form is None or n == 1 else self._at(form, [n, *rest])

    def large_group_incidence(self, p: Real, r: Real, *parameters: Real) -> Real:
        """The limit of K/n as n grows, for positive p and r. The family must have one."""
        assert self.family.large_group_limit is not None
        return self._at(self.family.large_group_limit, [1 + 0 * p, p, r, *parameters])

    def _at(self, expression: Expression, values: Sequence[Real]) -> Real:
        point = dict(zip(("n", "p", "r", *self.family.parameters), values, strict=True))
        exact = isinstance(point["p"], Fraction)
        operations = Operations() if exact else _Mpmath(point["p"].context)
        for text, condition in self.family.conditions.items():
            if not holds(condition, point, operations):
                raise Excluded(f"{self.family.name} assumes {text}, which fails at {_shown(point)}")
        try:
            if exact or isinstance(self.family, BuiltIn):
                return value(expression, point, operations)
            return _with_care(point["p"].context, expression, point)
        except Inexact:
            raise Unsettled(f"{self.family.name} has no exact value at {_shown(point)}") from None
        except ArithmeticError:
            if not exact:
                return self._limit(point["p"].context, expression, point)
        with working_at(_BITS_TO_TELL_ZERO) as mp:
            if self._limit(mp, expression, {name: rounded(mp, x) for name, x in point.items()}):
                raise Unsettled(f"{self.family.name} has no exact value at {_shown(point)}")
        return Fraction(0)

    def _limit(self, mp: Context, expression: Expression, point: dict[str, Real]) -> Real:
        """The value that it nears as p, r and the parameters near the point from within their ranges."""
        bits = mp.prec + 2 * mp.mag(point["n"])  # What matters is often n times the step.
        with mp.workprec(16 * bits):
            try:
                far, near = (
                    value(expression, self.family.beside(point, mp.ldexp(1, -k * bits)), _Mpmath(mp))
                    for k in (1, 2)
                )
            except ArithmeticError:
                far = near = mp.nan
        if abs(near) <= mp.ldexp(abs(far), -bits // 8):
            return mp.zero
        if abs(near - far) <= mp.ldexp(abs(near), -bits // 4):
            return +near
        raise InputError(f"{self.family.name} has no value at {_shown(point)}")


def _with_care(mp: Context, expression: Expression, point: dict[str, Real]) -> Real:
    """The value of a formula that may cancel anywhere.

    A point that is singular but for its rounding loses as many bits as it has, so there are bits to spare.
    At the end of a range, what vanishes as the precision rises is the noise of an exact 0.
    """
    bits = mp.prec
    with mp.workprec(3 * bits):
        result = value(expression, point, _Mpmath(mp))
    if result and any(x in (0, 1) for x in point.values()):
        with mp.workprec(6 * bits):
            if abs(value(expression, point, _Mpmath(mp))) <= mp.ldexp(abs(result), -bits):
                return mp.zero
    return +result


def _shown(point: dict[str, Real]) -> str:
    return ", ".join(f"{name} = {float(x):.15g}" for name, x in point.items())


def needle_of(model: Model) -> tuple[Needle, list[Fraction]]:
    """The definition of a model, and its parameters exactly."""
    require_any_model(model)
    return Needle(model.family), [Fraction(number) for number in parameters_of(model)]
