"""Defines grids, the windows in them, and the arrays that lie over those."""

from collections.abc import Iterable
from math import prod
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Dims = frozenset[str]
Shape = tuple[int, ...]
Sizes = dict[str, int]
# An array over a window has its axes in the window's order, with length 1 where it does not vary.
Window = dict[str, range]


def points(sizes: Sizes, dims: Iterable[str]) -> int:
    return prod(sizes[dim] for dim in dims)


def shape_in(window: Window, dims: Dims) -> Shape:
    return tuple([len(span) if dim in dims else 1 for dim, span in window.items()])


def axes_in(window: Window, dims: Dims) -> tuple[int, ...]:
    return tuple([axis for axis, dim in enumerate(window) if dim in dims])


def part(array: Array, dims: Dims, inner: Window, outer: Window) -> Array:
    """Gives the view of an array over `outer` that covers `inner`."""
    index: list[Any] = []
    for dim, span in inner.items():
        origin = outer[dim].start
        index.append(slice(span.start - origin, span.stop - origin) if dim in dims else slice(None))
    return array[(*index, ...)]


def is_first(inner: Window, dims: Dims, outer: Window) -> bool:
    """Says whether this is the first of the windows that see the same values over `dims`."""
    return all(span.start == outer[dim].start for dim, span in inner.items() if dim not in dims)


def place_steps(sizes: Sizes) -> Sizes:
    """Gives each axis's step in a point's place, which is its number in the grid's order."""
    steps, step = {}, 1
    for dim in reversed(sizes):
        steps[dim], step = step, step * sizes[dim]
    return steps
