"""The supports move a patch as openEMS has it, and a design corrects for them."""

from math import isnan

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, ROGERS

import sweep
from calibration import posts

SHEET = {"frequency": "1.7 GHz", "laminate": "air", "thickness": "6 mm", "ground": "150 mm"}
NYLON = {"spacer_diameter": "6 mm", "spacer_x_mm": 28}
INSTALLED = pd.read_csv(DATA / "installed.csv")


def existing(row, **more):
    lengths = {
        name: f"{getattr(row, f'{name}_mm')} mm" for name in ("thickness", "air_gap", "ground")
    }
    plain = ("eps_r", "loss_tangent", "a_mm", "b_mm", "feed_x_mm", "feed_y_mm")
    given = {name: getattr(row, name) for name in plain}
    return sweep.design(frequency=f"{row.frequency_ghz} GHz", **lengths, **given, **more)


@pytest.mark.parametrize("row", list(INSTALLED.dropna(subset="spacer_x_mm").itertuples()))
def test_the_shift_is_that_of_another_openems_scene(row):
    given = {name: getattr(row, name) for name in ("spacer_eps_r", "spacer_x_mm", "spacer_y_mm")}
    held = existing(row, spacer_diameter=f"{row.spacer_diameter_mm} mm", **given)
    shift = 100 * (held["cp_frequency_ghz"] / existing(row)["cp_frequency_ghz"] - 1)
    assert shift == pytest.approx(row.cp_shift_percent, rel=0.2, abs=0.08)


def test_every_stored_simulation_is_within_the_target():
    assert abs(posts.errors(pd.read_csv(posts.DATA))).max() < 1


@pytest.mark.parametrize("shape", ["nearly_square", "truncated"])
@pytest.mark.parametrize("given", [{}, NYLON, NYLON | {"spacer_y_mm": 10}])
def test_a_design_is_cp_on_its_supports_and_not_without(shape, given):
    held = sweep.design(**SHEET, **given, shape=shape)
    assert held["axial_ratio_db"] < 0.05
    copper = {
        name: held[name]
        for name in ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm", "cut_mm")
        if name in held
    }
    floating = sweep.design(**SHEET, **copper)
    assert "spacer_diameter" not in floating
    assert np.sign(floating["cp_frequency_ghz"] - 1.7) == (1 if given else -1)
    assert floating["axial_ratio_db"] > 0.3


def test_no_supports_give_the_sides_of_version_0_3():
    assert sweep.design(**SHEET, spacer_diameter="none")["a_mm"] == pytest.approx(
        74.5058493, abs=1e-6
    )


def test_a_board_on_its_ground_is_the_same_beside_a_sheet_in_one_sweep():
    both = sweep.run({"parameters": ROGERS | {"laminate": ["air", "RO4003C"], "x": "best"}})
    assert both.a_mm.values.tolist() == [
        sweep.design(**ROGERS | {"laminate": name})["a_mm"] for name in ("air", "RO4003C")
    ]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"spacer_x_mm": 45}, "do not all stand under the sheet"),
        ({"spacer_x_mm": 80}, "beyond the ground"),
        ({"spacer_x_mm": 1}, "overlap each other"),
        ({"spacer_eps_r": "metal"}, "short the patch"),
        ({"spacer_x_mm": 13, "spacer_diameter": "9 mm"}, "on the probe"),
    ],
)
def test_posts_that_cannot_be_built_leave_no_antenna(given, words):
    asked = SHEET | NYLON | given
    assert isnan(sweep.design(**asked)["input_vswr"])
    assert words in " ".join(sweep.explain(**asked).split())


def test_supports_need_something_on_air():
    with pytest.raises(sweep.ConfigError, match=r"spacer_diameter.*Give `air_gap`"):
        sweep.design(**ROGERS, spacer_diameter="5 mm")
