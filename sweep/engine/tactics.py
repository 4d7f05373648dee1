"""Decides how each node of a scan is evaluated: what is fused, chained and gated.

These choices depend on the sweep alone, never on the machine.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sweep.engine import graph, layout
from sweep.engine.chains import Chain, chains_for
from sweep.engine.folds import Fold, Store, Sum
from sweep.engine.graph import CHEAP, COSTLY, AllOf, Call, Node, Result
from sweep.engine.grid import Dims, Sizes, points
from sweep.engine.nests import Fused, Nest

# Compiling a nest takes about a second, once. It is worth that
FUSED_GRID = 2**22  # on a grid of so many points,
FUSED_POINTS = 2**20  # for nodes that have so many themselves,
FUSED_SHARE = 0.05  # if a nanosecond at each of those is this share of the other calls' work.

# Compiling chains takes some seconds, once for each form of sweep. It is worth that
CHAINED_WORK = 5e8  # where the costly calls take so many nanoseconds,
CHAINED_POINTS = 500_000  # for calls that have so many points.

# No compiler is called, at first, for a sweep with
FEW_POINTS = 5000  # at most so many points,
LITTLE_WORK = 3e7  # and so many nanoseconds of work.

MOST_LOOPS = 16  # Python nests no more than 20 blocks
LONG_ROW = 10  # points that make up for starting a row

Gates = dict[Node, Sum]


class Route(NamedTuple):
    """Says how a fold is done. A node in `gates` is needed only where that count is not zero."""

    fold: Fold
    gates: Gates
    fused: Fused | None


class Tactics:
    """Chooses a route for the `outputs` and `folds` of one scan.

    `sizes` has the axes in the order that the tiles' arrays have them, with the row axis last.
    `held` lists the nodes for which a tile needs an array.
    `chained` gives the chain that computes a result, and its position among that chain's results.
    """

    def __init__(
        self,
        sizes: Sizes,
        outputs: Sequence[Node],
        folds: Sequence[Fold] = (),
        is_one_of_many: bool = False,
    ) -> None:
        self.sizes = sizes
        self.nodes = graph.walk([*outputs, *folds])
        self.widest = max((points(sizes, node.dims) for node in self.nodes), default=1)
        self.work = layout.total_work(sizes, self.nodes)
        self.is_small = (
            not is_one_of_many and self.widest <= FEW_POINTS and self.work <= LITTLE_WORK
        )
        self._unfused_work = layout.total_work(sizes, [n for n in self.nodes if n.cost > CHEAP])

        if row := self._row_axis(outputs):
            # A node without the row axis runs along its last, so that should not be a single point.
            order = sorted(sizes, key=lambda dim: (dim == row, sizes[dim] > 1))
            self.sizes = {dim: sizes[dim] for dim in order}
        self.routes: dict[Node, Route] = {}
        self.held: set[Node] = set()
        self._visited: set[Node] = set()
        for root in [*outputs, *folds]:
            self._visit(root)

        self.chained: dict[Node, tuple[Chain, int]] = {}
        if not is_one_of_many and self._costly_work(self.nodes) >= CHAINED_WORK:
            wide = {node for node in self.held if points(sizes, node.dims) >= CHAINED_POINTS}
            for chain in chains_for(self._steps([*outputs, *folds]), wide):
                self.chained |= {result: (chain, n) for n, result in enumerate(chain.results)}

    def why_not_fused(self, dims: Dims) -> str:
        """Gives the reason against a nest over these axes, or nothing if one is worth it."""
        count = points(self.sizes, dims)
        if points(self.sizes, self.sizes) < FUSED_GRID:
            return f"the grid has under {FUSED_GRID:,} points"
        if count < FUSED_POINTS or not dims:
            return f"its own axes have under {FUSED_POINTS:,} points"
        if count < FUSED_SHARE * self._unfused_work:
            return "costly formulas take nearly all the time"
        if len(dims) > MOST_LOOPS:
            return f"it has over {MOST_LOOPS} axes"
        return ""

    def _is_wide(self, dims: Dims) -> bool:
        return not self.why_not_fused(dims)

    def _may_fuse(self, node: Node) -> bool:
        """Says whether a nest should compute this node: a cheap one with many points."""
        is_cheap = isinstance(node, Call | AllOf) and node.cost <= CHEAP and bool(node.dims)
        return is_cheap and points(self.sizes, node.dims) >= FUSED_POINTS

    def _row_axis(self, outputs: Sequence[Node]) -> str | None:
        """Chooses the axis of the innermost loops, for the widest work.

        1. Where that is stored, it is the innermost long axis, so that memory is written in order.
        2. Otherwise, a long axis with ranges on it is best: they leave most of each row unvisited.
        3. Failing those, the longest axis starts the fewest rows.
        """
        sizes = self.sizes
        fusable = [
            node.dims for node in self.nodes if isinstance(node, Fold) or self._may_fuse(node)
        ]
        widest = max(fusable, key=lambda dims: points(sizes, dims), default=frozenset())
        if not self._is_wide(widest):
            return None
        innermost_first = [dim for dim in reversed(sizes) if dim in widest]
        if any(node.dims == widest for node in outputs):
            choices = [dim for dim in innermost_first if sizes[dim] >= LONG_ROW][:1]
        else:
            ranges = filter(None, map(graph.range_of, self.nodes))
            ranged = {found.axis.dim for found in ranges if found.axis.is_rising}
            choices = [dim for dim in innermost_first if dim in ranged and sizes[dim] >= LONG_ROW]
        return max(choices or innermost_first, key=sizes.__getitem__)

    def _visit(self, node: Node) -> None:
        if node in self._visited:
            return
        self._visited.add(node)
        is_fusable = isinstance(node, Result) and self._may_fuse(node.call)
        if isinstance(node, Fold):
            self._route(node, node)
        elif isinstance(node, AllOf) or (is_fusable and self._is_wide(node.dims)):
            is_mask = node.dtype == bool
            self._route(node, Store(None, graph.terms_of(node)) if is_mask else Store(node, ()))
        else:
            self._hold([node, *node.inputs])

    def _hold(self, nodes: Sequence[Node]) -> None:
        self.held.update(nodes)
        for node in nodes:
            self._visit(node)

    def _route(self, node: Node, fold: Fold, gates: Gates | None = None) -> None:
        gates = self._gates(fold) if gates is None else gates
        if self._is_wide(fold.dims):
            nest = Nest(fold, self.sizes, self._may_fuse)
            self.routes[node] = Route(fold, gates, Fused(nest))
            self._hold(nest.arrays)
        else:
            self.routes[node] = Route(fold, gates, None)
            self.held.add(node)
            self._hold(fold.inputs)

    def _steps(self, roots: Sequence[Node]) -> list[list[Node]]:
        """Lists what a tile is asked for: all that is needed everywhere, then each gated node."""
        everywhere = [root for root in roots if root not in self.routes]
        routes = [self.routes[root] for root in roots if root in self.routes]
        gated: list[list[Node]] = []
        for fold, gates, _ in sorted(routes, key=lambda route: len(route.fold.terms)):
            everywhere += [node for node in fold.inputs if node not in gates]
            gated += [[node] for node in self._in_turn(fold) if node in gates]
        return [everywhere, *gated]

    def _costly_work(self, nodes: Sequence[Node]) -> float:
        return layout.total_work(self.sizes, [node for node in nodes if node.cost >= COSTLY])

    def _in_turn(self, fold: Fold) -> list[Node]:
        """Lists a fold's terms, cheapest first, and then its value."""
        terms = sorted(fold.terms, key=lambda term: self._costly_work(graph.walk([term])))
        return terms if fold.value is None else [*terms, fold.value]

    def _gates(self, fold: Fold) -> Gates:
        """Gates each term by the cheaper ones, and the value by all the terms."""
        gates: Gates = {}
        seen: set[Node] = set()
        if not fold.is_costly:
            return gates
        in_turn = self._in_turn(fold)
        for count, root in enumerate(in_turn):
            new = [node for node in graph.walk([root]) if node not in seen]
            seen.update(new)
            earlier = in_turn[:count]
            if earlier and self._costly_work(new) > points(self.sizes, graph.dims_of(earlier)):
                kept = graph.dims_of(node for node in new if node.cost >= COSTLY)
                gate = Sum(None, earlier, graph.dims_of(earlier) - kept)
                self._route(gate, gate, dict(gates))
                gates |= {node: gate for node in new if node.is_costly}
        return gates
