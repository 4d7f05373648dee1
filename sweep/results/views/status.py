"""Says of each point whether it will do, and if not, which limit it fails."""

from collections.abc import Mapping
from enum import IntEnum

import numpy as np

from sweep.engine.graph import Array
from sweep.model.wiring import REQUIRE
from sweep.results import labels
from sweep.results.views.view import AND, KEPT, View

ON_SPECIFICATION = f"acceptable{AND}meets_spec"


class Status(IntEnum):
    PASSES = 0
    FAILS_BOTH_CRITERIA = 1
    FAILS_11 = 2
    FAILS_12 = 3
    FAILS_LIMITS = 4  # several of the user's, or any if they are too many to tell apart
    FAILS_FIRST_LIMIT = 5
    FAILS_SECOND_LIMIT = 6
    FAILS_THIRD_LIMIT = 7
    FAILS_FOURTH_LIMIT = 8
    NOT_BUILDABLE = 9
    MISSES_SPECIFICATION = 10  # though it is acceptable
    MASKED = 11  # by `Dataset.where`
    FAILS_SPECIFICATION = 12  # where that is the criterion


PASSING = (Status.PASSES, Status.MISSES_SPECIFICATION)  # where `View.passing` holds
_FAILS_ONE_LIMIT = (
    Status.FAILS_FIRST_LIMIT,
    Status.FAILS_SECOND_LIMIT,
    Status.FAILS_THIRD_LIMIT,
    Status.FAILS_FOURTH_LIMIT,
)


def _told_apart(view: View) -> dict[Status, str]:
    """Returns the required quantities that have a status of their own."""
    if len(view.require) > len(_FAILS_ONE_LIMIT):
        return {}
    return dict(zip(_FAILS_ONE_LIMIT, view.require, strict=False))


def booleans(view: View) -> list[str]:
    """Names the booleans that `classify` needs."""
    needed = [view.passing, *(REQUIRE + name for name in _told_apart(view).values())]
    if view.is_by_paper:
        needed += ["feasible", "criterion_11", "criterion_12"]
    if view.judges_antennas:
        needed += ["buildable", "meets_spec" if view.is_by_specification else ON_SPECIFICATION]
    if KEPT in view.ds:
        needed.append(KEPT)
    return list(dict.fromkeys(needed))


def classify(view: View, holds: Mapping[str, Array]) -> Array:
    """Returns each point's `Status`, from where each of `booleans` holds. A later line wins."""
    status = np.full(holds[view.passing].shape, Status.FAILS_LIMITS, np.uint8)
    fails = {code: ~holds[REQUIRE + name] for code, name in _told_apart(view).items()}
    fails_just_one = sum(fails.values()) == 1
    for code, fails_this in fails.items():
        status[fails_this & fails_just_one] = code
    if view.judges_antennas:
        if view.is_by_specification:
            status[~holds["meets_spec"]] = Status.FAILS_SPECIFICATION
        status[~holds["buildable"]] = Status.NOT_BUILDABLE
    if view.is_by_paper:
        infeasible, first, second = ~holds["feasible"], holds["criterion_11"], holds["criterion_12"]
        status[infeasible] = Status.FAILS_BOTH_CRITERIA
        status[infeasible & second & ~first] = Status.FAILS_11
        status[infeasible & first & ~second] = Status.FAILS_12
    status[holds[view.passing]] = Status.PASSES
    if ON_SPECIFICATION in holds:
        status[holds[view.passing] & ~holds[ON_SPECIFICATION]] = Status.MISSES_SPECIFICATION
    if KEPT in holds:
        status[~holds[KEPT]] = Status.MASKED
    return status


def names(view: View) -> dict[Status, str]:
    """Returns what a legend calls each status."""
    told_apart, limits = _told_apart(view), labels.limits(view.require)
    passes = "acceptable, and meets the specification" if view.judges_antennas else view.passing
    return {
        Status.PASSES: passes,
        Status.MISSES_SPECIFICATION: "acceptable, but misses the specification",
        Status.FAILS_SPECIFICATION: "misses the specification",
        Status.NOT_BUILDABLE: "no patch or no feed point",
        Status.FAILS_BOTH_CRITERIA: "fails (11) and (12)",
        Status.FAILS_11: "fails (11): mode split",
        Status.FAILS_12: "fails (12): limits on x",
        Status.FAILS_LIMITS: "fails several of your limits" if told_apart else "fails your limits",
        Status.MASKED: "masked",
    } | {code: f"fails {limits[name]}" for code, name in told_apart.items()}
