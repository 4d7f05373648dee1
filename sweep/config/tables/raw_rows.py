"""Holds the rows of a table's file, before its header is found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sweep.common import limits
from sweep.common.errors import ConfigError


class Row(NamedTuple):
    number: int  # as a spreadsheet counts
    cells: Sequence[Any]


class Unsaved(str):
    """Marks a formula that no spreadsheet program has yet computed."""


@dataclass
class Reading:
    """Holds one way to cut a file into rows: with one separator, or as one of its worksheets."""

    rows: Iterator[Row]
    # Of a text file:
    text: str = ""
    separator: str = ""
    guessed_encoding: str | None = None
    # Of a worksheet, known once its first row has been read:
    title: str = ""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)  # counted from 0


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def too_many_rows(origin: str) -> ConfigError:
    return ConfigError(
        f"{origin}: has more than the limit of {limits.TABLE_ROWS:,} rows. Split it."
    )


def too_many_columns(origin: str) -> ConfigError:
    return ConfigError(
        f"{origin}: has more than the limit of {limits.TABLE_COLUMNS} columns. Remove some."
    )
