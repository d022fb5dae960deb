"""Derivations as HTML with MathML: one page that loads nothing, or a fragment for another page."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files
from itertools import pairwise

from hbvsym.render import mathml, text
from hbvsym.render.blocks import TYPESET, Block, Calculation, Document, Line, Proposition, Section
from hbvsym.render.boxes import Role, Row, Sign, width
from hbvsym.render.breaking import broken, opened
from hbvsym.render.layout import Layout, Style
from hbvsym.render.wording import Citation, Math, Text

STYLE = files(__package__).joinpath("derivations.css").read_text(encoding="utf-8")
"""The fragment's CSS, all of it under the class ``hbvsym-derivations``."""

_INLINE_ROOM, _PHONE_ROOM = 12, 17  # em
_PUNCTUATED = re.compile(r"<math>(?:(?!</math>).)*</math>[.,;:)]+")
_PAGE_STYLE = """\
:root { color-scheme: light dark; }
body { max-width: 48rem; margin: 3rem auto; padding: 0 1rem;
  font: 1.1rem/1.5 "Latin Modern Roman", Cambria, "STIX Two Text", Georgia, serif; }
h1 { font-size: 1.7em; line-height: 1.2; }
nav ul { list-style: none; padding: 0; columns: 20em; }
nav a { color: inherit; }
"""


def _text(words: Text) -> str:
    def piece(part: str | Math | Citation) -> str:
        if isinstance(part, str):
            return escape(part, quote=False)
        if isinstance(part, Citation):
            return f'<a class="unbroken" href="#{part.anchor}">{part}</a>'
        if part.is_displayed:
            return mathml.math(part.row(Layout(Style.INLINE)), display=True)
        # A browser does not break a line inside one math element.
        parts = broken(part.row(Layout(Style.INLINE, _INLINE_ROOM)), _INLINE_ROOM + 4)
        return "<wbr>".join(map(mathml.math, parts))

    return _PUNCTUATED.sub(r'<span class="unbroken">\g<0></span>', "".join(map(piece, words)))


def _summands(row: Row) -> list[Row]:
    """A row that is too wide for a phone in parts, between which the browser may break it."""
    if width(row) <= _PHONE_ROOM:
        return [row]
    row = tuple(opened(row, _PHONE_ROOM, width))
    cuts = [
        place
        for place, box in enumerate(row)
        if place and isinstance(box, Sign) and box.role is Role.ADDITIVE
    ]
    return [row[start:end] for start, end in pairwise([0, *cuts, len(row)])]


def _line(line: Line) -> str:
    left = mathml.math(line.left, display=True) if line.left else ""
    terms = "<wbr>".join(mathml.math(part, display=True) for part in _summands(line.right))
    right = f'<span class="indent-{line.indent}">{terms}</span>'
    if line.ends and line.ends.reason:
        right += f'<span class="reason">{_text(line.ends.reason)}</span>'
    if line.ends and line.ends.conditions:
        right += f'<span class="conditions">{_text(line.ends.conditions)}</span>'
    return f'<div class="left">{left}</div><div class="right">{right}</div>'


def _blocks(blocks: Iterable[Block], opening: str = "") -> Iterator[str]:
    for block in blocks:
        words = opening + _text(block.lead if isinstance(block, Calculation) else block)
        opening = ""
        if words:
            yield f"<p>{words}</p>"
        if isinstance(block, Calculation):
            yield f'<div class="calculation{" tagged" * bool(block.tag)}">'
            yield from map(_line, block.lines(TYPESET))
            yield from [f'<div class="tag">{escape(block.tag)}</div>'] if block.tag else []
            yield "</div>"


def _result(result: Proposition, level: int) -> Iterator[str]:
    label = result.label
    yield f'<section class="result" id="{label.anchor}">'
    yield (
        f"<h{level}>{label}. {_text(result.title)} "
        f'<a class="name" href="#{label.anchor}">{escape(label.name)}</a></h{level}>'
    )
    yield from ('<div class="statement">', *_blocks(result.statement), "</div>")
    yield from _blocks([result.meaning])
    yield from _blocks(result.argument, "<em>Proof.</em> ")
    if result.example:
        yield from _blocks(result.example.blocks, "<strong>Worked example.</strong> ")
    yield "</section>"


def _section(section: Section, level: int) -> Iterator[str]:
    if section.title:
        yield f'<h{level} id="hbvsym-chapter-{section.name}">{escape(section.heading)}</h{level}>'
        yield from _blocks([section.introduction])
    elif section.notation:
        yield f"<h{level}>Notation</h{level}>"
    if section.listed:
        yield from ("<ul>", *(f"<li>{_text(sentence)}</li>" for sentence in section.listed), "</ul>")
    yield from _blocks(section.displays)
    for result in section.results:
        yield from _result(result, min(level + 1, 6) if section.number else level)


def fragment(document: Document, level: int = 2) -> str:
    """The sections without the title, under headings of this level. The page must include `STYLE`."""
    lines = [line for section in document.sections for line in _section(section, level)]
    return "\n".join(['<div class="hbvsym-derivations">', *lines, "</div>\n"])


def write(document: Document, as_fragment: bool = False) -> str:
    if as_fragment:
        return f"<style>\n{STYLE}</style>\n{fragment(document)}"
    links = "".join(
        f'<li><a href="#hbvsym-chapter-{section.name}">{escape(section.heading)}</a></li>'
        for section in document.sections
    )
    contents = f"<nav><ul>{links}</ul></nav>\n" if document.is_paper else ""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(text.plain(document.title))}</title>\n"
        f"<style>\n{_PAGE_STYLE}{STYLE}</style>\n</head>\n<body>\n"
        f"<h1>{_text(document.title)}</h1>\n{''.join(_blocks(document.preface))}\n"
        f"{contents}{fragment(document)}</body>\n</html>\n"
    )
