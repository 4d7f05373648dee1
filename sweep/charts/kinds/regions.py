"""Draws the charts that fill a plane: which limit fails where, and a quantity in colour."""

from math import ceil

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm

from sweep.charts import plane, style
from sweep.charts.panel import Panel, limit_lines
from sweep.config.schema import FoldRule
from sweep.engine.graph import Array
from sweep.model.wiring import REQUIRE
from sweep.results import labels, pixels
from sweep.results.pixels import Status
from sweep.results.view import IN_RANGE, Derived

MOST_PRINTED = 12  # cells along a side, in a map that prints its values
NONE_PASS = style.Look("white", "//")
VEILED = style.Look("#00000038", dashed=True)  # a veil, since the hatches all have a meaning
BLANK = style.Look("white")
# A white veil lifts the dark end of the colour scale, so that a black hatch shows on all of it.
NOT_PASSING = style.Look("#ffffff60", "//", ink="black")
OUTSIDE = style.Look("#ffffff60", "..", dashed=True, ink="black")


def feasibility(ax: Axes, panel: Panel) -> list[Artist]:
    is_share, names = panel.fold is FoldRule.SHARE, panel.shading
    if not is_share:
        names = list(dict.fromkeys(pixels.booleans(panel.view) + names))
    x, y = plane.lay_plane(ax, panel)
    plane.marks(ax, panel, *panel.as_xy(x, y))
    star = plane.best_design(ax, panel, x, y)
    view, x, y = plane.refine(panel, names, x, y)
    shape = len(x.centres), len(y.centres)
    images = pixels.images(view, names, panel.axes, panel.fold)
    images = {name: image.reshape(shape) for name, image in images.items()}
    masked = pixels.masked(view, panel.axes).reshape(shape)
    if is_share:
        handles = _share(ax, x, y, np.ma.masked_where(masked, images[view.passing]), view.passing)
    else:
        codes = pixels.classify(view, {name: image > 0 for name, image in images.items()})
        handles = _regions(ax, x, y, codes, pixels.names(view))
        criteria = {words: images[name] for name, words in pixels.criteria(view).items()}
        plane.name_boundaries(ax, x, y, codes, criteria)
    if IN_RANGE in images:
        handles += plane.outside_range(ax, x, y, (images[IN_RANGE] == 0) & ~masked, VEILED)
    for dim in panel.crowded_names:
        covered = ceil(view.sizes[dim] / (pixels.PIXELS - 1))
        name = labels.symbol(view, dim)
        panel.notes.append(f"each cell shows the best of up to {covered:,} values of {name}")
    seems_hopeless = not (images[view.passing].any() or panel.facet or panel.fold is FoldRule.ALL)
    if seems_hopeless and panel.passing_in_run:
        panel.notes.append(f"elsewhere, {panel.passing_in_run:,} points are {view.passing}")
    return handles + star


def _regions(
    ax: Axes, x: plane.Ruler, y: plane.Ruler, codes: Array, names: dict[Status, str]
) -> list[Artist]:
    handles: list[Artist] = []
    for code, name in names.items():
        passes = code is Status.PASSES
        plane.shade(ax, x, y, codes == code, style.LOOKS[code], zorder=2 if passes else 1)
        if passes or (codes == code).any():
            handles.append(style.swatch(name, style.LOOKS[code]))
    return handles


def _share(ax: Axes, x: plane.Ruler, y: plane.Ruler, share: Array, passing: str) -> list[Artist]:
    top = 100 * np.ma.filled(share, 0).max() or 100
    image = plane.colour(ax, x, y, 100 * share)
    image.set_clim(0, top)
    style.colour_bar(ax, image, f"{passing} share (%)")
    plane.shade(ax, x, y, np.ma.filled(share == 0, False), NONE_PASS)
    return [style.swatch(f"none {passing}", NONE_PASS)]


def quantity_map(ax: Axes, panel: Panel) -> list[Artist]:
    panel.sample_names(plane.best_position(panel))
    (name,), (across, up) = panel.chart.of, plane.lay_plane(ax, panel)
    plane.marks(ax, panel, across, up)
    is_cells = across.is_named or up.is_named
    view, x, y = (panel.view, across, up) if is_cells else plane.refine(panel, [name], across, up)
    values = np.ma.masked_invalid(pixels.image(view, name, panel.axes, panel.fold))
    masked = pixels.masked(view, panel.axes)
    is_signed = isinstance(view, Derived) and values.min() < 0 < values.max()  # as a difference is
    handles: list[Artist] = []
    if values.count():
        image = plane.colour(ax, x, y, values)
        style.colour_bar(ax, image, labels.label(view, name))
        if is_signed:
            image.set(cmap=style.chosen("image.cmap", "PuOr_r"), norm=CenteredNorm())
        if not is_cells:
            handles += _limits(ax, panel, x, y, values)
        elif max(values.shape) <= MOST_PRINTED:
            _print_values(ax, x, y, values)
    if masked.any():
        handles.append(style.swatch("masked", BLANK))
    if (np.ma.getmaskarray(values) & ~masked).any():
        handles.append(style.swatch("undefined", BLANK))
    handles += _hatches(ax, panel, across, up)
    if values.count() and not is_cells:
        plane.contours(ax, x, y, values, style.INK if is_signed else "white")
    return handles + plane.best_design(ax, panel, across, up)


def _hatches(ax: Axes, panel: Panel, x: plane.Ruler, y: plane.Ruler) -> list[Artist]:
    """Veils the part of a map that fails, and the part outside the model's range."""
    view, criteria = panel.view, {}
    if not (x.is_named or y.is_named):
        view, x, y = plane.refine(panel, panel.shading, x, y)
    if view is not panel.view:  # then it is cheap enough to ask which criterion fails
        criteria = pixels.criteria(view)
        criteria.pop(REQUIRE + panel.chart.of[0], None)  # `_limits` names that one
    images = pixels.images(view, [*panel.shading, *criteria], panel.axes, panel.fold)
    kept = ~pixels.masked(view, panel.axes)
    handles: list[Artist] = []
    if (failing := (images[view.passing] == 0) & kept).any():
        plane.shade(ax, x, y, failing, NOT_PASSING, zorder=2)
        plane.name_boundaries(ax, x, y, failing, {criteria[n]: images[n] for n in criteria})
        handles.append(style.swatch(f"not {view.passing}", NOT_PASSING))
    if IN_RANGE in images:
        handles += plane.outside_range(ax, x, y, (images[IN_RANGE] == 0) & kept, OUTSIDE)
    return handles


def _limits(ax: Axes, panel: Panel, x: plane.Ruler, y: plane.Ruler, values: Array) -> list[Artist]:
    """Draws the contour on which the quantity is at each of its limits."""
    handles: list[Artist] = []
    for line in limit_lines(panel.view, panel.chart.of[0]):
        if values.min() < line.level < values.max():
            contour = ax.contour(x.centres, y.centres, values.T, [line.level], colors=style.LIMIT)
            contour.set(linewidth=2.2, linestyle=line.dashes, zorder=2.8)
            for piece in sorted(contour.allsegs[0], key=len)[-1:]:
                plane.write_along(ax, piece, line.label)
            handles.append(style.line(line.label, style.LIMIT, 2.2, line.dashes))
    return handles


def _print_values(ax: Axes, x: plane.Ruler, y: plane.Ruler, values: Array) -> None:
    for (column, row), value in np.ma.ndenumerate(values):
        across, up = x.edges[column : column + 2].mean(), y.edges[row : row + 2].mean()
        ax.text(across, up, f"{value:.3g}", ha="center", va="center", **style.on_colour())
