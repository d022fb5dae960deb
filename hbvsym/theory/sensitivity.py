"""The elasticities of one round, for real n."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel.terms import Function, Named, Term, Var
from hbvsym.proof.tactics.analysis import diff, differentiation
from hbvsym.proof.tactics.calc import Calc, Proof, by_name, calc, lemma, theorem
from hbvsym.theory.notation import CLOSED_FORM, n, p, q, r
from hbvsym.theory.remainders import SHARED, A, D, N, W, places_behind_positive

INCIDENCE = Function("I", (n, p, r), CLOSED_FORM / n)
NEXT = Function("Q", (n, p, r), p + INCIDENCE(n, p, r))

_growth = Named("g", n + r * q * W(n, p))
_INSIDE = (*SHARED, r > 0, r <= 1)
_slope_in_n = r * q * p * N(n, p) / n**2
_slope_in_p = r * (q * D(n, p) - p * W(n, p)) / n


@lemma("Bernoulli's inequality", "So the incidence is positive, and has elasticities.")
def bernoulli_real() -> Proof:
    return (
        calc(q**n, SHARED)
        .equals(1 - n * p + p**2 * W(n, p), "The definition of {W}.", [W])
        .above(1 - n * p, "{W} is positive.", [places_behind_positive])
        .qed()
    )


def _differentiated(result: Function, variable: Var, slope: Term) -> Calc:
    """The chain that opens an elasticity: the derivative is taken, and the result is written with W."""
    value = r * q * p * W(n, p) / n if result is INCIDENCE else p * _growth / n
    return (
        calc(variable * diff(result(n, p, r), variable) / result(n, p, r), _INSIDE)
        .knowing(bernoulli_real)
        .equals(variable * slope / value, "Differentiate.", [differentiation, NEXT, INCIDENCE, A, D, N, W])
    )


@theorem(
    "The elasticity of the incidence to the group size",
    say(
        "That of {} is greater by 1. For a rare infection this one is {}.",
        n * INCIDENCE(n, p, r),
        n / (n - 1),
    ),
)
def elasticity_incidence_size() -> Proof:
    return _differentiated(INCIDENCE, n, _slope_in_n).equals(N(n, p) / W(n, p), "Cancel.").qed()


@theorem(
    "The elasticity of the incidence to the prevalence",
    "It is near 1 for a rare infection, and 0 at the peak of {K}. The elasticity to {r} is 1 throughout.",
)
def elasticity_incidence_prevalence() -> Proof:
    return _differentiated(INCIDENCE, p, _slope_in_p).equals(D(n, p) / W(n, p) - p / q, "Cancel.").qed()


@theorem("The elasticity of the next prevalence to the group size", "Only the new infections depend on {n}.")
def elasticity_size() -> Proof:
    return _differentiated(NEXT, n, _slope_in_n).equals(N(n, p) * q * r / _growth, "Cancel.").qed()


@theorem(
    "The elasticity of the next prevalence to the risk",
    "It is the share of the carriers after the round who were infected in it.",
)
def elasticity_risk() -> Proof:
    return _differentiated(NEXT, r, q * p * W(n, p) / n).equals(W(n, p) * q * r / _growth, "Cancel.").qed()


@theorem(
    "The elasticity of the next prevalence to the last",
    "It is the factor by which a round passes on every elasticity of the rounds before it.",
)
def elasticity_prevalence() -> Proof:
    result = (n * (1 - r) + r * (A(n, p) + q * D(n, p))) / _growth
    return (
        _differentiated(NEXT, p, 1 + _slope_in_p)
        .equals(result, say("Put {} for {}; no term is then negative.", n - A(n, p), p * W(n, p)), [A, W])
        .qed()
    )


@lemma(
    "Those who are still free", "Near saturation this keeps the digits that a subtraction from 1 would lose."
)
def still_free() -> Proof:
    return (
        calc(1 - NEXT(n, p, r), _INSIDE)
        .equals(q * (1 - r + r * A(n, p) / n), "The definitions.", [NEXT, INCIDENCE, A])
        .qed()
    )


CHAPTER = Chapter(
    "sensitivity",
    "Elasticities",
    say(
        "An elasticity is the per cent by which a result changes for each per cent of a small change in an "
        "input. These are for one round and real {n}. Over several rounds the chain rule applies: the "
        "elasticity so far is multiplied by that of {Q} to {p}, and the round's own, to {n} or {r}, is added."
    ),
    (
        Definition(INCIDENCE, say("the share of all people who are newly infected in a round")),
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
