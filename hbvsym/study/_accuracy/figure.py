"""The measured errors as a picture."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hbvsym.study import _style
from hbvsym.study._accuracy.errors import Measurement

_FLOOR = 0.1  # Smaller errors are drawn here: a log axis has no place for none.
_RAREST = 1e-12
_SHOWN = ("usual", "rare", "common")


def _against_prevalence(ax: Axes, ours: Measurement, plain: Measurement) -> None:
    _style.chart(
        ax, title="K at each point with n from 2 to 100", xlabel="prevalence p", ylabel="error in ULP"
    )
    ax.set(xscale="log", yscale="log", xlim=(_RAREST, 1.5), ylim=(_FLOOR / 2, 1e24))
    for measurement, colour, name, place in [
        (plain, _style.VERMILION, "plain lambdify\nof the closed form", (1e-7, 1e17)),
        (ours, _style.BLUE, "hbvsym", (_RAREST, 60)),
    ]:
        for errors in (measurement.regions[region] for region in _SHOWN):
            _, p, _ = errors.arguments
            ax.scatter(p, np.maximum(errors.ulp, _FLOOR), s=4, color=colour, alpha=0.6, linewidths=0)
        _style.label(ax, name, place, colour)


def _by_function(ax: Axes, measurements: Sequence[Measurement]) -> None:
    _style.chart(ax, title="Mean (○) and worst (●) of the sample", xlabel="error in ULP")
    ax.set_xscale("log")
    rows = range(len(measurements))
    overall = [measurement.overall for measurement in measurements]
    mean, worst = np.maximum([[errors.mean, errors.worst] for errors in overall], _FLOOR).T
    ax.hlines(rows, mean, worst, color=_style.BLUE, linewidth=1)
    ax.plot(mean, rows, "o", color=_style.BLUE, markerfacecolor="white")
    ax.plot(worst, rows, "o", color=_style.BLUE)
    for row, errors in zip(rows, overall, strict=True):
        if not errors.worst:
            _style.label(ax, "exact", (_FLOOR, row), _style.GREY, offset=(7, 0))
    ax.set_yticks(rows, [measurement.subject.label for measurement in measurements])
    ax.xaxis.set_major_formatter("{x:g}")
    ax.invert_yaxis()


def plot_errors(measurements: Sequence[Measurement], plain: Measurement) -> Figure:
    """K, the first measurement, beside the plain closed form; and each function's mean and worst error."""
    figure = Figure(figsize=(11, 5.2), layout="constrained", facecolor="white")
    left, right = figure.subplots(1, 2, width_ratios=[5, 4])
    _against_prevalence(left, measurements[0], plain)
    _by_function(right, measurements)
    return figure
