"""Models the microstrip from the patch's lower edge to the connector, without a solder mask.

A quarter-wave transformer starts at the patch. The rest of the line has the reference impedance.

Source: Hammerstad and Jensen (1980) for the impedance and the conductor loss, and Wheeler (1977)
for a first estimate of the width. The effective εr comes from `cavity`, whose ranges apply. The
radiation loss is fitted by calibration/fit.py, over the range of `junction`.
"""

from math import inf, nan, pi
from typing import NamedTuple

from sweep.jit.elementary import atan, clamp, exp, larger, log, power
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics import cavity, fitted
from sweep.physics.board import ETA0, MU0, Board, C, is_sheet_metal
from sweep.physics.metal import THINNEST


@formula
def widening(board: Board) -> float:
    """Returns the width that the metal's thickness adds to a wide strip.

    This is (T/π)(1 + ln(2h/T)), kept positive for any T, times Wheeler's factor (1 + 1/εr)/2.
    """
    metal = larger(board.metal_thickness, THINNEST)
    return metal / pi * (1 + log(1 + 2 * board.thickness / metal)) * (1 + 1 / board.eps_r) / 2


@formula
def impedance_in_air(u: float) -> float:
    """Returns the impedance of a strip in air, for u = width/height; within 0.03 % to u = 1000."""
    shape = 6 + (2 * pi - 6) * exp(-power(30.666 / u, 0.7528))
    return ETA0 / (2 * pi) * log(shape / u + sqrt(1 + 4 / (u * u)))


@formula
def _thin_impedance(eps_r: float, u: float) -> float:
    return impedance_in_air(u) / sqrt(cavity.static_permittivity(eps_r, u))


@formula
def impedance(board: Board, width: float) -> float:
    """Returns the quasi-static characteristic impedance, with the metal's thickness.

    Dispersion is left out. By Jansen and Kirschning (1983) it adds under 1 % up to h = 0.02 λ0.
    At 0.045 λ0 it adds 2 % on εr 2.2, and 7 % on εr 10.2.
    """
    return _thin_impedance(board.eps_r, (width + widening(board)) / board.thickness)


@formula
def _first_shape(eps_r: float, ohms: float) -> float:
    """Returns Wheeler's estimate of width/height, which is good to about 2 %."""
    grown = exp(ohms * sqrt(eps_r + 1) / 42.4) - 1
    return 8 * sqrt(grown * (7 + 4 / eps_r) / 11 + (1 + 1 / eps_r) / 0.81) / grown


@formula
def width_for(board: Board, ohms: float) -> float:
    """Returns the width of a line of this impedance. It is below 0 if no line is narrow enough."""
    missed = _thin_impedance(board.eps_r, _first_shape(board.eps_r, ohms)) / ohms
    return board.thickness * _first_shape(board.eps_r, ohms / missed) - widening(board)


@formula
def permittivity(board: Board, width: float, f: float) -> float:
    """Returns the effective εr of thin metal. Foil lowers a narrow line's by up to 4 %."""
    return cavity.permittivity(board.eps_r, width / board.thickness, f * board.thickness)


@formula
def wavelength(board: Board, width: float, f: float) -> float:
    """Returns the guided wavelength, scaled by the board's measured over predicted frequency."""
    return C / (f * sqrt(permittivity(board, width, f))) * board.frequency_scale


@formula
def nepers_per_mm(board: Board, width: float, f: float) -> float:
    """Returns the dielectric and conductor loss, for smooth metal over three skin depths thick."""
    effective, ohms = permittivity(board, width, f), impedance(board, width)
    filling = (effective - 1) / (board.eps_r - 1)
    in_laminate = pi * f / C * board.eps_r * filling * board.loss_tangent / sqrt(effective)
    surface_ohms = sqrt(pi * 1e9 * f * MU0 / board.conductivity)
    return in_laminate + surface_ohms / (ohms * width) * exp(-1.2 * power(ohms / ETA0, 0.7))


LEAST_WIDTH = 0.15  # mm: what any board house etches
LANDING = 5.0  # mm of line, at least, for the pin of an edge-mounted SMA
MOST_TRIM = 0.08  # of a half wave, either way: how far a transformer may be off a quarter wave
RADIATED = fitted.LINE_LOSS[""]  # nepers that a line radiates, for each wavelength of its height


class Line(NamedTuple):
    """Holds the line's copper, in mm."""

    transformer_width: float
    transformer_length: float
    width: float
    length: float  # of the whole run, with the transformer


@formula
def can_carry_a_line(board: Board) -> bool:
    """Says whether the board is a laminate that lies on its ground."""
    return (board.air_gap == 0) & (not is_sheet_metal(board.eps_r))


@formula
def line_width(board: Board, z0: float) -> float:
    """Returns the width for the reference impedance."""
    width = width_for(board, z0)
    return width if can_carry_a_line(board) & (width > 0) else nan


@formula
def needed_length(board: Board, f: float) -> float:
    """Returns the run that has room for the longest transformer, and for the connector."""
    longest_wave = C / (f * sqrt((board.eps_r + 1) / 2))  # that of a line of no width
    return longest_wave / 2 * (0.5 + MOST_TRIM) + LANDING


@formula
def length_for(ground_y: float, b: float, needed: float) -> float:
    """Returns the run of a patch in the middle of its board, or `needed` if that is more."""
    return larger((ground_y - b) / 2, needed) if ground_y < inf else needed


@formula
def offset(ground_y: float, b: float, length: float) -> float:
    """Returns how far the middle of the patch lies above that of the board."""
    return length - (ground_y - b) / 2 if ground_y < inf else 0.0


@formula
def least_length(ground_y: float, needed: float) -> float:
    """Returns the least run of an existing patch, which lies in the middle if there is one."""
    return 0.0 if ground_y < inf else needed


@formula
def mirrored_grounds(ground_y: float, b: float, length: float) -> tuple[float, float]:
    """Returns the sides of two grounds about the patch, which end at its near and its far edge."""
    moved = offset(ground_y, b, length)
    return ground_y - 2 * moved, ground_y + 2 * moved


@formula
def transformer_ohms(resistance: float, reactance: float, z0: float) -> float:
    """Returns √(z0 |Z|), the impedance of a quarter-wave transformer for the load Z."""
    return sqrt(z0 * sqrt(resistance**2 + reactance**2))


@formula
def transformer_half_waves(resistance: float, reactance: float, ohms: float) -> float:
    """Returns the length in half waves, near 0.5, that turns this load into a pure resistance."""
    # The reflection from the load has these parts, apart from a positive factor.
    real, imaginary = resistance**2 + reactance**2 - ohms**2, 2 * reactance * ohms
    trim = atan(abs(imaginary / real)) / (2 * pi) if imaginary else 0.0
    return 0.5 + clamp(trim if real * imaginary > 0 else -trim, -MOST_TRIM, MOST_TRIM)


@formula
def fits(board: Board, line: Line, a: float, b: float, cut: float) -> bool:
    """Says whether the line can be etched, and whether it and the patch lie on the board."""
    is_etched = (line.transformer_width >= LEAST_WIDTH) & (line.width >= LEAST_WIDTH)
    meets_the_edge = line.transformer_width <= a - 2 * cut
    is_on_board = (line.transformer_length <= line.length) & (line.length + b <= board.ground_y)
    return is_etched & meets_the_edge & is_on_board & (line.width <= board.ground_x)


@formula
def heat_nepers(board: Board, line: Line, f: float) -> float:
    """Returns the loss in the laminate and the metal, one way."""
    in_transformer = line.transformer_length * nepers_per_mm(board, line.transformer_width, f)
    rest = line.length - line.transformer_length
    return in_transformer + rest * nepers_per_mm(board, line.width, f)


@formula
def radiated_nepers(board: Board, f: float) -> float:
    """Returns the one-way radiation loss, which is about 17 h/λ0 dB."""
    return RADIATED * board.thickness * f / C


@formula
def as_port(board: Board, line: Line, f: float) -> tuple[float, float, float, float]:
    """Returns the last four fields of `response.Circuit`, near the frequency f."""
    narrow, rest = line.transformer_width, line.length - line.transformer_length
    nepers = heat_nepers(board, line, f) + radiated_nepers(board, f)
    return (
        impedance(board, narrow),
        2 * line.transformer_length / (f * wavelength(board, narrow, f)),
        2 * rest / (f * wavelength(board, line.width, f)),
        exp(-2 * nepers),
    )
