"""Turns a study into what the engine runs, and says what that will take."""

import re
from functools import cached_property, reduce
from math import prod

import numpy as np

from sweep.common import limits
from sweep.common.errors import Invalid, shown, suggestion
from sweep.engine import graph, reductions
from sweep.engine.graph import Node, Source
from sweep.engine.grid import Sizes
from sweep.engine.ranking import RefinedRanking
from sweep.engine.reductions import RANK, Column, Ranking, Reduction, Tally
from sweep.engine.schedule import Schedule
from sweep.model import expressions
from sweep.model.parameters import PARAMETERS
from sweep.model.quantities import QUANTITIES
from sweep.model.releases import NOT_FOR_REDUCTIONS, VERSION_0_1
from sweep.model.rules import boolean
from sweep.model.study import MODEL, Best, Input, Reduce, Study
from sweep.model.wiring import REQUIRE, Wiring

COUNT = "_count "
FEASIBLE_AND_MEETS, ACCEPTABLE_AND_MEETS = "feasible and meets_spec", "acceptable and meets_spec"
WORKING = "meets_spec and limits"
# A run is not made to design more antennas than these just for its summary, unless it asks to be.
MOST_UNASKED_ANTENNAS = 10**7


def counts(masks: dict[str, Node], sizes: Sizes) -> list[Reduction]:
    return [
        Tally(COUNT + name, "count", sizes, mask, graph.always(), frozenset(sizes))
        for name, mask in masks.items()
    ]


def working(wiring: Wiring) -> Node:
    """Makes the mask for the antennas that meet the specification and the user's limits."""
    return graph.all_of([wiring["meets_spec"], *map(wiring.limit, wiring.settings.require)])


def _masks(wiring: Wiring, sizes: Sizes, asked: set[Node]) -> dict[str, Node]:
    names = ("criterion_11", "criterion_12", "feasible", "in_model_range")
    masks = {name: wiring[name] for name in names if name in wiring}
    masks |= {REQUIRE + name: wiring.limit(name) for name in wiring.settings.require}
    if wiring.has_frequency and not _is_affordable(wiring, sizes, asked):
        return masks
    if wiring.settings.require or wiring.settings.is_by_specification:
        masks["acceptable"] = wiring["acceptable"]
    if wiring.has_frequency:
        masks[WORKING] = working(wiring)
        masks |= {name: wiring[name] for name in ("buildable", "meets_spec")}
        pairs = {FEASIBLE_AND_MEETS: "feasible", ACCEPTABLE_AND_MEETS: "acceptable"}
        for pair, name in pairs.items():
            if name in masks:
                masks[pair] = graph.all_of([*graph.terms_of(masks[name]), masks["meets_spec"]])
    return masks


def _is_affordable(wiring: Wiring, sizes: Sizes, asked: set[Node]) -> bool:
    antennas = prod(sizes[dim] for dim in wiring["buildable"].dims)
    first_step = wiring["a_mm" if wiring.is_designed else "f10_ghz"]
    settings = wiring.settings
    is_asked = first_step in asked or settings.is_by_specification or settings.exact_counts
    return antennas <= MOST_UNASKED_ANTENNAS or is_asked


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
    names += ["q_total"] * study.settings.has_defined_q  # a design from this result needs it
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
    return reduce(lambda a, b: graph.apply(expressions.either, "bool", a, b), at_edge)


Attributes = dict[str, str]
PIN, PIN_REACTANCE = "probe_diameter", "probe_reactance_ohm"  # every release gave an antenna these


class Plan:
    """Wires a study's outputs and reductions, and so checks everything that the study asks for.

    `with_details` adds the details of the build to the usual outputs, as one antenna needs them.
    """

    def __init__(self, study: Study, with_details: bool = False) -> None:
        self.study, self.with_details = study, with_details
        self.wiring = Wiring(study.inputs, study.settings, study.namesakes)
        self.columns: dict[str, Column] = {}
        self.reductions: list[Reduction] = []
        self.attributes: dict[str, Attributes] = {}
        at = study.document.at
        settings = study.settings
        with at(*("define", settings.q_model) if settings.has_defined_q else ("parameters",)):
            self.wiring["q_total"]
        for name in study.settings.define:
            with at("define", name):
                self.wiring[name]
        for name in study.settings.require:
            with at("require", name):
                self.wiring.limit(name)
        for number, name in enumerate(self._outputs()):
            with at("outputs", number):
                column = self.wiring.column(name)
            if not self._is_coordinate(name):
                self.columns[name], self.attributes[name] = column, self.describe(name)
        for name, spec in study.reduce.items():
            with at("reduce", name):
                self._reduce(name, spec)
        if study.was_probe_fed and self.wiring.has_frequency:
            self.wiring.step(PIN)
        if study.best:
            with at("best"):
                self._best(study.best)

    def _is_coordinate(self, name: str) -> bool:
        """Says whether the result has this name as an input, which was given or is a default."""
        if self.study.is_users(name):
            return name in self.study.namesakes
        bare = name.removeprefix(MODEL)
        return bare in self.study.inputs or bare in self.wiring.defaults

    @property
    def points(self) -> int:
        return prod(self.study.sizes.values())

    @property
    def has_yield(self) -> bool:
        """Says whether tolerances are given, or a quantity that samples them is asked for."""
        is_asked_for = any(quantity.is_sampled for quantity in self.wiring.quantities.values())
        return self.study.settings.tolerances or is_asked_for

    @cached_property
    def schedule(self) -> Schedule:
        """Schedules only what was asked for."""
        return Schedule(self.study.sizes, self.columns, self.reductions)

    @cached_property
    def stored_schedule(self) -> Schedule:
        """Schedules also the counts that a stored result's summary needs."""
        counted = {name: mask for name, mask in self.masks.items() if not self._is_dear(mask)}
        sizes = self.study.sizes
        return Schedule(sizes, self.columns, self.reductions + counts(counted, sizes))

    @cached_property
    def masks(self) -> dict[str, Node]:
        """Gives where each criterion holds, for the summary to count."""
        asked = {node for scan in self.schedule.scans for node in scan.nodes}
        return _masks(self.wiring, self.study.sizes, asked)

    def _is_dear(self, mask: Node) -> bool:
        """Says whether counting a mask would design many antennas that no output needs."""
        if self.study.settings.exact_counts or not self.wiring.has_frequency:
            return False
        side = self.wiring.step("_patch_f10" if "a_mm" in self.study.inputs else "a_mm")
        stored = [column.node for column in self.columns.values()]
        if mask in stored or prod(self.study.sizes[d] for d in side.dims) <= MOST_UNASKED_ANTENNAS:
            return False
        everywhere = graph.walk(node for node in stored if not isinstance(node, graph.AllOf))
        return side in graph.walk([mask]) and side not in everywhere

    @cached_property
    def coordinates(self) -> dict[str, Input]:
        """Gives the inputs, with the defaults that were used."""
        return self.study.given | self._defaults_of(self.schedule)

    @cached_property
    def stored_defaults(self) -> dict[str, Input]:
        """Gives the defaults on which a stored result depends, its summary included."""
        return self._defaults_of(self.stored_schedule)

    @cached_property
    def former_defaults(self) -> dict[str, Input]:
        """Gives the defaults that a release used for these quantities, and that none uses now."""
        study, wiring = self.study, self.wiring
        needs = [("efficiency_percent", PIN)] if study.ran_before_0_3 else []
        if study.release is VERSION_0_1 and "a_mm" in study.inputs:
            needs.append(("efficiency_percent", "axial_ratio_limit_db"))
        elif study.release is VERSION_0_1 and study.settings.length_model != "fitted":
            needs.append(("patch_q", "impedance"))
        used = self._nodes_of(self.schedule)
        return {
            name: Input(wiring.defaults[name].values)
            for quantity, name in needs
            if quantity in wiring.quantities and wiring.step(quantity) in used
            if name not in self.coordinates and wiring.find(name) is not None
        }

    def _nodes_of(self, schedule: Schedule) -> set[graph.Node]:
        roots = [node for scan in schedule.scans for node in scan.nodes]
        for reduction in self.reductions:
            if isinstance(reduction, Ranking):
                roots += [column.node for column in reduction.columns.values()]
        return set(graph.walk(roots))

    def _defaults_of(self, schedule: Schedule) -> dict[str, Input]:
        used, asked = self._nodes_of(schedule), self.study.outputs or ()
        reduced = {name for reduction in self.reductions for name in reduction.variables}
        defaults = {}
        for parameter, source in self.wiring.defaults.items():
            name = MODEL + parameter if parameter in reduced else self.study.result_name(parameter)
            if source in used or name in asked or (self.study.was_probe_fed and parameter == PIN):
                defaults[name] = Input(source.values)
        return defaults

    def describe(self, name: str) -> Attributes:
        if quantity := self.wiring.quantity(name):
            return quantity.attributes
        if name in self.study.namesakes:
            return {"long_name": self.study.namesakes[name].long_name}
        name = name.removeprefix(MODEL)
        if name == AT_EDGE.name:
            return AT_EDGE.attributes
        if name in PARAMETERS:
            return {"long_name": PARAMETERS[name].long_name, "units": PARAMETERS[name].unit.symbol}
        return {
            "long_name": self.study.inputs[name].long_name if name in self.study.inputs else name
        }

    def _outputs(self) -> list[str]:
        if self.study.outputs is not None:
            return self.study.outputs
        has_tolerances = self.study.settings.tolerances
        usual = [
            name
            for name, quantity in QUANTITIES.items()
            if (has_tolerances or not quantity.is_sampled) and not self.study.is_users(name)
        ]
        released = self.study.release.quantities
        usual.sort(key=lambda name: released.index(name) if name in released else len(released))
        usual = [name for name in usual if self._is_wanted(name)]
        return usual + list(self.study.settings.define)

    def _is_wanted(self, name: str) -> bool:
        """Says whether a quantity is among the usual outputs."""
        if name == PIN_REACTANCE and self.study.was_probe_fed:
            return self.wiring.has_frequency
        if name not in self.wiring:
            return False
        quantity = self.wiring.quantity(name)
        return self.with_details or not (quantity and quantity.is_detail)

    def _add(self, reduction: Reduction, attributes: dict[str, Attributes]) -> None:
        for name in reduction.variables:
            if name.lower() in {other.lower() for other in (*self.attributes, *self.study.given)}:
                raise Invalid(f"its result {name} has the name of another variable. Rename one.")
        self.reductions.append(reduction)
        self.attributes |= attributes

    def _reduce(self, name: str, spec: Reduce) -> None:
        sizes = self.study.sizes
        if not re.fullmatch(r"[^\W\d_][\w-]{0,59}", name):
            raise Invalid(
                "a name begins with a letter and has only letters, digits and _. Rename it."
            )
        if name in {*NOT_FOR_REDUCTIONS, *sizes, RANK}:
            raise Invalid(f"{name} is the name of a quantity or an axis. Choose another.")
        node = self.wiring.number(spec.of, "of")
        where = self.wiring.number(spec.where, "where") if spec.where else graph.always()
        if where.dtype != bool:
            raise Invalid(f"{spec.where} is not true or false. Use, say, acceptable.", "where")
        if spec.op in ("any", "all") and node.dtype != bool:
            raise Invalid(f"{spec.op} needs a true/false quantity. Use min or max.", "op")
        over = list(sizes) if spec.over is None else spec.over
        scalars = [name for name, given in self.study.inputs.items() if not given.dim]
        over = [dim for dim in over if dim not in scalars]  # as after --set: one value is left
        for dim in over:
            if dim not in sizes:
                raise Invalid(f"{shown(dim)} is not an axis. {suggestion(dim, sizes)}", "over")
        if spec.op.startswith("arg") and not over:
            raise Invalid(f"{spec.op} needs an axis to search. Make a parameter a list or a range.")
        axes = {dim: self.wiring.sources[dim] for dim in sizes if dim in self.wiring.sources}
        reduction = reductions.reduction(name, spec.op, node, where, frozenset(over), sizes, axes)
        source = self.describe(spec.of)
        is_share = spec.op == "mean" and node.dtype == bool
        common = {
            "long_name": f"{spec.of} share" if is_share else f"{spec.op} of {spec.of}",
            "units": source.get("units", "1") if spec.op in ("mean", "min", "max") else "1",
            "equation": f"{spec.op} of {spec.of} over {', '.join(over) or 'no axis'}"
            + (f" where {spec.where}" if spec.where else ""),
            "reduction": spec.op,
            "reduction_of": spec.of,
        }
        attributes = dict.fromkeys(reduction.variables, common)
        for variable, (dim, _) in getattr(reduction, "coordinates", {}).items():
            long_name = f"{dim} at the {spec.op[3:]} of {spec.of}"
            attributes[variable] = common | self.describe(dim) | {"long_name": long_name}
        self._add(reduction, attributes)

    def _best(self, best: Best) -> None:
        top = ranking(best, self.study, self.wiring)
        equation = f"at the acceptable points with the {best.goal} {best.by}"
        attributes = {}
        for variable in top.variables:
            own = self.describe(variable.removeprefix(BEST_PREFIX))
            attributes[variable] = {"units": "1"} | own | {"equation": equation}
        if best.refine:
            score = attributes[BEST_PREFIX + best.by]
            long_name = f"{score['long_name']}, without refining"
            attributes[UNREFINED] = score | {"long_name": long_name}
        self._add(top, attributes)
