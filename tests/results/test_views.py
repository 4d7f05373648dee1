"""A view gives the same fields, pixels and statuses whether or not they were stored."""

import json

import numpy as np
import pytest
from chart_helpers import CONFIG, GRID
from helpers import EXAMPLE, span
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread

import sweep
from sweep.charts.style import LOOKS
from sweep.config.schema import FoldRule
from sweep.results import pixels
from sweep.results import view as slabs
from sweep.results.pixels import Status
from sweep.results.view import View


@pytest.fixture(scope="module")
def ds():
    return sweep.run(CONFIG)


def test_status_says_which_limit_fails():
    view = View(
        sweep.run(
            {
                "parameters": EXAMPLE | {"vswr": [1.5, 2, 3], "x": [1, 1.3]},
                "require": CONFIG["require"],
            }
        )
    )
    holds = {name: view.read(name, ["vswr", "x"]) for name in pixels.booleans(view)}
    names = pixels.names(view)
    assert [[names[code] for code in row] for row in pixels.classify(view, holds)] == [
        ["fails (11): mode split", "fails (11) and (12)"],
        ["fails bandwidth ≥ 1 %", "fails (12): limits on x"],
        ["acceptable", "fails (12): limits on x"],
    ]


def test_status_tells_the_unbuildable_and_the_off_specification():
    grid = {"thickness": ["0.05 mm", "3.2 mm"], "band": ["1 MHz", "110 MHz"], "x": "best"}
    ds = sweep.run({"parameters": grid | {"laminate": "FR-4", "frequency": "915 MHz"}})
    for result in (ds, ds.drop_vars(list(ds.data_vars))):
        view = View(result)
        holds = {name: view.read(name, ["thickness", "band"]) for name in pixels.booleans(view)}
        assert pixels.classify(view, holds).tolist() == [
            [Status.NOT_BUILDABLE, Status.NOT_BUILDABLE],
            [Status.PASSES, Status.MISSES_SPECIFICATION],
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


def test_sampling_spares_an_axis_that_costs_nothing():
    sizes = pixels.affordable_sizes({"a": 1000, "b": 9000}, lambda s: s["a"], 100, ["a"])
    assert 80 <= sizes["a"] <= 100
    assert sizes["b"] == 9000
