"""Grounds, air, mask, cut corners and the capacitor, as a user reaches them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, IDEAL, ROGERS, ROGERS_FLAGS, span
from hypothesis import given
from hypothesis import strategies as st

import sweep
from calibration import boards, coverage, fit, validate
from sweep.designing import drawing, saving
from sweep.model.parameters import PARAMETERS
from sweep.physics import fitted

COPPER = ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")
AIR = {"frequency": "915 MHz", "thickness": "15 mm", "laminate": "air", "ground": "250 mm"}
SUSPENDED = {
    "frequency": "2.44 GHz",
    "thickness": "0.8 mm",
    "laminate": "FR-4",
    "air_gap": "4 mm",
    "ground": "90 mm",
}


def copper_of(design):
    return {name: design[name] for name in (*COPPER, "cut_mm", "cut_corners") if name in design}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["real-boards.csv", "fullwave-cp.csv", "check"])
def test_boards_that_no_fit_has_seen(source):
    solver = validate.own_boards(source) if source == "check" else validate.reference(source)
    model = validate.predict(solver)
    error = 100 * abs(model.cp_frequency_ghz / solver.cp_frequency_ghz - 1)
    assert len(solver) >= 6
    assert (error < validate.allowed_percent(solver.q_total)).all()
    np.testing.assert_allclose(model.patch_q, solver.q_total, 0.1)
    np.testing.assert_allclose(model.axial_ratio_min_db, solver.axial_ratio_min_db, atol=1)
    np.testing.assert_array_equal(model.hand, solver.hand)
    if "gain_dbic" in solver:
        np.testing.assert_allclose(model.gain_dbic, solver.gain_dbic, atol=0.5)
        impedance = solver.resistance_ohm + 1j * solver.reactance_ohm
        reflection = abs((impedance - 50) / (impedance + 50))
        np.testing.assert_allclose(10 ** (model.s11_db / 20), reflection, atol=0.08)


def test_modes_on_an_infinite_ground_equal_another_moment_method():
    table = pd.read_csv(DATA / "layers.csv").fillna({"solder_mask_eps_r": 3.8})
    lengths = {f"{n} (mm)": table[f"{n}_mm"] for n in ("thickness", "air_gap", "solder_mask")}
    plain = {n: table[n] for n in ("eps_r", "loss_tangent", "solder_mask_eps_r", "a_mm", "b_mm")}
    ideal = {"ground": "infinite", "conductivity": 1e30, "probe_diameter": "0.01 mm"}
    ideal |= IDEAL | {"drill_diameter": "0.01 mm"}
    ds = sweep.run(
        {
            "cases": {name: column.to_numpy() for name, column in (lengths | plain).items()},
            "parameters": ideal | {"feed_x_mm": 1, "feed_y_mm": 1},
            "outputs": ["f10_ghz", "patch_q"],
        }
    )
    np.testing.assert_allclose(ds.f10_ghz, table.f10_ghz, 0.001)
    is_square = (table.a_mm == table.b_mm).to_numpy()
    np.testing.assert_allclose(ds.patch_q[is_square], table.q[is_square], 0.02)


@pytest.mark.slow
def test_the_coefficients_are_the_fit_to_their_data():
    for name, problem in fit.ground_regressions(fit.finite_grounds()).items():
        refitted = fit.fit_ground(name, problem)
        np.testing.assert_allclose(
            problem.errors(getattr(fitted, name)), problem.errors(refitted), atol=1e-4
        )
    for name, problem in fit.direct_regressions("fit").items():
        assert problem.solve(fit.TERMS[name]) == pytest.approx(getattr(fitted, name), 1e-5)
    for name, problem in fit.resting_on_the_model().items():
        assert fit.improved(name, problem) == pytest.approx(getattr(fitted, name), 0.01, 0.002)


@pytest.mark.slow
def test_the_fit_sees_the_model_that_users_get():
    table = validate.own_boards("fit").query("cut_mm > 0 or air_gap > 0").head(4)
    names = ["cp_frequency_ghz", "axial_ratio_min_db", "gain_dbic"]
    np.testing.assert_allclose(boards.predict(table)[names], validate.predict(table)[names], 1e-9)


@pytest.mark.slow
@given(
    st.sampled_from(
        [ROGERS | {"ground": "50 mm"}, AIR, SUSPENDED, ROGERS | {"ground": "infinite"}]
    ),
    st.sampled_from(["nearly_square", "truncated"]),
    st.sampled_from(["rhcp", "lhcp"]),
    st.floats(0.816, 1.225),
    st.sampled_from(["0 um", "40 um"]),
)
def test_every_kind_of_design_is_cp_and_matched(board, shape, hand, x, mask):
    board = board | {"solder_mask": mask}
    d = sweep.design(**board, shape=shape, hand=hand, x=x, series_capacitor="best")
    assert (d["hand"], d["in_model_range"]) == (hand, True)
    assert d["axial_ratio_db"] < 0.1
    assert d["input_resistance_ohm"] == pytest.approx(50, 0.02)
    assert d["input_reactance_ohm"] == pytest.approx(0, abs=0.1) or d["series_capacitor"] == np.inf
    capacitor = PARAMETERS["series_capacitor"].written(d["series_capacitor"])
    posts = {name: PARAMETERS[name].written(d[name]) for name in d if name.startswith("spacer")}
    built = sweep.design(**board, **copper_of(d), **posts, series_capacitor=capacitor)
    assert (built["hand"], built["axial_ratio_db"]) == (hand, pytest.approx(d["axial_ratio_db"]))


@pytest.mark.parametrize(
    ("corners", "feed", "hand"),
    [
        ("lower-left", (16, 10), "rhcp"),
        ("lower-left", (10, 16), "lhcp"),
        ("upper-left", (16, 10), "lhcp"),
        ("upper-left", (10, 16), "rhcp"),
        ("lower-left", (11, 11), "linear"),
    ],
)
def test_the_hand_of_cut_corners(corners, feed, hand):
    copper = dict(zip(COPPER, (32, 32, *feed), strict=True))
    d = sweep.design(**ROGERS, **copper, cut_mm=3, cut_corners=corners)
    assert d["hand"] == hand
    assert d["f10_ghz"] / d["f01_ghz"] - 1 == pytest.approx(2 * 3**2 / 32**2, 0.1)  # to first order


@pytest.mark.parametrize("corners", [None, "lower-left", "upper-left"])
@pytest.mark.parametrize("hand", ["rhcp", "lhcp"])
def test_x_of_one_feeds_a_truncated_patch_on_a_centre_line(hand, corners):
    wire = IDEAL | {"probe_diameter": "0.01 mm", "drill_diameter": "0.01 mm"}
    d = sweep.design(**ROGERS, **wire, shape="truncated", x=1, hand=hand, cut_corners=corners)
    assert (d["a_mm"], d["hand"]) == (d["b_mm"], hand)
    assert d["cut_corners"] == (corners or {"rhcp": "lower-left", "lhcp": "upper-left"}[hand])
    assert [d["feed_x_mm"], d["feed_y_mm"]].count(pytest.approx(d["a_mm"] / 2, abs=1e-4)) == 1


def test_a_vanishing_cut_leaves_the_rectangle():
    d = sweep.design(**ROGERS)
    ds = sweep.run({"parameters": ROGERS | copper_of(d) | {"cut_mm": [0, 0.01, 40]}})
    np.testing.assert_allclose(ds.s11_db[:2], d["s11_db"], atol=0.3)
    np.testing.assert_allclose(ds.cp_frequency_ghz[:2], d["cp_frequency_ghz"], 2e-5)
    assert ds.s11_db[2].isnull()


def test_a_capacitor_adds_its_reactance_and_matches_thick_air():
    assert not sweep.design(**AIR)["matched"]
    d = sweep.design(**AIR, series_capacitor="best")
    assert d["s11_db"] < -30
    ds = sweep.run({"parameters": AIR | copper_of(d) | {"series_capacitor": ["none", "2 pF"]}})
    step = float(ds.input_reactance_ohm.diff("series_capacitor")[0])
    assert 2.1 < -1e12 / (2 * np.pi * 915e6 * step) < 2.4  # the chip, its gap and its inductance


@pytest.mark.slow
def test_a_wide_ground_comes_smoothly_to_an_infinite_one():
    ds = sweep.run({"parameters": ROGERS | {"ground": span("45 mm", "500 mm", 2000)}})
    for name, step in (("a_mm", 0.01), ("q_total", 0.5), ("gain_dbic", 0.05)):
        assert abs(ds[name].diff("ground")).max() < step
    ds = sweep.run({"parameters": ROGERS | {"ground": ["100 m", "infinite"]}})
    np.testing.assert_allclose(*ds.a_mm, 1e-6)
    np.testing.assert_allclose(*ds.gain_dbic, atol=0.1)
    assert ds.efficiency_percent[0] > ds.efficiency_percent[1]  # by the surface wave


def test_the_ground_is_one_wavelength_unless_given():
    d = sweep.design(**ROGERS)
    assert d["ground"] == pytest.approx(299.792458 / 2.4)
    assert sweep.design(**ROGERS, ground=f"{d['ground']!r} mm") == d


def test_a_ground_smaller_than_the_patch_is_nan_in_a_sweep():
    ds = sweep.run({"parameters": ROGERS | {"ground": ["20 mm", "36 mm", "50 mm"]}})
    for name in ("q_total", "a_mm", "gain_dbic", "efficiency_percent", "s11_db"):
        assert ds[name].isnull().values.tolist() == [True, False, False]
    assert ds.acceptable.values.tolist() == [False, True, True]
    assert ds.in_model_range.values.tolist() == [False, False, True]


EXISTING = ("--a-mm", 32, "--b-mm", 32, "--feed-x-mm", 16, "--feed-y-mm", 10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--ground", "30mm"), "--ground: the ground is too small for the patch"),
        (("--ground", "30mm", *EXISTING), "--ground: the ground is too small for the patch"),
        (("--ground", "30mm", "--q-model", "paper"), "--ground: the ground is too small"),
        (("--ground", "70"), "--ground: the number has no unit"),
        (("--solder-mask", "25mm"), "A mask is about 25 µm"),
        (("--series-capacitor", "2"), "pF or nF"),
        (("--shape", "round"), "--shape: 'round' is not a choice"),
        (("--cut-mm", 3), "--cut-mm: cut_mm describes an existing patch"),
        (("--cut-corners", "upper-left"), "only a truncated patch"),
        (("--shape", "truncated", *EXISTING), "needs cut_mm"),
        (("--cut-mm", 32, *EXISTING), "as long as a side"),
        (("--cut-mm", 28, *EXISTING), "--feed-x-mm: the feed is in a corner that is cut away"),
    ],
)
def test_bad_boards_are_refused(cli, flags, message):
    status, _, err = cli("design", *ROGERS_FLAGS, *flags)
    assert status == 2
    assert message in err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "beyond"),
    [
        (("--a-mm", 32, "--b-mm", 48, "--feed-x-mm", 10, "--feed-y-mm", 24), "sides that differ"),
        (("--ground", "38mm"), "a ground under 1.3 times"),
        (("--probe-diameter", "6.5mm"), "a probe over"),
        (("--air-gap", "8mm"), "εr 3.55 over air, 0.076 λ0 high"),
        (("--solder-mask", "0.4mm"), "such a mask"),
    ],
)
def test_no_accuracy_is_claimed_beyond_the_range(cli, flags, beyond):
    out = " ".join(cli("design", *ROGERS_FLAGS, *flags).out.split())
    assert beyond in out
    assert "frequency is within" not in out
    assert not json.loads(cli("design", *ROGERS_FLAGS, *flags, "--json").out)["in_model_range"]


@pytest.mark.slow
def test_a_saved_design_keeps_its_whole_build_and_draws_it(cli):
    build = ("--air-gap", "2mm", "--solder-mask", "20um", "--series-capacitor", "best")
    flags = (*ROGERS_FLAGS, *build, "--shape", "truncated", "--hand", "lhcp")
    for ground, side in (("infinite", np.inf), ("80mm", 80)):
        d = json.loads(cli("design", *flags, "--ground", ground, "--json", "-o", ground).out)
        assert "Infinity" not in Path(ground, "design.json").read_text()
        saved = saving.load(Path(ground))
        geometry = saved.geometry
        assert (geometry.ground_sides, geometry.cut_corners) == ((side, side), "upper-left")
        assert [layer.thickness for layer in (*geometry.layers, geometry.mask)] == [2, 1.524, 0.02]
        assert geometry.feed.capacitor == d["series_capacitor"]
        assert saved.changed().response.s11_db == pytest.approx(d["s11_db"])
    written = " ".join(text.get_text() for ax in drawing.draw(saved).axes for text in ax.texts)
    for label in ("a", "b", "cut", "feed x", "feed y"):
        assert f"{label} = {d[label.replace(' ', '_') + '_mm']:.3f}" in written
    for words in ("ground = 80.000", "air: 2 mm", "20 µm", f"{d['series_capacitor']:.3g} pF"):
        assert words in written


def test_cuts_and_metal_that_no_fit_has_seen():
    unseen = fit.direct_regressions("check")
    errors = {name: abs(problem.errors(getattr(fitted, name))) for name, problem in unseen.items()}
    assert unseen["CUT_SPLIT"].variables["c"].max() > 0.259
    assert errors["CUT_SPLIT"].max() < 0.05
    assert errors["CUT_SHIFT"].max() < 0.001
    assert (errors["METAL_EXTENSION"] < 0.15 * unseen["METAL_EXTENSION"].values).all()


@pytest.mark.parametrize(("share", "percent"), [(0.10, 2.1), (0.15, 4.5), (0.20, 7.8)])
def test_a_large_cut_on_a_thin_board_splits_the_modes_as_in_sonnet(share, percent):
    """The figures are from the project pepijndevos/gps_sao."""
    board = {"frequency": "1.575 GHz", "thickness": "1.6 mm", "laminate": "FR-4"}
    copper = dict(
        zip(("a_mm", "b_mm", "feed_x_mm", "feed_y_mm"), (45.5, 45.5, 22.75, 6), strict=True)
    )
    d = sweep.design(**board, **copper, ground="infinite", cut_mm=45.5 * share)
    assert 100 * (d["f10_ghz"] / d["f01_ghz"] - 1) == pytest.approx(percent, 0.05)


@pytest.mark.slow
def test_every_fit_has_data_wherever_the_range_claims_it():
    """Metal under a hundredth of the height is too thin to mesh, and follows Wheeler's law."""
    for kind, thirds in coverage.survey().items():
        assert len(thirds) > 20
        lacking = [name for name, has_data in thirds.items() if not has_data]
        assert all(kind == "metal" and name.startswith("l3") for name in lacking), (kind, lacking)
