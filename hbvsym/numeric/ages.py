"""Hepatitis B by age: the chance that an infection lasts, and rounds in which the others leave immunity."""

from typing import Any

import numpy as np

from hbvsym._campaigns import CARRIER_CURVE, INFANT_AGE, INFANT_CARRIER_RISK, OLDEST_AGE
from hbvsym.arrays.arguments import Domain
from hbvsym.arrays.elementwise import apply
from hbvsym.numeric.generated import evidence as generated
from hbvsym.numeric.roots import Array

AGE = Domain(0.0, OLDEST_AGE, f"give the age in years, from 0 to {OLDEST_AGE}")
_SCALE, _POWER = map(float, CARRIER_CURVE)


def lasting(age: Any) -> Array:
    """`carrier_risk`, unchecked."""
    return np.where(age < INFANT_AGE, float(INFANT_CARRIER_RISK), np.exp(-_SCALE * age**_POWER))


def carrier_risk(age: Any, *, out: Any = None) -> Any:
    """The chance that someone infected with hepatitis B at ``age`` years, from 0 to 120, stays a carrier.

    It is 0.885 under six months, and exp(−0.645·age^0.455) from then on: Edmunds, Medley, Nokes, Hall and
    Whittle, Proc. R. Soc. B 253:197 (1993), doi:10.1098/rspb.1993.0102. It does not apply to other viruses.

    >>> carrier_risk([0, 1, 5]).round(3)
    array([0.885, 0.525, 0.261])
    """
    return apply(lasting, {"age": (age, AGE)}, out=out)


def after_round(incidence: Any, carriers: Any, immune: Any, chance: Any) -> tuple[Array, Array]:
    """The carriers and the immune after a round, from K/n and the chance that an infection lasts."""
    infected = np.maximum(generated.infected(incidence, carriers, immune), 0.0)
    carriers = np.minimum(generated.carriers_after(carriers, chance, infected), 1.0)
    return carriers, generated.immune_after(immune, chance, infected)
