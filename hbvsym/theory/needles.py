"""Other needles: each model as a sum over the places in the queue, and as a multiple of G."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Eq, Function, Named, Ne, Var, summation
from hbvsym.proof.tactics.calc import Proof, by_name, calc, induction, lemma, theorem
from hbvsym.theory.notation import GROUP, K, j, k, n, p, q, r
from hbvsym.theory.numerics import G, persistent_form, x

s = Var("s")

F = Function("F", (j, p, s), summation(p * (s * q) ** k, k, 0, j - 1))
K_flushing = Function("K_F", (n, p, r, s), r * q * summation(F(j, p, s), j, 0, n - 1))
K_cumulative = Function("K_C", (n, p, r), q * summation(1 - (1 - p * r) ** j, j, 0, n - 1))

f = Named("f", 1 - s + s * p)


@lemma(
    "The places after the first carrier",
    say("With {j} people ahead, at least one is a carrier with chance {}.", 1 - (1 - x) ** j),
)
def exposed_places() -> Proof:
    total = summation(1 - (1 - x) ** j, j, 0, n - 1)
    return induction(
        Eq(total, G(n, x)),
        n,
        1,
        lambda chain: chain.equals(G(1, x), "Both are 0.", [G]),
        lambda chain, hypothesis: (
            chain.equals(total + 1 - (1 - x) ** n, "Take out the last term.")
            .equals(G(n, x) + 1 - (1 - x) ** n, "The induction hypothesis.", [hypothesis])
            .equals(G(n + 1, x), "Collect terms.", [G])
        ),
        [Ne(x, 0)],
    )


@lemma("The chance of a contaminated needle", say("It is a geometric sum, with ratio {}.", 1 - f))
def contamination() -> Proof:
    return induction(
        Eq(F(j, p, s), p / f * (1 - (1 - f) ** j)),
        j,
        0,
        lambda chain: chain.equals(0, "The sum is empty.", [F]),
        lambda chain, hypothesis: (
            chain.equals(F(j, p, s) + p * (s * q) ** j, "Take out the last term.", [F])
            .equals(
                p / f * (1 - (1 - f) ** j) + p * (s * q) ** j,
                "The induction hypothesis.",
                [hypothesis],
            )
            .equals(p / f * (1 - (1 - f) ** (j + 1)), say("Since {}.", Eq(s * q, 1 - f)))
        ),
        [Ne(f, 0)],
    )


@theorem(
    "A needle that is flushed",
    say("This is the paper's form, with {f} for {p} in {G} and the factor {}.", p / f),
)
def flushing_form() -> Proof:
    return (
        calc(K_flushing(n, p, r, s), [*GROUP, p > 0, p <= 1, s >= 0, s <= 1])
        .equals(r * q * summation(F(j, p, s), j, 0, n - 1), "The definition.", [K_flushing])
        .equals(
            r * q * (p / f) * summation(1 - (1 - f) ** j, j, 0, n - 1),
            "The chance at each place.",
            [contamination],
        )
        .equals(r * q * (p / f) * G(n, f), "Add up the places.", [exposed_places.at(x=f)])
        .qed()
    )


@lemma("A needle that is never flushed is the paper's", say("With {} the model is Formula (1).", Eq(s, 1)))
def flushing_one_is_persistent() -> Proof:
    return (
        calc(K_flushing(n, p, r, 1), [*GROUP, p > 0, p <= 1])
        .equals(r * q * G(n, p), say("Put {} in the closed form.", Eq(s, 1)), [flushing_form])
        .equals(K(n, p, r), "That is Formula (1).", [persistent_form])
        .qed()
    )


@theorem(
    "A separate risk from each carrier",
    say("Each person ahead in the queue passes the virus on with chance {}.", p * r),
)
def cumulative_form() -> Proof:
    return (
        calc(K_cumulative(n, p, r), [*GROUP, p > 0, p <= 1, r > 0, r <= 1])
        .equals(q * summation(1 - (1 - p * r) ** j, j, 0, n - 1), "The definition.", [K_cumulative])
        .equals(q * G(n, p * r), "Add up the places.", [exposed_places.at(x=p * r)])
        .qed()
    )


CHAPTER = Chapter(
    "needles",
    "Other needles",
    say(
        "The paper's needle stays contaminated once a carrier has used it. Two other assumptions are set out "
        "here as sums over the queue: the person with {j} others ahead can be infected with chance {q}. A "
        "flushed needle is contaminated if its last carrier was followed by some number {k} of non-carriers, "
        "and the contamination survived each of them. Under the cumulative model each person ahead, "
        "independently, carries the virus and passes it on with chance {}.",
        p * r,
    ),
    (
        Definition(s, say("the chance that contamination survives one use on a non-carrier")),
        Definition(f, say("the chance that a use wipes out the needle's past")),
        Definition(F, say("the chance that a flushed needle is contaminated after {j} uses")),
        Definition(K_flushing, say("the counterpart of {K} for a flushed needle")),
        Definition(K_cumulative, say("the counterpart of {K} under the cumulative model")),
    ),
    by_name(exposed_places, contamination, flushing_form, flushing_one_is_persistent, cumulative_form),
)
