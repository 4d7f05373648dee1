"""Models how the thickness of a patch's metal lowers a mode's frequency.

Source: calibration/fit.py, on 29 pairs of openEMS runs with metal of 0.01 to 0.5 of the height
(calibration/metal.py). The range is a thickness of up to half the height and up to 0.008 λ0.
"""

from sweep.jit.elementary import larger, log, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit
from sweep.physics import fitted
from sweep.physics.board import Board, C, stack_of
from sweep.physics.fullwave_variables import air_share, height, plate_permittivity

# The variables, in order:
#   l  ln(1 + height/thickness)       h  the height over the half wave
#   e  1/(plate permittivity)         G  the strength of a laminate over air
LETTERS = "lheG"
# Where the stated accuracy ends: the thickness over the height, and in wavelengths.
MOST_OF_HEIGHT, MOST_WAVELENGTHS = 0.5, 0.008
MOST_HEIGHT = 0.2  # where the data end
THINNEST = 1e-9  # mm: it keeps the logarithm finite for metal of no thickness

_EXTENSION = Fit(LETTERS, fitted.METAL_EXTENSION)


@formula
def variables(board: Board, half_wave: float) -> tuple[float, ...]:
    stack = stack_of(board)
    return (
        log(1 + height(stack) / larger(board.metal_thickness, THINNEST)),
        smaller(height(stack) / half_wave, MOST_HEIGHT),
        1 / plate_permittivity(stack),
        air_share(stack) * (1 - 1 / board.eps_r),
    )


@formula
def shift(board: Board, half_wave: float) -> float:
    """Returns the factor on the frequency of a mode that is `half_wave` long with its fringes.

    The walls of the metal add fringing capacitance, as a longer patch would. They stand in air, so
    they count for less on a board of high εr.
    """
    longer = board.metal_thickness * _EXTENSION(variables(board, half_wave))
    return half_wave / (half_wave + longer)


@formula
def in_range(board: Board, f: float) -> bool:
    most = smaller(MOST_OF_HEIGHT * height(stack_of(board)), MOST_WAVELENGTHS * C / f)
    return board.metal_thickness <= most
