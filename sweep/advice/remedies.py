"""Finds how near a grid comes to passing, and which changes to its config would do."""

from collections.abc import Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import islice
from math import inf, isfinite, isnan

import numpy as np

from sweep.advice.diagnosis import LARGEST_SPLIT_FACTOR, diagnose
from sweep.advice.what_if import Change, Grid, Ladder, Place, mildest
from sweep.common.caller import counted
from sweep.common.units import Unit
from sweep.config.formulas import unit_of
from sweep.engine import graph, operators
from sweep.engine.graph import Node, Source
from sweep.engine.reductions import Column, Ranking
from sweep.finding.search.request import band_text
from sweep.model.parameters import PARAMETERS
from sweep.model.quantities.verdicts import SPEC_MISS, WORST_AXIAL_RATIO, WORST_VSWR
from sweep.model.rules import ABSENT, BEST
from sweep.model.study import Requirement, frequency_of
from sweep.results import labels

MOST_REMEDIES = 3
DIGITS = 3  # of a relaxed limit, which is rounded so that the point still passes
NARROWER = (1, 0.9, 0.75)  # times the band that the best margin suggests
HIGHER = (1, 1.01, 1.05, 1.25)  # times the least VSWR limit that could do
MISS = "_miss"

Changes = Ladder[str, Grid]  # each in words, as a config would have it


def nearest(grid: Grid) -> Place | None:
    """Finds the point whose worst miss, as a share of its limit, is least. None if all are NaN."""
    sizes, wiring = grid.sizes, grid.wiring
    limited = [(graph.as_numbers(wiring.number(n)), limit) for n, limit in grid.limits.items()]
    if wiring.has_frequency:
        limited.append((wiring.step(SPEC_MISS), Requirement(-inf, 1)))
    miss = _worst_miss(limited)
    among = graph.always() if wiring.has_frequency else wiring["feasible"]
    columns = {
        dim: Column(Source(np.arange(size, dtype=float), dim)) for dim, size in sizes.items()
    }
    ranking = Ranking(columns | {MISS: Column(miss)}, sizes, miss, among, 1, largest=False)
    found = grid.evaluate({}, [ranking])
    return None if isnan(found[MISS]) else {dim: int(found[dim]) for dim in sizes}


def _worst_miss(limited: list[tuple[Node, Requirement]]) -> Node:
    miss = graph.constant(0)
    for value, limit in limited:
        scale = max((abs(bound) for bound in limit if isfinite(bound)), default=1) or 1
        bounds = map(graph.constant, (*limit, scale))
        miss = graph.apply(operators.worse_miss, "float64", miss, value, *bounds)
    return miss


def described(grid: Grid, place: Place | None) -> list[str]:
    """Names the limits that no point reaches, and says what the nearest point has."""
    if place is None:
        return list(_out_of_reach(grid))
    point, is_antenna = grid.at(place), grid.wiring.has_frequency
    which = f"nearest {'point' if is_antenna else 'feasible point'}{_in_brackets(grid, place)}"
    found = diagnose(point) if is_antenna else []
    remedy = [found.pop()] if len(found) > 1 else []  # it is the last, and gets a line of its own
    problems = " ".join(found)
    if missed := _missed_limits(point):
        sentence = f"The {which} has {missed}. {problems}".rstrip()
    else:
        sentence = f"At the {which}: {problems}" if place else problems
    return [*_out_of_reach(grid), *([sentence] if missed or problems else []), *remedy]


def why_no_antenna(grid: Grid) -> str:
    """Explains a grid without a single antenna, where no point is nearer than another."""
    first = dict.fromkeys(grid.sizes, 0)
    problems = " ".join(diagnose(grid.at(first)))
    if not first:
        return problems
    return f"No point has an antenna. At the first{_in_brackets(grid, first)}: {problems}"


def _out_of_reach(grid: Grid) -> Iterator[str]:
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


def _missed_limits(point: Grid) -> str:
    """Lists the point's values that are outside the user's limits."""
    missed = []
    for name, value in point.extremes(point.limits, []).items():
        if not point.limits[name].low <= value <= point.limits[name].high:
            is_boolean = point.wiring[name].dtype == bool
            missed.append(f"{name} = {str(bool(value)).lower() if is_boolean else f'{value:.4g}'}")
    return ", ".join(missed)


def _in_brackets(grid: Grid, place: Place) -> str:
    """Words a place, as in " (thickness = 16 mm, case = 3)". A sweep of one point has none."""
    parts = []
    for dim, position in place.items():
        value = grid.inputs[dim].values[position] if dim in grid.inputs else position
        unit = labels.units({"units": PARAMETERS[dim].unit.symbol}) if dim in PARAMETERS else ""
        parts.append(f"{dim} = {labels.measure(value, unit)}")
    return f" ({', '.join(parts)})" if parts else ""


def for_the_criteria(grid: Grid) -> list[str]:
    """Tries what could make a sweep of ratios feasible."""
    needed = grid.extremes(["feasible_vswr_min"], [])["feasible_vswr_min"]
    limits = [_rounded(factor * needed, is_up=True) for factor in HIGHER]
    ladders = [_set(grid, "vswr", limits), _set(grid, "split_factor", [LARGEST_SPLIT_FACTOR])]
    return list(_tried(ladders))


def for_the_limits(grid: Grid, nearest: Place | None) -> list[str]:
    """Tries a better feed, and each limit relaxed alone. A slow grid is tried at one point."""
    if grid.is_quick:
        return list(islice(_tried(_ladders(grid)), MOST_REMEDIES))
    if nearest is None:
        return []
    return list(islice(_tried(_ladders(grid.at(nearest)), "the nearest point"), MOST_REMEDIES))


def for_unchosen_x(grid: Grid, working: int) -> list[str]:
    """Tries `x: best` on antennas whose x was left at its default."""
    if not (grid.wiring.is_designed and grid.wiring.states["x"] == ABSENT and grid.is_quick):
        return []
    count = grid.changed("x", BEST).changed("criteria", "specification").passing()
    if count <= working:
        return []
    return [f"x was left at 1. With `x: best`, {count:,} designs would work, and not {working:,}."]


def _tried(ladders: Iterable[Changes], which: str = "") -> Iterator[str]:
    """Words the first change on each ladder that lets some point pass."""
    for change, count in mildest(map(_under_either_criteria, ladders), Grid.passing):
        yield f"With {change.what}, {which or counted(count, 'point')} would pass."


def _under_either_criteria(ladder: Changes) -> Changes:
    for words, grid, _ in ladder:
        yield Change(words, grid)
        if grid.wiring.has_frequency and "feasible" in grid.wiring.criteria:
            both = f"{words} and `criteria: specification`"
            yield Change(both, grid.changed("criteria", "specification"))


def _ladders(grid: Grid) -> Iterator[Changes]:
    if grid.wiring.has_frequency:
        yield _better_feeds(grid)
    for name in grid.limits:
        yield _relaxed(grid, name)
    if grid.wiring.has_frequency:
        yield _narrower_bands(grid)
        yield _looser(grid, "vswr")
        yield _looser(grid, "axial_ratio_limit_db")


def _better_feeds(grid: Grid) -> Changes:
    """Lets the model choose x, the capacitor, or both, where the config gives neither."""
    names = ["x", "series_capacitor"] if grid.wiring.is_designed else ["series_capacitor"]
    free = [name for name in names if grid.wiring.states[name] == ABSENT]
    for name in free:
        yield Change(f"`{name}: best`", grid.changed(name, BEST))
    if len(free) == 2:
        both = grid.changed("x", BEST).changed("series_capacitor", BEST)
        yield Change("`x: best` and `series_capacitor: best`", both)


def _relaxed(grid: Grid, name: str) -> Changes:
    """Moves one of the user's limits just as far as the nearest point that passes all else."""
    wiring, limit = grid.wiring, grid.limits[name]
    others = {other: kept for other, kept in grid.settings.require.items() if other != name}
    value = wiring.number(name)
    if value.dtype == bool:
        yield Change(f"the limit on {name} removed", grid.with_settings(require=others))
        return
    among = [wiring[grid.criterion], *map(wiring.limit, others)]
    unit = unit_of(name, name in grid.settings.define or name in grid.namesakes)
    if isfinite(limit.low):
        below = grid.extreme(value, [*among, _at_most(value, graph.constant(limit.low))], True)
        if isfinite(low := _rounded(below, is_up=False)):
            relaxed = grid.with_settings(require=others | {name: Requirement(low, limit.high)})
            yield Change(f"`require.{name}.min` at {_written(low, unit)}", relaxed)
    if isfinite(limit.high):
        above = grid.extreme(value, [*among, _at_most(graph.constant(limit.high), value)], False)
        if isfinite(high := _rounded(above, is_up=True)):
            relaxed = grid.with_settings(require=others | {name: Requirement(limit.low, high)})
            yield Change(f"`require.{name}.max` at {_written(high, unit)}", relaxed)


def _narrower_bands(grid: Grid) -> Changes:
    """Narrows the band at each edge by the best margin, which is negative where it sticks out."""
    band, frequency = grid.inputs.get("band"), frequency_of(grid.inputs)
    if band is None or band.dim or frequency.dim:
        return
    among = list(map(grid.wiring.limit, grid.limits))
    margin = grid.extreme(grid.wiring.step("margin_percent"), among, largest=True)
    covered = float(band.values + 2 * margin / 100 * frequency.values)
    if 0 < covered < band.values:
        for factor in NARROWER:
            width = _rounded(factor * covered, is_up=False)
            edges = band_text(float(frequency.values), width)  # the config may have no `frequency`
            yield Change(f"`band: {edges}`", grid.changed("band", width))


def _looser(grid: Grid, parameter: str) -> Changes:
    """Raises one limit of the specification to the best value at which the other holds."""
    worst = {"vswr": WORST_VSWR, "axial_ratio_limit_db": WORST_AXIAL_RATIO}
    wiring, (other,) = grid.wiring, worst.keys() - {parameter}
    among = [_at_most(wiring.step(worst[other]), wiring.step(other))]
    among += map(wiring.limit, grid.limits)
    least = grid.extreme(wiring.step(worst[parameter]), among, largest=False)
    yield from _set(grid, parameter, [_rounded(least, is_up=True)])


def _set(grid: Grid, name: str, values: list[float]) -> Changes:
    parameter = PARAMETERS[name]
    for value in filter(parameter.allows, values):
        words = f"`{name}: {_written(value, parameter.unit)}`"
        yield Change(words, grid.changed(name, value))


def _at_most(value: Node, bound: Node) -> Node:
    return graph.between(value, graph.constant(-inf), bound)


def _rounded(value: float, is_up: bool) -> float:
    rounding = ROUND_CEILING if is_up else ROUND_FLOOR
    return float(Context(DIGITS, rounding).create_decimal(repr(value)))


def _written(value: float, unit: Unit) -> str:
    return f"{value:g}" if unit.bare else f"{value:g} {unit.symbol}"
