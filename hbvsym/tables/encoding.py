"""Which encoding a text file is in.

A byte-order mark settles it, and so does being valid UTF-8 to the last byte. Many files are valid both as
Shift-JIS and as Windows-1252, so those are told apart by whether the text comes out as words.
"""

import codecs
import re
from collections.abc import Callable, Iterator
from typing import BinaryIO

from hbvsym._errors import InputError

_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = {"cp932": "Shift-JIS", "cp1252": "Windows-1252"}
_CHUNK = 1 << 18

# In Shift-JIS: kana, full-width forms, two kanji in a row, or one that is no part of a Latin word.
_KANA_OR_FULL_WIDTH = re.compile("[\u3000-\u30ff\uff01-\uff5e]")
_KANJI_WORD = re.compile(
    "(?=([\u4e00-\u9fff]{2}|(?<![A-Za-z])(?!痴)[\u4e00-\u9fff](?![A-Za-z])))"
)  # 痴 is ’s.
_RARE_KANJI_LEAD = 0x99  # Accented Latin letters, misread, give only kanji from this first byte on.
_HALF_WIDTH_ONLY = re.compile("(?=.*[\uff66-\uff9f]{4})[\0-\x7f\uff61-\uff9f]*", re.DOTALL)
_NOT_JAPANESE = re.compile("[\x80\ue000-\uf8ff\uff61-\uff9f]")
# In Windows-1252: an accent, apostrophe or dash within a word, or a common sign.
_WESTERN = re.compile("[A-Za-z][À-ÿ]|[À-ÿ][A-Za-z]|[A-Za-z0-9][’–—][A-Za-z]|[\xa0€£§©®°±²³µ·×à]")
_OTHER_ALPHABET = re.compile("[^\x00-\x7f]{4}")


def find_encoding(file: BinaryIO, given: str | None, notify: Callable[[str], None]) -> str:
    """The name of a codec that decodes the whole file. A guess between code pages is announced."""
    declared = _known(given) if given else _marked(file)
    if declared:
        if line := _first_bad_line(file, declared):
            raise InputError(
                f"line {line:,} is not {declared} text; name the file's encoding with --encoding"
            )
        return declared
    line = _first_bad_line(file, "utf-8")
    if not line:
        return "utf-8"
    page = _code_page(file)
    if not page:
        raise InputError(
            f"line {line:,} is not UTF-8, and the encoding is not clear from the text; "
            "mend that line, or give --encoding, such as cp1252 (Western) or cp932 (Shift-JIS)"
        )
    notify(f"read as {_CODE_PAGES[page]}; --encoding overrides")
    return page


def _known(name: str) -> str:
    try:
        "a".encode(name)  # Unlike a look-up, this also refuses codecs that are not for text.
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {name!r}; try utf-8, utf-16, cp1252 or cp932") from None
    codec = codecs.lookup(name).name
    return "cp932" if codec == "shift_jis" else codec  # What Windows calls Shift-JIS has more characters.


def _marked(file: BinaryIO) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of digits and line ends in UTF-16."""
    head = next(_chunks(file), b"")
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 1 + len(head) / 32 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise InputError(
            "the file has NUL bytes, so it is neither text nor a workbook; save it as CSV or XLSX"
        )
    return None


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(_CHUNK), b"")


def _first_bad_line(file: BinaryIO, encoding: str) -> int | None:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for chunk in _chunks(file):
            line += _line_ends(decoder.decode(chunk))
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + _line_ends(error.object[: error.start].decode(encoding, "replace"))
    except UnicodeError:
        return line
    return None


def _line_ends(text: str) -> int:
    return text.count("\n") or text.count("\r")


def _sample(file: BinaryIO) -> bytes:
    """Some of the lines that are not ASCII, from wherever in the file they are."""
    sample = b""
    for chunk in _chunks(file):
        if not chunk.isascii():
            lines = (chunk + file.readline(_CHUNK)).splitlines()
            sample += b"".join(line + b"\n" for line in lines if not line.isascii())
        if len(sample) > _CHUNK:
            break
    return sample


def _code_page(file: BinaryIO) -> str | None:
    sample = _sample(file)
    japanese, western = (
        None if _first_bad_line(file, page) else sample.decode(page, "replace") for page in _CODE_PAGES
    )
    as_utf8 = sample.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    sound = len(re.findall("[^\x00-\x7f\ufffd]", as_utf8))
    if japanese and _has_japanese_words(japanese) and sound <= 3 * damaged:
        return "cp932"
    if sound >= damaged:  # UTF-8 with stray bytes, which any code page would garble.
        return None
    if western and not _OTHER_ALPHABET.search(western) and (not japanese or _WESTERN.search(western)):
        return "cp1252"
    if japanese and not western and not _NOT_JAPANESE.search(japanese):
        return "cp932"
    return None


def _has_japanese_words(text: str) -> bool:
    return bool(_KANA_OR_FULL_WIDTH.search(text) or _HALF_WIDTH_ONLY.fullmatch(text)) or any(
        all(kanji.encode("cp932")[0] < _RARE_KANJI_LEAD for kanji in word[1])
        for word in _KANJI_WORD.finditer(text)
    )
