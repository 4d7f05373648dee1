"""Makes, reads and writes arrays. As in numba, no index is checked.

An array that a formula makes lies on the stack, so its shape must be constant.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import prod
from typing import Any

import numpy as np
from llvmlite import ir
from numpy.typing import DTypeLike, NDArray

from sweep.jit.direct.arithmetic import binary, compare
from sweep.jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    Array,
    Builder,
    Complex,
    Untranslatable,
    Value,
    as_complex,
    cast,
    select,
    type_of,
)

MOST_ELEMENTS = 2048  # of an array on the stack

BYTE = ir.IntType(8)
_IN_MEMORY = {
    np.dtype(bool): BYTE,
    np.dtype(np.int64): INT,
    np.dtype(float): FLOAT,
    np.dtype(complex): ir.LiteralStructType([FLOAT, FLOAT]),
}


def element_type(dtype: np.dtype[Any]) -> Any:
    if dtype not in _IN_MEMORY:
        raise Untranslatable(f"an array of {dtype}")
    return _IN_MEMORY[dtype]


def empty(builder: Builder, shape: Value, dtype: DTypeLike = float) -> Array:
    sides = shape if isinstance(shape, tuple) else (shape,)
    if any(type(side) is not int for side in sides) or prod(sides) > MOST_ELEMENTS:
        raise Untranslatable("a new array that is large, or whose shape is not constant")
    # Space that is taken at the function's start is taken once, even for a line in a loop.
    start = ir.IRBuilder()
    start.position_at_start(builder.function.entry_basic_block)
    return Array(start.alloca(element_type(np.dtype(dtype)), prod(sides)), np.dtype(dtype), sides)


def constant(builder: Builder, values: NDArray[Any]) -> Array:
    """Puts a global array's elements into the machine code."""
    name = f"table_{id(values)}"
    if name not in builder.module.globals:
        content = ir.Constant(ir.ArrayType(BYTE, values.nbytes), bytearray(values.tobytes()))
        table = ir.GlobalVariable(builder.module, content.type, name)
        table.initializer, table.global_constant = content, True
        table.linkage, table.align = "private", values.itemsize
    pointer = builder.bitcast(builder.module.globals[name], element_type(values.dtype).as_pointer())
    return Array(pointer, values.dtype, values.shape)


def size(builder: Builder, shape: tuple[Value, ...]) -> Value:
    total = 1
    for side in shape:
        total = binary(builder, ast.Mult, total, side)
    return total


def from_start(builder: Builder, index: Value, length: Value) -> Value:
    """Gives the position that an index means. A negative one counts from the end."""
    if type_of(index) != INT:
        raise Untranslatable("an index that is not an integer")
    if isinstance(index, int):
        return binary(builder, ast.Add, length, index) if index < 0 else index
    is_negative = compare(builder, ast.Lt, index, 0)
    return select(builder, is_negative, binary(builder, ast.Add, length, index), index)


def part(builder: Builder, array: Array, index: Value) -> Array:
    """Gives a view for one index or several. It has no axes if it is a single element."""
    for position in index if isinstance(index, tuple) else (index,):
        if not array.shape:
            raise Untranslatable("more indices than axes")
        length, rest = array.shape[0], array.shape[1:]
        offset = binary(
            builder, ast.Mult, from_start(builder, position, length), size(builder, rest)
        )
        array = Array(_moved(builder, array, offset), array.dtype, rest)
    return array


def rows(builder: Builder, array: Array, span: slice) -> Array:
    """Gives a view for a slice of the first axis, without a step."""

    def position(index: Value, default: Value) -> Value:
        if index is None:
            return default
        return _within(builder, from_start(builder, index, length), 0, length)

    length, rest = array.shape[0], array.shape[1:]
    start = position(span.start, 0)
    stop = _within(builder, position(span.stop, length), start, length)
    pointer = _moved(builder, array, binary(builder, ast.Mult, start, size(builder, rest)))
    return Array(pointer, array.dtype, (binary(builder, ast.Sub, stop, start), *rest))


def _within(builder: Builder, value: Value, low: Value, high: Value) -> Value:
    for sign, bound in ((ast.Lt, low), (ast.Gt, high)):
        is_beyond = cast(builder, compare(builder, sign, value, bound), BOOL)
        value = select(builder, is_beyond, bound, value)
    return value


def _moved(builder: Builder, array: Array, elements: Value) -> Value:
    return builder.gep(array.pointer, [cast(builder, elements, INT)], inbounds=True)


def read(builder: Builder, view: Array) -> Value:
    """Gives the element of a view that has no axes, and any other view as it is."""
    if view.shape:
        return view
    element = builder.load(view.pointer)
    if view.dtype == complex:
        return Complex(builder.extract_value(element, 0), builder.extract_value(element, 1))
    return builder.icmp_unsigned("!=", element, BYTE(0)) if view.dtype == bool else element


def write(builder: Builder, view: Array, number: Value) -> None:
    """Sets every element of a view to one number."""
    if view.shape:
        with _each_position(builder, view) as position:
            write(builder, _element(builder, view, position), number)
    elif view.dtype == complex:
        z, pair = as_complex(number), element_type(view.dtype)(ir.Undefined)
        pair = builder.insert_value(pair, cast(builder, z.real, FLOAT), 0)
        builder.store(builder.insert_value(pair, cast(builder, z.imag, FLOAT), 1), view.pointer)
    elif view.dtype == bool:
        builder.store(builder.zext(cast(builder, number, BOOL), BYTE), view.pointer)
    else:
        builder.store(cast(builder, number, element_type(view.dtype)), view.pointer)


def copy(builder: Builder, array: Array) -> Array:
    new = empty(builder, array.shape, array.dtype)
    with _each_position(builder, array) as position:
        element = read(builder, _element(builder, array, position))
        write(builder, _element(builder, new, position), element)
    return new


def folded(
    builder: Builder, array: Array, start: float, step: Callable[[Value, Value], Value]
) -> Value:
    """Combines the elements of an array of floats, in their order."""
    if array.dtype != float:
        raise Untranslatable(f"a reduction of {array.dtype}")
    total = empty(builder, ())
    write(builder, total, start)
    with _each_position(builder, array) as position:
        element = read(builder, _element(builder, array, position))
        write(builder, total, step(read(builder, total), element))
    return read(builder, total)


def _element(builder: Builder, array: Array, position: Value) -> Array:
    return replace(array, pointer=_moved(builder, array, position), shape=())


@contextmanager
def _each_position(builder: Builder, array: Array) -> Iterator[Value]:
    """Puts what is written meanwhile into a loop over all the array's elements."""
    count, before = cast(builder, size(builder, array.shape), INT), builder.block
    head, body, after = (builder.append_basic_block() for _ in range(3))
    builder.branch(head)
    builder.position_at_end(head)
    position = builder.phi(INT)
    position.add_incoming(INT(0), before)
    builder.cbranch(builder.icmp_signed("<", position, count), body, after)
    builder.position_at_end(body)
    yield position
    position.add_incoming(builder.add(position, INT(1)), builder.block)
    builder.branch(head)
    builder.position_at_end(after)
