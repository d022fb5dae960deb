"""A document, worded and numbered but not yet in any format."""

from __future__ import annotations

from dataclasses import dataclass

from hbvsym.proof.kernel.terms import Formula, Rel, Term
from hbvsym.render import boxes
from hbvsym.render.boxes import Row
from hbvsym.render.breaking import Measure, broken
from hbvsym.render.layout import Layout, Style
from hbvsym.render.wording import Citation, Math, Text, relation_sign

_HANGING_SHARE = 0.3  # A left side wider than this share of the line stands on a line of its own.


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
    indented: bool = False
    ends: Move | None = None


@dataclass(frozen=True)
class Calculation:
    """The words that lead to a displayed formula, ``start`` and the moves from it, and its punctuation."""

    lead: Text
    start: Term
    moves: tuple[Move, ...]
    stop: str = "."
    decimals: bool = False

    def lines(
        self, style: Style, room: float, measure: Measure = boxes.width, indent: float = 2
    ) -> list[Line]:
        """The lines, none wider than ``room``, which is in the units of ``measure``."""
        layout = Layout(style, room * (1 - _HANGING_SHARE), self.decimals)
        left = layout.row(self.start)
        rights = [(relation_sign(move.relation), *layout.row(move.term)) for move in self.moves]
        rights[-1] += (boxes.Sign(self.stop),) if self.stop else ()
        fits = measure(left) + max(map(measure, rights)) <= room
        lines = []
        if measure(left) > room * _HANGING_SHARE and not (fits and len(rights) == 1):
            parts = broken(left, room - indent, measure)
            lines = [Line((), part, indented=place > 0) for place, part in enumerate(parts)]
            left = ()
        remaining = room - measure(left)
        for move, right in zip(self.moves, rights, strict=True):
            parts = [right] if measure(right) <= remaining else broken(right, remaining - indent, measure)
            for place, part in enumerate(parts, 1):
                lines.append(Line(left, part, place > 1, move if place == len(parts) else None))
                left = ()
        return lines


Block = Text | Calculation


@dataclass(frozen=True)
class Entry:
    """A line of the notation."""

    subject: Term | Rel
    meaning: Text

    @property
    def sentence(self) -> Text:
        return (Math.of(self.subject), " is ", *self.meaning, ".")


@dataclass(frozen=True)
class Example:
    """A theorem at a point: the blocks to print, and each side's value where it was computed."""

    blocks: tuple[Block, ...]
    point: dict[str, float]
    lhs: float | None
    rhs: float | None


@dataclass(frozen=True)
class Result:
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


@dataclass(frozen=True)
class Section:
    """A chapter of the paper. In an excerpt there is one, without a number or a title."""

    name: str
    number: str
    title: str
    introduction: Text
    notation: tuple[Entry, ...]
    results: tuple[Result, ...]


@dataclass(frozen=True)
class Document:
    title: Text
    preface: Text
    sections: tuple[Section, ...]

    @property
    def is_paper(self) -> bool:
        return any(section.number for section in self.sections)
