"""Shorter forms of a document: standard lemmas without their proofs, or the statements alone."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hbvsym.proof.kernel import terms as t
from hbvsym.render import glossary
from hbvsym.render.blocks import Document, Entry, Proposition, Section, Standing, parts_of, rebuilt, restyled
from hbvsym.render.wording import Citation

_STANDARD = "A result that is only stated was checked likewise."


def _unproved(result: Proposition) -> Proposition:
    return replace(result, proof=(), preliminaries=())


def _explained(notation: tuple[Entry, ...], results: tuple[Proposition, ...]) -> tuple[Entry, ...]:
    """The entries for what the results use, directly or through a definition."""
    nodes = parts_of(results, t.Node)
    used = set(glossary.subjects(nodes))
    return (*(entry for entry in notation if entry.subject in used), *Entry.reminders(nodes))


def _selected(document: Document, kept: Callable[[Proposition], Proposition | None]) -> Document:
    """What is kept of each result. An excerpt is numbered afresh, and loses the notation that it can."""
    numbers: dict[str, str] = {}

    def section(whole: Section) -> Section:
        results = tuple(filter(None, map(kept, whole.results)))
        if document.is_paper:
            return replace(whole, results=results)
        for result in results:
            numbers[result.label.name] = str(len(numbers) + 1)
        return replace(whole, results=results, notation=_explained(whole.notation, results))

    def renumbered(part: Any) -> Any:
        moved = isinstance(part, Citation) and part.name in numbers
        return replace(part, number=numbers[part.name]) if moved else part

    shorter = replace(document, sections=tuple(map(section, document.sections)))
    return restyled(rebuilt(shorter, renumbered), document.distributions)


def short(document: Document) -> Document:
    """The document with only the statement of each standard result, and only if a printed proof cites it."""
    proved = tuple(result for result in document.results if result.standing is not Standing.STANDARD)
    if len(proved) == len(document.results):
        return document
    cited = {citation.name for citation in parts_of(proved, Citation)}

    def kept(result: Proposition) -> Proposition | None:
        if result.standing is not Standing.STANDARD:
            return result
        return replace(_unproved(result), meaning=()) if result.label.name in cited else None

    *preface, last = document.preface
    return _selected(replace(document, preface=(*preface, (*last, f" {_STANDARD}"))), kept)


def statements(document: Document) -> Document:
    """The results that were asked for, with no proof and no lemma."""
    return _selected(
        document, lambda result: _unproved(result) if result.standing is Standing.ASKED else None
    )
