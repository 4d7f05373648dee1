"""Sizes the holes and pads through which the connector's pin reaches the patch, in mm.

The model, the field solver, the drawings and the layout files all take them from here.

A laminate has a plated hole, with a pad at each end. Air and foam cannot be plated, so their patch
is sheet metal, soldered to the bare pin. The ground is the back of a laminate that lies on it, and
otherwise a plate of its own.
"""

from typing import NamedTuple

from sweep.jit.elementary import larger, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics.board import Board, has_ground_plate, is_sheet_metal

DRILL_PLAY = 0.2  # a board house may finish a hole 0.08 mm under its size, and the pin must fit
ANNULAR_RING = 0.3  # the width of a pad's copper around its hole
LEAST_RING = 0.15  # that a board house makes, and the least gap around it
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
    """Returns the diameter of a plated hole's pads. In a tight hole, ring and gap are alike."""
    ring = (probe.ground_hole - probe.drill) / 4 if probe.ground_hole > 0 else ANNULAR_RING
    return probe.drill + 2 * smaller(ring, ANNULAR_RING)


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
