"""Describes an antenna as the shapes and mesh lines of the openEMS job that `job.py` runs.

`cells` is the number of cells from the ground up to the patch. Every cell near the antenna shrinks
in step with it, so that two meshes can be extrapolated to cells of no size. The grid around the
probe's holes is the exception.

Lengths are in mm, from the middle of the patch.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from sweep.antenna.geometry import LOWER_LEFT, Geometry, Layer, Outline, Point, centred, rectangle
from sweep.physics import supports
from sweep.physics.board import EPS0, C
from sweep.physics.probe.holes import PTFE_EPS_R
from sweep.verifying import feeds, grading
from sweep.verifying.grading import (
    ABSORBER_CELLS,
    GROWTH_BELOW,
    OVERHANG,
    Anchor,
    Lines,
    Part,
    graded,
    straddling,
    with_absorber,
)

# In wavelengths:
AIR_CELL = 1 / 14  # the largest cell; its error in phase does not reach the resonance
MARGIN = 1 / 7  # of air to the absorber; twice as much raises Q by 1 %
HEADROOM = 1.5 * MARGIN  # above the patch, where most of the power leaves
ENDLESS_MARGIN = 1 / 3  # the layers enter the absorber only where the fringe has died away
RIM_CELLS = (1 / 20, 1 / 10)  # `cells` times the cell at the ground's edge: least and most
COVER_CELL = 1 / 20  # `cells` times the largest cell at a cover's faces
RIM_HEIGHTS = 4  # between those two, it is this many heights of the patch
LEAST_METAL = 1 / 500  # thinner metal has no thickness in the mesh: it would take hours
# In units of `cells`:
PATCH_CELLS = 4.5  # along a side, which is half a wave: 36 cells to a wave on the usual mesh
LEG_CELLS = (2, 6)  # along a cut's leg, least and most; under 8 cells do not converge
SUBSTRATE_CELLS = 1 / 2  # at least, through a substrate that lies over air
METAL_CELLS = 1 / 2  # through a sheet that is thick enough to be meshed
# In cells under the patch:
EDGE_CELL = 1.5  # at the patch's edge; the thirds rule needs cells about as wide as they are high
FIRST_CELL_ABOVE = 0.82  # the next cell grows from here to about the height of the one below
THICK_OVERHANG = 0.1  # at the square edge of thick metal the field is less singular
# A staircase acts as a cut whose leg is this much over a whole number of cells.
# With this share the split of the modes is the same on a coarse mesh and on a fine one.
STAIR_OVERHANG = 0.35


class Mesh:
    """Holds the lines inside the absorber, as `x`, `y` and `z`."""

    def __init__(self, geometry: Geometry, wavelength: float, cells: int) -> None:
        self.geometry, self.wavelength, self.cells = geometry, wavelength, cells
        self.air_cell = AIR_CELL * wavelength
        self.patch_cell = min(geometry.a, geometry.b) / (PATCH_CELLS * cells)
        least, most = (share * wavelength for share in RIM_CELLS)
        self.rim_cell = min(max(RIM_HEIGHTS * geometry.height, least), most) / cells
        self.metal = meshed_metal(geometry, wavelength)
        self.feed = feeds.grid_of(geometry, cells)

        stack = self._refined(self._through_layers())
        self.top_cell = stack[-1] - stack[-2]
        self.edge_cell = min(EDGE_CELL * self.top_cell, self.patch_cell)
        self.stair_cells = 0
        if geometry.cut > self.edge_cell:
            wanted = round(geometry.cut / (self.edge_cell * cells))
            self.stair_cells = cells * min(max(wanted, LEG_CELLS[0]), LEG_CELLS[1])
            self.edge_cell = geometry.cut / (self.stair_cells + STAIR_OVERHANG)

        feed_x, feed_y = self.feed.anchors(self.edge_cell, self.patch_cell)
        middle = geometry.from_centre(geometry.ground_centre)
        self.x = self._across(geometry.a, geometry.board.ground_x, middle.x, feed_x)
        self.y = self._across(geometry.b, geometry.board.ground_y, middle.y, feed_y)
        self.z = [*self._below()[:-1], *stack, *self._above()[1:]]

    def _through_layers(self) -> Lines:
        """Returns the lines from the ground to the patch."""
        height, substrate = self.geometry.height, self.geometry.substrate.thickness
        cell, gap = height / self.cells, self.geometry.board.air_gap
        count = math.ceil(self.cells * max(substrate / height, SUBSTRATE_CELLS))
        in_substrate = [float(line) for line in np.linspace(gap, height, count + 1)]
        if len(self.geometry.layers) == 1:
            return in_substrate
        if gap < 2 * cell:
            return [0.0, *in_substrate]
        return [
            0.0,
            *graded([Anchor(cell, cell), Anchor(gap, substrate / count)], cell),
            *in_substrate[1:],
        ]

    def _refined(self, stack: Lines) -> Lines:
        """Makes the cells smaller towards a hole in the ground or the patch, and thick metal."""
        usual_bottom, usual_top = stack[1], stack[-1] - stack[-2]
        bottom = min(usual_bottom, self.feed.cell_at_ground())
        top = min(usual_top, self.feed.cell_at_patch())
        if self.metal:
            top = min(top, self.metal / (METAL_CELLS * self.cells))
        if (bottom, top) == (usual_bottom, usual_top):
            return stack
        height, gap = self.geometry.height, self.geometry.board.air_gap
        anchors = [Anchor(0, bottom), Anchor(height - top, top)]
        if gap:
            anchors.append(Anchor(gap, usual_top))
        return [*graded(anchors, height / self.cells), height]

    def _below(self) -> Lines:
        connector = self.feed.under_ground()
        if self.geometry.is_endless:
            return connector
        end = connector[0]
        first_cell = min(self.rim_cell / 2, connector[1] - end) if end else self.rim_cell / 2
        floor = Anchor(min(-MARGIN * self.wavelength, 1.5 * end), self.air_cell)
        free = graded([floor, Anchor(end, first_cell)], self.air_cell, GROWTH_BELOW)
        return [*free, *connector[1:]]

    def _above(self) -> Lines:
        height = self.geometry.height
        faces = {height, height + self.metal}
        patch = [Anchor(face, FIRST_CELL_ABOVE * self.top_cell) for face in faces]
        cover, anchors = self.geometry.cover, patch
        if cover.thickness:
            underside, upper = self.cover_faces
            cell = min(COVER_CELL * self.wavelength, cover.gap + cover.thickness) / self.cells
            lid = [Anchor(face, min(cell, cover.thickness)) for face in (underside, upper)]
            anchors = [*patch, *(face for face in lid if face.at > height + self.metal)]
        top = Anchor(max(anchors).at + HEADROOM * self.wavelength, self.air_cell)
        return graded([*anchors, top], self.air_cell)

    @property
    def cover_faces(self) -> tuple[float, float]:
        """Returns the heights of the cover's two faces."""
        underside = self.geometry.height + self.metal + self.geometry.cover.gap
        return underside, underside + self.geometry.cover.thickness

    def _across(self, side: float, ground: float, middle: float, of_feed: list[Anchor]) -> Lines:
        """Returns the lines along one side of the patch, and out to the absorber both ways.

        The ground has the side `ground`, and its middle is at `middle`.
        """
        cell = self.edge_cell
        on_metal = side / 2 - cell * (THICK_OVERHANG if self.metal else OVERHANG)
        steps = range(1, self.stair_cells + 2) if self.stair_cells else ()
        edges = _both_ways([on_metal, on_metal + cell], cell)
        stairs = _both_ways([on_metal - step * cell for step in steps], cell)
        if self.feed.is_even():
            # The edges keep their lines, and within the feed's grid the stairs give way.
            grid = _clear_of(edges, of_feed)
            of_feed = [line for line in grid if not on_metal < abs(line.at) < on_metal + cell]
            stairs = [line for line in stairs if not of_feed[0].at < line.at < of_feed[-1].at]
        anchors = [*_clear_of(of_feed, [*edges, *stairs]), *of_feed]
        anchors += _clear_of(anchors, self._rod(of_feed))
        patch = _with_whole_cells(graded(anchors, self.patch_cell), anchors, cell)
        left = self._outside(side, ground / 2 - middle, -patch[0])
        right = self._outside(side, ground / 2 + middle, patch[-1])
        return [*(-line for line in left[:0:-1]), *patch, *right[1:]]

    def _rod(self, of_feed: list[Anchor]) -> list[Anchor]:
        """Returns lines on the faces of a metal post at the centre, outside the feed's grid."""
        posts = self.geometry.posts
        if posts.eps_r < math.inf or len(self.geometry.post_places) != 1:
            return []
        half = feeds.SQUARE_PIN * posts.diameter / 2
        faces = _both_ways([half], min(2 * half / self.cells, self.patch_cell))
        return [face for face in faces if not of_feed[0].at < face.at < of_feed[-1].at]

    def _outside(self, side: float, rim: float, start: float) -> Lines:
        """Returns the lines from the patch's last, over the ground's edge, to the absorber."""
        anchors = [Anchor(start, self.edge_cell)]
        if self.geometry.is_endless:
            end = max(side / 2, start - self.edge_cell) + ENDLESS_MARGIN * self.wavelength
        else:
            end = rim + MARGIN * self.wavelength
            if rim - start > self.edge_cell:  # or else the patch's own lines serve the ground too
                anchors += straddling(rim, min(self.rim_cell, (rim - start) / 2))
        return graded([*anchors, Anchor(end, self.air_cell)], self.air_cell)


def meshed_metal(geometry: Geometry, wavelength: float) -> float:
    """Returns the thickness that the patch has in the mesh: its own, or none."""
    return (
        geometry.board.metal_thickness
        if geometry.board.metal_thickness >= LEAST_METAL * wavelength
        else 0.0
    )


def _both_ways(half: Lines, cell: float) -> list[Anchor]:
    return [Anchor(way * at, cell) for at in half for way in (-1, 1)]


def _clear_of(fixed: list[Anchor], others: list[Anchor]) -> list[Anchor]:
    """Drops the lines that all but meet a fixed one, as a sliver would make the time step tiny."""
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


PERIODS = 14  # simulated; `spectrum` continues the ringing from there
POST_SAMPLES = 100  # across a post, for the share of each cell that it fills
PULSE_HALF_WIDTH = 0.7  # of the frequency; such a pulse is over in 4 periods
# The sheet model shares the current between two faces. A patch carries it on one, and so has twice
# the loss, which goes as one over the root of the conductivity.
ONE_SIDED = 1 / 4


def mode_angle(geometry: Geometry) -> float:
    """Returns the angle from x to the first mode, which lies along a or the cut diagonal."""
    if not geometry.cut:
        return 0.0
    if geometry.is_line_fed or not geometry.is_ground_square:  # unequal sides make up for these
        return math.pi / 4 if geometry.cut_corners == LOWER_LEFT else -math.pi / 4
    area = geometry.a * geometry.b
    coupling = 2 * geometry.cut**2 / area * (1 if geometry.cut_corners == LOWER_LEFT else -1)
    return math.atan2(coupling, (geometry.b - geometry.a) / math.sqrt(area)) / 2


def _dielectrics(mesh: Mesh, ground: Outline, hertz: float) -> Iterator[dict[str, Any]]:
    """Yields the layers and any cover, each as wide as the ground."""
    geometry, cover = mesh.geometry, mesh.geometry.cover
    placed = list(zip((0.0, geometry.board.air_gap), geometry.layers, strict=False))
    if cover.thickness:
        placed.append(
            (mesh.cover_faces[0], Layer(cover.thickness, cover.eps_r, cover.loss_tangent))
        )
    for bottom, layer in placed:
        kappa = 2 * math.pi * hertz * EPS0 * layer.eps_r * layer.loss_tangent
        box = [[*ground[0], bottom], [*ground[2], bottom + layer.thickness]]
        yield {"eps_r": layer.eps_r, "kappa": kappa, "box": box}


def _plastic_posts(geometry: Geometry, mesh: Mesh) -> Iterator[dict[str, Any]]:
    """Gives each cell its share of a post's εr, so that a post has its true area on any mesh."""
    posts, across = geometry.posts, np.linspace(-1, 1, POST_SAMPLES)
    x, y = np.meshgrid(across, across)
    disc = np.array([x, y])[:, x * x + y * y <= 1] * posts.diameter / 2
    for at in geometry.post_places if posts.eps_r < math.inf else ():
        points = disc.T + geometry.from_centre(at)
        areas = np.histogramdd(points, (mesh.x, mesh.y))[0] / len(points)
        shares = (
            areas * math.pi * posts.diameter**2 / 4 / np.outer(np.diff(mesh.x), np.diff(mesh.y))
        )
        for i, j in np.argwhere(shares):
            top = supports.length(geometry.board)
            box = [[mesh.x[i], mesh.y[j], 0.0], [mesh.x[i + 1], mesh.y[j + 1], top]]
            yield {"eps_r": 1 + (posts.eps_r - 1) * shares[i, j], "kappa": 0.0, "box": box}


def _metal_posts(geometry: Geometry, mesh: Mesh) -> Iterator[Part]:
    """Gives square rods that act as the round posts do, with their faces on the nearest lines."""
    half = feeds.SQUARE_PIN * geometry.posts.diameter / 2
    for at in geometry.post_places if geometry.posts.eps_r == math.inf else ():
        (left, right), (bottom, top) = (
            [
                min(lines, key=lambda line: abs(line - face))
                for face in (middle - half, middle + half)
            ]
            for lines, middle in zip((mesh.x, mesh.y), geometry.from_centre(at), strict=True)
        )
        hair = feeds.HAIR
        corner = Point(left - hair, bottom - hair)
        outline = rectangle(right - left + 2 * hair, top - bottom + 2 * hair, corner)
        yield Part("support", "metal", outline, 0, supports.length(geometry.board))


def describe(geometry: Geometry, frequency: float, cells: int) -> dict[str, Any]:
    """Returns the job for `cells` cells under the patch, excited about `frequency` in GHz."""
    return on_mesh(geometry, Mesh(geometry, C / frequency, cells))


def on_mesh(geometry: Geometry, mesh: Mesh) -> dict[str, Any]:
    hertz = 1e9 * C / mesh.wavelength
    x, y = with_absorber(mesh.x), with_absorber(mesh.y)
    z = with_absorber(mesh.z, before=not geometry.is_endless)
    beyond_mesh = 4 * max(x[-1], -y[0], y[-1])  # the side that stands for an endless ground
    side_x, side_y = (min(side, beyond_mesh) for side in geometry.ground_sides)
    ground = centred(geometry.from_centre(geometry.ground_centre), side_x, side_y)
    # The echo of a wide ground's edge must come back within the record.
    periods = PERIODS + max(max(side_x, side_y) / mesh.wavelength - 1, 0) * (
        not geometry.is_endless
    )
    floor = 0.0 if geometry.is_endless else mesh.z[0]
    lines, top = (mesh.x, mesh.y, mesh.z), geometry.height + mesh.metal
    feed = feeds.parts_of(geometry, mesh.feed, lines, top)
    parts = [
        *feed.before_ground(),
        grading.ground(ground),
        *feed.after_ground(),
        *grading.patch(geometry, mesh.metal),
        *feed.after_patch(),
        *_metal_posts(geometry, mesh),
    ]
    return {
        "frequency": hertz,
        "pulse_half_width": PULSE_HALF_WIDTH * hertz,
        "duration": periods / hertz,
        "absorber_cells": ABSORBER_CELLS,
        "is_endless": geometry.is_endless,
        "walls": ["PML", "PML", "PML", "PML", "PEC" if geometry.is_endless else "PML", "PML"],
        "lines": [x, y, z],
        "dielectrics": [*_dielectrics(mesh, ground, hertz), *_plastic_posts(geometry, mesh)],
        "conductivity": ONE_SIDED * geometry.board.conductivity,
        "ptfe_eps_r": PTFE_EPS_R,
        "parts": [part._asdict() for part in parts],
        "capacitor": feed.capacitor(),
        "port": feed.port(),
        "huygens_box": [[mesh.x[0], mesh.y[0], floor], [mesh.x[-1], mesh.y[-1], mesh.z[-1]]],
    }
