"""The model's quantities as people type them, and the risks per use that the paper gives."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from hbvsym._errors import InputError
from hbvsym._numerals import DECIMAL, decimal_value

PAPER_TRANSMISSION = 0.1
LARGEST_COUNT = 2**53
MAX_ROUNDS = 10_000

_NUMBER = re.compile(rf"(?P<sign>[+-]?){DECIMAL}\s*(?P<percent>%?)")
_LARGEST_SCALE = 999_999
_LONGEST_NUMBER = 400


@dataclass(frozen=True)
class Virus:
    """The chance ``r`` that a contaminated needle passes a virus on, and where the figure comes from."""

    r: float
    source: str


_CDC = "CDC, MMWR 2001;50(RR-11), as quoted by Okamoto 2013"
VIRUSES = {
    "hbv": Virus(
        PAPER_TRANSMISSION,
        "HBV: assumed by Okamoto 2013 for a shared needle; per needle-stick it is 23-37%, "
        f"or 37-62% from an HBeAg-positive source ({_CDC})",
    ),
    "hcv": Virus(0.018, f"HCV: the average per needle-stick, range 0-7% ({_CDC})"),
    "hiv": Virus(0.003, f"HIV: the average per needle-stick, 95% interval 0.2-0.5% ({_CDC})"),
}


def quoted(typed: str, longest: int = 40) -> str:
    """A user's text for a message: short, on one line, and without control characters."""
    text = typed.strip()
    return repr(text if len(text) <= longest else f"{text[: longest - 3]}...")


def read_exact(text: str, name: str, example: str = "0.65% or 0.0065") -> Decimal:
    """The exact value of a decimal or a percentage. ``name`` and ``example`` are for the error."""
    found = _NUMBER.fullmatch(text.strip().replace("−", "-")) if len(text) <= _LONGEST_NUMBER else None
    if not found:
        raise InputError(f"{name} = {quoted(text)} is not a number; write it like {example}")
    try:
        value = decimal_value(found, _LARGEST_SCALE).copy_sign(Decimal(f"{found['sign']}1"))
    except OverflowError:
        value = Decimal("Infinity")
    if value and not 0 < abs(float(value)) < math.inf:
        raise InputError(f"{name} = {text.strip()} is beyond the range of floating-point numbers")
    return value if value else Decimal(0)


def read_probability(text: str, name: str) -> float:
    """A probability, rounded once, so that a percentage and its fraction give the same float.

    >>> read_probability("0.65%", "p") == read_probability("6.5e-3", "p") == 0.0065
    True
    """
    value, typed = read_exact(text, name), text.strip()
    if 1 < value <= 100 and "%" not in typed:
        raise InputError(f"{name} = {typed}: did you mean {typed}% = {float(value / 100):.15g}?")
    if not 0 <= value <= 1:
        raise InputError(f"{name} = {typed} is not a probability; give 0 to 1, or 0% to 100%")
    return float(value)


def read_group_size(text: str, name: str = "n") -> float:
    """People per needle: at least 1, and not necessarily whole."""
    value = read_exact(text, name, "8 or 7.5")
    if "%" in text or value < 1:
        raise InputError(f"{name} = {text.strip()}: give the number of people per needle, at least 1")
    return float(value)


def read_count(text: str, name: str, least: int = 0) -> int:
    """A whole number, from ``least`` up."""
    value = read_exact(text, name, "4 or 800")
    if "%" in text or value != value.to_integral_value() or value < least:
        raise InputError(f"{name} = {text.strip()}: give a whole number, at least {least}")
    if value > LARGEST_COUNT:
        raise InputError(f"{name} = {text.strip()} is too large; whole numbers are read up to 2^53")
    return int(value)


def read_range(text: str, name: str, read: Callable[[str, str], float]) -> tuple[float, float]:
    """The two ends of ``low..high``, each read by ``read``. A single value is both ends.

    >>> read_range("0.5%..0.8%", "p", read_probability)
    (0.005, 0.008)
    """
    ends = [end.strip() for end in text.split("..")]
    if len(ends) == 1:
        return (read(text, name),) * 2
    if len(ends) > 2 or not all(ends) or "..." in text:
        raise InputError(f"{name} = {quoted(text)} is not a range; write it like 5..16 or 0.5%..0.8%")
    first, last = ends
    bare = [end for end in ends if not end.endswith("%")]
    if len(bare) == 1 and read_exact(bare[0], name):  # 0.5..80% could start at 0.5% or at 50%.
        raise InputError(f"{name} = {first}..{last} is ambiguous; put % on both ends or on neither")
    low, high = read(first, name), read(last, name)
    if low > high:
        raise InputError(f"{name} = {first}..{last} is reversed; write {last}..{first}")
    return low, high
