"""Writes a table as CSV.

Most columns depend on few axes. Each value is formatted once, and neighbouring columns are joined
while they are still small, so that a row is put together from a few long parts.
"""

import codecs
import re
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from sweep.common.text import as_cell
from sweep.model.parameters import PARAMETERS
from sweep.model.study import MODEL
from sweep.results.export.table import CELLS, Piece, Table, is_text

Cells = NDArray[np.object_]  # of strings

SAMPLE_ROWS = 2000
NEWLINE = "\r\n"
SMALL = 1 / 16  # of a piece's rows: a column of fewer values is worth joining early

_NEEDS_QUOTES = re.compile('[,"\r\n]')
_WITHOUT_EXPONENT = (1e-4, 1e16)  # between these, JSON writes a float as `repr` does
_FLOATS = TypeAdapter(list[float])


class CsvFile:
    def __init__(self, table: Table) -> None:
        self.table = table

    @property
    def extent(self) -> str:
        return self.table.extent

    def estimated_bytes(self) -> float:
        samples = self.table.samples(SAMPLE_ROWS)
        row_bytes = sum(len(_lines(p)) for p in samples) / max(sum(p.rows for p in samples), 1)
        return len(self._header()) + row_bytes * self.table.rows

    def write(self, path: Path) -> None:
        with path.open("wb") as file:
            file.write(self._header())
            for piece in self.table.pieces():
                file.write(_lines(piece))

    def _header(self) -> bytes:
        """Returns the first line, after a byte-order mark if Excel needs one to read the text."""
        names, ds = self.table.names, self.table.ds
        labels = (ds[n] for n in names if is_text(ds[n]) and (n in ds.coords or ds[n].size < CELLS))
        texts = [*names, *(str(label.values.tolist()) for label in labels)]
        mark = b"" if all(map(str.isascii, texts)) else codecs.BOM_UTF8
        header = ",".join(_text(name + self._unit(name)) for name in names)
        return mark + (header + NEWLINE).encode()

    def _unit(self, name: str) -> str:
        """Gives the unit for a parameter's header. A user's variable of that name gets none."""
        parameter, attributes = PARAMETERS.get(name.removeprefix(MODEL)), self.table.ds[name].attrs
        if parameter is None or parameter.unit.bare or "reduction" in attributes:
            return ""
        symbol = parameter.unit.symbol
        return f" ({symbol})" if attributes.get("units") == symbol else ""


def _lines(piece: Piece) -> bytes:
    parts = list(_parts(piece))
    cells = [""] * (len(parts) * piece.rows)
    for n, part in enumerate(parts):
        cells[n :: len(parts)] = part
    return "".join(cells).encode(errors="replace")


def _parts(piece: Piece) -> Iterator[list[str]]:
    """Yields, for each run of columns, its text in each row with the comma or line end after."""
    small = SMALL * piece.rows
    endings = [","] * (len(piece.columns) - 1) + [NEWLINE]
    joined: Cells | None = None  # the small columns since the last part
    for column, ending in zip(piece.columns, endings, strict=True):
        if joined is not None and prod(np.broadcast_shapes(joined.shape, column.shape)) > small:
            yield piece.spread(joined).tolist()
            joined = None
        if column.size > piece.rows / 2:
            yield _cells(piece.spread(column), ending)
        else:
            cells = np.fromiter(_cells(column.ravel(), ending), object).reshape(column.shape)
            joined = cells if joined is None else np.asarray(joined + cells, object)
    if joined is not None:
        yield piece.spread(joined).tolist()


def _cells(values: NDArray[Any], ending: str) -> list[str]:
    if values.dtype == bool:
        words = np.array([f"False{ending}", f"True{ending}"], object)
        cells: list[str] = words.take(values).tolist()
        return cells
    if values.dtype.kind == "f":
        return _floats(values.astype(float, copy=False), ending)
    if is_text(values):
        texts = values.tolist()
        safe = {text: _text(text if isinstance(text, str) else "") + ending for text in set(texts)}
        return list(map(safe.__getitem__, texts))
    return [f"{value}{ending}" for value in values.tolist()]


def _floats(values: NDArray[np.float64], ending: str) -> list[str]:
    """Writes each float as `repr` does, and NaN as nothing, with pydantic's faster JSON writer."""
    listed = _FLOATS.dump_json(values.tolist()).decode()[1:-1] + ","
    cells = listed.replace(",", f"{ending}|").split("|")[:-1]
    size, (low, high) = np.abs(values), _WITHOUT_EXPONENT
    for n in np.flatnonzero((size >= high) | ((size < low) & (size > 0))).tolist():
        cells[n] = f"{float(values[n])!r}{ending}"
    for n in np.flatnonzero(np.isnan(values)).tolist():
        cells[n] = ending
    return cells


def _text(text: str) -> str:
    """Quotes a text cell."""
    text = as_cell(text)
    if _NEEDS_QUOTES.search(text):
        text = '"' + text.replace('"', '""') + '"'
    return text


def first_column(path: Path) -> str:
    """Reads the name of a file's first column."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.readline().partition(",")[0]
