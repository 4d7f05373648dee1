"""Parses a user's arithmetic into a tree of known operators. The text is never executed."""

import ast
import inspect
import re
import warnings
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import pairwise
from math import isfinite, nan, pi
from typing import Any, NamedTuple

import numpy as np

from sweep.common import limits
from sweep.common.errors import ConfigError, Invalid, shown, suggestion
from sweep.common.text import plain_name
from sweep.jit import foreign, primitives
from sweep.jit.kernels import Kernel, NumpyKernel
from sweep.jit.marks import formula


@formula
def add(a: float, b: float) -> float:
    return a + b


@formula
def subtract(a: float, b: float) -> float:
    return a - b


@formula
def multiply(a: float, b: float) -> float:
    return a * b


@formula
def divide(a: float, b: float) -> float:
    return a / b


@formula
def power(a: float, b: float) -> float:
    return np.float64(np.power(a, b))


@formula
def square(a: float) -> float:
    return a * a


@formula
def negative(a: float) -> float:
    return -a


@formula
def less(a: float, b: float) -> bool:
    return a < b


@formula
def less_equal(a: float, b: float) -> bool:
    return a <= b


@formula
def greater(a: float, b: float) -> bool:
    return a > b


@formula
def greater_equal(a: float, b: float) -> bool:
    return a >= b


@formula
def equal(a: float, b: float) -> bool:
    return a == b


@formula
def not_equal(a: float, b: float) -> bool:
    return a != b


@formula
def both(a: bool, b: bool) -> bool:
    return a & b


@formula
def either(a: bool, b: bool) -> bool:
    return a | b


@formula
def opposite(a: bool) -> bool:
    return not a


@formula
def where(condition: bool, a: float, b: float) -> float:
    return a if condition else b


@formula
def minimum(a: float, b: float) -> float:
    return a if a <= b else (b if b < a else nan)


@formula
def maximum(a: float, b: float) -> float:
    return a if a >= b else (b if b > a else nan)


@formula
def absolute(a: float) -> float:
    return abs(a)


@formula
def sqrt(a: float) -> float:
    return primitives.sqrt(a)


@formula
def exp(a: float) -> float:
    return np.float64(np.exp(a))


@formula
def log(a: float) -> float:
    return np.float64(np.log(a))


@formula
def log2(a: float) -> float:
    return np.float64(np.log2(a))


@formula
def log10(a: float) -> float:
    return np.float64(np.log10(a))


@formula
def sin(a: float) -> float:
    return np.float64(np.sin(a))


@formula
def cos(a: float) -> float:
    return np.float64(np.cos(a))


@formula
def tan(a: float) -> float:
    return np.float64(np.tan(a))


@formula
def asin(a: float) -> float:
    return np.float64(np.arcsin(a))


@formula
def acos(a: float) -> float:
    return np.float64(np.arccos(a))


@formula
def atan(a: float) -> float:
    return np.float64(np.arctan(a))


@formula
def tanh(a: float) -> float:
    return np.float64(np.tanh(a))


@formula
def floor(a: float) -> float:
    return np.float64(np.floor(a))


@formula
def ceil(a: float) -> float:
    return np.float64(np.ceil(a))


@formula
def nearest_whole(a: float) -> float:
    return np.float64(np.rint(a))


@formula
def atan2(a: float, b: float) -> float:
    return np.float64(np.arctan2(a, b))


@formula
def hypot(a: float, b: float) -> float:
    return np.float64(np.hypot(a, b))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": absolute,
    "min": minimum,
    "max": maximum,
    "where": where,
    "sqrt": sqrt,
    "exp": exp,
    "log": log,
    "ln": log,
    "log2": log2,
    "log10": log10,
    "sin": sin,
    "cos": cos,
    "tan": tan,
    "asin": asin,
    "acos": acos,
    "atan": atan,
    "atan2": atan2,
    "tanh": tanh,
    "hypot": hypot,
    "floor": floor,
    "ceil": ceil,
    "round": nearest_whole,
}


class Operation(NamedTuple):
    operator: Callable[..., Any]
    operands: tuple["Expression", ...]


Expression = Operation | str | float  # text is the name of a quantity

# Stands for a Python function among the definitions, and in a stored result. No config can say it.
_PYTHON = re.compile(r"Python (bool|float64) (user_\w+)\((.*)\)")


class Python(NamedTuple):
    """Holds a definition that is a Python function."""

    dtype: str
    name: str  # by which this process may know it
    operands: tuple[Expression, ...]

    def __str__(self) -> str:
        return f"Python {self.dtype} {self.name}({', '.join(map(str, self.operands))})"

    @property
    def kernel(self) -> Kernel:
        if self.name in foreign.KNOWN:
            return foreign.KNOWN[self.name].kernel
        return NumpyKernel(_lost, ("float64",) * len(self.operands), (self.dtype,))


def _lost(*_: Any) -> None:
    raise ConfigError(
        "This needs values of a Python function, which a result does not keep. "
        "Run the sweep again with that function, or with them among its `outputs`."
    )


def python_in(definition: str) -> Python | None:
    """Reads a definition that was checked before, if it stands for a Python function."""
    found = _PYTHON.fullmatch(definition)
    return found and Python(found[1], found[2], tuple(map(parse, found[3].split(", "))))


_SIGNS = str.maketrans({"×": "*", "·": "*", "÷": "/", "−": "-", "≤": "<=", "≥": ">=", "≠": "!="})
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: add,
    ast.Sub: subtract,
    ast.Mult: multiply,
    ast.Div: divide,
    ast.Pow: power,
    ast.USub: negative,
    ast.Lt: less,
    ast.LtE: less_equal,
    ast.Gt: greater,
    ast.GtE: greater_equal,
    ast.Eq: equal,
    ast.NotEq: not_equal,
    ast.And: both,
    ast.Or: either,
    ast.Not: opposite,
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


def names_in(expression: Expression | Python) -> Iterator[str]:
    if isinstance(expression, str):
        yield expression
    elif isinstance(expression, Operation | Python):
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
            return Operation(square, each(left))
        case ast.BinOp(left=left, op=sign, right=right):
            return Operation(_operator(sign, node), each(left, right))
        case ast.BoolOp(op=sign, values=terms):
            return _chain(_operator(sign, node), each(*terms))
        case ast.Compare(left=first, ops=signs, comparators=others):
            pairs = zip(signs, pairwise(each(first, *others)), strict=True)
            tests = tuple(Operation(_operator(sign, node), pair) for sign, pair in pairs)
            return _chain(both, tests)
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
    if name not in FUNCTIONS:
        raise Invalid(f"{shown(name)} is not a function. {suggestion(name, FUNCTIONS)}")
    operator = FUNCTIONS[name]
    if name in ("min", "max") and len(arguments) > 2:
        return _chain(operator, arguments)
    if len(arguments) != (count := len(takes_booleans(operator))):
        over_axes = " To go over an axis, use `reduce`." if name in ("min", "max") else ""
        raise Invalid(f"{name} takes {count} in its brackets, not {len(arguments)}.{over_axes}")
    return Operation(operator, arguments)
