"""Makes the two copies of a marked function that kernels call: numba's, and one in plain Python.

Both give the same bits. IEEE arithmetic is the same in both, and so are the primitives. What is
left is `**`, which numba does by multiplying, and library functions, of which the plain copy takes
only those in EXACT.
"""

import ast
import builtins
import math
import pickle
from collections.abc import Callable, Iterator
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

from sweep.jit.fingerprint import definition_of, local_names
from sweep.jit.marks import MARKS, Function

EXACT = {
    *(abs, bool, enumerate, float, int, len, max, min, range, zip),
    *(math.ceil, math.copysign, math.floor, math.isfinite, math.isinf, math.isnan, math.sqrt),
    *(np.abs, np.ceil, np.floor, np.isfinite, np.isinf, np.isnan, np.rint, np.sign, np.sqrt),
    *(np.array, np.empty, np.float64, np.full, np.int64, np.ones, np.zeros),
}
# There is no `fastmath`, which would let NaN pass comparisons.
OPTIONS: dict[str, Any] = {"error_model": "numpy"}


class Inexact(ArithmeticError):
    """Says that Python might not give the compiled code's bits here."""


@cache
def for_numba(function: Function) -> Function:
    """Gives what a compiled kernel calls in the place of a marked function.

    `register_jitable` would need no copy, but it compiles a function again for each kind of caller.
    """
    import numba

    mark = MARKS[function]
    if mark.compiled:
        return mark.compiled
    if mark.emit:
        return _intrinsic(mark.emit, mark.result)
    only_for_kernels = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    jit = numba.njit(forceinline=mark.is_inlined, **only_for_kernels, **OPTIONS)
    compiled: Function = jit(_Copier(function, for_numba).copy())
    return compiled


def _intrinsic(emit: Function, result: str) -> Function:
    from numba import types
    from numba.extending import intrinsic

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def unpacked(value: Any, kind: Any) -> Any:
            if not isinstance(kind, types.BaseTuple):
                return value
            return tuple(unpacked(builder.extract_value(value, i), k) for i, k in enumerate(kind))

        value = emit(builder, *unpacked(arguments[0], signature.args[0]))
        return context.get_dummy_value() if value is None else value

    def typer(context: Any, *arguments: Any) -> Any:
        return getattr(types, result)(types.StarArgTuple(arguments)), lower

    typed: Function = intrinsic(typer)
    return typed


@cache
def for_python(function: Function) -> Function:
    """Gives what plain Python calls in the place of a marked function, or raises `Inexact`."""
    return function if MARKS[function].emit else _ExactCopier(function, for_python).copy()


@cache
def reached_by(function: Function) -> frozenset[Function]:
    """Gives a marked function, and all the marked ones that it calls, however indirectly."""
    called = (reached_by(other) for other in _called_by(function) if other in MARKS)
    return frozenset([function]).union(*called)


@cache
def is_vectorizable(function: Function) -> bool:
    """Says whether the function, and all that it calls, is free of loops and of the C library."""
    if function not in MARKS:
        return _is_exact(function)
    loops = ast.For | ast.While | ast.comprehension
    has_loop = any(isinstance(node, loops) for node in _nodes_of(function))
    return not (has_loop or MARKS[function].compiled) and all(
        map(is_vectorizable, _called_by(function))
    )


def _is_exact(called: Function) -> bool:
    return called in EXACT or hasattr(called, "_fields")  # a NamedTuple


def _nodes_of(function: Function) -> Iterator[ast.AST]:
    if not (MARKS[function].emit or MARKS[function].compiled):
        for statement in definition_of(function).body:
            yield from ast.walk(statement)


def _called_by(function: Function) -> list[Function]:
    calls = [node.func for node in _nodes_of(function) if isinstance(node, ast.Call)]
    return [called for call in calls if (called := _global(call, function))]


def _global(node: ast.expr, function: Function) -> Any:
    """Gives the global, built-in or module's attribute that a function names, or else None."""
    if isinstance(node, ast.Name) and node.id not in local_names(function.__code__):
        return function.__globals__.get(node.id, getattr(builtins, node.id, None))
    if isinstance(node, ast.Attribute):
        owner = _global(node.value, function)
        return getattr(owner, node.attr) if isinstance(owner, ModuleType) else None
    return None


class _Copier(ast.NodeTransformer):
    """Copies a function so that, for each marked function, it calls what `replacement` gives."""

    def __init__(self, function: Function, replacement: Callable[[Function], Function]) -> None:
        self.function, self.replacement = function, replacement
        self.namespace = dict(function.__globals__)

    def copy(self) -> Function:
        tree = pickle.loads(pickle.dumps(definition_of(self.function)))  # the quickest deep copy
        tree.decorator_list = []
        module = ast.fix_missing_locations(ast.Module([self.visit(tree)], []))
        exec(compile(module, self.function.__code__.co_filename, "exec"), self.namespace)
        copied: Function = self.namespace[self.function.__name__]
        return copied

    def name_for(self, called: Function) -> ast.Name:
        name = f"_called_{len(self.namespace)}"
        self.namespace[name] = called
        return ast.Name(name, ast.Load())

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if (called := _global(node.func, self.function)) in MARKS:
            node.func = self.name_for(self.replacement(called))
        return self.generic_visit(node)


class _ExactCopier(_Copier):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        called = _global(node.func, self.function)
        if not (called is None or called in MARKS or _is_exact(called)):
            raise Inexact(ast.unparse(node.func))
        return super().visit_Call(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Pow):
            return node
        call = ast.Call(self.name_for(_whole_power), [node.left, node.right], [])
        return ast.copy_location(call, node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if isinstance(node.op, ast.Pow):
            raise Inexact("**=")
        return self.generic_visit(node)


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
