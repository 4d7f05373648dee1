"""Places the mesh lines along a feed line's edges, and at the end of its transformer."""

import math

from sweep.antenna.geometry import Geometry
from sweep.solver.grading import Anchor, Lines, straddling

MOST_CELL = 0.6  # of a strip's width: with the thirds rule, that leaves one cell in its middle


class LineGrid:
    """Places the mesh lines that a line needs. `feeds.FeedGrid` says what each method gives."""

    def __init__(self, geometry: Geometry) -> None:
        self.line, self.start = geometry.line.line, geometry.from_centre(geometry.line.at).y

    def anchors(self, edge_cell: float, patch_cell: float) -> tuple[list[Anchor], list[Anchor]]:
        transformer = _edges(self.line.transformer_width, edge_cell)
        rest = _edges(self.line.width, edge_cell)
        # The lines of two edges that all but meet would leave a sliver, so one edge has both.
        is_apart = all(
            abs(a.at - b.at) > min(a.cell, b.cell) / 2 for a in rest for b in transformer
        )
        across = transformer + rest if is_apart else transformer
        return across, self._along(patch_cell)

    def _along(self, cell: float) -> list[Anchor]:
        """Returns a line at the transformer's end, and one near the end of the run."""
        last = self.line.length - 2 * cell  # the ground's edge has lines of its own
        step = self.line.transformer_length
        places = [step, last] if 2 * cell < step < last - cell else [last]
        return [Anchor(self.start - at, cell) for at in places if at > 2 * cell]

    def is_even(self) -> bool:
        return False

    def cell_at_ground(self) -> float:
        return math.inf

    def cell_at_patch(self) -> float:
        return math.inf

    def under_ground(self) -> Lines:
        return [0.0]


def _edges(width: float, edge_cell: float) -> list[Anchor]:
    right = straddling(width / 2, min(edge_cell, MOST_CELL * width))
    return [Anchor(way * at, cell) for at, cell in right for way in (-1, 1)]
