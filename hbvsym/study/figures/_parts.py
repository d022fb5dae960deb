"""What several figures draw or check alike."""

from collections.abc import Callable, Iterable
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hbvsym._errors import InputError
from hbvsym._numerals import number, percent
from hbvsym._units import unitless
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.study._needles import needle_name

BAND = "#f6ecd5"
HALO = [withStroke(linewidth=3, foreground="white")]
"""A white edge that keeps a label legible where it meets a line."""

_Item = TypeVar("_Item")
_Arguments = ParamSpec("_Arguments")


def without_units(draw: Callable[_Arguments, _Item]) -> Callable[_Arguments, _Item]:
    """Convert each dimensionless quantity among a figure's arguments, and refuse any other unit."""

    def plain(value: Any, name: str) -> Any:
        return (
            tuple(unitless(end, name) for end in value)
            if type(value) in (tuple, list)
            else unitless(value, name)
        )

    @wraps(draw)
    def converting(*values: _Arguments.args, **named: _Arguments.kwargs) -> _Item:
        call = signature(draw).bind(*values, **named)
        call.arguments.update({name: plain(value, name) for name, value in call.arguments.items()})
        return draw(*call.args, **call.kwargs)

    return converting


def several(items: Iterable[_Item], name: str) -> list[_Item]:
    """One item or many, as a list that is not empty and has no gaps."""
    listed: list[Any] = [unitless(item, name) for item in items] if isinstance(items, Iterable) else [items]
    if not listed:
        raise InputError(f"{name} is empty; give at least one")
    for item in listed:
        require_numbers(**{name: item})
    return listed


def require_numbers(**values: Any) -> None:
    """Refuse an array or a missing value where a figure needs one number."""
    for name, value in values.items():
        if np.ndim(value) or value is None or value != value:
            raise InputError(f"{name} = {value!r}: a figure needs one number here")


def require_rise(p: float, target: float) -> None:
    """Refuse a target that needs no sharing."""
    if target <= p:
        raise InputError(f"target = {target} is not above p = {p}; give the target to draw")


def size_ticks(axis: Axis) -> None:
    """Mark a logarithmic axis of group sizes with plain numbers. Call it after setting the limits."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low <= 2000 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda size, _: number(size)))
    axis.set_minor_formatter(NullFormatter())


def dot(ax: Axes, x: Any, y: Any, colour: Any, *, hollow: bool = False) -> None:
    """Mark a point that the figure is about."""
    face, edge = ("white", colour) if hollow else (colour, "white")
    ax.plot(
        x, y, "o", markersize=5.5 if hollow else 7, mfc=face, mec=edge, mew=1.3 if hollow else 0.8, zorder=4
    )


def needle_label(model: Model) -> str:
    """A model's name, in which Matplotlib finds no mathematics."""
    return needle_name(model).replace("$", r"\$")


def titled(subject: str, model: Model, r: float | None = None) -> str:
    """A title that names the risk, if there is one, and the needle, if it is not the paper's."""
    assumed = [] if r is None else [f"r = {percent(r)}"]
    assumed += [] if model == PERSISTENT else [needle_label(model)]
    return f"{subject} ({', '.join(assumed)})" if assumed else subject
