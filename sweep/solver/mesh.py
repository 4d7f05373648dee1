"""Where the mesh lines go. Lengths are in mm, from the middle of the ground.

`cells` is the number of cells from the ground up to the patch. Every cell near the antenna shrinks
in step with it, so that two meshes can be extrapolated to cells of no size. The grid around the
probe's holes is the exception.
"""

import math
from itertools import pairwise

import numpy as np

from sweep.antenna.geometry import Geometry
from sweep.solver.probe import grid as feed_grid
from sweep.solver.grading import OVERHANG, Anchor, Lines, graded, straddling

# In wavelengths:
AIR_CELL = 1 / 14  # the largest cell; its error in phase does not reach the resonance
MARGIN = 1 / 7  # of air to the absorber; twice as much raises Q by 1 %
HEADROOM = 1.5 * MARGIN  # above the patch, where most of the power leaves
ENDLESS_MARGIN = 1 / 3  # the layers enter the absorber only where the fringe has died away
RIM_CELLS = (1 / 20, 1 / 10)  # `cells` times the cell at the ground's edge: least and most
RIM_HEIGHTS = 4  # between those two, it is this many heights of the patch
LEAST_METAL = 1 / 500  # thinner metal has no thickness in the mesh: it would take hours
# In units of `cells`:
PATCH_CELLS = 4.5  # along a side, which is half a wave: 36 cells to a wave on the usual mesh
PIN_CELLS = 1 / 4  # across the pin
LEG_CELLS = (2, 6)  # along a cut's leg, least and most; under 8 cells do not converge
BOARD_CELLS = 1 / 2  # at least, through a board that lies over air
METAL_CELLS = 1 / 2  # through a sheet that is thick enough to be meshed
GAP_CELLS = 1 / 6  # in height, to a cell of the probe's grid, at a capacitor's gap
# In cells under the patch:
EDGE_CELL = 1.5  # at the patch's edge; the thirds rule needs cells about as wide as they are high
FIRST_CELL_ABOVE = 0.82  # the next cell grows from here to about the height of the one below
GROWTH_BELOW = 0.6  # the field under the ground is weak
THICK_OVERHANG = 0.1  # at the square edge of thick metal the field is less singular
# A staircase acts as a cut whose leg is this much over a whole number of cells.
# With this share the split of the modes is the same on a coarse mesh and on a fine one.
STAIR_OVERHANG = 0.35

LEAST_FINE_CELLS = 4  # a mesh of fewer is for a quick look, and has a coarse grid at the probe
COAX_LENGTH = 0.6  # in the connector's diameters
COAX_CELLS = 4  # at least: the port takes the lowest, and is measured across the third


class Mesh:
    """The lines inside the absorber, as `x`, `y` and `z`."""

    def __init__(self, geometry: Geometry, wavelength: float, cells: int) -> None:
        self.geometry, self.wavelength, self.cells = geometry, wavelength, cells
        self.air_cell = AIR_CELL * wavelength
        self.half_pin = feed_grid.SQUARE_PIN * geometry.probe_width / 2
        self.patch_cell = min(geometry.a, geometry.b) / (PATCH_CELLS * cells)
        least, most = (share * wavelength for share in RIM_CELLS)
        self.rim_cell = min(max(RIM_HEIGHTS * geometry.height, least), most) / cells
        self.metal = meshed_metal(geometry, wavelength)
        self.feed_grid = None
        if geometry.feed.ground_hole or geometry.patch_hole:
            fineness = feed_grid.FINE if cells >= LEAST_FINE_CELLS else feed_grid.COARSE
            self.feed_grid = feed_grid.FeedGrid(geometry, fineness)

        stack = self._refined(self._through_layers())
        self.top_cell = stack[-1] - stack[-2]
        self.edge_cell = min(EDGE_CELL * self.top_cell, self.patch_cell)
        self.stair_cells = 0
        if geometry.cut > self.edge_cell:
            wanted = round(geometry.cut / (self.edge_cell * cells))
            self.stair_cells = cells * min(max(wanted, LEG_CELLS[0]), LEG_CELLS[1])
            self.edge_cell = geometry.cut / (self.stair_cells + STAIR_OVERHANG)

        self.x = self._across(geometry.a, geometry.feed.at.x - geometry.centre.x)
        self.y = self._across(geometry.b, geometry.feed.at.y - geometry.centre.y)
        self.coax = self._along_coax()
        self.z = [*self._below()[:-1], *stack, *self._above()[1:]]

    def _through_layers(self) -> Lines:
        """From the ground to the patch. On a solid ground, the port takes the lowest cell."""
        height, board = self.geometry.height, self.geometry.layers[-1].thickness
        cell, gap = height / self.cells, self.geometry.stack.air_gap
        count = math.ceil(self.cells * max(board / height, BOARD_CELLS))
        in_board = [float(line) for line in np.linspace(gap, height, count + 1)]
        if len(self.geometry.layers) == 1:
            return in_board
        if gap < 2 * cell:
            return [0.0, *in_board]
        return [0.0, *graded([Anchor(cell, cell), Anchor(gap, board / count)], cell), *in_board[1:]]

    def _refined(self, stack: Lines) -> Lines:
        """Makes the cells smaller towards a hole in the ground or the patch, and thick metal."""
        usual_bottom, usual_top = stack[1], stack[-1] - stack[-2]
        bottom, top = usual_bottom, usual_top
        if self.feed_grid and self.geometry.feed.ground_hole:
            bottom = min(bottom, self.feed_grid.cell)
        if self.feed_grid and self.geometry.patch_hole:
            top = min(top, self.feed_grid.cell / (GAP_CELLS * self.cells))
        if self.metal:
            top = min(top, self.metal / (METAL_CELLS * self.cells))
        if (bottom, top) == (usual_bottom, usual_top):
            return stack
        height, gap = self.geometry.height, self.geometry.stack.air_gap
        anchors = [Anchor(0, bottom), Anchor(height - top, top)]
        if gap:
            anchors.append(Anchor(gap, usual_top))
        return [*graded(anchors, height / self.cells), height]

    def _along_coax(self) -> Lines:
        """From the connector's closed end up to the ground."""
        if not (self.feed_grid and self.geometry.feed.ground_hole):
            return [0.0]
        length = COAX_LENGTH * self.geometry.connector
        cell = length / COAX_CELLS
        return graded([Anchor(-length, cell), Anchor(0, self.feed_grid.cell)], cell, GROWTH_BELOW)

    def _below(self) -> Lines:
        if self.geometry.is_endless:
            return self.coax
        end = self.coax[0]
        first_cell = min(self.rim_cell / 2, self.coax[1] - end) if end else self.rim_cell / 2
        floor = Anchor(min(-MARGIN * self.wavelength, 1.5 * end), self.air_cell)
        free = graded([floor, Anchor(end, first_cell)], self.air_cell, GROWTH_BELOW)
        return [*free, *self.coax[1:]]

    def _above(self) -> Lines:
        height = self.geometry.height
        faces = {height, height + self.metal}
        patch = [Anchor(face, FIRST_CELL_ABOVE * self.top_cell) for face in faces]
        top = Anchor(height + self.metal + HEADROOM * self.wavelength, self.air_cell)
        return graded([*patch, top], self.air_cell)

    def _across(self, side: float, feed: float) -> Lines:
        """Along one side of the patch, and out to the absorber both ways."""
        cell = self.edge_cell
        on_metal = side / 2 - cell * (THICK_OVERHANG if self.metal else OVERHANG)
        steps = range(1, self.stair_cells + 2) if self.stair_cells else ()
        edges = _both_ways([on_metal, on_metal + cell], cell)
        stairs = _both_ways([on_metal - step * cell for step in steps], cell)
        if self.feed_grid:
            # The edges keep their lines, and within the probe's grid the stairs give way.
            grid = _clear_of(edges, self.feed_grid.anchors(feed))
            probe = [line for line in grid if not on_metal < abs(line.at) < on_metal + cell]
            stairs = [line for line in stairs if not probe[0].at < line.at < probe[-1].at]
        else:
            pin_cell = min(2 * cell, self.patch_cell, 2 * self.half_pin / (PIN_CELLS * self.cells))
            probe = [Anchor(feed + way * self.half_pin, pin_cell) for way in (-1, 1)]
        anchors = [*_clear_of(probe, [*edges, *stairs]), *probe]
        patch = _with_whole_cells(graded(anchors, self.patch_cell), anchors, cell)
        left, right = self._outside(side, -patch[0]), self._outside(side, patch[-1])
        return [*(-line for line in left[:0:-1]), *patch, *right[1:]]

    def _outside(self, side: float, start: float) -> Lines:
        """From the patch's last line, over the ground's edge, to the absorber."""
        anchors = [Anchor(start, self.edge_cell)]
        if self.geometry.is_endless:
            end = side / 2 + ENDLESS_MARGIN * self.wavelength
        else:
            rim = self.geometry.ground / 2
            end = rim + MARGIN * self.wavelength
            if rim - start > self.edge_cell:  # or else the patch's own lines serve the ground too
                anchors += straddling(rim, min(self.rim_cell, (rim - start) / 2))
        return graded([*anchors, Anchor(end, self.air_cell)], self.air_cell)


def meshed_metal(geometry: Geometry, wavelength: float) -> float:
    """The thickness that the patch has in the mesh: its own, or none."""
    return geometry.metal if geometry.metal >= LEAST_METAL * wavelength else 0.0


def _both_ways(half: Lines, cell: float) -> list[Anchor]:
    return [Anchor(way * at, cell) for at in half for way in (-1, 1)]


def _clear_of(fixed: list[Anchor], others: list[Anchor]) -> list[Anchor]:
    """A line that all but meets a fixed one would make a sliver, and the time step tiny."""
    return [
        other
        for other in others
        if all(abs(other.at - line.at) > min(other.cell, line.cell) / 2 for line in fixed)
    ]


def _with_whole_cells(lines: Lines, anchors: list[Anchor], cell: float) -> Lines:
    """Removes the lines that small cells nearby have put into the cells of an edge or a stair.

    Such a line would move the edge that the mesh sees.
    """
    fixed = sorted(anchor.at for anchor in anchors)
    whole = [(low, high) for low, high in pairwise(fixed) if math.isclose(high - low, cell)]
    return [line for line in lines if not any(low < line < high for low, high in whole)]
