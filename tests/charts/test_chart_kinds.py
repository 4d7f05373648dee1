"""Maps, curves and charts of feasibility draw the right values, limits and names."""

import subprocess
import sys
from math import log10

import numpy as np
import pytest
from chart_helpers import axes, drawn, legend, line
from helpers import ROGERS, span
from matplotlib.figure import Figure

import sweep
from sweep.charts import figure, gallery, style
from sweep.config.schema import KINDS
from sweep.results.view import View


def test_each_kind_has_a_drawing_and_a_function():
    assert set(figure.DRAWERS) == set(KINDS) == set(sweep.plot.__all__)


def test_the_help_lists_the_kinds_without_heavy_imports():
    command = [sys.executable, "-X", "importtime", "-m", "sweep", "plot", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(name in ran.stdout for name in KINDS)
    imported = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "matplotlib"}


@pytest.mark.slow
def test_plots_take_and_return_axes(ds):
    ax = Figure().add_subplot()
    assert sweep.plot.feasibility(ds, ["vswr", "x"], at={"eps_r": 3.1}, ax=ax) is ax
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("VSWR limit S", "phase parameter x")
    assert ax.get_title("left") == "εᵣ = 3; acceptable for some h/λ₀"
    assert "fails (11): mode split" in legend(ax)
    assert "not acceptable" in legend(sweep.plot.map(ds, "bandwidth_percent", at={"vswr": 2}))
    assert [ax.get_title() for ax in sweep.plot.map(ds, "q_total", facet="vswr")] == [
        "VSWR limit = 1.5",
        "VSWR limit = 2",
        "VSWR limit = 3",
    ]


def test_curves_and_locus_draw_the_right_values(ds):
    part = ds.isel(eps_r=[2], h_over_lambda0=3)
    ax = sweep.plot.curves(part, "aspect_ratio", "x", ax=Figure().add_subplot())
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), part.aspect_ratio[0])
    x0, y0 = sweep.plot.feed_locus(ds, [0.9], ax=Figure().add_subplot()).lines[0].get_data()
    np.testing.assert_allclose(np.cos(np.pi * x0), 0.9 * np.cos(np.pi * y0), atol=1e-12)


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
        if is_outside:
            lowest = ax.patches[-1].get_path().vertices[:, 1].min()
            assert lowest == pytest.approx(0.05, abs=3e-4)


def paper_q(eps_r, t):
    """Returns Q by the paper's (9) and (10)."""
    cubic = 0.000009 * eps_r**3 - 0.0002 * eps_r**2 + 0.00277 * eps_r + 0.0013
    return 100 / (t / cubic + 0.0008 / t**1.2)


def test_boundaries_and_contours_are_the_true_curves_on_a_coarse_grid():
    grid = {"eps_r": span(1, 12, 3), "h_over_lambda0": span(0.01, 0.04, 3)}
    ds = sweep.run({"parameters": grid, "require": {"q_total": {"max": 50}}})
    ax = sweep.plot.feasibility(ds, ax=axes())
    eps_r, t = ax.patches[0].get_path().vertices.T
    is_inside = (eps_r > 1.1) & (eps_r < 11.9) & (t > 0.0102) & (t < 0.0398)
    assert is_inside.sum() > 200
    np.testing.assert_allclose(paper_q(eps_r, t)[is_inside], 50, rtol=0.005)
    (name,) = (text for text in ax.texts if text.get_text() == "Q ≤ 50")
    assert paper_q(*name.get_position()) == pytest.approx(50, rel=0.005)
    contours = [text for text in sweep.plot.map(ds, "q_total").texts if text.get_text().isdigit()]
    assert len(contours) >= 4
    for text in contours:
        assert paper_q(*text.get_position()) == pytest.approx(int(text.get_text()), rel=1e-3)


def test_a_short_list_stays_cells():
    grid = {"eps_r": [2, 3, 4], "h_over_lambda0": [0.01, 0.02]}
    ds = sweep.run({"parameters": grid, "require": {"eps_r": {"max": 3}}})
    assert sweep.plot.map(ds, "q_total").collections[0].get_array().shape == (2, 3)


def test_a_derived_dataset_is_drawn_as_it_stands(ds):
    q = ds[["q_total"]]
    for derived, name, factor in (
        (q - 3 * q, "q_total", -2),  # which keeps the attributes of a result
        (ds.assign(q_total=2 * ds.q_total), "q_total", 2),
        (ds.assign(half=ds.q_total / 2), "half", 0.5),
        (q.drop_attrs().rename(q_total="mine"), "mine", 1),
    ):
        colours = sweep.plot.map(derived, name, ax=axes()).collections[0].get_array()
        np.testing.assert_allclose(colours.T, factor * ds.q_total)
    assert "100" in [text.get_text() for text in sweep.plot.map(2 * q, "q_total").texts]
    share = sweep.plot.curves(ds[["feasible"]].mean(["eps_r", "x"]), "feasible", "vswr").lines[0]
    np.testing.assert_allclose(share.get_ydata(), ds.feasible[:, 4].mean(["eps_r", "x"]))
    with pytest.raises(sweep.ConfigError, match="no true/false `feasible`"):
        sweep.plot.feasibility(q.drop_attrs())


def test_marks_stand_at_their_points_and_only_on_their_own_slice(ds):
    marks = {"$mine$": {"vswr": 2, "x": 1.225}, "other": {"vswr": 2, "x": 1, "eps_r": 9}}
    marks["beyond"] = {"vswr": 2, "x": 9}
    ax = sweep.plot.feasibility(ds, ["vswr", "x"], at={"eps_r": 3}, marks=marks)
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[1, 1.225]]]  # the second cell
    assert r"\$mine\$" in [text.get_text() for text in ax.texts]
    with pytest.raises(sweep.ConfigError, match=r"marks.*needs a value of x"):
        sweep.plot.feasibility(ds, ["vswr", "x"], marks={"mine": {"vswr": 2}})


@pytest.mark.slow
@pytest.mark.parametrize("of", ["q_total", "bandwidth_percent", "aspect_ratio"])
def test_contour_labels_touch_neither_the_frame_nor_each_other(of):
    substrates = {"eps_r": span(1, 12, 80), "h_over_lambda0": span(0.004, 0.05, 80)}
    ax = Figure().subplots()
    sweep.plot.map(sweep.run({"parameters": substrates}), of, list(substrates), ax=ax)
    ax.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.texts if label.get_text()[0].isdigit()]
    assert len(boxes) >= 4
    assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


@pytest.mark.slow
@pytest.mark.parametrize("outputs", [None, ["bandwidth_percent"], ["feasible"]])
def test_masked_points_neither_pass_nor_fail(outputs):
    grid = {"eps_r": [2, 2.7, 10], "h_over_lambda0": 0.008, "vswr": [3, 4]}
    ds = sweep.run({"parameters": grid, "require": {"q_total": {"max": 900}}, "outputs": outputs})
    assert legend(sweep.plot.feasibility(ds)) == ["acceptable"]
    masked = ds.where(ds.eps_r < 5)
    assert legend(sweep.plot.feasibility(masked, ["eps_r", "vswr"])) == ["acceptable", "masked"]
    assert legend(sweep.plot.feasibility(masked, "vswr", fold="all")) == ["acceptable"]
    assert legend(sweep.plot.map(masked, "bandwidth_percent")) == ["masked"]
    curve = sweep.plot.curves(masked, "q_total", "eps_r", at={"vswr": 3})
    assert legend(curve) == ["your limit: ≤ 900"]
    assert curve.lines[0].get_ydata().mask.tolist() == [False, False, True]
    share = sweep.plot.feasibility(masked, "vswr", fold="share").collections[0].get_array()
    assert share.ravel().tolist() == [100, 100]
    front = sweep.plot.pareto(masked, ["eps_r", "vswr"]).lines[1].get_xydata()
    assert front.tolist() == [[2.7, 4]]


@pytest.mark.slow
def test_every_board_is_named_and_none_is_joined_to_another():
    stock = {"laminate": "all", "thickness": "stock", "frequency": "2.4 GHz", "x": "best"}
    with pytest.warns(sweep.SweepWarning, match="Left out"):
        ds = sweep.run({"parameters": stock, "outputs": []})
    ax = drawn(gallery.charts(View(ds))[1])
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


@pytest.mark.slow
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


def test_a_chart_with_nothing_to_draw_says_why(ds):
    patch = {"a_mm": 28, "b_mm": 37, "feed_x_mm": [6, 7, 8], "feed_y_mm": 18.5}
    ax = sweep.plot.curves(sweep.run({"parameters": ROGERS | patch}), "axial_ratio_db", ax=axes())
    assert "polarization is linear" in ax.texts[0].get_text()
    with pytest.raises(sweep.ConfigError, match="no value of eps_r is left"):
        sweep.plot.map(ds.sel(eps_r=slice(20, 30)), "q_total")
