"""The default charts show what a config asked about, and keep to a budget of time."""

import numpy as np
import pytest
from chart_helpers import S_BAND, drawn, legend, line
from helpers import EXAMPLE, span

import sweep
from sweep.charts import gallery
from sweep.engine import execute
from sweep.results import pixels
from sweep.results.view import View

LIMITS = {"band_axial_ratio_db": {"max": 3}, "band_vswr": {"max": 1.5}, "b_mm": {"max": 45}}


def physical(eps_r, thickness, x):
    grid = {
        "eps_r": span(2, 11, eps_r),
        "thickness": span("0.5 mm", "5 mm", thickness),
        "x": span(0.8, 1.25, x),
    }
    best = {"by": "gain_dbic"}
    return {"parameters": grid | S_BAND, "require": LIMITS, "best": best, "outputs": []}


@pytest.mark.slow
def test_the_default_charts_show_what_was_ranked_and_required(tmp_path):
    ds = sweep.run(physical(12, 10, 5), tmp_path / "out").load()
    charts = gallery.stored_charts(View(ds))
    assert [panels[0].chart.of for panels in charts] == [[], ["gain_dbic"], *([n] for n in LIMITS)]
    gallery.draw(charts[:2])
    best = ds.sel(rank=1)
    for panels in charts[:2]:
        star = line(drawn(panels), "best design")
        assert star.get_xydata().tolist() == [[best.best_eps_r, best.best_thickness]]
    assert f"x = {float(best.best_x):.6g}" in charts[1][0].context
    assert "your limit: ≤ 1.5" in legend(drawn(charts[3]))


@pytest.mark.slow
def test_default_charts_keep_to_their_budget_and_say_so(monkeypatch):
    monkeypatch.setattr(gallery, "VERDICT_NANOSECONDS", 2e6)
    monkeypatch.setattr(gallery, "QUANTITY_NANOSECONDS", 2e6)
    ds = sweep.run(physical(120, 100, 4))
    for (panel,) in gallery.charts(View(ds)):
        assert "can miss a thin band" in panel.context
        assert 100 < np.prod(list(panel.view.sizes.values())) < 120 * 100 / 2
        assert pixels.image(panel.view, "acceptable", panel.axes).any()
        for dim in ("eps_r", "thickness", "x"):  # the sample passes through the best design
            assert float(ds[f"best_{dim}"][0]) in np.atleast_1d(panel.view.ds[dim])


@pytest.mark.slow
def test_the_default_charts_of_a_huge_sweep_evaluate_little(monkeypatch):
    ds = sweep.run(physical(4000, 2500, 200) | {"best": None}, lazy=True)
    work = []

    def count(schedule, _):
        nodes = [node for scan in schedule.scans for node in scan.nodes if node.cost > 50]
        work.append(max(np.prod([schedule.sizes[dim] for dim in node.dims]) for node in nodes))
        return {n: np.ones(schedule.shape(n), v.dtype) for n, v in schedule.variables.items()}

    monkeypatch.setattr(execute, "in_memory", count)
    for panels in gallery.charts(View(ds)):
        drawn(panels)
    assert 0 < sum(work) < 5e6  # antennas, of the sweep's 2e9


@pytest.mark.slow
def test_a_band_that_a_default_chart_misses_is_announced(tmp_path, monkeypatch):
    monkeypatch.setattr(gallery, "VERDICT_NANOSECONDS", 1e3)
    band = {"x_limit_low": 1.00009, "x_limit_high": 1.00011}
    grid = EXAMPLE | band | {"vswr": span(2, 3, 50), "x": span(0.5, 2, 15001)}
    ds = sweep.run({"parameters": grid, "outputs": []}, tmp_path / "out")
    panels = gallery.stored_charts(View(ds))[0]
    gallery.draw([panels])
    assert "elsewhere, 50 points are feasible" in panels[0].context


def test_an_affordable_default_chart_visits_every_point():
    band = {"x_limit_low": 1.00009, "x_limit_high": 1.00011}
    grid = EXAMPLE | band | {"vswr": span(2, 3, 500), "x": span(0.5, 2, 15001)}
    (panel,) = gallery.charts(View(sweep.run({"parameters": grid, "outputs": []})))[0]
    assert "sample" not in panel.context
    assert pixels.image(panel.view, "feasible", panel.axes).any()


@pytest.mark.slow
def test_boards_are_charted_by_what_failed_with_their_names_level(tmp_path):
    boards = {"laminate": ["RT/duroid 6010.2LM", "FR-4"], "thickness": "stock"}
    config = {
        "parameters": boards | {"frequency": "2245 MHz", "band": "90 MHz", "x": "best"},
        "require": {"thickness": {"max": "5 mm"}, "b_mm": {"max": 50}},
        "best": {"by": "gain_dbic"},
    }
    ds = sweep.run(config, tmp_path / "out")
    charts = gallery.stored_charts(View(ds))
    drawn_of = [name for (panel,) in charts for name in panel.chart.of]
    assert drawn_of == ["gain_dbic", "band_axial_ratio_db", "band_vswr", "b_mm"]
    gallery.draw(charts[:2])
    for ax in map(drawn, charts[:2]):
        names = [(tick.get_text(), tick.get_rotation()) for tick in ax.get_yticklabels()]
        assert names == [(board, 0) for board in ds.board.values]
    np.testing.assert_array_equal(ax.lines[0].get_xdata(), ds.gain_dbic)
    star = [float(ds.gain_dbic.max()), int(ds.gain_dbic.argmax("board"))]
    assert line(ax, "best design").get_xydata().tolist() == [star]


@pytest.mark.slow
def test_the_star_of_a_refined_design_lies_between_the_points(tmp_path):
    config = {
        "parameters": EXAMPLE | {"eps_r": span(2, 10, 3)},
        "define": {"peak": "-abs(eps_r - 5)", "twice": "2 * eps_r"},
        "best": {"by": "peak", "refine": True},
        "charts": [{"kind": "curves", "of": "twice"}, {"kind": "feasibility"}],
    }
    charts = gallery.stored_charts(View(sweep.run(config, tmp_path / "out")))
    gallery.draw(charts)
    curve, strip = (line(drawn(panels), "best design").get_xydata()[0] for panels in charts)
    assert curve == pytest.approx([5, 10], abs=0.01)
    assert strip[0] == pytest.approx(5, abs=0.01)
