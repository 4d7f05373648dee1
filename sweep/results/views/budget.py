"""Keeps a chart that nobody asked for from taking longer than the sweep that it shows.

Times are the engine's own estimates, in nanoseconds on one core. No clock is read, so the same
result always gives the same charts.
"""

from collections.abc import Callable, Mapping, Sequence
from math import prod

import numpy as np

from sweep.config.chart_kinds import FoldRule
from sweep.engine import layout
from sweep.results.views import pixels
from sweep.results.views.view import View

Sizes = Mapping[str, int]
Cost = Callable[[Sizes], float]  # for the same axes at other lengths

NANOSECONDS_A_BYTE = 1  # to read a stored variable, or to reduce a field to pixels
LARGE = 2**21  # points of a stored quantity, beyond which a part of it is quicker to evaluate
SHRINK = 0.8  # an axis is shortened in steps of this ratio
WORTH_SHRINKING = 0.95  # the most that such a step may leave of the cost
DRAWN_FINER = 20  # than the other axes, when both are sampled


def cost_of(view: View, names: Sequence[str], keep: Sequence[str]) -> Cost:
    """Returns a function that estimates the time of `View.fields` for any lengths of the axes."""
    evaluated = [name for name in names if not view.is_stored(name)]
    schedule = view.schedule(evaluated, keep, FoldRule.ANY)
    nodes = [node for scan in schedule.scans for node in scan.nodes]
    handled = [(variable.dims, variable.dtype) for variable in schedule.variables.values()]
    for name in filter(view.is_stored, names):
        handled += [(frozenset(view.dims(part)), view.dtype(part)) for part in view.stored_as(name)]

    def cost(sizes: Sizes) -> float:
        size = sum(prod(sizes[dim] for dim in dims) * dtype.itemsize for dims, dtype in handled)
        return layout.total_work(dict(sizes), nodes) + NANOSECONDS_A_BYTE * size

    return cost


def without_large_quantities(view: View) -> View:
    """Drops large stored quantities: evaluating a slice is quicker than reading all the chunks."""
    large = [
        name
        for name, variable in view.ds.data_vars.items()
        if variable.size > LARGE and view.is_quantity(str(name))
    ]
    return view.of(view.ds.drop_vars(large)) if large and view.is_current else view


def affordable_sizes(sizes: Sizes, cost: Cost, budget: float, drawn: Sequence[str]) -> Sizes:
    """Shortens the longest of the axes that matter to the cost, until it is within the budget."""
    left = dict(sizes)
    while (now := cost(left)) > budget:
        shorter = {dim: int(size * SHRINK) for dim, size in left.items() if size > 1}
        if not shorter:
            break
        worth = [d for d in shorter if cost(left | {d: shorter[d]}) < WORTH_SHRINKING * now]
        dim = max(worth or shorter, key=lambda d: left[d] / (DRAWN_FINER if d in drawn else 1))
        left[dim] = shorter[dim]
    return left


def sampled(view: View, sizes: Sizes, through: Mapping[str, int]) -> View:
    """Samples evenly the axes that `sizes` shortens, and keeps the point `through`."""
    positions = {}
    for dim in (dim for dim in view.sizes if sizes[dim] < view.sizes[dim]):
        chosen = np.sort(pixels.sample(view, dim, sizes[dim]))
        if dim in through:
            chosen[pixels.nearest(chosen, through[dim])] = through[dim]
        positions[dim] = chosen
    return view.select(positions)
