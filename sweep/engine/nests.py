"""Arranges a fold and its cheap nodes as one nest of loops, with no arrays between them.

The innermost loop runs along the row axis, and each other axis has an outer loop. A node's level is
the number of outer loops that must be open before it is known. It is computed at that level: as a
number, or as a whole row if it depends on the row axis. What is not computed in the nest is read
from an array that the tile provides.
"""

from collections.abc import Callable

from sweep.engine import graph
from sweep.engine.folds import Fold, Store
from sweep.engine.graph import Node, Range, Result
from sweep.engine.grid import Dims, Sizes, points

# Loops that leave the order of memory write to many places at once. That is harmless if
FEW_STREAMS = 32  # the places are no more than this,
LONG_BURST = 256  # or if so many points are written to one place before the next.


class Nest:
    """Orders the loops of a fold, and sorts its nodes into those computed and those read.

    `sizes` are in the order of the tile's arrays. `may_fuse` says which nodes are worth it.
    """

    def __init__(self, fold: Fold, sizes: Sizes, may_fuse: Callable[[Node], bool]) -> None:
        self.fold = fold
        self.axes = [dim for dim in sizes if dim in fold.dims]  # in the order of memory
        self.row = self.axes[-1]
        self.outer = self._outer_order(sizes, may_fuse)
        # Where the value is the same all along a folded row, counting the row's points will do.
        value_dims = frozenset() if fold.value is None else fold.value.dims
        self.counts_rows = self.row in fold.over and self.row not in value_dims

        # A range along a rising row axis is not tested at each point: it shortens the row.
        self.ranges: list[Range] = []
        self.terms: list[Node] = []
        for term in fold.terms:
            found = graph.range_of(term)
            if found and found.axis.dim == self.row and found.axis.is_rising:
                self.ranges.append(found)
            else:
                self.terms.append(term)

        self.computed: list[Node] = []  # inputs first
        self.arrays: list[Node] = []
        for node in [*self.terms, *(node for found in self.ranges for node in found)]:
            self._take(node, may_fuse)
        if fold.value is not None:
            self._take(fold.value, may_fuse)

    def level(self, dims: Dims) -> int:
        return max((self.outer.index(dim) + 1 for dim in dims - {self.row}), default=0)

    def level_of_row_terms(self) -> int:
        """Gives the level at which all the terms that depend on the row axis are known."""
        return self.level(graph.dims_of(term for term in self.terms if self.row in term.dims))

    def may_unroll(self) -> bool:
        """Says whether the last outer loop may move inside the row, whose ends it must not set."""
        levels = [self.level(found.low.dims | found.high.dims) for found in self.ranges]
        return isinstance(self.fold, Store) and max(levels, default=0) < len(self.outer)

    def _outer_order(self, sizes: Sizes, may_fuse: Callable[[Node], bool]) -> list[str]:
        """Orders the outer loops so that work that ignores an axis is done outside its loop."""
        nodes = [node for node in graph.walk(self.fold.inputs) if may_fuse(node)]

        def work_that_ignores(dim: str) -> float:
            may_move = sizes[dim] <= FEW_STREAMS or sizes[self.row] >= LONG_BURST
            if isinstance(self.fold, Store) and not may_move:
                return 0
            return sum(n.cost * points(sizes, n.dims) for n in nodes if dim not in n.dims)

        return sorted(self.axes[:-1], key=work_that_ignores)

    def _take(self, node: Node, may_fuse: Callable[[Node], bool]) -> None:
        if node in self.computed or node in self.arrays:
            return
        # Inside a loop over an axis that it ignores, a node would be computed again and again.
        is_repeated = not node.dims.issuperset(self.outer[: self.level(node.dims)])
        if is_repeated or not may_fuse(node.call if isinstance(node, Result) else node):
            self.arrays.append(node)
        else:
            for other in node.inputs:
                self._take(other, may_fuse)
            self.computed.append(node)
