"""Wires a study's `best`: which points are ranked, and what is kept of each."""

from functools import reduce

import numpy as np

from sweep.common import limits
from sweep.common.errors import Invalid, shown, suggestion
from sweep.engine import graph
from sweep.engine.graph import Node, Source
from sweep.engine.reductions import Column, Ranking
from sweep.engine.refinement import RefinedRanking
from sweep.model import operators
from sweep.model.rules import boolean
from sweep.model.study import Best, Study
from sweep.model.wiring import Wiring

BEST_PREFIX = "best_"
UNREFINED = f"{BEST_PREFIX}unrefined"  # with `refine`, the score that each rank has without it
USUAL_COUNT = 10
SHORTEST_RANGE = 3  # an axis of fewer values is a choice, and all of it is edge
AT_EDGE = boolean("at_grid_edge", "at the edge of the grid", "at an end of an axis that moves `by`")

_DIMENSIONS = ("x", "a_mm", "b_mm", "cut_mm", "feed_x_mm", "feed_y_mm", "series_capacitor")
_DIMENSIONS_OF_LINE = ("transformer_width_mm", "transformer_length_mm")
_CHECKS = ("meets_spec", "in_model_range")


def _point_columns(study: Study, wiring: Wiring) -> dict[str, Column]:
    """Gives the columns that say where a point is."""
    columns = {}
    for dim, size in study.sizes.items():
        if dim not in study.inputs:
            columns[dim] = Column(Source(np.arange(size, dtype=float), dim))
        along = [name for name, given in study.given.items() if given.dim == dim]
        columns |= {name: wiring.column(name) for name in along}
    return columns


def ranking(best: Best, study: Study, wiring: Wiring) -> Ranking:
    score = wiring.number(best.by, "by")
    usual = [name for name in (*_DIMENSIONS, *_DIMENSIONS_OF_LINE) if name in wiring]
    checks = [name for name in _CHECKS if name in wiring]
    names = [best.by, *study.settings.require, *usual, *best.show, *checks]
    columns = _point_columns(study, wiring) | {name: wiring.column(name) for name in names}
    columns[AT_EDGE.name] = Column(_at_edge(score, study))
    groups = _groups(best.per, study) if best.per else None
    count = best.count or USUAL_COUNT
    if groups and not best.count:
        count = min(len(np.unique(groups.values)), limits.BEST)
    named = {BEST_PREFIX + name: column for name, column in columns.items()}
    per = groups if groups and groups.dim else None
    where, largest = wiring["acceptable"], best.goal == "max"
    arguments = named, study.sizes, score, where, count, largest, per, _at_best(best, wiring)
    if not best.refine:
        return Ranking(*arguments)
    if UNREFINED in named:
        raise Invalid(f"its result {UNREFINED} has the name of another variable. Rename yours.")
    return RefinedRanking(*arguments, study.ranges, UNREFINED)


def _at_best(best: Best, wiring: Wiring) -> Node | None:
    """Gives a cheap value that no point's score can beat, if the model knows one."""
    quantity = wiring.quantity(best.by)
    if quantity and quantity.ceiling and best.goal == "max":
        return wiring.step(quantity.ceiling)
    return None


def _groups(per: str, study: Study) -> Source:
    if per in study.given:
        return Source(study.given[per].values, study.given[per].dim)
    if per in study.sizes:
        return Source(np.arange(study.sizes[per]), per)
    varying = {*study.sizes, *(name for name, given in study.given.items() if given.dim)}
    remedy = suggestion(per, sorted(varying))
    raise Invalid(f"{shown(per)} is not an axis or a label. {remedy}", "per")


def _at_edge(score: Node, study: Study) -> Node:
    """Makes the mask for where a better point might lie just beyond the grid."""
    at_edge: list[Node] = [Source(np.array(False))]
    for dim in study.sizes:
        values = study.inputs[dim].values if dim in study.inputs else np.array([])
        if dim in score.dims and values.dtype.kind == "f" and len(values) >= SHORTEST_RANGE:
            is_end = (values == values.min()) | (values == values.max())
            at_edge.append(Source(is_end & np.isfinite(values), dim))
    return reduce(lambda a, b: graph.apply(operators.either, "bool", a, b), at_edge)
