"""Searches every construction, and ranks the best antenna of each."""

from dataclasses import dataclass

from sweep.search import table
from sweep.search.choice import Chosen, choose
from sweep.search.climb import Climb
from sweep.search.goals import MARGIN, YIELD, Goal
from sweep.search.request import Request
from sweep.search.space import spaces


@dataclass(frozen=True)
class Shortlist:
    climbs: list[Climb]  # one for each construction that was searched
    best: list[Chosen]  # one for each that meets the request, best first


def search(request: Request, goal: Goal) -> Shortlist:
    climbs = [Climb(space, goal).run() for space in spaces(request)]
    best = [choose(climb) for climb in climbs if table.row_count(climb.passing)]

    def merit(chosen: Chosen) -> tuple[float, ...]:
        score, *ties = (float(chosen.values[name]) for name in (goal.quantity, YIELD, MARGIN))
        return goal.sign * score, *ties

    return Shortlist(climbs, sorted(best, key=merit, reverse=True))


def can_be_met(request: Request) -> bool:
    """Says whether `search` finds any antenna. Until one passes, its goal plays no part."""
    goal = Goal(MARGIN, is_more_better=True)
    climbs = (Climb(space, goal).run(is_any_enough=True) for space in spaces(request))
    return any(table.row_count(climb.passing) for climb in climbs)
