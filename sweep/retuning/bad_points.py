"""Finds the points of a trace that a loose cable or an interferer has spoilt."""

import numpy as np

from sweep.retuning.fit import Fit
from sweep.retuning.trace import Real, Trace

NEIGHBOURS = 9  # points in a running median, which passes over a burst of up to four
LEAST_JUMP = 0.02  # in S11
NOISE_STEPS = 4  # times the median step between points; about seven standard deviations of noise


def find(fit: Fit, band: Trace) -> Real:
    """Returns the frequencies whose S11 is impossible, or far from the fit and from its neighbours.

    A circuit that does not suit the antenna misses neighbouring points alike, so those stay.
    """
    possible = band.where(band.is_possible)
    missed = fit.residual_of(possible)
    local = running_median(missed.real, NEIGHBOURS) + 1j * running_median(missed.imag, NEIGHBOURS)
    allowed = max(LEAST_JUMP, NOISE_STEPS * float(np.median(abs(np.diff(missed)))))
    is_good = (abs(missed) <= allowed) | (abs(missed - local) <= allowed)
    return band.without(possible.frequency[is_good]).frequency


def running_median(values: Real, width: int) -> Real:
    padded = np.pad(values, (width // 2, (width - 1) // 2), mode="reflect")
    return np.asarray(np.median(np.lib.stride_tricks.sliding_window_view(padded, width), axis=1))
