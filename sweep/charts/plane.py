"""Lays the sweep's axes along a chart's, and fills regions of the plane that they span."""

import re
from collections.abc import Mapping
from math import ceil
from typing import Any, Literal, NamedTuple

import numpy as np
from contourpy import contour_generator
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh
from matplotlib.patches import PathPatch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import ScaledTranslation
from numpy.lib.stride_tricks import sliding_window_view

from sweep.charts import style
from sweep.charts.panel import Panel
from sweep.engine.graph import Array
from sweep.results import labels, pixels
from sweep.results.view import View

MOST_NAMED = 120  # names along an axis that all get a tick
SOME_NAMED = 24  # the ticks on an axis that has more
SMOOTH = 100  # pixels along each axis, from which an outline is a curve and not a staircase
CLEARANCE = 0.02  # of each cell's centre from that curve, on a scale of 0 to 1
BLUR = 2  # cells each way over which its steps are spread
LEVEL_CHARACTERS = 50  # longer than this together, the names along x stand upright
WIDE_LOG_RATIO = 500  # a logarithmic axis that spans so much has only decades as ticks


class Ruler(NamedTuple):
    """Holds the places on the chart of the pixels of one axis."""

    centres: Array
    edges: Array
    is_named: bool = False

    @classmethod
    def of(cls, values: Array) -> "Ruler":
        between = (values[1:] + values[:-1]) / 2
        return cls(values, np.concatenate([values[:1], between, values[-1:]]))


def refine(panel: Panel, names: list[str], x: Ruler, y: Ruler) -> tuple[View, Ruler, Ruler]:
    """Returns the view in which these names are as smooth as they can be, and its rulers."""
    view = pixels.refined(panel.view, names, panel.axes)
    rulers = list(panel.as_xy(x, y))  # swapped back, into the order of the panel's axes
    for number, dim in enumerate(panel.axes):
        if view.sizes[dim] != panel.view.sizes[dim]:
            rulers[number] = Ruler.of(view.ds[dim].values)
    return view, *panel.as_xy(*rulers)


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
    first = lay_axis(ax, along, panel.view, panel.axes[0], as_cells=True)
    if len(panel.axes) == 2:
        return first, lay_axis(ax, across, panel.view, panel.axes[1], as_cells=True)
    ax.set(**{f"{across}ticks": [], f"{across}lim": (0, 1)})
    return panel.as_xy(first, Ruler(np.array([0.5]), np.array([0.0, 1.0])))


def lay_axis(
    ax: Axes, which: Literal["x", "y"], view: View, dim: str, as_cells: bool = False
) -> Ruler:
    """Labels and scales one axis of the chart. As cells, a few choices are laid out like names."""
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_label_text(style.literal(labels.axis_label(view, dim)))
    positions = pixels.sample(view, dim)
    values = view.ds[dim].values[positions]
    few = pixels.FEW if as_cells and not pixels.is_range(view, dim) else 1
    if view.is_numeric(dim) and np.isfinite(values).all() and len(set(values)) > few:
        ruler = _lay_numbers(axis, which, values, labels.axis_unit(view, dim)[1])
    else:
        ruler = _lay_names(axis, which, labels.ticks(view, dim, positions))
    ax.set(**{f"{which}lim": (ruler.edges[0], ruler.edges[-1])})
    return ruler


def _lay_numbers(axis: Axis, which: str, values: Array, unit: float) -> Ruler:
    """Lays out a numeric axis. The data keep the result's unit; the ticks are in `unit`."""
    plain = FuncFormatter(lambda value, _: f"{value / unit:.10g}")
    if pixels.is_geometric(values):
        axis.axes.set(**{f"{which}scale": "log"})
        is_wide = values[-1] >= WIDE_LOG_RATIO * values[0]
        axis.set_major_locator(LogLocator(subs=(1,) if is_wide else (1, 2, 5)))
        axis.set_major_formatter(plain)
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        if unit != 1:
            axis.set_major_formatter(plain)
    return Ruler.of(values)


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
    axis.set_ticks(centres[::step], shown, fontsize=style.small(), rotation=90 if is_crowded else 0)
    return Ruler(centres, np.arange(len(names) + 1) - 0.5, is_named=True)


def colour(ax: Axes, x: Ruler, y: Ruler, values: Array) -> QuadMesh:
    """Colours each cell by values[x, y]."""
    return ax.pcolormesh(x.edges, y.edges, values.T, rasterized=True)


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
    outline = PathPatch(region.get_paths()[0], fill=False, color=style.INK, linewidth=0.7)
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


def marks(ax: Axes, panel: Panel, *rulers: Ruler) -> None:
    """Draws the user's points, each with its label. `rulers` are those of the panel's axes."""
    for label, point in panel.marks.items():
        place = [*point, 0.5][:2]  # a strip has no second axis
        for number, (ruler, dim) in enumerate(zip(rulers, panel.axes, strict=False)):
            if not panel.view.is_numeric(dim):
                place[number] *= ruler.centres[-1]
            elif ruler.is_named:
                values = np.sort(panel.view.ds[dim].values)
                place[number] = float(np.interp(place[number], values, ruler.centres))
        at = panel.as_xy(*place)
        (dot,) = ax.plot(*at, "o", color="white", markeredgecolor=style.INK, markeredgewidth=1.4)
        dot.set(markersize=0.8 * style.small(), zorder=7, clip_on=False, in_layout=False)
        ax.autoscale_view()
        is_right, is_high = (ax.transData - ax.transAxes).transform(at) > (0.66, 0.85)
        ax.annotate(
            style.literal(labels.text(label)),
            at,
            (-0.7 if is_right else 0.7, -0.7 if is_high else 0.7),
            textcoords="offset fontsize",
            ha="right" if is_right else "left",
            va="top" if is_high else "bottom",
            **style.on_colour(),
        )


def outside_range(ax: Axes, x: Ruler, y: Ruler, outside: Array, look: style.Look) -> list[Artist]:
    if not outside.any():
        return []
    shade(ax, x, y, outside, look, zorder=2.5)
    return [style.swatch(OUTSIDE, look)]


PLACES_TRIED = 40  # for a label, along its line
MOST_BULGE = 0.3  # of the line under a label, as a share of the label's height
GAP_INCHES = 0.03  # between a line and a label beside it
EVEN_LEVELS = 8
# Between these ratios of its ends, a quantity gets levels in each decade, and fewer if it is wide.
LEAST_RATIO, WIDE_RATIO, MOST_RATIO = 8, 50, 1000


def contours(ax: Axes, x: Ruler, y: Ruler, values: Array, ink: str) -> None:
    """Draws the labelled contours of values[x, y], which is masked where it is undefined."""
    low, high = values.min(), values.max()
    if low == high:
        return
    lines = ax.contour(x.centres, y.centres, values.T, _levels(low, high), colors=ink)
    lines.set(linewidth=0.8, linestyle="-", zorder=2.7)
    for level, pieces in zip(lines.levels, lines.allsegs, strict=True):
        for piece in sorted(pieces, key=len)[-1:]:
            write_along(ax, piece, f"{level:g}")


def name_boundaries(
    ax: Axes, x: Ruler, y: Ruler, regions: Array, holds: Mapping[str, Array]
) -> None:
    """Writes each name of `holds` along the edge of its mask, where that parts two `regions`."""
    if min(regions.shape) < SMOOTH:
        return
    near = sliding_window_view(np.pad(regions, BLUR, mode="edge"), (2 * BLUR + 1,) * 2)
    least, most = near.min(axis=(2, 3), keepdims=True), near.max(axis=(2, 3), keepdims=True)
    parts_two = ((least != most) & ((near == least) | (near == most))).all(axis=(2, 3))
    for name, mask in holds.items():
        edges = np.ma.masked_where(~parts_two, _softened(mask > 0))
        lines: Any = contour_generator(x.centres, y.centres, edges.T).lines(0.5)
        for line in sorted(lines, key=len, reverse=True)[:2]:
            if not write_along(ax, line, name, is_beside=True):  # then "(11)" or "gain" must do
                write_along(ax, line, re.split(r"(?<=\)) | [≥≤]", name)[0], is_beside=True)


def write_along(ax: Axes, line: Array, words: str, is_beside: bool = False) -> bool:
    """Writes on the straight stretch with the most space around it, and says whether there is one.

    Beside the line, the words stand on its left, where a contour has its higher values.
    """
    if len(line) < 2:
        return False
    steps = np.linspace(0, len(line) - 1, max(len(line), SMOOTH))  # a coarse one has few corners
    line = np.column_stack([np.interp(steps, range(len(line)), side) for side in line.T])
    points, taken = ax.transData.transform(line), [text.get_window_extent() for text in ax.texts]
    space = np.minimum(points - ax.bbox.min, ax.bbox.max - points).min(axis=1)
    for other in [*points[:1], *points[-1:], *(box.corners().mean(axis=0) for box in taken)]:
        space = np.minimum(space, np.hypot(*(points - other).T))
    label = ax.text(0, 0, style.literal(words), ha="center", **style.on_colour())
    width, height = label.get_window_extent().size
    label.set(rotation_mode="anchor", transform_rotates_text=True)
    for at in np.argsort(-space)[:: 1 + len(line) // PLACES_TRIED]:
        ends = np.flatnonzero(np.hypot(*(points - points[at]).T) < 0.6 * width + height)[[0, -1]]
        (across, up), chord = line[ends[1]] - line[ends[0]], points[ends[1]] - points[ends[0]]
        bulge = abs(np.linalg.det([chord, points[at] - points[ends[0]]]))
        if np.hypot(*chord) < width or bulge > MOST_BULGE * height * np.hypot(*chord):
            continue
        label.set(position=line[at], rotation=np.degrees(np.arctan(up / across)) if across else 90)
        label.set(va=("bottom" if (across or up) > 0 else "top") if is_beside else "center")
        left = is_beside * GAP_INCHES * np.array([-chord[1], chord[0]]) / np.hypot(*chord)
        label.set(
            transform=ax.transData + ScaledTranslation(left[0], left[1], ax.figure.dpi_scale_trans)
        )
        box = label.get_window_extent()
        is_within = all(ax.bbox.contains(*corner) for corner in box.corners())
        if is_within and not box.count_overlaps(taken):
            return True
    label.remove()
    return False


def _levels(low: float, high: float) -> Array:
    """Chooses round levels, closer together at the low end of a quantity that spans a decade."""
    if low <= 0 or not LEAST_RATIO < high / low < MOST_RATIO:
        return np.asarray(MaxNLocator(EVEN_LEVELS).tick_values(low, high))
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)))
    steps = [1, 1.5, 2, 3, 5, 7] if high / low < WIDE_RATIO else [1, 2, 5]
    levels = np.outer(decades, steps).ravel()
    return np.asarray(levels[(levels > low) & (levels < high)])
