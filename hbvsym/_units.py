"""Numbers that carry a unit. NumPy would drop it, and so read 0.65 percent as 0.65."""

from typing import Any

from hbvsym._errors import InputError


def has_unit(value: object) -> bool:
    """Whether it is a quantity of pint, astropy, unyt or their like. None of these is imported."""
    kind = type(value)
    return hasattr(kind, "m_as") or hasattr(kind, "to_value") or hasattr(kind, "dimensionality")


def unitless(value: Any, name: str) -> Any:
    """A dimensionless quantity as plain numbers, and anything without a unit as it is."""
    if not has_unit(value):
        return value
    try:
        if hasattr(value, "m_as"):
            return value.m_as("dimensionless")
        return value.to_value("") if hasattr(value, "to_value") else value.rescale("dimensionless").magnitude
    except Exception:  # Each library has an error class of its own.
        unit = getattr(value, "units", None)
        unit = getattr(value, "unit", "?") if unit is None else unit
        raise InputError(f"{name} has the unit {unit}: give a pure number, or a percentage") from None
