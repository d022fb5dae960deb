"""Where a rising function crosses zero, and where a test of whole numbers first holds."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from hbvsym.reference._precision import Context, Real, evaluate
from hbvsym.reference._value import Value, bits_for

_STEPS_PER_BIT = 4


def _bracket(mp: Context, rising: Callable[[Real], Real], most: Real) -> tuple[Real, Real] | None:
    """Two points at most a factor of 2 apart, with rising(low) < 0 <= rising(high)."""
    low = high = mp.one
    factor = mp.mpf(2)
    farthest = mp.ldexp(1, mp.prec)
    while rising(high) < 0:
        if high >= min(most, farthest):
            return None
        low, high, factor = high, high * factor, factor**2
    while rising(low) >= 0:
        if low * farthest < 1:
            return None
        low, high, factor = low / factor, low, factor**2
    while high > 2 * low:
        middle = mp.sqrt(low * high)
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return low, high


def _illinois(mp: Context, rising: Callable[[Real], Real], most: Real, bits: int) -> Real:
    """The root to ``bits``, or NaN if this precision cannot find it.

    The method keeps the root bracketed. mpmath's own version stops on the size of the
    function's value, which says nothing of the root's digits where the function is flat.
    """
    bracket = _bracket(mp, rising, most)
    if bracket is None:
        return mp.nan
    far, near = bracket
    at_far, at_near = rising(far), rising(near)
    for _ in range(_STEPS_PER_BIT * bits):
        if not at_near or abs(near - far) <= mp.ldexp(near, -bits):
            return near
        new = near - at_near * (near - far) / (at_near - at_far)
        at_new = rising(new)
        far, at_far = (near, at_near) if at_new * at_near < 0 else (far, at_far / 2)
        near, at_near = new, at_new
    return mp.nan


def positive_root(rising: Callable[..., Real], inputs: Sequence[Fraction], most: float, digits: int) -> Value:
    """The x in (0, most] at which ``rising(x, *inputs)`` is zero, where ``most`` is 1 or infinite.

    It is accepted once a higher precision finds the change of sign in the same place.
    """
    bits = bits_for(digits) + 4
    root = None

    def formula(mp: Context, *values: Real) -> Real:
        nonlocal root

        def function(x: Real) -> Real:
            return rising(x, *values)

        margin = mp.ldexp(2, -bits)
        if root is None or not (
            mp.isfinite(root) and function(root * (1 - margin)) < 0 < function(min(root * (1 + margin), most))
        ):
            root = _illinois(mp, function, most, bits)
        return root

    return evaluate(formula, inputs, digits)


def least_whole(holds: Callable[[int], bool], guess: int, fails_at: int) -> int:
    """The least whole number that passes a test which, once it holds, holds for all larger ones."""
    low, high, step = max(guess - 1, fails_at), max(guess, fails_at + 1), 1
    while not holds(high):
        low, high, step = high, high + step, 2 * step
    while low > fails_at and holds(low):
        low, high, step = max(low - step, fails_at), low, 2 * step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
