"""Runs a search and designs its short list, or else finds which limit to relax.

It also writes the config of a sweep around the winner.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil, floor, inf, log10
from typing import Any

import numpy as np
import yaml

from sweep.advice.what_if import Change, Ladder, mildest
from sweep.antenna.design import Antenna
from sweep.common.document import Document
from sweep.config import catalogue
from sweep.designing.request import design
from sweep.finding.search.climb import Climb
from sweep.finding.search.request import (
    GOALS,
    HEIGHT,
    IN_THE_CONE,
    MARGIN,
    MAX_SIZE,
    SIZE,
    Goal,
    Limit,
    Request,
    Sides,
    written,
)
from sweep.finding.search.shortlist import Chosen, can_be_met, search
from sweep.finding.search.space import spaces
from sweep.model.parameters import NAMES, PARAMETERS, PARTS, TOLERANCES, TOP_LEVEL
from sweep.model.rules import BEST

SAMPLING = ("samples", "seed", "distribution")

TRIES = 3  # of ever looser values, since a limit can itself change the design a little
_BUT_THE_SIDE_ALONG_X = tuple("ground_y" if name == "ground" else name for name in PARTS)

# The name of a limit, of a part or `band`, and its new value. None leaves a part to the search.
Relaxation = tuple[str, float | Sides | None]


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
    arguments: dict[str, Any] = {n: written(n, values[n]) for n in NAMES if n in values}
    arguments |= dict.fromkeys(settings.optimized, BEST)
    arguments |= {name: getattr(settings, name) for name in TOP_LEVEL}
    tolerances = {n.partition("_tolerance")[0]: arguments.pop(n) for n in TOLERANCES if n in values}
    arguments["tolerances"] = tolerances | {name: getattr(settings, name) for name in SAMPLING}

    if name := arguments.pop("laminate"):
        entry = {"name": name, **{n: arguments.pop(n) for n in ("eps_r", "loss_tangent")}}
        arguments = {"laminate": name, **arguments}
        if not _is_shipped(**entry):
            arguments["laminates"] = [entry]
    return arguments


def _is_shipped(name: str, eps_r: float, loss_tangent: float) -> bool:
    shipped = catalogue.catalogue(None, Document({})).laminates.values()
    return (name, eps_r, loss_tangent) in [(e.name, e.eps_r, e.loss_tangent) for e in shipped]


def relaxations(request: Request) -> list[Relaxation]:
    """Lists the changes to a request that cannot be met, of which any one is enough."""
    return [change.what for change, _ in mildest(_ladders(request), can_be_met)]


def _ladders(request: Request) -> Iterator[Ladder[Relaxation, Request]]:
    def ladder(name: str, values: Iterator[float | Sides]) -> Ladder[Relaxation, Request]:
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


NEIGHBOURS = 2  # values on each side of the winner's
SWEPT = ("thickness", "air_gap", "shape")  # beside the fine parameters
RANKS = 10
_PREFACE = """\
# Written by `sweep find`. Its winner is a point of this sweep, with the next parts on each side.
# Widen any list, and run this file with `sweep run`. It ranks by the score alone, so a near equal
# that is harder to build may come first.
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
    return _PREFACE + yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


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
