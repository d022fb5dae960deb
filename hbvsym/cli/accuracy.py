"""``hbvsym accuracy``: the compiled functions against the reference, on this machine."""

import argparse
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from hbvsym._errors import InputError
from hbvsym._numerals import counted
from hbvsym._quantities import read_count
from hbvsym.arrays import backends
from hbvsym.cli import _options
from hbvsym.models.records import model_text
from hbvsym.study._accuracy.errors import Errors, Measurement, measure, plain_closed_form
from hbvsym.study._accuracy.regions import REGIONS
from hbvsym.study._accuracy.subjects import FORMULA_ONE, ROUNDS, SUBJECTS, WORST_CONDITION

EXAMPLE = """\
hbvsym accuracy
HBVSYM_BACKEND=numba hbvsym accuracy --json
hbvsym accuracy --points 2000 --plot accuracy.png"""

_BOUND_BROKEN = 1
_MOST_POINTS = 20_000
_PLAIN = "plain lambdify"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--points",
        default=100,
        type=_options.reading(read_count, name="points", least=1),
        help="points in each region for K; slower functions get fewer (default: 100)",
    )
    parser.add_argument(
        "--seed",
        default=0,
        type=_options.reading(read_count, name="seed"),
        help="draw another sample (default: 0)",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the errors, as .png, .pdf or .svg")
    _options.add_json(parser)


@contextmanager
def _one_backend() -> Iterator[str]:
    """Hold the back end fixed, so that the report can name it. Left to choose, it could change midway."""
    name, before = backends.forced().replace("auto", "numpy"), os.environ.get("HBVSYM_BACKEND")
    os.environ["HBVSYM_BACKEND"] = name
    try:
        yield name
    finally:
        del os.environ["HBVSYM_BACKEND"]
        if before is not None:
            os.environ["HBVSYM_BACKEND"] = before


def _ulp(error: float) -> str:
    if error >= 1e4:
        return f"{error:.0e}".replace("e+0", "e").replace("e+", "e")
    return f"{error:.1f}" if 0 < error < 9.95 else f"{error:.0f}"


def _pair(errors: Errors) -> str:
    return f"{_ulp(errors.worst)} / {_ulp(errors.mean)}" if errors.ulp.size else "-"


def _table(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Columns of which the first few are aligned left, and the rest right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(f"{cell:{'<' if at < left else '>'}{widths[at]}}" for at, cell in enumerate(row))
        for row in rows
    ]


def _report(backend: str, measurements: Sequence[Measurement], plain: Measurement) -> list[str]:
    formula_one = [
        [x.name, x.description, _pair(measurements[0].regions[x.name]), _pair(plain.regions[x.name])]
        for x in REGIONS
    ]
    functions = [
        [m.subject.label, *map(_pair, [*m.regions.values(), m.overall]), f"{m.subject.bound:g}"]
        for m in measurements
    ]
    points = sum(m.overall.ulp.size for m in measurements)
    broken = [m.subject.label for m in measurements if not m.keeps_bound]
    return [
        "Error against hbvsym.reference in ULP (units in the last place), as worst / mean.",
        f"Back end: {backend}",
        "",
        *_table([["region", "K at (r 0.001..1 unless given)", "hbvsym", _PLAIN], *formula_one], left=2),
        "",
        *_table([["function", *(region.name for region in REGIONS), "all", "bound"], *functions]),
        "",
        f"A sample of {counted(points, 'point')}, with {ROUNDS} rounds where rounds apply.",
        f"Inverses are sampled where their condition number is at most {WORST_CONDITION} ('-': nowhere).",
        f"PAST ITS BOUND: {'; '.join(broken)}." if broken else "Every function is within its bound.",
    ]


def _summary(errors: Errors) -> dict[str, object]:
    """A NaN or infinite result, or no point at all, gives null."""
    known = errors.ulp.size and math.isfinite(errors.worst)
    worst, mean = (errors.worst, errors.mean) if known else (None, None)
    return {"points": errors.ulp.size, "worst_ulp": worst, "mean_ulp": mean}


def _figures(measurement: Measurement) -> dict[str, object]:
    regions = {name: _summary(errors) for name, errors in measurement.regions.items()}
    return {**_summary(measurement.overall), "regions": regions}


def _document(backend: str, measurements: Sequence[Measurement], plain: Measurement) -> dict[str, object]:
    functions = [
        {
            "function": m.subject.function,
            "model": model_text(m.subject.model),
            "bound_ulp": m.subject.bound,
            "within_bound": m.keeps_bound,
            **_figures(m),
        }
        for m in measurements
    ]
    regions = {region.name: region.description for region in REGIONS}
    return {"backend": backend, "regions": regions, "functions": functions, "plain_lambdify": _figures(plain)}


def run(arguments: argparse.Namespace) -> int:
    if arguments.points > _MOST_POINTS:
        raise InputError(
            f"points = {arguments.points}: give at most {_MOST_POINTS:,}, and vary --seed for more"
        )
    if arguments.plot is not None:
        from hbvsym.study import _style

        _style.format_of(arguments.plot)
    sample = arguments.points, arguments.seed
    with _one_backend() as backend:
        first, plain = measure(FORMULA_ONE, *sample, rivals=[plain_closed_form()])
        others = tqdm(SUBJECTS[1:], desc="measuring", unit="function", leave=False, disable=None)
        measurements = [first, *(measure(subject, *sample)[0] for subject in others)]
    if arguments.json:
        _options.print_json(_document(backend, measurements, plain))
    else:
        print(*_report(backend, measurements, plain), sep="\n")
    if arguments.plot is not None:
        from hbvsym.study._accuracy.figure import plot_errors

        _style.save(plot_errors(measurements, plain), arguments.plot)
    return 0 if all(measurement.keeps_bound for measurement in measurements) else _BOUND_BROKEN
