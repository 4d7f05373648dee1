"""Describes one thing that a next board may change in its feed."""

from collections.abc import Callable
from typing import NamedTuple

from sweep.antenna.records import Copper


class Adjustment(NamedTuple):
    """Holds a factor on some dimension. The four numbers are logarithms of it."""

    apply: Callable[[Copper, float], Copper]  # applies the factor
    start: float
    least: float
    most: float
    scale: float = 1.0  # the change that matters about as much as one in the split
