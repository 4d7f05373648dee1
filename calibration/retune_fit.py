"""Measures the fit of `sweep retune` on measurements whose truth is known.

python -m calibration.retune_fit            # writes both tables; about two minutes
python -m calibration.retune_fit BOARD...   # first simulates these rows of the openEMS boards

The openEMS boards get a connector's delay and noise. The fit's `UNSEEN` was chosen on those whose
number is at most `LAST_SEEN`. The other boards are the model's, with errors that the fit is not
told of: εr, loss, thickness, etching, the feed's place, the probe's reactance, and a connector with
capacitance, delay, loss and noise.

A linear test board's frequency and Q come from the moment method, for a laminate, a thickness and
sides that the fit is not told of. It has no probe, so the drawing has a thin one on a solid ground.
"""

import sys
from math import pi
from pathlib import Path

import numpy as np
import pandas as pd

from calibration import boards, moment
from docs import pages
from sweep.antenna.design import Antenna
from sweep.designing import request
from sweep.retuning import retune
from sweep.retuning.circuit import predicted
from sweep.retuning.fit import fitted
from sweep.retuning.trace import Trace
from sweep.verifying import run
from sweep.verifying.spectrum import Response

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
# The linear test boards: εr, the loss tangent, the thickness and the resonant side.
TEST_BOARDS = ((4.4, 0.02, 1.6, 28.0), (3.55, 0.0027, 1.524, 49.0), (2.2, 0.0009, 1.575, 16.5))
TEST_SHAPES, LINEAR_BOARDS = (1.15, 1.4), 30  # the width over the length; boards of each
COPPER = 5.8e7  # S/m


def as_made(designed: Antenna, draw: np.random.Generator) -> Antenna:
    """Returns the design as a board house might deliver it."""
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
    """Returns what an analyser shows of it through a 50 Ω connector, and at times a cable."""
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
    """Returns the errors of the fit, and the share of its intervals that hold the truth."""
    fit = fitted(predicted(designed), trace, 50)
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


def linear_board(seed: int, shape: float) -> tuple[dict, Trace, dict[str, float]]:
    """Returns the drawing of a test board, its measurement, and its true laminate."""
    draw = np.random.default_rng(seed)
    eps_r, loss, thickness, length = TEST_BOARDS[seed % len(TEST_BOARDS)]
    truth = {
        "eps_r": eps_r * draw.uniform(0.95, 1.05),
        "loss_tangent": loss * draw.uniform(0.6, 1.6),
    }
    height, made = thickness * draw.uniform(0.9, 1.1), length + draw.uniform(-0.05, 0.05)
    layers = moment.Layers(truth["eps_r"], height)
    f, q = moment.frequency_and_q(layers, truth["loss_tangent"], made, shape * made)
    skin_share = 1000 / np.sqrt(pi * f * 1e9 * 4e-7 * pi * COPPER) / height
    f, q = f * (1 - skin_share / 2), 1 / (1 / q + skin_share)

    drawing = {"frequency": f"{f:.2f} GHz", "eps_r": eps_r, "loss_tangent": loss}
    drawing |= {"thickness": f"{thickness} mm", "ground": "infinite", "metal_thickness": "0 mm"}
    drawing |= {"probe_diameter": "0.3 mm", "drill_diameter": "0.3 mm", "ground_hole": "none"}
    drawing |= {"a_mm": length, "b_mm": shape * length}
    drawing |= {"feed_x_mm": 0.3 * length, "feed_y_mm": shape * length / 2}
    circuit = predicted(request.design(drawing))
    resistance = circuit.modes[0].r * draw.uniform(0.8, 1.2)
    reactance = circuit.feed.reactance * draw.normal(1, 0.15)

    frequency = f * np.linspace(0.85, 1.15, 401)
    impedance = resistance / (1 + 1j * q * (frequency / f - f / frequency))
    impedance += 1j * reactance * frequency / f
    s11 = (impedance - 50) / (impedance + 50) * np.exp(-4j * pi * frequency * draw.uniform(0, 0.15))
    s11 += 0.003 * draw.normal(size=2 * len(s11)).view(complex)
    return drawing, Trace(frequency, s11, 50.0), truth


def linear_trial(seed: int, shape: float) -> dict[str, float]:
    """Returns the inferred laminate's errors and intervals, and the share that hold the truth."""
    drawing, trace, truth = linear_board(seed, shape)
    found = retune.find(request.design(drawing), trace).record()
    errors = {name: abs(found[name] - truth[name]) for name in truth}
    return {
        "eps_r_percent": 100 * errors["eps_r"] / truth["eps_r"],
        "eps_r_interval": 100 * found["uncertainty"]["eps_r"] / truth["eps_r"],
        "loss_tangent": errors["loss_tangent"],
        "loss_interval": found["uncertainty"]["loss_tangent"],
        "covered": np.mean([errors[name] <= found["uncertainty"][name] for name in truth]),
    }


def openems_boards() -> pd.DataFrame:
    """Returns the rows whose curves are kept."""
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


def linear_table() -> str:
    lines = []
    for shape in TEST_SHAPES:
        trials = pd.DataFrame([linear_trial(seed, shape) for seed in range(LINEAR_BOARDS)])
        median, worst = trials.median(), trials.max()
        lines.append(
            [
                f"{shape:g}",
                len(trials),
                f"{median.eps_r_percent:.2f}, {worst.eps_r_percent:.2f}",
                f"±{median.eps_r_interval:.1f}",
                f"{median.loss_tangent:.4f}, {worst.loss_tangent:.4f}",
                f"±{median.loss_interval:.4f}",
                f"{100 * trials.covered.mean():.0f} %",
            ]
        )
    figures = "εr (%)", "its interval (%)", "tan δ", "its interval"
    return pages.table(("width over length", "boards", *figures, "within the interval"), lines)


if __name__ == "__main__":
    for number in sys.argv[1:]:
        simulate(int(number))
    pages.write("retuning.md", "fit", table())
    pages.write("retuning.md", "linear", linear_table())
