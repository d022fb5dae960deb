"""Each model's kernels, and rounds of them. Nothing here checks its arguments; ``forward`` does."""

from typing import Any

import numpy as np

from hbvsym.arrays.kernel import Kernel
from hbvsym.models.expressions import Operations, holds
from hbvsym.models.families import Family
from hbvsym.models.records import Model, name_of, parameters_of
from hbvsym.numeric.generated import needles as generated

_PREVALENCE = 1  # Its place among the arguments n, p, r.


def kernel_for(quantity: str, model: Model, rounds: int = 1) -> Kernel:
    """The model's "new_infections", "incidence" or "next_prevalence", as a kernel of n, p and r."""
    name, values = name_of(model), parameters_of(model)
    own = model.family.kernel(quantity, values, rounds)
    return own or Kernel(getattr(generated, f"{name}_{quantity}"), values, rounds, _PREVALENCE)


class _Floats(Operations):
    number = staticmethod(float)  # type: ignore[assignment]
    power, exp, log = np.power, np.exp, np.log  # type: ignore[assignment]


def breaches(family: Family, values: tuple[float, ...], n: Any, p: Any, r: Any) -> dict[str, np.ndarray]:
    """For each of the family's conditions on n, p and r, where it fails. A missing value fails none."""
    columns = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in (n, p, r)))
    point = dict(zip(("n", "p", "r", *family.parameters), (*columns, *values), strict=True))
    with np.errstate(all="ignore"):
        known = ~np.isnan(sum(columns))
        return {text: known & ~holds(each, point, _Floats()) for text, each in family.conditions.items()}


def advance(n: Any, p: Any, r: Any, rounds: Any, model: Model) -> Any:
    """The prevalence after whole ``rounds``, at floats or at arrays that broadcast."""
    most = int(np.max(rounds, initial=0))
    if most and np.min(rounds) == most and (np.ndim(rounds) == 0 or np.shape(rounds) == np.shape(p)):
        return kernel_for("next_prevalence", model, most)(n, p, r)
    n, p, r, rounds = np.broadcast_arrays(n, p, r, rounds)
    result = p.astype(np.float64)
    done = 0
    for stop in map(int, np.unique(rounds[rounds > 0])):
        going = rounds >= stop
        result[going] = kernel_for("next_prevalence", model, stop - done)(n[going], result[going], r[going])
        done = stop
    return result if result.ndim else float(result)


def history(n: np.ndarray, p: np.ndarray, r: np.ndarray, rounds: int, model: Model) -> np.ndarray:
    """A row for each element of the columns: the prevalence at the start and after each round."""
    step = kernel_for("next_prevalence", model)
    path = np.empty((rounds + 1, len(p)))
    path[0] = p
    for done in range(rounds):
        step.fill([n, path[done], r], path[done + 1])
    return path.T
