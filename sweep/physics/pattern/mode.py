"""Models the far field of the mode along x, as a share of its field at broadside.

It is the sum of three parts:

- the field of the patch's current over an infinite ground;
- two waves diffracted by the ground's edges across the mode, which ripple a wide ground's pattern;
- a smooth remainder (the "rest"), interpolated between openEMS runs. On a small ground, which
  resonates itself, this is most of the difference.

Fields are complex, along θ and φ, and lack their factors cos φ and −sin φ.

Source: calibration/pattern_fit.py, on the runs of calibration/outlines.py. It was checked to 75°
from broadside, and is less accurate beyond 60° and on grounds over 1.2 λ0.
"""

from math import inf, pi
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.jit.elementary import clamp, cospi, exp, quotient, smaller
from sweep.jit.marks import formula, routine
from sweep.jit.primitives import sqrt
from sweep.physics import ground
from sweep.physics.board import Board, C, stack_of
from sweep.physics.fullwave_variables import height, plate_permittivity

Weights = NDArray[np.complex128]

FRINGE = 0.6  # in heights: what the fringes add to the length that radiates
SCALES = (0.2, 0.34, 0.09, 0.8)  # of `coordinates`: the distances over which the rest changes
SHAPES = 10  # of the rest, in each of the two components
EDGE_TERMS = 3  # of the strength of each edge wave


def read_table(name: str) -> NDArray[np.float64]:
    """Reads a table that `python -m calibration.fit` wrote."""
    return np.loadtxt(Path(__file__).with_name(name), delimiter=",", ndmin=2)


_RUNS = read_table("runs.csv")  # for each run, its coordinates and then its weights
_PLACES = _RUNS[:, : len(SCALES)].copy()
_REST = _RUNS[:, len(SCALES) :].copy().view(complex)
_EDGES = read_table("edges.csv").view(complex)


class Setting(NamedTuple):
    """Holds a patch and its ground, with lengths in wavelengths."""

    side: float  # with the fringes
    height: float
    plate: float  # the permittivity between infinite plates
    along: float  # the ground's side along the mode
    across: float


class Direction(NamedTuple):
    """Holds the cosines of a direction: from z, and of its plane from x and from y."""

    up: float
    out: float  # the sine of the angle from z; below 0 on the far side of the plane
    x: float
    y: float


@formula
def setting_of(board: Board, side: float, f: float) -> Setting:
    """Returns the patch and its ground in free-space wavelengths at f."""
    stack, per_mm = stack_of(board), f / C
    return Setting(
        (side + FRINGE * height(stack)) * per_mm,
        height(stack) * per_mm,
        plate_permittivity(stack),
        board.ground_x * per_mm,
        board.ground_y * per_mm,
    )


@formula
def sinc(x: float) -> float:
    """Returns sin(πx)/(πx)."""
    return cospi(x - 0.5) / (pi * x) if abs(x) > 1e-6 else 1.0


@formula
def grazing(setting: Setting, to: Direction) -> complex:
    """Returns the factor by which a laminate takes Eθ away near the horizon.

    That needs a long way over the laminate, so a small ground never quite gets there.
    """
    up = sqrt(to.up**2 + to.out**2 / (2 + 4 * setting.along))
    depth = 2j * pi * setting.height
    return quotient(up * (1 + depth), up + depth * (1 - to.out**2 / setting.plate) + 1e-9)


@formula
def endless(setting: Setting, to: Direction) -> tuple[complex, complex]:
    """Returns the field of half a cosine of current along the patch, on a thin laminate."""
    along, across = setting.side * to.out * to.x, setting.side * to.out * to.y
    current = pi / 4 * (sinc(0.5 - along) + sinc(0.5 + along)) * sinc(across)
    depth = 2j * pi * setting.height
    return (
        current * (1 - to.out**2 / setting.plate) * grazing(setting, to),
        current * to.up * quotient(1 + depth, 1 + depth * to.up),
    )


@formula
def edge_terms(setting: Setting) -> tuple[complex, complex, complex]:
    """Returns the wave that reaches the ground's edge, times each term of its fitted strength."""
    phase = smaller(setting.along, ground.WIDE)
    wave = (cospi(phase) - 1j * cospi(phase - 0.5)) * (1 / sqrt(1 + 2 * setting.along))
    _, _, height, inverse_index = coordinates(setting)
    return wave, wave * height, wave * inverse_index


@formula
def edge_shapes(setting: Setting, to: Direction) -> tuple[float, float]:
    """Returns the two ways in which a pair of edges radiates: in step, and more to its own side."""
    along, across = to.out * to.x, to.out * to.y
    phase = smaller(setting.along, ground.WIDE) * along
    taper = 1 / (1 + smaller(setting.across, ground.WIDE) * across**2)
    return cospi(phase) * taper, along * cospi(phase - 0.5) * taper


@formula
def coordinates(setting: Setting) -> tuple[float, float, float, float]:
    """Returns the place among the runs. Beyond their heights and εr, it keeps its last value."""
    return (
        sqrt(clamp(setting.along, ground.LEAST_WAVELENGTHS, inf)),
        sqrt(clamp(setting.across, ground.LEAST_WAVELENGTHS, inf)),
        smaller(setting.height, ground.MOST_HEIGHT),
        1 / sqrt(smaller(setting.plate, ground.MOST_PLATE)),
    )


@formula
def nearness(here: tuple[float, float, float, float], there: NDArray[np.float64]) -> float:
    """Returns Matérn's 5/2 kernel: 1 at a run's own place, and falling smoothly to 0."""
    square = 0.0
    for k in range(len(SCALES)):
        square += ((here[k] - there[k]) / SCALES[k]) ** 2
    distance = sqrt(5 * smaller(square, ground.WIDE))
    return (1 + distance + distance**2 / 3) * exp(-distance)


@formula
def rest_shapes(to: Direction) -> tuple[float, ...]:
    """Returns the SHAPES functions of the direction of which the rest is a sum."""
    down = 1 - to.up
    turn = down * (to.x**2 - to.y**2)
    return (
        *(down, down**2, down**3, down**4, down**5),
        *(turn, turn * down, turn * down**2),
        *(turn**2, turn**2 * down),
    )


@routine
def weights_of(setting: Setting) -> Weights:
    """Returns the weights of the rest's shapes along θ and along φ, and of the two edge waves."""
    weights = np.zeros(2 * SHAPES + 2, np.complex128)
    here = coordinates(setting)
    for run in range(len(_PLACES)):
        share = nearness(here, _PLACES[run])
        for k in range(2 * SHAPES):
            weights[k] += share * _REST[run, k]
    terms = edge_terms(setting)
    for wave in range(2):
        for k in range(EDGE_TERMS):
            weights[2 * SHAPES + wave] += terms[k] * _EDGES[wave, k]
    return weights


@routine
def field(setting: Setting, weights: Weights, to: Direction) -> tuple[complex, complex]:
    """Returns the whole field in this direction."""
    in_step, sideways = edge_shapes(setting, to)
    of_edges = weights[-2] * in_step + weights[-1] * sideways
    theta, phi = endless(setting, to)
    kept = 1 - weights[-2]  # so that the sum is 1 at broadside
    theta, phi = kept * theta + of_edges, kept * phi + of_edges * to.up
    shapes = rest_shapes(to)
    for k in range(SHAPES):
        theta += weights[k] * shapes[k]
        phi += weights[SHAPES + k] * shapes[k]
    return theta, phi
