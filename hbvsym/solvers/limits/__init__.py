"""Limits, derivatives and series. ``values`` is the way in, and ``leading`` has the method."""

from hbvsym.solvers.limits.values import value_of

__all__ = ["value_of"]
