"""What estimates from counts rest on, and a round in which some infections clear."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Eq, Exp, Function, Log, Named, Var, Whole, summation
from hbvsym.proof.tactics.analysis import diff, differentiation
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import telescoped
from hbvsym.theory.count_chances import binomial_step, binomial_too_many
from hbvsym.theory.notation import GROUP, B, K, i, j, k, n, p, q, r
from hbvsym.theory.numerics import G, persistent_form

c, x, z = map(Var, "cxz")
p1, p2, y1, y2, g1, g2 = (Var(f"{letter}_{cohort}") for letter in "pyg" for cohort in (1, 2))

TAIL = Function("B_tail", (k, n, p), summation(B(i, n, p), i, k, n))
FOLLOWERS = Function("P_behind", (j, n, p), p * q ** (n - 1 - j))
INFECTED = Function("X", (n, p, r, z), r * (1 - p - z) * G(n, p) / n)
CARRIERS_AFTER = Named("p'", p + c * x)
IMMUNE_AFTER = Named("z'", z + (1 - c) * x)

SCORE = (k - n * p) / (p * q)
_INFECTION_LEAD = y2 + (1 - y2) * g2 - (y1 + (1 - y1) * g1)
_TRIALS = (Whole(n), Whole(k), k >= 1, k <= n, p > 0, p < 1)


@lemma(
    "The places of the first carrier",
    "Either nobody is a carrier, or some number of people follow the first.",
)
def followers_total() -> Proof:
    given = assuming(*GROUP, p > 0, p < 1)
    differences = summation(q ** (n - (j + 1)) - q ** (n - j), j, 0, n - 1)
    return (
        calc(q**n + summation(FOLLOWERS(j, n, p), j, 0, n - 1), given)
        .equals(q**n + differences, say("Since {}.", Eq(p, 1 - q)), [FOLLOWERS])
        .equals(1, "The sum telescopes.", [telescoped(given, differences, q ** (n - j))])
        .qed()
    )


@lemma(
    "A binomial chance from its peak",
    "The exponent neither overflows nor underflows, however many trials there are.",
)
def binomial_from_peak() -> Proof:
    peak, more, fewer = k / n, n * p / k, n * q / (n - k)
    exponents = k * Log(more), (n - k) * Log(fewer)
    return (
        calc(B(k, n, p), [Whole(n), Whole(k), k >= 1, k <= n - 1, p > 0, p < 1])
        .equals(
            B(k, n, peak) * more**k * fewer ** (n - k),
            "Write out {B}, and collect the powers.",
            [
                B,
                fact("power_of_product", b=peak, c=more, x=k),
                fact("power_of_product", b=1 - peak, c=fewer, x=n - k),
            ],
        )
        .equals(
            B(k, n, peak) * Exp(exponents[0] + exponents[1]),
            "Write the powers as exponentials.",
            [
                fact("exp_of_sum", x=exponents[0], y=exponents[1]),
                fact("power_as_exp", b=more, x=k),
                fact("power_as_exp", b=fewer, x=n - k),
            ],
        )
        .qed()
    )


@lemma(
    "The slope of a binomial chance",
    "Summed over a mixture of binomials, it is 0 where the likelihood peaks.",
)
def binomial_slope() -> Proof:
    return (
        calc(diff(B(k, n, p), p), [Whole(n), Whole(k), k >= 0, k <= n, p > 0, p < 1])
        .equals(B(k, n, p) * SCORE, "Differentiate, and take out {B}.", [differentiation, B])
        .qed()
    )


@theorem(
    "The slope of a binomial tail",
    "No factor on the right is 0 or less. So one {p} at most gives a tail a stated chance, and that is an "
    "exact confidence limit.",
)
def tail_slope() -> Proof:
    given = assuming(*_TRIALS)
    partial = i * B(i, n, p) / p
    differences = summation(partial - (i + 1) * B(i + 1, n, p) / p, i, k, n - 1)
    return (
        calc(diff(TAIL(k, n, p), p), given)
        .equals(
            summation(B(i, n, p) * ((i - n * p) / (p * q)), i, k, n),
            "Differentiate term by term.",
            [differentiation, B],
        )
        .equals(
            differences + n * B(n, n, p) / p,
            say("Take out the last term, and absorb {} into the binomial coefficient.", n - i),
            [B, fact("choose_one_more", k=i)],
        )
        .equals(k * B(k, n, p) / p, "The sum telescopes.", [telescoped(given, differences, -partial)])
        .qed()
    )


@theorem(
    "The tail after one more trial",
    "The tail grows by the chance that this very trial brings the count to {k}. Summing such chances gives a "
    "far tail with no subtraction.",
)
def tail_step() -> Proof:
    given = assuming(*_TRIALS)
    differences = summation(p * B(i - 1, n, p) - p * B(i, n, p), i, k, n + 1)
    longer = summation(B(i, n, p), i, k, n + 1)
    return (
        calc(TAIL(k, n + 1, p), given)
        .equals(
            summation(q * B(i, n, p) + p * B(i - 1, n, p), i, k, n + 1),
            "The last trial fails or succeeds.",
            [TAIL, binomial_step],
        )
        .equals(longer + differences, say("Since {}.", Eq(q, 1 - p)))
        .equals(
            TAIL(k, n, p) + p * B(k - 1, n, p),
            say("The second sum telescopes, and {}.", Eq(B(n + 1, n, p), 0)),
            [TAIL, telescoped(given, differences, -p * B(i - 1, n, p)), binomial_too_many.at(k=n + 1, j=n)],
        )
        .qed()
    )


@theorem(
    "A round among the immune",
    "The immune neither catch the virus nor pass it on, so Formula (1) is scaled by the share of the "
    "non-carriers who are susceptible.",
)
def immune_round() -> Proof:
    return (
        calc(INFECTED(n, p, r, z), [*GROUP, p > 0, p < 1])
        .equals(r * q * G(n, p) / n * ((1 - p - z) / q), "The definition.", [INFECTED])
        .equals(K(n, p, r) / n * ((1 - p - z) / q), "Formula (1) by places in the queue.", [persistent_form])
        .qed()
    )


@lemma("The infected become carriers or immune", "Whatever {c} is, the two shares together grow by {x}.")
def immune_balance() -> Proof:
    return calc(CARRIERS_AFTER + IMMUNE_AFTER).equals(p + z + x, "Collect terms.").qed()


@lemma(
    "A cohort that is ahead in infections stays ahead",
    say("Here {} is the share ever infected, and {} the chance that a round infects a susceptible.", y1, g1),
)
def infections_stay_ahead() -> Proof:
    return (
        calc(_INFECTION_LEAD, [y1 <= y2, y2 <= 1, g1 <= g2, g1 <= 1])
        .equals((y2 - y1) * (1 - g1) + (1 - y2) * (g2 - g1), "Regroup.")
        .at_least(0, "No factor is negative.")
        .qed()
    )


@lemma(
    "Its lead in carriers is at least the share that lasts",
    say(
        "So long as {c} does not rise from round to round, the hypothesis returns with the new shares. By "
        "induction on the rounds, whatever raises each round's chance of infection raises the carriers too."
    ),
)
def carriers_stay_ahead() -> Proof:
    lead = p2 + c * (1 - y2) * g2 - (p1 + c * (1 - y1) * g1)
    return (
        calc(lead, [p2 - p1 >= c * (y2 - y1)])
        .at_least(c * (y2 - y1) + c * (1 - y2) * g2 - c * (1 - y1) * g1, "The lead so far.")
        .equals(c * _INFECTION_LEAD, "Regroup.")
        .qed()
    )


CHAPTER = Chapter(
    "evidence",
    "From counts to estimates, and infections that clear",
    say(
        "Over many groups, count everyone who follows a carrier. Given that number, whose law does not "
        "depend on {r}, the total of new infections is binomial. So its tail, like that of a survey, is "
        "built from binomial tails. The last results let a round infect a share {x} of everyone, of whom "
        "a share {c} stay carriers and the rest join the immune share {z}."
    ),
    (
        Definition(FOLLOWERS, say("the chance that {j} people follow the first carrier of a group")),
        Definition(TAIL, say("the chance of {k} successes or more")),
        Definition(INFECTED, say("the share of everyone that a round infects, when a share {z} is immune")),
    ),
    by_name(
        followers_total,
        binomial_from_peak,
        binomial_slope,
        tail_slope,
        tail_step,
        immune_round,
        immune_balance,
        infections_stay_ahead,
        carriers_stay_ahead,
    ),
)
