"""The options of the commands that print derivations, and the printing itself."""

import argparse
import re
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence

from hbvsym import _files
from hbvsym._errors import InputError
from hbvsym.render import formats, text
from hbvsym.render.blocks import Document

_NARROWEST = 60


def add_printing(parser: argparse.ArgumentParser) -> None:
    """``--format``, ``--fragment``, ``--detail``, ``--no-proof``, ``--symbols`` and ``-o``."""
    parser.add_argument(
        "--format", choices=formats.FORMATS, type=str.lower, help="default: by the suffix of -o, or else text"
    )
    parser.add_argument(
        "--fragment", action="store_true", help="leave out the preamble and title (latex, markdown, html)"
    )
    parser.add_argument(
        "--detail",
        action="store_true",
        help="prove standard lemmas too, and show each step's side conditions",
    )
    parser.add_argument("--no-proof", dest="proof", action="store_false", help="print the statement alone")
    parser.add_argument(
        "--symbols", nargs="+", action="extend", metavar="OLD=NEW", help="rename variables and functions"
    )
    parser.add_argument("-o", "--output", metavar="PATH", help="write this file instead of standard output")


def settings(words: Sequence[str], option: str, example: str) -> dict[str, str]:
    """The words after an option that takes ``NAME=VALUE ...``."""
    found: dict[str, str] = {}
    for setting in re.split(r"[\s,]+", re.sub(r"\s*=\s*", "=", " ".join(words)).strip(" ,")):
        name, equals, value = setting.partition("=")
        if not (name and equals):
            raise InputError(f"{option} takes values such as {example}, not {setting!r}; put names first")
        if name in found:
            raise InputError(f"{option} gives {name} twice")
        found[name] = value
    return found


def chosen_symbols(arguments: argparse.Namespace) -> formats.Symbols:
    return settings(arguments.symbols, "--symbols", "n=m p=pi") if arguments.symbols else None


def chosen_format(arguments: argparse.Namespace) -> str:
    """The format asked for, if it can be written. Call this before any long work."""
    default = "latex" if arguments.fragment else "text"
    name: str = arguments.format or formats.format_of(arguments.output or "", default)
    formats.require_suffix(arguments.output, name)
    formats.require(name, arguments.fragment, arguments.proof, chosen_symbols(arguments))
    if name in formats.BINARY and _to_screen(arguments):
        raise InputError(f"a {name.upper()} file cannot be shown on a terminal; add -o derivation.{name}")
    return name


def _to_screen(arguments: argparse.Namespace) -> bool:
    return arguments.output in (None, "-") and sys.stdout.isatty()


def deliver(content: bytes, arguments: argparse.Namespace) -> None:
    """Send finished output to ``-o``, or else to standard output."""
    if arguments.output not in (None, "-"):
        _files.write(arguments.output, content)
        print(f"wrote {arguments.output}", file=sys.stderr)
    elif content.startswith((b"%PDF", b"PK\x03\x04")):
        sys.stdout.buffer.write(content)
    else:
        sys.stdout.write(content.decode())


def print_document(
    document: Document, arguments: argparse.Namespace, coq: Callable[[Mapping[str, str]], str] | None = None
) -> None:
    """``coq`` is as in `formats.written`."""
    width = text.WIDTH
    if _to_screen(arguments):
        width = max(_NARROWEST, min(shutil.get_terminal_size().columns - 1, width))
    name, symbols = chosen_format(arguments), chosen_symbols(arguments)
    content = formats.written(
        document, name, arguments.fragment, width, proof=arguments.proof, symbols=symbols, coq=coq
    )
    deliver(content, arguments)
