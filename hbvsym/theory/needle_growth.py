"""Under the other needles too, the next prevalence never falls as p, n or r rises."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel import sums
from hbvsym.proof.kernel.terms import Term, Var, Whole, summation
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, induction, lemma, theorem
from hbvsym.proof.tactics.summation import shifted
from hbvsym.theory.needles import F, K_cumulative, K_flushing, s
from hbvsym.theory.notation import GROUP, j, k, n, p, q, r

p2, r2 = Var("p'"), Var("r'")

_P, _R, _S = ((x >= 0, x <= 1) for x in (p, r, s))
_HIGHER_P, _HIGHER_R = (p >= 0, p2 >= p, p2 <= 1), (r >= 0, r2 >= r, r2 <= 1)


def _over_places(summand: Term, last: Term = n - 1) -> Term:
    return summation(summand, j, 0, last)


@lemma("One more use", "The needle is contaminated by a carrier, or stays so after a non-carrier.")
def contamination_recurrence() -> Proof:
    later = summation(p * (s * q) ** k, k, 1, j)
    return (
        calc(F(j + 1, p, s), [Whole(j), j >= 0])
        .equals(p + later, "Take out the first term.", [F])
        .equals(p + s * q * F(j, p, s), "Shift the index.", [shifted(later, 1), F])
        .qed()
    )


@lemma(
    "Contamination is at most certain",
    "However long the queue, the chance of a contaminated needle is at most 1.",
)
def contamination_at_most_one() -> Proof:
    return induction(
        F(j, p, s) <= 1,
        j,
        0,
        lambda chain: chain.equals(0, "The sum is empty.", [F]),
        lambda chain, hypothesis: (
            chain.equals(p + s * q * F(j, p, s), "One more use.", [contamination_recurrence])
            .at_most(p + s * q, "The induction hypothesis.", [hypothesis])
            .at_most(1, say("Since {}.", s <= 1))
        ),
        [*_P, *_S],
    )


@lemma("Contamination is not negative", "With the bound of 1, this makes it a chance.")
def contamination_nonnegative() -> Proof:
    return (
        calc(F(j, p, s), [Whole(j), j >= 0, *_P, *_S])
        .equals(F.body, "The definition.", [F])
        .at_least(0, "No term is negative.")
        .qed()
    )


@lemma(
    "Contamination never falls as prevalence rises",
    "More carriers leave the needle contaminated at least as often.",
)
def contamination_grows() -> Proof:
    return induction(
        F(j, p, s) <= F(j, p2, s),
        j,
        0,
        lambda chain: chain.equals(F(0, p2, s), "Both sums are empty.", [F]),
        lambda chain, hypothesis: (
            chain.equals(1 - q * (1 - s * F(j, p, s)), "One more use.", [contamination_recurrence])
            .at_most(1 - q * (1 - s * F(j, p2, s)), "The induction hypothesis.", [hypothesis])
            .at_most(
                1 - (1 - p2) * (1 - s * F(j, p2, s)),
                "The bracket is not negative.",
                [contamination_at_most_one.at(p=p2)],
            )
            .equals(F(j + 1, p2, s), "One more use.", [contamination_recurrence.at(p=p2)])
        ),
        [*_HIGHER_P, *_S],
    )


@lemma(
    "Contamination never falls along the queue",
    "A later place in the queue is never safer than an earlier one.",
)
def contamination_builds_up() -> Proof:
    chance = p * (s * q) ** k
    return (
        calc(F(n, p, s), [Whole(n), Whole(j), j >= 0, j <= n, *_P, *_S])
        .equals(
            F(j, p, s) + summation(chance, k, j, n - 1),
            "Cut the sum in two.",
            [F, sums.split(summation(chance, k, 0, n - 1), j - 1)],
        )
        .at_least(F(j, p, s), "No term is negative.")
        .qed()
    )


@theorem("Flushing: prevalence", "A higher prevalence before a round never gives a lower one after it.")
def flushing_grows_with_prevalence() -> Proof:
    return (
        calc(p + K_flushing(n, p, r, s) / n, [*GROUP, *_HIGHER_P, *_R, *_S])
        .equals(1 - q / n * _over_places(1 - r * F(j, p, s)), "Count those who escape.", [K_flushing])
        .at_most(1 - q / n * _over_places(1 - r * F(j, p2, s)), "Place by place.", [contamination_grows])
        .at_most(
            1 - (1 - p2) / n * _over_places(1 - r * F(j, p2, s)),
            "No term of the sum is negative.",
            [contamination_at_most_one.at(p=p2)],
        )
        .equals(p2 + K_flushing(n, p2, r, s) / n, "The definition.", [K_flushing])
        .qed()
    )


@theorem("Flushing: group size", "One more person on the needle never lowers the share who are infected.")
def flushing_grows_with_group() -> Proof:
    return (
        calc(K_flushing(n + 1, p, r, s) / (n + 1) - K_flushing(n, p, r, s) / n, [*GROUP, *_P, *_R, *_S])
        .equals(
            r * q / (n * (n + 1)) * _over_places(F(n, p, s) - F(j, p, s)),
            "Compare the new place with each of the others.",
            [K_flushing],
        )
        .at_least(0, "No term of the sum is negative.", [contamination_builds_up])
        .qed(K_flushing(n + 1, p, r, s) / (n + 1) >= K_flushing(n, p, r, s) / n)
    )


@lemma("Flushing: risk", "A higher risk never gives fewer infections.")
def flushing_grows_with_risk() -> Proof:
    return (
        calc(K_flushing(n, p, r, s), [*GROUP, *_P, *_HIGHER_R, *_S])
        .equals(r * q * _over_places(F(j, p, s)), "The definition.", [K_flushing])
        .at_most(r2 * q * _over_places(F(j, p, s)), "No term of the sum is negative.")
        .equals(K_flushing(n, p, r2, s), "The definition.", [K_flushing])
        .qed()
    )


@theorem("Cumulative: prevalence", "A higher prevalence before a round never gives a lower one after it.")
def cumulative_grows_with_prevalence() -> Proof:
    escapes = (1 - p2 * r) ** j
    return (
        calc(p + K_cumulative(n, p, r) / n, [*GROUP, *_HIGHER_P, *_R])
        .equals(1 - q / n * _over_places((1 - p * r) ** j), "Count those who escape.", [K_cumulative])
        .at_most(
            1 - q / n * _over_places(escapes),
            "Place by place.",
            [fact("power_never_falls", b=1 - p2 * r, c=1 - p * r, x=j)],
        )
        .at_most(1 - (1 - p2) / n * _over_places(escapes), "No term of the sum is negative.")
        .equals(p2 + K_cumulative(n, p2, r) / n, "The definition.", [K_cumulative])
        .qed()
    )


@theorem("Cumulative: group size", "One more person on the needle never lowers the share who are infected.")
def cumulative_grows_with_group() -> Proof:
    escape = 1 - p * r
    return (
        calc(K_cumulative(n + 1, p, r) / (n + 1) - K_cumulative(n, p, r) / n, [*GROUP, *_P, *_R])
        .equals(
            q / (n * (n + 1)) * _over_places(escape**j * (1 - escape ** (n - j))),
            "Compare the new place with each of the others.",
            [K_cumulative],
        )
        .at_least(0, say("Powers of {} lie between 0 and 1.", escape))
        .qed(K_cumulative(n + 1, p, r) / (n + 1) >= K_cumulative(n, p, r) / n)
    )


@lemma("Cumulative: risk", "A higher risk never gives fewer infections.")
def cumulative_grows_with_risk() -> Proof:
    return (
        calc(K_cumulative(n, p, r), [*GROUP, *_P, *_HIGHER_R])
        .equals(q * _over_places(1 - (1 - p * r) ** j), "The definition.", [K_cumulative])
        .at_most(
            q * _over_places(1 - (1 - p * r2) ** j),
            "Place by place.",
            [fact("power_never_falls", b=1 - p * r2, c=1 - p * r, x=j)],
        )
        .equals(K_cumulative(n, p, r2), "The definition.", [K_cumulative])
        .qed()
    )


CHAPTER = Chapter(
    "needle_growth",
    "Growth under the other needles",
    say(
        "Under each model the prevalence after a round never falls as the prevalence before it, the group "
        "size or the risk rises. So the ends of a range of inputs give the ends of the range of results, and "
        "a target that one value reaches is reached by every greater one."
    ),
    (),
    by_name(
        contamination_recurrence,
        contamination_at_most_one,
        contamination_nonnegative,
        contamination_grows,
        contamination_builds_up,
        flushing_grows_with_prevalence,
        flushing_grows_with_group,
        flushing_grows_with_risk,
        cumulative_grows_with_prevalence,
        cumulative_grows_with_group,
        cumulative_grows_with_risk,
    ),
)
