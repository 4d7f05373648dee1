"""A formula gives the same bits in plain Python and in a kernel, and those of arithmetic."""

import itertools
from math import inf, nan

import numba
import numpy as np
import pytest

from sweep.jit import copies, kernels
from sweep.jit.cache import Code
from sweep.jit.elementary import atan, cospi, power
from sweep.jit.kernels import Kernel
from sweep.jit.marks import formula
from sweep.jit.primitives import (
    Fit,
    interleave_loop,
    polynomial,
    promise_no_overlap,
    use_widest_vectors,
)

IN_THREE = Fit("xYz", {"": 1, "x": 2, "xY": 3, "YY": 4, "Yz": 5, "xxz": 6})
NUMBERS = [-inf, -7.5, -1.0, -0.0, 0.0, 0.3, 1.0, 2.0, 11.25, inf, nan]


@formula
def powers(x: float) -> tuple[float, float, float]:
    return x**5, x**0, x**-3


@formula
def doubled(x: float) -> float:
    return 2 * x


def test_whole_powers():
    assert copies.for_python(powers)(2.0) == (32, 1, 0.125)


@pytest.mark.parametrize("terms", range(1, 8))
def test_a_polynomial_of_any_length(terms):
    digits = (1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0)[:terms]
    assert polynomial(10.0, digits) == 7654321 % 10**terms


def test_a_polynomial_in_two_variables():
    fit = Fit("xy", {"": 1, "x": 2, "xxy": 3, "yy": 4, "xxx": 5})
    x, y = 2.0, 3.0
    assert fit((x, y)) == 1 + 2 * x + 3 * x * x * y + 4 * y * y + 5 * x**3


@formula
def with_a_constant_zero(x: float) -> float:
    return IN_THREE((x, 0.0, 3.0))


def test_a_compiled_polynomial_keeps_the_terms_that_a_zero_leaves():
    result = np.empty(1)
    Kernel(with_a_constant_zero, ("float64",), ("float64",)).compiled()(np.full(1, 5.0), result)
    assert result[0] == 1 + 2 * 5 + 6 * 5 * 5 * 3


def test_plain_python_fills_every_point_of_a_kernel(monkeypatch):
    monkeypatch.setattr(kernels.Tiered, "is_due", lambda tiered, points: False)
    values = np.arange(2.5 * kernels.PLAIN_STEP)
    result = np.full_like(values, np.nan)
    Kernel(doubled, ("float64",), ("float64",)).run_few(values, result)
    np.testing.assert_array_equal(result, 2 * values)


def test_code_that_calls_another_function_has_another_name_in_the_cache():
    def name(function):
        return Code("title", "source", {"function": function}, [], []).name

    assert name(doubled) == name(doubled) != name(powers)


@formula
def powers_and_signs(x: float, y: float) -> float:
    return -(x**5) * (y * y + 0.1) ** -3 / abs(y) * np.rint(x) ** 0


@formula
def elementary(x: float, y: float) -> float:
    return power(abs(x), y) + cospi(x) * atan(abs(y))


@formula
def fitted(x: float, y: float) -> float:
    return IN_THREE((x, y, 0.1)) + polynomial(x, (0.1, y, 0.3, 0.7))


@pytest.mark.parametrize("function", [powers_and_signs, elementary, fitted])
def test_both_copies_give_the_same_bits(function):
    tiered = kernels._tiered(Kernel(function, ("float64", "float64"), ("float64",)))
    x, y = np.array(list(itertools.product(NUMBERS, NUMBERS))).T.copy()
    plain, compiled = np.empty((2, len(x)))
    tiered.plain()(x, y, plain)
    tiered.compiled()(x, y, compiled)
    np.testing.assert_array_equal(plain, compiled)


@pytest.mark.parametrize(
    ("request_", "sign"),
    [
        (promise_no_overlap, 'double* noalias %"arg.values"'),
        (use_widest_vectors, '"prefer-vector-width"="512"'),
        (interleave_loop, '!"llvm.loop.interleave.count", i32 2'),
    ],
)
def test_each_request_reaches_the_compiler(request_, sign, capsys, monkeypatch):
    """These lean on parts of llvmlite that it does not document."""
    ask = copies.for_numba(request_)

    def kernel(count, values):
        for i in range(count):
            values[i] = 1.0
        ask()

    monkeypatch.setattr(numba.config, "DUMP_LLVM", True)
    numba.cfunc("void(int64, CPointer(float64))")(kernel)
    assert sign in capsys.readouterr().out
