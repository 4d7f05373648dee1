"""Asks whether a sweep has a certain kind of point, without forming its grid."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sweep.model.study import Input

Faults = Iterator[tuple[str, str]]  # the parameter to point at, and the message


def has_point(*masks: Input) -> bool:
    """Says whether all these are true at some point. Each is a scalar, or lies along one axis."""
    by_axis: dict[str | None, NDArray[np.bool]] = {}
    for mask in masks:
        by_axis[mask.dim] = by_axis.get(mask.dim, np.array(True)) & mask.values
    return all(along.any() for along in by_axis.values())


def where(given: Input, is_true: NDArray[np.bool]) -> Input:
    """Lays a mask, which was made from this input's values, along the input's axis."""
    return Input(np.asarray(is_true), given.dim)
