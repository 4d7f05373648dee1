"""Runs a search and designs its short list, or else finds which limit to relax.

It also writes the config of a sweep around the winner.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from math import ceil, floor, inf, isnan, log10
from typing import Any, NamedTuple

import numpy as np
import yaml

from sweep.advice.what_if import Change, Ladder, mildest
from sweep.antenna.design import Antenna
from sweep.common import limits
from sweep.config import catalogue
from sweep.config.load import load
from sweep.designing.request import design
from sweep.engine import execute
from sweep.finding.search.climb import Climb
from sweep.finding.search.request import (
    GOALS,
    HEIGHT,
    IN_THE_CONE,
    LIMITS,
    MARGIN,
    MAX_SIZE,
    SIZE,
    YIELD,
    Goal,
    Limit,
    Request,
    Sides,
)
from sweep.finding.search.shortlist import LIKELY_PERCENT, Chosen, can_be_met, search
from sweep.finding.search.space import spaces
from sweep.model.parameters import (
    NAMES,
    PARAMETERS,
    PARTS,
    TOLERANCES,
    TOP_LEVEL,
    left_open,
    written,
)
from sweep.model.plan import BEST_PREFIX, Plan

SAMPLING = ("samples", "seed", "distribution")

TRIES = 3  # of ever looser values, since a limit can itself change the design a little
_BUT_THE_SIDE_ALONG_X = tuple("ground_y" if name == "ground" else name for name in PARTS)

FURTHER = (0.15, 0.4, 1)  # how much more is relaxed for the yield's sake, as a share of its scale

# The name of a limit, of a part or `band`, and its new value. None leaves a part to the search.
Relaxed = tuple[str, float | Sides | None]


class Relaxation(NamedTuple):
    change: Relaxed
    likeliest: Chosen  # of the antennas that then meet the request

    @property
    def is_likely(self) -> bool:
        return float(self.likeliest.values[YIELD]) >= LIKELY_PERCENT


@dataclass(frozen=True)
class Option:
    """Holds the best antenna of one construction."""

    chosen: Chosen
    arguments: dict[str, Any]  # of `sweep.design`
    antenna: Antenna

    @property
    def construction(self) -> str:
        return self.chosen.space.construction.name

    def record(self) -> dict[str, Any]:
        """Returns the entry of the list that `sweep.find` returns."""
        found = {"construction": self.construction, HEIGHT: self.chosen.values[HEIGHT]}
        found["ground_y"] = self.chosen.ground.y
        return {**self.antenna.values, **found, "parameters": self.arguments}


@dataclass(frozen=True)
class Answer:
    request: Request
    goal: Goal
    climbs: list[Climb]
    options: list[Option]  # best first
    relaxations: list[Relaxation]  # where there is no option


def answer(request: Request, goal: Goal) -> Answer:
    found = search(request, goal)
    options = []
    for chosen in found.best:
        arguments = _arguments(chosen)
        options.append(Option(chosen, arguments, design(arguments)))
    return Answer(request, goal, found.climbs, options, [] if options else relaxations(request))


def _arguments(chosen: Chosen) -> dict[str, Any]:
    """Returns all that `sweep.design` needs to make this antenna, with its yield."""
    settings, values = chosen.space.request.settings, chosen.space.fixed | chosen.values
    if not values["band"]:
        del values["band"]
    del values["ground_y"]
    values["ground"] = str(chosen.ground) if chosen.ground.x < inf else inf
    arguments: dict[str, Any] = {
        n: written(n, values[n]) for n in NAMES if _is_known(values.get(n))
    }
    arguments |= left_open(settings.optimized)
    arguments |= {name: getattr(settings, name) for name in TOP_LEVEL}
    tolerances = {
        n.partition("_tolerance")[0]: arguments.pop(n) for n in TOLERANCES if n in arguments
    }
    arguments["tolerances"] = tolerances | {name: getattr(settings, name) for name in SAMPLING}

    if name := arguments.pop("laminate"):
        entry = {"name": name, **{n: arguments.pop(n) for n in ("eps_r", "loss_tangent")}}
        arguments = {"laminate": name, **arguments}
        usual = catalogue.shipped(name)
        if not usual or any(getattr(usual, figure) != entry[figure] for figure in entry):
            arguments["laminates"] = [entry]
    return arguments


def _is_known(value: float | str | None) -> bool:
    return value is not None and (isinstance(value, str) or not isnan(value))


def relaxations(request: Request) -> list[Relaxation]:
    """Lists the changes to a request that cannot be met, of which any one is enough.

    Each goes far enough for an antenna that is likely to work. If none can, each is the least.
    """
    least = [change for change, _ in mildest(_ladders(request), can_be_met)]
    found = [_far_enough(request, change) for change in least]
    return [each for each in found if each.is_likely] or found


def _far_enough(request: Request, least: Change[Relaxed, Request]) -> Relaxation:
    name, value = least.what
    looser = [] if value is None else [_looser(request, name, value, share) for share in FURTHER]
    steps = [least]
    steps += (Change[Relaxed, Request]((name, v), request.changed(name, v)) for v in looser)

    @cache
    def tried(number: int) -> Relaxation | None:
        best = search(steps[number].subject, GOALS["yield"]).best
        return Relaxation(steps[number].what, best[0]) if best else None

    def is_likely(number: int) -> bool:
        return bool((found := tried(number)) and found.is_likely)

    first = bisect_left(range(len(steps)), True, key=is_likely)
    found = tried(first % len(steps))  # the least, if none is likely
    assert found
    return found


def _looser(request: Request, name: str, value: float | Sides, share: float) -> float | Sides:
    if isinstance(value, Sides):
        pairs = zip(value, request.max_size, strict=True)
        return Sides(*(ceil(new * (1 + share)) if new > old else new for new, old in pairs))
    if name == "band":
        return float(f"{value * (1 - 0.7 * share):.3g}")
    limit = LIMITS[name]
    more = share * (value if limit.quantity == HEIGHT else limit.scale)
    if limit.is_upper:
        return limit.bound_for(min(value + more, max(limit.loosest, value)))
    return limit.bound_for(max(value - more, limit.loosest))


def _ladders(request: Request) -> Iterator[Ladder[Relaxed, Request]]:
    def ladder(name: str, values: Iterator[float | Sides]) -> Ladder[Relaxed, Request]:
        return (Change((name, value), request.changed(name, value)) for value in values)

    yield ladder(MAX_SIZE.name, _larger_sizes(request))
    for limit, bound in request.limits:
        yield ladder(limit.name, _looser_bounds(request, limit, bound))
    yield ladder("band", _narrower_bands(request))
    for name in PARTS if "ground" in request.held else _BUT_THE_SIDE_ALONG_X:
        if (freed := request.freed(name)) != request:
            yield [Change((name, None), freed)]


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


NEIGHBOURS = 1  # values on each side of the winner's
SWEPT = ("thickness", "air_gap", "shape")  # beside the fine parameters
RANKS = 10
_PREFACE = """\
# Written by `sweep find`. Its winner is rank {rank} of this sweep, which has the next parts on each
# side. Widen any list, and run this file with `sweep run`. It ranks by the score alone, so a near
# equal that is harder to build may come first.
"""


def config_text(answer: Answer, name: str) -> str:
    winner, goal = answer.options[0], answer.goal
    space = winner.chosen.space
    sides = {name: written(name, winner.chosen.values[name]) for name in space.sides}
    parameters = winner.arguments | sides | _axes(winner.chosen)
    config: dict[str, Any] = {"name": name}
    config |= {key: parameters.pop(key) for key in (*TOP_LEVEL, "laminates") if key in parameters}
    tolerances = parameters.pop("tolerances")
    require: dict[str, Any] = {"meets_spec": True, "in_model_range": True}
    for limit, bound in answer.request.limits:
        if limit.name not in PARAMETERS:  # `meets_spec` holds those that are
            require[limit.quantity] = {"max" if limit.is_upper else "min": bound}
    largest = answer.request.max_size if len(sides) > 1 else [min(answer.request.max_size)]
    for name, most in zip(sides, largest, strict=True):
        if most < inf:
            require[name] = {"max": written(name, most)}
    size = f"max({', '.join(sides)})" if len(sides) > 1 else "ground"
    scores = [each.quantity for each in GOALS.values() if each.quantity not in IN_THE_CONE]
    shown = [*scores, *answer.request.pattern_figures]
    config |= {
        "parameters": parameters,
        "tolerances": tolerances,
        "define": {HEIGHT: " + ".join(space.construction.height), SIZE: size},
        "require": require,
        "best": {
            "by": goal.quantity,
            "goal": "max" if goal.is_more_better else "min",
            "count": RANKS,
            "show": [quantity for quantity in shown if quantity != goal.quantity],
        },
    }
    rank = _rank_of(winner.chosen, config)
    config["best"]["count"] = max(RANKS, rank)
    text = yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True)
    return _PREFACE.format(rank=rank) + text


def _rank_of(winner: Chosen, config: dict[str, Any]) -> int:
    """Runs the config, and finds the winner among as many ranks as a sweep can have."""
    study = load(
        config | {"outputs": [], "best": config["best"] | {"count": limits.BEST, "show": []}}
    )
    ranked = execute.in_memory(Plan(study).schedule, execute.Workers(execute.cores()))
    is_winner = [ranked[BEST_PREFIX + axis] == winner.values[axis] for axis in study.sizes]
    return int(np.argmax(np.all(is_winner, axis=0))) + 1


def _axes(chosen: Chosen) -> dict[str, list[Any]]:
    """Returns the winner's value and its neighbours, for each part that had several."""
    builds = chosen.space.builds
    is_same_laminate = builds["laminate"] == chosen.values["laminate"]
    options = {name: builds[name][is_same_laminate] for name in SWEPT if name in builds}
    axes = {}
    for name, column in (options | chosen.space.fine).items():
        values = np.unique(column).tolist()
        place = values.index(chosen.values[name])
        near = values[max(place - NEIGHBOURS, 0) : place + NEIGHBOURS + 1]
        if len(near) > 1:
            axes[name] = [written(name, value) for value in near]
    return axes


class _Dumper(yaml.SafeDumper):
    """Writes each list on one line, as the examples do."""


_Dumper.add_representer(
    list, lambda dumper, items: dumper.represent_sequence("tag:yaml.org,2002:seq", items, True)
)
