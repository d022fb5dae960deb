"""K for each model of the needle, twice: as its defining sum, and in closed form.

Everything here serves mpf and, with a whole n, Fraction.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from hbvsym.models.records import Cumulative, Flushing, Model, Persistent, parameters_of, require_model
from hbvsym.reference._precision import Real


def power(base: Real, exponent: Real) -> Real:
    """mpmath would take a huge whole exponent by squaring, once for each of its bits."""
    if isinstance(exponent, Fraction) or exponent < 2**32 or not base:
        return base**exponent
    return base.context.exp(exponent * base.context.ln(base))


def _formula_one(n: int, p: Real, r: Real) -> Real:
    q = 1 - p
    if q == 0:
        return q
    binomial, odds, total = q**n, p / q, 0 * p
    for i in range(1, n):
        binomial = binomial * odds * (n - i + 1) / i
        total += binomial * (i * (n - i)) / (i + 1)
    return r * total


def _flushing_sum(n: int, p: Real, r: Real, s: Real) -> Real:
    """Each place in the queue adds its chance of meeting a contaminated needle."""
    contaminated = total = 0 * p
    for _ in range(n - 1):
        contaminated = p + (1 - p) * s * contaminated
        total += contaminated
    return r * (1 - p) * total


def _cumulative_sum(n: int, p: Real, r: Real) -> Real:
    """Each place in the queue adds its chance that someone earlier passes the virus on."""
    passed_on = total = 0 * p
    for _ in range(n - 1):
        passed_on += (1 - passed_on) * p * r
        total += passed_on
    return (1 - p) * total


def _flushing_shape(p: Real, r: Real, s: Real) -> tuple[Real, Real]:
    rate = (1 - s) + s * p
    return r * p / rate, min(rate, 1)


@dataclass(frozen=True)
class Needle:
    """A model's definition. Both functions take its parameters last.

    The risk to the person with j others ahead is ``limit * (1 - (1 - rate)**j)``, and ``shape`` gives
    ``(limit, rate)``.
    """

    defining_sum: Callable[..., Real]
    shape: Callable[..., tuple[Real, Real]]

    def closed_form(self, n: Real, p: Real, r: Real, *parameters: Real) -> Real:
        if n == 1 or p == 0 or r == 0:
            return 0 * p
        limit, rate = self.shape(p, r, *parameters)
        return (1 - p) * limit * (n - (1 - power(1 - rate, n)) / rate)

    def large_group_incidence(self, p: Real, r: Real, *parameters: Real) -> Real:
        """The limit of K/n as n grows."""
        return (1 - p) * self.shape(p, r, *parameters)[0] if p and r else 0 * p


_NEEDLES: dict[type[Model], Needle] = {
    Persistent: Needle(_formula_one, lambda p, r: (r, p)),
    Flushing: Needle(_flushing_sum, _flushing_shape),
    Cumulative: Needle(_cumulative_sum, lambda p, r: (1, p * r)),
}


def needle_of(model: Model) -> tuple[Needle, list[Fraction]]:
    """The definition of a model, and its parameters exactly."""
    require_model("hbvsym.reference", model, *_NEEDLES)
    return _NEEDLES[type(model)], [Fraction(value) for value in parameters_of(model)]
