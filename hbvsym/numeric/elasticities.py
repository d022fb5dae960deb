"""How strongly each result answers to n, p and r, from the derivatives of the closed form."""

import decimal
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from hbvsym._summaries import Elasticities, require_result
from hbvsym.arrays.arguments import PROBABILITY, Domain
from hbvsym.arrays.elementwise import apply
from hbvsym.models.records import PERSISTENT, Model, require_any_model
from hbvsym.numeric.count import WIDE
from hbvsym.numeric.generated import sensitivity as generated
from hbvsym.numeric.needles import advance, kernel_for

_SIZE = Domain(1, 2**53, "an elasticity needs from 1 to 2^53 people per needle")
_ROUNDS = Domain(0, 1000, "an elasticity needs a whole number of rounds from 0 to 1,000", whole=True)
_JUST_ABOVE_ONE = 1 + 2.0**-52
_SMALLEST_NORMAL = np.finfo(float).tiny
_NEAR_THE_PEAK = 0.25  # Closer than this, more than two bits cancel in the elasticity to p.


def _of_incidence_to_p(n: np.ndarray, p: np.ndarray) -> np.ndarray:
    n = np.maximum(n, _JUST_ABOVE_ONE)
    values = generated.incidence_to_p(n, p, 1 - p)
    with decimal.localcontext(WIDE, prec=80):
        for place in np.flatnonzero(np.abs(values) * (1 - p) < _NEAR_THE_PEAK * p):
            values[place] = generated.incidence_to_p_in_decimals(Decimal(n[place]), Decimal(p[place]))
    return values


def _of_one_round(of: str, to: str, n: np.ndarray, p: np.ndarray, r: np.ndarray, _: np.ndarray) -> np.ndarray:
    """K is n times the incidence, and both are proportional to r."""
    if to == "n":
        return generated.incidence_to_n(n, p) + (of == "new_infections")
    return _of_incidence_to_p(n, p) if to == "p" else np.ones_like(r)


def _of_prevalence(to: str, n: np.ndarray, p: np.ndarray, r: np.ndarray, rounds: np.ndarray) -> np.ndarray:
    """The chain rule, round by round. q is carried along, since 1 − p loses its digits as p nears 1."""
    q, elasticity = 1 - p, np.full_like(p, to == "p")
    for done in range(int(rounds.max())):
        direct = 0 if to == "p" else getattr(generated, f"prevalence_to_{to}")(n, p, q, r)
        following = generated.prevalence_to_p(n, p, q, r) * elasticity + direct
        elasticity = np.where(done < rounds, following, elasticity)
        p, q = advance(n, p, r, 1, PERSISTENT), generated.still_free(n, p, q, r)
        p, q = np.where(p < 0.5, p, 1 - q), np.where(p < 0.5, 1 - p, q)
    return np.where(elasticity < _SMALLEST_NORMAL, 0, elasticity)  # Below it, rounding stops the decay.


def _of_any_model(
    model: Model, of: str, to: str, n: np.ndarray, p: np.ndarray, r: np.ndarray, rounds: np.ndarray
) -> np.ndarray:
    """The same chain rule, on the elasticities of one round that the model's record derives."""
    if to == "n" and model.family.closed_form is None:
        return np.full_like(n, np.nan)
    if of != "prevalence_after":
        return kernel_for(f"incidence_to_{to}", model)(n, p, r) + (to == "n" and of == "new_infections")
    elasticity, p = np.full_like(p, to == "p"), p.copy()
    for done in range(int(rounds.max())):
        going = done < rounds
        point = n[going], p[going], r[going]
        direct = 0 if to == "p" else kernel_for(f"prevalence_to_{to}", model)(*point)
        elasticity[going] = kernel_for("prevalence_to_p", model)(*point) * elasticity[going] + direct
        p[going] = advance(*point, 1, model)
    return elasticity


def elasticities(
    n: Any, p: Any, r: Any, rounds: Any = 1, *, of: str = "prevalence_after", model: Model = PERSISTENT
) -> Elasticities:
    """(x/f)·∂f/∂x for x = n, p and r, where f is "prevalence_after", "new_infections" or "incidence".

    n is real, from 1 to 2⁵³; p and r lie from 0 to 1; ``rounds`` is whole, up to 1,000; all broadcast.
    Where f is 0 the value is the limit, which for the last two is infinite in n at n = 1, and in p at p = 1.
    Under other models those are NaN, with a warning. With no closed form, the value for n is NaN.

    >>> [round(value, 3) for value in elasticities(8, 0.0065, 0.1, rounds=4)]
    [1.112, 0.968, 0.998]
    >>> round(elasticities(2, 0.2, 0.1, of="new_infections").p, 12)  # K = r·p·(1 − p)
    0.75
    """
    require_any_model(model)
    require_result(of, one_round=np.isscalar(rounds) and rounds == 1)
    kernel: Callable[..., np.ndarray] = partial(_of_any_model, model, of)
    if model == PERSISTENT:
        kernel = _of_prevalence if of == "prevalence_after" else partial(_of_one_round, of)
    arguments = {"n": (n, _SIZE), "p": (p, PROBABILITY), "r": (r, PROBABILITY), "rounds": (rounds, _ROUNDS)}
    return Elasticities(*(apply(partial(kernel, to), arguments) for to in Elasticities._fields))
