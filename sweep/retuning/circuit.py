"""Models two resonators in series with the feed, and how a built pair departs from the model."""

from math import exp, log, sqrt
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from sweep.antenna.curves import Curves
from sweep.antenna.design import Antenna
from sweep.retuning.probe import Probe
from sweep.retuning.trace import Complex, Real

SCAN_POINTS = 2001  # across the band, in the search for the least axial ratio
MOST_AXIAL_RATIO_DB, LEAST_S11_DB = 99.0, -40.0  # beyond these a figure means nothing


class Mode(NamedTuple):
    f: float  # GHz
    q: float
    r: float  # at the feed, at resonance

    def response(self, frequency: Real) -> Complex:
        return np.asarray(
            1 / (1 + 1j * self.q * (frequency / self.f - self.f / frequency)), complex
        )


class Departure(NamedTuple):
    """Holds a change of circuit: seven logarithms of ratios, then two differences in Ω."""

    centre: float = 0.0
    split: float = 0.0  # of the higher mode's frequency over the lower one's
    q: float = 0.0
    q_balance: float = 0.0  # of the higher mode's over the lower one's
    r: float = 0.0
    r_balance: float = 0.0
    field_balance: float = 0.0
    reactance: float = 0.0
    resistance: float = 0.0


BETWEEN_MODES = ("split", "q_balance", "r_balance", "field_balance")  # what one mode cannot have


class Figures(NamedTuple):
    """Holds what a circuit does, under the names of the model's quantities."""

    cp_frequency_ghz: float
    axial_ratio_min_db: float
    axial_ratio_db: float  # at the working frequency
    s11_db: float  # at the working frequency
    q_total: float


class Resonance(NamedTuple):
    """Holds what a linear patch does."""

    frequency_ghz: float
    dip_frequency_ghz: float  # where S11 is least
    q_total: float


class Circuit(NamedTuple):
    """Holds two modes behind a feed. A linear patch's one mode is held as two equal halves."""

    high: Mode
    low: Mode
    field_balance: float  # the higher mode's field over the lower one's, if their r q were equal
    feed: Probe

    @property
    def is_linear(self) -> bool:
        return self.high == self.low

    @property
    def modes(self) -> tuple[Mode, ...]:
        """Returns the lower mode and the higher, or a linear patch's one mode whole."""
        return (self.low._replace(r=2 * self.low.r),) if self.is_linear else (self.low, self.high)

    @property
    def centre(self) -> float:
        return sqrt(self.high.f * self.low.f)

    @property
    def split(self) -> float:
        return log(self.high.f / self.low.f)

    @property
    def q(self) -> float:
        return (self.high.q + self.low.q) / 2

    def band(self, margin: float) -> tuple[float, float]:
        """Returns the band that holds both modes, and `margin` times f/Q beyond each."""
        return self.low.f * exp(-margin / self.q), self.high.f * exp(margin / self.q)

    def impedance(self, frequency: Real) -> Complex:
        high, low = (mode.r * mode.response(frequency) for mode in (self.high, self.low))
        return self.feed.input_impedance(high + low, frequency, self.centre)

    def reflection(self, frequency: Real, z0: float) -> Complex:
        impedance = self.impedance(frequency)
        return (impedance - z0) / (impedance + z0)

    def cross_polar(self, frequency: Real) -> Complex:
        """Returns the field of the other hand over that of the patch's own, at broadside."""
        high, low = (sqrt(m.r * m.q) * m.response(frequency) for m in (self.high, self.low))
        high = high * self.field_balance
        return np.asarray((high - 1j * low) / (high + 1j * low), complex)

    def axial_ratio_db(self, frequency: Real) -> Real:
        cross = abs(self.cross_polar(frequency))
        minor = np.maximum(abs(1 - cross) / (1 + cross), 10 ** (-MOST_AXIAL_RATIO_DB / 20))
        return np.asarray(-20 * np.log10(minor))

    def curves(self, frequency: Real) -> Curves:
        return Curves(frequency, self.impedance(frequency), self.axial_ratio_db(frequency))

    def figures(self, working_frequency: float, z0: float) -> Figures:
        """Returns the figures at the CP frequency and at the working frequency."""
        scan = self.curves(np.linspace(*self.band(1), SCAN_POINTS))
        best, working = scan.axial_ratio_db.argmin(), self.curves(np.array([working_frequency]))
        return Figures(
            cp_frequency_ghz=float(scan.frequency[best]),
            axial_ratio_min_db=float(scan.axial_ratio_db[best]),
            axial_ratio_db=working.axial_ratio_db.item(),
            s11_db=max(working.s11_db(z0).item(), LEAST_S11_DB),
            q_total=self.q,
        )

    def resonance(self, z0: float) -> Resonance:
        scan = np.linspace(*self.band(2), SCAN_POINTS)
        dip = scan[abs(self.reflection(scan, z0)).argmin()]
        return Resonance(self.centre, float(dip), self.q)

    def departed(self, by: Departure) -> "Circuit":
        high, low = (
            Mode(
                mode.f * exp(by.centre + share * by.split),
                mode.q * exp(by.q + share * by.q_balance),
                mode.r * exp(by.r + share * by.r_balance),
            )
            for mode, share in ((self.high, 0.5), (self.low, -0.5))
        )
        feed = self.feed.departed(by.reactance, by.resistance)
        return Circuit(high, low, self.field_balance * exp(by.field_balance), feed)

    def departure_to(self, other: "Circuit") -> Departure:
        high, low = np.log(np.divide([other.high, other.low], [self.high, self.low]))
        (centre, q, r), (split, q_balance, r_balance) = (high + low) / 2, high - low
        return Departure(
            centre,
            split,
            q,
            q_balance,
            r,
            r_balance,
            log(other.field_balance / self.field_balance),
            other.feed.reactance - self.feed.reactance,
            other.feed.resistance - self.feed.resistance,
        )


def predicted(antenna: Antenna) -> Circuit:
    """Fits a circuit to the model's curves, so that this layer needs none of the model's steps."""
    curves, z0 = antenna.curves(), antenna.specification.impedance
    response = antenna.response
    low, high = (Mode(pick(response.fed_modes), response.patch_q, z0) for pick in (min, max))
    start = Circuit(high, low, 1.0, Probe.of(antenna))
    held = ("centre", "split", *(BETWEEN_MODES if start.is_linear else ()))
    free = [name for name in Departure._fields if name not in held]
    ratio = 10 ** (-curves.axial_ratio_db / 20)
    cross_polar_power = ((1 - ratio) / (1 + ratio)) ** 2

    def circuit(unknowns: Real) -> Circuit:
        return start.departed(Departure(**dict(zip(free, unknowns, strict=True))))

    def errors(unknowns: Real) -> Real:
        trial = circuit(unknowns)
        impedance = (trial.impedance(curves.frequency) - curves.impedance) / z0
        power = abs(trial.cross_polar(curves.frequency)) ** 2 - cross_polar_power
        return np.concatenate([impedance.real, impedance.imag, power])

    return circuit(least_squares(errors, np.zeros(len(free))).x)
