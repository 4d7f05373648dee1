"""Finds and describes the one point that comes nearest, on a grid where none passes."""

from collections.abc import Iterator
from math import inf, isfinite, isnan

import numpy as np

from sweep.engine import graph, operators
from sweep.engine.graph import Node, Source
from sweep.engine.reductions import Column, Ranking
from sweep.model.parameters import PARAMETERS
from sweep.model.quantities.verdicts import SPEC_MISS
from sweep.model.study import Requirement
from sweep.model.trials import Trial
from sweep.results import labels
from sweep.results.summary.attempt import Attempt, Place
from sweep.results.summary.diagnosis import diagnose

MISS = "_miss"


def nearest(grid: Attempt) -> Place | None:
    """Finds the point whose worst miss, as a share of its limit, is least. None if all are NaN."""
    sizes, wiring = grid.study.sizes, grid.wiring
    limited = [(graph.as_numbers(wiring.number(n)), limit) for n, limit in grid.limits.items()]
    if wiring.has_frequency:
        limited.append((wiring.step(SPEC_MISS), Requirement(-inf, 1)))
    miss = _worst_miss(limited)
    among = graph.always() if wiring.has_frequency else wiring["feasible"]
    columns = {
        dim: Column(Source(np.arange(size, dtype=float), dim)) for dim, size in sizes.items()
    }
    ranking = Ranking(columns | {MISS: Column(miss)}, sizes, miss, among, 1, largest=False)
    found = grid.evaluate([ranking])
    return None if isnan(found[MISS]) else {dim: int(found[dim]) for dim in sizes}


def _worst_miss(limited: list[tuple[Node, Requirement]]) -> Node:
    miss = graph.constant(0)
    for value, limit in limited:
        scale = max((abs(bound) for bound in limit if isfinite(bound)), default=1) or 1
        bounds = map(graph.constant, (*limit, scale))
        miss = graph.apply(operators.worse_miss, "float64", miss, value, *bounds)
    return miss


def described(grid: Attempt, place: Place | None) -> list[str]:
    """Names the limits that no point reaches, and says what the nearest point has."""
    if place is None:
        return list(_out_of_reach(grid))
    point, is_antenna = grid.at(place), grid.wiring.has_frequency
    which = f"nearest {'point' if is_antenna else 'feasible point'}{_in_brackets(grid, place)}"
    found = _diagnosis(point) if is_antenna else []
    remedy = [found.pop()] if len(found) > 1 else []  # it is the last, and gets a line of its own
    problems = " ".join(found)
    if missed := _missed_limits(point):
        sentence = f"The {which} has {missed}. {problems}".rstrip()
    else:
        sentence = f"At the {which}: {problems}" if place else problems
    return [*_out_of_reach(grid), *([sentence] if missed or problems else []), *remedy]


def why_no_antenna(grid: Attempt) -> str:
    """Explains a grid without a single antenna, where no point is nearer than another."""
    first = dict.fromkeys(grid.study.sizes, 0)
    problems = " ".join(_diagnosis(grid.at(first)))
    if not first:
        return problems
    return f"No point has an antenna. At the first{_in_brackets(grid, first)}: {problems}"


def _diagnosis(point: Attempt) -> list[str]:
    given = {name: entry.values[()] for name, entry in point.study.inputs.items()}
    return diagnose(Trial(given, point.study.settings))


def _out_of_reach(grid: Attempt) -> Iterator[str]:
    least, greatest = grid.extremes(grid.limits, []), grid.extremes([], grid.limits)
    for name, words in labels.limits(grid.limits).items():
        limit = grid.limits[name]
        if isnan(least[name]):
            yield f"{name} is NaN at every point, so its limit cannot hold."
        elif least[name] <= limit.high and greatest[name] >= limit.low:
            continue
        elif grid.wiring[name].dtype == bool:
            yield f"No point has {words}."
        else:
            reached = greatest[name] if greatest[name] < limit.low else least[name]
            yield f"{words} is out of reach: the best here is {reached:.4g}."


def _missed_limits(point: Attempt) -> str:
    """Lists the point's values that are outside the user's limits."""
    missed = []
    for name, value in point.extremes(point.limits, []).items():
        if not point.limits[name].low <= value <= point.limits[name].high:
            is_boolean = point.wiring[name].dtype == bool
            missed.append(f"{name} = {str(bool(value)).lower() if is_boolean else f'{value:.4g}'}")
    return ", ".join(missed)


def _in_brackets(grid: Attempt, place: Place) -> str:
    """Words a place, as in " (thickness = 16 mm, case = 3)". A sweep of one point has none."""
    parts = []
    for dim, position in place.items():
        value = grid.study.inputs[dim].values[position] if dim in grid.study.inputs else position
        unit = labels.units({"units": PARAMETERS[dim].unit.symbol}) if dim in PARAMETERS else ""
        parts.append(f"{dim} = {labels.measure(value, unit)}")
    return f" ({', '.join(parts)})" if parts else ""
