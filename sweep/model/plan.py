"""Turns a study into what the engine runs, and says what that will take."""

import re
from functools import cached_property
from math import prod

from sweep.common.errors import Invalid, shown, suggestion
from sweep.engine import graph, reductions
from sweep.engine.reductions import RANK, Column, Ranking, Reduction
from sweep.engine.schedule import Schedule
from sweep.model import ranking
from sweep.model.counts import counts
from sweep.model.parameters import PARAMETERS
from sweep.model.quantities import QUANTITIES
from sweep.model.releases import NOT_FOR_REDUCTIONS, VERSION_0_1
from sweep.model.study import MODEL, Best, Input, Reduce, Study
from sweep.model.wiring import Wiring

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
        with at("parameters"):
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
        asked = {node for scan in self.schedule.scans for node in scan.nodes}
        counted = counts(self.wiring, self.study.sizes, asked)
        return Schedule(self.study.sizes, self.columns, self.reductions + counted)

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
        if name == ranking.AT_EDGE.name:
            return ranking.AT_EDGE.attributes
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
        top = ranking.ranking(best, self.study, self.wiring)
        equation = f"at the acceptable points with the {best.goal} {best.by}"
        attributes = {}
        for variable in top.variables:
            own = self.describe(variable.removeprefix(ranking.BEST_PREFIX))
            attributes[variable] = {"units": "1"} | own | {"equation": equation}
        if best.refine:
            score = attributes[ranking.BEST_PREFIX + best.by]
            long_name = f"{score['long_name']}, without refining"
            attributes[ranking.UNREFINED] = score | {"long_name": long_name}
        self._add(top, attributes)
