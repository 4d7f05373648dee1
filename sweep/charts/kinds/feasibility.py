"""Draws which limit fails where, or the share of the points that pass."""

from math import ceil

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sweep.charts import plane, style
from sweep.charts.panel import Panel
from sweep.config.schema import FoldRule
from sweep.engine.graph import Array
from sweep.results import pixels
from sweep.results.pixels import Status
from sweep.results.view import IN_RANGE

NONE_PASS = style.Look("white", "//")
OUTSIDE = style.Look("#00000038", dashed=True)  # a veil, since the hatches all have a meaning


def draw(ax: Axes, panel: Panel) -> list[Artist]:
    view, is_share = panel.view, panel.fold is FoldRule.SHARE
    x, y = plane.lay_plane(ax, panel)
    names = (
        panel.shading if is_share else list(dict.fromkeys(pixels.booleans(view) + panel.shading))
    )
    shape = len(x.centres), len(y.centres)
    images = pixels.images(view, names, panel.axes, panel.fold)
    images = {name: image.reshape(shape) for name, image in images.items()}
    masked = pixels.masked(view, panel.axes).reshape(shape)
    if is_share:
        handles = _share(ax, x, y, np.ma.masked_where(masked, images[view.passing]), view.passing)
    else:
        codes = pixels.classify(view, {name: image > 0 for name, image in images.items()})
        handles = _regions(ax, x, y, codes, pixels.names(view))
    if IN_RANGE in images:
        handles += plane.outside_range(ax, x, y, (images[IN_RANGE] == 0) & ~masked, OUTSIDE)
    for dim in panel.crowded_names:
        covered = ceil(view.sizes[dim] / (pixels.PIXELS - 1))
        panel.notes.append(f"each cell shows the best of up to {covered:,} values of {dim}")
    seems_hopeless = not (images[view.passing].any() or panel.facet or panel.fold is FoldRule.ALL)
    if seems_hopeless and panel.passing_in_run:
        panel.notes.append(f"elsewhere, {panel.passing_in_run:,} points are {view.passing}")
    return handles + plane.best_design(ax, panel, x, y)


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
