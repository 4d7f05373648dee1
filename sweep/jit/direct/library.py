"""Writes the built-in and NumPy functions that formulas call, and the methods of their values.

Each takes the builder, and then the arguments of the function that it stands for.
"""

import ast
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from sweep.jit.direct import arrays
from sweep.jit.direct.arithmetic import compare, negative
from sweep.jit.direct.values import (
    FLOAT,
    INT,
    Array,
    Builder,
    Complex,
    Untranslatable,
    Value,
    cast,
    type_of,
)


def _of_float(intrinsic: str, builder: Builder, value: Value) -> Value:
    if type_of(value) != FLOAT:
        raise Untranslatable(f"{intrinsic} of what is not a float")
    function = builder.module.declare_intrinsic(intrinsic, [FLOAT])
    return builder.call(function, [cast(builder, value, FLOAT)])


def length(builder: Builder, value: Value) -> Value:
    return value.shape[0] if isinstance(value, Array) else len(value)


def _zeros(builder: Builder, shape: Value, dtype: DTypeLike = float) -> Array:
    array = arrays.empty(builder, shape, dtype)
    arrays.write(builder, array, 0)
    return array


def _full(builder: Builder, shape: Value, number: Value) -> Array:
    array = arrays.empty(builder, shape)
    arrays.write(builder, array, _only_float(number))
    return array


def _array(builder: Builder, numbers: Value) -> Array:
    if not isinstance(numbers, tuple):
        raise Untranslatable("np.array of what is not a tuple")
    array = arrays.empty(builder, len(numbers))
    for position, number in enumerate(numbers):
        arrays.write(builder, arrays.part(builder, array, position), _only_float(number))
    return array


def _only_float(number: Value) -> Value:
    if type_of(number) != FLOAT:
        raise Untranslatable("a new array of what are not floats")
    return number


def _reshape(builder: Builder, array: Array, *sides: Value) -> Array:
    if any(type_of(side) != INT or side == -1 for side in sides):
        raise Untranslatable("reshape, but with the length of each side")
    return replace(array, shape=sides)


def _max(builder: Builder, array: Array) -> Value:
    def larger_or_nan(most: Value, element: Value) -> Value:
        is_nan = compare(builder, ast.NotEq, element, element)
        is_larger = compare(builder, ast.Gt, element, most)
        return builder.select(builder.or_(is_nan, is_larger), element, most)

    return arrays.folded(builder, array, -math.inf, larger_or_nan)


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    abs: partial(_of_float, "llvm.fabs"),
    float: lambda builder, value: cast(builder, value, FLOAT),
    int: lambda builder, value: cast(builder, value, INT),
    len: length,
    np.array: _array,
    np.ceil: partial(_of_float, "llvm.ceil"),
    np.empty: arrays.empty,
    np.float64: lambda builder, value: cast(builder, value, FLOAT),
    np.floor: partial(_of_float, "llvm.floor"),
    np.full: _full,
    np.isnan: lambda builder, value: compare(builder, ast.NotEq, value, value),
    np.rint: partial(_of_float, "llvm.rint"),
    np.zeros: _zeros,
}

METHODS: dict[tuple[type, str], Callable[..., Value]] = {
    (Array, "copy"): arrays.copy,
    (Array, "max"): _max,
    (Array, "reshape"): _reshape,
    (Array, "sum"): lambda builder, array: arrays.folded(builder, array, 0.0, builder.fadd),
    (Complex, "conjugate"): lambda builder, z: Complex(z.real, negative(builder, z.imag)),
}
