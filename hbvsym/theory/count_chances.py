"""The chance of each number of new infections in one group, and of any."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.logic import assume
from hbvsym.proof.kernel.terms import Binomial, Eq, Function, Named, Ne, Var, Whole, summation
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import telescoped
from hbvsym.theory.binomial_sums import binomial_absorption
from hbvsym.theory.count import ESCAPE, INSIDE, over_followers, theta
from hbvsym.theory.notation import GROUP, B, j, k, n, p, q, r
from hbvsym.theory.remainders import D, W

x, y = Var("x"), Var("y")

R = Function("R", (k, n, p, r), over_followers(B(k, j, theta), least=0))
ANY = Function("P_any", (n, p, r), 1 - q**n - R(0, n, p, r))
H = Function("H", (n, x, y), (1 - (1 - x) ** n) / (x * y) - ((1 - x) ** n - (1 - y) ** n) / (y * (y - x)))

_gap = Named("delta", (y - x) / (1 - x))
_SOME = (Whole(k), k >= 1)


@lemma("More successes than trials", "There cannot be {k} successes in fewer than {k} trials.")
def binomial_too_many() -> Proof:
    return (
        calc(B(k, j, p), [Whole(j), j >= 0, Whole(k), k > j, p > 0, p < 1])
        .equals(
            Binomial(j, j - k) * p**k * q ** (j - k),
            "Write out {B}; the coefficient is symmetric.",
            [B, fact("choose_the_rest", n=j)],
        )
        .equals(0, say("The coefficient is 0, since {}.", j - k < 0), [fact("choose_too_few", n=j, k=j - k)])
        .qed()
    )


@lemma("One more trial", "The last trial fails or succeeds.")
def binomial_step() -> Proof:
    return (
        calc(B(k, j + 1, p), [Whole(j), j >= 0, *_SOME, p > 0, p < 1])
        .equals(
            q * B(k, j, p) + p * B(k - 1, j, p),
            "Write out {B}, and use Pascal's rule.",
            [B, fact("pascal", n=j, k=k - 1)],
        )
        .qed()
    )


@lemma("No success", "Every trial fails.")
def binomial_none() -> Proof:
    return (
        calc(B(0, n, theta), INSIDE)
        .equals(ESCAPE**n, say("Write out {B}, with {}.", Eq(1 - theta, ESCAPE)), [B])
        .qed()
    )


@lemma("One more success", "Each binomial chance follows from the one before.")
def binomial_next() -> Proof:
    return (
        calc(B(k + 1, n, theta), [*INSIDE, Whole(k), k >= 0, k <= n - 1])
        .equals(
            (n - k) * theta / ((k + 1) * ESCAPE) * B(k, n, theta),
            say("Absorb {} into the binomial coefficient.", (n - k) / (k + 1)),
            [binomial_absorption.at(i=k, p=theta)],
        )
        .qed()
    )


@lemma("The count is never {n}", "The first carrier is not newly infected, so the count is below {n}.")
def count_below_group() -> Proof:
    return (
        calc(R(n, n, p, r), INSIDE)
        .equals(R(n, n, p, r).unfolded, "The definition.", [R])
        .equals(0, say("Each term is 0, since {}.", j < n), [binomial_too_many.at(k=n, p=theta)])
        .qed()
    )


@theorem(
    "A recurrence for the distribution",
    "Each chance follows from its neighbour and one binomial chance, so the whole distribution takes {n} "
    "steps.",
)
def count_recurrence() -> Proof:
    given = assuming(*INSIDE, *_SOME)
    partial = p * q ** (n - j) * B(k, j, theta)
    differences = summation(p * q ** (n - (j + 1)) * B(k, j + 1, theta) - partial, j, 0, n - 1)
    return (
        calc((p - theta) * R(k, n, p, r) + theta * R(k - 1, n, p, r), given)
        .equals(
            over_followers((p - theta) * B(k, j, theta) + theta * B(k - 1, j, theta), least=0),
            "The definition.",
            [R],
        )
        .equals(differences, "One more trial turns each term into a difference.", [binomial_step.at(p=theta)])
        .equals(
            p * B(k, n, theta),
            "The sum telescopes, and its lower end is 0.",
            [telescoped(given, differences, partial), binomial_too_many.at(j=0, p=theta)],
        )
        .qed()
    )


@lemma(
    "One case fewer",
    say(
        "The upper part of the distribution is computed downwards from {}, as far as that damps rounding "
        "errors.",
        Eq(k, n),
    ),
)
def count_step_down() -> Proof:
    result = (p * B(k, n, theta) - (p - theta) * R(k, n, p, r)) / theta
    return (
        calc(R(k - 1, n, p, r), [*INSIDE, *_SOME])
        .equals(result, "Solve the recurrence.", [count_recurrence])
        .qed()
    )


@lemma("One case more", say("The lower part of the distribution is computed upwards from {}.", Eq(k, 0)))
def count_step_up() -> Proof:
    result = (p * B(k, n, theta) - theta * R(k - 1, n, p, r)) / (p - theta)
    return (
        calc(R(k, n, p, r), [*INSIDE, *_SOME, Ne(p, theta)])
        .equals(result, "Solve the recurrence.", [count_recurrence])
        .qed()
    )


@lemma("A carrier, but no case", "Everyone after the first carrier escapes.")
def count_none() -> Proof:
    given = assuming(*INSIDE, Ne(p, theta))
    partial = q ** (n - j) * (1 - theta) ** j
    differences = summation(q ** (n - (j + 1)) * (1 - theta) ** (j + 1) - partial, j, 0, n - 1)
    return (
        calc(R(0, n, p, r), given)
        .equals(over_followers((1 - theta) ** j, least=0), "The definitions of {R} and {B}.", [R, B])
        .equals(p / (p - theta) * differences, "Write each term as a difference.")
        .equals(
            p * (ESCAPE**n - q**n) / (p - theta),
            "The sum telescopes.",
            [telescoped(given, differences, partial)],
        )
        .qed()
    )


@theorem(
    "The chance of any case",
    "A case needs a carrier in the group, and someone after that carrier who is infected.",
)
def count_any() -> Proof:
    return (
        calc(ANY(n, p, r), [*INSIDE, Ne(p, theta)])
        .equals(
            1 - q**n - count_none().statement.rhs,
            "Take away the chance of a carrier but no case.",
            [ANY, count_none],
        )
        .equals(H(n, p, theta) * p * q * r, "The definition of {H}.", [H])
        .qed()
    )


@theorem(
    say("The chance of any case, at {}", Eq(theta, p)),
    "Here {H} is not defined, and the result is the chance of two carriers or more.",
)
def count_any_singular() -> Proof:
    equal = assume(Eq(r, p / q))
    return (
        calc(ANY(n, p, r), [*INSIDE, equal.statement])
        .equals(
            1 - q**n - over_followers((1 - theta) ** j, least=0),
            "The definitions of {P_any}, {R} and {B}.",
            [ANY, R, B],
        )
        .equals(1 - q**n - over_followers(q**j, least=0), say("Since {}.", Eq(theta, p)), [equal])
        .equals(1 - q**n - n * p * q ** (n - 1), "The {n} terms are equal.")
        .equals(p**2 * D(n, p), "The definition of {D}.", [D])
        .qed()
    )


@lemma("The function {H} is symmetric", say("So the smaller of {p} and {} may be put first.", theta))
def count_any_symmetric() -> Proof:
    return (
        calc(H(n, x, y), [*GROUP, x > 0, y > 0, Ne(x, y)])
        .equals(
            (y * (1 - (1 - x) ** n) - x * (1 - (1 - y) ** n)) / (x * y * (y - x)),
            "Write the definition as one fraction.",
            [H],
        )
        .equals(H(n, y, x), "Exchanging {x} and {y} changes the sign above and below.", [H])
        .qed()
    )


@theorem(
    "The chance of any case, without cancellation",
    say("No term is negative, and as {y} falls to {x} only {} is left.", D(n, x)),
)
def count_any_stable() -> Proof:
    return (
        calc(H(n, x, y), [*GROUP, x > 0, y > x, y < 1])
        .equals(
            (1 - (1 - x) ** n) / (x * y) - (1 - x) ** (n - 1) / y * ((1 - (1 - _gap) ** n) / _gap),
            say("The definition, with {}.", Eq(1 - y, (1 - x) * (1 - _gap))),
            [H],
        )
        .equals(
            x / y * D(n, x) + (1 - x) ** (n - 1) / y * (n - (1 - (1 - _gap) ** n) / _gap),
            say("Take away and add {}.", n * (1 - x) ** (n - 1) / y),
            [D],
        )
        .equals(
            x / y * D(n, x) + (y - x) / y * (1 - x) ** (n - 2) * W(n, _gap), "The definition of {W}.", [W]
        )
        .qed()
    )


CHAPTER = Chapter(
    "count_chances",
    "The chance of each count",
    say(
        "The chance of {k} new infections, or cases, is {} for {}. The chance of none is {}, since the group "
        "may hold no carrier.",
        R(k, n, p, r),
        k >= 1,
        q**n + R(0, n, p, r),
    ),
    (
        Definition(theta, say("the chance that someone after the first carrier is newly infected")),
        Definition(
            R, say("the chance that the group holds a carrier and that {k} people are newly infected")
        ),
        Definition(ANY, say("the chance that at least one person is newly infected")),
        Definition(H, say("the second divided difference of the {n}-th power at 1, {} and {}", 1 - x, 1 - y)),
    ),
    by_name(
        binomial_too_many,
        binomial_step,
        binomial_none,
        binomial_next,
        count_below_group,
        count_recurrence,
        count_step_down,
        count_step_up,
        count_none,
        count_any,
        count_any_singular,
        count_any_symmetric,
        count_any_stable,
    ),
)
