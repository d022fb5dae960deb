"""From a prevalence back to the least group size, risk or number of rounds that reaches it.

Under the built-in models prevalence is proved to rise with each of them, so a bracket holds one answer; other
models go to ``scans``. Every search asks the forward function's own kernel, and so cannot disagree with it.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hbvsym._quantities import MAX_ROUNDS
from hbvsym.arrays.arguments import PROBABILITY, Domain
from hbvsym.arrays.elementwise import apply
from hbvsym.models.families import Property
from hbvsym.models.records import PERSISTENT, Model, is_like_the_papers, require_any_model
from hbvsym.models.reliance import (
    for_rounds,
    lacking,
    require_real_sizes,
    warn_unless_one_peak,
    warn_unless_proved,
)
from hbvsym.numeric import scans
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS, all_whole, any_above_one
from hbvsym.numeric.generated.peak import scaled_slope
from hbvsym.numeric.needles import advance, kernel_for
from hbvsym.numeric.roots import Array, among, bisect, crossing, least_whole

_ENDLESS = 2.0**1023  # A group that stands for the limit; a power of two, so that K/n is not rounded again.
_CROWD = 2.0**32  # The largest group that is said to reach the ceiling because prevalence_after rounds to it.
_ALL_BUT_WHOLE = 1e-9
_ROUNDS_AT_ONCE = 64
_SHARED = Domain(
    math.nextafter(1, 2),
    GROUP_SIZE.high,
    "K has a peak only where a needle is shared: n must be finite and above 1",
)
_SOME_RISK = Domain(5e-324, 1.0, "K has a peak only where there is a risk: r must be above 0 and at most 1")
_DOMAINS = {"target": PROBABILITY, "n": GROUP_SIZE, "p": PROBABILITY, "r": PROBABILITY, "rounds": ROUNDS}


def group_size_for(target: Any, p: Any, r: Any, rounds: Any = 1, *, model: Model = PERSISTENT) -> Any:
    """The least real n ≥ 1 with prevalence_after(n, p, r, rounds) ≥ target.

    It is 1 if p has already reached the target. It is ``inf`` from the ceiling up: the prevalence that ever
    larger groups approach, which is 1 − (1 − p)(1 − r)^rounds for the paper's needle. Arguments broadcast.

    >>> round(group_size_for(0.0146, 0.0065, 0.1, rounds=4), 10)
    5.574288207
    >>> group_size_for([0.005, 0.5], 0.0065, 0.1)
    array([ 1., inf])
    """
    search: Callable[..., Array] = _group_size
    if not is_like_the_papers(model):
        require_real_sizes(model)
        wanted = for_rounds(Property.GROUP, several=any_above_one(rounds))
        sure = warn_unless_proved("group_size_for", model, wanted, whole=False)
        search = partial(scans.group_size, sure=sure or not lacking(model, wanted, whole=True))
    return _solve(search, model, target=target, p=p, r=r, rounds=rounds)


def min_group_size(target: Any, p: Any, r: Any, rounds: Any = 1, *, model: Model = PERSISTENT) -> Any:
    """The least whole n with prevalence_after(n, p, r, rounds) ≥ target, as a float, or ``inf`` if none.

    It agrees exactly with ``prevalence_after``: n reaches the target, n − 1 does not. Arguments broadcast.

    >>> min_group_size(0.0146, 0.0065, 0.1, rounds=[1, 2, 3, 4])
    array([28., 12.,  8.,  6.])
    """
    search: Callable[..., Array] = _whole_group_size
    if not is_like_the_papers(model):
        wanted = for_rounds(Property.GROUP, several=any_above_one(rounds))
        sure = warn_unless_proved("min_group_size", model, wanted, whole=True)
        search = partial(scans.whole_group_size, sure=sure)
    return _solve(search, model, target=target, p=p, r=r, rounds=rounds)


def transmission_for(target: Any, n: Any, p: Any, rounds: Any = 1, *, model: Model = PERSISTENT) -> Any:
    """The least r from 0 to 1 with prevalence_after(n, p, r, rounds) ≥ target.

    It is 0 if p has already reached the target, and ``inf`` if even r = 1 falls short. Arguments broadcast.

    >>> round(transmission_for(0.0146, 5, 0.0065, rounds=4), 12)
    0.114160008494
    """
    search: Callable[..., Array] = _transmission
    if not is_like_the_papers(model):
        wanted = for_rounds(Property.RISK, several=any_above_one(rounds))
        sure = warn_unless_proved("transmission_for", model, wanted, whole=all_whole(n))
        search = partial(scans.transmission, sure=sure)
    return _solve(search, model, target=target, n=n, p=p, rounds=rounds)


def rounds_for(target: Any, n: Any, p: Any, r: Any, *, model: Model = PERSISTENT) -> Any:
    """The fewest whole rounds with prevalence_after(n, p, r, rounds) ≥ target, as a float.

    It agrees exactly with ``prevalence_after``, and is ``inf`` if no number of rounds will do. An answer
    past the limit of 10,000 rounds raises ``ValueError``. Arguments broadcast.

    >>> rounds_for(0.0146, [1, 5, 6], 0.0065, 0.1)
    array([inf,  5.,  4.])
    """
    search = _rounds if is_like_the_papers(model) else scans.rounds
    return _solve(search, model, target=target, n=n, p=p, r=r)


def peak_prevalence(n: Any, *, r: Any = None, model: Model = PERSISTENT) -> Any:
    """The p at which K is greatest, for real n > 1: the root of dK/dp, which is near 1/√n in large groups.

    ``r`` is needed only under a model, such as ``Cumulative``, whose K is not proportional to it.

    >>> peak_prevalence([2, 5, 20, 80]).round(6)
    array([0.5     , 0.385698, 0.219306, 0.111761])
    """
    require_any_model(model)
    arguments = {"n": (n, _SHARED), "r": (model.family.risk_for_peak(r), _SOME_RISK)}
    if model == PERSISTENT:
        return apply(_peak, arguments)
    sure = warn_unless_one_peak(model, whole=all_whole(n))
    return apply(partial(scans.peak, model=model, sure=sure), arguments)


def ceiling(p: Any, r: Any, rounds: Any, model: Model) -> Any:
    """The prevalence that ever larger groups approach, or NaN if that is not known. Nothing is checked."""
    if is_like_the_papers(model):
        return advance(_ENDLESS, p, r, rounds, model)
    return apply(
        partial(scans.ceiling, model=model),
        {"p": (p, PROBABILITY), "r": (r, PROBABILITY), "rounds": (rounds, ROUNDS)},
    )


def _solve(kernel: Callable[..., Array], model: Model, **arguments: Any) -> Any:
    return apply(partial(kernel, model=model), {name: (x, _DOMAINS[name]) for name, x in arguments.items()})


def _steady_growth(target: Array, p: Array, rounds: Array) -> tuple[Array, Array]:
    """The growth g of the odds per round that reaches the target, and the power of g that the gain goes by.

    While few needles meet two carriers the odds do grow steadily, by g = r·(n − 1)/2.
    """
    gain = (target - p) / (p * (1 - target))
    growth = np.expm1(np.log1p(gain) / rounds)
    return growth, rounds / (1 + 1 / growth) * (1 + 1 / gain)


def _steady_attack_rate(target: Array, p: Array, rounds: Array) -> Array:
    """The share of the uninfected that each round must infect to reach the target."""
    return -np.expm1(np.log1p((p - target) / (1 - p)) / rounds)


def _guess_at_group_size(target: Array, top: Array, p: Array, r: Array, rounds: Array) -> tuple[Array, Array]:
    """n from steady growth, times a rational function that fits both small and nearly endless groups."""
    growth, power = _steady_growth(target, p, rounds)
    y = _steady_attack_rate(target, p, rounds) / _steady_attack_rate(top, p, rounds)
    return 1 + 2 * growth / r * (1 - y * (2 + y) / 6) / (1 - y), power


def _group_size(target: Array, p: Array, r: Array, rounds: Array, model: Model) -> Array:
    top = ceiling(p, r, rounds, model)
    answer = np.where(target <= p, 1.0, np.inf)
    open_ = (p < target) & (target < top)
    target, p, r, rounds, top = among(open_, [target, p, r, rounds, top])
    guess, power = _guess_at_group_size(target, top, p, r, rounds)
    size = crossing(
        partial(advance, model=model),
        target,
        [p, r, rounds],
        bracket=(1.0, _ENDLESS),
        levels=(p, top),
        guess=guess,
        power=power,
    )
    # The search stops a few bits high, and 6.000000000000001 would be rounded up to seven people.
    whole = np.floor(size)
    near = np.flatnonzero(size - whole < _ALL_BUT_WHOLE * size)
    if near.size:
        enough = near[advance(whole[near], p[near], r[near], rounds[near], model) >= target[near]]
        size[enough] = whole[enough]
    answer[open_] = size
    return answer


def _whole_group_size(target: Array, p: Array, r: Array, rounds: Array, model: Model) -> Array:
    def reaches(n: Any, target: Array, p: Array, r: Array, rounds: Array) -> Array:
        return advance(n, p, r, rounds, model) >= target

    columns = [target, p, r, rounds]
    answer = _group_size(target, p, r, rounds, model)
    beyond = answer == np.inf
    answer[beyond] = np.where(reaches(_CROWD, *among(beyond, columns)), _CROWD, np.inf)
    open_ = (p < target) & (answer < np.inf)
    answer[open_] = least_whole(reaches, answer[open_], _ENDLESS, among(open_, columns))
    return answer


def _transmission(target: Array, n: Array, p: Array, rounds: Array, model: Model) -> Array:
    answer = np.where(target <= p, 0.0, np.inf)
    open_ = (p < target) & (target < 1) & (target <= advance(n, p, 1.0, rounds, model))
    target, n, p, rounds = among(open_, [target, n, p, rounds])
    growth, power = _steady_growth(target, p, rounds)
    guess = growth * p * (1 - target) ** (1 / rounds) / kernel_for("incidence", model)(n, p, 1.0)
    answer[open_] = crossing(
        lambda r, n, p, rounds: advance(n, p, r, rounds, model),
        target,
        [n, p, rounds],
        bracket=(0.0, 1.0),
        levels=(p, np.ones(p.size)),
        guess=np.minimum(guess, math.nextafter(1, 0)),
        power=power,
    )
    return answer


def _rounds(target: Array, n: Array, p: Array, r: Array, model: Model) -> Array:
    answer = np.where(target <= p, 0.0, np.inf)
    spreads = (n > 1) & (p > 0) & (r > 0)
    places = np.flatnonzero((p < target) & spreads)
    now, done = p[places], 0
    while places.size and done < MAX_ROUNDS:
        # Prevalence never falls, so a leap that ends short of the target has passed over no answer.
        leap = min(1 + done // 2, _ROUNDS_AT_ONCE, MAX_ROUNDS - done)
        later = advance(n[places], now, r[places], leap, model)
        arrived = later >= target[places]
        there = places[arrived]
        answer[there] = done + _rounds_within(leap, target[there], n[there], now[arrived], r[there], model)
        going = ~arrived & (later > now)
        places, now, done = places[going], later[going], done + leap
    # Any target below 1 is reached in the end, so ``inf`` would be untrue of one that is left.
    left = (answer == np.inf) & (target < 1) & spreads
    if left.any():
        at = left.argmax()
        raise scans.too_many_rounds(target[at], n[at], p[at], r[at])
    return answer


def _rounds_within(leap: int, target: Array, n: Array, p: Array, r: Array, model: Model) -> Array:
    """The rounds that it takes to reach a target which ``leap`` rounds are known to reach."""
    rounds = np.ones(p.size)
    for _ in range(leap - 1 if p.size else 0):
        p = advance(n, p, r, 1, model)
        rounds += p < target
    return rounds


def _peak(n: Array, _: Array) -> Array:
    # The slope is negative where n·p² > 1, and positive at half the p that makes n·p² = 1.
    scale = 1 / np.sqrt(n)
    return bisect(lambda p, n: scaled_slope(n, p) <= 0, scale / 2, np.minimum(1.5 * scale, 1.0), [n])
