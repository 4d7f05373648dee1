"""Evaluates polynomials in formulas, with the same bits in plain Python and in a kernel.

Written out as Python, some hundred terms would take numba many seconds to compile, and a loop over
them would not vectorize. Here each goes to the compiler as one chain of fused multiply-adds, for
which numba has no function.
"""

import operator
import os
import platform
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from math import isfinite
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from sweep.jit.marks import MARKS, Mark, primitive

DOUBLE = ir.DoubleType()

# A number, or the factors of 1, x, x² and so on, which are polynomials in the variables after x.
Nested = float | tuple["Nested", ...]


@cache
def processor() -> tuple[str, str]:
    """Names the kind of processor and its features: this machine's, or those that numba is told."""
    from llvmlite import binding

    name = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    try:
        features = "" if name == "generic" else binding.get_host_cpu_features().flatten()
    except RuntimeError:  # some systems do not tell
        features = ""
    return name, os.environ.get("NUMBA_CPU_FEATURES", features)


@cache
def _can_fuse() -> bool:
    """Says whether a × b + c is one instruction. To imitate that would take ten times as long."""
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    return not is_x86 or "+fma" in processor()[1].split(",")


class _Arithmetic(NamedTuple):
    """Holds the steps of a polynomial, which take either floats or LLVM's values."""

    number: Callable[[float], Any]
    multiply: Callable[[Any, Any], Any]
    multiply_add: Callable[[Any, Any, Any], Any]
    if_zero: Callable[[Any, Any, Callable[[], Any]], Any]  # the second, or else the third's result


def _multiply_add(a: float, b: float, c: float) -> float:
    """Gives a × b + c with one rounding, as the processor does, by way of exact fractions."""
    twice_rounded = a * b + c
    if not (isfinite(twice_rounded) and _can_fuse()):
        return twice_rounded
    (a_above, a_below), (b_above, b_below) = a.as_integer_ratio(), b.as_integer_ratio()
    c_above, c_below = c.as_integer_ratio()
    below = a_below * b_below
    above = a_above * b_above * c_below + c_above * below
    return above / (below * c_below) if above else twice_rounded


def _if_zero(x: float, then: float, otherwise: Callable[[], float]) -> float:
    return then if x == 0 else otherwise()


_IN_PYTHON = _Arithmetic(float, operator.mul, _multiply_add, _if_zero)


def _in_llvm(builder: Any) -> _Arithmetic:
    def multiply_add(a: Any, b: Any, c: Any) -> Any:
        return builder.fma(a, b, c) if _can_fuse() else builder.fadd(builder.fmul(a, b), c)

    def if_zero(x: Any, then: Any, otherwise: Callable[[], Any]) -> Any:
        return builder.select(builder.fcmp_ordered("==", x, DOUBLE(0)), then, otherwise())

    return _Arithmetic(DOUBLE, builder.fmul, multiply_add, if_zero)


def _estrin(steps: _Arithmetic, x: Any, terms: Sequence[Any]) -> Any:
    """Applies Estrin's scheme, which pairs the terms so that the processor overlaps products."""
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        unpaired = terms[-1:] if len(terms) % 2 else []
        terms = [*(steps.multiply_add(high, x, low) for low, high in pairs), *unpaired]
        x = steps.multiply(x, x)
    return terms[0]


def _emit_polynomial(builder: Any, x: Any, coefficients: Sequence[Any]) -> Any:
    return _estrin(_in_llvm(builder), x, coefficients)


@primitive("float64", _emit_polynomial)
def polynomial(x: float, coefficients: tuple[float, ...]) -> float:
    """Gives c[0] + c[1] x + c[2] x² and so on. All must be floats."""
    return np.float64(_estrin(_IN_PYTHON, float(x), coefficients))


class Fit:
    """Holds a polynomial in several variables, which a formula calls with a tuple of floats.

    Each letter names a variable. The term "xxy" is x²y, and "" is 1. Put the variables that change
    most often first: evaluations that differ only in those share the rest of the work.

    A capital is the strength of a layer. Where the compiler knows it to be 0, it drops its terms.
    """

    def __init__(self, letters: str, terms: Mapping[str, float]) -> None:
        self._letters, self._nested = letters, _nested(letters, terms)
        MARKS[self] = Mark(emit=self._emit, result="float64")

    def __repr__(self) -> str:
        return f"Fit({self._letters}, {self._nested})"

    def __call__(self, point: tuple[float, ...]) -> float:
        return np.float64(self._horner(_IN_PYTHON, [*map(float, point)], 0, self._nested))

    def _emit(self, builder: Any, point: Sequence[Any]) -> Any:
        return self._horner(_in_llvm(builder), point, 0, self._nested)

    def _horner(self, steps: _Arithmetic, point: Sequence[Any], level: int, nested: Nested) -> Any:
        if not isinstance(nested, tuple):
            return steps.number(nested)
        factor = partial(self._horner, steps, point, level + 1)
        x, first = point[level], factor(nested[0])
        if len(nested) == 1:
            return first

        def whole() -> Any:
            total = factor(nested[-1])
            for part in nested[-2:0:-1]:
                total = steps.multiply_add(total, x, factor(part))
            return steps.multiply_add(total, x, first)

        return steps.if_zero(x, first, whole) if self._letters[level].isupper() else whole()


def _nested(letters: str, terms: Mapping[str, float]) -> Nested:
    """Arranges a polynomial's terms for Horner's rule."""
    if not any(terms):
        return float(terms.get("", 0.0))
    if not letters:
        raise ValueError(f"The terms {sorted(terms)} have letters that name no variable.")
    first = letters[0]
    degree = max(term.count(first) for term in terms)
    factors: list[dict[str, float]] = [{} for _ in range(degree + 1)]
    for term, coefficient in terms.items():
        factor, rest = factors[term.count(first)], term.replace(first, "")
        factor[rest] = factor.get(rest, 0.0) + coefficient
    return tuple(_nested(letters[1:], factor) for factor in factors)
