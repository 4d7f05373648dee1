"""Describes what to compute, as nodes that each know the axes on which they depend."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from sweep.engine import operators
from sweep.engine.grid import Array as Array
from sweep.engine.grid import Dims
from sweep.jit.kernels import WHOLE, Kernel

# A cost is a rough time for one point, in nanoseconds.
CHEAP = 3  # up to this, a call costs less than storing its inputs and results
COSTLY = 10  # from this, it pays to pick out the points at which a call is needed

Arrays = dict[str, Array]


class Node:
    """Stands for a value on the grid.

    Nodes compare by identity, so a node that two others share is evaluated once.
    """

    inputs: tuple["Node", ...] = ()
    cost: float = 0.0

    @cached_property
    def dims(self) -> Dims:
        return dims_of(self.inputs)

    @cached_property
    def is_costly(self) -> bool:
        """Says whether it is, or needs, a costly call."""
        return self.cost >= COSTLY or any(node.is_costly for node in self.inputs)

    @property
    def dtype(self) -> np.dtype[Any]:
        raise NotImplementedError


@dataclass(eq=False)
class Source(Node):
    """Holds a scalar, or the values along one axis."""

    values: Array
    dim: str | None = None
    is_axis: bool = False  # the axis itself, and not one of several columns along it

    @cached_property
    def dims(self) -> Dims:
        return frozenset([self.dim] if self.dim else [])

    @cached_property
    def is_rising(self) -> bool:
        return bool(np.all(self.values[:-1] <= self.values[1:]))

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.values.dtype


class Fixed(Source):
    """Holds a number that belongs to the sweep's form, and so may be compiled into a chain."""


@dataclass(eq=False)
class Picked(Node):
    """Holds a source's values at positions that a tile is given, which lie along `dim`."""

    source: Source
    dim: str

    @cached_property
    def dims(self) -> Dims:
        return frozenset([self.dim])

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.source.dtype


@dataclass(eq=False)
class Whole(Node):
    """Holds an array of floats that a formula sees whole, at every point."""

    values: Array

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.values.dtype


@dataclass(eq=False)
class Call(Node):
    """Applies a kernel at every point. Its results are reached through `Result`."""

    kernel: Kernel
    inputs: tuple[Node, ...] = ()
    cost: float = 1.0

    @property
    def dtypes(self) -> tuple[str, ...]:
        return self.kernel.results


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


@dataclass(eq=False)
class AllOf(Node):
    """Holds where all its inputs do, which are called its terms."""

    inputs: tuple[Node, ...] = ()
    cost: float = 0.1

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(bool)


class AxisRange(NamedTuple):
    """Describes a term of the form low ≤ axis ≤ high, whose bounds do not depend on that axis."""

    axis: Source
    low: Node
    high: Node


class Variable(NamedTuple):
    dims: Dims
    dtype: np.dtype[Any]


class Column(NamedTuple):
    """Presents a node to the user. With `labels`, its values are indices into them."""

    node: Node
    labels: tuple[str, ...] = ()

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.array(self.labels).dtype if self.labels else self.node.dtype

    def decode(self, values: Array) -> Array:
        if not self.labels:
            return values
        return np.asarray(np.array([*self.labels, ""])[np.nan_to_num(values, nan=-1).astype(int)])


def dims_of(nodes: Iterable[Node]) -> Dims:
    return frozenset().union(*(node.dims for node in nodes))


def always() -> Node:
    return AllOf((), cost=0)


def constant(value: float) -> Node:
    return Source(np.array(value, float))


def fixed(value: float) -> Node:
    return Fixed(np.array(value, float))


def results_of(kernel: Kernel, inputs: Sequence[Node], cost: float) -> list[Node]:
    call = Call(kernel, tuple(inputs), cost)
    return [Result((call,), index) for index in range(len(kernel.results))]


def apply(function: Callable[..., Any], dtype: str, *inputs: Node, cost: float = 0.5) -> Node:
    kinds = tuple(WHOLE if isinstance(node, Whole) else node.dtype.name for node in inputs)
    return results_of(Kernel(function, kinds, (dtype,)), inputs, cost)[0]


def as_numbers(node: Node) -> Node:
    """Turns a mask into ones and zeros, and leaves numbers as they are."""
    return apply(operators.as_number, "float64", node) if node.dtype == bool else node


def between(value: Node, low: Node, high: Node) -> Node:
    return apply(operators.within, "bool", value, low, high, cost=0.1)


def range_of(term: Node) -> AxisRange | None:
    if isinstance(term, Result) and term.call.kernel.function is operators.within:
        value, low, high = term.call.inputs
        if isinstance(value, Source) and value.is_axis and value.dim not in low.dims | high.dims:
            return AxisRange(value, low, high)
    return None


def all_of(masks: Sequence[Node]) -> Node:
    terms = terms_of(*masks)
    return terms[0] if len(terms) == 1 else AllOf(terms)


def terms_of(*masks: Node) -> tuple[Node, ...]:
    """Lists the terms of all these masks, each once."""
    nested = (mask.inputs if isinstance(mask, AllOf) else (mask,) for mask in masks)
    return tuple(dict.fromkeys(term for terms in nested for term in terms))


def walk(roots: Iterable[Node]) -> list[Node]:
    """Lists every node that the roots need, inputs first."""
    seen: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in seen:
            for other in node.inputs:
                visit(other)
            seen[node] = None

    for root in roots:
        visit(root)
    return list(seen)


def at_points(
    roots: Sequence[Node],
    positions: dict[str, Array],
    dim: str,
    take: Callable[[Array, Array], Array] = np.take,
) -> list[Node]:
    """Copies the nodes onto scattered points of the grid, which lie along the new axis `dim`.

    `take` gives a source's values at some positions on its axis.
    """

    def at_positions(source: Source) -> Node:
        return Source(take(source.values, positions[source.dim]), dim) if source.dim else source

    return _with_sources(roots, at_positions)


def on_one_axis(roots: Sequence[Node], axes: Dims, dim: str) -> list[Node]:
    """Copies the nodes with the new axis `dim` in the place of `axes`. A tile picks its points."""
    return _with_sources(
        roots, lambda source: Picked(source, dim) if source.dim in axes else source
    )


def _with_sources(roots: Sequence[Node], replacement: Callable[[Source], Node]) -> list[Node]:
    @cache
    def moved(node: Node) -> Node:
        if isinstance(node, Source):
            return replacement(node)
        if isinstance(node, Call | Result | AllOf):
            return replace(node, inputs=tuple(map(moved, node.inputs)))
        return node

    return [*map(moved, roots)]


def blanked(values: Array, is_found: Array) -> Array:
    """Keeps `values` where something was found, and elsewhere gives NaN, no text, or false."""
    kind = values.dtype.kind
    return np.where(is_found, values, "" if kind in "UOT" else False if kind == "b" else np.nan)
