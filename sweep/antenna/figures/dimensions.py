"""Draws the dimension lines of the view from above."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from sweep.antenna.geometry import Geometry
from sweep.antenna.shapes import Point
from sweep.charts import style

LABEL_POINTS = 10  # from a dimension line to its label
STEP = 0.1  # from the copper to a dimension line, as a share of the longer side
# The ground's shorter and longer side, in the patch's. A larger one would dwarf the patch.
WIDEST_GROUND, LONGEST_GROUND = 2.5, 3.6


def _spacing(geometry: Geometry) -> float:
    """Returns the distance from the copper to a dimension line."""
    return STEP * max(geometry.a, geometry.b)


def is_ground_drawn(geometry: Geometry) -> bool:
    """Says whether the view shows the ground. Otherwise only its heading names it."""
    shorter, longer = sorted(side / max(geometry.a, geometry.b) for side in geometry.ground_sides)
    return shorter <= WIDEST_GROUND and longer <= LONGEST_GROUND


def dimension(
    ax: Axes,
    name: str,
    points: Sequence[Point],
    axis: int,
    line_at: float,
    way: int,
    size: float | None = None,
) -> None:
    """Measures two points along an axis, on a line at `line_at`, labelled on the side `way`.

    `size` is the true distance, where the drawing has another.
    """
    ends = [Point(p.x, line_at) if axis == 0 else Point(line_at, p.y) for p in points]
    for point, end in zip(points, ends, strict=True):
        ax.plot(*zip(point, end, strict=True), color=style.GREY, linewidth=0.6)
    arrows = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}
    ax.annotate("", ends[0], ends[1], arrowprops=arrows)
    ax.annotate(
        f"{name} = {size or abs(ends[1][axis] - ends[0][axis]):.3f}",
        Point(*np.mean(ends, axis=0)),
        (0, way * LABEL_POINTS) if axis == 0 else (way * LABEL_POINTS, 0),
        textcoords="offset points",
        ha="center",
        va="center",
        rotation=90 * axis,
        path_effects=style.ON_COLOUR["path_effects"],  # it may cross the ground's edge
    )
