"""Draws a map's contour lines at round values, with labels that touch nothing."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from sweep.charts import style
from sweep.engine.graph import Array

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
