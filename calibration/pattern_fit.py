"""Fits one mode's pattern to the runs of `outlines`, for sweep/physics/pattern/mode.py."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration import outlines, ringing
from sweep.physics.pattern import mode
from sweep.physics.pattern.mode import Direction, Setting

NOISE = 3e-4  # the variance of a run's own error, over that of the rest
HORIZON_WEIGHT = 0.3  # of the directions at 90°, which matter only to the widest beams
_THETA, _PHI = np.radians(outlines.DIRECTIONS).T
DIRECTIONS = list(map(Direction, np.cos(_THETA), np.sin(_THETA), np.cos(_PHI), np.sin(_PHI)))
FACTORS = np.transpose([np.cos(_PHI), -np.sin(_PHI)])  # that the model's fields lack


def setting_of(row: Any) -> Setting:
    board = ringing.board_of(row)._replace(ground_x=row.ground_x, ground_y=row.ground_y)
    return mode.setting_of(board, (row.length * row.width) ** 0.5, row.f_ghz)


def simulated(table: pd.DataFrame) -> np.ndarray:
    """The solver's fields as [row, direction, component], as shares of those at broadside."""
    fields = outlines.fields(table)
    return fields / fields[:, :1, :1]


def predicted(table: pd.DataFrame) -> np.ndarray:
    """The model's, likewise."""
    settings = list(map(setting_of, table.itertuples()))
    pairs = zip(settings, map(mode.weights_of, settings), strict=True)
    return FACTORS * [[mode.field(*pair, to) for to in DIRECTIONS] for pair in pairs]


def _edge_columns(setting: Setting, endless: np.ndarray) -> np.ndarray:
    """What each of the edges' coefficients adds, as [direction, component, coefficient]."""
    shapes = np.array([mode.edge_shapes(setting, to) for to in DIRECTIONS])
    waves = np.einsum("dw,dc->dcw", shapes, [(1, to.up) for to in DIRECTIONS]).astype(complex)
    waves[..., 0] -= endless
    return np.einsum("dcw,t->dcwt", waves, mode.edge_terms(setting)).reshape(*endless.shape, -1)


def fit(table: pd.DataFrame) -> dict[str, np.ndarray]:
    """The two tables, by file name: a Gaussian process whose mean is the edges' waves."""
    settings = list(map(setting_of, table.itertuples()))
    endless = np.array([[mode.endless(setting, to) for to in DIRECTIONS] for setting in settings])
    weights = np.where(outlines.DIRECTIONS[:, :1] < 90, 1, HORIZON_WEIGHT)
    missed = weights * (simulated(table) - FACTORS * endless)
    columns = (weights * FACTORS)[..., None] * list(map(_edge_columns, settings, endless))

    places = np.array(list(map(mode.coordinates, settings))).round(4)
    kernel = np.array([[mode.nearness(here, there) for there in places] for here in places])
    inverse = np.linalg.inv(kernel + NOISE * np.eye(len(kernel)))
    whitened = np.tensordot(inverse, columns, 1).conj()
    normal = np.einsum("rdca,rdcb->ab", whitened, columns)
    edges = np.linalg.solve(normal, np.einsum("rdca,rdc->a", whitened, missed))

    left = np.tensordot(inverse, missed - columns @ edges, 1)
    shapes = np.array(list(map(mode.rest_shapes, DIRECTIONS)))
    rest = [
        np.linalg.lstsq(weights * FACTORS[:, [c]] * shapes, left[..., c].T)[0].T for c in range(2)
    ]
    return {
        "runs.csv": np.hstack([places, np.hstack(rest).copy().view(float)]),
        "edges.csv": edges.reshape(2, -1).view(float),
    }


def write(tables: dict[str, np.ndarray]) -> None:
    header = "Written by `python -m calibration.fit`. mode.py says what the numbers are."
    for name, table in tables.items():
        np.savetxt(Path(mode.__file__).with_name(name), table, "%.6g", ",", header=header)
