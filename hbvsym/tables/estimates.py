"""A prevalence with its interval, kept in one cell, in three columns, or as counts."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hbvsym._quantities import LARGEST_COUNT
from hbvsym.tables.columns import Reading

PAIRS = ("p", "observed")
"""The roles that may come with an interval, or be named as ``positive/tested``."""


class _Count:
    rule = "a number of people must be whole, and not negative"

    def excludes(self, values: Any) -> Any:
        return (values < 0) | (values > LARGEST_COUNT) | (np.floor(values) < values)


COUNT = _Count()


def ends_of(role: str) -> tuple[str, str]:
    return ("low", "high") if role == "p" else (f"{role}_low", f"{role}_high")


def combined(
    readings: Mapping[str, Reading], bounds: Mapping[str, np.ndarray], uncertain: Iterable[str]
) -> dict[str, np.ndarray]:
    """Values by role. An ``uncertain`` role has also the `ends_of` its interval, its _cases and its _people.

    ``bounds`` marks the cells such as <0.1, which are 0 as a lower end and give no estimate.
    """
    values = {role: reading.value for role, reading in readings.items()}
    if "low" in values:
        values["low"] = np.where(bounds["low"], 0 * values["low"], values["low"])
    for role in uncertain:
        if own := readings.get(role):
            values[role] = np.where(bounds[role], np.nan, own.value)
            values[f"{role}_cases"], values[f"{role}_people"] = own.cases, own.people
            ends, known = (own.low, own.high), ~np.isnan(own.value)
        else:
            people = values[f"{role}_people"]
            values[role] = values[f"{role}_cases"] / np.where(people > 0, people, np.nan)
            ends, known = (people * np.nan, people * np.nan), ~np.isnan(values[role])
        low, high = ends_of(role)
        named = ~np.isnan(values[low] + values[high]) if low in values else False
        for name, end in zip((low, high), ends, strict=True):
            values[name] = np.where(known, np.where(named, values.get(name, end), end), np.nan)
    return values
