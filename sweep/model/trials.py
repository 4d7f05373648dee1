"""Evaluates one point of a sweep, and that point with a parameter changed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sweep.engine.execute import Workers, in_memory
from sweep.engine.graph import Node
from sweep.engine.reductions import Column
from sweep.engine.schedule import Schedule
from sweep.model.parameters import PARAMETERS, TOP_LEVEL
from sweep.model.rules import BEST
from sweep.model.study import Input, Settings
from sweep.model.wiring import Wiring


@dataclass(frozen=True)
class Trial:
    given: Mapping[str, Any]  # one value for each parameter
    settings: Settings

    def values(self, names: Iterable[str]) -> dict[str, Any]:
        """Computes these quantities and steps, and leaves out any that the point does not have."""
        wiring = self._wiring()
        return _computed({name: node for name in names if (node := wiring.find(name))})

    def own_value(self, name: str) -> float:
        """Computes what a user means by a name, which may be a definition. It may be `Invalid`."""
        return float(_computed({name: self._wiring().number(name)})[name])

    def _wiring(self) -> Wiring:
        return Wiring({n: Input(np.array(v)) for n, v in self.given.items()}, self.settings)

    def changed(self, name: str, value: Any) -> "Trial":
        if name in TOP_LEVEL:
            return Trial(self.given, replace(self.settings, **{name: value}))
        alternatives = [other for other, p in PARAMETERS.items() if p.instead_of == name]
        kept = {other: v for other, v in self.given.items() if other not in (name, *alternatives)}
        if value == BEST:
            return Trial(kept, replace(self.settings, optimized=(*self.settings.optimized, name)))
        return Trial(kept | {name: value}, self.settings)


def _computed(nodes: Mapping[str, Node]) -> dict[str, Any]:
    columns = {name: Column(node) for name, node in nodes.items()}
    arrays = in_memory(Schedule({}, columns, []), Workers(1))
    return {name: array.item() for name, array in arrays.items()}
