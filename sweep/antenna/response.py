"""Holds a response or a pattern, whether predicted, simulated or measured."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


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


Complex = NDArray[np.complex128]


class Chain(NamedTuple):
    """Holds a chain matrix: the connector's voltage is a V + b I, and its current c V + d I."""

    a: Complex
    b: Complex
    c: Complex
    d: Complex

    @classmethod
    def of(cls, a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> "Chain":
        return cls(*(np.asarray(entry, complex) for entry in (a, b, c, d)))

    @classmethod
    def of_line(cls, ohms: float, nepers: float, radians: ArrayLike) -> "Chain":
        growth = nepers + 1j * np.asarray(radians)
        cosh, sinh = np.cosh(growth), np.sinh(growth)
        return cls.of(cosh, ohms * sinh, sinh / ohms, cosh)

    def then(self, inner: "Chain") -> "Chain":
        """Joins another two-port to the patch's side of this one."""
        return Chain.of(
            self.a * inner.a + self.b * inner.c,
            self.a * inner.b + self.b * inner.d,
            self.c * inner.a + self.d * inner.c,
            self.c * inner.b + self.d * inner.d,
        )

    def at_connector(self, of_patch: Complex) -> Complex:
        """Returns the impedance that the connector sees."""
        return (self.a * of_patch + self.b) / self.current_ratio(of_patch)

    def at_patch(self, of_connector: Complex) -> Complex:
        """Undoes `at_connector`."""
        return (self.d * of_connector - self.b) / (self.a - self.c * of_connector)

    def current_ratio(self, of_patch: Complex) -> Complex:
        """Returns the connector's current over the patch's."""
        return self.c * of_patch + self.d
