"""Corollaries that users' claims cite, and the paper does not print."""

from hbvsym.proof.kernel import sums
from hbvsym.proof.kernel.terms import Rel, Whole, summation
from hbvsym.proof.tactics.calc import Proof, calc, induction, lemma
from hbvsym.theory.binomial_sums import binomial_total
from hbvsym.theory.notation import GROUP, B, K, i, j, k, n, p, r
from hbvsym.theory.shape import grows_with_group


def _more_people(op: str, fewest: int) -> Proof:
    return induction(
        Rel(K(n + k, p, r), op, K(n, p, r)),
        k,
        fewest,
        lambda chain: chain.then(op, K(n, p, r), f"{('No', 'One')[fewest]} more person.", [grows_with_group]),
        lambda chain, hypothesis: chain.above(
            K(n + k, p, r), "One more person.", [grows_with_group.at(n=n + k)]
        ).then(op, K(n, p, r), "The induction hypothesis.", [hypothesis]),
        [*GROUP, p > 0, p < 1, r > 0],
    )


@lemma("A larger group has more infections")
def larger_group() -> Proof:
    return _more_people(">", 1)


@lemma("A group that is no smaller has no fewer infections")
def no_smaller_group() -> Proof:
    return _more_people(">=", 0)


@lemma("A chance is at most one")
def chance_at_most_one() -> Proof:
    total = summation(B(j, n, p), j, 0, n)
    fewer, more = summation(B(j, n, p), j, 0, i - 1), summation(B(j, n, p), j, i + 1, n)
    return (
        calc(B(i, n, p), [Whole(n), Whole(i), i >= 0, i <= n, p >= 0, p <= 1])
        .at_most(fewer + B(i, n, p) + more, "No chance is negative.")
        .equals(total, "Join the sums.", [sums.split(total, i - 1)])
        .equals(1, "The chances add up to one.", [binomial_total])
        .qed()
    )
