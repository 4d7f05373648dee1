"""Writes a result's small tables as text, for the report and the terminal."""

from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sweep.config.inputs import BOARD
from sweep.engine.reductions import RANK
from sweep.model.plan import BEST_PREFIX
from sweep.results import dataset, labels

MOST_ROWS = 100
MOST_LISTED = 6  # values of one parameter
CELL_CHARACTERS = 120
WHOLE_DIGITS, INPUT_DIGITS, RESULT_DIGITS = 8, 6, 5  # the first where there is space
_UNITS_IN_NAMES = ("_mm", "_deg", "_percent", "_db", "_dbic", "_ohm", "_ghz")


class Names(Enum):
    SHORT = auto()  # as a config has them, for the terminal
    LONG = auto()


class TextTable(NamedTuple):
    header: list[str]
    rows: list[list[str]]
    left_out: int = 0  # rows

    def turned(self, count: int) -> "TextTable":
        """Turns the first `count` rows into columns."""
        header, *rows = map(list, zip(self.header, *self.rows[:count], strict=True))
        return TextTable(header, rows)


def _name(variable: xr.DataArray, names: Names) -> str:
    short = str(variable.name).removeprefix(BEST_PREFIX if RANK in variable.dims else "")
    # A reduction's own name is the user's, and says more than "max of gain_dbic".
    if names is Names.SHORT or "reduction" in variable.attrs:
        return short
    return str(variable.attrs.get("long_name") or short)


def _column(variable: xr.DataArray, names: Names, digits: int) -> list[str]:
    """Returns a variable's heading, and then its cells."""
    name, unit, values = _name(variable, names), labels.units(variable.attrs), variable.values
    if names is Names.SHORT and name.endswith(_UNITS_IN_NAMES):
        unit = ""
    if values.dtype.kind != "f":
        return [name, *(labels.text(value, CELL_CHARACTERS) for value in values)]
    unit, size = labels.natural_unit(unit, abs(values[np.isfinite(values)]).max(initial=0))
    return [labels.with_unit(name, unit), *(labels.measure(v / size, "", digits) for v in values)]


def _along(ds: xr.Dataset, variables: list[str], count: int, names: Names) -> TextTable:
    shown = min(count, MOST_ROWS)
    columns = []
    for variable in variables:
        is_input = variable.removeprefix(BEST_PREFIX) in ds.coords
        digits = INPUT_DIGITS if is_input else RESULT_DIGITS
        columns.append(_column(ds[variable][:shown], names, digits))
    if not columns:
        return TextTable([], [])
    header, *rows = map(list, zip(*columns, strict=True))
    return TextTable(header, rows, count - shown)


def _listed(values: NDArray[Any], unit: str) -> str:
    """Lists the distinct values, or gives their number and their ends if they are many."""
    values = pd.unique(values.ravel())
    if values.dtype.kind == "f":
        values = np.sort(values[~np.isnan(values)])
    if len(values) <= MOST_LISTED:
        return ", ".join(labels.measure(value, unit, WHOLE_DIGITS) for value in values)
    first, last = (labels.measure(value, unit, WHOLE_DIGITS) for value in values[[0, -1]])
    return f"{len(values):,} values, {first} to {last}"


def parameters(ds: xr.Dataset) -> TextTable:
    """Tabulates the parameters and their values, with the axes first."""
    rows = []
    for name in sorted(map(str, ds.coords), key=lambda name: (name not in ds.dims, name)):
        coordinate = ds[name]
        if coordinate.dims == (RANK,) or (coordinate.dims == ("case",) and name != "case"):
            continue
        written = _listed(coordinate.values, labels.units(coordinate.attrs))
        rows.append([_name(coordinate, Names.LONG), written or labels.NO_VALUE, name])
    return TextTable(["parameter", "value", "in a config"], rows)


def single_values(ds: xr.Dataset, names: Names = Names.SHORT) -> TextTable:
    """Tabulates the variables that have no axis."""
    scalars = [v for name, v in ds.data_vars.items() if not v.ndim and name != "q_model"]
    rows = [
        [_name(v, names), labels.measure(v.values[()], labels.units(v.attrs), RESULT_DIGITS)]
        for v in scalars
    ]
    return TextTable(["quantity", "value"], rows)


def _implied(ds: xr.Dataset) -> list[str]:
    """Names the columns that follow from a board's or a laminate's name, unless asked for."""
    ranking = dataset.best_of(ds)
    asked = [ranking.by, *ranking.show, *dataset.settings_of(ds).require] if ranking else []
    return [
        BEST_PREFIX + name
        for name in dataset.parameters_of(ds).values()
        if ds[name].dims in ((BOARD,), ("laminate",)) and name not in (*ds.dims, *asked)
    ]


def best(ds: xr.Dataset, names: Names = Names.SHORT) -> TextTable:
    """Tabulates the best designs. Their checks are joined in a last column, if any fails."""
    marks = labels.marks(ds)
    hidden = {*labels.MARKED, *(_implied(ds) if names is Names.SHORT else ())}
    ranked = [str(name) for name, variable in ds.data_vars.items() if variable.dims == (RANK,)]
    variables = [RANK, *(name for name in ranked if name not in hidden)]
    if names is Names.SHORT and (ranking := dataset.best_of(ds)):  # a terminal may cut the last
        first = {RANK, ranking.by, *ranking.show, *map(str, ds.coords)}
        variables.sort(key=lambda name: name.removeprefix(BEST_PREFIX) not in first)
    table = _along(ds, variables if marks else [], len(marks), names)
    if any(marks):
        table.header.append("caution")
        for row, own in zip(table.rows, marks, strict=False):
            row.append("; ".join(own))
    return table


def cases(ds: xr.Dataset) -> TextTable:
    variables = [str(name) for name in (*ds.coords, *ds.data_vars) if ds[name].dims == ("case",)]
    variables.sort(key=lambda name: name != "case")
    return _along(ds, variables, ds.sizes.get("case", 0), Names.LONG)
