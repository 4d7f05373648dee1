"""Defines what stands for a Python value while a kernel is translated.

- A constant, a function or a module stands for itself.
- A number that is known only at run time is an LLVM value, or a `Complex` of two.
- A tuple or a NamedTuple is a Python one, of such values. The machine code never builds it.
- An array is an `Array`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from llvmlite import ir

from sweep.jit.native import DOUBLE

Value = Any
Builder = Any  # an ir.IRBuilder

BOOL, INT, FLOAT = ir.IntType(1), ir.IntType(64), DOUBLE
_NARROWEST_FIRST = [BOOL, INT, FLOAT]
_TYPE_OF_CONSTANT = {bool: BOOL, int: INT, float: FLOAT}


class Untranslatable(Exception):
    """Says that the source uses something that only numba can compile."""


@dataclass(frozen=True)
class Complex:
    real: Value
    imag: Value


@dataclass(frozen=True)
class Array:
    """Points at elements that lie in C order, without gaps."""

    pointer: Value
    dtype: np.dtype[Any]
    shape: tuple[Value, ...]


def is_constant(value: Value) -> bool:
    """Says whether this is a real number that is known by now."""
    return type(value) in _TYPE_OF_CONSTANT


def is_complex(value: Value) -> bool:
    return isinstance(value, Complex | complex)


def as_complex(value: Value) -> Complex:
    return Complex(value.real, value.imag) if is_complex(value) else Complex(value, 0.0)


def type_of(value: Value) -> Any:
    """Gives the LLVM type of a real number."""
    if isinstance(value, ir.Value):
        return value.type
    if is_constant(value):
        return _TYPE_OF_CONSTANT[type(value)]
    raise Untranslatable(f"a {type(value).__name__} in the place of a real number")


def widest(*types: Any) -> Any:
    """Gives the type that can hold values of all these."""
    if all(other == types[0] for other in types):
        return types[0]
    return max(types, key=_NARROWEST_FIRST.index)


def cast(builder: Builder, value: Value, wanted: Any) -> Value:
    """Gives a real number as an LLVM value of the wanted type."""
    found = type_of(value)
    if is_constant(value):
        return wanted(
            float(value) if wanted == FLOAT else int(bool(value) if wanted == BOOL else value)
        )
    if found == wanted:
        return value
    if wanted == BOOL:
        compare = builder.fcmp_unordered if found == FLOAT else builder.icmp_signed
        return compare("!=", value, found(0))
    if wanted == FLOAT:
        return builder.uitofp(value, FLOAT) if found == BOOL else builder.sitofp(value, FLOAT)
    return builder.zext(value, INT) if found == BOOL else builder.fptosi(value, INT)


def zipped(combine: Callable[..., Value], *values: Value) -> Value:
    """Takes values of one form, and combines the real numbers at each place in them."""
    first = values[0]
    if isinstance(first, tuple):
        if any(type(other) is not type(first) or len(other) != len(first) for other in values):
            raise Untranslatable("tuples of different forms in one place")
        items = [zipped(combine, *same_place) for same_place in zip(*values, strict=True)]
        return type(first)(*items) if hasattr(first, "_fields") else tuple(items)
    if isinstance(first, Array):
        if any(
            replace(first, pointer=getattr(other, "pointer", None)) != other for other in values
        ):
            raise Untranslatable("arrays of different forms in one place")
        return replace(first, pointer=combine(*(array.pointer for array in values)))
    if any(map(is_complex, values)):
        numbers = [as_complex(value) for value in values]
        return Complex(combine(*(z.real for z in numbers)), combine(*(z.imag for z in numbers)))
    return combine(*values)


def select(builder: Builder, condition: Value, if_true: Value, if_false: Value) -> Value:
    def choose(a: Value, b: Value) -> Value:
        common = widest(type_of(a), type_of(b))
        return builder.select(condition, cast(builder, a, common), cast(builder, b, common))

    return zipped(choose, if_true, if_false)
