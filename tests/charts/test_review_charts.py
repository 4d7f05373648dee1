"""What a design review needs of the charts, and what the default ones may cost."""

from math import log10
from pathlib import Path

import numpy as np
import pytest
from helpers import EXAMPLE, ROGERS, span, write_config
from matplotlib.figure import Figure
from matplotlib.image import imread

import sweep
from sweep.charts import defaults, figure, gallery, style
from sweep.engine.running import execute
from sweep.results.views import budget, pixels, status
from sweep.results.views.status import Status
from sweep.results.views.view import View

S_BAND = {"loss_tangent": 0.002, "frequency": "2245 MHz", "band": "10 MHz"}
LIMITS = {"band_axial_ratio_db": {"max": 3}, "band_vswr": {"max": 1.5}, "b_mm": {"max": 45}}


def physical(eps_r, thickness, x):
    grid = {
        "eps_r": span(2, 11, eps_r),
        "thickness": span("0.5 mm", "5 mm", thickness),
        "x": span(0.8, 1.25, x),
    }
    best = {"by": "gain_dbic"}
    return {"parameters": grid | S_BAND, "require": LIMITS, "best": best, "outputs": []}


def axes():
    return Figure(layout="constrained").add_subplot()


def legend(ax):
    return [text.get_text().replace("\n", " ") for text in ax.get_legend().get_texts()]


def line(ax, label):
    (found,) = (line for line in ax.lines if line.get_label() == label)
    return found


def drawn(panels):
    (ax,) = figure.new_axes(panels)
    figure.draw(panels, [ax])
    return ax


def test_the_default_charts_show_what_was_ranked_and_required(tmp_path):
    ds = sweep.run(physical(12, 10, 5), tmp_path / "out").load()
    charts = gallery.stored_charts(View(ds))
    assert [panels[0].chart.of for panels in charts] == [[], ["gain_dbic"], *([n] for n in LIMITS)]
    gallery.save(charts[:2], tmp_path / "charts", None)
    best = ds.sel(rank=1)
    for panels in charts[:2]:
        star = line(drawn(panels), "best design")
        assert star.get_xydata().tolist() == [[best.best_eps_r, best.best_thickness]]
    assert f"x = {float(best.best_x):.6g}" in charts[1][0].context
    assert "your limit: ≤ 1.5" in legend(drawn(charts[3]))


def test_default_charts_keep_to_their_budget_and_say_so(monkeypatch):
    monkeypatch.setattr(defaults, "VERDICT_NANOSECONDS", 2e6)
    monkeypatch.setattr(defaults, "QUANTITY_NANOSECONDS", 2e6)
    ds = sweep.run(physical(120, 100, 4))
    for (panel,) in defaults.charts(View(ds)):
        assert "can miss a thin band" in panel.context
        assert 100 < np.prod(list(panel.view.sizes.values())) < 120 * 100 / 2
        assert pixels.image(panel.view, "acceptable", panel.axes).any()
        for dim in ("eps_r", "thickness", "x"):  # the sample passes through the best design
            assert float(ds[f"best_{dim}"][0]) in np.atleast_1d(panel.view.ds[dim])


def test_the_default_charts_of_a_huge_sweep_evaluate_little(monkeypatch):
    ds = sweep.run(physical(4000, 2500, 200) | {"best": None}, lazy=True)
    work = []

    def count(schedule, _):
        nodes = [node for scan in schedule.scans for node in scan.nodes if node.cost > 50]
        work.append(max(np.prod([schedule.sizes[dim] for dim in node.dims]) for node in nodes))
        return {n: np.ones(schedule.shape(n), v.dtype) for n, v in schedule.variables.items()}

    monkeypatch.setattr(execute, "in_memory", count)
    for panels in defaults.charts(View(ds)):
        drawn(panels)
    assert 0 < sum(work) < 5e6  # antennas, of the sweep's 2e9


def test_a_band_that_a_default_chart_misses_is_announced(tmp_path, monkeypatch):
    monkeypatch.setattr(defaults, "VERDICT_NANOSECONDS", 1e3)
    band = {"x_limit_low": 1.00009, "x_limit_high": 1.00011}
    grid = EXAMPLE | band | {"vswr": span(2, 3, 50), "x": span(0.5, 2, 15001)}
    ds = sweep.run({"parameters": grid, "outputs": []}, tmp_path / "out")
    panels = gallery.stored_charts(View(ds))[0]
    gallery.save([panels], tmp_path / "charts", None)
    assert "elsewhere, 50 points are feasible" in panels[0].context


def test_an_affordable_default_chart_visits_every_point():
    band = {"x_limit_low": 1.00009, "x_limit_high": 1.00011}
    grid = EXAMPLE | band | {"vswr": span(2, 3, 500), "x": span(0.5, 2, 15001)}
    (panel,) = defaults.charts(View(sweep.run({"parameters": grid, "outputs": []})))[0]
    assert "sample" not in panel.context
    assert pixels.image(panel.view, "feasible", panel.axes).any()


def test_sampling_spares_an_axis_that_costs_nothing():
    sizes = budget.affordable_sizes({"a": 1000, "b": 9000}, lambda s: s["a"], 100, ["a"])
    assert 80 <= sizes["a"] <= 100
    assert sizes["b"] == 9000


def test_status_tells_the_unbuildable_and_the_off_specification():
    grid = {"thickness": ["0.05 mm", "3.2 mm"], "band": ["1 MHz", "110 MHz"], "x": "best"}
    ds = sweep.run({"parameters": grid | {"laminate": "FR-4", "frequency": "915 MHz"}})
    for result in (ds, ds.drop_vars(list(ds.data_vars))):
        view = View(result)
        holds = {name: view.read(name, ["thickness", "band"]) for name in status.booleans(view)}
        assert status.classify(view, holds).tolist() == [
            [Status.NOT_BUILDABLE, Status.NOT_BUILDABLE],
            [Status.PASSES, Status.MISSES_SPECIFICATION],
        ]


def test_each_status_has_a_hatch_of_its_own():
    hatched = [code for code in Status if code not in (Status.PASSES, Status.MASKED)]
    assert len({frozenset(style.LOOKS[code].hatch) for code in hatched}) == len(hatched)


def test_a_fine_grid_has_smooth_boundaries_with_each_point_on_its_own_side():
    grid = {"eps_r": span(1, 12, 120), "h_over_lambda0": span(0.004, 0.05, 120)}
    ds = sweep.run({"parameters": grid, "require": {"q_total": {"max": 50}}})
    outline = sweep.plot.feasibility(ds, ax=axes()).patches[0].get_path()
    inner = ds.acceptable[1:-1, 1:-1].to_series()
    assert outline.contains_points(inner.index.to_frame()).tolist() == inner.tolist()
    steps = np.diff(outline.vertices[outline.vertices[:, 1] < 0.049], axis=0)
    assert (steps != 0).all(axis=1).sum() > 100  # a staircase has none that slant


def test_curves_carry_their_limits_and_natural_units():
    patch = {"a_mm": 80, "b_mm": 82, "feed_x_mm": 25, "feed_y_mm": 25, "vswr": 3}
    grid = ROGERS | patch | {"frequency": span("850 MHz", "990 MHz", 29)}
    ds = sweep.run({"parameters": grid, "require": {"s11_db": {"max": -15}}})
    ax = sweep.plot.curves(ds, "s11_db", ax=axes())
    assert line(ax, "your limit: ≤ -15 dB").get_ydata()[0] == -15
    assert line(ax, "specification: ≤ -6.02 dB").get_ydata()[0] == pytest.approx(20 * log10(0.5))
    assert ax.get_ylim()[0] < -15
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() == "frequency (MHz)"
    assert "900" in [tick.get_text() for tick in ax.get_xticklabels()]


@pytest.mark.parametrize(("thickest", "is_outside"), [(0.05, False), (0.1, True)])
def test_maps_shade_what_is_outside_the_models_range(thickest, is_outside):
    grid = {"eps_r": span(1, 12, 8), "h_over_lambda0": span(0.01, thickest, 10)}
    ds = sweep.run({"parameters": grid, "require": {"q_total": {"max": 50}}})
    for ax in (sweep.plot.map(ds, "q_total", ax=axes()), sweep.plot.feasibility(ds, ax=axes())):
        assert ("outside the model's range" in legend(ax)) == is_outside
        if is_outside:  # between the last thickness within 0.05 and the first beyond
            assert ax.patches[-1].get_path().vertices[:, 1].min() == pytest.approx(0.055)


def test_every_board_is_named_and_none_is_joined_to_another():
    stock = {"laminate": "all", "thickness": "stock", "frequency": "2.4 GHz", "x": "best"}
    with pytest.warns(sweep.SweepWarning, match="Left out"):
        ds = sweep.run({"parameters": stock, "outputs": []})
    ax = drawn(defaults.charts(View(ds))[1])
    style.render(ax.figure, "png")
    ticks = ax.get_xticklabels()
    assert [tick.get_text() for tick in ticks] == list(ds.board.values)
    boxes = [tick.get_window_extent() for tick in ticks]
    assert all(box.count_overlaps(boxes) == 1 and box.y0 >= 0 for box in boxes)
    front = sweep.plot.pareto(ds, ["a_mm", "gain_dbic"], ["min", "max"], ax=axes())
    assert ax.lines[0].get_linestyle() == line(front, "Pareto front").get_linestyle() == "None"
    one = sweep.run({"parameters": stock | {"laminate": "RO4003C"}, "outputs": []})
    assert sweep.plot.curves(one, "q_total", ax=axes()).lines[0].get_linestyle() == "None"


def test_each_of_very_many_cases_is_drawn_with_its_own_verdict():
    cases = {"eps_r": np.random.default_rng(0).uniform(1, 12, 5000)}
    limits = {"q_total": {"max": 80}}
    ds = sweep.run({"cases": cases, "parameters": {"h_over_lambda0": 0.01}, "require": limits})
    ax = sweep.plot.curves(ds, "q_total", ax=axes())
    every, passing = (line.get_ydata() for line in ax.lines[:2])
    assert 0 < passing.count() == (every <= 80).sum() < 400
    assert "400 of the 5,000 values of case" in ax.get_title("left")
    assert "best of up to 13" in sweep.plot.feasibility(ds, ax=axes()).get_title("left")


def test_an_infinite_ground_is_one_more_choice():
    grid = {"ground": ["80 mm", "150 mm", "infinite"], "air_gap": span("0 mm", "3 mm", 7)}
    ds = sweep.run({"parameters": ROGERS | grid, "outputs": ["q_total"]})
    ax = sweep.plot.curves(ds, "q_total", "air_gap", at={"ground": "infinite"}, ax=axes())
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), ds.q_total.isel(ground=2))
    ticks = sweep.plot.map(ds, "q_total", ax=axes()).get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["80", "150", "infinite"]


def test_cases_without_a_label_are_named_by_their_board():
    cases = [
        {"laminate": "RO3003", "thickness": "1 mm"},
        {"laminate": "RO3006", "thickness": "2 mm"},
    ]
    ds = sweep.run({"cases": cases, "parameters": {"frequency": "2.4 GHz"}})
    ticks = sweep.plot.curves(ds, "q_total", ax=axes()).get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["0: RO3003, 1 mm", "1: RO3006, 2 mm"]


def test_a_pareto_chart_warns_of_its_direction_and_marks_its_doubts(cli):
    grid = {"eps_r": span(2, 10, 5), "thickness": "1 mm"} | S_BAND | {"band": "100 MHz"}
    ds, of = sweep.run({"parameters": grid}), ["a_mm", "gain_dbic"]
    with pytest.warns(sweep.SweepWarning, match="highest a_mm as best.*min, max"):
        assert sweep.plot.pareto(ds, of, ax=axes()).get_xlabel().endswith("higher is better")
    sweep.plot.pareto(ds, of, ["max", "max"], ax=axes())  # a warning would be an error
    entries = legend(sweep.plot.pareto(ds, of, ["min", "max"], ax=axes()))
    assert {"* misses the specification", "‡ at the grid's edge", "eps_r = 6 *"} <= set(entries)
    config = write_config("c.yaml", parameters=grid, charts=[{"kind": "pareto", "of": of}])
    assert "less is better" in cli("run", config, "-o", "out").err
    assert "less is better" in Path("out/report.html").read_text(encoding="utf-8")
    assert "less is better" in cli("plot", "out", "--of", "a_mm,gain_dbic").err


def test_the_users_own_quantities_and_columns_are_drawn_like_ours(tmp_path):
    config = {
        "cases": [{"eps_r": 2.2, "price": 9}, {"eps_r": 3, "price": 5}, {"eps_r": 4, "price": 2}],
        "parameters": {"h_over_lambda0": span(0.01, 0.03, 3)},
        "define": {"cost": "price * h_over_lambda0"},
        "require": {"price": {"max": 6}},
        "best": {"by": "cost", "goal": "min"},
        "outputs": [],
    }
    ds = sweep.run(config, tmp_path / "out")
    colours = sweep.plot.map(ds, "cost", ax=axes()).collections[0].get_array()
    np.testing.assert_allclose(colours, np.outer([0.01, 0.02, 0.03], [9, 5, 2]))
    ax = sweep.plot.curves(ds, "price", ax=axes())
    assert ax.lines[0].get_ydata().tolist() == [9, 5, 2]
    assert "your limit: ≤ 6" in legend(ax)
    front = line(
        sweep.plot.pareto(ds, ["price", "q_total"], ["min", "min"], ax=axes()), "Pareto front"
    )
    assert sorted(front.get_xdata()) == [2, 5]
    stems = [file.stem for file in sweep.write_report(tmp_path / "out")]
    assert {"curves-cost-case-h_over_lambda0", "curves-price-case"} <= set(stems)


@pytest.mark.parametrize("chart", [{"kind": "feasibility"}, {"kind": "map", "of": "q_total"}])
def test_nothing_touches_the_edge_of_a_saved_chart(chart, tmp_path):
    grid = {"eps_r": span(1, 12, 8), "h_over_lambda0": span(0.01, 0.1, 10)}
    config = {"parameters": grid, "require": {"q_total": {"max": 50}}, "charts": [chart]}
    sweep.run(config, tmp_path / "out")
    picture = imread(sweep.write_report(tmp_path / "out")[0])
    assert all((edge == 1).all() for edge in (picture[[0, -1]], picture[:, [0, -1]]))
