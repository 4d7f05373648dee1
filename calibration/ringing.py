"""Rings a lossless patch without a probe by a pulse, for the grounds, the cuts and the metal.

Lengths are in mm from the middle of the patch, and every patch resonates near 3 GHz.
"""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sweep.physics.board import Board, C
from sweep.physics.fullwave_variables import Stack
from sweep.verifying import run, spectrum
from sweep.verifying.grading import ABSORBER_CELLS, Anchor, Lines
from sweep.verifying.grading import graded as graded_by
from sweep.verifying.scene import PULSE_HALF_WIDTH

JOB = Path(__file__).with_name("ringing_job.py")
WAVELENGTH = 100.0
GHZ = C / WAVELENGTH
AIR_CELL, MARGIN = WAVELENGTH / 18, WAVELENGTH / 6
GROWTH = 0.5
PULSE_PERIODS = 4.5
FAR = 1e4  # beyond any mesh

Sides = tuple[float, float]
ENDLESS: Sides = (math.inf, math.inf)


def graded(*anchors: Anchor, largest: float = AIR_CELL, growth: float = GROWTH) -> Lines:
    return graded_by(anchors, largest, growth)


def up_to_the_patch(row: Any, top_cell: float, largest: float) -> Lines:
    """Lines from the ground to the patch, whose cells shrink to `top_cell` on the way."""
    height = row.thickness + row.air_gap
    anchors = [Anchor(0, largest), Anchor(height, top_cell)]
    if row.air_gap:
        anchors.append(Anchor(row.air_gap, min(largest, row.thickness)))
    return graded(*anchors, largest=largest)


def job(
    row: Any, source: Sequence[float], ground: Sides = ENDLESS, periods: float = 10
) -> dict[str, Any]:
    """Returns the pulse, the layers and the ground.

    The caller adds the mesh, the patch, the probes, and the walls at both ends of x, y and z. Mur's
    walls are twice as quick as PML, and will do where only a ratio of two runs is wanted.
    """
    is_endless, (x, y) = ground == ENDLESS, (min(side / 2, FAR) for side in ground)
    layers = [(1.0, 0.0, row.air_gap), (row.eps_r, row.air_gap, row.air_gap + row.thickness)]
    return {
        "frequency": 1e9 * GHZ,
        "pulse_half_width": PULSE_HALF_WIDTH * 1e9 * GHZ,
        "duration": periods / (1e9 * GHZ),
        "absorber_cells": ABSORBER_CELLS,
        "is_endless": is_endless,
        "layers": [
            {
                "eps_r": eps_r,
                "box": [[-x, -y, low], [x, y, high]],
                "source": [[*source, low], [*source, high]],
            }
            for eps_r, low, high in layers
            if high > low
        ],
        "ground": [[-x, -y, 0], [x, y, 0]],
    }


def board_of(row: Any, metal: float = 0.0) -> Board:
    """Returns a row's board as the model's formulas take it."""
    stack = Stack(row.eps_r, row.thickness, row.air_gap, 0.0, 1.0, math.inf)
    return Board(*stack, 0.0, math.inf, math.inf, metal, frequency_scale=1.0)


def patch(corners: Sequence[Sequence[float]], height: float, metal: float = 0) -> dict[str, Any]:
    return {"corners": np.transpose(corners).tolist(), "height": height, "metal": metal}


def rectangle(length: float, width: float) -> list[tuple[float, float]]:
    return [(x * length / 2, y * width / 2) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def simulate(described: dict[str, Any]) -> dict[str, np.ndarray]:
    [signals] = run.run_jobs([described], script=JOB)
    return signals


def ringing_start(time: np.ndarray) -> int:
    return int(np.searchsorted(time * 1e9, PULSE_PERIODS / GHZ))


def strongest(time: np.ndarray, voltage: np.ndarray, poles: np.ndarray) -> tuple[float, float]:
    """Returns the frequency and Q of the strongest of these waves near the middle of the pulse."""
    tail = voltage[ringing_start(time) :]
    waves = poles ** np.arange(len(tail))[:, None]
    strength = abs(np.linalg.lstsq(waves, tail)[0]) * np.linalg.norm(waves, axis=0)
    ghz = np.log(poles) / (2j * np.pi * 1e9 * np.diff(time).mean())
    mode = ghz[np.argmax(strength * (abs(ghz.real / GHZ - 1) < spectrum.SPAN) * (ghz.imag > 0))]
    return abs(mode), abs(mode) / (2 * mode.imag)


def natural_mode(record: np.ndarray) -> tuple[float, float]:
    """Returns the frequency and Q in a probe's record, whose columns are time and voltage."""
    time, voltage = record.T
    return strongest(time, voltage, spectrum.ringing_poles(voltage[ringing_start(time) :, None]))
