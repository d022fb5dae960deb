"""Arguments that are one number each, for the functions whose answer is no array."""

import math
from typing import Any

from hbvsym._errors import InputError
from hbvsym.arrays.arguments import Argument, Domain

LEVEL = Domain(0.01, 0.999999, "the level must be a fraction from 0.01 to 0.999999, such as 0.95")


def single(function: str, name: str, value: Any, domain: Domain) -> float:
    """The value, checked against its domain. NaN passes."""
    array = Argument(name, domain).checked(value)
    if array.ndim:
        raise InputError(f"{function} takes single numbers, but {name} has shape {array.shape}")
    return float(array)


def tail_for(function: str, level: Any) -> float:
    """The chance that a central interval of this level leaves on each side."""
    tail = (1 - single(function, "level", level, LEVEL)) / 2
    if math.isnan(tail):
        raise InputError(f"level = nan: {LEVEL.rule}")
    return tail
