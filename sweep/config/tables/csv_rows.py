"""A table file's rows, in each of the ways that it could be read."""

import csv
import re
from collections.abc import Iterator
from itertools import chain

from sweep.common.errors import ConfigError
from sweep.common.text import decode
from sweep.config.tables import xlsx_rows
from sweep.config.tables.raw_rows import Reading, Row

SEPARATORS = ";\t|，,"  # the comma is last, so that in a single column it is a decimal one

_OLD_EXCEL, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\3\4"
_GUESSED = {"gb18030": "GBK", "cp1252": "Windows-1252"}
_END = "\ufeff"  # `decode` leaves none in the text


def readings(data: bytes, origin: str) -> list[Reading]:
    """One for each separator, or for each worksheet."""
    if data.startswith(_OLD_EXCEL):
        raise ConfigError(f"{origin}: is an old or encrypted Excel file. Save it as .xlsx or CSV.")
    if data.startswith(_ZIP):
        return xlsx_rows.readings(data, origin)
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
