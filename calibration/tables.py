"""Fills the tables in calibration/data, where a row names a case and a solver gives its results."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd


def fill(file: Path, result: str, simulate: Callable[[Any], Mapping[str, float]]) -> None:
    """Simulates each row whose column `result` is empty, and saves the table after each."""
    table = pd.read_csv(file)
    for row in table[table[result].isna()].itertuples():
        found = simulate(row)
        table.loc[row.Index, list(found)] = list(found.values())
        table.to_csv(file, index=False, float_format="%.7g")
        print(row.Index, found, flush=True)
