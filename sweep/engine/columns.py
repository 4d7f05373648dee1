"""Describes the variables that a sweep delivers."""

from typing import Any, NamedTuple

import numpy as np

from sweep.engine.graph import Node
from sweep.engine.grid import Array, Dims

Arrays = dict[str, Array]


class Variable(NamedTuple):
    dims: Dims
    dtype: np.dtype[Any]


class Column(NamedTuple):
    """Presents a node to the user. With `labels`, its values are indices into them."""

    node: Node
    labels: tuple[str, ...] = ()

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.array(self.labels).dtype if self.labels else self.node.dtype

    def decode(self, values: Array) -> Array:
        if not self.labels:
            return values
        return np.asarray(np.array([*self.labels, ""])[np.nan_to_num(values, nan=-1).astype(int)])


def blanked(values: Array, is_found: Array) -> Array:
    """Keeps `values` where something was found, and elsewhere gives NaN, no text, or false."""
    kind = values.dtype.kind
    return np.where(is_found, values, "" if kind in "UOT" else False if kind == "b" else np.nan)
