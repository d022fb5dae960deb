"""The notation, and the lemmas on binomial and geometric sums that the later chapters cite."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Binomial, Eq, Ne, Var, Whole, summation
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, induction, lemma
from hbvsym.proof.tactics.summation import shifted
from hbvsym.theory.notation import GROUP, B, K, expectation, i, j, n, p, q, r

x = Var("x")
ONE_FEWER = Eq((n - i) * Binomial(n, i), n * Binomial(n - 1, i))


def one_fewer() -> list[Sequent]:
    """The facts that give ``ONE_FEWER``."""
    return [
        fact("choose_the_rest", k=i),
        fact("choose_the_rest", n=n - 1, k=i),
        fact("absorption", n=n - 1, k=n - 1 - i),
    ]


@lemma("The chances add up to one", "A group holds some number of carriers from 0 to {n}.")
def binomial_total() -> Proof:
    return (
        calc(summation(B(i, n, p), i, 0, n), [Whole(n), n >= 0])
        .equals(summation(Binomial(n, i) * p**i * q ** (n - i), i, 0, n), "Write out {B}.", [B])
        .equals((p + q) ** n, "The binomial theorem.", [fact("binomial_theorem", x=p, y=q)])
        .equals(1, say("Since {}.", Eq(p + q, 1)))
        .qed()
    )


@lemma(
    "The mean number of non-carriers", say("A group holds on average {} people who can be infected.", n * q)
)
def binomial_mean() -> Proof:
    return (
        calc(expectation(n - i), GROUP)
        .equals(expectation(n - i, 0, n - 1), say("The term at {} vanishes.", Eq(i, n)))
        .equals(
            n * q * summation(B(i, n - 1, p), i, 0, n - 1),
            say("Write out {B}, and use {}.", ONE_FEWER),
            [B, *one_fewer()],
        )
        .equals(n * q, "The chances add up to one.", [binomial_total.at(n=n - 1)])
        .qed()
    )


@lemma(
    "One more carrier",
    say("This is how the factor {} of Formula (1) is absorbed into a binomial chance.", 1 / (i + 1)),
)
def binomial_absorption() -> Proof:
    return (
        calc(B(i, n, p) * ((n - i) / (i + 1)), [Whole(n), Whole(i), i >= 0, i <= n - 1, Ne(p, 0)])
        .equals(
            Binomial(n, i + 1) * p**i * q ** (n - i),
            say("Write out {B}, and use {}.", Eq((n - i) * Binomial(n, i), (i + 1) * Binomial(n, i + 1))),
            [B, fact("choose_one_more", k=i)],
        )
        .equals(q / p * B(i + 1, n, p), say("Take out {}, and use the definition of {B}.", q / p), [B])
        .qed()
    )


@lemma(
    "The chance of at least one carrier",
    say("The chance that all {n} members are free of the virus is {}; otherwise there is a carrier.", q**n),
)
def binomial_tail() -> Proof:
    start = summation(B(i + 1, n, p), i, 0, n - 1)
    return (
        calc(start, GROUP)
        .equals(summation(B(i, n, p), i, 1, n), "Shift the index.", [shifted(start, -1)])
        .equals(
            summation(B(i, n, p), i, 0, n) - q**n, say("Add and take away the term at {}.", Eq(i, 0)), [B]
        )
        .equals(1 - q**n, "The chances add up to one.", [binomial_total])
        .qed()
    )


@lemma("The geometric sum", say("With {}, each term is the chance of no carrier among {j} people.", Eq(x, q)))
def geometric_sum() -> Proof:
    return induction(
        Eq((1 - x) * summation(x**j, j, 1, n - 1), x - x**n),
        n,
        1,
        lambda chain: chain.equals(0, "The sum is empty."),
        lambda chain, hypothesis: (
            chain.equals((1 - x) * summation(x**j, j, 1, n - 1) + (1 - x) * x**n, "Take out the last term.")
            .equals(x - x**n + (1 - x) * x**n, "The induction hypothesis.", [hypothesis])
            .equals(x - x ** (n + 1), "Collect terms.")
        ),
    )


@lemma(
    "Pairs in a group",
    say("The person at place {j} in a queue makes a pair with each of the {} behind.", n - j),
)
def pair_count() -> Proof:
    return induction(
        Eq(summation(n - j, j, 1, n - 1), n * (n - 1) / 2),
        n,
        1,
        lambda chain: chain.equals(0, "The sum is empty."),
        lambda chain, hypothesis: (
            chain.equals(summation(n - j, j, 1, n) + n, "Take 1 out of each of the {n} terms.")
            .equals(summation(n - j, j, 1, n - 1) + n, say("The term at {} vanishes.", Eq(j, n)))
            .equals(n * (n - 1) / 2 + n, "The induction hypothesis.", [hypothesis])
            .equals((n + 1) * n / 2, "Collect terms.")
        ),
    )


CHAPTER = Chapter(
    "notation",
    "Results",
    say(
        "A group of {n} people shares one needle. Each is a carrier with chance {p}, independently of the "
        "others, so the number {i} of carriers in the group has the binomial distribution. Throughout:"
    ),
    (
        Definition(n, say("the number of people who share a needle")),
        Definition(p, say("the prevalence of carriers")),
        Definition(r, say("the chance that a contaminated needle infects")),
        Definition(q, say("the share of people who are not carriers")),
        Definition(B, say("the chance of {i} carriers in the group")),
        Definition(K, say("the expected number of new infections in one group")),
    ),
    by_name(binomial_total, binomial_mean, binomial_absorption, binomial_tail, geometric_sum, pair_count),
)
