"""Evaluates nodes on one cache-sized window of the grid at a time."""

import threading
from collections.abc import Callable
from functools import reduce
from math import prod
from typing import Any, NamedTuple

import numpy as np

from sweep.engine import operators
from sweep.engine.chains import Chain
from sweep.engine.folds import Fold, State
from sweep.engine.graph import COSTLY, Call, Node, Picked, Result, Source, Whole
from sweep.engine.grid import Array, Shape, Window, axes_in, part, shape_in
from sweep.engine.tactics import Route, Tactics

MOST_NEEDED = 0.85  # beyond this share of the points, picking them out costs more than it saves

# These need no kernel: NumPy broadcasts their inputs without copying them.
_IN_NUMPY: dict[Any, Callable[..., Any]] = {
    operators.within: operators.within,
    operators.is_number: operators.is_number,
    operators.key_of: operators.keys_of,
}
_thread = threading.local()


class Values(NamedTuple):
    """Holds a node's arrays: one, or one for each result of a call."""

    arrays: list[Array]
    known: Array | None = None  # the points at which they are right; None for all


class Tile:
    """Moves a window through a block, and keeps a node's values until one of its axes moves.

    A node in `outputs` is computed straight into its array there, which starts as zeros, if it can.
    `positions` says where on their own axes the `Picked` nodes take their values.
    """

    def __init__(
        self,
        block: Window,
        tactics: Tactics,
        outputs: dict[Node, Array] | None = None,
        positions: dict[str, Array] | None = None,
    ) -> None:
        self.window = self._block = block
        self._tactics, self._outputs = tactics, outputs or {}
        self._positions = positions or {}
        self._output_of = {self._origin(n): n for n in self._outputs if isinstance(n, Result)}
        self._values: dict[Node, Values] = {}
        self._spreads: dict[tuple[Node, Shape], Array] = {}
        self._buffers: dict[Any, Array] = {}
        self._pool: list[Array] = vars(_thread).setdefault("pool", [])

    def move(self, window: Window) -> None:
        moved = {dim for dim, span in window.items() if span != self.window[dim]}
        self._values = {n: v for n, v in self._values.items() if moved.isdisjoint(n.dims)}
        self._spreads = {k: v for k, v in self._spreads.items() if moved.isdisjoint(k[0].dims)}
        self.window = window

    def value(self, node: Node, needed: Array | None = None) -> Array:
        """Gives the node's values on the window.

        They are right at least where `needed`, until the window moves or the thread starts a Tile.
        """
        origin, index = self._origin(node)
        return self._evaluated(origin, needed).arrays[index]

    def add(self, fold: Fold, state: State) -> None:
        """Adds the window's points to a state that lies over it."""
        self._follow(self._tactics.routes[fold], state, None)

    def _origin(self, node: Node) -> tuple[Node, int]:
        """Gives the node whose evaluation yields this one's array, and that array's position."""
        if isinstance(node, Result) and node not in self._tactics.routes:
            return self._tactics.chained.get(node, (node.call, node.index))
        return node, 0

    def _evaluated(self, node: Node, needed: Array | None) -> Values:
        old = self._values.get(node)
        if old and old.known is None:
            return old
        wanted = None  # what is known once this is done
        if needed is not None and node.is_costly:
            wanted = self._on_axes_of(node, needed)
            if old and old.known is not None:
                wanted = wanted | old.known
                if np.array_equal(wanted, old.known):
                    return old
            if np.count_nonzero(wanted) > MOST_NEEDED * wanted.size:
                wanted = None
        new = self._values[node] = Values(self._evaluate(node, wanted, old), wanted)
        return new

    def _on_axes_of(self, node: Node, needed: Array) -> Array:
        """Finds where a node is needed for any position along the axes that it ignores."""
        ignored = axes_in(self.window, frozenset(self.window) - node.dims)
        return np.broadcast_to(needed.any(ignored, keepdims=True), shape_in(self.window, node.dims))

    def _evaluate(self, node: Node, wanted: Array | None, old: Values | None) -> list[Array]:
        shape = shape_in(self.window, node.dims)
        if isinstance(node, Whole):
            return [node.values]
        if isinstance(node, Picked):
            assert node.source.dim
            return [node.source.values[self._positions[node.source.dim]].reshape(shape)]
        if isinstance(node, Source):
            span = self.window[node.dim] if node.dim else None
            values = node.values if span is None else node.values[span.start : span.stop]
            return [values.reshape(shape)]
        if isinstance(node, Call) and (in_numpy := _IN_NUMPY.get(node.kernel.function)):
            return [np.asarray(in_numpy(*(self.value(n, wanted) for n in node.inputs)))]
        if isinstance(node, Call | Chain):
            if wanted is not None and node.cost >= COSTLY:
                return self._call_where(node, shape, wanted, old)
            return self._call(node, shape, wanted)
        route = self._tactics.routes[node]
        if node in self._outputs and wanted is None:
            result = self._part_of_output(node)
        else:
            result = self._buffer(node, shape_in(self.window, route.fold.kept), route.fold.dtype)
            if route.fold.value is None:  # points at which a term fails may be left alone
                result.fill(0)
        self._follow(route, [result], wanted)
        return [result]

    def _part_of_output(self, node: Node) -> Array:
        return part(self._outputs[node], node.dims, self.window, self._block)

    def _follow(self, route: Route, state: State, wanted: Array | None) -> None:
        fold, gates, fused = route
        if not all(self.value(gate).any() for gate in dict.fromkeys(gates.values())):
            return  # the cheaper terms leave no point to add

        def value(node: Node) -> Array:
            return self.value(node, self.value(gates[node]) > 0 if node in gates else wanted)

        if fused:
            fused.add(state, [*map(value, fused.nest.arrays)], self.window)
        else:
            narrowest_first = sorted(map(value, fold.terms), key=np.size)
            everywhere = np.ones(shape_in(self.window, frozenset()), bool)
            holds = np.asarray(reduce(np.logical_and, narrowest_first or [everywhere]))
            fold.add(state, None if fold.value is None else value(fold.value), holds, self.window)

    def _call(self, call: Call | Chain, shape: Shape, wanted: Array | None) -> list[Array]:
        inputs = self._inputs(call, shape, wanted)
        results = []
        for index, dtype in enumerate(call.dtypes):
            output = self._output_of.get((call, index)) if wanted is None else None
            if output and (view := self._part_of_output(output)).flags.c_contiguous:
                results.append(view)
            else:
                results.append(self._buffer((call, index), shape, dtype))
        self._run(call, inputs, [result.reshape(-1) for result in results])
        return results

    def _call_where(
        self, call: Call | Chain, shape: Shape, wanted: Array, old: Values | None
    ) -> list[Array]:
        """Gathers the inputs at the points that are missing, and scatters the results."""
        missing = np.flatnonzero(wanted & ~old.known if old and old.known is not None else wanted)
        found = [np.empty(len(missing), dtype) for dtype in call.dtypes]
        if len(missing):
            self._run(call, self._inputs_at(missing, call, shape, wanted), found)
        results = []
        for index, values in enumerate(found):
            results.append(result := self._buffer((call, index), shape, values.dtype))
            if not old:
                result.fill(np.nan if result.dtype == float else 0)
            result.reshape(-1)[missing] = values
        return results

    def _inputs(self, call: Call | Chain, shape: Shape, wanted: Array | None) -> list[Array]:
        """Gives the flat arrays that a call takes. A chain takes a scalar as it is."""
        is_chain = isinstance(call, Chain)
        return [
            self.value(n).ravel() if is_chain and not n.dims else self._spread(n, shape, wanted)
            for n in call.inputs
        ]

    def _inputs_at(
        self, places: Array, call: Call | Chain, shape: Shape, wanted: Array
    ) -> list[Array]:
        """Gives what `_inputs` does, at only these places of the flat arrays."""
        places_in = {shape: places}  # the same points, within an input of each shape
        inputs = []
        for node in call.inputs:
            value = self.value(node, wanted)
            if isinstance(node, Whole) or (isinstance(call, Chain) and not node.dims):
                inputs.append(value.ravel())
                continue
            if value.shape not in places_in:
                own = np.arange(value.size).reshape(value.shape)
                places_in[value.shape] = np.broadcast_to(own, shape).ravel()[places]
            inputs.append(value.take(places_in[value.shape]))
        return inputs

    def _run(self, call: Call | Chain, inputs: list[Array], results: list[Array]) -> None:
        if isinstance(call, Chain):
            call.run(*inputs, *results)
        elif self._tactics.is_small or not call.dims:
            call.kernel.run_few(*inputs, *results)
        else:
            call.kernel.compiled()(*inputs, *results)

    def _spread(self, node: Node, shape: Shape, wanted: Array | None) -> Array:
        """Gives the node's value at every point of `shape`, flat, as a kernel takes it."""
        flat = self._spreads.get((node, shape))
        if flat is None:
            value = self.value(node, wanted)
            if value.shape != shape and not isinstance(node, Whole):
                narrow, value = value, self._buffer(("spread", node), shape, value.dtype)
                np.copyto(value, narrow)
            flat = value.ravel()
            if wanted is None or not node.is_costly:
                self._spreads[node, shape] = flat
        return flat

    def _buffer(self, key: Any, shape: Shape, dtype: Any) -> Array:
        """Gives scratch space, which a thread keeps between blocks, as fresh pages are slow."""
        buffer = self._buffers.get((key, shape))
        if buffer is None:
            slot, size = len(self._buffers), prod(shape) * np.dtype(dtype).itemsize
            if slot == len(self._pool) or len(self._pool[slot]) < size:
                self._pool[slot : slot + 1] = [np.empty(size, np.uint8)]
            buffer = self._buffers[key, shape] = self._pool[slot][:size].view(dtype).reshape(shape)
        return buffer
