"""The elasticities of one round. They take q beside p, since 1 - p loses its digits as p nears 1."""

from collections.abc import Sequence

from hbvsym.codegen.recipes.remainders import PARTS
from hbvsym.codegen.routines import Routine, for_decimals, routine, summary_of
from hbvsym.proof.kernel.terms import Var, exchange
from hbvsym.proof.tactics.calc import Result
from hbvsym.theory import sensitivity
from hbvsym.theory.notation import n, p, q, r

_Q = Var("q")


def _routine(name: str, arguments: Sequence[Var], result: Result) -> Routine:
    return routine(name, arguments, exchange(result().statement.rhs, {q: _Q}), summary_of(result), PARTS)


def routines() -> list[Routine]:
    """Those of the incidence, then those of the next prevalence, and the next q."""
    to_p = sensitivity.elasticity_incidence_prevalence
    closed = exchange(to_p().statement.rhs, {part(n, p): part.body for part in PARTS})
    return [
        _routine("incidence_to_n", [n, p], sensitivity.elasticity_incidence_size),
        _routine("incidence_to_p", [n, p, _Q], to_p),
        for_decimals("incidence_to_p_in_decimals", [n, p], closed, summary_of(to_p)),
        _routine("prevalence_to_n", [n, p, _Q, r], sensitivity.elasticity_size),
        _routine("prevalence_to_p", [n, p, _Q, r], sensitivity.elasticity_prevalence),
        _routine("prevalence_to_r", [n, p, _Q, r], sensitivity.elasticity_risk),
        _routine("still_free", [n, p, _Q, r], sensitivity.still_free),
    ]
