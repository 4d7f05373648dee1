"""Makes the openEMS data on whole antennas: `python -m calibration.boards`.

It simulates each row of the table that has no result yet, in a minute or two each. To add a board,
design it with `sweep design` and append its parameters. Its `use` is `fit`, or `check` for one that
no fit may see.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration import tables
from sweep.antenna.geometry import UPPER_LEFT, Geometry
from sweep.antenna.records import Copper
from sweep.physics import effect, modes, response
from sweep.physics.board import COPPER, Board
from sweep.physics.fullwave_variables import Stack
from sweep.physics.probe import circuit
from sweep.physics.probe.holes import Probe
from sweep.verifying import run, scene

DATA = Path(__file__).parent / "data" / "openems-boards.csv"


def geometry_of(row: Any) -> Geometry:
    """Builds the antenna of a row, which has a square ground of copper and no mask."""
    board = Board(
        *Stack(row.eps_r, row.thickness, row.air_gap, 0.0, 1.0, COPPER),
        loss_tangent=row.loss_tangent,
        ground_x=row.ground,
        ground_y=row.ground,
        metal_thickness=row.metal_thickness,
        frequency_scale=1.0,
    )
    sides_and_feed = row.a_mm, row.b_mm, row.feed_x_mm, row.feed_y_mm
    copper = Copper(*sides_and_feed, row.cut_mm, row.series_capacitor, row.cut_corners)
    return Geometry.of(
        board, copper, Probe(row.probe_diameter, row.drill_diameter, row.ground_hole)
    )


def drawing_of(row: Any) -> modes.Drawing:
    is_upper_left = float(row.cut_corners == UPPER_LEFT)
    return modes.Drawing(
        row.a_mm, row.b_mm, row.cut_mm, is_upper_left, row.feed_x_mm, row.feed_y_mm
    )


def weight_ratio(c: response.Circuit, found: modes.Modes, angle: float) -> float:
    """Returns the second mode's weight over the first's, along the solver's axes at `angle`.

    The probe turns the modes of a truncated patch a little off those axes.
    """
    weights = complex(c.field10 / c.q10 * c.f10**0.5, c.field01 / c.q01 * c.f01**0.5)
    turned = weights * complex(found.cosine, found.sine) * np.exp(-1j * angle)
    return abs(turned.imag / turned.real)


def predict_row(row: Any) -> dict[str, float]:
    """Returns the model's figures for a row under the solver's names, and some steps to them.

    Like those figures, it leaves out a series capacitor and the capacitance across the port.
    """
    geometry = geometry_of(row)
    board, probe = geometry.board, geometry.probe.probe
    has_gap = float(geometry.probe.patch_hole is not None)
    found, weight_x, weight_y = circuit.modes_and_cosines(
        board, probe, drawing_of(row), has_gap, effect.NONE
    )
    at_feed = circuit.at_feed(board, probe, found, weight_x, weight_y)
    c = response.Circuit(*found[:4], *at_feed, 0.0, 0.0)
    cp_frequency, least_ratio, _ = response.cp_band(c, 3.0)
    resistance, reactance = response.impedance(c, cp_frequency)
    side = modes.mean_side(row.a_mm, row.b_mm)
    radiation = modes.radiation(board, side, side)
    return {
        "cp_frequency_ghz": cp_frequency,
        "axial_ratio_min_db": least_ratio,
        "is_rhcp": response.HANDS[int(response.hand(c))] == "rhcp",
        "gain_dbic": response.gain(c, cp_frequency, 50.0, *radiation)[0],
        "resistance_ohm": resistance,
        "reactance_ohm": reactance,
        "f10_ghz": c.f10,
        "f01_ghz": c.f01,
        "weight_ratio": weight_ratio(c, found, scene.mode_angle(geometry)),
        "q10": c.q10,
        "q01": c.q01,
        "q_total": modes.mean(c.q10, c.q01),
        "resistance_sum_ohm": c.r10 + c.r01,
        "probe_reactance_ohm": c.xp_per_ghz * np.sqrt(c.f10 * c.f01),
        "probe_resistance_ohm": c.rp,
        "radiated": (found.radiated_a + found.radiated_b) / 2,
        "area": (row.a_mm + 2 * found.fringe_a) * (row.b_mm + 2 * found.fringe_b),
        "r10": c.r10,
        "r01": c.r01,
        "weight_x": weight_x,
        "weight_y": weight_y,
    }


def predict(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(map(predict_row, table.itertuples()), index=table.index)


def simulate(row: Any) -> dict[str, float]:
    meshes = [int(cells) for cells in row.meshes.split()]
    simulation = run.simulate(geometry_of(row), row.frequency, meshes)
    return simulation.figures._asdict() | {"mesh_error_percent": simulation.mesh_error_percent}


if __name__ == "__main__":
    tables.fill(DATA, "cp_frequency_ghz", simulate)
