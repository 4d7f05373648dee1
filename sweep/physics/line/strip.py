"""Models a microstrip line on the patch's laminate, after Hammerstad and Jensen.

Lengths are in mm and frequencies in GHz. A solder mask is left out.
"""

from math import pi

from sweep.jit.elementary import exp, larger, log, power
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics import microstrip
from sweep.physics.board import Board
from sweep.physics.constants import ETA0, MU0, C
from sweep.physics.metal import THINNEST


@formula
def widening(board: Board) -> float:
    """Returns how much wider the thickness of its metal makes a line seem, after Wheeler."""
    metal = larger(board.metal_thickness, THINNEST)
    return metal / pi * (1 + log(1 + 2 * board.thickness / metal)) * (1 + 1 / board.eps_r) / 2


@formula
def impedance_in_air(u: float) -> float:
    """Returns the impedance in Ω of a line without its laminate, for u = width/height."""
    shape = 6 + (2 * pi - 6) * exp(-power(30.666 / u, 0.7528))
    return ETA0 / (2 * pi) * log(shape / u + sqrt(1 + 4 / (u * u)))


@formula
def _thin_impedance(eps_r: float, u: float) -> float:
    return impedance_in_air(u) / sqrt(microstrip.static_permittivity(eps_r, u))


@formula
def impedance(board: Board, width: float) -> float:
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
    return microstrip.permittivity(board.eps_r, width / board.thickness, f * board.thickness)


@formula
def wavelength(board: Board, width: float, f: float) -> float:
    """Returns the wavelength along the line. A board that came out high has longer waves."""
    return C / (f * sqrt(permittivity(board, width, f))) * board.frequency_scale


@formula
def nepers_per_mm(board: Board, width: float, f: float) -> float:
    """Returns the loss in the laminate and the metal, with the current crowded at the edges."""
    effective, ohms = permittivity(board, width, f), impedance(board, width)
    filling = (effective - 1) / (board.eps_r - 1)
    in_laminate = pi * f / C * board.eps_r * filling * board.loss_tangent / sqrt(effective)
    surface_ohms = sqrt(pi * 1e9 * f * MU0 / board.conductivity)
    return in_laminate + surface_ohms / (ohms * width) * exp(-1.2 * power(ohms / ETA0, 0.7))
