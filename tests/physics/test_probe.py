"""The probe and its holes, against outside figures."""

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, ROGERS
from hypothesis import given
from hypothesis import strategies as st

import sweep
from calibration import aperture, boards, fit, holes, validate_built
from sweep.physics.probe.holes import leaking_area


@pytest.mark.parametrize("row", list(pd.read_csv(DATA / "ground-holes.csv").itertuples()))
def test_the_holes_shift_is_that_of_another_simulation(row):
    assert validate_built.hole_shift_percent(row) == pytest.approx(row.cp_shift_percent, 0.15)


def test_the_holes_shift_on_boards_that_no_fit_has_seen():
    table = fit.rows_of(holes.DATA, "check")
    missed = holes.missed_shifts(table, boards.predict(table))
    assert len(table) >= 10
    for mode, error in zip(("f10_ghz", "f01_ghz"), missed, strict=True):
        shift = table[mode] / table[f"bare_{mode}"] - 1
        assert (abs(error) < np.maximum(abs(shift) / 4, 0.0008)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ((0.01, 0.01, 5, 10), 4 / 3 / 10),  # Bethe's small hole in a wall, over the height
        ((0.3, 0.3, 1, 1e-3), 2 * np.pi),  # a hole in a sheet of current
        ((0.3, 0.3, 1, 300), -2 * np.pi * 0.3**2),  # a rod
    ],
)
def test_the_aperture_solver_has_the_textbooks_limits(shape, expected):
    assert aperture.area(aperture.Aperture(*shape)) == pytest.approx(expected, 0.03)


@pytest.mark.slow
def test_the_formula_for_a_hole_follows_the_aperture_solver():
    for fresh in aperture.samples(12, seed=1):
        found = leaking_area(aperture.as_hole(fresh))
        assert found == pytest.approx(aperture.leaking_area(fresh), 0.05)


@pytest.mark.slow
@given(
    st.sampled_from([(2.2, 0.508), (3.55, 0.305), (4.4, 0.8), (10.2, 0.635), (1, 1.5)]),
    st.floats(2, 5),
    st.sampled_from(["nearly_square", "truncated"]),
    st.sampled_from(["rhcp", "lhcp"]),
    st.floats(0.816, 1.225),
    st.floats(2.5, 4.25),
)
def test_a_design_allows_for_its_hole(board, ghz, shape, hand, x, hole):
    given = {"eps_r": board[0], "thickness": f"{board[1]} mm", "loss_tangent": 0.002}
    given |= {"frequency": f"{ghz} GHz", "ground_hole": f"{hole} mm"}
    d = sweep.design(**given, shape=shape, hand=hand, x=x)
    if d["in_model_range"]:
        assert (d["hand"], d["axial_ratio_db"] < 0.5) == (hand, True)
        assert (d["a_mm"] == d["b_mm"]) == (shape == "truncated")


def test_a_hole_that_the_probe_does_not_pass_is_no_antenna():
    ds = sweep.run({"parameters": ROGERS | {"ground_hole": ["none", "1.4 mm", "3 mm", "40 mm"]}})
    for name in ("a_mm", "cp_frequency_ghz", "s11_db", "margin_percent"):
        assert ds[name].isnull().values.tolist() == [False, True, False, True]
