"""Holds a measured S11."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

MOST_REFLECTION = 1.5  # a calibration that has drifted passes 1 by a little
NO_PHASE = (
    "has no phase of S11, and the fit needs it. Export S11 as real and imaginary parts, or as dB "
    "and degrees, or save it as Touchstone (.s1p)."
)


class Trace(NamedTuple):
    frequency: Real  # GHz, rising
    s11: Complex  # NaN where the file has no number
    z0: float

    def between(self, low: float, high: float) -> "Trace":
        return self.where((self.frequency >= low) & (self.frequency <= high))

    def where(self, is_kept: NDArray[np.bool]) -> "Trace":
        return Trace(self.frequency[is_kept], self.s11[is_kept], self.z0)

    def without(self, frequencies: Real) -> "Trace":
        return self.where(~np.isin(self.frequency, frequencies))

    @property
    def is_possible(self) -> NDArray[np.bool]:
        """Says for each point whether a passive antenna could reflect so much."""
        return abs(self.s11) <= MOST_REFLECTION

    def referred_to(self, z0: float) -> "Trace":
        step = (z0 - self.z0) / (z0 + self.z0)
        return Trace(self.frequency, (self.s11 - step) / (1 - step * self.s11), z0)

    @property
    def span(self) -> str:
        return f"{self.frequency[0]:.5g} to {self.frequency[-1]:.5g} GHz"
