"""Tries changes to something that fails, and keeps those that mend it.

A sweep's remedies change a `Grid`, a design's advice a `Trial`, and the relaxations of `find` a
request. Each lists its changes as ladders, and words only what `mildest` has seen to work.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np

from sweep.engine import graph, layout
from sweep.engine.graph import Node
from sweep.engine.reductions import Extreme, Reduction, Tally
from sweep.model.study import Input, Requirement
from sweep.model.wiring import Trial

QUICK_NANOSECONDS = 1e9  # of work on one core, by the engine's own estimate

Place = Mapping[str, int]  # a position on each axis
What = TypeVar("What")
Subject = TypeVar("Subject")
Verdict = TypeVar("Verdict")


class Change(NamedTuple, Generic[What, Subject]):
    """Holds one "what if"."""

    what: What  # is changed: in words, or as whatever its wording needs
    subject: Subject  # as it is after the change
    cause: str = ""  # of the failure, which the change shows by working


Ladder = Iterable[Change[What, Subject]]  # changes of one kind, the mildest first


def mildest(
    ladders: Iterable[Ladder[What, Subject]], judge: Callable[[Subject], Verdict]
) -> Iterator[tuple[Change[What, Subject], Verdict]]:
    """Yields the first change on each ladder whose verdict is true, with that verdict.

    A verdict may take a whole search, so nothing is tried until it is asked for.
    """
    for ladder in ladders:
        for change in ladder:
            if verdict := judge(change.subject):
                yield change, verdict
                break


class Grid(Trial):
    """Answers what advice asks of a sweep's grid: how many points pass, and how near any comes."""

    @property
    def criterion(self) -> str:
        """Names what a point must be, beside the user's limits, to be of any use."""
        return "meets_spec" if self.wiring.has_frequency else "feasible"

    @property
    def limits(self) -> dict[str, Requirement]:
        """Gives the user's limits, less one that only repeats the criterion."""
        require = self.settings.require
        return {name: limit for name, limit in require.items() if name != self.criterion}

    @property
    def is_quick(self) -> bool:
        """Says whether the whole grid may be visited several times, just for advice."""
        return layout.total_work(self.sizes, graph.walk([self._passes])) < QUICK_NANOSECONDS

    @property
    def _passes(self) -> Node:
        return graph.all_of([self.wiring["acceptable"], self.wiring[self.criterion]])

    def passing(self) -> int:
        """Counts the acceptable points that also meet the criterion."""
        axes = frozenset(self.sizes)
        tally = Tally("count", "count", self.sizes, self._passes, graph.always(), axes)
        return int(self.evaluate({}, [tally])["count"])

    def extremes(self, least: Iterable[str], greatest: Iterable[str]) -> dict[str, float]:
        """Finds the least of some quantities, and the greatest of others, over the whole grid."""
        largest = dict.fromkeys(least, False) | dict.fromkeys(greatest, True)
        wanted = [self._extreme(name, self.wiring[name], [], largest[name]) for name in largest]
        return self.evaluate({}, wanted)

    def extreme(self, value: Node, among: list[Node], largest: bool) -> float:
        """Finds the best value where all these masks hold, or NaN if they never do."""
        return float(self.evaluate({}, [self._extreme("value", value, among, largest)])["value"])

    def _extreme(self, name: str, value: Node, among: list[Node], largest: bool) -> Reduction:
        return Extreme(name, self.sizes, value, graph.all_of(among), frozenset(self.sizes), largest)

    def at(self, place: Place) -> Self:
        """Keeps one point of the grid."""

        def value(given: Input) -> Any:
            return given.values[place[given.dim] if given.dim else ()]

        given = {name: value(each) for name, each in self.inputs.items()}
        namesakes = {name: Input(np.array(value(each))) for name, each in self.namesakes.items()}
        return replace(self, given=given, namesakes=namesakes, sizes={})
