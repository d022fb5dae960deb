"""How small and how large K can be."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel.terms import summation
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma, theorem
from hbvsym.theory.binomial_sums import pair_count
from hbvsym.theory.closed_forms import polynomial_form, queue_form
from hbvsym.theory.notation import GROUP, K, j, n, p, q, r

_CHANCES = (*GROUP, p >= 0, p <= 1, r >= 0)


@theorem("At most everyone but the first", "At worst, every non-carrier after the first place is at risk.")
def bounds() -> Proof:
    return (
        calc(K(n, p, r), [*GROUP, p <= 1, r >= 0])
        .equals(r * q * summation(1 - q**j, j, 1, n - 1), "Count place by place.", [queue_form])
        .at_most(r * q * (n - 1), say("Each of the {} terms is at most 1.", n - 1))
        .qed()
    )


@theorem("Never negative", "Sharing a needle cannot lower the number of carriers.")
def bounds_nonnegative() -> Proof:
    return (
        calc(K(n, p, r), _CHANCES)
        .equals(r * p * summation((n - j) * q**j, j, 1, n - 1), "The polynomial form.", [polynomial_form])
        .at_least(0, "No factor is negative.")
        .qed()
    )


@theorem(
    "At most one chance for each pair",
    "Adding up the risk over all pairs can only overstate the harm, since nobody is infected twice.",
)
def bounds_pairs() -> Proof:
    return (
        calc(K(n, p, r), _CHANCES)
        .equals(
            r * p * q * summation((n - j) * q ** (j - 1), j, 1, n - 1),
            "The polynomial form.",
            [polynomial_form],
        )
        .at_most(r * p * q * summation(n - j, j, 1, n - 1), say("Since {}.", q ** (j - 1) <= 1))
        .equals(r * p * q * n * (n - 1) / 2, "Count the pairs.", [pair_count])
        .qed()
    )


@lemma("Prevalence never falls", "After a round, the prevalence is at least what it was.")
def bounds_prevalence_lower() -> Proof:
    return calc(p + K(n, p, r) / n, _CHANCES).at_least(p, "{K} is not negative.", [bounds_nonnegative]).qed()


@theorem(
    "A round takes the prevalence to at most 1",
    "As the prevalence does not fall either, it stays a probability, and rounds can be repeated.",
)
def bounds_prevalence_upper() -> Proof:
    return (
        calc(p + K(n, p, r) / n, [*GROUP, p <= 1, r >= 0, r <= 1])
        .at_most(p + r * q * ((n - 1) / n), "At most everyone but the first is at risk.", [bounds])
        .at_most(p + q, say("Neither {r} nor {} exceeds 1.", (n - 1) / n))
        .equals(1, "By the definition of {q}.")
        .qed()
    )


@lemma("The next prevalence is not negative", "With the bound of 1, this makes it a probability.")
def bounds_prevalence_nonnegative() -> Proof:
    return (
        calc(p + K(n, p, r) / n, _CHANCES)
        .at_least(p, "Prevalence never falls.", [bounds_prevalence_lower])
        .at_least(0, "By hypothesis.")
        .qed()
    )


CHAPTER = Chapter(
    "bounds",
    "Bounds",
    say("The closed forms give simple bounds on {K}, and on the prevalence after one round."),
    proofs=by_name(
        bounds,
        bounds_nonnegative,
        bounds_pairs,
        bounds_prevalence_lower,
        bounds_prevalence_upper,
        bounds_prevalence_nonnegative,
    ),
)
