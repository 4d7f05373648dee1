"""Ranks a grid's best points, and then looks for better ones between them.

A point is a row of positions, one for each axis. The position 2.25 lies a quarter of the way from
an axis's third value to its fourth.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from sweep.engine import graph
from sweep.engine.columns import Arrays, Column, Variable, blanked
from sweep.engine.folds import NOWHERE, State
from sweep.engine.graph import Node, Source
from sweep.engine.grid import Array, Sizes
from sweep.engine.operators import NO_KEY
from sweep.engine.reductions import RANK, Ranking, positions_of

LEAST_SEARCHES = 16  # however few ranks there are, since a runner-up may gain more than the leader
KEPT = 12  # points that a search carries from round to round
ROUNDS = 20
FIRST_REACH, SHRINK = 1.5, 0.65  # of a trial's random step, in steps of the grid
ROUND_NANOSECONDS = 5e7  # of work for all the searches together, which sets their trials
LEAST_TRIALS, MOST_TRIALS = 16, 256  # in one round of one search
DIGITS = 6  # of a value between two points, so that a table prints it exactly


class RefinedRanking(Ranking):
    """Searches between the grid's points before it ranks them.

    `ranges` says of each gap along some axes whether it may be searched. Leaders that differ only
    on those axes share one search, whose best point replaces the best of them. So no rank is worse
    than it was, and the variable `unrefined` keeps the value that each had.
    """

    least_leaders = 256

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
        places = self._leading_places(states)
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

    def _refined(self, leaders: Array) -> Array:
        """Replaces the first leader of each search with the best that it finds, and sorts again."""
        is_searched = np.array([dim in self.ranges for dim in self.sizes])
        rows_by_search: dict[bytes, list[int]] = {}
        for row, point in enumerate(leaders):
            rows_by_search.setdefault(point[~is_searched].tobytes(), []).append(row)
        searches = list(rows_by_search.values())[: max(self.count, LEAST_SEARCHES)]
        starts = np.array([np.resize(rows, KEPT) for rows in searches])
        refined = leaders.copy()
        refined[starts[:, 0]] = self._search(leaders[starts], is_searched)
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
            best = np.argsort(keys, kind="stable")[:, :KEPT]  # a trial must be better to lead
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
