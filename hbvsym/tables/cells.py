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
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hbvsym.tables import numerals
from hbvsym.tables.numerals import (
    CENSORED,
    COMMA,
    FOOTNOTE,
    MAYBE_GROUPED,
    MISSING,
    POINT,
    UNREADABLE,
    Numerals,
    read_numeral,
)
from hbvsym.tables.rows import StoredCell
from hbvsym.tables.statements import Unit, rate_in

_LONGEST = 120
_RAISED = "¹²³⁴⁵⁶⁷⁸⁹⁰ᵃᵇᶜᵈᵉᶠᵍʰ"
_MARK = (
    rf"[*†‡§¶※#注]+\d?|[⁽]?[{_RAISED}][{_RAISED},]*[⁾]?|\[(?:note )?(?:\d{{1,3}}|[a-z])\]|\([a-z]\)"
    r"|(?<=\d)[a-d]"
)
_CITED = re.compile(r"(\d+[.,]\d+%?)\[\d+(?:[,–-] ?\d+)+\]")  # 1.46[3-5], if that is no interval for it.
_MARKS = re.compile(rf"^[*†‡§※]+ ?|(?: ?(?:{_MARK}|(?<=[ %)\]])[a-ep](?![a-z\d])))+(?=$| ?[(\[])")
_POWER_OF_TEN = re.compile(r"(?<![\d.,])10[¹²³⁴⁵⁶⁷⁸⁹⁰]")
_BOUND = re.compile(r"(?:<=?|≤|≦|less than)\s*(.+)|(.+?)(?:未満|以下)")
_WITH_UNIT = re.compile(r"([\d.,e+-]+(?: \d{3})*) ?(‰|(?:per|/).+)")
_LEVEL = r"(?:9\d ?% ?)?(?:ci|ui|cri|c\.i\.|range)\b[ :,=]*"
_BRACKETED = re.compile(
    rf"([^(\[]+?)[ ,;]*(?:[(\[] ?(?:{_LEVEL})?([^)\]]+)[)\]]|[,;] ?{_LEVEL}(.+)) ?([%‰]?)"
)
_BETWEEN = re.compile(
    r"(?<!\de)[-–—‐‑‒~〜]| (?:to|à|a|bis) |;|, |(?<=\.\d),|(?<=\.\d\d),|(?<=\.\d\d\d),|(?<=%),"
)
_RAISED_POINT = re.compile(r"(?<=\d)·(?=\d)")
_DECIMAL = r"(0\.\d+|\d+\.\d\d?)"  # Not 1.234, which may be in thousands.
_USUAL_INTERVAL = re.compile(rf"{_DECIMAL} [(\[]{_DECIMAL} ?[-–] ?{_DECIMAL}[)\]]", re.ASCII)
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
_SIGNS = {"": Unit.UNSTATED, "%": Unit.PERCENT, "‰": Unit.PER_1000}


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
    read, compound = numerals.read_numerals(cells), {}
    for place in np.flatnonzero(read.having(UNREADABLE)).tolist():
        cell = read_cell(cells[place])
        if cell.unit in (Unit.UNSTATED, Unit.PERCENT) and math.isnan(cell.low) and math.isnan(cell.people):
            read.values[place], read.bits[place] = cell.value, cell.bits
        elif shares:
            compound[place] = cell
    if not compound:
        return Cells(read.values, read.bits)
    places, fields = list(compound), np.array(list(compound.values()), dtype=float).T
    details = np.repeat(np.array(_BAD[2:])[:, None], len(cells), axis=1)
    read.values[places], read.bits[places], details[:, places] = fields[0], fields[1], fields[2:]
    return Cells(read.values, read.bits, details)


def is_value(cell: str) -> bool:
    return not read_cell(cell).bits & (MISSING | UNREADABLE)


def read_cell(cell: str) -> Cell:
    simple = _number(cell)
    is_stored = isinstance(cell, StoredCell) and not cell.endswith("‰")
    return _compound(cell) if simple.bits & UNREADABLE and len(cell) <= _LONGEST and not is_stored else simple


@lru_cache(maxsize=1 << 12)
def _compound(cell: str) -> Cell:
    if usual := _USUAL_INTERVAL.fullmatch(cell):  # Only for speed.
        return Cell(float(usual[1]), POINT, Unit.UNSTATED, float(usual[2]), float(usual[3]))
    written = _RAISED_POINT.sub(".", " ".join(numerals.in_ascii(cell).split()))
    if _POWER_OF_TEN.search(written):
        return _BAD
    text = _MARKS.sub("", written)
    found = _bracketed(text)
    if not found.low <= found.value <= found.high and (cited := _CITED.fullmatch(text)):
        text, found = cited[1], _number(cited[1])
    if text != written and not found.bits & UNREADABLE:
        return found._replace(bits=found.bits | FOOTNOTE)
    return found


def _bracketed(text: str) -> Cell:
    """A `_single`, with or without a bracket after it."""
    found = _single(text)
    if found.bits & UNREADABLE and (parts := _BRACKETED.fullmatch(text)):
        return _joined(_single(parts[1]), (parts[2] or parts[3]).strip(), parts[4])
    return found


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
    ends = [*map(_single, _BETWEEN.split(inside))]
    if second.bits & MISSING or all(end.bits & MISSING for end in ends):  # 1.3 [... - ...]
        return first
    if len(ends) != 2 or first.people > 0:
        return _BAD
    return _with_interval(first, ends[0], ends[1], sign)


def _with_interval(estimate: Cell, low: Cell, high: Cell, sign: str) -> Cell:
    units = {estimate.unit, low.unit, high.unit, _SIGNS[sign]} - {Unit.UNSTATED}
    if len(units) > 1 or Unit.FRACTION in units or math.isnan(low.value + high.value):
        return _BAD
    if low.bits & CENSORED:
        low = Cell(0.0, 0)
    parts = [low, estimate, high]
    if not _in_order(parts) and _in_order(grouped := [*map(_in_thousands, parts)]):  # 900 (800-1,100)
        low, estimate, high = grouped
    bits = estimate.bits
    for end in (low, high):
        if not end.bits & MAYBE_GROUPED:
            bits |= end.bits & (POINT | COMMA)
    return Cell(estimate.value, bits, max(units, default=Unit.UNSTATED), low.value, high.value)


def _in_order(cells: Sequence[Cell]) -> bool:
    return all(a.value <= b.value for a, b in pairwise(cells))


def _in_thousands(cell: Cell) -> Cell:
    if not cell.bits & MAYBE_GROUPED:
        return cell
    return cell._replace(value=round(cell.value * 1000), bits=cell.bits & ~(MAYBE_GROUPED | POINT | COMMA))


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
