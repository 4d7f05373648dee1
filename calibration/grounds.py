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
import pandas as pd

from sweep.physics.constants import ETA0, C
from sweep.solver import launch, spectrum
from sweep.solver.mesh import (
    ABSORBER_CELLS,
    EDGE_CELL,
    FIRST_CELL_ABOVE,
    Anchor,
    Lines,
    straddling,
    with_absorber,
)
from sweep.solver.mesh import graded as graded_by
from sweep.solver.scene import PULSE_HALF_WIDTH

DATA = Path(__file__).parent / "data" / "openems-grounds.csv"
JOB = Path(__file__).with_name("ringing_job.py")
RESULTS = ("f_ghz", "q", "directivity")

WAVELENGTH = 100.0  # mm
GHZ = C / WAVELENGTH
AIR_CELL, MARGIN = WAVELENGTH / 18, WAVELENGTH / 6
PATCH_CELLS = 14  # along a side
GROWTH = 0.5
SOURCE_AT = 0.23  # of the length, from the middle
PERIODS, PULSE_PERIODS = 10, 4.5
FAR = 1e4  # mm: beyond any mesh


def graded(*anchors: Anchor, largest: float = AIR_CELL, growth: float = GROWTH) -> Lines:
    return graded_by(anchors, largest, growth)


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

    half = min(row.ground / 2, FAR)
    layers = [(1.0, 0.0, row.air_gap), (row.eps_r, row.air_gap, height)]
    return {
        "frequency": 1e9 * GHZ,
        "pulse_half_width": PULSE_HALF_WIDTH * 1e9 * GHZ,
        "duration": (PERIODS + (0 if is_endless else 2 * row.ground / WAVELENGTH)) / (1e9 * GHZ),
        "absorber_cells": ABSORBER_CELLS,
        "is_endless": is_endless,
        "lines": [
            with_absorber(x, False),
            with_absorber(y, False),
            with_absorber(z, not is_endless),
        ],
        "layers": [
            {
                "eps_r": eps_r,
                "box": [[-half, -half, low], [half, half, high]],
                "source": [[*source, low], [*source, high]],
            }
            for eps_r, low, high in layers
            if high > low
        ],
        "metal": [
            [[-half, -half, 0], [half, half, 0]],
            [[-row.length / 2, -row.width / 2, height], [row.length / 2, row.width / 2, height]],
        ],
        "voltage": [[*source, 0], [*source, height]],
        "current": [[*source, stack[1] / 2]] * 2,
        "huygens_box": [[x[1], y[1], z[0]], [x[-1], y[-1], z[-1]]],
    }


def measure(signals: dict[str, np.ndarray]) -> tuple[float, float, float]:
    """The frequency, Q and directivity of the strongest wave near the middle of the pulse."""
    count = min(len(signals[name]) for name in signals if not name.endswith("height"))
    time, voltage = signals["voltage"][:count].T
    start = int(np.searchsorted(time * 1e9, PULSE_PERIODS / GHZ))
    has_far_field = "E_source" in signals
    telling = [voltage, signals["E_source"][:count].sum(axis=1)] if has_far_field else [voltage]
    poles = spectrum.ringing_poles(np.column_stack(telling)[start:])
    waves = poles ** np.arange(count - start)[:, None]
    strength = abs(np.linalg.lstsq(waves, voltage[start:])[0]) * np.linalg.norm(waves, axis=0)
    ghz = np.log(poles) / (2j * np.pi * 1e9 * np.diff(time).mean())
    mode = ghz[np.argmax(strength * (abs(ghz.real / GHZ - 1) < spectrum.SPAN) * (ghz.imag > 0))]
    f, q = abs(mode), abs(mode) / (2 * mode.imag)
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


def simulate_missing() -> None:
    table = pd.read_csv(DATA)
    for row in table[table.q.isna()].itertuples():
        [signals] = launch.run_jobs([describe(row)], script=JOB)
        table.loc[row.Index, list(RESULTS)] = measure(signals)
        table.to_csv(DATA, index=False, float_format="%.7g")
        print(table.loc[row.Index].to_dict())


if __name__ == "__main__":
    simulate_missing()
