"""Turns LLVM code into machine code for this processor, and loads that. It needs no numba."""

import ctypes
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import Any

from llvmlite import ir

DOUBLE = ir.DoubleType()
INTERLEAVE = "llvm.loop.interleave.count"  # the hint that a loop take several vectors in a round

_engines: list[Any] = []  # each owns the memory of one function
_building = threading.Lock()


def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """Emits a × b + c with one rounding, on any processor."""
    kind = ir.FunctionType(DOUBLE, [DOUBLE] * 3)
    return builder.call(builder.module.declare_intrinsic("llvm.fma", [DOUBLE], kind), [a, b, c])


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


def _target_machine(optimization: int) -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(*processor(), opt=optimization, jit=True)


def _parsed(module: Any, machine: Any) -> Any:
    from llvmlite import binding

    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    return binding.parse_assembly(str(module), binding.create_context())


def optimized_code(module: Any) -> bytes:
    """Compiles a module into an object file, with its loops vectorized."""
    from llvmlite import binding

    with _building:
        machine = _target_machine(optimization=3)
        parsed = _parsed(module, machine)
        parsed.verify()
        options = binding.create_pipeline_tuning_options(speed_level=3)
        options.loop_vectorization, options.slp_vectorization = True, False
        passes = binding.create_pass_builder(machine, options)
        passes.getModulePassManager().run(parsed, passes)
        is_interleaved = any(INTERLEAVE in str(entry) for entry in module.metadata)
        with _in_the_written_order() if is_interleaved else nullcontext():
            code: bytes = machine.emit_object(parsed)
        return code


@contextmanager
def _in_the_written_order() -> Iterator[None]:
    """Stops LLVM from reordering steps to save registers, which would undo the interleaving.

    A chain is then about 7 % quicker. The option is the whole process's, so it is set back.
    """
    from llvmlite import binding

    binding.set_option("sweep", "-misched-regpressure=false")
    try:
        yield
    finally:
        binding.set_option("sweep", "-misched-regpressure=true")


def address_of(function: str, code: bytes) -> int:
    """Loads an object file for good, and finds a function in it."""
    from llvmlite import binding

    with _building:
        machine = _target_machine(optimization=0)
        engine = binding.create_mcjit_compiler(_parsed(ir.Module(), machine), machine)
        engine.add_object_file(binding.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _engines.append(engine)
        address: int = engine.get_function_address(function)
        return address


def function_of_floats(
    count: int, emit: Callable[[Any, Sequence[Any]], Any]
) -> Callable[..., float]:
    """Builds a function of `count` floats. `emit` takes a builder and those, and gives one.

    This takes milliseconds, and lets plain Python run a primitive's own LLVM code. Polynomials need
    that, as their fused multiply-adds round once where Python would round twice.
    """
    module = ir.Module()
    function = ir.Function(module, ir.FunctionType(DOUBLE, [DOUBLE] * count), "primitive")
    builder = ir.IRBuilder(function.append_basic_block())
    builder.ret(emit(builder, function.args))
    with _building:
        machine = _target_machine(optimization=0)
        code = machine.emit_object(_parsed(module, machine))
    prototype = ctypes.PYFUNCTYPE(ctypes.c_double, *[ctypes.c_double] * count)
    return prototype(address_of("primitive", code))
