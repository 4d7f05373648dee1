"""Fuses a fold and its cheap nodes into one nest of loops, writes that for numba, and runs it.

The innermost loop runs along the row axis, and each other axis has an outer loop. A node's level is
the number of outer loops that must be open before it is known. It is computed at that level: as a
number, or as a whole row if it depends on the row axis. What is not computed in the nest is read
from an array that the tile provides.

Names in the source: `i1` to `i9` count the outer loops and `i` the row, with lengths `n1` to `n9`
and `n`; `a0`, `a1` are the arrays that are read, and `v0`, `v1` the nodes' values.

docs/engine.md shows an example.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from sweep.engine import graph, operators
from sweep.engine.chains import generated
from sweep.engine.folds import Fold, Least, State, Store, Sum, TopK
from sweep.engine.graph import AllOf, AxisRange, Call, Node, Result, Whole
from sweep.engine.grid import Array, Dims, Sizes, Window, points
from sweep.jit.kernels import element
from sweep.jit.primitives import promise_no_overlap, use_widest_vectors

MOST_UNROLLED = 9  # positions; a longer axis is the row itself

LAST_SLOT = "state[last], places[last]"

# Loops that leave the order of memory write to many places at once. That is harmless if
FEW_STREAMS = 32  # the places are no more than this,
LONG_BURST = 256  # or if so many points are written to one place before the next.


class Nest:
    """Orders the loops of a fold, and sorts its nodes into those computed and those read.

    `sizes` are in the order of the tile's arrays. `may_fuse` says which nodes are worth it.
    """

    def __init__(self, fold: Fold, sizes: Sizes, may_fuse: Callable[[Node], bool]) -> None:
        self.fold = fold
        self.axes = [dim for dim in sizes if dim in fold.dims]  # in the order of memory
        self.row = self.axes[-1]
        self.outer = self._outer_order(sizes, may_fuse)
        # Where the value is the same all along a folded row, counting the row's points will do.
        value_dims = frozenset() if fold.value is None else fold.value.dims
        self.counts_rows = self.row in fold.over and self.row not in value_dims

        # A range along a rising row axis is not tested at each point: it shortens the row.
        self.ranges: list[AxisRange] = []
        self.terms: list[Node] = []
        for term in fold.terms:
            found = graph.range_of(term)
            if found and found.axis.dim == self.row and found.axis.is_rising:
                self.ranges.append(found)
            else:
                self.terms.append(term)

        self.computed: list[Node] = []  # inputs first
        self.arrays: list[Node] = []
        for node in [*self.terms, *(node for found in self.ranges for node in found)]:
            self._take(node, may_fuse)
        if fold.value is not None:
            self._take(fold.value, may_fuse)

    def level(self, dims: Dims) -> int:
        return max((self.outer.index(dim) + 1 for dim in dims - {self.row}), default=0)

    def level_of_row_terms(self) -> int:
        """Gives the level at which all the terms that depend on the row axis are known."""
        return self.level(graph.dims_of(term for term in self.terms if self.row in term.dims))

    def may_unroll(self) -> bool:
        """Says whether the last outer loop may move inside the row, whose ends it must not set."""
        levels = [self.level(found.low.dims | found.high.dims) for found in self.ranges]
        return isinstance(self.fold, Store) and max(levels, default=0) < len(self.outer)

    def _outer_order(self, sizes: Sizes, may_fuse: Callable[[Node], bool]) -> list[str]:
        """Orders the outer loops so that work that ignores an axis is done outside its loop."""
        nodes = [node for node in graph.walk(self.fold.inputs) if may_fuse(node)]

        def work_that_ignores(dim: str) -> float:
            may_move = sizes[dim] <= FEW_STREAMS or sizes[self.row] >= LONG_BURST
            if isinstance(self.fold, Store) and not may_move:
                return 0
            return sum(n.cost * points(sizes, n.dims) for n in nodes if dim not in n.dims)

        return sorted(self.axes[:-1], key=work_that_ignores)

    def _take(self, node: Node, may_fuse: Callable[[Node], bool]) -> None:
        if node in self.computed or node in self.arrays:
            return
        # Inside a loop over an axis that it ignores, a node would be computed again and again.
        is_repeated = not node.dims.issuperset(self.outer[: self.level(node.dims)])
        if is_repeated or not may_fuse(node.call if isinstance(node, Result) else node):
            self.arrays.append(node)
        else:
            for other in node.inputs:
                self._take(other, may_fuse)
            self.computed.append(node)


class Spacing(NamedTuple):
    """Says how a row lies in the fold's state."""

    is_strided: bool  # it has gaps
    # If the last outer loop fills the gaps, it is unrolled. This has an entry for each of its
    # positions, which is false where a term on that axis alone fails.
    unrolled: tuple[bool, ...] = ()


class Fused:
    def __init__(self, nest: Nest) -> None:
        self.nest = nest
        self.sources: dict[Spacing, NestSource] = {}

    def add(self, state: State, arrays: Sequence[Array], window: Window) -> None:
        """Adds a window's points to the state. `arrays` hold the values of the nest's arrays."""
        nest, fold = self.nest, self.nest.fold
        loops = [*nest.outer, nest.row]
        strides = dict(zip(window, state[0].strides, strict=False))
        steps = [strides[dim] // state[0].itemsize if dim in fold.kept else 0 for dim in loops]
        lengths = [len(window[dim]) for dim in loops]
        spacing = self._spacing(lengths, steps, arrays)
        if spacing not in self.sources:
            self.sources[spacing] = NestSource(nest, spacing)
        source = self.sources[spacing]

        place_steps, first_place, slots = [0] * len(loops), 0, 1
        if isinstance(fold, TopK):
            place_steps, slots = [fold.place_steps[dim] for dim in loops], fold.slots
            first_place = sum(window[dim].start * fold.place_steps[dim] for dim in loops)
        numbers = np.array([*lengths, *steps, *place_steps, first_place, slots], np.int64)

        scratch = [np.empty(lengths[-1] + 1, dtype) for dtype in source.scratch.values()]
        read = [numbers, *(array.ravel() for array in arrays)]
        written = [*map(_memory_of, state), *scratch]
        dtypes = (tuple([array.dtype for array in group]) for group in (read, written))
        kernel = generated("nest", source.text, tuple(source.namespace.items()), *dtypes)
        kernel.compiled()(*read, *written)

    def _spacing(self, lengths: list[int], steps: list[int], arrays: Sequence[Array]) -> Spacing:
        """Finds how a row lies in the state, from each loop's length and step, the row's last."""
        nest, row_step = self.nest, steps[-1]
        if row_step <= 1 or lengths[-1] == 1:
            return Spacing(is_strided=False)
        if not (nest.may_unroll() and steps[-2] == 1 and lengths[-2] == row_step <= MOST_UNROLLED):
            return Spacing(is_strided=True)
        may_hold = np.ones(row_step, bool)
        for node, array in zip(nest.arrays, arrays, strict=True):
            if node in nest.terms and node.dims == {nest.outer[-1]}:
                may_hold &= array.ravel()
        return Spacing(is_strided=True, unrolled=tuple(may_hold.tolist()))


def _memory_of(view: Array) -> Array:
    """Gives all that lies from a view's first element to its last, as a flat array."""
    if view.flags.c_contiguous:
        return view.reshape(-1)
    reach = sum((size - 1) * stride for size, stride in zip(view.shape, view.strides, strict=True))
    return as_strided(view, (reach // view.itemsize + 1,), (view.itemsize,))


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


class NestSource(NodeSource):
    """Writes a function of `numbers`, the nest's arrays, the fold's state and scratch rows.

    `numbers` holds the values of `number_names`.
    """

    def __init__(self, nest: Nest, spacing: Spacing) -> None:
        super().__init__(nest)
        self.fold, self.spacing = nest.fold, spacing
        self.namespace |= {
            "NO_KEY": operators.NO_KEY,
            "narrowed": operators.narrowed,
            "is_ahead": operators.is_ahead,
            "enter": operators.enter,
            "promise_no_overlap": promise_no_overlap,
            "use_widest_vectors": use_widest_vectors,
        }
        self.scratch: dict[str, str] = {}  # each row's dtype
        self._holds: list[str] = []  # for the row's terms of the outer levels

        kinds = ["n", "state_step", "place_step"]
        self.number_names = [kind + suffix for kind in kinds for suffix in self._suffix.values()]
        self.number_names += ["first_place", "slots"]
        self._write("promise_no_overlap()")
        self._write("use_widest_vectors()")
        for position, name in enumerate(self.number_names):
            self._write(f"{name} = numbers[{position}]")
        self._write_level(0)

        state = ["state", "places"] if isinstance(self.fold, TopK) else ["state"]
        arrays = [f"a{n}" for n in range(len(nest.arrays))]
        parameters = ", ".join(["_", "numbers", *arrays, *state, *self.scratch])
        self.text = "\n".join([f"def kernel({parameters}):", *self._lines, ""])

    def _skip_unless(self, condition: str, level: int) -> None:
        with self._block(f"if not ({condition}):"):
            self._write("continue" if level else "return")

    def _at(self, level: int, nodes: list[Node], *, rows: bool) -> list[Node]:
        return [n for n in nodes if self.nest.level(n.dims) == level and self._is_row(n) == rows]

    # The loops

    def _write_level(self, level: int) -> None:
        """Writes a loop's body, with whatever may skip the rest of it as early as possible."""
        nest = self.nest
        if level == nest.level(self.fold.kept):
            self._write(f"cell = {self._sum_of_steps('state_step', level)}")
        for term in self._at(level, nest.terms, rows=False):
            self._skip_unless(self._value(term), level)
        row_terms = self._at(level, nest.terms, rows=True)
        bar_terms = self._write_bar(level)
        self._write_ranges(level)
        for node in self._at(level, nest.arrays + nest.computed, rows=False):
            self._value(node)
        if level == len(nest.outer):
            self._write_last_level(level, row_terms)
        elif level == len(nest.outer) - 1 and self.spacing.unrolled:
            self._write_unrolled(level, row_terms)
        else:
            self._write_saved_row(level, row_terms, bar_terms)
            with self._block(f"for i{level + 1} in range(n{level + 1}):"):
                self._write_level(level + 1)

    def _write_ranges(self, level: int) -> None:
        ends = f"start{level}, stop{level}"
        self._write(f"{ends} = " + (f"start{level - 1}, stop{level - 1}" if level else "0, n"))
        for axis, low, high in self.nest.ranges:
            if self.nest.level(low.dims | high.dims) == level:
                values, bounds = self._array(axis), f"{self._value(low)}, {self._value(high)}"
                self._write(f"{ends} = narrowed({values}, {ends}, {bounds})")
                self._skip_unless(f"start{level} < stop{level}", level)

    def _write_bar(self, level: int) -> list[Node]:
        """Skips a key that cannot matter: one beyond the bar, the state's last key so far.

        A single key is tested here. A row of keys is returned, to be tested with the row's terms.
        """
        key, kept = self.fold.value, self.fold.kept
        has_bar = isinstance(self.fold, Least | TopK) and self.nest.row not in kept
        if key is None or not has_bar or level != self.nest.level(key.dims | kept):
            return []
        self._write("bar = min(state[cell + slots - 1], NO_KEY - 1)")
        if self._is_row(key):
            return [key]
        self._skip_unless(f"{self._value(key)} <= bar", level)
        return []

    def _row_loop(self, level: int) -> Any:
        return self._block(f"for i in range(start{level}, stop{level}):")

    def _write_saved_row(self, level: int, terms: list[Node], keys: list[Node]) -> None:
        """Writes the rows of an outer level to scratch space, from which the inner levels read."""
        nodes = self._at(level, self.nest.computed, rows=True)
        if not (nodes or terms or keys):
            return
        read_later = {self.fold.value}
        for node in self.nest.computed:
            if self.nest.level(node.dims) > level:
                read_later.update(node.inputs)
        self._write("any_holds = False")
        with self._row_loop(level):
            values = {node: self._value(node) for node in nodes}
            masks = [*map(self._value, terms), *(f"({self._value(key)} <= bar)" for key in keys)]
            if masks:
                self._write(f"holds = {' & '.join(self._holds + masks)}")
                self._write("any_holds |= holds")
                self._holds = [self._saved(f"holds{level}", "bool", "holds")]
            for node, value in values.items():
                if node in read_later:
                    name = f"{self._names[node]}_row"
                    self._known[node] = self._saved(name, node.dtype.name, value)
        if masks:
            self._skip_unless("any_holds", level)
            if self.nest.counts_rows and level == self.nest.level_of_row_terms():
                self._write_running_count(level)

    def _write_running_count(self, level: int) -> None:
        """Writes np.cumsum of the row's mask, so that any part is counted by one subtraction."""
        self.scratch["held_before"] = "int64"
        self._write(f"count = held_before[start{level}] = 0")
        with self._row_loop(level):
            self._write(f"count += {self._all_hold([])}")
            self._write("held_before[i + 1] = count")

    def _saved(self, name: str, dtype: str, value: str) -> str:
        self.scratch[name] = dtype
        self._write(f"{name}[i] = {value}")
        return element(name, "i", dtype)

    # The folds, each as its `add` in folds.py

    def _write_last_level(self, level: int, terms: list[Node]) -> None:
        fold = self.fold
        if not self.nest.counts_rows:
            self._write_fold_of_row(level, terms)
            return
        self._write_count(level, terms)
        value = "1" if fold.value is None else self._value(fold.value)
        if isinstance(fold, Sum):
            self._write(f"state[cell] += {value} * count")
        elif isinstance(fold, Least):
            self._write(f"state[cell] = min(state[cell], {value})")
        else:
            self._write_equal_entries(level, terms, value)

    def _write_unrolled(self, level: int, terms: list[Node]) -> None:
        """Writes a Store whose last outer loop moves inside the row's, a copy for each position.

        The compiler then sees that memory is written in order, and writes whole vectors.
        """
        nest, value, may_hold = self.nest, self.fold.value, self.spacing.unrolled
        if single_terms := self._at(level + 1, nest.terms, rows=False):
            self._write("any_holds = False")
            for _ in self._positions(level + 1):
                self._write(f"any_holds |= {' & '.join(map(self._value, single_terms))}")
            self._skip_unless("any_holds", level)
        terms = terms + single_terms + self._at(level + 1, nest.terms, rows=True)
        self._write(f"cell = {self._sum_of_steps('state_step', level)}")
        with self._row_loop(level):
            for position in self._positions(level + 1):
                if value is None:
                    stored = self._all_hold(terms) if may_hold[position] else "False"
                else:
                    stored = self._value(value)
                self._write(f"state[cell + i * {len(may_hold)} + {position}] = {stored}")

    def _positions(self, level: int) -> Iterator[int]:
        """Yields each position of the unrolled loop, and forgets its values before the next."""
        for position in range(len(self.spacing.unrolled)):
            self._write(f"i{level} = {position}")
            yield position
            self._known = {n: v for n, v in self._known.items() if self.nest.level(n.dims) < level}

    def _write_count(self, level: int, terms: list[Node]) -> None:
        """Counts the row's points at which all terms hold. It visits them only for a new term."""
        start, stop = f"start{level}", f"stop{level}"
        if terms:
            self._write("count = 0")
            known = dict(self._known)
            with self._row_loop(level):
                self._write(f"count += {self._all_hold(terms)}")
            self._known = known  # what the loop defined is gone after it
        elif self._holds:
            self._write(f"count = held_before[{stop}] - held_before[{start}]")
        else:
            self._write(f"count = {stop} - {start}")
        self._skip_unless("count", level)

    def _all_hold(self, terms: list[Node]) -> str:
        return " & ".join([*self._holds, *map(self._value, terms)]) or "True"

    def _write_fold_of_row(self, level: int, terms: list[Node]) -> None:
        fold = self.fold
        is_kept = self.nest.row in fold.kept
        if isinstance(fold, Least | TopK):
            nothing, combined = "NO_KEY", "min({}, value)"
        else:
            nothing, combined = "0.0" if fold.dtype == float else "0", "{} + value"
        in_row = f"state[cell + i{' * state_step' if self.spacing.is_strided else ''}]"

        self._write(f"folded = {nothing}")
        with self._row_loop(level):
            holds = self._all_hold(terms)
            self._write(f"value = {holds if fold.value is None else self._value(fold.value)}")
            if fold.value is not None and fold.terms:
                self._write(f"value = value if {holds} else {nothing}")
            if isinstance(fold, Store):
                self._write(f"{in_row} = value")
            elif is_kept and not isinstance(fold, TopK):
                self._write(f"{in_row} = {combined.format(in_row)}")
            else:
                self._write(f"folded = {combined.format('folded')}")
            if isinstance(fold, TopK):
                self._saved("keys", "int64", "value")

        if isinstance(fold, TopK):
            self._write_entries(level, is_kept)
        elif not is_kept:
            self._write("value = folded")
            self._write(f"state[cell] = {combined.format('state[cell]')}")

    def _write_entries(self, level: int, is_kept: bool) -> None:
        """Enters points one by one, but only from a row whose least key may earn a slot."""
        self._write_row_start(level)
        if not is_kept:
            earliest = f"row_place + start{level} * place_step"
            self._skip_unless(f"is_ahead(folded, {earliest}, {LAST_SLOT})", level)
        with self._row_loop(level):
            if is_kept:
                self._write("first = last = cell + i * state_step")
            self._write("key, place = keys[i], row_place + i * place_step")
            with self._block(f"if is_ahead(key, place, {LAST_SLOT}):"):
                self._write("enter(key, place, state, places, first, last)")

    def _write_equal_entries(self, level: int, terms: list[Node], key: str) -> None:
        """Enters the points of a row that has one key, until one is too late for a slot."""
        self._write_row_start(level)
        with self._row_loop(level):
            self._write("place = row_place + i * place_step")
            with self._block(f"if not is_ahead({key}, place, {LAST_SLOT}):"):
                self._write("break")
            with self._block(f"if {self._all_hold(terms)}:"):
                self._write(f"enter({key}, place, state, places, first, last)")

    def _write_row_start(self, level: int) -> None:
        self._write(f"row_place = first_place + {self._sum_of_steps('place_step', level)}")
        self._write("first, last = cell, cell + slots - 1")

    def _sum_of_steps(self, kind: str, level: int) -> str:
        return " + ".join(f"i{n} * {kind}{n}" for n in range(1, level + 1)) or "0"
