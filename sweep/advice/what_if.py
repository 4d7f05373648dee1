"""Asks further questions of a study's grid, or of that grid with something changed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sweep.engine import graph, layout
from sweep.engine.execute import Workers, in_memory
from sweep.engine.graph import Node
from sweep.engine.reductions import Extreme, Reduction, Tally
from sweep.engine.schedule import Schedule
from sweep.model.rules import BEST
from sweep.model.study import Input, Requirement, Study
from sweep.model.wiring import Wiring

QUICK_NANOSECONDS = 1e9  # of work on one core, by the engine's own estimate

Place = Mapping[str, int]  # a position on each axis


@dataclass(frozen=True)
class Attempt:
    """Holds a study that is to be tried. Each change gives a new one."""

    study: Study
    workers: Workers

    @cached_property
    def wiring(self) -> Wiring:
        return Wiring(self.study.inputs, self.study.settings, self.study.namesakes)

    @property
    def criterion(self) -> str:
        """Names what a point must be, beside the user's limits, to be of any use."""
        return "meets_spec" if self.wiring.has_frequency else "feasible"

    @property
    def limits(self) -> dict[str, Requirement]:
        """Gives the user's limits, less one that only repeats the criterion."""
        require = self.study.settings.require
        return {name: limit for name, limit in require.items() if name != self.criterion}

    @property
    def is_quick(self) -> bool:
        """Says whether the whole grid may be visited several times, just for advice."""
        return layout.total_work(self.study.sizes, graph.walk([self._passes])) < QUICK_NANOSECONDS

    @property
    def _passes(self) -> Node:
        return graph.all_of([self.wiring["acceptable"], self.wiring[self.criterion]])

    def passing(self) -> int:
        """Counts the acceptable points that also meet the criterion."""
        sizes = self.study.sizes
        tally = Tally("count", "count", sizes, self._passes, graph.always(), frozenset(sizes))
        return int(self.evaluate([tally])["count"])

    def extremes(self, least: Iterable[str], greatest: Iterable[str]) -> dict[str, float]:
        """Finds the least of some quantities, and the greatest of others, over the whole grid."""
        largest = dict.fromkeys(least, False) | dict.fromkeys(greatest, True)
        return self.evaluate([self._extreme(n, self.wiring[n], [], largest[n]) for n in largest])

    def extreme(self, value: Node, among: list[Node], largest: bool) -> float:
        """Finds the best value where all these masks hold, or NaN if they never do."""
        return float(self.evaluate([self._extreme("value", value, among, largest)])["value"])

    def _extreme(self, name: str, value: Node, among: list[Node], largest: bool) -> Reduction:
        sizes = self.study.sizes
        return Extreme(name, sizes, value, graph.all_of(among), frozenset(sizes), largest)

    def evaluate(self, wanted: list[Reduction]) -> dict[str, Any]:
        arrays = in_memory(Schedule(self.study.sizes, {}, wanted), self.workers)
        return {name: array.item() for name, array in arrays.items()}

    def at(self, place: Place) -> "Attempt":
        """Keeps one point of the grid."""

        def picked(inputs: dict[str, Input]) -> dict[str, Input]:
            return {
                name: Input(np.asarray(given.values[place[given.dim]])) if given.dim else given
                for name, given in inputs.items()
            }

        inputs, namesakes = picked(self.study.inputs), picked(self.study.namesakes)
        return self._with(sizes={}, inputs=inputs, namesakes=namesakes)

    def with_parameter(self, name: str, value: float | str) -> "Attempt":
        """Gives a parameter one value, or leaves it to be chosen with `best`."""
        sizes = {dim: size for dim, size in self.study.sizes.items() if dim != name}
        inputs = {other: given for other, given in self.study.inputs.items() if other != name}
        if value != BEST:
            return self._with(sizes=sizes, inputs=inputs | {name: Input(np.array(value, float))})
        optimized = (*self.study.settings.optimized, name)
        return self._with(sizes=sizes, inputs=inputs).with_settings(optimized=optimized)

    def with_settings(self, **changes: Any) -> "Attempt":
        return self._with(settings=replace(self.study.settings, **changes))

    def _with(self, **changes: Any) -> "Attempt":
        return Attempt(replace(self.study, **changes), self.workers)
