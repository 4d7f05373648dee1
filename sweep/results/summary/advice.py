"""Finds, in a second pass over a grid where nothing passed, how near it came and what to change."""

from collections.abc import Iterable, Mapping
from math import inf, isfinite, isnan
from typing import Any

from sweep.engine import graph, operators
from sweep.engine.graph import Node
from sweep.engine.reductions import Column, Extreme, Ranking, Reduction
from sweep.engine.running.execute import Workers, in_memory
from sweep.engine.schedule import Schedule
from sweep.model.plan import Plan
from sweep.model.quantities.verdicts import SPEC_MISS
from sweep.model.ranking import point_columns
from sweep.model.trials import Trial
from sweep.results.summary.diagnosis import diagnose
from sweep.results.summary.infeasibility import GREATEST, LEAST, why_infeasible

MISS = "_miss"


class Adviser:
    def __init__(self, plan: Plan, workers: Workers) -> None:
        self.study, self.wiring, self.workers = plan.study, plan.wiring, workers
        self.place = point_columns(self.study, self.wiring)

    def on_feasibility(self, any_meets_12: bool) -> list[str]:
        least, greatest = self._extremes(LEAST, False), self._extremes(GREATEST, True)
        found = self._evaluate([*least, *greatest])
        return why_infeasible(found, any_meets_12)

    def on_specification(self) -> list[str]:
        """Says what fails at the point that comes nearest, or at the first if none can be built."""
        found = self._evaluate(
            [self._nearest(self.wiring.step(SPEC_MISS), graph.always(), self.place)]
        )
        given = {name: entry.values.flat[0] for name, entry in self.study.inputs.items()}
        if isnan(found[MISS]):
            which, found = "first", dict.fromkeys(self.place, 0) | given
        else:
            which = "nearest"
            given = {name: found.get(self.study.result_name(name), given[name]) for name in given}
        problems = " ".join(diagnose(Trial(given, self.study.settings)))
        if not self.place:
            return [problems]
        return [f"At the {which} point ({_listed(found, self.study.sizes)}): {problems}"]

    def on_requirements(self, any_feasible: bool) -> list[str]:
        require = self.study.settings.require
        least = self._evaluate(self._extremes(require, False))
        greatest = self._evaluate(self._extremes(require, True))
        advice = []
        for name, limit in require.items():
            if isnan(least[name]):
                advice.append(f"{name} is NaN at every point: no such antenna exists on this grid.")
            elif greatest[name] < limit.low or least[name] > limit.high:
                reached = greatest[name] if greatest[name] < limit.low else least[name]
                advice.append(
                    f"{limit.describe(name)} is out of reach: the best here is {reached:.4g}."
                )
        among = self.wiring["feasible"] if any_feasible else graph.always()
        columns = self.place | {name: self.wiring.column(name) for name in require}
        found = self._evaluate([self._nearest(self._worst_relative_miss(), among, columns)])
        if found[MISS] < inf:
            point = "feasible point" if any_feasible else "point"
            where = f" ({_listed(found, self.place)})" if self.place else ""
            advice.append(f"The nearest {point}{where} has {_listed(found, require)}.")
        return advice

    def _worst_relative_miss(self) -> Node:
        miss = graph.constant(0)
        for name, limit in self.study.settings.require.items():
            scale = max((abs(bound) for bound in limit if isfinite(bound)), default=1) or 1
            bounds = map(graph.constant, (*limit, scale))
            miss = graph.apply(operators.worse_miss, "float64", miss, self._numbers(name), *bounds)
        return miss

    def _numbers(self, name: str) -> Node:
        return graph.as_numbers(self.wiring[name])

    def _extremes(self, names: Iterable[str], largest: bool) -> list[Reduction]:
        sizes, always = self.study.sizes, graph.always()
        return [Extreme(n, sizes, self.wiring[n], always, frozenset(sizes), largest) for n in names]

    def _nearest(self, miss: Node, among: Node, columns: dict[str, Column]) -> Reduction:
        columns = columns | {MISS: Column(miss)}
        return Ranking(columns, self.study.sizes, miss, among, 1, largest=False)

    def _evaluate(self, wanted: list[Reduction]) -> dict[str, Any]:
        arrays = in_memory(Schedule(self.study.sizes, {}, wanted), self.workers)
        return {name: array.item() for name, array in arrays.items()}


def _listed(found: Mapping[str, Any], names: Iterable[str]) -> str:
    values = [(name, found[name]) for name in names]
    return ", ".join(f"{n} = {v if isinstance(v, str) else format(v, '.4g')}" for n, v in values)
