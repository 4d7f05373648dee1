"""Compiles several calls on the same axes as one loop, with no arrays between them.

The compiler then sees all of them at once. It computes only once what they have in common, drops
the results that nothing reads, and drops the terms that a fixed number makes needless. It changes
no arithmetic, so the results are those of the separate kernels, bit for bit.

Names in the source: `a0`, `a1` are the arrays that are read, `v0`, `v1` the calls' results, and
`r0`, `r1` the arrays that are written.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from sweep.engine.graph import Call, Fixed, Node, Result
from sweep.engine.grid import Array
from sweep.jit.cache import Code
from sweep.jit.primitives import interleave_loop, use_widest_vectors
from sweep.jit.tiers import Tiered


class Chain(Node):
    """Applies `calls`, which are listed inputs first, and keeps only `results`.

    It takes a flat array for each of its inputs. That of an input without axes has one number.
    """

    def __init__(self, calls: Sequence[Call], results: Sequence[Result]) -> None:
        self.calls, self.results = tuple(calls), tuple(results)
        self.dtypes = tuple(result.dtype.name for result in results)
        self.cost = sum(call.cost for call in calls)
        taken = dict.fromkeys(node for call in calls for node in call.inputs)
        outside = [node for node in taken if not _is_result_of(node, calls)]
        self.inputs = tuple(node for node in outside if not isinstance(node, Fixed))
        self.source = "\n".join(self._lines()) + "\n"

    def run(self, *arrays: Array) -> None:
        namespace: dict[str, Any] = {}
        for call in self.calls:
            namespace |= call.kernel.namespace(self._function_name(call))
        read = tuple(node.dtype.name for node in self.inputs)
        _kernel(self.source, tuple(namespace.items()), read, self.dtypes).compiled()(*arrays)

    def _lines(self) -> Iterator[str]:
        read = [f"a{n}" for n in range(len(self.inputs))]
        written = [f"r{n}" for n in range(len(self.results))]
        yield f"def kernel({', '.join(read + written)}):"
        yield "    use_widest_vectors()"
        yield "    for i in range(len(r0)):"
        for number, call in enumerate(self.calls):
            values = [*map(self._value, call.inputs)]
            yield f"        v{number} = {call.kernel.call_source(self._function_name(call), values)}"
        for array, result in zip(written, self.results, strict=True):
            yield f"        {array}[i] = {self._value(result)}"
        yield "    interleave_loop()"

    def _function_name(self, call: Call) -> str:
        return f"{call.kernel.function.__name__}_{self.calls.index(call)}"

    def _value(self, node: Node) -> str:
        """Gives an expression for the node at the point `i`."""
        if isinstance(node, Fixed):
            return f"float64({float(node.values)!r})"
        if node in self.inputs:
            return f"a{self.inputs.index(node)}[{'i' if node.dims else 0}]"
        assert isinstance(node, Result)
        name = f"v{self.calls.index(node.call)}"
        return f"{name}[{node.index}]" if len(node.call.dtypes) > 1 else name


def _is_result_of(node: Node, calls: Collection[Call]) -> bool:
    return isinstance(node, Result) and node.call in calls


_GLOBALS = {
    "use_widest_vectors": use_widest_vectors,
    "interleave_loop": interleave_loop,
    "float64": np.float64,
    "inf": np.inf,
    "nan": np.nan,
}


@cache
def _kernel(
    source: str,
    namespace: tuple[tuple[str, Any], ...],
    read: tuple[str, ...],
    written: tuple[str, ...],
) -> Tiered:
    """Gives the kernel for this source. Sweeps that differ only in numbers and lengths share it."""
    return Tiered(Code("chain", source, dict(namespace) | _GLOBALS, read, written))
