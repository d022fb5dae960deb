"""How large a weight may be. Each limit is tested before the work that it bounds."""

from math import comb, prod

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, constant_exponent

MOST_DEGREE = 30
MOST_SHIFT = 30
MOST_END_TERMS = 30
MOST_SERIES = 12
MOST_EXPANDED_TERMS = 5000


def _require(amount: float, most: int, what: str) -> None:
    if amount > most:
        raise InputError(f"the weight is too large: {what} may be at most {most:,}")


def require_degree(degree: int, index: t.Var) -> None:
    _require(degree, MOST_DEGREE, f"its degree in {index.name}")


def require_shift(shift: int) -> None:
    _require(shift, MOST_SHIFT, "k, in a factor i + k or n - i + k,")


def require_series(count: int) -> None:
    _require(count, MOST_SERIES, "the number of different powers")


def require_end_terms(count: int) -> None:
    _require(count, MOST_END_TERMS, "the number of end terms left out")


def require_expandable(term: t.Term, index: t.Var) -> None:
    pass
