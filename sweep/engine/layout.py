"""Cuts a grid into blocks, and blocks into tiles.

The cuts depend on the grid and the graph alone, never on the machine, so that a run can be
resumed anywhere and sums are added in the same order.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import ceil

from sweep.engine.graph import Call, Node, Variable
from sweep.engine.grid import Dims, Window
from sweep.engine.grid import Sizes as Sizes
from sweep.engine.grid import points as points

TILE_POINTS = 2**17  # of each array: 1 MiB of floats
BLOCK_BYTES = 2**25  # of what a block stores over one set of axes
BLOCK_NANOSECONDS = (4e6, 4e8)  # long against a task's overhead; short to wait for, or to lose
CHUNK_NANOSECONDS = 2e6  # to write a variable's chunk and read it back
CALL_NANOSECONDS = 4e5  # several times what it takes to start a kernel, which holds the GIL
FEW_BLOCKS = 24  # enough to share a small sweep evenly among the cores
MANY_BLOCKS = 20_000  # beyond which blocks grow longer instead
RUN = 1024  # points in a row of memory that a cut leaves alone if it can

TYPICAL_PIECES = 64  # into which an axis is cut, if it is cut at all
HARMLESS_WASTE = 0.1  # of all the work

Caps = Mapping[Dims, float]  # the most points that a piece may have over each set of axes


def total_work(sizes: Sizes, nodes: Iterable[Node]) -> float:
    """Estimates the time to evaluate these nodes, in nanoseconds."""
    return sum(node.cost * points(sizes, node.dims) for node in nodes if node.cost)


def cutting_order(sizes: Sizes, nodes: Sequence[Node]) -> list[str]:
    """Lists the axes in the order in which to cut them.

    Every piece of an axis repeats the work that ignores that axis. Where that waste is harmless,
    the outermost axis comes first, which keeps memory in one piece. The others follow, least first.
    """
    total = total_work(sizes, nodes)

    def waste(dim: str) -> float:
        ignoring = total_work(sizes, (node for node in nodes if dim not in node.dims))
        repeated = ignoring * (min(sizes[dim], TYPICAL_PIECES) - 1)
        return repeated if repeated > HARMLESS_WASTE * total else 0

    return sorted(sizes, key=waste)


def block_shape(
    sizes: Sizes, nodes: Sequence[Node], stored: Collection[Variable], uncut: Dims
) -> Sizes:
    """Chooses the shape of a block, which yields a chunk of each variable in `stored`.

    1. A small sweep is cut into FEW_BLOCKS, unless they would be too short.
    2. A larger one has blocks of the longest duration,
    3. and a huge one has MANY_BLOCKS.
    4. Whatever its duration, a block's results must fit BLOCK_BYTES.
    """
    total = total_work(sizes, nodes)
    shortest, longest = BLOCK_NANOSECONDS
    calls = sum(isinstance(node, Call) for node in nodes)
    shortest = max(
        shortest, CHUNK_NANOSECONDS * len(stored), min(CALL_NANOSECONDS * calls, longest)
    )
    duration = min(max(total / FEW_BLOCKS, shortest), longest)
    duration = max(duration, total / MANY_BLOCKS)
    costs: dict[Dims, float] = {}
    for node in nodes:
        costs[node.dims] = costs.get(node.dims, 0) + node.cost
    caps: dict[Dims, float] = {dims: ceil(duration / cost) for dims, cost in costs.items() if cost}
    point_bytes: Counter[Dims] = Counter()
    for variable in stored:
        point_bytes[variable.dims] += variable.dtype.itemsize
    for dims, size in point_bytes.items():
        caps[dims] = min(caps.get(dims, BLOCK_BYTES), BLOCK_BYTES / size)
    return _cut(sizes, [dim for dim in cutting_order(sizes, nodes) if dim not in uncut], caps)


def tile_shape(block: Sizes, held: Iterable[Node], order: list[str]) -> Sizes:
    """Chooses the shape of a tile, which has an array for each node in `held`."""
    return _cut(block, order, {node.dims: TILE_POINTS for node in held})


def _cut(sizes: Sizes, order: list[str], caps: Caps) -> Sizes:
    """Gives the shape of even pieces within the caps. It cuts the axes in `order`, in turn.

    The first round spares a RUN of the innermost points. The second cuts those too, if it must.
    """
    shape = dict(sizes)
    narrowest_first = sorted(caps, key=lambda dims: (len(dims), sorted(dims)))
    for least in (_innermost_run(sizes), dict.fromkeys(sizes, 1)):
        for dims in narrowest_first:
            for dim in (dim for dim in order if dim in dims):
                fitting = int(shape[dim] * caps[dims] / points(shape, dims))
                shape[dim] = min(shape[dim], max(least[dim], fitting))
    pieces = {dim: ceil(size / shape[dim]) for dim, size in sizes.items()}
    return {dim: ceil(size / pieces[dim]) for dim, size in sizes.items()}


def _innermost_run(sizes: Sizes) -> Sizes:
    """Gives the least shape that has RUN points in a row of memory."""
    shape, run = {}, 1
    for dim in reversed(sizes):
        shape[dim] = min(sizes[dim], ceil(RUN / run))
        run *= shape[dim]
    return shape


def windows(outer: Window, shape: Sizes, order: list[str]) -> Iterator[Window]:
    """Yields the pieces of `outer`. The first axis of `order` moves most slowly."""
    pieces = [
        [outer[dim][at : at + shape[dim]] for at in range(0, len(outer[dim]), shape[dim])]
        for dim in order
    ]
    for spans in product(*pieces):
        yield outer | dict(zip(order, spans, strict=True))
