"""Models one mode of a rectangular patch, without a feed, over an infinite ground.

The mode resonates along `length`. Each result is that of a thin cavity (`fullwave_variables`),
corrected by a polynomial.

Source: calibration/fullwave_fit.py fits the polynomials to 5,027 patches, solved by the moment
method in calibration/moment.py. Within `in_range` they follow it to 0.08 % in frequency and 2.2 %
in Q: εr from 1 to 12 (to 5 over air), heights of 0.002 to 0.06 λ0, and side ratios up to 1.18.
"""

from math import nan, pi
from typing import NamedTuple

from sweep.jit.elementary import exp, larger
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit, sqrt
from sweep.physics import fitted
from sweep.physics.board import MU0, C
from sweep.physics.fullwave_variables import (
    LETTERS,
    Stack,
    air_share,
    height,
    plate_permittivity,
    thin_directivity,
    thin_space_wave,
    thin_surface_ratio,
    variables,
)

# The range in which the accuracy is stated. Heights are in wavelengths.
MOST_EPS_R, MOST_EPS_R_OVER_AIR = 12.0, 5.0
HEIGHTS = (0.002, 0.06)
MOST_BOARD = 0.1  # h √εr
MOST_ASPECT = 1.18
MOST_MASK = 0.002
MASK_EPS_R = (3.0, 4.5)
ROUNDING = 1e-9  # a height given as a limit itself must not round to beyond it

_FRINGE = Fit(LETTERS, fitted.FRINGE)
_SPACE_WAVE = Fit(LETTERS, fitted.SPACE_WAVE)
_SURFACE_WAVE = Fit(LETTERS, fitted.SURFACE_WAVE)
_BOARD_SHARE = Fit(LETTERS, fitted.BOARD_SHARE)
_DIRECTIVITY = Fit(LETTERS, fitted.DIRECTIVITY)


class Losses(NamedTuple):
    """Holds the parts of 1/Q."""

    space_wave: float
    surface_wave: float
    dielectric: float
    copper: float


@formula
def fringe(stack: Stack, length: float, width: float) -> float:
    """Returns the length extension ΔL at each end: L + 2ΔL is a half wave between the plates."""
    return height(stack) * _FRINGE(variables(stack, length, width))


@formula
def copper_loss(stack: Stack, f: float) -> float:
    """Returns the skin depth over the height. It adds to 1/Q, and lowers f by half as much."""
    at_1_ghz = 1e3 / (height(stack) * sqrt(pi * 1e9 * MU0 * stack.conductivity))
    return at_1_ghz / sqrt(f)


@formula
def _half_wave(stack: Stack, f: float) -> float:
    return C / (2 * f * sqrt(plate_permittivity(stack)) * (1 + copper_loss(stack, f) / 2))


@formula
def resonance(stack: Stack, length: float, width: float) -> tuple[float, float]:
    """Returns the mode's frequency and its ΔL; NaN unless both sides exceed the height."""
    added = fringe(stack, length, width)
    perfect = C / (2 * (length + 2 * added) * sqrt(plate_permittivity(stack)))
    # f (1 + copper_loss(f)/2) = perfect is a quadratic in √f.
    quarter = copper_loss(stack, perfect) / 4
    f = perfect * (sqrt(1 + quarter**2) - quarter) ** 2
    return (f, added) if _is_patch(stack, length, width) else (nan, nan)


@formula
def _is_patch(stack: Stack, length: float, width: float) -> bool:
    return (length > height(stack)) & (width > height(stack))


@formula
def _first_length(stack: Stack, half_wave: float) -> float:
    return half_wave / (1 + 1.5 * height(stack) / half_wave)


@formula
def _better_length(stack: Stack, half_wave: float, length: float, width: float) -> float:
    """Takes a step of Newton's method, as if the fringe grew with the root of the length."""
    added = fringe(stack, length, width)
    step = (half_wave - length - 2 * added) / (1 + abs(added) / length)
    return larger(length + step, length / 2)


@formula
def square_side(stack: Stack, f: float) -> float:
    """Returns the side of the square patch that resonates at f, to 0.05 %.

    Here and below, the iterations are written out, since a loop cannot be vectorized.
    """
    half_wave = _half_wave(stack, f)
    side = _first_length(stack, half_wave)
    side = _better_length(stack, half_wave, side, side)
    side = _better_length(stack, half_wave, side, side)
    side = _better_length(stack, half_wave, side, side)
    return side if _is_patch(stack, side, side) else nan


@formula
def resonant_length(stack: Stack, f: float, width: float) -> tuple[float, float]:
    """Returns the length that resonates at f, and its ΔL; NaN as for `resonance`."""
    half_wave = _half_wave(stack, f)
    length = _first_length(stack, half_wave)
    length = _better_length(stack, half_wave, length, width)
    length = _better_length(stack, half_wave, length, width)
    length = _better_length(stack, half_wave, length, width)
    length = _better_length(stack, half_wave, length, width)
    length = _better_length(stack, half_wave, length, width)
    return (length, (half_wave - length) / 2) if _is_patch(stack, length, width) else (nan, nan)


@formula
def losses(stack: Stack, loss_tangent: float, length: float, width: float, f: float) -> Losses:
    """Returns the parts of 1/Q. The mask has no loss, and only the copper's depends on f."""
    point = variables(stack, length, width)
    space_wave = thin_space_wave(stack, length, width) * exp(_SPACE_WAVE(point))
    return Losses(
        space_wave,
        space_wave * thin_surface_ratio(stack, length) * exp(_SURFACE_WAVE(point)),
        loss_tangent * (1 - air_share(stack)) * exp(_BOARD_SHARE(point)),
        copper_loss(stack, f),
    )


@formula
def q_total(stack: Stack, loss_tangent: float, length: float, width: float, f: float) -> float:
    """Returns the mode's total Q, from the four parts of `losses`."""
    parts = losses(stack, loss_tangent, length, width, f)
    return 1 / (parts.space_wave + parts.surface_wave + parts.dielectric + parts.copper)


@formula
def directivity(stack: Stack, length: float, width: float) -> float:
    """Returns the directivity at broadside as a ratio, of the space wave alone."""
    return thin_directivity(stack) * exp(_DIRECTIVITY(variables(stack, length, width)))


@formula
def in_range(stack: Stack, length: float, width: float, f: float) -> bool:
    """Says whether the stated accuracy holds for this stack and these sides."""
    per_wavelength = f / C
    total, laminate = height(stack) * per_wavelength, stack.thickness * per_wavelength
    is_over_air = stack.air_gap > 0
    is_board = (stack.eps_r <= (MOST_EPS_R_OVER_AIR if is_over_air else MOST_EPS_R)) & (
        is_over_air | (laminate * sqrt(stack.eps_r) <= MOST_BOARD + ROUNDING)
    )
    is_mask = (stack.mask == 0) | (
        (stack.mask <= height(stack))
        & (stack.mask * per_wavelength <= MOST_MASK)
        & (stack.mask_eps_r >= MASK_EPS_R[0])
        & (stack.mask_eps_r <= MASK_EPS_R[1])
    )
    is_height = (total >= HEIGHTS[0] - ROUNDING) & (total <= HEIGHTS[1] + ROUNDING)
    return is_board & is_mask & is_shape_in_range(length, width) & is_height


@formula
def is_shape_in_range(length: float, width: float) -> bool:
    """Says whether the patch is near enough to a square for the stated accuracy."""
    return (width <= MOST_ASPECT * length) & (length <= MOST_ASPECT * width)
