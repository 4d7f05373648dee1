"""Computes how much magnetic field leaks through the hole around a probe, by finite volumes.

The probe stands between two endless plates, in a uniform magnetic field along them. Its hole in one
plate leads into a coaxial line. The field's potential is ψ(r, z) cos φ, and no field enters metal.
Far away ψ is r − (A/2π)/r, and A is the area by which the probe and its hole add inductance: it is
−2πr² for a rod of radius r, and 2πR² for a hole of radius R between plates that all but touch.

Lengths are in units of the hole's radius.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from calibration.regression import Polynomial, by_letter
from calibration.sparse_fit import sparse_fit
from sweep.physics.probe import holes
from sweep.verifying.grading import Anchor, graded

FINEST = 2e-3  # the cell at an edge, as a share of the gap or the height
GROWTH = 0.15
FITTED_SAMPLES, TERMS = 300, 18


class Aperture(NamedTuple):
    probe: float  # its radius
    pad: float  # the radius of the metal in the plane of the hole; no less than the probe's
    coax: float  # the outer radius of the line; no less than 1
    height: float


def _faces(aperture: Aperture) -> tuple[np.ndarray, np.ndarray]:
    """Returns the cells' faces along r and z. They are finest at the edges of the metal."""
    probe, pad, coax, height = aperture
    fine, far = FINEST * min(1 - pad, height), coax + 4 * height + 2
    radial = {probe: 0.05 * probe, coax: 0.05, far: far} | {pad: fine, 1.0: fine}
    axial = {-4 * coax: coax, 0.0: fine, height: height}
    r, z = (
        np.array(graded([Anchor(*anchor) for anchor in anchors.items()], largest, GROWTH))
        for anchors, largest in ((radial, far / 40), (axial, max(coax, height / 8)))
    )
    return r, z


def area(aperture: Aperture) -> float:
    """Returns A, over the square of the hole's radius."""
    r, z = _faces(aperture)
    middle_r, middle_z = (r[1:] + r[:-1]) / 2, (z[1:] + z[:-1]) / 2
    dr, dz = np.diff(r), np.diff(z)
    is_open = (middle_z > 0) | (middle_r < aperture.coax)[:, None]
    is_plate = (z[1:-1] == 0) & ((middle_r < aperture.pad) | (middle_r > 1))[:, None]

    # The conductance between each two neighbours, and each cell's to zero by the turn of cos φ.
    outward = np.outer(r[1:-1] / np.diff(middle_r), dz) * is_open[1:]
    upward = np.outer(middle_r * dr, 1 / np.diff(middle_z)) * ~is_plate
    around = np.outer(dr / middle_r, dz)
    along_r = sparse.kron(_difference(len(dr)), sparse.eye(len(dz)))
    along_z = sparse.kron(sparse.eye(len(dr)), _difference(len(dz)))
    matrix = sparse.diags(around.ravel())
    for difference, conductance in ((along_r, outward), (along_z, upward)):
        matrix += difference.T @ sparse.diags(conductance.ravel()) @ difference

    # A unit of flux density enters at the rim, so there ψ = r (1 − q)/(1 + q), with q = A/2πr².
    entering = np.zeros(is_open.shape)
    entering[-1] = r[-1] * dz * is_open[-1]
    potential = spsolve(matrix.tocsc(), entering.ravel()).reshape(is_open.shape)
    at_rim = (potential[-1] @ entering[-1]) / entering.sum() + dr[-1] / 2
    return float(2 * np.pi * r[-1] ** 2 * (r[-1] - at_rim) / (r[-1] + at_rim))


def _difference(count: int) -> sparse.dia_matrix:
    return sparse.diags([-1.0, 1.0], [0, 1], shape=(count - 1, count))


def samples(count: int, seed: int) -> list[Aperture]:
    """Draws apertures over all that the model allows, with heights of 0.01 to 30 radii."""
    pad, probe, cover, height = np.random.default_rng(seed).random((4, count))
    pad = 0.05 + (holes.MOST_PAD - 0.05) * pad
    cover = np.minimum(holes.LEAST_COVER + cover, 1)
    columns = pad * np.minimum(0.3 + 0.9 * probe, 1), pad, 1 / cover, 0.01 * 3000**height
    return [Aperture(*row) for row in np.transpose(columns).tolist()]


def as_hole(aperture: Aperture) -> holes.Hole:
    probe, pad, coax, height = aperture
    return holes.Hole(2.0, 2 * pad, 2 * probe, 2 * coax, height, 1.0, height)


def leaking_area(aperture: Aperture) -> float:
    """Returns what the hole adds to the area of the same probe between whole plates."""
    return area(aperture) + 2 * np.pi * aperture.probe**2


def fit() -> Polynomial:
    """Fits the polynomial in `holes.leaking_area`."""
    apertures = samples(FITTED_SAMPLES, seed=0)
    found = list(map(as_hole, apertures))
    share = np.array(list(map(leaking_area, apertures))) / list(map(holes.flat_area, found))
    values = np.log((1 / share - 1) / [aperture.height for aperture in apertures])
    variables = by_letter(holes.LETTERS, map(holes.variables, found))
    return sparse_fit(variables, values, 1 - share, TERMS, lambda _: True)
