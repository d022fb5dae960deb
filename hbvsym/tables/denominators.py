"""Telling a column of counts from one of whole percentages, by its heading and the columns beside it."""

import re
from collections.abc import Collection

import numpy as np

from hbvsym.tables.cells import read_cell
from hbvsym.tables.headers import Header, is_period, letter
from hbvsym.tables.rows import cell_at
from hbvsym.tables.statements import plain, stated_in


def _words(western: str, eastern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])({western})(?![a-z])|{eastern}")


_SHARE = _words(
    r"p|p0|(sero)?prev(?!alent)\w*|rates?|share|positivity|estimate|val|value|at.birth", "率|割合"
)
_COUNT = _words(
    r"n?pos|(sero)?positi(ves?|v|fs?|vos?)|cases|casos|counts?|events|number|numerator"
    "|infected|reactive|carriers",
    "数|陽性",
)
_SURELY_COUNT = _words("cases|counts?|events|number|numerator", "数")
_TESTED = _words(
    r"n?tested|tests|getestet|testés|n?tot|total|n|sampled?|samples|examined|screened|denom\w*|participants"
    "|subjects|donors",
    "受診|受検|検査|対象|総数",
)
_PEOPLE = _words("population|people|persons", "人口")
_NO_COUNT = _words("years?|ages?|id|code|period|time", "年")


def _is_named_as_counts(header: Header, place: int) -> bool:
    """Whether the column's own heading speaks of counts, whatever the title or its group's heading says."""
    own = header.parts[place][-1] if header.parts[place] else ""
    is_counts = _COUNT.search(plain(own)) or own.lower() == "n"
    return bool(is_counts) and not _SHARE.search(plain(own)) and not stated_in(own)


def counts_advice(header: Header, place: int, used: Collection[int], has_title_unit: bool) -> str | None:
    """For a column of whole numbers: how to name it with its denominator, or None if it may be a share."""
    headings = [plain(heading) for heading in header.headings]
    is_named = _is_named_as_counts(header, place)
    if not is_named and _may_be_share(header, place, has_title_unit):
        return None
    values, fitting = _values(header, place), []
    for other, heading in enumerate(headings):
        if other == place or (other in used and not (is_named and _TESTED.search(heading))):
            continue
        is_tested = bool(_TESTED.search(heading))
        may_be_total = is_tested or _PEOPLE.search(heading) or (is_named and not _NO_COUNT.search(heading))
        if may_be_total and _may_divide(values, _values(header, other)):
            fitting.append((not is_tested, abs(other - place), other))
    if not fitting:
        return f"{_name(header, place)}/COLUMN" if _SURELY_COUNT.search(headings[place]) else None
    denominator = min(fitting)[-1]
    if not is_named and _is_percentage_of_another(header, place, denominator):
        return None
    advice = f"{_name(header, place)}/{_name(header, denominator)}"
    return f'"{advice}"' if re.search(r"[^\w/.-]", advice) else advice


def _may_be_share(header: Header, place: int, has_title_unit: bool) -> bool:
    """By its heading, or by a title whose unit is that of no other column."""

    def is_share(heading: str) -> bool:
        return bool(_SHARE.search(plain(heading)) or stated_in(heading))

    own = header.headings[place]
    return is_share(own) or is_period(own) or (has_title_unit and not any(map(is_share, header.headings)))


def _values(header: Header, place: int) -> np.ndarray:
    return np.array([read_cell(cell_at(row, place)).value for row in header.sample])


def _may_divide(values: np.ndarray, totals: np.ndarray) -> bool:
    known = np.isfinite(values) & np.isfinite(totals)
    return bool(known.any() and (totals[known] >= values[known]).all() and not (totals[known] % 1).any())


def _is_percentage_of_another(header: Header, place: int, denominator: int) -> bool:
    """Whether a further column holds the counts, and this one what they round to in percent."""
    values, totals = _values(header, place), _values(header, denominator)
    known = np.isfinite(values) & np.isfinite(totals) & (totals > 0)
    return any(
        (np.abs(100 * _values(header, other)[known] / totals[known] - values[known]) <= 0.5).all()
        for other in range(len(header.parts))
        if known.any() and other != place and _is_named_as_counts(header, other)
    )


def _name(header: Header, place: int) -> str:
    heading = header.headings[place]
    return heading if heading.isprintable() and header.matches(heading) == [place] else letter(place)
