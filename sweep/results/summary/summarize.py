"""Turns the counts of a stored run into its summary."""

from sweep.engine.execute import Workers
from sweep.engine.schedule import Arrays
from sweep.model.plan import ACCEPTABLE_AND_MEETS, COUNT, FEASIBLE_AND_MEETS, WORKING, Plan
from sweep.model.wiring import REQUIRE
from sweep.results.summary.advice import advice
from sweep.results.summary.assumptions import assumptions, specification
from sweep.results.summary.findings import Excluded, Summary


def summarize(reduced: Arrays, plan: Plan, workers: Workers) -> Summary:
    """Summarizes a run from its reductions, which hold the counts and any ranking."""
    passed = {n.removeprefix(COUNT): int(v) for n, v in reduced.items() if n.startswith(COUNT)}
    summary = Summary(
        points=plan.points,
        feasible=passed.get("feasible"),
        acceptable=passed.get("acceptable"),
        outside_model=plan.points - passed["in_model_range"],
        excluded_by=_excluded(passed, plan),
        meets_spec=passed.get("meets_spec"),
        working=passed.get(WORKING),
        feasible_and_meets_spec=passed.get(FEASIBLE_AND_MEETS, 0),
        acceptable_and_meets_spec=passed.get(ACCEPTABLE_AND_MEETS, 0),
        specification=specification(plan.study) if plan.wiring.has_frequency else "",
        assumptions=assumptions(plan.study, plan.has_yield),
    )
    summary.advice = advice(summary, reduced, plan, workers)
    return summary


def _excluded(passed: dict[str, int], plan: Plan) -> Excluded:
    failed = {name: plan.points - count for name, count in passed.items()}
    limits = {name: failed[REQUIRE + name] for name in plan.study.settings.require}
    if plan.study.settings.is_by_specification:
        specified = None if "meets_spec" in limits else failed["meets_spec"]
        return Excluded(buildable=failed["buildable"], require=limits, meets_spec=specified)
    return Excluded(
        criterion_11=failed.get("criterion_11"),
        criterion_12=failed.get("criterion_12"),
        buildable=failed.get("buildable"),
        require=limits,
    )
