"""Gives the field solver each kind of feed: its mesh lines, its metal and its port.

The port stands across the laminate at the board's edge. The connector's body is left out.

The grid is the same on both meshes of a simulation, so its staircases do not disturb the
extrapolation.

Lengths are in mm, from the middle of the patch.

Lengths are in mm, from the middle of the patch.
"""

import math
from bisect import bisect
from collections.abc import Sequence
from math import cos, log, pi, sin, sqrt
from typing import Any, Protocol

from sweep.antenna.geometry import Geometry, Outline, Point, centred, rectangle
from sweep.physics.board import ETA0
from sweep.physics.probe.holes import PTFE_EPS_R
from sweep.verifying.grading import GROWTH_BELOW, Anchor, Lines, Part, graded, straddling

MOST_CELL = 0.6  # of a strip's width: with the thirds rule, that leaves one cell in its middle


class LineGrid:
    """Places the mesh lines that a line needs. `feeds.FeedGrid` says what each method gives."""

    def __init__(self, geometry: Geometry) -> None:
        self.line, self.start = geometry.line.line, geometry.from_centre(geometry.line.at).y

    def anchors(self, edge_cell: float, patch_cell: float) -> tuple[list[Anchor], list[Anchor]]:
        transformer = _edges(self.line.transformer_width, edge_cell)
        rest = _edges(self.line.width, edge_cell)
        # The lines of two edges that all but meet would leave a sliver, so one edge has both.
        is_apart = all(
            abs(a.at - b.at) > min(a.cell, b.cell) / 2 for a in rest for b in transformer
        )
        across = transformer + rest if is_apart else transformer
        return across, self._along(patch_cell)

    def _along(self, cell: float) -> list[Anchor]:
        """Returns a line at the transformer's end, and one near the end of the run."""
        last = self.line.length - 2 * cell  # the ground's edge has lines of its own
        step = self.line.transformer_length
        places = [step, last] if 2 * cell < step < last - cell else [last]
        return [Anchor(self.start - at, cell) for at in places if at > 2 * cell]

    def is_even(self) -> bool:
        return False

    def cell_at_ground(self) -> float:
        return math.inf

    def cell_at_patch(self) -> float:
        return math.inf

    def under_ground(self) -> Lines:
        return [0.0]


def _edges(width: float, edge_cell: float) -> list[Anchor]:
    right = straddling(width / 2, min(edge_cell, MOST_CELL * width))
    return [Anchor(way * at, cell) for at, cell in right for way in (-1, 1)]


class LineParts:
    """Builds a line on the lines of a mesh. `feeds.FeedParts` says what each method gives."""

    def __init__(self, geometry: Geometry, lines: Sequence[Lines]) -> None:
        self.geometry, self.feed = geometry, geometry.line
        self.x, self.y, self.z = lines

    def before_ground(self) -> list[Part]:
        return []

    def after_ground(self) -> list[Part]:
        return []

    def after_patch(self) -> list[Part]:
        geometry, height = self.geometry, self.geometry.height
        strips = {"transformer": self.feed.transformer, "line": self.feed.rest}
        return [
            Part(name, "copper", tuple(map(geometry.from_centre, outline)), height, height)
            for name, outline in strips.items()
            if outline[0].y < outline[-1].y
        ]

    def capacitor(self) -> None:
        return None

    def port(self) -> dict[str, Any]:
        line, height = self.feed.line, self.geometry.height
        width = line.width if line.length > line.transformer_length else line.transformer_width
        across = [x for x in self.x if abs(x) <= width / 2]
        middle = min(across, key=abs)
        y = min(y for y in self.y if y >= self.geometry.from_centre(self.feed.end).y)
        inside = [z for z in self.z if 0 <= z <= height]
        level = (inside[len(inside) // 2 - 1] + inside[len(inside) // 2]) / 2
        return {
            "source": [[across[0], y, 0.0], [across[-1], y, height]],
            "voltages": [[[middle, y, 0.0], [middle, y, height]]],
            "current": [[across[0], y, level], [across[-1], y, level]],
            "line_ohms": 50.0,  # any will do, for a line of no length
            "line_mm": 0.0,
        }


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
