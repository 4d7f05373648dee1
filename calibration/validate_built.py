"""Makes the tables of docs/validation.md on the board as it is built: its holes, metal and cuts."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sweep
from calibration import boards, coverage, features, fit, holes, requests
from docs import pages
from sweep.model.parameters import DIMENSIONS
from sweep.physics import fitted

GROUND_HOLES = Path(__file__).parents[1] / "tests" / "data" / "ground-holes.csv"
# Each feature's column in the data, its name, and whether the model has it.
FEATURES = (
    ("probe_and_hole", "the probe, its hole and the connector, against a thin wire", "yes"),
    ("drill", "of that, a drill 0.2 mm wider than the pin", "yes"),
    ("pad", "of that, the pad in the hole", "yes"),
    ("capacitor_gap", "a capacitor's gap in the patch", "yes"),
    ("metal", "35 µm of copper on the patch, by the fit below", "yes"),
    ("thick_ground", "a ground 0.27 mm thick, which is eight times its copper", "no"),
    ("label_mask", "the label's strip of mask, 14 times too thick", "no"),
    ("flange", "an SMA's flange on the back", "no"),
    ("pin_end", "1 mm of pin above the patch", "no"),
)
# The two boards that were built, in the terms of `sweep.design`.
GPS_SAO = {
    "frequency": "1578 MHz",
    "laminate": "FR-4",
    "thickness": "1.6 mm",
    "ground": "100 x 160 mm",
    "a_mm": 45.7,
    "b_mm": 45.7,
    "cut_mm": 6.88,
    "feed": "line",
}
LINEAR = {
    "frequency": "5.245 GHz",
    "eps_r": 4.5,
    "loss_tangent": 0.02,
    "thickness": "1.51 mm",
    "a_mm": 12.3,
    "b_mm": 17.8,
    "feed_x_mm": 3.15,
    "feed_y_mm": 8.9,
    "ground": "43.3 x 48.8 mm",
    "probe_diameter": "1.3 mm",
}


def hole_shift_percent(row: Any) -> float:
    """Returns the model's shift for a row of tests/data/ground-holes.csv."""
    lengths = {"thickness": row.thickness_mm, "ground": row.ground_mm}
    lengths |= dict.fromkeys(("probe_diameter", "drill_diameter"), row.probe_mm)
    given = {name: f"{value} mm" for name, value in lengths.items()}
    given |= {name: getattr(row, name) for name in ("eps_r", "loss_tangent", *DIMENSIONS)}
    built, solid = (
        sweep.design(**given, frequency=f"{row.frequency_ghz} GHz", ground_hole=hole)
        for hole in (f"{row.ground_hole_mm} mm", "none")
    )
    return 100 * (built["cp_frequency_ghz"] / solid["cp_frequency_ghz"] - 1)


def _requests() -> str:
    rows = []
    for row in pd.read_csv(requests.DATA).dropna(subset="s11_db").itertuples():
        model = requests.unchanged_design(row)
        rows.append(
            [
                row.request,
                f"{row.axial_ratio_db:.1f}",
                f"{row.s11_db:.1f}",
                f"{100 * (model['cp_frequency_ghz'] / row.cp_frequency_ghz - 1):+.2f} %",
                f"{model['gain_dbic']:.1f}/{row.gain_dbic:.1f}",
            ]
        )
    header = ["request", "axial ratio, dB", "S11, dB", "error in CP frequency", "gain, dBic"]
    return pages.table(header, rows)


def _features() -> str:
    table = pd.read_csv(features.DATA)

    def metal_shift(arguments: str) -> float:
        given = json.loads(arguments)
        copper = {name: sweep.design(**given)[name] for name in DIMENSIONS}
        thick, thin = (
            sweep.design(**given, **copper, metal_thickness=metal)["cp_frequency_ghz"]
            for metal in ("35 um", "0 um")
        )
        return 100 * (thick / thin - 1)

    table["metal"] = list(map(metal_shift, table.arguments))
    rows = [
        [words, *(f"{shift:+.3f}" for shift in table[column]), is_modelled]
        for column, words, is_modelled in FEATURES
    ]
    return pages.table(["shift in frequency, %", *table.design, "modelled"], rows)


def _reference_holes() -> str:
    rows = [
        [
            f"{row.frequency_ghz:g} GHz on {row.thickness_mm:g} mm of εr {row.eps_r:g}",
            f"{hole_shift_percent(row):+.2f}/{row.cp_shift_percent:+.2f}",
        ]
        for row in pd.read_csv(GROUND_HOLES).itertuples()
    ]
    return pages.table(["board", "shift by a 4.25 mm hole, %"], rows)


def _held_out() -> str:
    table = fit.rows_of(holes.DATA, "check")
    missed = -100 * np.concatenate(holes.missed_shifts(table, boards.predict(table)))
    shifts = [table[mode] / table[f"bare_{mode}"] - 1 for mode in ("f10_ghz", "f01_ghz")]
    allowed = np.maximum(25 * abs(np.concatenate(shifts)), 0.08)
    unseen = fit.direct_regressions("check")
    errors = {name: problem.errors(getattr(fitted, name)) for name, problem in unseen.items()}
    return pages.spread(
        {
            "shift by the probe and its holes, % of the frequency": missed,
            "the same, over a quarter of that shift or 0.08 %": missed / allowed,
            "split by cut corners, % of itself": 100 * np.expm1(errors["CUT_SPLIT"]),
            "shift by cut corners, % of the frequency": 100 * errors["CUT_SHIFT"],
            "shift by thick metal, % of the frequency": -100 * errors["METAL_EXTENSION"],
        }
    )


def _coverage() -> str:
    rows = [[kind, len(thirds), sum(thirds.values())] for kind, thirds in coverage.survey().items()]
    return pages.table(["fit", "pairs of thirds in the range", "with data"], rows)


def _built_boards() -> str:
    cp = sweep.design(**GPS_SAO)
    split = 1000 * (cp["f10_ghz"] - cp["f01_ghz"])
    matched_band = 10 * cp["impedance_bandwidth_percent"] * cp["cp_frequency_ghz"]
    linear = sweep.response(**LINEAR).s11_db
    matched = linear.frequency[linear < 20 * np.log10(1 / 3)]
    rows = [
        ["gps_sao: CP frequency, MHz", 1578, f"{1000 * cp['cp_frequency_ghz']:.0f}"],
        ["gps_sao: split, MHz", 64, f"{split:.0f}"],
        ["gps_sao: Q", 37, f"{cp['patch_q']:.0f}"],
        ["gps_sao: band within a VSWR of 2, MHz", 79, f"{matched_band:.0f}"],
        ["AntennaStuff: dip of S11, MHz", 5245, f"{1000 * float(linear.idxmin()):.0f}"],
        ["AntennaStuff: band within a VSWR of 2, MHz", 205, f"{1000 * np.ptp(matched.values):.0f}"],
    ]
    return pages.table(["", "measured", "model"], rows)


def tables() -> dict[str, str]:
    """Returns the tables by the names of their markers."""
    return {
        "requests": _requests(),
        "features": _features(),
        "reference holes": _reference_holes(),
        "as built": _held_out(),
        "coverage": _coverage(),
        "built boards": _built_boards(),
    }
