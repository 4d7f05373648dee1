"""Writes the lines of a nest that read and compute its nodes. nest_source.py has the loops.

Names in the source: `i1` to `i9` count the outer loops and `i` the row, with lengths `n1` to `n9`
and `n`; `a0`, `a1` are the arrays that are read, and `v0`, `v1` the nodes' values.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sweep.engine.codegen.nest import Nest
from sweep.engine.graph import AllOf, Call, Node, Result, Whole
from sweep.jit.kernels import element


class NodeSource:
    """Collects the lines of a function's body, and in `namespace` the globals that they use."""

    def __init__(self, nest: Nest) -> None:
        self.nest = nest
        self.namespace: dict[str, Any] = {}
        self._lines: list[str] = []
        self._depth = 1
        self._names = {node: f"v{n}" for n, node in enumerate(nest.arrays + nest.computed)}
        self._known: dict[Node, str] = {}  # an expression for each node that is known by now
        self._suffix = {dim: str(level) for level, dim in enumerate(nest.outer, 1)} | {nest.row: ""}

    def _write(self, line: str) -> None:
        self._lines.append("    " * self._depth + line)

    @contextmanager
    def _block(self, head: str) -> Iterator[None]:
        self._write(head)
        self._depth += 1
        yield
        self._depth -= 1

    def _is_row(self, node: Node) -> bool:
        return self.nest.row in node.dims

    def _value(self, node: Node) -> str:
        """Gives an expression for the node at this point, and first writes the lines it needs."""
        if node not in self._known:
            self._known[node] = self._read(node) if node in self.nest.arrays else self._define(node)
        return self._known[node]

    def _array(self, node: Node) -> str:
        return f"a{self.nest.arrays.index(node)}"

    def _read(self, node: Node) -> str:
        name, array = self._names[node], self._array(node)
        if isinstance(node, Whole):
            return array
        offset = "0"  # of the point, in an array without gaps
        for suffix in (self._suffix[dim] for dim in self.nest.axes if dim in node.dims):
            offset = f"i{suffix}" if offset == "0" else f"({offset}) * n{suffix} + i{suffix}"
        value = element(array, offset, node.dtype.name)
        if self._is_row(node):
            return value
        self._write(f"{name} = {value}")
        return name

    def _define(self, node: Node) -> str:
        name, inputs = self._names[node], [*map(self._value, node.inputs)]
        if isinstance(node, Result):
            return f"{inputs[0]}[{node.index}]" if len(node.call.kernel.results) > 1 else inputs[0]
        if isinstance(node, AllOf):
            self._write(f"{name} = {' & '.join(inputs)}")
        else:
            assert isinstance(node, Call)
            function = f"{node.kernel.function.__name__}_{name}"
            self.namespace |= node.kernel.namespace(function)
            self._write(f"{name} = {node.kernel.call_source(function, inputs)}")
        return name
