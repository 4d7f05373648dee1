"""Finds the natural frequency and Q of a rectangular patch in layers over an endless ground.

A spectral-domain moment method, with perfect metal and no probe. The current is a sum of Chebyshev
functions with the right behaviour at the edges. Each plane wave of it splits into a TM and a TE
part, and each part sees the layers above and below the patch as two transmission lines in parallel.
A mode is the complex frequency at which a current needs no field to drive it.

Inside, lengths are in units of half the resonant side: `k` is the wavenumber of free space, `u` the
wavenumber along the board, and impedances are over η0. Time goes as exp(jωt).
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from sweep.physics.board import C

Array = NDArray[Any]

ORDERS = 5  # of the current, each way
ARC_END, ARC_HEIGHT = 5.0, 0.9  # the half ellipse above the branch point and the surface waves
AXIS_END = 200.0  # beyond it the integrals over the angle follow their asymptotes
TAIL_END = 2e8
TRIAL_LOSS_TANGENT = 0.01
MOST_EPS_R_GUESSED = 13.0


class Layers(NamedTuple):
    """Holds the layers from the ground up: air, board, patch, mask, air and cover. Sizes are mm."""

    eps_r: complex
    thickness: float
    air_gap: float = 0.0
    mask: float = 0.0
    mask_eps_r: float = 1.0
    cover_gap: float = 0.0
    cover: float = 0.0
    cover_eps_r: complex = 1.0


class Mode(NamedTuple):
    """Holds a mode. On a board with loss, 1/Q = space_wave + surface_wave + board_share · tan δ."""

    frequency: float  # GHz
    space_wave: float
    surface_wave: float
    board_share: float  # of the electric energy
    directivity: float  # at broadside, of the space wave


class _Table(NamedTuple):
    """Holds the points of a path in u, and at each the weighted integrals over the angle."""

    u: Array
    tm: Array  # point, current, current
    te: Array


def solve(layers: Layers, length: float, width: float) -> Mode:
    """Returns the lowest mode along `length`, on a board without loss."""
    aspect, scaled = _aspect(length, width), _scaled(layers, length)
    k = _lowest_root(scaled, aspect)
    lossy = _root(_with_loss(scaled, TRIAL_LOSS_TANGENT), aspect, k)
    board_share = (_damping(lossy) - _damping(k)) / TRIAL_LOSS_TANGENT

    matrix = _matrix(scaled, aspect, k)
    current = np.linalg.solve(matrix, np.eye(len(matrix))[0])
    radiated = (current.conj() @ _matrix(scaled, aspect, abs(k)).real @ current).real
    in_space, directivity = _space_wave(scaled, aspect, abs(k), current)
    space_wave = _damping(k) * in_space / radiated
    return Mode(
        _frequency(k, length), space_wave, _damping(k) - space_wave, board_share, directivity
    )


def frequency_and_q(
    layers: Layers, loss_tangent: float, length: float, width: float
) -> tuple[float, float]:
    """Returns the same mode, with the board's loss in the matrix itself."""
    scaled = _scaled(layers, length)
    k = _lowest_root(_with_loss(scaled, loss_tangent), _aspect(length, width))
    return _frequency(k, length), 1 / _damping(k)


def cover_share(layers: Layers, length: float, width: float) -> float:
    """Returns the cover's share of the electric energy, which its loss tangent turns into 1/Q."""
    aspect, scaled = _aspect(length, width), _scaled(layers, length)
    k = _lowest_root(scaled, aspect)
    lossy = scaled._replace(cover_eps_r=layers.cover_eps_r * (1 - 1j * TRIAL_LOSS_TANGENT))
    return (_damping(_root(lossy, aspect, k)) - _damping(k)) / TRIAL_LOSS_TANGENT


def _aspect(length: float, width: float) -> float:
    return round(width / length, 9)  # so that patches of one shape share their tables


def _scaled(layers: Layers, length: float) -> Layers:
    unit = length / 2
    sizes = ("thickness", "air_gap", "mask", "cover_gap", "cover")
    return layers._replace(**{name: getattr(layers, name) / unit for name in sizes})


def _with_loss(layers: Layers, loss_tangent: float) -> Layers:
    return layers._replace(eps_r=layers.eps_r * (1 - 1j * loss_tangent))


def _frequency(k: complex, length: float) -> float:
    """Returns the GHz of |k|, where a tuned circuit with this pole has its greatest resistance."""
    return abs(k) * C / (np.pi * length)


def _damping(k: complex) -> float:
    """Returns 1/Q."""
    return 2 * k.imag / abs(k)


def _guess(layers: Layers) -> complex:
    """Guesses a half wave between plates, with a rough fringe, which a board over air spreads."""
    eps_r, height = layers.eps_r.real, layers.thickness + layers.air_gap
    across = height / (layers.thickness / eps_r + layers.air_gap)
    along = (layers.thickness * eps_r + layers.air_gap) / height
    fringe = height * np.sqrt(along / across) * (0.3 + 0.5 / across)
    return complex(np.pi / (2 * (1 + fringe) * np.sqrt(across)))


def _lowest_root(layers: Layers, aspect: float) -> complex:
    """Finds the lowest root. For a ceramic over air, it is followed up from a lower εr."""
    guess = _guess(layers)
    if layers.air_gap and layers.eps_r.real > MOST_EPS_R_GUESSED:
        lower = layers._replace(eps_r=layers.eps_r / 2)
        guess *= _lowest_root(lower, aspect) / _guess(lower)
    return _root(layers, aspect, guess)


def _root(layers: Layers, aspect: float, guess: complex) -> complex:
    """Returns the k at which the matrix is singular, by the secant method."""

    def drive(k: complex) -> complex:
        """Returns the field that sustains a unit of the first current, with the others free."""
        return complex(k / np.linalg.inv(_matrix(layers, aspect, k))[0, 0])

    return complex(optimize.newton(drive, guess, x1=guess * (1 + 0.005j), tol=1e-7, maxiter=30))


def _matrix(layers: Layers, aspect: float, k: complex) -> Array:
    """Returns the reaction of each current with the field of each other."""
    total = np.zeros((2 * ORDERS**2, 2 * ORDERS**2), complex)
    for table in _tables(aspect):
        for impedance, integrals in zip(_impedances(layers, k, table.u), table[1:], strict=True):
            # In two parts, because NumPy would first copy a real table into a complex one.
            real, imaginary = np.tensordot([impedance.real, impedance.imag], integrals, 1)
            total += real + 1j * imaginary
    return total


def _impedances(layers: Layers, k: complex, u: Array) -> tuple[Array, Array]:
    """Returns what the TM and the TE part of a current see in the plane of the patch."""

    def decay(eps_r: complex) -> Array:
        """Takes the root with its cut away from the path, which is above the branch point."""
        return np.asarray(np.sqrt(1j) * np.sqrt(-1j * (u**2 - eps_r * k**2)))

    def tm(eps_r: complex) -> Array:
        return decay(eps_r) / (1j * k * eps_r)

    def te(eps_r: complex) -> Array:
        return 1j * k / decay(eps_r)

    def in_parallel(line: Callable[[complex], Array]) -> Array:
        def through(eps_r: complex, thickness: float, load: Array | float) -> Array | float:
            if thickness == 0:
                return load
            own, tanh = line(eps_r), np.tanh(decay(eps_r) * thickness)
            return np.asarray(own * (load + own * tanh) / (own + load * tanh))

        below = through(layers.eps_r, layers.thickness, through(1, layers.air_gap, 0.0))
        covered = through(1, layers.cover_gap, through(layers.cover_eps_r, layers.cover, line(1)))
        above = through(layers.mask_eps_r, layers.mask, covered)
        return np.asarray(below * above / (below + above))

    return in_parallel(tm), in_parallel(te)


def _space_wave(layers: Layers, aspect: float, k: float, current: Array) -> tuple[float, float]:
    """Returns the power in the waves that leave the board, and their directivity at broadside."""
    theta, weights = _gauss([0, 1.3, 1.53, np.pi / 2], 8)  # the pattern is steep at the horizon
    phi, phi_weights = _gauss([0, np.pi / 2], 8)
    theta = np.append(theta, 1e-6)  # the last is broadside
    u = k * np.sin(theta)
    spectra = _spectra(aspect, u[:, None], phi)
    per_area = sum(
        impedance.real * (np.abs(spectrum @ current) ** 2 @ phi_weights)
        for impedance, spectrum in zip(_impedances(layers, k, u), spectra, strict=True)
    )
    per_solid_angle = per_area * k**2 * np.cos(theta)
    power = (per_solid_angle * np.sin(theta))[:-1] @ weights
    return float(power), float(2 * per_solid_angle[-1] / power)


@lru_cache(maxsize=4)
def _tables(aspect: float) -> tuple[_Table, _Table]:
    """Returns the arc, whose integrals are complex, and the real axis with its tail."""
    angle, weights = _gauss([0, np.pi / 2, np.pi], 20)
    u = ARC_END / 2 * (1 - np.cos(angle)) + 1j * ARC_HEIGHT * np.sin(angle)
    du = weights * (ARC_END / 2 * np.sin(angle) + 1j * ARC_HEIGHT * np.cos(angle))
    arc = _weighted(u, du, *_over_angle(aspect, u))

    panels = int(np.ceil(10 * np.hypot(1, aspect)))  # the integrals ripple with the diagonal
    u, du = _gauss(np.linspace(ARC_END, AXIS_END, panels + 1), 24)
    tm, te = _over_angle(aspect, u)
    log_far, weights = _gauss(np.linspace(np.log(AXIS_END), np.log(TAIL_END), 5), 8)
    far = np.exp(log_far)
    tm_far = _continued(tm, u, du, far, lambda u: [np.log(u) / u**6, np.log(u) / u**4, 1 / u**4])
    te_far = _continued(te, u, du, far, lambda u: [1 / u**4, 1 / u**2])
    joined = (u, far), (du, far * weights), (tm, tm_far), (te, te_far)
    return arc, _weighted(*(np.concatenate(parts) for parts in joined))


def _weighted(u: Array, du: Array, tm: Array, te: Array) -> _Table:
    area = (u * du)[:, None, None]
    return _Table(u, area * tm, area * te)


def _continued(
    integrals: Array, u: Array, du: Array, far: Array, terms: Callable[[Array], list[Array]]
) -> Array:
    """Extends the integrals to `far`, by asymptotes fitted under a window that hides the ripple."""
    start = AXIS_END / 3
    window = np.sin(np.pi * np.clip((u - start) / (AXIS_END - start), 0, 1)) ** 2
    weights = window * np.sqrt(du) / terms(u)[-1]
    fit = np.linalg.pinv((terms(u) * weights).T) * weights
    return np.tensordot(np.transpose(terms(far)) @ fit, integrals, 1)


def _over_angle(aspect: float, points: Array) -> tuple[Array, Array]:
    """Integrates the products of the currents' TM parts, and TE parts, over a quadrant of u."""
    tm, te = [], []
    for u in points:
        panels = 1 + int(abs(u) * (1 + aspect) / 24)
        phi, weights = _gauss(np.linspace(0, np.pi / 2, panels + 1), 24)
        tm_parts, te_parts = _spectra(aspect, u, phi)
        tm.append(tm_parts.T * weights @ tm_parts)
        te.append(te_parts.T * weights @ te_parts)
    return np.array(tm), np.array(te)


def _spectra(aspect: float, u: Array, phi: Array) -> tuple[Array, Array]:
    """Returns the TM and TE parts of each current's transform, with the currents on the last axis.

    Jx = Um(ξ) √(1 − ξ²) Tn(η)/√(1 − η²) for even m and n, and Jy = Tm(ξ)/√(1 − ξ²) Un(η) √(1 − η²)
    for odd m and n. Constant factors are left out.
    """
    cos, sin = np.cos(phi), np.sin(phi)
    kx, ky = u * cos, u * sin * aspect
    along, across = _bessels(kx), _bessels(ky)
    even, odd = range(0, 2 * ORDERS, 2), range(1, 2 * ORDERS, 2)
    jx = np.array([along[m + 1] * across[n] for m, n in product(even, even)]) / kx
    jy = np.array([along[m] * across[n + 1] for m, n in product(odd, odd)]) / ky
    tm, te = np.concatenate([jx * cos, jy * sin]), np.concatenate([-jx * sin, jy * cos])
    return np.moveaxis(tm, 0, -1), np.moveaxis(te, 0, -1)


def _bessels(x: Array) -> list[Array]:
    """Returns J0(x) to J10(x), by the recurrence downwards, which is stable."""
    top = 2 * ORDERS
    values = [special.jv(top, x), special.jv(top - 1, x)]
    for n in range(top - 1, 0, -1):
        values.append(2 * n / x * values[-1] - values[-2])
    return values[::-1]


@lru_cache
def _legendre(count: int) -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(count)


def _gauss(edges: Array | list[float], count: int) -> tuple[Array, Array]:
    """Points and weights, `count` between each two edges."""
    points, weights = _legendre(count)
    panels = [((low + high) / 2, (high - low) / 2) for low, high in pairwise(edges)]
    return (
        np.concatenate([middle + half * points for middle, half in panels]),
        np.concatenate([half * weights for _, half in panels]),
    )
