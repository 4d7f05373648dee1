"""Declares quantities by rules, in any order, and checks them so that a slip fails on import.

A formula's inputs are the names of its arguments, unless the rule renames them. An argument that is
a NamedTuple takes the names of its fields, unless the rule gives it a `gather` of others. An output
that is a bare name, with a leading underscore, is a step on the way, which users do not see.

Each choice is a condition, whose state is the option taken. Each parameter is one too: it is
`given`, `absent`, or left to be chosen for the `best` match.

A choice that is an axis or a column has no single state. The wiring then applies the rules of each
of its options, and selects among their results point by point.
"""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from graphlib import CycleError, TopologicalSorter
from math import prod
from typing import Any, Literal, NamedTuple, get_args, get_origin

from sweep.common.errors import suggestion
from sweep.model.parameters import BUILD, CHOICES, PARAMETERS, SPACERS
from sweep.model.study import Input, Settings


class Link(NamedTuple):
    """Says what one rule gives, what it takes, and in which states it applies."""

    outputs: Sequence[str]
    inputs: Sequence[str]
    when: Mapping[str, Collection[str]]


def find_cycle(links: Sequence[Link], conditions: Mapping[str, Collection[str]]) -> list[str]:
    """Names the steps of a cycle whose rules can all apply to one sweep, if there is one.

    Each step needs the next. Only a `when` on one of these `conditions` can break a cycle.
    """
    cycle = _any_cycle(links)
    for condition, states in conditions.items():
        if cycle and not any(all(_allows(link, condition, s) for link in cycle) for s in states):
            # This cycle is broken, but it may hide another. So each state is searched on its own.
            for state in states:
                applying = [link for link in links if _allows(link, condition, state)]
                if found := find_cycle(applying, conditions):
                    return found
            return []
    return [link.outputs[0] for link in cycle]


def _allows(link: Link, condition: str, state: str) -> bool:
    return state in link.when.get(condition, [state])


def _any_cycle(links: Sequence[Link]) -> list[Link]:
    """Finds a cycle without regard to `when`. Its first link is repeated at its end."""
    makers: dict[str, list[int]] = {}
    for number, link in enumerate(links):
        for name in link.outputs:
            makers.setdefault(name, []).append(number)
    needs = {
        number: [maker for name in link.inputs for maker in makers.get(name, [])]
        for number, link in enumerate(links)
    }
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return [links[number] for number in reversed(error.args[1])]
    return []


class RuleError(ValueError):
    """Reports a mistake in the declarations, and not in a user's input."""


@dataclass(frozen=True)
class Quantity:
    name: str
    long_name: str = ""
    units: str = "1"
    equation: str = ""
    better: Literal["min", "max"] | None = None  # where one direction is plainly the good one
    is_boolean: bool = False
    labels: tuple[str, ...] = ()  # for text: the formula returns an index into these
    is_sampled: bool = False  # costly, so an output by default only where tolerances are given
    is_lacking: bool = False  # stands for a part that this antenna lacks, and only if asked for
    is_detail: bool = False  # one antenna has it, and a sweep only if it is asked for
    ceiling: str = ""  # a cheap step that it never exceeds, by which `best` can skip points
    floor: str = ""  # one that it is never under, by which an upper limit can

    @property
    def attributes(self) -> dict[str, str]:
        """Gives the attributes of its variable in a Dataset."""
        return {"long_name": self.long_name, "units": self.units, "equation": self.equation}


def boolean(name: str, long_name: str, equation: str) -> Quantity:
    return Quantity(name, long_name, "1", equation, better="max", is_boolean=True)


class Is(NamedTuple):
    """Stands for an input that is 1 where a condition has this state, and otherwise 0."""

    condition: str
    state: str


class Group(NamedTuple):
    """Holds the inputs that reach a formula as one NamedTuple."""

    kind: type
    members: tuple[str | Is, ...]


def gather(kind: Any, **sources: str | Is) -> Group:
    """Gathers the fields of a NamedTuple: each from its source here, or else from its own name."""
    _check_renamed(kind.__name__, kind._fields, sources)
    return Group(kind, tuple(sources.get(field, field) for field in kind._fields))


class Step(StrEnum):
    """Says what a rule does with its inputs."""

    FORMULA = auto()
    BETWEEN = auto()  # value, low, high: the mask for low ≤ value ≤ high
    ALL_OF = auto()  # the mask for all of several masks
    ALIAS = auto()  # passes its one input on
    CONSTANT = auto()


Output = Quantity | str
Renames = Mapping[str, str | Is | Group]
When = Mapping[str, str | tuple[str, ...]]  # for some conditions, the states in which a rule holds


@dataclass(frozen=True, eq=False)
class Rule:
    """Says how some quantities follow from others, in the sweeps that `when` allows."""

    step: Step
    inputs: tuple[str | Is | Group, ...]
    outputs: tuple[Quantity, ...]
    when: dict[str, tuple[str, ...]]
    function: Callable[..., Any] | None = None
    value: float = 0  # of a constant
    cost: float = 1  # rough nanoseconds a point, for sizing blocks

    def sources(self) -> Iterator[str | Is]:
        """Lists the inputs, with the members of a group in its place."""
        for entry in self.inputs:
            yield from entry.members if isinstance(entry, Group) else [entry]

    def applies(self, states: Mapping[str, str]) -> bool:
        """Says whether the rule can hold in these states. A state that is left out may be any."""
        return all(states[name] in allowed for name, allowed in self.when.items() if name in states)

    def overlaps(self, other: "Rule") -> bool:
        """Says whether some sweep would match both rules."""
        shared = self.when.keys() & other.when.keys()
        return all(set(self.when[name]) & set(other.when[name]) for name in shared)


class Catalogue(NamedTuple):
    """Holds the rules of a finished book. Nothing here shows the order of their declaration."""

    rules: dict[str, list[Rule]]  # for each quantity and step
    quantities: dict[str, Quantity]  # those that users see


class Rulebook:
    """Collects rules, which `finish` then checks against each other.

    `given` holds the names that need no rule. `conditions` lists the states that each can have,
    and `may_vary` names those whose state can differ from point to point of one sweep.
    """

    def __init__(
        self,
        given: Sequence[str],
        conditions: Mapping[str, tuple[str, ...]],
        may_vary: Collection[str] = (),
    ) -> None:
        self.declared: list[Rule] = []
        self._given, self._conditions, self._may_vary = given, conditions, may_vary
        self._always: dict[str, tuple[str, ...]] = {}

    def only(self, when: When) -> "Rulebook":
        """Gives a view of this book that adds `when` to each rule that is declared through it."""
        view = copy(self)
        view._always = self._always | _states(when)
        return view

    def formula(
        self,
        function: Callable[..., Any],
        *outputs: Output,
        rename: Renames | None = None,
        when: When | None = None,
        cost: float = 1,
    ) -> None:
        signature = inspect.signature(function)
        rename = rename or {}
        _check_renamed(function.__name__, list(signature.parameters), rename)
        inputs = [_source(argument, rename) for argument in signature.parameters.values()]
        quantities = _quantities(outputs)
        _check_results(function.__name__, signature.return_annotation, quantities)
        self._add(Rule(Step.FORMULA, tuple(inputs), quantities, _states(when), function, cost=cost))

    def between(
        self, output: Quantity, *, value: str, low: str, high: str, when: When | None = None
    ) -> None:
        self._add(Rule(Step.BETWEEN, (value, low, high), (output,), _states(when)))

    def all_of(self, output: Quantity, *masks: str, when: When | None = None) -> None:
        self._add(Rule(Step.ALL_OF, masks, (output,), _states(when)))

    def alias(self, output: Output, *, of: str, when: When | None = None) -> None:
        self._add(Rule(Step.ALIAS, (of,), _quantities([output]), _states(when)))

    def constant(self, output: Output, value: float, *, when: When | None = None) -> None:
        self._add(Rule(Step.CONSTANT, (), _quantities([output]), _states(when), value=value))

    def _add(self, rule: Rule) -> None:
        rule = replace(rule, when=rule.when | self._always)
        place = f"the rule for {rule.outputs[0].name}"
        asked = [source for source in rule.sources() if isinstance(source, Is)]
        asked += [Is(name, state) for name, states in rule.when.items() for state in states]
        for condition, state in asked:
            _check_among(place, condition, self._conditions)
            _check_among(place, state, self._conditions[condition])
        self.declared.append(rule)

    def finish(self, order: Sequence[str] = ()) -> Catalogue:
        """Checks the book as a whole. The quantities in `order` come first, the rest by name."""
        rules: dict[str, list[Rule]] = {}
        for rule in sorted(self.declared, key=self._position):
            for quantity in rule.outputs:
                if any(map(rule.overlaps, rules.setdefault(quantity.name, []))):
                    raise RuleError(
                        f"two rules match for {quantity.name}. Tell them apart by `when`."
                    )
                rules[quantity.name].append(rule)
        self._check_inputs({*self._given, *rules})
        names = [*(name for name in order if name in rules), *sorted(rules.keys() - set(order))]
        described = {name: _description(name, rules[name]) for name in names}
        visible = {name: quantity for name, quantity in described.items() if quantity.long_name}
        return Catalogue({name: rules[name] for name in names}, visible)

    def _position(self, rule: Rule) -> list[int]:
        """Sorts rules by their `when`, in the order of the conditions and of their states."""
        return [
            min(map(states.index, rule.when[name])) if name in rule.when else len(states)
            for name, states in self._conditions.items()
        ]

    def _check_inputs(self, known: Collection[str]) -> None:
        links = []
        for rule in self.declared:
            inputs = [source for source in rule.sources() if isinstance(source, str)]
            for name in inputs:
                _check_among(f"the rule for {rule.outputs[0].name}", name, known)
            # A parameter breaks a cycle: h gives h/λ0 and h/λ0 gives h, and a user gives either.
            derived = [name for name in inputs if name not in self._given]
            links.append(Link([quantity.name for quantity in rule.outputs], derived, rule.when))
        # Where a condition varies, the rules of all its states are in one graph.
        fixed = {name: s for name, s in self._conditions.items() if name not in self._may_vary}
        if cycle := find_cycle(links, fixed):
            raise RuleError(f"the rules form a cycle: {' needs '.join(cycle)}.")


def _description(name: str, rules: Sequence[Rule]) -> Quantity:
    """Gives the description that a quantity's rules share, with the first one's equation."""
    first, *others = (
        replace(quantity, is_lacking=False, is_detail=False)
        for rule in rules
        for quantity in rule.outputs
        if quantity.name == name
    )
    if any(replace(other, equation=first.equation) != first for other in others):
        raise RuleError(
            f"the rules for {name} describe it differently. "
            "Only `equation`, `is_lacking` and `is_detail` may differ."
        )
    return first


def _check_among(place: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        remedy = suggestion(name, sorted(known), "Declare it.")
        raise RuleError(f"{place}: '{name}' is unknown. {remedy}")


def _check_renamed(place: str, arguments: Sequence[str], rename: Renames) -> None:
    for argument in rename:
        if argument not in arguments:
            raise RuleError(f"{place} has no input '{argument}'. It takes {', '.join(arguments)}.")


def _source(argument: inspect.Parameter, rename: Renames) -> str | Is | Group:
    """Finds where an argument of a formula comes from."""
    kind = argument.annotation if hasattr(argument.annotation, "_fields") else None
    source = rename.get(argument.name, gather(kind) if kind else argument.name)
    if kind is not (source.kind if isinstance(source, Group) else None):
        wanted = f"a `gather` of {kind.__name__}" if kind else "one name"
        raise RuleError(f"the argument '{argument.name}' takes {wanted}.")
    return source


def _check_results(place: str, returned: Any, outputs: Sequence[Quantity]) -> None:
    kinds = get_args(returned) if get_origin(returned) is tuple else (returned,)
    if len(kinds) != len(outputs):
        raise RuleError(f"{place} returns {len(kinds)} values, and its rule names {len(outputs)}.")
    for kind, quantity in zip(kinds, outputs, strict=True):
        if (kind is bool) != quantity.is_boolean:
            raise RuleError(f"{place}: {quantity.name} must be a `boolean` just if it is a bool.")


def _quantities(outputs: Sequence[Output]) -> tuple[Quantity, ...]:
    return tuple(Quantity(output) if isinstance(output, str) else output for output in outputs)


def _states(when: When | None) -> dict[str, tuple[str, ...]]:
    return {name: (s,) if isinstance(s, str) else s for name, s in (when or {}).items()}


GIVEN, ABSENT, BEST, DEFINED = "given", "absent", "best", "defined"

CONDITIONS: dict[str, tuple[str, ...]] = {
    **{name: (*choice.options, ABSENT) for name, choice in CHOICES.items()},
    "q_model": (*CHOICES["q_model"].options, DEFINED),
    **dict.fromkeys(PARAMETERS, (GIVEN, ABSENT, BEST)),
    "build": ("described", "bare"),  # whether any of BUILD is given
    "supports": ("some", "none"),  # whether any point may have them
    "covers": ("some", "none"),
    "many": ("boards", "x"),  # of which the sweep has so many that they should share the work
}
MAY_VARY = tuple(name for name, choice in CHOICES.items() if not choice.is_top_level)
FEW_X = 32  # values; a longer axis is quicker to search
MANY_BOARDS = 2**14

DESIGNED = {"a_mm": ABSENT}
EXISTING = {"a_mm": GIVEN}
NEARLY_SQUARE = {"shape": "nearly_square"}
TRUNCATED = {"shape": "truncated"}
SQUARE_GROUND = {"ground_y": ABSENT}
RECTANGULAR_GROUND = {"ground_y": GIVEN}
SUPPORTED, FLOATING = {"supports": "some"}, {"supports": "none"}
COVERED, UNCOVERED = {"covers": "some"}, {"covers": "none"}


def states_of(inputs: Mapping[str, Input], settings: Settings) -> dict[str, str]:
    """Gives the state of each condition, and leaves out the choices that vary."""
    states = {name: GIVEN if name in inputs else ABSENT for name in PARAMETERS}
    states |= dict.fromkeys(settings.optimized, BEST)
    for name, choice in CHOICES.items():
        if choice.is_top_level:
            states[name] = getattr(settings, name)
        elif name not in inputs:
            states[name] = choice.default or ABSENT
        elif inputs[name].dim is None:
            states[name] = str(inputs[name].values)
    if settings.has_defined_q:
        states["q_model"] = DEFINED
    if "cut_mm" in inputs and "shape" not in inputs:
        states["shape"] = "truncated"
    states["build"] = "described" if inputs.keys() & BUILD else "bare"
    states["supports"] = "some" if _may_have_supports(inputs) else "none"
    states["covers"] = "some" if is_covered(inputs) else "none"
    states["many"] = "boards" if _has_few_x_for_many_boards(inputs) else "x"
    return states


def is_on_air(inputs: Mapping[str, Input]) -> bool:
    """Says whether some point has a sheet or a board that stands on air."""
    is_sheet = "eps_r" in inputs and (inputs["eps_r"].values == 1).any()
    return bool(is_sheet or ("air_gap" in inputs and inputs["air_gap"].values.any()))


def is_covered(inputs: Mapping[str, Input]) -> bool:
    """Says whether some point may have a cover."""
    is_thick = "cover_thickness" in inputs and inputs["cover_thickness"].values.any()
    return bool(is_thick and "cover_eps_r" in inputs and (inputs["cover_eps_r"].values > 1).any())


def _may_have_supports(inputs: Mapping[str, Input]) -> bool:
    if "spacer_diameter" in inputs and not inputs["spacer_diameter"].values.any():
        return False
    return is_on_air(inputs) and ("a_mm" not in inputs or bool(inputs.keys() & SPACERS))


def _has_few_x_for_many_boards(inputs: Mapping[str, Input]) -> bool:
    sizes = {given.dim: given.values.size for given in inputs.values() if given.dim}
    of_criterion = {inputs[n].dim for n in ("x", "vswr", "split_factor") if n in inputs}
    boards = prod(size for dim, size in sizes.items() if dim not in of_criterion)
    return "x" in inputs and inputs["x"].values.size <= FEW_X and boards >= MANY_BOARDS
