"""Reads a config's `define`, and checks its names, its cycles and its size."""

from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from keyword import iskeyword
from numbers import Real
from typing import Any

from sweep.common import limits
from sweep.common.document import Document
from sweep.common.errors import Invalid, shown
from sweep.model import expressions
from sweep.model.expressions import Expression, Operation

LONGEST_NAME = 60


def read_definitions(
    written: Mapping[str, Any], taken: Collection[str], document: Document
) -> dict[str, str]:
    """Returns each definition after those that it uses. The names in `taken` are refused."""
    trees = {}
    for name, text in written.items():
        with document.at("define", name):
            _check_name(name, taken)
            if not isinstance(text, str | Real):
                raise Invalid(f"expected an expression such as a_mm * b_mm, not {shown(text)}.")
            trees[name] = expressions.parse(str(text))
    depths: dict[str, int] = {}
    for name in _in_order_of_use(trees, document):
        depths[name] = _depth(trees[name], depths)
        if depths[name] > limits.EXPRESSION_DEPTH:
            raise document.error(str(expressions.too_deep()), "define", name)
    if sum(map(_steps, trees.values())) > limits.EXPRESSION_STEPS:
        raise document.error(str(expressions.too_many_steps()), "define")
    return {name: str(written[name]) for name in depths}


def _check_name(name: str, taken: Collection[str]) -> None:
    if not name.isidentifier() or name.startswith("_") or len(name) > LONGEST_NAME:
        raise Invalid("a name begins with a letter and has only letters, digits and _. Rename it.")
    if name in taken or name in ("pi", "π") or iskeyword(name) or name.startswith("best_"):
        raise Invalid(f"{name} already has a meaning. Choose another name.")


def _in_order_of_use(trees: dict[str, Expression], document: Document) -> list[str]:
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


def _depth(tree: Expression, depths: dict[str, int]) -> int:
    if isinstance(tree, Operation):
        return 1 + max(_depth(operand, depths) for operand in tree.operands)
    return 1 + depths[tree] if isinstance(tree, str) and tree in depths else 0


def _steps(tree: Expression) -> int:
    return 1 + sum(map(_steps, tree.operands)) if isinstance(tree, Operation) else 0
