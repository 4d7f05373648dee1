"""The pieces of `jit` give the values of ordinary arithmetic, without a compiler."""

import numpy as np
import pytest

from sweep.jit import kernels, plain, tiers
from sweep.jit.cache import Code
from sweep.jit.kernels import Kernel
from sweep.jit.marks import formula
from sweep.jit.multivariate import horner_form, multivariate
from sweep.jit.primitives import polynomial


@formula
def powers(x: float) -> tuple[float, float, float]:
    return x**5, x**0, x**-3


@formula
def doubled(x: float) -> float:
    return 2 * x


def test_whole_powers():
    assert plain.twin(powers, lambda function: function)(2.0) == (32, 1, 0.125)


@pytest.mark.parametrize("terms", range(1, 8))
def test_a_polynomial_of_any_length(terms):
    digits = (1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0)[:terms]
    assert polynomial(10.0, digits) == 7654321 % 10**terms


def test_a_polynomial_in_two_variables():
    nested = horner_form("xy", {"": 1, "x": 2, "xxy": 3, "yy": 4, "xxx": 5})
    x, y = 2.0, 3.0
    assert multivariate((x, y), nested) == 1 + 2 * x + 3 * x * x * y + 4 * y * y + 5 * x**3


def test_plain_python_fills_every_point_of_a_kernel(monkeypatch):
    monkeypatch.setattr(tiers.Tiered, "is_due", lambda tiered: False)
    values = np.arange(2.5 * kernels.PLAIN_STEP)
    result = np.full_like(values, np.nan)
    Kernel(doubled, ("float64",), ("float64",)).run_few(values, result)
    np.testing.assert_array_equal(result, 2 * values)


def test_code_that_calls_another_function_has_another_name_in_the_cache():
    def name(function):
        return Code("title", "source", {"function": function}, [], []).name

    assert name(doubled) == name(doubled) != name(powers)
