"""Finds an antenna's response, and the two modes behind it, from a short time record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sweep.antenna.geometry import Layer
from sweep.antenna.response import PLANES, Chain, Cut, Pattern, decibels
from sweep.physics.board import C
from sweep.verifying.far_field import Complex, Incidence, Real, Sources, radiated, towards

PULSE_PERIODS = 5.0  # after these, the antenna only rings
SPAN = 0.25  # of the response, to either side of the working frequency
POINTS = 10_001  # in that span: 70 within the axial-ratio band of a patch whose Q is 100
NOISE = 1e-5  # waves weaker than this share of the strongest are taken for rounding
FAINT = 0.01  # a polarization with under this share of the other's field may hold only rounding
PEAK = 0.6  # the part of a resonance above this share of its top is fitted


class Line(NamedTuple):
    """Describes the connector, from where the port is measured to the ground plane."""

    ohms: float
    mm: float  # its length in air for the same delay


@dataclass(frozen=True)
class Response:
    """Holds the input impedance, and the broadside field for a unit feed current, against GHz.

    `ex` lies along the first mode, and `ey` a quarter turn counterclockwise from it.
    """

    frequency: Real
    impedance: Complex
    ex: Complex
    ey: Complex

    @property
    def circular_ratio(self) -> Real:
        """Returns |RHCP| / |LHCP|, for a wave along +z and a time factor exp(jωt)."""
        return np.asarray(abs(self.ex + 1j * self.ey) / abs(self.ex - 1j * self.ey))

    @property
    def axial_ratio_db(self) -> Real:
        ratio = self.circular_ratio
        return np.asarray(
            20 * np.log10((ratio + 1) / np.maximum(abs(ratio - 1), np.finfo(float).eps))
        )

    @property
    def gain_dbic(self) -> Real:
        """Returns the gain in the stronger hand, without the mismatch."""
        stronger = np.maximum(abs(self.ex + 1j * self.ey), abs(self.ex - 1j * self.ey))
        return decibels(stronger**2 / (2 * self.impedance.real))

    def behind(self, chain: Chain) -> "Response":
        """Returns the response at the patch's side of this two-port."""
        impedance = chain.at_patch(self.impedance)
        ratio = chain.current_ratio(impedance)
        return Response(self.frequency, impedance, self.ex * ratio, self.ey * ratio)


def ringing_poles(tail: Real) -> Complex:
    """Finds by the matrix pencil the factor per sample of each wave in `tail[time, signal]`."""
    scaled = tail / np.linalg.norm(tail, axis=0)
    windows = np.lib.stride_tricks.sliding_window_view(scaled, len(tail) // 2, axis=0)
    _, strength, shapes = np.linalg.svd(windows.reshape(-1, windows.shape[-1]), full_matrices=False)
    basis = shapes[strength > NOISE * strength[0]][: len(shapes) - 2].T
    return np.linalg.eigvals(np.linalg.pinv(basis[:-1]) @ basis[1:]).astype(complex)


def transform(time: Real, signals: Real, start: int, poles: Complex, frequency: Real) -> Complex:
    """Returns the spectrum of `signals`, continued for ever from sample `start` by `poles`."""
    waves = poles ** np.arange(len(time) - start)[:, None]
    amplitudes = np.linalg.lstsq(waves, signals[start:], rcond=None)[0]
    step = (time[-1] - time[0]) / (len(time) - 1)
    phase = np.exp(-2j * np.pi * np.outer(frequency, time[0] + step * np.arange(start + 1)))
    series = 1 / (1 - np.outer(np.exp(-2j * np.pi * frequency * step), poles))
    return np.asarray(phase[:, :-1] @ signals[:start] + phase[:, -1:] * (series @ amplitudes))


class Recording:
    """Holds what `job.py` recorded. `mode_angle` leads from x to the first mode's polarization."""

    def __init__(
        self,
        signals: Mapping[str, Real],
        centre_ghz: float,
        mode_angle: float,
        endless_layers: Sequence[Layer],
        line: Line,
    ) -> None:
        self.signals, self.centre_ghz, self.line = signals, centre_ghz, line
        self.mode_angle, self.endless_layers = mode_angle, endless_layers
        self.count = min(len(signals[name]) for name in ("voltage", "current", "E_time", "H_time"))
        time, voltage = signals["voltage"][: self.count].T
        self.start = int(np.searchsorted(time * 1e9, PULSE_PERIODS / centre_ghz))
        # The two modes are too close to tell apart at the port, but each has its own polarization.
        sideways = signals["E_currents"][: self.count, :, :2].sum(axis=1, dtype=float)
        strength = np.linalg.norm(sideways[self.start :], axis=0)
        radiating = sideways[:, strength > FAINT * strength.max()]
        self.poles = ringing_poles(np.column_stack([voltage, radiating])[self.start :])

    def _spectrum(self, time: Real, values: Real, frequency: Real) -> Complex:
        flat = values[: self.count].reshape(self.count, -1).astype(float)
        found = transform(time[: self.count] * 1e9, flat, self.start, self.poles, frequency)
        return found.reshape(len(frequency), *values.shape[1:])

    def _port(self, frequency: Real) -> tuple[Complex, Complex]:
        """Returns the impedance and the current at the ground plane."""
        voltage, current = (
            self._spectrum(self.signals[name][:, 0], self.signals[name][:, 1], frequency)
            for name in ("voltage", "current")
        )
        turn, ohms = 2 * np.pi * frequency * self.line.mm / C, self.line.ohms
        voltage, current = (
            voltage * np.cos(turn) - 1j * current * ohms * np.sin(turn),
            current * np.cos(turn) - 1j * voltage / ohms * np.sin(turn),
        )
        return voltage / current, current

    def response(self) -> Response:
        signals = self.signals
        frequency = self.centre_ghz * np.linspace(1 - SPAN, 1 + SPAN, POINTS)
        impedance, current = self._port(frequency)
        heights, level = np.unique(signals["points"][:, 2], return_inverse=True)
        by_height = np.eye(len(heights))[:, level]
        electric, magnetic = (
            self._spectrum(signals[f"{n}_time"], by_height @ signals[f"{n}_currents"], frequency)
            for n in "HE"
        )
        broadside = Incidence(_wavenumber(frequency), np.zeros((1, 1)), self.endless_layers)
        ex, ey = np.array(radiated(electric, magnetic, heights, broadside)) / current
        cosine, sine = np.cos(self.mode_angle), np.sin(self.mode_angle)
        return Response(frequency, impedance, cosine * ex + sine * ey, cosine * ey - sine * ex)

    def far_field(self, ghz: float, theta: Real, phi: Real) -> Complex:
        """Returns Eθ and Eφ at these angles in degrees. Their squares add up to the gain."""
        signals, frequency = self.signals, np.array([ghz])
        waves = Incidence(_wavenumber(frequency), np.radians(theta)[:, None], self.endless_layers)
        impedance, current = self._port(frequency)
        electric, magnetic = (
            self._spectrum(signals[f"{name}_time"], signals[f"{name}_currents"], frequency)[0]
            for name in "HE"
        )
        fields = towards(Sources(signals["points"], electric, magnetic), waves, np.radians(phi))
        return np.asarray(np.array(fields) / (current * np.sqrt(impedance.real)))

    def pattern(self, ghz: float) -> Pattern:
        """Returns the cut in each plane. Over an endless ground, the cuts end at the horizon."""
        degrees = np.arange(-89.0, 90) if self.endless_layers else np.arange(-180.0, 181)
        angles, planes = np.meshgrid(degrees, PLANES)
        theta, phi = self.far_field(ghz, angles.ravel(), planes.ravel()).reshape(2, *angles.shape)
        right, left = (decibels(abs(theta + way * phi) ** 2 / 2) for way in (1j, -1j))
        return {plane: Cut(degrees, right[n], left[n]) for n, plane in enumerate(PLANES)}


def _wavenumber(ghz: Real) -> Real:
    """Returns the wavenumber in 1/m, as a column."""
    return np.asarray(2000 * np.pi / C * ghz[:, None])


def _resonance(frequency: Real, field: Complex) -> complex:
    """Returns the complex frequency of the one mode that dominates `field`."""
    peak = abs(field).argmax()
    near = abs(field) > PEAK * abs(field[peak])
    f, e = frequency[near] - frequency[peak], field[near]
    # e (f − pole) = c0 + c1 f is linear in the unknowns; c1 takes up the background.
    terms = np.column_stack([e, np.ones_like(e), f * abs(e).max()])
    return complex(frequency[peak] + np.linalg.lstsq(terms, e * f, rcond=None)[0][0])


def _polarization(f: Real, ex: Complex, ey: Complex) -> tuple[float, float, float]:
    """Fits f10, f01 and |g| in Ey/Ex = g (f − pole10)/(f − pole01), which sets the axial ratio."""
    offset = f - f.mean()
    terms = np.column_stack([ey, ex * offset, -ex])
    pole01, gain, product = np.linalg.lstsq(terms, ey * offset, rcond=None)[0]
    return abs(f.mean() + product / gain), abs(f.mean() + pole01), abs(gain)


class Figures(NamedTuple):
    """Holds a response's CP point, and the circuit of two modes that fits it.

    For a linear patch, the point is the fed mode's resonance, and that mode stands for both.
    """

    cp_frequency_ghz: float
    # The next five are at that frequency.
    axial_ratio_min_db: float
    circular_ratio: float  # |RHCP| / |LHCP|
    gain_dbic: float
    resistance_ohm: float
    reactance_ohm: float
    f10_ghz: float
    f01_ghz: float
    weight_ratio: float  # of the second mode's field over the first's
    q10: float
    q01: float
    q_total: float
    # The probe couples the modes, which moves resistance between them but keeps the sum.
    resistance_sum_ohm: float
    probe_reactance_ohm: float


def measure(result: Response, fed_mode: int | None = None) -> Figures:
    """Fits both modes, or only the `fed_mode` of a linear patch: 0 for the first, or 1."""
    f, fields = result.frequency, (result.ex, result.ey)
    fed = fields if fed_mode is None else [fields[fed_mode]]
    poles = np.array([_resonance(f, field) for field in fed])
    modes, q = abs(poles), abs(poles) / (2 * abs(poles.imag))
    reach = 1 / q.mean()
    near = (f > modes.min() * (1 - reach)) & (f < modes.max() * (1 + reach))
    ratio, z = f[near, None] / modes, result.impedance[near]
    terms = np.column_stack([1 / (1 + 1j * q * (ratio - 1 / ratio)), 1j * f[near] / modes.mean()])
    *resistances, probe = np.linalg.lstsq(
        np.vstack([terms.real, terms.imag]), np.append(z.real, z.imag), rcond=None
    )[0]
    if fed_mode is None:
        between = (f > modes.min() * (1 - reach / 4)) & (f < modes.max() * (1 + reach / 4))
        f10, f01, weight_ratio = _polarization(f[between], result.ex[between], result.ey[between])
        best = np.where(near, result.axial_ratio_db, np.inf).argmin()
    else:
        f10, f01, weight_ratio = modes[0], modes[0], np.nan
        best = abs(f - modes[0]).argmin()
    return Figures(
        cp_frequency_ghz=float(f[best]),
        axial_ratio_min_db=float(result.axial_ratio_db[best]),
        circular_ratio=float(result.circular_ratio[best]),
        gain_dbic=float(result.gain_dbic[best]),
        resistance_ohm=float(result.impedance[best].real),
        reactance_ohm=float(result.impedance[best].imag),
        f10_ghz=float(f10),
        f01_ghz=float(f01),
        weight_ratio=float(weight_ratio),
        q10=float(q[0]),
        q01=float(q[-1]),
        q_total=float(q.mean()),
        resistance_sum_ohm=float(sum(resistances)),
        probe_reactance_ohm=float(probe),
    )
