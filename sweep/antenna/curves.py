"""Holds a response against frequency, predicted, simulated or measured."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Curves(NamedTuple):
    frequency: NDArray[np.float64]  # GHz
    impedance: NDArray[np.complex128]
    axial_ratio_db: NDArray[np.float64]

    def reflection(self, z0: float) -> NDArray[np.complex128]:
        return (self.impedance - z0) / (self.impedance + z0)

    def s11_db(self, z0: float) -> NDArray[np.float64]:
        return np.asarray(20 * np.log10(abs(self.reflection(z0))))

    def between(self, low: float, high: float) -> "Curves":
        inside = (self.frequency >= low) & (self.frequency <= high)
        return Curves(self.frequency[inside], self.impedance[inside], self.axial_ratio_db[inside])
