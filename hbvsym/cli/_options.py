"""The options that several commands share, so that they are spelt, read and explained alike.

Each ``add_*`` takes ``add_argument``'s keywords, which replace its own: ``type=str`` keeps the text.
"""

import argparse
import json
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from hbvsym._errors import InputError
from hbvsym._numerals import percent
from hbvsym._quantities import PAPER_TRANSMISSION, VIRUSES, read_count, read_group_size, read_probability
from hbvsym.models import records as _models
from hbvsym.models.families import Model
from hbvsym.models.files import is_a_file, shipped

Value = TypeVar("Value")


def reading(read: Callable[..., Value], **keywords: Any) -> Callable[[str], Value]:
    """An argparse ``type`` that keeps the reader's own message, which argparse would replace."""

    def convert(text: str) -> Value:
        try:
            return read(text, **keywords)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def add_group_size(parser: argparse.ArgumentParser, **changes: Any) -> None:
    """``-n``, required."""
    settings: dict[str, Any] = {
        "required": True,
        "type": reading(read_group_size),
        "help": "people per needle, at least 1; an average such as 7.5 will do",
    }
    parser.add_argument("-n", **(settings | changes))


def add_prevalence(parser: argparse.ArgumentParser, **changes: Any) -> None:
    """``-p``, required."""
    settings: dict[str, Any] = {
        "required": True,
        "type": reading(read_probability, name="p"),
        "help": "prevalence at the start, as 0.65%% or 0.0065",
    }
    parser.add_argument("-p", **(settings | changes))


def add_transmission(parser: argparse.ArgumentParser, **changes: Any) -> None:
    """``-r`` or ``--virus``, to be read by `transmission`."""
    settings: dict[str, Any] = {
        "type": reading(read_probability, name="r"),
        "help": "chance that a contaminated needle infects (default: the paper's assumption, 10%%)",
    }
    either = parser.add_mutually_exclusive_group()
    either.add_argument("-r", **(settings | changes))
    figures = ", ".join(f"{name} {percent(virus.r)}%" for name, virus in VIRUSES.items())
    either.add_argument("--virus", choices=VIRUSES, type=str.lower, help=f"take r from the paper: {figures}")


def add_rounds(parser: argparse.ArgumentParser, **changes: Any) -> None:
    """``--rounds``, by default 1."""
    settings: dict[str, Any] = {
        "default": 1,
        "type": reading(read_count, name="rounds"),
        "help": "how many times everyone is injected (default: 1)",
    }
    parser.add_argument("--rounds", **(settings | changes))


def read_model(text: str) -> Model:
    """What is typed after ``--model``: a built-in model, a shipped file's name, or the path of a file."""
    if not is_a_file(text):
        return _models.parse_model(text)
    from hbvsym.interface.defining import load_model  # Only a file needs SymPy.

    return load_model(text)


def add_model(parser: argparse.ArgumentParser) -> None:
    """``--model``, by default the paper's."""
    parser.add_argument(
        "--model",
        default="persistent",
        type=reading(read_model),
        help=f"how a needle infects: {_models.spellings()} (default: persistent, the paper's); "
        f"or a model file, FILE.toml, such as our {' and '.join(shipped())}",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    """``--json``, to be answered by `print_json`."""
    parser.add_argument("--json", action="store_true", help="print JSON, with fractions at full precision")


def transmission(arguments: argparse.Namespace) -> tuple[Any, str | None]:
    """The value of r, and its source unless the user gave it. The output should name that source."""
    if arguments.r is not None:
        return arguments.r, None
    if arguments.virus:
        return VIRUSES[arguments.virus].r, VIRUSES[arguments.virus].source
    return PAPER_TRANSMISSION, "assumed, as in Okamoto 2013; set it with -r"


def print_json(answer: Mapping[str, object]) -> None:
    """Print strict JSON: NaN and infinity are errors, so give None for them."""
    print(json.dumps(answer, indent=2, allow_nan=False))
