"""Models what a square ground of finite size does to a mode, compared with an infinite one.

The patch sends a wave along the ground, and the ground's edge scatters it. The part that returns
changes the mode's radiation and frequency. Its phase turns once for each wavelength of ground, and
it decays as 1/side². The part that goes to broadside turns half as fast, and decays as 1/√side.
Each effect is its decay (`fading`) times a polynomial in that phase and the board's proportions.
`ground` is the ground's side, and `length` the patch's resonant side.

Source: calibration/fit.py, on openEMS runs of 72 stacks on grounds of 0.19 to 6.4 λ0
(calibration/grounds.py). The ground must be at least 1.3 times the patch's longer side.
"""

from math import inf
from typing import NamedTuple

from sweep.jit.elementary import clamp, cos_and_sin_pi, exp, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit, sqrt
from sweep.physics import fitted
from sweep.physics.board import PER_C
from sweep.physics.fullwave_variables import Stack, height, plate_permittivity

# The variables, in order. The last five run from about −1 to 1 over the data.
#   c, s  the cosine and the sine of the wave's phase
#   v  the ground's smallness       n  the patch's share of it       t  the height
#   e  1/√(plate permittivity)      k  the laminate's share of the height, times 1 − 1/εr
LETTERS = "csvntek"
LEAST_SIZE = 1.3  # of the patch's longer side: where the stated accuracy ends
MOST_RATIO = 2.0  # of a rectangular ground's sides: likewise
# Where the data end. Beyond, each variable keeps its last value.
LEAST_WAVELENGTHS, MOST_SHARE, MOST_HEIGHT, MOST_PLATE = 0.17, 0.82, 0.065, 13.0
WIDE = 1e4  # wavelengths: stands for an infinite ground in the phase, which then has no weight

_RADIATION = Fit(LETTERS, fitted.GROUND_RADIATION)
_SHIFT = Fit(LETTERS, fitted.GROUND_SHIFT)
_BROADSIDE = Fit(LETTERS, fitted.GROUND_BROADSIDE)


class Wave(NamedTuple):
    fading: float
    variables: tuple[float, ...]


@formula
def _wave(
    stack: Stack, ground: float, length: float, f: float, trips: float
) -> tuple[float, tuple[float, ...]]:
    """Returns the smallness and the variables, for so many trips between patch and edge."""
    per_mm = f * PER_C  # wavelengths
    wavelengths = clamp(ground * per_mm, LEAST_WAVELENGTHS, inf)
    smallness = 1 / (1 + 2 * wavelengths)
    h = height(stack)
    cosine, sine = cos_and_sin_pi(trips * smaller(wavelengths, WIDE))
    return (
        smallness,
        (
            cosine,
            sine,
            2.7 * smallness - 1,
            2 / MOST_SHARE * smaller(length * (1 / ground), MOST_SHARE) - 1,
            2 / MOST_HEIGHT * smaller(h * per_mm, MOST_HEIGHT) - 1,
            2.8 / sqrt(smaller(plate_permittivity(stack), MOST_PLATE)) - 1.8,
            2 * stack.thickness / h * (1 - 1 / smaller(stack.eps_r, MOST_PLATE)) - 1,
        ),
    )


@formula
def one_way(stack: Stack, ground: float, length: float, f: float) -> Wave:
    """Returns the wave from a mode of frequency f to the ground's edge."""
    smallness, variables = _wave(stack, ground, length, f, 1.0)
    return Wave(sqrt(smallness), variables)


@formula
def there_and_back(stack: Stack, ground: float, length: float, f: float) -> Wave:
    """Returns that wave when it is back at the patch."""
    smallness, variables = _wave(stack, ground, length, f, 2.0)
    return Wave(smallness**2, variables)


@formula
def echo(stack: Stack, ground: float, length: float, f: float) -> tuple[float, float]:
    """Returns the factor on the radiated power, and the rise in frequency in half bandwidths."""
    wave = there_and_back(stack, ground, length, f)
    return (
        exp(wave.fading * _RADIATION(wave.variables)),
        wave.fading * _SHIFT(wave.variables),
    )


@formula
def broadside(stack: Stack, ground: float, length: float, f: float) -> float:
    """Returns the factor on the directivity at broadside."""
    wave = one_way(stack, ground, length, f)
    return exp(wave.fading * _BROADSIDE(wave.variables))
