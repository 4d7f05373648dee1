"""Models what the line does where it meets the patch, and what it radiates itself.

The line covers some of the fringing field of the mode along y, and so raises its frequency. It also
carries current against the patch's own, which weakens that mode's field. `width` is the line's
width at the patch, and `bare` holds the modes without the line.

Source: transmission-line forms, with terms that calibration/fit.py fits to 16 openEMS patches of εr
2.2 to 8.6 (calibration/lines.py). The range is h up to 0.045 λ0 and a width up to 0.27 a.
"""

from math import pi

from sweep.jit.elementary import cospi, exp, larger, log, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit, sqrt
from sweep.physics import fitted
from sweep.physics.board import ETA0, Board, C
from sweep.physics.effect import EffectValues
from sweep.physics.line import run
from sweep.physics.line.run import Line
from sweep.physics.modes import Modes

# The variables, in order:
#   l  ln(half wave/(width + height))     h  the height over the half wave     e  1/√εr
LETTERS = "lhe"
# Where the stated accuracy ends: the height in wavelengths, and the width over the side.
MOST_HEIGHT, MOST_WIDTH = 0.045, 0.27
MOST_HALF_WAVES = 0.18  # of height: where the data end

_EDGE = Fit(LETTERS, fitted.LINE_RESISTANCE)
_REACTANCE = Fit(LETTERS, fitted.LINE_REACTANCE)
_RISE = Fit(LETTERS, fitted.LINE_RISE)
_RADIATION = Fit(LETTERS, fitted.LINE_RADIATION)
_AT_PATCH = Fit(LETTERS, fitted.LINE_FIELD)
_AT_CONNECTOR = Fit(LETTERS, fitted.LINE_END_FIELD)


@formula
def variables(board: Board, width: float, f: float) -> tuple[float, ...]:
    half_wave = C / (2 * f * sqrt(board.eps_r))
    return (
        log(half_wave / (width + board.thickness)),
        smaller(board.thickness / half_wave, MOST_HALF_WAVES),
        1 / sqrt(board.eps_r),
    )


@formula
def edge_factor(board: Board, f: float) -> float:
    """Returns the factor on a mode's edge resistance, which the line's width hardly changes."""
    return exp(_EDGE(variables(board, board.thickness, f)))


@formula
def reactance_unit(board: Board, f: float) -> float:
    """Returns η0 h/λ0 in Ω, the scale of the fitted reactance."""
    return ETA0 * board.thickness * f / C


@formula
def reactance(board: Board, width: float, f: float) -> float:
    """Returns the reactance in Ω of the current's spreading from the line into the patch."""
    spreading = _REACTANCE(variables(board, width, f))
    return reactance_unit(board, f) * larger(spreading, 0.0)


@formula
def covered(board: Board, a: float, b: float, width: float) -> float:
    """Returns about the area of fringe that the line covers, over the patch's area."""
    return (width + board.thickness) * board.thickness / (a * b)


@formula
def shortcut(a: float, b: float, width: float) -> float:
    """Returns the relative rise in frequency of the mode along x, whose current enters the line."""
    return width**2 / (2 * pi * a * b)


@formula
def moments(
    board: Board, bare: Modes, a: float, width: float, length: float, z0: float
) -> tuple[float, float, float]:
    """Returns the line's current, summed along it, over that of the mode along y.

    On each stretch that sum is the difference of the voltages at its ends, over its inductance. So
    one term belongs to the patch's edge. The other, in two parts, belongs to the connector.
    """
    f, h = sqrt(bare.f10 * bare.f01), board.thickness
    line_width, ohms = run.width_for(board, z0), run.impedance(board, width)
    rest = length - run.wavelength(board, width, f) / 4
    half_waves = 2 * rest / run.wavelength(board, line_width, f)
    of_patch = run.impedance_in_air(a / h) / 2
    at_connector = of_patch / run.impedance_in_air(line_width / h)
    load = bare.edge01 / 2  # at the CP frequency
    return (
        of_patch / run.impedance_in_air(width / h),
        -at_connector * z0 / ohms * cospi(half_waves - 0.5),
        at_connector * ohms / load * cospi(half_waves),
    )


@formula
def end(
    board: Board, line: Line, bare: Modes, a: float, b: float, z0: float
) -> tuple[float, float, float]:
    """Returns the connector's term of `moments`, and its distance from the patch's middle."""
    _, in_phase, in_quadrature = moments(board, bare, a, line.transformer_width, line.length, z0)
    return in_phase, in_quadrature, b / 2 + line.length


@formula
def effect(
    board: Board, bare: Modes, a: float, b: float, width: float, length: float, z0: float
) -> EffectValues:
    """Returns the effect of a line of this length, which has this width at the patch."""
    point = variables(board, width, sqrt(bare.f10 * bare.f01))
    at_patch, in_phase, in_quadrature = moments(board, bare, a, width, length, z0)
    of_end, rise_x = _AT_CONNECTOR(point), shortcut(a, b, width)
    return (
        0.0,
        at_patch * _RADIATION(point),
        rise_x,
        rise_x + covered(board, a, b, width) * _RISE(point),
        at_patch * _AT_PATCH(point) + of_end * in_phase,
        of_end * in_quadrature / pi,
    )


@formula
def in_range(board: Board, width: float, a: float, f: float) -> bool:
    return (board.thickness * f / C <= MOST_HEIGHT) & (width <= MOST_WIDTH * a)
