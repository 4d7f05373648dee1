"""Sizes the probe's holes and pads, and models what they add to the modes and to the port.

The model, the field solver, the drawings and the layout files all take these sizes from here.

A laminate has a plated hole, with a pad at each end. Air and foam cannot be plated, so their patch
is sheet metal, soldered to the bare pin. The ground is the back of a laminate that lies on it, and
otherwise a plate of its own.

The current of a mode must go around the hole in the ground, and around a capacitor's gap in the
patch. Its magnetic field leaks through them, as if the cavity were larger by an area that depends
on the hole and the height alone. The electric field at the holes changes only the impedance, since
it acts on both modes in the proportion of the feed.

Source: calibration/fit.py. The area follows the magnetostatic solver in calibration/aperture.py
within 5 %, and the capacitances are fitted to openEMS (calibration/holes.py). The range is a hole
up to 0.4 and a gap up to 0.2 of the patch's shorter side, with areas up to 0.05 a b together.
"""

from math import nan, pi
from typing import NamedTuple

from sweep.jit.elementary import exp, larger, log, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit, sqrt
from sweep.physics import fitted
from sweep.physics.board import EPS0, Board, has_ground_plate, is_sheet_metal

DRILL_PLAY = 0.2  # a board house may finish a hole 0.08 mm under its size, and the pin must fit
ANNULAR_RING = 0.3  # the width of a pad's copper around its hole
LEAST_RING, LEAST_GAP = 0.18, 0.15  # that a large board house asks, of a pad and around it
PTFE_EPS_R = 2.1
COAX_RATIO = 3.35  # outer over inner diameter of a 50 Ω line in PTFE
# A hole lowers the frequency by about the cube of its size, so an etched one is kept smaller than
# the connector's dielectric. For an SMA's pin, this ratio leaves 0.5 mm around the pad.
ETCHED_HOLE_RATIO = 2.4
LEAST_HOLE_OVER_DRILL = 0.7
CAPACITOR_GAP = 0.5  # around the pad; a 0402 or 0603 chip bridges it


class Probe(NamedTuple):
    """Holds the three diameters from which all the others follow."""

    pin: float  # the connector's
    drill: float  # the finished hole through which the pin reaches the top of the patch
    ground_hole: float  # 0 for a solid ground


@formula
def usual_drill(probe_diameter: float) -> float:
    """Returns the default finished hole for a pin."""
    return probe_diameter + DRILL_PLAY


@formula
def usual_ground_hole(
    eps_r: float, air_gap: float, probe_diameter: float, drill_diameter: float
) -> float:
    """Returns the default hole. A plate is drilled as wide as the connector's dielectric."""
    ratio = COAX_RATIO if has_ground_plate(eps_r, air_gap) else ETCHED_HOLE_RATIO
    return larger(ratio * probe_diameter, drill_diameter + LEAST_HOLE_OVER_DRILL)


@formula
def pad(probe: Probe) -> float:
    """Returns the diameter of a plated hole's pads. A tight hole has a narrower ring."""
    ring = (probe.ground_hole - probe.drill) / 4 if probe.ground_hole > 0 else ANNULAR_RING
    widened = larger(ring, smaller(LEAST_RING, 2 * ring - LEAST_GAP))
    return probe.drill + 2 * smaller(widened, ANNULAR_RING)


@formula
def patch_hole(board: Board, probe: Probe) -> float:
    """Returns the diameter of the hole in the patch that a series capacitor bridges."""
    inside = probe.pin + 2 * ANNULAR_RING if is_sheet_metal(board.eps_r) else pad(probe)
    return inside + 2 * CAPACITOR_GAP


@formula
def connector(probe: Probe) -> float:
    """Returns the diameter of the connector's dielectric, which is taken to cover the hole."""
    return larger(COAX_RATIO * probe.pin, probe.ground_hole)


@formula
def probe_width(board: Board, probe: Probe) -> float:
    """Returns the probe's diameter: the plating's within a laminate, and the pin's elsewhere.

    Over an air gap it is that of an even rod with the same volume.
    """
    height = board.thickness + board.air_gap
    plated = 0.0 if is_sheet_metal(board.eps_r) else board.thickness / height
    return sqrt(plated * probe.drill**2 + (1 - plated) * probe.pin**2)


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
        width if is_plate else pad(probe),
        width,
        connector(probe),
        board.thickness + board.air_gap,
        lowest,
        board.air_gap + board.thickness * lowest / eps_r,
    )


@formula
def in_patch(board: Board, probe: Probe) -> Hole:
    """Returns the gap that a series capacitor bridges."""
    eps_r, width = board.eps_r, probe_width(board, probe)
    hole = patch_hole(board, probe)
    is_sheet = is_sheet_metal(eps_r)
    return Hole(
        hole,
        width if is_sheet else pad(probe),
        width,
        hole / LEAST_COVER,
        board.thickness + board.air_gap,
        eps_r,
        board.thickness + board.air_gap * eps_r,
    )


@formula
def variables(hole: Hole) -> tuple[float, ...]:
    """Returns the variables of the fit for the area, in the order of LETTERS."""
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
    """Returns the variables of the fits for the capacitances, in the order of their letters."""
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
