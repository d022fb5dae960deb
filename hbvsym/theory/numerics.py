"""Forms without cancellation: what the compiled functions compute."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Eq, Exp, Function, Log, Named, Ne, Var, term
from hbvsym.proof.tactics.basics import fact, flipped
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma, theorem
from hbvsym.theory.closed_forms import closed_form
from hbvsym.theory.notation import CLOSED_FORM, GROUP, K, n, p, q, r

a, c, x, y, z = map(Var, "acxyz")

G = Function("G", (n, x), n - (1 - (1 - x) ** n) / x)
L = Function("L", (x,), -Log(1 - x))
d = Function("d", (x,), 1 - (1 - x) * L(x) / x)
h = Function("h", (y,), 1 - (1 - Exp(-y)) / y)
T = Function("T", (z,), (Log(1 + z) - Log(1 - z)) / (2 * z) - 1)

m = Named("m", n - 1)
u = Named("u", c * x - (c - 1))
w = Named("w", u / (2 - u))
v = Named("v", w - (1 - w) * T(w))
t = Named("t", y - a)
b = Named("b", Exp(-a))

_SCALED = (c > 0, x > 0, x < 1, u > 0)


@lemma(
    "Formula (1) by places in the queue",
    "New infections are the places that come after the first carrier, times the risk at each of them.",
)
def persistent_form() -> Proof:
    return (
        calc(K(n, p, r), [*GROUP, p > 0, p <= 1])
        .equals(CLOSED_FORM, "The closed form.", [closed_form])
        .equals(r * q * G(n, p), "The definition of {G}.", [G])
        .qed()
    )


@theorem(
    "The form without cancellation",
    say(
        "For a small {}, the two terms of {G} agree in most of their digits. Here that difference is left "
        "to {d} and {h}, which are computed by themselves. The group size need not be whole.",
        n * x,
    ),
)
def cancellation_free_form() -> Proof:
    spread = m * L(x)
    return (
        calc(G(n, x), [n > 1, x > 0, x < 1])
        .equals(m - (1 - x) * (1 - (1 - x) ** m) / x, say("Take one factor out of {}.", (1 - x) ** n), [G])
        .equals(
            m - (1 - x) * (1 - Exp(-spread)) / x,
            "Write the power as an exponential.",
            [fact("power_as_exp", b=1 - x, x=m), L],
        )
        .equals(m - m * ((1 - x) * L(x) / x) * (1 - h(spread)), "The definition of {h}.", [h])
        .equals(m * (h(spread) + d(x) * (1 - h(spread))), "The definition of {d}.", [d])
        .qed()
    )


@lemma("The logarithm of a product", "It follows from the exponential of a sum.")
def log_of_product() -> Proof:
    undone = [flipped(fact("power_as_exp", b=value, x=1)) for value in (x, y)]
    return (
        calc(Log(x * y), [x > 0, y > 0])
        .equals(Log(Exp(Log(x)) * Exp(Log(y))), "The exponential undoes the logarithm.", undone)
        .equals(Log(Exp(Log(x) + Log(y))), "Add the exponents.", [fact("exp_of_sum", x=Log(x), y=Log(y))])
        .equals(
            Log(x) + Log(y), "The logarithm undoes the exponential.", [fact("log_of_exp", x=Log(x) + Log(y))]
        )
        .qed()
    )


@lemma(
    "Bringing the logarithm near 0",
    say(
        "This holds whatever {c} is. The compiled functions take a power of two that makes {} and so {}, "
        "where a short polynomial in {} gives {}.",
        2 * u <= 1,
        3 * w <= 1,
        w**2,
        T(w),
    ),
)
def reduced_log() -> Proof:
    return (
        calc(L(x), _SCALED)
        .equals(
            Log(c) - Log(1 - u),
            say("Since {}.", Eq(1 - u, c * (1 - x))),
            [L, log_of_product.at(x=c, y=1 - x)],
        )
        .equals(
            Log(c) + Log(1 + w) - Log(1 - w),
            say("Since {}.", Eq(1 - w, (1 - u) * (1 + w))),
            [log_of_product.at(x=1 - u, y=1 + w)],
        )
        .equals(Log(c) + (u + w * (u + 2 * T(w))), say("Since {}.", Eq(2 * w, u + w * u)), [T])
        .qed()
    )


@lemma(
    "The deficit, by the same reduction",
    say("With {} the fraction is exactly 0, and {v} is close to {w}.", Eq(c, 1)),
)
def reduced_deficit() -> Proof:
    return (
        calc(d(x), _SCALED)
        .equals(1 - (1 - x) * reduced_log().statement.rhs / x, "Write out {d} and {L}.", [d, reduced_log])
        .equals(v + (c - 1 - c * (1 - x) * Log(c) - (c - 1) * v) / (c * x), "Collect terms.")
        .qed()
    )


@lemma(
    "Bringing the exponential near 0",
    say(
        "This holds whatever {a} is. The compiled functions take a whole multiple of {}, so that {b} is a "
        "power of two and a short polynomial gives {}. With {} the fraction is exactly 0.",
        Log(term(2)),
        h(t),
        Eq(a, 0),
    ),
)
def reduced_exponential() -> Proof:
    return (
        calc(h(y), [y > 0, Ne(t, 0)])
        .equals(
            1 - (1 - b * Exp(-t)) / y, say("Since {}.", Eq(y, a + t)), [h, fact("exp_of_sum", x=-a, y=-t)]
        )
        .equals(h(t) + (y - (1 - b) - b * t - (y - b * t) * h(t)) / y, "The definition of {h}.", [h])
        .qed()
    )


CHAPTER = Chapter(
    "numerics",
    "Forms without cancellation",
    say(
        "For a rare infection the closed form subtracts two numbers that are nearly equal, and "
        "floating-point arithmetic loses every digit. The compiled functions are generated from the right "
        "sides below, which are equal to it. At the points that the hypotheses leave out, such as the ends "
        "of the ranges, they give the limits."
    ),
    (
        Definition(G, say("the mean number of places after the first carrier, at prevalence {x}")),
        Definition(L, say("the hazard that matches a chance {x}")),
        Definition(d, say("the deficit, which is about {} when {x} is small", x / 2)),
        Definition(h, say("about {} when {y} is small", y / 2)),
        Definition(T, say("about {} when {z} is small", z**2 / 3)),
    ),
    by_name(
        persistent_form,
        cancellation_free_form,
        log_of_product,
        reduced_log,
        reduced_deficit,
        reduced_exponential,
    ),
)
