"""Decides which columns of a table of cases count as parameters, and which stay labels.

Each release kept as a label any column that it did not understand. A config that it ran must still
run: a column that has since gained a meaning keeps its label, and counts only where it can.

The columns that are more than one number are read here too: choices, bands and two-sided grounds.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from sweep.common.errors import Invalid, shown
from sweep.common.text import plain_name
from sweep.config import history, shorthands
from sweep.config.axes import is_numeric
from sweep.config.shorthands import Bands
from sweep.config.tables import columns
from sweep.config.tables.bulk import Decimals
from sweep.config.tables.columns import Field, Sheet, Vocabulary, is_total, texts_of
from sweep.config.tables.labels import wanted_name
from sweep.model import names
from sweep.model.names import Named
from sweep.model.parameters import CHOICES, PARAMETERS, TOP_LEVEL
from sweep.model.releases import RELEASES, VERSION_0_1, VERSION_0_2, Release
from sweep.model.study import has_frequency

TRIED_CELLS = 100  # a column is a label if none of its first cells can be read

Conflicts = Mapping[Field, str]  # the columns that must not count, each with the reason


def _resolve(header: str) -> Named | None:
    """Finds what a header names. An own name keeps a wrong unit, so that it can be refused."""
    if named := names.resolve(header):
        return named
    named = names.own_name(header)
    return named if named and named.name in VERSION_0_1.parameters else None


VOCABULARY = Vocabulary(_resolve, "eps_r")


@dataclass(frozen=True)
class Context:
    """Holds what the rest of the config has to say about the table."""

    given: Collection[Named]  # the parameters that it sets outside the table
    release: Release | None  # the first that could run it
    is_paper: bool  # it asks for the Q of (9)
    used_as_numbers: Collection[str]
    conflicts: Conflicts


def once_labels(sheet: Sheet, release: Release | None) -> list[Field]:
    """Lists the columns that name a parameter today, and were labels in this release."""
    if release is None:
        return []
    return [field for field in sheet.fields if field.name and not field.was_understood_by(release)]


def settle(sheet: Sheet, context: Context) -> tuple[Sheet, list[Field]]:
    """Gives the sheet of the columns that count, and the columns that are kept as labels."""
    named = [field for field in sheet.fields if field.name]
    were_labels = once_labels(sheet, context.release)
    counted, kept = list(named), []
    for field in named:
        if field not in were_labels and not _was_optional(field, sheet, context):
            continue
        others = {other.name for other in named if other is not field}
        others |= {given.name for given in context.given}
        if obstacle := _obstacle(field, others, context.is_paper) or context.conflicts.get(field):
            counted.remove(field)
            kept.append(field)
            sheet.notes.append(
                f"The column {shown(field.header)} is kept as a label and does not set "
                f"{field.name}: {obstacle}"
            )
            continue
        if _keeps_its_label(field, context):
            kept.append(field)
        if field in were_labels or not field.is_own_name:
            sheet.notes.append(_now_counts(field, field in kept))
    labels = [field for field in sheet.fields if field.name is None or field in kept]
    _note_a_total(sheet, labels)
    return Sheet(counted, sheet.error), labels


def _was_optional(field: Field, sheet: Sheet, context: Context) -> bool:
    """Says whether version 0.2.0 let this column be a label.

    It did so for any column that was new to it, if the sweep could do without.
    """
    is_new = field.was_understood_by(VERSION_0_2) and not field.was_understood_by(VERSION_0_1)
    return is_new and history.is_complete_for(VERSION_0_1, context.given, sheet.fields)


def _keeps_its_label(field: Field, context: Context) -> bool:
    """Says whether a column that counts is kept as a label too."""
    if field.name in TOP_LEVEL or not field.is_own_name:
        return True
    if context.release is None or field.was_understood_by(context.release):
        return False
    if wanted_name(field) != field.name or _has_several_options(field) or field.has_two_sides:
        return True
    # The two want one name. It goes to the parameter where that name already stood for numbers.
    return not (field.was_understood_by(VERSION_0_2) or field.name in context.used_as_numbers)


def _now_counts(field: Field, is_label_too: bool) -> str:
    unaware = [release for release in RELEASES if not field.was_understood_by(release)]
    last = (unaware or [VERSION_0_1])[-1]
    note = (
        f"The column {shown(field.header)} now counts as {field.name}; in version {last.version} "
        "it was only a label."
    )
    if not field.is_own_name:
        return f"{note} If that is meant, call it {field.name}."
    is_renamed = field.name in TOP_LEVEL or field.has_two_sides  # to label_NAME
    if is_label_too and wanted_name(field) == field.name and not is_renamed:
        note += f" The label keeps its name, and the parameter is model.{field.name} in the result."
    return f"{note} If it should set nothing, rename it."


def _obstacle(field: Field, others: Collection[str | None], is_paper: bool) -> str:
    """Says why the column cannot count, if there is a reason."""
    if field.name in TOP_LEVEL:
        return ""
    alternatives = [field.name]
    for name, parameter in PARAMETERS.items():
        if field.name in (name, parameter.instead_of):
            alternatives += filter(None, (name, parameter.instead_of))
    if alternative := next((name for name in alternatives if name in others), None):
        return f"{alternative} is given too."
    if field.name == "loss_tangent" and not is_paper and not has_frequency(others):
        return "a loss tangent needs `frequency`."
    return "" if field.has_two_sides else _unreadable(field)


def _unreadable(field: Field) -> str:
    if isinstance(field.cells, Decimals) and field.name in PARAMETERS:
        cells, unit = field.cells.values, PARAMETERS[field.name].unit.symbol
    else:
        cells, unit = field.cells, field.unit
    faults = []
    for cell in islice(cells, TRIED_CELLS):
        try:
            if field.name in names.WIDTH_ABOUT and shorthands.has_edges(cell):
                shorthands.read_band(field.name, cell, unit)
            elif field.name in PARAMETERS:
                columns.read_cell(cell, unit, PARAMETERS[field.name], separator=None)
            elif field.name in CHOICES:
                CHOICES[field.name].read(cell)
            return ""
        except Invalid as invalid:
            faults.append(str(invalid))
    return faults[0]


def _note_a_total(sheet: Sheet, labels: list[Field]) -> None:
    for field in labels:
        if field.name is None and not is_numeric(field.cells) and is_total(last := field.cells[-1]):
            sheet.notes.append(f"The last row, {shown(last)}, is taken as a case like the others.")


def _has_several_options(field: Field) -> bool:
    return field.name in CHOICES and len(set(map(plain_name, set(texts_of(field.cells))))) > 1


def read_choice(sheet: Sheet, field: Field, name: str) -> NDArray[np.str_]:
    """Gives the option of each row, or a scalar if all rows have the same.

    A top-level choice holds for a whole sweep, so its rows must not differ.
    """
    choice, texts = CHOICES[name], texts_of(field.cells)
    where = "at the top level" if choice.is_top_level else "under `parameters`"
    remedy = f"write `{name}: {choice.options[-1]}` {where} of the config."
    options: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        try:
            options[text] = choice.read(text)
        except Invalid as invalid:
            message = f"{invalid} Or rename the column, and {remedy}"
            raise sheet.error(message, texts.index(text), field) from None
        if choice.is_top_level and options[text] != options[texts[0]]:
            message = f"a sweep has one {name}. Split the table by it, or remove the column and "
            raise sheet.error(message + remedy, texts.index(text), field)
    if len(set(options.values())) == 1:
        return np.array(options[texts[0]])
    return np.array([options[text] for text in texts])


def read_bands(sheet: Sheet, column: Field | None) -> Bands | None:
    """Returns the span of each row, or None unless this column has edges."""
    if column is None or isinstance(column.cells, Decimals) or is_numeric(column.cells):
        return None
    picks, cells = columns.distinct(column.cells)
    if not shorthands.has_edges(cells):
        return None
    try:
        centre, width = shorthands.read_band(str(column.name), cells, column.unit)
    except Invalid as invalid:
        raise sheet.error(str(invalid), int(np.argmax(picks == invalid.path[0])), column) from None
    return Bands(centre[picks], width[picks])


def with_each_side(sheet: Sheet, fields: dict[str, Field]) -> dict[str, Field]:
    """Returns the fields by name, with `ground` and `ground_y` in place of such a column."""
    column = fields.get("ground")
    if column is None or not column.has_two_sides:
        return fields
    if "ground_y" in fields:
        raise sheet.error(shorthands.GIVEN_TWICE, None, column)
    picks, cells = columns.distinct(column.cells)
    pairs = []
    for number, cell in enumerate(cells):
        try:
            pairs.append(shorthands.split_sides(cell))
        except Invalid as invalid:
            raise sheet.error(str(invalid), picks.tolist().index(number), column) from None
    along_x = replace(column, cells=[pairs[pick][0] for pick in picks])
    along_y = replace(column, cells=[pairs[pick][1] for pick in picks], name="ground_y")
    return fields | {"ground": along_x, "ground_y": along_y}
