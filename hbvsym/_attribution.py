"""The parts into which a prevalence is split, by the numeric functions and the reference alike."""

from typing import Any, NamedTuple


class Attribution(NamedTuple):
    """Three prevalences, none negative, that add up to the observed one."""

    vertical: Any
    """Infected at birth, from the mother."""
    sharing: Any
    """Infected through shared needles."""
    other: Any
    """What the two do not explain."""
