"""Parses a user's arithmetic into a tree of known operators. The text is never executed."""

import ast
import inspect
import warnings
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import pairwise
from math import isfinite, pi
from typing import Any, NamedTuple

from sweep.common import limits
from sweep.common.errors import Invalid, shown, suggestion
from sweep.common.text import plain_name
from sweep.model import operators


class Operation(NamedTuple):
    operator: Callable[..., Any]
    operands: tuple["Expression", ...]


Expression = Operation | str | float  # text is the name of a quantity

_SIGNS = str.maketrans({"×": "*", "·": "*", "÷": "/", "−": "-", "≤": "<=", "≥": ">=", "≠": "!="})
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operators.add,
    ast.Sub: operators.subtract,
    ast.Mult: operators.multiply,
    ast.Div: operators.divide,
    ast.Pow: operators.power,
    ast.USub: operators.negative,
    ast.Lt: operators.less,
    ast.LtE: operators.less_equal,
    ast.Gt: operators.greater,
    ast.GtE: operators.greater_equal,
    ast.Eq: operators.equal,
    ast.NotEq: operators.not_equal,
    ast.And: operators.both,
    ast.Or: operators.either,
    ast.Not: operators.opposite,
}
_ALLOWED = "Use names, numbers, + - * / **, comparisons, and, or, not, and functions such as sqrt."
_REMEDIES: dict[type[ast.AST], str] = {
    ast.BitXor: "For a power, write **.",
    ast.BitAnd: "Write `and`.",
    ast.BitOr: "Write `or`.",
    ast.IfExp: "Write where(condition, a, b).",
    ast.Tuple: "Write decimals with a point.",
}


def parse(text: str) -> Expression:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise Invalid(
            f"is longer than the limit of {limits.EXPRESSION_CHARACTERS:,} characters. Shorten it."
        )
    try:
        with warnings.catch_warnings(action="ignore"):  # Python has opinions on odd literals
            tree = ast.parse(" ".join(text.translate(_SIGNS).split()), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Invalid(
            f"{shown(text)} is not an expression. Close its brackets, and write numbers without "
            f"units, as in a_mm * b_mm / 100."
        ) from None
    expression = _convert(tree.body, 0)
    _check_size(expression)
    return expression


def names_in(expression: Expression) -> Iterator[str]:
    if isinstance(expression, str):
        yield expression
    elif isinstance(expression, Operation):
        for operand in expression.operands:
            yield from names_in(operand)


def takes_booleans(operator: Callable[..., Any]) -> list[bool]:
    """Says for each operand whether it is true or false and not a number."""
    return [p.annotation is bool for p in inspect.signature(operator).parameters.values()]


def gives_boolean(operator: Callable[..., Any]) -> bool:
    return inspect.signature(operator).return_annotation is bool


def too_deep() -> Invalid:
    return Invalid(
        f"has more than the limit of {limits.EXPRESSION_DEPTH} steps one after the other, counting "
        "those of the definitions that it uses. Simplify it."
    )


def too_many_steps() -> Invalid:
    return Invalid(
        f"has more than the limit of {limits.EXPRESSION_STEPS} steps in all. Remove some."
    )


def _check_size(expression: Expression) -> None:
    """Checks the limits level by level, so that any later walk of the tree may be recursive.

    The tree can be far larger than its text: min(a, b, c, …) gains a level with each argument, and
    a < b < c holds b twice.
    """
    level = [expression]
    depth = steps = 0
    while operations := [part for part in level if isinstance(part, Operation)]:
        depth, steps = depth + 1, steps + len(operations)
        if depth > limits.EXPRESSION_DEPTH:
            raise too_deep()
        if steps > limits.EXPRESSION_STEPS:
            raise too_many_steps()
        level = [operand for operation in operations for operand in operation.operands]


def _convert(node: ast.expr, depth: int) -> Expression:
    if depth > limits.EXPRESSION_DEPTH:
        raise too_deep()

    def each(*children: ast.expr) -> tuple[Expression, ...]:
        return tuple(_convert(child, depth + 1) for child in children)

    match node:
        case ast.Name(id=name):
            return pi if name in ("pi", "π") else plain_name(name)
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return _finite(number)
        case ast.UnaryOp(op=ast.UAdd(), operand=operand):
            return each(operand)[0]
        case ast.UnaryOp(op=sign, operand=operand):
            return Operation(_operator(sign, node), each(operand))
        case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=2)):
            return Operation(operators.square, each(left))
        case ast.BinOp(left=left, op=sign, right=right):
            return Operation(_operator(sign, node), each(left, right))
        case ast.BoolOp(op=sign, values=terms):
            return _chain(_operator(sign, node), each(*terms))
        case ast.Compare(left=first, ops=signs, comparators=others):
            pairs = zip(signs, pairwise(each(first, *others)), strict=True)
            tests = tuple(Operation(_operator(sign, node), pair) for sign, pair in pairs)
            return _chain(operators.both, tests)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            return _call(plain_name(name), each(*arguments))
    raise _refusal(node, node)


def _finite(number: float) -> float:
    if not isfinite(value := float(str(number))):  # through text, a huge integer is infinite
        raise Invalid("holds a number that is too large. Correct it.")
    return value


def _operator(sign: ast.AST, whole: ast.expr) -> Callable[..., Any]:
    if type(sign) not in _OPERATORS:
        raise _refusal(sign, whole)
    return _OPERATORS[type(sign)]


def _refusal(part: ast.AST, whole: ast.expr) -> Invalid:
    try:
        written = shown(ast.unparse(whole))
    except RecursionError:
        return too_deep()
    return Invalid(f"{written} is not allowed. {_REMEDIES.get(type(part), _ALLOWED)}")


def _chain(operator: Callable[..., Any], operands: tuple[Expression, ...]) -> Expression:
    """Applies an operator of two operands to any number of them."""
    return reduce(lambda first, second: Operation(operator, (first, second)), operands)


def _call(name: str, arguments: tuple[Expression, ...]) -> Expression:
    if name not in operators.FUNCTIONS:
        raise Invalid(f"{shown(name)} is not a function. {suggestion(name, operators.FUNCTIONS)}")
    operator = operators.FUNCTIONS[name]
    if name in ("min", "max") and len(arguments) > 2:
        return _chain(operator, arguments)
    if len(arguments) != (count := len(takes_booleans(operator))):
        over_axes = " To go over an axis, use `reduce`." if name in ("min", "max") else ""
        raise Invalid(f"{name} takes {count} in its brackets, not {len(arguments)}.{over_axes}")
    return Operation(operator, arguments)
