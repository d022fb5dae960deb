"""The searches for a counterexample and for a proof, taking turns with growing effort.

>>> from hbvsym.solvers.claims.claim import read_claim
>>> from hbvsym.syntax.vocabulary import PLAIN
>>> *_, last = findings(read_claim("exp(x) > 1 + x", PLAIN))
>>> last.failure.where
' at x = 0'
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from sympy.polys.polyerrors import BasePolynomialError

from hbvsym._errors import InputError
from hbvsym.proof.derivation import Derivation
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.solvers.claims.claim import Claim
from hbvsym.solvers.claims.proving.closing import obstacles
from hbvsym.solvers.claims.proving.depth_first import DepthFirst
from hbvsym.solvers.claims.proving.setbacks import Exhausted, briefly
from hbvsym.solvers.claims.search import Failure, Search, StandIn
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.scope import speaking
from hbvsym.solvers.sums.conditions import finite_conditions

_TURNS = ((0, (0, 1)), (4, (2, 3)), (20, (4, 6)))
"""How many descents the search makes, and then to which depths the prover goes."""
_FAILURES_AT_FIRST, _FAILURES_FOR_EACH_DEPTH = 30, 15
_LEAST_DEPTH = 3
"""From here on, a depth at which the prover runs out of failures is the last: the next would branch more."""
_MOST_CASES_DEEP = 3

_DEAD_ENDS = (ProofError, Rejected, RecursionError, ArithmeticError, BasePolynomialError, Exhausted)
"""What ends one attempt at a proof, and says nothing about the claim."""


@dataclass(frozen=True)
class Finding:
    """How things stand: proved if there are derivations, refuted if there is a failure, else undecided."""

    derivations: tuple[Derivation, ...] = ()
    failure: Failure | None = None
    obstacle: str = ""
    tried: tuple[str, ...] = ()


def findings(claim: Claim, failures: float = math.inf) -> Iterator[Finding]:
    """Ever better findings; the last is final. Raises ``InputError`` if the assumptions are contradictory.

    The prover stops after so many ``failures`` at goals of its own: a bound that is alike on every machine.
    """
    with speaking(claim.vocabulary):
        inquiry = _Inquiry(claim, failures).findings()
    while True:
        with speaking(claim.vocabulary):  # Not across the yield: the caller has its own scope.
            finding = next(inquiry, None)
        if finding is None:
            return
        yield finding


class _Inquiry:
    def __init__(self, claim: Claim, failures: float) -> None:
        self._failures_left = failures
        self._defined: bool | None = None
        self._reasons: dict[str, str] = {}
        self._claim, self._context = claim, assuming(*claim.hypotheses)
        self._search, self._prover = Search(claim), DepthFirst()
        self._proved: dict[t.Rel, Derivation] = {}
        self._obstacle = ""
        self._depth: int | None = None
        self._stuck: t.Rel | None = None

    def findings(self) -> Iterator[Finding]:
        for descents, depths in _TURNS:
            failure = self._search.run(descents)
            if not failure and self._search.witness is not None and self._defined is None:
                yield self._undecided()
                self._defined = self._search.hole is None and self._is_defined()
                failure = self._search.run(descents) if self._close_sides() else None
            if failure:
                yield Finding(failure=failure)  # It stands even if the time runs out in the next line.
                yield Finding(failure=self._search.plainer(failure))
                return
            yield self._undecided()
            if self._search.witness is None:
                with suppress(*_DEAD_ENDS):
                    self._refuse_a_contradiction()
            for depth in (
                depths if self._defined and self._search.hole is None and self._failures_left > 0 else ()
            ):
                self._prove(depth)
                if len(self._proved) == len(self._claim.relations):
                    yield Finding(tuple(self._proved[relation] for relation in self._claim.relations))
                    return
                yield self._undecided()
                if self._failures_left <= 0:
                    break
        yield self._undecided()

    def _refuse_a_contradiction(self) -> None:
        domain, assumptions = self._claim.domain, self._claim.assumptions
        for count in range(1, len(assumptions) + 1):
            context = assuming(*domain, *assumptions[:count])
            if not self._prover.setting(context).samples().points and self._prover.absurdity(context):
                *earlier, last = assumptions[:count]
                named = last.free.union(*(x.free for x in earlier))
                related = [*(x for x in domain if x.free <= named), *earlier]
                given = f", given {', '.join(map(spell, related))}" if related else ""
                raise InputError(f"the assumptions are contradictory: {spell(last)} cannot hold{given}")

    def _is_defined(self) -> bool:
        needed = tuple(x for relation in self._claim.relations for x in conditions(relation))
        try:
            self._prover.with_conditions(self._prover.setting(self._context).context, needed)
        except ProofError as failure:
            self._obstacle = f"the claim may be undefined somewhere: the prover {failure}"
            return False
        except _DEAD_ENDS:
            pass  # The proof itself must show it in any case.
        return True

    def _close_sides(self) -> bool:
        """Let the search use the claim's closed form. Tells whether that gives it anything new."""
        changed = False
        for relation in self._claim.relations:
            equivalents = list(self._equivalents(relation, ()))
            self._search.stand_in(relation, equivalents)
            changed |= any(x is not relation for _, x in equivalents)
        return changed

    def _equivalents(self, relation: t.Rel, case: tuple[t.Rel, ...]) -> Iterator[StandIn]:
        """The relation with its sides in closed form, in each case that has a closed form of its own."""
        prover = self._prover
        context = prover.setting(self._context.assuming(*case)).context
        try:
            with suppress(*_DEAD_ENDS):
                lhs, rhs = (self._closed(context, side) for side in (relation.lhs, relation.rhs))
                yield case, t.Rel(lhs, relation.op, rhs)
        except DependsOn as fork:
            for guard in (
                (fork.relation, logic.negation(fork.relation)) if len(case) < _MOST_CASES_DEEP else ()
            ):
                yield from self._equivalents(relation, (*case, guard))

    def _closed(self, context: Context, side: t.Term) -> t.Term:
        context = self._prover.with_conditions(context, tuple(finite_conditions(side)))
        closed = self._prover.closed(calc(side, context)).last
        for obstacle in obstacles(self._prover, context, closed)[:1]:
            if any(isinstance(x, t.Limit | t.Derivative) for x in t.walk(closed)):
                self._obstacle = obstacle
            else:
                self._reasons["a closed form"] = obstacle
        return closed

    def _prove(self, depth: int) -> None:
        relations = self._claim.relations
        for place, relation in enumerate(relations, 1):
            self._prover.failures_left = allowed = min(
                self._failures_left, _FAILURES_AT_FIRST + _FAILURES_FOR_EACH_DEPTH * depth
            )
            with suppress(*_DEAD_ENDS):
                if relation not in self._proved and (
                    proof := self._prover.proof(self._context, relation, depth)
                ):
                    theorem = proof.theorem
                    if theorem.statement is not relation or theorem.hypotheses != self._claim.hypotheses:
                        raise AssertionError(f"the prover answered {spell(theorem.statement)}")
                    self._proved[relation] = (
                        proof.titled(f"claim_{place}", f"Part {place} of the claim")
                        if len(relations) > 1
                        else proof.titled("claim", "The claim")
                    )
            self._failures_left -= allowed - self._prover.failures_left
            if self._prover.failures_left <= 0 and depth >= _LEAST_DEPTH:
                self._failures_left = 0
            self._prover.failures_left = math.inf
            if relation not in self._proved and (setback := self._prover.setback):
                self._reasons |= setback.reasons
                self._stuck = setback.normal_form
        self._depth = depth

    def _undecided(self) -> Finding:
        search = self._search
        tried = [f"a search for a counterexample, at {search.points_tried} points"]
        if self._depth is not None:
            tried.append(f"a search for a proof, to depth {self._depth}")
        tried += [f"{method}: {reason}" for method, reason in self._reasons.items()]
        tried += [f"proved the part {spell(relation)}" for relation in self._proved]
        obstacle = self._obstacle
        if not obstacle and self._stuck is not None:
            obstacle = f"no method proves {briefly(self._stuck)}, to which the claim comes down"
            obstacle += f"; {self._reasons['a closed form']}" if "a closed form" in self._reasons else ""
        if search.witness is None:
            obstacle = "no point was found that meets the assumptions, so they may be contradictory"
        elif search.hole:
            obstacle = f"the claim has no value{search.hole.where}: {search.hole.undefined}"
        return Finding(obstacle=obstacle, tried=tuple(tried))
