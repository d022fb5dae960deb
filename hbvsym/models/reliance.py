"""Nothing rests on an unproved property in silence: a result is refused, or comes with a warning."""

import sys
import warnings
from collections.abc import Collection, Iterable

from hbvsym._errors import InputError
from hbvsym.models.families import Model, Property


class UnprovedWarning(UserWarning):
    """The result rests on a property of the model that is not proved."""


def lacking(model: Model, wanted: Iterable[Property], *, whole: bool) -> str | None:
    """Why some of these properties cannot be relied on, for whole n or for real n; None if all can."""
    family, faults, whole_only = model.family, [], []
    for each in wanted:
        if standing := family.standing(each, whole=whole):
            continue
        if not whole and standing.status != "refuted":
            standing = family.standing(each, whole=True)
        if standing:
            whole_only.append(each.value)
        else:
            faults.append(
                f"{each.value} is {standing.status}" + (standing.reason and f" ({standing.reason})")
            )
    if whole_only:
        faults.append(
            f"{' and '.join(whole_only)} {'are' if whole_only[1:] else 'is'} proved for whole n only"
        )
    return f"for {family.name}, {'; '.join(faults)}" if faults else None


def require_proved(function: str, model: Model, wanted: Iterable[Property], *, whole: bool) -> None:
    if fault := lacking(model, wanted, whole=whole):
        raise InputError(f"{function} needs a proof that the model is monotone or concave, but {fault}")


def require_for_ranges(model: Model, varying: Collection[str], *, whole: bool, later_rounds: bool) -> None:
    """Refuse unless the extremes lie where ``ranges`` looks, when those of n, p and r vary.

    ``whole`` says that the group sizes given are whole, and ``later_rounds`` that there are several rounds.
    """
    needs = {
        Property.GROUP: "n" in varying,
        Property.PREVALENCE: "p" in varying or (later_rounds and varying),
        Property.RISK: "r" in varying,
        Property.CONCAVE: "p" in varying,
        Property.NONNEGATIVE: "n" in varying,
    }
    wanted = [each for each, needed in needs.items() if needed]
    require_proved("ranges", model, wanted, whole=whole)
    real_sizes = whole and "n" in varying and model.family.closed_form is not None
    if real_sizes and (fault := lacking(model, wanted, whole=False)):
        warn(f"ranges: these bounds are sure for the whole group sizes in the range only, since {fault}")


def warn_unless_proved(function: str, model: Model, wanted: Iterable[Property], *, whole: bool) -> bool:
    """An inverse is sure of the least root only where the function grows. Tells whether it does."""
    if fault := lacking(model, wanted, whole=whole):
        warn(f"{function}: the root may not be the least, or may have been missed, since {fault}")
    return not fault


def for_rounds(growth: Property, *, several: bool) -> list[Property]:
    """Growth in one round carries over to later ones if the next prevalence grows with the last."""
    return [growth, Property.PREVALENCE] if several else [growth]


def warn(message: str) -> None:
    """Warn at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("hbvsym."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UnprovedWarning, stacklevel=level)


def warn_unless_one_peak(model: Model, *, whole: bool) -> bool:
    """Tells whether K is proved to be concave in p."""
    if fault := lacking(model, [Property.CONCAVE], whole=whole):
        warn(f"peak_prevalence: this peak may not be the highest, since {fault}")
    return not fault


def require_real_sizes(model: Model) -> None:
    if model.family.closed_form is None:
        raise InputError(
            f"{model.family.name} has no closed form, and so no real group size: ask min_group_size"
        )
