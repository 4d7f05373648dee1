"""Marks the functions that a kernel may call. A marked function still runs as plain Python.

Marking only takes note: numba is imported when a kernel has to be compiled or loaded.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from sweep.jit.fingerprint import remember_source

Function = Callable[..., Any]
F = TypeVar("F", bound=Function)


class Mark(NamedTuple):
    is_inlined: bool = False
    is_long: bool = False
    emit: Function | None = None  # of a primitive
    result: str = ""  # of a primitive
    compiled: Function | None = None  # of a user's function, whose source is not looked at


MARKS: dict[Function, Mark] = {}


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
    """Marks a step that Python cannot express to numba. In a kernel, `emit` writes its LLVM code.

    `emit` takes a builder and then the arguments, as LLVM's values or tuples of them. The function
    itself must give the same bits.
    """
    return lambda function: _marked(function, Mark(emit=emit, result=result))


def _marked(function: F, mark: Mark) -> F:
    remember_source(function)
    MARKS[function] = mark
    return function
