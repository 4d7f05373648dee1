"""Reads the columns that set no parameter: text, and the user's own numbers, such as a price."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.common import units
from sweep.common.caller import listed
from sweep.common.errors import Invalid, shown
from sweep.config.axes import Floats, is_numeric
from sweep.config.tables import bulk, columns
from sweep.config.tables.columns import Field, Sheet, texts_of
from sweep.config.tables.rows import Unsaved
from sweep.model.names import meant
from sweep.model.parameters import PARAMETERS, TOP_LEVEL
from sweep.model.releases import VERSION_0_2
from sweep.model.study import has_frequency

NEAR = 0.75  # how alike a label's name and a parameter's must be to earn a warning
NAME_LENGTH = 50
EXACT_INTEGERS = 2**53  # up to which a float64 holds them all

_IDENTIFIER = re.compile(
    r"(^|_)(id|no|nr|number|name|label|note|notes|code|sku|part|serial|lot|batch|rev|revision"
    r"|version|board|case|index|sample)$|号|名|版本|备注|批次"
)
_MONEY = re.compile(r"price|cost|preis|价|成本")
# These find a line that is not as its number prints (007, 1.10, 12E3), and one that is no decimal.
_NOT_AS_PRINTED = re.compile(
    r"\n(?!(?:-?(?:0|[1-9]\d{0,14})(?:[.,](?:0|\d*[1-9]))?(?:e[-+]\d\d)?)?\n|\Z)", re.A
)
_NOT_A_DECIMAL = re.compile(r"[^-.\d\n]", re.A)
_AROUND_A_NUMBER = re.compile(r"([$€£¥￥₹₽]?)\s*([-+−]?[\d.,].*?)\s*([^\d\s.,]*)")


@dataclass(frozen=True)
class Label:
    header: str
    values: NDArray[Any]  # text, or float64
    is_unexplained: bool = False  # it holds numbers that nothing uses: it may be a parameter
    resembles: str = ""  # the parameter whose name its header is near

    @property
    def doubt(self) -> str:
        return (
            f"The column {shown(self.header)} is kept as a label and sets nothing. "
            f"Did you mean '{self.resembles}'?"
        )


@dataclass(frozen=True)
class Naming:
    """Holds what the rest of the config has to say about a column's name."""

    taken: Collection[str] = ()
    used_as_numbers: Collection[str] = ()


def wanted_name(field: Field) -> str:
    """Gives the name of a column's label, unless that name is taken."""
    return re.sub(r"\W+", "_", field.header.lower()).strip("_")[:NAME_LENGTH] or "label"


def read(sheet: Sheet, fields: Sequence[Field], naming: Naming) -> dict[str, Label]:
    """Reads each field as a label, under a name that any file format takes."""
    labels: dict[str, Label] = {}
    for field in fields:
        name = wanted = wanted_name(field)
        while name in naming.taken or name in labels or name.startswith("best_"):
            name = f"label_{name}"
        is_used = name in naming.used_as_numbers
        labels[name] = label = _label(sheet, field, name, is_used)
        if field.name is None and not is_used and (guess := meant(field.header, NEAR)):
            labels[name] = replace(label, resembles=guess)
        elif field.name is None and wanted in naming.taken:
            sheet.notes.append(
                f"The column {shown(field.header)} sets nothing. It is kept as '{name}'."
            )
        elif field.name not in TOP_LEVEL and wanted in naming.taken:
            sheet.notes.append(f"The label {shown(field.header)} is called '{name}' in the result.")
    return labels


def doubts(labels: Collection[Label], given: Collection[str]) -> list[str]:
    """Warns of each column that sets nothing, but may be a parameter under an unknown name."""
    physical = ["loss_tangent"]
    if has_frequency(given):
        physical += ["conductivity", "probe_diameter"]
    defaults = [f"{n} ({PARAMETERS[n].default_shown})" for n in physical if n not in given]
    fallen = f" Left at the default: {listed(defaults)}." if defaults else ""
    notes = [label.doubt + fallen for label in labels if label.resembles]
    unexplained = [shown(one.header) for one in labels if one.is_unexplained and not one.resembles]
    if unexplained and defaults:
        notes.append(
            f"The numbers under {listed(unexplained)} set nothing.{fallen} "
            "If a column holds a parameter, give it that name."
        )
    return notes


def _label(sheet: Sheet, field: Field, name: str, is_used: bool) -> Label:
    """Reads a column as numbers if the config computes with it, or if no cell loses its text."""
    is_identifier, is_money = bool(_IDENTIFIER.search(name)), bool(_MONEY.search(name))
    is_explained = is_used or is_identifier or is_money or field.name is not None
    if is_numeric(field.cells) and _fits_floats(np.asarray(field.cells)):
        return Label(field.header, np.asarray(field.cells, float), not is_explained)
    texts = _texts(sheet, field)
    if is_used:
        return Label(field.header, _numbers(sheet, field, texts))
    values = np.fromiter(texts, object, len(texts))
    first = next(filter(None, texts), "")
    # A column that set a parameter in version 0.2.0 was last a label in 0.1.0, which kept text.
    was_text = field.was_understood_by(VERSION_0_2)
    if is_identifier or was_text or not _AROUND_A_NUMBER.fullmatch(first):
        return Label(field.header, values)
    if is_money or not _NOT_AS_PRINTED.search("\n" + "\n".join(texts) + "\n"):
        try:
            return Label(field.header, _floats(texts), not is_explained)
        except Invalid:
            pass
    return Label(field.header, values, not is_explained)


def _fits_floats(values: NDArray[Any]) -> bool:
    if values.dtype.kind == "f":
        return True
    return int(values.min()) >= -EXACT_INTEGERS and int(values.max()) <= EXACT_INTEGERS


def _texts(sheet: Sheet, field: Field) -> list[str]:
    sheet.note_guessed_letters(field)
    if not sheet.is_workbook or Unsaved not in set(map(type, field.cells)):
        return texts_of(field.cells)
    sheet.notes.append(
        f"The column {shown(field.header)} has formulas with no saved value, which are read as "
        "empty. Open the file in a spreadsheet program and save it."
    )
    return texts_of([None if isinstance(cell, Unsaved) else cell for cell in field.cells])


def _numbers(sheet: Sheet, field: Field, texts: list[str]) -> Floats:
    try:
        return _floats(texts)
    except Invalid as invalid:
        message = f"{invalid} The config uses this column as numbers."
        raise sheet.error(message, int(invalid.path[0]), field) from None


def _floats(texts: list[str]) -> Floats:
    """Reads numbers that may all carry the same currency or unit. An empty cell is NaN."""
    lines = "\n".join(texts)
    if not _NOT_A_DECIMAL.search(lines):
        try:
            if len(values := bulk.floats(lines.encode())) == len(texts):
                return values
        except ValueError:
            pass
    separator = columns.decimal_mark([Field("", texts)])
    values, signs = np.full(len(texts), np.nan), set()
    for row, text in enumerate(texts):
        if text.lower() in ("", "nan"):
            continue
        parts = _AROUND_A_NUMBER.fullmatch(text)
        try:
            values[row] = units.read(parts[2] if parts else text, units.PLAIN, "", separator)
        except Invalid as invalid:
            raise Invalid(str(invalid), row) from None
        if parts and (parts[1] or parts[3]):
            signs.add(parts[1] + parts[3])
        if len(signs) > 1:
            raise Invalid(f"{shown(text)} has another unit than the cells above. Use one.", row)
    return values
