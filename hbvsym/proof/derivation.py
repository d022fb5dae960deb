"""A theorem together with the way to it, at the grain that a reader wants. This is what gets printed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from string import Formatter

from hbvsym.proof.kernel.terms import Formula, Function, Named, Node, Rel, Var
from hbvsym.proof.kernel.theorem import Sequent

Prose = tuple[str | Node, ...]
"""Plain text, which is never markup, with terms and formulas to typeset in between."""


def say(text: str | Prose, *pieces: Node) -> Prose:
    """Prose from a template: ``{}`` takes the next piece, and ``{n}`` is the variable n."""
    if not isinstance(text, str):
        return text
    waiting = iter(pieces)
    prose: list[str | Node] = []
    for words, name, _, _ in Formatter().parse(text):
        prose += [words] if words else []
        prose += [] if name is None else [Var(name) if name else next(waiting)]
    return tuple(prose)


def ancestry(theorem: Sequent) -> Iterator[Sequent]:
    """The theorem and all that it rests on, each once."""
    seen, waiting = {theorem}, [theorem]
    while waiting:
        current = waiting.pop()
        yield current
        new = [premise for premise in dict.fromkeys(current.premises) if premise not in seen]
        seen.update(new)
        waiting += new


@dataclass(frozen=True, eq=False)
class Step:
    """One checked line. ``conditions`` are the routine side conditions that were proved on the way."""

    theorem: Sequent
    why: Prose = ()
    cites: tuple[Derivation, ...] = ()
    conditions: tuple[Sequent, ...] = ()

    @property
    def relation(self) -> Rel:
        return self.theorem.relation


@dataclass(frozen=True, eq=False)
class Chain:
    """Steps in which each left side is the right side before it, and the theorem that joins the ends.

    ``lead`` introduces the chain. ``given`` is what it assumes beyond the derivation's hypotheses, such as
    the range of an index or an induction hypothesis; it must be shown to the reader.
    """

    theorem: Sequent
    steps: tuple[Step, ...]
    lead: Prose = ()
    given: tuple[Formula, ...] = ()

    def __post_init__(self) -> None:
        if any(step.relation.lhs is not before.relation.rhs for before, step in pairwise(self.steps)):
            raise ValueError("a step does not start where the one before it ends")


@dataclass(frozen=True, eq=False)
class Derivation:
    """A named theorem and its proof.

    It cannot hold a step that the theorem does not rest on, or a line that assumes more than is shown.
    """

    name: str
    title: Prose
    meaning: Prose
    theorem: Sequent
    chains: tuple[Chain, ...]
    closing: Prose = ()
    kind: str = "Theorem"  # or "Lemma"
    particular: bool = False  # A lemma made for one problem, whose proof even the short form prints.

    def __post_init__(self) -> None:
        if not isinstance(self.theorem, Sequent):
            raise TypeError("a derivation needs a theorem from the kernel")
        if not {step.theorem for step in self.steps} <= set(ancestry(self.theorem)):
            raise ValueError(f"{self.name} shows a step that its proof does not use")
        for chain in self.chains:
            shown = {*self.hypotheses, *chain.given}
            for line in (line for step in chain.steps for line in (step.theorem, *step.conditions)):
                if not isinstance(line, Sequent) or not shown.issuperset(line.hypotheses):
                    raise ValueError(f"{self.name} shows a line that is not proved from the hypotheses shown")

    @property
    def statement(self) -> Rel:
        return self.theorem.relation

    @property
    def hypotheses(self) -> tuple[Formula, ...]:
        return self.theorem.hypotheses

    @property
    def steps(self) -> list[Step]:
        return [step for chain in self.chains for step in chain.steps]


def with_citations(derivations: Iterable[Derivation]) -> list[Derivation]:
    """The derivations and all that they cite, each once and after everything that it cites."""
    ordered: dict[Derivation, None] = {}

    def place(derivation: Derivation) -> None:
        if derivation not in ordered:
            for step in derivation.steps:
                for cited in step.cites:
                    place(cited)
            ordered[derivation] = None

    for derivation in derivations:
        place(derivation)
    return list(ordered)


@dataclass(frozen=True, eq=False)
class Definition:
    """A symbol, an abbreviation or a function, and what it stands for in words."""

    subject: Var | Named | Function
    meaning: Prose


@dataclass(frozen=True, eq=False)
class Chapter:
    """A part of the paper. Each of ``proofs`` is run only when its derivation is wanted."""

    name: str
    title: str
    introduction: Prose
    definitions: tuple[Definition, ...] = ()
    proofs: dict[str, Callable[[], Derivation]] = field(default_factory=dict)
