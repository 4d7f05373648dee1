"""Decides which calls of a scan are compiled together, as a chain (see codegen/chain.py)."""

from collections.abc import Collection, Iterator, Sequence

from sweep.engine import graph
from sweep.engine.codegen.chain import Chain
from sweep.engine.graph import COSTLY, Call, Node, Result, Whole
from sweep.engine.grid import Dims
from sweep.jit.vectors import is_vectorizable

LONGEST = 1500  # nanoseconds a point; the time to compile a chain grows faster than its length


def chains_for(steps: Sequence[Sequence[Node]], held: Collection[Node]) -> Iterator[Chain]:
    """Chains the calls among `held` that lie on the same axes and are first needed in one step.

    `steps` lists the nodes that a tile is asked for, in order. A later step may be gated by an
    earlier one, so its calls must be free to run at fewer points.
    """
    roots = [root for step in steps for root in step]
    nodes = graph.walk(roots)
    for group in _groups(steps, held):
        for calls in _pieces(group):
            others = (node for node in nodes if node not in calls)
            read = {*roots, *(source for node in others for source in node.inputs)}
            own = (node for node in nodes if isinstance(node, Result) and node.call in calls)
            if sum(call.cost for call in calls) >= COSTLY:
                yield Chain(calls, [result for result in own if result in read])


def _groups(steps: Sequence[Sequence[Node]], held: Collection[Node]) -> list[list[Call]]:
    """Sorts the calls into groups, none of which needs its own results by way of another node.

    For that, a node's depth counts the nodes on its axes that it needs, one after the other, and
    that cannot be chained. Only calls of equal depth share a group.
    """
    groups: dict[tuple[int, Dims, int], list[Call]] = {}
    depths: dict[Node, int] = {}
    for number, step in enumerate(steps):
        for node in (node for node in graph.walk(step) if node not in depths):
            depth = max((depths[n] for n in node.inputs if n.dims == node.dims), default=0)
            if isinstance(node, Call) and node in held and _may_chain(node):
                groups.setdefault((number, node.dims, depth), []).append(node)
            elif node.inputs and not isinstance(node, Result):
                depth += 1
            depths[node] = depth
    return list(groups.values())


def _may_chain(call: Call) -> bool:
    """Says whether a call may join others. One that is not vectorized would slow them all."""
    is_by_point = bool(call.dims) and not any(isinstance(node, Whole) for node in call.inputs)
    return is_by_point and is_vectorizable(call.kernel.function)


def _pieces(calls: Sequence[Call]) -> Iterator[list[Call]]:
    """Cuts a group into pieces that each cost no more than LONGEST."""
    piece: list[Call] = []
    for call in calls:
        if piece and sum(other.cost for other in piece) + call.cost > LONGEST:
            yield piece
            piece = []
        piece.append(call)
    yield piece
