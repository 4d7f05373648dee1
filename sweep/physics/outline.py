"""Models what a rectangular ground does to the modes, compared with a square one.

`ground` gives each mode a square as long as the ground is along that mode. This module corrects for
the side across it, by polynomials that vanish on a square. `bare` holds the uncorrected modes.

A ground about a third of a wavelength long resonates itself, as a dipole does. On a narrow one that
can change a mode's Q fourfold, and the phase of its field by 30°.

Source: calibration/fit.py, on openEMS runs of 460 grounds (calibration/outlines.py). The range is
that of `ground`, with neither side more than twice the other.
"""

from math import inf, pi

from sweep.jit.elementary import clamp, exp, log, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit, sqrt
from sweep.physics import fitted, fullwave, ground, modes
from sweep.physics.board import Board, C, resized, stack_of, turned
from sweep.physics.effect import Effect, EffectValues
from sweep.physics.ground import Wave
from sweep.physics.modes import Modes

# The variables, in order. c, s, n and e are those of `ground`, for the side along the mode.
#   p, q  the two parts of the ground's own resonance
#   r  the side across less the side along, over their mean
LETTERS = "cspqrne"
RESONANCE, RESONANCE_WIDTH = 0.3, 0.2  # in wavelengths
MOST_OBLONG = 0.7  # of r: where the data end
ENDLESS = 1e12  # mm

_RADIATION = Fit(LETTERS, fitted.OUTLINE_RADIATION)
_SHIFT = Fit(LETTERS, fitted.OUTLINE_SHIFT)
_BROADSIDE = Fit(LETTERS, fitted.OUTLINE_BROADSIDE)
_FIELD = Fit(LETTERS, fitted.OUTLINE_FIELD)
_PHASE = Fit(LETTERS, fitted.OUTLINE_PHASE)


@formula
def wave_of(board: Board, side: float, f: float) -> Wave:
    """Returns the variables for the mode along x, and the decay of every correction."""
    along, across = smaller(board.ground_x, ENDLESS), smaller(board.ground_y, ENDLESS)
    wave = ground.one_way(stack_of(board), board.ground_x, side, f)
    c, s, _, n, _, e, _ = wave.variables
    detuning = (clamp(along * f / C, ground.LEAST_WAVELENGTHS, inf) - RESONANCE) / RESONANCE_WIDTH
    p = 1 / (1 + detuning**2)
    r = clamp(2 * (across - along) / (across + along), -MOST_OBLONG, MOST_OBLONG)
    return Wave(wave.fading**4, (c, s, p, p * detuning, r, n, e))


@formula
def _mean_mode(board: Board, bare: Modes, a: float, b: float) -> tuple[float, float]:
    """Returns the side and the frequency that stand for both modes."""
    return sqrt(a * b), sqrt(bare.f10 * bare.f01) / board.frequency_scale


@formula
def _half_band(board: Board, side: float, f: float) -> float:
    """Returns the unit of a shift: half the bandwidth of radiation alone, on an infinite ground."""
    losses = fullwave.losses(stack_of(board), 0.0, side, side, f)
    return (losses.space_wave + losses.surface_wave) / 2


@formula
def effect(board: Board, bare: Modes, a: float, b: float) -> EffectValues:
    """Returns the `Effect` of a rectangular ground on modes that were computed for square ones."""
    side, f = _mean_mode(board, bare, a, b)
    (fading_x, x), (fading_y, y) = wave_of(board, side, f), wave_of(turned(board), side, f)
    half_band = _half_band(board, side, f)
    return (
        fading_x * _RADIATION(x),
        fading_y * _RADIATION(y),
        fading_x * _SHIFT(x) * half_band,
        fading_y * _SHIFT(y) * half_band,
        fading_y * _FIELD(y) - fading_x * _FIELD(x),
        (fading_y * _PHASE(y) - fading_x * _PHASE(x)) / pi,
    )


@formula
def of_length(board: Board, ground_y: float, bare: Modes, a: float, b: float) -> EffectValues:
    """Returns the part of the `Effect` that depends on the ground's side along y, at `ground_y`."""
    longer = resized(board, board.eps_r, board.thickness, board.air_gap, board.ground_x, ground_y)
    found = Effect(*effect(longer, bare, a, b))
    side, f = _mean_mode(board, bare, a, b)
    more, shift = ground.echo(stack_of(board), ground_y, side, f)
    more_y, rise_y = found.more_y + log(more), found.rise_y + shift * _half_band(board, side, f)
    return found.more_x, more_y, found.rise_x, rise_y, found.stronger_y, found.earlier_y


@formula
def off_centre(middle: Effect, near: Effect, far: Effect) -> EffectValues:
    """Returns the effect of moving a patch along y, off the middle of its ground.

    Each edge reflects separately. So the patch sees the mean of two grounds on which it would
    be in the middle: one that ends at its near edge, and one that ends at its far edge.
    """
    return (
        (near.more_x + far.more_x) / 2 - middle.more_x,
        (near.more_y + far.more_y) / 2 - middle.more_y,
        (near.rise_x + far.rise_x) / 2 - middle.rise_x,
        (near.rise_y + far.rise_y) / 2 - middle.rise_y,
        (near.stronger_y + far.stronger_y) / 2 - middle.stronger_y,
        (near.earlier_y + far.earlier_y) / 2 - middle.earlier_y,
    )


@formula
def _of_mode(board: Board, length: float, width: float) -> tuple[float, float]:
    """Returns the efficiency and the directivity of the mode along x."""
    fading, point = wave_of(board, length, fullwave.resonance(stack_of(board), length, width)[0])
    more, narrower = (
        fading * _RADIATION(point),
        fading * _BROADSIDE(point),
    )
    efficiency, directivity = modes.radiation(board, length, width)
    radiated = efficiency * exp(more)
    return 100 * radiated / (radiated + 100 - efficiency), directivity * exp(narrower)


@formula
def radiation(board: Board, length: float, width: float, share_x: float) -> tuple[float, float]:
    """Returns the results of `modes.radiation` for both modes together.

    `share_x` is the share of the power at broadside that the mode along x sends.
    """
    efficiency_x, directivity_x = _of_mode(board, length, width)
    efficiency_y, directivity_y = _of_mode(turned(board), length, width)
    radiated_x, radiated_y = share_x / directivity_x, (1 - share_x) / directivity_y
    taken = radiated_x / efficiency_x + radiated_y / efficiency_y
    return (radiated_x + radiated_y) / taken, 1 / (radiated_x + radiated_y)
