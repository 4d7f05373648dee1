"""Loads a table from a file, a list or a DataFrame, and finds its header and its columns."""

import re
from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from sweep.common import limits
from sweep.common.document import Document, is_list
from sweep.common.errors import ConfigError, Invalid, shown
from sweep.common.folders import user_path
from sweep.common.text import plain_name, read_bytes
from sweep.common.units import is_unit
from sweep.config.tables import bulk, xlsx_rows
from sweep.config.tables.columns import Field, Sheet, Vocabulary, text_of
from sweep.config.tables.rows import (
    Reading,
    Row,
    has_more_rows,
    is_blank,
    readings,
    too_many_columns,
    too_many_rows,
)
from sweep.model.names import meant
from sweep.model.parameters import PARAMETERS

HEADER_WITHIN = 50  # rows
BULK_FROM = 2**15  # characters; a shorter table is read cell by cell
LISTED = 5  # hidden rows that a warning names

_OLD_EXCEL, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\3\4"  # how such a file begins
# #N/A or #DIV/0!, in any language: a value that went wrong, and no comment.
_ERROR_VALUE = re.compile(r"#(N/A|N/D|NV|N/B|Н/Д|[^\sa-z]{2,12}[!?])")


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


class _Score(NamedTuple):
    """Measures how much a row looks like the header. Earlier fields count first."""

    known: int
    own_names: int
    filled: int


@dataclass
class _Candidate:
    score: _Score
    header: Row
    below: Iterator[Row]
    reading: Reading


def from_file(data: bytes, origin: str, vocabulary: Vocabulary) -> Sheet:
    found = [_best_header(reading, vocabulary) for reading in _readings(data, origin)]
    candidates = [candidate for candidate in found if candidate]
    best = max(candidates, key=lambda candidate: candidate.score, default=None)
    if best and not all(map(is_blank, best.header.cells[limits.TABLE_COLUMNS :])):
        raise too_many_columns(origin)
    if best is None or not best.score.known:
        first_cell = text_of(next(iter(best.header.cells), None)) if best else ""
        remedy = f"Name the columns, such as {vocabulary.example}."
        if guess := meant(first_cell):
            remedy = f"Did you mean '{guess}'?"
        raise ConfigError(
            f"{origin}: no header in the first {HEADER_WITHIN} rows names a known column. {remedy}"
        )
    sheet = _Gatherer(best, origin, vocabulary).sheet()
    for other in candidates:
        if other.reading.title != best.reading.title and other.score.known == best.score.known:
            sheet.notes.append(
                f"{origin}: only the worksheet {shown(best.reading.title)} is read, and not "
                f"{shown(other.reading.title)}. Hide one to choose the other."
            )
    return sheet


def _readings(data: bytes, origin: str) -> list[Reading]:
    """Returns one reading for each worksheet of a workbook, or for each separator of a text."""
    if data.startswith(_OLD_EXCEL):
        raise ConfigError(f"{origin}: is an old or encrypted Excel file. Save it as .xlsx or CSV.")
    if data.startswith(_ZIP):
        return xlsx_rows.readings(data, origin)
    return readings(data, origin)


def _best_header(reading: Reading, vocabulary: Vocabulary) -> _Candidate | None:
    head = list(islice(reading.rows, HEADER_WITHIN))
    if not head:
        return None
    scores = [_score(row, vocabulary) for row in head]
    at = scores.index(max(scores))
    return _Candidate(scores[at], head[at], chain(head[at + 1 :], reading.rows), reading)


def _score(row: Row, vocabulary: Vocabulary) -> _Score:
    headers = [text_of(cell) for cell in row.cells[: limits.TABLE_COLUMNS] if not is_blank(cell)]
    fields = [vocabulary.field(header, ()) for header in headers if not header[0].isdigit()]
    known = [field for field in fields if field.name]
    return _Score(len(known), sum(field.is_own_name for field in known), len(headers))


class _Gatherer:
    def __init__(self, candidate: _Candidate, origin: str, vocabulary: Vocabulary) -> None:
        self.header, self.reading, self.origin = candidate.header, candidate.reading, origin
        headers = [text_of(cell) for cell in self.header.cells]
        if has_more_rows(self.reading.text, self.header.number, limits.TABLE_ROWS):
            raise too_many_rows(origin)
        self.fields = [vocabulary.field(header, []) for header in headers[: limits.TABLE_COLUMNS]]
        self.rows = (row for row in candidate.below if self._has_content(row.cells))

    def sheet(self) -> Sheet:
        first = next(self.rows, None)
        while first and self._take_units(first.cells):
            first = next(self.rows, None)
        if first is None:
            raise ConfigError(
                f"{self.origin}: has no rows under its header (row {self.header.number}). Add some."
            )
        rows = chain([first], self.rows)
        numbers = array("q") if self._gather_in_bulk(first) else self._gather(rows)

        def error(message: str, row: int | None, field: Field) -> ConfigError:
            if not numbers:  # the bulk reader does not count the rows that it passes over
                numbers.extend(number for number, _ in rows)
            number = self.header.number if row is None else numbers[row]
            place = f"{self.origin}, row {number}, column {shown(field.header)}"
            return ConfigError(f"{place}: {message}")

        fields = [f for f in self.fields if f.header or not all(map(is_blank, f.cells))]
        encoding, is_workbook = self.reading.guessed_encoding, bool(self.reading.title)
        return Sheet(fields, error, encoding, is_workbook, self._hidden(numbers))

    def _has_content(self, cells: Sequence[Any]) -> bool:
        """Says whether a row holds data, and is not empty, a comment or a repeat of the header."""
        start = str(cells[0]) if cells else ""
        is_comment = start.startswith("#") and not _ERROR_VALUE.fullmatch(start.strip())
        is_empty = all(map(is_blank, cells[1:] if is_comment else cells))
        return not is_empty and cells != self.header.cells

    def _take_units(self, cells: Sequence[Any]) -> bool:
        """Reads a row of units under the header, if this is one. A dash there says nothing."""
        written = {
            field: text_of(cell).strip("()[]（） ")
            for field, cell in zip(self.fields, cells, strict=False)
            if field.name and text_of(cell) not in ("", field.header)  # a header may be merged down
        }
        units = {field: unit for field, unit in written.items() if unit not in ("-", "–", "—", "/")}
        if not written or not all(_may_have(field, unit) for field, unit in units.items()):
            return False
        for field, unit in units.items():
            field.unit = unit
        return True

    def _gather_in_bulk(self, first: Row) -> bool:
        if len(self.reading.text) <= BULK_FROM or len(first.cells) != len(self.fields):
            return False
        powers = {n: _power_of_ten(field) for n, field in enumerate(self.fields) if field.name}
        text, separator = self.reading.text, self.reading.separator
        columns = bulk.columns(text, separator, first.number - 1, first.cells, powers)
        if columns is None or len(columns[0]) > limits.TABLE_ROWS:
            return False
        for field, column in zip(self.fields, columns, strict=True):
            field.cells = column
        return True

    def _gather(self, rows: Iterator[Row]) -> "array[int]":
        """Fills the fields, and returns the rows' numbers."""
        numbers, width = array("q"), len(self.fields)
        padding = [None] * width
        for number, cells in rows:
            if not all(map(is_blank, cells[width:])):
                raise ConfigError(
                    f"{self.origin}, row {number}: has more cells than the header. "
                    "Quote any cell that holds the separator, such as a decimal comma."
                )
            if len(numbers) == limits.TABLE_ROWS:
                raise too_many_rows(self.origin)
            numbers.append(number)
            for field, cell in zip(self.fields, chain(cells, padding), strict=False):
                field.cells.append(cell)
        return numbers

    def _hidden(self, row_numbers: Sequence[int]) -> list[str]:
        notes = []
        if rows := sorted(self.reading.hidden_rows.intersection(row_numbers)):
            listed = ", ".join(map(str, rows[:LISTED])) + (", …" if len(rows) > LISTED else "")
            notes.append(
                f"{self.origin}: hidden or filtered rows are read like the others (row {listed}). "
                "Delete those that should not count."
            )
        for n, field in enumerate(self.fields):
            if field.name and any(n in span for span in self.reading.hidden_columns):
                notes.append(f"{self.origin}: the hidden column {shown(field.header)} counts too.")
        return notes


def _may_have(field: Field, unit: str) -> bool:
    return is_unit(unit) and field.unit.lower() in ("", unit.lower())


def _power_of_ten(field: Field) -> int | None:
    parameter = PARAMETERS.get(field.name or "")
    return parameter.unit.power_of_ten(field.unit) if parameter else None
