"""Cells as numbers: what each says by itself, before its column's unit and decimal mark are known."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

import numpy as np

from hbvsym._numerals import DECIMAL
from hbvsym.tables.rows import StoredCell

# What a cell shows besides its value, as bits.
MISSING = 1
UNREADABLE = 2
PERCENT = 4
POINT = 8
COMMA = 16
MAYBE_GROUPED = 32  # 1,234 or 1.234: the mark may set off decimals or thousands.
FOOTNOTE = 64
CENSORED = 128  # As in <0.1.

_MISSING = re.compile(
    r"|n[./]? ?[ard]\.?|#n/?a|<na>|nan|null|none|missing|[-–—―ー]{1,3}|\.{1,3}|…{1,2}|:|・{1,3}|\[[xz]\]"
    r"|no (data|estimates?|information|report)( available| reported)?"
    r"|(data )?(unavailable|suppressed|missing)"
    r"|(data |estimates? )?not (available|applicable|reported|estimated|collected|done|tested|stated)"
    r"|(データ|該当)(なし|無し)|不明|不詳|keine (daten|angabe)|k\. ?a\.|sin datos|pas de données"
)
# Not Unicode normalisation, which would take the footnote of 0.5¹ into the number.
_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {
    ord(sign): ord(plain) for sign, plain in zip("−\xa0\u2009\u202f\u3000’", "-    '", strict=True)
}
_DECIMAL = re.compile(f"[+-]?{DECIMAL}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_MAYBE_GROUPED = re.compile(r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$", re.ASCII | re.MULTILINE)
_PLAIN_LINES = re.compile(r"[0-9.eE+\n-]*")
_LONGEST = 400


@dataclass(frozen=True)
class Numerals:
    """Part of a column: the values as written (NaN where there is none), and the bits of each."""

    values: np.ndarray
    bits: np.ndarray

    def having(self, bit: int) -> np.ndarray:
        return (self.bits & bit) != 0


def read_numeral(cell: str) -> tuple[float, int]:
    """A cell's value as written, taking a lone comma or point for the decimal mark, and its bits.

    >>> read_numeral("０,65 ％") == (0.65, COMMA | PERCENT)
    True
    """
    return _read(cell) if len(cell) <= _LONGEST else (math.nan, UNREADABLE)


def in_ascii(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_TO_ASCII)).strip().lower()


@lru_cache(maxsize=1 << 12, typed=True)
def _read(cell: str) -> tuple[float, int]:
    text = in_ascii(cell)
    if _MISSING.fullmatch(text):
        return math.nan, MISSING
    bits = 0
    if text.endswith("%"):
        text, bits = text[:-1].rstrip(), PERCENT
    if _DECIMAL.fullmatch(text.replace(",", ".")):
        if not isinstance(cell, StoredCell):
            bits |= COMMA if "," in text else POINT if "." in text else 0
            bits |= MAYBE_GROUPED if _MAYBE_GROUPED.match(text) else 0
        return float(text.replace(",", ".")), bits
    if grouped := _GROUPED.fullmatch(text):
        mark = {",": COMMA, ".": POINT, None: 0}[grouped[2]]
        return float(text.replace(grouped[1], "").replace(",", ".")), bits | mark
    return math.nan, UNREADABLE


def is_number(cell: str) -> bool:
    return not read_numeral(cell)[1] & (MISSING | UNREADABLE)


def read_numerals(cells: Sequence[str]) -> Numerals:
    """`read_numeral` of each cell, faster where all are plain."""
    lines = "\n".join(cells)
    if _PLAIN_LINES.fullmatch(lines) and {*map(type, cells)} == {str}:
        try:
            values = np.array([*map(float, cells)])
        except ValueError:
            pass
        else:
            marks = np.array([POINT * ("." in cell) for cell in cells], dtype=np.uint8)
            if _MAYBE_GROUPED.search(lines):
                marks[[*map(bool, map(_MAYBE_GROUPED.search, cells))]] |= MAYBE_GROUPED
            return Numerals(values, marks)
    numbers, bits = zip(*map(read_numeral, cells), strict=True)
    return Numerals(np.array(numbers), np.array(bits, dtype=np.uint8))


def hundredths(values: np.ndarray, power: int = 2) -> np.ndarray:
    """Percentages or rates as fractions, rounded once: 0.65 gives the very float that 0.0065 does.

    >>> hundredths(np.array([0.65, 1.1])).tolist(), 0.65 / 100
    ([0.0065, 0.011], 0.006500000000000001)
    """
    with np.errstate(over="ignore"):
        digits = np.rint(values * 1e12)  # Exact for a number of up to 15 digits, 12 of them decimals.
    fractions = digits / 10.0 ** (12 + power)
    longer = np.isfinite(values) & ((digits / 1e12 != values) | (np.abs(digits) >= 1e15))
    fractions[longer] = [float(Decimal(repr(value)).scaleb(-power)) for value in values[longer].tolist()]
    return fractions
