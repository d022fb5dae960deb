"""One display for a notebook, in the few commands that both MathJax and KaTeX understand."""

import re
from collections.abc import Iterable, Iterator

from hbvsym.proof.derivation import Prose
from hbvsym.proof.kernel.terms import Node, Rel
from hbvsym.render import boxes, markdown
from hbvsym.render.blocks import Block, Calculation, restyled
from hbvsym.render.breaking import broken
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import Tex
from hbvsym.render.wording import Math, Text, worded

_ROOM, _LETTER = 44, 0.46  # em
_TEX = Tex(portable=True)

# The two read escapes inside \text differently, so these are set as mathematics.
_SPECIAL = {letter: f"\\{letter}" for letter in "#$%&_{}"} | {
    "\\": r"\backslash ",
    "^": r"{\wedge}",
    "~": r"{\sim}",
    "<": r"{\lt}",
    ">": r"{\gt}",
}
_PLAIN = re.compile(f"[^{re.escape(''.join(_SPECIAL))}]+|.")


def _words(words: str) -> str:
    return "".join(_SPECIAL.get(run, rf"\text{{{run}}}") for run in _PLAIN.findall(words))


def _pieces(text: Text) -> Iterator[str | boxes.Row]:
    for part in text:
        if isinstance(part, Math):
            yield from broken(part.row(Layout(Style.INLINE, _ROOM / 2)), _ROOM)
        else:
            yield from re.findall(r" ?[^ ]+| ", re.sub(r"\s+", " ", str(part)))


def _lines(text: Text) -> Iterator[str]:
    """Mathematics does not wrap, so the lines are filled here."""
    line, words, used = "", "", 0.0
    for piece in _pieces(text):
        width = len(piece) * _LETTER if isinstance(piece, str) else boxes.width(piece)
        if used + width > _ROOM and used and (not isinstance(piece, str) or piece[0] == " "):
            yield line + _words(words)
            line, words, used = "", "", 0
        if isinstance(piece, str):
            words += piece if used else piece.lstrip()
        else:
            line, words = f"{line}{_words(words)}{{{_TEX.row(piece)}}}", ""
        used += width
    yield from filter(None, [line + _words(words)])


def _joined(blocks: Iterable[Block]) -> str:
    rows: list[str] = []
    for block in blocks:
        rows += _lines(block.lead if isinstance(block, Calculation) else block)
        rows += [rf"\qquad \displaystyle {markdown.display(block)}"] if isinstance(block, Calculation) else []
    body = r" \\[1ex] ".join(" ".join(row.split()) for row in rows)
    return rf"$$\begin{{array}}{{l}} {body} \end{{array}}$$"


def display(*lines: Prose | Block, distributions: frozenset[str] = frozenset()) -> str:
    r"""What a ``_repr_latex_`` returns. A line is prose, in which words stay words, or a worded block.

    A line that is one relation and nothing else is displayed.

    >>> from hbvsym.proof.kernel.terms import Var
    >>> print(display(("Refuted at ", Var("x") > 1, ", by 50%")))
    $$\begin{array}{l} \text{Refuted at }{x > 1}\text{, by 50}\% \end{array}$$
    """

    def block(line: Prose | Block) -> Block:
        match line:
            case Calculation():
                return line
            case (Rel() as relation,):
                return Calculation.of((), relation, "")
        return tuple(
            word for piece in line for word in (worded([piece]) if isinstance(piece, Node) else [piece])
        )

    return _joined(restyled(tuple(map(block, lines)), distributions))
