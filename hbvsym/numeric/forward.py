"""From group size, prevalence and risk to infections."""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym._quantities import MAX_ROUNDS
from hbvsym.arrays import backends, containers
from hbvsym.arrays.arguments import PROBABILITY, Argument
from hbvsym.arrays.elementwise import Elementwise
from hbvsym.models.records import PERSISTENT, Model, require_any_model
from hbvsym.numeric import needles
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS

_GROUP = (Argument("n", GROUP_SIZE), Argument("p", PROBABILITY), Argument("r", PROBABILITY))
_ROUNDS = Argument("rounds", ROUNDS)


def new_infections(n: Any, p: Any, r: Any, *, model: Model = PERSISTENT, out: Any = None) -> Any:
    """K, the expected number newly infected when n people share one needle.

    K = r·q·(n − (1 − qⁿ)/p) with q = 1 − p, evaluated in a form that does not cancel. The group size n is
    real and at least 1; the prevalence p and the risk r from a contaminated needle are fractions from 0 to 1.
    Arguments broadcast, and NaN passes through. ``model`` chooses another assumption about the needle.

    >>> round(new_infections(8, 0.0065, 0.1), 12)
    0.01784853788
    >>> new_infections([1, 2], 0.5, 1)
    array([0.  , 0.25])
    """
    return _evaluate("new_infections", model, 1, (n, p, r), out)


def incidence(n: Any, p: Any, r: Any, *, model: Model = PERSISTENT, out: Any = None) -> Any:
    """K/n, the share of all people who are newly infected in one round.

    The arguments are those of ``new_infections``: real n ≥ 1, and p and r from 0 to 1.

    >>> round(incidence(5, 0.01, 1), 11)
    0.01960298802
    """
    return _evaluate("incidence", model, 1, (n, p, r), out)


def prevalence_after(
    n: Any, p: Any, r: Any, rounds: Any = 1, *, model: Model = PERSISTENT, out: Any = None
) -> Any:
    """The prevalence after some rounds of injections, each of which takes p to p + K/n.

    n is real and at least 1, p and r lie from 0 to 1, and ``rounds`` is whole, from 0 to 10,000.
    All four broadcast.

    >>> prevalence_after(5, 0.0065, 0.1, rounds=[0, 4]).round(9)
    array([0.0065    , 0.01332402])
    """
    if isinstance(rounds, int | float | np.integer) and 1 <= rounds <= MAX_ROUNDS and rounds == int(rounds):
        return _evaluate("next_prevalence", model, int(rounds), (n, p, r), out)
    require_any_model(model)
    function = Elementwise(partial(needles.advance, model=model), (*_GROUP, _ROUNDS))
    return function(n, p, r, rounds, out=out)


def trajectory(n: Any, p: Any, r: Any, rounds: int, *, model: Model = PERSISTENT, out: Any = None) -> Any:
    """The prevalence at the start and after each round, along a new last axis of length ``rounds + 1``.

    n is real and at least 1, p and r lie from 0 to 1, and they broadcast. ``rounds`` is one whole number from
    0 to 10,000. For pandas and xarray the new axis is named "round".

    >>> trajectory(2, 0.5, 1, rounds=2)
    array([0.5      , 0.625    , 0.7421875])
    """
    require_any_model(model)
    count = _ROUNDS.checked(np.nan if containers.any_lazy([rounds]) else rounds)
    if count.ndim or np.isnan(count):
        raise InputError("rounds must be one whole number for a trajectory; prevalence_after takes an array")
    kernel = partial(needles.history, rounds=int(count), model=model)
    return Elementwise(kernel, _GROUP, ("round", int(count) + 1))(n, p, r, out=out)


def _evaluate(quantity: str, model: Model, rounds: int, values: tuple[Any, ...], out: Any) -> Any:
    if model is not PERSISTENT:
        require_any_model(model)
    return _function(quantity, model, rounds)(*values, out=out)


@lru_cache(maxsize=256)
def _function(quantity: str, model: Model, rounds: int) -> Elementwise:
    backends.forced()  # A scalar call needs no back end, but a misspelt one should not go unnoticed.
    return Elementwise(needles.kernel_for(quantity, model, rounds), _GROUP)
