"""Rewrites the tables and the picture of docs/validation.md: python -m calibration.validate"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import sweep
from calibration import (
    antennas,
    boards,
    covers,
    fit,
    posts,
    requests,
    validate_built,
    validate_outlines,
)
from docs import pages
from sweep.designing.request import design
from sweep.model.parameters import PARAMETERS
from sweep.physics import tolerance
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


def ideal_boards() -> pd.DataFrame:
    """Returns the boards with a solid ground and thin metal that no fit saw."""
    tables = [*map(reference, ("real-boards.csv", "fullwave-cp.csv")), own_boards("check")]
    return pd.concat(tables, ignore_index=True)


def ideal_errors() -> str:
    solver = ideal_boards()
    model = predict(solver)
    assert (model.hand == solver.hand).all(), "the page says that every hand is right"
    percent = 100 * (model.cp_frequency_ghz / solver.cp_frequency_ghz - 1)
    return pages.spread(
        {
            "CP frequency, %": percent,
            "CP frequency, as a share of its target": percent / allowed_percent(solver.q_total),
            "Q, %": 100 * (model.patch_q / solver.q_total - 1),
            "least axial ratio, dB": model.axial_ratio_min_db - solver.axial_ratio_min_db,
            "gain, dB": model.gain_dbic - solver.gain_dbic,
            "resistance, Ω": model.input_resistance_ohm - solver.resistance_ohm,
            "reactance, Ω": model.input_reactance_ohm - solver.reactance_ohm,
        }
    )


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
    """Returns the error in % on each whole antenna that no fit saw, with its stated error."""
    cases = []
    for row in ideal_boards().itertuples():
        ratio = existing(row)["cp_frequency_ghz"] / row.cp_frequency_ghz
        cases.append((stated_error(row.eps_r, row.air_gap, False), ratio, False))
    for row in (*pd.read_csv(requests.DATA).itertuples(), *pd.read_csv(antennas.DATA).itertuples()):
        use = getattr(row, "use", None)
        is_as_designed = use in (None, "installed")
        antenna = design(
            json.loads(row.arguments) if is_as_designed else validate_outlines.as_simulated(row)
        )
        board, is_line_fed = antenna.board, antenna.geometry.is_line_fed
        ratio = antenna.response.cp_frequency_ghz / row.cp_frequency_ghz
        stated = stated_error(board.eps_r, board.air_gap, is_line_fed)
        cases.append((stated, ratio, use == "installed"))
    table = pd.DataFrame(cases, columns=["stated", "ratio", "is_installed"])
    return table.assign(error=100 * (table.ratio - 1))


def draw_errors(errors: pd.DataFrame) -> None:
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    ax = figure.subplots()
    limits = [stated for stated, _ in CONSTRUCTIONS.values()]
    widths, left = np.multiply(limits, 2), np.negative(limits)
    ax.barh(list(CONSTRUCTIONS), widths, left=left, color="0.88", label="the stated error")
    places = errors.stated.map(limits.index) + 0.12 * (errors.groupby("stated").cumcount() % 5 - 2)
    for shown, marker, colour, label in (
        (~errors.is_installed, "o", "#0072b2", "antennas that gave it"),
        (errors.is_installed, "X", "#d55e00", "installed antennas, which judge it"),
    ):
        ax.scatter(errors.error[shown], places[shown], marker=marker, color=colour, label=label)
    ax.axvline(0, color="0.4", linewidth=0.8)
    ax.set(xlabel="the model's CP frequency above that of openEMS (%)", xlim=(-0.8, 0.8))
    ax.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(pages.DOCS / "images" / "validation.png", dpi=100)


def derived_error(errors: pd.Series, of_solver: float) -> float:
    """Returns the half width of the uniform error that has the variance of both together."""
    return float(np.sqrt(3 * np.mean(errors**2) + of_solver**2))


def stated_errors(unseen: pd.DataFrame) -> str:
    by_stated, rows = unseen[~unseen.is_installed].groupby("stated").error, []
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


def covered() -> str:
    errors = covers.errors(pd.read_csv(covers.DATA).query("use == 'check'"))
    names = ("shift, as a share of its target", "Q, %", "power at broadside, dB")
    return pages.spread(dict(zip(names, errors.to_numpy().T, strict=True)))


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
    frequency_errors = unseen_frequency_errors()
    draw_errors(frequency_errors)
    pages.write(PAGE, "stated", stated_errors(frequency_errors))
    pages.write(PAGE, "ideal", ideal_errors())
    pages.write(PAGE, "covers", covered())
    pages.write(PAGE, "supports", supports())
    pages.write(PAGE, "grounds", grounds())
    pages.write(PAGE, "fit", fitted_boards())
    pages.write(PAGE, "hardware", hardware())
    for name, table in (validate_built.tables() | validate_outlines.tables()).items():
        pages.write(PAGE, name, table)
