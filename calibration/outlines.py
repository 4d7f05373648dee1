"""Makes the openEMS data on rectangular grounds and patterns: `python -m calibration.outlines`.

It simulates each row of the table that has no result yet, in a few seconds each. A row is the mode
along x of one of the stacks of `grounds`, on the same mesh. Each rectangle comes twice, the second
time turned, so a pair of rows is the two modes of one antenna. The sides follow a Halton sequence.
"""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration import grounds, ringing, tables

DATA = Path(__file__).parent / "data" / "openems-outlines.csv"

# In degrees: θ from broadside, and φ from x. A quarter of the pattern gives the rest.
DIRECTIONS = np.array([(0, 0), *product(range(15, 91, 15), range(0, 91, 30))])
COMPONENTS = ("theta", "phi")
DECIMALS = 3


def column(component: str, part: str, theta: int, phi: int) -> str:
    return f"{component}_{part}_{theta}_{phi}"


def fields(table: pd.DataFrame) -> np.ndarray:
    """The far field as [row, direction, component]. Its squares add up to the directivity."""

    def part(name: str) -> np.ndarray:
        names = [column(component, name, *at) for at in DIRECTIONS for component in COMPONENTS]
        return table[names].to_numpy().reshape(len(table), len(DIRECTIONS), len(COMPONENTS))

    return part("real") + 1j * part("imag")


def simulate(row: Any) -> dict[str, float]:
    signals = ringing.simulate(grounds.describe(row, (row.ground_x, row.ground_y)))
    f, q, field = grounds.measure(signals, np.radians(DIRECTIONS))
    found = {"f_ghz": f, "q": q}
    for at, values in zip(DIRECTIONS, field.round(DECIMALS) + 0, strict=True):
        for component, value in zip(COMPONENTS, values, strict=True):
            found[column(component, "real", *at)] = value.real
            found[column(component, "imag", *at)] = value.imag
    return found


if __name__ == "__main__":
    tables.fill(DATA, "q", simulate)
