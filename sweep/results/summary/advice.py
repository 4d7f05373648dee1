"""Chooses the advice of a summary. A change is named only if the engine has tried it."""

from sweep.common.wording import counted
from sweep.engine.execute import Workers
from sweep.engine.schedule import Arrays
from sweep.model.plan import MOST_UNASKED_ANTENNAS, Plan
from sweep.results import ranks
from sweep.results.summary import near_miss, remedies
from sweep.results.summary.attempt import Attempt
from sweep.results.summary.find_command import find_command
from sweep.results.summary.findings import Summary
from sweep.results.summary.infeasibility import GREATEST, LEAST, why_infeasible

NOT_JUDGED = (
    "The specification and your limits as a whole were not judged, since that means designing over "
    f"{MOST_UNASKED_ANTENNAS:,} antennas. To have it done, add `criteria: specification`."
)


def advice(summary: Summary, reduced: Arrays, plan: Plan, workers: Workers) -> list[str]:
    grid = Attempt(plan.study, workers)
    if not plan.wiring.has_frequency:
        return _on_ratios(summary, grid)
    if summary.working is None:
        return [NOT_JUDGED, *_why_infeasible(summary, grid)]
    if summary.working == 0:
        lead = "To search every construction, or else to learn which limit to relax"
        return _on_failure(summary, grid) + _wider_search(plan, lead)
    lines = _on_criteria(summary, plan) + remedies.for_unchosen_x(grid, summary.working)
    if ranks.YIELD in reduced and reduced[ranks.YIELD][0] < ranks.GOOD_YIELD:
        lines += _wider_search(plan, "Other constructions may do better. To search them")
    return lines


def _on_ratios(summary: Summary, grid: Attempt) -> list[str]:
    if summary.feasible == 0:
        return _why_infeasible(summary, grid) + remedies.for_the_criteria(grid)
    return _on_failure(summary, grid) if summary.acceptable == 0 else []


def _why_infeasible(summary: Summary, grid: Attempt) -> list[str]:
    if summary.feasible != 0:
        return []
    any_meets_12 = summary.excluded_by.criterion_12 != summary.points
    return why_infeasible(grid.extremes(LEAST, GREATEST), any_meets_12)


def _on_failure(summary: Summary, grid: Attempt) -> list[str]:
    """Says how near the grid came to a point that passes, and what gives one."""
    if summary.excluded_by.buildable == summary.points:
        return [near_miss.why_no_antenna(grid)]
    nearest = near_miss.nearest(grid)
    return near_miss.described(grid, nearest) + remedies.for_the_limits(grid, nearest)


def _on_criteria(summary: Summary, plan: Plan) -> list[str]:
    """Names the other criteria where they would change the answer. The run has counted them."""
    settings = plan.study.settings
    if settings.is_by_specification or not (plan.study.best or settings.require):
        return []
    accepted = summary.feasible if summary.acceptable is None else summary.acceptable
    if accepted == summary.working and not summary.rejected:
        return []
    designs = counted(summary.working or 0, "working design")
    verb = "rank" if plan.study.best else "accept"
    return [f"Add `criteria: specification` to {verb} the {designs}, and nothing else."]


def _wider_search(plan: Plan, lead: str) -> list[str]:
    if command := find_command(plan.study):
        return [f"{lead}: `{command}`"]
    return []
