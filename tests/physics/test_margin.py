"""How much room a design leaves for error, and what it says of that."""

import numpy as np
import pytest
from helpers import ROGERS, span
from hypothesis import given
from hypothesis import strategies as st

import sweep

COPPER = ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")
FILM = {
    "frequency": "2245 MHz",
    "band": "10 MHz",
    "laminate": "RO4003C",
    "thickness": "0.508 mm",
    "air_gap": "1 mm",
    "ground": "82 mm",
}


def said(**parameters):
    return " ".join(sweep.explain(**parameters).split())


@pytest.mark.slow
@given(st.floats(0.8, 4), st.floats(0, 20), st.floats(1.2, 2.5), st.floats(-0.004, 0.004))
def test_the_margin_is_where_a_scan_over_the_frequency_error_first_fails(h, band, vswr, off):
    board = ROGERS | {"thickness": f"{h} mm", "band": f"{band} MHz", "vswr": vswr, "ground": "9 cm"}
    d = sweep.design(**board)
    copper = {name: (1 + off) * d[name] for name in COPPER}
    built = sweep.design(**board, **copper)
    scales = {"frequency_scale": span(0.98, 1.02, 801)}
    scan = sweep.run({"parameters": board | copper | scales, "outputs": ["meets_spec"]})
    first_failure = 100 * abs(scan.frequency_scale[~scan.meets_spec] - 1).min()
    if built["meets_spec"]:
        # The scan moves the modes alone. The margin moves the band, and so the probe's reactance.
        close = {"abs": 0.012, "rel": 0.05 if vswr < 1.5 else 0}
        assert built["margin_percent"] == pytest.approx(float(first_failure), **close)
    else:
        assert built["margin_percent"] <= 0


def test_without_a_band_the_margin_is_half_the_axial_ratio_bandwidth():
    d = sweep.design(**ROGERS)
    assert d["margin_percent"] == pytest.approx(34.7 / 2 / d["patch_q"], 0.02)


def test_a_band_takes_its_width_from_the_margin_and_the_model_is_doubted():
    air = {"frequency": "915 MHz", "thickness": "17 mm", "laminate": "air", "ground": "250 mm"}
    air |= {"series_capacitor": "best"}
    whole, left = (sweep.design(**air, band=band)["margin_percent"] for band in (None, "26 MHz"))
    assert whole - left == pytest.approx(100 * 13 / 915, abs=0.03)
    assert 0.05 < left < 0.2
    assert "The model's own error is larger" in said(**air, band="26 MHz")
    assert "The model's own error is larger" not in said(**air)


@pytest.mark.slow
def test_the_air_gaps_tolerance_counts_as_in_boards_computed_one_by_one():
    errors = {"eps_r": 0, "air_gap": "0.1 mm", "samples": 4000}
    ds = sweep.run({"parameters": FILM, "tolerances": errors})
    copper = {name: float(ds[name]) for name in COPPER}
    gaps = {"air_gap": span("0.9 mm", "1.1 mm", 1001)}
    each = sweep.run({"parameters": FILM | copper | gaps, "outputs": ["meets_spec"]})
    exact = 100 * float(each.meets_spec.mean())
    assert 10 < exact < 90
    assert ds.yield_percent == pytest.approx(exact, abs=2.5)
    assert ds.worst_tolerance == "air_gap"


def test_a_design_names_each_tolerance_that_is_larger_than_its_margin():
    assert "Each 0.1 mm of error in the air gap moves" in said(**FILM)
    loose, close = (said(**FILM, tolerances={"air_gap": error}) for error in ("10 %", "0.01 mm"))
    warning = "more than the margin, so many will miss the specification: use closer spacers"
    assert warning in loose
    assert warning not in close
    assert "closer etching" in said(**FILM, tolerances={"etching": "0.5 mm"})


def test_a_patch_that_is_never_cp_has_no_margin():
    copper = dict(zip(COPPER, (32, 32, 11, 11), strict=True))
    assert np.less_equal(sweep.design(**ROGERS, **copper)["margin_percent"], 0)
