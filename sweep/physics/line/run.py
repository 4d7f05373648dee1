"""Models the run of the line, from the middle of the patch's lower edge to the board's edge.

The transformer starts at the patch. The rest of the run has the reference impedance.
"""

from math import inf, nan, pi
from typing import NamedTuple

from sweep.jit.elementary import atan, clamp, exp, larger
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics import fitted
from sweep.physics.board import Board, is_sheet_metal
from sweep.physics.constants import C
from sweep.physics.line import strip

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
    width = strip.width_for(board, z0)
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
    return sqrt(z0 * sqrt(resistance**2 + reactance**2))


@formula
def transformer_half_waves(resistance: float, reactance: float, ohms: float) -> float:
    """Returns the length near a quarter wave that turns this load into a pure resistance."""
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
    in_transformer = line.transformer_length * strip.nepers_per_mm(board, line.transformer_width, f)
    rest = line.length - line.transformer_length
    return in_transformer + rest * strip.nepers_per_mm(board, line.width, f)


@formula
def radiated_nepers(board: Board, f: float) -> float:
    return RADIATED * board.thickness * f / C


@formula
def as_port(board: Board, line: Line, f: float) -> tuple[float, float, float, float]:
    """Returns the last four fields of `response.Circuit`, near the frequency f."""
    narrow, rest = line.transformer_width, line.length - line.transformer_length
    nepers = heat_nepers(board, line, f) + radiated_nepers(board, f)
    return (
        strip.impedance(board, narrow),
        2 * line.transformer_length / (f * strip.wavelength(board, narrow, f)),
        2 * rest / (f * strip.wavelength(board, line.width, f)),
        exp(-2 * nepers),
    )
