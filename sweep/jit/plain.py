"""Makes a marked function's twin: a Python copy that gives the same bits as its compiled form.

IEEE arithmetic is the same in both, and so are the primitives. What is left is `**`, which numba
does by multiplying, and library functions, of which only those in EXACT are let in.
"""

import ast
import builtins
import math
import pickle
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from sweep.jit.fingerprint import definition_of, local_names
from sweep.jit.marks import MARKS, Function

EXACT = {
    *(abs, bool, enumerate, float, int, len, max, min, range, zip),
    *(math.ceil, math.copysign, math.floor, math.isfinite, math.isinf, math.isnan, math.sqrt),
    *(np.abs, np.ceil, np.floor, np.isfinite, np.isinf, np.isnan, np.rint, np.sign, np.sqrt),
    *(np.array, np.empty, np.float64, np.full, np.int64, np.ones, np.uintp, np.zeros),
}


class Inexact(ArithmeticError):
    """Says that Python might not give the compiled code's bits here."""


def twin(function: Function, twin_of: Callable[[Function], Function]) -> Function:
    """Copies a function. `twin_of` gives what to call in the place of each marked function."""
    definition = pickle.loads(pickle.dumps(definition_of(function)))  # the quickest deep copy
    definition.decorator_list = []
    namespace = vars(builtins) | function.__globals__ | {"_whole_power": _whole_power}
    rewriter = _Rewriter(namespace, local_names(function.__code__), twin_of)
    module = ast.fix_missing_locations(ast.Module([rewriter.visit(definition)], []))
    exec(compile(module, function.__code__.co_filename, "exec"), namespace)
    copy: Function = namespace[function.__name__]
    return copy


def _whole_power(base: Any, exponent: Any) -> Any:
    """Raises to a whole power by repeated squaring, in numba's order."""
    if not isinstance(exponent, int | np.integer):
        raise Inexact(f"** {exponent}: use `power`")
    result, left = 1, abs(int(exponent))
    while left:
        if left & 1:
            result = result * base
        base, left = base * base, left >> 1
    return 1 / result if exponent < 0 else result


class _Rewriter(ast.NodeTransformer):
    def __init__(
        self, namespace: dict[str, Any], own: set[str], twin_of: Callable[[Function], Function]
    ) -> None:
        self.namespace, self.own, self.twin_of = namespace, own, twin_of

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Pow):
            return node
        call = ast.Call(ast.Name("_whole_power", ast.Load()), [node.left, node.right], [])
        return ast.copy_location(call, node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if isinstance(node.op, ast.Pow):
            raise Inexact("**=")
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        called = self._global(node.func)
        if called in MARKS:
            name = f"_twin_{len(self.namespace)}"
            self.namespace[name] = self.twin_of(called)
            node.func = ast.copy_location(ast.Name(name, ast.Load()), node.func)
        elif not (called is None or called in EXACT or hasattr(called, "_fields")):
            raise Inexact(ast.unparse(node.func))
        return node

    def _global(self, node: ast.expr) -> Any:
        """Gives what a global's name or a module's attribute stands for, or else None."""
        if isinstance(node, ast.Name) and node.id not in self.own:
            return self.namespace.get(node.id)
        if isinstance(node, ast.Attribute):
            owner = self._global(node.value)
            return getattr(owner, node.attr) if isinstance(owner, ModuleType) else None
        return None
