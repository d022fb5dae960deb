"""Values that are good in their own columns, and do not fit together in a row."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from hbvsym._quantities import quoted
from hbvsym.tables.columns import Column, Reading
from hbvsym.tables.estimates import PAIRS
from hbvsym.tables.findings import Fault
from hbvsym.tables.rows import Row, whole

_FAR = 10  # A prevalence that misses its interval by this factor is likely to be in another unit.

Columns = Mapping[str, Column]
Values = Mapping[str, np.ndarray]


def misses_interval(values: Values, factor: float = 1) -> np.ndarray:
    return (values["low"] > factor * values["p"]) | (values["p"] > factor * values["high"])


def faults_in_any_unit(columns: Columns, readings: Mapping[str, Reading]) -> Iterator[Fault]:
    for role in PAIRS:
        if (cases := f"{role}_cases") in columns:
            people = f"{role}_people"
            too_many = readings[cases].value > readings[people].value
            yield Fault(too_many, partial(_why_too_many, columns[cases], columns[people]))
    for role, column in columns.items():
        if role not in (*PAIRS, "low", "high"):
            yield Fault(~np.isnan(readings[role].low), partial(_why_no_interval, role, column))


def faults_of_interval(columns: Columns, values: Values) -> Iterator[Fault]:
    if "low" in values:
        backwards = values["low"] > values["high"]
        far = misses_interval(values, _FAR) & (values["p"] > 0) & (values["high"] > 0) & ~backwards
        yield Fault(backwards, partial(_why_reversed, columns))
        yield Fault(far, partial(_why_far, columns))


def _why_too_many(cases: Column, people: Column, row: Row) -> str:
    positive, tested = quoted(row[cases.place]), quoted(row[people.place])
    return f"column {whole(cases.heading)}: {positive} is more than the {tested} tested"


def _why_no_interval(role: str, column: Column, row: Row) -> str:
    cell = quoted(row[column.place])
    return f"column {whole(column.heading)}: {cell} is a range, and {role} must be one number"


def _why_reversed(columns: Columns, row: Row) -> str:
    low, high = columns["low"], columns["high"]
    return f"column {whole(low.heading)}: {low.as_read(row)} is above the upper end, {high.as_read(row)}"


def _why_far(columns: Columns, row: Row) -> str:
    first = next(iter(columns.values()))
    ends = [columns[role].as_read(row) for role in ("low", "high") if role in columns]
    p = first.as_read(row) if ends and "p" in columns else quoted(row[first.place])
    interval = f", {' to '.join(ends)}" if ends else ""
    return f"column {whole(first.heading)}: {p} is far from its interval{interval}; check their units"
