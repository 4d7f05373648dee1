"""Describes what lies between the connector and the patch as a two-port, against frequency."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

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
