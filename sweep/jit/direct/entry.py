"""Turns a kernel's source into machine code, and that into a function of NumPy arrays."""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from sweep.jit import native
from sweep.jit.direct.arrays import BYTE, element_type
from sweep.jit.direct.statements import write_body
from sweep.jit.direct.values import INT, Array
from sweep.jit.fingerprint import parse
from sweep.jit.marks import Function

ENTRY = "entry"

# The start of an array in NumPy's C interface: Python's header, data, nd and dimensions.
_NUMPY_ARRAY = ir.LiteralStructType(
    [ir.ArrayType(BYTE, object.__basicsize__), BYTE.as_pointer(), ir.IntType(32), INT.as_pointer()]
)
_DATA, _DIMENSIONS = 1, 3


def machine_code(source: str, namespace: Mapping[str, Any], dtypes: Sequence[str]) -> bytes:
    """Compiles the function in `source`, whose arguments are flat arrays of these dtypes."""
    module = ir.Module()
    _write_entry(_write_kernel(module, source, namespace, [np.dtype(name) for name in dtypes]))
    return native.optimized_code(module)


def _write_kernel(
    module: Any, source: str, namespace: Mapping[str, Any], dtypes: Sequence[np.dtype[Any]]
) -> Any:
    """Writes a function that takes a pointer for each array, and then a length for each."""
    types = [element_type(dtype).as_pointer() for dtype in dtypes] + [INT] * len(dtypes)
    kernel = ir.Function(module, ir.FunctionType(ir.VoidType(), types), "kernel")
    kernel.linkage = "internal"
    kernel.attributes.add("noinline")
    kernel.attributes.add("nounwind")
    pointers, lengths = kernel.args[: len(dtypes)], kernel.args[len(dtypes) :]
    for pointer in pointers:
        pointer.add_attribute("noalias")

    (definition,) = parse(source)
    arguments = {
        argument.arg: Array(pointer, dtype, (length,))
        for argument, pointer, dtype, length in zip(
            definition.args.args, pointers, dtypes, lengths, strict=True
        )
    }
    stack_space, body = kernel.append_basic_block(), kernel.append_basic_block()
    ir.IRBuilder(stack_space).branch(body)
    builder = ir.IRBuilder(body)
    write_body(builder, definition, namespace, arguments)
    builder.ret_void()
    return kernel


def _write_entry(kernel: Any) -> None:
    """Writes the function that Python calls. It opens the arrays far quicker than Python could."""
    count = len(kernel.args) // 2
    kind = ir.FunctionType(ir.VoidType(), [_NUMPY_ARRAY.as_pointer()] * count)
    entry = ir.Function(kernel.module, kind, ENTRY)
    entry.attributes.add("nounwind")
    builder = ir.IRBuilder(entry.append_basic_block())
    pointers, lengths = [], []
    for array, pointer in zip(entry.args, kernel.args, strict=False):
        fields = builder.load(array)
        pointers.append(builder.bitcast(builder.extract_value(fields, _DATA), pointer.type))
        lengths.append(builder.load(builder.extract_value(fields, _DIMENSIONS)))
    builder.call(kernel, pointers + lengths)
    builder.ret_void()


def load(code: bytes, read: Sequence[str], written: Sequence[str]) -> Function:
    """Gives a function that runs machine code on its arrays, and releases the GIL meanwhile.

    An array that it writes must overlap no other.
    """
    dtypes = [np.dtype(name) for name in (*read, *written)]
    prototype = ctypes.CFUNCTYPE(None, *[ctypes.py_object] * len(dtypes))
    function = prototype(native.address_of(ENTRY, code))

    def kernel(*arrays: NDArray[Any]) -> None:
        for array, dtype in zip(arrays, dtypes, strict=True):
            if not (isinstance(array, np.ndarray) and array.ndim == 1 and array.flags.c_contiguous):
                raise TypeError("A kernel takes flat arrays without gaps.")
            if array.dtype != dtype:
                raise TypeError(f"A kernel got an array of {array.dtype} for one of {dtype}.")
        if not all(array.flags.writeable for array in arrays[len(read) :]):
            raise TypeError("A kernel got a read-only array for a result.")
        function(*arrays)

    return kernel
