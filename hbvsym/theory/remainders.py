"""The parts from which the count and the elasticities are built, each in a form that does not cancel."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Call, Eq, Exp, Function, Log, Named, Operand, Term, Var, term, walk
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import fact, flipped
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma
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


def _as_powers(*exponents: Operand) -> list[Sequent]:
    """``exp(−x·L) = q**x`` for each exponent x."""
    return [flipped(fact("power_as_exp", b=q, x=exponent)) for exponent in exponents]


def _in_remainders(part: Function, regrouped: Term, form: Term, powers: list[Sequent]) -> Proof:
    """From the definition, by way of terms that are each the numerator of a remainder, to the form."""
    used = [
        remainder
        for remainder in (U, V, S)
        if any(isinstance(x, Call) and x.function is remainder for x in walk(form))
    ]
    names = " and ".join(f"{{{remainder.name}}}" for remainder in used)
    return (
        calc(part(n, p), SHARED)
        .equals(part.body, "The definition.", [part])
        .equals(regrouped, say("Regroup, with {}.", Eq(q, Exp(-L))), powers)
        .equals(form, f"The definition{'s' * (len(used) > 1)} of {names}.", [*used, *powers])
        .qed()
    )


@lemma("The function {A} without cancellation", "Nothing is subtracted.")
def stable_places_ahead() -> Proof:
    return _in_remainders(A, (1 - Exp(-(n * L))) / p, L / p * n * (U(n * L) + V(n * L)), _as_powers(n))


@lemma("The function {W} without cancellation", "The two terms in the bracket are added.")
def stable_places_behind() -> Proof:
    regrouped = ((n - 1) * (1 - Exp(-L) * (1 + L)) + q * (z - 1 + Exp(-z))) / p**2
    form = (L / p) ** 2 * (n - 1) * (U(L) + q * (n - 1) * V(z))
    return _in_remainders(W, regrouped, form, _as_powers(1, n - 1))


@lemma("The function {D} without cancellation", "The two terms in the bracket are added.")
def stable_two_carriers() -> Proof:
    regrouped = (1 - Exp(-z) * (1 + z) + (n - 1) * Exp(-z) * (L - 1 + Exp(-L))) / p**2
    form = (L / p) ** 2 * (n - 1) * ((n - 1) * U(z) + Exp(-z) * V(L))
    return _in_remainders(D, regrouped, form, _as_powers(1, n - 1))


@lemma("The function {N} without cancellation", "Nothing is subtracted.")
def stable_size_slope() -> Proof:
    regrouped = (1 - Exp(-(n * L)) * (1 + n * L)) / p**2
    return _in_remainders(N, regrouped, (n * (L / p)) ** 2 * U(n * L), _as_powers(n))


@lemma("The function {C} in the remainders", "Only the bracket has a subtraction.")
def stable_spread() -> Proof:
    def numerator(x: Term) -> Term:
        return 1 - Exp(-x) - x * Exp(-(x / 2))

    regrouped = q / p**3 * (numerator(nu * L) - nu * Exp(-z) * numerator(L))
    form = q * (L / p) ** 3 * nu * (nu**2 * S(nu * L / 2) - Exp(-z) * S(L / 2)) / 8
    half = term(1) / 2
    split = fact("power_to_sum", b=q, x=n - 1, y=half)
    return _in_remainders(C, regrouped, form, [*_as_powers(1, half, n - 1, n - half, nu), split])


@lemma("The remainder {U} is positive", "So adding a term in {U} loses no digits.")
def remainder_u_positive() -> Proof:
    inverse = [fact("exp_of_sum", x=-y, y=y)]
    return (
        calc(U(y), [y > 0])
        .equals(
            Exp(-y) * (Exp(y) - 1 - y) / y**2, say("Take {} out of the definition.", Exp(-y)), [U, *inverse]
        )
        .above(0, say("Since {}.", Exp(y) > 1 + y))
        .qed()
    )


@lemma("The remainder {V} is positive", "So adding a term in {V} loses no digits.")
def remainder_v_positive() -> Proof:
    return (
        calc(V(y), [y > 0])
        .equals(V.body, "The definition.", [V])
        .above(0, say("Since {}.", Exp(-y) > 1 - y))
        .qed()
    )


@lemma("The function {W} is positive", "So some infections are expected at every real group size above 1.")
def places_behind_positive() -> Proof:
    return (
        calc(W(n, p), SHARED)
        .equals(
            stable_places_behind().statement.rhs, "The form without cancellation.", [stable_places_behind]
        )
        .above(0, "Every factor is positive.", [remainder_u_positive.at(y=L), remainder_v_positive.at(y=z)])
        .qed()
    )


@lemma(
    "The function {D} is positive",
    "As {D} is the slope of {G} in the prevalence, more carriers expose more people, for real {n} too.",
)
def two_carriers_positive() -> Proof:
    return (
        calc(D(n, p), SHARED)
        .equals(stable_two_carriers().statement.rhs, "The form without cancellation.", [stable_two_carriers])
        .above(0, "Every factor is positive.", [remainder_u_positive.at(y=z), remainder_v_positive.at(y=L)])
        .qed()
    )


CHAPTER = Chapter(
    "remainders",
    "Five auxiliary functions",
    say(
        "The remaining appendices use five functions of {n} and {p}. Each has a finite limit as "
        "{p} falls to 0, and each, as defined, loses all its digits on the way there. Here they are "
        "rewritten with three remainders of the exponential, {U}, {V} and {S}, which hbvsym computes from a "
        "polynomial near 0. The group size need not be whole."
    ),
    (
        Definition(A, say("the mean number of places up to and including that of the first carrier")),
        Definition(W, say("the mean number of places after the first carrier, divided by {p}")),
        Definition(D, say("the chance of two carriers or more, divided by {}", p**2)),
        Definition(N, say("the slope of {} in {n}, times {}", W(n, p) / n, n**2)),
        Definition(C, say("the variance of the number of places after the first carrier, divided by {p}")),
        Definition(U, say("a remainder that tends to {} at 0", term(1) / 2)),
        Definition(V, say("a remainder that tends to {} at 0", term(1) / 2)),
        Definition(S, say("a remainder that tends to {} at 0", term(1) / 3)),
        Definition(L, say("the hazard that matches the chance {p}")),
        Definition(z, say("the hazard of {} people", n - 1)),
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
