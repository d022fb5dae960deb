"""Derivations as Markdown with dollar mathematics, for git hosts, pandoc and notebooks."""

import re
from collections.abc import Iterable, Iterator

from hbvsym.render.blocks import TYPESET, Block, Calculation, Document, Proposition, Section
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import Tex
from hbvsym.render.wording import Citation, Math, Text

_TEX = Tex(portable=True)

# A host may take the escapes out of mathematics before typesetting it. This is a row break either way:
# as it stands it is a break and a space, and unescaped it is a break.
_ROW_BREAK = "\n\\\\\\ "


def _text(text: Text) -> str:
    def piece(part: str | Math | Citation) -> str:
        if isinstance(part, str):
            return re.sub(r"([\\`*_\[\]<>$|~^&@#])", r"\\\1", re.sub(r"\s+", " ", part))
        if isinstance(part, Citation):
            return f"[{part}](#{part.anchor})"
        style = r"\displaystyle " if part.is_displayed else ""
        return f"${style}{_TEX.row(part.row(Layout(Style.INLINE)))}$"

    return "".join(map(piece, text))


def _display(calculation: Calculation, numbered: bool = False) -> str:
    lines = calculation.lines(TYPESET)
    if len(lines) == 1:
        formula = _TEX.row(lines[0].left + lines[0].right)
        formula += rf" \qquad \text{{{calculation.tag}}}" if calculation.tag else ""
        return f"{{}}{formula}" if formula.startswith("-") else formula
    rows, steps = [], 0
    for line in lines:
        indent = r"\quad " * line.indent
        rows.append(f"{_TEX.row(line.left)} & {indent}{_TEX.row(line.right)}".lstrip())
        if numbered and line.ends and (line.ends.reason or line.ends.conditions):
            steps += 1
            rows[-1] += rf" && \text{{step {steps}}}"
    return f"\\begin{{aligned}} {_ROW_BREAK.join(rows)}\n\\end{{aligned}}"


def _calculation(calculation: Calculation, opening: str) -> Iterator[str]:
    """Reasons cannot wrap inside mathematics, so they follow it as a numbered list."""
    if opening or calculation.lead:
        yield f"{opening}{_text(calculation.lead)}".rstrip()
    numbered = len(calculation.moves) > 1
    yield f"$$\n{_display(calculation, numbered)}\n$$"
    notes = [f"{_text(move.reason)} {_text(move.conditions)}".strip() for move in calculation.moves]
    if any(notes):
        listed = (f"{place}. {note}" for place, note in enumerate(filter(None, notes), 1))
        yield "\n".join(listed) if numbered else notes[0]


def _blocks(blocks: Iterable[Block], opening: str = "") -> Iterator[str]:
    for block in blocks:
        yield from (
            _calculation(block, opening) if isinstance(block, Calculation) else [opening + _text(block)]
        )
        opening = ""


def statement(result: Proposition) -> str:
    """The statement as one display, in the few commands that a notebook understands."""
    rows = []
    for block in result.statement:
        words = block.lead if isinstance(block, Calculation) else block
        rows += ["".join(map(_in_mathematics, words))] if words else []
        rows += [rf"\qquad \displaystyle {_display(block)}"] if isinstance(block, Calculation) else []
    body = r" \\[1ex] ".join(" ".join(row.split()) for row in rows)
    return rf"$$\begin{{array}}{{l}} {body} \end{{array}}$$"


def _in_mathematics(part: str | Math | Citation) -> str:
    if isinstance(part, Math):
        return _TEX.row(part.row(Layout(Style.INLINE)))
    return rf"\text{{{part}}}"


def _result(result: Proposition, level: int) -> Iterator[str]:
    label = result.label
    yield f'<a id="{label.anchor}"></a>'
    yield f"{'#' * level} {label}. {_text(result.title)}"
    yield from _blocks(result.statement)
    if result.meaning:
        yield _text(result.meaning)
    yield from _blocks(result.argument, "**Proof.** ")
    if result.example:
        yield from _blocks(result.example.blocks, "**Worked example.** ")


def _section(section: Section) -> str:
    parts = []
    if section.number:
        parts += [f"## {_text((section.heading,))}", _text(section.introduction)]
    elif section.notation:
        parts.append("## Notation")
    parts += ["\n".join(f"- {_text(sentence)}" for sentence in section.listed), *_blocks(section.displays)]
    parts += [part for result in section.results for part in _result(result, 3 if section.number else 2)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _heading(document: Document) -> str:
    return "\n\n".join([f"# {_text(document.title)}", *_blocks(document.preface)]) + "\n"


def write(document: Document, as_fragment: bool = False) -> str:
    sections = list(map(_section, document.sections))
    return "\n".join(sections if as_fragment else [_heading(document), *sections])


def pages(paper: Document) -> dict[str, str]:
    """The paper by file name: contents and a page per chapter, as git hosts limit the formulas on one."""
    homes = {
        result.label.anchor: f"{section.name}.md" for section in paper.sections for result in section.results
    }
    contents = [f"- [{_text((section.heading,))}]({section.name}.md)\n" for section in paper.sections]
    written = {"README.md": f"{_heading(paper)}\n{''.join(contents)}"}
    for section in paper.sections:
        page = re.sub(r"\]\(#([\w-]+)\)", lambda link: f"]({homes[link[1]]}#{link[1]})", _section(section))
        written[f"{section.name}.md"] = f"[Contents](README.md)\n\n{page}"
    return written
