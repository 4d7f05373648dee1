"""Fits the tables of sweep/physics/pattern to the runs of `outlines` and `lines`."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration import lines, outlines, ringing
from sweep.physics import modes
from sweep.physics.board import C, turned
from sweep.physics.line import junction
from sweep.physics.pattern import beam, mode
from sweep.physics.pattern.mode import Direction, Setting

NOISE = 3e-4  # the variance of a run's own error, over that of the rest
HORIZON_WEIGHT = 0.3  # of the directions at 90°, which matter only to the widest beams


def directions_at(degrees: np.ndarray) -> list[Direction]:
    """Converts rows of θ and φ, in degrees."""
    theta, phi = np.radians(degrees).T
    return list(map(Direction, np.cos(theta), np.sin(theta), np.cos(phi), np.sin(phi)))


DIRECTIONS = directions_at(outlines.DIRECTIONS)
FACTORS = np.array([(to.x, -to.y) for to in DIRECTIONS])  # that the model's fields lack


def setting_of(row: Any) -> Setting:
    board = ringing.board_of(row)._replace(ground_x=row.ground_x, ground_y=row.ground_y)
    return mode.setting_of(board, (row.length * row.width) ** 0.5, row.f_ghz)


def simulated(table: pd.DataFrame) -> np.ndarray:
    """Returns the solver's fields as [row, direction, component], over those at broadside."""
    fields = outlines.fields(table)
    return fields / fields[:, :1, :1]


def predicted(table: pd.DataFrame) -> np.ndarray:
    """Returns the model's fields, in the form of `simulated`."""
    settings = list(map(setting_of, table.itertuples()))
    pairs = zip(settings, map(mode.weights_of, settings), strict=True)
    return FACTORS * [[mode.field(*pair, to) for to in DIRECTIONS] for pair in pairs]


def _edge_columns(setting: Setting, endless: np.ndarray) -> np.ndarray:
    """Returns what each of the edges' coefficients adds, as [direction, component, coefficient]."""
    shapes = np.array([mode.edge_shapes(setting, to) for to in DIRECTIONS])
    waves = np.einsum("dw,dc->dcw", shapes, [(1, to.up) for to in DIRECTIONS]).astype(complex)
    waves[..., 0] -= endless
    return np.einsum("dcw,t->dcwt", waves, mode.edge_terms(setting)).reshape(*endless.shape, -1)


def fit(table: pd.DataFrame) -> dict[str, np.ndarray]:
    """Returns the two tables, by file name: a Gaussian process whose mean is the edges' waves."""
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


def _connector_columns(row: Any, field: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns the shapes of `connector` for a row, and what its two modes leave of `field`."""
    geometry, f = lines.geometry_of(row), row.cp_frequency_ghz
    board, a, b = geometry.board, row.a_mm, row.b_mm
    bare = modes.of_sides(modes.mode(board, a, b)[:5], modes.mode(board, b, a)[:5])
    real, imaginary, distance = junction.end(board, geometry.line.line, bare, a, b, 50.0)
    of_x, of_y = (mode.setting_of(on, (a * b) ** 0.5, f) for on in (board, turned(board)))
    x_weights, y_weights = mode.weights_of(of_x), mode.weights_of(of_y)
    columns, left = [], []
    for to, simulated in zip(directions_at(lines.DIRECTIONS), field, strict=True):
        along_x = np.multiply(mode.field(of_x, x_weights, to), (to.x, -to.y))
        along_y = np.multiply(
            mode.field(of_y, y_weights, to._replace(x=to.y, y=to.x)), (to.y, to.x)
        )
        columns.append(np.transpose(beam.shapes(distance * f / C, to, along_y)))
        left.append(simulated - field[0, 0] * along_x - along_y)
    return complex(real, imaginary) * np.vstack(columns), np.concatenate(left)


def fit_connector(table: pd.DataFrame) -> dict[str, np.ndarray]:
    """Fits the table of `connector` to rows of `lines`. It rests on the two tables of `fit`."""
    fields = outlines.fields(table, lines.DIRECTIONS)
    columns, left = zip(*map(_connector_columns, table.itertuples(), fields), strict=True)
    weights = np.linalg.lstsq(np.vstack(columns), np.concatenate(left))[0]
    return {"connector.csv": weights[None].view(float)}


def write(tables: dict[str, np.ndarray]) -> None:
    header = "Written by `python -m calibration.fit`. The module that reads it says what it holds."
    for name, table in tables.items():
        np.savetxt(Path(mode.__file__).with_name(name), table, "%.6g", ",", header=header)
