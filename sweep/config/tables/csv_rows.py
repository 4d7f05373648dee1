"""Cuts a CSV or TSV file into rows, with each separator that it might use."""

import csv
import re
from collections.abc import Iterator
from itertools import chain

from sweep.common.errors import ConfigError
from sweep.common.text import decode
from sweep.config.tables.raw_rows import Reading, Row

SEPARATORS = ";\t|，,"  # the comma is last, so that in a single column it is a decimal one

_GUESSED = {"gb18030": "GBK", "cp1252": "Windows-1252"}
_END = "\ufeff"  # `decode` leaves none in the text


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
    lines = chain((match[0] for match in re.finditer(r".*\n|.+", text)), [_END])
    number = 1
    try:
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise csv.Error("a quote is never closed")
            yield Row(number, cells)
            number += 1
    except csv.Error as error:
        raise ConfigError(f"{origin}, row {number}: {error}. Check the quotes.") from None
