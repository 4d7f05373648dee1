"""Makes the openEMS data on the thickness of the patch's metal: `python -m calibration.metal`.

A row is one mode of a square, as thick metal and as a sheet of no thickness on nearly the same
mesh. The height is from the ground to the metal's lower face. A row's `use` is `fit` or `check`.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration import ringing, tables
from calibration.regression import Regression, by_letter
from calibration.ringing import AIR_CELL, WAVELENGTH, graded
from sweep.physics import fullwave, metal
from sweep.physics.board import stack_of
from sweep.verifying.grading import OVERHANG, Anchor
from sweep.verifying.scene import THICK_OVERHANG

DATA = Path(__file__).parent / "data" / "openems-metal.csv"
PATCH_CELLS = 16  # along a side
METAL_CELLS = 3  # through its thickness; the cells at its edge are square


def describe(row: Any, thickness: float) -> dict[str, Any]:
    """Returns the job. Its cells are those of the row's own metal, whatever `thickness` is."""
    height, patch_cell = row.thickness + row.air_gap, row.side / PATCH_CELLS
    cell = row.metal / METAL_CELLS
    stack = ringing.up_to_the_patch(row, cell, min(height / 2, patch_cell))
    top = Anchor(height + WAVELENGTH / 3, AIR_CELL)
    z = stack[:-1] + graded(Anchor(height, cell), Anchor(height + row.metal, cell), top)

    last = row.side / 2 - cell * (THICK_OVERHANG if thickness else OVERHANG)
    outside = graded(Anchor(last + cell, cell), Anchor(row.side / 2 + WAVELENGTH / 3, AIR_CELL))
    edge = Anchor(last - cell, cell), Anchor(last, cell)
    source = [row.side / 4, patch_cell / 2]
    x = graded(Anchor(0, patch_cell), Anchor(source[0], patch_cell), *edge, largest=patch_cell)
    y = [-source[1], *graded(Anchor(source[1], patch_cell), *edge, largest=patch_cell)]
    return ringing.job(row, source) | {
        "walls": ["PEC", "MUR", "PMC", "MUR", "PEC", "MUR"],
        "lines": [x + outside, y + outside, z],
        "patch": ringing.patch(ringing.rectangle(row.side, row.side), height, 1.001 * thickness),
        "voltages": {"voltage": [[*source, 0], [*source, height]]},
    }


def simulate(row: Any) -> dict[str, float]:
    found = {}
    for name, thickness in (("thin", 0), ("thick", row.metal)):
        record = ringing.simulate(describe(row, thickness))["voltage"]
        found[f"f_{name}"], found[f"q_{name}"] = ringing.natural_mode(record)
    return found


def regressions(table: pd.DataFrame) -> dict[str, Regression]:
    points, shares = [], []
    for row in table.itertuples():
        board = ringing.board_of(row, row.metal)
        half_wave = row.side + 2 * fullwave.fringe(stack_of(board), row.side, row.side)
        points.append(metal.variables(board, half_wave))
        shares.append(row.metal / half_wave)
    lower = np.asarray(table.f_thin / table.f_thick - 1)
    variables, share = by_letter(metal.LETTERS, points), np.array(shares)
    return {"METAL_EXTENSION": Regression(variables, share, lower, share)}


if __name__ == "__main__":
    tables.fill(DATA, "f_thin", simulate)
