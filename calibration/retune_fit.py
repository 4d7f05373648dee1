"""Measures the fit of `sweep retune` on measurements whose truth is known.

python -m calibration.retune_fit            # prints the table; about two minutes
python -m calibration.retune_fit BOARD...   # first simulates these rows of the openEMS boards

The openEMS boards get a connector's delay and noise. The fit's `UNSEEN` was chosen on those up to
301. The other boards are the model's, with errors that the fit is not told of: εr, loss, thickness,
etching, the feed's place, the probe's reactance, and a connector with capacitance, delay, loss and
noise.
"""

import sys
from math import pi
from pathlib import Path

import numpy as np
import pandas as pd

from calibration import boards
from docs import pages
from sweep.antenna import request
from sweep.antenna.design import Antenna
from sweep.retuning import judge
from sweep.retuning.circuit import predicted
from sweep.retuning.trace import Trace
from sweep.solver import run
from sweep.solver.spectrum import Response

CURVES = Path(__file__).parent / "data" / "openems-curves.csv"
SPAN = np.linspace(0.88, 1.12, 97)  # of those curves, as shares of the working frequency
LAST_SEEN = 301

LAMINATES = (
    {"frequency": "1575.42 MHz", "laminate": "FR-4", "thickness": "1.6 mm", "ground": "80 mm"},
    {"frequency": "2.45 GHz", "laminate": "FR-4", "thickness": "1.6 mm", "ground": "60 mm"},
    {"frequency": "2245 MHz", "laminate": "RO4003C", "thickness": "1.524 mm", "ground": "60 mm"},
    {"frequency": "5.8 GHz", "laminate": "5880", "thickness": "1.575 mm", "ground": "45 mm"},
    {"frequency": "1575.42 MHz", "eps_r": 10.2, "thickness": "2.54 mm", "ground": "60 mm"},
)
OVER_AIR = (
    {"frequency": "915 MHz", "laminate": "air", "thickness": "15 mm", "series_capacitor": "best"},
    {"frequency": "2.44 GHz", "laminate": "FR-4", "thickness": "0.8 mm", "air_gap": "4 mm"},
)
FIGURES = ("cp_frequency_ghz", "axial_ratio_min_db", "axial_ratio_db")
MODEL_BOARDS = 60


def as_made(designed: Antenna, draw: np.random.Generator) -> Antenna:
    """The design as a board house might deliver it."""
    eps_r, etching = designed.laminate.eps_r, draw.uniform(-0.05, 0.05)
    changes = {
        "eps_r": eps_r * draw.uniform(0.96, 1.04) if eps_r > 1 else 1,
        "loss_tangent": designed.laminate.loss_tangent * draw.uniform(0.7, 1.4),
        "thickness": designed.board.thickness * draw.uniform(0.93, 1.07),
    }
    drawn = designed.copper.dimensions()
    changes |= {name: drawn[name] + etching + draw.normal(0, 0.015) for name in ("a_mm", "b_mm")}
    changes |= {name: drawn[name] + draw.normal(0, 0.05) for name in ("feed_x_mm", "feed_y_mm")}
    return designed.changed(**changes)


def measure(antenna: Antenna, draw: np.random.Generator, z0: float = 50.0) -> Trace:
    """What an analyser shows of it through a 50 Ω connector, and at times a cable."""
    off_centre = antenna.response.cp_frequency_ghz * draw.uniform(0.95, 1.05)
    curves = antenna.changed(frequency=off_centre).curves()
    step = draw.choice([1, 2, 4])
    frequency, impedance = curves.frequency[::step], curves.impedance[::step]
    probe = antenna.response.probe_reactance_ohm * frequency / antenna.response.cp_frequency_ghz
    picofarads = draw.uniform(0, 0.15)
    impedance = impedance + 1j * probe * draw.normal(0, 0.15)
    impedance = 1 / (1 / impedance + 2j * pi * frequency * picofarads / 1000)
    delay_ns = draw.uniform(0, draw.choice([0.15, 2.0]))
    passing = np.exp(-4j * pi * frequency * delay_ns) * draw.uniform(0.95, 1.01)
    s11 = passing * (impedance - 50) / (impedance + 50)
    s11 += draw.uniform(0.001, 0.006) * draw.normal(size=2 * len(s11)).view(complex)
    seen = 50 * (1 + s11) / (1 - s11)
    return Trace(frequency, (seen - z0) / (seen + z0), z0)


def score(designed: Antenna, trace: Trace, truth: dict[str, float]) -> dict[str, float]:
    """The errors of the fit, and the share of its intervals that hold the truth."""
    fit = judge.fitted(predicted(designed), trace, 50)
    found = fit.circuit.figures(designed.specification.frequency, 50)._asdict()
    doubt = fit.uncertainties(designed.specification.frequency, 50)._asdict()
    errors = {name: abs(found[name] - truth[name]) for name in FIGURES}
    return {
        "frequency_percent": 100 * errors["cp_frequency_ghz"] / truth["cp_frequency_ghz"],
        "axial_ratio_min_db": errors["axial_ratio_min_db"],
        "covered": np.mean([errors[name] <= doubt[name] for name in FIGURES]),
    }


def model_trial(stacks: tuple[dict, ...], seed: int) -> dict[str, float]:
    draw = np.random.default_rng(seed)
    choices = {
        "shape": str(draw.choice(["nearly_square", "truncated"])),
        "hand": str(draw.choice(["rhcp", "lhcp"])),
    }
    designed = request.design(stacks[seed % len(stacks)] | choices)
    antenna = as_made(designed, draw)
    trace = measure(antenna, draw, draw.choice([50, 75]))
    return score(designed, trace, antenna.response.by_name())


def openems_boards() -> pd.DataFrame:
    """The rows whose curves are kept."""
    rows = pd.read_csv(boards.DATA).set_index("board")
    return rows[rows.index.isin(pd.read_csv(CURVES).board)]


def openems_trial(board: int) -> dict[str, float]:
    row, curves = openems_boards().loc[board], pd.read_csv(CURVES).query(f"board == {board}")
    names = "eps_r", "loss_tangent", "a_mm", "b_mm", "feed_x_mm", "feed_y_mm"
    given = {name: row[name] for name in names} | {"frequency": f"{row.frequency} GHz"}
    given |= {name: f"{row[name]} mm" for name in ("thickness", "air_gap", "probe_diameter")}
    given["ground"] = f"{row.ground} mm" if np.isfinite(row.ground) else "infinite"
    if row.cut_mm:
        given |= {"shape": "truncated", "cut_mm": row.cut_mm, "cut_corners": row.cut_corners}
    frequency = curves.frequency.to_numpy()
    impedance = (curves.resistance_ohm + 1j * curves.reactance_ohm).to_numpy()
    s11 = (impedance - 50) / (impedance + 50) * np.exp(-4j * pi * frequency * 0.09)
    s11 += 0.003 * np.random.default_rng(board).normal(size=2 * len(s11)).view(complex)
    truth = dict(row, axial_ratio_db=np.interp(row.frequency, frequency, curves.axial_ratio_db))
    return score(request.design(given), Trace(frequency, s11, 50.0), truth)


def keep_curves(board: int, working_frequency: float, response: Response) -> None:
    frequency = working_frequency * SPAN
    columns = {
        "resistance_ohm": response.impedance.real,
        "reactance_ohm": response.impedance.imag,
        "axial_ratio_db": response.axial_ratio_db,
    }
    sampled = {name: np.interp(frequency, response.frequency, v) for name, v in columns.items()}
    rows = pd.DataFrame({"board": board, "frequency": frequency} | sampled)
    rows = rows.round(dict.fromkeys(columns, 2) | {"frequency": 6})
    others = [pd.read_csv(CURVES).query(f"board != {board}")] if CURVES.exists() else []
    pd.concat([*others, rows]).to_csv(CURVES, index=False)


def simulate(board: int) -> None:
    row = pd.read_csv(boards.DATA).set_index("board").loc[board]
    meshes = [int(cells) for cells in row.meshes.split()]
    simulation = run.simulate(boards.geometry_of(row), row.frequency, meshes)
    keep_curves(board, row.frequency, simulation.response)


def table() -> str:
    rows = openems_boards()
    is_laminate, is_seen = (rows.eps_r >= 2) & (rows.air_gap == 0), rows.index <= LAST_SEEN
    simulated = {
        "openEMS, laminates": rows.index[is_laminate & is_seen],
        "openEMS, over air or foam": rows.index[~is_laminate & is_seen],
        "openEMS, finite grounds, set aside": rows.index[~is_seen],
    }
    groups = {name: list(map(openems_trial, numbers)) for name, numbers in simulated.items()}
    groups["the model, laminates"] = [model_trial(LAMINATES, n) for n in range(MODEL_BOARDS)]
    groups["the model, over air"] = [model_trial(OVER_AIR, n) for n in range(MODEL_BOARDS // 3)]
    lines = []
    for name, trials in groups.items():
        frequency, ratio, covered = (column for _, column in pd.DataFrame(trials).items())
        errors = (f"{error.median():.2f}, {error.max():.2f}" for error in (frequency, ratio))
        lines.append([name, len(trials), *errors, f"{100 * covered.mean():.0f} %"])
    header = "truth", "boards", "CP frequency (%)", "least axial ratio (dB)", "within the interval"
    return pages.table(header, lines)


if __name__ == "__main__":
    for number in sys.argv[1:]:
        simulate(int(number))
    pages.write("retuning.md", "fit", table())
