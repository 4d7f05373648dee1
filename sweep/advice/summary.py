"""Turns the counts of a stored run into its summary, with advice that the engine has tried."""

from dataclasses import replace
from math import inf, isfinite

import numpy as np

from sweep.advice import other_parts, remedies
from sweep.advice.diagnosis import GREATEST, LEAST, why_infeasible
from sweep.advice.what_if import Grid
from sweep.common import caller
from sweep.config.axes import feed_of
from sweep.config.catalogue import PROPERTIES
from sweep.engine import graph
from sweep.engine.execute import Workers, in_memory
from sweep.engine.schedule import Arrays, Schedule
from sweep.finding.search.request import SIDES, Sides, band_text
from sweep.model.parameters import CHOICES, PARAMETERS, PARTS, Role, with_role, written
from sweep.model.plan import (
    ACCEPTABLE_AND_MEETS,
    COUNT,
    FEASIBLE_AND_MEETS,
    MOST_UNASKED_ANTENNAS,
    WORKING,
    Plan,
    counts,
)
from sweep.model.study import Requirement, Study, frequency_of
from sweep.model.wiring import REQUIRE
from sweep.results import labels
from sweep.results.summary import Excluded, Summary, assumptions, specification

NOT_JUDGED = (
    "The specification and your limits as a whole were not judged, since that means designing over "
    f"{MOST_UNASKED_ANTENNAS:,} antennas. To have it done, add `counts: exact`."
)


SAMPLED, LEAST_HITS = 2**17, 400  # points; so many hits give a count to within 5 %


def summarize(reduced: Arrays, plan: Plan, workers: Workers) -> dict[str, Summary]:
    """Gives a run's `summary`, and an `estimate` too if some counts were left out of the run.

    `reduced` holds the counts and any ranking.
    """
    passed = {n.removeprefix(COUNT): int(v) for n, v in reduced.items() if n.startswith(COUNT)}
    found = {"summary": _of_counts(passed, plan)}
    if left_out := {name: mask for name, mask in plan.masks.items() if name not in passed}:
        shares = _sampled_shares(plan, workers)
        if shares.get(WORKING, 0) * SAMPLED >= LEAST_HITS:
            estimates = {name: round(share * plan.points) for name, share in shares.items()}
            found["estimate"] = replace(_of_counts(estimates, plan), sampled=SAMPLED)
        else:  # a sample cannot tell a few from none
            sizes = plan.study.sizes
            rest = in_memory(Schedule(sizes, {}, counts(left_out, sizes)), workers)
            return summarize(reduced | rest, plan, workers)
    shown = found.get("estimate", found["summary"])
    shown.advice = advice(shown, reduced, plan, workers)
    return found


def _sampled_shares(plan: Plan, workers: Workers) -> dict[str, float]:
    random = np.random.default_rng(0)
    positions = {dim: random.integers(size, size=SAMPLED) for dim, size in plan.study.sizes.items()}
    masks = graph.at_points(list(plan.masks.values()), positions, "sample")
    columns = dict(zip(plan.masks, map(graph.Column, masks), strict=True))
    found = in_memory(Schedule({"sample": SAMPLED}, columns, [], is_one_of_many=True), workers)
    return {name: float(holds.mean()) for name, holds in found.items()}


def _of_counts(passed: dict[str, int], plan: Plan) -> Summary:
    in_range = passed.get("in_model_range")
    return Summary(
        points=plan.points,
        feasible=passed.get("feasible"),
        acceptable=passed.get("acceptable"),
        outside_model=None if in_range is None else plan.points - in_range,
        excluded_by=_excluded(passed, plan),
        meets_spec=passed.get("meets_spec"),
        working=passed.get(WORKING),
        feasible_and_meets_spec=passed.get(FEASIBLE_AND_MEETS, 0),
        acceptable_and_meets_spec=passed.get(ACCEPTABLE_AND_MEETS, 0),
        specification=specification(plan.study) if plan.wiring.has_frequency else "",
        assumptions=assumptions(plan.study, plan.has_yield),
    )


def _excluded(passed: dict[str, int], plan: Plan) -> Excluded:
    failed = {name: plan.points - count for name, count in passed.items()}
    limits = {n.removeprefix(REQUIRE): failed[n] for n in failed if n.startswith(REQUIRE)}
    if plan.study.settings.is_by_specification:
        specified = None if "meets_spec" in limits else failed.get("meets_spec")
        return Excluded(buildable=failed.get("buildable"), require=limits, meets_spec=specified)
    return Excluded(
        criterion_11=failed.get("criterion_11"),
        criterion_12=failed.get("criterion_12"),
        buildable=failed.get("buildable"),
        require=limits,
    )


def advice(summary: Summary, reduced: Arrays, plan: Plan, workers: Workers) -> list[str]:
    study = plan.study
    grid = Grid(study.inputs, study.settings, study.namesakes, study.sizes, workers)
    if not plan.wiring.has_frequency:
        return _on_ratios(summary, grid)
    if summary.working is None:
        return [NOT_JUDGED, *_why_infeasible(summary, grid)]
    if summary.working == 0:
        lead = "To search every construction, or else to learn which limit to relax"
        return _on_failure(summary, grid) + _wider_search(plan, lead)
    lines = _on_criteria(summary, plan) + remedies.for_unchosen_x(grid, summary.working)
    if labels.YIELD in reduced and reduced[labels.YIELD][0] < labels.GOOD_YIELD:
        lines += _wider_search(plan, "Other constructions may do better. To search them")
    return lines


def _on_ratios(summary: Summary, grid: Grid) -> list[str]:
    if summary.feasible == 0:
        return _why_infeasible(summary, grid) + remedies.for_the_criteria(grid)
    return _on_failure(summary, grid) if summary.acceptable == 0 else []


def _why_infeasible(summary: Summary, grid: Grid) -> list[str]:
    if summary.feasible != 0:
        return []
    any_meets_12 = summary.excluded_by.criterion_12 != summary.points
    return why_infeasible(grid.extremes(LEAST, GREATEST), any_meets_12)


def _on_failure(summary: Summary, grid: Grid) -> list[str]:
    """Says how near the grid came to a point that passes, and what gives one."""
    if summary.excluded_by.buildable == summary.points:
        return [remedies.why_no_antenna(grid)]
    nearest = remedies.nearest(grid)
    return remedies.described(grid, nearest) + remedies.for_the_limits(grid, nearest)


def _on_criteria(summary: Summary, plan: Plan) -> list[str]:
    """Names the other criteria where they would change the answer. The run has counted them."""
    settings = plan.study.settings
    if settings.is_by_specification or not (plan.study.best or settings.require):
        return []
    accepted = summary.feasible if summary.acceptable is None else summary.acceptable
    if accepted == summary.working and not summary.rejected:
        return []
    designs = summary.counted(summary.working or 0, "working design")
    verb = "rank" if plan.study.best else "accept"
    return [f"Add `criteria: specification` to {verb} the {designs}, and nothing else."]


def _wider_search(plan: Plan, lead: str) -> list[str]:
    if command := find_command(plan.study):
        return [f"{lead}: `{command}`"]
    return []


def find_command(study: Study) -> str:
    """Returns the command, or nothing unless the config designs antennas for one band."""
    band, frequency = study.inputs.get("band"), frequency_of(study.inputs)
    if band is None or band.dim or frequency.dim or not band.values or "a_mm" in study.inputs:
        return ""
    edges = band_text(float(frequency.values), float(band.values))
    words = ["sweep", "find", "--band", edges.replace(" ", "")]
    bounds, size = other_parts.required_bounds(study.settings, study.inputs), _largest_ground(study)
    flags = {
        "min_gain": f"{bounds.pop('min_gain', inf):g}",
        "max_size": str(size).replace(" ", ""),
        "max_height": f"{bounds.pop('max_height', inf):g}mm",
    }
    for name in _kept():
        value = min(_largest(study, name), bounds.pop(name, inf))
        if value != PARAMETERS[name].default and (isfinite(value) or name in study.inputs):
            is_plain = PARAMETERS[name].unit.bare and isfinite(value) and name != "coverage"
            flags[name] = f"{value:g}" if is_plain else str(written(name, value)).replace(" ", "")
    flags |= {name: f"{bound:g}" for name, bound in bounds.items()}
    for name, text in flags.items():
        if not text.startswith("inf"):
            words += [caller.flag(name), text]
    if study.settings.hand != CHOICES["hand"].default:
        words += ["--hand", study.settings.hand]
    if np.all(feed_of(study.inputs).values == "line"):
        words += ["--feed", "line"]
    return caller.quoted(words)


def _kept() -> list[str]:
    """Names what a search must keep: the specification, and what it does not choose of a board."""
    elsewhere = {"frequency", "band", *PARTS, *PROPERTIES, *SIDES}
    return [
        name
        for name in with_role(Role.SPECIFICATION, Role.BOARD)
        if name not in elsewhere and not PARAMETERS[name].instead_of and name != "frequency_scale"
    ]


def _largest_ground(study: Study) -> Sides:
    """Returns the bound on each side, or none unless both have one."""
    x, y = (min(_largest(study, side), _limit(study, side).high) for side in SIDES)
    size = Sides(x, y if "ground_y" in study.inputs else x)
    return size if isfinite(sum(size)) else Sides()


def _limit(study: Study, name: str) -> Requirement:
    return study.settings.require.get(name, Requirement())


def _largest(study: Study, name: str) -> float:
    if name in study.inputs:
        return float(study.inputs[name].values.max())
    default = PARAMETERS[name].default
    return inf if default is None else default
