"""Arguments as exact fractions, checked against their ranges."""

import numbers
import reprlib
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from hbvsym._errors import InputError
from hbvsym._quantities import MAX_ROUNDS
from hbvsym._units import unitless

Number: TypeAlias = Any  # An int, float, Fraction, Decimal, mpf or NumPy scalar, or text such as "0.65%".

_MAX_BITS = 100_000  # Of a numerator or denominator: about 30,000 digits.
_KINDS = "one finite number: an int, a float, a Fraction, or text such as '0.0065' or '0.65%'"


def _shown(value: object) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:  # Python refuses to print a very long integer.
        return "a very long number"


def _require_size(bits: int) -> None:
    if bits > _MAX_BITS:
        raise OverflowError


def _fraction(value: Number) -> Fraction:
    if isinstance(value, str):
        text = value.strip().replace("−", "-")
        if text.endswith("%"):
            return _fraction(Decimal(text[:-1])) / 100
        return Fraction(text) if "/" in text else _fraction(Decimal(text))
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, bits = value._mpf_
        if bits < 0:  # mpmath's mark of an infinity or NaN.
            raise ValueError
        _require_size(abs(exponent))
        return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    if isinstance(value, Decimal):
        _require_size(3 * abs(value.adjusted()))
    if getattr(value, "shape", None) == () and not isinstance(value, numbers.Real):
        value = value.item()
    return Fraction(*value.as_integer_ratio())


def exact_number(name: str, value: Number) -> Fraction:
    """The exact value of a number. The float 0.1 is 0.1000000000000000055..., and "0.1" is one tenth."""
    value = unitless(value, name)
    try:
        number = _fraction(value)
        _require_size(max(number.numerator.bit_length(), number.denominator.bit_length()))
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        raise InputError(f"{name} = {_shown(value)}: give {_KINDS}, of up to 30,000 digits") from None
    return number


def _is_percentage(value: Number) -> bool:
    return isinstance(value, str) and "%" in value


def probability(name: str, value: Number) -> Fraction:
    number = exact_number(name, value)
    if 1 < number <= 100 and not _is_percentage(value):
        typed = f"{float(number):.15g}"
        hint = f"did you mean {typed}% = {float(number / 100):.15g}?" if typed != "1" else "it is above 1"
        raise InputError(f"{name} = {typed}: {hint}")
    if not 0 <= number <= 1:
        raise InputError(f"{name} = {_shown(value)} is not a probability; give 0 to 1")
    return number


def group_size(value: Number) -> Fraction:
    number = exact_number("n", value)
    if number < 1 or _is_percentage(value):
        raise InputError(f"n = {_shown(value)}: give the number of people per needle, at least 1")
    return number


def whole_number(name: str, value: Number, *, least: int, most: int) -> int:
    number = exact_number(name, value)
    if number.denominator != 1 or not least <= number <= most or _is_percentage(value):
        raise InputError(f"{name} = {_shown(value)}: give a whole number from {least} to {most:,}")
    return number.numerator


def number_of_rounds(value: Number) -> int:
    return whole_number("rounds", value, least=0, most=MAX_ROUNDS)
