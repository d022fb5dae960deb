"""What Formula (1) tends to for rare and common infections, and for large groups."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel.terms import Eq, Exp, Limit, Ne, Term, Var, summation, term
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.analysis import at_infinity, continuity, squeezed
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, means, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.theory.binomial_sums import pair_count
from hbvsym.theory.closed_forms import closed_form, polynomial_form, queue_form
from hbvsym.theory.notation import GROUP, K, j, n, p, q, r

lam = Var("lambda")


@theorem(
    "A rare infection",
    "While carriers are rare, new infections are proportional to the prevalence and to the number of pairs "
    "in a group.",
)
def rare_limit() -> Proof:
    def limit(body: Term) -> Limit:
        return Limit(p, body, "above", term(0))

    polynomial = r * summation((n - j) * q**j, j, 1, n - 1)
    return (
        calc(limit(K(n, p, r) / p), GROUP)
        .equals(
            limit(polynomial),
            "Divide the polynomial form by {p}.",
            [squeezed(polynomial, polynomial, using=means([polynomial_form]))],
        )
        .equals(r * summation(n - j, j, 1, n - 1), "A polynomial is continuous.", [continuity()])
        .equals(r * n * (n - 1) / 2, "Count the pairs.", [pair_count])
        .qed()
    )


@theorem(
    "An infection that nearly everyone has",
    "When almost all are carriers, a non-carrier is at risk at every place but the first.",
)
def saturated_limit() -> Proof:
    def limit(body: Term) -> Limit:
        return Limit(p, body, "below", term(1))

    polynomial = r * summation(1 - q**j, j, 1, n - 1)
    return (
        calc(limit(K(n, p, r) / q), GROUP)
        .equals(
            limit(polynomial),
            "Count place by place, and divide by {q}.",
            [squeezed(polynomial, polynomial, using=means([queue_form]))],
        )
        .equals(r * summation(1, j, 1, n - 1), "A polynomial is continuous.", [continuity()])
        .equals(r * (n - 1), "Count the terms.")
        .qed()
    )


@theorem(
    "A very large group",
    "However many share a needle, one round infects at most the share {r} of the non-carriers, and a very "
    "large group comes as near to that as one likes.",
)
def large_group_limit() -> Proof:
    share = r * q * (1 - 1 / n * ((1 - q**n) / p))
    parts = [fact("reciprocal_limit"), fact("geometric_limit", b=q)]
    return (
        calc(at_infinity(K(n, p, r) / n, n), [p > 0, p <= 1])
        .equals(
            at_infinity(share, n),
            "Divide the closed form by {n}.",
            [squeezed(share, share, using=means([closed_form]), limits=parts)],
        )
        .equals(r * q, say("Both {} and {} tend to 0.", 1 / n, q**n), [continuity(*parts)])
        .qed()
    )


@theorem(
    "Large groups with few carriers",
    say(
        "In a large group, the share that is infected depends on {n} and {p} only through the expected "
        "number {} of carriers.",
        Eq(lam, n * p),
    ),
)
def poisson_limit() -> Proof:
    rest = 1 - lam / n
    share = r * rest * (1 - (1 - rest**n) / lam)
    context = assuming(Ne(lam, 0))

    def limit(body: Term, spelled: Term, known: Sequent) -> Sequent:
        """The limit of a body that is a standard one, spelled in another way."""
        state = Rewritten(context, at_infinity(body, n))
        state.apply(squeezed(spelled, spelled, limits=[known]))
        return state.equation()

    parts = [
        limit(lam / n, lam * (1 / n), fact("reciprocal_limit")),
        limit(rest**n, (1 + -lam / n) ** n, fact("compound_limit", x=-lam)),
    ]
    return (
        calc(at_infinity(K(n, lam / n, r) / n, n), context)
        .equals(
            at_infinity(share, n),
            say("Put {} in the closed form, and divide by {n}.", Eq(p, lam / n)),
            [squeezed(share, share, using=means([closed_form]), limits=parts)],
        )
        .equals(
            r * (1 - (1 - Exp(-lam)) / lam),
            say("Since {} tends to {}, and {} to 0.", rest**n, Exp(-lam), lam / n),
            [continuity(*parts)],
        )
        .qed()
    )


CHAPTER = Chapter(
    "limits",
    "Limits",
    say("In four regimes Formula (1) is simpler still. A limit in {n} runs through the whole numbers."),
    proofs=by_name(rare_limit, saturated_limit, large_group_limit, poisson_limit),
)
