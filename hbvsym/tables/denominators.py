"""Telling a column of counts from one of whole percentages, by its heading and the columns beside it."""

import re
from collections.abc import Collection

from hbvsym.tables.cells import read_cell
from hbvsym.tables.headers import Header, letter
from hbvsym.tables.rows import cell_at
from hbvsym.tables.statements import plain


def _words(western: str, eastern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])({western})(?![a-z])|{eastern}")


_SHARE = _words(r"p|p0|(sero)?prev\w*|rates?|share|positivity|estimate|val|value|at.birth", "率|割合")
_COUNT = _words(
    "n?pos|(sero)?positives?|cases|counts?|events|number|numerator|infected|reactive", "数|陽性者"
)
_SURELY_COUNT = _words("cases|counts?|events|number|numerator", "数")
_TESTED = _words(
    r"n?tested|tests|n?tot|total|n|sampled?|samples|size|examined|screened|denom\w*|participants|subjects|donors"
    "|population|people|persons",
    "受診|受検|検査|対象|総数|人口",
)
_NO_COUNT = _words("years?|ages?|id|code|period|time", "年")


def counts_advice(header: Header, place: int, used: Collection[int]) -> str | None:
    """For a column of whole numbers: how to name it with its denominator, or None if it may be a share."""
    heading = plain(header.heading_at(place))
    if _SHARE.search(heading):
        return None
    values = [read_cell(cell_at(row, place)).value for row in header.sample]
    fitting = []
    for other in set(range(len(header.parts))) - set(used):
        pairs = [
            (x, read_cell(cell_at(row, other)).value) for x, row in zip(values, header.sample, strict=True)
        ]
        known = [(x, total) for x, total in pairs if x == x and total == total]
        if known and all(total >= x and total % 1 == 0 for x, total in known):
            words = plain(header.heading_at(other))
            if _TESTED.search(words) or (_COUNT.search(heading) and not _NO_COUNT.search(words)):
                fitting.append((not _TESTED.search(words), abs(other - place), other))
    if not fitting:
        return f"{_name(header, place)}/COLUMN" if _SURELY_COUNT.search(heading) else None
    advice = f"{_name(header, place)}/{_name(header, min(fitting)[-1])}"
    return f'"{advice}"' if re.search(r"[^\w/.-]", advice) else advice


def _name(header: Header, place: int) -> str:
    heading = header.heading_at(place)
    return heading if heading.isprintable() and header.matches(heading) == [place] else letter(place)
