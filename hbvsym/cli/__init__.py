"""The command line: arguments in, text out, no mathematics.

Internal. Each command is a module with ``EXAMPLE``, ``add_arguments(parser)`` and ``run(arguments)``,
which returns the exit status. Only the module of the command that was asked for is imported.
"""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

from hbvsym import __version__
from hbvsym._collector import collect_less
from hbvsym._errors import InputError, NoClosedForm

_COMMANDS = {
    "risk": "expected infections when n people share a needle",
    "solve": "the group size, risk or number of rounds that reaches a prevalence",
    "table": "run the model on every row of a spreadsheet",
    "derive": "print proved theorems, or find the closed form of your own sum",
    "check": "prove or refute a claim",
    "estimate": "the risk that a count of cases points to, with its exact interval",
    "attribute": "split an observed prevalence by route, beside what the model predicts",
    "verify": "have Coq recheck theorems, or a proof saved as .v",
    "reproduce": "recompute the paper: derivations, figures, audit and report",
    "export": "the proved formula as C, R, JavaScript or a workbook",
    "accuracy": "measure the compiled functions against the reference, on this machine",
}
_BAD_INPUT, _UNDECIDED, _INTERNAL_ERROR, _INTERRUPTED, _CLOSED_PIPE = 2, 3, 70, 130, 141


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # So that -1% is a bad value, not an option.

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def _parser(wanted: str | None) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="hbvsym",
        description="Hepatitis B infection through shared needles, after Okamoto (2013).",
        epilog="example:\n  hbvsym risk -n 8 -p 0.65% --rounds 4",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"hbvsym {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # An abbreviation would stop working when a later option shares it.
        )
        if name == wanted:
            module = import_module(f"hbvsym.cli.{name}")
            module.add_arguments(command)
            command.epilog = "examples:\n" + "\n".join(f"  {line}" for line in module.EXAMPLE.splitlines())
            command.set_defaults(run=module.run)
    return parser


def _fail(message: object, status: int) -> int:
    print(f"hbvsym: {message}", file=sys.stderr)
    return status


@contextmanager
def _warnings_as_notices() -> Iterator[None]:
    """Each warning is one line, once, with no word of the source file that gave it."""
    said: set[str] = set()

    def show(message: object, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            print(f"hbvsym: warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if argv is None:
        collect_less()
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        parser = _parser(words[0] if words else None)
        arguments = parser.parse_args(words)
        if arguments.command is None:
            parser.print_help(sys.stderr)
            return _BAD_INPUT
        with _warnings_as_notices():
            status: int = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except NoClosedForm as error:
        return _fail(error, _UNDECIDED)
    except InputError as error:
        return _fail(error, _BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes again at exit.
        return _CLOSED_PIPE
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else error, _BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except Exception as error:
        if os.environ.get("HBVSYM_DEBUG"):
            raise
        return _fail(f"internal error: {error!r}; set HBVSYM_DEBUG=1 for a traceback", _INTERNAL_ERROR)
