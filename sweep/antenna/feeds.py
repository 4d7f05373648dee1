"""Gives the sizes of one antenna's probe or line, from the formulas that the model uses."""

from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from sweep.antenna.response import Chain
from sweep.antenna.shapes import Outline, Point, rectangle
from sweep.physics.board import Board, is_sheet_metal
from sweep.physics.line import run
from sweep.physics.line.run import Line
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


@dataclass(frozen=True)
class LineFeed:
    """Describes a line that runs down from the patch's lower edge to the board's. Sizes are mm."""

    board: Board
    at: Point  # where it meets the patch
    line: Line

    @property
    def transformer(self) -> Outline:
        return self._strip(self.line.transformer_width, 0, self.line.transformer_length)

    @property
    def rest(self) -> Outline:
        """Returns the line from the transformer to the board's edge."""
        return self._strip(self.line.width, self.line.transformer_length, self.line.length)

    @property
    def end(self) -> Point:
        """Returns the middle of the line at the board's edge, where the connector is."""
        return Point(self.at.x, self.at.y - self.line.length)

    @property
    def end_width(self) -> float:
        """Returns the width of the last stretch. That is the transformer, if nothing follows it."""
        return self._stretches[-1][0]

    @property
    def end_length(self) -> float:
        _, start, stop = self._stretches[-1]
        return stop - start

    @property
    def outline(self) -> Outline:
        """Returns the whole line's, from its left corner at the patch round to its right one."""
        (x, y), left = self.at, []
        for width, start, stop in self._stretches:
            left += [Point(x - width / 2, y - start), Point(x - width / 2, y - stop)]
        return (*left, *(Point(2 * x - corner.x, corner.y) for corner in reversed(left)))

    @property
    def _stretches(self) -> list[tuple[float, float, float]]:
        """Lists the width of each stretch that exists, and its ends' distances from the patch."""
        narrow, step, width, length = self.line
        transformer, rest = (narrow, 0.0, step), (width, step, length)
        if not step:
            return [rest]
        return [transformer, rest] if step < length else [transformer]

    def chain(self, frequency: NDArray[np.float64]) -> Chain:
        """Returns the two-port from the board's edge to the patch's, at these GHz."""
        middle = float(np.mean(frequency))
        ohms, transformer, rest, through = run.as_port(self.board, self.line, middle)
        line_ohms = run.impedance(self.board, self.line.width)
        outer = Chain.of_line(line_ohms, -np.log(through) / 2, np.pi * rest * frequency)
        return outer.then(Chain.of_line(ohms, 0.0, np.pi * transformer * frequency))

    def _strip(self, width: float, start: float, stop: float) -> Outline:
        return rectangle(width, stop - start, Point(self.at.x - width / 2, self.at.y - stop))
