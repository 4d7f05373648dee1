"""Compiles a nest, and runs it on the arrays of a tile."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from sweep.engine.codegen.nest import Nest
from sweep.engine.codegen.nest_source import NestSource, Spacing
from sweep.engine.folds import Leaders, State
from sweep.engine.grid import Array, Window
from sweep.jit.cache import Code
from sweep.jit.kernels import Tiered

MOST_UNROLLED = 9  # positions; a longer axis is the row itself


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
        if isinstance(fold, Leaders):
            place_steps, slots = [fold.place_steps[dim] for dim in loops], fold.slots
            first_place = sum(window[dim].start * fold.place_steps[dim] for dim in loops)
        numbers = np.array([*lengths, *steps, *place_steps, first_place, slots], np.int64)

        scratch = [np.empty(lengths[-1] + 1, dtype) for dtype in source.scratch.values()]
        read = [numbers, *(array.ravel() for array in arrays)]
        written = [*map(_memory_of, state), *scratch]
        dtypes = (tuple([array.dtype for array in group]) for group in (read, written))
        kernel = _kernel(source.text, tuple(source.namespace.items()), *dtypes)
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


@cache
def _kernel(
    text: str,
    namespace: tuple[tuple[str, Any], ...],
    read: tuple[np.dtype[Any], ...],
    written: tuple[np.dtype[Any], ...],
) -> Tiered:
    """Gives the kernel for this source. Sweeps that differ only in numbers and lengths share it."""
    inputs, results = ([dtype.name for dtype in group] for group in (read, written))
    return Tiered(Code("nest", text, dict(namespace), inputs, results))
