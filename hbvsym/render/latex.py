r"""Derivations as LaTeX: a whole document, or a fragment to ``\input`` that needs only amsmath."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from hbvsym.render import boxes
from hbvsym.render.blocks import Block, Calculation, Document, Line, Result, Section
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import SYMBOLS, Tex
from hbvsym.render.wording import Citation, Math, Text

# In em. The standard classes have lines of 32.5 em and more, of which the indent takes one.
_DISPLAY_ROOM = 31
_INLINE_ROOM = 12

_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
\usepackage[hmargin=25mm,vmargin=28mm]{geometry}
\usepackage{amsmath,amsthm}
\usepackage[hidelinks,bookmarksnumbered]{hyperref}
\raggedbottom
"""

# A host document's own theorem, lemma and proof are used where it has them.
_OPENING = r"""\ifcsname theorem\endcsname\else\newtheorem{theorem}{Theorem}\fi
\ifcsname lemma\endcsname\else\newtheorem{lemma}[theorem]{Lemma}\fi
\providecommand{\hbvsymreason}[1]{\tag*{\parbox[t]{.37\linewidth}{\raggedright\footnotesize#1\strut}}}
\providecommand{\hbvsymconditions}[1]{\tag*{\parbox[t]{.8\linewidth}{\raggedright\scriptsize#1\strut}}}
\begingroup
\ifcsname proof\endcsname\else\newenvironment{proof}{\par\noindent\emph{Proof.}}{\par\medskip}\fi
\providecommand{\qedhere}{}
\allowdisplaybreaks[1]
\emergencystretch=4em
"""

_ESCAPES = (
    {letter: f"\\{letter}" for letter in "#$%&_{}"}
    | {letter: f"${command}$" for letter, command in SYMBOLS.items()}
    | {letter: f"${letter}$" for letter in "<>|"}
    | {
        raised: rf"\textsuperscript{{{x}}}"
        for raised, x in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ", "0123456789-+n", strict=True)
    }
    | {
        "\\": r"\textbackslash{}",
        "^": r"\^{}",
        "~": r"\~{}",
        "[": "{[}",
        "]": "{]}",
        "\N{NO-BREAK SPACE}": "~",
    }
    | {"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", '"': "''", "…": r"\dots{}"}
)


def _escaped(words: str) -> str:
    def spelt(letter: str) -> str:
        if letter in _ESCAPES:
            return _ESCAPES[letter]
        if " " <= letter <= "~" or (letter <= "ÿ" and len(unicodedata.normalize("NFD", letter)) == 2):
            return letter
        return " " if letter.isspace() else f"U+{ord(letter):04X}"

    return "".join(map(spelt, re.sub(r'(?<![^\s(])"(?=\w)', "“", words)))


def _label(name: str) -> str:
    return "hbvsym:" + re.sub(r"[^\w:-]", "-", name, flags=re.ASCII)


def _text(text: Text) -> str:
    def piece(part: str | Math | Citation) -> str:
        if isinstance(part, str):
            return _escaped(part)
        if isinstance(part, Citation):
            return rf"{part.kind}~\ref{{{_label(part.name)}}}"
        row = part.row(Layout(Style.INLINE, _INLINE_ROOM))
        formula = Tex(loose=boxes.width(row) > _INLINE_ROOM).row(row)
        return f"${{{formula}}}$" if part.relations and boxes.width(row) <= _INLINE_ROOM else f"${formula}$"

    return "".join(map(piece, text))


def _filled(source: str) -> str:
    """Source lines of a length that an editor shows. TeX reads a line end as the space that it replaces."""
    return textwrap.fill(source, 110, break_long_words=False, break_on_hyphens=False)


def _line(line: Line) -> str:
    left, right = Tex().row(line.left), Tex().row(line.right)
    reason = f"\n    \\hbvsymreason{{{_text(line.ends.reason)}}}" if line.ends and line.ends.reason else ""
    return (
        "  "
        + (rf"\quad {left} &" if left else "&")
        + (r"\qquad " if line.indented else "")
        + f"{right} &&{reason}"
    )


def _calculation(calculation: Calculation) -> Iterator[str]:
    if calculation.lead:
        yield _filled(_text(calculation.lead))
    lines = calculation.lines(Style.DISPLAY, _DISPLAY_ROOM)
    if len(lines) == 1 and not any(move.reason or move.conditions for move in calculation.moves):
        yield f"\\[\n  {Tex().row(lines[0].left + lines[0].right)}\n\\]"
        return
    yield r"\begin{flalign*}"
    for line in lines:
        source = _line(line) if line is not lines[0] or line.left else rf"  \quad{_line(line)[2:]}"
        last = line is lines[-1]
        if line.ends and line.ends.conditions:
            source += f" \\\\*\n  &&& \\hbvsymconditions{{{_text(line.ends.conditions)}}}"
        yield source if last else source + (r" \\" if line.ends else r" \\*")
    yield r"\end{flalign*}"


def _blocks(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        yield from _calculation(block) if isinstance(block, Calculation) else [_filled(_text(block))]


def _result(result: Result) -> Iterator[str]:
    kind = "lemma" if result.label.kind == "Lemma" else "theorem"
    yield f"\n\\begin{{{kind}}}[{{{_text(result.title)}}}]\\label{{{_label(result.label.name)}}}"
    yield from _blocks(result.statement)
    yield rf"\end{{{kind}}}"
    if result.meaning:
        yield _filled(rf"\noindent {_text(result.meaning)}")
    yield r"\begin{proof}"
    yield from _blocks(result.proof)
    yield r"\end{proof}"
    if result.example:
        yield r"\noindent\textbf{Worked example.}"
        yield from _blocks(result.example.blocks)


def _section(section: Section) -> Iterator[str]:
    if section.number:
        yield f"\n\\section{{{_escaped(section.title)}}}\\label{{{_label('chapter:' + section.name)}}}"
        yield _filled(_text(section.introduction))
    elif section.notation:
        yield "\n\\noindent\\textbf{Notation.}"
    if section.notation:
        yield r"\begin{itemize}\setlength{\itemsep}{0pt}\raggedright"
        for entry in section.notation:
            yield _filled(rf"\item {_text(entry.sentence)}")
        yield r"\end{itemize}"
    for result in section.results:
        yield from _result(result)


def fragment(sections: Sequence[Section]) -> str:
    r"""The sections, to ``\input``. The label of a result is ``hbvsym:`` and its name."""
    lines = [line for section in sections for line in _section(section)]
    return _OPENING + "\n".join(lines) + "\n\\par\\endgroup\n"


def framed(document: Document, body: str) -> str:
    """A whole document around ``body``."""
    numbering = "[section]" if document.is_paper else ""
    contents = "\\tableofcontents\n" if document.is_paper else ""
    return (
        f"{_PREAMBLE}\\newtheorem{{theorem}}{{Theorem}}{numbering}\n"
        f"\\title{{{_text(document.title)}}}\n\\author{{}}\n\\date{{}}\n\n"
        f"\\begin{{document}}\n\\maketitle\n\\vspace{{-3em}}\n"
        f"\\begin{{quote}}\\small\n{_filled(_text(document.preface))}\n\\end{{quote}}\n"
        f"{contents}\n{body}\n\\end{{document}}\n"
    )


def write(document: Document, as_fragment: bool = False) -> str:
    body = fragment(document.sections)
    return body if as_fragment else framed(document, body)
