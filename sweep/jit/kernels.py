"""Makes kernels, each of which maps a scalar formula over flat arrays."""

import inspect
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from numpy.typing import NDArray

from sweep.jit.cache import Code
from sweep.jit.primitives import use_widest_vectors
from sweep.jit.tiers import Tiered

WHOLE = "whole"  # an argument that is passed whole, not point by point
PLAIN_STEP = 16  # points that are run as plain Python between two looks at the clock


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
        for start in range(0, len(arrays[-1]), PLAIN_STEP):
            stop = None if tiered.is_due() else start + PLAIN_STEP
            pairs = zip(arrays, kinds, strict=True)
            tiered(*[array if kind == WHOLE else array[start:stop] for array, kind in pairs])
            if stop is None:
                break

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


@cache
def _tiered(kernel: Kernel) -> Tiered:
    kinds = kernel.array_kinds()
    inputs = [f"a{n}" for n in range(len(kinds))]
    results = [f"r{n}" for n in range(len(kernel.results))]
    values = [a if kind == WHOLE else f"{a}[i]" for a, kind in zip(inputs, kinds, strict=True)]
    targets = ", ".join(f"{result}[i]" for result in results)
    source = (
        f"def kernel({', '.join(inputs + results)}):\n"
        f"    use_widest_vectors()\n"
        f"    for i in range(len(r0)):\n"
        f"        {targets} = {kernel.call_source('function', values)}\n"
    )
    dtypes = ["float64" if kind == WHOLE else kind for kind in kinds]
    namespace = kernel.namespace("function") | {"use_widest_vectors": use_widest_vectors}
    return Tiered(Code(kernel.function.__name__, source, namespace, dtypes, kernel.results))
