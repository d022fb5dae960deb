"""The answers of ``hbvsym solve``, in words."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from hbvsym._numerals import counted, number, percent, percent_beside
from hbvsym._quantities import LARGEST_COUNT
from hbvsym.models.records import PERSISTENT, Model, model_text

_DIGITS = 6


@dataclass(frozen=True)
class Solution:
    """The value sought, or None with the ceiling; and the same in words."""

    value: float | None
    lines: list[str]
    ceiling: float | None = None
    extras: dict[str, int | None] = field(default_factory=dict)


def _out_of_reach(target: float, ceiling: float, subject: str, limit: str, **extras: None) -> Solution:
    line = f"Out of reach: no {subject} takes prevalence to {percent(target, 15)}."
    if math.isnan(ceiling):
        return Solution(None, [line], None, {**extras})
    return Solution(
        None, [line, f"The ceiling is {percent_beside(ceiling, target)}, {limit}."], ceiling, {**extras}
    )


def no_group(target: float, p: float, ceiling: float) -> Solution:
    limit = "which ever larger groups approach" if ceiling > p else "the prevalence at the start"
    return _out_of_reach(target, ceiling, "group size", limit, whole=None)


def group_found(target: float, size: float, whole: int | None, after: Callable[[int], float]) -> Solution:
    def outcome(n: int) -> str:
        return f"{number(n)} give{'s' * (n == 1)} {percent_beside(after(n), target)}"

    lines = [f"Group size: {number(size, _DIGITS)} per needle"]
    if whole and whole <= LARGEST_COUNT:
        outcomes = f" ({outcome(whole)}; {outcome(whole - 1)})" if whole > 1 else ""
        lines.append(f"In whole people: {number(whole)}{outcomes}")
    return Solution(size, lines, extras={"whole": whole})


def risk_found(target: float, r: float, ceiling: float) -> Solution:
    if r == math.inf:
        return _out_of_reach(target, ceiling, "risk", "at r = 100%" + ", after rounding" * (ceiling == 1))
    return Solution(r, [f"Risk from a contaminated needle: r = {percent(r, _DIGITS)}"])


def no_rounds(target: float, p: float, ceiling: float) -> Solution:
    limit = "which ever more rounds approach" if ceiling > p else "the prevalence at the start"
    return _out_of_reach(target, ceiling, "number of rounds", limit)


def rounds_found(target: float, rounds: int, after: Callable[[int], float]) -> Solution:
    def outcome(k: int) -> str:
        return f"after {number(k)} it is {percent_beside(after(k), target)}"

    outcomes = f" ({outcome(rounds)}; {outcome(rounds - 1)})" if rounds else ""
    return Solution(rounds, [f"Rounds: {number(rounds)}{outcomes}"])


def premises(target: float, p: float, known: dict[str, float], source: str | None, model: Model) -> list[str]:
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
    return lines


def note_on_target(target: float, p: float) -> str | None:
    """For a target that needs no sharing, which is seldom what was meant."""
    if target > p:
        return None
    reached = "The target is already reached at the start: no sharing is needed."
    if target == p:
        return reached
    total = f", so give --target {percent(p + target, 12)}" * (p + target <= 1)
    return (
        f"{reached} Did you mean an attack rate, that {percent(target, 15)} of everyone were newly infected? "
        f"The target counts the earlier carriers too{total}. For a count of cases, 'hbvsym estimate' gives r "
        "with its interval."
    )
