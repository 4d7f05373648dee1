"""Holds a radiation pattern, predicted or simulated, as cuts through broadside."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]

PLANES = (0, 45, 90, 135)  # degrees from x towards y


class Cut(NamedTuple):
    """Holds the gain of each hand in one plane, in dBic, against degrees from broadside."""

    angle: Real
    rhcp: Real
    lhcp: Real

    @property
    def axial_ratio_db(self) -> Real:
        weaker = 10 ** (-abs(self.rhcp - self.lhcp) / 20)
        return 2 * decibels((1 + weaker) / np.maximum(1 - weaker, np.finfo(float).eps))


Pattern = dict[int, Cut]  # by plane


def decibels(ratio: Real) -> Real:
    return np.asarray(10 * np.log10(np.maximum(ratio, np.finfo(float).tiny)))
