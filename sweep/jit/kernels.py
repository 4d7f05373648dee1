"""Makes kernels, each of which maps a scalar formula over flat arrays.

For few points, a kernel runs as plain Python while that is cheaper than compiling or loading it.
The bits are the same either way, so the choice is free to depend on the clock and on the cache.
"""

import inspect
import itertools
import os
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.jit import copies
from sweep.jit.cache import Code
from sweep.jit.marks import MARKS, Function
from sweep.jit.primitives import use_widest_vectors

WHOLE = "whole"  # an argument that is passed whole, not point by point
PLAIN_STEP = 16  # points that are run as plain Python between two looks at the clock
STARTING_SECONDS = 0.7  # that numba takes before its first kernel
# For each marked function that a kernel reaches. It takes five times as long, but later runs gain.
COMPILING_SECONDS = 0.02

# Where Python raises an error, compiled code goes on with inf or NaN.
NOT_IN_PYTHON = (ArithmeticError, TypeError, ValueError)


class Tiered:
    """Holds code in both its forms, and counts the time that the plain one has taken."""

    seconds_of_all = 0.0

    def __init__(self, code: Code) -> None:
        self.code = code
        self._seconds, self._points = 0.0, 0

    def compiled(self) -> Function:
        return self._defined(lambda own: own) if _is_debugging() else self.code.compiled()

    @cache  # noqa: B019  # kernels are kept for good anyway
    def plain(self) -> Function:
        return self._defined(copies.for_python)

    def is_due(self, points: int) -> bool:
        """Says whether the compiled form is the better one for so many more points."""
        if self.code.loaded or _is_debugging() or any(MARKS[f].is_long for f in self._reached):
            return True
        ahead = points * self._seconds / max(self._points, 1)
        if "numba" not in sys.modules and Tiered.seconds_of_all + ahead < STARTING_SECONDS:
            return False
        is_slow = self._seconds + ahead >= COMPILING_SECONDS * len(self._reached)
        return is_slow or self.code.was_on_disk

    def run_plain(self, *arrays: NDArray[Any]) -> None:
        with suppress(*NOT_IN_PYTHON):
            function, start = self.plain(), time.thread_time()
            function(*arrays)
            seconds = time.thread_time() - start
            self._seconds, self._points = self._seconds + seconds, self._points + len(arrays[-1])
            Tiered.seconds_of_all += seconds
            return
        self.compiled()(*arrays)

    @cached_property
    def _reached(self) -> frozenset[Function]:
        called = (item for item in self.code.namespace.values() if item in MARKS)
        return frozenset().union(*map(copies.reached_by, called))

    def _defined(self, copy_of: Callable[[Function], Function]) -> Function:
        namespace = self.code.globals(copy_of)
        exec(self.code.source, namespace)
        kernel = np.errstate(all="ignore")(namespace["kernel"])
        return lambda *arrays: kernel(len(arrays[-1]), *arrays)


def _is_debugging() -> bool:
    """Says whether numba's switch asks for every formula to run just as it is written."""
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def element(array: str, index: str, dtype: str) -> str:
    """Writes the source that reads one element. Compiled code sees a mask as bytes."""
    return f"({array}[{index}] != 0)" if dtype == "bool" else f"{array}[{index}]"


@dataclass(frozen=True)
class Kernel:
    """Holds a function with the types of its arguments and results.

    An argument is a dtype's name, WHOLE, or a NamedTuple class that gathers several floats.
    The kernel takes a flat array for each number among the arguments, and then one for each result.
    """

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    results: tuple[str, ...]

    def compiled(self) -> Callable[..., None]:
        return _tiered(self).compiled()

    def run_few(self, *arrays: NDArray[Any]) -> None:
        """Gives the results of `compiled`, for so few points that compiling may not pay."""
        tiered, kinds = _tiered(self), [*self.array_kinds(), *self.results]
        count = len(arrays[-1])
        for start in range(0, count, PLAIN_STEP):
            is_due = tiered.is_due(count - start)
            span = slice(start, None if is_due else start + PLAIN_STEP)
            parts = [a if kind == WHOLE else a[span] for a, kind in zip(arrays, kinds, strict=True)]
            if is_due:
                tiered.compiled()(*parts)
                break
            tiered.run_plain(*parts)

    def array_kinds(self) -> list[str]:
        """Gives a dtype's name or WHOLE for each array among the arguments."""
        kinds: list[str] = []
        for kind in self.arguments:
            kinds += [kind] if isinstance(kind, str) else ["float64"] * len(kind._fields)
        return kinds

    def array_names(self) -> list[str]:
        """Names each array among the arguments, and a NamedTuple's as `argument.field`."""
        names: list[str] = []
        parameters = inspect.signature(self.function).parameters
        for name, kind in zip(parameters, self.arguments, strict=True):
            names += [name] if isinstance(kind, str) else [f"{name}.{f}" for f in kind._fields]
        return names

    def call_source(self, function: str, values: Sequence[str]) -> str:
        """Writes a call of the function by this name, on one value for each argument array."""
        waiting, arguments = iter(values), []
        for kind in self.arguments:
            if isinstance(kind, str):
                arguments.append(next(waiting))
            else:
                fields = itertools.islice(waiting, len(kind._fields))
                arguments.append(f"{function}_{kind.__name__}({', '.join(fields)})")
        return f"{function}({', '.join(arguments)})"

    def namespace(self, function: str) -> dict[str, Any]:
        """Gives the globals that `call_source` refers to."""
        groups = (kind for kind in self.arguments if not isinstance(kind, str))
        return {function: self.function} | {f"{function}_{g.__name__}": g for g in groups}


class NumpyKernel(Kernel):
    """Holds a function that is not compiled, and that returns its one result for whole arrays."""

    def compiled(self) -> Callable[..., None]:
        return self.run_few

    def run_few(self, *arrays: NDArray[Any]) -> None:
        arrays[-1][:] = self.function(*arrays[:-1])


@cache
def _tiered(kernel: Kernel) -> Tiered:
    kinds = kernel.array_kinds()
    inputs = [f"a{n}" for n in range(len(kinds))]
    results = [f"r{n}" for n in range(len(kernel.results))]
    pairs = zip(inputs, kinds, strict=True)
    values = [array if kind == WHOLE else element(array, "i", kind) for array, kind in pairs]
    targets = ", ".join(f"{result}[i]" for result in results)
    source = (
        f"def kernel(count, {', '.join(inputs + results)}):\n"
        f"    use_widest_vectors()\n"
        f"    for i in range(count):\n"
        f"        {targets} = {kernel.call_source('function', values)}\n"
    )
    dtypes = ["float64" if kind == WHOLE else kind for kind in kinds]
    namespace = kernel.namespace("function") | {"use_widest_vectors": use_widest_vectors}
    return Tiered(Code(kernel.function.__name__, source, namespace, dtypes, kernel.results))
