"""A formula as it stands on the page: a row of boxes, and an estimate of its width.

Every format draws the same row, so brackets and line breaks are decided once.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum, auto

GREEK = dict(
    zip(
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
            "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
        ),
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        strict=True,
    )
)


class Role(Enum):
    """What a sign does, which sets the space around it and whether a line may break there."""

    RELATION = auto()
    ADDITIVE = auto()
    TIMES = auto()
    SLASH = auto()
    COMMA = auto()
    TIGHT = auto()


@dataclass(frozen=True)
class Letters:
    """A name, in italics unless it is ``upright``."""

    text: str
    upright: bool = False


@dataclass(frozen=True)
class Digits:
    text: str


@dataclass(frozen=True)
class Sign:
    text: str
    role: Role = Role.TIGHT


@dataclass(frozen=True)
class Gap:
    """Nothing to see, or a thin space. ``times`` says that it stands between two factors."""

    thin: bool
    times: bool = False


@dataclass(frozen=True)
class Bracket:
    """One bracket or bar, of size 0 (as the text) to 4 (TeX's ``\\Bigg``)."""

    text: str
    size: int


@dataclass(frozen=True)
class Group:
    """A row in round brackets."""

    row: Row
    size: int


@dataclass(frozen=True)
class Stack:
    """A fraction, or a binomial coefficient."""

    top: Row
    bottom: Row
    binomial: bool = False


@dataclass(frozen=True)
class Scripts:
    base: Box
    below: Row = ()
    above: Row = ()


@dataclass(frozen=True)
class BigOperator:
    """``∑`` or ``lim``. When ``large``, its limits stand under and over it, and otherwise beside it."""

    text: str
    below: Row
    above: Row
    large: bool


Box = Letters | Digits | Sign | Gap | Bracket | Group | Stack | Scripts | BigOperator
Row = tuple[Box, ...]

MINUS = Sign("−")
DOT = Sign("·", Role.TIMES)

# Widths in em, rounded up from those of Computer Modern.
_SCRIPT = 0.82
_BRACKETS = (0.39, 0.46, 0.6, 0.74, 0.8)
_SIGNS = {
    Role.RELATION: 1.36,
    Role.ADDITIVE: 1.23,
    Role.TIMES: 0.73,
    Role.SLASH: 0.5,
    Role.COMMA: 0.45,
    Role.TIGHT: 0.8,
}


def _letter_width(letter: str) -> float:
    if not (letter.isascii() and letter.isalnum()) and letter not in (*GREEK.values(), *"_ -.,+/:()"):
        return 4.5  # TeX may have to spell out its code point.
    if letter in "mwMW":
        return 0.9 if letter.islower() else 1.1
    return 0.93 if letter.isupper() else 0.5 if letter in "ijlpqrstce" else 0.64


def tight(row: Row) -> Row:
    """Signs have no space around them in an exponent or a limit."""
    return tuple(Sign(box.text) if isinstance(box, Sign) else box for box in row)


def _script_width(below: Row, above: Row) -> float:
    return _SCRIPT * max(width(tight(below)), width(tight(above)))


def _box_width(box: Box) -> float:
    match box:
        case Letters(text):
            return sum(map(_letter_width, text))
        case Digits(text):
            return 0.5 * len(text)
        case Sign(_, role):
            return _SIGNS[role]
        case Gap(thin):
            return 0.17 * thin
        case Bracket(_, size):
            return _BRACKETS[size]
        case Group(row, size):
            return width(row) + 2 * _BRACKETS[size]
        case Stack(top, bottom, binomial):
            return max(width(top), width(bottom)) + (1.5 if binomial else 0.25)
        case Scripts(base, below, above):
            return _box_width(base) + _script_width(below, above) + 0.05
        case BigOperator(_, below, above, large):
            limits = _script_width(below, above)
            return (max(1.45, limits) if large else 1.45 + limits) + 0.34


def width(row: Row) -> float:
    """The typeset width in em, erring on the wide side."""
    return sum(map(_box_width, row))


def bracket_size(row: Row) -> int:
    """The size of brackets that cover the row and stand out from those in it."""

    def needed(box: Box) -> int:
        match box:
            case Stack() | BigOperator(large=True):
                return 3
            case Group(_, size):
                return size + 1 if size in (0, 3) else size
            case Bracket(_, size):
                return size
            case Scripts(base):
                return needed(base)
        return 0

    return max(map(needed, row), default=0)
