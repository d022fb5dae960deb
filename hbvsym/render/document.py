"""Derivations put in order, numbered and worded: the whole paper, or some theorems with their lemmas."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from string import ascii_uppercase

from hbvsym.proof.derivation import Chapter, Definition, Derivation, Prose, with_citations
from hbvsym.proof.kernel import terms as t
from hbvsym.render import glossary
from hbvsym.render.blocks import (
    Calculation,
    Document,
    Entry,
    Move,
    Proposition,
    Section,
    Standing,
    restyled,
)
from hbvsym.render.example import worked_examples
from hbvsym.render.glossary import Subject
from hbvsym.render.telling import Telling
from hbvsym.render.wording import Citation, Text, domain, worded

_CHECKED = (
    "Every statement and every step of a proof was checked by the proof kernel of hbvsym; "
    "the words around them are commentary. A variable is any real number, unless a statement says otherwise."
)
_CONDITIONS = (
    "Under a step stand the conditions for its terms to be defined: no divisor is 0, no binomial coefficient "
    "has a negative top, and no sum ends more than 1 below its start."
)


@dataclass(frozen=True)
class Outline:
    """The plan of the paper. ``tags`` are the names by which its text refers to some definitions.

    ``source`` credits those definitions. ``guide`` says how to read the paper, with ``{last}`` for the
    last section's number and ``{appendices}`` for the range of their letters. The first chapter ends in the
    ``summary``: sentences, each followed by the statements of the results that it names.
    """

    title: str
    source: str
    guide: str
    body: Sequence[Chapter]
    appendices: Sequence[Chapter]
    tags: Mapping[Subject, str]
    distributions: frozenset[str] = frozenset()
    summary: Sequence[tuple[Prose, Sequence[str]]] = ()
    references: Sequence[str] = ()

    @property
    def symbols(self) -> tuple[str, ...]:
        return tuple(definition.subject.name for definition in self.body[0].definitions)

    def lists(self, derivation: Derivation) -> bool:
        proofs = (chapter.proofs.get(derivation.name) for chapter in self.chapters)
        return any(prove() is derivation for prove in proofs if prove)

    @property
    def chapters(self) -> tuple[Chapter, ...]:
        return (*self.body, *self.appendices)

    def entry(self, definition: Definition) -> Entry:
        subject = definition.subject
        formulas = (subject,) if isinstance(subject, t.Var) else glossary.defining(subject)
        return Entry(formulas, worded(definition.meaning), self.tags.get(subject, ""))


def _assurance(detail: bool) -> Text:
    return (f"{_CHECKED} {_CONDITIONS}" if detail else _CHECKED,)


def _label(derivation: Derivation, number: str) -> Citation:
    return Citation(derivation.name, derivation.kind, number)


def _summary(outline: Outline, results: Mapping[str, Proposition]) -> Iterator[Calculation]:
    for lead, names in outline.summary:
        for place, result in enumerate(map(results.__getitem__, names)):
            given = domain(result.hypotheses)
            reason = (*result.title, *((", ", *given) if given else ()), " (", result.label, ").")
            lhs, op, rhs = result.relation.parts
            stop = "." if place == len(names) - 1 else ","
            yield Calculation(() if place else worded(lead), lhs, (Move(op, rhs, reason),), stop)


def remarks(name: str, title: str, paragraphs: Iterable[Prose]) -> Section:
    """A closing section, with no number and no proofs."""
    return Section(name, "", title, (), (), (), tuple(map(worded, paragraphs)))


def _contents(chapters: Sequence[Chapter]) -> list[list[Derivation]]:
    """Each chapter's derivations. A lemma that no chapter lists stands before the first that cites it."""
    listed = [[prove() for prove in chapter.proofs.values()] for chapter in chapters]
    home = {derivation: place for place, own in enumerate(listed) for derivation in own}
    return [
        [derivation for derivation in with_citations(own) if home.setdefault(derivation, place) == place]
        for place, own in enumerate(listed)
    ]


def paper(outline: Outline, detail: bool = False) -> Document:
    """Everything. Functions and the first chapter's abbreviations, once defined, stay in force."""
    letters = ascii_uppercase[: len(outline.appendices)]
    numbers = [*map(str, range(1, len(outline.body) + 1)), *letters]
    contents = _contents(outline.chapters)
    labels = {
        derivation: _label(derivation, f"{number}.{place}")
        for number, own in zip(numbers, contents, strict=True)
        for place, derivation in enumerate(own, 1)
    }
    lasting: dict[str, Subject] = {}
    sections: list[Section] = []
    for number, chapter, own in zip(numbers, outline.chapters, contents, strict=True):
        defined = {definition.subject.name: definition.subject for definition in chapter.definitions}
        known = set((lasting | defined).values())
        lasting |= {name: x for name, x in defined.items() if not sections or isinstance(x, t.Function)}
        results = tuple(Telling(derivation, known, labels, detail).result() for derivation in own)
        notation = tuple(map(outline.entry, chapter.definitions))
        sections.append(
            Section(chapter.name, number, chapter.title, worded(chapter.introduction), notation, results)
        )
    named = {result.label.name: result for section in sections for result in section.results}
    sections[0] = replace(sections[0], remarks=tuple(_summary(outline, named)))
    sections.append(remarks("references", "References", [(entry,) for entry in outline.references]))
    guide = outline.guide.format(last=len(outline.body), appendices=f"A to {letters[-1]}")
    preface = ((f"{outline.source} {guide}",), _assurance(detail))
    return restyled(
        Document((outline.title,), preface, tuple(sections), outline.symbols), outline.distributions
    )


def _notation(derivations: Sequence[Derivation], outline: Outline) -> list[Definition]:
    """The chapters' definitions of what the derivations use, where a letter has one meaning throughout.

    A result that uses nothing of theirs but a single letter is taken to be on another subject.
    """
    nodes = [node for derivation in derivations for node in glossary.printed(derivation)]
    used = set(glossary.subjects(nodes)) - glossary.ambiguous(nodes)
    names = {derivation.name for derivation in derivations if outline.lists(derivation)}
    found: dict[str, Definition] = {}
    for place, chapter in enumerate(outline.chapters):
        in_force = place == 0 or not names.isdisjoint(chapter.proofs)
        for definition in chapter.definitions:
            if definition.subject in used and (in_force or not isinstance(definition.subject, t.Var)):
                found.setdefault(definition.subject.name, definition)
    on_the_subject = names or len(found) > 1 or not all(isinstance(x.subject, t.Var) for x in found.values())
    return list(found.values()) if on_the_subject else []


def _shared(derivations: Sequence[Derivation], known: Collection[Subject]) -> list[t.Function]:
    """The functions of no chapter that several derivations use, such as a user's model."""
    used = (glossary.subjects(glossary.printed(derivation), known) for derivation in derivations)
    uses = Counter(subject for subjects in used for subject in subjects if isinstance(subject, t.Function))
    names = Counter(subject.name for subject in (*uses, *known))
    return [function for function, times in uses.items() if times > 1 and names[function.name] == 1]


def _labels(
    ordered: Sequence[Derivation], asked: Sequence[Derivation], outline: Outline, scope: str
) -> dict[Derivation, Citation]:
    """No two alike: a model's ``closed_form`` keeps its name, and the outline's then gets a suffix."""
    names: dict[Derivation, str] = {}
    for derivation in dict.fromkeys((*asked, *ordered)):
        choices = (f"{derivation.name}_{place}" if place > 1 else derivation.name for place in count(1))
        names[derivation] = next(name for name in choices if name not in names.values())
    unscoped = [x for x in asked if x.name == scope or outline.lists(x)]
    return {
        x: Citation(names[x], x.kind, str(place), "" if x in unscoped else scope)
        for place, x in enumerate(ordered, 1)
    }


def excerpt(
    derivations: Sequence[Derivation],
    outline: Outline,
    detail: bool = False,
    at: Mapping[str, Fraction] | None = None,
    scope: str = "",
) -> Document:
    """The derivations, after the lemmas that they cite and the notation that they use.

    With ``at``, each of the derivations, but none of their lemmas, is followed by a worked example.
    The lemmas' labels lie in the ``scope``. Whoever asks only for results of the outline is after their
    proofs; otherwise, and without ``detail``, a cited result that is not `Derivation.particular` is standard.
    """
    ordered = with_citations(derivations)
    labels = _labels(ordered, derivations, outline, scope)
    notation = _notation(ordered, outline)
    known = {definition.subject for definition in notation}
    shared = _shared(ordered, known)
    known.update(shared)
    results = {derivation: Telling(derivation, known, labels, detail).result() for derivation in ordered}
    in_full = detail or all(map(outline.lists, derivations))
    for lemma in (derivation for derivation in ordered if derivation not in derivations):
        standing = Standing.CITED if in_full or lemma.particular else Standing.STANDARD
        results[lemma] = replace(results[lemma], standing=standing)
    if at is not None:
        examples = worked_examples([results[derivation] for derivation in derivations], at)
        for derivation, example in zip(derivations, examples, strict=True):
            results[derivation] = replace(results[derivation], example=example)
    title = results[derivations[0]].title if len(set(derivations)) == 1 else ("Selected theorems",)
    nodes = [node for derivation in (*derivations, *ordered) for node in glossary.printed(derivation)]
    entries = (
        *map(outline.entry, notation),
        *(Entry(glossary.defining(x), ()) for x in shared),
        *Entry.reminders(nodes),
    )
    section = Section("", "", "", (), entries, tuple(results.values()))
    credit = [] if known.isdisjoint(outline.tags) else [(outline.source,)]
    whole = Document(title, (*credit, _assurance(detail)), (section,), outline.symbols)
    return restyled(whole, outline.distributions)


def alone(derivation: Derivation, outline: Outline) -> Proposition:
    """One result, whose statement defines all that it uses."""
    labels = {source: _label(source, "") for source in with_citations([derivation])}
    return restyled(Telling(derivation, (), labels, detail=False).result(), outline.distributions)
