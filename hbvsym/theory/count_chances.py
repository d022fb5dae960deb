"""The chance of each number of new infections in one group, and of any."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.logic import assume
from hbvsym.proof.kernel.terms import Binomial, Eq, Function, Named, Ne, Var, Whole, summation
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma, theorem
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.summation import telescoped
from hbvsym.theory.binomial_sums import binomial_absorption
from hbvsym.theory.count import ESCAPE, INSIDE, m, over_followers, theta
from hbvsym.theory.notation import GROUP, B, k, n, p, q, r
from hbvsym.theory.remainders import D, W

x, y = Var("x"), Var("y")

R = Function("R", (k, n, p, r), over_followers(B(k, m, theta), least=0))
ANY = Function("P_any", (n, p, r), 1 - q**n - R(0, n, p, r))
H = Function("H", (n, x, y), (1 - (1 - x) ** n - x * ((1 - x) ** n - (1 - y) ** n) / (y - x)) / (x * y))

_gap = Named("delta", (y - x) / (1 - x))
_SOME = (Whole(k), k >= 1)


@lemma("More successes than trials", "That cannot happen.")
def binomial_too_many() -> Proof:
    return (
        calc(B(k, m, p), [Whole(m), m >= 0, Whole(k), k > m, p > 0, p < 1])
        .equals(
            Binomial(m, m - k) * p**k * q ** (m - k), "Choose the rest.", [B, fact("choose_the_rest", n=m)]
        )
        .equals(0, "The coefficient is 0.", [fact("choose_too_few", n=m, k=m - k)])
        .qed()
    )


@lemma("One more trial", "The last trial fails or succeeds.")
def binomial_step() -> Proof:
    return (
        calc(B(k, m + 1, p), [Whole(m), m >= 0, *_SOME, p > 0, p < 1])
        .equals(q * B(k, m, p) + p * B(k - 1, m, p), "Pascal's rule.", [B, fact("pascal", n=m, k=k - 1)])
        .qed()
    )


@lemma("No success", "Every trial fails.")
def binomial_none() -> Proof:
    return calc(B(0, n, theta), INSIDE).equals(ESCAPE**n, "Write out {B}.", [B]).qed()


@lemma("One more success", "Each binomial chance follows from the one before.")
def binomial_next() -> Proof:
    return (
        calc(B(k + 1, n, theta), [*INSIDE, Whole(k), k >= 0, k <= n - 1])
        .equals(
            B(k, n, theta) * (n - k) / (k + 1) * theta / ESCAPE,
            "Absorb the factor into the coefficient.",
            [binomial_absorption.at(i=k, p=theta)],
        )
        .qed()
    )


@theorem("Never everyone", "The first carrier is not newly infected, so the count is below {n}.")
def count_below_group() -> Proof:
    return (
        calc(R(n, n, p, r), INSIDE)
        .equals(R(n, n, p, r).unfolded, "The definition.", [R])
        .equals(0, "Fewer than {n} people follow.", [binomial_too_many.at(k=n, p=theta)])
        .qed()
    )


@theorem(
    "The distribution of the count",
    "Neighbouring chances are tied to one binomial chance, so each follows quickly from the next.",
)
def count_recurrence() -> Proof:
    given = assuming(*INSIDE, *_SOME)
    partial = p * q ** (n - m) * B(k, m, theta)
    differences = summation(p * q ** (n - (m + 1)) * B(k, m + 1, theta) - partial, m, 0, n - 1)
    return (
        calc((p - theta) * R(k, n, p, r) + theta * R(k - 1, n, p, r), given)
        .equals(
            over_followers((p - theta) * B(k, m, theta) + theta * B(k - 1, m, theta), least=0),
            "The definition.",
            [R],
        )
        .equals(differences, "Add one more trial.", [binomial_step.at(p=theta)])
        .equals(
            p * B(k, n, theta),
            "The sum telescopes.",
            [telescoped(given, differences, partial), binomial_too_many.at(m=0, p=theta)],
        )
        .qed()
    )


@lemma("One case fewer", say("This step is taken down from {}, while it damps errors.", Eq(k, n)))
def count_step_down() -> Proof:
    result = (p * B(k, n, theta) - (p - theta) * R(k, n, p, r)) / theta
    return (
        calc(R(k - 1, n, p, r), [*INSIDE, *_SOME])
        .equals(result, "Solve the recurrence.", [count_recurrence])
        .qed()
    )


@lemma("One case more", say("This step is taken up from {}, for the rest.", Eq(k, 0)))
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
    partial = q ** (n - m) * (1 - theta) ** m
    differences = summation(q ** (n - (m + 1)) * (1 - theta) ** (m + 1) - partial, m, 0, n - 1)
    return (
        calc(R(0, n, p, r), given)
        .equals(over_followers((1 - theta) ** m, least=0), "The definition.", [R, B])
        .equals(p / (p - theta) * differences, "Write each term as a difference.")
        .equals(
            p * (ESCAPE**n - q**n) / (p - theta),
            "The sum telescopes.",
            [telescoped(given, differences, partial)],
        )
        .qed()
    )


@theorem("The chance of any case", "It takes a carrier, and then an infection.")
def count_any() -> Proof:
    return (
        calc(ANY(n, p, r), [*INSIDE, Ne(p, theta)])
        .equals(1 - q**n - count_none().statement.rhs, "Take away the chance of no case.", [ANY, count_none])
        .equals(H(n, p, theta) * p * q * r, "The definition of {H}.", [H])
        .qed()
    )


@theorem(
    "The chance of any case, where the quotient fails",
    say("At {} it is the chance of two carriers or more.", Eq(theta, p)),
)
def count_any_singular() -> Proof:
    equal = assume(Eq(r, p / q))
    return (
        calc(ANY(n, p, r), [*INSIDE, equal.statement])
        .equals(1 - q**n - over_followers((1 - theta) ** m, least=0), "The definitions.", [ANY, R, B])
        .equals(1 - q**n - over_followers(q**m, least=0), say("Since {}.", Eq(theta, p)), [equal])
        .equals(p**2 * D(n, p), "The {n} terms are equal.", [D])
        .qed()
    )


@lemma("The two chances can change places", "So the compiled function may put the smaller one first.")
def count_any_symmetric() -> Proof:
    return (
        calc(H(n, x, y), [*GROUP, x > 0, y > 0, Ne(x, y)])
        .equals((y * (1 - (1 - x) ** n) - x * (1 - (1 - y) ** n)) / (x * y * (y - x)), "One fraction.", [H])
        .equals(H(n, y, x), "Exchange {x} and {y}.", [H])
        .qed()
    )


@theorem(
    "The chance of any case, without cancellation",
    say("No term is negative, and as {y} falls to {x} only {} is left, as it should be.", D(n, x)),
)
def count_any_stable() -> Proof:
    return (
        calc(H(n, x, y), [*GROUP, x > 0, y > x, y < 1])
        .equals(
            x / y * D(n, x) + (1 - x) ** (n - 1) / y * (n - (1 - (1 - _gap) ** n) / _gap),
            say("Since {}.", Eq(1 - y, (1 - x) * (1 - _gap))),
            [H, D],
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
        "The chance of {k} new infections is {} for {}. For none it is {}, since there may be no carrier.",
        R(k, n, p, r),
        k >= 1,
        q**n + R(0, n, p, r),
    ),
    (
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
