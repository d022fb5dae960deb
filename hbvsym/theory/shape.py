"""How K changes with the size of the group and with the prevalence."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel.terms import Eq, Exp, Function, Log, Ne, Var, Whole, summation
from hbvsym.proof.tactics.analysis import diff, differentiation, under_derivative
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma, means, theorem
from hbvsym.proof.tactics.summation import reflected
from hbvsym.theory.binomial_sums import pair_count
from hbvsym.theory.closed_forms import polynomial_form, queue_form, recurrence_difference
from hbvsym.theory.comparisons import Curve, rises, values_of
from hbvsym.theory.notation import CLOSED_FORM, GROUP, K, j, n, p, q, r

_MIXED = (p > 0, p < 1, r > 0)
_SHARED = (Whole(n), n >= 2)
_AHEAD = (1 - q**n) / p
_SLOPE = r * (summation((j + 1) * q**j, j, 1, n - 1) - (n - 1))

PRODUCT_RULE = r * q * ((1 - q**n - n * p * q ** (n - 1)) / p**2) - r * (n - _AHEAD)
"""The slope of the closed form in p, as the product rule leaves it."""


@theorem("More people, more infections", "Each further person on a needle adds to the expected infections.")
def grows_with_group() -> Proof:
    return (
        calc(K(n + 1, p, r), [*GROUP, *_MIXED])
        .equals(K(n, p, r) + r * q * (1 - q**n), "Add one person at the back.", [recurrence_difference])
        .above(K(n, p, r), say("Since {}.", q**n < 1))
        .qed()
    )


@theorem("More people, more risk for each", "A larger group also raises the risk for each person in it.")
def grows_with_group_incidence() -> Proof:
    return (
        calc(K(n + 1, p, r) / (n + 1), [*GROUP, *_MIXED])
        .equals(
            r * p * summation((1 - j / (n + 1)) * q**j, j, 1, n), "The polynomial form.", [polynomial_form]
        )
        .above(r * p * summation((1 - j / n) * q**j, j, 1, n), say("Since {}.", j / (n + 1) < j / n))
        .equals(K(n, p, r) / n, "The last term vanishes, leaving the polynomial form.", [polynomial_form])
        .qed()
    )


@theorem("Each person adds more than the last", "That is, {K} is convex in whole {n}.")
def grows_with_group_convex() -> Proof:
    return (
        calc(K(n + 2, p, r) - K(n + 1, p, r), [*GROUP, *_MIXED])
        .equals(
            r * q * (1 - q ** (n + 1)), "Add one person at the back.", [recurrence_difference.at(n=n + 1)]
        )
        .above(r * q * (1 - q**n), say("Since {}.", q ** (n + 1) < q**n))
        .equals(K(n + 1, p, r) - K(n, p, r), "The same, one place earlier.", [recurrence_difference])
        .qed()
    )


@lemma(
    "A bound on the chance of no carrier",
    "The signs of the slopes for real {n} rest on this.",
)
def no_carrier_bound() -> Proof:
    x, exponent = Var("x"), -(n * Log(q))
    return (
        calc(q**n * (1 - n * Log(q)), [n > 0, p > 0, p < 1])
        .below(
            q**n * Exp(exponent),
            say("Since {} for {}.", 1 + x < Exp(x), Ne(x, 0)),
            [fact("exp_above_tangent", x=exponent)],
        )
        .equals(1, say("Since {}.", Eq(Exp(exponent), q**-n)), [fact("power_as_exp", b=q, x=-n)])
        .qed()
    )


@lemma("The risk for each has a positive slope in real {n}", "This is the closed form divided by {n}.")
def grows_with_group_real() -> Proof:
    return (
        calc(diff(CLOSED_FORM / n, n), [n > 0, *_MIXED])
        .equals(
            r * q / p * ((1 - q**n) / n**2 + q**n * Log(q) / n),
            say("Differentiate; the slope of {} in {n} is {}.", q**n, q**n * Log(q)),
            [differentiation],
        )
        .equals(r * q / (n**2 * p) * (1 - q**n * (1 - n * Log(q))), say("Take out {}.", 1 / n**2))
        .above(0, "The bracket is positive.", [no_carrier_bound])
        .qed()
    )


@lemma("The slope in the prevalence", "Its zero is the prevalence at which a round infects the most people.")
def single_peak_slope() -> Proof:
    return (
        calc(diff(K(n, p, r), p), GROUP)
        .equals(
            diff(r * summation(q - q ** (j + 1), j, 1, n - 1), p),
            "Count place by place.",
            [under_derivative(*means([queue_form])), differentiation],
        )
        .equals(
            r * summation((j + 1) * q**j - 1, j, 1, n - 1),
            say("Differentiate each term, with {}.", Eq(q, 1 - p)),
            [differentiation],
        )
        .equals(_SLOPE, "Take 1 out of each term.")
        .qed()
    )


@lemma("The second derivative in the prevalence is negative", "The single peak of {K} rests on this.")
def single_peak() -> Proof:
    return (
        calc(diff(diff(K(n, p, r), p), p), [*_SHARED, p <= 1, r > 0])
        .equals(diff(_SLOPE, p), "Put in the slope.", [under_derivative(single_peak_slope().theorem)])
        .equals(
            -(r * summation(j * (j + 1) * q ** (j - 1), j, 1, n - 1)),
            "Differentiate each term.",
            [differentiation],
        )
        .equals(-(r * (2 + summation(j * (j + 1) * q ** (j - 1), j, 2, n - 1))), "Take out the first term.")
        .below(0, "No other term is negative.")
        .qed()
    )


@lemma("The slope is positive where nobody is a carrier", "So the peak is not at that end.")
def single_peak_rises() -> Proof:
    counted = summation(j, j, 1, n - 1)
    return (
        calc(diff(K(n, p, r), p, 0), [*_SHARED, r > 0])
        .equals(r * counted, say("The slope at {}.", Eq(p, 0)), [single_peak_slope.at(p=0)])
        .equals(
            r * n * (n - 1) / 2, "Count the pairs, from the other end.", [reflected(counted, n), pair_count]
        )
        .above(0, say("Since {}.", n >= 2))
        .qed()
    )


@lemma("The slope is negative where all are carriers", "So the peak is not at that end.")
def single_peak_falls() -> Proof:
    return (
        calc(diff(K(n, p, r), p, 1), [*_SHARED, r > 0])
        .equals(-(r * (n - 1)), say("The slope at {}.", Eq(p, 1)), [single_peak_slope.at(p=1)])
        .below(0, say("Since {}.", n >= 2))
        .qed()
    )


@lemma(
    "The slope of the next prevalence",
    "Past the peak, the share who are newly infected falls, but more slowly than {p} rises.",
)
def grows_with_prevalence_slope() -> Proof:
    return (
        calc(diff(p + K(n, p, r) / n, p), [*GROUP, p <= 1, r >= 0, r <= 1])
        .equals(1 + 1 / n * diff(K(n, p, r), p), "Differentiate each part.", [differentiation])
        .equals(1 + _SLOPE / n, "Put in the slope.", [single_peak_slope])
        .at_least(1 - r * ((n - 1) / n), "No term of the sum is negative.")
        .above(0, say("Since {} and {}.", r <= 1, (n - 1) / n < 1))
        .qed()
    )


@theorem(
    "More carriers before, more carriers after",
    "The prevalence after a round rises with the prevalence before it, so the one determines the other, and "
    "the ends of a range before the round give the ends of the range after it.",
)
def grows_with_prevalence() -> Proof:
    low, high = values_of(p)
    return rises(grows_with_prevalence_slope, [*GROUP, low < high, high <= 1, r >= 0, r <= 1])


@lemma(
    "The next prevalence has a positive slope in {p}, for real {n}",
    "This is the prevalence after a round, with the closed form for {K}.",
)
def grows_with_prevalence_real() -> Proof:
    return (
        calc(diff(p + CLOSED_FORM / n, p), [n > 0, p > 0, p < 1, r >= 0, r <= 1])
        .equals(1 + 1 / n * PRODUCT_RULE, "Differentiate, by the product rule.", [differentiation])
        .equals(
            1 - r + r * ((1 - q**n * (1 + n * p)) / (n * p**2)), say("Collect terms, with {}.", Eq(p + q, 1))
        )
        .at_least(1 - r + r * ((1 - q**n * (1 - n * Log(q))) / (n * p**2)), say("Since {}.", Log(q) <= -p))
        .above(0, "This is a weighted mean of 1 and a positive number.", [no_carrier_bound])
        .qed()
    )


@theorem(
    "More people, more risk for each: real {n}",
    "The risk for each person rises with {n} between the whole numbers too, so at most one group size gives "
    "a given prevalence.",
)
def grows_with_group_between() -> Proof:
    return rises(grows_with_group_real)


@theorem(
    "More carriers before, more carriers after: real {n}",
    "The prevalence after a round rises with the prevalence before it for real {n} too.",
)
def grows_with_prevalence_between() -> Proof:
    return rises(grows_with_prevalence_real)


_CURVE = Curve(K, Function("K'", (n, p, r), _SLOPE), (*_SHARED, p <= 1, r > 0))


@lemma("Below every tangent", "That is, {K} is strictly concave in {p}.")
def below_tangent() -> Proof:
    return _CURVE.below_tangent(single_peak_slope().theorem, single_peak().theorem)


@theorem(
    "At most one peak",
    "Here {K'} is the slope of {K} in {p}. A prevalence at which it is 0 gives more new infections than "
    "every other; they rise all the way up to it, and fall beyond it, as fewer are left to infect.",
)
def one_peak() -> Proof:
    return _CURVE.one_peak(below_tangent)


@theorem("Above every chord", "So over a range of prevalences, the fewest infections are at one of its ends.")
def above_chord() -> Proof:
    return _CURVE.above_chord(below_tangent)


CHAPTER = Chapter(
    "shape",
    "Shape",
    say(
        "New infections rise with the size of the group, and have one peak in the prevalence. A statement "
        "about {K} is for whole {n}; one about the closed form is for real {n}."
    ),
    proofs=by_name(
        grows_with_group,
        grows_with_group_incidence,
        grows_with_group_convex,
        no_carrier_bound,
        grows_with_group_real,
        grows_with_group_between,
        single_peak_slope,
        single_peak,
        single_peak_rises,
        single_peak_falls,
        below_tangent,
        one_peak,
        above_chord,
        grows_with_prevalence_slope,
        grows_with_prevalence,
        grows_with_prevalence_real,
        grows_with_prevalence_between,
    ),
)
