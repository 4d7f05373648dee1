"""Describes an antenna as the shapes and mesh lines of the openEMS job that `job.py` runs.

Lengths are in mm, from the middle of the patch.
"""

import math
from typing import Any

from sweep.antenna.geometry import Geometry
from sweep.antenna.shapes import LOWER_LEFT, Outline, centred
from sweep.physics.board import EPS0, C
from sweep.physics.probe.holes import PTFE_EPS_R
from sweep.solver import feeds, metalwork
from sweep.solver.grading import ABSORBER_CELLS, with_absorber
from sweep.solver.mesh import Mesh

PERIODS = 14  # simulated; `spectrum` continues the ringing from there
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


def _dielectrics(geometry: Geometry, ground: Outline, hertz: float) -> list[dict[str, Any]]:
    found, bottom = [], 0.0
    for layer in geometry.layers:
        kappa = 2 * math.pi * hertz * EPS0 * layer.eps_r * layer.loss_tangent
        box = [[*ground[0], bottom], [*ground[2], bottom + layer.thickness]]
        found.append({"eps_r": layer.eps_r, "kappa": kappa, "box": box})
        bottom += layer.thickness
    return found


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
        metalwork.ground(ground),
        *feed.after_ground(),
        *metalwork.patch(geometry, mesh.metal),
        *feed.after_patch(),
    ]
    return {
        "frequency": hertz,
        "pulse_half_width": PULSE_HALF_WIDTH * hertz,
        "duration": periods / hertz,
        "absorber_cells": ABSORBER_CELLS,
        "is_endless": geometry.is_endless,
        "walls": ["PML", "PML", "PML", "PML", "PEC" if geometry.is_endless else "PML", "PML"],
        "lines": [x, y, z],
        "dielectrics": _dielectrics(geometry, ground, hertz),
        "conductivity": ONE_SIDED * geometry.board.conductivity,
        "ptfe_eps_r": PTFE_EPS_R,
        "parts": [part._asdict() for part in parts],
        "capacitor": feed.capacitor(),
        "port": feed.port(),
        "huygens_box": [[mesh.x[0], mesh.y[0], floor], [mesh.x[-1], mesh.y[-1], mesh.z[-1]]],
    }
