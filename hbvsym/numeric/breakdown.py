"""An attribution with head counts, and with the exact range of each result over intervals of the inputs.

The predicted prevalence P rises with n, r and the prevalence b at birth, which puts most extremes at
corners. Sharing, min(P, observed) − b, is concave in b and the observed prevalence together. So it and its
share are least at corners, but may be greatest inside, where a search cannot be led astray.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym._summaries import Breakdown, Estimate, SurveyCounts, ends_of, level_of_each
from hbvsym._units import unitless
from hbvsym.arrays.arguments import FINITE, PROBABILITY, Domain
from hbvsym.arrays.elementwise import apply
from hbvsym.models.families import Property
from hbvsym.models.records import PERSISTENT, Model, require_any_model
from hbvsym.models.reliance import require_proved
from hbvsym.numeric.attribution import PARTS, attribute
from hbvsym.numeric.binomial import survey_prevalence
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS
from hbvsym.numeric.needles import advance
from hbvsym.numeric.roots import Array, among
from hbvsym.numeric.single_values import tail_for

_DOMAINS = {"birth": PROBABILITY, "observed": PROBABILITY, "n": GROUP_SIZE, "r": PROBABILITY}
_RESTS_ON = {
    "birth": (Property.PREVALENCE, Property.CONCAVE),
    "observed": (),
    "n": (Property.GROUP, Property.PREVALENCE),
    "r": (Property.RISK, Property.PREVALENCE),
}
_POPULATION = Domain(0.0, FINITE.high, "a population must be finite and not negative")
_LOW, _HIGH = 0, 1
_GOLDEN = (math.sqrt(5) - 1) / 2
_CUTS = 78  # They leave less than 2⁻⁵⁴ of the bracket.
_STEP_OUT = 1e-3


def _summit(height: Callable[..., Array], low: Array, high: Array, parameters: Sequence[Array]) -> Array:
    """Where in part of [0, 1] a function with one peak is greatest, by golden sections."""
    if not (low < high).any():
        return low
    rising = (high < 0.5) & (height(high * (1 + _STEP_OUT), *parameters) > height(high, *parameters))
    falling = height(low * (1 - _STEP_OUT), *parameters) > height(low, *parameters)
    answer, inside = np.where(rising, high, low), ~(rising | falling) & (low < high)
    if inside.any():
        near, far, *parameters = among(inside, [low, high, *parameters])
        best = far + _GOLDEN * (near - far)
        at_best = height(best, *parameters)
        for _ in range(_CUTS):
            trial = near + _GOLDEN * (far - near)
            better = (at_trial := height(trial, *parameters)) > at_best
            near, far = np.where(better, best, trial), np.where(better, far, near)
            best, at_best = np.where(better, trial, best), np.maximum(at_trial, at_best)
        answer[inside] = best
    return answer


def _sharing_at(name: str, model: Model, birth: Array, least: Array, most: Array, *practice: Array) -> Array:
    """Sharing or its share at the best observed prevalence from least to most, before it is cut off at 0."""
    n, r, rounds = practice
    predicted = advance(n, birth, r, rounds, model)
    gain = np.minimum(predicted, most) - birth
    return gain if name == "sharing" else np.nan_to_num(gain / np.clip(predicted, least, most))


def _end(name: str, end: int, model: Model, rounds: Array, *columns: Array) -> Array:
    birth, observed, n, r = pairs = list(zip(columns[::2], columns[1::2], strict=True))
    for argument, (low, high) in zip(_DOMAINS, pairs, strict=True):
        if (backwards := low > high).any():
            first, last = float(low[backwards][0]), float(high[backwards][0])
            raise InputError(f"{argument} = ({first}, {last}) is reversed; give ({last}, {first})")
        if (low < high).any():
            require_proved(
                f"an interval of {argument}", model, _RESTS_ON[argument], whole=not np.any(np.mod(n, 1))
            )
    if name in ("sharing", "share"):
        height, practice = partial(_sharing_at, name, model), [n[end], r[end], rounds]
        if end == _HIGH:
            given = [*observed, *practice]
            found = np.max([height(b, *given) for b in (*birth, _summit(height, *birth, given))], axis=0)
        else:
            found = np.min([height(b, x, x, *practice) for b in birth for x in observed], axis=0)
        return np.where((observed[_HIGH] == 0) & (name == "share"), np.nan, np.maximum(found, 0.0))
    side = 1 - end if name == "other" else end
    predicted = advance(n[side], birth[side], r[side], rounds, model)
    if name == "predicted":
        return predicted
    return PARTS[name](birth[side], observed[1 - end if name == "overshoot" else end], predicted)


def _as_estimate(name: str, value: Any, level: float) -> Estimate:
    if isinstance(value, SurveyCounts):
        if name == "n":
            raise InputError(
                "n is given as survey counts, which make a proportion; give a number or (low, high)"
            )
        return survey_prevalence(*value, level)
    if isinstance(value, tuple) and len(value) == len(Estimate._fields):
        return Estimate(*value)
    return Estimate(math.nan if isinstance(value, tuple) else value, *ends_of(name, value))


def _inside(name: str, value: Array, low: Array, high: Array) -> Array:
    if (outside := ((value < low) | (value > high)) & (low <= high)).any():
        x, first, last = (float(column[outside][0]) for column in (value, low, high))
        raise InputError(f"{name} = {x} lies outside its own interval, from {first} to {last}")
    return value


def _scaled(part: Any, population: Any) -> Any:
    return apply(np.multiply, {"prevalence": (part, PROBABILITY), "population": (population, _POPULATION)})


def breakdown(
    birth: Any,
    observed: Any,
    n: Any,
    r: Any,
    rounds: Any,
    *,
    population: Any = None,
    level: float = 0.95,
    model: Model = PERSISTENT,
) -> Breakdown:
    """The results of `attribute`, and head counts in a ``population``, each as (estimate, low, high).

    Each of birth, observed, n and r is a value, ``(estimate, low, high)``, or ``(low, high)``, which leaves
    the estimates NaN; a proportion may be `SurveyCounts`. All may hold arrays. An interval runs from the
    least to the greatest value that the inputs' intervals allow. Surveys get exact intervals that hold
    together with chance ``level`` or more. A share describes a population, not how one person was infected.

    >>> found = breakdown(0.0065, SurveyCounts(146, 10_000), 5, 0.1, 4, population=1e6)
    >>> [round(x, 3) for x in found.share], round(found.sharing_people.estimate)
    ([0.467, 0.398, 0.512], 6824)
    """
    require_any_model(model)
    tail_for("breakdown", level := unitless(level, "level"))
    given = dict(zip(_DOMAINS, (birth, observed, n, r), strict=True))
    each = level_of_each(level, sum(isinstance(value, SurveyCounts) for value in given.values()))
    inputs = {name: _as_estimate(name, value, each) for name, value in given.items()}
    box, points = {"rounds": (rounds, ROUNDS)}, {}
    for name, (value, low, high) in inputs.items():
        ends = {f"lower {name}": (low, _DOMAINS[name]), f"upper {name}": (high, _DOMAINS[name])}
        points[name] = apply(partial(_inside, name), {name: (value, _DOMAINS[name]), **ends})
        box |= ends
    point = attribute(**points, rounds=rounds, model=model)
    uncertain = any(isinstance(value, tuple) for value in given.values())
    results = {}
    for name in ("predicted", *PARTS):
        value = getattr(point, name)
        limits = (
            apply(partial(_end, name, end, model), box) if uncertain else value for end in (_LOW, _HIGH)
        )
        results[name] = Estimate(value, *limits)
    for name in point._fields if population is not None else ():
        results[f"{name}_people"] = Estimate(*(_scaled(x, population) for x in results[name]))
    return Breakdown(**results)
