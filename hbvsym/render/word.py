"""Word documents with editable equations, through the pandoc that the user has installed."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from hbvsym._errors import InputError
from hbvsym.render.blocks import TYPESET, Calculation, Document
from hbvsym.render.boxes import BigOperator, Box, Bracket, Group, Role, Row, Scripts, Sign
from hbvsym.render.markdown import Markdown
from hbvsym.render.tex import Tex
from hbvsym.render.wording import Text

_INSTALL = (
    "install it (Debian, Ubuntu: apt install pandoc; macOS: brew install pandoc; Windows: winget install "
    "JohnMacFarlane.Pandoc); the format html needs no other program"
)
_MOST_SECONDS = 120
_FIXED_DATE = {"SOURCE_DATE_EPOCH": "0"}  # So that the same source gives the same bytes.
_BESIDE_REASONS = replace(TYPESET, room=23, beside=1)
_REASON_ROOM = 10  # em
_ZERO_WIDTH = "\N{ZERO WIDTH SPACE}"
_NOTHING = rf"\text{{{_ZERO_WIDTH}}}"
_READER = "markdown-raw_tex-raw_html-smart-citations-yaml_metadata_block-fancy_lists-example_lists"


def converter() -> str:
    """The path of pandoc."""
    found = shutil.which("pandoc")
    if found is None:
        raise InputError(f"a Word document needs pandoc, which was not found: {_INSTALL}")
    return found


class _OfficeTex(Tex):
    """LibreOffice shows an error mark for a sign that lacks an operand, and for a bracket with no partner."""

    def row(self, row: Row) -> str:
        match row:
            case (Sign("+" | "−" as side),):
                return rf"\text{{{side}}}"
            case (Sign(_, role), *_) if role is not Role.TIGHT:
                return _NOTHING + super().row(row)
        return super().row(row)

    def _box(self, box: Box) -> str:
        match box:
            case Bracket(text) | Sign("!" as text):
                return rf"\text{{{text}}}"
            case Group(row):
                return rf"\left({self.row(row)}\right)"
            case Scripts(_, _, (Sign("′"), *_) as primes):  # The character is raised already.
                return super()._box(replace(box, above=())) + rf"\text{{{'′' * len(primes)}}}"
            case BigOperator("lim"):  # Otherwise it takes a numerator for its operand.
                return super()._box(box) + _NOTHING
        return super()._box(box)


class _ForWord(Markdown):
    """A calculation is a table, with an equation and its reason in each row. Anchors become bookmarks."""

    tex = _OfficeTex(portable=True)

    def text(self, text: Text, room: float = TYPESET.room) -> str:
        return super().text(text, room)

    def heading(self, line: str, anchor: str) -> str:
        return f"{line} {{#{anchor}}}"

    def calculation(self, calculation: Calculation) -> Iterator[str]:
        explained = calculation.tag or any(move.reason or move.conditions for move in calculation.moves)
        lines = calculation.lines(_BESIDE_REASONS if explained else TYPESET)
        if len(lines) == 1 and not explained:
            yield f"$${self.tex.row(lines[0].left + lines[0].right)}$$"
            return
        rows = ["| | |", f"|:{'-' * 68}|:{'-' * 32}|" if explained else f"|:{'-' * 99}|:-|"]
        for line in lines:
            indent = "\N{NO-BREAK SPACE}" * 3 * (0 if line is lines[0] else 1 + line.indent)
            formula = rf"\text{{{_ZERO_WIDTH}{indent}{_ZERO_WIDTH}}}" * bool(indent) + self.tex.row(
                line.left + line.right
            )
            notes = (*line.ends.reason, " ", *line.ends.conditions, calculation.tag) if line.ends else ()
            rows.append(f"| $${formula}$$ | {self.text(notes, _REASON_ROOM)} |")
        yield "\n".join(rows)


def _flush_left(package: bytes) -> bytes:
    """The document with the equations in its tables on the left: pandoc centres every one."""
    result = BytesIO()
    with ZipFile(BytesIO(package)) as source, ZipFile(result, "w") as target:
        for member in source.infolist():
            content = source.read(member)
            if member.filename == "word/document.xml":
                content = re.sub(
                    rb"<w:tbl>.*?</w:tbl>",
                    lambda table: table[0].replace(b'<m:jc m:val="center"', b'<m:jc m:val="left"'),
                    content,
                    flags=re.DOTALL,
                )
            target.writestr(member, content)
    return result.getvalue()


def write(document: Document) -> bytes:
    """The content of a .docx file. A formula that pandoc cannot convert is an error, never left as TeX."""
    with TemporaryDirectory(prefix="hbvsym-") as folder:
        path = Path(folder, "derivations.docx")
        try:
            run = subprocess.run(
                [converter(), f"--from={_READER}", "--fail-if-warnings", f"--output={path}"],
                input=_ForWord().write(document).encode(),
                env=_FIXED_DATE | dict(os.environ),
                capture_output=True,
                timeout=_MOST_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"pandoc did not finish in {_MOST_SECONDS} s; try --format html") from None
        if run.returncode or not path.exists():
            complaint = re.sub(r"\s+", " ", run.stderr.decode(errors="replace")).strip()[:200]
            raise InputError(f"pandoc failed ({complaint or f'status {run.returncode}'}); try --format html")
        return _flush_left(path.read_bytes())
