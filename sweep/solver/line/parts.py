"""Describes a feed line and its port for openEMS, in mm from the middle of the patch.

The port stands across the laminate at the board's edge. The connector's body is left out.
"""

from collections.abc import Sequence
from typing import Any

from sweep.antenna.geometry import Geometry
from sweep.solver.grading import Lines
from sweep.solver.metalwork import Part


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
