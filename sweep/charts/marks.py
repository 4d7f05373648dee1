"""Marks the best design on a plane, and the region where the model has not been checked."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sweep.charts import plane, style
from sweep.charts.panel import Panel
from sweep.engine.graph import Array

OUTSIDE = "outside the model's range"


def best_position(panel: Panel) -> dict[str, int]:
    return panel.view.best_position() if panel.marks_best else {}


def star(ax: Axes, x: float, y: float) -> Artist:
    (mark,) = ax.plot(x, y, "*", markersize=15, color="#ffe14d", label="best design")
    mark.set(markeredgecolor=style.INK, zorder=5, clip_on=False, in_layout=False)
    return mark


def best_design(ax: Axes, panel: Panel, x: plane.Ruler, y: plane.Ruler) -> list[Artist]:
    if not (through := best_position(panel)):
        return []
    place = [x.centres[0], y.centres[0]]  # a strip has no second axis
    for number, (dim, ruler) in enumerate(zip(panel.axes, (x, y), strict=False)):
        place[number] = plane.place(ruler, panel.view, dim, through[dim])
    return [star(ax, *place)]


def outside_range(
    ax: Axes, x: plane.Ruler, y: plane.Ruler, outside: Array, look: style.Look
) -> list[Artist]:
    if not outside.any():
        return []
    plane.shade(ax, x, y, outside, look, zorder=2.5)
    return [style.swatch(OUTSIDE, look)]
