"""Models two resonators in series with the feed, and how a built pair departs from the model."""

from math import atan, exp, hypot, log, sqrt
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from sweep.antenna.design import Antenna
from sweep.antenna.response import Curves
from sweep.retuning.feeds import Line, Probe
from sweep.retuning.trace import Complex, Real

SCAN_POINTS = 2001  # across the band, in the search for the least axial ratio
MOST_AXIAL_RATIO_DB, LEAST_S11_DB = 99.0, -40.0  # beyond these a figure means nothing
# One standard deviation of the model's ratio of the modes' fields, in nepers and in radians, where
# a line or a rectangular ground makes them differ. It is about 0.4 dB of axial ratio.
FIELD_SPREAD = 0.05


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
    feed: Probe | Line
    # S11 shows neither of these, so they stay the model's.
    lead: float = 0.0  # the phase that the lower mode's field has besides, in radians
    field_spread: float = 0.0  # the doubt of that, and of the balance besides the fit's own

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
        high, low = high * self.field_balance, low * np.exp(1j * self.lead)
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
        feed = self.feed._replace(
            reactance=self.feed.reactance + by.reactance,
            resistance=self.feed.resistance + by.resistance,
        )
        balance = self.field_balance * exp(by.field_balance)
        return self._replace(high=high, low=low, field_balance=balance, feed=feed)

    def with_field_errors(self, stronger: float, earlier: float) -> "Circuit":
        """Changes the ratio of the modes' fields by so many of `field_spread`."""
        balance = self.field_balance * exp(stronger * self.field_spread)
        return self._replace(field_balance=balance, lead=self.lead + earlier * self.field_spread)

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
    """Returns the model's circuit."""
    c, geometry = antenna.circuit, antenna.geometry
    feed = Line.of(antenna) if geometry.is_line_fed else Probe.of(antenna)
    if antenna.is_linear:
        return _as_one_mode(antenna, feed)
    first, second = Mode(c.f10, c.q10, c.r10), Mode(c.f01, c.q01, c.r01)
    fields = abs(c.field10 / c.field01) / hypot(1, c.lead)
    balance, lead = fields * sqrt(second.r * second.q / (first.r * first.q)), atan(c.lead)
    spread = FIELD_SPREAD if geometry.is_line_fed or not geometry.is_ground_square else 0.0
    if first.f > second.f:
        return Circuit(first, second, balance, feed, lead, spread)
    return Circuit(second, first, 1 / balance, feed, -lead, spread)


def _as_one_mode(antenna: Antenna, feed: Probe | Line) -> Circuit:
    """Fits one mode to a linear patch's impedance, to which the other may add a little."""
    curves, z0, c = antenna.curves(), antenna.specification.impedance, antenna.circuit
    half = Mode(antenna.response.centre_ghz, antenna.response.patch_q, (c.r10 + c.r01) / 2)

    def circuit(unknowns: Real) -> Circuit:
        q, r, reactance, resistance = unknowns
        change = Departure(q=q, r=r, reactance=reactance, resistance=resistance)
        return Circuit(half, half, 1.0, feed).departed(change)

    def errors(unknowns: Real) -> Real:
        return ((circuit(unknowns).impedance(curves.frequency) - curves.impedance) / z0).view(float)

    return circuit(least_squares(errors, np.zeros(4)).x)
