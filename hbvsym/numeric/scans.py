"""Inverses that assume nothing of a model: scan up to the first point that reaches the target, then halve.

``sure`` says that growth is proved, so that a few points will do. Otherwise the scan is close, which makes a
missed root unlikely but not impossible; the caller warns of that.
"""

from collections.abc import Callable, Sequence

import numpy as np

from hbvsym._errors import InputError
from hbvsym._quantities import MAX_ROUNDS
from hbvsym.models.families import MOST_PEOPLE_BY_SUM, NotAPrevalence
from hbvsym.models.records import Model, parameters_of
from hbvsym.numeric.needles import advance, breaches, kernel_for
from hbvsym.numeric.roots import Array, among, bisect

_VAST = [2.0**32, 2.0**64, 2.0**256, 2.0**1023]
_SIZES = {
    True: np.array([*2.0 ** np.arange(15), *_VAST]),
    False: np.unique([*range(1, 64), *np.floor(2 ** np.arange(6, 20, 1 / 8)), *_VAST]),
}
_RISKS = {True: np.array([0.0, 1.0]), False: np.unique([*np.linspace(0, 1, 65), *2.0 ** np.arange(-40, -6)])}
_PREVALENCES = np.unique([*np.linspace(0, 1, 129), *2.0 ** np.arange(-40, -7)])


def _admitted(model: Model, n: Array, p: Array, r: Array) -> Array:
    failures = breaches(model.family, parameters_of(model), n, p, r).values()
    return ~np.any([np.zeros(n.shape, bool), *failures], axis=0)


def _reached(model: Model, n: Array, p: Array, r: Array, rounds: Array) -> Array:
    """The prevalence, which stops at 0 or 1: a point that is only tried may lie beyond the model's reach."""
    try:
        return advance(n, p, r, rounds, model)
    except NotAPrevalence:
        p = p.copy()
        for done in range(int(rounds.max())):
            going = (done < rounds) & (p < 1)
            p[going] = np.clip(p[going] + kernel_for("incidence", model)(n[going], p[going], r[going]), 0, 1)
        return p


def _least(
    model: Model, point: Callable[..., Sequence[Array]], grid: Array, columns: list[Array], whole: bool
) -> Array:
    """The least x at which ``point(x, *columns)``, which is (n, p, r, rounds, target), reaches its target.

    A point that the model's conditions exclude counts as too small if none before it was admitted, and
    otherwise as too large.
    """

    def holds(x: Array, past: Array, *rest: Array) -> Array:
        n, p, r, *others = point(x, *rest)
        admitted, result = _admitted(model, n, p, r), past.copy()
        if admitted.any():
            *arguments, target = among(admitted, [n, p, r, *others])
            result[admitted] = _reached(model, *arguments) >= target
        return result

    size = columns[0].size
    low, high, past = np.full(size, grid[0]), np.full(size, np.inf), np.zeros(size, bool)
    for x in grid:
        if not (open_ := np.flatnonzero(high == np.inf)).size:
            break
        there, rest = np.full(open_.size, x), [column[open_] for column in columns]
        held = holds(there, past[open_], *rest)
        high[open_[held]], low[open_[~held]] = x, x
        past[open_[~held]] |= _admitted(model, *point(there, *rest)[:3])[~held]
    found = high < np.inf
    high[found] = bisect(holds, low[found], high[found], among(found, [past, *columns]), whole=whole)
    high[found] = np.where(
        _admitted(model, *point(high[found], *among(found, columns))[:3]), high[found], np.inf
    )
    return high


def _checked(answer: Array, model: Model, n: Array, p: Array, r: Array, rounds: Array) -> Array:
    """The answer, unless the prevalence leaves [0, 1] at it."""
    n, p, r, rounds = among(answer < np.inf, [n, p, r, rounds])
    advance(n, p, r, rounds, model)
    return answer


def _whole_size(target: Array, p: Array, r: Array, rounds: Array, model: Model, sure: bool) -> Array:
    grid, by_sum = _SIZES[sure], model.family.closed_form is None
    if by_sum:
        grid = np.append(grid[grid < MOST_PEOPLE_BY_SUM], MOST_PEOPLE_BY_SUM)
    answer = _least(model, lambda *point: point, grid, [p, r, rounds, target], whole=True)
    if sure and (vast := np.flatnonzero((answer > _VAST[0]) & (answer < np.inf))).size:
        endless = np.full(vast.size, _VAST[-1])
        if _admitted(model, endless, p[vast], r[vast]).all():  # Only rounding takes a group to the ceiling.
            answer[vast[_reached(model, endless, p[vast], r[vast], rounds[vast]) <= target[vast]]] = np.inf
    if by_sum and (left := answer == np.inf).any() and not model.family.conditions:
        raise InputError(
            f"target = {target[left][0]} is not reached by groups of up to {MOST_PEOPLE_BY_SUM:,}, "
            f"the limit for {model.family.name}, which has no closed form"
        )
    return answer


def whole_group_size(target: Array, p: Array, r: Array, rounds: Array, model: Model, sure: bool) -> Array:
    n = _whole_size(target, p, r, rounds, model, sure)
    return _checked(n, model, n, p, r, rounds)


def group_size(target: Array, p: Array, r: Array, rounds: Array, model: Model, sure: bool) -> Array:
    """The root just below the least whole size that reaches the target."""

    def holds(n: Array, p: Array, r: Array, rounds: Array, target: Array) -> Array:
        result = _admitted(model, n, p, r)
        result[result] = _reached(model, *among(result, [n, p, r, rounds])) >= target[result]
        return result

    n = _whole_size(target, p, r, rounds, model, sure)
    open_ = (n > 1) & (n < np.inf)
    n[open_] = bisect(holds, n[open_] - 1, n[open_], among(open_, [p, r, rounds, target]))
    return _checked(n, model, n, p, r, rounds)


def transmission(target: Array, n: Array, p: Array, rounds: Array, model: Model, sure: bool) -> Array:
    r = _least(
        model, lambda r, n, p, *rest: (n, p, r, *rest), _RISKS[sure], [n, p, rounds, target], whole=False
    )
    return _checked(r, model, n, p, r, rounds)


def too_many_rounds(target: float, n: float, p: float, r: float) -> InputError:
    return InputError(
        f"target = {target} is not reached within the limit of {MAX_ROUNDS:,} rounds, "
        f"from n = {n:.15g}, p = {p}, r = {r}"
    )


def rounds(target: Array, n: Array, p: Array, r: Array, model: Model) -> Array:
    """Round by round, so that nothing rests on growth. It is infinite only where nobody more is infected."""
    answer = np.where(target <= p, 0.0, np.inf)
    places = np.flatnonzero(p < target)
    now = p[places]
    for done in range(1, MAX_ROUNDS + 1):
        if not places.size:
            return answer
        later = advance(n[places], now, r[places], 1, model)
        arrived, still = later >= target[places], later == now
        answer[places[arrived]] = done
        if still.any():
            creeping = kernel_for("incidence", model)(*among(still, [n[places], now, r[places]])) != 0
            for at in places[still][creeping & (target[places][still] < 1)][:1]:
                raise too_many_rounds(target[at], n[at], p[at], r[at])
        places, now = among(~arrived & ~still, [places, later])
    for at in places[:1]:
        raise too_many_rounds(target[at], n[at], p[at], r[at])
    return answer


def ceiling(p: Array, r: Array, rounds: Array, model: Model) -> Array:
    if model.family.large_group_limit is None:
        return np.full_like(p, np.nan)
    p, step = p.copy(), kernel_for("large_group_prevalence", model)
    for done in range(int(rounds.max())):
        going = (done < rounds) & (p > 0) & (r > 0)
        p[going] = step(1.0, p[going], r[going])
    return p


def peak(n: Array, r: Array, model: Model, sure: bool) -> Array:
    """Where the slope of K in p turns negative; unless K is concave, beside the best point of a scan."""
    low, high = np.zeros_like(n), np.ones_like(n)
    if not sure:
        best = kernel_for("new_infections", model)(n[:, None], _PREVALENCES, r[:, None]).argmax(axis=1)
        low, high = (_PREVALENCES.take(best + side, mode="clip") for side in (-1, 1))
    slope = kernel_for("slope_in_p", model)
    found = bisect(lambda p, n, r: slope(n, p, r) <= 0, low, high, [n, r])
    return np.where(found < np.finfo(float).tiny, 0.0, found)
