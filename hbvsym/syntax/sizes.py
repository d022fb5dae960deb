"""The limits on input, and a measure of a term that is quick to take however large its value."""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.proof import standard
from hbvsym.proof.kernel import terms as t
from hbvsym.syntax import functions

MOST_CHARACTERS = 4000
MOST_DEPTH = 50
MOST_DEGREE = 1000
MOST_DIGITS = 2000
MOST_EXPONENT = 10_000

_STEPS_FOR_AN_EXPONENT = 500


class TooLarge(Exception):
    """The term is past one of the limits."""


@dataclass(frozen=True)
class Size:
    depth: int
    degree: float
    digits: float
    """Roughly, of the longest number that multiplying out would give."""


@lru_cache(maxsize=1 << 12)
def measure(term: t.Term) -> Size:
    """The size of a term that is within the limits. Inner parts are measured, and refused, first."""
    parts = [measure(child) for child in term.children]
    degree = max((part.degree for part in parts), default=float(isinstance(term, t.Var)))
    digits = max((part.digits for part in parts), default=0.0)
    match term:
        case t.Num(value):
            digits = math.log10(max(abs(value.numerator), value.denominator))
        case t.Add(summands):
            digits += math.log10(len(summands) or 1)
        case t.Mul() | t.Div():
            degree, digits = sum(part.degree for part in parts), sum(part.digits for part in parts)
        case t.Rising(_, count) | t.Call(standard.factorial | standard.harmonic | functions.gamma, (count,)):
            if not count.free and _magnitude(count) > MOST_EXPONENT:
                raise TooLarge(f"this has too many factors or terms: the limit is {MOST_EXPONENT}")
        case t.Pow(_, exponent):
            times = _magnitude(exponent)
            if times > MOST_EXPONENT:
                raise TooLarge(f"this power is too large: an exponent may be at most {MOST_EXPONENT}")
            if not exponent.free:
                degree, digits = parts[0].degree * times, parts[0].digits * times
    size = Size(1 + max((part.depth for part in parts), default=0), degree, digits)
    if size.depth > MOST_DEPTH:
        raise TooLarge(f"this is nested too deeply: the limit is {MOST_DEPTH} levels")
    if size.degree > MOST_DEGREE:
        raise TooLarge(f"the degree is too high: the limit is {MOST_DEGREE}")
    if size.digits > MOST_DIGITS:
        raise TooLarge(f"this number is too long: the limit is {MOST_DIGITS} digits")
    return size


def _magnitude(exponent: t.Term) -> float:
    """How large the exponent is with every variable at 1. If that cannot be told, its digits bound it."""
    if not any(isinstance(part, t.Exp | t.Binomial | t.Rising | t.Call) for part in t.walk(exponent)):
        with suppress(ArithmeticError):
            ones = dict.fromkeys(exponent.free, Fraction(1))
            value = Evaluator(steps=_STEPS_FOR_AN_EXPONENT).value(exponent, ones)
            return float(min(abs(value), MOST_EXPONENT + 1))
    return 10 ** min(measure(exponent).digits, math.log10(2 * MOST_EXPONENT))
