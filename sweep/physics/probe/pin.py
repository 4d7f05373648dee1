"""Models what a pin in its holes does to a mode, and the impedance that it puts in series.

Source: a thin cavity, with terms that calibration/fit.py fits to openEMS runs of 105 antennas
(calibration/boards.py) and of the holes (calibration/holes.py). The range is a pin up to 0.18 of
the patch's shorter side. "The probe" in docs/method.md has the equations.
"""

from math import pi

from sweep.jit.elementary import larger, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit, sqrt
from sweep.physics import cavity, fitted
from sweep.physics.board import ETA0, PER_C, Board, stack_of
from sweep.physics.fullwave_variables import height, plate_permittivity
from sweep.physics.probe.holes import Probe, probe_width

# The variables, in order:
#   s  the sum of the squares of the feed's two cosines      d  the diameter over the half wave
#   h  the height over the half wave                         e  1/√(plate permittivity)
LETTERS = "sdhe"
MOST_PROBE = 0.18  # of a side: where the stated accuracy ends
# Where the data end. Beyond, each variable keeps its last value.
MOST_DIAMETER, MOST_HEIGHT, MOST_WEIGHTS = 0.2, 0.22, 1.15
MONOPOLE_OHMS = 160 * pi**2  # times the square of its height in wavelengths

_SHIFT = Fit(LETTERS, fitted.PROBE_SHIFT)
_HOLE_SHIFT = Fit(LETTERS, fitted.HOLE_SHIFT)
_RESISTANCE = Fit(LETTERS, fitted.PROBE_RESISTANCE)
_REACTANCE = Fit(LETTERS, fitted.PROBE_REACTANCE)


@formula
def variables(board: Board, probe: Probe, f: float, weights: float) -> tuple[float, ...]:
    stack = stack_of(board)
    index, h = sqrt(plate_permittivity(stack)), height(stack)
    half_waves_per_mm = 2 * index * PER_C * f
    return (
        smaller(weights, MOST_WEIGHTS),
        smaller(probe_width(board, probe) * half_waves_per_mm, MOST_DIAMETER),
        smaller(h * half_waves_per_mm, MOST_HEIGHT),
        1 / index,
    )


@formula
def rod_area(board: Board, probe: Probe) -> float:
    """Returns the area in mm² that a rod takes from a cavity, by keeping the magnetic field out."""
    return pi / 2 * probe_width(board, probe) ** 2


@formula
def added_area(board: Board, probe: Probe, f: float, hole_area: float) -> float:
    """Returns the area in mm² that the probe and its holes add, where the current is greatest.

    The fitted factors stand mostly for the field beside a thick patch, which dilutes both effects.
    """
    point = variables(board, probe, f, 0.0)
    rod = rod_area(board, probe) * _SHIFT(point)
    return hole_area * _HOLE_SHIFT(point) - rod


@formula
def edge_factor(board: Board, probe: Probe, f: float) -> float:
    """Returns the factor on a mode's edge resistance."""
    return 1 + _RESISTANCE(variables(board, probe, f, 0.0))


@formula
def between_plates(board: Board, probe: Probe, f: float) -> tuple[float, float]:
    """Returns the reactance between infinite plates, and η0 h/λ0, the unit of the edges' part."""
    stack = stack_of(board)
    t = cavity.electrical_thickness(height(stack), f)
    plate = plate_permittivity(stack)
    return cavity.probe_reactance(plate, t, f, probe_width(board, probe)), ETA0 * t


@formula
def reactance(board: Board, probe: Probe, f: float, weights: float) -> float:
    """Returns the reactance in Ω of all modes but the two, which depends on the probe's place.

    `weights` is the sum of the squares of the feed's two cosines.
    """
    endless, unit = between_plates(board, probe, f)
    edges = _REACTANCE(variables(board, probe, f, weights))
    return larger(endless + unit * edges, 0.0)


@formula
def resistance(board: Board, f: float) -> float:
    """Returns the pin's radiation resistance as a short top-loaded monopole: 160 π² (h/λ0)²/εr."""
    stack = stack_of(board)
    return MONOPOLE_OHMS * (height(stack) * f * PER_C) ** 2 / plate_permittivity(stack)


@formula
def matched_reactance(board: Board, probe: Probe, f: float, z0: float, edge: float) -> float:
    """Estimates the reactance before the feed is placed, as if each mode had z0 there."""
    return reactance(board, probe, f, 2 * z0 / edge)


@formula
def in_range(probe: Probe, a: float, b: float) -> bool:
    """Says whether the pin is thin enough for the stated accuracy, on a patch of sides a and b."""
    return probe.pin <= MOST_PROBE * smaller(a, b)
