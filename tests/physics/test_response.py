import json
import re
from pathlib import Path

import numpy as np
import pytest
import skrf
from helpers import IDEAL, ROGERS, ROGERS_FLAGS, span
from hypothesis import assume, given
from hypothesis import strategies as st
from skrf.media import MLine

import sweep
from sweep.physics import cavity
from tests.oracles import antenna_in_numpy, random_boards

GEOMETRY = ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")
FR4 = {"frequency": "2.45 GHz", "thickness": "1.6 mm", "eps_r": 4.4, "loss_tangent": 0.02}


def as_built(board, design, **changes):
    return sweep.run({"parameters": board | {name: design[name] for name in GEOMETRY} | changes})


@pytest.mark.parametrize(
    ("eps_r", "h", "width"), [(2.2, 3.175, 40), (4.4, 1.6, 29), (10.2, 0.6, 3)]
)
def test_the_closed_forms_equal_scikit_rfs_microstrip_line(eps_r, h, width):
    ghz = np.array([0.1, 2.4, 12])
    line = MLine(
        skrf.Frequency.from_f(ghz, unit="GHz"),
        w=width / 1000,
        h=h / 1000,
        ep_r=eps_r,
        diel="frequencyinvariant",
    )
    found = [cavity.permittivity(eps_r, width / h, f * h) for f in ghz]
    np.testing.assert_allclose(found, line.ep_reff_f.real, 1e-6)


@pytest.mark.parametrize(
    ("q_model", "expected"),
    [
        ("paper", [94.486204144, 0.86673919113, 32.648708599, 33.018768784]),
        ("jackson", [94.129147448, 0.86673919113, 32.648109339, 33.019575452]),
    ],
)
def test_the_closed_forms_give_what_version_0_1_gave(q_model, expected):
    board = ROGERS | {"thickness": "0.813 mm", "loss_tangent": 0.002}
    d = sweep.design(**board, q_model=q_model, length_model="kirschning_jansen")
    assert [d[name] for name in ("q_total", "x", "a_mm", "b_mm")] == pytest.approx(expected, 1e-9)
    built = sweep.design(**board, **{n: d[n] for n in GEOMETRY}, ground=f"{d['ground']} mm")
    for name in ("cp_frequency_ghz", "patch_q", "axial_ratio_min_db"):
        assert built[name] == pytest.approx(d[name], 1e-9)
    assert d["cp_frequency_ghz"] < 0.998 * 2.4  # the response is the best model's


def test_the_efficiency_is_what_a_wheeler_cap_would_measure():
    """Under a cap only the losses are left: tan δ, and the skin depth over the height."""
    d = sweep.design(**FR4)
    skin_depth_mm = 1000 / np.sqrt(np.pi * 2.45e9 * 4e-7 * np.pi * 5.8e7)
    capped = 0.95 * 0.02 + skin_depth_mm / 1.6  # a twentieth of the field is in the air
    assert d["efficiency_percent"] == pytest.approx(100 * (1 - capped * d["q_total"]), abs=1.5)


def test_equals_an_independent_numpy_version():
    config = random_boards.design_config(500)
    ds = sweep.run(config)
    for name, expected in antenna_in_numpy.designs(*config["cases"].values()).items():
        np.testing.assert_allclose(ds[name], expected, 1e-9, 1e-6)


@pytest.mark.slow
@given(
    st.floats(2, 11),
    st.floats(0.008, 0.03),
    st.floats(1, 5),
    st.floats(0.816, 1.225),
    st.sampled_from(["rhcp", "lhcp"]),
)
def test_a_design_is_cp_on_frequency(eps_r, t, f, x, hand):
    d = sweep.design(
        eps_r=eps_r, h_over_lambda0=t, frequency=f"{f} GHz", loss_tangent=0.002, x=x, hand=hand
    )
    assume(d["in_model_range"])  # on a small patch, an SMA's pin is too thick
    assert (d["hand"], d["feed_x_mm"] < d["a_mm"] / 2) == (hand, hand == "rhcp")
    assert d["cp_frequency_ghz"] == pytest.approx(f, 0.01 / d["q_total"])  # 3 % of the CP band
    assert d["f10_ghz"] / d["f01_ghz"] - 1 == pytest.approx(d["aspect_ratio"] - 1, 0.06)
    assert d["axial_ratio_db"] < 0.1
    assert d["axial_ratio_bandwidth_percent"] == pytest.approx(34.7 / d["patch_q"], 0.02)


@pytest.mark.parametrize("x", [0.816, 1, 1.225])
def test_on_a_thin_board_the_modes_and_the_reactance_are_the_papers(x):
    d = sweep.design(**ROGERS | {"thickness": "0.508 mm"}, **IDEAL, x=x)
    assert d["f10_ghz"] == pytest.approx(2.4 * (1 + x / (2 * d["q_total"])), 1e-4)
    assert d["f01_ghz"] == pytest.approx(2.4 * (1 - 1 / (2 * x * d["q_total"])), 1e-4)
    assert d["input_reactance_ohm"] - d["probe_reactance_ohm"] == pytest.approx(
        d["input_resistance_ohm"] * (x - 1 / x) / 2, abs=1
    )


def test_an_existing_linear_patch_is_described_by_its_modes(cli):
    copper = ("--a-mm", 32, "--b-mm", 36, "--feed-x-mm", 10, "--feed-y-mm", 18)
    d = json.loads(cli("design", *ROGERS_FLAGS, *copper, "--json").out)
    out = cli("design", *ROGERS_FLAGS, *copper).out
    assert f"{d['f10_ghz']:.5g} GHz along a, {d['f01_ghz']:.5g} GHz along b" in out
    fed = re.search(r"linear; the mode that is fed is at ([\d.]+) GHz", out)
    assert float(fed[1]) == pytest.approx(d["f10_ghz"], 5e-4)


def test_bandwidths_and_worst_values_equal_a_frequency_scan():
    d = sweep.design(**FR4, band="40 MHz")
    scan = as_built(FR4, d, frequency=span("2.3 GHz", "2.6 GHz", 30001), ground=f"{d['ground']} mm")
    for name, passes in (
        ("axial_ratio", scan.axial_ratio_db <= 3),
        ("impedance", scan.input_vswr <= 2),
    ):
        assert d[f"{name}_bandwidth_percent"] == pytest.approx(
            100 * np.ptp(scan.frequency[passes].values) / 2.45, 2e-3
        )
    band = scan.sel(frequency=slice(2.43, 2.47))
    assert d["band_axial_ratio_db"] == pytest.approx(float(band.axial_ratio_db.max()), 1e-9)
    assert d["band_vswr"] == pytest.approx(float(band.input_vswr.max()), 1e-3)
    assert d["cp_frequency_ghz"] == pytest.approx(float(scan.axial_ratio_db.idxmin()), abs=2e-5)


def test_two_modes_have_twice_the_bandwidth_of_one():
    d = sweep.design(
        frequency="1 GHz",
        thickness="0.5 mm",
        eps_r=2.2,
        loss_tangent=0,
        conductivity=1e20,
        x=1,
        probe_diameter="3 mm",
        **IDEAL,
    )
    assert d["impedance_bandwidth_percent"] == pytest.approx(100 * 2**0.5 / d["q_total"], 0.02)


def test_a_square_fed_on_its_diagonal_is_linear():
    ds = as_built(FR4, dict(zip(GEOMETRY, (29, 29, 10, 10), strict=True)))
    assert (ds.hand, ds.axial_ratio_db, ds.axial_ratio_bandwidth_percent) == ("linear", np.inf, 0)
    assert "feasible" not in ds


def test_a_feed_off_the_copper_gives_nan():
    ds = as_built(FR4, dict(zip(GEOMETRY, (28, 29, [10, 28.5], 10), strict=True)))
    for name in (
        "axial_ratio_db",
        "input_vswr",
        "gain_dbic",
        "impedance_bandwidth_percent",
        "axial_ratio_bandwidth_percent",
    ):
        assert ds[name].isnull().values.tolist() == [False, True]


def test_an_error_in_permittivity_moves_an_rfid_patch_out_of_its_band():
    board = FR4 | {"frequency": "869.5 MHz", "eps_r": 4.15}
    d = sweep.design(**board)
    shift = 869.5 - 1000 * float(as_built(board, d, eps_r=4.25).cp_frequency_ghz)
    assert shift == pytest.approx(10, abs=0.5)
    assert shift > 8.695 * d["axial_ratio_bandwidth_percent"]


def test_the_papers_q_on_a_lossy_board_warns_and_is_not_cp():
    with pytest.warns(sweep.SweepWarning, match="will not be CP"):
        d = sweep.design(**FR4, q_model="paper")
    assert d["q_total"] == pytest.approx(71, abs=0.5)
    assert d["axial_ratio_min_db"] == pytest.approx(7.9, abs=0.5)


@pytest.mark.parametrize("thickness", ["0.813 mm", "3 mm"])
def test_the_chosen_x_and_feed_match_best(thickness):
    board = ROGERS | {"thickness": thickness}
    d = sweep.design(**board)
    others = sweep.run({"parameters": board | {"x": span(0.816, 1.225, 50)}})
    assert d["input_vswr"] <= others.input_vswr.min() + 0.01
    for inward in (-0.03, 0.03):
        moved = {
            f: d[f] + inward * (d[side] / 2 - d[f])
            for f, side in (("feed_x_mm", "a_mm"), ("feed_y_mm", "b_mm"))
        }
        assert d["input_vswr"] < as_built(board, d, **moved).input_vswr


@pytest.mark.slow
def test_no_match(cli):
    flags = ("design", "--frequency", "433MHz", "--thickness", "0.4mm", "--laminate", "FR-4")
    assert "No match on this patch" in cli(*flags).out
    values = json.loads(cli(*flags, "--json").out)
    assert (values["feed_x_mm"], values["input_vswr"], values["matched"]) == (None, None, False)
    assert cli(*flags, "-o", "d").status == 2


def test_the_six_steps(cli):
    out = cli(
        "design", "--wavelength", "187.5mm", "--thickness", "1.5mm", "--eps-r", 2.7, "--x", 1.225
    ).out
    assert re.search(r"(?s)RHCP.*trust.*h/λ0 0\.008\n.*0\.94 %.*75\.2.*\(12\) binds.*1\.0136", out)
    assert "needs a vswr of at least" in cli("design", *ROGERS_FLAGS, "--vswr", 1.5).out


def test_json_is_a_sweep_of_one_point(cli):
    values = json.loads(cli("design", *ROGERS_FLAGS, "--hand", "LHCP", "--json").out)
    ds = sweep.run(
        {"parameters": ROGERS | {"x": values["x"]}, "hand": "lhcp", "outputs": list(values)}
    )
    assert values == {name: ds[name].item() for name in values}
    assert (values["hand"], values["q_model"], values["feasible"]) == ("lhcp", "fullwave", True)


def test_a_measurement_corrects_the_next_board(cli):
    board = {"frequency": "2.4 GHz", "thickness": "1.524 mm", "loss_tangent": 0.0027, "eps_r": 3.68}
    measured = []
    for within in (0.02, 2e-4, 5e-5):
        d = json.loads(cli("design", *ROGERS_FLAGS, "--json", *measured).out)
        found = float(as_built(board, d).cp_frequency_ghz)
        assert found == pytest.approx(2.4, within)
        measured += ["--measured", f"{found}GHz"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--frequency", "2.4"), "--frequency: the number has no unit"),
        (("--hand", "left"), "--hand: 'left' is not a choice"),
        (("--eps-r", "0.5"), "--eps-r: 0.5 is out of range"),
        (("--wavelength", "1m"), "--wavelength: frequency and wavelength"),
        (("--measured", "2.4MHz"), "--measured:"),
        (("--thickness", "stock"), "--thickness: a design takes one value"),
        (("--thickness", "1.6m"), "--thickness:"),
    ],
)
def test_bad_flags(cli, flags, message):
    values = dict(zip(ROGERS_FLAGS[::2], ROGERS_FLAGS[1::2], strict=True)) | dict([flags])
    status, _, err = cli("design", *(f"{flag}={value}" for flag, value in values.items()))
    assert status == 2
    assert message in err


@pytest.mark.slow
def test_a_saved_design_is_not_replaced_by_another(cli):
    assert cli("design", *ROGERS_FLAGS, "-o", "d").status == 0
    assert {file.name for file in Path("d").glob("*.png")} == {
        "drawing.png",
        "axial-ratio.png",
        "s11.png",
        "smith.png",
        "pattern.png",
    }
    before = Path("d/design.json").read_text()
    assert cli("design", *ROGERS_FLAGS, "--x", 1, "-o", "d").status == 2
    assert Path("d/design.json").read_text() == before
    assert cli("design", *ROGERS_FLAGS, "-o", "d").status == 0
    assert cli("design", *ROGERS_FLAGS, "--x", 1, "-o", "d", "--overwrite").status == 0
