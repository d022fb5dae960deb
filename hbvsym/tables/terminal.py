"""Results as a table for a person at a terminal."""

import math
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from hbvsym._numerals import counted, number, percent
from hbvsym.tables.numerals import UNREADABLE, read_numeral
from hbvsym.tables.results import Results

_ROWS = 500
_WIDEST_CELL = 28
_GAP = "  "


def shown_width(text: str) -> int:
    """The columns that a text takes up: two for a wide character, none for a combining one."""
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


@dataclass(frozen=True)
class _Column:
    heading: list[str]  # Its lines.
    cells: list[str]

    @cached_property
    def width(self) -> int:
        return max(map(shown_width, self.heading + self.cells))

    def lines(self, heading_height: int) -> list[str]:
        width = self.width
        is_text = 2 * sum(bool(read_numeral(cell)[1] & UNREADABLE) for cell in self.cells) > len(self.cells)
        texts = [""] * (heading_height - len(self.heading)) + [*self.heading, "-" * width, *self.cells]
        gaps = [" " * (width - shown_width(text)) for text in texts]
        return [text + gap if is_text else gap + text for text, gap in zip(texts, gaps, strict=True)]


def table_text(results: Results, width: int, notify: Callable[[str], None]) -> str:
    """The first rows, rounded and aligned. Columns that the model does not use give way to fit ``width``."""
    rows: list[list[str]] = []
    values: list[list[float]] = [[] for _ in results.added]
    for block, columns in results.blocks:
        room = _ROWS - len(rows)
        rows += block[:room]
        for kept, column in zip(values, columns, strict=True):
            kept += column[:room].tolist()
        if len(rows) == _ROWS:
            break
    original = {
        place: _Column([_printable(heading)], [_printable(row[place]) for row in rows])
        for place, heading in enumerate(results.headings)
    }
    added = [_added(name, kept) for name, kept in zip(results.added, values, strict=True)]
    excess = sum(column.width + len(_GAP) for column in [*original.values(), *added]) - len(_GAP) - width
    # Those that tell the rows apart least go first, and one is left to name the rows.
    unused = sorted(original.keys() - results.used_places, key=lambda place: _worth(original[place], place))
    for place in unused[:-1]:
        if excess > 0:
            excess -= original.pop(place).width + len(_GAP)
    hidden = {"row": results.row_count - len(rows), "column": len(results.headings) - len(original)}
    if any(hidden.values()):
        amounts = " and ".join(counted(amount, f"more {noun}") for noun, amount in hidden.items() if amount)
        notify(f"{amounts} not shown; -o FILE or a pipe gives all, at full precision")
    label = original[unused[-1] if unused else min(original)]
    return "\n\n".join(map(_panel_text, _panels([*original.values(), *added], label, width)))


def _panels(columns: list[_Column], label: _Column, width: int) -> list[list[_Column]]:
    """The columns in groups that fit the width, with the label repeated in each."""
    panels = [columns[:1]]
    for column in columns[1:]:
        if sum(each.width + len(_GAP) for each in panels[-1]) + column.width > width:
            panels.append([] if column is label else [label])
        panels[-1].append(column)
    return panels


def _panel_text(columns: list[_Column]) -> str:
    height = max(len(column.heading) for column in columns)
    lines = zip(*(column.lines(height) for column in columns), strict=True)
    return "\n".join(_GAP.join(line).rstrip() for line in lines)


def _worth(column: _Column, place: int) -> tuple[int, int]:
    """How well a column names the rows: by its distinct cells, doubled if they are words or come first."""
    return sum(2 if place == 0 or cell[:1].isalpha() else 1 for cell in set(column.cells)), -place


def _added(name: str, values: list[float]) -> _Column:
    is_amount = name.startswith(("new_", "infections", "group_")) or "_people" in name
    show = number if is_amount else percent
    heading = name.replace("per_", "per ").replace("group_size_for", "group size_for").split("_")
    return _Column(heading, ["" if math.isnan(value) else show(value) for value in values])


def _printable(cell: str) -> str:
    """One short line, without the control characters that a terminal would obey."""
    text = "".join(c if c.isprintable() else " " for c in cell.strip()[: 2 * _WIDEST_CELL])
    if shown_width(text) <= _WIDEST_CELL:
        return text
    while shown_width(text) > _WIDEST_CELL - 3:
        text = text[:-1]
    return f"{text}..."
