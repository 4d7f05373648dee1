"""The pattern's figures, against a textbook, against openEMS and against their own cuts."""

import numpy as np
import pytest

import sweep
from calibration import validate_outlines
from sweep.antenna import response
from sweep.common.errors import ConfigError
from sweep.designing import request

S_BAND = {"frequency": "2245 MHz", "laminate": "RT/duroid 5880", "thickness": "3.175 mm"}


def test_a_thin_linear_patch_on_an_endless_ground_has_the_textbooks_two_planes():
    """Balanis, chapter 14: two slots, half a wave apart in air."""
    thin = {"frequency": "1 GHz", "laminate": "air", "thickness": "0.7 mm", "ground": "infinite"}
    copper = {"a_mm": 148.5, "b_mm": 148.5, "feed_x_mm": 50, "feed_y_mm": 74.25}
    cuts = request.design(thin | copper).pattern()
    for plane, cut in ((plane, cuts[plane]) for plane in (0, 90)):
        inside = abs(cut.angle) <= 45
        sine = np.sin(np.radians(cut.angle[inside]))
        slots = np.cos(np.pi / 2 * sine) if plane == 0 else np.sqrt(1 - sine**2) * np.sinc(sine / 2)
        whole = response.decibels(10 ** (cut.rhcp / 10) + 10 ** (cut.lhcp / 10))[inside]
        np.testing.assert_allclose(whole - whole[len(whole) // 2], 20 * np.log10(slots), atol=0.3)


@pytest.mark.slow
def test_runs_that_no_fit_has_seen_meet_the_targets():
    fall, wide_fall, axial_ratio, _ = validate_outlines.pattern_errors(60).values()
    assert min(len(fall), len(axial_ratio)) >= 15
    assert max(abs(fall).max(), abs(wide_fall).max()) < 1
    assert abs(axial_ratio).max() < 1.5


@pytest.mark.parametrize("more", [{}, {"shape": "truncated", "hand": "lhcp"}, {"feed": "line"}])
def test_the_figures_are_those_of_the_plotted_cuts(more):
    antenna = request.design(S_BAND | more | {"ground": "82 x 110 mm", "coverage": "50°"})
    cuts, found = antenna.pattern(), antenna.response
    least_gain, worst_ratio = response.within_cone(cuts, 50)
    # The figures look in more planes than the four that are plotted.
    assert least_gain - 0.15 < found.coverage_gain_dbic <= least_gain + 1e-6
    assert worst_ratio - 1e-6 <= found.coverage_axial_ratio_db < worst_ratio + 1
    assert found.beamwidth_deg == pytest.approx(response.beamwidth_deg(cuts), abs=1)


def test_a_wider_cone_is_never_better_and_the_narrowest_is_broadside():
    parameters = S_BAND | {"ground": "82 mm", "x": 1.1, "coverage": [0.01, 15, 30, 45, 60, 75]}
    ds = sweep.run({"parameters": parameters})
    assert ds.coverage_gain_dbic[0] == pytest.approx(ds.gain_dbic.item(), abs=1e-3)
    assert ds.coverage_axial_ratio_db[0] == pytest.approx(ds.axial_ratio_db.item(), abs=1e-2)
    assert (ds.coverage_gain_dbic.diff("coverage") < 0).all()
    assert (ds.coverage_axial_ratio_db.diff("coverage") > 0).all()
    design = sweep.design(**parameters | {"coverage": 45})
    for name in ("coverage_gain_dbic", "coverage_axial_ratio_db", "beamwidth_deg"):
        assert ds.sel(coverage=45)[name] == design[name]


def test_a_sweep_has_the_beamwidth_with_a_cone_or_on_request():
    assert "beamwidth_deg" not in sweep.run({"parameters": S_BAND})
    ds = sweep.run(
        {"parameters": S_BAND | {"ground": ["30 mm", "82 mm"]}, "outputs": ["beamwidth_deg"]}
    )
    assert np.isnan(ds.beamwidth_deg[0])  # the patch overhangs this ground
    assert 70 < ds.beamwidth_deg[1] < 90


def test_a_cone_beyond_75_degrees_is_refused():
    with pytest.raises(ConfigError, match=r"at most 75 deg.*a beam of 120°"):
        sweep.design(**S_BAND, coverage="120 deg")
