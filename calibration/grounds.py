"""Makes the openEMS data on grounds of finite size: `python -m calibration.grounds`.

It simulates each row of the table that has no result yet, in a few seconds each. A row is one mode
of a lossless patch without a probe. The mesh is coarse, but near the patch it is the same for every
ground of one stack, so its error cancels in the ratio to that stack's endless ground.

The stacks follow a Halton sequence over εr, height, air gap and b/a, and resonate near 3 GHz.
"""

import math
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from calibration import ringing, tables
from calibration.ringing import AIR_CELL, MARGIN, WAVELENGTH, graded
from sweep.physics.board import C
from sweep.verifying import spectrum
from sweep.verifying.far_field import Incidence, Sources, towards
from sweep.verifying.grading import Anchor, Lines, straddling, with_absorber
from sweep.verifying.scene import EDGE_CELL, FIRST_CELL_ABOVE

DATA = Path(__file__).parent / "data" / "openems-grounds.csv"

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


def describe(row: Any, ground: ringing.Sides) -> dict[str, Any]:
    height, is_endless = row.thickness + row.air_gap, ground == ringing.ENDLESS
    patch_cell = min(row.length, row.width) / PATCH_CELLS
    stack = through_layers(row, patch_cell)
    top_cell = stack[-1] - stack[-2]
    edge_cell = min(EDGE_CELL * top_cell, patch_cell)
    rim_cell = min(max(height, WAVELENGTH / 80), WAVELENGTH / 40)

    def outwards(side: float, ground: float, *inside: float) -> Lines:
        on_metal, off_metal = straddling(side / 2, edge_cell)
        patch = graded(*(Anchor(at, patch_cell) for at in inside), on_metal, largest=patch_cell)
        if is_endless:
            return patch + graded(off_metal, Anchor(side / 2 + WAVELENGTH / 3, AIR_CELL))
        rim = straddling(ground / 2, min(rim_cell, (ground - side) / 6))
        return patch + graded(off_metal, *rim, Anchor(ground / 2 + MARGIN, AIR_CELL))

    source = [SOURCE_AT * row.length, patch_cell / 2]
    x = outwards(row.length, ground[0], 0, source[0])
    y = [-source[1], *outwards(row.width, ground[1], source[1])]  # the wall is between two lines
    top = Anchor(height + 1.3 * MARGIN, AIR_CELL)
    z = stack[:-1] + graded(Anchor(height, FIRST_CELL_ABOVE * top_cell), top)
    if not is_endless:
        z = graded(Anchor(-MARGIN, AIR_CELL), Anchor(0, 0.7 * rim_cell))[:-1] + z

    periods = PERIODS + (0 if is_endless else 2 * max(ground) / WAVELENGTH)
    return ringing.job(row, source, ground, periods) | {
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


def measure(
    signals: dict[str, np.ndarray], directions: np.ndarray
) -> tuple[float, float, np.ndarray]:
    """Returns the frequency, Q and far field of the strongest wave near the pulse's middle.

    `directions` has rows of θ and φ. The field has rows of Eθ and Eφ, whose squares add up to the
    directivity. Its phase is counted from that of the mode's voltage.
    """
    count = min(len(signals[name]) for name in signals if name != "points")
    time, voltage = signals["voltage"][:count].T
    start = ringing.ringing_start(time)
    has_far_field = "E_source" in signals
    sideways = [signals["E_source"][:count, :, 1].sum(axis=1)] if has_far_field else []
    poles = spectrum.ringing_poles(np.column_stack([voltage, *sideways])[start:])
    f, q = ringing.strongest(time, voltage, poles)
    if not has_far_field:
        return f, q, np.full(directions.shape, math.nan)

    def at_resonance(time: np.ndarray, values: np.ndarray) -> np.ndarray:
        flat = values[:count].reshape(count, -1)
        found = spectrum.transform(time[:count] * 1e9, flat, start, poles, np.array([f]))
        return found.reshape(values.shape[1:])

    currents = (at_resonance(signals[f"{n}_time"], signals[f"{n}_source"]) for n in "HE")
    field = far_field(signals["points"], *currents, 2000 * np.pi * f / C, directions)
    volts, amperes = (at_resonance(*signals[name].T) for name in ("voltage", "current"))
    # Before the ringing, the voltage also has the source's own reactance in it. The pencil may
    # share the mode among several waves, so all those near it count.
    amplitudes = np.linalg.lstsq(poles ** np.arange(count - start)[:, None], voltage[start:])[0]
    turned = poles * np.exp(-2j * np.pi * f * 1e9 * np.diff(time).mean())
    is_near = abs(np.angle(turned)) < spectrum.SPAN * abs(np.angle(poles))
    mode = (amplitudes / (1 - turned))[is_near].sum() * np.exp(-2j * np.pi * f * 1e9 * time[start])
    return f, q, field * abs(mode) / (mode * np.sqrt(4 * (volts * amperes.conj()).real))


def far_field(
    points: np.ndarray, electric: np.ndarray, magnetic: np.ndarray, k: float, directions: np.ndarray
) -> np.ndarray:
    """Returns Eθ and Eφ of the quarter's currents, and of their images in the two walls."""
    mirrors = list(product((1, -1), repeat=2))
    sources = Sources(
        np.vstack([points * (x, y, 1) for x, y in mirrors]),
        np.vstack([electric * (1, x * y, x) for x, y in mirrors]),
        np.vstack([magnetic * (x * y, 1, y) for x, y in mirrors]),
    )
    waves = Incidence(np.array([[k]]), directions[:, :1], ())
    return np.transpose(towards(sources, waves, directions[:, 1]))


def simulate(row: Any) -> dict[str, float]:
    signals = ringing.simulate(describe(row, (row.ground, row.ground)))
    f, q, field = measure(signals, np.zeros((1, 2)))
    return {"f_ghz": f, "q": q, "directivity": abs(field[0, 0]) ** 2}


if __name__ == "__main__":
    tables.fill(DATA, "q", simulate)
