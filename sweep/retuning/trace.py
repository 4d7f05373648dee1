"""Holds a measured S11."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]


class Trace(NamedTuple):
    frequency: Real  # GHz, rising
    s11: Complex
    z0: float

    def between(self, low: float, high: float) -> "Trace":
        inside = (self.frequency >= low) & (self.frequency <= high)
        return Trace(self.frequency[inside], self.s11[inside], self.z0)

    def referred_to(self, z0: float) -> "Trace":
        step = (z0 - self.z0) / (z0 + self.z0)
        return Trace(self.frequency, (self.s11 - step) / (1 - step * self.s11), z0)

    @property
    def span(self) -> str:
        return f"{self.frequency[0]:.5g} to {self.frequency[-1]:.5g} GHz"
