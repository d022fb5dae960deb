"""The textbook statements that are taken as given. Each holds wherever its terms are defined.

An empty sum is defined whatever its summand is, so a fact cannot count on the summand's conditions.
"""

from types import MappingProxyType

from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.terms import (
    Binomial,
    Defined,
    Eq,
    Exp,
    Formula,
    Limit,
    Log,
    Ne,
    Rising,
    Term,
    Var,
    Whole,
    summation,
    term,
)
from hbvsym.proof.kernel.theorem import Sequent, _conclude

a, b, c, k, n, x, y = map(Var, "abcknxy")


def _at_infinity(body: Term) -> Limit:
    return Limit(n, body, "infinity", None)


def _series(summand: Term) -> Limit:
    return _at_infinity(summation(summand, k, 0, n))


def _facts() -> dict[str, Sequent]:
    C, factorial = Binomial, Rising(term(1), k)
    table: dict[str, tuple[Formula, ...]] = {  # The statement, then its hypotheses.
        "whole_gap": (x >= 1, Whole(x), x > 0),
        "whole_power": (Whole(b**x), Whole(b), Whole(x), x >= 0),
        "whole_equal": (Whole(y), Whole(x), Eq(x, y)),
        "positive_base": (Defined(b**x), b > 0),
        "natural_exponent": (Defined(b**x), Whole(x), x >= 0),
        "whole_exponent": (Defined(b**x), Whole(x), Ne(b, 0)),
        "power_of_zero": (Eq(0**x, 0), x > 0),
        "power_of_one": (Eq(1**x, 1),),
        "power_to_sum": (Eq(b ** (x + y), b**x * b**y),),
        "power_of_product": (Eq((b * c) ** x, b**x * c**x),),
        "power_of_power": (Eq((b**x) ** y, b ** (x * y)), Whole(y)),
        "power_increases": (b**x < c**x, b >= 0, b < c, x > 0),
        "power_never_falls": (b**x <= c**x, b >= 0, b <= c, x >= 0),
        "power_as_exp": (Eq(b**x, Exp(x * Log(b))),),
        "exp_of_sum": (Eq(Exp(x + y), Exp(x) * Exp(y)),),
        "exp_of_zero": (Eq(Exp(term(0)), 1),),
        "exp_above_tangent": (Exp(x) > 1 + x, Ne(x, 0)),
        "log_of_exp": (Eq(Log(Exp(x)), x),),
        "log_below_tangent": (Log(b) <= b - 1,),
        "choose_none": (Eq(C(n, term(0)), 1),),
        "choose_too_few": (Eq(C(n, k), 0), k < 0),
        "choose_some": (C(n, k) > 0, k >= 0, k <= n),
        "choose_the_rest": (Eq(C(n, k), C(n, n - k)),),
        "choose_one_more": (Eq((k + 1) * C(n, k + 1), (n - k) * C(n, k)),),
        "absorption": (Eq((k + 1) * C(n + 1, k + 1), (n + 1) * C(n, k)),),
        "pascal": (Eq(C(n + 1, k + 1), C(n, k) + C(n, k + 1)),),
        "binomial_theorem": (Eq(summation(C(n, k) * x**k * y ** (n - k), k, 0, n), (x + y) ** n), n >= 0),
        "rising_none": (Eq(Rising(x, term(0)), 1),),
        "rising_once_more": (Eq(Rising(x, k + 1), Rising(x, k) * (x + k)),),
        "reciprocal_limit": (Eq(_at_infinity(1 / n), 0),),
        "real_reciprocal_limit": (Eq(Limit(x, 1 / x, "reals", None), 0),),
        "log_limit": (Eq(Limit(x, 1 / Log(x), "above", term(0)), 0),),
        "geometric_limit": (Eq(_at_infinity(b**n), 0), b > -1, b < 1),
        "exponential_series": (Eq(_series(x**k / factorial), Exp(x)),),
        "negative_binomial_series": (
            Eq(_series(Rising(a, k) / factorial * x**k), (1 - x) ** -a),
            *(x > -1, x < 1),
        ),
    }

    def needs(statement: Formula) -> list[Formula]:
        """A fact may state that a power is defined or that a limit exists. All else is a condition."""
        stated = Defined(statement.children[0]) if isinstance(statement.children[0], Limit) else statement
        return [condition for condition in conditions(statement) if condition is not stated]

    return {name: _conclude(name, (claim, needs(claim) + given)) for name, (claim, *given) in table.items()}


FACTS = MappingProxyType(_facts())
