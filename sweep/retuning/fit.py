"""Fits the circuit, behind a connector, to a measured S11, and judges whether the fit holds.

S11 alone does not settle the circuit. A longer connector with a less inductive probe gives the same
trace, with both modes moved and their resistances unbalanced. So whatever the drawing of the board
does settle is held near the model's value, within the spreads below, and the uncertainties include
those spreads. The frequencies, Q and the resistance, which depend on the laminate, are free.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from sweep.common.errors import Invalid
from sweep.retuning.circuit import BETWEEN_MODES, Circuit, Departure, Figures
from sweep.retuning.trace import Complex, Real, Trace

# One standard deviation of each departure from the model. The feed adds its own.
SPREADS = Departure(
    centre=inf,
    split=inf,
    q=1.0,
    q_balance=0.05,
    r=1.0,
    r_balance=0.12,
    field_balance=0.025,
)
LOSS_SPREAD = 0.1  # nepers, to the antenna and back
# A real patch is no circuit, the less so the lower its Q, and a good fit does not show it. These
# spreads, in units of 1/Q, cover what openEMS found on 31 boards of Q 10 to 70.
UNSEEN = Departure(split=0.012, q=0.65, field_balance=0.6)

MARGIN = 2.5  # how far beyond the modes the trace is fitted, in units of f/Q
# The modes' centre from the dip, and their split, in units of f/Q. In the last two, each mode has a
# dip of its own.
STARTS = ((-0.5, 1), (0, 1), (0.5, 1), (-0.3, 0.4), (0.3, 0.4), (-1.2, 2.4), (1.2, 2.4))
LINEAR_STARTS = ((-0.5, 0), (0, 0), (0.5, 0))
MOST_POINTS = 400  # a denser trace is thinned for the search, though not for the last fit
FIRST_ERROR = 0.05  # in S11, of each point, while the residual is not yet known
LEAST_SMOOTH_RESIDUAL = 0.001  # in S11: what even a good calibration leaves
SMOOTH_POINTS = 8  # a smooth residual is worth so many independent points, however dense the trace
MOST_DELAY_NS = 30.0  # one way; some 6 m of cable
DRAWS = 400
CONFIDENCE = 95  # percent


REACH = 0.15  # how far from the design's frequency a resonance is looked for
LEAST_POINTS = 12  # in the band that is fitted, which gives twice as many numbers as unknowns
LEAST_DIP = 0.15  # in |S11|
MOST_SMOOTH_RESIDUAL, MOST_NOISE = 0.03, 0.1  # in S11
MOST_LOSS = 0.35  # nepers: 3 dB, there and back
MOST_Q_CHANGE = 3.0  # as a factor on the model's
MOST_RESISTANCE_CHANGE = 5.0
LEAST_SPLIT, MOST_SPLIT = 0.25, 4.0  # times 1/Q; CP takes 1, and these give an axial ratio of 12 dB
FAINT = 0.05  # of the other mode's resistance
CLEANING_ROUNDS = 3
FEW_BAD_POINTS, MOST_BAD_SHARE = 3, 0.1  # either may be left out of the band that is fitted
SEEN_MARGIN = 0.25  # the trace must reach this far beyond each mode, in units of f/Q


class Fixture(NamedTuple):
    """Describes the connector, and all else between the calibration's plane and the feed."""

    phase: float  # radians, at the centre of the band
    delay_ns: float  # one way
    loss: float  # nepers, there and back

    def passing(self, from_centre: Real) -> Complex:
        """Returns the factor on S11, against GHz from the centre of the band."""
        turn = self.phase - 4 * pi * self.delay_ns * from_centre
        return np.asarray(np.exp(1j * turn - self.loss), complex)


@dataclass(frozen=True)
class Fit:
    model: Circuit
    trace: Trace  # the part that was fitted, referred to the impedance of the line
    unknowns: Real  # a Departure, then a Fixture
    covariance: Real
    cost: float
    left_out: tuple[float, ...] = ()  # the frequencies of the bad points

    @property
    def circuit(self) -> Circuit:
        return _unpacked(self.model, self.unknowns)[0]

    @property
    def connector(self) -> Fixture:
        return _unpacked(self.model, self.unknowns)[1]

    @property
    def residual(self) -> Complex:
        return self.residual_of(self.trace)

    def residual_of(self, trace: Trace) -> Complex:
        return _residual(self.model, trace.referred_to(self.trace.z0), self.unknowns)

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(abs(self.residual) ** 2)))

    @property
    def noise(self) -> float:
        """Returns the part of `rms` that changes from one point to the next."""
        return min(float(np.sqrt(np.mean(abs(np.diff(self.residual)) ** 2) / 2)), self.rms)

    @property
    def smooth_residual(self) -> float:
        """Returns the smooth part of `rms`."""
        return sqrt(self.rms**2 - self.noise**2)

    def at_the_ground(self, trace: Trace) -> Trace:
        """Returns the trace with the connector taken away."""
        frequency, s11, z0 = trace.referred_to(self.trace.z0)
        return Trace(frequency, s11 / self.connector.passing(frequency - self.circuit.centre), z0)

    def uncertainties(self, working_frequency: float, z0: float) -> Figures:
        """Returns how far each figure of a CP patch may be off, at `CONFIDENCE`."""
        return Figures(*self.intervals(lambda circuit: circuit.figures(working_frequency, z0)))

    def intervals(self, figures_of: Callable[[Circuit], Sequence[float]]) -> list[float]:
        """Returns how far each of these figures of the circuit may be off, at `CONFIDENCE`."""
        generator = np.random.default_rng(0)
        draws = generator.multivariate_normal(self.unknowns, self.covariance, DRAWS, method="eigh")
        unseen = np.array([*UNSEEN, *Fixture(0, 0, 0)]) / self.circuit.q
        draws += unseen * generator.normal(size=draws.shape)
        draws[:, _spreads(self.model) == 0] = 0
        drawn = [
            figures_of(_unpacked(self.model, draw)[0].with_field_errors(*of_fields))
            for draw, of_fields in zip(draws, generator.normal(size=(DRAWS, 2)), strict=True)
        ]
        errors = abs(np.subtract(drawn, figures_of(self.circuit)))
        return [float(error) for error in np.percentile(errors, CONFIDENCE, axis=0)]


def fitted(model: Circuit, trace: Trace, z0: float) -> Fit:
    """Returns the fit, or raises `Invalid` with the reason that there is none to trust."""
    good = trace.where(trace.is_possible)
    dip = _dip(model, good)
    fit = _best_fit(model, good, dip, z0)
    # Bad points pull the fit, so which they are is asked again of the fit without them.
    for _ in range(CLEANING_ROUNDS):
        band = trace.between(*fit.circuit.band(MARGIN))
        bad = _bad_points(fit, band) if band.is_possible.sum() >= LEAST_POINTS else np.empty(0)
        if tuple(bad) == fit.left_out:
            break
        fit = replace(_best_fit(model, good.without(bad), dip, z0), left_out=tuple(bad.tolist()))
    _check_quality(fit)
    _check_bad_points(fit)
    _check_modes(fit, good, dip)
    return fit


def _best_fit(model: Circuit, trace: Trace, dip: float, z0: float) -> Fit:
    _check_points(model, trace, dip)
    fit = _search(model, trace, dip, {z0, trace.z0})
    if len(trace.between(*fit.circuit.band(MARGIN)).frequency) >= LEAST_POINTS:
        fit = _refined(fit, trace)
    return fit


def _advice(model: Circuit, centre: float) -> str:
    low, high = np.array(model.band(2 * MARGIN)) * centre / model.centre
    return f"Measure from {low:.4g} to {high:.4g} GHz, with 201 points or more."


def _dip(model: Circuit, trace: Trace) -> float:
    """Returns the middle of the deepest dip near the design's frequency."""
    if len(trace.frequency) < LEAST_POINTS:
        raise Invalid(f"has too few points: {len(trace.frequency)}. {_advice(model, model.centre)}")
    low, high = model.low.f * (1 - REACH), model.high.f * (1 + REACH)
    frequency, s11, _ = trace.between(low, high)
    if trace.frequency[0] < model.centre < trace.frequency[-1]:
        _check_points(model, trace, model.centre)
    # A running median, so that neither a spike nor the noise passes for a dip.
    width = min(1 + 2 * (len(trace.between(*model.band(0.5)).frequency) // 10), len(frequency), 25)
    if width:
        size = _running_median(np.abs(s11), width)
    if not width or np.ptp(size) < LEAST_DIP:
        raise Invalid(
            f"there is no resonance in its span, {trace.span}, near the design's "
            f"{model.centre:.4g} GHz. Check that the antenna was on port 1. "
            + _advice(model, model.centre)
        )
    is_shallow, deepest = size > (size.min() + size.max()) / 2, frequency[size.argmin()]
    below = frequency[is_shallow & (frequency < deepest)].max(initial=frequency[0])
    above = frequency[is_shallow & (frequency > deepest)].min(initial=frequency[-1])
    return float(below + above) / 2


def _check_points(model: Circuit, trace: Trace, centre: float) -> None:
    low, high = np.array(model.band(MARGIN)) * centre / model.centre
    if (count := len(trace.between(low, high).frequency)) < LEAST_POINTS:
        raise Invalid(
            f"has too few points: {count} across the resonance, from {low:.4g} to {high:.4g} GHz, "
            f"where the fit needs {LEAST_POINTS}. {_advice(model, centre)}"
        )


def _check_quality(fit: Fit) -> None:
    change = fit.model.departure_to(fit.circuit)
    if fit.smooth_residual > MOST_SMOOTH_RESIDUAL or fit.noise > MOST_NOISE:
        modes = "one mode" if fit.model.is_linear else "two modes"
        fault = f"{modes} and a feed miss its S11 by {fit.rms:.2f} rms"
    elif abs(fit.connector.loss) > MOST_LOSS:
        fault = f"it would take a connector that loses {20 / log(10) * fit.connector.loss:.1f} dB"
    elif abs(change.q) > log(MOST_Q_CHANGE):
        fault = f"it would take a Q of {fit.circuit.q:.3g}, where the design has {fit.model.q:.3g}"
    elif abs(change.r) > log(MOST_RESISTANCE_CHANGE):
        fault = f"it would take {np.exp(change.r):.2g} times the design's resistance"
    else:
        return
    raise Invalid(
        f"the fit is poor: {fault}. Check that this is the design's own single-feed patch, with "
        "no hybrid, filter or amplifier before it, and that the analyser was calibrated at the "
        "connector."
    )


def _check_bad_points(fit: Fit) -> None:
    bad = len(fit.left_out)
    points = bad + len(fit.trace.frequency)
    if bad > max(FEW_BAD_POINTS, MOST_BAD_SHARE * points):
        raise Invalid(
            f"has too many bad points: {bad} of the {points} across the resonance jump away from "
            f"their neighbours, the first at {fit.left_out[0]:.6g} GHz. Tighten the connectors, "
            "move away from transmitters, and measure again with averaging."
        )


def _lone_mode(circuit: Circuit, dip: float) -> float | None:
    """Returns one mode's frequency if the other is faint, far away, or too near to tell apart."""
    weaker, stronger = sorted((circuit.high, circuit.low), key=lambda mode: mode.r)
    split = circuit.split * circuit.q
    if split < LEAST_SPLIT:
        return circuit.centre
    if split > MOST_SPLIT:
        return min(weaker.f, stronger.f, key=lambda f: abs(f - dip))
    return stronger.f if weaker.r < FAINT * stronger.r else None


def _check_modes(fit: Fit, trace: Trace, dip: float) -> None:
    circuit = fit.circuit
    lone = _lone_mode(circuit, dip)
    low, high = (lone, lone) if lone else (circuit.low.f, circuit.high.f)
    margin = 1 + SEEN_MARGIN / circuit.q
    if low / margin < trace.frequency[0] or high * margin > trace.frequency[-1]:
        raise Invalid(
            f"its span, {trace.span}, does not hold the whole resonance, which seems to lie near "
            f"{(low + high) / 2:.4g} GHz. {_advice(fit.model, (low + high) / 2)}"
        )
    if lone and not fit.model.is_linear:
        deepest = fit.trace.frequency[abs(fit.trace.s11).argmin()]
        raise Invalid(
            f"shows one mode only, with its dip at {deepest:.4g} GHz, so this board is linear, not "
            "CP. Check the feed point, and the sides or the cut corners, against the drawing. "
            "If it is a linear test board, save its own dimensions with `sweep design`, and "
            "retune that."
        )


def _search(model: Circuit, trace: Trace, dip: float, line_impedances: set[float]) -> Fit:
    """Returns the best of several starts about the dip of S11, which is given in GHz."""
    low, high = model.departed(Departure(centre=log(dip / model.centre))).band(MARGIN)
    frequency, s11, z0 = trace.between(low, high)
    step = len(frequency) // MOST_POINTS + 1
    thinned = Trace(frequency[::step], s11[::step], z0)
    to_dip = log(dip / model.centre)
    starts = [
        Departure(centre=to_dip + offset / model.q, split=split / model.q - model.split)
        for offset, split in (LINEAR_STARTS if model.is_linear else STARTS)
    ]
    fits = []
    for line in (thinned.referred_to(z0) for z0 in sorted(line_impedances)):
        for start in starts:
            unknowns = np.array([*start, *_first_connector(model.departed(start), line)])
            fits.append(_solve(model, line, unknowns, FIRST_ERROR))
    return min(fits, key=lambda fit: fit.cost)


def _refined(fit: Fit, trace: Trace) -> Fit:
    """Fits again over the band that was found, weighting each point by what is unexplained."""
    band = trace.between(*fit.circuit.band(MARGIN)).referred_to(fit.trace.z0)
    fit = _solve(fit.model, band, fit.unknowns, FIRST_ERROR)
    smooth = max(fit.smooth_residual, LEAST_SMOOTH_RESIDUAL)
    error = sqrt((fit.noise**2 + smooth**2 * max(len(band.frequency) / SMOOTH_POINTS, 1)) / 2)
    return _solve(fit.model, band, fit.unknowns, error)


def _unpacked(model: Circuit, unknowns: Real) -> tuple[Circuit, Fixture]:
    count = len(Departure._fields)
    return model.departed(Departure(*unknowns[:count])), Fixture(*unknowns[count:])


def _residual(model: Circuit, trace: Trace, unknowns: Real) -> Complex:
    circuit, connector = _unpacked(model, unknowns)
    passing = connector.passing(trace.frequency - circuit.centre)
    return passing * circuit.reflection(trace.frequency, trace.z0) - trace.s11


def _first_connector(circuit: Circuit, trace: Trace) -> Fixture:
    """Finds the delay that makes the trace most like the circuit's, as far as its steps tell."""
    from_centre = trace.frequency - circuit.centre
    most = min(MOST_DELAY_NS, 1 / (4 * np.median(np.diff(from_centre))))
    delays = np.arange(-most, most, 1 / (16 * np.ptp(from_centre)))
    turned = trace.s11 * circuit.reflection(trace.frequency, trace.z0).conj()
    likeness = np.exp(4j * pi * np.outer(delays, from_centre)) @ turned
    best = abs(likeness).argmax()
    return Fixture(np.angle(likeness[best]), delays[best], 0.0)


def _spreads(model: Circuit) -> Real:
    """Returns the spread of each unknown. One whose spread is 0 is not fitted."""
    circuit = SPREADS._replace(**model.feed.spreads(model.centre))
    if model.is_linear:
        circuit = circuit._replace(**dict.fromkeys(BETWEEN_MODES, 0.0))
    return np.array([*circuit, *Fixture(inf, inf, LOSS_SPREAD)])


def _solve(model: Circuit, trace: Trace, start: Real, error: float) -> Fit:
    spreads = _spreads(model)
    is_free = spreads > 0
    to_all = np.eye(len(spreads))[:, is_free]  # takes the free unknowns to all of them

    def weighted(free: Real) -> Real:
        residual = _residual(model, trace, to_all @ free) / error
        return np.concatenate([residual.real, residual.imag, free / spreads[is_free]])

    # The modes keep their order, and no logarithm leaves the range in which it means anything.
    upper = np.array([0.5, 0.5, 3, 3, 4, 8, 3, inf, inf, inf, inf, 3])
    lower = -upper
    lower[Departure._fields.index("split")] = -model.split
    bounds = lower[is_free], upper[is_free]
    found = least_squares(
        weighted, start[is_free].clip(*bounds), bounds=bounds, x_scale="jac", max_nfev=60
    )
    covariance = np.linalg.pinv(found.jac.T @ found.jac, hermitian=True)
    return Fit(model, trace, to_all @ found.x, to_all @ covariance @ to_all.T, found.cost)


NEIGHBOURS = 9  # points in a running median, which passes over a burst of up to four
LEAST_JUMP = 0.02  # in S11
NOISE_STEPS = 4  # times the median step between points; about seven standard deviations of noise


def _bad_points(fit: Fit, band: Trace) -> Real:
    """Returns the frequencies whose S11 is impossible, or far from the fit and from its neighbours.

    A circuit that does not suit the antenna misses neighbouring points alike, so those stay.
    """
    possible = band.where(band.is_possible)
    missed = fit.residual_of(possible)
    local = _running_median(missed.real, NEIGHBOURS) + 1j * _running_median(missed.imag, NEIGHBOURS)
    allowed = max(LEAST_JUMP, NOISE_STEPS * float(np.median(abs(np.diff(missed)))))
    is_good = (abs(missed) <= allowed) | (abs(missed - local) <= allowed)
    return band.without(possible.frequency[is_good]).frequency


def _running_median(values: Real, width: int) -> Real:
    padded = np.pad(values, (width // 2, (width - 1) // 2), mode="reflect")
    return np.asarray(np.median(np.lib.stride_tricks.sliding_window_view(padded, width), axis=1))
