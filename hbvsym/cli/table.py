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
from hbvsym._numerals import counted, percent
from hbvsym._quantities import read_count, read_group_size, read_probability
from hbvsym.arrays.arguments import FINITE, PROBABILITY, Domain
from hbvsym.cli import _options
from hbvsym.cli._table_columns import AddedColumns
from hbvsym.numeric.domains import GROUP_SIZE, ROUNDS
from hbvsym.tables.columns import Wanted
from hbvsym.tables.csv_output import write_csv
from hbvsym.tables.estimates import PAIRS
from hbvsym.tables.numerals import is_number
from hbvsym.tables.results import Results, check_destination, free_names, is_file
from hbvsym.tables.rows import Row
from hbvsym.tables.scenarios import Advance, Scenarios
from hbvsym.tables.sources import SAMPLE, open_source
from hbvsym.tables.statements import Unit, rate_in
from hbvsym.tables.terminal import table_text
from hbvsym.tables.units import EVERY_ROLE

EXAMPLE = """hbvsym table --sample -p at_birth -n 8 --rounds 4
hbvsym table survey.xlsx -p prevalence -n "people per needle" --unit percent -o results.xlsx
hbvsym table --sample -p at_birth -n 5 --rounds 4 --observed as_adults"""

_DOMAINS = {
    "p": PROBABILITY,
    "low": PROBABILITY,
    "high": PROBABILITY,
    "target": PROBABILITY,
    "observed": PROBABILITY,
    "r": PROBABILITY,
    "n": GROUP_SIZE,
    "rounds": ROUNDS,
    "population": Domain(0.0, FINITE.high, "a population must be finite and not negative"),
}
_SECONDS_BEFORE_A_BAR = 0.25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "file", nargs="?", metavar="FILE", help="a CSV, TSV or XLSX file; - for standard input"
    )
    source.add_argument("--sample", action="store_true", help="use the table of the paper's cohorts")
    _options.add_prevalence(
        parser,
        type=str,
        metavar="COLUMN",
        help="the column of prevalences, or two of counts: positive/tested",
    )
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
        "--observed", metavar="COLUMN", help="a later prevalence; adds its parts by route of infection"
    )
    parser.add_argument(
        "--population",
        help="people in the cohort; adds head counts to --observed",
        **_number_or_column(read_count, "population"),
    )
    parser.add_argument(
        "--unit",
        action="append",
        default=[],
        type=_options.reading(_read_unit),
        metavar="percent|fraction|per-1000|per-100k",
        help="the unit of cells without their own; for one column, r=fraction, target=percent and so on",
    )
    parser.add_argument("--sheet", help="the sheet to read, if several have the columns")
    parser.add_argument("--encoding", help="the encoding of a text file, such as cp932 (default: detected)")
    parser.add_argument("--skip-invalid", action="store_true", help="give bad rows empty results and go on")
    parser.add_argument("-o", "--output", metavar="FILE", help="write a .csv, .tsv or .xlsx file")


def _number_or_column(read: Callable[[str, str], float], name: str) -> dict[str, Any]:
    def convert(text: str) -> float | str:
        return read(text, name) if is_number(text) else text

    return {"type": _options.reading(convert), "metavar": "NUMBER|COLUMN"}


def _read_unit(text: str) -> tuple[str, Unit]:
    role, _, name = text.lower().rpartition("=")
    roles = [role for role, domain in _DOMAINS.items() if domain is PROBABILITY]
    unit = {x.option: x for x in Unit if x >= 0}.get(name, rate_in(name) if "1" in name else None)
    if unit is None or role not in (EVERY_ROLE, *roles):
        raise InputError(
            f"{text!r}: give percent or fraction, or a rate such as per-1000 or per-100k, "
            f"alone or after one of {'=, '.join(roles)}="
        )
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
        uncertain, surveyed = (
            tuple(filter(x, PAIRS)) for x in (scenarios.has_interval, scenarios.has_counts)
        )
        added = AddedColumns(arguments.model, frozenset({*numbers, *wanted}), uncertain, surveyed)
        results = Results(
            scenarios.headings,
            free_names(added.names, scenarios.headings, _notify),
            _computed(scenarios, numbers, added),
            scenarios.row_count,
            scenarios.used_places,
            scenarios.decimal_mark,
        )
        _write(results, output)
    for notice in added.notices():
        _notify(notice)
    return 0


def _notify(message: str) -> None:
    print(f"hbvsym: {message}", file=sys.stderr)


def _inputs(given: Mapping[str, Any]) -> tuple[dict[str, float], dict[str, Wanted]]:
    """The inputs that are one number for every row, and those that are columns."""
    if (given["low"] is None) != (given["high"] is None):
        raise InputError("--low and --high name the two ends of an interval; give both")
    if given["population"] is not None and given["observed"] is None:
        raise InputError("--population turns the parts of --observed into head counts; give both")
    numbers, wanted = {}, {}
    for role, domain in _DOMAINS.items():
        value = given[role]
        if isinstance(value, str):
            if not value.strip():
                raise InputError(f"the name of the column for {role} is empty")
            wanted[role] = Wanted(value, domain, domain is PROBABILITY, is_count=role == "population")
        elif value is not None:
            if domain.excludes(float(value)):
                raise InputError(f"{role} = {value}: {domain.rule}")
            numbers[role] = value
    for role, _ in given["unit"]:
        if role != EVERY_ROLE and role not in wanted:
            raise InputError(f"--unit {role}= is for a column, and none is named for {role}")
    return numbers, wanted


def _computed(
    scenarios: Scenarios, numbers: Mapping[str, float], added: AddedColumns
) -> Iterator[tuple[list[Row], list[np.ndarray]]]:
    with _progress("writing", scenarios.row_count) as advance:
        for rows, values in scenarios:
            yield rows, added.values({**numbers, **values})
            advance(len(rows))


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
