"""The general search for a counterexample or a proof, for what the quick ways leave open."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from hbvsym._deadline import within
from hbvsym.models.families import Status
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.tactics.calc import Proof
from hbvsym.solvers.claims.claim import Claim
from hbvsym.solvers.claims.deciding import findings
from hbvsym.solvers.claims.search import Failure, Search

SECONDS = 5.0
_PLAIN = 1000


def refutation_of(claim: Claim, descents: int) -> Status | None:
    """A counterexample that a reader can check, if that many descents of the search find one."""
    search = Search(claim)
    if not (failure := search.run(descents)):
        return None
    failure = search.plainer(failure)
    if any(value.denominator > _PLAIN for value in failure.point.values()):
        # The search is drawn to where two values all but meet. A reader wants them apart, and off the ends.
        strict = [x for x in claim.hypotheses if isinstance(x, t.Rel) and x.op in ("<", ">")]
        apart = [(x.gap if x.op == ">" else -x.gap) * 20 >= 1 for x in strict]
        search = Search(replace(claim, assumptions=(*claim.assumptions, *apart)))
        failure = search.plainer(other) if (other := search.run(1)) else failure
    return _refuted(failure)


def standing_of(claim: Claim) -> Status:
    """The prover works in another process, to be stopped after ``SECONDS``."""
    if (refuted := refutation_of(claim, descents=4)) is not None:
        return refuted
    standing = Status("undecided")
    with suppress(TimeoutError, ChildProcessError):
        for latest in within(SECONDS, _standings, claim):
            standing = latest
    return standing


def proof_of(claim: Claim) -> Proof:
    """For a claim that stands proved. Proofs do not travel between processes, so it is found again."""
    *_, last = findings(claim)
    (derivation,) = last.derivations
    return Proof(derivation.theorem, derivation.chains, derivation.closing)


def _refuted(failure: Failure) -> Status:
    if failure.undefined:
        return Status("refuted", f"it is undefined{failure.where}: {failure.undefined}")
    return Status("refuted", f"it fails{failure.where}")


def _standings(claim: Claim) -> Iterator[Status]:
    yield Status("undecided")
    for finding in findings(claim):
        if finding.failure:
            yield _refuted(finding.failure)
        else:
            yield Status("proved") if finding.derivations else Status("undecided", finding.obstacle)
