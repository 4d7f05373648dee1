"""The public surface: its names, its documents, and the formulas."""

import doctest
import inspect
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import DATA, EXAMPLE, ROGERS, ROGERS_FLAGS, span

import sweep
from sweep import formulas
from sweep.model.parameters import NAMES, TOP_LEVEL
from sweep.verifying import run

FUNCTIONS = [
    getattr(module, name)
    for module in (sweep, formulas, sweep.plot)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:A coarse mesh")
@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_the_docstring_names_each_argument_and_its_example_runs(function, tmp_path, monkeypatch):
    for name in inspect.signature(function).parameters:
        assert re.search(rf"(?m)^[\w*, ]*\b{name}\b[\w*, ]*$", inspect.getdoc(function))
    if function in (sweep.verify, sweep.tune) and not run.is_installed():
        pytest.skip("openEMS is not installed")
    monkeypatch.chdir(tmp_path)
    (example,) = doctest.DocTestFinder().find(function, globs={"sweep": sweep})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


def test_formulas_equal_the_reference_points():
    p = pd.read_csv(DATA / "paper-points.csv")
    found = {
        "q_total": formulas.q_total(p.eps_r, p.h_over_lambda0),
        "bandwidth_percent": formulas.bandwidth_percent(p.eps_r, p.h_over_lambda0, p.vswr),
        "aspect_ratio": formulas.aspect_ratio(p.q_total, p.x),
        "feed_x": formulas.feed_x(p.x, p.feed_y),
        "feasible": formulas.feasible(p.eps_r, p.h_over_lambda0, p.vswr, p.x),
    }
    for name, values in found.items():
        np.testing.assert_allclose(values, p[name], 1e-12, err_msg=name)


def test_formulas_keep_labels_and_laziness_and_equal_a_sweep():
    grid = {"eps_r": span(1, 12, 9), "vswr": span(1.5, 3, 7), "x": span(0.5, 2, 11)}
    ds = sweep.run({"parameters": EXAMPLE | grid})
    lazy = xr.DataArray(ds.eps_r.values, ds.eps_r.coords).chunk(4)
    mask = formulas.feasible(lazy, 0.008, ds.vswr, ds.x)
    assert (mask.name, mask.dtype, bool(mask.chunks)) == ("feasible", bool, True)
    xr.testing.assert_equal(mask, ds.feasible)
    xr.testing.assert_identical(formulas.aspect_ratio(ds.q_total, ds.x), ds.aspect_ratio)


def test_formulas_broadcast_and_give_plain_numbers():
    assert formulas.q_total(np.array([[2], [3]], np.int8), [0.01, 0.02, 0.03]).shape == (2, 3)
    assert formulas.q_total([], 0.01).shape == (0,)
    assert type(formulas.q_total(2.7, 0.008)) is float
    assert formulas.feasible(2.7, 0.008, 2, 1) is True


def test_what_cannot_exist_is_nan_or_infeasible():
    assert np.isnan(formulas.q_total([0.5, 2, 2, np.nan], [0.01, 0, 1.6, 0.01])).all()
    assert np.isnan(formulas.aspect_ratio([-75, 0.4, 75], [-1, 1, 0])).all()
    assert np.isnan(formulas.bandwidth_percent(2.7, 0.008, 0.5))
    assert formulas.feasible(0.5, 0.008, 2, 1) is False
    with pytest.raises(sweep.ConfigError, match="`h_over_lambda0` is not made of real numbers"):
        formulas.q_total(2.7, "1.5 mm")


def test_every_parameter_has_a_flag(cli):
    text = cli("design", "--help").out
    for name in (*NAMES, *TOP_LEVEL):
        assert f"--{name.replace('_', '-')} " in text


def test_a_tolerance_flag_gives_the_yield(cli):
    assert "Yield" not in cli("design", *ROGERS_FLAGS).out
    assert re.search(
        r"Yield +\d+ %", cli("design", *ROGERS_FLAGS, "--etching-tolerance", "1mil").out
    )


@pytest.mark.slow
def test_messages_name_what_the_caller_typed(cli):
    sweep.design(**ROGERS, out="d")
    with pytest.raises(sweep.ConfigError, match="Add overwrite=True, or give another `out`"):
        sweep.design(**ROGERS, x=1, out="d")
    assert (
        "Add --overwrite, or give another -o"
        in cli("design", *ROGERS_FLAGS, "--x", 1, "-o", "d").err
    )
    with pytest.raises(sweep.ConfigError, match=r"^`eps_r`: 0\.5 is out of range"):
        sweep.design(**ROGERS, eps_r=0.5)
    with pytest.raises(sweep.ConfigError, match=r"^`frequency` or `wavelength` is missing"):
        sweep.design(**EXAMPLE)


@pytest.mark.slow
def test_the_response_passes_through_the_design(tmp_path):
    patch = sweep.design(**ROGERS, out=tmp_path)
    for curves in (sweep.response(tmp_path), sweep.response(**ROGERS)):
        at = curves.sel(frequency=2.4, method="nearest")
        assert {name: float(at[name]) for name in at} == pytest.approx(
            {name: patch[name] for name in at}, abs=1e-6
        )


@pytest.mark.parametrize("stored", [False, True])
def test_progress_counts_the_blocks(tmp_path, cut, stored):
    cut(50, 900)
    seen = []
    config = {"parameters": EXAMPLE | {"x": span(0.5, 2, 5000)}, "outputs": ["aspect_ratio"]}
    sweep.run(config, tmp_path if stored else None, progress=lambda *step: seen.append(step))
    total = len(seen) - 1
    assert total > 1
    assert seen == [(done, total) for done in range(total + 1)]


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(sweep.SweepWarning) as caught:
        sweep.run({"parameters": EXAMPLE | {"x": [1, 1]}})
    assert caught[0].filename == __file__


def test_a_float32_is_read_without_a_warning():
    ds = sweep.run({"parameters": {"eps_r": np.float32(2.5), "h_over_lambda0": 0.01}})
    assert ds.eps_r == 2.5


def test_a_small_sweep_is_said_to_need_little_more_than_the_libraries():
    parameters = {"eps_r": [2.2, 4.4], "thickness": "1.6 mm", "frequency": "2.4 GHz"}
    assert sweep.plan({"parameters": parameters}).streaming_bytes < 310 * 2**20
