"""``hbvsym export``: the proved formula as a file for another language."""

import argparse
import sys

from hbvsym._errors import InputError
from hbvsym.cli._printing import deliver

EXAMPLE = """\
hbvsym export r -o hbvsym.R
hbvsym export c -o hbvsym.h
hbvsym export js -o hbvsym.mjs
hbvsym export xlsx -o hbvsym.xlsx"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "target",
        choices=("c", "r", "js", "xlsx"),
        type=str.lower,
        help="a C99 header, R functions, an ES module, or a workbook with live formulas",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write this file instead of standard output")


def run(arguments: argparse.Namespace) -> int:
    from hbvsym.codegen.targets import c, javascript, r, workbook  # Slow to load; --help has no use for them.

    if arguments.output == "":
        raise InputError("-o is empty; give a file name")
    if arguments.target != "xlsx":
        language = {"c": c, "r": r, "js": javascript}[arguments.target]
        deliver(language.source().encode(), arguments)
    elif arguments.output not in (None, "-"):
        deliver(workbook.content(), arguments)
    elif sys.stdout.isatty():
        raise InputError("a workbook cannot be shown on a terminal; add -o hbvsym.xlsx")
    else:
        sys.stdout.buffer.write(workbook.content())
    return 0
