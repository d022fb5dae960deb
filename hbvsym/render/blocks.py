"""A document, worded and numbered but not yet in any format."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from enum import Enum, auto
from typing import Any, TypeVar, cast

from hbvsym.proof.kernel.terms import Call, Formula, Function, Node, Rel, Term
from hbvsym.render import boxes, glossary
from hbvsym.render.boxes import Row
from hbvsym.render.breaking import Measure, broken, left_open
from hbvsym.render.layout import Layout, Style
from hbvsym.render.wording import Citation, Math, Text, relation_sign, worded

_INDENT, _DEEPEST_INDENT = 1, 3  # em
_NARROW_SHARE = 0.16  # A left side within this share of the line never gets a line to itself.
_UNBROKEN_SHARE = 0.7  # The most that a fraction or an exponent may take.


@dataclass(frozen=True)
class Page:
    """Where formulas are displayed. ``room`` and ``em`` are in the units of ``measure``.

    A reason can stand next to a formula that takes up to the share ``beside`` of the room.
    """

    style: Style
    room: float
    measure: Measure = boxes.width
    em: float = 1
    beside: float = 0.84


TYPESET = Page(Style.DISPLAY, 29.5)
"""The standard and the AMS classes have lines of 30.5 em and more, of which the indent takes one."""


@dataclass(frozen=True)
class Move:
    """One step of a calculation: a relation, what it leads to, why, and the side conditions to show."""

    relation: str
    term: Term
    reason: Text = ()
    conditions: Text = ()


@dataclass(frozen=True)
class Line:
    """A printed line. Lines align where ``left`` meets ``right``; ``ends`` is the move that ends on it."""

    left: Row
    right: Row
    indent: int = 0  # In em.
    ends: Move | None = None


@dataclass(frozen=True)
class Calculation:
    """The words that lead to a displayed formula, ``start`` and the moves from it, and its punctuation.

    ``tag`` is a name by which the text refers to the formula.
    """

    lead: Text
    start: Term
    moves: tuple[Move, ...]
    stop: str = "."
    decimals: bool = False
    tag: str = ""
    distributions: frozenset[str] = frozenset()

    @classmethod
    def of(cls, lead: Text, relation: Rel, stop: str, tag: str = "") -> Calculation:
        return cls(lead, relation.lhs, (Move(relation.op, relation.rhs),), stop, tag=tag)

    def lines(self, page: Page) -> list[Line]:
        """The lines, none wider than the page. A long left side has the first to itself."""
        room, measure = page.room, page.measure
        layout = Layout(page.style, room / page.em * _UNBROKEN_SHARE, self.decimals, self.distributions)
        left = layout.row(self.start)
        rights = [(relation_sign(move.relation), *layout.row(move.term)) for move in self.moves]
        rights[-1] += (boxes.Sign(self.stop),) if self.stop else ()
        share, total = measure(left) / room, (measure(left) + max(map(measure, rights))) / room
        explained = len(self.moves) > 1 or self.moves[0].reason
        lines = []
        if share > _NARROW_SHARE and total > (page.beside if explained else 1):
            lines, left = _continued(left, 0, room, page), ()
        margin, remaining = int(not left), room - measure(left)
        for move, right in zip(self.moves, rights, strict=True):
            own = _continued(right, margin, remaining, page)
            own[0], left = replace(own[0], left=left), ()
            lines += [*own[:-1], replace(own[-1], ends=move)]
        return lines


def _continued(row: Row, margin: int, room: float, page: Page) -> list[Line]:
    """The row on as many lines as it needs. Later lines are indented, and more so inside a bracket."""
    if page.measure(row) + margin * page.em <= room:
        return [Line((), row, margin)]
    parts = broken(row, room - (margin + _INDENT) * page.em, page.measure)
    if any(map(left_open, parts)):
        parts = broken(row, room - (margin + _DEEPEST_INDENT) * page.em, page.measure)
    lines: list[Line] = []
    depth = 0
    for part in parts:
        lines.append(Line((), part, margin + (_DEEPEST_INDENT if depth else _INDENT if lines else 0)))
        depth += left_open(part)
    return lines


Block = Text | Calculation


def displayed(lead: Text, equations: Sequence[Rel], tag: str = "") -> list[Block]:
    """A sentence that ends in the equations, each on a line of its own."""
    return [
        Calculation.of(() if place > 1 else lead, equation, "." if place == len(equations) else ",", tag)
        for place, equation in enumerate(equations, 1)
    ]


@dataclass(frozen=True)
class Entry:
    """A symbol or the equations that define one, and what it stands for."""

    formulas: tuple[Term | Rel, ...]
    meaning: Text
    tag: str = ""
    distributions: frozenset[str] = frozenset()

    @classmethod
    def reminders(cls, nodes: Sequence[Node]) -> list[Entry]:
        return [cls((term,), worded(meaning)) for term, meaning in glossary.reminders(nodes)]

    @property
    def subject(self) -> Term | Function:
        first = self.formulas[0]
        defined = first.lhs if isinstance(first, Rel) else first
        return defined.function if isinstance(defined, Call) else defined

    @property
    def _math(self) -> Math:
        return replace(Math.of(self.formulas[0]), prominent=True, distributions=self.distributions)

    @property
    def sentence(self) -> Text:
        return (self._math, " is ", *self.meaning, ".")

    @property
    def displays(self) -> list[Block]:
        """What has a tag, is a recurrence or is too large for a ``sentence`` is displayed instead."""
        equations = [formula for formula in self.formulas if isinstance(formula, Rel)]
        fits = len(self.formulas) == 1 and (self._math.is_displayed or not self._math.is_tall)
        if not equations or (fits and self.meaning and not self.tag):
            return []
        first, *rest = (*self.meaning, " is given by") if self.meaning else ("write",)
        opening = first[0].upper() + first[1:] if isinstance(first, str) else first
        return list(restyled(tuple(displayed((opening, *rest), equations, self.tag)), self.distributions))


@dataclass(frozen=True)
class Example:
    """A theorem at a point: the blocks to print, and each side's value where it was computed."""

    blocks: tuple[Block, ...]
    point: dict[str, float]
    lhs: float | None
    rhs: float | None


class Standing(Enum):
    """Why a result is in a document."""

    ASKED = auto()
    CITED = auto()
    STANDARD = auto()  # Cited, and so familiar that the short form only states it.


@dataclass(frozen=True)
class Proposition:
    """A theorem or a lemma. ``statement`` words its relation, its hypotheses and its own definitions."""

    label: Citation
    title: Text
    relation: Rel
    hypotheses: tuple[Formula, ...]
    definitions: tuple[Rel, ...]
    statement: tuple[Block, ...]
    meaning: Text
    proof: tuple[Block, ...]
    example: Example | None
    preliminaries: tuple[Block, ...] = ()  # They define what only the proof uses, and are no steps of it.
    standing: Standing = Standing.ASKED

    @property
    def argument(self) -> tuple[Block, ...]:
        """The proof as it is printed. A single step that only repeats the statement is told by its reason."""
        match self.proof:
            case (Calculation(()) as first, *rest) if self.preliminaries:
                return (*self.preliminaries, replace(first, lead=("Then",)), *rest)
            case (Calculation((), start, (move,)),) if move.reason:
                if Rel(start, move.relation, move.term) is self.relation:
                    return ((*move.reason, *((" ", *move.conditions) if move.conditions else ())),)
        return (*self.preliminaries, *self.proof)


@dataclass(frozen=True)
class Section:
    """A chapter of the paper. An appendix has a letter for its number, and an excerpt has not even a title.

    The ``remarks`` follow the notation. A section of remarks alone, such as the references, has no number.
    """

    name: str
    number: str
    title: str
    introduction: Text
    notation: tuple[Entry, ...]
    results: tuple[Proposition, ...]
    remarks: tuple[Block, ...] = ()

    @property
    def is_appendix(self) -> bool:
        return self.number.isalpha()

    @property
    def heading(self) -> str:
        return f"{'Appendix ' * self.is_appendix}{self.number}. {self.title}" if self.number else self.title

    @property
    def listed(self) -> list[Text]:
        """The notation that goes in a list, a sentence each."""
        return [entry.sentence for entry in self.notation if not entry.displays]

    @property
    def displays(self) -> list[Block]:
        """The rest of the notation, which follows the list, and the remarks."""
        bare = [entry for entry in self.notation if not entry.meaning]
        together = [replace(x, formulas=sum((y.formulas for y in bare), ())) for x in bare[:1]]
        entries = [*(entry for entry in self.notation if entry.meaning), *together]
        return [*(block for entry in entries for block in entry.displays), *self.remarks]


@dataclass(frozen=True)
class Document:
    """``symbols`` are those of the subject, which an author may rename whether they are printed or not."""

    title: Text
    preface: tuple[Text, ...]
    sections: tuple[Section, ...]
    symbols: tuple[str, ...] = ()
    distributions: frozenset[str] = frozenset()

    @property
    def results(self) -> list[Proposition]:
        return [result for section in self.sections for result in section.results]

    @property
    def is_paper(self) -> bool:
        return any(section.number for section in self.sections)


Part = TypeVar("Part")


def rebuilt(part: Part, change: Callable[[Any], Any]) -> Part:
    """A document or a part of one, with each formula and then each record that holds it changed."""

    def visit(item: Any) -> Any:
        if isinstance(item, tuple):
            return tuple(map(visit, item))
        if isinstance(item, Node):
            return change(item)
        if is_dataclass(item) and not isinstance(item, type):
            return change(replace(item, **{x.name: visit(getattr(item, x.name)) for x in fields(item)}))
        return item

    return cast(Part, visit(part))


def parts_of(whole: object, kind: type[Part]) -> list[Part]:
    """The formulas, or the records of one kind, in a document or a part of one."""
    if isinstance(whole, kind):
        return [whole]
    if is_dataclass(whole) and not isinstance(whole, Node):
        whole = tuple(getattr(whole, field.name) for field in fields(whole))
    return [part for item in whole for part in parts_of(item, kind)] if isinstance(whole, tuple) else []


def restyled(part: Part, distributions: frozenset[str]) -> Part:
    """A document or a part of one, with these functions written as distributions."""
    styled = Math | Calculation | Entry | Document
    return rebuilt(part, lambda x: replace(x, distributions=distributions) if isinstance(x, styled) else x)
