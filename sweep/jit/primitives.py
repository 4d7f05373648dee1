"""Defines the few steps for which a kernel uses our own LLVM code. Python gets the same bits.

Most are polynomials. Written as Python, a hundred terms would take numba many seconds to compile,
and a loop over them would not vectorize. Here each goes to the compiler as one chain of fused
multiply-adds, for which numba has no function.
"""

import math
import operator
import os
import platform
import struct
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


def _emit_bits_of(builder: Any, value: Any) -> Any:
    return builder.bitcast(value, ir.IntType(64))


@primitive("int64", _emit_bits_of)
def bits_of(value: float) -> int:
    """Reads the 64 bits of a float as a signed integer."""
    return int.from_bytes(struct.pack("<d", value), "little", signed=True)


def _emit_float_of(builder: Any, bits: Any) -> Any:
    return builder.bitcast(bits, DOUBLE)


@primitive("float64", _emit_float_of)
def float_of(bits: int) -> float:
    """Gives the float that has the lowest 64 bits of an integer."""
    return np.float64(struct.unpack("<d", struct.pack("<Q", int(bits) % 2**64))[0])


def _emit_sqrt(builder: Any, number: Any) -> Any:
    value = number if number.type == DOUBLE else builder.sitofp(number, DOUBLE)
    return builder.call(builder.module.declare_intrinsic("llvm.sqrt", [DOUBLE]), [value])


@primitive("float64", _emit_sqrt)
def sqrt(value: float) -> float:
    """Gives the square root, or NaN below zero, where `math.sqrt` would raise an error."""
    return np.float64(math.nan if value < 0 else math.sqrt(value))


def _emit_no_overlap(builder: Any) -> None:
    for argument in builder.function.args:
        if isinstance(argument.type, ir.PointerType):
            argument.add_attribute("noalias")


@primitive("none", _emit_no_overlap)
def promise_no_overlap() -> None:
    """Promises that no array that the calling kernel writes overlaps its other arguments.

    The compiler can then keep what it has read in registers, and need not check before each loop.
    """


def _emit_widest_vectors(builder: Any) -> None:
    builder.function.attributes.add("noinline")  # numba's wrapper would lose the request
    # llvmlite's own `add` knows only the attributes that have no value.
    set.add(builder.function.attributes, '"prefer-vector-width"="512"')


@primitive("none", _emit_widest_vectors)
def use_widest_vectors() -> None:
    """Asks for full vectors in the calling kernel, which on Intel would get half of AVX-512."""


def _emit_interleave(builder: Any) -> None:
    module = builder.module
    hint = module.add_metadata(["llvm.loop.interleave.count", ir.IntType(32)(2)])
    loop = module.add_metadata(["the loop itself", hint])
    loop.operands = (loop, hint)  # LLVM wants a loop's description to begin with itself
    blocks = builder.function.blocks
    for number, block in enumerate(blocks):
        jump = block.terminator
        if isinstance(jump, ir.Branch) and jump.operands[0] in blocks[:number]:
            jump.set_metadata("llvm.loop", loop)


@primitive("none", _emit_interleave)
def interleave_loop() -> None:
    """Asks that the loop before this call take two vectors of points in each round.

    In a long formula each step waits for the last, and the other vector's steps fill those waits.
    """
