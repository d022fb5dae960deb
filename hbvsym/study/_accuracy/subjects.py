"""Each function whose error is measured: the questions it is asked, and the bound it should keep."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hbvsym.models.records import MODELS, PERSISTENT, BuiltIn, Model, model_text
from hbvsym.numeric.forward import prevalence_after
from hbvsym.study._accuracy.regions import Sample

ROUNDS = 4
WORST_CONDITION = 100  # An inverse is measured where it magnifies a change in the target no more than this.

_ONE_IN_10_TO_12 = 1e-12 // sys.float_info.epsilon  # In ULP, wherever the value lies in its binade.
_NUDGE = 2.0**-20
_COUNTED_GROUP, _PEOPLE = 12, 40

Columns = Sequence[np.ndarray]


def _where(fit: np.ndarray, *columns: np.ndarray) -> Columns:
    return [column[fit] for column in columns]


def _as_drawn(sample: Sample, _: Model) -> Columns:
    return sample


def _whole_groups(sample: Sample, _: Model) -> Columns:
    return np.ceil(sample.n), sample.p, sample.r


def _target_for_n(sample: Sample, model: Model) -> Columns:
    n, p, r = sample
    target, nudged = (prevalence_after(size, p, r, ROUNDS, model=model) for size in (n, n * (1 + _NUDGE)))
    return _where((nudged / target - 1) * WORST_CONDITION >= _NUDGE, target, p, r)


def _target_between_sizes(sample: Sample, model: Model) -> Columns:
    """Far from a tie, which is settled by the rounded prevalence here and exactly in the reference."""
    n, p, r = sample
    below, above = (prevalence_after(np.floor(n) + step, p, r, ROUNDS, model=model) for step in (0, 1))
    return _where(above / below - 1 > 1e-12, (below + above) / 2, p, r)


def _target_for_r(sample: Sample, model: Model) -> Columns:
    n, p, r = sample
    target, nudged = (prevalence_after(n, p, risk, ROUNDS, model=model) for risk in (r, r * (1 - _NUDGE)))
    return _where((1 - nudged / target) * WORST_CONDITION >= _NUDGE, target, n, p)


def _target_between_rounds(sample: Sample, model: Model) -> Columns:
    below, above = (prevalence_after(*sample, rounds, model=model) for rounds in (ROUNDS - 1, ROUNDS))
    return _where(above / below - 1 > 1e-12, (below + above) / 2, *sample)


def _observed_above_the_model(sample: Sample, model: Model) -> Columns:
    """The parts are differences, so they are measured where none is a sliver of the whole."""
    n, p, r = sample
    after = prevalence_after(n, p, r, ROUNDS, model=model)
    return _where((after > 1.1 * p) & (after < 0.5), p, 2 * after, n, r)


def _survey_counts(sample: Sample, _: Model) -> Columns:
    tested = np.minimum(np.ceil(100 * sample.n), 10**4)
    return np.round(sample.p * tested), tested


def _explaining_one_case(sample: Sample, _: Model) -> Columns:
    return _where((sample.p > 0.01) & (sample.p < 0.9), sample.p)


def _with_intervals(birth: Any, observed: Any, n: Any, r: Any) -> tuple[Any, ...]:
    return birth, (observed, 0.9 * observed, observed), n, (r, 0.9 * r, r), ROUNDS


def _two_rounds(n: Any, p: Any, r: Any) -> tuple[Any, ...]:
    return p, [(n, r), (2 * n, r / 2)]


@dataclass(frozen=True)
class Subject:
    """A public function. ``pose`` makes its arguments from a sample, and ``arrange`` adds the fixed ones.

    ``cost`` is how many times slower its reference is than that of K, and divides its number of points.
    """

    function: str
    bound: float
    cost: int
    pose: Callable[[Sample, Model], Columns] = _as_drawn
    arrange: Callable[..., tuple[Any, ...]] = lambda *columns: columns
    model: Model = PERSISTENT
    takes_arrays: bool = True
    takes_model: bool = True
    named: tuple[tuple[str, Any], ...] = ()

    @property
    def keywords(self) -> dict[str, Any]:
        return dict(self.named, model=self.model) if self.takes_model else dict(self.named)

    @property
    def label(self) -> str:
        return self.function if self.model == PERSISTENT else f"{self.function}, {model_text(self.model)}"


def _with_rounds(*columns: Any) -> tuple[Any, ...]:
    return (*columns, ROUNDS)


def _for_model(model: Model) -> list[Subject]:
    return [
        Subject("new_infections", 64, 4, model=model),
        Subject("prevalence_after", 64, 12, arrange=_with_rounds, model=model),
        Subject("group_size_for", _ONE_IN_10_TO_12, 50, _target_for_n, _with_rounds, model),
    ]


_OTHER_MODELS = [
    kind(*kind.family.typical)
    for kind in MODELS.values()
    if isinstance(kind.family, BuiltIn) and kind.family is not PERSISTENT.family
]
FORMULA_ONE = Subject("new_infections", 8, cost=1)
SUBJECTS = (
    FORMULA_ONE,
    Subject("incidence", 8, 4),
    Subject("prevalence_after", 32, 12, arrange=_with_rounds),
    Subject("trajectory", 32, 25, arrange=_with_rounds),
    Subject("group_size_for", _ONE_IN_10_TO_12, 25, _target_for_n, _with_rounds),
    Subject("min_group_size", 0, 25, _target_between_sizes, _with_rounds),
    Subject("transmission_for", _ONE_IN_10_TO_12, 25, _target_for_r, _with_rounds),
    Subject("rounds_for", 0, 25, _target_between_rounds),
    Subject("peak_prevalence", 16, 25, lambda sample, _: [sample.n]),
    Subject("attribute", 256, 25, _observed_above_the_model, _with_rounds),
    Subject("variance", 64, 12, _whole_groups),
    Subject("probability_of_any", 64, 12, _whole_groups),
    Subject("distribution", 64, 25, arrange=lambda _, p, r: (_COUNTED_GROUP, p, r)),
    Subject("outbreak", 64, 50, arrange=lambda _, p, r: (_PEOPLE, _COUNTED_GROUP, p, r), takes_arrays=False),
    Subject("campaign", 64, 25, arrange=_two_rounds),
    Subject("ever_infected", 64, 50, arrange=_two_rounds, named=(("ages", (1, 3)),)),
    Subject("carrier_risk", 32, 12, lambda sample, _: [120 * sample.r], takes_model=False),
    Subject("chance_of_at_least", 1024, 100, arrange=lambda _, p, r: (3, _PEOPLE, _COUNTED_GROUP, p, r)),
    Subject(
        "estimate_risk",
        _ONE_IN_10_TO_12,
        200,
        _explaining_one_case,
        lambda p: (1, _PEOPLE, _COUNTED_GROUP, p),
        takes_arrays=False,
    ),
    Subject("survey_prevalence", 64, 200, _survey_counts, takes_model=False),
    Subject("breakdown", 256, 200, _observed_above_the_model, _with_intervals, named=(("population", 1e6),)),
    Subject("ranges", 64, 200, arrange=lambda n, p, r: ((n, 2 * n), (p / 2, p), (r / 2, r), ROUNDS)),
    Subject("elasticities", 64, 50, arrange=_with_rounds),
    *(subject for model in _OTHER_MODELS for subject in _for_model(model)),
)
