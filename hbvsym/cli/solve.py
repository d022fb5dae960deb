"""``hbvsym solve``: the group size, risk or number of rounds that reaches a prevalence."""

import argparse
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from hbvsym._errors import InputError
from hbvsym._quantities import LARGEST_COUNT, counted, number, percent, read_probability
from hbvsym.cli import _options
from hbvsym.models.records import PERSISTENT, Model, model_text
from hbvsym.numeric import inverses
from hbvsym.numeric.forward import prevalence_after

EXAMPLE = """\
hbvsym solve group-size --target 1.46% -p 0.65% --rounds 4
hbvsym solve transmission --target 1.46% -p 0.65% -n 5 --rounds 4
hbvsym solve rounds --target 1.46% -p 0.65% -n 5 --json"""

_OUT_OF_REACH = 1
_DIGITS = 6
_VAST = 1e9  # Only a larger group than this can owe its result to the rounding of the ceiling.


@dataclass(frozen=True)
class _Answer:
    """The value sought, or None with the ceiling; and the same in words."""

    value: float | None
    lines: list[str]
    ceiling: float | None = None
    extras: dict[str, int | None] = field(default_factory=dict)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("unknown", choices=_SOLVERS, help="what to solve for; give the other quantities")
    parser.add_argument(
        "--target",
        required=True,
        type=_options.reading(read_probability, name="target"),
        help="the prevalence to reach, as 1.46%% or 0.0146",
    )
    _options.add_prevalence(parser)
    _options.add_group_size(parser, required=False)
    _options.add_transmission(parser)
    _options.add_rounds(parser, default=None)
    _options.add_model(parser)
    _options.add_json(parser)


def _beside(prevalence: float, target: float) -> str:
    """A percentage with enough digits to tell it from the target."""
    digits = next((d for d in range(4, 16) if percent(prevalence, d) != percent(target, d)), 15)
    return percent(prevalence, digits)


def _out_of_reach(target: float, ceiling: float, subject: str, limit: str, **extras: None) -> _Answer:
    lines = [
        f"Out of reach: no {subject} takes prevalence to {percent(target, 15)}.",
        f"The ceiling is {_beside(ceiling, target)}, {limit}.",
    ]
    return _Answer(None, lines, ceiling, {**extras})


def _is_near(target: float, prevalence: float) -> bool:
    """Whether rounding could have put a target on the wrong side of a prevalence."""
    return math.isclose(target, prevalence, rel_tol=1e-14)


def _as_typed(inverse: str, model: Model, *inputs: float) -> float:
    """The reference's answer for the decimals that the user typed, and not for the nearest floats."""
    from hbvsym import reference

    return float(getattr(reference, inverse)(*map(repr, inputs), model=model, digits=17))


def _is_exactly(target: float, n: float, p: float, r: float, rounds: float, model: Model) -> bool:
    """Whether the decimals that the user typed give the very target, which their floats may just miss."""
    if not _is_near(target, prevalence_after(n, p, r, rounds, model=model)):
        return False
    from hbvsym import reference

    exact = reference.prevalence_after(*map(repr, (n, p, r, rounds)), model=model)
    return Decimal(str(exact)) == Decimal(repr(target))


def _group_size(target: float, p: float, r: float, rounds: int, model: Model) -> _Answer:
    size = inverses.group_size_for(target, p, r, rounds, model=model)
    top = inverses.ceiling(p, r, rounds, model)
    doubtful = _VAST < size < math.inf and _is_near(target, top)
    if size == math.inf or (
        doubtful and _as_typed("group_size_for", model, target, p, r, rounds) == math.inf
    ):
        limit = "which ever larger groups approach" if top > p else "the prevalence at the start"
        return _out_of_reach(target, top, "group size", limit, whole=None)
    whole = int(inverses.min_group_size(target, p, r, rounds, model=model))
    if 1 < whole <= _VAST and _is_exactly(target, whole - 1, p, r, rounds, model):
        whole -= 1
        size = float(whole)

    def outcome(n: int) -> str:
        return f"{n:,} give{'s' * (n == 1)} {_beside(prevalence_after(n, p, r, rounds, model=model), target)}"

    lines = [f"Group size: {number(size, _DIGITS)} per needle"]
    if whole <= LARGEST_COUNT:
        outcomes = f" ({outcome(whole)}; {outcome(whole - 1)})" if whole > 1 else ""
        lines.append(f"In whole people: {whole:,}{outcomes}")
    return _Answer(size, lines, extras={"whole": whole})


def _transmission(target: float, p: float, n: float, rounds: int, model: Model) -> _Answer:
    r = inverses.transmission_for(target, n, p, rounds, model=model)
    top = prevalence_after(n, p, 1.0, rounds, model=model)
    if r == math.inf and _is_near(target, top):
        r = _as_typed("transmission_for", model, target, n, p, rounds)
    if r == math.inf:
        return _out_of_reach(target, top, "risk", "at r = 100%" + ", after rounding" * (top == 1))
    return _Answer(r, [f"Risk from a contaminated needle: r = {percent(r, _DIGITS)}"])


def _rounds(target: float, p: float, n: float, r: float, model: Model) -> _Answer:
    rounds = inverses.rounds_for(target, n, p, r, model=model)
    if rounds == math.inf or target == 1 > p:  # Only rounding ever takes prevalence to 1.
        if n > 1 and p and r:
            return _out_of_reach(target, 1.0, "number of rounds", "which ever more rounds approach")
        return _out_of_reach(target, p, "number of rounds", "the prevalence at the start")
    if rounds and _is_exactly(target, n, p, r, rounds - 1, model):
        rounds -= 1

    def outcome(k: float) -> str:
        return f"after {k:,.0f} it is {_beside(prevalence_after(n, p, r, k, model=model), target)}"

    outcomes = f" ({outcome(rounds)}; {outcome(rounds - 1)})" if rounds else ""
    return _Answer(int(rounds), [f"Rounds: {rounds:,.0f}{outcomes}"])


_SOLVERS: dict[str, tuple[str, Callable[..., _Answer]]] = {
    "group-size": ("n", _group_size),
    "transmission": ("r", _transmission),
    "rounds": ("rounds", _rounds),
}


def _known(arguments: argparse.Namespace, unknown: str) -> tuple[dict[str, float], str | None]:
    """The two of n, r and rounds that are not sought, and the source of r if it is assumed."""
    for option in {"n": ["-n"], "r": ["-r", "--virus"], "rounds": ["--rounds"]}[unknown]:
        if getattr(arguments, option.lstrip("-")) is not None:
            raise InputError(f"'solve {arguments.unknown}' finds {unknown}, so leave out {option}")
    if unknown != "n" and arguments.n is None:
        raise InputError(f"'solve {arguments.unknown}' needs -n, the number of people per needle")
    r, source = _options.transmission(arguments)
    known = {"n": arguments.n, "r": r, "rounds": 1 if arguments.rounds is None else arguments.rounds}
    del known[unknown]
    return known, None if unknown == "r" else source


def _premises(
    target: float, p: float, known: dict[str, float], source: str | None, model: Model
) -> list[str]:
    words = f"From {percent(p, 15)} to {percent(target, 15)}"
    if "rounds" in known:
        words += f" in {counted(known['rounds'], 'round')}"
    if "n" in known:
        words += f", with {counted(known['n'], 'person', 'people')} per needle"
    if model != PERSISTENT:
        words += f", under the model {model_text(model)}"
    lines = [f"{words}."]
    if "r" in known:
        lines.append(f"r = {percent(known['r'], 15)}" + (f" ({source})." if source else "."))
    if target <= p:
        lines.append("The target is already reached at the start: no sharing is needed.")
    return lines


def run(arguments: argparse.Namespace) -> int:
    unknown, solve = _SOLVERS[arguments.unknown]
    target, p, model = arguments.target, arguments.p, arguments.model
    known, source = _known(arguments, unknown)
    answer = solve(target=target, p=p, model=model, **known)
    if arguments.json:
        result = {"value": answer.value, **answer.extras}
        ceiling = {} if answer.ceiling is None else {"ceiling": answer.ceiling}
        r_source = {"r_source": source} if "r" in known else {}
        given = {"target": target, "p": p, **known, **r_source, "model": model_text(model)}
        _options.print_json({**result, **ceiling, **given})
    else:
        print(*answer.lines, "", *_premises(target, p, known, source, model), sep="\n")
    return _OUT_OF_REACH if answer.value is None else 0
