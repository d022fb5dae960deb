"""The parts from which the count and the elasticities are built, each in a form that does not cancel."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Eq, Exp, Function, Log, Named, Operand, Term, Var, term
from hbvsym.proof.kernel.theorem import Theorem
from hbvsym.proof.tactics.basics import fact, flipped
from hbvsym.proof.tactics.calc import Calc, Proof, by_name, calc, lemma
from hbvsym.theory.notation import n, p, q

y = Var("y")

U = Function("U", (y,), (1 - Exp(-y) * (1 + y)) / y**2)
V = Function("V", (y,), (y - 1 + Exp(-y)) / y**2)
S = Function("S", (y,), (1 - Exp(-(2 * y)) - 2 * y * Exp(-y)) / y**3)

A = Function("A", (n, p), (1 - q**n) / p)
W = Function("W", (n, p), (n * p - 1 + q**n) / p**2)
D = Function("D", (n, p), (1 - q**n - n * p * q ** (n - 1)) / p**2)
N = Function("N", (n, p), (1 - q**n + n * q**n * Log(q)) / p**2)
C = Function("C", (n, p), (q - q ** (2 * n) - (2 * n - 1) * p * q**n) / p**3)

L = Named("L", -Log(q))
z = Named("z", (n - 1) * L)
nu = Named("nu", 2 * n - 1)

SHARED = (n > 1, p > 0, p < 1)


def _as_powers(*exponents: Operand) -> list[Theorem]:
    """``exp(−x·L) = q**x`` for each exponent x."""
    return [flipped(fact("power_as_exp", b=q, x=exponent)) for exponent in exponents]


def _in_remainders(part: Function, form: Term, powers: list[Theorem]) -> Calc:
    return (
        calc(part(n, p), SHARED)
        .equals(part.body, "The definition.", [part])
        .equals(
            form,
            say("Write out the right side, with {}.", Eq(Exp(-L), q)),
            [U, V, S, *powers],
        )
    )


@lemma("A without cancellation", "It tends to {n} for a rare infection.")
def stable_places_ahead() -> Proof:
    return _in_remainders(A, L / p * n * (U(n * L) + V(n * L)), _as_powers(n)).qed()


@lemma(
    "W without cancellation",
    say("It tends to the number of pairs, {}, for a rare infection.", n * (n - 1) / 2),
)
def stable_places_behind() -> Proof:
    return _in_remainders(W, (L / p) ** 2 * (n - 1) * (U(L) + q * (n - 1) * V(z)), _as_powers(1, n - 1)).qed()


@lemma("D without cancellation", "It has the same limit as {W}.")
def stable_two_carriers() -> Proof:
    return _in_remainders(
        D, (L / p) ** 2 * (n - 1) * ((n - 1) * U(z) + Exp(-z) * V(L)), _as_powers(1, n - 1)
    ).qed()


@lemma("N without cancellation", say("It tends to {} for a rare infection.", n**2 / 2))
def stable_size_slope() -> Proof:
    return _in_remainders(N, (n * (L / p)) ** 2 * U(n * L), _as_powers(n)).qed()


@lemma("C without cancellation", "For two people or more, the subtraction takes away at most about a ninth.")
def stable_spread() -> Proof:
    form = q * (L / p) ** 3 * nu * (nu**2 * S(nu * L / 2) - Exp(-z) * S(L / 2)) / 8
    half = term(1) / 2
    split = fact("power_to_sum", b=q, x=n - 1, y=half)
    return _in_remainders(C, form, [*_as_powers(1, half, n - 1, n - half, nu), split]).qed()


@lemma("U is positive", "The exponential lies above its tangent at 0.")
def remainder_u_positive() -> Proof:
    inverse = [fact("exp_of_sum", x=-y, y=y)]
    return (
        calc(U(y), [y > 0])
        .equals(Exp(-y) * (Exp(y) - 1 - y) / y**2, "Take out a factor.", [U, *inverse])
        .above(0, say("Since {}.", Exp(y) > 1 + y))
        .qed()
    )


@lemma("V is positive", "The same holds on the other side of 0.")
def remainder_v_positive() -> Proof:
    return (
        calc(V(y), [y > 0])
        .equals(V.body, "The definition.", [V])
        .above(0, say("Since {}.", Exp(-y) > 1 - y))
        .qed()
    )


@lemma("W is positive", "So some infections are expected at every average size above 1.")
def places_behind_positive() -> Proof:
    return (
        calc(W(n, p), SHARED)
        .equals(stable_places_behind().statement.rhs, "Without cancellation.", [stable_places_behind])
        .above(0, "Every factor is positive.", [remainder_u_positive.at(y=L), remainder_v_positive.at(y=z)])
        .qed()
    )


@lemma("D is positive", "So the places after the first carrier grow with the prevalence, for real {n} too.")
def two_carriers_positive() -> Proof:
    return (
        calc(D(n, p), SHARED)
        .equals(stable_two_carriers().statement.rhs, "Without cancellation.", [stable_two_carriers])
        .above(0, "Every factor is positive.", [remainder_u_positive.at(y=z), remainder_v_positive.at(y=L)])
        .qed()
    )


CHAPTER = Chapter(
    "remainders",
    "Parts of the count and the slopes",
    say(
        "The next chapters are written in terms of five functions of {n} and {p}. Each has a finite limit as "
        "{p} falls to 0, and each, as defined, loses all its digits on the way there. Here they are "
        "rewritten with three remainders of the exponential, which the compiled functions take from a "
        "polynomial near 0. The group size need not be whole."
    ),
    (
        Definition(A, say("the mean number of places up to and including that of the first carrier")),
        Definition(W, say("the mean number of places after the first carrier, divided by {p}")),
        Definition(D, say("the chance of two carriers or more, divided by {}", p**2)),
        Definition(N, say("what the slope in {n} is a multiple of")),
        Definition(C, say("the variance of the number of places after the first carrier, divided by {p}")),
        Definition(U, say("about a half when {y} is small")),
        Definition(V, say("also about a half when {y} is small")),
        Definition(S, say("about a third when {y} is small")),
    ),
    by_name(
        stable_places_ahead,
        stable_places_behind,
        stable_two_carriers,
        stable_size_slope,
        stable_spread,
        remainder_u_positive,
        remainder_v_positive,
        places_behind_positive,
        two_carriers_positive,
    ),
)
