"""Compiles several calls on the same axes as one loop, with no arrays between them.

The compiler then sees all of them at once. It computes only once what they have in common, drops
the results that nothing reads, and drops the terms that a fixed number makes needless. It changes
no arithmetic, so the results are those of the separate kernels, bit for bit.

Names in the source: `a0`, `a1` are the arrays that are read, `v0`, `v1` the calls' results, and
`r0`, `r1` the arrays that are written.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from sweep.engine import graph
from sweep.engine.graph import COSTLY, Call, Fixed, Node, Result, Whole
from sweep.engine.grid import Array, Dims
from sweep.jit.cache import Code
from sweep.jit.copies import is_vectorizable
from sweep.jit.kernels import Tiered, element
from sweep.jit.primitives import interleave_loop, promise_no_overlap, use_widest_vectors

LONGEST = 1500  # nanoseconds a point; the time to compile a chain grows faster than its length

_GLOBALS = {
    "use_widest_vectors": use_widest_vectors,
    "promise_no_overlap": promise_no_overlap,
    "interleave_loop": interleave_loop,
    "float64": np.float64,
    "inf": np.inf,
    "nan": np.nan,
}


class Chain(Node):
    """Applies `calls`, which are listed inputs first, and keeps only `results`.

    It takes a flat array for each of its inputs. That of an input without axes has one number.
    """

    def __init__(self, calls: Sequence[Call], results: Sequence[Result]) -> None:
        self._numbers = {call: number for number, call in enumerate(calls)}
        self.calls, self.results = tuple(calls), tuple(results)
        self.dtypes = tuple(result.call.dtypes[result.index] for result in results)
        self.cost = sum(call.cost for call in calls)
        taken = dict.fromkeys(node for call in calls for node in call.inputs)
        self.inputs = tuple(n for n in taken if not (isinstance(n, Fixed) or self._is_inside(n)))

        self.source = "\n".join(self._lines()) + "\n"
        namespace: dict[str, Any] = {}
        for call in calls:
            namespace |= call.kernel.namespace(self._function_name(call))
        self._namespace = tuple((namespace | _GLOBALS).items())
        self._read = tuple(node.dtype for node in self.inputs)
        self._written = tuple(result.dtype for result in results)

    def run(self, *arrays: Array) -> None:
        kernel = generated("chain", self.source, self._namespace, self._read, self._written)
        kernel.compiled()(*arrays)

    def _is_inside(self, node: Node) -> bool:
        return isinstance(node, Result) and node.call in self._numbers

    def _lines(self) -> Iterator[str]:
        read = [f"a{n}" for n in range(len(self.inputs))]
        written = [f"r{n}" for n in range(len(self.results))]
        yield f"def kernel(count, {', '.join(read + written)}):"
        yield "    promise_no_overlap()"
        yield "    use_widest_vectors()"
        yield "    for i in range(count):"
        for call, number in self._numbers.items():
            function, values = self._function_name(call), [*map(self._value, call.inputs)]
            yield f"        v{number} = {call.kernel.call_source(function, values)}"
        for array, result in zip(written, self.results, strict=True):
            yield f"        {array}[i] = {self._value(result)}"
        yield "    interleave_loop()"

    def _function_name(self, call: Call) -> str:
        return f"{call.kernel.function.__name__}_{self._numbers[call]}"

    def _value(self, node: Node) -> str:
        """Gives an expression for the node at the point `i`."""
        if isinstance(node, Fixed):
            return repr(float(node.values))
        if not self._is_inside(node):
            return element(
                f"a{self.inputs.index(node)}", "i" if node.dims else "0", node.dtype.name
            )
        assert isinstance(node, Result)
        dtypes, name = node.call.dtypes, f"v{self._numbers[node.call]}"
        value = f"{name}[{node.index}]" if len(dtypes) > 1 else name
        # A formula may return a whole number, which an array of floats would have converted.
        return f"float64({value})" if dtypes[node.index] == "float64" else value


def chains_for(steps: Sequence[Sequence[Node]], eligible: Collection[Node]) -> Iterator[Chain]:
    """Chains the calls in `eligible` that lie on the same axes and are first needed in one step.

    `steps` lists the nodes that a tile is asked for, in order. A later step may be gated by an
    earlier one, so its calls must be free to run at fewer points.
    """
    roots = [root for step in steps for root in step]
    nodes = graph.walk(roots)
    pieces = [piece for group in _groups(steps, eligible) for piece in _pieces(group)]
    piece_of: dict[Node, int] = {call: n for n, calls in enumerate(pieces) for call in calls}
    # A chain keeps the results that a tile is asked for, and those that a node outside it reads.
    reads: list[tuple[int | None, Node]] = [(None, root) for root in roots]
    reads += [(piece_of.get(node), source) for node in nodes for source in node.inputs]
    kept: list[list[Result]] = [[] for _ in pieces]
    for reader, node in reads:
        if isinstance(node, Result) and piece_of.get(node.call, reader) != reader:
            kept[piece_of[node.call]].append(node)
    for calls, results in zip(pieces, kept, strict=True):
        if sum(call.cost for call in calls) >= COSTLY:
            yield Chain(calls, list(dict.fromkeys(results)))


def _groups(steps: Sequence[Sequence[Node]], eligible: Collection[Node]) -> list[list[Call]]:
    """Sorts the calls into groups, none of which needs its own results by way of another node.

    For that, a node's depth counts the costly nodes on its axes that it needs, one after the other,
    and that cannot be chained. Only calls of equal depth share a group.
    """
    groups: dict[tuple[int, Dims, int], list[Call]] = {}
    depths: dict[Node, int] = {}
    for number, step in enumerate(steps):
        for node in (node for node in graph.walk(step) if node not in depths):
            depth = max((depths[n] for n in node.inputs if n.dims == node.dims), default=0)
            if isinstance(node, Call) and node in eligible and _may_chain(node):
                groups.setdefault((number, node.dims, depth), []).append(node)
            elif node.is_costly and not isinstance(node, Result):
                depth += 1
            depths[node] = depth
    return list(groups.values())


def _may_chain(call: Call) -> bool:
    """Says whether a call may join others. One that is not vectorized would slow them all.

    A chain may be gated, so it takes no cheap call, whose results are expected at every point.
    """
    is_by_point = bool(call.dims) and not any(isinstance(node, Whole) for node in call.inputs)
    return call.is_costly and is_by_point and is_vectorizable(call.kernel.function)


def _pieces(calls: Sequence[Call]) -> Iterator[list[Call]]:
    """Cuts a group into pieces that each cost no more than LONGEST."""
    piece: list[Call] = []
    for call in calls:
        if piece and sum(other.cost for other in piece) + call.cost > LONGEST:
            yield piece
            piece = []
        piece.append(call)
    yield piece


@cache
def generated(
    title: str,
    source: str,
    namespace: tuple[tuple[str, Any], ...],
    read: tuple[np.dtype[Any], ...],
    written: tuple[np.dtype[Any], ...],
) -> Tiered:
    """Gives the kernel of a chain or a nest. Sweeps that differ only in numbers share it."""
    inputs, results = ([dtype.name for dtype in group] for group in (read, written))
    return Tiered(Code(title, source, dict(namespace), inputs, results))
