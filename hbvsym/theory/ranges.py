"""For every needle and for real n: the signs of the first and second derivatives."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel import calculus
from hbvsym.proof.kernel.terms import Eq, Formula, Function, Log, Named, Rel, Term, term
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.analysis import diff, differentiation
from hbvsym.proof.tactics.calc import Proof, by_name, calc, cases, lemma
from hbvsym.proof.tactics.context import assuming
from hbvsym.theory.needles import cumulative_form, f, flushing_form, s
from hbvsym.theory.notation import CLOSED_FORM, n, p, q, r
from hbvsym.theory.numerics import G, x
from hbvsym.theory.remainders import SHARED, A, D, W, places_behind_positive, two_carriers_positive
from hbvsym.theory.shape import no_carrier_bound

J = Function("J", (n, p), 1 - q ** (n - 1) * (1 + (n - 1) * p + n * (n - 1) * p**2 / 2))
Y = Function(
    "Y", (n, p), 2 * (n + 2) * p - 6 + q**n * (6 * q**2 + 4 * (n + 2) * p * q + (n + 2) * (n + 1) * p**2)
)

RISK = (*SHARED, r > 0, r <= 1)
FLUSHED = (*RISK, s > 0, s <= 1)

_J_SLOPE = (n + 1) * n * (n - 1) / 2 * x**2 * (1 - x) ** (n - 2)
PERSISTENT_SLOPE = r * (q * D(n, p) - G(n, p))
CUMULATIVE_SLOPE = q * r * D(n, p * r) - G(n, p * r)
_FLUSHING_GAIN = (1 - s) * W(n, f) / f + s * (p / f) * D(n, f)
FLUSHING_SLOPE = r * (q * _FLUSHING_GAIN - p * W(n, f))


def _rises_from_zero(function: Function, slope: Term, why: str, *using: Sequent) -> Proof:
    """A function that is 0 at p = 0, and whose slope at each x up to p is not negative, is not negative."""
    sloping = (
        calc(diff(function(n, x), x), assuming(*SHARED, x >= 0, x <= p))
        .equals(slope, "Differentiate.", [differentiation, J])
        .at_least(0, why, using)
        .qed()
    )
    return (
        calc(function(n, p), SHARED, "Hence")
        .by(calculus.mean_value(sloping.theorem, term(0), p), "The mean value theorem.", [sloping])
        .equals(0, "The definition.", [function])
        .qed()
    )


@lemma("The function {J} is not negative", "For whole {n} that is plain, since {J} is a chance.")
def three_carriers_bound() -> Proof:
    return _rises_from_zero(J, _J_SLOPE, "No factor is negative.")


@lemma("The function {J} is positive", "This is what makes the new infections strictly concave in {p}.")
def three_carriers_positive() -> Proof:
    sloping = (
        calc(diff(J(n, x), x), assuming(*SHARED, x >= p / 2, x <= p))
        .equals(_J_SLOPE, "Differentiate.", [differentiation])
        .above(0, "Every factor is positive.")
        .qed()
    )
    return (
        calc(J(n, p), SHARED, "Hence")
        .by(calculus.mean_value(sloping.theorem, p / 2, p), "The mean value theorem.", [sloping])
        .at_least(0, "{J} is not negative.", [three_carriers_bound.at(p=p / 2)])
        .qed()
    )


@lemma("The bound on {J} holds at 0 too", "The mean value theorem for {Y} needs this end of the range.")
def three_carriers_bound_closed() -> Proof:
    none = assuming(n > 1, p >= 0, p < 1, p <= 0)
    return cases(
        p > 0,
        calc(J(n, p), [n > 1, p >= 0, p < 1, p > 0])
        .at_least(0, "The bound inside the range.", [three_carriers_bound])
        .qed(),
        calc(J(n, p), none, "Otherwise,")
        .equals(0, say("The definition, at {}.", Eq(p, 0)), [none.prove(Eq(p, 0)), J])
        .qed(J(n, p) >= 0),
    )


@lemma("The function {Y} is not negative", "So flushing cannot undo the concavity in {p}.")
def flushing_bend_bound() -> Proof:
    return _rises_from_zero(
        Y, 2 * (n + 2) * J(n, x), "{J} is not negative.", three_carriers_bound_closed.at(p=x)
    )


def _slope(form: Term, slope: Term, given: tuple[Formula, ...], *notes: Rel) -> Proof:
    why = say(
        "By the product rule, since the slope of {} in {x} is {}" + " and {}" * len(notes) + ".",
        G(n, x),
        D(n, x),
        *notes,
    )
    return calc(diff(form, p), given).equals(slope, why, [differentiation, G, D, W]).qed()


def _slope_of_d(at: Term) -> Named:
    return Named("D'", (n * (n - 1) * (1 - at) ** (n - 2) - 2 * D(n, at)) / at)


def _concave(slope: Term, raw: Term, bend: Term, given: tuple[Formula, ...], *signs: Sequent) -> Proof:
    """The slope of the slope is ``raw`` by the product rule, and that is minus the positive ``bend``."""
    why = (
        "Since {J} is positive."
        if len(signs) == 1
        else "The term in {J} is positive, and the other is not negative."
    )
    return (
        calc(diff(slope, p), given)
        .equals(
            raw, "Differentiate; a prime marks a slope in the second argument.", [differentiation, G, D, W]
        )
        .equals(-bend, "Expand, and collect terms.", [D, W, J, Y])
        .below(0, why, signs)
        .qed()
    )


@lemma("Persistent needle: the slope in the prevalence", "What is differentiated is the closed form of {K}.")
def persistent_slope_real() -> Proof:
    return _slope(CLOSED_FORM, PERSISTENT_SLOPE, RISK)


@lemma(
    "Persistent needle: the second derivative is negative",
    "What is differentiated is the slope of {K} in {p}.",
)
def persistent_concave_real() -> Proof:
    raw = r * (q * _slope_of_d(p) - 2 * D(n, p))
    return _concave(PERSISTENT_SLOPE, raw, 2 * r * (J(n, p) / p**3), RISK, three_carriers_positive().theorem)


@lemma("Cumulative risk: the slope in the prevalence", "What is differentiated is the closed form of {K_C}.")
def cumulative_slope_real() -> Proof:
    return _slope(cumulative_form().statement.rhs, CUMULATIVE_SLOPE, RISK)


@lemma(
    "Cumulative risk: the second derivative is negative",
    "What is differentiated is the slope of {K_C} in {p}.",
)
def cumulative_concave_real() -> Proof:
    bend = 2 * r / (1 - p * r) * ((1 - r) * D(n, p * r) + q * r * J(n, p * r) / (p * r) ** 3)
    signs = (known.at(p=p * r) for known in (two_carriers_positive, three_carriers_positive))
    raw = r * (q * r * _slope_of_d(p * r) - 2 * D(n, p * r))
    return _concave(CUMULATIVE_SLOPE, raw, bend, RISK, *signs)


@lemma("Flushed needle: the slope in the prevalence", "What is differentiated is the closed form of {K_F}.")
def flushing_slope_real() -> Proof:
    return _slope(flushing_form().statement.rhs, FLUSHING_SLOPE, FLUSHED, Eq(G(n, x), x * W(n, x)))


@lemma(
    "Flushed needle: the second derivative is negative",
    "What is differentiated is the slope of {K_F} in {p}.",
)
def flushing_concave_real() -> Proof:
    bend = r * (2 * s * J(n, f) / f**3 + (1 - s) * Y(n, f) / f**4)
    signs = (known.at(p=f) for known in (three_carriers_positive, flushing_bend_bound))
    first = Named("W'", (D(n, f) - W(n, f)) / f)
    second = Named("W''", (_slope_of_d(f) - 2 * first) / f)
    raw = r * (s**2 * p * q * second + 2 * s * (q - p) * first - 2 * W(n, f))
    return _concave(FLUSHING_SLOPE, raw, bend, FLUSHED, *signs)


@lemma("Cumulative risk: a positive slope in {r}", "What is differentiated is the closed form of {K_C}.")
def cumulative_grows_with_risk_real() -> Proof:
    return (
        calc(diff(cumulative_form().statement.rhs, r), RISK)
        .equals(p * q * D(n, p * r), "Differentiate; the slope of {G} is {D}.", [differentiation, D])
        .above(0, "{D} is positive.", [two_carriers_positive.at(p=p * r)])
        .qed()
    )


@lemma("Cumulative risk: a positive slope in {p}", "What is differentiated is the prevalence after a round.")
def cumulative_grows_with_prevalence_real() -> Proof:
    return (
        calc(diff(p + cumulative_form().statement.rhs / n, p), RISK)
        .equals(
            (A(n, p * r) + q * r * D(n, p * r)) / n,
            say("Differentiate, and use {}.", Eq(n - G(n, x), A(n, x))),
            [differentiation, G, A, D],
        )
        .above(0, "Both terms are positive.", [two_carriers_positive.at(p=p * r)])
        .qed()
    )


@lemma("Flushed needle: a positive slope in {p}", "What is differentiated is the prevalence after a round.")
def flushing_grows_with_prevalence_real() -> Proof:
    limit = r * (p / f)
    signs = [known.at(p=f) for known in (places_behind_positive, two_carriers_positive)]
    return (
        calc(diff(p + flushing_form().statement.rhs / n, p), FLUSHED)
        .equals(
            1 - limit + (limit * A(n, f) + r * q * _FLUSHING_GAIN) / n,
            say("Differentiate, and use {}.", Eq(f * W(n, f), n - A(n, f))),
            [differentiation, G, A, D, W],
        )
        .at_least(1 - limit + limit * A(n, f) / n, "{W} and {D} are positive.", signs)
        .above(0, say("Since {}.", limit <= 1))
        .qed()
    )


@lemma(
    "The share of exposed places has a positive slope in {n}",
    "Each model's incidence is this quotient, at some {x}, times a factor that is free of {n}.",
)
def exposed_share_grows_real() -> Proof:
    return (
        calc(diff(G(n, x) / n, n), [n > 1, x > 0, x < 1])
        .equals(
            (1 - (1 - x) ** n * (1 - n * Log(1 - x))) / (n**2 * x), "Differentiate.", [differentiation, G]
        )
        .above(0, "The numerator is positive.", [no_carrier_bound.at(p=x)])
        .qed()
    )


CHAPTER = Chapter(
    "ranges",
    "Slopes for real group sizes",
    say(
        "Exact ranges of results rest on the signs of slopes. This appendix finds them for real {n}, under "
        "all three models, and the next draws the conclusions."
    ),
    (
        Definition(f, say("the chance that a use wipes out a flushed needle's past")),
        Definition(J, say("the chance of three carriers or more among {} people, if {n} is whole", n + 1)),
        Definition(Y, say("what flushing adds to the curvature, apart from a positive factor")),
    ),
    by_name(
        three_carriers_bound,
        three_carriers_positive,
        three_carriers_bound_closed,
        flushing_bend_bound,
        persistent_slope_real,
        persistent_concave_real,
        cumulative_slope_real,
        cumulative_concave_real,
        flushing_slope_real,
        flushing_concave_real,
        exposed_share_grows_real,
        cumulative_grows_with_risk_real,
        cumulative_grows_with_prevalence_real,
        flushing_grows_with_prevalence_real,
    ),
)
