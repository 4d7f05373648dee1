"""The direct translation gives what Python and numba give, and refuses what it cannot do."""

import itertools
from math import inf, nan
from typing import NamedTuple

import numpy as np
import pytest

from sweep.config.load import load
from sweep.engine import graph
from sweep.jit import kernels, native
from sweep.jit.direct import entry
from sweep.jit.direct.values import Untranslatable
from sweep.jit.elementary import atan, cospi, power
from sweep.jit.kernels import Kernel
from sweep.jit.marks import formula, routine
from sweep.model.plan import Plan

NUMBERS = [-inf, -7.5, -1.0, -0.0, 0.0, 0.3, 1.0, 2.0, 11.25, inf, nan]
WEIGHTS = np.array([[1.0, 2.0, 3.0], [5.0, 7.0, 11.0]])
PRIMES = (2, 3, 5, 7)


class Pair(NamedTuple):
    low: float
    high: float


@formula
def comparisons(x: float, y: float) -> float:
    bits = (x < y) + 2 * (x <= y) + 4 * (x == y) + 8 * (x != y) + 16 * (0 <= x < y) + 32 * (not x)
    return bits + (64 if x and y > 1 else 0) + (128 if x > 1 or y < 0 or x == y else 0.5)


@formula
def powers_and_signs(x: float, y: float) -> float:
    return -(x**5) * (y * y + 0.1) ** -3 / abs(y) * np.rint(x) ** 0


@formula
def whole_numbers(x: float, y: float) -> float:
    n = int(x) if abs(x) < 100 else 3
    return (n // 2) * 1000 + ((n << 3) >> 1) - (n ^ 5) + n / 4 + PRIMES[n & 3] + PRIMES[-(n & 3)]


@formula
def _ordered(x: float, y: float, margin: float = 0.5) -> Pair:
    if x > y:
        return Pair(high=x, low=y - margin)
    return Pair(x, y)


@formula
def tuples(x: float, y: float) -> float:
    pair = _ordered(x, y)
    a, (b, c) = 1, (*pair[1:], pair.low) if y > 0 else (0, pair[-1])
    return a + 2 * b + 3 * c + _ordered(*pair[:1], 1.0, margin=2.0).low


@formula
def complex_numbers(x: float, y: float) -> float:
    z = (x + 1j * y) * (0.5 - 2j) if x > 0 else y
    w = -(z + 1j).conjugate() * z - 3
    return w.real + 0.1 * w.imag


@routine
def loops(x: float, y: float) -> float:
    total, rounds = 0.0, 0
    for step in range(1, 6):
        if step == 2:
            continue
        if total > y:
            break
        for prime in PRIMES:
            total += x / prime
    else:
        return -total
    while rounds < 10 and total > 1:
        total, rounds = total / 2, rounds + 1
    return total + 100 * rounds


@routine
def arrays(x: float, y: float) -> float:
    table = np.zeros((4, 3))
    for row in range(len(table)):
        for column in range(3):
            table[row, column] += x * WEIGHTS[row // 2][column] + row
    other = table.copy()
    other[1 : 3 if y > 0 else 9] = y
    chosen = other[-1] if x > 0 else np.array((x, y, 1.0))
    return table[2, -1] + other.reshape(2, 6)[1, 1] + chosen.sum() + 10 * chosen.max()


@formula
def elementary(x: float, y: float) -> float:
    return power(abs(x), y) + cospi(x) * atan(abs(y))


def code_of(function):
    return kernels._tiered(Kernel(function, ("float64", "float64"), ("float64",))).code


def translated(function):
    code = code_of(function)
    machine_code = entry.machine_code(code.source, code.namespace, [*code.read, *code.written])
    return entry.load(machine_code, code.read, code.written)


def at_every_pair(kernel):
    x, y = np.array(list(itertools.product(NUMBERS, NUMBERS))).T.copy()
    result = np.empty(len(x))
    kernel(x, y, result)
    return result


@pytest.mark.parametrize(
    "function",
    [comparisons, powers_and_signs, whole_numbers, tuples, complex_numbers, loops, arrays],
)
def test_it_gives_the_bits_of_plain_python(function):
    plain = kernels._tiered(Kernel(function, ("float64", "float64"), ("float64",))).plain()
    np.testing.assert_array_equal(at_every_pair(translated(function)), at_every_pair(plain))


@pytest.mark.slow
@pytest.mark.parametrize("function", [powers_and_signs, elementary])
def test_it_gives_the_bits_of_numba(function):
    by_numba = code_of(function)._by_numba(None)
    np.testing.assert_array_equal(at_every_pair(translated(function)), at_every_pair(by_numba))


@formula
def with_a_library(x: float, y: float) -> float:
    return np.hypot(x, y)


@formula
def with_a_float_exponent(x: float, y: float) -> float:
    return x**y


@routine
def with_a_type_that_changes(x: float, y: float) -> float:
    total = 0
    for _ in range(3):
        total += x
    return total


@routine
def with_a_variable_that_may_be_unset(x: float, y: float) -> float:
    if x > y:
        inf = x
    return inf


@routine
def with_an_array_that_a_loop_replaces(x: float, y: float) -> float:
    old = np.zeros(1)
    for _ in range(2):
        new = np.full(1, x)
        new[0] += old[0]
        old = new
    return old[0]


@routine
def with_an_array_of_unknown_size(x: float, y: float) -> float:
    return np.zeros(int(x)).sum()


@pytest.mark.parametrize(
    "function",
    [
        with_a_library,
        with_a_float_exponent,
        with_a_type_that_changes,
        with_a_variable_that_may_be_unset,
        with_an_array_that_a_loop_replaces,
        with_an_array_of_unknown_size,
    ],
)
def test_what_it_could_get_wrong_is_refused(function):
    with pytest.raises(Untranslatable):
        translated(function)


def test_a_kernel_refuses_arrays_that_it_would_misread():
    kernel, good = translated(powers_and_signs), np.ones(4)
    for bad in (np.ones(4, np.float32), np.ones(8)[::2], np.ones((2, 2)), [1.0] * 4):
        with pytest.raises(TypeError):
            kernel(bad, good, np.empty(4))
    with pytest.raises(TypeError, match="read-only"):
        kernel(good, good, np.frombuffer(bytes(32)))


@pytest.mark.slow
def test_no_formula_of_the_model_needs_numba(monkeypatch):
    """One that did would add seconds to a first run, and most of one to every later run."""
    monkeypatch.setattr(native, "optimized_code", lambda module: b"")
    board = {"laminate": "RO4003C", "thickness": "1.524 mm", "frequency": "2.4 GHz"}
    board |= {"band": "2 MHz", "ground": "80 mm", "coverage": 30}
    outputs = ["yield_percent", "worst_tolerance", "beamwidth_deg", "margin_percent", "acceptable"]
    found = set()
    for build in ({"shape": "truncated"}, {"feed": "line"}):
        config = {"parameters": board | build, "tolerances": {}}
        for asked in (config, config | {"outputs": outputs}):
            nodes = graph.walk([column.node for column in Plan(load(asked)).columns.values()])
            found |= {node.kernel for node in nodes if isinstance(node, graph.Call)}
    assert len(found) > 50
    for code in (kernels._tiered(kernel).code for kernel in found):
        entry.machine_code(code.source, code.namespace, [*code.read, *code.written])
