"""Makes the openEMS data on rectangular grounds and patterns: `python -m calibration.outlines`.

It simulates each row of the table that has no result yet, in a few seconds each. A row is the mode
along x of one of the stacks of `grounds`, on the same mesh. Each rectangle comes twice, the second
time turned, so a pair of rows is the two modes of one antenna. The sides follow a Halton sequence.
The squares of a far field add up to the directivity.
"""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration import grounds, ringing, tables
from calibration.regression import Regression, by_letter
from sweep.physics import ground, modes, outline
from sweep.physics.board import stack_of

DATA = Path(__file__).parent / "data" / "openems-outlines.csv"

# In degrees: θ from broadside, and φ from x. A quarter of the pattern gives the rest.
DIRECTIONS = np.array([(0, 0), *product(range(15, 91, 15), range(0, 91, 30))])
COMPONENTS = ("theta", "phi")
DECIMALS = 3


def column(component: str, part: str, theta: int, phi: int) -> str:
    return f"{component}_{part}_{theta}_{phi}"


def as_columns(field: np.ndarray, directions: np.ndarray = DIRECTIONS) -> dict[str, float]:
    found = {}
    for at, values in zip(directions, field.round(DECIMALS) + 0, strict=True):
        for component, value in zip(COMPONENTS, values, strict=True):
            found[column(component, "real", *at)] = value.real
            found[column(component, "imag", *at)] = value.imag
    return found


def fields(table: pd.DataFrame, directions: np.ndarray = DIRECTIONS) -> np.ndarray:
    """Returns the far field as [row, direction, component]."""

    def part(name: str) -> np.ndarray:
        names = [column(component, name, *at) for at in directions for component in COMPONENTS]
        return table[names].to_numpy().reshape(len(table), len(directions), len(COMPONENTS))

    return part("real") + 1j * part("imag")


def beside_endless(table: pd.DataFrame) -> pd.DataFrame:
    """Adds the figures of each row's stack on an endless ground, and those at broadside."""
    endless = pd.read_csv(grounds.DATA).query("ground == inf")[["stack", "f_ghz", "q"]]
    table = table.merge(endless, on="stack", suffixes=("", "_endless"))
    broadside = fields(table)[:, 0, 0]
    # Power goes as the stored energy over Q, so this is the field of a mode of fixed amplitude.
    added = {"directivity": abs(broadside) ** 2, "field": broadside / np.sqrt(table.q)}
    return pd.concat([table, pd.DataFrame(added)], axis=1)


def regressions(table: pd.DataFrame) -> dict[str, Regression]:
    """Returns the polynomials of `outline`, from the rows whose ground is not square."""
    table = beside_endless(table.query("ground_x != ground_y"))
    waves, square = [], []
    for row in table.itertuples():
        board = ringing.board_of(row)._replace(ground_x=row.ground_x, ground_y=row.ground_y)
        waves.append(outline.wave_of(board, row.length, row.f_ghz_endless))
        echo = ground.echo(stack_of(board), row.ground_x, row.length, row.f_ghz_endless)
        square.append((*echo, modes.radiation(board, row.length, row.width)[1]))
    more, shift, directivity = np.transpose(square)
    variables = by_letter(outline.LETTERS, [wave.variables for wave in waves])

    def regression(values: pd.Series, scale: np.ndarray | float = 1.0) -> Regression:
        fading = np.array([wave.fading for wave in waves])
        return Regression(variables, fading, np.asarray(values), scale)

    rise = 2 * table.q_endless * (table.f_ghz / table.f_ghz_endless - 1)
    allowance = 2 * table.q_endless * np.maximum(0.0025, 0.1 / table.q)
    field = np.log(-table.field)  # its sign is that of the mode's voltage on the side of −x
    return {
        "OUTLINE_RADIATION": regression(np.log(table.q_endless / table.q / more)),
        "OUTLINE_SHIFT": regression(rise - shift, allowance.to_numpy()),
        "OUTLINE_BROADSIDE": regression(np.log(table.directivity / directivity)),
        "OUTLINE_FIELD": regression(np.real(field)),
        "OUTLINE_PHASE": regression(np.imag(field)),
    }


def simulate(row: Any) -> dict[str, float]:
    signals = ringing.simulate(grounds.describe(row, (row.ground_x, row.ground_y)))
    f, q, field = grounds.measure(signals, np.radians(DIRECTIONS))
    return {"f_ghz": f, "q": q} | as_columns(field)


if __name__ == "__main__":
    tables.fill(DATA, "q", simulate)
