"""Writing files so that a failure leaves what was there before."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from hbvsym._errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that takes the place of ``path`` only if the block ends without an error."""
    given = Path(path)
    if given.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"cannot write {os.fspath(path)}: it names a folder; give a file name")
    if given.exists() and not given.is_file():  # A pipe or a device is written to, never replaced.
        with given.open("wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(given))
    draft = target.with_name(f".{target.name[:64]}.{secrets.token_hex(4)}.part")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {given}: the file is read-only")
    try:
        stream = draft.open("xb")
    except OSError as error:
        raise InputError(f"cannot write {given}: {error.strerror}") from None
    try:
        with stream:
            yield stream
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a whole file atomically; text goes out as UTF-8."""
    with replacing(path) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)
