"""Lets plain Python run a primitive's own LLVM code, which takes milliseconds and needs no numba.

Polynomials use fused multiply-adds, which round once where Python would round twice.
"""

import ctypes
import threading
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir

DOUBLE = ir.DoubleType()

_engines: list[Any] = []  # each owns the memory of one function
_building = threading.Lock()


def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """Emits a × b + c with one rounding, on any processor."""
    kind = ir.FunctionType(DOUBLE, [DOUBLE] * 3)
    return builder.call(builder.module.declare_intrinsic("llvm.fma", [DOUBLE], kind), [a, b, c])


def processor() -> tuple[str, str]:
    """Names this machine's kind of processor, and its features."""
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # some systems do not tell
        features = ""
    return binding.get_host_cpu_name(), features


def function_of_floats(
    count: int, emit: Callable[[Any, Sequence[Any]], Any]
) -> Callable[..., float]:
    """Builds a function of `count` floats. `emit` takes a builder and those, and gives one."""
    from llvmlite import binding

    module = ir.Module()
    function = ir.Function(module, ir.FunctionType(DOUBLE, [DOUBLE] * count), "primitive")
    builder = ir.IRBuilder(function.append_basic_block())
    builder.ret(emit(builder, function.args))
    with _building:
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        target = binding.Target.from_triple(binding.get_process_triple())
        machine = target.create_target_machine(*processor(), opt=0, jit=True)
        parsed = binding.parse_assembly(str(module), binding.create_context())
        engine = binding.create_mcjit_compiler(parsed, machine)
        engine.finalize_object()
        _engines.append(engine)
    prototype = ctypes.PYFUNCTYPE(ctypes.c_double, *[ctypes.c_double] * count)
    return prototype(engine.get_function_address("primitive"))
