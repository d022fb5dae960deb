"""The header of a table, which may take several rows, and the column that a name stands for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from hbvsym._errors import InputError
from hbvsym.tables.cells import is_value, read_cell
from hbvsym.tables.numerals import MISSING, UNREADABLE
from hbvsym.tables.rows import NumberedRow, Row, SpannedCell, cell_at, filled_width, folded, whole
from hbvsym.tables.statements import stated_in

_MOST_ROWS_BESIDE = 2
_SHORT_HEADING = 24
_MOST_LISTED = 60
_UNIT = re.compile(
    r"[(\[（]?(in )?([%％‰]|per ?cent|per [\d ,.]+k?)[)\]）]?|[(\[（][^()（）]{1,20}[)\]）]", re.I
)
_YEAR = re.compile(r"\s*(19|20)\d\d\s*")
_LETTERS = re.compile("[A-Z]{1,3}")


def letter(place: int) -> str:
    """A column's letter in a spreadsheet.

    >>> letter(0), letter(26)
    ('A', 'AA')
    """
    return (letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


@dataclass(frozen=True)
class Header:
    """The row of headings in which the names were found, with the rows around it that belong to it."""

    number: int  # Of its last row.
    own: Row
    above: list[Row]
    below: list[Row]
    units: Row  # A last row that holds nothing but units; or empty.
    titles: list[Row]  # The rows above all these that are not empty.
    sample: list[Row]  # The first rows of data.

    @cached_property
    def parts(self) -> list[tuple[str, ...]]:
        """Each column's headings from the top, with those of the groups that it is in."""
        rows = [*self.above, self.own, *self.below]
        width = max(map(filled_width, rows))
        texts = [[cell_at(row, place).strip() for place in range(width)] for row in rows]
        for depth, row in enumerate(rows[:-1]):
            merged = any(isinstance(cell, SpannedCell) for cell in row)
            for place in range(1, width):
                in_group = all(upper[place] == upper[place - 1] for upper in texts[:depth])
                has_heading = any(lower[place] for lower in texts[depth + 1 :])
                spans = isinstance(cell_at(row, place), SpannedCell) if merged else in_group and has_heading
                if (
                    spans
                    and not texts[depth][place]
                    and (merged or any(x[place - 1] for x in texts[depth + 1 :]))
                ):
                    texts[depth][place] = texts[depth][place - 1]
        texts.append([cell_at(self.units, place).strip() for place in range(width)])
        return [tuple(dict.fromkeys(filter(None, column))) for column in zip(*texts, strict=True)]

    def heading_at(self, place: int) -> str:
        return " ".join(self.parts[place])

    @cached_property
    def cells(self) -> Row:
        """The headings as one row. One that tells its column apart by itself stays as it is."""
        if not (self.above or self.below):
            return self.own
        own = [cell_at(self.own, place) for place in range(len(self.parts))]
        return [
            cell if cell.strip() and not self.below and own.count(cell) == 1 else self.heading_at(place)
            for place, cell in enumerate(own)
        ]

    def matches(self, name: str) -> list[int]:
        """The columns that have this heading, in one row or spread over several."""
        alike = [] if self.below else _places(self.own, name)
        return alike or self._spellings.get(folded(name), [])

    @cached_property
    def _spellings(self) -> dict[str, list[int]]:
        complete: dict[str, list[int]] = {}
        partial: dict[str, list[int]] = {}
        for place, parts in enumerate(self.parts):
            for size in range(1, len(parts) + 1):
                keys = {folded(glue.join(x)) for x in combinations(parts, size) for glue in " /:"}
                for key in keys:
                    (complete if size == len(parts) else partial).setdefault(key, []).append(place)
        return partial | complete

    def _by_letter(self, name: str) -> list[int]:
        is_letter = _LETTERS.fullmatch(name.strip())
        return [
            place for place in range(len(self.parts) if is_letter else 0) if letter(place) == name.strip()
        ]

    def names_in(self, name: str) -> list[str]:
        """The name if it stands for a column, or else the two in ``positive/tested``; or none."""
        splits = ([name[: x.start()], name[x.end() :]] for x in re.finditer("[/／]", name))
        options = [[name], *splits]
        return next((x for x in options if all(self.matches(y) or self._by_letter(y) for y in x)), [])

    def place_of(self, name: str) -> int:
        places = self.matches(name) or self._by_letter(name)
        if len(places) > 1:
            numbers = " and ".join(str(place + 1) for place in places[:10])
            choices = ", ".join(
                f"{letter(place)} for {whole(self.heading_at(place))}" for place in places[:10]
            )
            raise InputError(f"columns {numbers} share the heading {whole(name)}; give {choices}")
        return places[0]

    def has_values(self, name: str) -> bool:
        """Whether there are numbers in the column of this name."""
        place = self._first_place(name)
        return any(is_value(cell_at(row, place)) for row in self.sample)

    def starts_data(self, name: str) -> bool:
        """Whether the first thing in the column of this name is a value, and not a further heading."""
        cells = (cell_at(row, self._first_place(name)) for row in self.sample)
        first = next((cell for cell in cells if not read_cell(cell).bits & MISSING), "")
        return is_value(first) and not _YEAR.fullmatch(first)

    def _first_place(self, name: str) -> int:
        first = self.names_in(name)[0]
        return (self.matches(first) or self._by_letter(first))[0]


def _places(cells: Row, name: str) -> list[int]:
    key = folded(name)
    alike = [place for place, cell in enumerate(cells) if folded(cell) == key]
    return [place for place in alike if cells[place].strip() == name.strip()] or alike


def _holds_data(row: Row) -> bool:
    return any(is_value(cell) and not _YEAR.fullmatch(cell) for cell in row if cell)


def _filled(row: Row) -> list[int]:
    return [place for place, cell in enumerate(row) if cell.strip()]


def _is_upper(row: Row, lower: Row) -> bool:
    """Whether a row names groups of columns. A title stands in the first column, or is cut at its commas."""
    later = [row[place] for place in _filled(row) if place > _filled(lower)[0]]
    is_level = bool(later) or not cell_at(lower, _filled(row)[0]).strip()
    return is_level and not _holds_data(row) and not (later and all(x.startswith(" ") for x in later))


def _is_lower(row: Row, upper: Row) -> bool:
    """Whether a row goes on with the headings: it fills gaps in them, or has no name as a row of data has."""
    first, names = _filled(upper)[0], [upper[place] for place in _filled(upper)]
    words = (x for x in row[first + 1 :] if read_cell(x).bits & UNREADABLE or _YEAR.fullmatch(x))
    if _holds_data(row) or not any(words):
        return False
    if not cell_at(row, first).strip():
        return len(_filled(row)) > 1
    fills_gaps = any(place > first and not cell_at(upper, place).strip() for place in _filled(row))
    is_as_wide = row[first] == upper[first] or (len(upper) >= filled_width(row) and len(names) > 1)
    return len(_filled(row)) > 2 and ((fills_gaps and is_as_wide) or len(set(names)) < len(names))


def _is_units(row: Row, own: Row, wanted: Sequence[str]) -> bool:
    cells = [cell_at(row, place).strip() for name in wanted for place in _places(own, name)[:1]]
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
        elif bottom - index < _MOST_ROWS_BESIDE and _is_lower(rows[bottom + 1], rows[bottom]):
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
                found, has_numbers, place = index, False, _places(row, wanted[0])[0]
                continue
        has_numbers = has_numbers or (found is not None and is_value(cell_at(row, place)))
    return found


def _candidates(head: list[NumberedRow], wanted: Sequence[str]) -> Iterator[Header]:
    return (_around(head, index, wanted) for index, (_, row) in enumerate(head) if not _holds_data(row))


def find_header(head: list[NumberedRow], wanted: Sequence[str]) -> Header | None:
    """The header in which every name stands for a column."""
    index = _row_with(head, wanted)
    plain = None if index is None else _around(head, index, wanted)
    if plain and plain.has_values(wanted[0]):
        return plain
    fitting = (
        x for x in _candidates(head, wanted) if all(map(x.names_in, wanted)) and x.has_values(wanted[0])
    )
    ranked = sorted(fitting, key=lambda x: (not x.starts_data(wanted[0]), -len(x.parts)))
    return ranked[0] if ranked else plain or _without_values(head, wanted)


def _without_values(head: list[NumberedRow], wanted: Sequence[str]) -> Header | None:
    """A header that has the names as headings, though no number stands under it so far."""
    for header in _candidates(head, wanted):
        if all((names := header.names_in(name)) and all(map(header.matches, names)) for name in wanted):
            return header
    return None


def likeliest_headings(head: list[NumberedRow], wanted: Sequence[str]) -> Row:
    """Those to show when no header has every name: the first row with the most of them, or most words."""
    keys = {*map(folded, wanted)}

    def likeness(index: int) -> tuple[int, bool, int]:
        row = head[index][1]
        words = sum(bool(cell.strip()) and not re.match(r"\s*[\d.<>-]", cell) for cell in row)
        is_headings = filled_width(row) > 1 and not _holds_data(row)
        return len(keys & {*map(folded, row)}), is_headings, len(_filled(row)) if is_headings else words

    if not head:
        return []
    header = _around(head, max(range(len(head)), key=likeness), wanted)
    return [header.heading_at(place) for place in range(len(header.parts))]


def unknown_columns(sheets: Sequence[Row], wanted: Sequence[str]) -> InputError:
    """The error for a file in which no header has every name. ``sheets`` has the headings of each."""
    columns = {(place, cell): None for row in sheets for place, cell in enumerate(row) if cell.strip()}
    if not columns:
        return InputError("the file is empty")
    absent = [name for name in dict.fromkeys(wanted) if not any(_places(row, name) for row in sheets)]
    names = ", ".join(map(whole, absent or wanted))
    problem = f"no column {names}" if absent else f"no one sheet has the columns {names}"
    shown = [
        whole(cell)
        + (f" (column {letter(place)})" if len(cell) > _SHORT_HEADING or " " in cell.strip() else "")
        for place, cell in list(columns)[:_MOST_LISTED]
    ]
    more = f" and {len(columns) - len(shown):,} more" if len(columns) > len(shown) else ""
    return InputError(f"{problem}; the columns are {', '.join(shown)}{more}; a column's letter will do too")
