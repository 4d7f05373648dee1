"""Says which formulas the compiler can apply to several points at once."""

import ast
import builtins
from functools import cache
from types import ModuleType
from typing import Any

from sweep.jit.fingerprint import definition_of
from sweep.jit.marks import MARKS, Function
from sweep.jit.plain import EXACT


@cache
def is_vectorizable(function: Function) -> bool:
    """Says whether the function, and all that it calls, is free of loops and of the C library."""
    if function not in MARKS:
        return function in EXACT or hasattr(function, "_fields")  # a NamedTuple
    if MARKS[function].emit:
        return True
    nodes = list(ast.walk(definition_of(function)))
    if any(isinstance(node, ast.For | ast.While | ast.comprehension) for node in nodes):
        return False
    calls = [node.func for node in nodes if isinstance(node, ast.Call)]
    return all(is_vectorizable(_named_by(call, function)) for call in calls)


def _named_by(node: ast.expr, function: Function) -> Any:
    """Gives the global, built-in or module's attribute that a function names, or else None."""
    if isinstance(node, ast.Name):
        return function.__globals__.get(node.id, getattr(builtins, node.id, None))
    if isinstance(node, ast.Attribute):
        owner = _named_by(node.value, function)
        return getattr(owner, node.attr) if isinstance(owner, ModuleType) else None
    return None
