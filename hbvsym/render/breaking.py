"""Breaking a long row into lines: for choice before a plus or minus, and outside brackets."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate
from math import inf

from hbvsym.render import boxes as b
from hbvsym.render.boxes import Role, Row

Measure = Callable[[Row], float]

_TIMES = b.Sign("×", Role.ADDITIVE)
_COSTS = {Role.RELATION: 0, Role.ADDITIVE: 1, Role.COMMA: 8, Role.TIMES: 8, Role.SLASH: 10}
_AFTER_A_COEFFICIENT, _INSIDE_A_NUMBER = 16, 30
_PER_BRACKET = 6
_PER_LINE = 2
_RAGGEDNESS = 3  # The cost of an empty line, so that lines come out about as long as each other.
_RUNNING_ON = 5  # For a line that starts inside one term of the sum and goes on to the next.
_OVERFLOW = 1000


def opened(row: Row, room: float, measure: Measure) -> Iterator[b.Box]:
    """The row, in which each wide group is a pair of loose brackets that may stand on different lines."""
    for box in row:
        group = box.base if isinstance(box, b.Scripts) else box
        if isinstance(group, b.Group) and measure((box,)) > room / 2:
            closing = b.Bracket(")", group.size)
            yield b.Bracket("(", group.size)
            yield from opened(group.row, room, measure)
            yield replace(box, base=closing) if isinstance(box, b.Scripts) else closing
        else:
            yield box


def left_open(row: Row) -> int:
    """How many more brackets the row opens than it closes."""
    marks = (box.base if isinstance(box, b.Scripts) else box for box in row)
    return sum({"(": 1, ")": -1}.get(mark.text, 0) for mark in marks if isinstance(mark, b.Bracket))


def _places(row: Row) -> dict[int, float]:
    """The cost of starting a line at each box where one may start."""
    costs: dict[int, float] = {}
    depth = 0
    for place, box in enumerate(row):
        depth += left_open((box,))
        match box:
            case b.Sign(_, role) if role in _COSTS:
                costs[place + (role is Role.COMMA)] = _COSTS[role] + _PER_BRACKET * depth
            case b.Gap(times=True) if isinstance(row[place - 1], b.Digits):
                costs[place] = _AFTER_A_COEFFICIENT + _PER_BRACKET * depth
            case b.Gap(times=True):
                costs[place] = _COSTS[Role.TIMES] + _PER_BRACKET * depth
            case b.Gap() if isinstance(row[place - 1], b.Digits):
                costs[place] = _INSIDE_A_NUMBER
    return costs


def _begun(line: Row) -> Row:
    """A product that goes on from the line above says so with a cross."""
    first = line[0]
    multiplies = first == b.DOT or (isinstance(first, b.Gap) and first.times)
    return (_TIMES, *line[1:]) if multiplies else line


def broken(row: Row, room: float, measure: Measure = b.width) -> list[Row]:
    """The row in lines that each measure at most ``room``, unless a single box is wider."""
    if measure(row) <= room:
        return [row]
    row = tuple(opened(row, room, measure))
    ends = [0.0, *accumulate(measure((box,)) for box in row)]
    places = _places(row)
    outermost = [0, *accumulate(places.get(place, inf) <= _COSTS[Role.ADDITIVE] for place in range(len(row)))]
    best: dict[int, tuple[float, int]] = {0: (0, 0)}
    for end, cost in (places | {len(row): 0}).items():
        choice = (inf, 0)
        for start in reversed(best):
            length = (
                ends[end] - ends[start + 1] + measure(_begun(row[start : start + 1])) if start < end else 0
            )
            if length > room and choice[0] < inf:
                break
            misfit = _OVERFLOW if length > room else _RAGGEDNESS * (1 - length / room) ** 2
            if places.get(start, 0) > _COSTS[Role.ADDITIVE] and outermost[end] > outermost[start]:
                misfit += _RUNNING_ON
            choice = min(choice, (best[start][0] + cost + _PER_LINE + misfit, start))
        best[end] = choice
    lines, end = [], len(row)
    while end:
        start = best[end][1]
        lines.append(_begun(row[start:end]))
        end = start
    return lines[::-1]
