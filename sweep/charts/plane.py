"""Lays the sweep's axes along a chart's, and fills regions of the plane that they span."""

from collections.abc import Sequence
from math import ceil
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.lib.stride_tricks import sliding_window_view

from sweep.charts import style
from sweep.charts.panel import Panel
from sweep.engine.graph import Array
from sweep.results import labels, pixels
from sweep.results.view import View

FEW = 4  # so few numbers are laid out like names: evenly, each with its own tick
MOST_NAMED = 120  # names along an axis that all get a tick
SOME_NAMED = 24  # the ticks on an axis that has more
MOST_CHOICES = 12  # an uneven list of numbers, up to this long, is a set of choices
SMOOTH = 100  # pixels along each axis, from which an outline is a curve and not a staircase
CLEARANCE = 0.02  # of each cell's centre from that curve, on a scale of 0 to 1
BLUR = 2  # cells each way over which its steps are spread
LEVEL_CHARACTERS = 50  # longer than this together, the names along x stand upright
# A logarithmic axis spans at least this ratio, and from the wide one on has only decades as ticks.
LOG_RATIO, WIDE_LOG_RATIO = 4, 500
LOG_MIDDLE_ERROR = 0.05  # as a share of the axis


class Ruler(NamedTuple):
    """Holds the places on the chart of the pixels of one axis."""

    centres: Array
    edges: Array
    is_named: bool = False


def is_continuous(view: View, dim: str) -> bool:
    """Says whether an axis's values look like a sample of a range, and not a set of choices."""
    values = np.unique(view.ds[dim].values) if view.is_numeric(dim) else None
    if values is None or not np.isfinite(values).all():
        return False
    if len(values) > MOST_CHOICES:
        return True
    spacings = [np.diff(values), np.diff(np.log(values))] if values[0] > 0 else [np.diff(values)]
    return any(np.allclose(steps, steps[:1], rtol=0.01, atol=0) for steps in spacings)


def place_of_best(ruler: Ruler, view: View, dim: str) -> float:
    """Returns the best design's place on the chart's axis. A refined one lies between points."""
    if not ruler.is_named:
        return view.at_rank(dim)
    order = pixels.order(view, dim)
    number = float(np.flatnonzero(order == view.best_position()[dim])[0])
    if view.is_numeric(dim) and view.at_rank(dim) not in view.ds[dim].values:
        number = float(np.interp(view.at_rank(dim), view.ds[dim].values[order], range(len(order))))
    return float(number * ruler.centres[-1] / max(view.sizes[dim] - 1, 1))


def upright_characters(view: View, dim: str) -> int:
    """Gives the length of the longest name, if the names are too many to lie level along x."""
    if view.is_numeric(dim):
        return 0
    names = labels.ticks(view, dim, pixels.sample(view, dim))
    return max(map(len, names)) if _is_crowded(names[:: _step(names)]) else 0


def lay_plane(ax: Axes, panel: Panel) -> tuple[Ruler, Ruler]:
    """Lays out both axes of a chart made of cells. A single axis gets a strip."""
    along, across = panel.directions
    first = lay_axis(ax, along, panel.view, panel.axes[0], as_names_up_to=FEW)
    if len(panel.axes) == 2:
        return first, lay_axis(ax, across, panel.view, panel.axes[1], as_names_up_to=FEW)
    ax.set(**{f"{across}ticks": [], f"{across}lim": (0, 1)})
    return panel.as_xy(first, Ruler(np.array([0.5]), np.array([0.0, 1.0])))


def lay_axis(
    ax: Axes, which: Literal["x", "y"], view: View, dim: str, as_names_up_to: int = 1
) -> Ruler:
    """Labels and scales one axis of the chart."""
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_label_text(style.literal(labels.axis_label(view, dim)))
    positions = pixels.sample(view, dim)
    values = view.ds[dim].values[positions]
    if view.is_numeric(dim) and np.isfinite(values).all() and len(set(values)) > as_names_up_to:
        ruler = _lay_numbers(axis, which, values, labels.axis_unit(view, dim)[1])
    else:
        ruler = _lay_names(axis, which, labels.ticks(view, dim, positions))
    ax.set(**{f"{which}lim": (ruler.edges[0], ruler.edges[-1])})
    return ruler


def _lay_numbers(axis: Axis, which: str, values: Array, unit: float) -> Ruler:
    """Lays out a numeric axis. The data keep the result's unit; the ticks are in `unit`."""
    plain = FuncFormatter(lambda value, _: f"{value / unit:.10g}")
    if _is_geometric(values):
        axis.axes.set(**{f"{which}scale": "log"})
        is_wide = values[-1] >= WIDE_LOG_RATIO * values[0]
        axis.set_major_locator(LogLocator(subs=(1,) if is_wide else (1, 2, 5)))
        axis.set_major_formatter(plain)
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        if unit != 1:
            axis.set_major_formatter(plain)
    between = (values[1:] + values[:-1]) / 2
    return Ruler(values, np.concatenate([values[:1], between, values[-1:]]))


def _is_geometric(values: Array) -> bool:
    """Says whether the middle value lies near the middle of a logarithmic axis."""
    if len(values) < 3 or values[0] <= 0 or values[-1] < LOG_RATIO * values[0]:
        return False
    middle = np.log(np.median(values) / values[0]) / np.log(values[-1] / values[0])
    return bool(abs(middle - 0.5) < LOG_MIDDLE_ERROR)


def _step(names: list[str]) -> int:
    """Gives the distance between the names that get a tick."""
    return 1 if len(names) <= MOST_NAMED else ceil(len(names) / SOME_NAMED)


def _is_crowded(names: list[str]) -> bool:
    return sum(map(len, names)) > LEVEL_CHARACTERS


def _lay_names(axis: Axis, which: str, names: list[str]) -> Ruler:
    centres = np.arange(len(names), dtype=float)
    step = _step(names)
    shown = [style.literal(name) for name in names[::step]]
    is_crowded = which == "x" and _is_crowded(names[::step])
    axis.set_ticks(centres[::step], shown, fontsize=8, rotation=90 if is_crowded else 0)
    return Ruler(centres, np.arange(len(names) + 1) - 0.5, is_named=True)


def colour(ax: Axes, x: Ruler, y: Ruler, values: Array) -> QuadMesh:
    """Colours each cell by values[x, y]."""
    return ax.pcolormesh(x.edges, y.edges, values.T, cmap="viridis", rasterized=True)


def shade(ax: Axes, x: Ruler, y: Ruler, mask: Array, look: style.Look, zorder: float = 1) -> None:
    """Fills the cells of mask[x, y], and outlines them."""
    if not mask.any():
        return
    if min(mask.shape) >= SMOOTH:
        # The outline passes between the cells' centres. The outer cells reach the frame.
        across, up = (np.r_[r.edges[[0, 0]], r.centres, r.edges[[-1, -1]]] for r in (x, y))
        cells = np.pad(_softened(mask.T), 1, mode="edge")
    else:
        # Each cell becomes its four corners, so the outline follows the cells' own edges.
        across, up = np.repeat(x.edges, 2), np.repeat(y.edges, 2)
        cells = mask.T.repeat(2, 0).repeat(2, 1)
    inside = np.pad(cells, 1).astype(float)  # a rim of zeros closes the outline at the frame
    region = ax.contourf(
        across, up, inside, [0.5, 1.5], colors=[look.fill], hatches=[look.hatch], zorder=zorder
    )
    region.set_edgecolor(look.ink if look.hatch else look.fill)
    region.set_linewidth(0)
    outline = PathPatch(region.get_paths()[0], fill=False, color=style.INK, linewidth=0.8)
    outline.set(zorder=zorder, joinstyle="round", snap=False, in_layout=False)
    if look.dashed:
        outline.set(linestyle=(0, (4, 2)), linewidth=1.3)
    elif not look.hatch:  # in its own colour, so that the line cannot hide a thin band
        outline.set(color=look.fill, linewidth=1.4)
    ax.add_artist(outline)


def _softened(mask: Array) -> Array:
    """Blurs a mask so that its contour at a half is smooth, yet crosses no cell's centre."""
    blur = mask.astype(float)
    for axis in (0, 1, 0, 1):
        rim = [(BLUR, BLUR) if other == axis else (0, 0) for other in (0, 1)]
        windows = sliding_window_view(np.pad(blur, rim, mode="edge"), 2 * BLUR + 1, axis)
        blur = np.sum(np.moveaxis(windows, -1, 0), axis=0) / (2 * BLUR + 1)
    softened = np.where(mask, np.maximum(blur, 0.5 + CLEARANCE), np.minimum(blur, 0.5 - CLEARANCE))
    return np.asarray(softened)


OUTSIDE = "outside the model's range"
RANKED = "#ffe14d"  # the colour of a mark on a ranked design


def best_position(panel: Panel) -> dict[str, int]:
    return panel.view.best_position() if panel.marks_best else {}


def star(ax: Axes, x: float, y: float) -> Artist:
    (mark,) = ax.plot(x, y, "*", markersize=15, color=RANKED, label="best design")
    mark.set(markeredgecolor=style.INK, zorder=5, clip_on=False, in_layout=False)
    return mark


def best_design(ax: Axes, panel: Panel, x: Ruler, y: Ruler) -> list[Artist]:
    if not best_position(panel):
        return []
    rulers = panel.as_xy(x, y)  # swapped back, into the order of the panel's axes
    place = [ruler.centres[0] for ruler in rulers]  # a strip has no second axis
    for number, dim in enumerate(panel.axes):
        place[number] = place_of_best(rulers[number], panel.view, dim)
    return [star(ax, *panel.as_xy(*place))]


def outside_range(ax: Axes, x: Ruler, y: Ruler, outside: Array, look: style.Look) -> list[Artist]:
    if not outside.any():
        return []
    shade(ax, x, y, outside, look, zorder=2.5)
    return [style.swatch(OUTSIDE, look)]


LABEL_INCHES = 0.35  # about the length of a label
EVEN_LEVELS = 8
# Between these ratios of its ends, a quantity gets levels in each decade, and fewer if it is wide.
LEAST_RATIO, WIDE_RATIO, MOST_RATIO = 8, 50, 1000


def draw(ax: Axes, x: Array, y: Array, values: Array) -> None:
    """Draws the labelled contours of `values`, which is masked where it is undefined."""
    low, high = values.min(), values.max()
    if low == high:
        return
    lines = ax.contour(x, y, values, _levels(low, high), colors="white", zorder=3)
    lines.set(linewidth=0.9, linestyle="-")
    places = _label_places(ax, lines.get_paths())
    for label in ax.clabel(lines, fmt=_label, fontsize=8, colors=style.INK, manual=places):
        label.set(**style.ON_COLOUR)


def _label(level: float) -> str:
    """Writes a level. A lone 6 or 9 gets a decimal, since a label may stand on its head."""
    return f"{level:.1f}" if abs(level) in (6, 9) else f"{level:g}"


def _levels(low: float, high: float) -> Array:
    """Chooses round levels, closer together at the low end of a quantity that spans a decade."""
    if low <= 0 or not LEAST_RATIO < high / low < MOST_RATIO:
        return np.asarray(MaxNLocator(EVEN_LEVELS).tick_values(low, high))
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)))
    steps = [1, 1.5, 2, 3, 5, 7] if high / low < WIDE_RATIO else [1, 2, 5]
    levels = np.outer(decades, steps).ravel()
    return np.asarray(levels[(levels > low) & (levels < high)])


def _label_places(ax: Axes, contours: Sequence[Path]) -> list[Array]:
    """Finds the point of each contour with the most space around it, if a label fits there."""
    places: list[Array] = []
    for vertices in (np.asarray(contour.vertices) for contour in contours if len(contour)):
        pixels = ax.transData.transform(vertices)
        space = np.minimum(pixels - ax.bbox.min, ax.bbox.max - pixels).min(axis=1)
        for place in places:
            apart = np.hypot(*(pixels - ax.transData.transform(place)).T)
            space = np.minimum(space, apart / 2)
        if space.max() > LABEL_INCHES * ax.figure.dpi / 2:
            places.append(vertices[space.argmax()])
    return places
