"""The public interface is kept for good. ``python -m tests.test_interface`` prints it as it is now."""

import argparse
import inspect
import io
import json
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

import pytest

import hbvsym
from hbvsym import cli
from hbvsym.theory import catalogue

MODULES = ["hbvsym", "hbvsym.reference", "hbvsym.study", "hbvsym.study.figures", "hbvsym.symbols"]
JSON_COMMANDS = [
    "risk -n 8 -p 1% --people 800 --elasticities --json",
    "risk -n 5..16 -p 1% --json",
    "solve group-size --target 2% -p 1% --json",
    "solve transmission --target 99% -n 2 -p 1% --json",
    "check n<2 --json",
    "derive binomial_total --format json",
    "accuracy --points 1 --json",
    "estimate --cases 7 --people 400 -n 10 -p 3% --json",
    "attribute --birth 1% --observed 2% -n 5 --population 9 --json",
]


def parameters(function):
    """The signature without annotations, and with ``...`` for a default that is a table of data."""
    bare = [
        x.replace(annotation=x.empty, default=... if len(repr(x.default)) > 60 else x.default)
        for x in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "...")


def members(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("hbvsym")]
    found = {member for base in own for member in (*vars(base), *inspect.get_annotations(base))}
    for member in sorted(member for member in found if not member.startswith("_")):
        value = getattr(kind, member, None)
        yield f"{name}.{member}{parameters(value) if inspect.isfunction(value) else ''}"


def options(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from options(command)
        elif action.dest != "help":
            for word in action.option_strings or [action.metavar or action.dest.upper()]:
                yield from (f"{parser.prog} {word} {choice}".strip() for choice in action.choices or [""])


def results():
    """What functions return, of classes whose names are not public."""
    return {
        "hbvsym.attribute()": hbvsym.attribute(0.01, 0.02, 8, 0.1, 4),
        "hbvsym.elasticities()": hbvsym.elasticities(8, 0.01, 0.1),
        "hbvsym.breakdown()": hbvsym.breakdown(0.01, 0.02, 8, 0.1, 4),
        "hbvsym.estimate_risk()": hbvsym.estimate_risk(7, 400, 10, 0.03),
        "hbvsym.outbreak()": hbvsym.outbreak(800, 8, 0.01, 0.1),
        "hbvsym.ranges()": hbvsym.ranges((5, 16), 0.01, 0.1),
        "hbvsym.study.audit()[0]": hbvsym.study.audit()[0],
        "hbvsym.study.head_counts()": hbvsym.study.head_counts(hbvsym.study.COHORTS[0], 8),
    }


def keys(line):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO())) as out:
        cli.main(line.split())
    out.seek(0)
    return (f"hbvsym {line.split()[0]}: JSON key {key}" for key in json.load(out))


def interface():
    for module in map(import_module, MODULES):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield name + (parameters(value) if inspect.isfunction(value) else "")
            if inspect.isclass(value) and module.__name__ != "hbvsym.symbols":
                yield from members(name, value)
    for command in cli._COMMANDS:
        yield from options(cli._parser(command))
    for name, result in results().items():
        yield from members(name, type(result))
    family = hbvsym.define("h*r*p*q*(n-1)", ["0 < h <= 1"])
    for name, owner, promised in (
        ("hbvsym.define()", family, ("name", "parameters", "theorems", "unproved")),
        ("hbvsym.define()()", family(h=1), ("family", "theorems")),
    ):
        yield from (f"{name}.{member}" for member in promised if hasattr(owner, member))
    for line in JSON_COMMANDS:
        yield from keys(line)
    yield from (f"theorem {name}" for name in catalogue.names())


def test_the_interface_is_the_pinned_one():
    pinned = set(Path(__file__).with_name("interface.txt").read_text("utf-8").splitlines())
    present = set(interface())
    assert pinned - present == set(), "these were promised to users"
    assert present - pinned == set(), "add these to interface.txt, or make them private"


@pytest.mark.parametrize("command", cli._COMMANDS)
def test_the_help_of_each_command_has_an_example(command, cli):
    outcome = cli(command, "--help")
    assert outcome.status == 0
    assert f"hbvsym {command}" in outcome.out.partition("examples:")[2]


if __name__ == "__main__":
    print(*sorted(set(interface())), sep="\n")
