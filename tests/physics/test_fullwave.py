"""The fitted forms, against patches that are not in their data."""

from math import inf, isfinite, isnan, pi, sqrt

import numpy as np
import pandas as pd
import pytest
from helpers import DATA

from calibration import fullwave_validate
from calibration.sparse_fit import sparse_fit
from sweep.physics import fullwave
from sweep.physics.fullwave_variables import Stack

REFERENCE = pd.read_csv(DATA / "layers.csv").fillna(3.8)
C = 299.792458
FR4 = Stack(eps_r=4.4, thickness=1.6, air_gap=0.0, mask=0.0, mask_eps_r=3.8, conductivity=inf)


def figures(stack, length, width):
    f, _ = fullwave.resonance(stack, length, width)
    q = fullwave.q_total(stack, 0.02, length, width, f)
    return f, q, fullwave.directivity(stack, length, width)


def random_stacks(count):
    random = np.random.default_rng(0)
    for family in fullwave_validate.INSIDE.values():
        for stack in fullwave_validate.stacks(family, count, random):
            yield stack._replace(conductivity=5.8e7)


def test_the_reference_patches():
    for row in REFERENCE.itertuples():
        layers = row.thickness_mm, row.air_gap_mm, row.solder_mask_mm, row.solder_mask_eps_r
        stack = Stack(row.eps_r, *layers, inf)
        f, _ = fullwave.resonance(stack, row.a_mm, row.b_mm)
        q = fullwave.q_total(stack, row.loss_tangent, row.a_mm, row.b_mm, f)
        assert f == pytest.approx(row.f10_ghz, rel=1e-3), row
        assert q == pytest.approx(row.q, rel=0.02), row


@pytest.mark.slow
@pytest.mark.parametrize("name", fullwave_validate.INSIDE)
def test_fresh_stacks_agree_with_the_solver(name):
    family = fullwave_validate.INSIDE[name]._replace(aspects=(0.87,))
    worst = fullwave_validate.measure(family, 8, seed=99).abs().max(skipna=False)
    assert worst["frequency %"] < 0.1
    assert worst["Q %"] < 2
    assert worst["space wave's share %"] < 1
    assert worst["directivity dB"] < 0.05


def test_the_sides_resonate_where_they_were_asked_to():
    for stack in random_stacks(6):
        side = fullwave.square_side(stack, 10.0)
        assert fullwave.resonance(stack, side, side)[0] == pytest.approx(10.0, rel=5e-4)
        length, fringe = fullwave.resonant_length(stack, 10.6, side)
        found, found_fringe = fullwave.resonance(stack, length, side)
        assert found == pytest.approx(10.6, rel=5e-5)
        assert found_fringe == pytest.approx(fringe, abs=5e-5 * length)


def square_q(stack, loss_tangent, f):
    side = fullwave.square_side(stack, f)
    return fullwave.q_total(stack, loss_tangent, side, side, f)


def test_square_q_is_that_of_the_reference_square():
    assert square_q(FR4._replace(thickness=1.5), 0.001, 2.03683) == pytest.approx(87.58, rel=0.01)


def test_copper_costs_a_skin_depth():
    thin = FR4._replace(thickness=0.2)
    copper = thin._replace(conductivity=5.8e7)
    (perfect, _), (f, _) = (fullwave.resonance(stack, 71.0, 71.0) for stack in (thin, copper))
    depth = 2.09e-3 / sqrt(f)  # mm
    assert perfect / f - 1 == pytest.approx(depth / 0.4, rel=1e-3)
    assert fullwave.losses(copper, 0, 71.0, 71.0, f).copper == pytest.approx(depth / 0.2, rel=1e-3)


@pytest.mark.parametrize("layer", ["air_gap", "mask"])
def test_a_layer_that_thins_away_leaves_no_step(layer):
    thinned = figures(FR4._replace(**{layer: 1e-7}), 29.0, 30.0)
    assert thinned == pytest.approx(figures(FR4, 29.0, 30.0), rel=1e-5)


def test_a_mask_that_is_not_there_has_no_permittivity():
    assert figures(FR4._replace(mask_eps_r=9.0), 29.0, 30.0) == figures(FR4, 29.0, 30.0)


def test_air_over_air_is_air():
    whole = FR4._replace(eps_r=1.0, thickness=6.0)
    split = whole._replace(thickness=1.0, air_gap=5.0)
    assert fullwave.resonance(split, 60.0, 62.0) == fullwave.resonance(whole, 60.0, 62.0)
    assert square_q(split, 0.0, 2.0) == square_q(whole, 0.0, 2.0)


@pytest.mark.parametrize("eps_r", [1.0, 4.4, 90.0])
def test_the_thin_limit_is_half_a_wave(eps_r):
    f, _ = fullwave.resonance(FR4._replace(eps_r=eps_r, thickness=1e-5), 50.0, 50.0)
    assert f == pytest.approx(C / (100 * sqrt(eps_r)), rel=1e-5)


def test_far_outside_the_range_the_figures_stay_physical():
    random = np.random.default_rng(1)
    for _ in range(150):
        eps_r, height, board, aspect, mask = np.exp(
            random.uniform(np.log([1, 1e-3, 1e-4, 0.3, 1e-4]), np.log([300, 60, 3, 3, 3]))
        )
        thickness = height * min(board, 1)
        stack = Stack(eps_r, thickness, height - thickness, mask, 3.8, inf)
        f, q, directivity = figures(stack, 100.0, max(100 * aspect, 61))
        assert 0.3 / sqrt(max(eps_r, 3.8)) < f / (C / 200) < 1.01, stack
        assert isfinite(q), stack
        assert q > 0.5, stack
        assert 2 < directivity < 8 * pi, stack


def test_a_board_too_thick_for_any_patch_gives_nan():
    slab = FR4._replace(thickness=30.0)
    assert all(map(isnan, fullwave.resonant_length(slab, 2.5, 25.0)))
    assert isnan(square_q(slab, 0.02, 2.45))
    assert isnan(fullwave.resonance(slab, 20.0, 20.0)[0])


@pytest.mark.parametrize(
    ("changes", "width", "expected"),
    [
        ({}, 30.0, True),
        ({"air_gap": 4.0, "mask": 0.025}, 30.0, True),
        ({}, 43.5, False),
        ({}, 20.0, False),
        ({"eps_r": 20.0}, 30.0, False),
        ({"eps_r": 10.2, "air_gap": 1.0}, 30.0, False),
        ({"thickness": 0.1}, 30.0, False),
        ({"thickness": 6.5}, 30.0, False),
        ({"air_gap": 7.0}, 30.0, False),
        ({"mask": 0.5}, 30.0, False),
        ({"mask": 0.025, "mask_eps_r": 8.0}, 30.0, False),
    ],
)
def test_the_range(changes, width, expected):
    assert fullwave.in_range(FR4._replace(**changes), 29.0, width, 2.45) == expected


def test_the_fit_finds_a_hidden_polynomial():
    x, y = np.random.default_rng(2).uniform(-1, 1, (2, 200))
    terms = sparse_fit({"x": x, "y": y}, 2 + x * y - 3 * x * x * y, np.ones(200), 8, lambda _: True)
    found = {term: value for term, value in terms.items() if abs(value) > 1e-9}
    assert found == pytest.approx({"": 2, "xy": 1, "xxy": -3})


@pytest.mark.parametrize("height", [0.002, 0.06])
def test_the_ends_of_the_range_are_in_it(height):
    for f in np.linspace(0.4, 10, 50):
        assert fullwave.in_range(FR4._replace(eps_r=2.2, thickness=height * C / f), 30, 30, f)
