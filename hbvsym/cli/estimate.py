"""``hbvsym estimate``: the risk r that a count of cases points to."""

import argparse
from dataclasses import dataclass

from hbvsym._numerals import counted, number, percent
from hbvsym._quantities import read_count, read_probability
from hbvsym._summaries import RiskEstimate
from hbvsym.cli import _options
from hbvsym.cli._columns import aligned, paragraph
from hbvsym.cli._risk_text import ALL_BUT_CERTAIN, in_groups
from hbvsym.numeric.estimation import SMALLEST_CHANCE, chance_of_at_least, estimate_risk

EXAMPLE = """\
hbvsym estimate --cases 7 --people 400 -n 10 -p 3%
hbvsym estimate --cases 0 --people 400 -n 10 -p 3% --level 90%    an upper bound
hbvsym estimate --cases 7 --people 400 -n 10 -p 3% --virus hcv --plot likelihood.png"""

_UNEXPLAINED = 1


@dataclass(frozen=True)
class _Finding:
    """The estimate, and the chance of so many cases or more: at the given r, and at r = 1."""

    found: RiskEstimate
    r: float
    r_source: str | None
    chance: float
    greatest_chance: float


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cases",
        required=True,
        type=_options.reading(read_count, name="cases"),
        help="new infections after one round, not counting earlier carriers",
    )
    parser.add_argument(
        "--people",
        required=True,
        type=_options.reading(read_count, name="people", least=1),
        help="everyone who was injected, the carriers included",
    )
    _options.add_group_size(parser, help="people per needle, a whole number")
    _options.add_prevalence(parser)
    _options.add_transmission(parser, help="the risk at which to judge the count (default: the paper's 10%%)")
    parser.add_argument(
        "--level",
        default=0.95,
        type=_options.reading(read_probability, name="level"),
        help="of the interval (default: 95%%)",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the likelihood of r, as .png, .pdf or .svg")
    _options.add_json(parser)


def _chance(chance: float, cases: int) -> str:
    if chance < SMALLEST_CHANCE:
        return f"0, or below {number(SMALLEST_CHANCE)}"
    return percent(min(chance, ALL_BUT_CERTAIN) if cases else chance)


def _observation(given: argparse.Namespace) -> list[tuple[str, str]]:
    return [
        ("Cases:", f"{number(given.cases)} among {in_groups(given.people, int(given.n))}"),
        ("Prevalence at the start:", percent(given.p, 12)),
    ]


def _remark(given: argparse.Namespace, finding: _Finding) -> str:
    found, tail = finding.found, percent((1 - given.level) / 2, 8)
    if not found.explained:
        return (
            f"Even r = 100% cannot explain {counted(given.cases, 'case')}: the chance of so many is then "
            f"{_chance(finding.greatest_chance, given.cases)}, and the interval needs {tail}. "
            "Look for a higher prevalence, larger groups, more rounds or another route."
        )
    if (found.low, found.high) == (0, 1):
        return "The count rules out no value of r."
    bound = "" if given.cases else "No cases give only an upper bound. "
    return f"{bound}The interval is exact, with at most {tail} in each tail. It takes n and p as known."


def _report(given: argparse.Namespace, finding: _Finding) -> str:
    found, rows = finding.found, [*_observation(given), ("", "")]
    if found.explained:
        rows += [
            ("Most likely risk, r:", percent(found.estimate)),
            (f"{percent(given.level, 8)} interval:", f"{percent(found.low)} to {percent(found.high)}"),
        ]
    at = f"at r = {percent(finding.r, 12)}" + (f" ({finding.r_source})" if finding.r_source else "")
    rows.append((f"Chance of {number(given.cases)} or more:", f"{_chance(finding.chance, given.cases)} {at}"))
    return f"{aligned(rows)}\n\n{paragraph(_remark(given, finding))}"


def _json(given: argparse.Namespace, finding: _Finding) -> dict[str, object]:
    found = finding.found
    return {
        **{name: value if found.explained else None for name, value in found._asdict().items()},
        "chance_of_at_least": finding.chance,
        "explained": found.explained,
        "note": _remark(given, finding),
        **{name: getattr(given, name) for name in ("cases", "people", "n", "p", "level")},
        "r": finding.r,
        "r_source": finding.r_source,
    }


def run(arguments: argparse.Namespace) -> int:
    if arguments.plot is not None:
        from hbvsym.study import _style

        _style.format_of(arguments.plot)
    problem = arguments.cases, arguments.people, arguments.n, arguments.p
    found = estimate_risk(*problem, arguments.level)
    r, source = _options.transmission(arguments)
    finding = _Finding(found, r, source, *chance_of_at_least(*problem, [r, 1.0]).tolist())
    if arguments.plot is not None:
        from hbvsym.study.figures._likelihood import plot_likelihood

        figure = plot_likelihood(*problem, found, arguments.level)
        _style.footnote(figure.axes[0], "\n".join(map(" ".join, _observation(arguments))))
        _style.save(figure, arguments.plot)
    if arguments.json:
        _options.print_json(_json(arguments, finding))
    else:
        print(_report(arguments, finding))
    return 0 if found.explained else _UNEXPLAINED
