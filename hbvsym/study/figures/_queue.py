"""Figure 1: the queue for one needle, and why a non-carrier escapes with chance 1/(i + 1)."""

from collections.abc import Iterable, Sequence
from numbers import Integral

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from hbvsym._errors import InputError
from hbvsym._numerals import counted, number
from hbvsym.study._style import BLUE, GREY, INK, VERMILION, canvas, figure_of, label
from hbvsym.study.figures._parts import several, without_units

_LONGEST_QUEUE, _MOST_CARRIERS = 20, 6
_PLACE = 0.452  # Inches.
_TEXT_WIDTH = 7.5  # Places.


@without_units
def queue(n: int = 8, carriers: Iterable[int] = (3, 6, 7), *, ax: Axes | None = None) -> Figure:
    """Figure 1: a queue of ``n`` people (2 to 20) with 1 to 6 carriers at the given places, counted from 1.

    Below it are the i + 1 equally likely orders of one non-carrier and the i carriers.

    >>> queue(5, carriers=[2]).axes[0].get_title("left")
    'Who is exposed when 5 people share a needle'
    """
    places = _checked(n, several(carriers, "carriers"))
    i = len(places)
    width, height = max(n, 8) + _TEXT_WIDTH, i + 6
    title = f"Who is exposed when {n} people share a needle"
    ax = canvas(ax, title=title, size=(0.2 + _PLACE * width, 0.6 + _PLACE * height))
    ax.set(xlim=(0.5, width + 0.5), ylim=(1.4 - height, 1.4), aspect="equal", anchor="NW")
    ax.set_axis_off()

    ax.annotate("", (n + 0.4, 0.7), (0.6, 0.7), arrowprops={"arrowstyle": "->", "color": GREY, "shrinkA": 0})
    label(ax, "order of injection", (0.6, 1.05), GREY, offset=(0, 0))
    _row(ax, [place in places for place in range(1, n + 1)], 0)
    key = [("carrier", True, False), ("ahead of every carrier: escapes", False, False)]
    for row, (text, carrier, exposed) in enumerate(
        [*key, ("after a carrier: infected with chance r", False, True)]
    ):
        _person(ax, n + 1.3, 0.55 * (1 - row), carrier, exposed, radius=0.19)
        label(ax, text, (n + 1.5, 0.55 * (1 - row)))

    heading = f"One non-carrier and i = {counted(i, 'carrier')}: {i + 1} equally likely orders"
    label(ax, heading, (0.6, -1.7), offset=(0, 0), fontweight="bold")
    for ahead in range(i + 1):
        _row(ax, [place != ahead for place in range(i + 1)], -2.7 - ahead)
        outcome = "exposed" if ahead else "escapes"
        label(ax, outcome, (i + 1.6, -2.7 - ahead), INK if ahead else BLUE)
    chances = f"Escapes: 1/(i + 1) = 1/{i + 1}\nExposed: i/(i + 1) = {i}/{i + 1}\n\nNeither depends on n."
    label(ax, chances, (max(n + 1.1, i + 4), -2.7 - i / 2), offset=(0, 0), linespacing=1.4)
    total = (
        f"Over n − i = {counted(n - i, 'non-carrier')}, the expected number infected is r·(n − i)·i/(i + 1)"
    )
    label(ax, f"{total} = {number((n - i) * i / (i + 1), 3)}·r.", (0.6, -3.9 - i), offset=(0, 0))
    return figure_of(ax)


def _checked(n: int, carriers: list[int]) -> set[int]:
    if not isinstance(n, Integral) or not 2 <= n <= _LONGEST_QUEUE:
        raise InputError(f"n = {n!r}: the figure draws a whole number of people from 2 to {_LONGEST_QUEUE}")
    places = set(carriers)
    if len(places) < len(carriers) or not places <= set(range(1, n + 1)):
        raise InputError(f"carriers = {carriers}: give different places in the queue, from 1 to {n}")
    if len(places) > min(n - 1, _MOST_CARRIERS):
        raise InputError(f"carriers = {carriers}: the figure draws at most {min(n - 1, _MOST_CARRIERS)}")
    return places


def _row(ax: Axes, carries: Sequence[bool], y: float) -> None:
    for place, carrier in enumerate(carries):
        _person(ax, place + 1, y, carrier, exposed=any(carries[:place]))


def _person(ax: Axes, x: float, y: float, carrier: bool, exposed: bool, radius: float = 0.36) -> None:
    edge = VERMILION if carrier or exposed else BLUE
    hatch = "/////" if exposed and not carrier else None
    face = VERMILION if carrier else "white"
    ax.add_patch(Circle((x, y), radius, facecolor=face, edgecolor=edge, linewidth=1.5, hatch=hatch))
