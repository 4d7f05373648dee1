"""Says what a kind of feed must add to the solver's mesh and scene, and picks it.

Lengths are in mm, from the middle of the patch.
"""

from collections.abc import Sequence
from typing import Any, Protocol

from sweep.antenna.geometry import Geometry
from sweep.verifying.grading import Anchor, Lines, Part
from sweep.verifying.line import LineGrid, LineParts
from sweep.verifying.probe import ProbeGrid, ProbeParts


class FeedGrid(Protocol):
    """Says where a feed needs mesh lines."""

    def anchors(self, edge_cell: float, patch_cell: float) -> tuple[list[Anchor], list[Anchor]]:
        """Returns the feed's lines along x and y, for these cells at the patch's edge and in it."""

    def is_even(self) -> bool:
        """Says whether those lines are a whole grid, into which no other line may come."""

    def cell_at_ground(self) -> float:
        """Returns the greatest height of the cell on the ground, or inf for any."""

    def cell_at_patch(self) -> float:
        """Returns the greatest height of the cell under the patch, or inf for any."""

    def under_ground(self) -> Lines:
        """Returns the feed's lines along z, up to the ground at 0."""


class FeedParts(Protocol):
    """Builds a feed in the scene, where each part takes the place of those before it."""

    def before_ground(self) -> list[Part]:
        """Returns the parts that the ground covers."""

    def after_ground(self) -> list[Part]:
        """Returns the holes in the ground."""

    def after_patch(self) -> list[Part]:
        """Returns the holes in the patch, and the feed's own metal."""

    def capacitor(self) -> dict[str, Any] | None:
        """Returns the job's entry for a lumped capacitor, if there is one."""

    def port(self) -> dict[str, Any]:
        """Returns the job's entry for the source and for what measures it."""


def grid_of(geometry: Geometry, cells: int) -> FeedGrid:
    """Returns the grid of this antenna's feed, for a mesh of `cells` cells under the patch."""
    return LineGrid(geometry) if geometry.is_line_fed else ProbeGrid(geometry, cells)


def parts_of(geometry: Geometry, grid: FeedGrid, lines: Sequence[Lines], top: float) -> FeedParts:
    """Returns the parts of this antenna's feed on these lines. `top` is the patch's upper face."""
    if isinstance(grid, ProbeGrid):
        return ProbeParts(geometry, grid, lines, top)
    return LineParts(geometry, lines)
