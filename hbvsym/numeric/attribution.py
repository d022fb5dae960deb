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

    With explained = min(prevalence_after(n, birth, r, rounds), observed): vertical = min(birth, observed),
    sharing = explained − vertical, other = observed − explained. So no part is negative, even when the model
    overshoots or fewer carriers are observed than were born. Arguments broadcast.

    >>> parts = attribute(birth=0.0065, observed=0.0146, n=5, r=0.1, rounds=4)
    >>> [round(part, 6) for part in (parts.vertical, parts.sharing, parts.other)]
    [0.0065, 0.006824, 0.001276]
    """
    require_any_model(model)
    birth, observed = (birth, PROBABILITY), (observed, PROBABILITY)
    sharing = {"n": (n, GROUP_SIZE), "r": (r, PROBABILITY), "rounds": (rounds, ROUNDS)}
    explained = apply(partial(_explained, model=model), {"birth": birth, "observed": observed, **sharing})
    known = {"explained": (explained, PROBABILITY)}
    return Attribution(
        vertical=apply(np.minimum, {**known, "birth": birth}),
        sharing=apply(_surplus, {**known, "birth": birth}),
        other=apply(_surplus, {"observed": observed, **known}),
    )


def _explained(birth: Array, observed: Array, n: Array, r: Array, rounds: Array, model: Model) -> Array:
    return np.minimum(advance(n, birth, r, rounds, model), observed)


def _surplus(whole: Array, part: Array) -> Array:
    return np.maximum(whole - part, 0.0)
