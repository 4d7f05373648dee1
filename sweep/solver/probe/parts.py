"""Describes a probe's holes, connector and capacitor as upright prisms for openEMS.

Lengths are in mm, from the middle of the patch.
"""

from bisect import bisect
from collections.abc import Sequence
from math import cos, log, pi, sin, sqrt
from typing import Any

from sweep.antenna.geometry import Geometry
from sweep.antenna.shapes import Outline, Point, centred, rectangle
from sweep.physics.board import ETA0
from sweep.physics.probe.holes import PTFE_EPS_R
from sweep.solver.grading import Lines
from sweep.solver.metalwork import Part
from sweep.solver.probe.grid import ProbeGrid

CIRCLE_CORNERS = 64
BODY = 1.5  # the side of the connector's body, over the diameter of its dielectric
HAIR = 1e-3  # mm: it makes an outline enclose the mesh line that it lies on


class ProbeParts:
    """Builds a probe on the lines of a mesh. `feeds.FeedParts` says what each method gives."""

    def __init__(
        self, geometry: Geometry, grid: ProbeGrid, lines: Sequence[Lines], top: float
    ) -> None:
        self.geometry, self.half_pin, self.top = geometry, grid.half_pin, top
        self.at = geometry.from_centre(geometry.probe.at)
        self.x, self.y, z = lines
        # The port is the cell between the probe's lower end and the metal under it.
        floor = z.index(grid.under_ground()[0] if geometry.probe.ground_hole else 0.0)
        self.port_lines = z[floor:]

    def before_ground(self) -> list[Part]:
        if not self.geometry.probe.ground_hole:
            return []
        diameter, end = self.geometry.probe.connector, self.port_lines[0]
        body = centred(self.at, BODY * diameter, BODY * diameter)
        return [
            Part("connector", "metal", body, end, 0),
            Part("dielectric", "ptfe", _circle(self.at, diameter), end + HAIR, 0),
        ]

    def after_ground(self) -> list[Part]:
        hole = self.geometry.probe.ground_hole
        return [Part("ground hole", "air", _circle(self.at, hole), 0, 0)] if hole else []

    def after_patch(self) -> list[Part]:
        parts, side = [], 2 * (self.half_pin + HAIR)
        if hole := self.geometry.probe.patch_hole:
            gap = _circle(self.at, hole)
            parts.append(Part("patch hole", "air", gap, self.geometry.height, self.top))
        pin = Part("probe", "metal", centred(self.at, side, side), self.port_lines[1], self.top)
        return [*parts, *self._pads(), *self._leads(), pin]

    def capacitor(self) -> dict[str, Any] | None:
        """Places the capacitor on one edge of the mesh, in the middle of the gap."""
        picofarads = self.geometry.probe.capacitor
        if picofarads is None:
            return None
        return {"farads": 1e-12 * picofarads, "box": [[*end, self.top] for end in self._chip()]}

    def port(self) -> dict[str, Any]:
        """Returns the source, the probes, and the line from those up to the ground plane."""
        (x, y), half, z = self.at, self.half_pin, self.port_lines
        source = [[x - half, y - half, z[0]], [x + half, y + half, z[1]]]
        if self.geometry.probe.ground_hole:
            # The probes lie a cell clear of the source's stray field, and on both sides of the pin.
            wall = BODY * self.geometry.probe.connector / 2
            voltages = [[[x + way * wall, y, at], [x, y, at]] for way in (-1, 1) for at in z[2:4]]
            level = (z[2] + z[3]) / 2
        else:
            voltages, level = [[[x, y, z[0]], [x, y, z[1]]]], (z[0] + z[1]) / 2
        ratio = self.geometry.probe.connector / self.geometry.probe.width
        return {
            "source": source,
            "voltages": voltages,
            "current": [[*corner[:2], level] for corner in source],
            "line_ohms": ETA0 / (2 * pi * sqrt(PTFE_EPS_R)) * log(ratio),
            "line_mm": max(-level, 0.0) * sqrt(PTFE_EPS_R),  # as if it were in air
        }

    def _pads(self) -> list[Part]:
        """Returns the pads that have a hole around them.

        Any other is part of the patch or ground.
        """
        geometry = self.geometry
        if geometry.probe.pad is None:
            return []
        pad, back = _circle(self.at, geometry.probe.pad), geometry.board.air_gap
        parts = [Part("back pad", "metal", pad, back, back)] if geometry.probe.ground_hole else []
        if geometry.probe.patch_hole:
            parts.append(Part("front pad", "metal", pad, geometry.height, self.top))
        return parts

    def _leads(self) -> list[Part]:
        """Returns wires from the probe to the capacitor, and from there to the patch."""
        hole = self.geometry.probe.patch_hole
        if hole is None:
            return []
        start, stop = self._chip()
        beyond = self.at.x + hole / 2 + (stop.x - start.x)
        wires = (
            rectangle(right - left, 2 * HAIR, Point(left, start.y - HAIR))
            for left, right in ((self.at.x, start.x), (stop.x, beyond))
        )
        return [Part("lead", "metal", wire, self.top, self.top) for wire in wires]

    def _chip(self) -> tuple[Point, Point]:
        geometry, x = self.geometry, self.x
        assert geometry.probe.patch_hole
        inside = geometry.probe.pad or 2 * self.half_pin
        after = bisect(x, self.at.x + (inside + geometry.probe.patch_hole) / 4)
        y = min(self.y, key=lambda line: abs(line - self.at.y))
        return Point(x[after - 1], y), Point(x[after], y)


def _circle(centre: Point, diameter: float) -> Outline:
    angles = (2 * pi * corner / CIRCLE_CORNERS for corner in range(CIRCLE_CORNERS))
    radius = diameter / 2
    return tuple(Point(centre.x + radius * cos(t), centre.y + radius * sin(t)) for t in angles)
