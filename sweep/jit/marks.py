"""Marks the functions that a kernel may call. A marked function still runs as plain Python.

Marking only takes note: numba is imported when it has to compile something.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar

from sweep.jit.fingerprint import remember_source

Function = Callable[..., Any]
F = TypeVar("F", bound=Function)


class Mark(NamedTuple):
    is_inlined: bool = False
    is_long: bool = False
    emit: Function | None = None  # of a primitive
    result: str = ""  # of a primitive


MARKS: dict[Function, Mark] = {}
_known_to_numba: set[Function] = set()


def formula(function: F) -> F:
    """Lets kernels call `function`. It is inlined, and dividing by zero gives inf or NaN."""
    return _marked(function, Mark(is_inlined=True))


def routine(function: F) -> F:
    """Marks a function with loops of its own. Unlike a `formula`, numba does not inline it."""
    return _marked(function, Mark())


def long_routine(function: F) -> F:
    """Marks a routine that loops thousands of times, so that its callers are always compiled."""
    return _marked(function, Mark(is_long=True))


def primitive(result: str, emit: Function) -> Callable[[F], F]:
    """Marks a function that numba cannot write well. In a kernel, `emit` writes its LLVM code.

    `emit` takes a builder and then the arguments, as LLVM's values or tuples of them. The function
    itself must give the same bits.
    """
    return lambda function: _marked(function, Mark(emit=emit, result=result))


def _marked(function: F, mark: Mark) -> F:
    remember_source(function)
    MARKS[function] = mark
    return function


def introduce_to_numba() -> None:
    from numba.extending import register_jitable

    for function, mark in list(MARKS.items()):
        if function in _known_to_numba:
            continue
        _known_to_numba.add(function)
        if mark.emit:
            _introduce_primitive(function, mark.emit, mark.result)
        else:
            register_jitable(forceinline=mark.is_inlined, error_model="numpy")(function)


def _introduce_primitive(function: Function, emit: Function, result: str) -> None:
    from numba import types
    from numba.extending import lower_builtin, type_callable

    @wraps(function)  # numba reads the arguments' names from it
    def typer(*arguments: Any) -> Any:
        return getattr(types, result)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def unpacked(value: Any, kind: Any) -> Any:
            if not isinstance(kind, types.BaseTuple):
                return value
            return tuple(unpacked(builder.extract_value(value, i), k) for i, k in enumerate(kind))

        value = emit(builder, *map(unpacked, arguments, signature.args))
        return context.get_dummy_value() if value is None else value

    type_callable(function)(lambda context: typer)
    lower_builtin(function, types.VarArg(types.Any))(lower)
