"""Defines the few steps for which a kernel uses our own LLVM code. Python gets the same bits."""

import math
import struct
from typing import Any

import numpy as np
from llvmlite import ir

from sweep.jit.marks import primitive
from sweep.jit.polynomials import DOUBLE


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
