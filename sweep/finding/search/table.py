"""Handles tables of antennas, which have an array for each parameter or quantity."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.engine import execute
from sweep.engine.reductions import Column
from sweep.engine.schedule import Schedule
from sweep.model.parameters import CHOICES, PARAMETERS
from sweep.model.study import Input, Settings
from sweep.model.wiring import Wiring

Table = dict[str, NDArray[Any]]
Indices = NDArray[np.intp]

_AXIS = "case"


def row_count(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def from_rows(rows: Sequence[Mapping[str, Any]]) -> Table:
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def take(table: Table, rows: Indices | NDArray[np.bool]) -> Table:
    return {name: column[rows] for name, column in table.items()}


def joined(tables: Sequence[Table]) -> Table:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def evaluate(
    table: Table, fixed: Mapping[str, float | str], settings: Settings, names: Sequence[str]
) -> Table:
    """Computes these quantities for each row."""
    if not row_count(table):
        return {name: np.empty(0) for name in names}
    choice = next((name for name in table if name in CHOICES), None)
    if choice is None:
        return _swept(table, fixed, settings, names)
    # A sweep would design every row in each shape, so each option has a sweep of its own.
    others = {name: column for name, column in table.items() if name != choice}
    groups = {option: np.flatnonzero(table[choice] == option) for option in CHOICES[choice].options}
    results = [
        evaluate(take(others, rows), {**fixed, choice: option}, settings, names)
        for option, rows in groups.items()
        if len(rows)
    ]
    return take(joined(results), np.argsort(np.concatenate(list(groups.values()))))


def _swept(
    table: Table, fixed: Mapping[str, float | str], settings: Settings, names: Sequence[str]
) -> Table:
    """Runs the rows as the cases of one sweep."""
    inputs = {n: Input(np.array(v, float if n in PARAMETERS else None)) for n, v in fixed.items()}
    inputs |= {name: Input(table[name], _AXIS) for name in table if name in PARAMETERS}
    wiring = Wiring(inputs, settings)
    columns = {name: Column(wiring[name]) for name in names}
    schedule = Schedule({_AXIS: row_count(table)}, columns, [], is_one_of_many=True)
    found = execute.in_memory(schedule, execute.Workers(execute.cores()))
    return {name: np.broadcast_to(values, row_count(table)) for name, values in found.items()}
