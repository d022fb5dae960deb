"""``hbvsym risk``: the infections that needle sharing is expected to cause."""

import argparse
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hbvsym._campaigns import Mix
from hbvsym._errors import InputError
from hbvsym._quantities import read_count
from hbvsym.cli import _options
from hbvsym.cli._ages import add_age, age_keys, given_ages
from hbvsym.cli._risk_text import Answer, assumptions, report
from hbvsym.cli._scenario import Scenario, Size, Span, read_scenario
from hbvsym.models.records import Persistent, model_text, require_model
from hbvsym.models.reliance import require_proved
from hbvsym.numeric.age_inverses import GROWTH_BY_AGE, require_rising
from hbvsym.numeric.campaigns import campaign, ever_infected
from hbvsym.numeric.elasticities import elasticities
from hbvsym.numeric.outbreaks import outbreak
from hbvsym.numeric.ranges import incidence_range, new_infections_range, require_monotone

EXAMPLE = """\
hbvsym risk -n 8 -p 0.65% --rounds 4
hbvsym risk -n 8 -p 0.65% --people 800                the cases among 800 people
hbvsym risk -n 8 -p 0.65% --age 0,1,3,5               infections and carriers, by age
hbvsym risk -n 8,10 -p 0.65% -r 10%,20%               two rounds that differ
hbvsym risk -n 5:30%+10:70% --shares people -p 0.65%  a mix of sizes in one round
hbvsym risk -n 5..16 -p 0.5%..0.8% -r 5%..20% --rounds 4 --plot band.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _options.add_group_size(
        parser,
        type=str,
        help="people per needle: 8 or 7.5; a range, 5..16; a mix, 5:30%%+10:70%%; or one per round, 8,10",
    )
    _options.add_prevalence(parser, type=str, help="prevalence at the start: 0.65%%, 0.0065 or 0.5%%..0.8%%")
    _options.add_transmission(parser, type=str)
    _options.add_rounds(parser, default=None)
    add_age(parser)
    _options.add_model(parser)
    parser.add_argument("--shares", choices=["needles", "people"], help="what the shares of a mix count")
    parser.add_argument(
        "--people",
        type=_options.reading(read_count, name="people", least=1),
        help="add the cases among so many people in one round, with a 95%% prediction range",
    )
    parser.add_argument("--elasticities", action="store_true", help="add how strongly n, p and r each matter")
    parser.add_argument("--plot", metavar="FILE", help="draw prevalence by round, as .png, .pdf or .svg")
    _options.add_json(parser)


def _point(scenario: Scenario, option: str) -> tuple[Any, float, float]:
    """The one n, p and r that an option needs."""
    size = scenario.sizes[0]
    if isinstance(size, Mix):
        raise InputError(f"{option} needs one group size, not a mix")
    if scenario.varied:
        raise InputError(f"{option} needs one n and one r, not a list of rounds")
    if scenario.uncertain:
        raise InputError(f"{option} needs single values of n, p and r, not ranges; run it for each end")
    return size[0], scenario.p[0], scenario.risks[0][0]


def _require_growth(scenario: Scenario, ages: list[float]) -> None:
    """Refuse ranges unless the lowest and the highest inputs are proved to give the ends of the result."""
    require_rising(ages, "a range")
    for n, r in dict.fromkeys(scenario.steps):
        require_monotone(scenario.model, n, scenario.p, r, scenario.rounds)
    if ages:
        sizes = (x for n in scenario.sizes for x in (dict(n.shares) if isinstance(n, Mix) else n))
        require_proved(
            "a range with ages", scenario.model, GROWTH_BY_AGE, whole=all(x % 1 == 0 for x in sizes)
        )


def _path(function: Callable[..., Any], scenario: Scenario, ages: list[float]) -> list[Span]:
    low, *high = (
        function(*scenario.corner(end), ages=ages or None, model=scenario.model).tolist()
        for end in range(1 + scenario.uncertain)
    )
    return list(zip(low, *high or [low], strict=True))


def _answer(scenario: Scenario, ages: list[float], arguments: argparse.Namespace) -> Answer:
    model, cases, sensitivity = scenario.model, None, {}
    if arguments.people:
        if scenario.rounds != 1:
            raise InputError(f"--people counts the cases of one round, not of {scenario.rounds}")
        require_model("--people", scenario.model, Persistent)
        cases = outbreak(arguments.people, *_point(scenario, "--people"))
    if arguments.elasticities:
        if ages:
            raise InputError("--elasticities takes every infection to last, so leave out --age")
        point = _point(scenario, "--elasticities")
        for result in ("new_infections", "incidence", "prevalence_after"):
            rounds = scenario.rounds if result == "prevalence_after" else 1
            sensitivity[result] = elasticities(*point, rounds, of=result, model=scenario.model)
    first_round = scenario.sizes[0], scenario.p, scenario.risks[0]
    if scenario.uncertain:
        _require_growth(scenario, ages)
    return Answer(
        new_infections=new_infections_range(*first_round, model=model),
        incidence=incidence_range(*first_round, model=model),
        trajectory=_path(campaign, scenario, ages),
        people=arguments.people,
        outbreak=cases,
        elasticities=sensitivity,
        ages=ages,
        ever_infected=_path(ever_infected, scenario, ages) if ages else [],
    )


def _json_input(value: Size) -> object:
    if isinstance(value, Mix):
        return {"shares_of": value.of, "mix": [{"n": n, "share": share} for n, share in value.shares]}
    return value[0] if value[0] == value[1] else {"low": value[0], "high": value[1]}


def _json(scenario: Scenario, answer: Answer) -> dict[str, object]:
    def result(span: tuple[float, float]) -> object:
        return {"low": span[0], "high": span[1]} if scenario.uncertain else span[0]

    sizes, risks = ([_json_input(x) for x in values] for values in (scenario.sizes, scenario.risks))
    document: dict[str, object] = {
        "n": sizes if len(sizes) > 1 else sizes[0],
        "p": _json_input(scenario.p),
        "r": risks if len(risks) > 1 else risks[0],
        "r_source": scenario.r_source,
        "rounds": scenario.rounds,
        "model": model_text(scenario.model),
        "new_infections": result(answer.new_infections),
        "incidence": result(answer.incidence),
        "prevalence_after": result(answer.trajectory[-1]),
        "trajectory": [result(span) for span in answer.trajectory],
    }
    if answer.ages:
        document |= age_keys(answer.ages) | {"ever_infected": [result(span) for span in answer.ever_infected]}
    if answer.outbreak:
        document["outbreak"] = {"people": answer.people, **answer.outbreak._asdict()}
    if answer.elasticities:
        document["elasticities"] = {
            name: {x: value if math.isfinite(value) else None for x, value in found._asdict().items()}
            for name, found in answer.elasticities.items()
        }
    return document


def _plot(scenario: Scenario, answer: Answer, path: str) -> None:
    from hbvsym.study import _style
    from hbvsym.study.figures._ages import plot_infections
    from hbvsym.study.figures._trajectory import plot_trajectory

    if answer.ages:
        figure = plot_infections(answer.trajectory, answer.ever_infected)
    else:
        figure = plot_trajectory(*zip(*answer.trajectory, strict=True))
    _style.footnote(figure.axes[0], assumptions(scenario, answer.ages))
    _style.save(figure, path)


def run(arguments: argparse.Namespace) -> int:
    scenario = read_scenario(arguments)
    ages = given_ages(arguments, scenario.rounds if scenario.varied else arguments.rounds)
    if len(ages) > 1:
        scenario = replace(scenario, rounds=len(ages))
    answer = _answer(scenario, ages, arguments)
    if arguments.plot is not None:
        _plot(scenario, answer, arguments.plot)
    if arguments.json:
        _options.print_json(_json(scenario, answer))
    else:
        print(report(scenario, answer))
    return 0
