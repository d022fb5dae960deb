"""The header of a table, which may take several rows, and the column that a name stands for."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from hbvsym._errors import InputError
from hbvsym.tables.cells import is_value, read_cell
from hbvsym.tables.numerals import MISSING
from hbvsym.tables.rows import Row, SpannedCell, cell_at, filled_width, folded, whole

_PERIOD = re.compile(r"\s*(19|20)\d\d(/(19|20)?\d\d)?[*†]*\s*")
_LETTERS = re.compile("[A-Z]{1,3}")


def is_period(cell: str) -> bool:
    """Whether a cell is like 2020 or 2019/20, which may be a heading though it reads as a number."""
    return bool(_PERIOD.fullmatch(cell))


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
            is_merged = any(isinstance(cell, SpannedCell) for cell in row)
            for place in range(1, width):
                is_spanned = isinstance(cell_at(row, place), SpannedCell)
                if not texts[depth][place] and (
                    is_spanned if is_merged else _continues_group(texts, depth, place)
                ):
                    texts[depth][place] = texts[depth][place - 1]
        texts.append([cell_at(self.units, place).strip() for place in range(width)])
        return [tuple(dict.fromkeys(filter(None, column))) for column in zip(*texts, strict=True)]

    @cached_property
    def headings(self) -> list[str]:
        return [" ".join(parts) for parts in self.parts]

    @cached_property
    def cells(self) -> Row:
        """The headings as one row. One that tells its column apart by itself stays as it is."""
        if not (self.above or self.below):
            return self.own
        own = [cell_at(self.own, place) for place in range(len(self.parts))]
        return [
            cell if cell.strip() and not self.below and own.count(cell) == 1 else self.headings[place]
            for place, cell in enumerate(own)
        ]

    def matches(self, name: str) -> list[int]:
        """The columns that have this heading, in one row or spread over several."""
        alike = [] if self.below else places_of(self.own, name)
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
            choices = ", ".join(f"{letter(place)} for {whole(self.headings[place])}" for place in places[:10])
            raise InputError(f"columns {numbers} share the heading {whole(name)}; give {choices}")
        return places[0]

    def has_values(self, name: str) -> bool:
        """Whether there are numbers in the column of this name."""
        place = self.first_place(name)
        return any(is_value(cell_at(row, place)) for row in self.sample)

    def starts_data(self, name: str) -> bool:
        """Whether the first thing in the column of this name is a value, and not a further heading."""
        cells = (cell_at(row, self.first_place(name)) for row in self.sample)
        first = next((cell for cell in cells if not read_cell(cell).bits & MISSING), "")
        return is_value(first) and not is_period(first)

    def first_place(self, name: str) -> int:
        first = self.names_in(name)[0]
        return (self.matches(first) or self._by_letter(first))[0]


def _continues_group(texts: list[Row], depth: int, place: int) -> bool:
    """Whether an empty cell that is not merged belongs to the heading on its left."""
    in_same_group = all(upper[place] == upper[place - 1] for upper in texts[:depth])
    return in_same_group and all(any(lower[x] for lower in texts[depth + 1 :]) for x in (place - 1, place))


def places_of(cells: Row, name: str) -> list[int]:
    """The cells that spell the name exactly, or else nearly."""
    key = folded(name)
    alike = [place for place, cell in enumerate(cells) if folded(cell) == key]
    return [place for place in alike if cells[place].strip() == name.strip()] or alike
