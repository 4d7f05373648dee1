"""Makes the openEMS data on the supports, and fits them: `python -m calibration.posts`.

A row is one mode of a square on an infinite ground, with and without its posts on one mesh. The
posts are square, so that their faces lie on mesh lines. A row's `use` is `fit` or `check`.
"""

from collections.abc import Sequence
from functools import partial
from math import inf, pi, sqrt
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from calibration import ringing, tables
from calibration.ringing import AIR_CELL, WAVELENGTH, graded
from sweep.physics import modes, supports
from sweep.verifying.feeds import SQUARE_PIN
from sweep.verifying.grading import Anchor, Lines, straddling

DATA = Path(__file__).parent / "data" / "openems-posts.csv"
PATCH_CELLS, GAP_CELLS = 16, 4
POST_CELLS, ROD_CELLS = 4, 12  # across; with 4, a metal rod at the centre reads 9 % high


def half_width(row: Any) -> float:
    """Returns half the side of the square that acts as the round post does."""
    return row.diameter / 2 * (SQUARE_PIN if row.post_eps_r == inf else sqrt(pi) / 2)


def post_cell(row: Any) -> float:
    return 2 * half_width(row) / (POST_CELLS if row.x else ROD_CELLS)


def _lines(row: Any, at: float, source: float, edge_cell: float) -> Lines:
    """Returns lines from the source's outward, through the post's faces and the patch's edge."""
    half, cell = half_width(row), row.side / PATCH_CELLS
    faces = [Anchor(face, post_cell(row)) for face in (at - half, at + half) if face > 0]
    edge = straddling(row.side / 2, edge_cell)
    edge = [line for line in edge if all(abs(line.at - f.at) > edge_cell / 3 for f in faces)]
    inside = graded(Anchor(source, cell), *edge, *faces, largest=cell)
    return (
        inside
        + graded(Anchor(inside[-1], cell / 2), Anchor(inside[-1] + WAVELENGTH / 3, AIR_CELL))[1:]
    )


def describe(row: Any, post_eps_r: float) -> dict[str, Any]:
    height, half = row.thickness + row.air_gap, half_width(row)
    cell = min(height / GAP_CELLS, row.side / PATCH_CELLS)
    stack = ringing.up_to_the_patch(row, min(cell, row.thickness / 2), cell)
    z = stack[:-1] + graded(Anchor(height, cell), Anchor(height + WAVELENGTH / 3, AIR_CELL))
    first = min(row.side / PATCH_CELLS, post_cell(row)) / 2
    x, y = _lines(row, row.x, 0.0, cell), [-first, *_lines(row, row.y, first, cell)]
    source = [min(x, key=lambda line: abs(line - row.side / 4)), first]
    box = [[row.x - half, row.y - half, 0], [row.x + half, row.y + half, row.air_gap or height]]
    return ringing.job(row, source) | {
        "walls": ["PEC", "MUR", "PMC", "MUR", "PEC", "MUR"],
        "lines": [x, y, z],
        "patch": ringing.patch(ringing.rectangle(row.side, row.side), height),
        "post": {"eps_r": post_eps_r, "box": box},
        "voltages": {"voltage": [[*source, 0], [*source, height]]},
    }


def simulate(row: Any) -> dict[str, float]:
    found = {}
    for name, eps_r in (("floating", 1.0), ("held", row.post_eps_r)):
        record = ringing.simulate(describe(row, eps_r))["voltage"]
        found[f"f_{name}"], found[f"q_{name}"] = ringing.natural_mode(record)
    return found


def modelled(row: Any, constants: Sequence[float] = supports.FITTED) -> float:
    """Returns the model's shift in %. Only that of a dielectric takes other constants."""
    board, side = ringing.board_of(row), row.side
    mode = modes.mode(board, side, side)[:5]
    posts = supports.Posts(row.diameter, row.post_eps_r, row.x, row.y)
    patch = board, posts, modes.of_sides(mode, mode), side, side
    if row.post_eps_r == inf:
        return 100 * (supports.shifts(*patch)[0] - 1)
    return 100 * (supports.of_dielectric(*patch, tuple(constants))[0] - 1)


def errors(table: pd.DataFrame, constants: Sequence[float] = supports.FITTED) -> pd.Series:
    """Returns each error over its target: a fifth of the shift, or 0.08 %."""
    shift = 100 * (table.f_held / table.f_floating - 1)
    found = [modelled(row, constants) for row in table.itertuples()]
    return (found - shift) / np.maximum(abs(shift) / 5, 0.08)


if __name__ == "__main__":
    tables.fill(DATA, "f_held", simulate)
    rows = pd.read_csv(DATA).query("use == 'fit' and post_eps_r < inf")
    fit = least_squares(partial(errors, rows), supports.FITTED, bounds=(0, inf))
    print("FITTED =", tuple(fit.x.round(4).tolist()))
