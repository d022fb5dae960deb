"""From the queue to Formula (1)."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel.terms import Binomial, Eq, Whole, summation, term
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import telescoped
from hbvsym.theory.notation import GROUP, B, K, expectation, i, j, n, p, r

_CARRIERS = (Whole(n), Whole(i), i >= 0, i <= n - 1)
_ESCAPE = summation(Binomial(n - j, i) / (n * Binomial(n - 1, i)), j, 1, n)


@lemma(
    "Carriers behind a given place",
    say("There are {} ways to put all {i} carriers behind a person at place {j}.", Binomial(n - j, i)),
)
def carriers_behind() -> Proof:
    differences = summation(Binomial(n - j + 1, i + 1) - Binomial(n - j, i + 1), j, 1, n)
    ends = telescoped(assuming(*_CARRIERS), differences, -Binomial(n - j + 1, i + 1))
    return (
        calc(summation(Binomial(n - j, i), j, 1, n), _CARRIERS)
        .equals(differences, "Pascal's rule.", [fact("pascal", n=n - j, k=i)])
        .equals(Binomial(n, i + 1) - Binomial(term(0), i + 1), "The sum telescopes.", [ends])
        .equals(
            Binomial(n, i + 1),
            say("The second term is 0, since {}.", i + 1 > 0),
            [fact("choose_the_rest", n=0, k=i + 1), fact("choose_too_few", n=0, k=-i - 1)],
        )
        .qed()
    )


@theorem(
    "The chance of escape",
    say(
        "With {i} carriers placed at random in the queue, any other person is vaccinated before all of them "
        "with chance {}, whatever the size of the group. The denominator counts the ways to place that "
        "person and the carriers.",
        1 / (i + 1),
    ),
)
def escape_chance() -> Proof:
    placings = n * Binomial(n - 1, i)
    return (
        calc(_ESCAPE, _CARRIERS)
        .equals(1 / placings * summation(Binomial(n - j, i), j, 1, n), "Take out the constant factor.")
        .equals(Binomial(n, i + 1) / placings, "Add up over the places.", [carriers_behind])
        .equals(
            1 / (i + 1),
            say("Since {}.", Eq((i + 1) * Binomial(n, i + 1), placings)),
            [fact("absorption", n=n - 1, k=i)],
        )
        .qed()
    )


@theorem(
    "Formula (1) is an expectation",
    say(
        "Each of the {} non-carriers comes after some carrier with chance {}, and is then infected with "
        "chance {r}; {K} is the mean of the product over the number of carriers.",
        n - i,
        1 - 1 / (i + 1),
    ),
)
def formula_one() -> Proof:
    return (
        calc(K(n, p, r), GROUP)
        .equals(K(n, p, r).unfolded, "Formula (1).", [K])
        .equals(
            r * expectation(i * (n - i) / (i + 1)), say("The terms at {} and {} vanish.", Eq(i, 0), Eq(i, n))
        )
        .equals(
            summation(B(i, n, p) * r * (n - i) * (1 - 1 / (i + 1)), i, 0, n),
            say("Since {}.", Eq(i / (i + 1), 1 - 1 / (i + 1))),
        )
        .qed()
    )


@theorem(
    "Formula (1) from the queue",
    "Counting who stands behind a carrier, place by place, gives exactly Formula (1).",
)
def formula_one_from_queue() -> Proof:
    exposed = B(i, n, p) * r * (n - i)
    return (
        calc(summation(exposed * (1 - _ESCAPE), i, 0, n - 1), GROUP)
        .equals(summation(exposed * (1 - 1 / (i + 1)), i, 0, n - 1), "The chance of escape.", [escape_chance])
        .equals(
            K(n, p, r), say("That is the expectation, whose term at {} vanishes.", Eq(i, n)), [formula_one]
        )
        .qed()
    )


CHAPTER = Chapter(
    "model",
    "From the queue to Formula (1)",
    say(
        "The group is vaccinated in random order. From the first carrier on, the needle is contaminated, and "
        "it infects each later non-carrier with chance {r}. Okamoto's (2013) argument takes one line: among "
        "{i} carriers, a given non-carrier has {} equally likely places, and only the first is safe. So each "
        "of the {} non-carriers is infected with chance {}, and the mean over {i} is Formula (1). The closed "
        "form follows from {}: the 1 counts all the non-carriers, and the rest counts those ahead of the "
        "first carrier. The checked proofs here and in the next section back each of these steps. A round, "
        "in which everyone is vaccinated once, raises the prevalence from {p} to {}.",
        i + 1,
        n - i,
        r * i / (i + 1),
        Eq(i / (i + 1), 1 - 1 / (i + 1)),
        p + K(n, p, r) / n,
    ),
    proofs=by_name(carriers_behind, escape_chance, formula_one, formula_one_from_queue),
)
