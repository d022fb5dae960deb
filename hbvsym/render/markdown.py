"""Derivations as Markdown with dollar mathematics, for git hosts, pandoc and notebooks."""

import re
from collections.abc import Iterable, Iterator
from math import inf

from hbvsym.render.blocks import TYPESET, Block, Calculation, Document, Proposition, Section
from hbvsym.render.breaking import broken
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import Tex
from hbvsym.render.wording import Citation, Math, Text

_TEX = Tex(portable=True)

# A host may take the escapes out of mathematics before typesetting it. This is a row break either way:
# as it stands it is a break and a space, and unescaped it is a break.
_ROW_BREAK = "\n\\\\\\ "


def display(calculation: Calculation, numbered: bool = False) -> str:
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


class Markdown:
    """The writer. Another dialect has its own ``tex``, `calculation` and `heading`."""

    tex = _TEX

    def text(self, text: Text, room: float = inf) -> str:
        """A formula wider than ``room`` em comes in parts, between which a line can end."""

        def piece(part: str | Math | Citation) -> str:
            if isinstance(part, str):
                return re.sub(r"([\\`*_\[\]<>$|~^&@#])", r"\\\1", re.sub(r"\s+", " ", part))
            if isinstance(part, Citation):
                return f"[{part}](#{part.anchor})"
            style = r"\displaystyle " if part.is_displayed else ""
            rows = broken(part.row(Layout(Style.INLINE, room)), room)
            return " ".join(f"${style}{self.tex.row(row)}$" for row in rows)

        return "".join(map(piece, text))

    def calculation(self, calculation: Calculation) -> Iterator[str]:
        """Reasons cannot wrap inside mathematics, so they follow it as a numbered list."""
        numbered = len(calculation.moves) > 1
        yield f"$$\n{display(calculation, numbered)}\n$$"
        notes = [f"{self.text(x.reason)} {self.text(x.conditions)}".strip() for x in calculation.moves]
        if any(notes):
            listed = (f"{place}. {note}" for place, note in enumerate(filter(None, notes), 1))
            yield "\n".join(listed) if numbered else notes[0]

    def heading(self, line: str, anchor: str) -> str:
        return f'<a id="{anchor}"></a>\n\n{line}'

    def _blocks(self, blocks: Iterable[Block], opening: str = "") -> Iterator[str]:
        for block in blocks:
            words = opening + self.text(block.lead if isinstance(block, Calculation) else block)
            yield from filter(None, [words.rstrip()])
            yield from self.calculation(block) if isinstance(block, Calculation) else ()
            opening = ""

    def _result(self, result: Proposition, level: int) -> Iterator[str]:
        label = result.label
        yield self.heading(f"{'#' * level} {label}. {self.text(result.title)}", label.anchor)
        yield from self._blocks((*result.statement, result.meaning))
        yield from self._blocks(result.argument, "**Proof.** ")
        if result.example:
            yield from self._blocks(result.example.blocks, "**Worked example.** ")

    def section(self, section: Section) -> str:
        parts = []
        if section.title:
            parts += [f"## {self.text((section.heading,))}", self.text(section.introduction)]
        elif section.notation:
            parts.append("## Notation")
        parts += ["\n".join(f"- {self.text(x)}" for x in section.listed), *self._blocks(section.displays)]
        parts += [part for x in section.results for part in self._result(x, 3 if section.number else 2)]
        return "\n\n".join(filter(None, parts)) + "\n"

    def opening(self, document: Document) -> str:
        return "\n\n".join([f"# {self.text(document.title)}", *self._blocks(document.preface)]) + "\n"

    def write(self, document: Document, as_fragment: bool = False) -> str:
        sections = list(map(self.section, document.sections))
        return "\n".join(sections if as_fragment else [self.opening(document), *sections])


_PLAIN = Markdown()
write = _PLAIN.write


def pages(paper: Document) -> dict[str, str]:
    """The paper by file name: contents and a page per chapter, as git hosts limit the formulas on one."""
    homes = {
        result.label.anchor: f"{section.name}.md" for section in paper.sections for result in section.results
    }
    contents = [f"- [{_PLAIN.text((section.heading,))}]({section.name}.md)\n" for section in paper.sections]
    written = {"README.md": f"{_PLAIN.opening(paper)}\n{''.join(contents)}"}
    for section in paper.sections:
        page = re.sub(
            r"\]\(#([\w-]+)\)", lambda link: f"]({homes[link[1]]}#{link[1]})", _PLAIN.section(section)
        )
        written[f"{section.name}.md"] = f"[Contents](README.md)\n\n{page}"
    return written
