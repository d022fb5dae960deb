"""What is known of one model. Each theorem is looked for when it is first wanted, and only once."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations

from sympy.polys.polyerrors import BasePolynomialError

from hbvsym._deadline import within
from hbvsym._errors import InputError, NoClosedForm
from hbvsym.models.families import Property, Standing
from hbvsym.proof.derivation import Derivation, Prose, say
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.calc import Proof, Result, calc
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers import closed_forms
from hbvsym.solvers.claims.claim import Claim
from hbvsym.solvers.claims.deciding import findings
from hbvsym.solvers.claims.search import Failure, Search
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.scope import speaking
from hbvsym.syntax.vocabulary import Known, Vocabulary
from hbvsym.theory.defined import proofs
from hbvsym.theory.defined.definition import ModelDefinition, vocabulary_with
from hbvsym.theory.defined.exposure import Exposures, exposures
from hbvsym.theory.defined.places import by_places
from hbvsym.theory.defined.statements import STATEMENTS, Statement
from hbvsym.theory.notation import n, p
from hbvsym.theory.numerics import G
from hbvsym.theory.vocabulary import PAPER

SECONDS = 5.0
"""For the general prover, at each statement that the quick ways leave open."""

_PLAIN = 1000
_DEAD_ENDS = (ProofError, Rejected, DependsOn, RecursionError, ArithmeticError, BasePolynomialError)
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
    standing: Standing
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

    def standing(self, wanted: Property, whole: bool) -> Standing:
        name = next(x.name for x in STATEMENTS if x.gives is wanted)
        if self._quickly_for_real(f"{name}_real"):  # Whole numbers are real, and there K is its closed form.
            return Standing("proved")
        return self.outcome(name if whole else f"{name}_real").standing

    @cached_property
    def closed(self) -> Derivation | None:
        """The closed form, if it holds at every whole n but for lone values of the real variables."""
        result = self.outcome("closed_form").result
        further = [x for x in result().hypotheses if x not in self.definition.hypotheses] if result else []
        sparse = all(isinstance(x, t.Rel) and x.op == "!=" and x.free - {n} for x in further)
        return result() if result and sparse else None

    def paper(self) -> tuple[list[Derivation], list[Prose]]:
        """The proofs, and a paragraph on what has none."""
        outcomes = {name: self.outcome(name) for name in NAMES}
        results = [outcome.result for outcome in outcomes.values() if outcome.result]
        first_real = next((place for place, x in enumerate(results) if x.name in _FOR_REAL), None)
        if self._real and first_real is not None:
            results.insert(first_real, self._real[2])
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
            return Outcome(limit, Standing("undecided", "the model's assumptions restrict n"))
        given = [x for x in self.definition.hypotheses if limit.variable not in x.free]
        return self._value(name, limit, given, self._knowing_words)

    def _value(self, name: str, term: t.Term, given: Sequence[t.Formula], words: Vocabulary) -> Outcome:
        try:
            proof = closed_forms.closed_form(term, given, words)
        except (NoClosedForm, InputError) as failure:
            return Outcome(
                term, Standing("undecided", str(failure).replace(f" for {spell(term)}:", ", as", 1))
            )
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
        return Outcome(goal, Standing("proved"), Result(name, _title(name), meaning, "Theorem", prove))

    def _first(self, name: str, statement: Statement, *ways: Callable[[], Proof]) -> Outcome | None:
        for way in ways:
            with suppress(*_DEAD_ENDS):
                proof = way()
                goal = proof.theorem.relation
                return self._proved(name, statement.meaning, lambda x=proof: x, goal)  # type: ignore[misc]
        return None

    def _for_whole(self, statement: Statement) -> Outcome:
        K, given = self._K, self.definition.hypotheses
        goal, hypotheses = statement.about(K, given)
        *_, inside = self._interiors()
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
        return (
            _refuted(claim, descents=0)
            or self._first(statement.name, statement, *ways)
            or self._searched(statement.name, statement, claim)
        )

    def _from_real(self, statement: Statement) -> Proof:
        found = self._quickly_for_real(f"{statement.name}_real")
        if not (found and found.result and self._real):
            raise ProofError("it is not known for real n")
        _, given, same, _ = self._real
        return proofs.carried_over(statement, self._K, (t.Whole(n), *given), same, found.result)

    def _from_places(self, statement: Statement) -> Proof:
        if not (same := self._places):
            raise ProofError("it has no form by places")
        K = same().statement.rhs
        assert isinstance(K, t.Call)
        proof = proofs.by_terms(statement, K, self.definition.hypotheses)
        proved = Result(
            f"{statement.name}_by_places", f"{statement.title}, by places", "", "Lemma", lambda: proof
        )
        return proofs.carried_over(statement, self._K, same().hypotheses, same, proved)

    @cached_property
    def _places(self) -> Result | None:
        """That K is a sum over the places in the queue, where it is defined otherwise."""
        closed = self.outcome("closed_form").result
        with suppress(*_DEAD_ENDS, NoClosedForm):
            if self.closed and closed:
                own = self._K.function
                function = t.Function(f"{own.name}_places", own.parameters, by_places(closed().statement.rhs))
                proof = proofs.same_by_places(closed, function)
                return Result("form_by_places", "A sum over the queue", "", "Lemma", lambda: proof)
        return None

    @cached_property
    def _real(self) -> tuple[t.Call, tuple[t.Formula, ...], Result, Exposures | None] | None:
        """K for real n as a function, the hypotheses that it needs, that it is K, and its shape."""
        if not self.closed:
            return None
        closed = self.closed.statement.rhs
        with suppress(*_DEAD_ENDS):
            if shape := exposures(closed):
                needed = [x for rate in shape.rates for x in (rate > 0, rate < 1)]
                return *self._real_as(shape.term, needed), shape
        with suppress(*_DEAD_ENDS):
            return *self._real_as(closed, []), None
        return None

    def _real_as(self, body: t.Term, needed: list[t.Rel]) -> tuple[t.Call, tuple[t.Formula, ...], Result]:
        function = t.Function(f"{self._K.function.name}_real", self._K.function.parameters, body)
        K, closed = function(*function.parameters), self.outcome("closed_form").result
        assert closed
        wanted = [*needed, *conditions(body), *(x for x in closed().hypotheses if x is not t.Whole(n))]
        given = next((x for x in self._interiors() if all(map(assuming(*x).attempt, wanted))), None)
        if given is None:
            raise ProofError("the closed form has no meaning for real n")
        regrouped = calc(closed().statement.rhs, given).equals(K, using=[function, G]).qed()  # For real n.
        proof = (
            calc(self._K, (t.Whole(n), *given))
            .equals(closed().statement.rhs, "The closed form.", [closed])
            .by(regrouped.theorem, "The definition.")
            .qed()
        )
        meaning = "The right side is the closed form, and is what the model means where {n} is not whole."
        return K, given, Result("real_form", "The form for real {n}", meaning, "Theorem", lambda: proof)

    def _interiors(self) -> Iterator[tuple[t.Formula, ...]]:
        """The hypotheses for real n, then with ever more ends of the parameters' ranges left out.

        The value at an end is the limit, and a limit keeps a weak inequality.
        """
        definition = self.definition
        given = [x for x in definition.hypotheses if x is not t.Whole(n)]
        bounds = {x: definition.bounds(x) for x in definition.parameters}
        simple = {bound for found in bounds.values() for bound, _, _ in found}
        tangled = frozenset().union(*(x.free for x in definition.assumptions if x not in simple))
        ends = [
            bound
            for x, found in bounds.items()
            for bound, op, end in found
            if op in ("<=", ">=") and x not in tangled and [other for *_, other in found].count(end) == 1
        ]
        for left_out in (*(x for size in range(3) for x in combinations(ends, size)), ends):
            yield tuple(t.Rel(x.lhs, x.op[0], x.rhs) if x in left_out else x for x in given)  # type: ignore[attr-defined]

    def _quickly_for_real(self, name: str) -> Outcome | None:
        if name not in self._quick:
            with speaking(self._words):
                self._quick[name] = None
                if name in _FOR_REAL and self._real:
                    (K, given, _, shape), statement = self._real, _FOR_REAL[name]
                    way = partial(proofs.by_exposures, shape=shape) if shape else proofs.by_terms
                    self._quick[name] = self._first(name, statement, partial(way, statement, K, given))
        return self._quick[name]

    def _for_real(self, name: str) -> Outcome:
        if found := self._quickly_for_real(name):
            return found
        statement = _FOR_REAL[name]
        at_whole_sizes = self.outcome(statement.name)
        if not at_whole_sizes.standing:
            return at_whole_sizes
        if not self._real:
            why = (
                "a proof gives its closed form a meaning at whole n only"
                if self.closed
                else "there is no closed form"
            )
            return Outcome(at_whole_sizes.statement, Standing("undecided", why))
        K, given, _, _ = self._real
        goal, hypotheses = statement.about(K, given)
        real = replace(self._words, domain={**PAPER.domain, n: (n >= 1,)})
        return self._searched(name, statement, Claim(real, (goal,), hypotheses))

    def _searched(self, name: str, statement: Statement, claim: Claim) -> Outcome:
        """The general prover works in another process, to be stopped in time. A proof that is wanted for
        print is found again in this one, since proofs do not travel."""
        if found := _refuted(claim, descents=4):
            return found
        (goal,), standing = claim.relations, Standing("undecided")
        with suppress(TimeoutError, ChildProcessError):
            for latest in within(SECONDS, _standings, claim):
                standing = latest
        if not standing:
            return Outcome(goal, standing)

        def prove() -> Proof:
            *_, last = findings(claim)
            (derivation,) = last.derivations
            return Proof(derivation.theorem, derivation.chains, derivation.closing)

        return self._proved(name, statement.meaning, prove, goal)


def _title(name: str) -> str:
    if name in _FOR_REAL:
        return f"{_FOR_REAL[name].title}, for real {{n}}"
    return _FOR_WHOLE[name].title if name in _FOR_WHOLE else _VALUES[name]


def _refuted(claim: Claim, descents: int) -> Outcome | None:
    search = Search(claim)
    failure = search.run(descents)
    if not failure:
        return None
    failure = search.plainer(failure)
    if any(value.denominator > _PLAIN for value in failure.point.values()):
        # The search is drawn to where two values all but meet. A reader wants them apart, and off the ends.
        strict = [x for x in claim.hypotheses if isinstance(x, t.Rel) and x.op in ("<", ">")]
        apart = [(x.gap if x.op == ">" else -x.gap) * 20 >= 1 for x in strict]
        search = Search(replace(claim, assumptions=(*claim.assumptions, *apart)))
        failure = search.plainer(other) if (other := search.run(1)) else failure
    return Outcome(claim.relations[0], _refutation(failure))


def _refutation(failure: Failure) -> Standing:
    fault = (
        f"is undefined{failure.where}: {failure.undefined}" if failure.undefined else f"fails{failure.where}"
    )
    return Standing("refuted", f"it {fault}")


def _standings(claim: Claim) -> Iterator[Standing]:
    yield Standing("undecided")
    for finding in findings(claim):
        if finding.failure:
            yield _refutation(finding.failure)
        else:
            yield Standing("proved") if finding.derivations else Standing("undecided", finding.obstacle)
