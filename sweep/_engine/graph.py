"""What to compute: nodes that each know the axes on which they depend."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._engine import loops
from sweep._engine.kernels import TABLE, Kernel

Array = NDArray[Any]
Dims = frozenset[str]


class Node:
    """Nodes compare by identity: a node that two others share is evaluated once."""

    inputs: tuple["Node", ...] = ()
    cost: float = 0.0  # roughly, in nanoseconds a point

    @cached_property
    def dims(self) -> Dims:
        return dims_of(self.inputs)

    @property
    def dtype(self) -> np.dtype[Any]:
        raise NotImplementedError

    @property
    def only_flags(self) -> bool:
        """Whether nothing wider than a byte is held for each point."""
        return False


@dataclass(eq=False)
class Source(Node):
    """A scalar, or the values along one axis."""

    values: Array
    dim: str | None = None

    @cached_property
    def dims(self) -> Dims:
        return frozenset([self.dim] if self.dim else [])

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.values.dtype


@dataclass(eq=False)
class Table(Node):
    """An array that a kernel sees whole."""

    values: Array


@dataclass(eq=False)
class Call(Node):
    """A kernel at every point. Its results are reached through `Result`."""

    kernel: Kernel
    inputs: tuple[Node, ...] = ()
    cost: float = 1.0

    @property
    def only_flags(self) -> bool:
        return {*self.kernel.arguments, *self.kernel.results} == {"bool"}


@dataclass(eq=False)
class Result(Node):
    inputs: tuple[Node, ...] = ()
    index: int = 0

    @property
    def call(self) -> Call:
        (call,) = self.inputs
        assert isinstance(call, Call)
        return call

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(self.call.kernel.results[self.index])

    @property
    def only_flags(self) -> bool:
        return self.call.only_flags


@dataclass(eq=False)
class Between(Node):
    """low ≤ axis ≤ high, for bounds that do not depend on that axis."""

    inputs: tuple[Node, ...] = ()
    cost: float = 0.2

    @property
    def axis(self) -> Source:
        assert isinstance(self.inputs[0], Source)
        return self.inputs[0]

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(bool)

    @property
    def only_flags(self) -> bool:
        return True

    @cached_property
    def count(self) -> Node:
        """How many points of the axis are within the bounds, found without visiting them."""
        kernel = Kernel(loops.count_within, (TABLE, "float64", "float64"), ("int64",), False)
        return Result((Call(kernel, (Table(np.sort(self.axis.values)), *self.inputs[1:]), 4),))


def dims_of(nodes: Iterable[Node]) -> Dims:
    return frozenset().union(*(node.dims for node in nodes))


@cache
def always() -> Node:
    return Source(np.array(True))


def constant(value: float) -> Node:
    return Source(np.array(value, float))


def apply(function: Callable[..., Any], dtype: str, *inputs: Node, cost: float = 0.5) -> Node:
    kernel = Kernel(function, tuple(node.dtype.name for node in inputs), (dtype,))
    return Result((Call(kernel, inputs, cost),))


def between(value: Node, low: Node, high: Node) -> Node:
    if isinstance(value, Source) and value.dim and value.dim not in dims_of((low, high)):
        return Between((value, low, high))
    return apply(loops.within, "bool", value, low, high)


def all_of(terms: Sequence[Node]) -> Node:
    """The conjunction, narrowest terms first so that few steps run on the whole grid."""
    ordered = sorted(dict.fromkeys(terms), key=lambda term: len(term.dims))
    result = ordered[0] if ordered else always()
    for term in ordered[1:]:
        result = apply(loops.both, "bool", result, term, cost=0.1)
    return result


def terms_of(node: Node) -> list[Node]:
    """Undoes `all_of`."""
    if isinstance(node, Result) and node.call.kernel.function is loops.both:
        return [term for side in node.call.inputs for term in terms_of(side)]
    return [] if node is always() else [node]


def walk(roots: Iterable[Node]) -> list[Node]:
    """Every node that the roots need, inputs first."""
    seen: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in seen:
            for other in node.inputs:
                visit(other)
            seen[node] = None

    for root in roots:
        visit(root)
    return list(seen)


def at_points(roots: Sequence[Node], indices: dict[str, Array], dim: str) -> list[Node]:
    """The same nodes at scattered points of the grid, which lie along the new axis `dim`."""
    moved: dict[Node, Node] = {}
    for node in walk(roots):
        inputs = tuple(moved[other] for other in node.inputs)
        if isinstance(node, Source) and node.dim:
            moved[node] = Source(node.values[indices[node.dim]], dim)
        elif isinstance(node, Between):
            moved[node] = between(*inputs)
        else:
            moved[node] = replace(node, inputs=inputs) if isinstance(node, Call | Result) else node
    return [moved[root] for root in roots]
