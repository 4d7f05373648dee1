"""Finds each single change that lets a request be met. Each is checked by a search of its own."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, floor, inf, log10
from typing import NamedTuple

from sweep.finding.search.request import HEIGHT, MARGIN, MAX_SIZE, SIZE, Goal, Limit, Request, Sides
from sweep.finding.search.shortlist import can_be_met, search
from sweep.finding.search.space import spaces
from sweep.model.parameters import PARTS

TRIES = 3  # of ever looser values, since a limit can itself change the design a little
_BUT_THE_SIDE_ALONG_X = tuple("ground_y" if name == "ground" else name for name in PARTS)


class Relaxation(NamedTuple):
    name: str  # of a limit, of a part, or `band`
    value: float | Sides | None  # None leaves a part to the search


def relaxations(request: Request) -> list[Relaxation]:
    """Lists the changes to a request that cannot be met, of which any one is enough."""
    tries: dict[str, Iterator[float | Sides]] = {MAX_SIZE.name: _larger_sizes(request)}
    tries |= {limit.name: _looser_bounds(request, limit, bound) for limit, bound in request.limits}
    tries["band"] = _narrower_bands(request)
    found = []
    for name, values in tries.items():
        working = (value for value in values if can_be_met(request.changed(name, value)))
        if (value := next(working, None)) is not None:
            found.append(Relaxation(name, value))
    for name in PARTS if "ground" in request.held else _BUT_THE_SIDE_ALONG_X:
        if (freed := request.freed(name)) != request and can_be_met(freed):
            found.append(Relaxation(name, None))
    return found


def _looser_bounds(request: Request, limit: Limit, bound: float) -> Iterator[float]:
    goal = Goal(limit.quantity, is_more_better=not limit.is_upper)
    loosest = request.changed(limit.name, limit.loosest)
    is_loosest_already = goal.sign * bound <= goal.sign * limit.loosest
    if is_loosest_already or (limit.quantity == HEIGHT and _adds_no_build(request, loosest)):
        return
    reached = _best_score(loosest, goal)
    if reached is not None:
        for steps in range(TRIES):
            yield limit.bound_for(reached - goal.sign * steps * limit.step)


def _adds_no_build(request: Request, higher: Request) -> bool:
    """Says whether more height is of no use, as when the model's range ends below the limit."""
    return [each.shape for each in spaces(request)] == [each.shape for each in spaces(higher)]


def _larger_sizes(request: Request) -> Iterator[Sides]:
    """Yields a rectangle that is longer along x, or else along y, and then any larger square."""
    x, y = request.max_size
    freed = {"ground": Sides(inf, y), "ground_y": Sides(x, inf)} if x != y else {}
    for quantity, size in (freed | {SIZE: Sides()}).items():
        if size == request.max_size:
            continue
        reached = _best_score(request.changed(MAX_SIZE.name, size), Goal(quantity, False))
        if reached is not None and reached < inf:
            for side in range(ceil(reached), ceil(reached) + TRIES):
                yield Sides(max(x, min(side, size.x)), max(y, min(side, size.y)))


def _narrower_bands(request: Request) -> Iterator[float]:
    """Yields widths of three digits. With no band, the margin reaches the edge of the widest."""
    if not request.band:
        return
    margin = _best_score(request.changed("band", 0), Goal(MARGIN, is_more_better=True))
    if margin is not None and margin > 0:
        widest = 2 * request.frequency * margin / (100 + margin)  # it is a share of the lower edge
        step = 10 ** (floor(log10(widest)) - 2)
        for steps in range(TRIES):
            yield round((floor(widest / step) - steps**2) * step, 15)


def _best_score(request: Request, goal: Goal) -> float | None:
    without_yields = replace(request, settings=replace(request.settings, tolerances=False))
    best = search(without_yields, goal).best
    return float(best[0].values[goal.quantity]) if best else None
