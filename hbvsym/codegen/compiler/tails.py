"""What is left of a Taylor series after its first k terms, near 0, with a bound fixed in advance.

The binomial series gives the others: with a = m·x,

    (1 + x)^m = Σ[i<k] C(m,i)·xⁱ + C(m,k)·xᵏ·σ,     σ = 1 + (a − k·x)/(k+1)·(1 + (a − (k+1)·x)/(k+2)·(1 + …)),

and σ is that of exp(a) for x = 0, and that of log(1 + x) for a = 0.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import count

from hbvsym.arrays.elementary import horner
from hbvsym.codegen.compiler.bounds import UNIT, Ball, Bounds, plus, times
from hbvsym.codegen.compiler.listing import Register

TAYLOR = ("sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "atanh")
"""Functions none of whose Taylor coefficients at 0 exceeds 1."""

_CUT = 16 * UNIT
_TAYLOR_RADIUS, _TAYLOR_TERMS = 1 / 4, 30


def binomial_tail(bounds: Bounds, order: int, long: bool, a: Ball, x: Ball) -> tuple[Ball, list[Register]]:
    """σ, and the margins of the region where it is given.

    The short series reaches to where the closed form loses a factor of about 16 to cancellation.
    """
    most_a = 0.6 * order if long else min((16 * math.factorial(order) / 256) ** (1 / (order - 1)), order / 3)
    most_x = 0.5 if long else min(most_a / 3, 1 / 6)
    most_a, most_x = min(most_a, a.value.reach), min(most_x, x.value.reach)
    region = [most - abs(ball.value) for most, ball in ((most_a, a), (most_x, x)) if ball.value.reach > most]
    for margin in region:
        bounds.require(margin)

    opposed = a.value.sign * x.value.sign > 0  # Then a and i·x partly cancel.
    term, slope, inverses, roundings = 1.0, 0.0, 0.0, 1.0
    for last in count(order):
        ratio = max((max(most_a, last * most_x) if opposed else most_a + last * most_x) / (last + 1), UNIT)
        term, inverses = term * ratio, inverses + 1 / ratio
        if term <= _CUT * (1 - max(ratio, most_x)):
            break
        slope += term * inverses  # How far σ moves, if every ratio moves by 1.
        roundings += term * 2 * (last - order + 2)
    slope += 1

    total = bounds.listing.register(math.factorial(order) / math.factorial(last))
    factor = a.value
    for i in reversed(range(order, last)):
        if x.value.fixed != 0:
            factor = a.value - i * x.value if i == last - 1 or (i - order) % 4 == 0 else factor + x.value
        total = total * factor + math.factorial(order) / math.factorial(i)
    moved = (a.roundings + 6) * most_a / (order + 1) + (x.roundings + 10) * most_x
    least = math.exp(-(most_a + order * most_x) / ((1 - most_x) * (order + 1)))  # By Jensen's inequality.
    slack = times(plus(times(a.slack, 1 / (order + 1)), x.slack), slope)
    if slack is not None:
        bounds.small(slack)
    return Ball(
        total.within(least / 2, 2 / least), (_CUT / UNIT + roundings + slope * moved) / least, slack
    ), region


@cache
def taylor_coefficients(name: str, length: int) -> tuple[Fraction, ...]:
    """The first coefficients of the function's series at 0."""
    if name in ("tan", "tanh"):  # f' = 1 ± f²
        found = [Fraction(0), Fraction(1)]
        for k in range(2, length):
            square = sum(found[j] * found[k - 1 - j] for j in range(k))
            found.append(Fraction(square if name == "tan" else -square) / k)
        return tuple(found[:length])
    sign = -1 if name in ("sin", "cos", "atan", "asinh") else 1

    def size(k: int) -> Fraction:
        if name in ("asin", "asinh"):
            return Fraction(math.comb(k - 1, k // 2), 2 ** (k - 1) * k)
        return Fraction(1, k if name in ("atan", "atanh") else math.factorial(k))

    parity = 0 if name in ("cos", "cosh") else 1
    return tuple(sign ** (k // 2) * size(k) if k % 2 == parity else Fraction(0) for k in range(length))


def taylor_tail(bounds: Bounds, name: str, order: int, x: Ball) -> tuple[Ball, list[Register]]:
    """The series of a function from its term of this order on, over that term; and the margin of its region.

    The coefficients of one parity are 0, and the others never grow, so the value is within 1/15 of 1.
    """
    coefficients = taylor_coefficients(name, order + _TAYLOR_TERMS)[order::2]
    shares = [c / coefficients[0] for c in coefficients]
    shares = [share for k, share in enumerate(shares) if abs(share) * _TAYLOR_RADIUS ** (2 * k) > UNIT]
    margin = _TAYLOR_RADIUS - abs(x.value)
    bounds.require(margin)
    total = bounds.listing.register(horner([float(share) for share in shares], x.value * x.value))
    return Ball(total.within(0.9, 1.1), 5 + x.roundings / 5, x.slack and bounds.small(x.slack)), [margin]
