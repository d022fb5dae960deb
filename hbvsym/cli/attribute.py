"""``hbvsym attribute``: an observed prevalence by route of infection, beside what the model predicts."""

import argparse
import math
from collections.abc import Callable
from typing import Any

from hbvsym._errors import InputError
from hbvsym._numerals import counted, number, percent, percent_beside
from hbvsym._quantities import read_count, read_group_size, read_probability, read_range
from hbvsym._summaries import POPULATION_CAVEAT, Breakdown, Estimate, SurveyCounts, interval_method
from hbvsym.cli import _options
from hbvsym.cli._columns import aligned, paragraph
from hbvsym.models.records import PERSISTENT, model_text
from hbvsym.numeric.breakdown import breakdown

EXAMPLE = """\
hbvsym attribute --birth 0.65% --observed 1.46% -n 5 --rounds 4
hbvsym attribute --birth 0.65% --observed 146/10000 -n 5 --rounds 4 --population 9511163
hbvsym attribute --birth 0.5%..0.8% --observed 1.46% -n 5..16 --rounds 4 --json"""

_ROUTES = {"vertical": "At birth", "sharing": "Shared needles", "other": "Other routes"}
_ROUNDING = 1e-14  # A smaller share of the prediction is no overshoot.


def _value_or_range(text: str, name: str, read: Callable[[str, str], float]) -> Any:
    low, high = read_range(text, name, read)
    return low if low == high else (low, high)


def _prevalence(text: str, name: str) -> Any:
    positive, slash, tested = text.partition("/")
    if not slash:
        return _value_or_range(text, name, read_probability)
    counts = SurveyCounts(read_count(positive, "positive"), read_count(tested, "tested", least=1))
    if counts.positive > counts.tested:
        raise InputError(f"{name} = {text.strip()}: write positive/tested, the smaller number first")
    return counts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, meaning in [
        ("birth", "prevalence at birth: 0.65%%, a range 0.5%%..0.8%%, or positive/tested, as 65/10000"),
        ("observed", "prevalence after the rounds, written likewise"),
    ]:
        parser.add_argument(
            f"--{name}", required=True, type=_options.reading(_prevalence, name=name), help=meaning
        )
    sizes = _options.reading(lambda text: _value_or_range(text, "n", read_group_size))
    _options.add_group_size(parser, type=sizes, help="people per needle: 8, 7.5 or a range, 5..16")
    _options.add_transmission(
        parser, type=_options.reading(lambda text: _value_or_range(text, "r", read_probability))
    )
    _options.add_rounds(parser)
    _options.add_model(parser)
    parser.add_argument(
        "--population",
        type=_options.reading(read_count, name="population"),
        help="add head counts for a cohort of so many people",
    )
    parser.add_argument(
        "--level",
        default=0.95,
        type=_options.reading(read_probability, name="level"),
        help="of the interval from survey counts (default: 95%%)",
    )
    _options.add_json(parser)


def _typed(value: Any, show: Callable[[float, int], str]) -> str:
    if isinstance(value, SurveyCounts):
        return (
            f"{percent(value.positive / value.tested)} ({number(value.positive)} of {number(value.tested)})"
        )
    return " to ".join(show(end, 12) for end in (value if isinstance(value, tuple) else [value]))


def _shown(result: Estimate, show: Callable[[float], str] = percent) -> str:
    if math.isnan(result.low):
        return "none: no carriers were observed"
    interval = " to ".join(dict.fromkeys(map(show, result[1:])))
    if math.isnan(result.estimate) or result.low == result.high:
        return interval
    return f"{show(result.estimate)} ({interval})"


def _warning(found: Breakdown) -> str | None:
    """In words, that the model predicts more carriers than were observed, if it does or may."""
    always, usually, ever = (
        getattr(found.overshoot, end) > _ROUNDING * getattr(found.predicted, end)
        for end in ("low", "estimate", "high")
    )
    if not ever:
        return None
    predicted = found.predicted.estimate
    observed = predicted - found.overshoot.estimate
    figures = (
        f": it predicts {percent_beside(predicted, observed)} where {percent(observed)} was observed"
        * usually
    )
    if always:
        return (
            f"The model overshoots{figures}. These inputs disagree with the data: the part put down to "
            "sharing is only what birth leaves over, and is no evidence for them."
        )
    if usually:
        return f"The model overshoots{figures}. Elsewhere in the inputs' intervals it does not."
    return "The model overshoots the observed prevalence in part of the inputs' intervals."


def _report(given: dict[str, Any], source: str | None, found: Breakdown) -> str:
    risk = _typed(given["r"], percent)
    inputs = [
        ("Prevalence at birth:", _typed(given["birth"], percent)),
        ("People per needle:", f"{_typed(given['n'], number)}, for {counted(given['rounds'], 'round')}"),
        ("Risk per contaminated use:", f"{risk} ({source})" if source else risk),
        *[("Needle model:", model_text(given["model"]))] * (given["model"] != PERSISTENT),
        ("", ""),
        ("Predicted prevalence:", _shown(found.predicted)),
        ("Observed prevalence:", _typed(given["observed"], percent)),
    ]
    for name, route in _ROUTES.items():
        people = getattr(found, f"{name}_people")
        heads = f"; {_shown(people, lambda count: number(round(count)))} people" if people else ""
        inputs.append((f"  {route}:", _shown(getattr(found, name)) + heads))
    return aligned([*inputs, ("Carriers due to sharing:", _shown(found.share))])


def _json_input(value: Any) -> Any:
    if isinstance(value, SurveyCounts):
        return value._asdict()
    return dict(zip(("low", "high"), value, strict=True)) if isinstance(value, tuple) else value


def _json(found: Breakdown, uncertain: bool) -> dict[str, Any]:
    results = {
        name: Estimate(*(None if math.isnan(x) else x for x in result))
        for name, result in found._asdict().items()
        if result
    }
    intervals = {name: {"low": result.low, "high": result.high} for name, result in results.items()}
    return {name: result.estimate for name, result in results.items()} | {
        "intervals": intervals if uncertain else None
    }


def run(arguments: argparse.Namespace) -> int:
    r, source = _options.transmission(arguments)
    given = {
        name: getattr(arguments, name)
        for name in ("birth", "observed", "n", "rounds", "population", "level", "model")
    }
    given["r"] = r
    found = breakdown(**given)
    uncertain = any(isinstance(value, tuple) for value in given.values())
    surveys = sum(isinstance(value, SurveyCounts) for value in given.values())
    notes = {
        "warning": _warning(found),
        "method": interval_method(surveys, arguments.level) if uncertain else None,
        "caveat": POPULATION_CAVEAT,
    }
    if arguments.json:
        inputs = {name: _json_input(value) for name, value in given.items()}
        named = {"r_source": source, "model": model_text(arguments.model)}
        _options.print_json(_json(found, uncertain) | notes | inputs | named)
    else:
        print(
            _report(given, source, found), "", *(paragraph(note) for note in notes.values() if note), sep="\n"
        )
    return 0
