"""The number newly infected in one group, with the paper's needle.

If m people follow the first carrier in the queue, the count is binomial, with m trials of chance θ = q·r.
"""

import decimal
from decimal import Decimal
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym.arrays import containers
from hbvsym.arrays.arguments import PROBABILITY, Argument, Domain
from hbvsym.arrays.elementwise import apply
from hbvsym.models.records import PERSISTENT, Model, Persistent, require_model
from hbvsym.numeric.generated import count as generated

DISTRIBUTION_SIZE = Domain(
    1, 10**6, "a count needs a whole number of people, from 1 to 1,000,000", whole=True
)
_SIZE = Domain(1, 2**53, "a count needs a whole number of people, from 1 to 2^53", whole=True)

# P(k) holds θ to the k-th power, so doubles would lose log₂ k bits, and would underflow on the way.
WIDE = decimal.Context(60, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, clamp=0, traps=[])


def variance(n: Any, p: Any, r: Any, *, model: Model = PERSISTENT, out: Any = None) -> Any:
    """The variance of the number newly infected in one group, for whole n ≥ 1, and p and r from 0 to 1.

    With q = 1 − p and θ = q·r, it is (1 − θ)·K + θ²·(q − q²ⁿ − (2n − 1)·p·qⁿ)/p².

    >>> round(variance(8, 0.0065, 0.1), 14)
    0.02465755421645
    """
    require_model("variance", model, Persistent)
    return apply(generated.variance, {"n": (n, _SIZE), "p": (p, PROBABILITY), "r": (r, PROBABILITY)}, out=out)


def _any_case(n: np.ndarray, p: np.ndarray, r: np.ndarray) -> np.ndarray:
    return np.minimum(generated.probability_of_any(n, p, r), 1)


def probability_of_any(n: Any, p: Any, r: Any, *, model: Model = PERSISTENT, out: Any = None) -> Any:
    """The chance that anyone in one group is newly infected, for whole n ≥ 1, and p and r from 0 to 1.

    With q = 1 − p and θ = q·r, it is 1 − qⁿ − p·((1 − θ)ⁿ − qⁿ)/(p − θ), or the limit of that at p = θ.

    >>> round(probability_of_any(8, 0.0065, 0.1), 14)
    0.01469497822546
    """
    require_model("probability_of_any", model, Persistent)
    return apply(_any_case, {"n": (n, _SIZE), "p": (p, PROBABILITY), "r": (r, PROBABILITY)}, out=out)


def _chances(n: int, p: Decimal, r: Decimal) -> list[Decimal]:
    """Solve (p − θ)·R(k) + θ·R(k − 1) = p·B(k; n, θ), where R(k) is the chance of a carrier and k cases.

    A step down from R(n) = 0 damps errors as long as θ·R(k − 1) is the greater term on the left. R is
    log-concave, so once that fails it fails for all smaller k, and there a step up from R(0) damps them.
    """
    if p in (0, 1) or r == 0:
        return [Decimal(1)] + [Decimal(0)] * (n - 1)
    binomial = [generated.first_binomial(n, p, r)]
    for k in range(n):
        binomial.append(generated.next_binomial(k, n, p, r, binomial[k]))
    chances, lead = [Decimal(0)] * (n + 1), p - (1 - p) * r
    k = n
    while k and 2 * lead * chances[k] <= p * binomial[k]:
        chances[k - 1] = generated.one_case_fewer(p, r, binomial[k], chances[k])
        k -= 1
    for j in range(k):
        chances[j] = (
            generated.one_case_more(p, r, binomial[j], chances[j - 1]) if j else generated.no_case(n, p, r)
        )
    chances[0] += (1 - p) ** n
    return chances[:n]


def _distributions(n: np.ndarray, p: np.ndarray, r: np.ndarray) -> np.ndarray:
    with decimal.localcontext(WIDE) as context:
        wide = context.create_decimal_from_float
        rows = (_chances(int(size), wide(x), wide(y)) for size, x, y in zip(n, p, r, strict=True))
        return np.array([list(map(float, row)) for row in rows])


def distribution(n: int, p: Any, r: Any, *, model: Model = PERSISTENT, out: Any = None) -> Any:
    """P(0), ..., P(n − 1) for the number newly infected in one group, along a new last axis.

    P(k) is the sum over m < n of p·q^(n−1−m)·B(k; m, q·r), and P(0) has qⁿ more, where q = 1 − p. n is one
    whole number from 1 to 10⁶; p and r lie from 0 to 1 and broadcast. A labelled axis is named "cases".

    >>> distribution(3, 0.5, 1)
    array([0.5  , 0.375, 0.125])
    """
    require_model("distribution", model, Persistent)
    size = Argument("n", DISTRIBUTION_SIZE).checked(np.nan if containers.any_lazy([n]) else n)
    if size.ndim or np.isnan(size):
        raise InputError(
            "n must be one whole number for a distribution, since it sets the length of the result"
        )
    arguments = {"n": (float(size), DISTRIBUTION_SIZE), "p": (p, PROBABILITY), "r": (r, PROBABILITY)}
    return apply(_distributions, arguments, out=out, axis=("cases", int(size)))
