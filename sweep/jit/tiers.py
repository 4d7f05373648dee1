"""Runs code as plain Python until that has cost as much as compiling it would.

The bits are the same either way (see `plain`), so the choice is free to depend on the clock and on
what the cache holds.
"""

import os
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

COMPILING_SECONDS = 0.01  # about what it takes, for each marked function that the code reaches

# Where Python raises an error, compiled code goes on with inf or NaN.
NOT_IN_PYTHON = (ArithmeticError, TypeError, ValueError)

_making_twins = threading.Lock()
_called_by: dict[Function, set[Function]] = {}


def is_debugging() -> bool:
    """Says whether numba's switch asks for every formula to run just as it is written."""
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


class Tiered:
    """Holds code in both its forms, and counts the time that the plain one has taken."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self._seconds = 0.0
        self._plain: Function | None = None
        self._reached: set[Function] = set()

    def compiled(self) -> Function:
        if self.code.loaded:
            return self.code.loaded
        if is_debugging():
            return self._defined(lambda function: function)
        return self.code.compiled()

    def is_due(self) -> bool:
        """Says whether the time has come for the compiled form."""
        if self.code.loaded or is_debugging() or self._is_on_disk:
            return True
        try:
            self.plain()  # which finds what the code reaches
        except plain.Inexact:
            return True
        is_long = any(MARKS[function].is_long for function in self._reached)
        return is_long or self._seconds >= COMPILING_SECONDS * len(self._reached)

    @cached_property
    def _is_on_disk(self) -> bool:
        return self.code.is_on_disk()

    def plain(self) -> Function:
        with _making_twins:
            if self._plain is None:
                self._plain = self._defined(partial(_noted, reached=self._reached))
        return self._plain

    def __call__(self, *arguments: Any) -> Any:
        if not self.is_due():
            with suppress(*NOT_IN_PYTHON):
                function, start = self.plain(), time.thread_time()
                result = function(*arguments)
                self._seconds += time.thread_time() - start
                return result
        return self.compiled()(*arguments)

    def _defined(self, replace: Callable[[Function], Function]) -> Function:
        found = self.code.namespace.items()
        namespace = {name: replace(thing) if thing in MARKS else thing for name, thing in found}
        exec(self.code.source, namespace)
        return np.errstate(all="ignore")(namespace["kernel"])


def _noted(function: Function, reached: set[Function]) -> Function:
    """Gives what plain code calls for `function`, and adds all that it reaches to `reached`."""
    twin = _twin(function)
    reached |= {function, *_called_by.get(function, ())}
    return twin


@cache
def _twin(function: Function) -> Function:
    if MARKS[function].emit:
        return function
    called = _called_by.setdefault(function, set())
    return plain.twin(function, lambda other: _noted(other, called))
