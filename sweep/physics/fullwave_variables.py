"""Defines a stack of layers, its patches in the thin limit, and the variables of `fullwave`.

Each variable is clamped to the span of the data. Those of the gap and the mask only ever multiply a
strength that vanishes with that layer, so the fit is continuous as the layer thins away. Where the
layer is absent, its strength is written as a plain 0, which lets the compiler drop its terms.

Source of the thin limits: Jackson and Alexopoulos (1991), with p = 1. The "plate permittivity"
takes the place of εr: it is that of the layers between the patch and the ground, in series.
"""

from math import pi
from typing import NamedTuple

from sweep.jit.elementary import clamp, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt

# The variables, in order:
#   h  √(height/length)                       w  the patch's shape
#   e  1/√(plate permittivity)
#   G  the strength of a laminate over air       A  the share of the voltage that is across the air
#   b  √(the laminate's share of the height)     r  1/√εr
#   M  the strength of the mask               m  √(its share of the height)      k  its εr
LETTERS = "hweGAbrMmk"
MOST_HEIGHT = 0.36  # of the length
MOST_SHAPE = 0.25  # (W − L)/(W + L), which is W/L from 0.6 to 1.67
MOST_EPS_R = 100.0
MOST_MASK = 0.5  # of the mask and the height together
MASK_EPS_R = (2.5, 5.0)


class Stack(NamedTuple):
    """Holds the layers from the ground up: air, laminate, patch and mask. Lengths are in mm."""

    eps_r: float
    thickness: float  # of the laminate alone
    air_gap: float
    mask: float
    mask_eps_r: float
    conductivity: float  # S/m


@formula
def height(stack: Stack) -> float:
    return stack.thickness + stack.air_gap


@formula
def air_share(stack: Stack) -> float:
    """Returns the air's share of the voltage between infinite plates, and so of the energy."""
    air = stack.air_gap * stack.eps_r
    return air / (air + stack.thickness) if stack.air_gap else 0.0


@formula
def plate_permittivity(stack: Stack) -> float:
    """Returns the εr of the laminate and the gap as capacitors in series."""
    return stack.eps_r - (stack.eps_r - 1) * air_share(stack)


@formula
def _dipole_power(stack: Stack) -> float:
    """Returns Jackson's c1: a short current's space wave on a thin board, over that for εr → ∞."""
    inverse = 1 / plate_permittivity(stack)
    return 1 - inverse + 0.4 * inverse**2


@formula
def _thinness(stack: Stack, length: float) -> float:
    """Returns the height over the length. All that divide by the length share its one inverse."""
    return height(stack) * (1 / length)


@formula
def thin_space_wave(stack: Stack, length: float, width: float) -> float:
    """Returns the space wave's part of 1/Q, for a thin patch much smaller than the wavelength."""
    plate = plate_permittivity(stack)
    of_board = 8 / 3 * _dipole_power(stack) / (plate * sqrt(plate))
    return of_board * _thinness(stack, length) * width * (1 / length)


@formula
def thin_surface_ratio(stack: Stack, length: float) -> float:
    """Returns that patch's surface wave over its space wave."""
    plate = plate_permittivity(stack)
    k0h = pi / sqrt(plate) * _thinness(stack, length)
    return 3 * pi / 4 * (1 - 1 / plate) ** 3 / _dipole_power(stack) * k0h


@formula
def thin_directivity(stack: Stack) -> float:
    """Returns that patch's directivity at broadside, 3/c1, as a ratio."""
    return 3 / _dipole_power(stack)


@formula
def centred(value: float, low: float, high: float) -> float:
    """Maps `low` to −1 and `high` to 1, and stays constant beyond them."""
    return (clamp(value, low, high) - (low + high) / 2) * (2 / (high - low))


@formula
def variables(stack: Stack, length: float, width: float) -> tuple[float, ...]:
    """Returns the variables of the fits, in the order of LETTERS."""
    plate = plate_permittivity(stack)
    laminate = stack.thickness / height(stack)

    # Along the board, the layers are capacitors in parallel. That spreads the fringe by the root
    # of the ratio of the two permittivities.
    along = 1 + (smaller(stack.eps_r, MOST_EPS_R) - 1) * laminate
    gap_strength = (along - 1) * (1 - laminate) / (1 + sqrt(along / plate))

    mask = smaller(stack.mask / (stack.mask + height(stack)), MOST_MASK)
    mask_strength = mask * (stack.mask_eps_r - 1) / plate
    return (
        centred(sqrt(_thinness(stack, length)), 0.0, sqrt(MOST_HEIGHT)),
        centred((width - length) / (width + length), -MOST_SHAPE, MOST_SHAPE),
        centred(1 / sqrt(plate), 1 / sqrt(MOST_EPS_R), 1.0),
        gap_strength if stack.air_gap else 0.0,
        air_share(stack),
        centred(sqrt(laminate), 0.0, 1.0),
        centred(1 / sqrt(stack.eps_r), 1 / sqrt(MOST_EPS_R), 1.0),
        mask_strength if stack.mask else 0.0,
        centred(sqrt(mask), 0.0, sqrt(MOST_MASK)),
        centred(stack.mask_eps_r, MASK_EPS_R[0], MASK_EPS_R[1]),
    )
