"""Where the table is among a file's rows: below any title, and above any notes."""

import re
from collections.abc import Iterable, Iterator, Sequence

from hbvsym._errors import InputError
from hbvsym._numerals import counted
from hbvsym._quantities import quoted
from hbvsym.tables import caps
from hbvsym.tables.cells import read_cell
from hbvsym.tables.headers import Header
from hbvsym.tables.numerals import UNREADABLE
from hbvsym.tables.rows import NumberedRow, Row, cell_at, filled_width

_HEAD_BYTES = 1 << 23
_BLOCK_BYTES = 1 << 20
_CELL_BYTES = 64  # Roughly what Python spends on a string besides its characters.

_DOS_END = "\x1a"
_NOTE_LABEL = re.compile(
    r"((foot)?notes?|(data )?sources?|nb(?=:)|abbreviations?|remarks?|(last )?updated|accessed|quelle|fuente"
    r"|fonte|hinweis|[(（]?(注|出典|出所|資料|備考))\s?\d*\s?([:：)）,]|$)",
    re.IGNORECASE,
)
_NOTE_SIGN = re.compile(r"[#*†‡§©※¹²³]|```|[(\[]?\w[)\]] \w|注|出典")
_SENTENCE = re.compile(r"[.。]$|: |, .*\d")
_PLAIN_WORD = re.compile(r"\b[a-z]{4,}")
_YEAR_IN_PROSE = re.compile(r" (19|20)\d\d\b")


def _check_width(number: int, row: Row) -> None:
    if filled_width(row) > caps.COLUMNS:
        raise InputError(f"row {number:,} has more than the limit of {caps.COLUMNS:,} columns")


def head_of(rows: Iterable[NumberedRow]) -> list[NumberedRow]:
    """The first rows that are not empty, among which the header is sought."""
    head, size = [], 0
    for number, row in rows:
        if filled_width(row):
            _check_width(number, row)
            head.append((number, row))
            size += sum(map(len, row)) + _CELL_BYTES * len(row)
            if len(head) > caps.HEADER_ROWS or size > _HEAD_BYTES:
                break
    return head


class Body:
    """The rows below the header, in blocks, without empty rows. ``notes`` is complete once all are read.

    Only rows after the last row of data can be notes, and only those that read as prose. Any other row is
    kept, however bad, so that a bad last row is reported and a row without a value keeps its place.
    """

    def __init__(
        self, rows: Iterable[NumberedRow], header: Header, places: Sequence[int], even: bool
    ) -> None:
        """``places`` are the columns of numbers, p first. ``even``: rows of data have every separator."""
        self._rows, self._header, self._places, self._even = rows, header, places, even
        self.notes: list[NumberedRow] = []

    def __iter__(self) -> Iterator[list[NumberedRow]]:
        held: list[NumberedRow] = []
        previous = self._header.number
        for fresh in self._blocks():
            block = held + fresh
            end = len(block)
            while end > max(0, len(block) - caps.NOTE_ROWS) and self._may_be_note(block[end - 1][1]):
                end -= 1
            held = block[end:]
            if end:
                previous = block[end - 1][0]
                yield block[:end]
        for index, (number, row) in enumerate(held):
            if self._starts_notes(row, after_gap=number > previous + 1):
                held, self.notes = held[:index], held[index:]
                break
            previous = number
        if held:
            yield held

    def _blocks(self) -> Iterator[list[NumberedRow]]:
        block, size, top = [], 0, self._header.number
        one_column = len(self._header.cells) == 1
        for numbered in self._rows:
            number, row = numbered
            text = "".join(row)
            # In a file of one column, an empty cell is written "" to tell it from an empty line.
            if number > top and (text.strip().strip(_DOS_END) or (one_column and row == [""])):
                if len(row) > caps.COLUMNS:
                    _check_width(number, row)
                block.append(numbered)
                size += len(text) + _CELL_BYTES * max(len(row), len(self._header.cells))
                if size > _BLOCK_BYTES:
                    yield block
                    block, size = [], 0
        yield block

    def _may_be_note(self, row: Row) -> bool:
        """Whether the row is one text, perhaps cut at its commas, with nothing like a value in it."""
        filled = [cell for cell in row if cell.strip()]
        if not filled:
            return False
        if _NOTE_LABEL.match(filled[0].strip()):  # It is a row's name if a prevalence stands beside it.
            beside = cell_at(row, self._places[0])
            return beside.startswith(" ") or not read_cell(beside).value <= 100
        cut_prose = all(cell.startswith(" ") for cell in filled[1:])
        return cut_prose and not any(_is_like_value(cell_at(row, place)) for place in self._places)

    def _starts_notes(self, row: Row, after_gap: bool) -> bool:
        text = ",".join(row[: filled_width(row)]).strip(", ")
        if _NOTE_LABEL.match(text) or (
            _NOTE_SIGN.match(text) and not re.fullmatch(r"#[A-Z/0\d]+[!?]?", text)
        ):
            return True
        words = len(text.split()) + len(re.findall("[\u3040-\u9fff]", text)) // 3
        lacks_separators = self._even and len(row) < filled_width(self._header.cells)
        if after_gap:
            return lacks_separators or words >= 2
        is_sentence = bool(_SENTENCE.search(text)) or len(_PLAIN_WORD.findall(text)) >= 3
        return words >= (3 if lacks_separators or is_sentence else 7)


def layout_notices(header: Header, notes: Sequence[NumberedRow]) -> Iterator[str]:
    """What became of the rows that are not data."""
    if header.titles:
        yield f"left out {counted(len(header.titles), 'row')} above the header"
    if header.above:
        yield f"read {counted(len(header.above), 'row')} above the header as part of it"
    if header.below:
        first = header.number - len(header.below) - bool(header.units)
        yield f"joined the headings in rows {first} to {header.number}"
    if header.units:
        yield f"took row {header.number} for the units of the columns, and left it out"
    if notes:
        number, row = notes[0]
        start = f"from row {number}: {quoted(' '.join(row))}"
        yield f"left out {counted(len(notes), 'row')} of notes below the data, {start}"


def _is_like_value(cell: str) -> bool:
    """Whether a cell is a number, a mark for missing, or an attempt at a number, such as ``about 5``."""
    text = cell.strip()
    if not text or _YEAR_IN_PROSE.search(cell):
        return False
    if not read_cell(text).bits & UNREADABLE:
        return True
    letters = sum(character.isalpha() for character in text)
    return text.startswith("=") or (letters <= 8 and any(character.isdigit() for character in text))
