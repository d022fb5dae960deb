"""``hbvsym table``: the model on every row of a spreadsheet."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym._files import replacing
from hbvsym._quantities import counted, percent, read_count, read_group_size, read_probability
from hbvsym.arrays.arguments import PROBABILITY
from hbvsym.cli import _options
from hbvsym.models.records import Model
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS
from hbvsym.numeric.forward import incidence, new_infections, prevalence_after
from hbvsym.numeric.inverses import group_size_for
from hbvsym.numeric.ranges import ranges
from hbvsym.tables.columns import Wanted
from hbvsym.tables.csv_output import write_csv
from hbvsym.tables.numerals import is_number
from hbvsym.tables.results import Results, check_destination, free_names, is_file
from hbvsym.tables.rows import Row
from hbvsym.tables.scenarios import Advance, Scenarios
from hbvsym.tables.sources import SAMPLE, open_source
from hbvsym.tables.terminal import table_text
from hbvsym.tables.units import EVERY_ROLE, UNITS

EXAMPLE = """hbvsym table --sample -p at_birth -n 8 --rounds 4
hbvsym table survey.xlsx -p prevalence -n "people per needle" --unit percent -o results.xlsx"""

_DOMAINS = {
    "p": PROBABILITY,
    "low": PROBABILITY,
    "high": PROBABILITY,
    "target": PROBABILITY,
    "r": PROBABILITY,
    "n": GROUP_SIZE,
    "rounds": ROUNDS,
}
_ESTIMATES = ["new_infections", "incidence", "prevalence_after", "infections_per_100k"]
_GROUP_SIZE = "group_size_for_target"
_PER = 100_000
_SECONDS_BEFORE_A_BAR = 0.25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "file", nargs="?", metavar="FILE", help="a CSV, TSV or XLSX file; - for standard input"
    )
    source.add_argument("--sample", action="store_true", help="use the table of the paper's cohorts")
    _options.add_prevalence(parser, type=str, metavar="COLUMN", help="the column of prevalences")
    _options.add_group_size(parser, **_number_or_column(read_group_size, "n"))
    _options.add_transmission(parser, **_number_or_column(read_probability, "r"))
    _options.add_rounds(parser, **_number_or_column(read_count, "rounds"))
    _options.add_model(parser)
    parser.add_argument("--low", metavar="COLUMN", help="the lower end of the prevalence's interval")
    parser.add_argument("--high", metavar="COLUMN", help="its upper end; adds the range of each result")
    parser.add_argument(
        "--target",
        help="a prevalence; adds the group size that reaches it",
        **_number_or_column(read_probability, "target"),
    )
    parser.add_argument(
        "--unit",
        action="append",
        default=[],
        type=_options.reading(_read_unit),
        metavar="percent|fraction",
        help="the unit of cells without a %%; for one column alone, r=fraction, target=percent and so on",
    )
    parser.add_argument("--sheet", help="the sheet to read, if several have the columns")
    parser.add_argument("--encoding", help="the encoding of a text file, such as cp932 (default: detected)")
    parser.add_argument("--skip-invalid", action="store_true", help="give bad rows empty results and go on")
    parser.add_argument("-o", "--output", metavar="FILE", help="write a .csv, .tsv or .xlsx file")


def _number_or_column(read: Callable[[str, str], float], name: str) -> dict[str, Any]:
    def convert(text: str) -> float | str:
        return read(text, name) if is_number(text) else text

    return {"type": _options.reading(convert), "metavar": "NUMBER|COLUMN"}


def _read_unit(text: str) -> tuple[str, str]:
    role, _, unit = text.lower().rpartition("=")
    roles = [role for role, domain in _DOMAINS.items() if domain is PROBABILITY]
    if unit not in UNITS or role not in (EVERY_ROLE, *roles):
        raise InputError(f"{text!r}: give percent or fraction, alone or after one of {'=, '.join(roles)}=")
    return role, unit


def run(arguments: argparse.Namespace) -> int:
    path = str(SAMPLE) if arguments.sample else arguments.file
    output = None if arguments.output == "-" else arguments.output
    check_destination(output, path)
    r, source_of_r = _options.transmission(arguments)
    numbers, wanted = _inputs(vars(arguments) | {"r": r})
    names = [column.name for column in wanted.values()]
    with tempfile.TemporaryFile() as spool:
        with open_source(path, names, arguments.sheet, arguments.encoding, _notify) as source:
            scenarios = Scenarios(source, wanted, spool, _notify)
            scenarios.read(partial(_progress, "reading"))
        scenarios.check(dict(arguments.unit), arguments.skip_invalid)
        if source_of_r:
            _notify(f"r = {percent(r)} ({source_of_r})")
        if "target" in numbers:  # --unit is for cells, so show how a bare number was read.
            _notify(f"target = {percent(numbers['target'], 12)}")
        results = Results(
            scenarios.headings,
            free_names(_added(arguments), scenarios.headings, _notify),
            _computed(scenarios, numbers, arguments.model),
            scenarios.row_count,
            scenarios.used_places,
            scenarios.decimal_mark,
        )
        _write(results, output)
    return 0


def _notify(message: str) -> None:
    print(f"hbvsym: {message}", file=sys.stderr)


def _inputs(given: Mapping[str, Any]) -> tuple[dict[str, float], dict[str, Wanted]]:
    """The inputs that are one number for every row, and those that are columns."""
    if (given["low"] is None) != (given["high"] is None):
        raise InputError("--low and --high name the two ends of an interval; give both")
    numbers, wanted = {}, {}
    for role, domain in _DOMAINS.items():
        value = given[role]
        if isinstance(value, str):
            if not value.strip():
                raise InputError(f"the name of the column for {role} is empty")
            wanted[role] = Wanted(value, domain, is_probability=domain is PROBABILITY)
        elif value is not None:
            if domain.excludes(float(value)):
                raise InputError(f"{role} = {value}: {domain.rule}")
            numbers[role] = value
    for role, _ in given["unit"]:
        if role != EVERY_ROLE and role not in wanted:
            raise InputError(f"--unit {role}= is for a column, and none is named for {role}")
    return numbers, wanted


def _added(arguments: argparse.Namespace) -> list[str]:
    ends = [f"{name}_{end}" for name in _ESTIMATES for end in ("low", "high") if arguments.low]
    return _ESTIMATES + ends + [_GROUP_SIZE] * (arguments.target is not None)


def _columns(given: Mapping[str, Any], model: Model) -> list[np.ndarray]:
    """The added columns for a block of rows, in the order of `_added`."""
    n, r, rounds = given["n"], given["r"], given["rounds"]
    complete = ~np.isnan(given["p"] + n + r + rounds)
    p = np.where(complete, given["p"], np.nan)
    per_person = incidence(n, p, r, model=model)
    columns = [
        new_infections(n, p, r, model=model),
        per_person,
        prevalence_after(n, p, r, rounds, model=model),
        _PER * per_person,
    ]
    if "low" in given:
        known = complete & ~np.isnan(given["low"] + given["high"])
        interval = tuple(np.where(known, given[end], np.nan) for end in ("low", "high"))
        ends = ranges(n, interval, r, rounds, model=model)
        columns += [*ends.new_infections, *ends.incidence, *ends.prevalence_after]
        columns += [_PER * end for end in ends.incidence]
    if "target" in given:
        columns.append(group_size_for(given["target"], p, r, rounds, model=model))
    return columns


def _computed(
    scenarios: Scenarios, numbers: Mapping[str, float], model: Model
) -> Iterator[tuple[list[Row], list[np.ndarray]]]:
    out_of_reach = 0
    with _progress("writing", scenarios.row_count) as advance:
        for rows, values in scenarios:
            given = {**numbers, **values}
            columns = _columns(given, model)
            out_of_reach += int(np.isinf(columns[-1]).sum()) if "target" in given else 0
            yield rows, columns
            advance(len(rows))
    if out_of_reach:
        _notify(f"no group size reaches the target in {counted(out_of_reach, 'row')}, marked inf")


@contextmanager
def _progress(label: str, total: int | None = None) -> Iterator[Advance]:
    if not sys.stderr.isatty():
        yield lambda rows: None
        return
    from tqdm import tqdm

    settings = {"unit": " rows", "unit_scale": True, "leave": False, "delay": _SECONDS_BEFORE_A_BAR}
    with tqdm(desc=label, total=total, ncols=_terminal_width(), nrows=2, **settings) as bar:
        yield bar.update


def _terminal_width() -> int:
    return shutil.get_terminal_size().columns


def _write(results: Results, output: str | None) -> None:
    if output:
        suffix = Path(output).suffix.lower()
        with replacing(output) as file:
            if suffix == ".xlsx":
                from hbvsym.tables.xlsx_output import write_xlsx  # openpyxl is slow to import.

                write_xlsx(results, file)
            else:
                write_csv(results, file, _notify, guarded=True, separator="\t" if suffix == ".tsv" else ",")
        _notify(f"wrote {counted(results.row_count, 'row')} to {output}")
    elif sys.stdout.isatty():
        print(table_text(results, _terminal_width(), _notify))
    else:
        write_csv(results, sys.stdout.buffer, _notify, guarded=is_file(sys.stdout.buffer))
