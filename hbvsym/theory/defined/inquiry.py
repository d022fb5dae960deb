"""What is known of one model. Each theorem is looked for when it is first wanted, and only once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.models.families import Property, Status
from hbvsym.proof.derivation import Derivation, Prose, say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.calc import Proof, Result, calc
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers import closed_forms
from hbvsym.solvers.claims.claim import Claim
from hbvsym.solvers.scope import speaking
from hbvsym.syntax.vocabulary import Known, Vocabulary
from hbvsym.theory.defined import proofs, searching
from hbvsym.theory.defined.definition import ModelDefinition, vocabulary_with
from hbvsym.theory.defined.forms import Forms
from hbvsym.theory.defined.statements import STATEMENTS, Statement
from hbvsym.theory.notation import n, p
from hbvsym.theory.vocabulary import PAPER

_FOR_REAL = {f"{x.name}_real": x for x in STATEMENTS if x.per_head or x.by is not n}
_FOR_WHOLE = {x.name: x for x in STATEMENTS}
_VALUES = {
    "closed_form": "The closed form",
    "rare_limit": "When carriers are rare",
    "large_group_limit": "In large groups",
}
NAMES = ("closed_form", *_FOR_WHOLE, "rare_limit", "large_group_limit", *_FOR_REAL)


@dataclass(frozen=True)
class Outcome:
    """The standing of a statement. If it is proved, ``result()`` is its derivation."""

    statement: t.Node
    standing: Status
    result: Result | None = None

    @property
    def verdict(self) -> str:
        """What follows the statement in a sentence."""
        reason = f": {self.standing.reason}" if self.standing.reason else ""
        return f" is {self.standing.status}{reason}."


class Inquiry:
    def __init__(self, definition: ModelDefinition) -> None:
        self.definition = definition
        self._K, self._words = definition.call, vocabulary_with([definition])
        self._outcomes: dict[str, Outcome] = {}
        self._quick: dict[str, Outcome | None] = {}

    def outcome(self, name: str) -> Outcome:
        """What became of the statement with this one of the ``NAMES``."""
        if name not in self._outcomes:
            with speaking(self._words):
                if name in _FOR_WHOLE:
                    found = self._for_whole(_FOR_WHOLE[name])
                elif name in _FOR_REAL:
                    found = self._for_real(name)
                else:
                    found = getattr(self, f"_{name}")()
            self._outcomes.setdefault(name, found)
        return self._outcomes[name]

    def standing(self, wanted: Property, whole: bool) -> Status:
        name = next(x.name for x in STATEMENTS if x.gives is wanted)
        if self._quickly_for_real(f"{name}_real"):  # Whole numbers are real, and there K is its closed form.
            return Status("proved")
        return self.outcome(name if whole else f"{name}_real").standing

    @cached_property
    def _forms(self) -> Forms:
        return Forms(self.definition, self.outcome("closed_form").result)

    @property
    def closed(self) -> Derivation | None:
        """The closed form that numbers are computed from."""
        return self._forms.closed() if self._forms.closed else None

    def paper(self) -> tuple[list[Derivation], list[Prose]]:
        """The proofs, and a paragraph on what has none."""
        outcomes = {name: self.outcome(name) for name in NAMES}
        results = [outcome.result for outcome in outcomes.values() if outcome.result]
        first_real = next((place for place, x in enumerate(results) if x.name in _FOR_REAL), None)
        if self._forms.real and first_real is not None:
            results.insert(first_real, self._forms.real.same)
        remarks: list[Prose] = []
        whole_only: dict[str, list[str]] = {}
        for name, outcome in outcomes.items():
            if outcome.standing or (name in _FOR_REAL and not outcomes[_FOR_REAL[name].name].standing):
                continue
            if name in _FOR_REAL and outcome.standing.status == "undecided":
                whole_only.setdefault(outcome.standing.reason, []).append(f"“{_FOR_REAL[name].title}”")
            else:
                remarks.append((*say(f"{_title(name)}. "), outcome.statement, outcome.verdict))
        for reason, titles in whole_only.items():
            opening = say(f"Proved for whole {{n}}, but undecided for real {{n}}: {'; '.join(titles)}.")
            remarks.append((*opening, *([f" The reason is that {reason}."] if reason else [])))
        return [result() for result in results], remarks

    def _closed_form(self) -> Outcome:
        return self._value("closed_form", self._K, self.definition.hypotheses, self._words)

    def _rare_limit(self) -> Outcome:
        return self._limit("rare_limit", t.Limit(p, self._K / p, "above", t.term(0)))

    def _large_group_limit(self) -> Outcome:
        return self._limit("large_group_limit", t.Limit(n, self._K / n, "infinity", None))

    def _limit(self, name: str, limit: t.Limit) -> Outcome:
        if limit.variable is n and any(n in x.free for x in self.definition.assumptions):
            return Outcome(limit, Status("undecided", "the model's assumptions restrict n"))
        given = [x for x in self.definition.hypotheses if limit.variable not in x.free]
        return self._value(name, limit, given, self._knowing_words)

    def _value(self, name: str, term: t.Term, given: Sequence[t.Formula], words: Vocabulary) -> Outcome:
        try:
            # That a limit in a definition has a value is shown only by finding it.
            if isinstance(term, t.Call) and any(
                isinstance(x, t.Limit | t.Derivative) for x in t.walk(term.unfolded)
            ):
                inner = closed_forms.closed_form(term.unfolded, given, words)
                chain = calc(term, assuming(*inner.theorem.hypotheses).knowing(inner.theorem), "Hence")
                chain = chain.by(logic.unfold(term), "The definition.")
                proof = chain.by(inner.theorem, "As shown above.", [inner]).qed()
            else:
                proof = closed_forms.closed_form(term, given, words)
        except (NoClosedForm, InputError) as failure:
            return Outcome(term, Status("undecided", str(failure).replace(f" for {spell(term)}:", ", as", 1)))
        return self._proved(name, "", lambda: proof, proof.theorem.relation)

    @cached_property
    def _knowing_words(self) -> Vocabulary:
        """The vocabulary, with the closed form as a known theorem. Unlike the other, it does not pickle."""
        result = self.outcome("closed_form").result
        if not result:
            return self._words
        known: Known = PAPER.known()
        known = replace(known, closed_forms={**known.closed_forms, self._K.function: (result,)})
        return replace(self._words, known=lambda: known)

    def _proved(self, name: str, meaning: str, prove: Callable[[], Proof], goal: t.Rel) -> Outcome:
        return Outcome(goal, Status("proved"), Result(name, _title(name), meaning, "Theorem", prove))

    def _first(self, name: str, statement: Statement, *ways: Callable[[], Proof]) -> Outcome | None:
        for way in ways:
            with suppress(*proofs.DEAD_ENDS):
                proof = way()
                goal = proof.theorem.relation
                return self._proved(name, statement.meaning, lambda x=proof: x, goal)  # type: ignore[misc]
        return None

    def _for_whole(self, statement: Statement) -> Outcome:
        K, given = self._K, self.definition.hypotheses
        goal, hypotheses = statement.about(K, given)
        *_, inside = self._forms.interiors()
        ways = [
            *(
                partial(proofs.by_terms, statement, K, x)
                for x in dict.fromkeys([given, (t.Whole(n), *inside)])
            ),
            partial(self._from_real, statement),
            partial(self._from_places, statement),
        ]
        if statement.by is n and (closed := self.outcome("closed_form").result):
            ways.append(partial(proofs.by_one_more_person, statement, K, given, [closed]))
        claim = Claim(self._words, (goal,), hypotheses)
        if (refuted := searching.refutation_of(claim, descents=0)) is not None:
            return Outcome(goal, refuted)
        return self._first(statement.name, statement, *ways) or self._searched(
            statement.name, statement, claim
        )

    def _from_real(self, statement: Statement) -> Proof:
        found = self._quickly_for_real(f"{statement.name}_real")
        if not (found and found.result and self._forms.real):
            raise ProofError("it is not known for real n")
        _, given, same, _ = self._forms.real
        return proofs.carried_over(statement, self._K, (t.Whole(n), *given), same, found.result)

    def _from_places(self, statement: Statement) -> Proof:
        if not (same := self._forms.places):
            raise ProofError("it has no form by places")
        K = same().statement.rhs
        assert isinstance(K, t.Call)
        proof = proofs.by_terms(statement, K, self.definition.hypotheses)
        proved = Result(
            f"{statement.name}_by_places", f"{statement.title}, by places", "", "Lemma", lambda: proof
        )
        return proofs.carried_over(statement, self._K, same().hypotheses, same, proved)

    def _quickly_for_real(self, name: str) -> Outcome | None:
        if name not in self._quick:
            found = None
            with speaking(self._words):
                if name in _FOR_REAL and self._forms.real:
                    (K, given, _, shape), statement = self._forms.real, _FOR_REAL[name]
                    way = partial(proofs.by_exposures, shape=shape) if shape else proofs.by_terms
                    found = self._first(name, statement, partial(way, statement, K, given))
            self._quick.setdefault(name, found)
        return self._quick[name]

    def _for_real(self, name: str) -> Outcome:
        if found := self._quickly_for_real(name):
            return found
        statement = _FOR_REAL[name]
        at_whole_sizes = self.outcome(statement.name)
        if not at_whole_sizes.standing:
            return at_whole_sizes
        if not self._forms.real:
            why = (
                "a proof gives its closed form a meaning at whole n only"
                if self.closed
                else "there is no closed form"
            )
            return Outcome(at_whole_sizes.statement, Status("undecided", why))
        K, given, _, _ = self._forms.real
        goal, hypotheses = statement.about(K, given)
        real = replace(self._words, domain={**PAPER.domain, n: (n >= 1,)})
        return self._searched(name, statement, Claim(real, (goal,), hypotheses))

    def _searched(self, name: str, statement: Statement, claim: Claim) -> Outcome:
        (goal,), standing = claim.relations, searching.standing_of(claim)
        if not standing:
            return Outcome(goal, standing)
        return self._proved(name, statement.meaning, partial(searching.proof_of, claim), goal)


def _title(name: str) -> str:
    if name in _FOR_REAL:
        return f"{_FOR_REAL[name].title}, for real {{n}}"
    return _FOR_WHOLE[name].title if name in _FOR_WHOLE else _VALUES[name]
