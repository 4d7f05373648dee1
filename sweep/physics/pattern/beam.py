"""Adds the far fields of the two modes and the feed, and finds the coverage and the beamwidth.

A probe adds the field of the cavity's modes that do not resonate. A line adds a source at its
connector. `side` is the patch's mean side. There is no back lobe.

Source: `mode`, whose range applies, and the cavity model for the probe. calibration/pattern_fit.py
fits the connector's source to the openEMS runs of calibration/lines.py.
"""

from math import nan, pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.jit.elementary import cospi, larger, log, quotient, smaller
from sweep.jit.marks import formula, routine
from sweep.jit.primitives import sqrt
from sweep.physics import response
from sweep.physics.board import Board, C, turned
from sweep.physics.modes import Modes
from sweep.physics.pattern import mode
from sweep.physics.pattern.mode import Direction, Setting, Weights, read_table
from sweep.physics.response import DECIBELS, Circuit

Field = tuple[complex, complex]  # along θ and φ

_MOVED, _UPRIGHT, _LEANING = map(complex, read_table("connector.csv").view(complex)[0])


@formula
def shapes(wavelengths: float, to: Direction, of_mode: Field) -> tuple[Field, Field, Field]:
    """Returns three fields that vanish at broadside, for a connector so far below the patch.

    `of_mode` is the field of the mode along y in this direction.
    """
    along = to.out * to.y
    lag = cospi(2 * wavelengths * along) - 1j * cospi(2 * wavelengths * along - 0.5)
    theta, phi = of_mode
    return (
        (lag * to.y - theta, lag * (to.up * to.x) - phi),
        (lag * to.out, 0j),
        (along * (lag * (to.up * to.y) - theta), along * (lag * to.x - phi)),
    )


@formula
def field(wavelengths: float, to: Direction, of_mode: Field) -> Field:
    """Returns what the connector's end adds, for each unit of `junction.moments`.

    At broadside that field is already a part of the mode along y. These terms move it to the
    board's edge, and add the field of the current that runs down to the ground there.
    """
    moved, upright, leaning = shapes(wavelengths, to, of_mode)
    return (
        _MOVED * moved[0] + _UPRIGHT * upright[0] + _LEANING * leaning[0],
        _MOVED * moved[1] + _LEANING * leaning[1],
    )


PLANES = 6  # through broadside, in which the extremes are looked for
RINGS = 4  # of directions within a cone
BEAM_STEP = 10.0  # degrees
BEAM_STEPS = 9  # from broadside to the horizon


class Drive(NamedTuple):
    """Holds what the feed's current excites, in the units of `Circuit`'s fields."""

    x_real: float  # the field along x at broadside
    x_imag: float
    y_real: float
    y_imag: float
    # The modes that do not resonate: those that are even along x and along y, and the one that is
    # odd along both. They send nothing to broadside, and tilt the beam.
    even_x: float
    even_y: float
    odd: float
    # A line's end at the connector: its field over that of the mode along y, and its distance.
    # Its fitted field also stands for the three modes above. A probe has 0 for all three.
    end_real: float
    end_imag: float
    end_mm: float


class Radiator(NamedTuple):
    """Holds all that a direction's field needs."""

    drive: Drive
    of_x: Setting
    of_y: Setting
    x_weights: Weights
    y_weights: Weights
    end_wavelengths: float


@formula
def drive(
    c: Circuit, modes: Modes, x: float, y: float, f: float
) -> tuple[float, float, float, float, float, float, float]:
    """Returns a `Drive` up to `odd`, for a feed with the cosines x and y."""
    # The circuit gives the second mode all of `field`. Against the feed's own field, each has half.
    field, size = (
        modes.field_real + 1j * modes.field_imag,
        sqrt(modes.field_real**2 + modes.field_imag**2),
    )
    root = (field + size) * (1 / sqrt(2 * (size + modes.field_real)))
    dx, dy = response.detuning(c, f)
    first = quotient(c.field10 + 0j, (1 + 1j * dx) * root)
    second = quotient(c.field01 * (1 + 1j * c.lead), (1 + 1j * dy) * root)
    cosine, sine = modes.cosine, modes.sine
    along_x, along_y = cosine * first - sine * second, sine * first + cosine * second
    # The sums over a cavity's modes, of which the even ones have a closed form.
    unit = 1 / sqrt(f)
    even_x, even_y = -pi / 4 * sqrt(1 - x * x) * unit, -pi / 4 * sqrt(1 - y * y) * unit
    odd = 8 / pi**2 * x * y * unit
    return along_x.real, along_x.imag, along_y.real, along_y.imag, even_x, even_y, odd


@routine
def radiator(board: Board, drive: Drive, side: float, f: float) -> Radiator:
    """Returns what the far field needs at f, so that all directions can share the work."""
    of_x, of_y = mode.setting_of(board, side, f), mode.setting_of(turned(board), side, f)
    x_weights = mode.weights_of(of_x)
    is_square = board.ground_x == board.ground_y
    y_weights = x_weights if is_square else mode.weights_of(of_y)
    return Radiator(drive, of_x, of_y, x_weights, y_weights, drive.end_mm * f / C)


@formula
def _stray(antenna: Radiator, to: Direction) -> Field:
    """Returns Eθ and Eφ of the modes that do not resonate, from the patch's four edges."""
    drive, side = antenna.drive, antenna.of_x.side
    u, v = side * to.out * to.x, side * to.out * to.y
    along_x = drive.even_x * cospi(u - 0.5) * mode.sinc(v) + drive.odd * pi * v * cospi(u)
    along_y = drive.even_y * cospi(v - 0.5) * mode.sinc(u) + drive.odd * pi * u * cospi(v)
    grazing = to.x**2 * mode.grazing(antenna.of_x, to) + to.y**2 * mode.grazing(antenna.of_y, to)
    theta = (to.x * along_x + to.y * along_y) * grazing
    return theta, to.up * (to.x * along_y - to.y * along_x) + 0j


@routine
def _of_feed(antenna: Radiator, to: Direction, of_y: Field) -> Field:
    """Returns the field that the feed adds. `of_y` is the mode's along y, per unit at broadside."""
    drive = antenna.drive
    if drive.end_mm == 0:
        return _stray(antenna, to)
    end = (drive.y_real + 1j * drive.y_imag) * (drive.end_real + 1j * drive.end_imag)
    theta, phi = field(antenna.end_wavelengths, to, of_y)
    return end * theta, end * phi


@routine
def both_sides(antenna: Radiator, plane: float, angle: float) -> tuple[float, float, float, float]:
    """Returns the power of RHCP and of LHCP `angle` degrees from broadside, then at −`angle`.

    The plane lies `plane` degrees from x.
    """
    up, out = cospi(angle / 180), cospi(angle / 180 - 0.5)
    to = Direction(up, out, cospi(plane / 180), cospi(plane / 180 - 0.5))
    theta_x, phi_x = mode.field(antenna.of_x, antenna.x_weights, to)
    theta_y, phi_y = mode.field(antenna.of_y, antenna.y_weights, Direction(up, out, to.y, to.x))
    drive = antenna.drive
    x, y = drive.x_real + 1j * drive.x_imag, drive.y_real + 1j * drive.y_imag
    of_y = theta_y * to.y, phi_y * to.x
    theta, phi = x * theta_x * to.x + y * of_y[0], y * of_y[1] - x * phi_x * to.y
    near, far = (
        _of_feed(antenna, to, of_y),
        _of_feed(antenna, Direction(up, -out, to.x, to.y), of_y),
    )
    return (*_hands(theta + near[0], phi + near[1]), *_hands(theta + far[0], phi + far[1]))


@formula
def _hands(theta: complex, phi: complex) -> tuple[float, float]:
    """Returns the power of RHCP and of LHCP."""
    return _power(theta + 1j * phi), _power(theta - 1j * phi)


@formula
def _power(field: complex) -> float:
    return field.real**2 + field.imag**2


@formula
def broadside(drive: Drive) -> tuple[float, float]:
    """Returns the power of RHCP and of LHCP at broadside."""
    x, y = drive.x_real + 1j * drive.x_imag, drive.y_real + 1j * drive.y_imag
    return _hands(x, y)


@routine
def within_cone(
    board: Board, drive: Drive, side: float, f: float, coverage: float, gain_dbic: float
) -> tuple[float, float]:
    """Returns the least co-polar gain in dBic, and the worst axial ratio in dB, within a cone.

    `coverage` is the cone's half angle in degrees, and `gain_dbic` the gain at broadside.
    """
    right, left = broadside(drive)
    if not right + left + side > 0:
        return nan, nan
    antenna, own = radiator(board, drive, side, f), 0 if right >= left else 1
    least, most_cross = larger(right, left), smaller(right, left) / larger(right, left)
    for plane in range(2 * PLANES):
        for ring in range(1, RINGS + 1):
            powers = both_sides(antenna, 90 * plane / PLANES, coverage * sqrt(ring / RINGS))
            for way in (0, 2):
                co_polar, cross_polar = powers[way + own], powers[way + 1 - own]
                least = smaller(least, co_polar)
                most_cross = larger(most_cross, cross_polar / co_polar)
    # Where the other hand is the stronger, the field is linear somewhere on the way there.
    cross = sqrt(smaller(most_cross, 1.0))
    fall = DECIBELS * log(least / larger(right, left))
    return gain_dbic + fall, 2 * DECIBELS * log((1 + cross) / (1 - cross))


@routine
def _half_power_angle(powers: NDArray[np.float64], half: float) -> float:
    """Returns the angle at which powers that start at broadside first fall through `half`."""
    for step in range(BEAM_STEPS):
        inner, outer = powers[step], powers[step + 1]
        if outer < half <= inner:
            return BEAM_STEP * (step + float((inner - half) / (inner - outer)))
    return BEAM_STEP * BEAM_STEPS


@routine
def beamwidth_deg(board: Board, drive: Drive, side: float, f: float) -> float:
    """Returns the least half-power beamwidth of six planes, each measured from its own peak."""
    right, left = broadside(drive)
    if not right + left + side > 0:
        return nan
    antenna, own = radiator(board, drive, side, f), 0 if right >= left else 1
    narrowest = 2 * BEAM_STEP * BEAM_STEPS
    sides = np.full((2, BEAM_STEPS + 1), larger(right, left))
    for plane in range(PLANES):
        for step in range(1, BEAM_STEPS + 1):
            powers = both_sides(antenna, 180 * plane / PLANES, BEAM_STEP * step)
            sides[0, step], sides[1, step] = powers[own], powers[2 + own]
        half = sides.max() / 2
        width = _half_power_angle(sides[0], half) + _half_power_angle(sides[1], half)
        narrowest = smaller(narrowest, width)
    return narrowest
