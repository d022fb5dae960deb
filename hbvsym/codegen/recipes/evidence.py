"""Binomial chances of any size, the people behind a carrier, and a round in which some infections clear."""

from fractions import Fraction

from hbvsym.codegen.routines import Routine, guarded, log1p, primitive, routine, summary_of
from hbvsym.proof.kernel.terms import Exp, Log, Named, Var, exchange, walk
from hbvsym.theory import evidence
from hbvsym.theory.evidence import CARRIERS_AFTER, FOLLOWERS, IMMUNE_AFTER, c, x, z
from hbvsym.theory.notation import B, K, j, k, n, p, q, r

_COMPLEMENT = Var("q")  # Passed in, since 1 − p has lost its digits where p is near 1.
_NEAR_ONE = primitive("log_ratio", "ratio", "gap")


def _log_ratio() -> Routine:
    ratio, gap = _NEAR_ONE.parameters
    is_small = primitive("less", "x", "bound")(ratio, Fraction(1, 2))
    value = primitive("where", "condition", "if_so", "if_not")(is_small, Log(ratio), log1p(gap))
    return routine(_NEAR_ONE.name, [ratio, gap], value, "log(ratio), where gap = ratio - 1.")


def _below_peak() -> Routine:
    """Both logarithms take the same n·p − k, so that its rounding cancels between them."""
    result = evidence.binomial_from_peak
    (exponential,) = (node for node in walk(result().statement.rhs) if isinstance(node, Exp))
    excess = Named("excess", p * (n - k) - _COMPLEMENT * k)
    more, fewer = n * p / k, n * q / (n - k)
    meanings = {
        Log(more): _NEAR_ONE(more, excess / k),
        Log(fewer): _NEAR_ONE(exchange(fewer, {q: _COMPLEMENT}), -excess / (n - k)),
    }
    summary = f"log(B(k, n, p)/B(k, n, k/n)), by the lemma {result.name}."
    return routine("log_below_peak", [k, n, p, _COMPLEMENT], exponential.argument, summary, meanings)


def age_routines() -> list[Routine]:
    """The steps of a round in which some infections clear."""
    incidence = Var("incidence")
    infected = exchange(evidence.immune_round().statement.rhs, {K(n, p, r) / n: incidence})
    balance = "by the lemma immune_balance."
    return [
        routine("infected", [incidence, p, z], guarded(infected), summary_of(evidence.immune_round)),
        routine("carriers_after", [p, c, x], CARRIERS_AFTER.value, f"The carriers after a round, {balance}"),
        routine("immune_after", [z, c, x], IMMUNE_AFTER.value, f"The immune after a round, {balance}"),
    ]


def routines() -> list[Routine]:
    binomial = Var("binomial")
    slope = exchange(evidence.tail_slope().statement.rhs, {B(k, n, p): binomial})
    power = {q ** (n - 1 - j): Exp((n - 1 - j) * log1p(-p))}
    return [
        _log_ratio(),
        _below_peak(),
        routine("tail_slope", [k, p, binomial], slope, summary_of(evidence.tail_slope)),
        routine(
            "score",
            [k, n, p, _COMPLEMENT],
            exchange(evidence.SCORE, {q: _COMPLEMENT}),
            "The slope of log B(k, n, p) in p, by the lemma binomial_slope.",
        ),
        routine(
            "followers",
            [j, n, p],
            FOLLOWERS(j, n, p),
            "The chance that j people follow the first carrier, by the lemma followers_total.",
            power,
        ),
        *age_routines(),
    ]
