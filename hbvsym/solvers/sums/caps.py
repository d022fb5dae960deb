"""How large a sum may be. Each limit is tested before the work that it bounds."""

from contextlib import suppress
from functools import lru_cache

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, constant_exponent
from hbvsym.proof.kernel.theorem import Rejected

MOST_DEGREE = 30
MOST_SHIFT = 60
MOST_END_TERMS = 30
MOST_SERIES = 16
MOST_WORK = 500

MOST_EXPANDED_TERMS = 400
MOST_EXPANDED_DEGREE = 100
MOST_EXPANDED_DIGITS = 100

MOST_ORDER = 4
MOST_SEARCHED_DEGREE = 40
MOST_SEARCHED_TERMS = 6000
MOST_CERTIFICATE_TERMS = 600
MOST_GENERATORS = 24
MOST_PRODUCTS = 64
MOST_DISTANCE = 100
MOST_DIVISORS = 128
MOST_DEPTH = 16
MOST_WRITTEN_OUT = 32
MOST_NUMBERS_ADDED = 120


def limit(amount: float, most: int, what: str) -> None:
    """Give up a search that has grown too large."""
    if amount > most:
        raise NoClosedForm(f"the search stops where {what} exceeds {most}")


def require(amount: float, most: int, what: str) -> None:
    if amount > most:
        raise InputError(f"the summand is too large: {what} may be at most {most}")


@lru_cache(maxsize=1024)
def require_expandable(term: t.Term) -> None:
    """Multiply the term out by halves, so that the first part to grow past a limit is still cheap."""
    for part in _halves(term):
        require_expandable(part)
    with suppress(Rejected):  # A denominator that is always zero is reported elsewhere.
        for polynomial in filter(None, Field(term).read(term)):
            require(len(polynomial), MOST_EXPANDED_TERMS, "multiplied out, its number of terms")
            require(max(polynomial.degrees()), MOST_EXPANDED_DEGREE, "multiplied out, its degree")
            digits = int(polynomial.max_norm()).bit_length() * 0.3
            require(digits, MOST_EXPANDED_DIGITS, "multiplied out, the number of digits in a coefficient")


def _halves(term: t.Term) -> list[t.Term]:
    parts = [child for child in term.children if isinstance(child, t.Term)]
    if isinstance(term, t.Add | t.Mul) and len(parts) > 2:
        middle = len(parts) // 2
        return [type(term)(tuple(parts[:middle])), type(term)(tuple(parts[middle:]))]
    if isinstance(term, t.Pow):
        require_expandable(term.exponent)
        if (power := abs(constant_exponent(term) or 0)) > 2:
            return [term.base ** (power // 2)]
    return parts
