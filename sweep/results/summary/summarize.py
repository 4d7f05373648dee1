"""Turns the counts of a stored run into its summary."""

from sweep.engine.running.execute import Workers
from sweep.engine.schedule import Arrays
from sweep.model.counts import (
    ACCEPTABLE_AND_MEETS,
    FEASIBLE_AND_MEETS,
    MOST_UNASKED_ANTENNAS,
    PREFIX,
)
from sweep.model.plan import Plan
from sweep.model.wiring import REQUIRE
from sweep.results.summary.advice import Adviser
from sweep.results.summary.assumptions import assumptions, specification
from sweep.results.summary.findings import Excluded, Summary

NOT_JUDGED = (
    "The specification and your limits as a whole were not judged, since that means designing over "
    f"{MOST_UNASKED_ANTENNAS:,} antennas. To have it done, add a `reduce` of meets_spec."
)


def summarize(counted: Arrays, plan: Plan, workers: Workers) -> Summary:
    passed = {n.removeprefix(PREFIX): int(v) for n, v in counted.items() if n.startswith(PREFIX)}
    summary = Summary(
        points=plan.points,
        feasible=passed.get("feasible"),
        acceptable=passed.get("acceptable"),
        outside_model=plan.points - passed["in_model_range"],
        excluded_by=_excluded(passed, plan),
        meets_spec=passed.get("meets_spec"),
        feasible_and_meets_spec=passed.get(FEASIBLE_AND_MEETS, 0),
        acceptable_and_meets_spec=passed.get(ACCEPTABLE_AND_MEETS, 0),
        specification=specification(plan.study) if plan.wiring.has_frequency else "",
        assumptions=assumptions(plan.study, plan.has_yield),
    )
    adviser = Adviser(plan, workers)
    if plan.wiring.has_frequency and summary.meets_spec is None:
        summary.advice.append(NOT_JUDGED)
    if summary.meets_spec == 0:
        summary.advice += adviser.on_specification()
    if summary.feasible == 0:
        summary.advice += adviser.on_feasibility(passed["criterion_12"] > 0)
    if summary.acceptable == 0:
        summary.advice += adviser.on_requirements(bool(summary.feasible))
    return summary


def _excluded(passed: dict[str, int], plan: Plan) -> Excluded:
    failed = {name: plan.points - count for name, count in passed.items()}
    return Excluded(
        criterion_11=failed.get("criterion_11"),
        criterion_12=failed.get("criterion_12"),
        buildable=failed.get("buildable"),
        require={name: failed[REQUIRE + name] for name in plan.study.settings.require},
    )
