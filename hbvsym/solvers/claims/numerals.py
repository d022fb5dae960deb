"""Exact numbers and intervals in writing."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, Inexact
from fractions import Fraction

Bounds = tuple[str, str]
"""Two decimal numerals between which a value is certain to lie."""

_PLAIN_DIGITS = 7
_SHOWN_DIGITS = 15
_LONGEST_SHOWN = 50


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
