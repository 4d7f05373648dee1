"""An antenna's metal, holes, connector and capacitor, as upright prisms for openEMS.

Lengths are in mm, from the middle of the ground.
"""

from bisect import bisect
from math import cos, log, pi, sin, sqrt
from typing import Any, Literal, NamedTuple

from sweep.antenna.geometry import Geometry, Outline, Point, rectangle
from sweep.physics.constants import ETA0
from sweep.physics.probe.feedthrough import PTFE_EPS_R
from sweep.solver.mesh import Mesh

CIRCLE_CORNERS = 64
BODY = 1.5  # the side of the connector's body, over the diameter of its dielectric
HAIR = 1e-3  # mm: it makes an outline enclose the mesh line that it lies on


class Part(NamedTuple):
    """`copper` is a sheet with loss, and `metal` has none."""

    name: str
    material: Literal["copper", "metal", "ptfe", "air"]
    outline: Outline
    bottom: float
    top: float


class Metalwork:
    def __init__(self, geometry: Geometry, mesh: Mesh, half_ground: float) -> None:
        self.geometry, self.mesh, self.half_ground = geometry, mesh, half_ground
        self.feed = self._centred(geometry.feed.at)
        self.top = geometry.height + mesh.metal
        # The port is the cell between the probe's lower end and the metal under it.
        floor = mesh.z.index(mesh.coax[0] if geometry.feed.ground_hole else 0.0)
        self.port_lines = mesh.z[floor:]

    def parts(self) -> list[Part]:
        """Each takes the place of those before it."""
        pin = _square(self.feed, 2 * (self.mesh.half_pin + HAIR))
        return [
            *self._connector(),
            *self._ground(),
            *self._patch(),
            *self._pads(),
            *self._leads(),
            Part("probe", "metal", pin, self.port_lines[1], self.top),
        ]

    def capacitor(self) -> dict[str, Any] | None:
        """It takes one edge of the mesh, in the middle of the gap."""
        picofarads = self.geometry.feed.capacitor
        if picofarads is None:
            return None
        return {"farads": 1e-12 * picofarads, "box": [[*end, self.top] for end in self._chip()]}

    def port(self) -> dict[str, Any]:
        """The source, the probes, and the line from those up to the ground plane."""
        (x, y), half, z = self.feed, self.mesh.half_pin, self.port_lines
        source = [[x - half, y - half, z[0]], [x + half, y + half, z[1]]]
        if self.geometry.feed.ground_hole:
            # The probes lie a cell clear of the source's stray field, and on both sides of the pin.
            wall = BODY * self.geometry.connector / 2
            voltages = [[[x + way * wall, y, at], [x, y, at]] for way in (-1, 1) for at in z[2:4]]
            level = (z[2] + z[3]) / 2
        else:
            voltages, level = [[[x, y, z[0]], [x, y, z[1]]]], (z[0] + z[1]) / 2
        ratio = self.geometry.connector / self.geometry.probe_width
        return {
            "source": source,
            "voltages": voltages,
            "current": [[*corner[:2], level] for corner in source],
            "line_ohms": ETA0 / (2 * pi * sqrt(PTFE_EPS_R)) * log(ratio),
            "line_mm": max(-level, 0.0) * sqrt(PTFE_EPS_R),  # as if it were in air
        }

    def _centred(self, point: Point) -> Point:
        return Point(point.x - self.geometry.centre.x, point.y - self.geometry.centre.y)

    def _connector(self) -> list[Part]:
        if not self.geometry.feed.ground_hole:
            return []
        diameter, end = self.geometry.connector, self.port_lines[0]
        body = _square(self.feed, BODY * diameter)
        return [
            Part("connector", "metal", body, end, 0),
            Part("dielectric", "ptfe", _circle(self.feed, diameter), end + HAIR, 0),
        ]

    def _ground(self) -> list[Part]:
        parts = [Part("ground", "copper", _square(Point(0, 0), 2 * self.half_ground), 0, 0)]
        if hole := self.geometry.feed.ground_hole:
            parts.append(Part("ground hole", "air", _circle(self.feed, hole), 0, 0))
        return parts

    def _patch(self) -> list[Part]:
        """A thick patch has its loss on its lower face, where the current is."""
        outline, height = tuple(map(self._centred, self.geometry.outline)), self.geometry.height
        parts = [Part("sheet", "metal", outline, height, self.top)] if self.mesh.metal else []
        parts.append(Part("patch", "copper", outline, height, height))
        if hole := self.geometry.patch_hole:
            parts.append(Part("patch hole", "air", _circle(self.feed, hole), height, self.top))
        return parts

    def _pads(self) -> list[Part]:
        """Without a hole around it, a pad is no more than a part of the patch or the ground."""
        geometry = self.geometry
        if geometry.pad is None:
            return []
        pad, back = _circle(self.feed, geometry.pad), geometry.stack.air_gap
        parts = [Part("back pad", "metal", pad, back, back)] if geometry.feed.ground_hole else []
        if geometry.patch_hole:
            parts.append(Part("front pad", "metal", pad, geometry.height, self.top))
        return parts

    def _leads(self) -> list[Part]:
        """Wires from the probe to the capacitor, and from there to the patch."""
        hole = self.geometry.patch_hole
        if hole is None:
            return []
        start, stop = self._chip()
        beyond = self.feed.x + hole / 2 + (stop.x - start.x)
        wires = (
            rectangle(right - left, 2 * HAIR, Point(left, start.y - HAIR))
            for left, right in ((self.feed.x, start.x), (stop.x, beyond))
        )
        return [Part("lead", "metal", wire, self.top, self.top) for wire in wires]

    def _chip(self) -> tuple[Point, Point]:
        geometry, x = self.geometry, self.mesh.x
        assert geometry.patch_hole
        inside = geometry.pad or 2 * self.mesh.half_pin
        after = bisect(x, self.feed.x + (inside + geometry.patch_hole) / 4)
        y = min(self.mesh.y, key=lambda line: abs(line - self.feed.y))
        return Point(x[after - 1], y), Point(x[after], y)


def _square(centre: Point, side: float) -> Outline:
    return rectangle(side, side, Point(centre.x - side / 2, centre.y - side / 2))


def _circle(centre: Point, diameter: float) -> Outline:
    angles = (2 * pi * corner / CIRCLE_CORNERS for corner in range(CIRCLE_CORNERS))
    radius = diameter / 2
    return tuple(Point(centre.x + radius * cos(t), centre.y + radius * sin(t)) for t in angles)
