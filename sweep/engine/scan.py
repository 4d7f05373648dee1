"""Walks once over the grid: cuts it into blocks, computes each, and joins their parts.

A reduction is of one of two sorts:

local     It has many results. The axes that it reduces are not cut, so each block finishes its own
          piece, which is stored as an output's is.
spanning  It has few results, perhaps one. Each block leaves its folds' states, its partials, and
          those are merged in the end. So even a single number is shared among many workers.
"""

from collections.abc import Iterable
from math import ceil, prod
from typing import Any, NamedTuple

import numpy as np

from sweep.engine import layout
from sweep.engine.folds import Fold, State
from sweep.engine.graph import Arrays, Column, Variable
from sweep.engine.grid import Array, Sizes, Window, is_first, part, points, shape_in
from sweep.engine.reductions import Ranking, Reduction
from sweep.engine.tactics import Tactics
from sweep.engine.tile import Tile

FEW_RESULTS = 1024

Region = tuple[slice, ...]


class Block(NamedTuple):
    values: Arrays  # finished pieces of variables
    partials: Arrays


def is_local(reduction: Reduction) -> bool:
    has_many = points(reduction.sizes, reduction.kept) > FEW_RESULTS
    return has_many and not isinstance(reduction, Ranking)


class Scan:
    """Computes some outputs and reductions together, block by block.

    `chunked` lists the variables of which each block finishes a piece.
    """

    def __init__(
        self,
        sizes: Sizes,
        columns: dict[str, Column],
        reductions: list[Reduction],
        is_one_of_many: bool = False,
    ):
        self.grid = {dim: range(size) for dim, size in sizes.items()}
        self.columns = columns
        self.local = [reduction for reduction in reductions if is_local(reduction)]
        self.spanning = [reduction for reduction in reductions if not is_local(reduction)]
        self._spanning_folds = [fold for reduction in self.spanning for fold in reduction.folds]
        self.chunked = {name: Variable(c.node.dims, c.dtype) for name, c in columns.items()}
        for reduction in self.local:
            self.chunked |= reduction.variables

        folds = [fold for reduction in reductions for fold in reduction.folds]
        outputs = [column.node for column in columns.values()]
        self.tactics = Tactics(sizes, outputs, folds, is_one_of_many)
        self.nodes = self.tactics.nodes
        uncut = frozenset().union(*(reduction.over for reduction in self.local))
        # The order of memory that matters most is that of the outputs, if there are any.
        shape = layout.block_shape(
            sizes if columns else self.tactics.sizes, self.nodes, self.chunked.values(), uncut
        )
        self.shape = {dim: shape[dim] for dim in sizes}
        self._counts = {dim: ceil(size / shape[dim]) for dim, size in sizes.items()}
        self._order = layout.cutting_order(self.tactics.sizes, self.nodes)
        self.tile_shape = layout.tile_shape(self._for_tiles(shape), self.tactics.held, self._order)

    def __len__(self) -> int:
        return prod(self._counts.values())

    def window(self, number: int) -> Window:
        starts = {}
        for dim in reversed(self.grid):
            number, position = divmod(number, self._counts[dim])
            starts[dim] = position * self.shape[dim]
        return {d: span[starts[d] : starts[d] + self.shape[d]] for d, span in self.grid.items()}

    def regions(self, block: Window) -> dict[str, Region]:
        """Says where the finished pieces that this block delivers belong."""
        return {
            name: tuple(slice(s.start, s.stop) for dim, s in block.items() if dim in variable.dims)
            for name, variable in self.chunked.items()
            if is_first(block, variable.dims, self.grid)
        }

    def compute(self, block: Window, into: Arrays | None) -> Block:
        """Computes one block.

        With `into`, finished pieces are written in place into those whole arrays of zeros.
        """
        values, pieces = {}, {}
        for name, region in self.regions(block).items():
            dims, dtype = self.chunked[name]
            shape = [piece.stop - piece.start for piece in region]
            index: Any = (*region, ...)  # a view even of an array without axes
            values[name] = np.zeros(shape, dtype) if into is None else into[name][index]
            pieces[name] = values[name].reshape(shape_in(block, dims), copy=False)
        local = [r for r in self.local if is_first(block, r.kept, self.grid)]
        folds = [fold for reduction in local for fold in reduction.folds]
        folds += [fold for fold in self._spanning_folds if is_first(block, fold.dims, self.grid)]

        states = self._walk(block, pieces, folds)

        for reduction in local:
            for name, value in reduction.finish([states[f] for f in reduction.folds]).items():
                pieces[name][...] = value
        partials = {
            f"{position}.{index}": array
            for position, fold in enumerate(self._spanning_folds)
            for index, array in enumerate(states.get(fold, []))
        }
        return Block(values if into is None else {}, partials)

    def _walk(self, block: Window, pieces: Arrays, folds: list[Fold]) -> dict[Fold, State]:
        """Fills the columns' pieces tile by tile, and gives each fold's state."""
        grid_order, tile_order = list(self.grid), list(self.tactics.sizes)
        block = self._for_tiles(block)
        columns = [
            (column, _reordered(pieces[name], grid_order, tile_order))
            for name, column in self.columns.items()
            if name in pieces
        ]
        # Folds with few terms need costly nodes at the most points, so the others find them done.
        folds = sorted(folds, key=lambda fold: len(fold.terms))
        states = {fold: fold.empty(shape_in(block, fold.kept)) for fold in folds}
        tile = Tile(block, self.tactics, {c.node: piece for c, piece in columns if not c.labels})
        for window in layout.windows(block, self.tile_shape, self._order):
            tile.move(window)
            for column, piece in columns:
                if is_first(window, column.node.dims, block):
                    value = column.decode(tile.value(column.node))
                    view = part(piece, column.node.dims, window, block)
                    if not np.may_share_memory(value, view):
                        view[...] = value
            for fold, state in states.items():
                if is_first(window, fold.dims, block):
                    tile.add(fold, [part(array, fold.kept, window, block) for array in state])
        return {
            fold: [_reordered(array, tile_order, grid_order) for array in state]
            for fold, state in states.items()
        }

    def _for_tiles(self, by_axis: dict[str, Any]) -> dict[str, Any]:
        return {dim: by_axis[dim] for dim in self.tactics.sizes}

    def join(self, partials: Iterable[Arrays]) -> Arrays:
        """Finishes the spanning reductions from every block's partials, in block order."""
        states = {fold: fold.empty(shape_in(self.grid, fold.kept)) for fold in self._spanning_folds}
        for number, saved in enumerate(partials):
            block = self.window(number)
            for position, (fold, state) in enumerate(states.items()):
                if f"{position}.0" in saved:
                    mine = [part(array, fold.kept, block, self.grid) for array in state]
                    fold.merge(mine, [saved[f"{position}.{index}"] for index in range(len(state))])
        finished: Arrays = {}
        for reduction in self.spanning:
            finished |= reduction.finish([states[fold] for fold in reduction.folds])
        return finished


def _reordered(array: Array, old: list[str], new: list[str]) -> Array:
    """Gives a view with the axes in a new order. Any further axis stays last."""
    return array.transpose(*map(old.index, new), *range(len(old), array.ndim)) if old else array
