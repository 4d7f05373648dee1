"""Finds the far field of the currents on a box around the antenna, by reciprocity.

What currents radiate in a direction equals what they would receive of a plane wave from there.
Over an endless ground that wave stands in the layers, so the same sum serves both cases.

Vectors have the components (ρ, φ, z), where ρ lies along the ground in the plane of the pattern.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.antenna.geometry import Layer
from sweep.physics.board import ETA0

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

AIR = Layer(np.inf, 1.0, 0.0)


class Incidence(NamedTuple):
    """Holds plane waves, one to a row, and what they fall on."""

    wavenumber: Real  # in 1/m
    angle: Real  # from broadside towards ρ
    endless_layers: Sequence[Layer]  # none for a ground that the box encloses


def _wave(incidence: Incidence, heights: Real, is_tm: bool) -> tuple[Complex, Complex, Real]:
    """Returns at each height in m the field along φ, the other field along ρ, and εr."""
    k, sine, cosine = incidence.wavenumber, np.sin(incidence.angle), np.cos(incidence.angle)
    eps_r = np.ones_like(heights)
    if not incidence.endless_layers:
        across = np.exp(1j * k * cosine * heights)
        return across, cosine * across, eps_r
    # Each layer is a transmission line. On the ground, the electric field along it is zero.
    across, along = (np.full(heights.shape, value, complex) for value in (is_tm, not is_tm))
    bottom = 0.0
    for layer in (*incidence.endless_layers, AIR):
        steepness = np.sqrt(layer.eps_r - sine**2)
        slope = steepness / layer.eps_r if is_tm else steepness
        turn = k * steepness * np.clip(heights - bottom, 0, layer.thickness / 1000)
        across, along = (
            across * np.cos(turn) + 1j * along / slope * np.sin(turn),
            along * np.cos(turn) + 1j * across * slope * np.sin(turn),
        )
        eps_r[heights >= bottom] = layer.eps_r
        bottom += layer.thickness / 1000
    top = [heights.argmax()]
    arriving = (across + along / cosine)[:, top] / 2 / np.exp(1j * k * cosine * heights[top])
    return across / arriving, along / arriving, eps_r


def radiated(
    electric: Complex, magnetic: Complex, heights: Real, incidence: Incidence
) -> tuple[Complex, Complex]:
    """Returns Eθ and Eφ from η J and M as [wave, height, component], for a unit feed current.

    They are scaled so that |Eθ|² + |Eφ|², over the input resistance, is the gain.
    """
    sine = np.sin(incidence.angle)
    across, along, eps_r = _wave(incidence, heights, is_tm=True)
    theta = along * electric[..., 0] + across * (magnetic[..., 1] - sine / eps_r * electric[..., 2])
    across, along, _ = _wave(incidence, heights, is_tm=False)
    phi = across * (electric[..., 1] + sine * magnetic[..., 2]) - along * magnetic[..., 0]
    scale = incidence.wavenumber / np.sqrt(4 * np.pi * ETA0)
    return (scale * theta).sum(axis=1), (scale * phi).sum(axis=1)


class Sources(NamedTuple):
    """Holds points in m, and η J and M on them as [point, component], along x, y and z."""

    points: Real
    electric: Complex
    magnetic: Complex


def towards(sources: Sources, waves: Incidence, azimuth: Real) -> tuple[Complex, Complex]:
    """Returns Eθ and Eφ, as `radiated` does, for each wave. Its plane lies `azimuth` from x."""
    cosine, sine = np.cos(azimuth), np.sin(azimuth)
    along = waves.wavenumber * np.sin(waves.angle) * np.column_stack([cosine, sine])
    heights, level = np.unique(sources.points[:, 2], return_inverse=True)
    both = np.hstack([sources.electric, sources.magnetic])
    summed = np.empty((len(azimuth), len(heights), 6), complex)
    for number in range(len(heights)):
        here = level == number
        summed[:, number] = np.exp(1j * (along @ sources.points[here, :2].T)) @ both[here]

    def in_plane(currents: Complex) -> Complex:
        x, y, z = currents.T
        return np.array([cosine * x + sine * y, cosine * y - sine * x, z]).T

    return radiated(in_plane(summed[..., :3]), in_plane(summed[..., 3:]), heights, waves)
