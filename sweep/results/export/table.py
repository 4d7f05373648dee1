"""Reads a result as a table with one row for each point, a piece at a time."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

import dask.base
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.common.caller import counted
from sweep.results import dataset

CELLS = 2**20  # in a piece
PIECES_READ_AT_ONCE = 16  # each reading costs some milliseconds for each variable
SAMPLES = 5  # pieces from which a file's size is estimated

Window = dict[str, slice]


@dataclass(frozen=True)
class Piece:
    """Holds consecutive rows. A column has length 1 on each axis that it does not depend on."""

    shape: tuple[int, ...]
    columns: list[NDArray[Any]]
    kept: NDArray[np.bool] | None = None  # of the full shape; None keeps every row

    @cached_property
    def rows(self) -> int:
        return prod(self.shape) if self.kept is None else int(np.count_nonzero(self.kept))

    def spread(self, column: NDArray[Any]) -> NDArray[Any]:
        """Repeats a column to give one value for each row that is kept."""
        full = np.broadcast_to(column, self.shape)
        return full.ravel() if self.kept is None else full[self.kept]


class Table:
    """Spans the axes that its variables use. With `where`, it keeps only the rows where true."""

    def __init__(self, ds: xr.Dataset, where: str | None = None) -> None:
        used = {str(dim) for variable in ds.data_vars.values() for dim in variable.dims}
        if not ds.data_vars and "case" in ds.dims:
            used = {"case"}
        axes = [
            *dataset.axes_of(ds),
            *map(str, ds.dims),
        ]  # the ranks, and any that the user has added
        self.sizes = {dim: ds.sizes[dim] for dim in axes if dim in used}
        others = [str(name) for name in ds.coords if set(ds[name].dims) <= used]
        columns = [*sorted({*others} - {*self.sizes}), *map(str, ds.data_vars)]
        newer = json.loads(ds.attrs.get("newer_columns", "[]"))
        unused = json.loads(ds.attrs.get("unused_columns", "[]"))
        self.names = [*self.sizes, *dataset.arranged(columns, newer, unused)]
        self.ds, self.where = ds, where
        self._piece_rows = max(CELLS // max(len(self.names), 1), 1)

    @cached_property
    def rows(self) -> int:
        points = prod(self.sizes.values())
        if self.where is None or not points:
            return points
        mask = self.ds[self.where]
        return int(mask.sum()) * (points // mask.size)

    @property
    def extent(self) -> str:
        return counted(self.rows, "row")

    def pieces(self) -> Iterator[Piece]:
        for window in _windows(self.sizes, self._piece_rows * PIECES_READ_AT_ONCE):
            if self.where and not self._columns([self.where], window)[0].any():
                continue
            whole = self._piece(window)
            sizes = dict(zip(self.sizes, whole.shape, strict=True))
            for inner in _windows(sizes, self._piece_rows):
                piece = self._filtered(_part(whole, inner))
                if piece.rows:
                    yield piece

    def samples(self, rows: int | None = None) -> list[Piece]:
        """Returns a few pieces from all over the grid, without regard to `where`."""
        spans = _spans(self.sizes, rows or self._piece_rows)
        counts = [len(along) for along in spans]
        pieces = []
        for number in {n * prod(counts) // SAMPLES for n in range(SAMPLES) if prod(counts)}:
            place = np.unravel_index(number, counts)
            window = [along[at] for along, at in zip(spans, place, strict=True)]
            pieces.append(self._piece(dict(zip(self.sizes, window, strict=True))))
        return pieces

    def _piece(self, window: Window) -> Piece:
        shape = tuple(span.stop - span.start for span in window.values())
        return Piece(shape, self._columns(self.names, window))

    def _columns(self, names: list[str], window: Window) -> list[NDArray[Any]]:
        parts = [self.ds[name].variable.isel(window, missing_dims="ignore") for name in names]
        computed = dask.base.compute(*parts)
        return [np.asarray(part.set_dims(list(self.sizes)).values) for part in computed]

    def _filtered(self, piece: Piece) -> Piece:
        if self.where is None:
            return piece
        mask = piece.columns[self.names.index(self.where)]
        return Piece(piece.shape, piece.columns, np.broadcast_to(mask, piece.shape))


def _spans(sizes: dict[str, int], rows: int) -> list[list[slice]]:
    """Cuts each axis so that a window holds at most this many consecutive rows."""
    spans: list[list[slice]] = []
    for size in reversed(sizes.values()):
        step = max(min(size, rows), 1)
        spans.insert(0, [slice(at, min(at + step, size)) for at in range(0, size, step)])
        rows //= max(size, 1)
    return spans


def _windows(sizes: dict[str, int], rows: int) -> Iterator[Window]:
    return (dict(zip(sizes, window, strict=True)) for window in product(*_spans(sizes, rows)))


def _part(piece: Piece, window: Window) -> Piece:
    spans, columns = list(window.values()), []
    for column in piece.columns:
        own = [span if n > 1 else slice(None) for span, n in zip(spans, column.shape, strict=True)]
        index: Any = (*own, ...)  # an array even where there are no axes
        columns.append(column[index])
    return Piece(tuple(span.stop - span.start for span in spans), columns)


def is_text(values: Any) -> bool:
    return values.dtype.kind in "OUT"
