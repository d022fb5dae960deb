r"""Derivations as LaTeX: a whole document, or a fragment to ``\input`` that needs only amsmath."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hbvsym.render import boxes
from hbvsym.render.blocks import TYPESET, Block, Calculation, Document, Line, Page, Proposition, Section
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import SYMBOLS, Tex
from hbvsym.render.wording import Citation, Math, Text, joined

_OWN_PAGE = replace(TYPESET, room=44)  # The lines of _PREAMBLE have 46 em.
_INLINE_ROOM = 12  # em
_LONGEST_BOXED = 400  # Characters of source.
_MOST_LINES_HELD = 4
_MOST_RUN_IN = 5  # Entries of an excerpt's notation; more are set as a list.
_LONE_SYMBOL = re.compile(
    r"(?<=[a-z]) (?=(?:\$(?:\w|\\[a-z]+)\$|\d)[.,;:])"
)  # The space before one that ends a clause.

_PREAMBLE = r"""\documentclass[a4paper]{article}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
\usepackage[hmargin=23mm,vmargin=21mm]{geometry}
\usepackage{amsmath,amsthm}
\usepackage[hidelinks,bookmarksnumbered]{hyperref}
\makeatletter\renewcommand*{\l@section}{\@dottedtocline{1}{0em}{2em}}\makeatother
\raggedbottom
\AtBeginDocument{\abovedisplayskip=6pt plus 2pt minus 1pt \belowdisplayskip=\abovedisplayskip
  \abovedisplayshortskip=\abovedisplayskip \belowdisplayshortskip=\abovedisplayskip}
\emergencystretch=4em
"""

# A host document's own theorem, lemma and proof are used where it has them. The mark at the end of a proof
# goes on its last line, where amsthm's own would take a line to itself. Without amsthm, a theorem's title
# would be one unbreakable box, so its head is redefined within the fragment. No page ends between a
# theorem's head and the sentence on its meaning, and seldom one just before the proof.
_OPENING = r"""\ifcsname theorem\endcsname\else\newtheorem{theorem}{Theorem}\fi
\ifcsname lemma\endcsname\else\newtheorem{lemma}[theorem]{Lemma}\fi
\providecommand{\hbvsymreason}[1]{\tag*{\parbox[t]{.35\linewidth}{\raggedright\footnotesize#1\strut}}}
\providecommand{\hbvsymconditions}[1]{\tag*{\parbox[t]{.8\linewidth}{\raggedright\scriptsize#1\strut}}}
\providecommand{\hbvsymqed}{\unskip\nobreak\hfill\penalty50\quad\null\nobreak\hfill\rule{4.5pt}{4.5pt}}
\providecommand{\hbvsymstatement}{\par\begingroup\interlinepenalty=10000 \postdisplaypenalty=10000
  \interdisplaylinepenalty=10000
  \csname @beginparpenalty\endcsname=-200 \csname @endparpenalty\endcsname=10000 }
\providecommand{\hbvsymstated}{\par\endgroup\penalty2000 }
\begingroup
\ifcsname proof\endcsname\else\newenvironment{proof}{\par\medskip\noindent\emph{Proof.}}{\par}\fi
\let\qed\relax
\expandafter\def\csname @opargbegintheorem\endcsname#1#2#3{\trivlist\item\textbf{#1~#2} (#3). \itshape}
\allowdisplaybreaks
\jot=4pt
\csname @beginparpenalty\endcsname=2000
\clubpenalty=10000 \widowpenalty=10000 \displaywidowpenalty=10000
\emergencystretch=4em
"""

# Reasons are set as tags, which amsart and the option leqno put on the left. amsmath then lacks its test of
# whether a tag fits to the right of its row or must go below, so the fragment brings one.
_TAGS_ON_THE_RIGHT = r"""\makeatletter
\iftagsleft@ \tagsleft@false
  \def\hbvsym@fit#1,#2,#3\relax{\dimen@=#2\relax \ifdim\dimen@>0pt \advance\dimen@\maxcol@width\@ne \fi
    \advance\dimen@\tag@width\row@\relax \advance\dimen@\mintagsep\relax
    \ifdim\dimen@>\displaywidth \saveshift@1\else\saveshift@0\fi}
  \def\calc@shift@align{\global\let\tag@shifts\@empty \begingroup\loop\ifnum\row@>0
    \edef\@tempa{\fieldlengths@\row@}\expandafter\hbvsym@fit\@tempa,0pt,\relax
    \advance\row@-1 \repeat\endgroup}
\fi
\makeatother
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
            return rf"{part.kind}~\ref{{{_label(part.key)}}}".lstrip("~")
        row = part.row(Layout(Style.INLINE, _INLINE_ROOM))
        if part.is_displayed:
            return rf"$\displaystyle {Tex().row(row)}$"
        formula = Tex(loose=boxes.width(row) > _INLINE_ROOM).row(row)
        return f"${{{formula}}}$" if part.relations and boxes.width(row) <= _INLINE_ROOM else f"${formula}$"

    return _LONE_SYMBOL.sub("~", "".join(map(piece, text)))


def _filled(source: str) -> str:
    """Source lines of a length that an editor shows. TeX reads a line end as the space that it replaces."""
    return textwrap.fill(source, 110, break_long_words=False, break_on_hyphens=False)


def _notes(reason: str, conditions: str, ending: str) -> str:
    """What follows a step's formula. A box cannot cross pages, so a very long note is running text."""
    if len(reason) > _LONGEST_BOXED or len(conditions) > 2 * _LONGEST_BOXED:
        return f" \\\\\n  \\intertext{{\\raggedright\\footnotesize {reason} {conditions}{ending}}}"
    if not conditions:
        return f"\n    \\hbvsymreason{{{reason}{ending}}}" if reason or ending else ""
    return f"{_notes(reason, '', '')} \\\\*\n  &&& \\hbvsymconditions{{{conditions}{ending}}}"


def _rows(lines: Sequence[Line], ending: str) -> Iterator[str]:
    """The rows of an alignment, each with its break.

    A page ends inside a step only if the step is long, and never leaves the first or the last row alone.
    """
    held = 0
    for line in lines:
        last = line is lines[-1]
        left = rf"\quad {Tex().row(line.left)} " if line.left else r"\quad " * (line is lines[0])
        row = f"  {left}&" + r"\quad " * line.indent + f"{Tex().row(line.right)} &&"
        if line.ends:
            row += _notes(_text(line.ends.reason), _text(line.ends.conditions), ending * last)
        held = 0 if line.ends else (held + 1) % _MOST_LINES_HELD
        tied = held or line is lines[0] or line is lines[-2]
        yield row if last or r"\intertext" in row else row + (r" \\*" if tied else r" \displaybreak[0]\\")


def _calculation(calculation: Calculation, page: Page, ending: str) -> Iterator[str]:
    if calculation.lead:
        yield _filled(_text(calculation.lead))
    lines = calculation.lines(page)
    if len(lines) == 1 and not (ending or calculation.moves[0].reason or calculation.moves[0].conditions):
        formula = Tex().row(lines[0].left + lines[0].right)
        tagged = rf"\boxed{{\;{formula}\;}} \tag*{{{_escaped(calculation.tag)}}}"
        yield f"\\[\n  {tagged if calculation.tag else formula}\n\\]"
    else:
        yield from (r"\begin{flalign*}", *_rows(lines, ending), r"\end{flalign*}")


def _blocks(blocks: Sequence[Block], page: Page = TYPESET, ending: str = "") -> Iterator[str]:
    """``ending`` closes the last line."""
    for place, block in enumerate(blocks, 1):
        end = ending if place == len(blocks) else ""
        if isinstance(block, Calculation):
            yield from _calculation(block, page, end)
        else:
            yield _filled(_text(block) + end)


def _result(result: Proposition, page: Page) -> Iterator[str]:
    """The proof keeps to the narrow page in any case, which leaves room for its reasons."""
    kind = "lemma" if result.label.kind == "Lemma" else "theorem"
    yield "\n\\hbvsymstatement"
    yield f"\\begin{{{kind}}}[{{{_text(result.title)}}}]\\label{{{_label(result.label.key)}}}"
    yield from _blocks(result.statement, page)
    yield rf"\end{{{kind}}}"
    if result.meaning:
        yield _filled(rf"\noindent {_text(result.meaning)}")
    if result.proof:
        yield r"\hbvsymstated\begin{proof}"
        yield from _blocks(result.argument, ending=r"\hbvsymqed")
        yield r"\end{proof}"
    else:
        yield r"\hbvsymstated\penalty-100"
    if result.example:
        yield r"\medskip\noindent\textbf{Worked example.}"
        yield from _blocks(result.example.blocks, page)
    yield r"\par\medskip" if result.proof or result.meaning else r"\par"


def _lettered(heading: str, letter: str) -> str:
    r"""An appendix's heading. Unlike ``\appendix``, it leaves a host's later sections as they are."""
    return (
        rf"\def\thesection{{{letter}}}\def\theHsection{{hbvsym.{letter}}}"
        "\n\\expandafter\\def\\csname @seccntformat\\endcsname#1{Appendix~\\thesection\\quad}\n"
        rf"{heading}\addtocounter{{section}}{{-1}}"
    )


def _closing(section: Section) -> Iterator[str]:
    title = _escaped(section.title)
    yield f"\n\\section*{{{title}}}\\addcontentsline{{toc}}{{section}}{{{title}}}"
    for paragraph in _blocks(section.remarks):
        yield f"\\noindent\\hangindent=1.5em\n{paragraph}\\par\\smallskip"


def _section(section: Section, page: Page) -> Iterator[str]:
    if section.title and not section.number:
        yield from _closing(section)
        return
    if section.number:
        heading = f"\\section{{{_escaped(section.title)}}}\\label{{{_label('chapter:' + section.name)}}}"
        yield "\n" + (_lettered(heading, section.number) if section.is_appendix else heading)
        yield _filled(_text(section.introduction))
    elif section.notation:
        yield "\n\\medskip\\noindent\\textbf{Notation.}"
    if section.listed and not section.number and len(section.listed) <= _MOST_RUN_IN:
        clauses = joined([sentence[:-1] for sentence in section.listed], "; ", "; and ")
        yield _filled(_text(("Here ", *clauses, ".")))
    elif section.listed:
        yield r"\begin{itemize}\setlength{\itemsep}{0pt}\setlength{\lineskip}{3pt}\raggedright"
        yield from (_filled(rf"\item {_text(sentence)}") for sentence in section.listed)
        yield r"\end{itemize}"
    yield from _blocks(section.displays)
    yield r"\par\medskip"
    for result in section.results:
        yield from _result(result, page)


def fragment(sections: Sequence[Section], page: Page = TYPESET) -> str:
    r"""The sections, to ``\input``. The label of a result is ``hbvsym:`` and its name."""
    lines = [line for section in sections for line in _section(section, page)]
    return _OPENING + _TAGS_ON_THE_RIGHT + "\n".join(lines) + "\n\\par\\endgroup\n"


def framed(document: Document, parts: Sequence[str]) -> str:
    """A whole document around the sources of its sections. A paper's contents follow the first."""
    numbering = "[section]" if document.is_paper else ""
    contents = "\\clearpage{\\small\\tableofcontents}\n" if document.is_paper else ""
    preface = "\n\n".join(_blocks(document.preface))
    return (
        f"{_PREAMBLE}\\newtheorem{{theorem}}{{Theorem}}{numbering}\n\n\\begin{{document}}\n"
        f"\\begin{{center}}\\LARGE {_text(document.title)}\\end{{center}}\n"
        f"\\begin{{quote}}\\small\n{preface}\n\\end{{quote}}\n"
        f"\n{parts[0]}{contents}{''.join(parts[1:])}\n\\end{{document}}\n"
    )


def write(document: Document, as_fragment: bool = False) -> str:
    if as_fragment:
        return fragment(document.sections)
    first, *rest = document.sections
    return framed(document, [fragment(part, _OWN_PAGE) for part in ([first], rest) if part])
