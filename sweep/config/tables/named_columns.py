"""Holds a table as columns of cells, each under a header that may name a parameter."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import isnan
from typing import Any

from sweep.common.errors import ConfigError, shown
from sweep.config import ground_sides
from sweep.config.axes import is_numeric
from sweep.config.tables.bulk import Decimals
from sweep.model.names import Named
from sweep.model.releases import Release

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
        return any(map(ground_sides.has_both_sides, set(texts_of(self.cells))))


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
