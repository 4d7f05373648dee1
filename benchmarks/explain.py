"""Prints a sweep's graph and the engine's choices: python -m benchmarks.explain CONFIG"""

import argparse
from collections.abc import Iterable, Iterator, Mapping, Sequence

from sweep.common.errors import ConfigError
from sweep.config.load import load
from sweep.engine import graph, operators, tactics
from sweep.engine.folds import Fold
from sweep.engine.graph import AllOf, Call, Node, Result, Source, Whole
from sweep.engine.grid import Dims, Sizes, points
from sweep.engine.nests import Fused
from sweep.engine.ranking import BestFirstScan
from sweep.engine.scan import Scan
from sweep.engine.schedule import Schedule
from sweep.engine.tactics import Route
from sweep.model.plan import Plan


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.explain", description=__doc__)
    parser.add_argument("config")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--stored", action="store_true", help="add the counts of a stored run")
    parser.add_argument("--source", action="store_true", help="print the fused loops too")
    given = parser.parse_args(arguments)
    try:
        plan = Plan(load(given.config, given.set))
    except ConfigError as error:
        parser.exit(2, f"{error}\n")
    schedule = plan.stored_schedule if given.stored else plan.schedule
    explanation = Explanation(schedule, plan.wiring.names())
    print(*explanation.steps(), "", *explanation.paths(given.source), sep="\n")


class Explanation:
    """Writes the lines for one schedule. A node that `names` lacks is given a number."""

    def __init__(self, schedule: Schedule, names: Mapping[Node, str]) -> None:
        self.schedule, self._names = schedule, dict(names)
        self._numbered = 0
        for scan in schedule.scans:
            for reduction in (*scan.local, *scan.spanning):
                for fold in reduction.folds:
                    variable = next(iter(reduction.variables))
                    self._names[fold] = f"{type(fold).__name__}[{variable}]"

    def steps(self) -> Iterator[str]:
        """Yields a line for each step, after those of its inputs."""
        nodes = graph.walk(node for scan in self.schedule.scans for node in scan.nodes)
        results: dict[Node, list[Node]] = {}
        for node in nodes:
            if isinstance(node, Result):
                results.setdefault(node.call, []).append(node)
        for node in nodes:
            if not (isinstance(node, Result) or self._is_literal(node)):
                names = self._listed(results.get(node, [node]))
                yield f"{names} = {self._definition(node)}  [{self._axes(node.dims)}]"

    def paths(self, with_source: bool = False) -> Iterator[str]:
        """Yields the engine's choices for each scan, and perhaps the source of its loops.

        A scan with fused loops runs its first block, since those are written only as they run.
        """
        for number, scan in enumerate(self.schedule.scans, 1):
            if isinstance(scan, BestFirstScan):
                yield f"scan {number}: {self._best_first(scan)}"
                yield from self._chains(scan.tactics, with_source)
                continue
            routes = scan.tactics.routes
            if any(route.fused for route in routes.values()):
                scan.compute(scan.window(0), None)
            yield f"scan {number}: {_cuts(scan)}"
            yield f"  {_tier(scan.tactics)}"
            yield from self._chains(scan.tactics, with_source)
            gates = {gate for route in routes.values() for gate in route.gates.values()}
            for node, route in routes.items():
                if node in gates:  # it has a line under the fold that it serves
                    continue
                yield f"  {self._name(node)}: {self._way(route, scan.tactics)}"
                details = [*self._searches(route.fold), *self._gates(route)]
                if route.fused:
                    details += self._loops(route.fused, with_source)
                yield from (f"    {line}" for line in details)

    # The graph

    def _is_literal(self, node: Node) -> bool:
        return isinstance(node, Source) and not node.dims and node not in self._names

    def _name(self, node: Node) -> str:
        if isinstance(node, Source) and self._is_literal(node):
            return f"{node.values:g}"
        if node not in self._names:
            self._numbered += 1
            self._names[node] = f"#{self._numbered}"
        return self._names[node]

    def _listed(self, nodes: Iterable[Node]) -> str:
        return ", ".join(map(self._name, nodes))

    def _axes(self, dims: Dims) -> str:
        return ", ".join(dim for dim in self.schedule.sizes if dim in dims)

    def _bound(self, argument: str, source: Node) -> str:
        name = self._name(source)
        return argument if argument.rpartition(".")[2] == name else f"{argument}={name}"

    def _definition(self, node: Node) -> str:
        if isinstance(node, Source | Whole):
            return f"{node.values.size:,} values" if node.values.ndim else str(node.values)
        if isinstance(node, Call):
            function = node.kernel.function
            module = function.__module__.rpartition(".")[2]
            pairs = zip(node.kernel.array_names(), node.inputs, strict=True)
            bound = [self._bound(argument, source) for argument, source in pairs]
            return f"{module}.{function.__name__}({', '.join(bound)})"
        if isinstance(node, AllOf):
            return f"all of ({self._listed(node.inputs)})"
        assert isinstance(node, Fold)
        value = "1" if node.value is None else self._name(node.value)
        where = f" where {self._listed(node.terms)}" if node.terms else ""
        return f"{value} over ({self._axes(node.over)}){where}"

    # The engine's choices

    def _best_first(self, scan: BestFirstScan) -> str:
        return (
            f"{len(scan):,} blocks rank {scan.candidates:,} candidates "
            f"({', '.join(scan.axes)}), best bound first"
        )

    def _chains(self, chosen: tactics.Tactics, with_source: bool) -> Iterator[str]:
        for chain in dict.fromkeys(chain for chain, _ in chosen.chained.values()):
            formulas = dict.fromkeys(call.kernel.function.__name__ for call in chain.calls)
            yield f"  chain of {len(chain.calls)} calls: {', '.join(formulas)}"
            if with_source:
                yield from (f"    {line}" for line in chain.source.splitlines())

    def _way(self, route: Route, chosen: tactics.Tactics) -> str:
        if route.fused:
            return f"fused loops, as it has {points(chosen.sizes, route.fold.dims):,} points"
        return f"NumPy on tiles, as {chosen.why_not_fused(route.fold.dims)}"

    def _searches(self, fold: Fold) -> Iterator[str]:
        if isinstance(fold.value, Result) and fold.value.call.kernel.function is operators.length:
            yield "interval search: an axis that only ranges limit is counted, and not visited"

    def _gates(self, route: Route) -> Iterator[str]:
        for gate in dict.fromkeys(route.gates.values()):
            calls = [n for n, g in route.gates.items() if g is gate and isinstance(n, Call)]
            costly = [call.kernel.function.__name__ for call in calls if call.cost >= graph.COSTLY]
            formulas = ", ".join(dict.fromkeys(costly))
            yield f"gate: the costly {formulas} only where {self._listed(gate.terms)}"

    def _loops(self, fused: Fused, with_source: bool) -> Iterator[str]:
        nest = fused.nest
        yield f"loops, outermost first: {', '.join([*nest.outer, nest.row])}"
        if computed := [node for node in nest.computed if not isinstance(node, Call)]:
            yield f"computed in the loops: {self._listed(computed)}"
        if ranges := [term for term in nest.fold.terms if term not in nest.terms]:
            yield f"interval search along {nest.row}, which rises: {self._listed(ranges)}"
        if nest.counts_rows:
            yield f"rows are only counted, as the value does not depend on {nest.row}"
        for spacing, source in fused.sources.items():
            if spacing.unrolled:
                yield f"{nest.outer[-1]} is unrolled, as it is short and last in memory"
            if with_source:
                yield from source.text.splitlines()


def _cuts(scan: Scan) -> str:
    def written(shape: Sizes) -> str:
        return " × ".join(f"{shape[dim]} {dim}" for dim in scan.grid) or "one point"

    blocks = "1 block" if len(scan) == 1 else f"{len(scan):,} blocks"
    return f"{blocks} of {written(scan.shape)}, in tiles of {written(scan.tile_shape)}"


def _tier(chosen: tactics.Tactics) -> str:
    size = f"{chosen.widest:,} points and about {chosen.work / 1e6:,.0f} ms of work"
    if chosen.is_small:
        return f"formulas start as plain Python, as the sweep is small: {size}"
    return f"formulas are compiled, as the sweep is not small: {size}"


if __name__ == "__main__":
    main()
