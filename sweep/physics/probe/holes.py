"""Models the probe's holes, which add inductance to the modes and capacitance to the port.

The current of a mode must go around the hole in the ground, and around a capacitor's gap in the
patch. Its magnetic field leaks through them, as if the cavity were larger by an area that depends
on the hole and the height alone. calibration/aperture.py finds that area. The electric field at the
holes changes only the impedance, since it acts on both modes in the proportion of the feed.
"""

from math import nan, pi
from typing import NamedTuple

from sweep.jit.elementary import exp, larger, log, smaller
from sweep.jit.marks import formula
from sweep.jit.polynomials import Fit
from sweep.jit.primitives import sqrt
from sweep.physics import fitted
from sweep.physics.board import Board, has_ground_plate, is_sheet_metal
from sweep.physics.constants import EPS0
from sweep.physics.probe import feedthrough
from sweep.physics.probe.feedthrough import Probe, probe_width

# The variables of a hole of radius R. Each is from 0 to 1.
#   h  √(H/(H + R)), with H the height     p  the pad's radius over R
#   d  the probe's radius over R           c  R over the radius of the connector's dielectric
LETTERS = "hpdc"
MOST_PAD, LEAST_COVER = 0.92, 0.2  # where the data end; a wider connector is as good as open air
# The variables of a capacitance. The first is large where the gap is narrow.
#   g  ln((R + r)/(R − r)), with r the radius inside the gap      e  εr at the hole
#   t  R/(H + R), which is 1 on a thin board                      u  R/H
CAPACITANCE_LETTERS = "getu"
# Where the stated accuracy ends: the diameters of the hole and of a capacitor's gap over the
# shorter side, and the holes' area over the patch's. The shift is about 0.7 of that last share.
MOST_HOLE, MOST_GAP, MOST_AREA = 0.4, 0.2, 0.05
PICOFARADS_PER_MM = 1e9 * EPS0

_LEAKAGE = Fit(LETTERS, fitted.HOLE_LEAKAGE)
_PORT = Fit(CAPACITANCE_LETTERS, fitted.PORT_CAPACITANCE)
_GAP = Fit(CAPACITANCE_LETTERS, fitted.GAP_CAPACITANCE)


class Hole(NamedTuple):
    """Describes a round hole with the probe in its middle. The first four fields are diameters."""

    hole: float
    inside: float  # of the pad, or of the bare pin
    probe: float
    behind: float  # of the space behind the hole
    height: float
    eps_r: float  # of the layer that it opens into
    plate_height: float  # of a layer of that εr with the stack's capacitance


@formula
def in_ground(board: Board, probe: Probe) -> Hole:
    """Returns the hole in the ground."""
    eps_r, width = board.eps_r, probe_width(board, probe)
    is_plate = has_ground_plate(eps_r, board.air_gap)
    lowest = 1.0 if board.air_gap > 0 else eps_r
    return Hole(
        probe.ground_hole,
        width if is_plate else feedthrough.pad(probe),
        width,
        feedthrough.connector(probe),
        board.thickness + board.air_gap,
        lowest,
        board.air_gap + board.thickness * lowest / eps_r,
    )


@formula
def in_patch(board: Board, probe: Probe) -> Hole:
    """Returns the gap that a series capacitor bridges."""
    eps_r, width = board.eps_r, probe_width(board, probe)
    hole = feedthrough.patch_hole(board, probe)
    is_sheet = is_sheet_metal(eps_r)
    return Hole(
        hole,
        width if is_sheet else feedthrough.pad(probe),
        width,
        hole / LEAST_COVER,
        board.thickness + board.air_gap,
        eps_r,
        board.thickness + board.air_gap * eps_r,
    )


@formula
def variables(hole: Hole) -> tuple[float, ...]:
    return (
        sqrt(hole.height / (hole.height + hole.hole / 2)),
        smaller(hole.inside / hole.hole, MOST_PAD),
        smaller(hole.probe / hole.hole, MOST_PAD),
        larger(hole.hole / hole.behind, LEAST_COVER),
    )


@formula
def flat_area(hole: Hole) -> float:
    """Returns the leaking area between plates that all but touch, which undoes the probe's too."""
    return pi / 2 * (hole.hole**2 + hole.probe**2)


@formula
def leaking_area(hole: Hole) -> float:
    """Returns the area in mm² that the hole adds, against the same probe between whole plates."""
    depth = 2 * hole.height / hole.hole
    return flat_area(hole) / (1 + depth * exp(_LEAKAGE(variables(hole))))


@formula
def capacitance_variables(hole: Hole) -> tuple[float, ...]:
    inside, radius = smaller(hole.inside / hole.hole, MOST_PAD), hole.hole / 2
    return (
        log((1 + inside) / (1 - inside)),
        hole.eps_r,
        radius / (hole.plate_height + radius),
        radius / hole.plate_height,
    )


@formula
def of_ground_hole(board: Board, probe: Probe) -> tuple[float, float]:
    """Returns the ground hole's area in mm², and its capacitance across the port in pF.

    The pad adds capacitance, and the missing ground takes some away. Both are NaN for a hole that
    the probe does not pass, and 0 for a solid ground.
    """
    if probe.drill < probe.pin or 0 < probe.ground_hole <= probe.drill:
        return nan, nan
    if probe.ground_hole == 0:
        return 0.0, 0.0
    hole = in_ground(board, probe)
    capacitance = hole.hole / 2 * _PORT(capacitance_variables(hole))
    return leaking_area(hole), PICOFARADS_PER_MM * capacitance


@formula
def of_capacitor_gap(board: Board, probe: Probe) -> tuple[float, float]:
    """Returns the gap's area in mm², and its capacitance in pF, in parallel with the chip."""
    hole = in_patch(board, probe)
    faces = hole.hole / 2 * _GAP(capacitance_variables(hole))
    return leaking_area(hole), PICOFARADS_PER_MM * (faces + gap_wall(board, probe))


@formula
def gap_wall(board: Board, probe: Probe) -> float:
    """Returns the capacitance over ε0, in mm, across the thickness of the patch's metal."""
    hole = in_patch(board, probe)
    return 2 * pi * board.metal_thickness / log(hole.hole / hole.inside)


@formula
def total_area(in_the_ground: float, in_the_patch: float, has_capacitor: float) -> float:
    return in_the_ground + in_the_patch if has_capacitor else in_the_ground


@formula
def in_range(
    board: Board, probe: Probe, hole_area: float, has_gap: float, a: float, b: float
) -> bool:
    """Says whether the holes are small enough for the stated accuracy."""
    is_hole = probe.ground_hole <= MOST_HOLE * smaller(a, b)
    is_gap = (has_gap == 0) | (in_patch(board, probe).hole <= MOST_GAP * smaller(a, b))
    return is_hole & is_gap & (hole_area <= MOST_AREA * a * b)
