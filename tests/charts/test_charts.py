import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from helpers import EXAMPLE, ROGERS, ROGERS_FLAGS, span, start, write_config
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import font_manager, pyplot, rc_context
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text

import sweep
from sweep.charts import figure, kinds
from sweep.charts.kinds.pareto import undominated
from sweep.charts.style import LOOKS
from sweep.config.chart_kinds import KINDS, FoldRule
from sweep.engine.running import execute
from sweep.results.views import pixels, slabs, status
from sweep.results.views.status import Status
from sweep.results.views.view import View

GRID = {
    "eps_r": span(1, 12, 12),
    "h_over_lambda0": span(0.004, 0.05, 8),
    "vswr": [1.5, 2, 3],
    "x": span(0.5, 2, 16),
}
CONFIG = {"parameters": GRID, "require": {"bandwidth_percent": {"min": 1}}}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def ds():
    return sweep.run(CONFIG)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_status_says_which_limit_fails():
    view = View(
        sweep.run(
            {
                "parameters": EXAMPLE | {"vswr": [1.5, 2, 3], "x": [1, 1.3]},
                "require": CONFIG["require"],
            }
        )
    )
    holds = {name: view.read(name, ["vswr", "x"]) for name in status.booleans(view)}
    names = status.names(view)
    assert [[names[code] for code in row] for row in status.classify(view, holds)] == [
        ["fails (11): mode split", "fails (11) and (12)"],
        ["fails bandwidth_percent ≥ 1", "fails (12): limits on x"],
        ["acceptable", "fails (12): limits on x"],
    ]


@pytest.mark.parametrize("fold", ["any", "all", "share"])
def test_folds_equal_xarray_whether_stored_or_not(ds, fold):
    expected = getattr(ds.acceptable, fold.replace("share", "mean"))(["h_over_lambda0", "eps_r"]).T
    for result in (ds, sweep.run(CONFIG | {"outputs": []})):
        image = pixels.image(View(result), "acceptable", ["x", "vswr"], FoldRule(fold))
        np.testing.assert_allclose(image, expected)


def test_a_thin_band_survives_the_reduction_to_pixels(tmp_path, monkeypatch):
    monkeypatch.setattr(slabs, "SLAB_BYTES", 2**20)
    limits = {"x_limit_low": 1.00009, "x_limit_high": 1.00011}
    ds = sweep.run(
        {
            "parameters": EXAMPLE | limits | {"vswr": span(2, 3, 500), "x": span(2, 0.5, 15001)},
            "outputs": ["feasible"],
        }
    )
    assert ds.feasible.any("vswr").sum() == 1
    image = pixels.image(View(ds), "feasible", ["vswr", "x"])
    assert image.shape == (400, 400)
    assert np.flatnonzero(image.all(axis=0)).tolist() == [133]
    ax = sweep.plot.feasibility(ds, ax=Figure().add_subplot())
    ax.figure.savefig(tmp_path / "band.png", dpi=150)
    green = (
        abs(imread(tmp_path / "band.png")[..., :3] - to_rgb(LOOKS[Status.PASSES].fill)) < 0.1
    ).all(axis=2)
    assert green.sum(axis=1).max() > 500


def test_each_kind_has_a_drawing_and_a_function():
    modules = {file.stem for file in Path(kinds.__file__).parent.glob("[!_]*.py")}
    assert modules == set(KINDS) == set(sweep.plot.__all__)
    assert all(callable(figure.drawer(kind)) for kind in KINDS.values())


def test_the_help_lists_the_kinds_without_heavy_imports():
    command = [sys.executable, "-X", "importtime", "-m", "sweep", "plot", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(name in ran.stdout for name in KINDS)
    imported = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "matplotlib"}


def test_a_share_is_known_whatever_its_label():
    means = {"share": "feasible", "mean": "aspect_ratio"}
    reduce = {name: {"of": of, "op": "mean", "over": ["x"]} for name, of in means.items()}
    ds = sweep.run({"parameters": GRID, "reduce": reduce})
    ds["share"].attrs["long_name"], ds["mean"].attrs["long_name"] = "Anteil", "market share"
    assert [View(ds).is_share(name) for name in means] == [True, False]
    # As version 0.1.0 stored them
    ds["share"].attrs = ds["mean"].attrs = {}
    ds.attrs["identity"] = json.dumps({f"reduce.{n}": json.dumps(r) for n, r in reduce.items()})
    assert [View(ds).is_share(name) for name in means] == [True, False]


def test_plots_take_and_return_axes(ds):
    ax = Figure().add_subplot()
    assert sweep.plot.feasibility(ds, ["vswr", "x"], at={"eps_r": 3.1}, ax=ax) is ax
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("VSWR limit S", "phase parameter x")
    assert ax.get_title("left") == "eps_r = 3; acceptable for some h_over_lambda0"
    assert "fails (11): mode split" in legend(ax)
    assert "not acceptable" in legend(sweep.plot.map(ds, "bandwidth_percent", at={"vswr": 2}))
    assert [ax.get_title() for ax in sweep.plot.map(ds, "q_total", facet="vswr")] == [
        "vswr = 1.5",
        "vswr = 2",
        "vswr = 3",
    ]


def test_curves_and_locus_draw_the_right_values(ds):
    part = ds.isel(eps_r=[2], h_over_lambda0=3)
    ax = sweep.plot.curves(part, "aspect_ratio", "x", ax=Figure().add_subplot())
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), part.aspect_ratio[0])
    x0, y0 = sweep.plot.feed_locus(ds, [0.9], ax=Figure().add_subplot()).lines[0].get_data()
    np.testing.assert_allclose(np.cos(np.pi * x0), 0.9 * np.cos(np.pi * y0), atol=1e-12)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1))
def test_undominated(points):
    expected = {
        p for p in points if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points)
    }
    assert sorted(points[n] for n in undominated(np.array(points, float))) == sorted(expected)


def test_the_front_does_not_depend_on_slabs(ds, monkeypatch):
    def front():
        ax = sweep.plot.pareto(ds, ["bandwidth_percent", "eps_r"], ax=Figure().add_subplot())
        return ax.lines[1].get_xydata()

    whole = front()
    best = ds.bandwidth_percent.where(ds.acceptable).max(["h_over_lambda0", "vswr", "x"])
    np.testing.assert_array_equal(whole, np.column_stack([best, best.eps_r]))
    monkeypatch.setattr(slabs, "SLAB_BYTES", 16000)
    np.testing.assert_array_equal(front(), whole)


@pytest.mark.parametrize(
    ("chart", "message"),
    [
        ({"kind": "feasability"}, "Did you mean 'feasibility'"),
        ({"kind": "feasibility", "axes": ["vswr", "feed_y"]}, "not an axis"),
        ({"kind": "feasibility", "at": {"eps_r": 20}}, "off this axis"),
        ({"kind": "feasibility", "axes": ["x"], "facet": "x"}, "twice"),
        ({"kind": "feasibility", "facet": "eps_r"}, "limit of 24 facets"),
        ({"kind": "map"}, "one quantity"),
        ({"kind": "map", "of": "q_model"}, "not a number"),
    ],
)
def test_a_bad_chart_is_refused_before_the_run(cli, chart, message):
    code, _, err = cli(
        "run", write_config("c.yaml", parameters=GRID | {"eps_r": span(1, 12, 25)}, charts=[chart])
    )
    assert code == 2
    assert message in err
    assert not Path("results").exists()


def test_plot_draws_a_stored_result_without_computing(cli, monkeypatch):
    sweep.run(CONFIG, "out")
    monkeypatch.setattr(execute, "in_memory", lambda *_: pytest.fail("computed"))
    for kind, signature in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")):
        out = cli("plot", "out", "--of", "q_total", "--at", "vswr=2", "--format", kind).out
        assert Path(out.strip()).read_bytes().startswith(signature)
    assert len(cli("plot", "out").out.splitlines()) == 5
    assert "--axes: 'y' is not an axis" in cli("plot", "out", "--axes", "x,y").err


AXES = {
    "eps_r": [1, 2.2, 4.4, 10, 12, 100],
    "thickness": ["0.1 mm", "1 mm", "1.6 mm", "3 mm", "20 mm", "60 mm"],
    "vswr": [1, 1.5, 2, 2.5, 3, 100],
    "x": [0.001, 0.5, 0.9, 1, 1.2, 50],
    "laminate": ["FR4", "RO3003", "5880"],
}
QUANTITIES = ["q_total", "axial_ratio_db", "feed_x_mm", "feasible", "eps_r", "r"]


@st.composite
def odd_sweeps(draw):
    parameters = {"frequency": "2.4 GHz"}
    for name in draw(st.permutations(list(AXES))):
        values = st.sampled_from(AXES[name])
        parameters[name] = draw(
            values | st.lists(values, min_size=1, max_size=7) | st.just(AXES[name])
        )
    axes = [name for name, value in parameters.items() if isinstance(value, list)]
    kind, count = draw(
        st.sampled_from([("feasibility", 0), ("map", 1), ("curves", 1), ("pareto", 2)])
    )
    chart = {"kind": kind, "of": draw(st.permutations(QUANTITIES))[:count]}
    chart["fold"] = draw(st.sampled_from(["any", "all", "share"]))
    return {
        "parameters": parameters,
        "outputs": draw(st.sampled_from([None, QUANTITIES[:4]])),
        "require": draw(st.sampled_from([{}, {"gain_dbic": {"min": 6}, "matched": True}])),
        "reduce": {
            "r": {
                "of": "feasible",
                "op": draw(st.sampled_from(["mean", "any", "count"])),
                "over": axes[:1],
            }
        },
        "charts": draw(st.sampled_from([None, [chart], [chart | {"facet": (axes or [None])[-1]}]])),
    }


@settings(max_examples=12)
@given(odd_sweeps())
def test_any_sweep_is_drawn_unless_it_lacks_the_axes(cli, config):
    code, out, err = cli("run", write_config("c.yaml", **config), "--overwrite")
    if lacks_axes(config):
        assert code == 2
        assert "axes" in err or "not an axis" in err
    else:
        assert (code, "report.html" in out) == (0, True), err
        assert len(list(Path("results/c/charts").glob("*.png"))) >= 1


def lacks_axes(config):
    """Whether the chart that was asked for needs more axes than the sweep has left for it."""
    axes = {name for name, value in config["parameters"].items() if isinstance(value, list)}
    if config["charts"] is None:
        return False
    (chart,) = config["charts"]
    free = axes - {chart.get("facet")}
    return len(free) < {"feasibility": 1, "map": 2, "curves": 1, "pareto": 0}[chart["kind"]]


def test_the_users_matplotlib_settings_do_not_reach_the_files(cli):
    config = write_config("c.yaml", parameters=ROGERS | {"x": [0.9, 1], "vswr": [2, 3]})
    assert cli("run", config, "-o", "plain").status == 0
    assert cli("design", *ROGERS_FLAGS, "-o", "plain/design").status == 0
    odd = {"text.usetex": True, "savefig.bbox": "tight", "font.size": 30, "axes.facecolor": "k"}
    with rc_context(odd):
        assert cli("run", config, "-o", "odd").status == 0
        assert cli("design", *ROGERS_FLAGS, "-o", "odd/design").status == 0
    pictures = [file.relative_to("plain") for file in Path("plain").rglob("*.png")]
    assert {file.parent.name for file in pictures} == {"charts", "design"}
    assert all(Path("odd", p).read_bytes() == Path("plain", p).read_bytes() for p in pictures)


def test_a_notebooks_backend_does_not_stop_the_command(tmp_path):
    config = write_config(tmp_path / "c.yaml", parameters=EXAMPLE)
    process = start("run", config, "-o", tmp_path / "out", env=os.environ | {"MPLBACKEND": "gone"})
    _, err = process.communicate()
    assert process.returncode == 0, err


@pytest.mark.parametrize("own_axes", [True, False])
def test_plots_need_no_latex(ds, own_axes):
    with rc_context({"text.usetex": True}):
        ax = sweep.plot.map(ds, "q_total", ax=Figure().add_subplot() if own_axes else None)
        ax.figure.draw_without_rendering()
    assert not any(text.get_usetex() for text in ax.findobj(Text))


@pytest.mark.filterwarnings("error:Glyph")
def test_a_label_in_another_script_finds_an_installed_font(tmp_path, monkeypatch):
    font = TTFont(font_manager.findfont("DejaVu Sans"))
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap[ord("板")] = "A"
    for record in font["name"].names:
        record.string = "Board Script"
    font.save(tmp_path / "board.ttf")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", font_manager.fontManager.ttflist[:])
    font_manager.fontManager.addfont(tmp_path / "board.ttf")
    cases = [{"eps_r": 2, "note": "板"}, {"eps_r": 3, "note": "板板"}]
    ds = sweep.run({"cases": cases, "parameters": {"h_over_lambda0": 0.01, "x": [1, 2]}})
    for axes in (["x", "case"], ["case", "x"]):  # in the legend, and on the ticks
        ax = sweep.plot.curves(ds, "aspect_ratio", axes)
        ax.figure.savefig(tmp_path / "chart.png")
        assert any("板" in text.get_text() for text in ax.findobj(Text))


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


def test_users_text_is_not_read_as_mathematics(cli):
    cases = [{"eps_r": 2, "note": r"$\bad{$"}, {"eps_r": 3, "note": "<b>"}]
    charts = [
        {
            "kind": "curves",
            "of": "aspect_ratio",
            "axes": ["x", "case"],
            "title": "$x$",
            "format": "svg",
        },
        {"kind": "feasibility"},
    ]
    assert (
        cli(
            "run",
            write_config(
                "c.yaml",
                cases=cases,
                parameters={"h_over_lambda0": 0.01, "x": [1, 2]},
                charts=charts,
            ),
        ).status
        == 0
    )
    drawing = Path("results/c/charts/curves-aspect_ratio-x-case.svg").read_text(encoding="utf-8")
    assert "Oblique" not in drawing  # the font of mathematics
    assert "<b>" not in drawing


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
