"""One derivation in words: its statement, what it must define, and its proof."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from hbvsym.proof.derivation import Chain, Derivation, Prose, Step
from hbvsym.proof.kernel import terms as t
from hbvsym.render import boxes, glossary
from hbvsym.render.blocks import (
    Block,
    Calculation,
    Move,
    Proposition,
    displayed,
)
from hbvsym.render.glossary import Subject
from hbvsym.render.layout import Layout, Style
from hbvsym.render.wording import Citation, Text, cited, conditions, domain, joined, worded

_LONGEST_INLINE_DEFINITION, _LONGEST_REPEATED_STATEMENT = 18, 30  # em


def _ends_a_sentence(text: Text) -> bool:
    return not text or (isinstance(text[-1], str) and text[-1].rstrip().endswith((".", "?")))


def _inline_width(relation: t.Rel) -> float:
    return boxes.width(Layout(Style.INLINE).row(relation))


def _is_invisible(step: Step) -> bool:
    """Whether it only goes from one spelling to another that prints alike."""
    lhs, op, rhs = step.relation.parts
    return op == "=" and not step.cites and Layout(Style.DISPLAY).row(lhs) == Layout(Style.DISPLAY).row(rhs)


def _defining(opening: str, equations: Sequence[t.Rel]) -> list[Block]:
    """The end of a sentence that gives the equations, displayed if any is long."""
    if not equations:
        return []
    if all(_inline_width(x) <= _LONGEST_INLINE_DEFINITION for x in equations):
        return [(f"{opening} ", *joined([worded([x]) for x in equations]), ".")]
    return displayed((opening,), equations)


class Telling:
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

    def result(self) -> Proposition:
        derivation = self._derivation
        relation, hypotheses = (
            self._clear(derivation.statement),
            tuple(map(self._clear, derivation.hypotheses)),
        )
        where = self._definitions(glossary.stated(derivation))
        later = [x for x in self._definitions(glossary.printed(derivation)) if x not in where]
        closing = self._words(derivation.closing)
        return Proposition(
            label=self._labels[derivation],
            title=self._words(derivation.title),
            relation=relation,
            hypotheses=hypotheses,
            definitions=(*where, *later),
            statement=(
                Calculation.of(self._premise((), hypotheses), relation, "," if where else "."),
                *_defining("where", where),
            ),
            meaning=self._words(derivation.meaning),
            proof=(*map(self._chain, derivation.chains), *filter(None, [closing])),
            example=None,
            preliminaries=tuple(_defining("Write", later)),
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
        statement = self._derivation.statement
        if chain.given == (statement,) and _inline_width(statement) > _LONGEST_REPEATED_STATEMENT:
            lead = (*self._words(opening), " if the statement above holds, then")
        else:
            lead = self._premise(self._words(opening), [self._clear(formula) for formula in chain.given])
        steps = [step for step in chain.steps if not _is_invisible(step)] or chain.steps
        return Calculation(lead, self._clear(chain.steps[0].relation.lhs), tuple(map(self._move, steps)))

    def _move(self, step: Step) -> Move:
        reason = self._words(step.why)
        if cites := cited([label for source, label in self._labels.items() if source in step.cites]):
            if reason and isinstance(reason[-1], str):
                reason = (*reason[:-1], reason[-1].rstrip(". "))
            reason = (*reason, " (", *cites, ").") if reason else ("By ", *cites, ".")
        checked = conditions(self._clear(known.statement) for known in step.conditions if self._detail)
        note = ("Checked: ", *checked, ".") if checked else ()
        return Move(step.relation.op, self._clear(step.relation.rhs), reason, note)
