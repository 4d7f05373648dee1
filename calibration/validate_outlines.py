"""Makes the tables of docs/validation.md on found antennas, grounds, patterns and lines."""

import json
from typing import Any

import numpy as np
import pandas as pd

import sweep
from calibration import antennas, fit, lines, outlines, pattern_fit, requests
from docs import pages
from sweep.physics import fitted
from sweep.physics.board import C

CONE = 60  # degrees
# Above this an axial ratio is of no use, and a small error in the field is many dB.
ORDINARY_DB = 8.0
WIDE = 1.2  # wavelengths: the side from which a ground counts as wide


def at_cp_frequency(arguments: dict[str, Any]) -> dict[str, Any]:
    """Returns the model's figures for an existing patch, at its own CP frequency."""
    frequency = sweep.design(**arguments)["cp_frequency_ghz"]
    return sweep.design(**arguments | {"frequency": f"{frequency} GHz"})


def as_simulated(row: Any) -> dict[str, Any]:
    """Returns the arguments that describe a row's own copper as an existing patch."""
    arguments = json.loads(row.arguments)
    names = (*requests.DIMENSIONS, *antennas.COPPER)
    copper = {name: getattr(row, name) for name in names if np.isfinite(getattr(row, name))}
    if arguments.pop("hand", None) == "lhcp" and "cut_mm" in copper:
        copper["cut_corners"] = "upper-left"
    return copper | arguments


def _rows(use: str) -> list[Any]:
    return list(pd.read_csv(antennas.DATA).query("use == @use").itertuples())


def _frequency_error(row: Any, model: dict[str, Any]) -> str:
    return f"{100 * (model['cp_frequency_ghz'] / row.cp_frequency_ghz - 1):+.2f} %"


def _found() -> str:
    rows = []
    for row in _rows("installed"):
        model = requests.unchanged_design(row)
        pairs = ("band_axial_ratio_db", "band_vswr", "gain_dbic")
        solver = row._asdict()
        if "band_vswr" not in model:  # the frequency alone is judged
            reflection = 10 ** (row.s11_db / 20)
            solver |= {"input_vswr": (1 + reflection) / (1 - reflection)}
            pairs = ("axial_ratio_db", "input_vswr", "gain_dbic")
        figures = [f"{model[name]:.2f}/{solver[name]:.2f}" for name in pairs]
        margin = f"±{model['margin_percent']:.2f} %"
        rows.append([row.request, *figures, _frequency_error(row, model), margin])
    worst = ["worst axial ratio, dB", "worst VSWR", "gain, dBic"]
    return pages.table(["request", *worst, "error in CP frequency", "margin"], rows)


def _whole_antennas() -> str:
    rows = []
    for row in _rows("request") + _rows("check"):
        if row.use == "request":
            requests.unchanged_design(row)
        model = sweep.design(**as_simulated(row))
        scale = row.cp_frequency_ghz / model["cp_frequency_ghz"]
        detuned = sweep.design(**as_simulated(row), frequency_scale=scale)
        worst = detuned["coverage_axial_ratio_db"]
        falls = [of["gain_dbic"] - of["coverage_gain_dbic"] for of in (detuned, row._asdict())]
        rows.append(
            [
                row.request,
                f"{row.axial_ratio_db:.1f}, {row.s11_db:.0f}",
                _frequency_error(row, model),
                f"{model['axial_ratio_min_db']:.1f}/{row.axial_ratio_min_db:.1f}",
                f"{detuned['gain_dbic']:.1f}/{row.gain_dbic:.1f}",
                "{:.1f}/{:.1f}".format(*falls),
                f"{worst:.1f}/{row.coverage_axial_ratio_db:.1f}".replace("inf", "linear"),
                f"{detuned['beamwidth_deg']:.0f}/{row.beamwidth_deg:.0f}",
            ]
        )
    header = ["board", "untuned: axial ratio, S11, dB", "error in CP frequency"]
    header += ["least axial ratio, dB", "gain, dBic", f"fall within {CONE}°, dB"]
    return pages.table([*header, f"axial ratio within {CONE}°, dB", "beamwidth, °"], rows)


def outline_errors() -> dict[str, np.ndarray]:
    """Returns each fit's errors on unseen rows. Those of the shift are shares of its target."""
    errors = {}
    for name, problem in outlines.regressions(fit.rows_of(outlines.DATA, "check")).items():
        columns, values = fit.outline_system(name, problem)
        coefficients = [getattr(fitted, name)[term] for term in fit.outline_terms(name)]
        errors[name] = columns @ coefficients - values
    return errors


def _outlines() -> str:
    errors, decibels = outline_errors(), 10 / np.log(10)
    field = abs(errors["OUTLINE_FIELD"] + 1j * errors["OUTLINE_PHASE"])
    return pages.spread(
        {
            "radiated power, %": 100 * np.expm1(errors["OUTLINE_RADIATION"]),
            "frequency, as a share of its target": errors["OUTLINE_SHIFT"],
            "directivity, dB": decibels * errors["OUTLINE_BROADSIDE"],
            "ratio of the two modes' fields, as an axial ratio in dB": 2 * decibels * field,
        }
    )


def cone_figures(table: pd.DataFrame, fields: np.ndarray, cone: float) -> pd.DataFrame:
    """Returns the fall in gain and the worst axial ratio of each pair of modes, when fed for CP."""
    place = {
        row: n
        for n, row in enumerate(zip(table["stack"], table.ground_x, table.ground_y, strict=True))
    }
    directions = [tuple(at) for at in outlines.DIRECTIONS]
    mirrored = [directions.index((theta, 90 - phi)) for theta, phi in directions[1:]]
    inside = outlines.DIRECTIONS[1:, 0] <= cone
    rows = []
    for (stack, x, y), number in place.items():
        if x <= y:
            along_x, along_y = fields[number, 1:], fields[place[stack, y, x], mirrored] * (1, -1)
            theta, phi = np.vstack(
                [(along_x - 1j * way * along_y)[inside] * (1, way) for way in (1, -1)]
            ).T
            right, left = abs(theta + 1j * phi) / 2, abs(theta - 1j * phi) / 2
            worst = 20 * np.log10(((right + left) / abs(right - left)).max())
            rows.append((y * table.f_ghz.iloc[number] / C, -20 * np.log10(right.min()), worst))
    return pd.DataFrame(rows, columns=["wavelengths", "fall", "axial_ratio"])


def pattern_errors(cone: float) -> dict[str, np.ndarray]:
    table = fit.rows_of(outlines.DATA, "check")
    solver = cone_figures(table, pattern_fit.simulated(table), cone)
    missed = cone_figures(table, pattern_fit.predicted(table), cone) - solver
    is_ordinary = solver.axial_ratio <= ORDINARY_DB
    return {
        f"{cone}°: fall": missed.fall[solver.wavelengths <= WIDE].to_numpy(),
        f"{cone}°: fall over {WIDE} λ0": missed.fall[solver.wavelengths > WIDE].to_numpy(),
        f"{cone}°: axial ratio up to {ORDINARY_DB:g}": missed.axial_ratio[is_ordinary].to_numpy(),
        f"{cone}°: higher axial ratio": missed.axial_ratio[~is_ordinary].to_numpy(),
    }


def line_errors(use: str) -> pd.DataFrame:
    """Returns the model less the solver, for the line-fed rows of this use."""
    errors = []
    for row in fit.rows_of(lines.DATA, use).itertuples():
        model = at_cp_frequency(lines.arguments_of(row))
        names = ("axial_ratio_min_db", "gain_dbic", "coverage_gain_dbic", "coverage_axial_ratio_db")
        missed = {name: model[name] - getattr(row, name) for name in names}
        errors.append(missed | {"is_ordinary": row.coverage_axial_ratio_db <= ORDINARY_DB})
    return pd.DataFrame(errors)


def _lines() -> str:
    errors = line_errors("check")
    in_cone = errors.coverage_axial_ratio_db[errors.is_ordinary]
    return pages.spread(
        {
            "least axial ratio": errors.axial_ratio_min_db,
            "gain": errors.gain_dbic,
            f"{CONE}°: fall": errors.gain_dbic - errors.coverage_gain_dbic,
            f"{CONE}°: axial ratio up to {ORDINARY_DB:g}": in_cone,
        }
    )


def tables() -> dict[str, str]:
    """Returns the tables by the names of their markers."""
    return {
        "found": _found(),
        "whole antennas": _whole_antennas(),
        "outlines": _outlines(),
        "patterns": pages.spread(pattern_errors(CONE) | pattern_errors(75)),
        "lines": _lines(),
    }
