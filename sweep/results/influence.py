"""Computes Sobol's indices of a quantity, exactly, with every point of the grid weighted alike.

Let V be the variance of the quantity f. The first-order index of an axis is the variance of f's
mean at each of its values, over V. Its total index is the share of V that is lost when that axis is
averaged out. Only those means are ever held, and a large one only in slabs.
"""

from collections.abc import Sequence
from math import nan, prod

import numpy as np
import pandas as pd

from sweep.common.errors import Invalid
from sweep.engine import graph
from sweep.engine.graph import Array
from sweep.model import expressions
from sweep.results import pixels
from sweep.results.view import KEPT, View, slabs

ROUNDING = 1e-14  # of the mean: a smaller deviation is no variation
POINT_BYTES = 24  # a mean, and its copies while it is squared


def indices(view: View, of: str) -> pd.DataFrame:
    """Returns a row for each axis. The indices are NaN if the quantity does not vary."""
    view, dims = pixels.without_large_quantities(view), view.dims(of)
    if KEPT in view.ds or not _is_defined(view, of) or not np.isfinite(mean := _mean(view, of)):
        raise Invalid(
            f"{of} is masked, undefined or infinite at some points, so it has no variance. Narrow "
            "the axes to where it is a number, or ask about `acceptable`.",
            "of",
        )
    variance = mean * (1 - mean) if view.dtype(of).kind == "b" else _mean(view, of, about=mean)
    table = pd.DataFrame(0.0, pd.Index(list(view.sizes), name="axis"), ["first_order", "total"])
    if variance <= (ROUNDING * mean) ** 2:
        return table * nan
    for dim in dims:
        alone = _variance(view, of, [dim], mean)
        without = _variance(view, of, [other for other in dims if other != dim], mean)
        table.loc[dim] = alone / variance, 1 - without / variance
    return table.clip(0, 1)


def _is_defined(view: View, of: str) -> bool:
    """Says whether no point is NaN, which the engine's mean would pass over."""
    if of in view.ds.variables or view.dtype(of).kind != "f":
        return True
    return bool(view.reduce(view.node(of), "count") == prod(view.sizes[d] for d in view.dims(of)))


def _variance(view: View, of: str, keep: Sequence[str], mean: Array) -> float:
    """Returns the variance, along the axes `keep`, of the mean over the others."""
    means = (_mean(view.select(slab), of, keep) for slab in slabs(view, [of], keep, POINT_BYTES))
    squares = sum(float(np.square(part - mean).sum()) for part in means)
    return squares / prod(view.sizes[dim] for dim in keep)


def _mean(view: View, of: str, keep: Sequence[str] = (), about: Array | None = None) -> Array:
    """Averages the quantity, or its squared distance from `about`, over all axes but `keep`."""
    if of in view.ds.variables:
        values = view.ds[of].variable if about is None else (view.ds[of].variable - about) ** 2
        return values.mean([dim for dim in values.dims if dim not in keep], skipna=False).values
    node = view.node(of)
    if about is not None:
        distance = graph.apply(expressions.subtract, "float64", node, graph.constant(float(about)))
        node = graph.apply(expressions.square, "float64", distance)
    return view.reduce(node, "mean", keep)
