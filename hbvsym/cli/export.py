"""``hbvsym export``: the proved formula as a file for another language."""

import argparse
import sys

from hbvsym._errors import InputError
from hbvsym._files import require_suffix
from hbvsym.cli import _options
from hbvsym.cli._printing import deliver
from hbvsym.models.records import PERSISTENT, model_text

EXAMPLE = """\
hbvsym export r -o hbvsym.R
hbvsym export c -o hbvsym.h
hbvsym export js -o hbvsym.mjs --model flushing:0.5
hbvsym export xlsx -o hbvsym.xlsx"""

_TARGETS = {
    "c": ("a C header", ".h", ".c", ".hpp", ".cpp"),
    "r": ("an R script", ".R"),
    "js": ("a JavaScript module", ".mjs", ".js"),
    "xlsx": ("a workbook", ".xlsx"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "target",
        choices=_TARGETS,
        type=str.lower,
        help="a C99 header, R functions, an ES module, or a workbook with live formulas",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write this file instead of standard output")
    _options.add_model(parser)


def run(arguments: argparse.Namespace) -> int:
    from hbvsym.codegen.targets import c, javascript, r, workbook  # Slow to load; --help has no use for them.

    if arguments.output == "":
        raise InputError("-o is empty; give a file name")
    require_suffix(arguments.output, *_TARGETS[arguments.target])
    if arguments.target != "xlsx":
        from hbvsym.interface.defining_exports import export_of

        language = {"c": c, "r": r, "js": javascript}[arguments.target]
        deliver(language.source(export_of(arguments.model)).encode(), arguments)
    elif arguments.model != PERSISTENT:
        raise InputError(
            f"the workbook has the paper's needle only; export {model_text(arguments.model)} to c, r or js"
        )
    elif arguments.output not in (None, "-"):
        deliver(workbook.content(), arguments)
    elif sys.stdout.isatty():
        raise InputError("a workbook cannot be shown on a terminal; add -o hbvsym.xlsx")
    else:
        sys.stdout.buffer.write(workbook.content())
    return 0
