import json

import dask
import numpy as np
import pytest
import xarray as xr
import yaml
from helpers import span
from hypothesis import given
from hypothesis import strategies as st

import sweep
from sweep.config.load import load
from sweep.engine.graph import Call
from sweep.model.plan import Plan
from tests.oracles import paper_in_numpy

GRID = {
    "eps_r": span(1, 12, 7),
    "h_over_lambda0": span(0.004, 0.05, 5),
    "vswr": span(1.5, 3, 6),
    "x": span(0.5, 2, 21),
    "feed_y": [0.1, 0.4],
}


@pytest.fixture(scope="module")
def whole():
    return sweep.run({"parameters": GRID})


@pytest.mark.slow
@given(
    st.permutations(list(GRID)),
    st.sampled_from([5, 64, 10**5]),
    st.sampled_from([900, 10**7]),
    st.integers(1, 3),
)
def test_axis_order_blocks_and_workers_change_nothing(cut, whole, order, tile, block, workers):
    cut(tile, block)
    ds = sweep.run({"parameters": {name: GRID[name] for name in order}}, workers=workers)
    assert ds.feasible.dims == tuple(name for name in order if name != "feed_y")
    xr.testing.assert_equal(ds.transpose(*GRID), whole)


@pytest.mark.slow
@given(
    st.permutations(range(4)),
    st.lists(st.sampled_from([1, 3, 17, 40]), min_size=4, max_size=4),
    st.integers(0, 99),
)
def test_mask_equals_numpy_in_any_shape(order, sizes, seed):
    random = np.random.default_rng(seed)
    spans = {"eps_r": (1, 12), "h_over_lambda0": (0.004, 0.05), "vswr": (1.5, 3), "x": (0.7, 1.4)}
    axes = [
        xr.DataArray(random.uniform(*s, n), dims=name)
        for (name, s), n in zip(spans.items(), sizes, strict=True)
    ]
    ds = sweep.run(
        {"parameters": {axes[n].dims[0]: axes[n].values for n in order}, "outputs": ["feasible"]}
    )
    np.testing.assert_array_equal(
        ds.feasible.transpose(*spans), paper_in_numpy.feasible(*np.ix_(*axes))
    )


def test_each_variable_has_only_its_own_axes_and_its_labels():
    ds = sweep.run({"parameters": GRID})
    assert ds.q_total.dims == ("eps_r", "h_over_lambda0")
    assert ds.aspect_ratio.dims == ("eps_r", "h_over_lambda0", "x")
    assert ds.criterion_12.dims == ("x",)
    assert ds.feed_x.dims == ("x", "feed_y")
    assert ds.feasible.dtype == bool
    assert all(
        v.attrs["long_name"] and v.attrs["units"] and v.attrs["equation"]
        for v in ds.data_vars.values()
    )
    assert (ds.attrs["format_version"], ds.attrs["q_model"]) == (4, "paper")
    assert json.loads(ds.attrs["versions"])["numpy"] == np.__version__
    xr.testing.assert_equal(sweep.run(yaml.safe_load(ds.attrs["config"])), ds)


def test_only_what_is_asked_for_is_computed():
    plan = Plan(load({"parameters": GRID, "outputs": ["q_total"]}))
    assert [
        n.kernel.function.__name__ for n in plan.schedule.scans[0].nodes if isinstance(n, Call)
    ] == ["q_total"]
    assert not sweep.run({"parameters": GRID, "outputs": []}).data_vars


def test_a_count_over_x_builds_no_mask():
    plan = Plan(load({"parameters": GRID, "reduce": {"n": {"of": "feasible", "op": "count"}}}))
    assert not any("x" in node.dims for node in plan.schedule.scans[0].nodes)


def test_lazy_computes_nothing_until_asked(cut):
    cut(50, 900, few=4)
    reduce = {
        "n": {"of": "feasible", "op": "count"},
        "m": {"of": "aspect_ratio", "op": "max", "over": "x"},
    }
    config = {
        "parameters": GRID,
        "outputs": ["feasible", "q_total", "q_model"],
        "reduce": reduce,
        "best": {"by": "q_total"},
    }
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        ds = sweep.run(config, lazy=True)
    assert ds.feasible.data.npartitions > 1
    xr.testing.assert_identical(ds.compute(), sweep.run(config))


def test_a_result_too_large_for_memory_is_refused():
    config = {
        "parameters": {
            "eps_r": span(1, 12, 10**5),
            "h_over_lambda0": span(0.004, 0.05, 10**5),
            "x": span(0.5, 2, 10**4),
        }
    }
    with pytest.raises(sweep.ConfigError, match=r"of memory.*out=.*reduce"):
        sweep.run(config)
    assert sweep.plan(config).points == 10**14
