"""Draws the dimension lines of the view from above."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from sweep.antenna.shapes import Point
from sweep.charts import style

LABEL_POINTS = 10  # from a dimension line to its label


def dimension(
    ax: Axes, name: str, points: Sequence[Point], axis: int, line_at: float, way: int
) -> None:
    """Measures two points along an axis, on a line at `line_at`, labelled on the side `way`."""
    ends = [Point(p.x, line_at) if axis == 0 else Point(line_at, p.y) for p in points]
    for point, end in zip(points, ends, strict=True):
        ax.plot(*zip(point, end, strict=True), color=style.GREY, linewidth=0.6)
    arrows = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}
    ax.annotate("", ends[0], ends[1], arrowprops=arrows)
    ax.annotate(
        f"{name} = {abs(ends[1][axis] - ends[0][axis]):.3f}",
        Point(*np.mean(ends, axis=0)),
        (0, way * LABEL_POINTS) if axis == 0 else (way * LABEL_POINTS, 0),
        textcoords="offset points",
        ha="center",
        va="center",
        rotation=90 * axis,
    )
