"""Columns such as ``Indicator``, ``unit`` or ``metric``, which give the unit row by row."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from hbvsym.tables.cells import is_value
from hbvsym.tables.headers import Header
from hbvsym.tables.rows import Row, cell_at, folded, whole
from hbvsym.tables.statements import Unit, plain, stated_in, unit_of_row

_OF_UNITS = re.compile(r"(?<![a-z])(units?|uom|metrics?|einheit|unité|unidad)(?![a-z])|uom$|単位")
_OF_INDICATORS = re.compile(
    r"(?<![a-z])(indicators?|measures?|series|variable|outcome|parameter|statistic|gho|type|element)(?![a-z])|指標"
)
_OF_REMARKS = re.compile(
    r"comment|note|remark|source|reference|title|citation|study|(?<![a-z])(age|group)|備考|出典"
)
_GENERIC = re.compile(r"(obs|fact)?(value|val|estimate)?(of)?(measure|measurement)?(name|label|code)?")
_BURDEN_OF_DISEASE = {"measure", "cause", "metric", "val", "upper", "lower"}


@dataclass
class UnitColumns:
    """``said`` has, for each thing that rows say, the words in which the first of them says it."""

    headings: dict[int, str]
    strict: set[int]  # Columns of nothing but units, in which "Cases" or "Persons" is a statement too.
    percent_is_fraction: bool
    said: dict[Unit, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._unit_of = lru_cache(maxsize=1 << 12)(self._unit)

    def survey(self, rows: Sequence[Row], bare: np.ndarray) -> np.ndarray | None:
        """The unit of each row. Only those with a ``bare`` number have a say."""
        if not self.headings:
            return None
        texts = list(zip(*([row[place] for row in rows] for place in self.headings), strict=True))
        units = np.array([self._unit_of(cells)[0] for cells in texts], dtype=np.int8)
        for unit in np.unique(units[bare]).tolist():
            self.said.setdefault(Unit(unit), self._unit_of(texts[int((bare & (units == unit)).argmax())])[1])
        return units

    def _unit(self, cells: tuple[str, ...]) -> tuple[Unit, str]:
        found: dict[Unit, str] = {}
        for (place, heading), cell in zip(self.headings.items(), cells, strict=True):
            unit, words = unit_of_row(cell), f"the column {whole(heading)} says {whole(cell)}"
            if self.percent_is_fraction and cell.strip() == "Percent":
                unit, words = (
                    Unit.FRACTION,
                    f"{words}, by which Global Burden of Disease tables mean a fraction",
                )
            if unit != Unit.UNSTATED and (
                unit != Unit.COUNT or place in self.strict or "number of" in plain(cell)
            ):
                found.setdefault(unit, words)
        if any(unit >= 0 for unit in found):  # "Rate" beside "per 1,000" has its base.
            found = {unit: x for unit, x in found.items() if unit not in (Unit.NO_BASE, Unit.PROPORTION)}
        if len(found) > 1:
            return Unit.CONFLICT, " but ".join(found.values())
        return next(iter(found.items()), (Unit.UNSTATED, "a row states no unit"))


def find_unit_columns(header: Header, used: Collection[int], prevalence: int) -> UnitColumns:
    """Those that are named so, and those whose every cell names a unit."""
    names = [folded(header.heading_at(place)) for place in range(len(header.parts))]
    headings, strict = {}, set()
    for place in set(range(len(names))) - set(used):
        heading = plain(header.heading_at(place))
        cells = [cell for row in header.sample if (cell := cell_at(row, place).strip())]
        if cells and all(map(is_value, cells)):
            continue
        if _OF_UNITS.search(heading):
            subject = re.sub(r"\W", "", folded(_OF_UNITS.sub("", heading)))
            is_anothers = not _GENERIC.fullmatch(subject) and not names[prevalence].startswith(subject)
            if is_anothers and any(x.startswith(subject) for other, x in enumerate(names) if other != place):
                continue  # As with incidence_unit beside incidence.
            strict.add(place)
        elif not _OF_INDICATORS.search(heading) and (
            _OF_REMARKS.search(heading) or not cells or not all(stated_in(x, prose=True) for x in cells)
        ):
            continue
        headings[place] = header.heading_at(place)
    is_gbd = _BURDEN_OF_DISEASE <= {name.removesuffix("name") for name in names}
    small = all(
        not is_value(x) or x.strip()[:2] in ("0", "0.") or "e-" in x.lower()
        for x in _percents(header, prevalence)
    )
    return UnitColumns(dict(sorted(headings.items())), strict, is_gbd and small)


def _percents(header: Header, place: int) -> list[str]:
    return [cell_at(row, place) for row in header.sample if "Percent" in row]
