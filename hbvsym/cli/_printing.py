"""The options of the commands that print derivations, and the printing itself."""

import argparse
import shutil
import sys

from hbvsym import _files
from hbvsym._errors import InputError
from hbvsym.render import formats, text
from hbvsym.render.blocks import Document

_NARROWEST = 60


def add_printing(parser: argparse.ArgumentParser) -> None:
    """``--format``, ``--fragment``, ``--detail`` and ``-o``."""
    parser.add_argument(
        "--format", choices=formats.FORMATS, type=str.lower, help="default: by the suffix of -o, or else text"
    )
    parser.add_argument(
        "--fragment", action="store_true", help="leave out the preamble and title (latex, markdown, html)"
    )
    parser.add_argument("--detail", action="store_true", help="show the side conditions of each step")
    parser.add_argument("-o", "--output", metavar="PATH", help="write this file instead of standard output")


def chosen_format(arguments: argparse.Namespace) -> str:
    """The format asked for, if it can be written. Call this before any long work."""
    default = "latex" if arguments.fragment else "text"
    name: str = arguments.format or formats.format_of(arguments.output or "", default)
    formats.require(name, arguments.fragment)
    if name == "pdf" and _to_screen(arguments):
        raise InputError("a PDF cannot be shown on a terminal; add -o derivation.pdf")
    return name


def _to_screen(arguments: argparse.Namespace) -> bool:
    return arguments.output in (None, "-") and sys.stdout.isatty()


def deliver(content: bytes, arguments: argparse.Namespace) -> None:
    """Send finished output to ``-o``, or else to standard output."""
    if arguments.output not in (None, "-"):
        _files.write(arguments.output, content)
        print(f"wrote {arguments.output}", file=sys.stderr)
    elif content.startswith(b"%PDF"):
        sys.stdout.buffer.write(content)
    else:
        sys.stdout.write(content.decode())


def print_document(document: Document, arguments: argparse.Namespace) -> None:
    width = text.WIDTH
    if _to_screen(arguments):
        width = max(_NARROWEST, min(shutil.get_terminal_size().columns - 1, width))
    deliver(formats.written(document, chosen_format(arguments), arguments.fragment, width), arguments)
