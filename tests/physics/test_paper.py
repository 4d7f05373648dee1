import numpy as np
import pandas as pd
import pytest
from helpers import DATA, EXAMPLE, span
from hypothesis import assume, given
from hypothesis import strategies as st

import sweep
from sweep.model import rules as conditions
from tests.oracles import paper_in_numpy


def point(**parameters):
    return sweep.run({"parameters": EXAMPLE | parameters})


def test_reference_points():
    table = pd.read_csv(DATA / "paper-points.csv", dtype=str)
    ds = sweep.run({"cases": {name: list(table[name]) for name in table.columns[:5]}})
    for name in table.columns[5:9]:
        np.testing.assert_allclose(ds[name], [float(cell) for cell in table[name]], 1e-12)
    for name in table.columns[9:]:
        np.testing.assert_array_equal(ds[name], table[name] == "True")


def test_the_papers_example():
    ds = point(x=1.225)
    assert ds.bandwidth_percent == pytest.approx(0.94, abs=0.005)
    assert ds.q_total == pytest.approx(75.2, abs=0.05)
    assert ds.aspect_ratio == pytest.approx(1.0136, abs=5e-5)
    assert (ds.feasible_x_min, ds.feasible_x_max, ds.feasible) == (0.816, 1.225, True)


def test_interval_of_11_alone():
    ds = point(x_limit_low=0, x_limit_high=10)
    assert ds.feasible_x_min == pytest.approx(0.72765, abs=5e-6)
    assert ds.feasible_x_max == pytest.approx(1.39367, abs=5e-6)


@pytest.mark.slow
@given(st.floats(1, 12), st.floats(0.004, 0.05), st.floats(1.93, 30))
def test_11_solved_for_q_has_the_same_ends_to_the_last_bit(monkeypatch, eps_r, t, vswr):
    monkeypatch.setattr(conditions, "MANY_BOARDS", 0)
    board = {"eps_r": eps_r, "h_over_lambda0": t, "x_limit_low": 0, "x_limit_high": 100}
    ends = point(**board, vswr=vswr)
    low, high = float(ends.feasible_x_min), float(ends.feasible_x_max)
    assume(low < high)
    x = [np.nextafter(low, 0), low, high, np.nextafter(high, 100)]
    assert list(point(**board, vswr=vswr, x=x).criterion_11) == [False, True, True, False]


def test_few_x_on_many_boards_equal_numpy():
    axes = {
        "eps_r": np.linspace(1, 12, 300),
        "h_over_lambda0": np.linspace(0.004, 0.05, 300),
        "vswr": np.linspace(1, 3, 21),
        "x": np.array([0.001, 0.82, 1.2, 1, 1.3]),
    }
    config = {"parameters": {n: list(axis) for n, axis in axes.items()}, "outputs": ["feasible"]}
    expected = paper_in_numpy.feasible(*np.ix_(*axes.values()))
    assert 0 < expected.mean() < 1
    np.testing.assert_array_equal(sweep.run(config).feasible, expected)


@pytest.mark.parametrize(("split_factor", "floor"), [(1.5, 1.925), (2, 1.64)])
def test_vswr_floor(split_factor, floor):
    ds = point(
        eps_r=span(1, 12, 23),
        h_over_lambda0=span(0.002, 0.05, 25),
        vswr=[floor, floor + 0.02],
        split_factor=split_factor,
    )
    assert list(ds.feasible.any(["eps_r", "h_over_lambda0"])) == [False, True]
    assert ds.feasible_x_min.sel(vswr=floor).isnull().all()


@pytest.mark.slow
@given(st.floats(1, 12), st.floats(0.004, 0.05), st.floats(0.5, 0.95), st.floats(0.96, 1.5))
def test_feasible_vswr_min_is_the_threshold(eps_r, t, low, high):
    board = {"eps_r": eps_r, "h_over_lambda0": t, "x_limit_low": low, "x_limit_high": high}
    least = float(point(**board).feasible_vswr_min)
    ds = point(**board, vswr=[least * (1 - 1e-9), least * (1 + 1e-9)])
    assert list(ds.feasible_x_min.notnull()) == [False, True]


@pytest.mark.slow
@given(st.floats(1, 12), st.floats(0.004, 0.05), st.floats(0.816, 1.225), st.floats(0.2, 0.45))
def test_a_design_is_circular_in_equations_1_to_3(eps_r, t, x, feed_y):
    ds = point(eps_r=eps_r, h_over_lambda0=t, x=x, feed_y=feed_y)
    q, ratio = float(ds.q_total), float(ds.aspect_ratio)
    k, k01 = 1 - 0.5j / q, 1 - 1 / (2 * q * x)
    k10 = k01 * ratio
    a = np.cos(np.pi * feed_y) / np.cos(np.pi * float(ds.feed_x)) * (k + k10) / (ratio * (k + k01))
    field = a * (k - k10) / (k - k01)
    # The paper takes A as real and a ≈ b, which is right to first order in b/a − 1.
    assert abs(abs(field) - 1) < ratio - 1
    assert abs(abs(np.angle(field)) - np.pi / 2) < ratio - 1


def test_no_patch_beyond_the_pole():
    ds = point(x=[0.001, 0.0066], vswr=1000, x_limit_low=0)
    assert ds.aspect_ratio.isnull().all()
    assert not ds.feasible.any()


def test_model_range():
    ds = point(eps_r=[12, 12.1], h_over_lambda0=[0.0039, 0.004, 0.05, 0.051])
    assert ds.in_model_range.values.tolist() == [[False, True, True, False], [False] * 4]


def test_acceptable_is_feasible_and_every_limit():
    require = {"bandwidth_percent": {"min": "1 %"}, "x": {"max": 1.1}, "in_model_range": True}
    parameters = {
        "eps_r": span(1, 14, 9),
        "h_over_lambda0": span(0.002, 0.05, 9),
        "x": span(0.7, 1.3, 7),
    }
    ds = sweep.run({"parameters": parameters, "require": require})
    assert (
        ds.acceptable
        == ds.feasible & (ds.bandwidth_percent >= 1) & (ds.x <= 1.1) & ds.in_model_range
    ).all()
    assert 0 < ds.acceptable.sum() < ds.feasible.sum()
