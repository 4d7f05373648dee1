"""Decides which columns of an export come last, and which are left out.

A program may read an export by position. So the columns that a config had in the first release that
could run it keep their places, and newer ones follow them. No column that a release wrote is left
out.
"""

from sweep.model.plan import AT_EDGE, BEST_PREFIX, Plan
from sweep.model.releases import VERSION_0_2, VERSION_0_3, releases_before
from sweep.model.study import MODEL
from sweep.model.wiring import MODEL_NAMES


def newer(plan: Plan) -> list[str]:
    """Lists the variables that the config's release did not have, from the oldest to the newest."""
    found = [name for name in (*sorted(plan.coordinates), *plan.attributes) if _is_new(name, plan)]
    found.sort(key=lambda name: releases_before(name.removeprefix(BEST_PREFIX)))
    return [*found, *plan.former_defaults]


def unused(plan: Plan) -> list[str]:
    """Lists the newer parameters that the config neither gives nor asks for."""
    wanted = {*plan.study.given, *(plan.study.outputs or ())}
    defaults = {*plan.coordinates, *plan.former_defaults} - wanted
    return [name for name in newer(plan) if name in defaults]


def arranged(columns: list[str], newer: list[str], unused: list[str]) -> list[str]:
    """Orders a table's columns by the two lists above, which its result has stored.

    The unused parameters that version 0.2.0 had are kept, since it or 0.1.0 wrote them. Version
    0.3.0 did not, so they come after all of its columns, and before those of later versions.
    """
    older = [name for name in columns if name not in newer]
    used = [name for name in newer if name in columns and name not in unused]
    later = [name for name in used if _bare(name) in MODEL_NAMES - VERSION_0_3.variables]
    kept = [name for name in unused if name in columns and _bare(name) in VERSION_0_2.parameters]
    return older + [name for name in used if name not in later] + kept + later


def _bare(variable: str) -> str:
    return variable.removeprefix(BEST_PREFIX).removeprefix(MODEL)


def _is_new(variable: str, plan: Plan) -> bool:
    study, name = plan.study, variable.removeprefix(BEST_PREFIX)
    if study.is_users(name) or "reduction" in plan.attributes.get(variable, {}):
        return False
    if name.startswith(MODEL):
        return True
    if name.removeprefix("label_") in study.namesakes:  # version 0.2.0 renamed that label so
        return True
    is_the_models = name in MODEL_NAMES or name == AT_EDGE.name
    return is_the_models and name not in study.release.variables
