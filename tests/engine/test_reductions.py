import warnings

import numpy as np
import pytest
import xarray as xr
from helpers import EXAMPLE, span
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep

POOLS = {
    "eps_r": [1, 2.2, 4.4, 10],
    "h_over_lambda0": [0.004, 0.02, 0.05],
    "vswr": [1, 1.5, 1.94, 2, 3],
    "x": [0.001, 0.5, 0.816, 1, 1.1, 1.225, 1.3],
    "feed_y": [0, 0.1, 0.5],
}
FLAGS = ["feasible", "acceptable", "criterion_11", "criterion_12", "in_model_range"]
NUMBERS = ["q_total", "bandwidth_percent", "aspect_ratio", "feed_x", "feasible_x_min"]
REQUIRE = [{}, {"bandwidth_percent": {"min": 1.5}}, {"aspect_ratio": {"max": 1.03}}]


@st.composite
def reductions(draw):
    names = draw(st.permutations(list(POOLS)))
    axes = {
        name: draw(st.lists(st.sampled_from(POOLS[name]), min_size=1, max_size=5, unique=True))
        for name in names
    }
    of = draw(st.sampled_from(FLAGS + NUMBERS))
    op = draw(
        st.sampled_from(
            ["count", "mean", "min", "max", "argmin", "argmax"] + ["any", "all"] * (of in FLAGS)
        )
    )
    over = draw(st.lists(st.sampled_from(names), min_size=1, unique=True))
    return axes, {"of": of, "op": op, "over": over, "where": draw(st.sampled_from([None, *FLAGS]))}


def in_xarray(ds, axes, spec):
    over, op = [name for name in axes if name in spec["over"]], spec["op"]
    values, keep, *_ = xr.broadcast(
        ds[spec["of"]],
        ds[spec["where"]] if spec["where"] else xr.DataArray(True),
        *(ds[d] for d in over),
    )
    if values.dtype == bool and op in ("count", "any", "all"):
        return {
            "r": (values | ~keep).all(over)
            if op == "all"
            else getattr(values & keep, op.replace("count", "sum"))(over)
        }
    values = values.where(keep).astype(float)
    if not op.startswith("arg"):
        return {"r": getattr(values, op)(over)}
    found = values.notnull().any(over)
    flat = getattr(values.where(found, 0).stack(point=over), op)("point")
    places = zip(over, np.unravel_index(flat.values, [ds.sizes[d] for d in over]), strict=True)
    return {
        "r" if len(over) == 1 else f"r_{d}": flat.copy(data=ds[d].values[at]).where(found)
        for d, at in places
    }


@pytest.mark.slow
@settings(max_examples=400)
@given(
    reductions(),
    st.sampled_from(REQUIRE),
    st.sampled_from([(3, 30, 2), (7, 40, 1000), (10**5, 10**7, 2)]),
    st.sampled_from([None, 1, 12]),
)
def test_equals_xarray(cut, fuse, case, require, sizes, fused_points):
    axes, spec = case
    cut(10**5, 10**7)
    fuse(None)
    with warnings.catch_warnings(action="ignore"):
        expected = in_xarray(sweep.run({"parameters": axes, "require": require}), axes, spec)
    cut(*sizes)
    fuse(fused_points)
    ds = sweep.run({"parameters": axes, "require": require, "reduce": {"r": spec}})
    assert list(ds.data_vars) == list(expected)
    for name, values in expected.items():
        assert ds[name].dtype.kind == values.dtype.kind
        np.testing.assert_allclose(ds[name], values.transpose(*ds[name].dims), 1e-13)


@pytest.mark.slow
@given(st.floats(1.94, 3), st.randoms())
def test_interval_agrees_with_the_mask_on_its_boundaries(vswr, random):
    board = EXAMPLE | {"vswr": vswr, "x_limit_low": 0.6, "x_limit_high": 1.7}
    ends = sweep.run({"parameters": board})
    x = [
        np.nextafter(end, to)
        for end in (float(ends.feasible_x_min), float(ends.feasible_x_max))
        for to in (0, end, 9)
    ]
    random.shuffle(x)
    ds = sweep.run(
        {
            "parameters": board | {"x": x},
            "outputs": ["feasible"],
            "reduce": {"n": {"of": "feasible", "op": "count"}},
        }
    )
    assert ds.n == ds.feasible.sum() == 4


def test_counts_beyond_32_bits():
    parameters = {
        "eps_r": span(2, 12, 100),
        "h_over_lambda0": span(0.004, 0.02, 100),
        "x": span(0.9, 1.1, 10**6),
    }
    assert (
        sweep.run({"parameters": parameters, "reduce": {"n": {"of": "feasible", "op": "count"}}}).n
        == 10**10
    )


@pytest.mark.parametrize("goal", ["max", "min"])
@pytest.mark.parametrize("count", [7, 200])
def test_best_lists_acceptable_points_in_order(cut, goal, count):
    cut(11, 100)
    parameters = {
        "eps_r": span(1, 12, 6),
        "h_over_lambda0": span(0.004, 0.05, 5),
        "x": [0.5, 0.9, 1.1],
    }
    best = {"by": "bandwidth_percent", "goal": goal, "count": count, "show": "aspect_ratio"}
    ds = sweep.run({"parameters": parameters, "require": {"q_total": {"min": 30}}, "best": best})
    table = (
        ds[["bandwidth_percent", "aspect_ratio", "acceptable"]]
        .to_dataframe(list(parameters))
        .reset_index()
    )
    table = table[table.acceptable].sort_values(
        "bandwidth_percent", ascending=goal == "min", kind="stable"
    )[:count]
    for name in (*parameters, "bandwidth_percent", "aspect_ratio"):
        np.testing.assert_array_equal(ds[f"best_{name}"].dropna("rank"), table[name])


def test_argmax_names_a_laminate():
    parameters = {
        "laminate": ["RO3010", "5880", "RO4003C"],
        "frequency": "2 GHz",
        "thickness": "1.5 mm",
        "vswr": [1.5, 2],
    }
    spec = {"of": "q_total", "op": "argmax", "over": "laminate", "where": "feasible"}
    assert list(sweep.run({"parameters": parameters, "reduce": {"sharpest": spec}}).sharpest) == [
        "",
        "RO3010",
    ]
