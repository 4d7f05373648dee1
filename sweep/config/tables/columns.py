"""Holds a table as named columns of cells, and reads one as the numbers of a parameter."""

import dataclasses
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from math import isnan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.common import units
from sweep.common.errors import ConfigError, Invalid, shown
from sweep.common.units import Separator
from sweep.config import shorthands
from sweep.config.axes import Floats, is_numeric, read_array
from sweep.config.shorthands import Amounts
from sweep.config.tables.bulk import Decimals
from sweep.config.tables.rows import Unsaved, is_blank
from sweep.engine.execute import cores
from sweep.model.names import SHARE_OF, Named
from sweep.model.parameters import PARAMETERS, Parameter
from sweep.model.releases import Release

THREADS_FROM = 2**20  # rows; checking long arrays is bound by memory

_TOTALS = ("total", "totals", "sum", "average", "mean", "summe", "合计", "总计", "平均", "итого")


@dataclass(eq=False)
class Field:
    header: str
    cells: Any
    name: str | None = None  # what the header names, if anything
    unit: str = ""  # of its bare numbers
    is_own_name: bool = True

    def was_understood_by(self, release: Release) -> bool:
        """Says whether this column set a parameter in that release, and was not just a label."""
        is_readable = "ground_y" in release.parameters or not self.has_two_sides
        return is_readable and release.understands(self.name, self.is_own_name)

    @cached_property
    def has_two_sides(self) -> bool:
        """Says whether this is a column of grounds, with a cell such as `82 x 98 mm`."""
        if self.name != "ground" or isinstance(self.cells, Decimals) or is_numeric(self.cells):
            return False
        return any(map(shorthands.has_both_sides, set(texts_of(self.cells))))


@dataclass(frozen=True)
class Vocabulary:
    """Says what the headers of one kind of table can name."""

    resolve: Callable[[str], Named | None]
    example: str

    def field(self, header: str, cells: Any) -> Field:
        named = self.resolve(header.lstrip("# "))
        return Field(header, cells, *named) if named else Field(header, cells)


@dataclass
class Sheet:
    fields: list[Field]
    # The error for a message about a row (None for the header) of a field.
    error: Callable[[str, int | None, Field], ConfigError]
    guessed_encoding: str | None = None
    is_workbook: bool = False
    notes: list[str] = dataclasses.field(default_factory=list)  # for the user

    def __len__(self) -> int:
        return len(self.fields[0].cells)

    def by_name(self) -> dict[str, Field]:
        named: dict[str, Field] = {}
        for field in self.fields:
            if field.name in named:
                raise self.error(f"{field.name} has two columns. Keep or rename one.", None, field)
            if field.name:
                named[field.name] = field
        return named

    def note_guessed_letters(self, field: Field) -> None:
        if self.guessed_encoding and not "".join([field.header, *texts_of(field.cells)]).isascii():
            self.notes.append(
                f"The column {shown(field.header)} was read as {self.guessed_encoding}. "
                "If its letters look wrong, save the file as UTF-8."
            )


def text_of(cell: Any) -> str:
    if cell is None or (isinstance(cell, float) and isnan(cell)):  # as pandas has an empty cell
        return ""
    return shown(cell) if isinstance(cell, list | dict) else str(cell).strip()


def texts_of(cells: Any) -> list[str]:
    try:
        return list(map(str.strip, cells))
    except TypeError:
        return list(map(text_of, cells))


def is_total(cell: Any) -> bool:
    """Says whether this cell heads a row that sums up the others."""
    return text_of(cell).lower().strip(":： ") in _TOTALS


def decimal_mark(fields: Iterable[Field]) -> Separator:
    """Returns a comma if the table shows decimal commas and no decimal points, or else None."""
    columns = [field.cells for field in fields if not is_numeric(field.cells)]
    for column in columns:
        if isinstance(column, Decimals):  # then no other column has the other mark
            return "," if column.mark == "," else None

    def shows(mark: str) -> bool:
        cells = (cell for column in columns for cell in column)
        marked = (cell for cell in cells if isinstance(cell, str) and mark in cell)
        return any(units.separator_shown(cell) == mark for cell in marked)

    return "," if shows(",") and not shows(".") else None


def read_all(sheet: Sheet, fields: dict[str, Field]) -> dict[str, Amounts]:
    separator = decimal_mark(fields.values())

    def one(name: str) -> Amounts:
        return read(sheet, fields[name], PARAMETERS[name], separator)

    if len(sheet) > THREADS_FROM and all(is_numeric(field.cells) for field in fields.values()):
        with ThreadPoolExecutor(cores()) as pool:
            return dict(zip(fields, pool.map(one, fields), strict=True))
    return {name: one(name) for name in fields}


def read(
    sheet: Sheet, field: Field, parameter: Parameter, separator: Separator, optional: bool = False
) -> Amounts:
    """Reads one column. An empty cell is NaN if the column is `optional`."""
    try:
        if parameter.name in SHARE_OF and units.is_percent(field.unit):
            if is_numeric(field.cells):
                return Amounts(read_array(shorthands.PERCENTAGE, np.asarray(field.cells)), True)
            return _each(field, parameter, separator, optional)
        if field.unit:
            parameter.unit.factor(field.unit)
        values = _at_once(field, parameter, separator)
        return _each(field, parameter, separator, optional) if values is None else Amounts(values)
    except Invalid as invalid:
        row = int(invalid.path[0]) if invalid.path else None
        raise sheet.error(str(invalid), row, field) from None


def _at_once(field: Field, parameter: Parameter, separator: Separator) -> Floats | None:
    """Reads the whole column in one step, or returns None unless every cell is a bare number."""
    cells, unit = field.cells, parameter.unit
    if isinstance(cells, Decimals):
        return read_array(parameter, cells.values, unit.symbol)
    if is_numeric(cells):
        return read_array(parameter, np.asarray(cells), field.unit)
    if (field.unit or unit.bare) and not unit.zeros:
        picks, different = distinct(cells)
        plain = units.read_plain(different, unit.factor(field.unit), separator)
        if plain is not None:
            return read_array(parameter, np.array(plain)[picks], unit.symbol)
    return None


def distinct(cells: Any) -> tuple[NDArray[np.integer], list[Any]]:
    """Returns each row's index into the distinct cells, and those, so that each is read once."""
    if hasattr(cells, "categories") and not cells.isna().any():  # a pandas Categorical
        picks, texts = cells.factorize()
        return picks, list(texts)
    cells = list(cells)
    if set(map(type, cells)) != {str}:
        return np.arange(len(cells)), cells
    index: dict[str, int] = {}
    return np.array([index.setdefault(cell, len(index)) for cell in cells]), list(index)


def _each(field: Field, parameter: Parameter, separator: Separator, optional: bool) -> Amounts:
    picks, cells = distinct(field.cells)
    values, in_percent = np.empty(len(cells)), np.empty(len(cells), bool)
    for n, cell in enumerate(cells):
        try:
            values[n], in_percent[n] = read_cell(cell, field.unit, parameter, separator, optional)
        except Invalid as invalid:
            raise Invalid(str(invalid), int(np.argmax(picks == n))) from None
    return Amounts(values[picks], in_percent[picks])


def read_cell(
    cell: Any, unit: str, parameter: Parameter, separator: Separator, optional: bool = False
) -> tuple[float, bool]:
    """Returns the cell's number, and whether it is in % of another parameter."""
    if isinstance(cell, Unsaved):
        raise Invalid(
            "is a formula with no saved value. Open the file in a spreadsheet program and save it."
        )
    if optional and is_blank(cell):
        return np.nan, False
    reader = shorthands.share_reader(parameter, cell, unit)
    value = reader.read(shorthands.unsigned(parameter, cell), unit, separator)
    return float(value), reader is shorthands.PERCENTAGE
