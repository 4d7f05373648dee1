"""`best.refine` finds better points between those of each range, and nowhere else."""

import json

import numpy as np
import pytest
import xarray as xr
from helpers import span, write_config
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep

BOARDS = {"eps_r": span(2, 10, 5), "h_over_lambda0": span(0.01, 0.05, 5)}
READER = {
    "laminate": "air",
    "thickness": span("10 mm", "25 mm", 7),
    "ground": span("200 mm", "300 mm", 3),
    "frequency": "915 MHz",
    "band": "26 MHz",
    "probe_diameter": "3 mm",
    "vswr": 1.5,
    "x": "best",
    "series_capacitor": "best",
}


def refined(parameters, score, **more):
    best = {"by": "score", "goal": "max", "refine": True, "count": 3} | more.pop("best", {})
    define = {"score": score} | more.pop("define", {})
    config = {"parameters": parameters, "define": define, "best": best, "outputs": []}
    return sweep.run(config | more)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.floats(2.5, 9.5), st.floats(0.012, 0.048))
def test_a_peak_between_the_points_is_found(eps_r, height):
    ds = refined(BOARDS, f"-(eps_r - {eps_r})**2 - (200 * (h_over_lambda0 - {height}))**2")
    assert ds.best_eps_r[0] == pytest.approx(eps_r, abs=0.01)
    assert ds.best_h_over_lambda0[0] == pytest.approx(height, abs=5e-5)
    assert (ds.best_score >= ds.best_unrefined).all()
    assert not ds.best_at_grid_edge[0]


def test_it_follows_a_limit_that_slants_across_the_axes():
    # The product of two numbers whose sum is 11 is greatest, 30.25, where they are equal.
    ds = refined(
        BOARDS,
        "eps_r * 200 * h_over_lambda0",
        define={"total": "eps_r + 200 * h_over_lambda0"},
        require={"total": {"max": 11}},
    )
    assert ds.best_score[0] == pytest.approx(30.25, abs=0.002)
    assert ds.best_total[0] <= 11
    assert ds.best_unrefined.values.tolist() == pytest.approx([24, 24, 16])


@pytest.mark.parametrize(
    ("eps_r", "peak", "found"),
    [
        ([2, 4, 6], 4.7, 4),
        (np.array([2.0, 4, 6]), 4.7, 4),
        ([span(2, 4, 2), 6], 4.7, 4),
        ([span(2, 4, 2), 6], 3.3, 3.3),
        ([1, span(2, 4, 2), span(4, 8, 2)], 4.7, 4.7),
        (span(6, 2, 3), 4.7, 4.7),
        (span(2, 6, 3), 9, 6),
    ],
)
def test_only_a_range_is_searched(eps_r, peak, found):
    ds = refined(BOARDS | {"eps_r": eps_r}, f"-abs(eps_r - {peak})")
    assert ds.best_eps_r[0] == pytest.approx(found, abs=1e-3)


def test_a_runner_up_can_overtake_the_grids_best():
    # At a VSWR of 3 the peak is higher, but it lies between the points.
    score = "where(vswr == 2, 1 - abs(eps_r - 4), 1.5 - abs(eps_r - 7))"
    ds = refined(BOARDS | {"vswr": [2, 3]}, score, best={"count": 1})
    assert (ds.best_vswr[0], ds.best_unrefined[0]) == (3, 1)
    assert ds.best_score[0] == pytest.approx(1.5, abs=1e-3)


def test_each_value_of_per_is_kept_and_refined():
    ds = refined(BOARDS, "-abs(eps_r - 3 - 100 * h_over_lambda0)", best={"per": "h_over_lambda0"})
    assert set(ds.best_h_over_lambda0.values) < {0.01, 0.02, 0.03, 0.04, 0.05}
    np.testing.assert_allclose(ds.best_eps_r, 3 + 100 * ds.best_h_over_lambda0, atol=1e-3)


@pytest.mark.slow
def test_a_percentage_follows_its_refined_parameter():
    parameters = {"eps_r": 3, "thickness": "1 mm", "frequency": span("2 GHz", "3 GHz", 3)}
    ds = refined(parameters | {"band": "1 %"}, "-abs(frequency - 2.2)")
    assert ds.best_band[0] == pytest.approx(0.022, rel=1e-3)


def test_nothing_to_refine():
    stock = {"laminate": "RO4003C", "thickness": "stock", "frequency": "2.4 GHz"}
    with pytest.warns(sweep.SweepWarning, match="nothing to look between"):
        assert refined(stock, "-abs(thickness - 1)").best_thickness[0] == 0.813
    with pytest.warns(sweep.SweepWarning, match="nothing to look between"):
        assert refined({"eps_r": 2, "h_over_lambda0": 0.01}, "eps_r").best_score[0] == 2
    assert refined(BOARDS, "eps_r", require={"eps_r": {"min": 20}}).best_unrefined.isnull().all()


def test_bad_input():
    with pytest.raises(sweep.ConfigError, match=r"best\.refine: 'finely' is neither true nor"):
        refined(BOARDS, "eps_r", best={"refine": "finely"})
    with pytest.raises(sweep.ConfigError, match="best_unrefined has the name of another"):
        refined(BOARDS, "eps_r", define={"unrefined": "x"}, best={"show": "unrefined"})


@pytest.mark.slow
def test_a_refined_antenna_beats_a_fine_grid_and_can_be_made_again(cli):
    config = {
        "criteria": "specification",
        "parameters": READER,
        "require": {"realized_gain_dbic": {"min": 8}, "in_model_range": True},
        "best": {"by": "margin_percent", "refine": True, "count": 2},
        "outputs": [],
        "charts": [],
    }
    status, out, err = cli("run", write_config("c.yaml", **config), "-o", "out")
    assert status == 0, err
    ds = sweep.open("out").compute()
    xr.testing.assert_equal(ds, sweep.run(config, lazy=True).compute())
    best = ds.sel(rank=1)
    fine = {"thickness": span("10 mm", "25 mm", 151), "ground": span("200 mm", "300 mm", 101)}
    brute = sweep.run(config | {"parameters": READER | fine, "best": {"by": "margin_percent"}})
    assert best.best_margin_percent >= brute.best_margin_percent[0] > best.best_unrefined
    assert f"the grid's best is {float(best.best_unrefined):.4g} %" in out

    place = {name: f"{float(best[f'best_{name}']):.6g} mm" for name in fine}
    direct = sweep.design(**READER | place)
    for made in (direct, json.loads(cli("design", "--from", "out", "--json").out)):
        assert made["margin_percent"] == best.best_margin_percent
        assert made["meets_spec"] & made["in_model_range"]
        assert made["realized_gain_dbic"] >= 8

    listed = READER | {"ground": ["200 mm", "250 mm", "300 mm"]}
    status, _, err = cli(
        "run", write_config("c.yaml", **config | {"parameters": listed}), "-o", "out"
    )
    assert status == 2
    assert "the best designs: was" in err
