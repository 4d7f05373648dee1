"""Defines the folds in NumPy. A nest does the same, faster (see nests.py).

A fold's state goes through three stages. It starts `empty`; each tile's points are added to it;
and the states of several blocks are merged.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from sweep.engine.graph import Node
from sweep.engine.grid import Array, Dims, Shape, Sizes, Window, axes_in, place_steps, shape_in
from sweep.engine.operators import NO_KEY

State = list[Array]
NOWHERE = -1  # the place that goes with NO_KEY


class Fold(Node, ABC):
    """Combines `value` over the axes `over`, at the points where all the `terms` hold.

    Without a value, it takes the terms' own truth. Its state lies over the axes `kept`.
    """

    cost = 0.1

    def __init__(self, value: Node | None, terms: Sequence[Node], over: Dims) -> None:
        self.value, self.terms = value, tuple(terms)
        self.inputs = self.terms if value is None else (*self.terms, value)
        self.over, self.kept = self.dims & over, self.dims - over

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.int64) if self.value is None else self.value.dtype

    def empty(self, shape: Shape) -> State:
        return [np.zeros(shape, self.dtype)]

    def add(self, state: State, values: Array | None, holds: Array, window: Window) -> None:
        """Adds the points of a window, where `holds` says that the terms do."""
        self.merge(state, self.of_window(values, holds, window))

    @abstractmethod
    def of_window(self, values: Any, holds: Array, window: Window) -> State: ...

    @abstractmethod
    def merge(self, state: State, other: State) -> None: ...


class Store(Fold):
    """Combines nothing: the state is the value, or else the mask for all the terms."""

    def __init__(self, value: Node | None, terms: Sequence[Node]) -> None:
        super().__init__(value, terms, frozenset())

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(bool) if self.value is None else self.value.dtype

    def of_window(self, values: Array | None, holds: Array, window: Window) -> State:
        return [holds if values is None else values]

    def merge(self, state: State, other: State) -> None:
        state[0][...] = other[0]


class Sum(Fold):
    """Adds up the value, or without one counts the points."""

    def of_window(self, values: Array | None, holds: Array, window: Window) -> State:
        addends = holds if values is None else np.where(holds, values, 0)
        with np.errstate(invalid="ignore"):  # inf − inf is NaN, as it should be
            return [addends.sum(axes_in(window, self.over), self.dtype, keepdims=True)]

    def merge(self, state: State, other: State) -> None:
        with np.errstate(invalid="ignore"):
            state[0] += other[0]


class Least(Fold):
    """Finds the least key."""

    def empty(self, shape: Shape) -> State:
        return [np.full(shape, NO_KEY)]

    def of_window(self, values: Array, holds: Array, window: Window) -> State:
        keys = np.where(holds, values, NO_KEY)
        return [keys.min(axes_in(window, self.over), keepdims=True)]

    def merge(self, state: State, other: State) -> None:
        np.minimum(state[0], other[0], out=state[0])


class TopK(Fold):
    """Keeps the `slots` least keys in order, and their places, along an extra last axis.

    Of equal keys, the one with the earlier place wins. Several slots need a fold over all axes.
    """

    def __init__(
        self, key: Node, terms: Sequence[Node], over: Dims, sizes: Sizes, slots: int = 1
    ) -> None:
        super().__init__(key, terms, over)
        assert slots == 1 or not self.kept
        self.slots, self.place_steps = slots, place_steps(sizes)
        self.grid_order = list(sizes)

    def empty(self, shape: Shape) -> State:
        return [np.full((*shape, self.slots), NO_KEY), np.full((*shape, self.slots), NOWHERE)]

    def of_window(self, values: Array, holds: Array, window: Window) -> State:
        # The folded axes become one, in the grid's order, so that earlier means an earlier place.
        over = [dim for dim in self.grid_order if dim in self.over]
        axes = [list(window).index(dim) for dim in over]
        keys = np.moveaxis(np.where(holds, values, NO_KEY), axes, range(-len(axes), 0))
        keys = keys.reshape(*shape_in(window, self.kept), -1)
        chosen = keys.argmin(-1, keepdims=True) if self.slots == 1 else self._least(keys)
        keys = np.take_along_axis(keys, chosen, -1)

        places = np.zeros(keys.shape, np.int64)
        for dim in reversed(over):
            chosen, position = np.divmod(chosen, len(window[dim]))
            places += (window[dim].start + position) * self.place_steps[dim]
        for dim in self.kept:
            positions = np.arange(window[dim].start, window[dim].stop)
            shape = (*shape_in(window, frozenset([dim])), 1)
            places += positions.reshape(shape) * self.place_steps[dim]
        return [keys, np.where(keys == NO_KEY, NOWHERE, places)]

    def of_points(self, keys: Array, places: Array) -> State:
        """Gives the state of a fold over all axes that has seen only these points."""
        if len(keys) > self.slots:
            may_win = keys <= np.partition(keys, self.slots - 1)[self.slots - 1]
            keys, places = keys[may_win], places[may_win]
        order = np.lexsort((places, keys))[: self.slots]
        state = self.empty(())
        state[0][: len(order)], state[1][: len(order)] = keys[order], places[order]
        return state

    def _least(self, keys: Array) -> Array:
        """Gives np.argsort(keys, kind="stable")[..., :slots], without sorting the others."""
        flat = keys.ravel()
        count = min(self.slots, len(flat))
        last = np.partition(flat, count - 1)[count - 1]
        chosen = np.append(np.flatnonzero(flat < last), np.flatnonzero(flat == last)[:count])
        chosen = chosen[np.argsort(flat[chosen], kind="stable")[:count]]
        return chosen.reshape(*keys.shape[:-1], count)

    def merge(self, state: State, other: State) -> None:
        (keys, places), (other_keys, other_places) = state, other
        if self.slots == 1:
            is_ahead = (other_keys < keys) | ((other_keys == keys) & (other_places < places))
            np.copyto(keys, other_keys, where=is_ahead)
            np.copyto(places, other_places, where=is_ahead)
        else:
            all_keys, all_places = np.append(keys, other_keys), np.append(places, other_places)
            order = np.lexsort((all_places, all_keys))[: self.slots]
            keys[...], places[...] = all_keys[order], all_places[order]
