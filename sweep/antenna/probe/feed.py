"""Gives the sizes of one antenna's probe, from the formulas that the model uses for them."""

from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from sweep.antenna.chain import Chain
from sweep.antenna.shapes import Point
from sweep.physics.board import Board, is_sheet_metal
from sweep.physics.probe import circuit, holes
from sweep.physics.probe.holes import Probe


@dataclass(frozen=True)
class ProbeFeed:
    """Describes a probe that rises through a board, from the ground to the patch. Sizes are mm."""

    board: Board
    at: Point
    pin: float  # the diameter of the connector's
    drill: float  # the finished hole through which the pin reaches the top of the patch
    ground_hole: float  # 0 for a solid ground
    capacitor: float | None = None  # between the probe and the patch, in pF

    @property
    def probe(self) -> Probe:
        """Returns the diameters as the formulas take them."""
        return Probe(self.pin, self.drill, self.ground_hole)

    @property
    def width(self) -> float:
        """Returns the diameter of the probe between the ground and the patch."""
        return holes.probe_width(self.board, self.probe)

    @property
    def pad(self) -> float | None:
        """Returns the diameter of the pads at the ends of the plated hole. Sheet metal has none."""
        return None if is_sheet_metal(self.board.eps_r) else holes.pad(self.probe)

    @property
    def patch_hole(self) -> float | None:
        """Returns the diameter of the hole in the patch that a series capacitor bridges."""
        return None if self.capacitor is None else holes.patch_hole(self.board, self.probe)

    @property
    def connector(self) -> float:
        """Returns the diameter of the connector's dielectric, behind the hole in the ground."""
        return holes.connector(self.probe)

    @property
    def hole_area(self) -> float:
        """Returns the area in mm² through which the field leaks around the probe."""
        return circuit.hole_area(self.board, self.probe, self.capacitor is not None)

    @property
    def port_capacitance(self) -> float:
        """Returns the capacitance in pF that the hole in the ground puts across the port."""
        return float(holes.of_ground_hole(self.board, self.probe)[1])

    @property
    def gap_capacitance(self) -> float:
        """Returns the capacitance in pF that a capacitor's gap adds to the chip."""
        return float(holes.of_capacitor_gap(self.board, self.probe)[1])

    @property
    def series_capacitance(self) -> float:
        """Returns the capacitance in pF of the chip with its gap, or inf without a chip."""
        return self.capacitor + self.gap_capacitance if self.capacitor else inf

    def chain(self, frequency: NDArray[np.float64]) -> Chain:
        """Returns the two-port of the hole's capacitance and the capacitor, at these GHz."""
        per_picofarad = circuit.siemens_per_ghz(1.0) * frequency
        across = Chain.of(1, 0, 1j * per_picofarad * self.port_capacitance, 1)
        return across.then(Chain.of(1, -1j / (per_picofarad * self.series_capacitance), 0, 1))
