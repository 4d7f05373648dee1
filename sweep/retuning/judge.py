"""Judges whether a trace shows the design's single-feed patch well enough to go by."""

from dataclasses import replace
from math import log

import numpy as np

from sweep.common.errors import Invalid
from sweep.retuning import fit as fitting
from sweep.retuning.circuit import Circuit
from sweep.retuning.fit import Fit, find, running_median
from sweep.retuning.trace import Trace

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


def fitted(model: Circuit, trace: Trace, z0: float) -> Fit:
    """Returns the fit, or raises `Invalid` with the reason that there is none to trust."""
    good = trace.where(trace.is_possible)
    dip = _dip(model, good)
    fit = _best_fit(model, good, dip, z0)
    # Bad points pull the fit, so which they are is asked again of the fit without them.
    for _ in range(CLEANING_ROUNDS):
        band = trace.between(*fit.circuit.band(fitting.MARGIN))
        bad = find(fit, band) if band.is_possible.sum() >= LEAST_POINTS else np.empty(0)
        if tuple(bad) == fit.left_out:
            break
        fit = replace(_best_fit(model, good.without(bad), dip, z0), left_out=tuple(bad.tolist()))
    _check_quality(fit)
    _check_bad_points(fit)
    _check_modes(fit, good, dip)
    return fit


def _best_fit(model: Circuit, trace: Trace, dip: float, z0: float) -> Fit:
    _check_points(model, trace, dip)
    fit = fitting.search(model, trace, dip, {z0, trace.z0})
    if len(trace.between(*fit.circuit.band(fitting.MARGIN)).frequency) >= LEAST_POINTS:
        fit = fitting.refine(fit, trace)
    return fit


def _advice(model: Circuit, centre: float) -> str:
    low, high = np.array(model.band(2 * fitting.MARGIN)) * centre / model.centre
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
        size = running_median(np.abs(s11), width)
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
    low, high = np.array(model.band(fitting.MARGIN)) * centre / model.centre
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
