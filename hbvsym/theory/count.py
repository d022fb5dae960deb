"""The mean and the variance of the number newly infected in one group."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Eq, Function, Named, Sum, Term, substitute, summation
from hbvsym.proof.tactics.calc import Proof, by_name, calc, cases, lemma, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import telescoped
from hbvsym.theory.binomial_sums import ONE_FEWER, binomial_mean, binomial_total, one_fewer
from hbvsym.theory.closed_forms import closed_form
from hbvsym.theory.notation import GROUP, B, K, expectation, i, j, k, n, p, q, r
from hbvsym.theory.remainders import C, W

theta = Named("theta", q * r)
ESCAPE = 1 - r + p * r
"""1 − θ, in a form that does not cancel."""

INSIDE = (*GROUP, p > 0, p < 1, r > 0, r <= 1)


def over_followers(weight: Term, least: int = 1) -> Sum:
    """The sum of the weight times the chance that j people follow the first carrier."""
    return summation(p * q ** (n - 1 - j) * weight, j, least, n - 1)


MEAN = Function("M_1", (n, p, r), over_followers(summation(B(k, j, theta) * k, k, 0, j)))
MEAN_SQUARE = Function("M_2", (n, p, r), over_followers(summation(B(k, j, theta) * k**2, k, 0, j)))
VARIANCE = Function("Var", (n, p, r), MEAN_SQUARE(n, p, r) - MEAN(n, p, r) ** 2)


@lemma(
    "The mean of a binomial count",
    "This is the mean number of successes in {n} trials, each with chance {p}.",
)
def binomial_first_moment() -> Proof:
    return (
        calc(expectation(i), GROUP)
        .equals(n * summation(B(i, n, p), i, 0, n) - expectation(n - i), say("Since {}.", Eq(i, n - (n - i))))
        .equals(n - n * q, "Both sums are known.", [binomial_total, binomial_mean])
        .equals(n * p, say("Since {}.", Eq(1 - q, p)))
        .qed()
    )


@lemma(
    "Ordered pairs of failures",
    say("In each of the {} ordered pairs of trials, both fail with chance {}.", n * (n - 1), q**2),
)
def binomial_pairs() -> Proof:
    pairs, result = (n - i) * (n - i - 1), n * (n - 1) * q**2
    alone = assuming(*GROUP, n < 2)
    return cases(
        n >= 2,
        calc(expectation(pairs), [*GROUP, n >= 2])
        .equals(
            n * q * summation(B(i, n - 1, p) * (n - 1 - i), i, 0, n - 1),
            say("Drop the term at {}, and use {}.", Eq(i, n), ONE_FEWER),
            [B, *one_fewer()],
        )
        .equals(result, "The sum is a mean number of failures.", [binomial_mean.at(n=n - 1)])
        .qed(),
        calc(expectation(pairs), alone, "Otherwise,")
        .equals(result, say("Both sides are 0, since {}.", Eq(n, 1)), [alone.prove(Eq(n, 1))])
        .qed(),
    )


@lemma("The mean square of a binomial count", say("So the variance of a binomial count is {}.", n * p * q))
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
            n * (n - 1) * q**2 - (2 * n - 1) * n * q + n**2,
            "All three sums are known.",
            [binomial_pairs, binomial_mean, binomial_total],
        )
        .equals(n * p * q + (n * p) ** 2, say("Collect terms, with {}.", Eq(p + q, 1)))
        .qed()
    )


def _by_telescoping(weight: Term, factor: Term, result: Term, why: str, *definitions: Function) -> Proof:
    total, partial, given = over_followers(weight), q ** (n - j) * factor, assuming(*GROUP, p > 0, p < 1)
    differences = summation(substitute(partial, {j: j + 1}) - partial, j, 1, n - 1)
    ends = substitute(factor, {j: n}) - q ** (n - 1) * substitute(factor, {j: 1})
    return (
        calc(total, given)
        .equals(differences, "Write each term as a difference.")
        .equals(ends, "The sum telescopes.", [telescoped(given, differences, partial)])
        .equals(result, why, definitions)
        .qed()
    )


@lemma("The mean number who follow the first carrier", "Where there is no carrier, nobody follows.")
def followers_mean() -> Proof:
    return _by_telescoping(j, j - 1 / p, p * W(n, p), "The definition of {W}.", W)


@lemma("The mean square of the number who follow", say("So that number has the variance {}.", p * C(n, p)))
def followers_mean_square() -> Proof:
    return _by_telescoping(
        j**2,
        (j - 1 / p) ** 2 + q / p**2,
        p * C(n, p) + (p * W(n, p)) ** 2,
        "Expand both sides, by the definitions of {C} and {W}.",
        W,
        C,
    )


@theorem("The mean of the count is Formula (1)", "So the count belongs to the same model as {K}.")
def count_mean() -> Proof:
    return (
        calc(MEAN(n, p, r), INSIDE)
        .equals(
            theta * over_followers(j),
            "The inner sum is a binomial mean.",
            [MEAN, binomial_first_moment.at(n=j, p=theta)],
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
    chance = theta * (1 - theta) * p * W(n, p)
    return (
        calc(VARIANCE(n, p, r), INSIDE)
        .equals(MEAN_SQUARE(n, p, r) - K(n, p, r) ** 2, "The mean is {K}.", [VARIANCE, count_mean])
        .equals(
            theta * (1 - theta) * over_followers(j) + theta**2 * over_followers(j**2) - K(n, p, r) ** 2,
            "The inner sum is a binomial mean square.",
            [MEAN_SQUARE, binomial_second_moment.at(n=j, p=theta)],
        )
        .equals(
            chance + theta**2 * (p * C(n, p) + (p * W(n, p)) ** 2) - K(n, p, r) ** 2,
            "Both sums are known.",
            [followers_mean, followers_mean_square],
        )
        .equals(
            chance + theta**2 * p * C(n, p),
            say("The closed form is {}.", Eq(K(n, p, r), theta * p * W(n, p))),
            [closed_form, W],
        )
        .equals((ESCAPE * W(n, p) + theta * C(n, p)) * p * q * r, say("Since {}.", Eq(1 - theta, ESCAPE)))
        .qed()
    )


CHAPTER = Chapter(
    "count",
    "The count in one group",
    say(
        "In the model of Formula (1), {j} people follow the first carrier with chance {}. Each of them, "
        "independently, is no carrier and becomes infected with chance {}, so the number {k} of new "
        "infections, the count, is binomial for each {j}. All the quantities defined from this are "
        "polynomials in {p} and {r}, so their values at the ends of the ranges are the limits of those given "
        "here.",
        p * q ** (n - 1 - j),
        theta,
    ),
    (
        Definition(theta, say("the chance that someone after the first carrier is newly infected")),
        Definition(MEAN, say("the mean of the count")),
        Definition(MEAN_SQUARE, say("the mean square of the count")),
        Definition(VARIANCE, say("the variance of the count")),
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
