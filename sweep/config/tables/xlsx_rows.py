"""Reads the worksheets of an xlsx file. A cell means what it shows, but is never rounded."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import Any
from xml.etree.ElementTree import iterparse

from sweep.common import limits, units
from sweep.common.errors import ConfigError
from sweep.config.tables.rows import Reading, Row, Unsaved

EXCEL_ROWS = 2**20

_TRUE = ("1", "true")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')  # in a number format
_NOT_SHOWN = re.compile(r"\[[^\]]*\]|[_*].")  # its colours, locales and padding


def readings(data: bytes, origin: str) -> list[Reading]:
    try:
        import openpyxl
    except ImportError:
        raise ConfigError.needs_extra(f"{origin}: an xlsx file", "excel") from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(item.file_size for item in archive.infolist()) > limits.TABLE_BYTES:
            raise ValueError(
                f"it unpacks to more than the limit of {limits.TABLE_BYTES // 2**20} MiB"
            )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        never_computed = any(b'fullCalcOnLoad="1"' in archive.read(name) for name in books)
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise _damaged(origin, error) from None
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [_reading(sheet, origin, never_computed) for sheet in visible]


def _damaged(origin: str, error: Exception) -> ConfigError:
    return ConfigError(
        f"{origin}: is not a readable xlsx file ({error}). Save it again, or as CSV."
    )


@dataclass
class _Layout:
    """Holds what openpyxl's streaming reader leaves out. Rows count from 1, columns from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged: dict[int, dict[int, int]] = field(default_factory=dict)  # top row: column: bottom row
    unsaved: dict[int, list[int]] = field(default_factory=dict)  # row: columns


def _reading(sheet: Any, origin: str, never_computed: bool) -> Reading:
    def rows() -> Iterator[Row]:
        try:
            layout = _layout(sheet, never_computed)
            reading.hidden_rows, reading.hidden_columns = layout.hidden_rows, layout.hidden_columns
            yield from _rows(sheet, layout)
        except Exception as error:
            raise _damaged(origin, error) from None

    reading = Reading(rows(), title=sheet.title)
    return reading


def _rows(sheet: Any, layout: _Layout) -> Iterator[Row]:
    sheet.reset_dimensions()
    spans: dict[int, tuple[int, Any]] = {}  # column: the bottom row and the value of a merged cell
    for number, row in enumerate(islice(sheet.iter_rows(), EXCEL_ROWS), 1):
        cells = dict(enumerate(map(_shown, row)))
        cells |= dict.fromkeys(layout.unsaved.get(number, ()), Unsaved("=?"))
        for column, bottom in layout.merged.get(number, {}).items():
            spans[column] = bottom, cells.get(column)
        cells |= {column: value for column, (bottom, value) in spans.items() if number <= bottom}
        yield Row(number, [cells.get(column) for column in range(max(cells, default=-1) + 1)])


def _layout(sheet: Any, never_computed: bool) -> _Layout:
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    layout, formulas, row, column = _Layout(), {}, 1, 0
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            tag = element.tag.rpartition("}")[2]
            if tag == "c":
                column += 1  # a cell need not say where it is
                if place := element.get("r"):
                    row, column = coordinate_to_tuple(place)
                if element.find("{*}f") is not None:
                    is_text = element.get("t") in ("str", "inlineStr")  # which may well be empty
                    formulas[row, column - 1] = "text" if is_text else element.findtext("{*}v")
            elif tag == "row":
                row = int(element.get("r", row))
                if element.get("hidden") in _TRUE:
                    layout.hidden_rows.add(row)
                row, column = row + 1, 0
                element.clear()
            elif tag == "col" and element.get("hidden") in _TRUE:
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                layout.hidden_columns.append(range(first - 1, last))
            elif tag == "mergeCell":
                left, top, _, bottom = range_boundaries(element.attrib["ref"])
                layout.merged.setdefault(top, {})[left - 1] = bottom
    # Some libraries save 0 for every formula, and leave the computing to whoever opens the file.
    are_placeholders = never_computed and set(formulas.values()) == {"0"}
    for (row, column), saved in formulas.items():
        if not saved or are_placeholders:
            layout.unsaved.setdefault(row, []).append(column)
    return layout


def _shown(cell: Any) -> Any:
    """Returns a cell's value, as text if its number format shows a percentage or a unit."""
    if type(cell.value) not in (int, float):
        return cell.value
    if re.fullmatch("00+", cell.number_format) and isinstance(cell.value, int):
        return str(cell.value).zfill(len(cell.number_format))
    power, unit = _scale(cell.number_format)
    if not power and not unit:
        return cell.value
    number = Decimal(repr(cell.value)).scaleb(power).normalize()
    return f"{number:f} {unit}".strip()


@lru_cache(maxsize=256)
def _scale(number_format: str) -> tuple[int, str]:
    """Returns the power of ten by which a format multiplies, and the unit that it shows."""
    positive = number_format.partition(";")[0]
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive)).strip()
    code = _NOT_SHOWN.sub("", _LITERAL.sub("", positive))
    if "%" in code:
        return 2, "%"
    thousands = re.search(r"[0#](,+)\s*$", code)  # each trailing comma divides by 1000
    unit = literal if literal != "-" and units.is_unit(literal) else ""
    return (-3 * len(thousands[1]) if thousands and unit else 0), unit
