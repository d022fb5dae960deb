"""The count of new infections in one group."""

from collections.abc import Mapping, Sequence

from hbvsym.codegen.recipes.remainders import PARTS
from hbvsym.codegen.routines import (
    Routine,
    for_decimals,
    guarded,
    log1p,
    minimum,
    primitive,
    routine,
    summary_of,
)
from hbvsym.proof.kernel.terms import Call, Exp, Var, exchange
from hbvsym.proof.tactics.calc import Result
from hbvsym.theory import count_chances
from hbvsym.theory.count import count_variance, theta
from hbvsym.theory.count_chances import H, R, x, y
from hbvsym.theory.notation import B, k, n, p, r

_ORDERED = primitive("divided_difference", "n", "x", "y")


def _step(name: str, arguments: Sequence[Var], result: Result, known: Mapping[Call, Var]) -> Routine:
    """One step of a recurrence, whose ``known`` terms are passed in."""
    value = exchange(result().statement.rhs, dict(known.items()))
    return for_decimals(name, [*arguments, *known.values()], value, summary_of(result))


def routines() -> list[Routine]:
    """The variance and the chance of any case, on arrays; then the steps of the distribution, on decimals."""
    stable, any_case = count_chances.count_any_stable, count_chances.count_any
    power = {(1 - x) ** (n - 2): Exp((n - 2) * log1p(-x))}
    difference = guarded(stable().statement.rhs, y)
    in_order = {H(n, p, theta): _ORDERED(n, minimum(p, theta), primitive("maximum", "x", "y")(p, theta))}
    binomial, chance = {B(k, n, theta): Var("binomial")}, Var("chance")
    return [
        routine("variance", [n, p, r], count_variance().statement.rhs, summary_of(count_variance), PARTS),
        routine(_ORDERED.name, [n, x, y], difference, summary_of(stable), PARTS | power),
        routine("probability_of_any", [n, p, r], any_case().statement.rhs, summary_of(any_case), in_order),
        _step("first_binomial", [n, p, r], count_chances.binomial_none, {}),
        _step("next_binomial", [k, n, p, r], count_chances.binomial_next, binomial),
        _step("no_case", [n, p, r], count_chances.count_none, {}),
        _step("one_case_fewer", [p, r], count_chances.count_step_down, binomial | {R(k, n, p, r): chance}),
        _step("one_case_more", [p, r], count_chances.count_step_up, binomial | {R(k - 1, n, p, r): chance}),
    ]
