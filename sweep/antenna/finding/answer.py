"""Runs a search, and designs the antennas of its short list."""

from dataclasses import dataclass
from math import inf
from typing import Any

from sweep.antenna import request as designing
from sweep.antenna.design import Antenna
from sweep.common.document import Document
from sweep.config import catalogue
from sweep.model.parameters import NAMES, TOLERANCES, TOP_LEVEL
from sweep.model.rules import BEST
from sweep.search.choice import Chosen
from sweep.search.climb import Climb
from sweep.search.goals import Goal
from sweep.search.limits import HEIGHT
from sweep.search.relaxation import Relaxation, relaxations
from sweep.search.request import Request
from sweep.search.shortlist import search
from sweep.search.wording import written

SAMPLING = ("samples", "seed", "distribution")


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
        options.append(Option(chosen, arguments, designing.design(arguments)))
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
