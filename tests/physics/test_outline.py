"""A rectangular ground, and two modes whose fields differ."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sweep
from calibration import validate_outlines
from sweep.physics import modes, response
from sweep.physics.response import Circuit
from tests.helpers import DATA, IDEAL

S_BAND = {"frequency": "2245 MHz", "laminate": "RT/duroid 5880", "thickness": "3.175 mm"}
COPPER = ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")


def as_simulated(row, **more):
    given = S_BAND | IDEAL | {name: getattr(row, name) for name in COPPER}
    ground = f"{row.ground_x_mm} x {row.ground_y_mm} mm"
    return validate_outlines.at_cp_frequency(
        given | {"ground": ground, "drill_diameter": "1.27 mm"} | more
    )


@pytest.mark.parametrize("row", list(pd.read_csv(DATA / "outlines.csv").itertuples()))
def test_agrees_with_openems(row):
    found = as_simulated(row, coverage="60 deg")
    assert found["cp_frequency_ghz"] == pytest.approx(row.frequency_ghz, rel=0.0025)
    assert found["axial_ratio_min_db"] == pytest.approx(row.axial_ratio_min_db, abs=0.5)
    assert found["gain_dbic"] == pytest.approx(row.gain_dbic, abs=0.5)
    if not np.isnan(row.fall_60_db):
        fall = found["gain_dbic"] - found["coverage_gain_dbic"]
        assert fall == pytest.approx(row.fall_60_db, abs=0.5)
        assert found["coverage_axial_ratio_db"] == pytest.approx(row.axial_ratio_60_db, abs=1)


def test_runs_that_no_fit_has_seen_meet_the_targets():
    errors = validate_outlines.outline_errors()
    assert len(errors["OUTLINE_FIELD"]) >= 15
    assert abs(errors["OUTLINE_SHIFT"]).max() < 1
    one_decibel = np.log(10) / 20
    field = abs(errors["OUTLINE_FIELD"] + 1j * errors["OUTLINE_PHASE"])
    assert np.quantile(field, 0.9) < one_decibel


@pytest.mark.parametrize("shape", ["nearly_square", "truncated"])
def test_a_rectangle_with_equal_sides_is_the_square(shape):
    square = sweep.design(**S_BAND, shape=shape, ground="70 mm")
    rectangle = sweep.design(**S_BAND, shape=shape, ground="70 mm", ground_y="70 mm")
    for name, value in square.items():
        same = value if isinstance(value, str) else pytest.approx(value, abs=1e-6)
        assert rectangle[name] == same, name


@pytest.mark.parametrize(
    ("sizes", "cut"), [((41.5, 42.6, 14, 15), {}), ((42.6, 42.9, 21, 11), {"cut_mm": 5.5})]
)
def test_a_mirror_along_the_diagonal_changes_only_the_hand(sizes, cut):
    a, b, x, y = sizes
    upright, mirrored = (
        sweep.design(**S_BAND, **cut, **dict(zip(COPPER, copper, strict=True)), ground=ground)
        for copper, ground in ((sizes, "60 x 100 mm"), ((b, a, y, x), "100 x 60 mm"))
    )
    assert {upright["hand"], mirrored["hand"]} == {"rhcp", "lhcp"}
    for name in ("axial_ratio_db", "cp_frequency_ghz", "s11_db", "gain_dbic", "beamwidth_deg"):
        assert mirrored[name] == pytest.approx(upright[name], rel=1e-6), name


@pytest.mark.slow
@pytest.mark.parametrize("feed", ["probe", "line"])
def test_designs_on_any_outline_in_the_range_are_cp(feed):
    random = np.random.default_rng(21)
    eps_r, count = random.uniform(2, 10, 150), 150
    shorter = 1.35 * 50 / np.sqrt(eps_r) * random.uniform(1.4 if feed == "line" else 1, 2.5, count)
    sides = random.permuted([shorter, shorter * random.uniform(1, 2, count)], axis=0)
    cases = pd.DataFrame({"eps_r": eps_r, "thickness (mm)": random.uniform(0.6, 2.5, count)})
    cases["ground (mm)"], cases["ground_y (mm)"] = sides
    cases["shape"] = random.choice(
        ["truncated", "nearly_square"][: 1 if feed == "line" else 2], count
    )
    parameters = {"frequency": "3 GHz", "loss_tangent": 0.003, "feed": feed, "x": "best"}
    outputs = ["axial_ratio_db", "input_vswr", "in_model_range", "buildable"]
    ds = sweep.run({"parameters": parameters, "cases": cases, "outputs": outputs})
    checked = ds.where(ds.in_model_range & ds.buildable, drop=True)
    assert checked.sizes["case"] > 100
    assert checked.axial_ratio_db.max() < 0.6
    assert checked.input_vswr.median() < 1.2


def test_sides_in_a_ratio_over_two_are_beyond_the_range():
    assert sweep.design(**S_BAND, ground="60 x 120 mm")["in_model_range"]
    assert not sweep.design(**S_BAND, ground="60 x 125 mm")["in_model_range"]


@given(st.floats(-0.6, 0.6), st.floats(0.7, 1.4), st.floats(0.85, 1.15))
def test_the_cp_band_of_modes_with_a_lead_is_that_of_a_scan(lead, strength, q_ratio):
    c = Circuit(2.02, 1.98, 50, 50 * q_ratio, 60, 60, 1, strength, 0, 0, 0, 0, lead)
    f = np.linspace(1.9, 2.1, 20001)
    ex = 1 / (1 + 1j * c.q10 * (f / c.f10 - c.f10 / f))
    ey = strength * (1 + 1j * lead) / (1 + 1j * c.q01 * (f / c.f01 - c.f01 / f))
    right, left = abs(ex + 1j * ey), abs(ex - 1j * ey)
    ratio = 20 * np.log10((right + left) / abs(right - left))
    centre, least, percent = response.cp_band(c, 6.0)
    assert centre == pytest.approx(f[ratio.argmin()], abs=1e-4)
    assert least == pytest.approx(ratio.min(), abs=0.01)
    assert percent == pytest.approx(100 * (ratio <= 6).mean() * 0.2 / centre, abs=0.01)


@given(st.floats(-0.25, 0.25), st.floats(-0.3, 0.3), st.floats(0.8, 1.25), st.booleans())
def test_turned_modes_are_cp_where_the_coupled_equations_are(size, phase, q_ratio, is_left):
    """Fed along y, the equations make Ey/Ex = g (1/Qx + jw)/(±jκ), which gives κ and w for CP."""
    field, q_x, q_y = np.exp(size + 1j * phase), 40.0, 40.0 * q_ratio
    coupling = abs(field) / (q_x * np.cos(phase))
    w = -np.tan(phase) / q_x
    uncut = modes.Modes(1, 1, q_x, q_y, *[0] * 6, 1, 0, 1, field.real, field.imag)
    cosine, sine = 0.5**0.5, (-1 if is_left else 1) * 0.5**0.5
    q, above = 2 / (1 / q_x + 1 / q_y), coupling / 2 + (1 + coupling**2 / 4) ** 0.5
    cut = uncut._replace(f10=above, f01=1 / above, q10=q, q01=q, cosine=cosine, sine=sine)
    real, imaginary = modes.turned_field(uncut, cut, 0.0, 1.0)
    first = sine / (1 + 1j * q * (w - coupling))
    second = cosine * complex(real, imaginary) / (1 + 1j * q * (w + coupling))
    hands = sorted([abs(first + 1j * second), abs(first - 1j * second)])
    assert hands[0] / hands[1] < 0.01  # an axial ratio of 0.17 dB, where 3 dB are corrected
