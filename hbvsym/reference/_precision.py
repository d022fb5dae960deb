"""Evaluating a formula of exact inputs to a number of digits, or refusing."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath

from hbvsym._errors import InputError
from hbvsym.reference._inputs import whole_number
from hbvsym.reference._value import Value, bits_for, working_at

Real: TypeAlias = Any  # An mpf of the working context; formulas without functions take a Fraction as well.
Context: TypeAlias = mpmath.MPContext

MAX_DIGITS = 10_000
_ATTEMPTS = 6
_GUARD_BITS = 32


class Unsettled(InputError):
    """No precision that was tried gave the digits asked for."""


def checked_digits(digits: object) -> int:
    return whole_number("digits", digits, least=1, most=MAX_DIGITS)


def _bits_that_cancel(value: Fraction) -> int:
    """Twice the leading zeros of the distance from 0 or 1: 1 − (1 − x)ⁿ − n·x is of the order of x²."""
    gap = min(abs(value), abs(1 - value))
    return 2 * max(0, gap.denominator.bit_length() - gap.numerator.bit_length()) if gap else 0


def precisions(digits: int, inputs: Sequence[Fraction]) -> Iterator[int]:
    """Rising precisions in bits, of which the first already allows for what these inputs make cancel."""
    bits = bits_for(digits) + _GUARD_BITS + sum(map(_bits_that_cancel, inputs))
    yield bits
    for attempt in range(_ATTEMPTS):
        yield (bits + _GUARD_BITS) << attempt


def rounded(mp: Context, value: Fraction) -> Real:
    return mp.fdiv(value.numerator, value.denominator)


def evaluate_all(
    formula: Callable[..., Sequence[Real]], inputs: Sequence[Fraction], digits: int
) -> list[Value]:
    """The values of ``formula(mp, *inputs)``, once two precisions agree on all of them to ``digits``.

    A formula must return an exact zero where the answer is zero, since rounding noise never settles.
    """
    digits = checked_digits(digits)
    coarse = None
    for bits in precisions(digits, inputs):
        with working_at(bits) as mp:
            fine = [mp.convert(value) for value in formula(mp, *(rounded(mp, x) for x in inputs))]
            tolerance = mp.ldexp(1, -bits_for(digits))
            if coarse is not None and all(
                a == b or (mp.isfinite(b) and abs(a - b) <= tolerance * abs(b))
                for a, b in zip(coarse, fine, strict=True)
            ):
                return [Value(value, digits) for value in fine]
            coarse = fine
    raise Unsettled(f"the value does not settle to {digits} digits, even when computed with {bits} bits")


def evaluate(formula: Callable[..., Real], inputs: Sequence[Fraction], digits: int) -> Value:
    """As ``evaluate_all``, for a formula with one value."""
    return evaluate_all(lambda *arguments: [formula(*arguments)], inputs, digits)[0]
