"""Reads a config's own quantities under `define`, and its limits under `require`."""

import inspect
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from keyword import iskeyword
from math import inf
from numbers import Real
from typing import Any

from sweep.common import caller, limits, units
from sweep.common.document import Document
from sweep.common.errors import Invalid, shown, suggestion
from sweep.common.text import plain_name
from sweep.config import schema
from sweep.jit.foreign import Foreign, foreign
from sweep.model import expressions
from sweep.model.expressions import Expression, Operation, Python
from sweep.model.parameters import PARAMETERS
from sweep.model.quantities import QUANTITIES
from sweep.model.study import MODEL, Input, Requirement
from sweep.model.wiring import MODEL_NAMES

LONGEST_NAME = 60

Tree = Expression | Python


def read_definitions(
    written: Mapping[str, Any], taken: Collection[str], document: Document, notes: list[str]
) -> dict[str, str]:
    """Returns each definition after those that it uses. The names in `taken` are refused."""
    trees: dict[str, Tree] = {}
    for name, text in written.items():
        with document.at("define", name):
            check_name(name, taken)
            if callable(text):
                trees[name] = _python(foreign(text), {*MODEL_NAMES, *taken, *written}, notes)
            elif isinstance(text, str | Real):
                trees[name] = expressions.parse(str(text))
            else:
                raise Invalid(f"expected an expression such as a_mm * b_mm, not {shown(text)}.")
    depths: dict[str, int] = {}
    for name in _in_order_of_use(trees, document):
        depths[name] = _depth(trees[name], depths)
        if depths[name] > limits.EXPRESSION_DEPTH:
            raise document.error(str(expressions.too_deep()), "define", name)
    if sum(map(_steps, trees.values())) > limits.EXPRESSION_STEPS:
        raise document.error(str(expressions.too_many_steps()), "define")
    return {name: str((trees if callable(written[name]) else written)[name]) for name in depths}


def _python(function: Foreign, known: Collection[str], notes: list[str]) -> Python:
    """Wires each argument to the quantity of its name. Any other must have a number as default."""
    operands: list[Expression] = []
    for name, argument in inspect.signature(function).parameters.items():
        if plain_name(name) not in known and not isinstance(argument.default, Real):
            remedy = suggestion(name, sorted(known), "Give it under `variables`.")
            raise Invalid(f"its argument {shown(name)} is not a quantity. {remedy}")
        operands.append(plain_name(name) if plain_name(name) in known else float(argument.default))
    (dtype,) = function.kernel.results
    if function.obstacle:
        notes.append(
            f"numba cannot compile {function.obstacle}. It runs as NumPy instead, which is slower: "
            "a hundred times, if it takes one point at a time."
        )
    return Python(dtype, function.__name__, tuple(operands))


def check_name(name: str, taken: Collection[str]) -> None:
    if not name.isidentifier() or name.startswith("_") or len(name) > LONGEST_NAME:
        raise Invalid("a name begins with a letter and has only letters, digits and _. Rename it.")
    if name in taken or name in ("pi", "π") or iskeyword(name) or name.startswith("best_"):
        raise Invalid(f"{name} already has a meaning. Choose another name.")


def _in_order_of_use(trees: dict[str, Tree], document: Document) -> list[str]:
    uses = {
        name: [other for other in expressions.names_in(tree) if other in trees]
        for name, tree in trees.items()
    }
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        message = f"is defined in a circle: {' → '.join(circle)}. Break it."
        raise document.error(message, "define", circle[0]) from None


def _depth(tree: Tree, depths: dict[str, int]) -> int:
    if isinstance(tree, Operation | Python):
        return 1 + max(_depth(operand, depths) for operand in tree.operands)
    return 1 + depths[tree] if isinstance(tree, str) and tree in depths else 0


def _steps(tree: Tree) -> int:
    return 1 + sum(map(_steps, tree.operands)) if isinstance(tree, Operation) else 0


def read_limits(
    name: str,
    value: Any,
    inputs: Mapping[str, Input],
    namesakes: Mapping[str, Input],
    define: Mapping[str, str],
) -> Requirement:
    """Reads one limit. A user's definition or label wins over a quantity of the same name."""
    known = [*QUANTITIES, *PARAMETERS, *inputs, *namesakes, *define]
    if name.removeprefix(MODEL) not in known:
        remedy = suggestion(name, known, f"See {caller.listing('quantities')}.")
        raise Invalid(f"{shown(name)} is not a quantity. {remedy}")
    if name == "acceptable" or _is_text(name, inputs, namesakes, define):
        raise Invalid(
            f"{name} cannot be required. Require a number or another true/false quantity."
        )
    if _is_boolean(name, namesakes, define):
        if plain_name(value) not in schema.TRUTH:
            raise Invalid(f"{name} is true or false. Write `{name}: true`.")
        wanted = float(schema.TRUTH[plain_name(value)])
        return Requirement(wanted, wanted)
    return _bounds(value, unit_of(name, is_users=name in namesakes or name in define))


def _is_text(
    name: str,
    inputs: Mapping[str, Input],
    namesakes: Mapping[str, Input],
    define: Mapping[str, str],
) -> bool:
    if name in define:
        return False
    if name in namesakes:
        return namesakes[name].values.dtype.kind not in "fiu"
    name = name.removeprefix(MODEL)
    if name in QUANTITIES:
        return bool(QUANTITIES[name].labels)
    return name in inputs and inputs[name].values.dtype.kind not in "fiu"


def _is_boolean(name: str, namesakes: Mapping[str, Input], define: Mapping[str, str]) -> bool:
    if name in namesakes:
        return False
    if name not in define:
        quantity = QUANTITIES.get(name.removeprefix(MODEL))
        return quantity is not None and quantity.is_boolean
    if python := expressions.python_in(define[name]):
        return python.dtype == "bool"
    tree = expressions.parse(define[name])
    if isinstance(tree, Operation):
        return expressions.gives_boolean(tree.operator)
    return isinstance(tree, str) and _is_boolean(tree, namesakes, define)


def unit_of(name: str, is_users: bool) -> units.Unit:
    """Gives the unit in which a limit on this quantity is written."""
    if is_users:
        return units.PLAIN
    name = name.removeprefix(MODEL)
    if name in PARAMETERS:
        return PARAMETERS[name].unit
    if name not in QUANTITIES:
        return units.PLAIN
    plain = units.VSWR if "vswr" in name else units.PLAIN
    return units.BY_SYMBOL.get(QUANTITIES[name].units, plain)


def _bounds(value: Any, unit: units.Unit) -> Requirement:
    bounds = schema.validate(schema.Bounds, value)
    if bounds.min is None and bounds.max is None:
        raise Invalid("give `min`, `max` or both.")
    low = -inf if bounds.min is None else float(units.read(bounds.min, unit))
    high = inf if bounds.max is None else float(units.read(bounds.max, unit))
    if low > high:
        raise Invalid(f"min ({low:g}) is above max ({high:g}). Swap them.")
    return Requirement(low, high)
