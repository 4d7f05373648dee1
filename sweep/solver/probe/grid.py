"""Places an even grid of small cells around the probe, for its round holes and pads.

The grid is the same on both meshes of a simulation, so its staircases do not disturb the
extrapolation.
"""

import math

from sweep.antenna.geometry import Geometry
from sweep.solver.grading import GROWTH_BELOW, Anchor, Lines, graded

SQUARE_PIN = 0.847  # a square pin of this side acts as a round one of unit diameter
FINE, COARSE = 2.0, 1.15  # cells across the narrowest gap
RADIUS_PER_GAP = 3.5  # a hole's radius needs so many times as many cells as a gap
LEAST_GAP_CELLS = 1.1  # with fewer, the stairs of a pad could touch those of its hole
LEAST_GAP = 0.02  # mm
LEAST_FINE_CELLS = 4  # a mesh of fewer is for a quick look, and has a coarse grid at the probe
PIN_CELLS = 1 / 4  # across the pin, in units of the cells under the patch
GAP_CELLS = 1 / 6  # in those units and in height, to a cell of the even grid, at a capacitor's gap
COAX_LENGTH = 0.6  # in the connector's diameters
COAX_CELLS = 4  # at least: the port takes the lowest, and is measured across the third


class EvenGrid:
    def __init__(self, geometry: Geometry, gap_cells: float) -> None:
        pin = SQUARE_PIN * geometry.probe.width
        inside = geometry.probe.pad or math.sqrt(2) * pin
        holes = [hole for hole in (geometry.probe.ground_hole, geometry.probe.patch_hole) if hole]
        gap = max((min(holes) - inside) / 2, LEAST_GAP)
        wanted = min(gap, min(holes) / 2 / RADIUS_PER_GAP) / gap_cells
        count = max(round(pin / wanted), math.ceil(LEAST_GAP_CELLS * pin / gap))
        self.cell = pin / count
        beyond = math.ceil((max(holes) - pin) / 2 / self.cell) + 1
        self._offsets = [step * self.cell - pin / 2 for step in range(-beyond, count + beyond + 1)]

    def anchors(self, feed: float) -> list[Anchor]:
        """Returns the lines along one axis, for a probe at `feed`."""
        return [Anchor(feed + offset, self.cell) for offset in self._offsets]


class ProbeGrid:
    """Places the mesh lines that a probe needs. `feeds.FeedGrid` says what each method gives."""

    def __init__(self, geometry: Geometry, cells: int) -> None:
        self.feed, self.cells = geometry.probe, cells
        self.at = geometry.from_centre(self.feed.at)
        self.half_pin = SQUARE_PIN * self.feed.width / 2
        self._even = None
        if self.feed.ground_hole or self.feed.patch_hole:
            self._even = EvenGrid(geometry, FINE if cells >= LEAST_FINE_CELLS else COARSE)

    def is_even(self) -> bool:
        return self._even is not None

    def anchors(self, edge_cell: float, patch_cell: float) -> tuple[list[Anchor], list[Anchor]]:
        largest = min(2 * edge_cell, patch_cell)
        return self._about(self.at.x, largest), self._about(self.at.y, largest)

    def _about(self, at: float, largest: float) -> list[Anchor]:
        if self._even:
            return self._even.anchors(at)
        cell = min(largest, 2 * self.half_pin / (PIN_CELLS * self.cells))
        return [Anchor(at + way * self.half_pin, cell) for way in (-1, 1)]

    def cell_at_ground(self) -> float:
        return self._even.cell if self._even and self.feed.ground_hole else math.inf

    def cell_at_patch(self) -> float:
        if self._even and self.feed.patch_hole:
            return self._even.cell / (GAP_CELLS * self.cells)
        return math.inf

    def under_ground(self) -> Lines:
        """Returns the lines from the connector's closed end up to the ground."""
        if not (self._even and self.feed.ground_hole):
            return [0.0]
        length = COAX_LENGTH * self.feed.connector
        cell = length / COAX_CELLS
        return graded([Anchor(-length, cell), Anchor(0, self._even.cell)], cell, GROWTH_BELOW)
