"""``hbvsym check``: prove or refute a claim."""

import argparse
import json
import sys
from fractions import Fraction
from itertools import chain

from hbvsym._errors import InputError
from hbvsym._numerals import Bounds, ratio
from hbvsym.cli._options import add_json, read_model, reading
from hbvsym.cli._printing import add_printing, chosen_format, chosen_symbols, deliver, print_document
from hbvsym.interface.claims import SECONDS, Verdict, check, coq_for, document_of, summary_of

EXAMPLE = """\
hbvsym check "K(n+1,p,r) > K(n,p,r)"
hbvsym check "K(n,p,r) = r*p*n*(n-1)/2" --json
hbvsym check "K(n,p,r) < r*(n-1)" --assume "n >= 2" -o proof.pdf"""

_STATUS = {"proved": 0, "refuted": 1, "undecided": 3}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "claim",
        nargs="?",
        metavar="CLAIM",
        help="about every whole n >= 1, 0 < p < 1 and 0 < r <= 1; if it starts with -, put a space in it",
    )
    parser.add_argument(
        "--assume",
        nargs="+",
        action="append",
        default=[],
        metavar="FACT",
        help="narrow the claim, as in 'n >= 2'",
    )
    parser.add_argument(
        "--timeout", type=float, default=SECONDS, metavar="SECONDS", help=f"time limit (default: {SECONDS:g})"
    )
    parser.add_argument(
        "--model",
        type=reading(read_model),
        action="append",
        default=[],
        metavar="FILE.toml",
        help="let the claim call this model by its name, as it can the built-in ones; may be repeated",
    )
    add_json(parser)
    add_printing(parser)


def _value(value: Fraction | Bounds | None) -> object:
    return ratio(value) if isinstance(value, Fraction) else value


def _answer(verdict: Verdict, arguments: argparse.Namespace) -> bytes:
    choices = {"detail": arguments.detail, "proof": arguments.proof, "symbols": chosen_symbols(arguments)}
    point = verdict.counterexample
    answer = {
        "status": verdict.status,
        "claim": verdict.claim,
        "hypotheses": verdict.hypotheses,
        "reason": verdict.reason,
        "counterexample": None if point is None else {name: ratio(value) for name, value in point.items()},
        "lhs": _value(verdict.lhs),
        "rhs": _value(verdict.rhs),
        "difference": _value(verdict.difference),
        "tried": verdict.tried,
        "derivation": json.loads(verdict.derivation("json", **choices)) if verdict else None,
    }
    return (json.dumps(answer, indent=2, ensure_ascii=False) + "\n").encode()


def run(arguments: argparse.Namespace) -> int:
    if arguments.claim is None:
        if not arguments.assume or len(arguments.assume[-1]) < 2:
            raise InputError('give a claim, as in: hbvsym check "K(n,p,r) <= r*(n-1)"')
        arguments.claim = arguments.assume[-1].pop()  # It stood last, where --assume took it for a fact.
    if arguments.json and arguments.format not in (None, "json"):
        raise InputError(f"--json and --format {arguments.format} ask for different things; give one")
    if arguments.json:
        arguments.format = "json"
    name = chosen_format(arguments)
    verdict = check(
        arguments.claim, chain.from_iterable(arguments.assume), arguments.timeout, models=arguments.model
    )
    if name == "json":
        deliver(_answer(verdict, arguments), arguments)
    else:
        # Standard output holds nothing but the document, if one in another format was asked for there.
        taken = name != "text" and arguments.output in (None, "-")
        print(summary_of(verdict), end="\n\n" if verdict else "\n", file=sys.stderr if taken else sys.stdout)
        if verdict:
            print_document(document_of(verdict, arguments.detail), arguments, coq_for(verdict))
        elif arguments.output not in (None, "-"):
            print(f"there is no proof, so {arguments.output} was not written", file=sys.stderr)
    return _STATUS[verdict.status]
