"""Holds a radiation pattern, predicted or simulated, as cuts through broadside."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]

PLANES = (0, 45, 90, 135)  # degrees from x towards y
HALF_POWER_DB = 10 * np.log10(2)
_TO_THE_HORIZON = np.linspace(0, 90, 1801)  # degrees


class Cut(NamedTuple):
    """Holds the gain of each hand in one plane, in dBic, against degrees from broadside."""

    angle: Real
    rhcp: Real
    lhcp: Real

    @property
    def total(self) -> Real:
        """Returns the gain of both hands together, in dBi."""
        return decibels(10 ** (self.rhcp / 10) + 10 ** (self.lhcp / 10))

    @property
    def axial_ratio_db(self) -> Real:
        weaker = 10 ** (-abs(self.rhcp - self.lhcp) / 20)
        return 2 * decibels((1 + weaker) / np.maximum(1 - weaker, np.finfo(float).eps))


Pattern = dict[int, Cut]  # by plane


def _own_hand(cut: Cut) -> Real:
    """Returns the gain of the hand that is the stronger at broadside."""
    broadside = abs(cut.angle).argmin()
    return cut.rhcp if cut.rhcp[broadside] >= cut.lhcp[broadside] else cut.lhcp


def within_cone(pattern: Pattern, coverage: float) -> tuple[float, float]:
    """Returns the least gain and the worst axial ratio, within `coverage` degrees of broadside."""
    gains, ratios = [], []
    for cut in pattern.values():
        angles = np.append(cut.angle[abs(cut.angle) < coverage], [-coverage, coverage])
        gains.append(np.interp(angles, cut.angle, _own_hand(cut)).min())
        ratios.append(np.interp(angles, cut.angle, cut.axial_ratio_db).max())
    return float(min(gains)), float(max(ratios))


def least_total_gain(pattern: Pattern, coverage: float) -> float:
    """Returns the least gain in dBi, within `coverage` degrees of broadside."""
    angles = np.linspace(-coverage, coverage, 61)
    return float(min(np.interp(angles, cut.angle, cut.total).min() for cut in pattern.values()))


def beamwidth_deg(pattern: Pattern) -> float:
    """Returns the least angle, in any plane, between the directions of half that plane's peak."""
    widths = []
    for cut in pattern.values():
        fine = np.interp(_TO_THE_HORIZON * [[-1], [1]], cut.angle, _own_hand(cut))
        is_strong = fine >= fine.max() - HALF_POWER_DB
        widths.append(sum(_TO_THE_HORIZON[side].max(initial=0) for side in is_strong))
    return float(min(widths))


def decibels(ratio: Real) -> Real:
    return np.asarray(10 * np.log10(np.maximum(ratio, np.finfo(float).tiny)))
