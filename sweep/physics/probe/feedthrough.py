"""The sizes of the holes and pads through which the connector's pin reaches the patch, in mm.

The model, the field solver, the drawings and the layout files all take them from here.

A laminate has a plated hole, with a pad at each end. Air and foam cannot be plated, so their patch
is sheet metal, soldered to the bare pin. The ground is the back of a laminate that lies on it, and
otherwise a plate of its own.
"""

from sweep.jit.elementary import larger, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt

LEAST_LAMINATE_EPS_R = 1.5  # a lighter material is foam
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


@formula
def is_sheet_metal(eps_r: float) -> bool:
    return eps_r < LEAST_LAMINATE_EPS_R


@formula
def has_ground_plate(eps_r: float, air_gap: float) -> bool:
    return is_sheet_metal(eps_r) | (air_gap > 0)


@formula
def usual_drill(probe_diameter: float) -> float:
    return probe_diameter + DRILL_PLAY


@formula
def usual_ground_hole(
    eps_r: float, air_gap: float, probe_diameter: float, drill_diameter: float
) -> float:
    """A plate is drilled as wide as the connector's dielectric, which passes through it."""
    ratio = COAX_RATIO if has_ground_plate(eps_r, air_gap) else ETCHED_HOLE_RATIO
    return larger(ratio * probe_diameter, drill_diameter + LEAST_HOLE_OVER_DRILL)


@formula
def pad(drill: float, ground_hole: float) -> float:
    """The diameter of a plated hole's pads. In a tight hole, the ring and the gap are alike."""
    room = (ground_hole - drill) / 4 if ground_hole > 0 else ANNULAR_RING
    return drill + 2 * smaller(room, ANNULAR_RING)


@formula
def patch_hole(eps_r: float, pin: float, drill: float, ground_hole: float) -> float:
    """The diameter of the hole in the patch, across which a series capacitor is soldered."""
    inside = pin + 2 * ANNULAR_RING if is_sheet_metal(eps_r) else pad(drill, ground_hole)
    return inside + 2 * CAPACITOR_GAP


@formula
def connector(pin: float, ground_hole: float) -> float:
    """The diameter of the connector's dielectric, which is taken to cover the hole."""
    return larger(COAX_RATIO * pin, ground_hole)


@formula
def probe_width(eps_r: float, thickness: float, air_gap: float, pin: float, drill: float) -> float:
    """The diameter of the probe, which is the plating within a laminate and the pin elsewhere.

    Over an air gap it is that of an even rod with the same volume.
    """
    plated = 0.0 if is_sheet_metal(eps_r) else thickness / (thickness + air_gap)
    return sqrt(plated * drill**2 + (1 - plated) * pin**2)
