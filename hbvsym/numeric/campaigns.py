"""Rounds that differ in group size and risk, and mixes of sizes within a round."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from hbvsym._campaigns import Mix, listed_ages, listed_rounds, shares_of_people
from hbvsym._errors import InputError
from hbvsym._quantities import MAX_ROUNDS
from hbvsym.arrays.arguments import PROBABILITY
from hbvsym.arrays.elementwise import apply
from hbvsym.models.families import NotAPrevalence
from hbvsym.models.records import PERSISTENT, Model, require_any_model
from hbvsym.numeric.ages import AGE, after_round, lasting
from hbvsym.numeric.domains import GROUP_SIZE
from hbvsym.numeric.forward import incidence, prevalence_after

_ROUNDING = 1e-12


def mixed_incidence(mix: Mix, p: Any, r: Any, *, model: Model) -> Any:
    """K/n of each size, weighted by the share of the people who are in groups of that size."""
    return sum(float(share) * incidence(float(n), p, r, model=model) for n, share in shares_of_people(mix))


def _require_prevalence(model: Model, result: np.ndarray, n: Any, p: np.ndarray, r: np.ndarray) -> None:
    """A user's model may leave [0, 1] by more than rounding, which must not be cut off in silence."""
    if (outside := np.abs(result - 0.5) > 0.5 + _ROUNDING).any():
        size = n.people_per_needle if isinstance(n, Mix) else n
        point = (float(np.broadcast_to(x, outside.shape)[outside][0]) for x in (result, size, p, r))
        raise NotAPrevalence.after(model.family.name, *point)


def after_mixed_round(mix: Mix, p: np.ndarray, r: np.ndarray, *, model: Model) -> np.ndarray:
    """The prevalence after one round with a mix of sizes."""
    result = np.asarray(p + mixed_incidence(mix, p, r, model=model))
    _require_prevalence(model, result, mix, p, r)
    return np.clip(result, 0, 1)


def infection_rate(n: Any, p: Any, r: Any, model: Model) -> Any:
    """K/n for a round with ages, where n may be a mix. It must be a share of the non-carriers."""
    rate = mixed_incidence(n, p, r, model=model) if isinstance(n, Mix) else incidence(n, p, r, model=model)
    _require_prevalence(model, np.asarray(p + rate), n, p, r)
    if np.any(rate < -_ROUNDING):
        raise InputError(
            f"{model.family.name} gives a negative K here, which ages cannot split into carriers and immune"
        )
    return rate


def _path(model: Model, mixes: Sequence[Mix | None], p: np.ndarray, *columns: np.ndarray) -> np.ndarray:
    """The columns hold each round's r, and then its n unless the round has a mix."""
    path, values = [p], iter(columns)
    for mix in mixes:
        r = next(values)
        if mix is None:
            path.append(prevalence_after(next(values), path[-1], r, model=model))
        else:
            path.append(after_mixed_round(mix, path[-1], r, model=model))
    return np.stack(path, axis=-1)


def _path_by_age(
    model: Model, mixes: Sequence[Mix | None], with_immune: bool, p: np.ndarray, *columns: np.ndarray
) -> np.ndarray:
    """The columns are those of `_path`, and then each round's age."""
    path, immune, values = [p], np.zeros(p.size), iter(columns)
    for mix, age in zip(mixes, columns[len(columns) - len(mixes) :], strict=True):
        r = next(values)
        rate = infection_rate(next(values) if mix is None else mix, p, r, model)
        p, immune = after_round(rate, p, immune, lasting(age))
        path.append(np.minimum(p + immune, 1) if with_immune else p)
    return np.stack(path, axis=-1)


def _run(p: Any, rounds: Iterable[tuple[Any, Any]], ages: Any, model: Model, *, with_immune: bool) -> Any:
    require_any_model(model)
    arguments, mixes = {"p": (p, PROBABILITY)}, []
    for place, (n, r) in enumerate(listed_rounds(rounds, MAX_ROUNDS), start=1):
        arguments[f"round {place}'s r"] = (r, PROBABILITY)
        mixes.append(n if isinstance(n, Mix) else None)
        if not isinstance(n, Mix):
            arguments[f"round {place}'s n"] = (n, GROUP_SIZE)
    kernel = partial(_path, model, mixes)
    if ages is not None:
        for place, age in enumerate(listed_ages(ages, len(mixes)), start=1):
            arguments[f"round {place}'s age"] = (age, AGE)
        kernel = partial(_path_by_age, model, mixes, with_immune)
    return apply(kernel, arguments, axis=("round", len(mixes) + 1))


def campaign(
    p: Any, rounds: Iterable[tuple[Any, Any]], *, ages: Any = None, model: Model = PERSISTENT
) -> Any:
    """The prevalence of carriers at the start and after each of ``rounds``, which are pairs ``(n, r)``.

    Each round takes p to p + K/n. Its n is a number, at least 1, or a `Mix` of sizes. The values of p, n and
    r broadcast together, and the result has one more axis, the last, as that of `trajectory` has.

    ``ages``, in years, is one age or one for each round, for hepatitis B only. Of the infected, the share
    `carrier_risk` then stay carriers; the rest are immune in later rounds. Nobody is immune at the start.

    >>> campaign(0.0065, [(8, 0.1), (10, 0.1)]).round(6)
    array([0.0065  , 0.008731, 0.012536])
    >>> campaign(0.0065, [(Mix({5: 0.5, 15: 0.5}, of="needles"), 0.1)]).round(6)
    array([0.0065  , 0.010117])
    >>> campaign(0.0065, [(8, 0.1)] * 4, ages=[0, 1, 3, 5]).round(6)
    array([0.0065  , 0.008474, 0.009991, 0.011161, 0.012145])
    """
    return _run(p, rounds, ages, model, with_immune=False)


def ever_infected(p: Any, rounds: Iterable[tuple[Any, Any]], *, ages: Any, model: Model = PERSISTENT) -> Any:
    """As `campaign`, for the carriers and the immune together: all who have been infected.

    >>> ever_infected(0.0065, [(8, 0.1)] * 4, ages=[0, 1, 3, 5]).round(6)
    array([0.0065  , 0.008731, 0.011622, 0.01501 , 0.018773])
    """
    return _run(p, rounds, ages, model, with_immune=True)
