"""Runs code as plain Python until that has cost as much as compiling it would.

The bits are the same either way (see `plain`), so the choice is free to depend on the clock and on
what the cache holds.
"""

import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from sweep.jit import plain
from sweep.jit.cache import Code
from sweep.jit.marks import MARKS, Function

STARTING_SECONDS = 0.7  # about what it takes to start numba,
LOADING_SECONDS = 0.1  # to load code from the cache,
COMPILING_SECONDS = 0.1  # and to compile it, for each marked function that it reaches

# Where Python raises an error, compiled code goes on with inf or NaN.
NOT_IN_PYTHON = (ArithmeticError, TypeError, ValueError)

_making_twins = threading.Lock()
_thread = threading.local()
_called_by: dict[Function, set[Function]] = {}


def is_debugging() -> bool:
    """Says whether numba's switch asks for every formula to run just as it is written."""
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


class Tiered:
    """Holds code in both its forms, and counts the time that the plain one has taken.

    `own` is the long routine that the code stands for, if it does.
    """

    def __init__(self, code: Code, own: Function | None = None) -> None:
        self.code, self._own = code, own
        self._seconds = 0.0
        self._plain: Function | None = None
        self._reached: set[Function] = set()

    def compiled(self) -> Function:
        if self.code.loaded:
            return self.code.loaded
        if is_debugging():
            return self._defined(lambda function: function)
        start = time.thread_time()
        kernel = self.code.compiled()
        _thread.compiling = getattr(_thread, "compiling", 0) + time.thread_time() - start
        return kernel

    def is_due(self) -> bool:
        """Says whether the time has come for the compiled form."""
        if self.code.loaded or is_debugging():
            return True
        loading = LOADING_SECONDS + (0 if "numba" in sys.modules else STARTING_SECONDS)
        if self._seconds >= loading + COMPILING_SECONDS * len(self._reached):
            return True
        # A single call of a long routine takes longer than loading it.
        return (self._own is not None or self._seconds >= loading) and self._is_on_disk

    @cached_property
    def _is_on_disk(self) -> bool:
        return self.code.is_on_disk()

    def plain(self) -> Function:
        with _making_twins:
            if self._plain is None:
                self._plain = self._defined(partial(_noted, reached=self._reached, own=self._own))
        return self._plain

    def __call__(self, *arguments: Any) -> Any:
        if not self.is_due():
            with suppress(*NOT_IN_PYTHON):
                function, start = self.plain(), _time_in_python()
                result = function(*arguments)
                self._seconds += _time_in_python() - start
                return result
        return self.compiled()(*arguments)

    def _defined(self, replace: Callable[[Function], Function]) -> Function:
        found = self.code.namespace.items()
        namespace = {name: replace(thing) if thing in MARKS else thing for name, thing in found}
        exec(self.code.source, namespace)
        return np.errstate(all="ignore")(namespace["kernel"])


def _time_in_python() -> float:
    compiling: float = getattr(_thread, "compiling", 0)
    return time.thread_time() - compiling


def _noted(function: Function, reached: set[Function], own: Function | None = None) -> Function:
    """Gives what plain code calls for `function`, and adds all that it reaches to `reached`."""
    twin = _twin(function)
    reached |= {function, *_called_by.get(function, ())}
    return _on_its_own(function) if MARKS[function].is_long and function is not own else twin


@cache
def _twin(function: Function) -> Function:
    if MARKS[function].emit:
        return function
    called = _called_by.setdefault(function, set())
    return plain.twin(function, lambda other: _noted(other, called))


@cache
def _on_its_own(function: Function) -> Function:
    """Counts a long routine's time on its own, so that it is compiled before its callers."""
    by_types: dict[str, Tiered] = {}

    def call(*arguments: Any) -> Any:
        types = _types_in_words(arguments)
        if types not in by_types:
            names = ", ".join(f"a{n}" for n in range(len(arguments)))
            source = f"def kernel({names}):\n    return function({names})\n"
            signature = partial(_numba_types, arguments)
            code = Code(function.__name__, source, {"function": function}, types, signature)
            by_types[types] = Tiered(code, own=function)
        result = by_types[types](*arguments)
        return np.float64(result) if isinstance(result, float) else result

    return call


def _types_in_words(value: Any) -> str:
    if isinstance(value, tuple):
        return f"{type(value).__name__}({', '.join(map(_types_in_words, value))})"
    array = np.asarray(value)
    flags = (array.flags.c_contiguous, array.flags.writeable) if array.ndim else ()
    return f"{array.dtype}{array.ndim}{flags}"


def _numba_types(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    import numba

    return tuple(map(numba.typeof, arguments))
