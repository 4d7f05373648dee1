"""Writes a table as Parquet, with each variable's attributes in its column's metadata."""

import io
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from sweep.common.errors import ConfigError
from sweep.results.export.table import Piece, Table, is_text


class ParquetFile:
    def __init__(self, table: Table) -> None:
        if not find_spec("pyarrow"):
            raise ConfigError.needs_extra("Parquet", "parquet")
        self.table = table

    @property
    def extent(self) -> str:
        return self.table.extent

    def estimated_bytes(self) -> float:
        samples, empty, filled = self.table.samples(), io.BytesIO(), io.BytesIO()
        self._write([], empty)
        self._write(samples, filled)
        row_bytes = (filled.tell() - empty.tell()) / max(sum(piece.rows for piece in samples), 1)
        return empty.tell() + row_bytes * self.table.rows

    def write(self, path: Path) -> None:
        with path.open("wb") as file:
            self._write(self.table.pieces(), file)

    def _write(self, pieces: Iterable[Piece], file: BinaryIO) -> None:
        import pyarrow
        from pyarrow import parquet

        schema = pyarrow.schema([self._field(name) for name in self.table.names])
        with parquet.ParquetWriter(file, schema, compression="zstd") as writer:
            for piece in pieces:
                pairs = zip(piece.columns, schema.types, strict=True)
                arrays = [_array(piece, column, kind) for column, kind in pairs]
                writer.write_table(pyarrow.table(arrays, schema=schema))

    def _field(self, name: str) -> Any:
        import pyarrow

        variable = self.table.ds[name]
        if is_text(variable):
            kind = pyarrow.string()
        else:
            kind = pyarrow.from_numpy_dtype(float if variable.dtype.kind == "f" else variable.dtype)
        return pyarrow.field(name, kind, metadata={k: str(v) for k, v in variable.attrs.items()})


def _array(piece: Piece, column: Any, kind: Any) -> Any:
    import pyarrow

    if not is_text(column):
        return pyarrow.array(piece.spread(column)).cast(kind)
    places = np.arange(column.size).reshape(column.shape)
    texts = pyarrow.array(column.ravel().tolist(), kind, from_pandas=True)
    return texts.take(piece.spread(places))


def first_column(path: Path) -> str:
    """Reads the name of a file's first column. A file that is not Parquet has none."""
    from pyarrow import parquet

    try:
        return str(parquet.read_schema(path).names[0])
    except (ValueError, IndexError):
        return ""
