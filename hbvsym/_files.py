"""Writing files so that a failure leaves what was there before."""

import io
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, cast

from hbvsym._errors import InputError

_FORMATS = re.findall(
    r"\S+",
    """
    .tex .latex .md .markdown .rst .html .htm .xhtml .xml .pdf .ps .eps .dvi .json .yaml .yml .toml .ipynb
    .v .doc .docx .odt .rtf .epub .pages .ppt .pptx .odp .csv .tsv .xls .xlsx .xlsm .xlsb .ods .numbers
    .parquet .feather .arrow .h5 .hdf5 .nc .npy .npz .pkl .mat .dta .sav .rds .rdata .sas7bdat .sqlite .db
    .png .jpg .jpeg .gif .bmp .webp .tif .tiff .svg .c .h .cpp .hpp .r .js .mjs .ts .py .jl .java .rs .f90
    .lean .typ .qmd .rmd .zip .gz .bz2 .xz .zst .tar .7z
    """,
)
"""Suffixes that promise a format. Any other, such as .txt or .log, takes whatever is written."""
_DESCRIPTORS = re.compile(r"/dev/fd|/proc/(?P<process>\d+)(/task/\d+)?/fd")
_MOST_LINKS = 40


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that takes the place of ``path`` only if the block ends without an error.

    A device, a pipe or an open descriptor is written to, never replaced.
    """
    given = Path(path)
    if given.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"cannot write {os.fspath(path)}: it names a folder; give a file name")
    descriptor = _descriptor(given)
    if descriptor is not None or (given.exists() and not given.is_file()):
        with _naming(given), _written_to(given, descriptor) as stream:
            yield stream
        return
    target = Path(os.path.realpath(given))
    draft = target.with_name(f".{target.name[:64]}.{secrets.token_hex(4)}.part")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {given}: the file is read-only")
    try:
        with _naming(given, draft):
            with draft.open("xb") as stream:
                yield stream
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _naming(given: Path, *others: Path) -> Iterator[None]:
    """A failure to write names the user's file. One that concerns another file is left as it is."""
    try:
        yield
    except OSError as error:
        ours = error.filename is None or str(error.filename) in map(str, (given, *others))
        if isinstance(error, BrokenPipeError) or not ours:
            raise
        in_use = isinstance(error, PermissionError) and error.filename2
        hint = "; if it is open in another program, close it" if in_use else ""
        raise InputError(f"cannot write {given}: {error.strerror or error}{hint}") from None


def _descriptor(path: Path) -> int | None:
    """The open descriptor that the path stands for, as /dev/stdout does for 1, through any links."""
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(path.parent)
        if _DESCRIPTORS.fullmatch(folder) and path.name.isdecimal():
            return int(path.name)
        if not path.is_symlink():
            break
        path = Path(folder, os.readlink(path))
    with suppress(OSError):  # Replacing the file that standard output goes to would lose what it holds.
        status = path.stat()
        return next((x for x in (1, 2) if os.path.samestat(status, os.fstat(x)) and status.st_size), None)
    return None


def _written_to(path: Path, descriptor: int | None) -> BinaryIO:
    """A device, a pipe or a descriptor, with its position and its mode of appending kept."""
    if descriptor is None or ((path.is_symlink() or path.exists()) and _is_anothers(path)):
        return path.open("ab" if path.is_file() else "wb")
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, ValueError):
            stream.flush()
    return cast(BinaryIO, io.BufferedWriter(_Stream(descriptor, "wb", closefd=False)))


def _is_anothers(path: Path) -> bool:
    found = _DESCRIPTORS.fullmatch(os.path.realpath(path.parent))
    return bool(found and found["process"] and int(found["process"]) != os.getpid())


class _Stream(io.FileIO):
    """A zip file would seek back to mend its headers, which a descriptor that appends does not honour."""

    def seekable(self) -> bool:
        return False

    def seek(self, *_: int) -> int:
        raise io.UnsupportedOperation("seek")

    def tell(self) -> int:
        raise io.UnsupportedOperation("tell")


def require_suffix(path: str | os.PathLike[str] | None, what: str, *suffixes: str) -> None:
    """Refuse a file name that promises another format than the one written. ``suffixes`` are those that fit.

    >>> require_suffix("proof.docx", "plain text", ".txt")
    Traceback (most recent call last):
    hbvsym._errors.InputError: cannot write plain text to proof.docx: .docx is another format; end it in .txt
    """
    suffix = Path(path or "").suffix.lower()
    if suffix in _FORMATS and suffix not in (x.lower() for x in suffixes):
        advice = f"; end it in {' or '.join(suffixes)}" if suffixes else ""
        raise InputError(f"cannot write {what} to {path}: {suffix} is another format{advice}")


def write(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a whole file atomically; text goes out as UTF-8."""
    with replacing(path) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)
