"""Wires the rules of `quantities` into a graph for one set of inputs and settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from sweep.common import caller
from sweep.common.errors import Invalid, shown, suggestion
from sweep.engine import graph
from sweep.engine.execute import Workers, in_memory
from sweep.engine.graph import Fixed, Node, Source, Whole
from sweep.engine.reductions import Column, Reduction
from sweep.engine.schedule import Schedule
from sweep.jit.kernels import WHOLE, Kernel, NumpyKernel
from sweep.model import expressions
from sweep.model.expressions import Expression, Operation
from sweep.model.parameters import CHOICES, NAMES, PARAMETERS, TOP_LEVEL
from sweep.model.quantities import QUANTITIES, RULES
from sweep.model.quantities.criteria import ACCEPTABLE, DEFINED_Q
from sweep.model.quantities.yields import DRAWS, SAMPLES
from sweep.model.rules import BEST, DESIGNED, Group, Is, Quantity, Rule, Step, states_of
from sweep.model.study import MODEL, Input, Settings, has_frequency
from sweep.physics import tolerance

SAMPLE_NANOSECONDS, NUMPY_NANOSECONDS = 15, 30
REQUIRE = "require "  # before a quantity's name: the mask for the user's limit on it
MODEL_NAMES = frozenset({*NAMES, *CHOICES, *QUANTITIES})

# These stand before a user's name in the key of its node, so that no rule can take it as an input.
_DEFINED, _LABEL = "defined ", "label "

_HOW_TO_GIVE = {
    "eps_r": "`eps_r` or `laminate`",
    "h_over_lambda0": "`h_over_lambda0`, or `thickness` and `frequency`",
    "thickness": "`thickness` and `frequency`",
    "wavelength": "`frequency`",
    "eps_r_tolerance": "`tolerances`",
}


class _Missing(Exception):
    """Names the parameter that is needed; nothing, if no parameter would help."""


class _Wired(NamedTuple):
    """Holds a node, with its description if a rule or a definition gave it one."""

    node: Node
    quantity: Quantity | None = None


class Wiring:
    """Gives the node of each quantity by its name, and builds it on first use.

    A user's definition or label may have the name of one of the model's quantities. `wiring[name]`
    is then the user's, while the rules, `step` and `find` always get the model's.
    """

    def __init__(
        self,
        inputs: dict[str, Input],
        settings: Settings,
        namesakes: Mapping[str, Input] | None = None,
    ) -> None:
        self.settings, self._namesakes = settings, namesakes or {}
        self.sources = {
            name: Source(given.values, given.dim, given.dim == name)
            for name, given in inputs.items()
        }
        self.defaults: dict[str, Source] = {}
        self.quantities: dict[str, Quantity] = {}
        self.states = states_of(inputs, settings)
        self._limits: dict[str, Node] = {}
        self._underway: set[str] = set()
        self._results: dict[Rule, list[Node]] = {}
        self._nodes: dict[str | Is, Node] = dict(self.sources.items())
        for name in CHOICES.keys() & inputs.keys():  # a formula sees a choice as an index
            values, options = inputs[name].values, CHOICES[name].options
            indices = np.select([values == option for option in options], range(len(options)))
            self._nodes[name] = Source(indices.astype(float), inputs[name].dim)
        for name, label in self._namesakes.items():
            self._nodes[_LABEL + name] = Source(label.values, label.dim)

    @property
    def is_designed(self) -> bool:
        """Says whether the patch is designed, and is not an existing one with given sides."""
        return DESIGNED.items() <= self.states.items()

    @property
    def has_frequency(self) -> bool:
        """Says whether a frequency is given. Without one there are ratios, and no antenna."""
        return has_frequency(self.sources)

    @property
    def criteria(self) -> list[str]:
        """Names the true/false quantities that `acceptable` needs, beside the user's limits."""
        if self.settings.is_by_specification:
            return ["meets_spec"]  # only an antenna that exists can meet it
        names = ["feasible"] if self.is_designed else []
        return [*names, "buildable"] if self.has_frequency else names

    def __contains__(self, name: str) -> bool:
        try:
            self[name]
        except Invalid:
            return False
        quantity = self.quantity(name)
        return not (quantity and quantity.is_lacking)

    def quantity(self, name: str) -> Quantity | None:
        """Gives the description of a quantity that has been wired by a rule or a definition."""
        return self.quantities.get(self._key(name))

    def names(self) -> dict[Node, str]:
        """Names each node that has been built, by a public name if it has one."""
        names = {node: REQUIRE + name for name, node in self._limits.items()}
        for key in sorted(self._nodes, key=lambda key: str(key).startswith("_")):
            name = f"is_{key.condition}_{key.state}" if isinstance(key, Is) else key
            names.setdefault(self._nodes[key], name)
        return names

    def _key(self, name: str) -> str:
        """Gives the key of the node that a user means by this name."""
        if name in self.settings.define:
            return _DEFINED + name
        if name in self._namesakes:
            return _LABEL + name
        bare = name.removeprefix(MODEL)
        return bare if bare in MODEL_NAMES else name

    def __getitem__(self, name: str) -> Node:
        if name.startswith(REQUIRE):
            return self.limit(name.removeprefix(REQUIRE))
        known = [*QUANTITIES, *PARAMETERS, *self.sources, *self.settings.define]
        key = self._key(name)
        if key not in known and not key.startswith((_DEFINED, _LABEL)):
            remedy = suggestion(name, known, f"See {caller.listing('quantities')}.")
            raise Invalid(f"{shown(name)} is not a quantity. {remedy}")
        try:
            return self._node(key)
        except _Missing as missing:
            if not missing.args:
                raise Invalid(
                    f"{name} describes a design, not an existing patch. Remove it."
                ) from None
            needed = _HOW_TO_GIVE.get(missing.args[0], f"`{missing.args[0]}`")
            if missing.args[0] == "wavelength" and name == "q_total":
                needed += " for the copper's loss (or use `q_model: paper`)"
            raise Invalid(f"{name} needs {needed}. Add what is missing.") from None

    def step(self, name: str) -> Node:
        """Gives one of the steps on the way, which users cannot name."""
        return self._node(name)

    def find(self, name: str) -> Node | None:
        """Gives a quantity or a step, if the inputs allow it."""
        try:
            return self._node(name)
        except _Missing:
            return None

    def number(self, name: str, *path: str) -> Node:
        """Gives a number or a boolean, and refuses text. `path` leads to where it was named."""
        try:
            column = self.column(name)
        except Invalid as invalid:
            raise Invalid(str(invalid), *path) from None
        if column.dtype.kind in "iu":  # a column of whole numbers
            return graph.apply(expressions.multiply, "float64", column.node, graph.constant(1))
        if column.dtype.name not in ("float64", "bool"):
            raise Invalid(f"{name} is a label. Choose a number or a true/false quantity.", *path)
        return column.node

    def column(self, name: str) -> Column:
        key = self._key(name)
        if key in QUANTITIES:
            return Column(self[name], QUANTITIES[key].labels)
        return Column(self[name], CHOICES[key].options if key in CHOICES else ())

    def limit(self, name: str) -> Node:
        """Gives the mask for where the user's requirement on this quantity holds."""
        if name not in self._limits:
            node, (low, high) = graph.as_numbers(self.number(name)), self.settings.require[name]
            terms = [graph.between(node, graph.constant(low), graph.constant(high))]
            if (quantity := self.quantity(name)) and quantity.floor and high < np.inf:
                floor = self._node(quantity.floor)  # it adds nothing, but is known much sooner
                terms.append(graph.between(floor, graph.constant(-np.inf), graph.constant(high)))
            self._limits[name] = graph.all_of(terms)
        return self._limits[name]

    def _node(self, name: str) -> Node:
        if name not in self._nodes:
            if name in self._underway:
                if DEFINED_Q in self._underway and name not in PARAMETERS:
                    raise Invalid(
                        f"{self.settings.q_model} is the Q, so it cannot use what follows from Q. "
                        "For another model's, use q_paper, q_jackson or q_fullwave."
                    )
                if name.startswith(_DEFINED):
                    raise Invalid("`acceptable` would depend on itself here. Use `feasible`.")
                raise _Missing(name)
            self._underway.add(name)
            try:
                self._nodes[name], quantity = self._derive(name, self.states)
            finally:
                self._underway.remove(name)
            if quantity:
                self.quantities[name] = quantity
        return self._nodes[name]

    def _derive(self, name: str, states: Mapping[str, str]) -> _Wired:
        """Builds a node by the rule that applies in these states."""
        rules = [rule for rule in RULES.get(name, []) if rule.applies(states)]
        if not rules:
            return self._without_a_rule(name)
        if varying := sorted({choice for rule in rules for choice in rule.when} - states.keys()):
            return self._for_each_option(name, varying[0], states)
        (rule,) = rules
        if rule not in self._results:
            self._results[rule] = self._apply(rule)
        position = [quantity.name for quantity in rule.outputs].index(name)
        return _Wired(self._results[rule][position], rule.outputs[position])

    def _for_each_option(self, name: str, choice: str, states: Mapping[str, str]) -> _Wired:
        """Builds a node for each option that the sweep has, and selects among them by point.

        Where an option has no rule for it, the quantity is NaN or false.
        """
        given = self.sources[choice]
        options = [option for option in CHOICES[choice].options if (given.values == option).any()]
        wired: dict[str, _Wired] = {}
        for option in options:
            try:
                wired[option] = self._derive(name, {**states, choice: option})
            except _Missing as missing:
                if missing.args:
                    raise
        if not wired:
            raise _Missing
        node = next(iter(wired.values())).node
        if len(wired) < len(options):
            node = Source(np.array(False if node.dtype == bool else np.nan))
        for option, (own, _) in wired.items():
            if own is not node:
                is_chosen = Source(given.values == option, given.dim)
                node = graph.apply(expressions.where, own.dtype.name, is_chosen, own, node)
        described = [quantity for _, quantity in wired.values() if quantity]
        return _Wired(node, _shared_description(described) if described else None)

    def _without_a_rule(self, name: str) -> _Wired:
        """Builds a user's definition, a step that the wiring supplies, or a default."""
        settings = self.settings
        if name.startswith(_DEFINED):
            own_name = name.removeprefix(_DEFINED)
            text = settings.define[own_name]
            if python := expressions.python_in(text):
                inputs = [graph.as_numbers(self._expression(each)) for each in python.operands]
                cost = NUMPY_NANOSECONDS if isinstance(python.kernel, NumpyKernel) else graph.CHEAP
                (node,) = graph.results_of(python.kernel, inputs, cost)
            else:
                node = self._expression(expressions.parse(text))
            return _Wired(
                node, Quantity(own_name, own_name, "1", text, is_boolean=node.dtype == bool)
            )
        if name == DEFINED_Q:
            return _Wired(graph.as_numbers(self._node(_DEFINED + settings.q_model)))
        if name == ACCEPTABLE:
            terms = [*map(self._node, self.criteria), *map(self.limit, settings.require)]
            return _Wired(graph.all_of(terms))
        if name == DRAWS:
            draws = tolerance.draws(settings.samples, settings.seed, settings.distribution)
            return _Wired(Whole(draws))
        if name == SAMPLES:
            return _Wired(graph.constant(settings.samples))
        if name not in PARAMETERS:
            raise _Missing
        if PARAMETERS[name].default is None:
            raise _Missing(name)
        default = np.array(PARAMETERS[name].default, float)
        is_absent = default == 0  # as an air gap or a mask may be
        return _Wired(self.defaults.setdefault(name, (Fixed if is_absent else Source)(default)))

    def _expression(self, tree: Expression) -> Node:
        if isinstance(tree, str):
            return self.number(tree)
        if not isinstance(tree, Operation):
            return graph.constant(tree)
        operands = []
        nodes = map(self._expression, tree.operands)
        takes_booleans = expressions.takes_booleans(tree.operator)
        for node, takes_boolean in zip(nodes, takes_booleans, strict=True):
            if takes_boolean and node.dtype != bool:
                raise Invalid("a number stands where true or false is needed. Compare it: x > 1.")
            operands.append(node if takes_boolean else graph.as_numbers(node))
        if tree.operator is expressions.both:  # the engine makes use of a mask's separate terms
            return graph.all_of(operands)
        dtype = "bool" if expressions.gives_boolean(tree.operator) else "float64"
        return graph.apply(tree.operator, dtype, *operands)

    def _input(self, entry: str | Is) -> Node:
        if isinstance(entry, str):
            return self._node(entry)
        if entry not in self._nodes:
            if entry.condition in self.states:
                self._nodes[entry] = graph.fixed(self.states[entry.condition] == entry.state)
            else:
                choice = self.sources[entry.condition]
                self._nodes[entry] = Source((choice.values == entry.state) * 1.0, choice.dim)
        return self._nodes[entry]

    def _apply(self, rule: Rule) -> list[Node]:
        inputs: list[Node] = []
        kinds: list[object] = []
        for entry in rule.inputs:
            if isinstance(entry, Group):
                inputs += map(self._input, entry.members)
                kinds.append(entry.kind)
            else:
                inputs.append(node := self._input(entry))
                kinds.append(WHOLE if isinstance(node, Whole) else node.dtype.name)
        if rule.step is Step.CONSTANT:
            return [graph.fixed(rule.value)]
        if rule.step is Step.ALIAS:
            return inputs
        if rule.step is Step.ALL_OF:
            return [graph.all_of(inputs)]
        if rule.step is Step.BETWEEN:
            return [graph.between(*inputs)]
        assert rule.function
        results = tuple("bool" if quantity.is_boolean else "float64" for quantity in rule.outputs)
        sampling = self.settings.samples * SAMPLE_NANOSECONDS if WHOLE in kinds else 0
        kernel = Kernel(rule.function, tuple(kinds), results)
        return graph.results_of(kernel, inputs, rule.cost + sampling)


def _shared_description(quantities: list[Quantity]) -> Quantity:
    """Describes a quantity that has these descriptions under the options of a choice."""
    equations = dict.fromkeys(quantity.equation for quantity in quantities)
    is_lacking = all(quantity.is_lacking for quantity in quantities)
    return replace(quantities[0], equation="; or ".join(equations), is_lacking=is_lacking)


@dataclass(frozen=True)
class Trial:
    """Holds parameters and settings that are to be tried. Each change gives a new one.

    It is a single point, unless `sizes` gives it axes.
    """

    given: Mapping[str, Any]  # a value for each parameter, or an `Input` along an axis
    settings: Settings
    namesakes: Mapping[str, Input] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    workers: Workers = field(default_factory=lambda: Workers(1))

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return {n: v if isinstance(v, Input) else Input(np.array(v)) for n, v in self.given.items()}

    @cached_property
    def wiring(self) -> Wiring:
        return Wiring(self.inputs, self.settings, self.namesakes)

    def changed(self, name: str, value: Any) -> Self:
        """Gives a parameter or a top-level choice one value, which may be `best`."""
        if name in TOP_LEVEL:
            return self.with_settings(**{name: value})
        alternatives = [other for other, p in PARAMETERS.items() if p.instead_of == name]
        kept = {other: v for other, v in self.given.items() if other not in (name, *alternatives)}
        sizes = {dim: size for dim, size in self.sizes.items() if dim != name}
        if value == BEST:
            optimized = (*self.settings.optimized, name)
            return replace(self, given=kept, sizes=sizes).with_settings(optimized=optimized)
        return replace(self, given=kept | {name: value}, sizes=sizes)

    def with_settings(self, **changes: Any) -> Self:
        return replace(self, settings=replace(self.settings, **changes))

    def values(self, names: Iterable[str]) -> dict[str, Any]:
        """Computes these quantities and steps, and leaves out any that the point does not have."""
        return self.evaluate({n: Column(node) for n in names if (node := self.wiring.find(n))}, [])

    def own_value(self, name: str) -> float:
        """Computes what a user means by a name, which may be a definition. It may be `Invalid`."""
        return float(self.evaluate({name: Column(self.wiring.number(name))}, [])[name])

    def evaluate(self, columns: dict[str, Column], reductions: list[Reduction]) -> dict[str, Any]:
        """Computes outputs and reductions, each of which must come to a single value."""
        arrays = in_memory(Schedule(self.sizes, columns, reductions), self.workers)
        return {name: array.item() for name, array in arrays.items()}
