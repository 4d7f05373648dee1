"""Decides which columns of an export come last, and which are left out.

A program may read an export by position. So the columns that a config had in the first release that
could run it keep their places, and newer ones follow them.
"""

from sweep.model import ranking
from sweep.model.plan import Plan
from sweep.model.releases import releases_before
from sweep.model.study import MODEL
from sweep.model.wiring import MODEL_NAMES


def newer(plan: Plan) -> list[str]:
    """Lists the variables that the config's release did not have, from the oldest to the newest."""
    found = [name for name in (*sorted(plan.coordinates), *plan.attributes) if _is_new(name, plan)]
    return sorted(found, key=lambda name: releases_before(name.removeprefix(ranking.PREFIX)))


def unused(plan: Plan) -> list[str]:
    """Lists the newer parameters that the config neither gives nor asks for."""
    wanted = {*plan.study.given, *(plan.study.outputs or ())}
    return [name for name in newer(plan) if name in plan.coordinates and name not in wanted]


def _is_new(variable: str, plan: Plan) -> bool:
    study, name = plan.study, variable.removeprefix(ranking.PREFIX)
    if study.is_users(name) or "reduction" in plan.attributes.get(variable, {}):
        return False
    if name.startswith(MODEL):
        return True
    if name.removeprefix("label_") in study.namesakes:  # version 0.2.0 renamed that label so
        return True
    is_the_models = name in MODEL_NAMES or name == ranking.AT_EDGE.name
    return is_the_models and name not in study.release.variables
