"""Reading a decimal numeral and writing a number: rounded for people, or exactly."""

import re
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, Inexact
from fractions import Fraction

DECIMAL = r"(?P<mantissa>[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<scale>[-+−]?[0-9]+))?"
"""The pattern of a numeral without its sign. Add a group ``percent`` to it, for `decimal_value`."""

Bounds = tuple[str, str]
"""Two decimal numerals between which a value is certain to lie."""

_PLAIN_DIGITS = 7
_SHOWN_DIGITS = 15
_LONGEST_SHOWN = 50


def decimal_value(found: re.Match[str], largest_scale: int) -> Decimal:
    """The exact value of a match of ``DECIMAL``. Raises ``OverflowError`` if its exponent is too large."""
    scale = int((found["scale"] or "0").replace("−", "-"))
    if abs(scale) > largest_scale:
        raise OverflowError
    return Decimal(f"{found['mantissa']}e{scale - 2 * len(found['percent'] or '')}")


def number(value: float, digits: int = 4) -> str:
    """A number for people: ``digits`` significant digits, but every digit before the point.

    >>> number(0.0178485), number(2231.07), number(1234567.8), number(4.5e-9)
    ('0.01785', '2,231', '1,234,568', '4.5e-09')
    """
    rounded = float(f"{value:.{digits}g}")
    if 10 ** (digits - 1) <= abs(rounded) < 1e16:
        return f"{value:,.0f}"
    return f"{value:,.{digits}g}"


def percent(fraction: float, digits: int = 4) -> str:
    """A fraction as a percentage for people. Only 1 itself is shown as 100%.

    >>> percent(0.013324017), percent(0.1), percent(0.9999996)
    ('1.332%', '10%', '>99.99%')
    """
    shown = number(100 * fraction, digits)
    if shown == "100" and fraction < 1:
        return f">{100 - 10.0 ** min(2 - digits, 0):.{max(digits - 2, 0)}f}%"
    return f"{shown}%"


def percent_beside(fraction: float, other: float) -> str:
    """A percentage with enough digits to tell it from another."""
    return percent(fraction, next((d for d in range(4, 16) if percent(fraction, d) != percent(other, d)), 15))


def fixed(value: float, decimals: int = 2) -> str:
    """A number for a column, with so many decimals."""
    return f"{value:,.{decimals}f}"


def fixed_percent(fraction: float, decimals: int = 2) -> str:
    return f"{fraction:.{decimals}%}"


def counted(value: float, noun: str, plural: str | None = None) -> str:
    """A number with its noun.

    >>> counted(1, "round"), counted(7.5, "person", "people")
    ('1 round', '7.5 people')
    """
    return f"{number(value, 12)} {noun if value == 1 else plural or noun + 's'}"


def ratio(number: Fraction) -> str:
    """Like ``str``, but of any length."""
    top, bottom = (f"{Decimal(part):f}" for part in number.as_integer_ratio())
    return top if bottom == "1" else f"{top}/{bottom}"


def numeral(number: Fraction) -> str:
    """The number exactly, in a short form that the parser reads back: ``1/3``, ``1e-70``, ``1 - 1e-70``."""
    forms = [ratio(number)]
    if len(forms[0]) > _PLAIN_DIGITS:
        whole = round(number)
        forms += filter(None, [_decimal(number)])
        if whole and whole != number and (rest := _decimal(abs(number - whole))):
            forms.append(f"{whole} {'+' if number > whole else '-'} {rest}")
    return min(forms, key=len)


def decimal_digits(value: Fraction) -> tuple[str, int] | None:
    """The significant digits of a positive number and their power of ten, if its decimals end."""
    places = value.denominator.bit_length()
    scaled = value * 10**places
    if scaled.denominator != 1:
        return None
    text = str(Decimal(scaled.numerator))  # str() of an int refuses past 4,300 digits.
    return text.rstrip("0"), len(text) - len(text.rstrip("0")) - places


def _decimal(number: Fraction) -> str | None:
    arithmetic = Context(4 * len(ratio(number)), Emin=MIN_EMIN, Emax=MAX_EMAX)
    value = arithmetic.divide(*map(Decimal, number.as_integer_ratio())).normalize(arithmetic)
    return None if arithmetic.flags[Inexact] else str(value).lower().replace("e+", "e")


def described(value: Fraction | Bounds) -> str:
    """For a reader: exactly if that is short, and as a decimal too if that helps."""
    if not isinstance(value, Fraction):
        return f"between {value[0]} and {value[1]}"
    exact, arithmetic = numeral(value), Context(_SHOWN_DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = str(arithmetic.divide(*map(Decimal, value.as_integer_ratio()))).lower()
    sign = "≈" if arithmetic.flags[Inexact] else "="
    if len(exact) > _LONGEST_SHOWN:
        return f"about {rounded}"
    return f"{exact} {sign} {rounded}" if "/" in exact else exact
