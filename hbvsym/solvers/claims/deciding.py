"""The searches for a counterexample and for a proof, taking turns with growing effort."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from sympy.polys.polyerrors import BasePolynomialError

from hbvsym._errors import InputError
from hbvsym.proof.derivation import Derivation
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers.claims.claim import Claim
from hbvsym.solvers.claims.proving.closing import closed
from hbvsym.solvers.claims.proving.depth_first import DepthFirst
from hbvsym.solvers.claims.search import Failure, Search
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.scope import speaking

_TURNS = ((0, (0,)), (4, (1,)), (20, (2, 3, 4, 6)))
"""How many descents the search makes, and then to which depths the prover goes."""

_DEAD_ENDS = (ProofError, Rejected, RecursionError, ArithmeticError, BasePolynomialError)
"""What ends one attempt at a proof, and says nothing about the claim."""


@dataclass(frozen=True)
class Finding:
    """How things stand: proved if there are derivations, refuted if there is a failure, else undecided."""

    derivations: tuple[Derivation, ...] = ()
    failure: Failure | None = None
    obstacle: str = ""
    tried: tuple[str, ...] = ()


def findings(claim: Claim) -> Iterator[Finding]:
    """Ever better findings; the last is final. Raises ``InputError`` if the assumptions are contradictory."""
    with speaking(claim.vocabulary):
        inquiry = _Inquiry(claim).findings()
    while True:
        with speaking(claim.vocabulary):  # Not across the yield: the caller has its own scope.
            finding = next(inquiry, None)
        if finding is None:
            return
        yield finding


class _Inquiry:
    def __init__(self, claim: Claim) -> None:
        self._claim, self._context = claim, assuming(*claim.hypotheses)
        self._search, self._prover = Search(claim), DepthFirst()
        self._proved: dict[t.Rel, Derivation] = {}
        self._obstacle = ""
        self._depth: int | None = None

    def findings(self) -> Iterator[Finding]:
        for descents, depths in _TURNS:
            if failure := self._search.run(descents):
                yield Finding(failure=failure)  # It stands even if the time runs out in the next line.
                yield Finding(failure=self._search.plainer(failure))
                return
            yield self._undecided()
            if self._search.witness is None:
                with suppress(*_DEAD_ENDS):
                    self._refuse_a_contradiction()
            elif self._search.hole is None and self._is_defined():
                for depth in depths:
                    self._prove(depth)
                    if len(self._proved) == len(self._claim.relations):
                        yield Finding(tuple(self._proved[relation] for relation in self._claim.relations))
                        return
                    yield self._undecided()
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
        """Prove that the claim is defined throughout, and if so let the search use its closed form."""
        with suppress(*_DEAD_ENDS):
            try:
                needed = tuple(x for relation in self._claim.relations for x in conditions(relation))
                context = self._prover.with_conditions(self._prover.setting(self._context).context, needed)
            except ProofError as failure:
                self._obstacle = f"the claim may be undefined somewhere: the prover {failure}"
                return False
            for relation in self._claim.relations:
                with suppress(ProofError, DependsOn):
                    lhs, rhs = (
                        closed(self._prover, calc(x, context)).last for x in (relation.lhs, relation.rhs)
                    )
                    self._search.stand_in(relation, t.Rel(lhs, relation.op, rhs))
        return True

    def _prove(self, depth: int) -> None:
        relations = self._claim.relations
        for place, relation in enumerate(relations, 1):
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
        self._depth = depth

    def _undecided(self) -> Finding:
        search = self._search
        tried = [f"a search for a counterexample, at {search.points_tried} points"]
        if self._depth is not None:
            tried.append(
                "a proof by closed forms, known theorems, signs of polynomials, bounds on powers, cases and "
                f"induction, to depth {self._depth}"
            )
        tried += [f"proved the part {spell(relation)}" for relation in self._proved]
        obstacle = self._obstacle
        if search.witness is None:
            obstacle = "no point was found that meets the assumptions, so they may be contradictory"
        elif search.hole:
            obstacle = f"the claim has no value{search.hole.where}: {search.hole.undefined}"
        return Finding(obstacle=obstacle, tried=tuple(tried))
