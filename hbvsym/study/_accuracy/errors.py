"""Measuring a function's error, in units in the last place, on a sample of each region."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import starmap
from typing import Any

import numpy as np

import hbvsym
from hbvsym import reference
from hbvsym.study._accuracy.regions import REGIONS, SurveyRegion
from hbvsym.study._accuracy.subjects import Columns, Subject

_DIGITS = 20
_OVERSAMPLING = 50  # Most of a region may be ill conditioned for an inverse.
_UNDERFLOW = 1e-290


@dataclass(frozen=True)
class Errors:
    """The greatest error among the results at each point, with the arguments of each point."""

    ulp: np.ndarray
    arguments: Columns

    @property
    def worst(self) -> float:
        return float(self.ulp.max(initial=0))

    @property
    def mean(self) -> float:
        return float((self.ulp / self.ulp.size).sum())


@dataclass(frozen=True)
class Measurement:
    """One implementation's errors, by region name."""

    subject: Subject
    regions: dict[str, Errors]

    @property
    def overall(self) -> Errors:
        parts = self.regions.values()
        columns = zip(*(part.arguments for part in parts), strict=True)
        return Errors(np.concatenate([part.ulp for part in parts]), [np.concatenate(c) for c in columns])

    @property
    def keeps_bound(self) -> bool:
        return self.overall.worst <= self.subject.bound


def plain_closed_form() -> Callable[..., Any]:
    """What ``sympy.lambdify`` makes of the closed form: the obvious way to compute K, for comparison."""
    import sympy

    formula = hbvsym.theorem("closed_form").rhs
    function = sympy.lambdify(sorted(formula.free_symbols, key=str), formula, "numpy")
    return np.errstate(all="ignore")(lambda n, p, r, model: function(n, p, r))


def _point_by_point(function: Callable[..., Any], subject: Subject, columns: Columns) -> list[np.ndarray]:
    """A row of results for each point."""
    results = (function(*subject.arrange(*point), **subject.keywords) for point in zip(*columns, strict=True))
    return [np.array(result, dtype=object).ravel() for result in results]


def _all_at_once(function: Callable[..., Any], subject: Subject, columns: Columns) -> list[np.ndarray]:
    """The same from one call, which may return arrays in tuples, or an array with an added axis."""
    result, points = function(*subject.arrange(*columns), **subject.keywords), len(columns[0])
    return list(
        np.reshape(result, (-1, points)).T if isinstance(result, tuple) else result.reshape(points, -1)
    )


def _error(value: float, truth: Any) -> float:
    underflows = 0 < abs(truth) < _UNDERFLOW and abs(value) < 2 * _UNDERFLOW
    return 0.0 if underflows else reference.error_in_ulp(value, truth)


def _in_region(
    subject: Subject, functions: Sequence[Callable[..., Any]], region: SurveyRegion, points: int, seed: int
) -> list[Errors]:
    size = math.ceil(points / subject.cost)
    columns = [c[:size] for c in subject.pose(region.sample(size * _OVERSAMPLING, seed), subject.model)]
    truths = _point_by_point(partial(getattr(reference, subject.function), digits=_DIGITS), subject, columns)
    run = _all_at_once if subject.takes_arrays and truths else _point_by_point

    def errors_of(function: Callable[..., Any]) -> Errors:
        pairs = zip(run(function, subject, columns), truths, strict=True)
        return Errors(np.array([max(starmap(_error, zip(*pair, strict=True))) for pair in pairs]), columns)

    return [errors_of(function) for function in functions]


def measure(
    subject: Subject, points: int, seed: int = 0, rivals: Sequence[Callable[..., Any]] = ()
) -> list[Measurement]:
    """The errors of hbvsym's function, then of each rival, at ``points / subject.cost`` points a region."""
    functions = [getattr(hbvsym, subject.function), *rivals]
    found = {region.name: _in_region(subject, functions, region, points, seed) for region in REGIONS}
    return [
        Measurement(subject, {name: errors[place] for name, errors in found.items()})
        for place in range(len(functions))
    ]
