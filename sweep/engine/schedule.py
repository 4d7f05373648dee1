"""Groups a sweep's work into scans, and numbers their blocks in one sequence."""

from collections.abc import Iterable, Sequence
from math import prod

import numpy as np

from sweep.engine import graph
from sweep.engine.graph import Arrays as Arrays
from sweep.engine.graph import Column, Variable
from sweep.engine.grid import Dims, Shape, Sizes, Window
from sweep.engine.ranking import BestFirstScan, is_worth_it
from sweep.engine.reductions import RANK, Ranking, Reduction
from sweep.engine.scan import Block, Region, Scan, is_local

AnyScan = Scan | BestFirstScan


class Schedule:
    def __init__(
        self,
        sizes: Sizes,
        columns: dict[str, Column],
        reductions: Sequence[Reduction],
        is_one_of_many: bool = False,  # so compiling its formulas pays, however small it is
    ):
        self.sizes = dict(sizes)
        self.variables = {name: Variable(c.node.dims, c.dtype) for name, c in columns.items()}
        apart = _best_first(sizes, columns, reductions)
        # Reductions share a scan if they need the same axes uncut. Outputs need none.
        by_uncut: dict[Dims, list[Reduction]] = {frozenset(): []} if columns else {}
        for reduction in reductions:
            if reduction not in apart:
                uncut = reduction.over if is_local(reduction) else frozenset()
                by_uncut.setdefault(uncut, []).append(reduction)
            self.variables |= reduction.variables
            if isinstance(reduction, Ranking):
                self.sizes[RANK] = reduction.count
        self.scans: list[AnyScan] = [
            Scan(sizes, {} if uncut else columns, group, is_one_of_many)
            for uncut, group in by_uncut.items()
        ]
        self.scans += [BestFirstScan(sizes, ranking) for ranking in apart]

    def __len__(self) -> int:
        return sum(map(len, self.scans))

    def dims(self, name: str) -> tuple[str, ...]:
        return tuple(dim for dim in self.sizes if dim in self.variables[name].dims)

    def shape(self, name: str) -> Shape:
        return tuple(self.sizes[dim] for dim in self.dims(name))

    def chunks(self, name: str) -> Shape:
        sizes = next((scan.shape for scan in self.scans if name in scan.chunked), self.sizes)
        return tuple(sizes[dim] for dim in self.dims(name))

    def nbytes(self) -> int:
        return sum(prod(self.shape(n)) * v.dtype.itemsize for n, v in self.variables.items())

    def numbers(self, scan: AnyScan) -> range:
        """Gives the numbers of a scan's blocks."""
        start = sum(map(len, self.scans[: self.scans.index(scan)]))
        return range(start, start + len(scan))

    def _locate(self, number: int) -> tuple[AnyScan, Window]:
        for scan in self.scans:
            if number < len(scan):
                return scan, scan.window(number)
            number -= len(scan)
        raise IndexError(number)

    def regions(self, number: int) -> dict[str, Region]:
        scan, block = self._locate(number)
        return scan.regions(block)

    def compute(self, number: int, into: Arrays | None = None) -> Block:
        scan, block = self._locate(number)
        return scan.compute(block, into)

    def join(self, scan: AnyScan, partials: Iterable[Arrays]) -> Arrays:
        return {name: np.reshape(v, self.shape(name)) for name, v in scan.join(partials).items()}


def _best_first(
    sizes: Sizes, columns: dict[str, Column], reductions: Sequence[Reduction]
) -> list[Ranking]:
    """Lists the rankings that get a scan of their own, since nothing else needs their points."""
    chosen = []
    for ranking in (reduction for reduction in reductions if isinstance(reduction, Ranking)):
        folds = [fold for other in reductions if other is not ranking for fold in other.folds]
        needed = graph.walk([*(column.node for column in columns.values()), *folds])
        if is_worth_it(sizes, ranking, needed):
            chosen.append(ranking)
    return chosen
