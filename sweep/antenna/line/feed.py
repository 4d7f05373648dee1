"""Gives the sizes of one antenna's feed line, from the formulas that the model uses for them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sweep.antenna.chain import Chain
from sweep.antenna.shapes import Outline, Point, rectangle
from sweep.physics.board import Board
from sweep.physics.line import run
from sweep.physics.line.run import Line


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
