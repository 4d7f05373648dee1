import math

import numpy as np
import pytest

from sweep.jit import elementary
from sweep.jit.kernels import Kernel

RANDOM = np.random.default_rng(1)
WIDE = 10 ** RANDOM.uniform(-300, 300, 5000)


def compiled(function, values):
    result = np.empty(len(values))
    Kernel(function, ("float64",), ("float64",)).compiled()(np.array(values, float), result)
    return result


@pytest.mark.parametrize(
    ("function", "expected", "values"),
    [
        (elementary.exp, math.exp, RANDOM.uniform(-700, 700, 5000)),
        (elementary.log, math.log, np.append(WIDE, RANDOM.uniform(0.5, 2, 5000))),
        (elementary.atan, math.atan, np.append(WIDE, RANDOM.uniform(0, 6, 5000))),
        (elementary.acospi, lambda x: math.acos(x) / math.pi, RANDOM.uniform(-1, 1, 5000)),
        (elementary.cospi, lambda x: math.sin(math.pi * (0.5 - x)), RANDOM.uniform(0, 1, 5000)),
    ],
)
def test_agrees_with_the_c_library(function, expected, values):
    np.testing.assert_allclose(compiled(function, values), list(map(expected, values)), 1e-15)


@pytest.mark.parametrize(
    ("function", "values", "expected"),
    [
        (elementary.log, [0, -1, np.inf, np.nan, 1], [-np.inf, np.nan, np.inf, np.nan, 0]),
        (elementary.exp, [0, np.nan], [1, np.nan]),
        (elementary.cospi, [0, 0.5, 1, 2, -1, 7.5, np.nan], [1, 0, -1, 1, -1, 0, np.nan]),
        (elementary.acospi, [1, 0, -1, 1.001, -1.001, np.nan], [0, 0.5, 1, np.nan, np.nan, np.nan]),
    ],
)
def test_special_values_are_exact(function, values, expected):
    np.testing.assert_array_equal(compiled(function, values), expected)


def test_a_cosine_and_its_sine_in_every_quadrant():
    turns = np.random.default_rng(2).uniform(-4, 4, 200)
    found = np.array([elementary.cos_and_sin_pi(x) for x in turns])
    expected = np.column_stack([np.cos(np.pi * turns), np.sin(np.pi * turns)])
    np.testing.assert_allclose(found, expected, 0, 4e-15)
    halves = [elementary.cos_and_sin_pi(x) for x in (-0.5, 0.0, 0.5, 1.0)]
    assert halves == [(0, -1), (1, 0), (0, 1), (-1, 0)]
