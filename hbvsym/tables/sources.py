"""Opening a user's file, whatever its kind, as a header and rows."""

import io
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from hbvsym._errors import InputError
from hbvsym._quantities import quoted
from hbvsym.tables import caps
from hbvsym.tables.delimited import find_dialect, read_rows
from hbvsym.tables.encoding import find_encoding
from hbvsym.tables.headers import Header
from hbvsym.tables.rows import NumberedRow

SAMPLE = Path(__file__).with_name("cohorts.csv")

_LONGEST_ROW_BYTES = 4 * caps.ROW_CHARACTERS  # A line without end must not fill the disk.
_ZIP = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
}


@dataclass(frozen=True)
class Source:
    """A table in a file: its header, every row from the top, and its separator unless it is a sheet."""

    header: Header
    rows: Iterator[NumberedRow]
    separator: str | None
    sheet: str = ""


@contextmanager
def open_source(
    path: str, wanted: Sequence[str], sheet: str | None, encoding: str | None, notify: Callable[[str], None]
) -> Iterator[Source]:
    """The table with the wanted columns in ``path``, or on standard input for ``-``.

    The content tells the kind of file, not the name.
    """
    with ExitStack() as stack:
        file = _open_seekable(path, stack)
        start = file.read(8)
        for signature, kind in _OTHER_FORMATS.items():
            if start.startswith(signature):
                raise InputError(f"the file is {kind}; save it as plain CSV or XLSX")
        if start.startswith(_ZIP):
            from hbvsym.tables.workbook import Workbook  # openpyxl is slow to import.

            workbook = Workbook(file, stack)
            title, header = workbook.find_sheet(wanted, sheet)
            if sheet is None:
                notify(f"read the sheet {quoted(title)}")
            yield Source(header, workbook.rows(title), None, title)
        elif sheet is not None:
            raise InputError("--sheet is for workbooks, and this is a text file")
        else:
            codec = find_encoding(file, encoding, notify)
            file.seek(0)
            text = stack.enter_context(io.TextIOWrapper(file, codec, newline=""))
            dialect, header = find_dialect(text, wanted)
            yield Source(header, read_rows(text, dialect), dialect.separator)


def _open_seekable(path: str, stack: ExitStack) -> BinaryIO:
    if path != "-":
        given: BinaryIO = stack.enter_context(open(path, "rb"))  # noqa: SIM115
        if given.seekable():
            return given
    elif sys.stdin is None or sys.stdin.isatty():
        raise InputError("'-' reads standard input, but nothing is piped to it")
    else:
        given = sys.stdin.buffer
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while chunk := given.read(_LONGEST_ROW_BYTES):
        if len(chunk) == _LONGEST_ROW_BYTES and b"\n" not in chunk and b"\r" not in chunk:
            raise InputError(f"a row is longer than the limit of {caps.ROW_CHARACTERS:,} characters")
        copy.write(chunk)
    copy.seek(0)
    return copy
