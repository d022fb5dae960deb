"""The exact range of each result when the inputs are known only to lie in ranges.

The model's record must show that every result rises with n and with r, and prevalence with p, so
that those extremes lie at corners; and that K is concave in p: its least value is at an end of the
range, but its greatest may lie inside.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hbvsym._campaigns import Mix, shares_of_people
from hbvsym._errors import InputError
from hbvsym._summaries import Ranges, ends_of
from hbvsym.arrays.arguments import PROBABILITY
from hbvsym.arrays.elementwise import apply
from hbvsym.models.records import PERSISTENT, Model, is_like_the_papers
from hbvsym.models.reliance import require_for_ranges
from hbvsym.numeric.campaigns import after_mixed_round, mixed_incidence
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS, all_whole, any_above_one, may_differ
from hbvsym.numeric.forward import incidence, new_infections, prevalence_after

Result = Callable[[Any, np.ndarray, np.ndarray], np.ndarray]  # Of n, p and r.
_LOW, _HIGH = 0, 1
_CUTS = 76  # Each keeps 3/5 of the bracket, which ends below 2⁻⁵⁵.


def _greatest(result: Result, n: np.ndarray, low: np.ndarray, high: np.ndarray, r: np.ndarray) -> np.ndarray:
    """The maximum over p of a concave result."""
    at_high = result(n, high, r)
    greatest = np.maximum(result(n, low, r), at_high)
    may_peak = (low < high) & ((high > 0.5) | (result(n, np.minimum(2 * high, 1), r) < at_high))
    if may_peak.any():
        n, low, high, r = (column[may_peak] for column in (n, low, high, r))
        for _ in range(_CUTS):
            left, right = low + 0.4 * (high - low), low + 0.6 * (high - low)
            rising = result(n, left, r) < result(n, right, r)
            low, high = np.where(rising, left, low), np.where(rising, high, right)
        greatest[may_peak] = np.maximum(greatest[may_peak], result(n, (low + high) / 2, r))
    return greatest


def _ordered(*columns: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    pairs = list(zip(columns[::2], columns[1::2], strict=True))
    for name, (low, high) in zip("npr", pairs, strict=True):
        if (backwards := low > high).any():
            first, last = float(low[backwards][0]), float(high[backwards][0])
            raise InputError(f"{name} = ({first}, {last}) is reversed; give ({last}, {first})")
    return pairs


def _first_round_end(result: Result, end: int, *columns: np.ndarray) -> np.ndarray:
    n, p, r = _ordered(*columns)
    if end == _HIGH:
        return _greatest(result, n[end], *p, r[end])
    return np.minimum(*(result(n[end], start, r[end]) for start in p))


def _prevalence_end(model: Model, mix: Mix | None, end: int, rounds: np.ndarray, *columns: np.ndarray) -> Any:
    n, p, r = (ends[end] for ends in _ordered(*columns))
    if mix is None:
        return prevalence_after(n, p, r, rounds, model=model)
    for done in range(int(rounds.max())):
        p = np.where(done < rounds, after_mixed_round(mix, p, r, model=model), p)
    return p


def _mixed(mix: Mix, model: Model, scale: float, _: Any, p: np.ndarray, r: np.ndarray) -> np.ndarray:
    return scale * mixed_incidence(mix, p, r, model=model)


def _both_ends(kernel: Callable[..., Any], n: Any, p: Any, r: Any, **others: Any) -> tuple[Any, Any]:
    arguments = dict(others)
    n = 1 if isinstance(n, Mix) else n  # The kernel already holds the mix.
    for name, value, domain in (("n", n, GROUP_SIZE), ("p", p, PROBABILITY), ("r", r, PROBABILITY)):
        low, high = ends_of(name, value)
        arguments |= {name: (low, domain), f"upper {name}": (high, domain)}
    return apply(partial(kernel, _LOW), arguments), apply(partial(kernel, _HIGH), arguments)


def require_monotone(model: Model, n: Any, p: Any, r: Any, rounds: Any = 1) -> None:
    """Refuse unless what the extremes rest on is proved, for those of n, p and r that are ranges."""
    if is_like_the_papers(model):
        return
    ends = {name: ends_of(name, value) for name, value in (("n", n), ("p", p), ("r", r))}
    sizes = [float(size) for size, _ in shares_of_people(n)] if isinstance(n, Mix) else ends["n"]
    varying = [name for name, pair in ends.items() if may_differ(*pair)]
    whole = all(map(all_whole, sizes))
    require_for_ranges(model, varying, whole=whole, later_rounds=any_above_one(rounds))


def _first_round(n: Any, p: Any, r: Any, model: Model, *, per_needle: bool) -> tuple[Any, Any]:
    result: Result = partial(new_infections if per_needle else incidence, model=model)
    if isinstance(n, Mix):
        result = partial(_mixed, n, model, n.people_per_needle if per_needle else 1)
    return _both_ends(partial(_first_round_end, result), n, p, r)


def new_infections_range(n: Any, p: Any, r: Any, *, model: Model = PERSISTENT) -> tuple[Any, Any]:
    """The least and greatest K. Each input is a value or ``(low, high)``, and n may be a `Mix`."""
    require_monotone(model, n, p, r)
    return _first_round(n, p, r, model, per_needle=True)


def incidence_range(n: Any, p: Any, r: Any, *, model: Model = PERSISTENT) -> tuple[Any, Any]:
    """As `new_infections_range`, for K/n."""
    require_monotone(model, n, p, r)
    return _first_round(n, p, r, model, per_needle=False)


def ranges(n: Any, p: Any, r: Any, rounds: Any = 1, *, model: Model = PERSISTENT) -> Ranges:
    """The least and greatest K, K/n and prevalence when each of n, p and r is a value or ``(low, high)``.

    Only a tuple is a range; its ends, like single values, may be arrays. The domain is that of
    `prevalence_after`, and n may be a `Mix`. Both ends of each result are reached, so none can be narrowed.
    A model is refused unless it is proved to be monotone in what varies, and concave in p.

    >>> low, high = ranges((5, 16), (0.005, 0.008), (0.05, 0.2), rounds=4).prevalence_after
    >>> round(low, 6), round(high, 6)
    (0.00729, 0.186838)
    >>> least, most = ranges(2, (0.25, 1), 1).new_infections  # The peak, at p = 1/2, lies inside.
    >>> least, round(most, 14)
    (0.0, 0.25)
    """
    require_monotone(model, n, p, r, rounds)
    mix = n if isinstance(n, Mix) else None
    prevalence = _both_ends(partial(_prevalence_end, model, mix), n, p, r, rounds=(rounds, ROUNDS))
    per_needle, per_person = (_first_round(n, p, r, model, per_needle=each) for each in (True, False))
    return Ranges(per_needle, per_person, prevalence)
