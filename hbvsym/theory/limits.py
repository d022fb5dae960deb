"""What Formula (1) tends to for rare and common infections, and for large groups."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel.terms import Eq, Exp, Formula, Limit, Ne, Term, Var, term
from hbvsym.proof.tactics.analysis import at_infinity
from hbvsym.proof.tactics.calc import Proof, by_name, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers.scope import speaking
from hbvsym.theory.notation import GROUP, K, n, p, q, r
from hbvsym.theory.vocabulary import PAPER

lam = Var("lambda")


def _solved(limit: Limit, value: Term, *given: Formula) -> Proof:
    # The solvers are slow to load, and the other chapters have no use for them.
    from hbvsym.solvers.claims.proving.depth_first import DepthFirst
    from hbvsym.solvers.limits.values import with_value

    prover, context = DepthFirst(), assuming(*given)
    with speaking(PAPER):
        found = with_value(prover, context, limit, value)
        return Proof(found, prover.chains_of(found, context))


@theorem(
    "A rare infection",
    "While carriers are rare, new infections are proportional to the prevalence and to the number of pairs "
    "in a group.",
)
def rare_limit() -> Proof:
    return _solved(Limit(p, K(n, p, r) / p, "above", term(0)), r * n * (n - 1) / 2, *GROUP)


@theorem(
    "An infection that nearly everyone has",
    "When almost all are carriers, a non-carrier is at risk at every place but the first.",
)
def saturated_limit() -> Proof:
    return _solved(Limit(p, K(n, p, r) / q, "below", term(1)), r * (n - 1), *GROUP)


@theorem(
    "A very large group",
    "In a very large group, one round infects nearly the share {r} of the non-carriers.",
)
def large_group_limit() -> Proof:
    return _solved(at_infinity(K(n, p, r) / n, n), r * q, p > 0, p <= 1)


@theorem(
    "Large groups with few carriers",
    say(
        "In a large group, the share that is infected depends on {n} and {p} only through the expected "
        "number {} of carriers.",
        Eq(lam, n * p),
    ),
)
def poisson_limit() -> Proof:
    return _solved(at_infinity(K(n, lam / n, r) / n, n), r * (1 - (1 - Exp(-lam)) / lam), Ne(lam, 0))


CHAPTER = Chapter(
    "limits",
    "Limits",
    say("In four regimes Formula (1) is simpler still. A limit in {n} runs through the whole numbers."),
    proofs=by_name(rare_limit, saturated_limit, large_group_limit, poisson_limit),
)
