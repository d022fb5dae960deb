"""``hbvsym verify``: have Coq recheck theorems."""

import argparse
import json
import sys
from dataclasses import asdict, replace
from pathlib import Path

from tqdm import tqdm

from hbvsym._errors import InputError
from hbvsym.cli._options import add_json
from hbvsym.interface.coq import recheck
from hbvsym.render.coq.checking import Ruling, compiler, judge
from hbvsym.theory import catalogue

EXAMPLE = """\
hbvsym verify closed_form
hbvsym verify proof.v
hbvsym verify"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names", nargs="*", metavar="NAME | FILE.v", help="built-in theorems (default: all), or one Coq file"
    )
    add_json(parser)


def _rulings(names: list[str]) -> list[Ruling]:
    paths = [name for name in names if name.lower().endswith(".v")]
    if paths and len(names) > 1:
        raise InputError(f"give {paths[0]} by itself: verify takes one file, or the names of theorems")
    compiler()
    content = Path(paths[0]).read_bytes() if paths else b""
    layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(desc="Coq is checking", total=1, bar_format=layout, leave=False, disable=None) as bar:
        if paths:
            rulings = judge(content, lambda fraction: bar.update(fraction - bar.n))
            return [replace(ruling, name=ruling.name or paths[0]) for ruling in rulings]
        derivations = [catalogue.derivation(name) for name in dict.fromkeys(names or catalogue.names())]
        if bar.disable and len(derivations) > 1:  # A log shows no bar.
            print(f"Coq is checking {len(derivations)} theorems", file=sys.stderr, flush=True)
        return recheck(derivations, lambda share: bar.update(min(share / len(derivations), 1 - bar.n)))


def _line(ruling: Ruling) -> str:
    if ruling.problem:
        return f"FAILED    {ruling.name}: {ruling.problem}"
    stated = "" if ruling.statement == f"Claim.{ruling.name}" else f" : {ruling.statement}"
    axioms = ", ".join(axiom.rpartition(".")[2] for axiom in ruling.assumptions) or "nothing"
    return f"accepted  {ruling.name}{stated}\n          assumes {axioms}"


def run(arguments: argparse.Namespace) -> int:
    rulings = _rulings(arguments.names)
    failed = sum(ruling.problem is not None for ruling in rulings)
    if arguments.json:
        print(json.dumps({"accepted": not failed, "theorems": [asdict(x) for x in rulings]}, indent=2))
        return int(failed > 0)
    print(*map(_line, rulings), sep="\n")
    if failed:
        print(f"Not verified: {failed} of {len(rulings)} failed.")
    else:
        theorems = {1: "the theorem", 2: "both theorems"}.get(len(rulings), f"all {len(rulings)} theorems")
        print(f"Coq accepts {theorems}, with no axiom but the classical ones of its standard library.")
    return int(failed > 0)
