"""Nothing rests on an unproved property in silence: a result is refused, or comes with a warning."""

import sys
import warnings
from collections.abc import Iterable

from hbvsym._errors import InputError
from hbvsym.models.families import Model, Property


class UnprovedWarning(UserWarning):
    """The result rests on a property of the model that is not proved."""


def lacking(model: Model, wanted: Iterable[Property], *, whole: bool) -> str | None:
    """Why the first of these properties cannot be relied on, for whole n or for real n; None if all can."""
    family = model.family
    for each in wanted:
        if standing := family.standing(each, whole=whole):
            continue
        if not whole and standing.status != "refuted":
            at_whole_sizes = family.standing(each, whole=True)
            if at_whole_sizes:
                return f"for {family.name}, {each.value} is proved for whole n only"
            standing = at_whole_sizes
        reason = f": {standing.reason}" if standing.reason else ""
        return f"for {family.name}, {each.value} is {standing.status}{reason}"
    return None


def require_proved(function: str, model: Model, wanted: Iterable[Property], *, whole: bool) -> None:
    if fault := lacking(model, wanted, whole=whole):
        raise InputError(f"{function} needs a proof that the model is monotone or concave, but {fault}")


def warn_unless_proved(function: str, model: Model, wanted: Iterable[Property], *, whole: bool) -> None:
    """For an inverse, whose search is sure of the least root only where the function grows."""
    if fault := lacking(model, wanted, whole=whole):
        warn(f"{function}: the root may not be the least, or may have been missed, since {fault}")


def warn(message: str) -> None:
    """Warn at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("hbvsym."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UnprovedWarning, stacklevel=level)
