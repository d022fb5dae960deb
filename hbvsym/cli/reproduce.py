"""``hbvsym reproduce``: the derivations, figures, audit and report, with a summary."""

import argparse
import sys
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from hbvsym._errors import InputError
from hbvsym._files import require_suffix
from hbvsym._numerals import counted, fixed, fixed_percent, percent
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym.cli._columns import paragraph
from hbvsym.study import _findings
from hbvsym.study._audit import audit, tally
from hbvsym.study._cohorts import AT_BIRTH, OBSERVED, OLDEST
from hbvsym.study._verdicts import PaperClaim

EXAMPLE = "hbvsym reproduce\nhbvsym reproduce -o okamoto"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        default="out",
        help="the folder to write in, made if need be; other files in it are left alone (default: out)",
    )


def run(arguments: argparse.Namespace) -> int:
    from hbvsym.study import _reproduction  # Slow to load, and --help has no use for it.

    if not arguments.output:
        raise InputError("-o is empty; give a folder, such as out")
    if not Path(arguments.output).is_dir():
        require_suffix(arguments.output, "a folder, with report.html in it,")
    directory, claims = Path(arguments.output), audit()
    _reproduction.reproduce(directory, claims, lambda stage: print(stage, file=sys.stderr, flush=True))
    places = {
        _reproduction.REPORT: "findings, calculator, audit, figures and derivations; open this first",
        _reproduction.AUDIT: "each claim with its recomputed value and verdict",
        _reproduction.FIGURES: "as PNG and PDF",
        _reproduction.DERIVATIONS: "as LaTeX and Markdown",
    }
    width = len(str(directory / max(places, key=len)))
    written = ["Wrote:", *(f"  {directory / name!s:<{width}}  {what}" for name, what in places.items())]
    paragraphs = [
        _proved(),
        "\n".join(_cohort_table()),
        _finding(claims),
        _audited(claims),
        "\n".join(written),
    ]
    print("\n\n".join(paragraphs))
    return 0


def _proved() -> str:
    from hbvsym.interface.theorems import theorem, theorems

    closed_form = textwrap.indent(str(theorem("closed_form")), "  ")
    return f"Proved {len(theorems())} theorems and lemmas, among them closed_form:\n{closed_form}"


def _cohort_table() -> Iterator[str]:
    rounds = _findings.TABLE_ROUNDS
    yield (
        f"Prevalence among those born in {OLDEST.name}, from {percent(AT_BIRTH)} at birth, with "
        f"r = {percent(PAPER_TRANSMISSION)} (the paper's assumption):"
    )
    yield f"{'people per needle':>19}" + "".join(f"{counted(k, 'round'):>11}" for k in rounds)
    for n in _findings.TABLE_SIZES:
        values = [_findings.reached(n, k) for k in rounds]
        cells = "".join(
            f"{fixed_percent(value, 3):>10}{'*' if value >= OBSERVED else ' '}" for value in values
        )
        yield f"{n:>19} {cells}".rstrip()
    sizes = "".join(f"{fixed(_findings.needed(rounds=k).average):>11}" for k in rounds)
    yield f"{f'needed for {percent(OBSERVED)}':>19}{sizes}"
    yield f"  * reaches the {percent(OBSERVED)} observed in 1995"


def _finding(claims: Sequence[PaperClaim]) -> str:
    said = (_findings.headline(), _findings.assessment(claims), _findings.conclusion(claims))
    return "\n".join(map(paragraph, said))


def _audited(claims: Sequence[PaperClaim]) -> str:
    counts = (f"{count:>4}  {verdict}" for verdict, count in tally(claims).items())
    return "\n".join([f"Audited {len(claims)} claims of the paper:", *counts])
