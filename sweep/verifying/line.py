"""Gives the field solver the line feed: its mesh lines, its metal and its port.

The port stands across the laminate at the board's edge. The connector's body is left out.
"""

import math
from collections.abc import Sequence
from typing import Any

from sweep.antenna.geometry import Geometry
from sweep.verifying.grading import Anchor, Lines, Part, straddling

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


class LineParts:
    """Builds a line on the lines of a mesh. `feeds.FeedParts` says what each method gives."""

    def __init__(self, geometry: Geometry, lines: Sequence[Lines]) -> None:
        self.geometry, self.feed = geometry, geometry.line
        self.x, self.y, self.z = lines

    def before_ground(self) -> list[Part]:
        return []

    def after_ground(self) -> list[Part]:
        return []

    def after_patch(self) -> list[Part]:
        geometry, height = self.geometry, self.geometry.height
        strips = {"transformer": self.feed.transformer, "line": self.feed.rest}
        return [
            Part(name, "copper", tuple(map(geometry.from_centre, outline)), height, height)
            for name, outline in strips.items()
            if outline[0].y < outline[-1].y
        ]

    def capacitor(self) -> None:
        return None

    def port(self) -> dict[str, Any]:
        line, height = self.feed.line, self.geometry.height
        width = line.width if line.length > line.transformer_length else line.transformer_width
        across = [x for x in self.x if abs(x) <= width / 2]
        middle = min(across, key=abs)
        y = min(y for y in self.y if y >= self.geometry.from_centre(self.feed.end).y)
        inside = [z for z in self.z if 0 <= z <= height]
        level = (inside[len(inside) // 2 - 1] + inside[len(inside) // 2]) / 2
        return {
            "source": [[across[0], y, 0.0], [across[-1], y, height]],
            "voltages": [[[middle, y, 0.0], [middle, y, height]]],
            "current": [[across[0], y, level], [across[-1], y, level]],
            "line_ohms": 50.0,  # any will do, for a line of no length
            "line_mm": 0.0,
        }
