"""What the summary says about whether an antenna works, and the way from a sweep to it."""

import json
import re

import numpy as np
import pytest
import xarray as xr
from helpers import DATA, EXAMPLE, ROGERS, span, write_config

import sweep
from sweep.results.summary import summary_of

FR4 = {"eps_r": 4.4, "loss_tangent": 0.02, "thickness": "1.6 mm", "frequency": "2245 MHz"}
STOCK = {"laminate": ["RO3010", "RO4003C", "FR-4"], "thickness": "stock", "frequency": "915 MHz"}


@pytest.fixture
def run(cli):
    def call(parameters, **more):
        outcome = cli(
            "run", write_config("c.yaml", parameters=parameters, charts=[], **more), "-o", "out"
        )
        assert outcome.status == 0, outcome.err
        return outcome

    return call


@pytest.mark.parametrize("band", [{}, {"band": "8 MHz"}])
def test_the_booleans_follow_their_definitions(band):
    ds = sweep.run({"parameters": STOCK | band | {"vswr": [1.2, 2], "x": [0.9, 1.5]}})
    ratio, vswr = (
        (ds.band_axial_ratio_db, ds.band_vswr) if band else (ds.axial_ratio_db, ds.input_vswr)
    )
    xr.testing.assert_equal(
        ds.meets_spec, ((ratio <= 3) & (vswr <= ds.vswr)).transpose(*ds.meets_spec.dims)
    )
    xr.testing.assert_equal(ds.acceptable, ds.feasible & ds.feed_x_mm.notnull())
    assert 0 < ds.meets_spec.mean() < 1
    assert (ds.feasible & ~ds.acceptable).any()


@pytest.mark.slow
def test_a_band_that_one_feed_cannot_cover(run):
    out = " ".join(run(FR4 | {"band": "270 MHz", "x": "best"}).out.split())
    assert "Of 1 point, none meets the specification" in out
    assert "over 270 MHz about 2.245 GHz" in out
    assert "criteria disagree: 1 (100 %) is feasible without meeting it" in out
    assert "No stock board, board over air or sheet metal that was tried" in out


@pytest.mark.slow
def test_a_match_that_only_the_papers_rule_refuses(run):
    out = run(ROGERS | {"band": "5 MHz", "vswr": 1.5, "x": "best"}).out
    assert "1 (100 %) meets the specification: a VSWR within 1.5" in out
    assert "without being feasible; only its rule (11)" in out


@pytest.mark.slow
def test_a_patch_without_a_feed_is_not_ranked_and_doubtful_rows_are_marked(run):
    out = run(STOCK | {"x": "best"}, best={"by": "b_mm", "goal": "min", "count": 30}).out
    ds = sweep.open("out").compute()
    assert (
        ds.best_b_mm.count() == ds.best_feed_x_mm.count() == ds.feed_x_mm.count() < ds.b_mm.count()
    )
    assert "excluded by having no patch or no feed point" in out
    doubts = re.findall(r"Rank ([\d, ]+): (.*?)\.", " ".join(out.split()))
    ranks = {doubt: numbers.split(", ") for numbers, doubt in doubts}
    for rank in range(1, int(ds.best_b_mm.count()) + 1):
        board = ds.sel(board=ds.best_board.sel(rank=rank).item())
        assert (str(rank) in ranks["misses the specification"]) != board.meets_spec
        assert (str(rank) in ranks["outside the model's range"]) != board.in_model_range


@pytest.mark.parametrize(("by", "at_edge"), [("bandwidth_percent", True), ("peak", False)])
def test_the_grids_edge(by, at_edge):
    ds = sweep.run(
        {
            "parameters": EXAMPLE | {"eps_r": span(2, 6, 5), "x": [0.9, 1, 1.1]},
            "define": {"peak": "-abs(eps_r - 4)"},
            "best": {"by": by, "count": 1},
        }
    )
    assert ds.best_at_grid_edge.item() is at_edge


def test_equal_scores_and_the_direction_are_said(run):
    _, out, err = run(EXAMPLE | {"x": [0.9, 1]}, best={"by": "feasible_vswr_min"})
    assert "highest feasible_vswr_min first" in out
    assert "All 2 have the same feasible_vswr_min" in out
    assert "less is better. Add `goal: min`" in err
    sweep.run({"parameters": EXAMPLE, "best": {"by": "feasible_vswr_min", "goal": "max"}})


@pytest.mark.slow
def test_what_was_assumed(run):
    _, out, err = run(FR4, tolerances={"thickness": "5 %", "etching": "0.025 mm"})
    assert "εr is taken as exact" in err
    for assumed in (
        "one wavelength (134 mm)",
        "is 0.02",
        "εr and feed position as 0",
        "no hardware",
    ):
        assert assumed in out


def test_air_without_a_loss_tangent_is_pointed_to_the_better_model():
    with pytest.warns(sweep.SweepWarning, match="Give `loss_tangent`"):
        sweep.run({"parameters": {"eps_r": 1, "thickness": "9 mm", "frequency": "1 GHz"}})


def test_advice_names_a_remedy_that_works(run):
    board = {"frequency": "24 GHz", "thickness": "0.254 mm", "laminate": "RO4350B"}
    assert not sweep.design(**board)["matched"]
    for text, advice in [
        (sweep.explain(**board), r"give `probe_diameter` as ([\d.]+ mm)"),
        (run(board | {"x": "best"}).out, r"With a ([\d.]+ mm) probe, the patch matches"),
    ]:
        words = " ".join(text.split())
        assert "Use a thinner" not in words
        assert sweep.design(**board, probe_diameter=re.search(advice, words)[1])["matched"]


def test_a_huge_sweep_of_ratios_is_not_made_to_design_antennas(run):
    grid = {
        "eps_r": span(2, 10, 300),
        "h_over_lambda0": span(0.01, 0.03, 300),
        "x": span(0.5, 2, 300),
    }
    out = run(grid | {"frequency": "1 GHz"}, outputs=["q_total"]).out
    assert "were not judged" in out


@pytest.mark.slow
def test_a_ranked_design_is_the_sweeps_own_point(run, cli):
    laminates = [{"name": "mine", "eps_r": 3.1, "loss_tangent": 0.004, "eps_r_tolerance": 0.03}]
    parameters = {"laminate": ["mine", "RO3006"], "thickness": span("40 mil", "100 mil", 4)}
    out = run(
        parameters | {"wavelength": "125 mm", "x": "best", "impedance": 75},
        laminates=laminates,
        hand="lhcp",
        tolerances={"thickness": "5 %", "seed": 4},
        outputs=[],
        best={"by": "yield_percent", "per": "laminate"},
    ).out
    assert "sweep design --from out --rank 1" in out
    ds = sweep.open("out").compute()
    for rank in (1, 2):
        found = json.loads(cli("design", "--from", "out", "--rank", rank, "--json").out)
        assert found == sweep.design(from_result=ds, rank=rank)
        assert found["hand"] == "lhcp"
        for name in ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm", "yield_percent"):
            np.testing.assert_allclose(found[name], ds[f"best_{name}"].sel(rank=rank), 1e-12)
    assert sweep.design(from_result="out", frequency="2 GHz")["frequency"] == 2
    assert "Choose from 1 to 2" in cli("design", "--from", "out", "--rank", 3).err
    assert "Add --from" in cli("design", "--rank", 1).err


def test_a_design_from_a_result_of_other_formulas_says_so():
    ds = sweep.run({"parameters": ROGERS, "outputs": []}).assign_attrs(model="earlier")
    with pytest.warns(sweep.SweepWarning, match="came from other formulas"):
        sweep.design(from_result=ds)


def test_results_that_hold_no_antenna(cli):
    assert (
        "--frequency or --wavelength is missing"
        in cli("design", "--from", DATA / "format-1/result").err
    )
    with pytest.raises(sweep.ConfigError, match="ranks no designs"):
        sweep.design(from_result=sweep.run({"parameters": EXAMPLE | {"x": [1, 2]}}))


@pytest.mark.parametrize("longest", [30, 19.4])
def test_dear_counts_are_estimates_and_say_so_unless_few_pass(cli, monkeypatch, longest):
    monkeypatch.setattr("sweep.model.plan.MOST_UNASKED_ANTENNAS", 100)
    grid = {"eps_r": span(2, 10, 40), "thickness": span("1 mm", "3 mm", 30), "x": [0.9, 1.0]}
    config = {"parameters": grid | {"frequency": "2.4 GHz", "loss_tangent": 0.002}, "charts": []}
    config |= {"require": {"b_mm": {"max": longest}}, "outputs": ["acceptable"]}
    monkeypatch.setattr("sweep.advice.summary.LEAST_HITS", 10_000)
    exact = summary_of(sweep.run(config | {"counts": "exact"}, "exact"))
    ds = sweep.run(config, "usual")
    shown, stored = summary_of(ds), summary_of(ds, is_exact=True)
    assert stored.acceptable == exact.acceptable == ds.acceptable.sum()
    assert shown.working == pytest.approx(exact.working, rel=0.02)
    is_estimate = longest == 30
    assert stored.working == (None if is_estimate else exact.working)
    assert ("about" in shown.verdict[0], bool(shown.method)) == (is_estimate, is_estimate)
