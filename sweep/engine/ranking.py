"""Ranks a grid without computing what cannot win, and refines the best between its points.

A ranking's **bound** is a cheap key that no point's own key is less than. Each position on the
bound's axes is a **candidate**, and stands for all the points along the other axes. A block takes
its candidates in the order of their bounds, and stops at the first that is behind its top points.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from math import ceil, log2

import numpy as np

from sweep.engine import graph, layout
from sweep.engine.folds import NOWHERE, Least, State
from sweep.engine.graph import Arrays, Column, Node, Source, Variable, blanked
from sweep.engine.grid import Array, Sizes, Window, place_steps, points, shape_in
from sweep.engine.operators import NO_KEY
from sweep.engine.reductions import RANK, Ranking, Reduction, positions_of
from sweep.engine.scan import Block, Region
from sweep.engine.tactics import Tactics
from sweep.engine.tile import Tile

CANDIDATE = "candidate "  # the axis along which they lie; no axis of a user has this name
LEAST_BATCH = 2**15  # points: enough to make up for starting a tile, which holds the GIL
FIRST_BATCHES = 1 / 256  # the most of all points that the blocks' first batches may take
BATCH_SHARE = 0.25  # of the points done so far; the last batch may be nearly all in vain
GOLDEN_RATIO = 1.618033988749895  # its multiples never fall into step with an axis
LEAST_SAVING = 1e8  # nanoseconds of work that the bound must be able to save
MOST_REPEATED = 1.5  # the factor on the work, if the bound should rule nothing out


class BestFirstScan:
    """Computes one ranking. It offers what a `Scan` does, and its blocks leave only partials.

    The candidates are dealt to the blocks like cards. Each block thus sees all parts of the grid,
    and soon has top points that are nearly as good as the final ones.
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
        work = layout.total_work(sizes, self.nodes)
        self._blocks = _count_blocks(self.candidates, work, points(sizes, ranking.fold.dims))
        self.shape = {CANDIDATE: ceil(self.candidates / self._blocks), **self._others}

        roots = [ranking.bound, ranking.key, *ranking.fold.terms]
        bound, key, *terms = graph.on_one_axis(roots, frozenset(self.axes), CANDIDATE)
        # A term that has none of the other axes rules a candidate out as a whole.
        self._bounds = Least(bound, [t for t in terms if t.dims <= {CANDIDATE}], frozenset())
        self._keys = Least(key, terms, frozenset())  # each point's key, or NO_KEY
        self._for_bounds = Tactics({CANDIDATE: self.candidates}, [], [self._bounds])
        self.tactics = Tactics({CANDIDATE: self.candidates, **self._others}, [], [self._keys])

    def __len__(self) -> int:
        return self._blocks

    def window(self, number: int) -> Window:
        return {CANDIDATE: range(number, self.candidates, self._blocks)}

    def regions(self, block: Window) -> dict[str, Region]:
        return {}

    def compute(self, block: Window, into: Arrays | None) -> Block:
        candidates, bounds = self._by_bound(self._dealt_to(block[CANDIDATE].start))
        keys, places = top = self._fold.empty(())
        done, points_of_each = 0, points(self._others, self._others)
        while True:
            # A point that ties with the last of the top points may still win, by its earlier place.
            may_win = int(np.searchsorted(bounds, keys.max(), side="right"))
            if done >= may_win:
                return Block({}, {"keys": keys, "places": places})
            batch = min(max(BATCH_SHARE * done * points_of_each, LEAST_BATCH), layout.TILE_POINTS)
            stop = min(done + ceil(batch / points_of_each), may_win)
            self._fold.merge(top, self._top_among(candidates[done:stop], keys.max()))
            done = stop

    def join(self, partials: Iterable[Arrays]) -> Arrays:
        top = self._fold.empty(())
        for saved in partials:
            self._fold.merge(top, [saved["keys"], saved["places"]])
        return self.ranking.finish([top])

    def _dealt_to(self, number: int) -> Array:
        """Gives a block's candidates. Each round of the deal begins at another block.

        Otherwise a block might get only one value of the last axis, and find no point to stop at.
        """
        rounds = np.arange(self.shape[CANDIDATE])
        shifts = (rounds * GOLDEN_RATIO % 1 * self._blocks).astype(np.int64)
        candidates = rounds * self._blocks + (number + shifts) % self._blocks
        return np.asarray(candidates[candidates < self.candidates])

    def _by_bound(self, candidates: Array) -> tuple[Array, Array]:
        """Sorts candidates by their bounds, and leaves out those that cannot pass."""
        window = {CANDIDATE: range(len(candidates))}
        tile = Tile(window, self._for_bounds, positions=positions_of(candidates, self.axes))
        (bounds,) = self._bounds.empty((len(candidates),))
        tile.add(self._bounds, [bounds])
        left = np.flatnonzero(bounds != NO_KEY)
        order = left[np.argsort(bounds[left])]
        return candidates[order], bounds[order]

    def _top_among(self, candidates: Array, last_key: int) -> State:
        """Computes these candidates' points, and ranks those that are not behind `last_key`."""
        positions = positions_of(candidates, self.axes)
        lengths = self.tactics.sizes | {CANDIDATE: len(candidates)}
        window = {dim: range(length) for dim, length in lengths.items()}
        (keys,) = self._keys.empty(shape_in(window, self._keys.dims))
        Tile(window, self.tactics, positions=positions).add(self._keys, [keys])

        may_win = (keys <= last_key) & (keys != NO_KEY)
        found = dict(zip(window, np.nonzero(may_win), strict=True))
        found |= {dim: along[found[CANDIDATE]] for dim, along in positions.items()}
        steps = place_steps(self._sizes)
        places = np.sum([found[dim] * steps[dim] for dim in steps if dim in found], axis=0)
        return self._fold.of_points(keys[may_win], places)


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


def _count_blocks(candidates: int, work: float, all_points: int) -> int:
    """Gives few blocks, as each must find its own top points. A power of two suits most cores."""
    longest = 2 * layout.BLOCK_NANOSECONDS[1]  # only if the bound should rule nothing out
    by_time = min(work / longest, layout.MANY_BLOCKS, FIRST_BATCHES * all_points / LEAST_BATCH)
    needed = max(by_time, candidates / layout.TILE_POINTS, 2)
    return int(min(2 ** ceil(log2(needed)), candidates))


LEAST_SEARCHES = 16  # however few ranks there are, since a runner-up may gain more than the winner
KEPT = 12  # points that a search carries from round to round
ROUNDS = 20
FIRST_REACH, SHRINK = 1.5, 0.65  # of a trial's random step, in steps of the grid
ROUND_NANOSECONDS = 5e7  # of work for all the searches together, which sets their trials
LEAST_TRIALS, MOST_TRIALS = 16, 256  # in one round of one search
DIGITS = 6  # of a value between two points, so that a table prints it exactly


class RefinedRanking(Ranking):
    """Searches between the grid's points before it ranks them.

    `ranges` says of each gap along some axes whether it may be searched. Top points that differ
    only on those axes share one search, whose best point replaces the best of them. So no rank is
    worse than it was, and the variable `unrefined` keeps the value that each had.

    A point is a row of positions, one for each axis. The position 2.25 lies a quarter of the way
    from an axis's third value to its fourth.
    """

    least_slots = 256

    def __init__(
        self,
        columns: dict[str, Column],
        sizes: Sizes,
        value: Node,
        where: Node,
        count: int,
        largest: bool,
        per: Source | None,
        at_best: Node | None,
        ranges: Mapping[str, Array],
        unrefined: str,
    ) -> None:
        super().__init__(columns, sizes, value, where, count, largest, per, at_best)
        self.value, self.where = value, where
        searched = (value.dims | where.dims) - (per.dims if per else frozenset())
        self.ranges = {dim: gaps for dim, gaps in ranges.items() if dim in searched and gaps.any()}
        self.unrefined = unrefined
        self.variables[unrefined] = Variable(frozenset([RANK]), value.dtype)

    def finish(self, states: Sequence[State]) -> Arrays:
        places = self._top_places(states)
        is_found, on_grid = places != NOWHERE, positions_of(places, self.sizes)
        by_axis = np.array([on_grid[dim] for dim in self.sizes], float)
        points = by_axis.reshape(len(self.sizes), len(places)).T
        before = self._by_axis(points[: self.count])
        (unrefined,) = self._evaluate([self.value], before, self.count)
        if self.ranges and is_found.any():
            points[is_found] = self._refined(points[is_found])
        is_ranked = is_found[: self.count]
        columns = self._columns_at(self._by_axis(points[: self.count]), is_ranked)
        return columns | {self.unrefined: blanked(unrefined, is_ranked)}

    def _refined(self, top: Array) -> Array:
        """Replaces the first point of each search with the best that it finds, and sorts again."""
        is_searched = np.array([dim in self.ranges for dim in self.sizes])
        rows_by_search: dict[bytes, list[int]] = {}
        for row, point in enumerate(top):
            rows_by_search.setdefault(point[~is_searched].tobytes(), []).append(row)
        searches = list(rows_by_search.values())[: max(self.count, LEAST_SEARCHES)]
        starts = np.array([np.resize(rows, KEPT) for rows in searches])
        refined = top.copy()
        refined[starts[:, 0]] = self._search(top[starts], is_searched)
        return np.asarray(refined[np.argsort(self._keys(refined), kind="stable")])

    def _search(self, kept: Array, is_searched: Array) -> Array:
        """Improves kept[search, point, axis] round by round, and gives each search's best point.

        This is differential evolution. A trial moves one kept point along the line between two
        others, which lets it follow a limit that slants across the axes, and adds a random step.
        """
        random, keys = np.random.default_rng(0), self._keys(kept)
        search = np.arange(len(kept))[:, None]
        shape = len(kept), self._trials(len(kept))
        for number in range(ROUNDS):
            start, first, second = kept[search, random.integers(KEPT, size=(3, *shape))]
            along = random.uniform(-1, 1, (*shape, 1)) * (first - second)
            step = random.uniform(-1, 1, start.shape) * FIRST_REACH * SHRINK**number
            trials = self._within_ranges(start + along + step * is_searched)
            kept, keys = np.hstack([kept, trials]), np.hstack([keys, self._keys(trials)])
            best = np.argsort(keys, kind="stable")[:, :KEPT]  # a trial must be better to come first
            kept, keys = kept[search, best], keys[search, best]
        return np.asarray(kept[:, 0])

    def _trials(self, searches: int) -> int:
        """Gives the trials of one search in a round. No clock is read, so a result repeats."""
        cost = 1 + sum(node.cost for node in graph.walk([self.key, self.where]))
        return int(np.clip(ROUND_NANOSECONDS / (cost * searches), LEAST_TRIALS, MOST_TRIALS))

    def _within_ranges(self, points: Array) -> Array:
        """Moves each position that lies in no range to the nearest point of its axis."""
        moved = points.copy()
        for axis, dim in enumerate(self.sizes):
            if dim in self.ranges:
                gaps = self.ranges[dim]
                at = points[..., axis].clip(0, len(gaps))
                gap = np.minimum(at.astype(int), len(gaps) - 1)
                moved[..., axis] = np.where(gaps[gap], at, at.round())
        return moved

    def _keys(self, points: Array) -> Array:
        """Gives keys that are least for the best points, and NO_KEY for those that fail `where`."""
        rows = points.reshape(-1, len(self.sizes))
        keys, holds = self._evaluate([self.key, self.where], self._by_axis(rows), len(rows))
        return np.where(holds, keys, NO_KEY).reshape(points.shape[:-1])

    def _by_axis(self, points: Array) -> dict[str, Array]:
        return dict(zip(self.sizes, points.T, strict=True))

    def _take(self, values: Array, positions: Array) -> Array:
        """Interpolates numbers. A mask holds between two points if it holds at both."""
        below, share = np.divmod(positions, 1)
        taken, is_between = values[below.astype(int)], share > 0
        if not is_between.any():
            return np.asarray(taken)
        first, second = taken[is_between], values[below[is_between].astype(int) + 1]
        if values.dtype == bool:
            taken[is_between] = first & second
        else:
            exact = first + share[is_between] * (second - first)
            rounded = [float(f"{value:.{DIGITS}g}") for value in exact.tolist()]
            ends = np.sort([first, second], axis=0)
            taken[is_between] = np.clip(rounded, *ends)
        return np.asarray(taken)
