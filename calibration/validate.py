"""Rewrites the tables in docs/validation.md from the stored data: python -m calibration.validate"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sweep
from calibration import antennas, boards, fit, posts, requests, validate_built, validate_outlines
from docs import pages
from sweep.designing.request import design
from sweep.model.parameters import PARAMETERS
from sweep.physics import tolerance
from sweep.physics.board import C
from sweep.physics.ground import LEAST_SIZE
from sweep.physics.tolerance import stated_error

REFERENCES = Path(__file__).parents[1] / "tests" / "data"
PAGE = "validation.md"
FOLDS = 10
# The stated error of each, and the solver's own, which is larger at the low Q of air. Both in %.
CONSTRUCTIONS = {
    "plain board": (tolerance.PLAIN_BOARD, 0.2),
    "line-fed board": (tolerance.LINE_FED, 0.2),
    "board over air": (tolerance.BOARD_OVER_AIR, 0.4),
    "sheet metal": (tolerance.SHEET, 0.4),
}
GIVEN = (
    *("frequency", "eps_r", "loss_tangent", "thickness", "air_gap", "ground", "probe_diameter"),
    *("drill_diameter", "ground_hole", "metal_thickness", "a_mm", "b_mm", "feed_x_mm", "feed_y_mm"),
)
# Single-mode patches as quoted in the literature: εr, h, resonant side, other side, ground, GHz.
MEASURED = (
    ("Deshpande and Bailey 1982", 2.55, 1.59, 40.2, 40.2, np.inf, 2.275),
    ("Chang, Long and Richards 1986", 2.33, 3.175, 38, 57, 100, 2.31),
    ("Chang, Long and Richards 1986", 2.33, 3.175, 30.5, 45.5, 100, 2.89),
    ("Chang, Long and Richards 1986", 2.33, 1.524, 11, 17, 100, 7.87),
)
_AS_IN_OUR_TABLE = {
    "thickness_mm": "thickness",
    "air_gap_mm": "air_gap",
    "ground_mm": "ground",
    "probe_mm": "probe_diameter",
    "cp_frequency_converged_ghz": "cp_frequency_ghz",
    "q_mean": "q_total",
    "input_resistance_ohm": "resistance_ohm",
    "input_reactance_ohm": "reactance_ohm",
}


def reference(name: str) -> pd.DataFrame:
    """Reads one of the two tables made apart from this project, with the columns of our own."""
    table = pd.read_csv(REFERENCES / name).drop(columns="cp_frequency_ghz")
    table = table.rename(columns=_AS_IN_OUR_TABLE)
    usual = {"air_gap": 0.0, "probe_diameter": 1.27, "cut_mm": 0.0, "cut_corners": ""}
    usual |= {"ground_hole": 0.0, "metal_thickness": 0.0}
    table = table.assign(**{name: value for name, value in usual.items() if name not in table})
    return table.assign(
        frequency=table.cp_frequency_ghz,
        cut_mm=table.cut_mm.fillna(0),
        drill_diameter=table.probe_diameter,
    )


def own_boards(use: str) -> pd.DataFrame:
    table = pd.read_csv(boards.DATA).query("use == @use")
    return table.assign(hand=np.where(table.circular_ratio > 1, "rhcp", "lhcp"))


def existing(row: Any, **changes: float) -> dict[str, Any]:
    """Returns what a user gets for the patch in this row."""
    given = {name: getattr(row, name) for name in GIVEN} | changes
    written = {name: PARAMETERS[name].written(value) for name, value in given.items()}
    cut = {"cut_mm": row.cut_mm, "cut_corners": row.cut_corners} if row.cut_mm else {}
    return sweep.design(**written, **cut)


def predict(table: pd.DataFrame) -> pd.DataFrame:
    """Evaluates each patch at its own predicted CP frequency, as the solver does."""
    rows = [
        existing(row, frequency=existing(row)["cp_frequency_ghz"]) for row in table.itertuples()
    ]
    return pd.DataFrame(rows, index=table.index)


def allowed_percent(q: Any) -> Any:
    """Returns the target for the CP frequency."""
    return np.maximum(0.25, 10 / q)


def off(value: float, truth: float, digits: int = 2) -> str:
    return f"{100 * (float(value) / truth - 1):+.{digits}f} %"


def in_words(row: Any) -> str:
    parts = [f"{row.thickness:g} mm of " + ("air" if row.eps_r == 1 else f"εr {row.eps_r:g}")]
    parts += [f"over {row.air_gap:g} mm of air"] if row.air_gap else []
    parts += [f"ground {row.ground * row.cp_frequency_ghz / C:.2f} λ0"]
    return ", ".join([*parts, "cut"] if row.cut_mm else parts)


def board_by_board(table: pd.DataFrame) -> str:
    header = ["board", "CP, GHz", "error", "target", "Q", "least axial ratio, dB", "hand"]
    has_gain = "gain_dbic" in table
    header += ["gain, dBic", "impedance, Ω"] if has_gain else ["Xp, Ω"]
    rows = []
    for row, model in zip(table.itertuples(), predict(table).itertuples(), strict=True):
        cells = [
            in_words(row),
            f"{row.cp_frequency_ghz:.4f}",
            off(model.cp_frequency_ghz, row.cp_frequency_ghz),
            f"±{allowed_percent(row.q_total):.2f} %",
            off(model.patch_q, row.q_total, 0),
            f"{model.axial_ratio_min_db:.1f} / {row.axial_ratio_min_db:.1f}",
            "same" if model.hand == row.hand else "opposite",
        ]
        if has_gain:
            cells.append(f"{model.gain_dbic:.1f} / {row.gain_dbic:.1f}")
            cells.append(
                f"{model.input_resistance_ohm:.0f}{model.input_reactance_ohm:+.0f}j / "
                f"{row.resistance_ohm:.0f}{row.reactance_ohm:+.0f}j"
            )
        else:
            cells.append(f"{model.probe_reactance_ohm:.0f} / {row.probe_reactance_ohm:.0f}")
        rows.append(cells)
    return pages.table(header, rows)


def fitted_boards() -> str:
    solver = own_boards("fit")
    model = boards.predict(solver)
    percent, difference = (
        {name: how(model[name], solver[name]) for name in model if name in solver}
        for how in (lambda ours, its: 100 * (ours / its - 1), np.subtract)
    )
    target = allowed_percent(solver.q_total)
    return pages.spread(
        {
            "CP frequency, %": percent["cp_frequency_ghz"],
            "CP frequency, as a share of its target": percent["cp_frequency_ghz"] / target,
            "Q, %": percent["q_total"],
            "least axial ratio, dB": difference["axial_ratio_min_db"],
            "gain, dB": difference["gain_dbic"],
            "R10 + R01, %": percent["resistance_sum_ohm"],
            "probe reactance, Ω": difference["probe_reactance_ohm"],
        }
    )


def unseen_ground_errors() -> dict[str, np.ndarray]:
    """Returns each ground within the stated range, under a fit without any ground of its stack."""
    table = fit.finite_grounds()
    fold = table["stack"].to_numpy() % FOLDS
    is_in_range = table.ground >= LEAST_SIZE * np.maximum(table.length, table.width)
    found = {}
    for name, problem in fit.ground_regressions(table).items():
        fits = [fit.fit_ground(name, problem.rows(fold != number)) for number in range(FOLDS)]
        found[name] = np.choose(fold, [problem.errors(each) for each in fits])[is_in_range]
    return found


def grounds() -> str:
    radiation, shift, broadside = unseen_ground_errors().values()
    return pages.spread(
        {
            "radiated power, %": 100 * radiation,
            "frequency, in % of f/Q (of radiation alone)": 100 * shift / 2,
            "directivity, dB": 10 * np.log10(np.e) * broadside,
        }
    )


def unseen_frequency_errors() -> pd.DataFrame:
    """Returns the error in % on each whole antenna that no fit saw, with its construction."""
    ideal = pd.concat(
        [*map(reference, ("real-boards.csv", "fullwave-cp.csv")), own_boards("check")]
    )
    cases = [
        (row.eps_r, row.air_gap, False, existing(row)["cp_frequency_ghz"] / row.cp_frequency_ghz)
        for row in ideal.itertuples()
    ]
    built = [pd.read_csv(requests.DATA), pd.read_csv(antennas.DATA).query("use != 'installed'")]
    for row in (row for table in built for row in table.itertuples()):
        given = (
            validate_outlines.as_simulated(row)
            if "use" in row._fields
            else json.loads(row.arguments)
        )
        antenna = design(given)
        ratio = antenna.response.cp_frequency_ghz / row.cp_frequency_ghz
        cases.append(
            (antenna.board.eps_r, antenna.board.air_gap, antenna.geometry.is_line_fed, ratio)
        )
    stated = [stated_error(*case[:3]) for case in cases]
    return pd.DataFrame({"stated": stated, "error": [100 * (case[3] - 1) for case in cases]})


def derived_error(errors: pd.Series, of_solver: float) -> float:
    """Returns the half width of the uniform error that has the variance of both together."""
    return float(np.sqrt(3 * np.mean(errors**2) + of_solver**2))


def stated_errors() -> str:
    by_stated, rows = unseen_frequency_errors().groupby("stated").error, []
    for name, (stated, of_solver) in CONSTRUCTIONS.items():
        errors = by_stated.get_group(stated)
        figures = np.sqrt(np.mean(errors**2)), abs(errors).max(), of_solver
        cells = [f"{figure:.2f}" for figure in (*figures, derived_error(errors, of_solver))]
        rows.append([name, len(errors), *cells, f"±{stated:g}"])
    header = ["construction", "antennas", "rms", "worst", "the solver's own", "derived", "stated"]
    return pages.table(header, rows)


def supports() -> str:
    table = pd.read_csv(posts.DATA)
    errors, is_metal = posts.errors(table), table.post_eps_r == np.inf
    kinds = {
        "plastic, held out": errors[table.use == "check"],
        "plastic, fitted": errors[(table.use == "fit") & ~is_metal],
        "metal, fitted": errors[is_metal],
    }
    return pages.spread(kinds)


def hardware() -> str:
    rows = []
    for origin, eps_r, h, length, width, ground, ghz in MEASURED:
        by_probe = {"feed_x_mm": width / 2, "feed_y_mm": length / 4, "drill_diameter": "1.27 mm"}
        feed = {"feed": "line"} if "Deshpande" in origin else by_probe | {"ground_hole": "none"}
        patch = sweep.design(
            frequency=f"{ghz} GHz",
            eps_r=eps_r,
            thickness=f"{h} mm",
            ground=PARAMETERS["ground"].written(ground),
            a_mm=width,
            b_mm=length,
            **feed,
        )
        rows.append(
            [origin, eps_r, h, f"{length:g} × {width:g}", ghz, off(patch["f01_ghz"], ghz, 1)]
        )
    return pages.table(["origin", "εr", "h, mm", "L × W, mm", "measured, GHz", "model"], rows)


if __name__ == "__main__":
    pages.write(PAGE, "real boards", board_by_board(reference("real-boards.csv")))
    pages.write(PAGE, "wide grounds", board_by_board(reference("fullwave-cp.csv")))
    pages.write(PAGE, "held out", board_by_board(own_boards("check")))
    pages.write(PAGE, "stated", stated_errors())
    pages.write(PAGE, "supports", supports())
    pages.write(PAGE, "grounds", grounds())
    pages.write(PAGE, "fit", fitted_boards())
    pages.write(PAGE, "hardware", hardware())
    for name, table in (validate_built.tables() | validate_outlines.tables()).items():
        pages.write(PAGE, name, table)
