"""The elasticities of one round, for real n."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Eq, Function, Named, Rel, Term, Var
from hbvsym.proof.tactics.analysis import diff, differentiation
from hbvsym.proof.tactics.calc import Proof, by_name, calc, lemma, theorem
from hbvsym.theory.notation import CLOSED_FORM, n, p, q, r
from hbvsym.theory.remainders import SHARED, A, D, N, W, places_behind_positive

INCIDENCE = Function("I", (n, p, r), CLOSED_FORM / n)
NEXT = Function("Q", (n, p, r), p + INCIDENCE(n, p, r))

_growth = Named("g", n + r * q * W(n, p))
_INSIDE = (*SHARED, r > 0, r <= 1)
_slope_in_n = r * p * q * N(n, p) / n**2
_slope_in_p = r * (q * D(n, p) - p * W(n, p)) / n


@lemma("Bernoulli's inequality for real {n}", "So the incidence {I} is positive, and its elasticities exist.")
def bernoulli_real() -> Proof:
    return (
        calc(q**n, SHARED)
        .equals(1 - n * p + p**2 * W(n, p), "The definition of {W}.", [W])
        .above(1 - n * p, "{W} is positive.", [places_behind_positive])
        .qed()
    )


def _elasticity(result: Function, variable: Var, slope: Term, answer: Term, *also: Rel) -> Proof:
    """The derivative is taken, and then the result is written with W. ``also`` is used on the way."""
    call = result(n, p, r)
    value = r * p * q * W(n, p) / n if result is INCIDENCE else p * _growth / n
    why = say("Cancel, with {}" + " and {}" * len(also) + ".", Eq(call, value), *also)
    definitions = [NEXT, INCIDENCE, A, D, N, W]
    return (
        calc(variable * diff(call, variable) / call, _INSIDE)
        .knowing(bernoulli_real)
        .equals(
            variable / call * slope,
            "Differentiate; the divisor is positive.",
            [differentiation, *definitions],
        )
        .equals(answer, why, definitions)
        .qed()
    )


@theorem(
    "The elasticity of the incidence to the group size",
    "It does not depend on {r}.",
)
def elasticity_incidence_size() -> Proof:
    return _elasticity(INCIDENCE, n, _slope_in_n, N(n, p) / W(n, p))


@theorem(
    "The elasticity of the incidence to the prevalence",
    "It is 0 where the slope of {K} in {p} is 0.",
)
def elasticity_incidence_prevalence() -> Proof:
    return _elasticity(INCIDENCE, p, _slope_in_p, D(n, p) / W(n, p) - p / q)


@theorem("The elasticity of the next prevalence to the group size", "Only the new infections depend on {n}.")
def elasticity_size() -> Proof:
    return _elasticity(NEXT, n, _slope_in_n, N(n, p) * q * r / _growth)


@theorem(
    "The elasticity of the next prevalence to the risk",
    "It is the share of the carriers after the round who were infected in it.",
)
def elasticity_risk() -> Proof:
    return _elasticity(NEXT, r, p * q * W(n, p) / n, W(n, p) * q * r / _growth)


@theorem(
    "The elasticity of the next prevalence to the present one",
    "It is the factor by which a round passes on every elasticity of the rounds before it.",
)
def elasticity_prevalence() -> Proof:
    result = (n * (1 - r) + r * (A(n, p) + q * D(n, p))) / _growth
    return _elasticity(NEXT, p, 1 + _slope_in_p, result, Eq(p * W(n, p), n - A(n, p)))


@lemma(
    "The non-carriers after a round",
    "Near saturation this keeps the digits that a subtraction from 1 would lose.",
)
def still_free() -> Proof:
    return (
        calc(1 - NEXT(n, p, r), _INSIDE)
        .equals(q * (1 - r + r * A(n, p) / n), "The definitions of {Q}, {I} and {A}.", [NEXT, INCIDENCE, A])
        .qed()
    )


CHAPTER = Chapter(
    "sensitivity",
    "Elasticities",
    say(
        "The elasticity of a result to an input is the ratio of their relative changes, when both are small. "
        "These are for one round and real {n}. Over several rounds the chain rule applies: the "
        "elasticity so far is multiplied by that of {Q} to {p}, and the round's own, to {n} or {r}, is added."
    ),
    (
        Definition(
            INCIDENCE, say("the incidence: the share of all people who are newly infected in a round")
        ),
        Definition(NEXT, say("the prevalence after the round")),
        Definition(_growth, say("{n} times the factor by which the round multiplies the prevalence")),
    ),
    by_name(
        bernoulli_real,
        elasticity_incidence_size,
        elasticity_incidence_prevalence,
        elasticity_size,
        elasticity_risk,
        elasticity_prevalence,
        still_free,
    ),
)
