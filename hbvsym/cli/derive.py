"""``hbvsym derive``: proved theorems, or the closed form of the user's own sum, in any format."""

import argparse
import json
import sys
import warnings
from collections.abc import Sequence
from fractions import Fraction

from hbvsym._errors import InputError, NoClosedForm
from hbvsym._quantities import read_exact, read_probability
from hbvsym.cli._printing import add_printing, chosen_format, deliver, print_document, settings
from hbvsym.interface import solving, theorems
from hbvsym.interface.theorems import Theorem
from hbvsym.proof.derivation import Derivation
from hbvsym.render.example import OutsideHypotheses
from hbvsym.theory import catalogue
from hbvsym.theory.notation import K, n, p, r

EXAMPLE = """\
hbvsym derive closed_form --at n=8 p=0.65% r=10%
hbvsym derive --list
hbvsym derive -o theory.pdf
hbvsym derive --weight "i*(n-i)/(i+2)" --from 1 --to n-1 --name variant -o variant.docx
hbvsym derive --expression "sum(k*x^k, k, 0, n)" --assume "x != 1" --symbols n=m --no-proof
hbvsym derive --model infectious.toml -o infectious.pdf"""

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
    parser.add_argument("--index", metavar="LETTER", help="the count of carriers in the weight (default: i)")
    parser.add_argument("--expression", metavar="E", help="find a form of E with no sum, limit or derivative")
    parser.add_argument(
        "--assume", nargs="+", action="extend", default=[], metavar="FACT", help="narrow E, as in 'x != 1'"
    )
    parser.add_argument("--model", metavar="FILE", help="a short paper on the model in this TOML file")
    parser.add_argument(
        "--name", metavar="LABEL", help="give your own result, and its lemmas, their own labels"
    )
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
    return {name: _value(name, text) for name, text in settings(words, "--at", "n=8 p=0.65%").items()}


def _own(arguments: argparse.Namespace) -> list[str]:
    """The options that were given for something of the user's own."""
    return [f"--{name}" for name in ("weight", "expression", "model") if getattr(arguments, name) is not None]


def _listing(arguments: argparse.Namespace) -> str:
    name = chosen_format(arguments)
    own = _own(arguments)
    others = (arguments.names, own, arguments.at, arguments.detail, arguments.symbols, not arguments.proof)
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


def _require_fitting(arguments: argparse.Namespace) -> None:
    """Refuse an option that would be ignored."""
    if len(_own(arguments)) > 1:
        raise InputError(f"{' and '.join(_own(arguments))} ask for different things; give one")
    if arguments.model is not None and (arguments.names or arguments.at):
        raise InputError("--model prints all that is proved of the model, and takes no names and no --at")
    if arguments.weight is None and (arguments.lower, arguments.upper, arguments.index) != (None,) * 3:
        raise InputError("--from, --to and --index belong to your own sum; give its weight with --weight")
    if arguments.assume and arguments.expression is None:
        raise InputError("--assume goes with --expression")
    if arguments.name is not None:
        if not _own(arguments):
            raise InputError("--name labels your own sum; give it with --weight, --expression or --model")
        theorems.require_label(arguments.name)


def _solved(arguments: argparse.Namespace) -> list[Theorem]:
    """The user's own sum or expression in closed form, if one was given."""
    if arguments.expression is not None:
        return [solving.closed_form(arguments.expression, arguments.assume)]
    if arguments.weight is None:
        return []
    given = {name: x for name in ("lower", "upper", "index") if (x := getattr(arguments, name)) is not None}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            return [solving.derive(arguments.weight, **given)]
        finally:
            for warning in caught:
                print(f"hbvsym: warning: {warning.message}", file=sys.stderr)


def _print(
    listed: Sequence[Derivation],
    own: Sequence[Theorem],
    point: dict[str, Fraction] | None,
    arguments: argparse.Namespace,
) -> None:
    named = [theorem.named(arguments.name) if arguments.name else theorem for theorem in own]
    derivations = [*listed, *map(theorems.derivation_of, named)]
    try:
        document = theorems.excerpt(derivations, arguments.detail, point, arguments.name or "")
    except OutsideHypotheses as error:
        if all(derivation.statement.lhs is K(n, p, r) for derivation in derivations):
            raise InputError(f"{error}; 'hbvsym risk' gives K for any n from 1 and any p") from None
        raise
    print_document(
        document, arguments, theorems.coq_of(derivations, arguments.expression or arguments.weight)
    )


def _print_model(arguments: argparse.Namespace) -> None:
    from hbvsym.cli._options import read_model
    from hbvsym.interface.defining import family_of

    family = family_of(read_model(arguments.model))
    derivations, unproved = family.paper()
    title = (f"The model {family.name}",)
    document = theorems.report(title, derivations, unproved, arguments.detail, arguments.name or "")
    print_document(document, arguments, theorems.coq_of(derivations))


def run(arguments: argparse.Namespace) -> int:
    _require_fitting(arguments)
    if arguments.list:
        deliver(_listing(arguments).encode(), arguments)
        return 0
    if chosen_format(arguments) == "coq" and arguments.at:
        raise InputError("--at does not apply to coq; choose another format")
    if arguments.model is not None:
        _print_model(arguments)
        return 0
    point = _point(arguments.at) if arguments.at else None
    listed = [catalogue.derivation(name) for name in dict.fromkeys(arguments.names)]
    try:
        own = _solved(arguments)
    except NoClosedForm as error:
        if error.recurrence is not None:
            _print(listed, [error.recurrence], None, arguments)
        raise
    if listed or own:
        _print(listed, own, point, arguments)
    elif point is None:
        everything = [catalogue.derivation(name) for name in catalogue.names()]
        print_document(theorems.paper(arguments.detail), arguments, theorems.coq_of(everything))
    else:
        raise InputError("--at needs a theorem: hbvsym derive closed_form --at n=8 p=0.65% r=10%")
    return 0
