"""The even grid of small cells around the probe, on which its round holes and pads are drawn.

It is the same on both meshes of a simulation, so its staircases do not disturb the extrapolation.
"""

import math

from sweep.antenna.geometry import Geometry
from sweep.solver.grading import Anchor

SQUARE_PIN = 0.847  # a square pin of this side acts as a round one of unit diameter
FINE, COARSE = 2.0, 1.15  # cells across the narrowest gap
RADIUS_PER_GAP = 3.5  # a hole's radius needs so many times as many cells as a gap
LEAST_GAP_CELLS = 1.1  # with fewer, the stairs of a pad could touch those of its hole
LEAST_GAP = 0.02  # mm


class FeedGrid:
    def __init__(self, geometry: Geometry, gap_cells: float) -> None:
        pin = SQUARE_PIN * geometry.probe_width
        inside = geometry.pad or math.sqrt(2) * pin
        holes = [hole for hole in (geometry.feed.ground_hole, geometry.patch_hole) if hole]
        gap = max((min(holes) - inside) / 2, LEAST_GAP)
        wanted = min(gap, min(holes) / 2 / RADIUS_PER_GAP) / gap_cells
        count = max(round(pin / wanted), math.ceil(LEAST_GAP_CELLS * pin / gap))
        self.cell = pin / count
        beyond = math.ceil((max(holes) - pin) / 2 / self.cell) + 1
        self._offsets = [step * self.cell - pin / 2 for step in range(-beyond, count + beyond + 1)]

    def anchors(self, feed: float) -> list[Anchor]:
        """Its lines along one axis, for a probe at `feed`."""
        return [Anchor(feed + offset, self.cell) for offset in self._offsets]
