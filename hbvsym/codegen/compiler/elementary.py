"""Error bounds for powers and the elementary functions: the library's own error, and what each passes on."""

import math
from collections.abc import Callable

from hbvsym.codegen.compiler.bounds import FIRST_ORDER, TINY, Ball, Bounds, plus, times
from hbvsym.codegen.compiler.listing import Register

LIBRARY_ROUNDINGS = 8  # NumPy's vectorised functions are documented to within 4 ULP.

_LARGEST_EXPONENT = 709.0
_WORTH_FOLLOWING = 32
_NUDGE = 2.0**-600  # Added above and below, it turns 0/0 into 1, and is lost beside any other argument.
_ODD = ("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "erf")
_REACH = {"sin": 1, "cos": 1, "tanh": 1, "erf": 1, "asin": 2, "acos": 4, "atan": 2, "asinh": 711}


def function(bounds: Bounds, name: str, ball: Ball) -> Ball:
    if name == "abs":
        return ball._replace(value=abs(ball.value))
    return _RULES[name](bounds, bounds.finite(ball)) if name in _RULES else _by_slope(bounds, name, ball)


def _exponent(bounds: Bounds, y: Ball) -> Ball:
    """A large negative exponent may be far out, as its exponential is then lost anyway."""
    if y.slack is not None:
        bounds.require((abs(y.value) + 1) * FIRST_ORDER - y.slack)
    return y._replace(value=bounds.kept(y.value, high=_LARGEST_EXPONENT))


def exp(bounds: Bounds, y: Ball) -> Ball:
    y = _exponent(bounds, y)
    low, high = (math.exp(min(end, _LARGEST_EXPONENT)) for end in (y.value.low, y.value.high))
    value = y.value.call("exp", low=low * 0.99, high=max(high * 1.01, TINY))
    floor = TINY if low < 4 * TINY else 0
    if y.value.reach <= 8:
        return Ball(value, LIBRARY_ROUNDINGS + 1 + y.roundings * y.value.reach, times(y.slack, value))
    return Ball(value, LIBRARY_ROUNDINGS + 1, times(y.error(), value), floor)


def _growth(y: Ball, value: Register) -> Register | None:
    """What expm1 and exprel pass on beyond the relative error of y, which is all they do for y <= 0."""
    return y.value.most(0) * y.roundings * abs(value) if y.roundings and y.value.high > 0 else None


def _expm1(y: Register) -> Register:
    low, high = (math.expm1(min(end, _LARGEST_EXPONENT)) for end in (y.low, y.high))
    return y.call("expm1", low=min(0, max(low * 1.01, -1)), high=max(0, high * 1.01))


def expm1(bounds: Bounds, y: Ball) -> Ball:
    y = _exponent(bounds, y)
    value = _expm1(y.value)
    slack = plus(times(y.slack, value + 1), _growth(y, value))
    return Ball(value, LIBRARY_ROUNDINGS + 1 + y.roundings, slack, 3 * y.floor + TINY, y.witnesses())


def _ratio(top: Register, x: Register) -> Register:
    nudge = -_NUDGE if x.sign < 0 else _NUDGE
    return (top + nudge) / (x + nudge)


def exprel(bounds: Bounds, y: Ball) -> Ball:
    """expm1(y)/y. The slope of its logarithm is below 1, and below its value."""
    y = _exponent(bounds, y)
    if y.roundings > _WORTH_FOLLOWING:  # Near 0, little of the error passes on.
        y = y._replace(roundings=0, slack=y.error())
    value = _ratio(_expm1(y.value), y.value)
    value = value.within(
        0.5 / (1 + y.value.reach), 1.01 * math.exp(min(max(y.value.high, 0), _LARGEST_EXPONENT))
    )
    slack = plus(times(y.slack, value * (value if y.value.sign < 0 else value.least(1))), _growth(y, value))
    return Ball(value, LIBRARY_ROUNDINGS + 4 + y.roundings, slack, 0 if value.low > TINY else TINY)


def log(bounds: Bounds, x: Ball) -> Ball:
    x = bounds.without_floor(x)
    size = bounds.kept(x.value, TINY, 1 / TINY)
    low, high = (math.log(min(max(end, TINY), 1 / TINY)) for end in (size.low, size.high))
    value = size.call("log", low=low - abs(low) / 100, high=high + abs(high) / 100)
    drift = None if x.slack is None else bounds.small(x.slack / size)
    slack = plus(drift, bounds.listing.register(x.roundings) if x.roundings else None)
    return Ball(value, LIBRARY_ROUNDINGS, slack)


def _log1p(bounds: Bounds, x: Ball) -> tuple[Register, Register, float, Register | None]:
    """x in range, log1p(x), the roundings that it passes on, and the rest of its error over 1 + x."""
    inside = bounds.kept(x.value, 2.0**-53 - 1, 1 / TINY)
    value = inside.call("log1p", low=0 if inside.sign > 0 else -37, high=0 if inside.sign < 0 else 709)
    mild = inside.low >= -0.5
    error = x.slack if mild else x.error()
    drift = None if error is None else bounds.small(error / (1 + inside))
    return inside, value, LIBRARY_ROUNDINGS + 1 + mild * x.roundings * (1 if inside.sign > 0 else 1.5), drift


def log1p(bounds: Bounds, x: Ball) -> Ball:
    _, value, roundings, drift = _log1p(bounds, x)
    return Ball(value, roundings, drift, 3 * x.floor + TINY, x.witnesses())


def logrel(bounds: Bounds, x: Ball) -> Ball:
    """log1p(x)/x. The slope of its logarithm is below 1/(1 + x)."""
    inside, logarithm, roundings, drift = _log1p(bounds, x)
    value = _ratio(logarithm, inside).within(0.99 / (1 + max(inside.high, 0)), 38)
    return Ball(value, roundings + 3, times(drift, value))


def sqrt(bounds: Bounds, x: Ball) -> Ball:
    x = bounds.without_floor(x)
    size = bounds.kept(x.value, 0)
    value = size.call("sqrt", low=math.sqrt(max(size.low, 0)), high=math.sqrt(max(size.high, 0)))
    slack = None if x.slack is None else bounds.small(x.slack / size) * value
    return Ball(value, 1 + x.roundings / 2, slack)


def power(bounds: Bounds, base: Ball, exponent: Ball) -> Ball:
    """An error in ``exponent * log(base)`` is a relative error of the power."""
    base, exponent = bounds.without_floor(bounds.finite(base)), bounds.finite(exponent)
    b, e = base.value, exponent.value
    if not exponent.exact:  # A negative base needs to know that the exponent is whole.
        b = bounds.kept(b, 0 if exponent.relative else TINY)
    shrinks = b.reach <= 1 and e.sign > 0
    most = 1.0 if shrinks and (b.sign > 0 or exponent.whole) else math.inf
    if e.fixed is None:  # NumPy has other code for an exponent that is one number.
        e = bounds.listing.emit("add", [e, bounds.listing.register(0)], e.low, e.high)
    value = b.call("power", e, low=0 if b.sign > 0 else -most, high=most)
    drift = None if base.slack is None else bounds.small(base.slack / abs(b))
    change = times(plus(drift, bounds.listing.register(base.roundings) if base.roundings else None), abs(e))
    if (error := exponent.error()) is not None:
        size = abs((b + TINY).call("log", low=-745, high=0 if b.high <= 1 else 710))
        change = plus(change, error * (size if base.exact else size + 2.0**-19))
    if change is not None and shrinks and b.reach > 0:
        bounds.require((FIRST_ORDER - change).most((1 - abs(b)) * e - (1500 + change * 2.0**-51)))
    elif change is not None:
        bounds.small(change)
    zeros = frozenset({abs(b) + abs(value)} if base.relative else ())
    return Ball(value, LIBRARY_ROUNDINGS + 1, times(change, abs(value)), 2 * TINY, zeros)


def _by_slope(bounds: Bounds, name: str, ball: Ball) -> Ball:
    """The error that a function inherits is its argument's, times a bound on the slope."""
    x = bounds.finite(ball).value
    if name in ("asin", "acos", "atanh"):
        x = bounds.kept(x, -1, 1)
    most = _REACH.get(name, math.inf) * 1.01
    value = x.call(name, low=0 if name in ("acos", "cosh") else -most, high=most)
    if (error := ball.full_error()) is None or name in ("sin", "cos"):
        slack = error
    elif name == "tan":
        slack = bounds.small(error * (1 + abs(value))) * (1 + abs(value))
    elif name in ("sinh", "cosh"):
        slack = bounds.small(error) * (1 + abs(value))
    elif name in ("asin", "acos", "atanh"):
        slack = bounds.small(error / (1 - abs(x)))
        slack = slack if name == "atanh" else slack * (1 - abs(x)).call("sqrt", low=0, high=1)
    else:  # The slopes of atan, tanh, asinh and erf are below 2/(1 + |x|).
        slack = 2 * bounds.small(error / (1 + abs(x)))
    return Ball(value, LIBRARY_ROUNDINGS, slack, TINY, ball.witnesses() if name in _ODD else frozenset())


_RULES: dict[str, Callable[[Bounds, Ball], Ball]] = {
    rule.__name__: rule for rule in (exp, expm1, exprel, log, log1p, logrel, sqrt)
}
