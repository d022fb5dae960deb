"""Columns such as ``Indicator``, ``unit`` or ``metric``, which give the unit row by row."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from hbvsym.tables.cells import is_value, read_cell
from hbvsym.tables.headers import Header
from hbvsym.tables.rows import Row, cell_at, folded, holds_totals, whole
from hbvsym.tables.statements import Unit, plain, stated_of_table, unit_of_row

_OF_UNITS = re.compile(r"(?<![a-z])(units?|uom|metrics?|einheit|unité|unidad)(?![a-z])|uom$|単位")
_OF_INDICATORS = re.compile(
    r"(?<![a-z])(indicators?|measures?|series|variable|outcome|parameter|statistic|gho|type|element)(?![a-z])|指標"
)
_OF_REMARKS = re.compile(
    r"comment|note|remark|source|reference|title|citation|study|(?<![a-z])(age|group)|備考|出典"
)
_GENERIC = re.compile(r"(obs|fact)?(value|val|estimate)?(of)?(measure|measurement)?(name|label|code)?")
_OTHER_SUBJECT = re.compile("dose|age|time|weight|volume|cost|price|currency|sampling|analysis")
_BURDEN_OF_DISEASE = {"measure", "cause", "metric", "val", "upper", "lower"}
_CODES = {  # Those of Eurostat, ECDC and the SDG database.
    "N": Unit.COUNT,
    "NR": Unit.COUNT,
    "PC": Unit.PERCENT,
    "PT": Unit.PERCENT,
    "P_THAB": Unit.PER_1000,
    "P_HTHAB": Unit.PER_100K,
}


class _Kind(Enum):
    INDICATORS = auto()  # Prose, which may name a unit.
    UNITS = auto()  # Here "Cases" or "Persons" is a statement too.
    CODES = auto()  # And here so is "PC".


@dataclass
class UnitColumns:
    """Those of a table, by place, and what they have said so far."""

    headings: dict[int, str]
    kinds: dict[int, _Kind]
    percent_is_fraction: bool

    def __post_init__(self) -> None:
        self._unit_of = lru_cache(maxsize=1 << 12)(self._unit)
        self._said: dict[Unit, str] = {}
        self._stating: set[int] = set()  # The indicator columns that have named a unit.
        self._silent_rows_follow = True

    @property
    def said(self) -> dict[Unit, str]:
        """Each thing that rows say, in the words of the first.

        Totals, and rows that leave the indicator blank, go with the other rows if those agree.
        """
        stated: dict[Unit, str] = {unit: x for unit, x in self._said.items() if unit != Unit.UNSTATED}
        return stated if len(stated) == 1 and self._silent_rows_follow else self._said

    def survey(self, rows: Sequence[Row], bare: np.ndarray) -> np.ndarray | None:
        """The unit of each row. Only those with a ``bare`` number have a say."""
        if not self.headings:
            return None
        texts = list(zip(*([row[place] for row in rows] for place in self.headings), strict=True))
        units = np.array([self._unit_of(cells)[0] for cells in texts], dtype=np.int8)
        for unit in np.unique(units[bare]).tolist():
            first = int((bare & (units == unit)).argmax())
            self._said.setdefault(Unit(unit), self._unit_of(texts[first])[1])
        silent = np.flatnonzero(bare & (units == Unit.UNSTATED)).tolist()
        self._silent_rows_follow = self._silent_rows_follow and all(self._follows(rows[x]) for x in silent)
        return units

    def _follows(self, row: Row) -> bool:
        return holds_totals(row) or any(not row[place].strip() for place in self._stating)

    def _unit(self, cells: tuple[str, ...]) -> tuple[Unit, str]:
        found: dict[Unit, str] = {}
        for (place, heading), cell in zip(self.headings.items(), cells, strict=True):
            unit = _unit_in(cell.strip(), self.kinds[place])
            words = f"the column {whole(heading)} says {whole(cell)}"
            if self.percent_is_fraction and cell.strip() == "Percent":
                unit = Unit.FRACTION
                words += ", by which Global Burden of Disease tables mean a fraction"
            if unit != Unit.UNSTATED:
                found.setdefault(unit, words)
                if self.kinds[place] == _Kind.INDICATORS:
                    self._stating.add(place)
        if any(unit >= 0 for unit in found):  # "Rate" beside "per 1,000" has its base.
            found = {unit: x for unit, x in found.items() if unit not in (Unit.NO_BASE, Unit.PROPORTION)}
        if len(found) > 1:
            return Unit.CONFLICT, " but ".join(found.values())
        return next(iter(found.items()), (Unit.UNSTATED, "a row states no unit"))


def _unit_in(cell: str, kind: _Kind) -> Unit:
    if kind == _Kind.CODES and cell in _CODES:
        return _CODES[cell]
    unit = unit_of_row(cell)
    is_subject = unit == Unit.COUNT and kind == _Kind.INDICATORS and "number of" not in plain(cell)
    return Unit.UNSTATED if is_subject else unit


def find_unit_columns(header: Header, used: Collection[int], prevalence: int) -> UnitColumns:
    """Those that are named so, and those whose every cell names a unit."""
    names = [folded(heading) for heading in header.headings]
    kinds = {
        place: kind
        for place in range(len(names))
        if place not in used and (kind := _kind_of(header, place, names, prevalence))
    }
    headings = {place: header.headings[place] for place in kinds}
    return UnitColumns(headings, kinds, _is_burden_of_disease(header, names, prevalence))


def _kind_of(header: Header, place: int, names: Sequence[str], prevalence: int) -> _Kind | None:
    heading = plain(header.headings[place])
    cells = [cell for row in header.sample if (cell := cell_at(row, place).strip())]
    if cells and all(map(is_value, cells)):
        return None
    if _OF_UNITS.search(heading):
        if _is_for_another_column(heading, place, names, prevalence):
            return None
        is_coded = all(x in _CODES or unit_of_row(x) != Unit.UNSTATED for x in cells)
        return _Kind.CODES if is_coded else _Kind.UNITS
    if _OF_INDICATORS.search(heading):
        return _Kind.INDICATORS
    names_units = cells and not _OF_REMARKS.search(heading) and all(map(_names_a_unit, cells))
    return _Kind.INDICATORS if names_units else None


def _names_a_unit(cell: str) -> bool:
    """Not so an amount, such as a dose of ``5 mg/100 ml``."""
    return bool(stated_of_table(cell)) and not re.match(r"[\d.,]+ ?[a-zµμ]{1,3} ?/", plain(cell))


def _is_for_another_column(heading: str, place: int, names: Sequence[str], prevalence: int) -> bool:
    """As with ``dose_unit``, or ``incidence_unit`` beside ``incidence``."""
    subject = re.sub(r"\W", "", folded(_OF_UNITS.sub("", heading)))
    if _GENERIC.fullmatch(subject) or names[prevalence].startswith(subject):
        return False
    others = (name for other, name in enumerate(names) if other != place)
    return bool(_OTHER_SUBJECT.fullmatch(subject.removeprefix("of"))) or any(
        x.startswith(subject) for x in others
    )


def _is_burden_of_disease(header: Header, names: Sequence[str], prevalence: int) -> bool:
    """Whether it has the columns of such a download, and nobody has multiplied its "Percent" by 100."""
    if not _BURDEN_OF_DISEASE <= {name.removesuffix("name") for name in names}:
        return False
    percents = (read_cell(cell_at(row, prevalence)).value for row in header.sample if "Percent" in row)
    return not any(value >= 1 for value in percents)
