"""Where the mesh lines go. Lengths are in mm, from the middle of the ground.

`cells` is the number of cells from the ground up to the patch. Every cell near the antenna shrinks
in step with it, so that two meshes can be extrapolated to cells of no size.
"""

import math

import numpy as np

from sweep.antenna.geometry import Geometry
from sweep.solver.grading import Anchor, Lines, graded, straddling

# In wavelengths:
AIR_CELL = 1 / 14  # the largest cell; its error in phase does not reach the resonance
MARGIN = 1 / 7  # of air to the absorber; twice as much raises Q by 1 %
HEADROOM = 1.5 * MARGIN  # above the patch, where most of the power leaves
ENDLESS_MARGIN = 1 / 3  # the layers enter the absorber only where the fringe has died away
RIM_CELLS = (1 / 20, 1 / 10)  # `cells` times the cell at the ground's edge: least and most
RIM_HEIGHTS = 4  # between those two, it is this many heights of the patch
# In units of `cells`:
PATCH_CELLS = 4.5  # along a side, which is half a wave: 36 cells to a wave on the usual mesh
PIN_CELLS = 1 / 4  # across the pin
LEG_CELLS = 2  # along a cut's leg; with fewer than 8 the staircase does not converge
BOARD_CELLS = 1 / 2  # at least, through a board that lies over air
# In cells under the patch:
EDGE_CELL = 1.5  # at the patch's edge; the thirds rule needs cells about as wide as they are high
FIRST_CELL_ABOVE = 0.82  # the next cell grows from here to about the height of the one below
GROWTH_BELOW = 0.6  # the field under the ground is weak
THICK_OVERHANG = 0.1  # at the square edge of thick metal the field is less singular
# A staircase acts as a cut whose leg is this much over a whole number of cells.
# With this share the split of the modes is the same on a coarse mesh and on a fine one.
STAIR_OVERHANG = 0.35
SQUARE_PIN = 0.847  # a square pin of this side has the inductance of a round one of unit diameter


class Mesh:
    """The lines inside the absorber, as `x`, `y` and `z`."""

    def __init__(self, geometry: Geometry, wavelength: float, cells: int) -> None:
        self.geometry, self.wavelength, self.cells = geometry, wavelength, cells
        self.air_cell = AIR_CELL * wavelength
        self.half_pin = SQUARE_PIN * geometry.feed.diameter / 2
        self.patch_cell = min(geometry.a, geometry.b) / (PATCH_CELLS * cells)
        least, most = (share * wavelength for share in RIM_CELLS)
        self.rim_cell = min(max(RIM_HEIGHTS * geometry.height, least), most) / cells

        stack = self._through_layers()
        self.port_height = stack[1]
        self.top_cell = stack[-1] - stack[-2]
        self.edge_cell = min(EDGE_CELL * self.top_cell, self.patch_cell)
        self.stair_cells = 0
        if geometry.cut > self.edge_cell:
            fewest = geometry.cut / (self.edge_cell * cells)
            self.stair_cells = cells * max(LEG_CELLS, round(fewest))
            self.edge_cell = geometry.cut / (self.stair_cells + STAIR_OVERHANG)

        self.x = self._across(geometry.a, geometry.feed.at.x - geometry.centre.x)
        self.y = self._across(geometry.b, geometry.feed.at.y - geometry.centre.y)
        self.z = [*self._below()[:-1], *stack, *self._above()[1:]]

    def _through_layers(self) -> Lines:
        """From the ground to the patch. The port takes the lowest cell."""
        height, board = self.geometry.height, self.geometry.layers[-1].thickness
        cell, gap = height / self.cells, self.geometry.stack.air_gap
        count = math.ceil(self.cells * max(board / height, BOARD_CELLS))
        in_board = [float(line) for line in np.linspace(gap, height, count + 1)]
        if len(self.geometry.layers) == 1:
            return in_board
        if gap < 2 * cell:
            return [0.0, *in_board]
        return [0.0, *graded([Anchor(cell, cell), Anchor(gap, board / count)], cell), *in_board[1:]]

    def _below(self) -> Lines:
        if self.geometry.is_endless:
            return [0.0]
        anchors = [Anchor(-MARGIN * self.wavelength, self.air_cell), Anchor(0, self.rim_cell / 2)]
        return graded(anchors, self.air_cell, GROWTH_BELOW)

    def _above(self) -> Lines:
        height = self.geometry.height
        patch = Anchor(height, FIRST_CELL_ABOVE * self.top_cell)
        top = Anchor(height + HEADROOM * self.wavelength, self.air_cell)
        return graded([patch, top], self.air_cell)

    def _across(self, side: float, feed: float) -> Lines:
        """Along one side of the patch, and out to the absorber both ways."""
        cell = self.edge_cell
        on_metal, off_metal = straddling(side / 2, cell)
        stairs = [on_metal.at - step * cell for step in range(1, self.stair_cells + 2)]
        half = [on_metal.at, off_metal.at, *(stairs if self.stair_cells else ())]
        pin_cell = min(2 * cell, self.patch_cell, 2 * self.half_pin / (PIN_CELLS * self.cells))
        pin = [Anchor(feed + way * self.half_pin, pin_cell) for way in (-1, 1)]
        # A line that all but meets the pin's would make a sliver, and the time step tiny.
        clear = min(cell, pin_cell) / 2
        edges = [
            Anchor(way * at, cell)
            for at in half
            for way in (-1, 1)
            if all(abs(way * at - face.at) > clear for face in pin)
        ]
        patch = graded([*edges, *pin], self.patch_cell)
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
