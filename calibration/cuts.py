"""Makes the openEMS data on cut corners: `python -m calibration.cuts`.

A row is a square with two corners cut, and the same square uncut on the same mesh, so that the
mesh's error cancels in their ratio. The rows follow a Halton sequence over the cut, the height, εr
and the air gap, so each varies on its own. A row's `use` is `fit`, or `check` if no fit may see it.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration import ringing, tables
from calibration.regression import Regression, by_letter
from calibration.ringing import AIR_CELL, WAVELENGTH, graded
from sweep.antenna.geometry import LOWER_LEFT, truncated
from sweep.physics import modes
from sweep.verifying.grading import Anchor, straddling
from sweep.verifying.scene import EDGE_CELL, FIRST_CELL_ABOVE, STAIR_OVERHANG

DATA = Path(__file__).parent / "data" / "openems-cuts.csv"
PATCH_CELLS = 16  # along a side
LEG_CELLS = (8, 24)  # least and most


def describe(row: Any, cut: float) -> dict[str, Any]:
    """Returns the job. Its mesh is that of the row's own cut, whatever `cut` is."""
    height, patch_cell = row.thickness + row.air_gap, row.side / PATCH_CELLS
    stair_cells = min(max(round(row.cut / (EDGE_CELL * height / 3)), LEG_CELLS[0]), LEG_CELLS[1])
    cell = row.cut / (stair_cells + STAIR_OVERHANG)
    stack = ringing.up_to_the_patch(row, cell / EDGE_CELL, min(height / 2, patch_cell))
    above = Anchor(height, FIRST_CELL_ABOVE * cell / EDGE_CELL)
    z = stack[:-1] + graded(above, Anchor(height + WAVELENGTH / 3, AIR_CELL))

    on_metal, off_metal = straddling(row.side / 2, cell)
    stairs = [Anchor(on_metal.at - step * cell, cell) for step in range(stair_cells + 2)]
    half = graded(Anchor(0, patch_cell), *stairs, largest=patch_cell)
    half += graded(off_metal, Anchor(row.side / 2 + WAVELENGTH / 3, AIR_CELL))
    across = [-line for line in half[:0:-1]] + half

    # Each mode is zero all along the other's diagonal, so each probe sees only one.
    at = min(half, key=lambda line: abs(line - row.side / 4))
    outline = truncated(row.side, row.side, cut, LOWER_LEFT)
    return ringing.job(row, [0, at]) | {
        # An electric wall stands for half of the uncut square.
        "walls": ["MUR", "MUR", "MUR" if cut else "PEC", "MUR", "PEC", "MUR"],
        "lines": [across, across if cut else half, z],
        "patch": ringing.patch([(x - row.side / 2, y - row.side / 2) for x, y in outline], height),
        "voltages": {
            "high": [[at, at, 0], [at, at, height]],
            "low": [[-at, at, 0], [-at, at, height]],
        },
    }


def simulate(row: Any) -> dict[str, float]:
    uncut, cut = (ringing.simulate(describe(row, leg)) for leg in (0, row.cut))
    found = {}
    for name, record in (("uncut", uncut["low"]), ("high", cut["high"]), ("low", cut["low"])):
        found[f"f_{name}"], found[f"q_{name}"] = ringing.natural_mode(record)
    return found


def regressions(table: pd.DataFrame) -> dict[str, Regression]:
    """Returns the four polynomials of `modes.with_cut` that need no probe."""
    rows = table.itertuples()
    points = (modes.cut_variables(ringing.board_of(r), r.side, r.side, r.cut) for r in rows)
    variables = by_letter(modes.CUT_LETTERS, points)
    area, ones = np.asarray(table.cut / table.side) ** 2, np.ones(len(table))
    split = np.asarray(table.f_high / table.f_low - 1)
    # Mur's walls disturb a Q by a little of the radiation of a thick board, whatever the board.
    noise = np.asarray(1 + table.q_uncut / 50)
    high, low = (np.asarray(table.q_uncut / q - 1) for q in (table.q_high, table.q_low))
    return {
        "CUT_SPLIT": Regression(variables, ones, np.log(split / (2 * area))),
        "CUT_SHIFT": Regression(variables, area, np.asarray(table.f_low / table.f_uncut - 1)),
        "CUT_RADIATION_HIGH": Regression(variables, area, high, noise),
        "CUT_RADIATION_LOW": Regression(variables, area, low, noise),
    }


if __name__ == "__main__":
    tables.fill(DATA, "f_uncut", simulate)
