"""Formula (1) without its binomial sum."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel.logic import assume
from hbvsym.proof.kernel.terms import Eq, Ne, summation
from hbvsym.proof.tactics.calc import Proof, by_name, calc, cases, lemma, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import shifted, telescoped
from hbvsym.theory.binomial_sums import binomial_absorption, binomial_mean, binomial_tail, geometric_sum
from hbvsym.theory.notation import CLOSED_FORM, GROUP, B, K, expectation, i, j, n, p, q, r


@theorem(
    "Formula (1) in closed form",
    say(
        "Of the {} non-carriers expected in a group, all are at risk except the {} expected ahead of "
        "the first carrier.",
        n * q,
        q * (1 - q**n) / p,
    ),
)
def closed_form() -> Proof:
    return (
        calc(K(n, p, r), [*GROUP, Ne(p, 0)])
        .equals(K(n, p, r).unfolded, "Formula (1).", [K])
        .equals(
            r * expectation(i * (n - i) / (i + 1)), say("The terms at {} and {} vanish.", Eq(i, 0), Eq(i, n))
        )
        .equals(
            r * expectation(n - i) - r * expectation((n - i) / (i + 1), 0, n - 1),
            say(
                "Split {}; in the second sum, the term at {} vanishes.",
                Eq(i / (i + 1), 1 - 1 / (i + 1)),
                Eq(i, n),
            ),
        )
        .equals(
            r * n * q - r * expectation((n - i) / (i + 1), 0, n - 1),
            "The first sum is the mean number of non-carriers.",
            [binomial_mean],
        )
        .equals(
            r * n * q - r * q / p * summation(B(i + 1, n, p), i, 0, n - 1),
            say("Absorb {} into the binomial coefficient.", (n - i) / (i + 1)),
            [binomial_absorption],
        )
        .equals(
            r * n * q - r * q / p * (1 - q**n),
            "The sum is the chance of at least one carrier.",
            [binomial_tail],
        )
        .equals(CLOSED_FORM, say("Take out {}.", r * q))
        .qed()
    )


@lemma("Groups of one", "Nobody is infected when no needle is shared.")
def edge_cases() -> Proof:
    return calc(K(1, p, r)).equals(0, "The sum in Formula (1) is empty.", [K]).qed()


@lemma("No carriers", "Sharing a needle is harmless where nobody carries the virus.")
def edge_cases_no_carriers() -> Proof:
    return (
        calc(K(n, 0, r), GROUP)
        .equals(0, say("Each term has the factor {}, with {}.", 0**i, i >= 1), [K, B])
        .qed()
    )


@lemma("Only carriers", "Where everyone is a carrier, nobody is left to infect.")
def edge_cases_all_carriers() -> Proof:
    return (
        calc(K(n, 1, r), GROUP)
        .equals(0, say("The closed form has the factor {}.", 1 - p), [closed_form])
        .qed()
    )


@lemma(
    "Groups of two",
    "In a pair, the first must be a carrier, the second must not, and the needle must infect.",
)
def edge_cases_pair() -> Proof:
    return (
        calc(K(2, p, r))
        .equals(r * B(1, 2, p) / 2, say("Formula (1) has one term, at {}.", Eq(i, 1)), [K])
        .equals(r * p * q, "Write out {B}.", [B])
        .qed()
    )


@theorem(
    "Formula (1), place by place",
    say(
        "The person with {j} others ahead is a non-carrier with chance {q}, and meets a contaminated needle "
        "with chance {}.",
        1 - q**j,
    ),
)
def queue_form() -> Proof:
    result = r * q * summation(1 - q**j, j, 1, n - 1)
    none = Eq(p, 0)
    return cases(
        Ne(p, 0),
        calc(K(n, p, r), [*GROUP, Ne(p, 0)])
        .equals(CLOSED_FORM, "The closed form.", [closed_form])
        .equals(
            r * q * (n - 1 - summation(q**j, j, 1, n - 1)),
            "The geometric sum, with ratio {q}.",
            [geometric_sum.at(x=q)],
        )
        .equals(result, say("Write {} as a sum of ones.", n - 1))
        .qed(),
        calc(K(n, p, r), [*GROUP, none], "Otherwise,")
        .equals(0, "Nobody is infected.", [assume(none), edge_cases_no_carriers])
        .equals(result, say("Each term is 0, since {}.", Eq(q, 1)), [assume(none)])
        .qed(),
    )


@theorem(
    "Formula (1) as a polynomial",
    say(
        "The first carrier stands at place {j} with chance {}, and each of the {} who follow is then newly "
        "infected with chance {}. Unlike the closed form, this one holds at {} too.",
        p * q ** (j - 1),
        n - j,
        r * q,
        Eq(p, 0),
    ),
)
def polynomial_form() -> Proof:
    partial = (n - j) * (q - q**j)
    differences = summation((n - j - 1) * (q - q ** (j + 1)) - partial, j, 1, n - 1)
    result = r * p * summation((n - j) * q**j, j, 1, n - 1)
    return (
        calc(K(n, p, r), GROUP)
        .equals(r * summation(q - q ** (j + 1), j, 1, n - 1), "Count place by place.", [queue_form])
        .equals(
            result - r * differences,
            say("Summation by parts: the sides agree term by term, since {}.", Eq(p, 1 - q)),
        )
        .equals(
            result,
            "The second sum telescopes, and both its ends vanish.",
            [telescoped(assuming(*GROUP), differences, partial)],
        )
        .qed()
    )


@theorem(
    "One more person at the front",
    "If the newcomer at the front is no carrier, nothing changes; if a carrier, all {n} behind are exposed.",
)
def recurrence() -> Proof:
    longer = summation((n + 1 - j) * q**j, j, 1, n)
    return (
        calc(K(n + 1, p, r), GROUP)
        .equals(r * p * longer, "The polynomial form.", [polynomial_form])
        .equals(
            r * p * summation((n - j) * q ** (j + 1), j, 0, n - 1), "Shift the index.", [shifted(longer, 1)]
        )
        .equals(
            r * p * q * summation((n - j) * q**j, j, 1, n - 1) + r * n * p * q,
            say("Take out the term at {}.", Eq(j, 0)),
        )
        .equals(q * K(n, p, r) + r * n * p * q, "The polynomial form again.", [polynomial_form])
        .qed()
    )


@theorem(
    "One more person at the back",
    "The newcomer at the back is at risk if any of the {n} ahead is a carrier.",
)
def recurrence_difference() -> Proof:
    return (
        calc(K(n + 1, p, r) - K(n, p, r), GROUP)
        .equals(
            r * q * summation(1 - q**j, j, 1, n) - r * q * summation(1 - q**j, j, 1, n - 1),
            "Count place by place.",
            [queue_form],
        )
        .equals(r * q * (1 - q**n), "Only the last term is left.")
        .qed()
    )


CHAPTER = Chapter(
    "closed_forms",
    "Closed forms",
    say(
        "The sum in Formula (1) has a closed form, and two other useful forms. These identities are "
        "algebraic, so they hold for every real {p} and {r} that their hypotheses admit, and in particular "
        "for probabilities. Where {n} is an average and not whole, the closed form serves as the definition "
        "of {K}."
    ),
    proofs=by_name(
        closed_form,
        edge_cases,
        edge_cases_no_carriers,
        edge_cases_all_carriers,
        edge_cases_pair,
        queue_form,
        polynomial_form,
        recurrence,
        recurrence_difference,
    ),
)
