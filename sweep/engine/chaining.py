"""Decides which calls of a scan are compiled together, as a chain (see codegen/chain.py)."""

from collections.abc import Collection, Iterator, Sequence

from sweep.engine import graph
from sweep.engine.codegen.chain import Chain
from sweep.engine.graph import COSTLY, Call, Node, Result, Whole
from sweep.engine.grid import Dims
from sweep.jit.copies import is_vectorizable

LONGEST = 1500  # nanoseconds a point; the time to compile a chain grows faster than its length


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
