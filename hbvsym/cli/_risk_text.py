"""The answer of ``hbvsym risk``, in words."""

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from hbvsym._campaigns import Mix
from hbvsym._quantities import counted, number, percent
from hbvsym._summaries import Elasticities, Outbreak
from hbvsym.cli._scenario import Scenario, Size, Span
from hbvsym.models.records import PERSISTENT, model_text

_WIDTH = 100
_ALL_BUT_CERTAIN = math.nextafter(1, 0)  # There may always be no case: only rounding makes the chance 1.
_TYPED_DIGITS = 12  # An input is repeated as it was typed, not rounded like a result.
_typed_number = partial(number, digits=_TYPED_DIGITS)
_typed_percent = partial(percent, digits=_TYPED_DIGITS)


@dataclass(frozen=True)
class Answer:
    """Each result as its least and greatest value, and the extras that were asked for."""

    new_infections: Span
    incidence: Span
    trajectory: list[Span]
    people: int
    outbreak: Outbreak | None
    elasticities: dict[str, Elasticities]


def _span(span: Span, show: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys(map(show, span)))


def _size(size: Size) -> str:
    if not isinstance(size, Mix):
        return _span(size, _typed_number)
    return " or ".join(
        f"{_typed_number(n)} ({_typed_percent(share)} of {size.of})" for n, share in size.shares
    )


def _table(rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns. A long last cell runs on beneath itself."""
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    lines = ("".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    indent = " " * sum(widths[:-1])
    return "\n".join(
        textwrap.fill(x, _WIDTH, subsequent_indent=indent, break_on_hyphens=False) for x in lines
    )


def _inputs(scenario: Scenario) -> list[tuple[str, str]]:
    risks = ", then ".join(_span(r, _typed_percent) for r in scenario.risks)
    rows = [
        ("People per needle:", ", then ".join(map(_size, scenario.sizes))),
        ("Prevalence at the start:", _span(scenario.p, _typed_percent)),
        ("Risk per contaminated use:", f"{risks} ({scenario.r_source})" if scenario.r_source else risks),
    ]
    return rows if scenario.model == PERSISTENT else [*rows, ("Needle model:", model_text(scenario.model))]


def assumptions(scenario: Scenario) -> str:
    """The inputs, as the lines of a caption."""
    lines = (
        textwrap.fill(" ".join(row), _WIDTH, max_lines=2, placeholder=" ...") for row in _inputs(scenario)
    )
    return "\n".join(lines)


def _results(scenario: Scenario, answer: Answer) -> list[tuple[str, str]]:
    when = "" if scenario.rounds == 1 else ", in the first round"
    rounds = range(1, scenario.rounds + 1) if scenario.varied else [scenario.rounds]
    return [
        ("New infections per needle:", f"{_span(answer.new_infections, number)} expected{when}"),
        ("Newly infected:", f"{_span(answer.incidence, percent)} of everyone{when}"),
        *((f"Prevalence after {counted(k, 'round')}:", _span(answer.trajectory[k], percent)) for k in rounds),
    ]


def _cases(people: int, size: float, found: Outbreak) -> list[tuple[str, str]]:
    full, rest = divmod(people, int(size))
    groups = [
        f"{counted(count, 'group')} of {n:,.0f}" for count, n in ((full, size), (1, rest)) if count and n
    ]
    cases = f"{found.low:,} to {found.high:,} cases"
    return [
        ("People:", f"{people:,}, in {' and '.join(groups)}"),
        ("Expected cases:", f"{number(found.expected)} ({number(found.per_100k)} per 100,000)"),
        ("95% prediction range:", f"{cases} (the chance of that is {percent(found.coverage)})"),
        ("Chance of at least one:", percent(min(found.probability_of_any, _ALL_BUT_CERTAIN))),
    ]


def _sensitivity(found: dict[str, Elasticities], rounds: int) -> str:
    names = {
        "new_infections": "new infections per needle",
        "incidence": "newly infected",
        "prevalence_after": f"prevalence after {counted(rounds, 'round')}",
    }
    rows = [
        [names[result], *(number(value) if math.isfinite(value) else "unbounded" for value in values)]
        for result, values in found.items()
    ]
    return _table([["Elasticity (% per 1%) of", "to n", "to p", "to r"], *rows])


def report(scenario: Scenario, answer: Answer) -> str:
    """The inputs as they were understood, then the results."""
    rows = [*_inputs(scenario), ("", ""), *_results(scenario, answer)]
    if answer.outbreak and not isinstance(size := scenario.sizes[0], Mix):
        rows += [("", ""), *_cases(answer.people, size[0], answer.outbreak)]
    if answer.elasticities:
        return f"{_table(rows)}\n\n{_sensitivity(answer.elasticities, scenario.rounds)}"
    return _table(rows)
