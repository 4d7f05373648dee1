"""Holds the rows of a table before its header is found, and cuts a CSV or TSV file into them."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from sweep.common import limits
from sweep.common.errors import ConfigError
from sweep.common.text import decode

SEPARATORS = ";\t|，,"  # the comma is last, so that in a single column it is a decimal one

_GUESSED = {"gb18030": "GBK", "cp1252": "Windows-1252"}
_END = "\ufeff"  # `decode` leaves none in the text
_BEFORE_NO_DATA = re.compile(rf'\n(?=[ "{SEPARATORS}]*(?:[#\n]|\Z))')  # an empty row, or a comment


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


def readings(data: bytes, origin: str) -> list[Reading]:
    """Returns one reading of the text for each possible separator."""
    text, encoding = decode(data, origin)
    return [
        Reading(
            _separated(text, separator, origin),
            text=text,
            separator=separator,
            guessed_encoding=_GUESSED.get(encoding),
        )
        for separator in SEPARATORS
    ]


def _separated(text: str, separator: str, origin: str) -> Iterator[Row]:
    lines = chain(_lines(text), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise csv.Error("a quote is never closed")
            yield Row(number, cells)
            number += 1
    except csv.Error as error:
        # With the wrong separator, a very wide row is one cell that is too long for `csv`.
        line = _line(text, reader.line_num)
        if len(line) > csv.field_size_limit() and _width(line) > limits.TABLE_COLUMNS:
            raise too_many_columns(origin) from None
        raise ConfigError(f"{origin}, row {number}: {error}. Check the quotes.") from None


def _line(text: str, number: int) -> str:
    """Returns the line of this number, counted from 1, or nothing if the text ends before it."""
    return next(islice(_lines(text), number - 1, None), "")


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def _width(line: str) -> int:
    return 1 + max(map(line.count, SEPARATORS))


def has_more_rows(text: str, header: int, most: int) -> bool:
    """Says whether over `most` rows of data surely follow the header, without reading them."""
    rows = text.count("\n") + 1 - header
    if rows <= most:
        return False
    rows -= sum(1 for _ in _BEFORE_NO_DATA.finditer(text))
    codes = np.frombuffer(text.encode(), np.uint8)
    is_quoted = np.logical_xor.accumulate(codes == ord('"'))
    rows -= int(np.count_nonzero(is_quoted[codes == ord("\n")]))
    repeated_headers = text.count(_line(text, header)) - 1
    return rows - repeated_headers > most
