"""Loads a table from a CSV, TSV or xlsx file, from a list of mappings, or from arrays."""

from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from sweep.common import limits
from sweep.common.document import Document, is_list
from sweep.common.errors import ConfigError, Invalid, shown
from sweep.common.folders import user_path
from sweep.common.text import plain_name, read_bytes
from sweep.config.tables.named_columns import Field, Sheet, Vocabulary
from sweep.config.tables.rows_to_columns import from_file


def load(value: Any, vocabulary: Vocabulary, document: Document, key: str) -> Sheet:
    """Loads the table that the config's `key` gives as `value`."""
    if isinstance(value, str | Path):
        if "\0" in str(value):
            raise document.error("is not a file name. Correct it.", key)
        folder = document.path.parent if document.path else Path()
        path = folder / user_path(str(value).replace("\\", "/"))
        try:
            data = read_bytes(path, limits.TABLE_BYTES)
        except ConfigError as unread:
            raise document.error(str(unread), key) from None
        return from_file(data, str(path), vocabulary)
    with document.at(key):
        by_column = isinstance(value, Mapping) or hasattr(value, "columns")
        columns = _checked_columns(value) if by_column else _columns_of(value)

    def error(message: str, row: int | None, field: Field) -> ConfigError:
        if not by_column:
            return document.error(message, key, row or 0, field.header)
        if row is None:
            return document.error(message, key, field.header)
        return document.error(message, key, field.header, row)

    return Sheet([vocabulary.field(name, cells) for name, cells in columns.items()], error)


def _checked_columns(table: Any) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for header, column in table.items():
        name, cells = str(header), getattr(column, "values", column)
        if name in columns:
            raise Invalid("two columns have this name. Keep or rename one.", name)
        if not is_list(cells) or getattr(cells, "ndim", 1) != 1:
            raise Invalid("a column must be a flat list. Put single values in `parameters`.", name)
        columns[name] = cells
    lengths = {len(cells) for cells in columns.values()}
    if len(lengths) != 1 or 0 in lengths or len(columns) > limits.TABLE_COLUMNS:
        found = ", ".join(f"{name} has {len(cells)}" for name, cells in islice(columns.items(), 9))
        raise Invalid(
            f"give 1 to {limits.TABLE_COLUMNS} columns of one length, at least 1 "
            f"({found or 'none found'})."
        )
    return columns


def _columns_of(rows: Any) -> dict[str, Any]:
    if not isinstance(rows, list | tuple) or not rows:
        raise Invalid("expected a file name or a list of mappings, such as [{eps_r: 2.2}].")
    columns: dict[str, tuple[str, list[Any]]] = {}
    for number, row in enumerate(rows):
        if not isinstance(row, Mapping) or not row:
            raise Invalid(f"expected a mapping such as {{eps_r: 2.2}}, not {shown(row)}.", number)
        for name, cell in row.items():
            if (key := plain_name(name)) not in columns:
                columns[key] = str(name), [None] * len(rows)
            _, cells = columns[key]
            if cells[number] is not None:
                raise Invalid(f"{shown(name)} is repeated. Keep one.", number)
            cells[number] = cell
            if len(columns) > limits.TABLE_COLUMNS:
                raise Invalid(f"more than the limit of {limits.TABLE_COLUMNS} keys.", number)
    return dict(columns.values())
