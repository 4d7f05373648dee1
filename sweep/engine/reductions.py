"""Defines the reductions that a config can ask for, each as folds and a last step.

A value that is NaN takes no part, and neither does a point at which `where` is false.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from sweep.engine import graph, operators
from sweep.engine.folds import NOWHERE, Fold, Least, State, Sum, TopK
from sweep.engine.graph import CHEAP, Arrays, AxisRange, Node, Source, Variable, Whole, blanked
from sweep.engine.graph import Column as Column
from sweep.engine.grid import Array, Dims, Sizes, place_steps, points
from sweep.engine.tactics import Tactics
from sweep.engine.tile import Tile
from sweep.jit.kernels import WHOLE, Kernel

RANK = "rank"
SEARCHED_AXIS = 16  # an axis with more points than this is quicker to search than to visit

_NARROWED = Kernel(
    operators.narrowed, (WHOLE, "int64", "int64", "float64", "float64"), ("int64", "int64")
)


class Reduction(ABC):
    """Visits the axes `over`, and gives `variables` over the axes `kept`."""

    variables: dict[str, Variable]

    def __init__(self, sizes: Sizes, folds: Sequence[Fold]) -> None:
        self.sizes, self.folds = sizes, tuple(folds)
        self.kept: Dims = frozenset().union(*(fold.kept for fold in folds))
        self.over: Dims = frozenset().union(*(fold.over for fold in folds))

    @abstractmethod
    def finish(self, states: Sequence[State]) -> Arrays:
        """Gives the variables from each fold's complete state, whose axes are in grid order."""


class Tally(Reduction):
    """Gives the count, mean, any or all of a mask, from how often it and `where` hold."""

    def __init__(self, name: str, op: str, sizes: Sizes, mask: Node, where: Node, over: Dims):
        counted = [graph.terms_of(mask, where)]
        if op in ("mean", "all"):
            counted.append(graph.terms_of(where))
        super().__init__(sizes, [_count(terms, over) for terms in counted])
        # An axis on which no term depends is not visited: it multiplies the count.
        self.repeats = [points(sizes, over - graph.dims_of(terms)) for terms in counted]
        self.name, self.op = name, op
        dtype = {"count": np.int64, "mean": float}.get(op, bool)
        self.variables = {name: Variable(self.kept, np.dtype(dtype))}

    def finish(self, states: Sequence[State]) -> Arrays:
        counts = [state[0] * repeats for state, repeats in zip(states, self.repeats, strict=True)]
        hits, selected = counts[0], counts[-1]
        if self.op == "mean":
            with np.errstate(invalid="ignore"):
                return {self.name: hits / selected}
        return {self.name: {"count": hits, "any": hits > 0, "all": hits == selected}[self.op]}


def _count(terms: Sequence[Node], over: Dims) -> Fold:
    """Makes a count. Along an axis that only ranges limit, it sums their overlap's length."""
    for dim in sorted(over):
        along = [graph.range_of(term) for term in terms if dim in term.dims]
        ranges = [found for found in along if found and found.axis.dim == dim]
        if ranges and len(ranges) == len(along) and len(ranges[0].axis.values) > SEARCHED_AXIS:
            others = [term for term in terms if dim not in term.dims]
            return Sum(_overlap(ranges), others, over)
    return Sum(None, terms, over)


def _overlap(ranges: Sequence[AxisRange]) -> Node:
    """Counts how many points of their axis lie in all these ranges."""
    values = ranges[0].axis.values
    axis = Whole(np.sort(values))
    ends: list[Node] = [Source(np.array(end, np.int64)) for end in (0, len(values))]
    for _, low, high in sorted(ranges, key=lambda found: len(found.low.dims | found.high.dims)):
        ends = graph.results_of(_NARROWED, [axis, *ends, low, high], CHEAP)
    return graph.apply(operators.length, "int64", *ends)


class Mean(Reduction):
    def __init__(self, name: str, sizes: Sizes, value: Node, where: Node, over: Dims) -> None:
        terms = graph.terms_of(where, graph.apply(operators.is_number, "bool", value))
        super().__init__(sizes, [Sum(value, terms, over), _count(terms, over)])
        self.name, self.variables = name, {name: Variable(self.kept, np.dtype(float))}

    def finish(self, states: Sequence[State]) -> Arrays:
        (total,), (count,) = states
        with np.errstate(invalid="ignore"):
            return {self.name: total / count}


def sort_key(value: Node, largest: bool) -> Node:
    """Makes keys that are least where the value is best."""
    sign = graph.constant(-1 if largest else 1)
    return graph.apply(operators.key_of, "int64", graph.as_numbers(value), sign)


class Extreme(Reduction):
    """Gives the min or the max."""

    def __init__(
        self, name: str, sizes: Sizes, value: Node, where: Node, over: Dims, largest: bool
    ) -> None:
        super().__init__(sizes, [Least(sort_key(value, largest), graph.terms_of(where), over)])
        self.name, self.variables = name, {name: Variable(self.kept, np.dtype(float))}
        self.largest = largest

    def finish(self, states: Sequence[State]) -> Arrays:
        return {self.name: operators.values_of(states[0][0], -1 if self.largest else 1)}


def positions_of(places: Array, sizes: Sizes) -> dict[str, Array]:
    """Turns places into positions. Those are 0 for NOWHERE, and on an axis without effect."""
    places = np.maximum(places, 0)
    return {dim: places // step % sizes[dim] for dim, step in place_steps(sizes).items()}


class ArgExtreme(Reduction):
    """Gives the argmin or argmax as coordinates. Of equal points, the grid's first wins.

    `coordinates` maps each variable to its axis and that axis's labels, or None to count from 0.
    """

    def __init__(
        self,
        coordinates: dict[str, tuple[str, Array | None]],
        sizes: Sizes,
        value: Node,
        where: Node,
        over: Dims,
        largest: bool,
    ) -> None:
        super().__init__(
            sizes, [TopK(sort_key(value, largest), graph.terms_of(where), over, sizes)]
        )
        self.coordinates = coordinates
        self.variables = {
            name: Variable(self.kept, np.dtype(float) if labels is None else labels.dtype)
            for name, (_, labels) in coordinates.items()
        }

    def finish(self, states: Sequence[State]) -> Arrays:
        places = states[0][1][..., 0]
        at, is_found = positions_of(places, self.sizes), places != NOWHERE
        return {
            name: blanked(np.asarray(at[dim] if labels is None else labels[at[dim]]), is_found)
            for name, (dim, labels) in self.coordinates.items()
        }


class Ranking(Reduction):
    """Finds the best `count` points of the whole grid, with `columns` evaluated at each.

    With `per`, its equal values form groups, and only the best point of each group is ranked.
    `at_best` is a value that no point's own can beat, and that is NaN only where the point's is.
    """

    least_slots = 1  # for points that the scan keeps, however few are ranked

    def __init__(
        self,
        columns: dict[str, Column],
        sizes: Sizes,
        value: Node,
        where: Node,
        count: int,
        largest: bool,
        per: Source | None = None,
        at_best: Node | None = None,
    ) -> None:
        key, terms = sort_key(value, largest), graph.terms_of(where)
        self.slots = max(count, self.least_slots)
        if per is None:
            fold = TopK(key, terms, frozenset(sizes), sizes, self.slots)
        else:  # the best at each position along its axis, even if nothing else depends on that
            everywhere = Source(np.ones(per.values.shape, bool), per.dim)
            fold = TopK(key, [*terms, everywhere], frozenset(sizes) - per.dims, sizes)
        super().__init__(sizes, [fold])
        self.fold, self.key = fold, key
        self.bound = key if at_best is None else sort_key(at_best, largest)
        self.columns, self.count, self.per = columns, count, per
        self.variables = {n: Variable(frozenset([RANK]), c.dtype) for n, c in columns.items()}

    def finish(self, states: Sequence[State]) -> Arrays:
        places = self._top_places(states)
        return self._columns_at(positions_of(places, self.sizes), places != NOWHERE)

    def _top_places(self, states: Sequence[State]) -> Array:
        """Gives the places of the top points, best first, and NOWHERE once there are no more."""
        keys, places = (array.ravel() for array in states[0])
        if self.per is None:
            return places
        order = np.lexsort((places, keys))
        _, first_of_group = np.unique(self.per.values.ravel()[order], return_index=True)
        top = places[order[np.sort(first_of_group)[: self.slots]]]
        return np.append(top, np.full(self.slots - len(top), NOWHERE))

    def _columns_at(self, positions: dict[str, Array], is_found: Array) -> Arrays:
        roots = [column.node for column in self.columns.values()]
        found = self._evaluate(roots, positions, len(is_found))
        return {
            name: blanked(column.decode(values), is_found)
            for (name, column), values in zip(self.columns.items(), found, strict=True)
        }

    def _evaluate(self, roots: list[Node], positions: dict[str, Array], count: int) -> list[Array]:
        """Gives each node's values at `count` scattered points."""
        nodes = graph.at_points(roots, positions, RANK, self._take)
        tile = Tile({RANK: range(count)}, Tactics({RANK: count}, nodes))
        # The next tile would write over these values, so they are copied.
        return [np.broadcast_to(tile.value(node), count).copy() for node in nodes]

    def _take(self, values: Array, positions: Array) -> Array:
        """Gives a source's values at these positions on its axis."""
        return np.asarray(values[positions])


def reduction(
    name: str,
    op: str,
    node: Node,
    where: Node,
    over: Dims,
    sizes: Sizes,
    axes: dict[str, Source],
) -> Reduction:
    """Makes the reduction for a config's op. `axes` holds the values of the axes that have any."""
    if op == "count" and node.dtype != bool:
        node = graph.apply(operators.is_number, "bool", node)
    if node.dtype == bool and op in ("count", "mean", "any", "all"):
        return Tally(name, op, sizes, node, where, over)
    if op == "mean":
        return Mean(name, sizes, node, where, over)
    if op in ("min", "max"):
        return Extreme(name, sizes, node, where, over, op == "max")
    coordinates = {}
    for dim in (dim for dim in sizes if dim in over):
        labels = axes[dim].values if dim in axes else None
        coordinates[name if len(over) == 1 else f"{name}_{dim}"] = dim, labels
    return ArgExtreme(coordinates, sizes, node, where, over, op == "argmax")
