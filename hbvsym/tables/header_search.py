"""Which of a file's first rows are its header, and which are titles or data."""

import re
from collections.abc import Iterator, Sequence

from hbvsym._errors import InputError
from hbvsym.tables.cells import is_value, read_cell
from hbvsym.tables.headers import Header, is_period, letter, places_of
from hbvsym.tables.numerals import MISSING, UNREADABLE
from hbvsym.tables.rows import NumberedRow, Row, cell_at, filled_width, folded, whole
from hbvsym.tables.statements import is_unit_label, stated_in

_MOST_ROWS_BESIDE = 2
_SHORT_HEADING = 24
_MOST_LISTED = 60
_UNIT = re.compile(
    r"[(\[（]?(in )?([%％‰]|per ?cent|per [\d ,.]+k?)[)\]）]?|[(\[（][^()（）]{1,20}[)\]）]", re.I
)
_AGES = re.compile(r"\s*\d\d? ?[-–~〜～] ?\d\d?\s*")
_YOUNGEST = re.compile(r"\s*< ?\d\d?\s*")
_LIKE_A_VALUE = re.compile(r"\s*([<>~≈≥]?\s*\d+[.,·]\d++(?!\s*(%\s*)?[^\W\d]{2})|\d+/\d+\s*\()")


def _holds_data(row: Row) -> bool:
    """Whether there is a value in it. Years, and ages such as <5 before 5-14, may be headings."""
    return any(
        is_value(cell)
        and not is_period(cell)
        and not (_YOUNGEST.fullmatch(cell) and _AGES.fullmatch(cell_at(row, place + 1)))
        for place, cell in enumerate(row)
        if cell
    )


def _has_numbers(rows: Sequence[Row], place: int) -> bool:
    return any(is_value(cell := cell_at(row, place)) and not is_period(cell) for row in rows)


def _filled(row: Row) -> list[int]:
    return [place for place, cell in enumerate(row) if cell.strip()]


def _is_upper(row: Row, lower: Row) -> bool:
    """Whether a row names groups of columns. A title stands in the first column, or is cut at its commas."""
    later = [row[place] for place in _filled(row) if place > _filled(lower)[0]]
    if len(later) == 1 and is_unit_label(later[0]):  # Tables have their unit at the top right.
        return False
    is_level = bool(later) or not cell_at(lower, _filled(row)[0]).strip()
    return is_level and not _holds_data(row) and not (later and all(x.startswith(" ") for x in later))


def _is_lower(row: Row, upper: Row, after: Sequence[Row]) -> bool:
    """Whether a row goes on with the headings: it fills gaps in them, or has no name as a row of data has.

    It must have words where the rows ``after`` it have numbers.
    """
    if _holds_data(row):
        return False
    first, names = _filled(upper)[0], [upper[place] for place in _filled(upper)]
    words = [place for place in _filled(row) if place > first and _may_be_heading(row[place])]
    if not words or (any(map(_holds_data, after)) and not any(_has_numbers(after, x) for x in words)):
        return False
    if not cell_at(row, first).strip():
        return len(_filled(row)) > 1
    fills_gaps = any(place > first and not cell_at(upper, place).strip() for place in _filled(row))
    is_as_wide = row[first] == upper[first] or (len(upper) >= filled_width(row) and len(names) > 1)
    return len(_filled(row)) > 2 and ((fills_gaps and is_as_wide) or len(set(names)) < len(names))


def _may_be_heading(cell: str) -> bool:
    return is_period(cell) or bool(read_cell(cell).bits & UNREADABLE and not _LIKE_A_VALUE.match(cell))


def _is_units(row: Row, own: Row, wanted: Sequence[str]) -> bool:
    cells = [cell_at(row, place).strip() for name in wanted for place in places_of(own, name)[:1]]
    filled = [row[place].strip() for place in _filled(row) if row[place] != cell_at(own, place)]
    others = [cell for cell in filled if not _UNIT.fullmatch(cell)]
    all_units = filled and (not others or len(others) == 1 < len(filled) - 1)
    is_stated = any(_UNIT.fullmatch(cell) and stated_in(cell) for cell in cells)
    is_data = any(is_value(cell) for cell in row) or any(x and read_cell(x).bits & MISSING for x in cells)
    return bool((all_units and (len(filled) > 1 or stated_in(filled[0]))) or is_stated) and not is_data


def _around(head: list[NumberedRow], index: int, wanted: Sequence[str]) -> Header:
    """The header that has this row as its own."""
    rows = [row for _, row in head]

    def adjacent(upper: int) -> bool:
        return 0 <= upper < len(head) - 1 and head[upper + 1][0] == head[upper][0] + 1

    top = bottom = index
    while index - top < _MOST_ROWS_BESIDE and adjacent(top - 1) and _is_upper(rows[top - 1], rows[top]):
        top -= 1
    units: Row = []
    while adjacent(bottom) and not units:
        if _is_units(rows[bottom + 1], rows[bottom], wanted):
            units = rows[bottom + 1]
        elif bottom - index < _MOST_ROWS_BESIDE and _is_lower(
            rows[bottom + 1], rows[bottom], rows[bottom + 2 :]
        ):
            bottom += 1
        else:
            break
    last = bottom + bool(units)
    below = rows[index + 1 : bottom + 1]
    return Header(head[last][0], rows[index], rows[top:index], below, units, rows[:top], rows[last + 1 :])


def _row_with(head: list[NumberedRow], wanted: Sequence[str]) -> int | None:
    """The first row that has every wanted heading, unless it is a title or a group's name above another."""
    found, has_numbers, place = None, False, 0
    for index, (_, row) in enumerate(head):
        if {*map(folded, wanted)} <= {*map(folded, row)}:
            width, best = filled_width(row), 0 if found is None else filled_width(head[found][1])
            if (width >= best and not has_numbers) or width > best == 1:
                found, has_numbers, place = index, False, places_of(row, wanted[0])[0]
                continue
        has_numbers = has_numbers or (found is not None and is_value(cell_at(row, place)))
    return found


def _candidates(head: list[NumberedRow], wanted: Sequence[str]) -> Iterator[Header]:
    """A header round each row without a value. Under the wrong separator, that is every row."""
    return (_around(head, index, wanted) for index, (_, row) in enumerate(head) if not _holds_data(row))


def find_header(head: list[NumberedRow], wanted: Sequence[str]) -> Header | None:
    """The header in which every name stands for a column."""
    index = _row_with(head, wanted)
    plain = None if index is None else _around(head, index, wanted)
    if plain and plain.has_values(wanted[0]):
        return plain
    first = wanted[0]
    fitting = (x for x in _candidates(head, wanted) if all(map(x.names_in, wanted)) and x.has_values(first))
    ranked = sorted(
        fitting, key=lambda x: (_may_end_in_data(x, first), not x.starts_data(first), -len(x.parts))
    )
    return ranked[0] if ranked else plain or _without_values(head, wanted)


def _may_end_in_data(header: Header, name: str) -> bool:
    """Whether its own row may be the first of the data, with a bad value that would vanish into a heading.

    It may if the row above could be the whole header, unless it has several words over columns of numbers.
    """
    own, place = header.own, header.first_place(name)
    if _LIKE_A_VALUE.match(cell_at(own, place)):
        return True
    if not header.above:
        return False
    upper = [cell_at(header.above[-1], x).strip() for x in _filled(own)]
    is_complete = all(upper) and len(set(upper)) == len(upper) and upper[0] != own[_filled(own)[0]].strip()
    words = [x for x in _filled(own) if own[x][0].isalpha() or is_period(own[x])]
    over_numbers = {own[x] for x in words if _has_numbers(header.sample, x)}
    return is_complete and len(over_numbers) < 2


def _without_values(head: list[NumberedRow], wanted: Sequence[str]) -> Header | None:
    """A header that has the names as headings, though no number stands under it so far."""
    for header in _candidates(head, wanted):
        if all((names := header.names_in(name)) and all(map(header.matches, names)) for name in wanted):
            return header
    return None


def likeliest_headings(head: list[NumberedRow], wanted: Sequence[str]) -> Row:
    """Those to show when no header has every name: the first row with the most of them, or most words."""
    keys = {folded(name) for name in wanted if len(name) > 1 or not name.isupper()}  # Not letters.

    def likeness(index: int) -> tuple[int, bool, int]:
        row = head[index][1]
        words = sum(bool(cell.strip()) and not re.match(r"\s*[\d.<>-]", cell) for cell in row)
        is_headings = filled_width(row) > 1 and not _holds_data(row)
        return len(keys & {*map(folded, row)}), is_headings, len(_filled(row)) if is_headings else words

    if not head:
        return []
    header = _around(head, max(range(len(head)), key=likeness), wanted)
    return header.headings


def unknown_columns(sheets: Sequence[Row], wanted: Sequence[str]) -> InputError:
    """The error for a file in which no header has every name. ``sheets`` has the headings of each."""
    columns = {(place, cell): None for row in sheets for place, cell in enumerate(row) if cell.strip()}
    if not columns:
        return InputError("the file is empty")
    absent = [name for name in dict.fromkeys(wanted) if not any(places_of(row, name) for row in sheets)]
    names = ", ".join(map(whole, absent or wanted))
    problem = f"no column {names}" if absent else f"no one sheet has the columns {names}"
    shown = [
        whole(cell)
        + (f" (column {letter(place)})" if len(cell) > _SHORT_HEADING or " " in cell.strip() else "")
        for place, cell in list(columns)[:_MOST_LISTED]
    ]
    more = f" and {len(columns) - len(shown):,} more" if len(columns) > len(shown) else ""
    return InputError(f"{problem}; the columns are {', '.join(shown)}{more}; a column's letter will do too")
