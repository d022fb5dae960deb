"""Derivations for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf

from hbvsym.proof.derivation import Prose
from hbvsym.proof.kernel.terms import Node
from hbvsym.render import boxes as b
from hbvsym.render.blocks import Block, Calculation, Document, Page, Proposition, Section, restyled
from hbvsym.render.boxes import Role, Row
from hbvsym.render.breaking import broken
from hbvsym.render.layout import Layout, Style
from hbvsym.render.wording import Citation, Math, Text, worded

WIDTH = 100

_TIE = "\N{NO-BREAK SPACE}"
_PUNCTUATION = 3  # Room for the marks around a formula.
_NARROWEST_REASON = 34
_SPACING = {Role.RELATION: " {} ", Role.ADDITIVE: " {} ", Role.COMMA: "{} "}


def _script(mark: str, row: Row) -> str:
    text = _formula(row).replace(" ", "")
    if not text.strip("′"):
        return text
    return f"{mark}{text}" if len(row) == 1 else f"{mark}({text})"


def _box(box: b.Box) -> str:
    match box:
        case b.Sign(text, role):
            return _SPACING.get(role, "{}").format(text)
        case b.Letters(text):
            return "".join(letter if letter.isprintable() else "?" for letter in text)
        case b.Digits(text) | b.Bracket(text):
            return text
        case b.Gap(thin):
            return " " * thin
        case b.Group(row):
            return f"({_formula(row)})"
        case b.Scripts(base, (), (b.Sign("+" | "−" as side),)):
            return _box(base) + ("⁺" if side == "+" else "⁻")
        case b.Scripts(base, below, above):
            return _box(base) + _script("_", below) + _script("^", above)
        case b.BigOperator(text, below, above):
            limits = "..".join(_formula(row) for row in (below, above) if row).replace(" ", "")
            return f"{text}[{limits}] "
    raise TypeError(f"{box} cannot be written on one line")


def _formula(row: Row) -> str:
    return "".join(map(_box, row))


def _length(row: Row) -> int:
    return len(_formula(row))


def plain(text: Text, room: float = inf) -> str:
    """The text on one line. Given ``room``, it has spaces only where it may be wrapped to that width."""

    def piece(part: str | Math | Citation) -> str:
        if isinstance(part, str):
            return part
        if isinstance(part, Citation):
            lines = [str(part)]
        else:
            rows = broken(part.row(Layout(Style.PLAIN, room / 4)), room, _length)
            lines = [_formula(row).strip() for row in rows]
        return " ".join(line.replace(" ", _TIE) for line in lines) if room < inf else lines[0]

    return "".join(map(piece, text))


def inline(what: Node | Prose, distributions: frozenset[str] = frozenset()) -> str:
    """A term, a formula or prose on one line."""
    return plain(restyled(worded([what] if isinstance(what, Node) else what), distributions))


def _wrapped(text: Text, width: int, indent: int = 0) -> list[str]:
    lines = textwrap.wrap(
        plain(text, width - indent - _PUNCTUATION),
        width - indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [" " * indent + line.replace(_TIE, " ") for line in lines]


def _calculation(calculation: Calculation, width: int) -> Iterator[str]:
    yield from _wrapped(calculation.lead, width, 2)
    lines = calculation.lines(Page(Style.PLAIN, width - 6, _length, em=2, beside=0.6))
    hanging = max(_length(line.left) for line in lines)
    formulas = [
        f"{'':6}{_formula(line.left):>{hanging}}{'  ' * line.indent}{_formula(line.right)}".rstrip()
        for line in lines
    ]
    column = max((len(x) + 3 for x in formulas if len(x) + 3 <= width - _NARROWEST_REASON), default=0)
    column = max(column, width // 2)
    for line, formula in zip(lines, formulas, strict=True):
        reason = _wrapped(line.ends.reason or (calculation.tag,), width, column) if line.ends else []
        if reason and len(formula) + 3 <= column:
            formula += reason.pop(0)[len(formula) :]
        yield from (formula, *reason)
        if line.ends:
            yield from _wrapped(line.ends.conditions, width, min(hanging + 11, width // 2))


def _blocks(blocks: Iterable[Block], width: int) -> Iterator[str]:
    for block in blocks:
        yield from _calculation(block, width) if isinstance(block, Calculation) else _wrapped(block, width, 2)


def statement(result: Proposition, width: int = WIDTH) -> str:
    """The title and the statement, without the proof."""
    return "\n".join([*_wrapped(result.title, width), *_blocks(result.statement, width)])


def _opened(opening: str, blocks: Sequence[Block]) -> list[Block]:
    """The blocks, with the opening run into their first words."""
    match blocks:
        case (Calculation(lead) as first, *rest):
            return [replace(first, lead=(f"{opening} ", *lead)), *rest]
        case (tuple(words), *rest):
            return [(f"{opening} ", *words), *rest]
    return [(opening,)]


def _result(result: Proposition, width: int) -> Iterator[str]:
    yield ""
    yield from _wrapped((result.label, ". ", *result.title, f" [{result.label.name}]"), width)
    yield from _blocks((*result.statement, result.meaning), width)
    yield from _blocks(_opened("Proof.", result.argument), width) if result.proof else ()
    if result.example:
        yield "  Worked example."
        yield from _blocks(result.example.blocks, width)


def _heading(title: Text, rule: str, width: int) -> list[str]:
    lines = _wrapped(title, width)
    return [*lines, rule * max(map(len, lines), default=0)]


def _section(section: Section, width: int) -> Iterator[str]:
    if section.title:
        yield from ("", "", *_heading((section.heading,), "-", width))
        yield from _wrapped(section.introduction, width)
    if section.notation:
        yield from [""] if section.number else ["", "Notation"]
    for sentence in section.listed:
        first, *rest = _wrapped(sentence, width, 6)
        yield from (first[4:], *rest)
    yield from _blocks(section.displays, width)
    for result in section.results:
        yield from _result(result, width)


def write(document: Document, width: int = WIDTH) -> str:
    lines = _heading(document.title, "=", width)
    lines += [line for paragraph in document.preface for line in _wrapped(paragraph, width)]
    lines += [line for section in document.sections for line in _section(section, width)]
    return "\n".join(lines) + "\n"
