"""A theorem at a point: formula, substitution, result."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from math import isfinite

from hbvsym._errors import InputError
from hbvsym.evaluation.balls import leading_digits
from hbvsym.evaluation.evaluator import Evaluator, OutOfReach, Value, value_of
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.render import glossary
from hbvsym.render.blocks import Block, Calculation, Example, Move, Proposition
from hbvsym.render.boxes import GREEK
from hbvsym.render.wording import Math, joined

_DIGITS = 12
_LONGEST_ABBREVIATION = 10**20  # Past this denominator, an abbreviation's formula is shown, not its value.
_SMALLEST_PLAIN_POWER = -6

Point = dict[t.Var, Fraction]


class OutsideHypotheses(InputError):
    """The theorem says nothing about the point."""


def _variables(result: Proposition) -> list[t.Var]:
    free = result.relation.free.union(*(hypothesis.free for hypothesis in result.hypotheses))
    return sorted(free, key=lambda variable: variable.name)


def worked_examples(results: Sequence[Proposition], values: Mapping[str, Fraction]) -> list[Example]:
    """An example of each result. The values must be for just their variables, and meet their hypotheses."""
    given = {GREEK.get(name, name): value for name, value in values.items()}
    wanted = {GREEK.get(x.name, x.name): x.name for result in results for x in _variables(result)}
    names = " and ".join(result.label.name for result in results)
    advice = f"give {' '.join(f'{name}=...' for name in wanted.values())}" if wanted else "leave out --at"
    if stray := [name for name in values if GREEK.get(name, name) not in wanted]:
        raise InputError(f"{stray[0]} is not a free variable of {names}; {advice}")
    if missing := [name for letter, name in wanted.items() if letter not in given]:
        raise InputError(f"an example of {names} needs a value for {' and '.join(missing)}; {advice}")
    return [
        _example(result, {x: given[GREEK.get(x.name, x.name)] for x in _variables(result)})
        for result in results
    ]


def _require_hypotheses(result: Proposition, point: Point) -> None:
    for hypothesis in result.hypotheses:
        where = ", ".join(f"{x.name} = {float(point[x]):.15g}" for x in point if x in hypothesis.free)
        claim = f"{result.label.name} is proved where {spell(hypothesis)}"
        try:
            holds = Evaluator().holds(hypothesis, point)
        except OutOfReach:
            raise InputError(f"{claim}, which could not be checked at {where}") from None
        if not holds:
            raise OutsideHypotheses(f"{claim}, which fails at {where}")


def _substituted(term: t.Term, point: Point) -> t.Term:
    """The term with numbers for its variables, and for those abbreviations whose values are short."""
    numbers: dict[t.Term, t.Term] = {}
    for subject in glossary.subjects([term]):
        if isinstance(subject, t.Named) and subject.free <= point.keys():
            value = value_of(subject, point)
            if (
                isinstance(value, Fraction)
                and max(abs(value.numerator), value.denominator) <= _LONGEST_ABBREVIATION
            ):
                numbers[subject] = t.Num(value)
    return t.substitute(t.exchange(term, numbers), point)


def _outcome(value: Value) -> Move:
    """The last line of a calculation, with ``=`` only if the number shown is the value itself."""
    number, exponent = leading_digits(value, _DIGITS)
    if _SMALLEST_PLAIN_POWER <= exponent < _DIGITS:
        number, exponent = number * Fraction(10) ** exponent, 0
    shown = t.Num(number) * t.term(10) ** exponent if exponent else t.Num(number)
    exact = isinstance(value, Fraction) and value == number * Fraction(10) ** exponent
    return Move("=" if exact else "≈", shown)


def _evaluation(term: t.Term, point: Point, value: Value) -> list[Move]:
    substituted, outcome = _substituted(term, point), _outcome(value)
    lines = [] if substituted in (term, outcome.term) else [Move("=", substituted)]
    return [*lines, outcome]


def _as_float(value: Value | None) -> float | None:
    """The value for JSON, unless it is beyond the range of floats."""
    with suppress(OverflowError):
        if value is not None and isfinite(number := float(value)) and (number or value == 0):
            return number
    return None


def _example(result: Proposition, point: Point) -> Example:
    _require_hypotheses(result, point)
    relation = result.relation
    left, right = value_of(relation.lhs, point), value_of(relation.rhs, point)
    settings = [(Math.of(t.Eq(x, value), decimals=True),) for x, value in point.items()]
    lead = ("At ", *joined(settings), ",")
    blocks: list[Block] = []
    if relation.op == "=" and right is not None and relation.rhs.free:
        moves = (Move("=", relation.rhs), *_evaluation(relation.rhs, point, right))
        blocks.append(Calculation(lead, relation.lhs, moves, decimals=True))
        if left is not None and _outcome(left).term is moves[-1].term:
            blocks.append(("Computed on its own, the left side gives the same.",))
    else:
        for name, side, value in ("left", relation.lhs, left), ("right", relation.rhs, right):
            if value is not None and not isinstance(side, t.Num):
                moves = tuple(_evaluation(side, point, value))
                left_shown = any(isinstance(block, Calculation) for block in blocks)
                blocks.append(
                    Calculation(("On the right,",) if left_shown else lead, side, moves, decimals=True)
                )
            elif value is None:
                blocks.append(
                    (f"The {name} side is a limit, or too costly to compute, and is left as it is.",)
                )
    if not any(isinstance(block, Calculation) for block in blocks):
        raise InputError(
            f"{result.label.name} has no side that can be computed at this point: "
            "it is a limit, or the numbers are too large"
        )
    return Example(
        tuple(blocks), {x.name: float(value) for x, value in point.items()}, _as_float(left), _as_float(right)
    )
