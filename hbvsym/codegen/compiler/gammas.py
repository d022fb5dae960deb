"""Error bounds for the gamma function and its relatives: a shift by ten, then Stirling's series.

The ratio of two rising factorials is exp((z − w)·slope), where

    slope(z, w, n) = (log rf(z,n) − log rf(w,n))/(z − w),

which is ψ(z+n) − ψ(z) when z = w. It is computed without a subtraction that matters.
"""

import math
from fractions import Fraction

from hbvsym.arrays import counting
from hbvsym.arrays.elementary import BERNOULLI, economised, horner
from hbvsym.codegen.compiler import elementary
from hbvsym.codegen.compiler.bounds import Ball, Bounds, plus, times
from hbvsym.codegen.compiler.listing import Register

_SHIFT = 10
_STIRLING = [b / (k * (k - 1)) for k, b in BERNOULLI.items()]  # From 10 on, the rest is below a rounding.
_SHORT_STIRLING = economised(_STIRLING, Fraction(1, _SHIFT**2), 6)

_SLOPE_ROUNDINGS = 64
"""17 for each of three terms no larger than their sum, or 34 for the shift; and 11 for the series' cut."""
_LEAST, _MOST = 2.0**-200, 2.0**200


def slope(bounds: Bounds, z: Ball, w: Ball, n: Ball) -> Ball:
    """For z, w > 0 and n >= 0. A relative change in n passes on at most once, and one in z and w twice."""
    low, high = bounds.kept(z.value.least(w.value), _LEAST), bounds.kept(z.value.most(w.value), high=_MOST)
    low, high = low.within(_LEAST, _MOST), high.within(_LEAST, _MOST)
    z, w = (bounds.without_floor(x._replace(value=x.value.within(_LEAST, _MOST))) for x in (z, w))
    n = bounds.without_floor(n)
    count = bounds.kept(n.value, 0, _MOST)
    gap = high - low + low * 2.0**-70  # Never 0, and no different otherwise.
    area, far = gap * count, high + count

    def log1p(x: Register) -> Register:
        return x.call("log1p", low=0, high=709)

    # The shift is the product of the 1 + area/((low + j)·(far + j)). Its factors go in pairs, j with 9 - j.
    last = _SHIFT - 1
    lows, fars = low * (low + last), far * (far + last)
    sums = 2 * (low * far) + last * (low + far) + area
    excess = None
    for j in range(_SHIFT // 2):
        pair = area * (
            (sums + (j**2 + (last - j) ** 2)) / ((lows + j * (last - j)) * (fars + j * (last - j)))
        )
        excess = pair if excess is None else excess + (1 + excess) * pair
    assert excess is not None
    bounds.require(_MOST**4 - excess)
    x, y = low + _SHIFT, high + _SHIFT
    u, v, u_far, v_far = 1 / x, 1 / y, 1 / (x + count), 1 / (y + count)
    logarithm = count * log1p(gap * u_far) + gap * log1p(count * v) - (x - 0.5) * log1p(area * u * v_far)
    value = (logarithm + log1p(excess)) / gap + (_series_slope(u, v) - _series_slope(u_far, v_far))
    value = value.within(0, 2 / _LEAST)

    drifts = [
        None if ball.slack is None else bounds.small(ball.slack / abs(ball.value)) for ball in (z, w, n)
    ]
    slack = times(plus(times(plus(*drifts[:2]), 2), drifts[2]), value)
    if count.low < 1 / 2:  # The two series then cancel by more than the other terms hide.
        slack = plus(slack, 2 * u * v)
    roundings = _SLOPE_ROUNDINGS + 2 * max(z.roundings, w.roundings) + n.roundings
    return Ball(value, roundings, slack, zeros=n.witnesses())


def _series_slope(u: Register, v: Register) -> Register:
    """(S(x) − S(y))/(y − x) for Stirling's series S, from u = 1/x and v = 1/y, by Horner's rule twice."""
    value, difference = u.listing.register(_SHORT_STIRLING[-1]), u.listing.register(0)
    for coefficient in reversed(_SHORT_STIRLING[:-1]):
        difference = value if difference.fixed == 0 else difference * (u * u) + value
        value = value * (v * v) + coefficient
    return u * v * (value + u * (u + v) * difference)


def gamma(bounds: Bounds, z: Ball) -> Ball:
    if z.whole:
        n = bounds.kept(z.value - 1, 0, counting.MOST_FACTORS)
        return Ball(n.call("_factorial", low=1, high=1e307), 1)
    z = z._replace(value=bounds.kept(z.value, _LEAST))
    x, last = bounds.add(z, _number(bounds, _SHIFT)), _SHIFT - 1
    outer = bounds.multiply(z, bounds.add(z, _number(bounds, last)))  # The shift's factors go in pairs.
    factors = [outer, *(bounds.add(outer, _number(bounds, j * (last - j))) for j in range(1, _SHIFT // 2))]
    u = 1 / x.value
    series = u * horner(_SHORT_STIRLING, u * u)
    # The series is below 1/120, and takes on less than a hundredth of x's relative error.
    drift = None if x.slack is None else bounds.small(x.slack * u)
    rest = Ball((series + (math.log(math.tau) - 1) / 2).within(0.4, 0.5), 5 + x.roundings, drift)
    excess = bounds.add(elementary.log(bounds, x), _number(bounds, -1))
    logarithm = bounds.add(bounds.multiply(bounds.add(x, _number(bounds, Fraction(-1, 2))), excess), rest)
    return bounds.divide(elementary.function(bounds, "exp", logarithm), bounds.multiply(*factors))


def _number(bounds: Bounds, number: int | Fraction) -> Ball:
    return bounds.constant(Fraction(number))


def digamma(bounds: Bounds, z: Ball) -> Ball:
    one = _number(bounds, 1)
    euler = bounds.constant(0.5772156649015329)
    return bounds.add(slope(bounds, one, one, z), -euler, -bounds.divide(one, z))


def rising(bounds: Bounds, base: Ball, count: Ball) -> Ball:
    if not (count.whole and base.value.high > 0):
        return bounds.divide(gamma(bounds, bounds.add(base, count)), gamma(bounds, base))
    base = bounds.without_floor(base)
    x, k = bounds.kept(base.value, _LEAST), bounds.kept(count.value, 0, counting.MOST_FACTORS)
    value = x.call("_rising", k, low=_LEAST)
    change = plus(
        None if base.slack is None else bounds.small(base.slack / x), x.listing.register(base.roundings + 2)
    )
    return Ball(value, 0, times(change, k * value))


def binomial(bounds: Bounds, top: Ball, bottom: Ball) -> Ball:
    if top.whole and bottom.whole:
        n = bounds.kept(top.value, 0, counting.LARGEST_TOP)
        return Ball(n.call("_binomial", bottom.value, low=0), counting.BINOMIAL_ROUNDINGS)
    one = _number(bounds, 1)
    above, *below = (gamma(bounds, bounds.add(*x, one)) for x in ([top], [bottom], [top, -bottom]))
    return bounds.divide(above, bounds.multiply(*below))
