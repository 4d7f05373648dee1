"""Makes the openEMS data on grounds of finite size: `python -m calibration.grounds`.

It simulates each row of the table that has no result yet, in a few seconds each. A row is one mode
of a lossless patch without a probe. The mesh is coarse, but near the patch it is the same for every
ground of one stack, so its error cancels in the ratio to that stack's endless ground.

The stacks follow a Halton sequence over εr, height, air gap and b/a, and resonate near 3 GHz.
"""

import math
from pathlib import Path
from typing import Any

import numpy as np

from calibration import ringing, tables
from calibration.ringing import AIR_CELL, MARGIN, WAVELENGTH, graded
from sweep.physics.constants import ETA0, C
from sweep.solver import spectrum
from sweep.solver.grading import Anchor, Lines, straddling, with_absorber
from sweep.solver.mesh import EDGE_CELL, FIRST_CELL_ABOVE

DATA = Path(__file__).parent / "data" / "openems-grounds.csv"
RESULTS = ("f_ghz", "q", "directivity")

PERIODS = 10
PATCH_CELLS = 14  # along a side
SOURCE_AT = 0.23  # of the length, from the middle


def through_layers(row: Any, patch_cell: float) -> Lines:
    height = row.thickness + row.air_gap
    count = max(2, math.ceil(1.3 * height / patch_cell))
    in_board = max(1, round(count * row.thickness / height))
    board = list(np.linspace(row.air_gap, height, in_board + 1))
    if not row.air_gap:
        return board
    in_gap, top_cell = max(2, math.ceil(count * row.air_gap / height)), board[1] - board[0]
    gap = list(np.linspace(0, row.air_gap, in_gap + 1))
    if gap[1] > 1.5 * top_cell:
        cell = height / count
        gap = graded(Anchor(0, cell), Anchor(row.air_gap, top_cell), largest=cell, growth=0.6)
    return gap[:-1] + board


def describe(row: Any) -> dict[str, Any]:
    height, is_endless = row.thickness + row.air_gap, math.isinf(row.ground)
    patch_cell = min(row.length, row.width) / PATCH_CELLS
    stack = through_layers(row, patch_cell)
    top_cell = stack[-1] - stack[-2]
    edge_cell = min(EDGE_CELL * top_cell, patch_cell)
    rim_cell = min(max(height, WAVELENGTH / 80), WAVELENGTH / 40)

    def outwards(side: float, *inside: float) -> Lines:
        on_metal, off_metal = straddling(side / 2, edge_cell)
        patch = graded(*(Anchor(at, patch_cell) for at in inside), on_metal, largest=patch_cell)
        if is_endless:
            return patch + graded(off_metal, Anchor(side / 2 + WAVELENGTH / 3, AIR_CELL))
        rim = straddling(row.ground / 2, min(rim_cell, (row.ground - side) / 6))
        return patch + graded(off_metal, *rim, Anchor(row.ground / 2 + MARGIN, AIR_CELL))

    source = [SOURCE_AT * row.length, patch_cell / 2]
    x = outwards(row.length, 0, source[0])
    y = [-source[1], *outwards(row.width, source[1])]  # a magnetic wall lies between two lines
    top = Anchor(height + 1.3 * MARGIN, AIR_CELL)
    z = stack[:-1] + graded(Anchor(height, FIRST_CELL_ABOVE * top_cell), top)
    if not is_endless:
        z = graded(Anchor(-MARGIN, AIR_CELL), Anchor(0, 0.7 * rim_cell))[:-1] + z

    periods = PERIODS + (0 if is_endless else 2 * row.ground / WAVELENGTH)
    return ringing.job(row, source, row.ground, periods) | {
        "walls": ["PEC", "PML", "PMC", "PML", "PEC" if is_endless else "PML", "PML"],
        "lines": [
            with_absorber(x, False),
            with_absorber(y, False),
            with_absorber(z, not is_endless),
        ],
        "patch": ringing.patch(ringing.rectangle(row.length, row.width), height),
        "voltages": {"voltage": [[*source, 0], [*source, height]]},
        "currents": {"current": [*source, stack[1] / 2]},
        "huygens_box": [[x[1], y[1], z[0]], [x[-1], y[-1], z[-1]]],
    }


def measure(signals: dict[str, np.ndarray]) -> tuple[float, float, float]:
    """The frequency, Q and directivity of the strongest wave near the middle of the pulse."""
    count = min(len(signals[name]) for name in signals if not name.endswith("height"))
    time, voltage = signals["voltage"][:count].T
    start = ringing.ringing_start(time)
    has_far_field = "E_source" in signals
    informative = [voltage, signals["E_source"][:count].sum(axis=1)] if has_far_field else [voltage]
    poles = spectrum.ringing_poles(np.column_stack(informative)[start:])
    f, q = ringing.strongest(time, voltage, poles)
    if not has_far_field:
        return f, q, math.nan

    def at_resonance(time: np.ndarray, values: np.ndarray) -> np.ndarray:
        flat = values[:count].reshape(count, -1)
        return spectrum.transform(time[:count] * 1e9, flat, start, poles, np.array([f]))[0]

    k = 2000 * np.pi * f / C
    field = 4 * sum(
        at_resonance(signals[f"{name}_time"], signals[f"{name}_source"])
        @ np.exp(1j * k * signals[f"{name}_height"])
        for name in "EH"
    )
    volts, amperes = (at_resonance(*signals[name].T)[0] for name in ("voltage", "current"))
    power = 4 * (volts * amperes.conj()).real
    return f, q, k**2 * abs(field) ** 2 / (4 * np.pi * ETA0 * power)


def simulate(row: Any) -> dict[str, float]:
    return dict(zip(RESULTS, measure(ringing.simulate(describe(row))), strict=True))


if __name__ == "__main__":
    tables.fill(DATA, "q", simulate)
