"""Derivations put in order, numbered and worded: the whole paper, or some theorems with their lemmas."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from hbvsym.proof.derivation import Chain, Chapter, Definition, Derivation, Prose, Step, with_citations
from hbvsym.proof.kernel import terms as t
from hbvsym.render import boxes, glossary
from hbvsym.render.blocks import Block, Calculation, Document, Entry, Move, Result, Section
from hbvsym.render.example import worked_examples
from hbvsym.render.glossary import Subject
from hbvsym.render.layout import Layout, Style
from hbvsym.render.wording import Citation, Text, conditions, domain, joined, worded

_CHECKED = (
    "Every step shown was checked by the proof kernel of hbvsym. "
    "A variable on which a statement sets no condition may be any real number."
)
_LONGEST_INLINE_DEFINITION = 18  # em


def _ends_a_sentence(text: Text) -> bool:
    return not text or (isinstance(text[-1], str) and text[-1].rstrip().endswith((".", "?")))


def _displayed(lead: Text, relation: t.Rel, stop: str) -> Calculation:
    return Calculation(lead, relation.lhs, (Move(relation.op, relation.rhs),), stop)


def _defining(opening: str, equations: Sequence[t.Rel]) -> list[Block]:
    """The end of a sentence that gives the equations, displayed if any is long."""
    if not equations:
        return []
    if all(boxes.width(Layout(Style.INLINE).row(x)) <= _LONGEST_INLINE_DEFINITION for x in equations):
        return [(f"{opening} ", *joined([worded([x]) for x in equations]), ".")]
    return [
        _displayed(() if place > 1 else (opening,), x, "." if place == len(equations) else ",")
        for place, x in enumerate(equations, 1)
    ]


def _iteration_note(nodes: Iterable[t.Node]) -> list[Block]:
    if not any(isinstance(part, t.Iterate) for node in nodes for part in t.walk(node)):
        return []
    return [("A raised ring and a count after a map mean that the map is applied that many times.",)]


class _Telling:
    """Words one derivation, for a reader who already has the ``known`` definitions."""

    def __init__(
        self,
        derivation: Derivation,
        known: Collection[Subject],
        labels: Mapping[Derivation, Citation],
        detail: bool,
    ) -> None:
        self._derivation, self._known, self._labels, self._detail = derivation, known, labels, detail
        self._ambiguous = glossary.ambiguous(glossary.printed(derivation))

    def _clear(self, node: t.N) -> t.N:
        return glossary.written_out(node, self._ambiguous)

    def _words(self, prose: Prose) -> Text:
        return worded(piece if isinstance(piece, str) else self._clear(piece) for piece in prose)

    def _definitions(self, nodes: Iterable[t.Node]) -> list[t.Rel]:
        return list(glossary.equations(map(self._clear, nodes), self._known))

    def result(self) -> Result:
        derivation = self._derivation
        relation, hypotheses = (
            self._clear(derivation.statement),
            tuple(map(self._clear, derivation.hypotheses)),
        )
        where = self._definitions(glossary.stated(derivation))
        later = [x for x in self._definitions(glossary.printed(derivation)) if x not in where]
        closing = self._words(derivation.closing)
        return Result(
            label=self._labels[derivation],
            title=self._words(derivation.title),
            relation=relation,
            hypotheses=hypotheses,
            definitions=(*where, *later),
            statement=(
                _displayed(self._premise((), hypotheses), relation, "," if where else "."),
                *_defining("where", where),
                *_iteration_note([relation, *where]),
            ),
            meaning=self._words(derivation.meaning),
            proof=(
                *_defining("Write", later),
                *map(self._chain, derivation.chains),
                *filter(None, [closing]),
            ),
            example=None,
        )

    @staticmethod
    def _premise(lead: Text, formulas: Sequence[t.Formula]) -> Text:
        given = domain(formulas, "For" if _ends_a_sentence(lead) else "for")
        if not given:
            return lead
        return (*lead, *([" "] if lead else []), *given, ", then" if given[0] in ("If ", "if ") else ",")

    def _chain(self, chain: Chain) -> Calculation:
        first, last = (chain is self._derivation.chains[end] for end in (0, -1))
        # Without a word between them, a chain would seem to go on under the assumptions of the one before.
        opening = chain.lead or (() if first else ("Finally,",) if last else ("Next,",))
        lead = self._premise(self._words(opening), [self._clear(formula) for formula in chain.given])
        return Calculation(
            lead, self._clear(chain.steps[0].relation.lhs), tuple(map(self._move, chain.steps))
        )

    def _move(self, step: Step) -> Move:
        reason = self._words(step.why)
        if cites := joined([(label,) for cited, label in self._labels.items() if cited in step.cites]):
            if reason and isinstance(reason[-1], str):
                reason = (*reason[:-1], reason[-1].rstrip(". "))
            reason = (*reason, " (", *cites, ").") if reason else ("By ", *cites, ".")
        checked = conditions(self._clear(known.statement) for known in step.conditions if self._detail)
        note = ("Checked: ", *checked, ".") if checked else ()
        return Move(step.relation.op, self._clear(step.relation.rhs), reason, note)


def _entry(definition: Definition) -> Entry:
    subject = definition.subject
    shown = subject if isinstance(subject, t.Var) else glossary.equation(subject)
    return Entry(shown, worded(definition.meaning))


def _label(derivation: Derivation, number: str) -> Citation:
    return Citation(derivation.name, derivation.kind, number)


def _contents(chapters: Sequence[Chapter]) -> list[list[Derivation]]:
    """Each chapter's derivations. A lemma that no chapter lists stands before the first that cites it."""
    listed = [[prove() for prove in chapter.proofs.values()] for chapter in chapters]
    home = {derivation: place for place, own in enumerate(listed) for derivation in own}
    return [
        [derivation for derivation in with_citations(own) if home.setdefault(derivation, place) == place]
        for place, own in enumerate(listed)
    ]


def paper(title: str, source: str, chapters: Sequence[Chapter], detail: bool = False) -> Document:
    """Everything. Functions and the first chapter's abbreviations, once defined, stay in force."""
    contents = _contents(chapters)
    labels = {
        derivation: _label(derivation, f"{number}.{place}")
        for number, own in enumerate(contents, 1)
        for place, derivation in enumerate(own, 1)
    }
    lasting: dict[str, Subject] = {}
    sections = []
    for number, (chapter, own) in enumerate(zip(chapters, contents, strict=True), 1):
        defined = {definition.subject.name: definition.subject for definition in chapter.definitions}
        known = set((lasting | defined).values())
        lasting |= {name: x for name, x in defined.items() if number == 1 or isinstance(x, t.Function)}
        results = tuple(_Telling(derivation, known, labels, detail).result() for derivation in own)
        notation = tuple(map(_entry, chapter.definitions))
        sections.append(
            Section(chapter.name, str(number), chapter.title, worded(chapter.introduction), notation, results)
        )
    return Document((title,), (f"{source} {_CHECKED}",), tuple(sections))


def _notation(derivations: Sequence[Derivation], chapters: Sequence[Chapter]) -> list[Definition]:
    """The chapters' definitions of what the derivations use, where a letter has one meaning throughout."""
    nodes = [node for derivation in derivations for node in glossary.printed(derivation)]
    used = set(glossary.subjects(nodes)) - glossary.ambiguous(nodes)
    names = {derivation.name for derivation in derivations}
    found: dict[str, Definition] = {}
    for place, chapter in enumerate(chapters):
        in_force = place == 0 or not names.isdisjoint(chapter.proofs)
        for definition in chapter.definitions:
            if definition.subject in used and (in_force or not isinstance(definition.subject, t.Var)):
                found.setdefault(definition.subject.name, definition)
    return list(found.values())


def excerpt(
    derivations: Sequence[Derivation],
    chapters: Sequence[Chapter],
    detail: bool = False,
    at: Mapping[str, Fraction] | None = None,
) -> Document:
    """The derivations, after the lemmas that they cite and the notation that they use.

    With ``at``, each of the derivations, but none of their lemmas, is followed by a worked example.
    """
    ordered = with_citations(derivations)
    labels = {derivation: _label(derivation, str(place)) for place, derivation in enumerate(ordered, 1)}
    notation = _notation(ordered, chapters)
    known = {definition.subject for definition in notation}
    results = {derivation: _Telling(derivation, known, labels, detail).result() for derivation in ordered}
    if at is not None:
        examples = worked_examples([results[derivation] for derivation in derivations], at)
        for derivation, example in zip(derivations, examples, strict=True):
            results[derivation] = replace(results[derivation], example=example)
    title = results[derivations[0]].title if len(set(derivations)) == 1 else ("Selected theorems",)
    section = Section("", "", "", (), tuple(map(_entry, notation)), tuple(results.values()))
    return Document(title, (_CHECKED,), (section,))


def alone(derivation: Derivation) -> Result:
    """One result, whose statement defines all that it uses."""
    labels = {cited: _label(cited, "") for cited in with_citations([derivation])}
    return _Telling(derivation, (), labels, detail=False).result()
