"""High-precision values of every numeric function, from the definitions, to test other code against.

Each function takes single numbers, exactly: an int, a float, a ``Fraction``, a ``Decimal``, an ``mpf``, or
text such as ``"0.65%"``. It returns ``digits`` significant digits (50 by default) as an ``mpmath.mpf``,
or raises ``ValueError``. It shares no formula with the compiled functions and leaves ``mpmath.mp`` alone.

>>> from hbvsym import reference
>>> n, p, r = 10, 1e-10, 1.0
>>> plain = r * (1 - p) * (n - (1 - (1 - p) ** n) / p)
>>> reference.error_in_ulp(plain, reference.new_infections(n, p, r)) > 1e15
True
"""

from hbvsym.reference._attribution import attribute, breakdown, survey_prevalence
from hbvsym.reference._campaigns import campaign, carrier_risk, elasticities, ever_infected, ranges
from hbvsym.reference._count import distribution, outbreak, probability_of_any, variance
from hbvsym.reference._estimation import chance_of_at_least, estimate_risk
from hbvsym.reference._forward import incidence, new_infections, prevalence_after, trajectory
from hbvsym.reference._inverses import (
    group_size_for,
    min_group_size,
    peak_prevalence,
    rounds_for,
    transmission_for,
)
from hbvsym.reference._ulp import error_in_ulp

__all__ = [
    "attribute",
    "breakdown",
    "campaign",
    "carrier_risk",
    "chance_of_at_least",
    "distribution",
    "elasticities",
    "error_in_ulp",
    "estimate_risk",
    "ever_infected",
    "group_size_for",
    "incidence",
    "min_group_size",
    "new_infections",
    "outbreak",
    "peak_prevalence",
    "prevalence_after",
    "probability_of_any",
    "ranges",
    "rounds_for",
    "survey_prevalence",
    "trajectory",
    "transmission_for",
    "variance",
]
