"""Writes a config that sweeps the parts around a search's winner."""

from math import inf
from typing import Any

import numpy as np
import yaml

from sweep.antenna.finding.answer import Answer
from sweep.model.parameters import PARAMETERS, TOP_LEVEL
from sweep.search.choice import Chosen
from sweep.search.goals import GOALS
from sweep.search.limits import HEIGHT, IN_THE_CONE, SIZE
from sweep.search.wording import written

NEIGHBOURS = 2  # values on each side of the winner's
SWEPT = ("thickness", "air_gap", "shape")  # beside the dials
RANKS = 10
_PREFACE = """\
# Written by `sweep find`. Its winner is a point of this sweep, with the next parts on each side.
# Widen any list, and run this file with `sweep run`. It ranks by the score alone, so a near equal
# that is harder to build may come first.
"""


def config_text(answer: Answer, name: str) -> str:
    winner, goal = answer.options[0], answer.goal
    space = winner.chosen.space
    sides = {name: written(name, winner.chosen.values[name]) for name in space.sides}
    parameters = winner.arguments | sides | _axes(winner.chosen)
    config: dict[str, Any] = {"name": name}
    config |= {key: parameters.pop(key) for key in (*TOP_LEVEL, "laminates") if key in parameters}
    tolerances = parameters.pop("tolerances")
    require: dict[str, Any] = {"meets_spec": True, "in_model_range": True}
    for limit, bound in answer.request.limits:
        if limit.name not in PARAMETERS:  # `meets_spec` holds those that are
            require[limit.quantity] = {"max" if limit.is_upper else "min": bound}
    largest = answer.request.max_size if len(sides) > 1 else [min(answer.request.max_size)]
    for name, most in zip(sides, largest, strict=True):
        if most < inf:
            require[name] = {"max": written(name, most)}
    size = f"max({', '.join(sides)})" if len(sides) > 1 else "ground"
    scores = [each.quantity for each in GOALS.values() if each.quantity not in IN_THE_CONE]
    shown = [*scores, *answer.request.pattern_figures]
    config |= {
        "parameters": parameters,
        "tolerances": tolerances,
        "define": {HEIGHT: " + ".join(space.construction.height), SIZE: size},
        "require": require,
        "best": {
            "by": goal.quantity,
            "goal": "max" if goal.is_more_better else "min",
            "count": RANKS,
            "show": [quantity for quantity in shown if quantity != goal.quantity],
        },
    }
    return _PREFACE + yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


def _axes(chosen: Chosen) -> dict[str, list[Any]]:
    """Returns the winner's value and its neighbours, for each part that had several."""
    builds = chosen.space.builds
    is_same_laminate = builds["laminate"] == chosen.values["laminate"]
    options = {name: builds[name][is_same_laminate] for name in SWEPT if name in builds}
    axes = {}
    for name, column in (options | chosen.space.dials).items():
        values = np.unique(column).tolist()
        place = values.index(chosen.values[name])
        near = values[max(place - NEIGHBOURS, 0) : place + NEIGHBOURS + 1]
        if len(near) > 1:
            axes[name] = [written(name, value) for value in near]
    return axes


class _Dumper(yaml.SafeDumper):
    """Writes each list on one line, as the examples do."""


_Dumper.add_representer(
    list, lambda dumper, items: dumper.represent_sequence("tag:yaml.org,2002:seq", items, True)
)
