"""The mean and the variance of the number newly infected in one group."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Binomial, Eq, Function, Named, Sum, Term, Var, substitute, summation
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, cases, lemma, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import telescoped
from hbvsym.theory.binomial_sums import binomial_mean, binomial_total
from hbvsym.theory.closed_forms import closed_form
from hbvsym.theory.notation import GROUP, B, K, expectation, i, k, n, p, q, r
from hbvsym.theory.remainders import C, W

m = Var("m")
theta = Named("theta", q * r)
ESCAPE = 1 - r + p * r
"""1 − θ, in a form that does not cancel."""

INSIDE = (*GROUP, p > 0, p < 1, r > 0, r <= 1)


def over_followers(weight: Term, least: int = 1) -> Sum:
    """The sum of the weight times the chance that m people follow the first carrier."""
    return summation(p * q ** (n - 1 - m) * weight, m, least, n - 1)


MEAN = Function("M_1", (n, p, r), over_followers(summation(B(k, m, theta) * k, k, 0, m)))
MEAN_SQUARE = Function("M_2", (n, p, r), over_followers(summation(B(k, m, theta) * k**2, k, 0, m)))
VARIANCE = Function("Var", (n, p, r), MEAN_SQUARE(n, p, r) - MEAN(n, p, r) ** 2)


@lemma("The mean of a binomial count", "Each of {n} trials succeeds with chance {p}.")
def binomial_first_moment() -> Proof:
    return (
        calc(expectation(i), GROUP)
        .equals(n * summation(B(i, n, p), i, 0, n) - expectation(n - i), "Count the failures instead.")
        .equals(n * p, "Both sums are known.", [binomial_total, binomial_mean])
        .qed()
    )


@lemma(
    "Ordered pairs of failures", say("Each of the {} pairs fails twice with chance {}.", n * (n - 1), q**2)
)
def binomial_pairs() -> Proof:
    pairs, result = (n - i) * (n - i - 1), n * (n - 1) * q**2
    smaller = [
        fact("choose_the_rest", k=i),
        fact("choose_the_rest", n=n - 1, k=i),
        fact("absorption", n=n - 1, k=n - 1 - i),
    ]
    alone = assuming(*GROUP, n < 2)
    return cases(
        n >= 2,
        calc(expectation(pairs), [*GROUP, n >= 2], "With two trials or more:")
        .equals(
            n * q * summation(B(i, n - 1, p) * (n - 1 - i), i, 0, n - 1),
            say("Since {}.", Eq((n - i) * Binomial(n, i), n * Binomial(n - 1, i))),
            [B, *smaller],
        )
        .equals(result, "The sum is a mean.", [binomial_mean.at(n=n - 1)])
        .qed(),
        calc(expectation(pairs), alone, "With one:")
        .equals(result, "There are no pairs.", [alone.prove(Eq(n, 1))])
        .qed(),
    )


@lemma("The mean square of a binomial count", say("So its variance is {}.", n * p * q))
def binomial_second_moment() -> Proof:
    return (
        calc(expectation(i**2), GROUP)
        .equals(
            expectation((n - i) * (n - i - 1))
            - (2 * n - 1) * expectation(n - i)
            + n**2 * summation(B(i, n, p), i, 0, n),
            say("Write {} in terms of {}.", i**2, n - i),
        )
        .equals(
            n * p * q + (n * p) ** 2,
            "All three sums are known.",
            [binomial_pairs, binomial_mean, binomial_total],
        )
        .qed()
    )


def _by_telescoping(weight: Term, factor: Term, result: Term, *definitions: Function) -> Proof:
    total, partial, given = over_followers(weight), q ** (n - m) * factor, assuming(*GROUP, p > 0, p < 1)
    differences = summation(substitute(partial, {m: m + 1}) - partial, m, 1, n - 1)
    return (
        calc(total, given)
        .equals(differences, "Write each term as a difference.")
        .equals(result, "The sum telescopes.", [telescoped(given, differences, partial), *definitions])
        .qed()
    )


@lemma("The mean number who follow the first carrier", "Where there is no carrier, nobody follows.")
def followers_mean() -> Proof:
    return _by_telescoping(m, m - 1 / p, p * W(n, p), W)


@lemma("Their mean square", say("So their variance is {}.", p * C(n, p)))
def followers_mean_square() -> Proof:
    return _by_telescoping(m**2, (m - 1 / p) ** 2 + q / p**2, p * C(n, p) + (p * W(n, p)) ** 2, W, C)


@theorem("The mean of the count is Formula (1)", "So the count describes the paper's model, not another.")
def count_mean() -> Proof:
    return (
        calc(MEAN(n, p, r), INSIDE)
        .equals(
            theta * over_followers(m),
            "The inner sum is a binomial mean.",
            [MEAN, binomial_first_moment.at(n=m, p=theta)],
        )
        .equals(theta * p * W(n, p), "The mean number who follow.", [followers_mean])
        .equals(K(n, p, r), "That is the closed form.", [W, closed_form])
        .qed()
    )


@theorem(
    "The variance of the count",
    "One part comes from chance among those who are exposed, and one from the place of the first carrier. "
    "The second part is why cases cluster.",
)
def count_variance() -> Proof:
    return (
        calc(VARIANCE(n, p, r), INSIDE)
        .equals(MEAN_SQUARE(n, p, r) - K(n, p, r) ** 2, "The mean is {K}.", [VARIANCE, count_mean])
        .equals(
            theta * (1 - theta) * over_followers(m) + theta**2 * over_followers(m**2) - K(n, p, r) ** 2,
            "The inner sum is a binomial mean square.",
            [MEAN_SQUARE, binomial_second_moment.at(n=m, p=theta)],
        )
        .equals(
            theta * (1 - theta) * p * W(n, p) + theta**2 * p * C(n, p),
            say("Both sums are known, and {}.", Eq(K(n, p, r), theta * p * W(n, p))),
            [followers_mean, followers_mean_square, closed_form, W],
        )
        .equals((ESCAPE * W(n, p) + theta * C(n, p)) * p * q * r, "Collect terms.")
        .qed()
    )


CHAPTER = Chapter(
    "count",
    "The count in one group",
    say(
        "With the paper's needle, {m} people follow the first carrier with chance {}. Each of them, "
        "independently, is no carrier and becomes infected with chance {}, so the number {k} of new "
        "infections among them is binomial. All the quantities defined from this are polynomials in {p} and "
        "{r}, so their values at the ends of the ranges are the limits of those given here.",
        p * q ** (n - 1 - m),
        theta,
    ),
    (
        Definition(theta, say("the chance that someone after the first carrier is newly infected")),
        Definition(MEAN, say("the mean of the count")),
        Definition(MEAN_SQUARE, say("the mean of its square")),
        Definition(VARIANCE, say("its variance")),
    ),
    by_name(
        binomial_first_moment,
        binomial_pairs,
        binomial_second_moment,
        followers_mean,
        followers_mean_square,
        count_mean,
        count_variance,
    ),
)
