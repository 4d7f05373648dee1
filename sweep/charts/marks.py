"""Marks the best design on a plane, and the region where the model has not been checked."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sweep.charts import plane, style
from sweep.charts.panel import Panel
from sweep.engine.graph import Array

OUTSIDE = "outside the model's range"
RANKED = "#ffe14d"  # the colour of a mark on a ranked design


def best_position(panel: Panel) -> dict[str, int]:
    return panel.view.best_position() if panel.marks_best else {}


def star(ax: Axes, x: float, y: float) -> Artist:
    (mark,) = ax.plot(x, y, "*", markersize=15, color=RANKED, label="best design")
    mark.set(markeredgecolor=style.INK, zorder=5, clip_on=False, in_layout=False)
    return mark


def best_design(ax: Axes, panel: Panel, x: plane.Ruler, y: plane.Ruler) -> list[Artist]:
    if not best_position(panel):
        return []
    rulers = panel.as_xy(x, y)  # swapped back, into the order of the panel's axes
    place = [ruler.centres[0] for ruler in rulers]  # a strip has no second axis
    for number, dim in enumerate(panel.axes):
        place[number] = plane.place_of_best(rulers[number], panel.view, dim)
    return [star(ax, *panel.as_xy(*place))]


def outside_range(
    ax: Axes, x: plane.Ruler, y: plane.Ruler, outside: Array, look: style.Look
) -> list[Artist]:
    if not outside.any():
        return []
    plane.shade(ax, x, y, outside, look, zorder=2.5)
    return [style.swatch(OUTSIDE, look)]
