"""Cells that hold more than a number: a footnote mark, a unit, an interval, a bound, or counts.

>>> read_cell("1.3 [0.9–1.9]")[2:5]
(<Unit.UNSTATED: -1>, 0.9, 1.9)
>>> read_cell("9/450 (2.0%)")[-2:]
(9.0, 450.0)
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hbvsym.tables import numerals
from hbvsym.tables.numerals import CENSORED, FOOTNOTE, MISSING, UNREADABLE, Numerals, read_numeral
from hbvsym.tables.rows import StoredCell
from hbvsym.tables.statements import Unit, rate_in

_LONGEST = 120
_RAISED = "¹²³⁴⁵⁶⁷⁸⁹⁰ᵃᵇᶜᵈᵉᶠᵍʰ"
_MARK = rf"[*†‡§¶※#]+\d?|[⁽]?[{_RAISED}][{_RAISED},]*[⁾]?|\[(?:note )?(?:\d{{1,3}}|[a-z])\]|\([a-z]\)"
_MARKS = re.compile(rf"^[*†‡§※]+ ?|(?: ?(?:{_MARK}|(?<=[ %)\]])[a-ep](?![a-z\d])))+(?=$| ?[(\[])")
_POWER_OF_TEN = re.compile(r"(?<![\d.,])10[¹²³⁴⁵⁶⁷⁸⁹⁰]")
_BOUND = re.compile(r"(?:<=?|≤|≦|less than)\s*(.+)|(.+?)(?:未満|以下)")
_WITH_UNIT = re.compile(r"([\d.,e+-]+(?: \d{3})*) ?(‰|(?:per|/).+)")
_LEVEL = r"(?:9\d ?% ?)?(?:ci|ui|cri|c\.i\.|range)\b[ :,=]*"
_BRACKETED = re.compile(
    rf"([^(\[]+?)[ ,;]*(?:[(\[] ?(?:{_LEVEL})?([^)\]]+)[)\]]|[,;] ?{_LEVEL}(.+)) ?([%‰]?)"
)
_BETWEEN = re.compile(r"(?<!\de)[-–—‐‑‒~〜]| to |;|, |(?<=\.\d),|(?<=\.\d\d),|(?<=\.\d\d\d),|(?<=%),")
_WHOLE = r"(\d+|\d{1,3}(?:[,. ']\d{3})+)"
_COUNTS = re.compile(rf"{_WHOLE} ?(?:/|(?:out )?of) ?{_WHOLE}")


class Cell(NamedTuple):
    """``value``, ``low`` and ``high`` are as written, in the cell's own ``unit`` or else its column's.

    The value of a ``CENSORED`` cell is its bound.
    """

    value: float
    bits: int
    unit: Unit = Unit.UNSTATED
    low: float = math.nan
    high: float = math.nan
    cases: float = math.nan
    people: float = math.nan


_BAD = Cell(math.nan, UNREADABLE)


@dataclass(frozen=True)
class Cells(Numerals):
    """Part of a column. ``details`` has a row for each further field of `Cell`, unless no cell has any."""

    details: np.ndarray | None = None

    @property
    def units(self) -> np.ndarray:
        plain = np.where(self.having(numerals.PERCENT), Unit.PERCENT, Unit.UNSTATED)
        return plain if self.details is None else np.maximum(plain, self.details[0].astype(int))


def read_cells(cells: Sequence[str], *, shares: bool) -> Cells:
    """Each cell as a `Cell`. Only ``shares`` of a population may have a unit, an interval or counts."""
    read, details = numerals.read_numerals(cells), None
    for place in np.flatnonzero(read.having(UNREADABLE)).tolist():
        cell = read_cell(cells[place])
        is_plain = (
            cell.unit in (Unit.UNSTATED, Unit.PERCENT) and math.isnan(cell.low) and math.isnan(cell.people)
        )
        if is_plain or shares:
            read.values[place], read.bits[place] = cell[:2]
        if shares and not is_plain:
            details = np.repeat(np.array(_BAD[2:])[:, None], len(cells), 1) if details is None else details
            details[:, place] = cell[2:]
    return Cells(read.values, read.bits, details)


def is_value(cell: str) -> bool:
    return not read_cell(cell).bits & (MISSING | UNREADABLE)


def read_cell(cell: str) -> Cell:
    simple = _number(cell)
    is_stored = isinstance(cell, StoredCell) and not cell.endswith("‰")
    return _compound(cell) if simple.bits & UNREADABLE and len(cell) <= _LONGEST and not is_stored else simple


@lru_cache(maxsize=1 << 12)
def _compound(cell: str) -> Cell:
    written = " ".join(numerals.in_ascii(cell).split())
    if _POWER_OF_TEN.search(written):
        return _BAD
    text = _MARKS.sub("", written)
    found = _single(text)
    if found.bits & UNREADABLE and (parts := _BRACKETED.fullmatch(text)):
        found = _joined(_single(parts[1]), (parts[2] or parts[3]).strip(), parts[4])
    return (
        found._replace(bits=found.bits | FOOTNOTE)
        if text != written and not found.bits & UNREADABLE
        else found
    )


def _number(text: str) -> Cell:
    value, bits = read_numeral(text)
    return Cell(value, bits, Unit.PERCENT if bits & numerals.PERCENT else Unit.UNSTATED)


def _single(text: str) -> Cell:
    """A number with any unit, a bound, or counts."""
    text = text.strip()
    if counts := _COUNTS.fullmatch(text):
        cases, people = (float(re.sub(r"\D", "", part)) for part in counts.groups())
        if not people:
            return _BAD if cases else Cell(math.nan, MISSING)
        return Cell(cases / people, 0, Unit.FRACTION, cases=cases, people=people)
    if bound := _BOUND.fullmatch(text):
        limit = _with_unit(bound[1] or bound[2])
        return (
            limit._replace(bits=limit.bits | CENSORED, low=0.0, high=limit.value) if limit.value > 0 else _BAD
        )
    return _with_unit(text)


def _with_unit(text: str) -> Cell:
    parts = _WITH_UNIT.fullmatch(text)
    if parts and (unit := Unit.PER_1000 if parts[2] == "‰" else rate_in(parts[2])):
        return _number(parts[1])._replace(unit=unit)
    return _number(text)


def _joined(first: Cell, inside: str, sign: str) -> Cell:
    """What stands before a bracket, with what is in it."""
    if first.bits & UNREADABLE:
        return _BAD
    second = _single(inside)
    if first.bits & MISSING:
        return first if not re.search("[1-9]", inside) else _BAD
    if first.people > 0 and second.value >= 0 and math.isnan(second.people):
        return _agreeing(first, second)
    if second.people > 0 and math.isnan(first.people):
        return _agreeing(second, first)
    if second.unit == Unit.PERCENT and first.unit == Unit.UNSTATED and first.value % 1 == 0:
        return _BAD if (first.bits | second.bits) & CENSORED else second  # 12 (3.5%)
    pieces = _BETWEEN.split(inside)
    if len(pieces) != 2 or first.people > 0:
        return _BAD
    low, high = map(_single, pieces)
    units = {first.unit, low.unit, high.unit, _with_unit(f"1{sign}").unit} - {Unit.UNSTATED}
    if len(units) > 1 or Unit.FRACTION in units or math.isnan(low.value + high.value):
        return _BAD
    marks = (low.bits | high.bits) & (numerals.POINT | numerals.COMMA)
    lowest = 0.0 if low.bits & CENSORED else low.value
    return Cell(first.value, first.bits | marks, max(units, default=Unit.UNSTATED), lowest, high.value)


def _agreeing(counts: Cell, share: Cell) -> Cell:
    """The counts, if the share that is printed with them is what they round to."""
    if share.bits & (MISSING | UNREADABLE):
        return _BAD
    last_digit = 10.0 ** -len(f"{share.value:.10f}".rstrip("0").partition(".")[2])
    for unit in (share.unit,) if share.unit >= 0 else (Unit.PERCENT, Unit.FRACTION):
        exact = counts.value * 10**unit
        if exact <= share.value if share.bits & CENSORED else abs(exact - share.value) <= last_digit:
            return counts
    return _BAD
