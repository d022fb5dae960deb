"""``hbvsym solve``: the group size, risk or number of rounds that reaches a prevalence."""

import argparse
import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from hbvsym._campaigns import listed_ages
from hbvsym._errors import InputError
from hbvsym._quantities import read_probability
from hbvsym.arrays.arguments import Argument
from hbvsym.cli import _options
from hbvsym.cli._ages import add_age, age_keys, age_rows, given_ages
from hbvsym.cli._columns import paragraph
from hbvsym.cli._solve_text import (
    Solution,
    group_found,
    no_group,
    no_rounds,
    note_on_target,
    premises,
    risk_found,
    rounds_found,
)
from hbvsym.models.families import Property
from hbvsym.models.records import Model, is_like_the_papers, model_text
from hbvsym.models.reliance import lacking
from hbvsym.numeric import age_inverses, inverses
from hbvsym.numeric.domains import ROUNDS
from hbvsym.numeric.forward import prevalence_after

EXAMPLE = """\
hbvsym solve group-size --target 1.46% -p 0.65% --rounds 4
hbvsym solve group-size --target 1.46% -p 0.65% --age 0,1,3,5
hbvsym solve transmission --target 1.46% -p 0.65% -n 5 --rounds 4
hbvsym solve rounds --target 1.46% -p 0.65% -n 5 --json"""

_OUT_OF_REACH = 1
_VAST = 1e9  # Only a larger group than this can owe its result to the rounding of the ceiling.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("unknown", choices=_SOLVERS, help="what to solve for; give the other quantities")
    parser.add_argument(
        "--target",
        required=True,
        type=_options.reading(read_probability, name="target"),
        help="the prevalence of carriers to reach, those at the start included, as 1.46%% or 0.0146",
    )
    _options.add_prevalence(parser)
    _options.add_group_size(parser, required=False)
    _options.add_transmission(parser)
    _options.add_rounds(parser, default=None)
    add_age(parser)
    _options.add_model(parser)
    _options.add_json(parser)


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


def _group_size(target: float, p: float, r: float, rounds: int, model: Model) -> Solution:
    real = model.family.closed_form is not None
    size = (inverses.group_size_for if real else inverses.min_group_size)(target, p, r, rounds, model=model)
    top, after = (
        inverses.ceiling(p, r, rounds, model),
        partial(prevalence_after, p=p, r=r, rounds=rounds, model=model),
    )
    doubtful = real and _VAST < size < math.inf and _is_near(target, top)
    if size == math.inf or (
        doubtful and _as_typed("group_size_for", model, target, p, r, rounds) == math.inf
    ):
        return no_group(target, p, top)
    least = inverses.min_group_size(target, p, r, rounds, model=model) if real else size
    if least == math.inf:  # A user's model may reach the target between two whole sizes only.
        return group_found(target, size, None, after)
    whole = int(least)
    if 1 < whole <= _VAST and _is_exactly(target, whole - 1, p, r, rounds, model):
        whole -= 1
        size = float(whole)
    return group_found(target, size, whole, after)


def _rises_with_risk(n: float, model: Model) -> bool:
    """Whether r = 1 is proved to give the ceiling."""
    return not lacking(model, [Property.RISK, Property.PREVALENCE], whole=n % 1 == 0)


def _transmission(target: float, p: float, n: float, rounds: int, model: Model) -> Solution:
    r = inverses.transmission_for(target, n, p, rounds, model=model)
    top = prevalence_after(n, p, 1.0, rounds, model=model)
    if r == math.inf and _is_near(target, top):
        r = _as_typed("transmission_for", model, target, n, p, rounds)
    return risk_found(target, r, top if _rises_with_risk(n, model) else math.nan)


def _limit_of_rounds(saturation: float, n: float, p: float, r: float, model: Model) -> float:
    """What ever more rounds approach, or NaN if that is not known."""
    if not is_like_the_papers(model):
        return math.nan
    return saturation if n > 1 and p and r else p


def _rounds(target: float, p: float, n: float, r: float, model: Model) -> Solution:
    rounds = inverses.rounds_for(target, n, p, r, model=model)
    if rounds == math.inf or (target == 1 > p and is_like_the_papers(model)):  # Only rounding takes it to 1.
        return no_rounds(target, p, _limit_of_rounds(1.0, n, p, r, model))
    if rounds and _is_exactly(target, n, p, r, rounds - 1, model):
        rounds -= 1
    return rounds_found(target, int(rounds), lambda k: prevalence_after(n, p, r, k, model=model))


def _schedule(ages: list[float], rounds: int) -> list[float]:
    return listed_ages(ages, int(Argument("rounds", ROUNDS).checked(rounds)))


def _group_size_by_age(
    ages: list[float], target: float, p: float, r: float, rounds: int, model: Model
) -> Solution:
    ages = _schedule(ages, rounds)
    after = partial(age_inverses.carriers_after, p=p, r=r, ages=ages, model=model)
    size = age_inverses.group_size(target, p, r, ages, model, whole=model.family.closed_form is None)
    if size == math.inf:
        return no_group(target, p, after(math.inf))
    whole = age_inverses.group_size(target, p, r, ages, model, whole=True)
    return group_found(target, size, int(whole) if whole < math.inf else None, after)


def _transmission_by_age(
    ages: list[float], target: float, p: float, n: float, rounds: int, model: Model
) -> Solution:
    ages = _schedule(ages, rounds)
    r = age_inverses.transmission(target, n, p, ages, model)
    top = age_inverses.carriers_after(n, p, 1.0, ages, model)
    return risk_found(target, r, top if _rises_with_risk(n, model) else math.nan)


def _rounds_by_age(ages: list[float], target: float, p: float, n: float, r: float, model: Model) -> Solution:
    if len(ages) > 1:
        raise InputError("'solve rounds' finds the number of rounds, so give --age one age for them all")
    rounds = age_inverses.rounds(target, n, p, r, ages[0], model)
    if rounds == math.inf:
        return no_rounds(target, p, _limit_of_rounds(age_inverses.saturation(p, ages[0]), n, p, r, model))
    return rounds_found(target, int(rounds), lambda k: age_inverses.carriers_after(n, p, r, ages * k, model))


_SOLVERS: dict[str, tuple[str, Callable[..., Solution], Callable[..., Solution]]] = {
    "group-size": ("n", _group_size, _group_size_by_age),
    "transmission": ("r", _transmission, _transmission_by_age),
    "rounds": ("rounds", _rounds, _rounds_by_age),
}


def _known(
    arguments: argparse.Namespace, unknown: str, ages: list[float]
) -> tuple[dict[str, float], str | None]:
    """The two of n, r and rounds that are not sought, and the source of r if it is assumed."""
    for option in {"n": ["-n"], "r": ["-r", "--virus"], "rounds": ["--rounds"]}[unknown]:
        if getattr(arguments, option.lstrip("-")) is not None:
            raise InputError(f"'solve {arguments.unknown}' finds {unknown}, so leave out {option}")
    if unknown != "n" and arguments.n is None:
        raise InputError(f"'solve {arguments.unknown}' needs -n, the number of people per needle")
    r, source = _options.transmission(arguments)
    known = {
        "n": arguments.n,
        "r": r,
        "rounds": len(ages) or 1 if arguments.rounds is None else arguments.rounds,
    }
    del known[unknown]
    return known, None if unknown == "r" else source


def run(arguments: argparse.Namespace) -> int:
    unknown, solve, solve_by_age = _SOLVERS[arguments.unknown]
    target, p, model = arguments.target, arguments.p, arguments.model
    ages = given_ages(arguments, arguments.rounds)
    known, source = _known(arguments, unknown, ages)
    answer = (partial(solve_by_age, ages) if ages else solve)(target=target, p=p, model=model, **known)
    note = note_on_target(target, p)
    if arguments.json:
        result = {"value": answer.value, **answer.extras}
        ceiling = {} if answer.ceiling is None else {"ceiling": answer.ceiling}
        r_source = {"r_source": source} if "r" in known else {}
        given = {"target": target, "p": p, **known, **r_source, "model": model_text(model), **age_keys(ages)}
        _options.print_json({**result, **ceiling, **given, **({"note": note} if note else {})})
    else:
        remarks = [f"{label} {value}." for label, value in age_rows(ages)] if ages else []
        remarks += ["Prevalence counts the carriers, not those who cleared the virus."] * bool(ages)
        remarks += [note] if note else []
        print(
            *answer.lines, "", *premises(target, p, known, source, model), *map(paragraph, remarks), sep="\n"
        )
    return _OUT_OF_REACH if answer.value is None else 0
