"""A cover and the temperature move a patch as other methods have it, and designs allow for both."""

from math import isnan

import numpy as np
import pandas as pd
import pytest
from helpers import DATA

import sweep
from calibration import covers
from sweep.designing.request import design
from sweep.verifying import scene

COPPER = ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")
SHEET = {"frequency": "2.2 GHz", "laminate": "air", "thickness": "5 mm", "ground": "110 mm"}
GPS = {"band": "1574.42-1576.42 MHz", "laminate": "6010", "thickness": "2.54 mm", "ground": "70 mm"}
BOARD = {"frequency": "2.4 GHz", "laminate": "RO4003C", "thickness": "1.524 mm", "ground": "80 mm"}
LID = {"cover": "ABS", "cover_thickness": "2 mm", "cover_gap": "1 mm"}


def copper_of(**request):
    found = sweep.design(**request)
    return {name: found[name] for name in COPPER}


def bare_and_covered(row, **patch):
    patch |= {name: f"{getattr(row, f'{name}_mm')} mm" for name in ("thickness", "air_gap")}
    patch |= {"eps_r": row.eps_r, "loss_tangent": row.loss_tangent, "metal_thickness": "0 mm"}
    lid = {name: getattr(row, name) for name in row._fields if name.startswith("cover")}
    return sweep.design(**patch), sweep.design(**patch, **lid)


@pytest.mark.parametrize("row", list(pd.read_csv(DATA / "covers.csv").itertuples()))
def test_the_shift_and_q_are_those_of_another_moment_method(row):
    copper = dict(zip(COPPER, row.side_mm / np.array([1, 1, 3, 3]), strict=True))
    ideal = {"ground": "infinite", "conductivity": 1e30, "frequency_ghz": row.f10_bare_ghz}
    bare, covered = bare_and_covered(row, **copper, **ideal)
    shift = 100 * (covered["f10_ghz"] / bare["f10_ghz"] - 1)
    assert shift == pytest.approx(row.shift_percent, rel=0.1, abs=0.1)
    assert covered["patch_q"] == pytest.approx(row.q, rel=0.05)


def test_the_shift_on_a_finite_ground_is_that_of_another_openems_scene():
    (row,) = pd.read_csv(DATA / "installed.csv").dropna(subset="cover_eps_r").itertuples()
    given = {name: getattr(row, name) for name in (*COPPER, "frequency_ghz", "ground_mm")}
    bare, covered = bare_and_covered(row, **given)
    shift = 100 * (covered["cp_frequency_ghz"] / bare["cp_frequency_ghz"] - 1)
    assert shift == pytest.approx(row.cp_shift_percent, rel=0.25)


def test_the_stacks_that_no_fit_saw_are_within_the_target():
    worst = covers.errors(pd.read_csv(covers.DATA).query("use == 'check'")).abs().max()
    assert worst["shift"] < 1
    assert worst["q_percent"] < 5


@pytest.mark.parametrize(
    "board", [SHEET, BOARD | {"feed": "line"}, BOARD | {"air_gap": "3 mm", "ground": "120 mm"}]
)
def test_a_design_is_cp_under_any_cover_in_range(board):
    random = np.random.default_rng(0)
    lids = {
        "cover_eps_r": random.uniform(1, 5, 200),
        "cover_thickness_mm": random.uniform(0, 4.9, 200),
        "cover_gap_mm": 30 * random.uniform(0, 1, 200) ** 4,
    }
    with pytest.warns(sweep.SweepWarning, match="now counts"):
        ds = sweep.run({"cases": lids, "parameters": board | {"x": "best"}})
    assert ds.axial_ratio_db.max(skipna=False) < 0.2


def test_no_cover_and_room_temperature_change_nothing():
    bare = sweep.design(**BOARD)
    axes = {"cover_thickness": ["0 mm", "2 mm"], "cover": ["none", "PC"], "temperature": "23 C"}
    ds = sweep.run({"parameters": BOARD | LID | axes | {"x": "best"}})
    for name in (*COPPER, "gain_dbic"):
        is_same = np.isclose(ds[name], bare[name], rtol=1e-12)
        assert is_same.tolist() == [[True, True], [True, False]]


@pytest.mark.parametrize(
    ("laminate", "thickness", "cold", "hot"),
    [("RO4003C", 1.524, 0.20, -0.19), ("RO3006", 1.27, -0.68, 0.68), ("6010", 2.54, -1.11, 1.14)],
)
def test_the_drift_is_that_of_a_board_scaled_and_solved_again(laminate, thickness, cold, hot):
    board = {"frequency": "1575.42 MHz", "laminate": laminate, "thickness_mm": thickness}
    patch = board | copper_of(**board) | {"temperature": ["-40°C", "296.15 K", "185 F"]}
    f = sweep.run({"parameters": patch}).cp_frequency_ghz.values
    assert 100 * (f[[0, 2]] / f[1] - 1) == pytest.approx([cold, hot], abs=0.04)


def test_a_range_is_judged_at_its_worst_and_a_design_is_centred_in_it():
    board = BOARD | {"band": "4 MHz"}
    found = sweep.design(**board, temperature_range="0 to 100 C")
    ends = {"temperature": ["0 C", "100 C"]} | {name: found[name] for name in COPPER}
    ds = sweep.run({"parameters": board | ends})
    assert ds.band_axial_ratio_db.values == pytest.approx(found["band_axial_ratio_db"], abs=0.03)
    assert ds.margin_percent.values == pytest.approx(found["margin_percent"], abs=0.005)


def test_a_drifting_laminate_is_warned_of_and_fails_over_a_range():
    assert "±40 K moves the frequency by ±0.7" in " ".join(sweep.explain(**GPS).split())
    assert "±40 K" not in sweep.explain(**SHEET)
    assert sweep.design(**GPS)["meets_spec"]
    over = sweep.design(**GPS, temperature_range=("-40 C", "85 C"), etching_tolerance="0.01 mm")
    assert (over["meets_spec"], over["yield_percent"]) == (False, 0)


def test_a_miss_over_a_range_names_the_temperature():
    text = " ".join(sweep.explain(**GPS, temperature_range="-40 to 85 C").split())
    assert "but the band is 2 MHz and temperature moves the antenna" in text


def test_a_laminate_without_figures_never_passes():
    own = [{"name": "mine", "eps_r": 3, "loss_tangent": 0.001, "eps_r_ppm_per_k": 10}]
    parameters = BOARD | {"laminate": ["TLX-8", "mine"], "temperature_range": "10..30C"}
    with pytest.warns(sweep.SweepWarning, match="TLX-8 cannot be judged"):
        ds = sweep.run({"parameters": parameters, "laminates": own})
    assert ds.meets_spec.values.tolist() == [False, True]
    assert "drift with temperature is not known" in sweep.explain(**BOARD | {"laminate": "TLX-8"})


def test_the_yield_of_a_covers_errors_is_that_of_antennas_evaluated_one_by_one():
    lid = LID | {"cover_gap": "2 mm", "band": "26 MHz"}
    found = sweep.design(**SHEET, **lid, tolerances={"cover_gap": "1 mm", "samples": 4000})
    errors = {"cover_gap_mm": np.linspace(1, 3, 200), "cover_eps_r": np.linspace(2.55, 2.85, 30)}
    del lid["cover_gap"]
    patch = SHEET | lid | {name: found[name] for name in (*COPPER, "spacer_x_mm")}
    passed = sweep.run({"parameters": patch | errors, "outputs": ["meets_spec"]}).meets_spec
    assert 30 < found["yield_percent"] == pytest.approx(100 * passed.mean().item(), abs=4)
    assert found["worst_tolerance"] == "cover_gap"


def test_the_order_is_for_the_room_and_the_solver_has_the_antenna_in_use():
    antenna = design(GPS | LID | {"temperature": "123 C"})
    assert (antenna.geometry.board.eps_r, antenna.geometry.height) == (10.7, 2.54)
    assert antenna.working.a / antenna.geometry.a == pytest.approx(1.0024, abs=1e-5)
    board, lid = scene.describe(antenna.working, 1.575, 4)["dielectrics"]
    assert board["eps_r"] == pytest.approx(10.7 * (1 - 0.0425))
    assert [corner[2] for corner in lid["box"]] == pytest.approx([3.54, 5.54], rel=0.003)


@pytest.mark.slow
def test_a_trace_from_the_bench_retunes_for_the_housing(tmp_path):
    housed = GPS | LID | {"temperature": "70 C"}
    copper = copper_of(**housed, out=tmp_path / "design")
    bench = sweep.design(**GPS, **copper)
    assert f"least at {bench['cp_frequency_ghz']:.5g} GHz" in sweep.explain(tmp_path / "design")
    sweep.design(**GPS, **copper, eps_r=10.5, out=tmp_path / "built")
    trace = tmp_path / "built/patch.s1p"
    found = sweep.retune(tmp_path / "design", trace, bare=True, temperature="23 C")
    assert found["eps_r"] == pytest.approx(10.5, abs=0.01)
    following = {name: found["next"][name] for name in COPPER}
    assert sweep.design(**housed, **following, eps_r=10.5)["axial_ratio_db"] < 0.3


@pytest.mark.slow
def test_find_chooses_a_laminate_that_keeps_its_band():
    request = {"band": GPS["band"], "laminate": ["6010", "RO4003C"], "air_gap": "0 mm"} | LID
    request |= {"feed": "probe", "max_size": "80 mm", "by": "size"}
    with pytest.warns(sweep.SweepWarning, match="Only"):
        indoors, outdoors = (
            sweep.find(**request, temperature_range=span)[0] for span in (None, "-20 to 60 C")
        )
    assert indoors["parameters"]["laminate"] == "RT/duroid 6010.2LM"
    assert outdoors["parameters"]["laminate"] == "RO4003C"
    assert sweep.design(**outdoors["parameters"])["margin_percent"] == outdoors["margin_percent"]


def test_columns_give_covers_and_temperatures(table):
    rows = "cover,cover_gap (mm),temperature_range\nABS,1,-40 to 85 C\nnone,0,233.15-273.15 K\n"
    ds = sweep.run({"cases": table(rows), "parameters": BOARD | {"cover_thickness": "2 mm"}})
    assert ds.temperature.values.tolist() == [22.5, -20]
    assert not isnan(ds.a_mm[0])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (LID | {"cover_gap": None}, "Add `cover_gap`"),
        (LID | {"cover_thickness": None}, "Add `cover_thickness`"),
        (LID | {"cover": None}, "Add `cover`"),
        (LID | {"cover": "wood"}, "polycarbonate"),
        ({"temperature": 40}, "no unit. Add one: C, K or F"),
        ({"temperature": "-40 K"}, "out of range"),
        ({"temperature": "-40 to 85 C"}, "give temperature_range"),
        ({"temperature_range": "85 C"}, "two ends"),
        ({"temperature_range": "125 K"}, "both ends"),
        ({"temperature_range": "85 to -40 C"}, "reversed"),
        ({"temperature_range": "-40 to 85"}, "no unit"),
        ({"temperature_range": "0 to 50 C", "temperature": "5 C"}, "Leave out the temperature"),
        ({"temperature": "5 C", "laminate": "TLX-8"}, "Give `eps_r_ppm_per_k`"),
        ({"ground": "60 ms"}, "not a unit"),
    ],
)
def test_bad_input_is_told_what_to_give(given, words):
    with pytest.raises(sweep.ConfigError, match=words):
        sweep.design(**BOARD | given)
