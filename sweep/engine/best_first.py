"""Ranks a grid without computing the points that cannot win.

A ranking's **bound** is a cheap key that no point's own key is less than. Each position on the
bound's axes is a **candidate**, and stands for all the points along the other axes. A block takes
its candidates in the order of their bounds, and stops at the first that is behind all its leaders.
"""

from collections.abc import Collection, Iterable
from math import ceil, log2

import numpy as np

from sweep.engine import graph, layout
from sweep.engine.columns import Arrays, Variable
from sweep.engine.folds import Least, State
from sweep.engine.graph import Node
from sweep.engine.grid import Array, Sizes, Window, place_steps, points, shape_in
from sweep.engine.operators import NO_KEY
from sweep.engine.reductions import Ranking, Reduction, positions_of
from sweep.engine.scan import Block, Region
from sweep.engine.tactics import Tactics
from sweep.engine.tile import Tile

CANDIDATE = "candidate "  # the axis along which they lie; no axis of a user has this name
LEAST_BATCH = 2**15  # points: enough to make up for starting a tile, which holds the GIL
BATCH_SHARE = 0.25  # of the points done so far; the last batch may be nearly all in vain
GOLDEN_RATIO = 1.618033988749895  # its multiples never fall into step with an axis
LEAST_SAVING = 1e8  # nanoseconds of work that the bound must be able to save
MOST_REPEATED = 1.5  # the factor on the work, if the bound should rule nothing out


class BestFirstScan:
    """Computes one ranking. It offers what a `Scan` does, and its blocks leave only partials.

    The candidates are dealt to the blocks like cards. Each block thus sees all parts of the grid,
    and soon has leaders that are nearly as good as the final ones.
    """

    def __init__(self, sizes: Sizes, ranking: Ranking) -> None:
        self.ranking, self._fold = ranking, ranking.fold
        self.nodes = graph.walk([ranking.fold, ranking.bound])
        self.spanning: list[Reduction] = [ranking]
        self.local: list[Reduction] = []
        self.chunked: dict[str, Variable] = {}

        self._sizes = sizes
        self.axes, self._others = _split(sizes, ranking)
        self.candidates = points(sizes, self.axes)
        self._blocks = _count_blocks(self.candidates, layout.total_work(sizes, self.nodes))
        self.shape = {CANDIDATE: ceil(self.candidates / self._blocks), **self._others}

        roots = [ranking.bound, ranking.key, *ranking.fold.terms]
        self._bound, key, *terms = graph.on_one_axis(roots, frozenset(self.axes), CANDIDATE)
        self._keys = Least(key, terms, frozenset())  # each point's key, or NO_KEY
        self._for_bounds = Tactics({CANDIDATE: self.candidates}, [self._bound])
        self.tactics = Tactics({CANDIDATE: self.candidates, **self._others}, [], [self._keys])

    def __len__(self) -> int:
        return self._blocks

    def window(self, number: int) -> Window:
        return {CANDIDATE: range(number, self.candidates, self._blocks)}

    def regions(self, block: Window) -> dict[str, Region]:
        return {}

    def compute(self, block: Window, into: Arrays | None) -> Block:
        candidates, bounds = self._by_bound(self._dealt_to(block[CANDIDATE].start))
        keys, places = leaders = self._no_leaders()
        done, points_of_each = 0, points(self._others, self._others)
        while True:
            # A point that ties with the last leader may still win, by its earlier place.
            may_win = int(np.searchsorted(bounds, keys.max(), side="right"))
            if done >= may_win:
                return Block({}, {"keys": keys, "places": places})
            batch = min(max(BATCH_SHARE * done * points_of_each, LEAST_BATCH), layout.TILE_POINTS)
            stop = min(done + ceil(batch / points_of_each), may_win)
            self._fold.merge(leaders, self._leaders_among(candidates[done:stop], keys.max()))
            done = stop

    def join(self, partials: Iterable[Arrays]) -> Arrays:
        leaders = self._no_leaders()
        for saved in partials:
            self._fold.merge(leaders, [saved["keys"], saved["places"]])
        return self.ranking.finish([leaders])

    def _no_leaders(self) -> State:
        return self._fold.empty(())

    def _dealt_to(self, number: int) -> Array:
        """Gives a block's candidates. Each round of the deal begins at another block.

        Otherwise a block might get only one value of the last axis, and find no leaders to stop at.
        """
        rounds = np.arange(self.shape[CANDIDATE])
        shifts = (rounds * GOLDEN_RATIO % 1 * self._blocks).astype(np.int64)
        candidates = rounds * self._blocks + (number + shifts) % self._blocks
        return np.asarray(candidates[candidates < self.candidates])

    def _by_bound(self, candidates: Array) -> tuple[Array, Array]:
        """Sorts candidates by their bounds, and leaves out those that have no value."""
        window = {CANDIDATE: range(len(candidates))}
        tile = Tile(window, self._for_bounds, positions=positions_of(candidates, self.axes))
        bounds = tile.value(self._bound)
        order = np.argsort(bounds)[: np.count_nonzero(bounds != NO_KEY)]
        return candidates[order], bounds[order]

    def _leaders_among(self, candidates: Array, last_key: int) -> State:
        """Computes these candidates' points, and ranks those that are not behind `last_key`."""
        positions = positions_of(candidates, self.axes)
        lengths = self.tactics.sizes | {CANDIDATE: len(candidates)}
        window = {dim: range(length) for dim, length in lengths.items()}
        (keys,) = self._keys.empty(shape_in(window, self._keys.dims))
        Tile(window, self.tactics, positions=positions).add(self._keys, [keys])

        may_lead = (keys <= last_key) & (keys != NO_KEY)
        found = dict(zip(window, np.nonzero(may_lead), strict=True))
        found |= {dim: along[found[CANDIDATE]] for dim, along in positions.items()}
        steps = place_steps(self._sizes)
        places = np.sum([found[dim] * steps[dim] for dim in steps if dim in found], axis=0)
        return self._fold.of_points(keys[may_lead], places)


def is_worth_it(sizes: Sizes, ranking: Ranking, computed_anyway: Collection[Node]) -> bool:
    """Says whether the bound can save most of a ranking's work, and can never add much to it."""
    if ranking.per is not None or not ranking.bound.dims:
        return False
    axes, others = _split(sizes, ranking)
    candidates = points(sizes, axes)
    if max(points(sizes, others), candidates / layout.MANY_BLOCKS) > layout.TILE_POINTS:
        return False

    nodes = graph.walk([ranking.fold])
    unavoidable = {*computed_anyway, *graph.walk([ranking.bound])}
    avoidable = [n for n in nodes if n.cost >= graph.COSTLY and n not in unavoidable]
    work, saving = layout.total_work(sizes, nodes), layout.total_work(sizes, avoidable)
    # A node that has only some of the bound's axes is computed again for every candidate.
    with_all_axes = [
        (n.cost, n.dims if n.dims.isdisjoint(axes) else n.dims.union(axes)) for n in nodes
    ]
    worst = sum(cost * points(sizes, dims) for cost, dims in with_all_axes)
    return saving >= max(LEAST_SAVING, work / 2) and worst <= MOST_REPEATED * work


def _split(sizes: Sizes, ranking: Ranking) -> tuple[Sizes, Sizes]:
    """Gives the bound's axes, and the other axes on which the ranking depends."""
    own, others = ranking.bound.dims, ranking.fold.dims - ranking.bound.dims
    return (
        {dim: size for dim, size in sizes.items() if dim in own},
        {dim: size for dim, size in sizes.items() if dim in others},
    )


def _count_blocks(candidates: int, work: float) -> int:
    """Gives few blocks, as each must find leaders of its own. A power of two suits most cores."""
    longest = 2 * layout.BLOCK_NANOSECONDS[1]  # only if the bound should rule nothing out
    by_time = min(work / longest, layout.MANY_BLOCKS)
    needed = max(by_time, candidates / layout.TILE_POINTS, 2)
    return int(min(2 ** ceil(log2(needed)), candidates))
