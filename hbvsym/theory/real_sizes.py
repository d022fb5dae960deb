"""What the inverses and the ranges rest on, as comparisons of values: for every needle and for real n."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Function, Term, Var, substitute
from hbvsym.proof.tactics.calc import Proof, Result, by_name, calc, theorem
from hbvsym.theory import ranges
from hbvsym.theory.comparisons import Curve, ascending, rises, values_of
from hbvsym.theory.needles import f, s
from hbvsym.theory.notation import CLOSED_FORM, n, p, q, r
from hbvsym.theory.numerics import G

_GROUP_SIZE = "Of two group sizes, whole or not, the larger gives the higher risk for each person."
_PREVALENCE = "Of two prevalences before a round, the higher gives the higher one after it."


def _curve(letter: str, value: Term, slope: Term, *extra: Var) -> Curve:
    parameters = (n, p, r, *extra)
    functions = Function(f"E_{letter}", parameters, value), Function(f"E_{letter}'", parameters, slope)
    return Curve(*functions, ranges.FLUSHED if extra else ranges.RISK)


_PERSISTENT = _curve("P", CLOSED_FORM, ranges.PERSISTENT_SLOPE)
_CUMULATIVE = _curve("C", q * G(n, p * r), ranges.CUMULATIVE_SLOPE)
_FLUSHING = _curve("F", r * q * (p / f) * G(n, f), ranges.FLUSHING_SLOPE, s)


@theorem("The share of exposed places grows with the group", "The group sizes need not be whole.", "Lemma")
def exposed_share_grows_between() -> Proof:
    return rises(ranges.exposed_share_grows_real)


def _grows_with_group(curve: Curve, factor: Term, chance: Term) -> Proof:
    """The incidence is ``factor`` times the share of exposed places at the prevalence ``chance``."""
    low, high = values_of(n)
    incidence, share = curve.value(*curve.value.parameters) / n, factor * (G(n, chance) / n)
    return (
        calc(substitute(incidence, {n: high}), ascending(curve.given, n))
        .equals(substitute(share, {n: high}), "The definition.", [curve.value])
        .above(
            substitute(share, {n: low}), "The factor is positive.", [exposed_share_grows_between.at(x=chance)]
        )
        .equals(substitute(incidence, {n: low}), "The definition.", [curve.value])
        .qed()
    )


@theorem("Cumulative risk: growth with {n}", _GROUP_SIZE)
def cumulative_grows_with_group_between() -> Proof:
    return _grows_with_group(_CUMULATIVE, q, p * r)


@theorem("Cumulative risk: growth with {p}", _PREVALENCE)
def cumulative_grows_with_prevalence_between() -> Proof:
    return rises(ranges.cumulative_grows_with_prevalence_real)


@theorem("Cumulative risk: growth with {r}", "Of two risks, the higher gives more infections.")
def cumulative_grows_with_risk_between() -> Proof:
    return rises(ranges.cumulative_grows_with_risk_real)


@theorem("Flushed needle: growth with {n}", _GROUP_SIZE)
def flushing_grows_with_group_between() -> Proof:
    return _grows_with_group(_FLUSHING, r * q * (p / f), f)


@theorem("Flushed needle: growth with {p}", _PREVALENCE)
def flushing_grows_with_prevalence_between() -> Proof:
    return rises(ranges.flushing_grows_with_prevalence_real)


def _concavity(model: str, needle: str, curve: Curve, sloping: Result, bending: Result) -> tuple[Result, ...]:
    tangent: Result = Result(
        f"{model}_below_tangent",
        f"{needle}: below every tangent",
        (),
        "Lemma",
        lambda: curve.below_tangent(sloping().theorem, bending().theorem),
    )
    peak = Result(
        f"{model}_one_peak",
        f"{needle}: at most one peak",
        "A prevalence {p} at which the slope is 0 gives more infections than every other.",
        "Theorem",
        lambda: curve.one_peak(tangent),
    )
    chord = Result(
        f"{model}_above_chord",
        f"{needle}: above every chord",
        "So over a range of prevalences, the fewest infections are at one of its ends.",
        "Theorem",
        lambda: curve.above_chord(tangent),
    )
    return tangent, peak, chord


CHAPTER = Chapter(
    "real_sizes",
    "Growth and one peak, for real group sizes",
    say(
        "The mean value theorem turns the slopes of the previous appendix into comparisons of values. If a "
        "result rises with an input, the ends of the input's range give the ends of the result's. New "
        "infections do not rise with {p} throughout, but they are concave in it: the least value is at an "
        "end, and a search for the greatest cannot be led astray. A mix of group sizes is a weighted mean, "
        "which keeps both properties. The statements are for the inside of each range; its ends follow by "
        "continuity, an argument that the kernel has not checked."
    ),
    (
        Definition(f, say("the chance that a use wipes out a flushed needle's past")),
        Definition(_PERSISTENT.value, say("the closed form of {K}")),
        Definition(_PERSISTENT.slope, say("the slope of {E_P} in {p}")),
        Definition(_CUMULATIVE.value, say("the closed form of {K_C}")),
        Definition(_CUMULATIVE.slope, say("the slope of {E_C} in {p}")),
        Definition(_FLUSHING.value, say("the closed form of {K_F}")),
        Definition(_FLUSHING.slope, say("the slope of {E_F} in {p}")),
    ),
    by_name(
        exposed_share_grows_between,
        cumulative_grows_with_group_between,
        cumulative_grows_with_prevalence_between,
        cumulative_grows_with_risk_between,
        flushing_grows_with_group_between,
        flushing_grows_with_prevalence_between,
        *_concavity(
            "persistent",
            "Persistent needle",
            _PERSISTENT,
            ranges.persistent_slope_real,
            ranges.persistent_concave_real,
        ),
        *_concavity(
            "cumulative",
            "Cumulative risk",
            _CUMULATIVE,
            ranges.cumulative_slope_real,
            ranges.cumulative_concave_real,
        ),
        *_concavity(
            "flushing", "Flushed needle", _FLUSHING, ranges.flushing_slope_real, ranges.flushing_concave_real
        ),
    ),
)
