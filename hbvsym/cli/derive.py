"""``hbvsym derive``: proved theorems, or the closed form of the user's own sum, in any format."""

import argparse
import json
import re
from collections.abc import Sequence
from fractions import Fraction

from hbvsym._errors import InputError
from hbvsym._quantities import read_exact, read_probability
from hbvsym.cli._printing import add_printing, chosen_format, deliver, print_document
from hbvsym.interface import solving, theorems
from hbvsym.proof.derivation import Derivation
from hbvsym.render.blocks import Document
from hbvsym.render.example import OutsideHypotheses
from hbvsym.theory import catalogue
from hbvsym.theory.notation import K, n, p, r

EXAMPLE = """\
hbvsym derive closed_form --at n=8 p=0.65% r=10%
hbvsym derive --list
hbvsym derive -o theory.pdf
hbvsym derive --weight "i*(n-i)/(i+2)" --from 1 --to n-1 --format latex"""

_PROBABILITIES = ("p", "r")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="theorems to print (default: the whole theory)"
    )
    parser.add_argument("--list", action="store_true", help="name the theorems")
    parser.add_argument(
        "--weight",
        metavar="W",
        help="find the closed form of the sum of B(i;n,p) * W; if W starts with -, write --weight=W",
    )
    parser.add_argument("--from", dest="lower", metavar="A", help="the first i of that sum (default: 0)")
    parser.add_argument("--to", dest="upper", metavar="B", help="the last i of that sum (default: n)")
    parser.add_argument(
        "--at", nargs="+", action="extend", metavar="X=VALUE", help="add a worked example at these values"
    )
    add_printing(parser)


def _value(name: str, text: str) -> Fraction:
    """A decimal, a percentage or a ratio, exactly."""
    top, slash, bottom = text.partition("/")
    value = Fraction(read_exact(top, name, "8, 0.65% or 1/3"))
    if slash:
        divisor = Fraction(read_exact(bottom, name, "8, 0.65% or 1/3"))
        if not divisor:
            raise InputError(f"{name} = {text} divides by zero")
        value /= divisor
    if name in _PROBABILITIES and not 0 <= value <= 1:
        if not slash:
            read_probability(text, name)  # Its error suggests the percentage that was probably meant.
        raise InputError(f"{name} = {text} is not a probability; give 0 to 1, or 0% to 100%")
    return value


def _point(words: Sequence[str]) -> dict[str, Fraction]:
    point = {}
    for setting in re.split(r"[\s,]+", re.sub(r"\s*=\s*", "=", " ".join(words)).strip(" ,")):
        name, equals, text = setting.partition("=")
        if not (name and equals):
            raise InputError(
                f"--at takes values such as n=8 p=0.65%, not {setting!r}; put theorems' names first"
            )
        if name in point:
            raise InputError(f"--at gives {name} twice")
        point[name] = _value(name, text)
    return point


def _listing(arguments: argparse.Namespace) -> str:
    name = chosen_format(arguments)
    others = (arguments.names, arguments.weight is not None, arguments.at, arguments.detail)
    if any(others) or name not in ("text", "json"):
        raise InputError("--list goes only with -o and --format text or json")
    chapters = theorems.titles()
    if name == "json":
        rows = [
            {"name": theorem, "title": title, "chapter": chapter}
            for chapter, titles in chapters.items()
            for theorem, title in titles.items()
        ]
        return json.dumps({"theorems": rows}, indent=2, ensure_ascii=False) + "\n"
    column = max(map(len, catalogue.names()))
    return "\n".join(
        f"{chapter}\n" + "".join(f"  {theorem:<{column}}  {title}\n" for theorem, title in titles.items())
        for chapter, titles in chapters.items()
        if titles
    )


def _wanted(arguments: argparse.Namespace) -> list[Derivation]:
    derivations = [catalogue.derivation(name) for name in dict.fromkeys(arguments.names)]
    if arguments.weight is not None:
        limits = {end: getattr(arguments, end) for end in ("lower", "upper")}
        given = {end: limit for end, limit in limits.items() if limit is not None}
        derivations.append(theorems.derivation_of(solving.derive(arguments.weight, **given)))
    return derivations


def _excerpt(derivations: Sequence[Derivation], detail: bool, point: dict[str, Fraction] | None) -> Document:
    try:
        return theorems.excerpt(derivations, detail, point)
    except OutsideHypotheses as error:
        if all(derivation.statement.lhs is K(n, p, r) for derivation in derivations):
            raise InputError(f"{error}; 'hbvsym risk' gives K for any n from 1 and any p") from None
        raise


def run(arguments: argparse.Namespace) -> int:
    if arguments.weight is None and (arguments.lower, arguments.upper) != (None, None):
        raise InputError("--from and --to are the limits of your own sum; give its weight with --weight")
    if arguments.list:
        deliver(_listing(arguments).encode(), arguments)
        return 0
    chosen_format(arguments)
    point = _point(arguments.at) if arguments.at else None
    if derivations := _wanted(arguments):
        print_document(_excerpt(derivations, arguments.detail, point), arguments)
    elif point is None:
        print_document(theorems.paper(arguments.detail), arguments)
    else:
        raise InputError("--at needs a theorem: hbvsym derive closed_form --at n=8 p=0.65% r=10%")
    return 0
