"""Searches every construction, and ranks the best antenna of each."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.config.catalogue import FR4
from sweep.finding.search.climb import Climb, best_first, worth_sampling
from sweep.finding.search.request import (
    GOALS,
    HEIGHT,
    MARGIN,
    SIDES,
    SIZE,
    YIELD,
    Goal,
    Request,
    Sides,
    Value,
)
from sweep.finding.search.space import STANDARD_PIN, Space, Table, row_count, spaces, take

LIKELY_PERCENT = 80  # a lower yield is not worth building, and is warned of
GAIN = "realized_gain_dbic"
MOST_COMPARED = 1000
# With a capacitor the true resistance is up to a fifth under the model's, and the VSWR up by this.
VSWR_RESERVE = 1.25
AREA, AREA_SLACK = "area", 0.05  # it admits every square that is a near equal in size
# The commonest parts, in the order in which they are preferred.
USUAL_PARTS = {
    "series_capacitor": inf,
    "probe_diameter": STANDARD_PIN,
    "laminate": FR4,
}


class Chosen(NamedTuple):
    space: Space
    values: dict[str, Value]  # the parameters that were searched, and the quantities of the goals

    @property
    def ground(self) -> Sides:
        return Sides(*(float(self.values[name]) for name in SIDES))


def choose(climb: Climb) -> Chosen:
    """Narrows the near equals by one preference after another. Some antenna must have passed."""
    request = climb.space.request
    vswr = next(bound for limit, bound in request.limits if limit.name == "vswr")
    left = best_first(climb.passing, climb.goal)
    left = _preferred(left, _is_near_best(left, climb.goal))
    if climb.goal.quantity == SIZE:
        left[AREA] = left["ground"] * left["ground_y"]
        left = _preferred(left, _is_near_best(left, Goal(AREA, False, slack=AREA_SLACK)))
    left = _preferred(left, left["band_vswr"] <= vswr / VSWR_RESERVE)
    left = {name: column[:MOST_COMPARED] for name, column in left.items()}
    left |= climb.space.antennas(left["key"])
    if request.settings.tolerances:
        left[YIELD] = climb.yields(left["key"])
    left = _preferred(left, _is_near_best(left, GOALS["yield"]))
    left = _preferred(left, _is_near_best(left, GOALS["margin"]))
    for name, usual in USUAL_PARTS.items():
        if name in left:
            left = _preferred(left, left[name] == usual)
    left = _preferred(left, left["ground"] == left["ground_y"])
    if "x" in left:  # the model was checked best near 1
        left = _preferred(left, abs(left["x"] - 1) == abs(left["x"] - 1).min())
    return Chosen(climb.space, {name: column[0].item() for name, column in left.items()})


def _is_near_best(antennas: Table, goal: Goal) -> NDArray[np.bool]:
    scores = goal.sign * antennas[goal.quantity]
    best = float(np.fmax.reduce(scores))  # NaN only if every score is
    return np.asarray(scores >= best * (1 - goal.slack * np.sign(best)))


def _preferred(antennas: Table, is_preferred: NDArray[np.bool]) -> Table:
    """Keeps the antennas that are preferred, or all of them if none is."""
    return take(antennas, is_preferred) if is_preferred.any() else antennas


@dataclass(frozen=True)
class Shortlist:
    climbs: list[Climb]  # one for each construction that was searched
    best: list[Chosen]  # one for each that meets the request, best first


def search(request: Request, goal: Goal) -> Shortlist:
    climbs = [Climb(space, goal).run() for space in spaces(request)]
    best = [choose(climb) for climb in climbs if row_count(climb.passing)]

    def merit(chosen: Chosen) -> tuple[float, ...]:
        score, *ties = (float(chosen.values[name]) for name in (goal.quantity, YIELD, MARGIN))
        return goal.sign * score, *ties

    return Shortlist(climbs, sorted(best, key=merit, reverse=True))


def lowest_likely(request: Request, least_gain: float) -> Chosen | None:
    """Returns the lowest antenna that is likely to work, with this gain if any has it.

    If none is likely to work, it returns the likeliest.
    """
    found = []
    for space in spaces(request):
        climb = Climb(space, GOALS["margin"]).run()
        some = take(climb.tried, worth_sampling(climb.tried))
        some |= {**space.antennas(some["key"]), YIELD: climb.yields(some["key"])}
        rows = ({name: some[name][n].item() for name in some} for n in range(row_count(some)))
        found += [Chosen(space, row) for row in rows]

    def merit(chosen: Chosen) -> tuple[float, ...]:
        share, gain, height = (float(chosen.values[n]) for n in (YIELD, GAIN, HEIGHT))
        return min(share, LIKELY_PERCENT), gain >= least_gain, -height, share

    return max(found, key=merit, default=None)


def can_be_met(request: Request) -> bool:
    """Says whether `search` finds any antenna. Until one passes, its goal plays no part."""
    goal = Goal(MARGIN, is_more_better=True)
    climbs = (Climb(space, goal).run(is_any_enough=True) for space in spaces(request))
    return any(row_count(climb.passing) for climb in climbs)
