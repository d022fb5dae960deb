"""Splitting an observed prevalence by route of infection, as the paper's Figure 6 does."""

from functools import partial
from typing import Any

import numpy as np

from hbvsym._summaries import Attribution
from hbvsym.arrays.arguments import PROBABILITY
from hbvsym.arrays.elementwise import apply
from hbvsym.models.records import PERSISTENT, Model, require_any_model
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS
from hbvsym.numeric.needles import advance
from hbvsym.numeric.roots import Array


def attribute(
    birth: Any, observed: Any, n: Any, r: Any, rounds: Any, *, model: Model = PERSISTENT
) -> Attribution:
    """Split an observed prevalence into ``.vertical``, ``.sharing`` and ``.other``, which add up to it.

    With ``.predicted`` = prevalence_after(n, birth, r, rounds) and explained = min(predicted, observed):
    vertical = min(birth, observed), sharing = explained − vertical, other = observed − explained. So no part
    is negative. Where ``.overshoot`` = predicted − observed is above 0, the inputs contradict the data, and
    sharing is merely all that is left. ``.share`` is sharing/observed. Arguments broadcast.

    >>> parts = attribute(birth=0.0065, observed=0.0146, n=5, r=0.1, rounds=4)
    >>> [round(part, 6) for part in parts], round(parts.predicted, 6), parts.overshoot
    ([0.0065, 0.006824, 0.001276], 0.013324, 0.0)
    >>> round(attribute(0.0065, 0.0146, 100, 0.1, 4).overshoot, 3)
    0.245
    """
    require_any_model(model)
    prevalences = {"birth": (birth, PROBABILITY), "observed": (observed, PROBABILITY)}
    sharing = {"n": (n, GROUP_SIZE), "r": (r, PROBABILITY), "rounds": (rounds, ROUNDS)}
    predicted = apply(partial(_predicted, model=model), prevalences | sharing)
    known = prevalences | {"predicted": (predicted, PROBABILITY)}
    found = {name: apply(part, known) for name, part in PARTS.items()}
    parts = Attribution(*(found.pop(name) for name in Attribution._fields))
    return parts._beside(predicted=predicted, **found)


def _predicted(birth: Array, _: Array, n: Array, r: Array, rounds: Array, model: Model) -> Array:
    return advance(n, birth, r, rounds, model)


def _vertical(birth: Array, observed: Array, _: Array) -> Array:
    return np.minimum(birth, observed)


def _sharing(birth: Array, observed: Array, predicted: Array) -> Array:
    return np.maximum(np.minimum(predicted, observed) - birth, 0.0)


def _other(birth: Array, observed: Array, predicted: Array) -> Array:
    return np.maximum(observed - np.maximum(predicted, birth), 0.0)


def _overshoot(_: Array, observed: Array, predicted: Array) -> Array:
    return np.maximum(predicted - observed, 0.0)


def _share(birth: Array, observed: Array, predicted: Array) -> Array:
    return _sharing(birth, observed, predicted) / observed


PARTS = {
    "vertical": _vertical,
    "sharing": _sharing,
    "other": _other,
    "overshoot": _overshoot,
    "share": _share,
}
"""Each result, from the prevalence at birth, the observed one and the predicted one."""
