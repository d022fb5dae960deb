"""The columns that ``hbvsym table`` adds, for one block of rows at a time."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hbvsym._numerals import counted
from hbvsym._summaries import POPULATION_CAVEAT, Breakdown, interval_method, level_of_each
from hbvsym.models.records import Model
from hbvsym.numeric.binomial import survey_prevalence
from hbvsym.numeric.breakdown import breakdown
from hbvsym.numeric.forward import incidence, new_infections, prevalence_after
from hbvsym.numeric.inverses import group_size_for
from hbvsym.numeric.ranges import ranges
from hbvsym.tables.estimates import ends_of

_ESTIMATES = ("new_infections", "incidence", "prevalence_after", "infections_per_100k")
_SURVEYED = {"p": "prevalence_surveyed", "observed": "observed_surveyed"}
_GROUP_SIZE = "group_size_for_target"
_PER = 100_000
_LEVEL = 0.95

Given = Mapping[str, Any]


def _with_ends(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


@dataclass(frozen=True)
class AddedColumns:
    """``roles`` are the inputs that were given. The ``uncertain`` have intervals, the ``surveyed`` counts."""

    model: Model
    roles: frozenset[str]
    uncertain: tuple[str, ...]
    surveyed: tuple[str, ...]
    _rows: Counter[str] = field(default_factory=Counter)

    @property
    def names(self) -> list[str]:
        names = [
            *_ESTIMATES,
            *(x for name in _ESTIMATES for x in _with_ends(name)[1:] if "p" in self.uncertain),
        ]
        names += [_GROUP_SIZE] * ("target" in self.roles)
        names += [x for role in self.surveyed for x in _with_ends(_SURVEYED[role])]
        return names + [x for part in self._parts for x in _with_ends(part)[: 3 if self.uncertain else 1]]

    @property
    def _parts(self) -> list[str]:
        parts = Breakdown._fields if "observed" in self.roles else ()
        return [x for x in parts if "population" in self.roles or not x.endswith("_people")]

    def values(self, given: Given) -> list[np.ndarray]:
        """In the order of `names`."""
        intervals = {role: _interval(given, role, _LEVEL) for role in self.uncertain}
        columns = self._forward(given, intervals.get("p"))
        if "target" in self.roles:
            sizes = group_size_for(
                given["target"], _usable(given), given["r"], given["rounds"], model=self.model
            )
            self._rows["out of reach"] += int(np.isinf(sizes).sum())
            columns.append(sizes)
        columns += [x for role in self.surveyed for x in (given[role], *intervals[role])]
        return columns + (self._attribution(given) if self._parts else [])

    def _forward(self, given: Given, interval: tuple[np.ndarray, ...] | None) -> list[np.ndarray]:
        n, p, r, rounds = given["n"], _usable(given), given["r"], given["rounds"]
        per_person = incidence(n, p, r, model=self.model)
        after = prevalence_after(n, p, r, rounds, model=self.model)
        columns = [new_infections(n, p, r, model=self.model), per_person, after, _PER * per_person]
        if interval:
            known = ~np.isnan(sum(interval) + n + r + rounds)
            ends = ranges(n, tuple(np.where(known, x, np.nan) for x in interval), r, rounds, model=self.model)
            columns += [*ends.new_infections, *ends.incidence, *ends.prevalence_after]
            columns += [_PER * end for end in ends.incidence]
        return columns

    def _attribution(self, given: Given) -> list[np.ndarray]:
        """A row with only a bound has ranges and no estimates; one that lacks an interval, the reverse."""
        inputs = {role: given[role] for role in ("p", "observed")}
        no_estimate = np.isnan(given["p"] + given["observed"])
        no_range = np.zeros_like(no_estimate)
        for role in self.uncertain:
            low, high = _interval(given, role, level_of_each(_LEVEL, len(self.surveyed)))
            no_range |= np.isnan(low + high)
            value = np.where(np.isnan(given[role]), high, given[role])
            inputs[role] = value, np.fmin(value, low), np.fmax(value, high)  # If outside, that was announced.
        inputs |= {name: given[name] for name in ("n", "r", "rounds")}
        found = breakdown(inputs.pop("p"), **inputs, population=given.get("population"), model=self.model)
        self._rows["overshoot"] += int(((found.overshoot.estimate > 0) & ~no_estimate).sum())
        self._rows["fallen"] += int((given["observed"] < given["p"]).sum())
        unknown = (no_estimate, no_range, no_range)[: 3 if self.uncertain else 1]
        return [
            np.where(rows, np.nan, column)
            for part in self._parts
            for rows, column in zip(unknown, getattr(found, part), strict=False)
        ]

    def notices(self) -> Iterator[str]:
        """What a reader must know of the rows that were computed."""
        rows = {name: counted(count, "row") for name, count in self._rows.items() if count}
        if "out of reach" in rows:
            yield f"no group size reaches the target in {rows['out of reach']}, marked inf"
        if self.surveyed:
            yield "counts give the prevalence with its exact (Clopper-Pearson) 95% interval"
        if "overshoot" in rows:
            yield (
                f"the model predicts more than was observed in {rows['overshoot']}: there n, r or the rounds "
                "do not fit the data, and 'sharing' is only the whole rise"
            )
        if "fallen" in rows:
            yield f"the observed prevalence is below that at the start in {rows['fallen']}"
        if self._parts and self.uncertain:
            yield interval_method(len(self.surveyed), _LEVEL)
        if self._parts:
            yield POPULATION_CAVEAT


def _usable(given: Given) -> np.ndarray:
    """The prevalence, in those rows that lack nothing else."""
    return np.where(np.isnan(given["n"] + given["r"] + given["rounds"]), np.nan, given["p"])


def _interval(given: Given, role: str, level: float) -> tuple[np.ndarray, ...]:
    """The row's own interval, or else that of its counts."""
    ends = [given[end].copy() for end in ends_of(role)]
    rows = np.isnan(ends[0]) & (given[f"{role}_people"] > 0)
    if rows.any():
        found = survey_prevalence(given[f"{role}_cases"][rows], given[f"{role}_people"][rows], level)
        ends[0][rows], ends[1][rows] = found.low, found.high
    return tuple(ends)
