"""Compiles several calls on the same axes as one loop, with no arrays between them.

The compiler then sees all of them at once. It computes only once what they have in common, drops
the results that nothing reads, and drops the terms that a fixed number makes needless. It changes
no arithmetic, so the results are those of the separate kernels, bit for bit.

Names in the source: `a0`, `a1` are the arrays that are read, `v0`, `v1` the calls' results, and
`r0`, `r1` the arrays that are written.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from sweep.engine.graph import Call, Fixed, Node, Result
from sweep.engine.grid import Array
from sweep.jit.cache import Code
from sweep.jit.kernels import Tiered, element
from sweep.jit.primitives import interleave_loop, promise_no_overlap, use_widest_vectors

_GLOBALS = {
    "use_widest_vectors": use_widest_vectors,
    "promise_no_overlap": promise_no_overlap,
    "interleave_loop": interleave_loop,
    "float64": np.float64,
    "inf": np.inf,
    "nan": np.nan,
}


class Chain(Node):
    """Applies `calls`, which are listed inputs first, and keeps only `results`.

    It takes a flat array for each of its inputs. That of an input without axes has one number.
    """

    def __init__(self, calls: Sequence[Call], results: Sequence[Result]) -> None:
        self._numbers = {call: number for number, call in enumerate(calls)}
        self.calls, self.results = tuple(calls), tuple(results)
        self.dtypes = tuple(result.call.dtypes[result.index] for result in results)
        self.cost = sum(call.cost for call in calls)
        taken = dict.fromkeys(node for call in calls for node in call.inputs)
        self.inputs = tuple(n for n in taken if not (isinstance(n, Fixed) or self._is_inside(n)))

        self.source = "\n".join(self._lines()) + "\n"
        namespace: dict[str, Any] = {}
        for call in calls:
            namespace |= call.kernel.namespace(self._function_name(call))
        self._namespace = tuple(namespace.items())
        self._read = tuple(node.dtype.name for node in self.inputs)

    def run(self, *arrays: Array) -> None:
        _kernel(self.source, self._namespace, self._read, self.dtypes).compiled()(*arrays)

    def _is_inside(self, node: Node) -> bool:
        return isinstance(node, Result) and node.call in self._numbers

    def _lines(self) -> Iterator[str]:
        read = [f"a{n}" for n in range(len(self.inputs))]
        written = [f"r{n}" for n in range(len(self.results))]
        yield f"def kernel(count, {', '.join(read + written)}):"
        yield "    promise_no_overlap()"
        yield "    use_widest_vectors()"
        yield "    for i in range(count):"
        for call, number in self._numbers.items():
            function, values = self._function_name(call), [*map(self._value, call.inputs)]
            yield f"        v{number} = {call.kernel.call_source(function, values)}"
        for array, result in zip(written, self.results, strict=True):
            yield f"        {array}[i] = {self._value(result)}"
        yield "    interleave_loop()"

    def _function_name(self, call: Call) -> str:
        return f"{call.kernel.function.__name__}_{self._numbers[call]}"

    def _value(self, node: Node) -> str:
        """Gives an expression for the node at the point `i`."""
        if isinstance(node, Fixed):
            return repr(float(node.values))
        if not self._is_inside(node):
            return element(
                f"a{self.inputs.index(node)}", "i" if node.dims else "0", node.dtype.name
            )
        assert isinstance(node, Result)
        dtypes, name = node.call.dtypes, f"v{self._numbers[node.call]}"
        value = f"{name}[{node.index}]" if len(dtypes) > 1 else name
        # A formula may return a whole number, which an array of floats would have converted.
        return f"float64({value})" if dtypes[node.index] == "float64" else value


@cache
def _kernel(
    source: str,
    namespace: tuple[tuple[str, Any], ...],
    read: tuple[str, ...],
    written: tuple[str, ...],
) -> Tiered:
    """Gives the kernel for this source. Sweeps that differ only in numbers and lengths share it."""
    return Tiered(Code("chain", source, dict(namespace) | _GLOBALS, read, written))
