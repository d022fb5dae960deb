"""The answer of ``hbvsym risk``, in words."""

import math
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from hbvsym._campaigns import Mix
from hbvsym._numerals import counted, number, percent
from hbvsym._summaries import Elasticities, Outbreak
from hbvsym.cli._ages import age_rows
from hbvsym.cli._columns import WIDTH, aligned
from hbvsym.cli._scenario import Scenario, Size, Span
from hbvsym.models.records import PERSISTENT, model_text
from hbvsym.numeric.ages import carrier_risk

ALL_BUT_CERTAIN = math.nextafter(1, 0)  # There may always be no case: only rounding makes the chance 1.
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
    ages: list[float]
    ever_infected: list[Span]


def _span(span: Span, show: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys(map(show, span)))


def _size(size: Size) -> str:
    if not isinstance(size, Mix):
        return _span(size, _typed_number)
    return " or ".join(
        f"{_typed_number(n)} ({_typed_percent(share)} of {size.of})" for n, share in size.shares
    )


def _inputs(scenario: Scenario, ages: list[float]) -> list[tuple[str, str]]:
    risks = ", then ".join(_span(r, _typed_percent) for r in scenario.risks)
    rows = [
        ("People per needle:", ", then ".join(map(_size, scenario.sizes))),
        ("Prevalence at the start:", _span(scenario.p, _typed_percent)),
        ("Risk per contaminated use:", f"{risks} ({scenario.r_source})" if scenario.r_source else risks),
        *(age_rows(ages) if ages else []),
    ]
    return rows if scenario.model == PERSISTENT else [*rows, ("Needle model:", model_text(scenario.model))]


def assumptions(scenario: Scenario, ages: list[float]) -> str:
    """The inputs, as the lines of a caption."""
    lines = (
        textwrap.fill(" ".join(row), WIDTH, max_lines=2, placeholder=" ...")
        for row in _inputs(scenario, ages)
    )
    return "\n".join(lines)


def _results(scenario: Scenario, answer: Answer) -> list[tuple[str, str]]:
    when = "" if scenario.rounds == 1 else ", in the first round"
    rows = [
        ("New infections per needle:", f"{_span(answer.new_infections, number)} expected{when}"),
        ("Newly infected:", f"{_span(answer.incidence, percent)} of everyone{when}"),
    ]
    for k in range(1, scenario.rounds + 1) if scenario.varied or len(answer.ages) > 1 else [scenario.rounds]:
        after, prevalence = f"after {counted(k, 'round')}:", _span(answer.trajectory[k], percent)
        if answer.ages:
            infected = _span(answer.ever_infected[k], percent)
            rows.append((f"Carriers {after}", f"{prevalence} (ever infected: {infected})"))
        else:
            rows.append((f"Prevalence {after}", prevalence))
    return rows


def in_groups(people: int, size: int) -> str:
    """So many people, and the groups that they form."""
    full, rest = divmod(people, size)
    groups = [
        f"{counted(count, 'group')} of {number(n)}" for count, n in ((full, size), (1, rest)) if count and n
    ]
    return f"{number(people)}, in {' and '.join(groups)}"


def _cases(people: int, size: float, found: Outbreak) -> list[tuple[str, str]]:
    cases = f"{number(found.low)} to {number(found.high)} cases"
    return [
        ("People:", in_groups(people, int(size))),
        ("Expected cases:", f"{number(found.expected)} ({number(found.per_100k)} per 100,000)"),
        ("95% prediction range:", f"{cases} (the chance of that is {percent(found.coverage)})"),
        ("Chance of at least one:", percent(min(found.probability_of_any, ALL_BUT_CERTAIN))),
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
    return aligned([["Elasticity (% per 1%) of", "to n", "to p", "to r"], *rows])


def report(scenario: Scenario, answer: Answer) -> str:
    """The inputs as they were understood, then the results."""
    rows = [*_inputs(scenario, answer.ages), ("", ""), *_results(scenario, answer)]
    if answer.outbreak and not isinstance(size := scenario.sizes[0], Mix):
        rows += [("", ""), *_cases(answer.people, size[0], answer.outbreak)]
        if answer.ages:
            lasting = answer.outbreak.expected * carrier_risk(answer.ages[0])
            rows.append(("Expected to stay carriers:", f"{number(lasting)} of the cases"))
    if answer.elasticities:
        return f"{aligned(rows)}\n\n{_sensitivity(answer.elasticities, scenario.rounds)}"
    return aligned(rows)
