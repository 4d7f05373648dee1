"""Makes the openEMS data on whole antennas: `python -m calibration.boards`.

It simulates each row of the table that has no result yet, in a minute or two each. To add a board,
design it with `sweep design` and append its parameters. Its `use` is `fit`, or `check` for one that
no fit may see.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sweep.antenna.geometry import UPPER_LEFT, Feed, Geometry, Layer, Point, truncated
from sweep.physics import modes, response
from sweep.physics.board import Board
from sweep.physics.constants import COPPER
from sweep.solver import run

DATA = Path(__file__).parent / "data" / "openems-boards.csv"


def geometry_of(row: Any) -> Geometry:
    board = Layer(row.thickness, row.eps_r, row.loss_tangent)
    capacitor = row.series_capacitor if np.isfinite(row.series_capacitor) else None
    at = Point(row.feed_x_mm, row.feed_y_mm)
    return Geometry(
        truncated(row.a_mm, row.b_mm, row.cut_mm, row.cut_corners),
        Feed(at, row.probe_diameter, row.drill_diameter, row.ground_hole, capacitor),
        row.ground,
        (Layer(row.air_gap, 1.0, 0.0), board) if row.air_gap else (board,),
        COPPER,
        row.metal_thickness,
    )


def board_of(row: Any) -> Board:
    stack = geometry_of(row).stack
    return Board(
        *stack,
        row.loss_tangent,
        row.ground,
        0.0,
        row.probe_diameter,
        row.probe_diameter,
        0.0,
        frequency_scale=1.0,
    )


def predict_row(row: Any) -> dict[str, float]:
    """The model's view of a row, under the names of the solver's figures, and some steps to it."""
    board, is_upper_left = board_of(row), float(row.cut_corners == UPPER_LEFT)
    copper = row.a_mm, row.b_mm, row.cut_mm, is_upper_left
    found = modes.of_rectangle(board, row.a_mm, row.b_mm)
    if row.cut_mm:
        found = modes.Modes(*modes.with_cut(board, found, *copper))
    drawing = response.Drawing(*copper, row.feed_x_mm, row.feed_y_mm)
    c = response.Circuit(*found[:4], *response.at_feed(board, found, drawing), xc_ghz=0.0)
    cp_frequency, least_ratio, _ = response.cp_band(c, 3.0)
    resistance, reactance = response.impedance(c, cp_frequency)
    radiation = modes.radiation(board, modes.mean_side(row.a_mm, row.b_mm))
    weight_x, weight_y = response.cosines(found, drawing)
    return {
        "cp_frequency_ghz": cp_frequency,
        "axial_ratio_min_db": least_ratio,
        "is_rhcp": response.HANDS[int(response.hand(c))] == "rhcp",
        "gain_dbic": response.gain(c, cp_frequency, 50.0, *radiation)[0],
        "resistance_ohm": resistance,
        "reactance_ohm": reactance,
        "f10_ghz": c.f10,
        "f01_ghz": c.f01,
        "weight_ratio": abs(c.field01 / c.field10) * c.q10 / c.q01 * np.sqrt(c.f01 / c.f10),
        "q10": c.q10,
        "q01": c.q01,
        "q_total": modes.mean_q(c.q10, c.q01),
        "resistance_sum_ohm": c.r10 + c.r01,
        "probe_reactance_ohm": c.xp_per_ghz * np.sqrt(c.f10 * c.f01),
        "probe_resistance_ohm": c.rp,
        "radiated": (found.radiated_a + found.radiated_b) / 2,
        "weight_x": weight_x,
        "weight_y": weight_y,
    }


def predict(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(map(predict_row, table.itertuples()), index=table.index)


def simulate_missing() -> None:
    table = pd.read_csv(DATA)
    for row in table[table.cp_frequency_ghz.isna()].itertuples():
        meshes = [int(cells) for cells in row.meshes.split()]
        simulation = run.simulate(geometry_of(row), row.frequency, meshes)
        figures = simulation.figures | {"mesh_error_percent": simulation.mesh_error_percent}
        table.loc[row.Index, list(figures)] = list(figures.values())
        table.to_csv(DATA, index=False, float_format="%.6g")
        print(row.board, figures)


if __name__ == "__main__":
    simulate_missing()
