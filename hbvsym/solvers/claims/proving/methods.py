"""The methods of proof, in the order in which they are tried.

Each takes a goal in normal form. It yields nothing if it does not apply, None for a way that led nowhere, or
the goal's chain continued to 0.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hbvsym.proof.tactics.calc import Calc
from hbvsym.solvers.claims.proving import (
    bounding,
    cases,
    induction,
    logarithms,
    polynomials,
    radicals,
    slopes,
    squares,
    substitution,
    tails,
    termwise,
)
from hbvsym.solvers.claims.proving.goal import Goal


@dataclass(frozen=True)
class Method:
    name: str
    apply: Callable[[Goal], Iterator[Calc | None]]
    cost: int = 1
    """In depth. It is 0 where the goals that are left are simpler, in a way that cannot go on for ever."""


METHODS = (
    Method("a sum of squares", squares.by_squares, 0),
    Method("the signs of coefficients", polynomials.by_signs, 0),
    Method("decimals for the constants", polynomials.by_constants, 0),
    Method("a fixed sign", polynomials.by_one_sign, 0),
    Method("cases", cases.by_few_values, 0),
    Method("removing a root", radicals.by_raising, 0),
    Method("taking logarithms", logarithms.by_logarithms, 0),
    Method("the sign of a slope", slopes.by_simpler_slope, 0),
    Method("a reciprocal variable", substitution.by_reciprocal, 0),
    Method("induction", induction.by_lowering_the_order, 0),
    Method("ordering the variables", squares.by_ordering, 0),
    Method("a dominating sum", tails.by_domination),
    Method("the rest of the range", tails.by_complement),
    Method("the whole series", tails.by_the_whole_series),
    Method("comparing terms", termwise.by_terms),
    Method("cases", cases.by_many_values),
    Method("induction", induction.by_induction),
    Method("induction, for a stronger claim", induction.by_a_stronger_claim),
    Method("induction by two steps", substitution.by_parity),
    Method("a new variable", substitution.by_generalising),
    Method("a bound on a binomial coefficient", bounding.by_binomial_bounds),
    Method("cases", cases.by_sides_of_one),
    Method("a bound on one part", bounding.by_bounds),
    Method("taking logarithms", logarithms.by_logarithm_of_a_part),
    Method("taking exponentials", logarithms.by_exponentials),
    Method("the sign of a slope", slopes.by_slope),
    Method("contradiction", cases.by_contradiction),
    Method("cases", cases.by_parting_values),
    Method("cutting an interval", cases.by_subdivision),
)
