"""A table with its new columns, and where it goes."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hbvsym._errors import InputError
from hbvsym._quantities import quoted
from hbvsym.tables.rows import Row, folded

_SUFFIXES = ("", ".csv", ".txt", ".tsv", ".xlsx")


@dataclass(frozen=True)
class Results:
    """The original table and the added columns. Each block is some rows, and an array for each added one."""

    headings: Row
    added: list[str]
    blocks: Iterable[tuple[list[Row], list[np.ndarray]]]
    row_count: int
    used_places: set[int]
    decimal_mark: str | None  # None for a workbook, whose cells know whether they are numbers.


def free_names(names: Iterable[str], headings: Sequence[str], notify: Callable[[str], None]) -> list[str]:
    """The names, each with a number after it if the table has such a column already.

    >>> free_names(["incidence", "prevalence_after"], ["Incidence"], print)
    the table already has such columns, so the new ones are 'incidence_2'
    ['incidence_2', 'prevalence_after']
    """
    taken, chosen, changed = {*map(folded, headings)}, [], []
    for name in names:
        free = name
        if folded(name) in taken:
            free = next(f"{name}_{k}" for k in count(2) if folded(f"{name}_{k}") not in taken)
            changed.append(quoted(free))
        chosen.append(free)
    if changed:
        notify(f"the table already has such columns, so the new ones are {', '.join(changed)}")
    return chosen


def is_file(stream: BinaryIO) -> bool:
    """Whether a stream goes to a file, which a spreadsheet may open, and not to another program."""
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except (OSError, ValueError):
        return False


def check_destination(output: str | None, source: str) -> None:
    """Refuse, before any work, an output of an unknown kind or one that is the input under any name."""
    if output and Path(output).suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot write {output}: end the name in .csv, .tsv or .xlsx")
    try:
        read = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        written = os.stat(output) if output else os.fstat(sys.stdout.fileno())
    except (OSError, ValueError, AttributeError):  # One of them is not there, so they differ.
        return
    if stat.S_ISREG(read.st_mode) and os.path.samestat(read, written):
        raise InputError(f"{output or 'standard output'} is the input file; write the results to another")
