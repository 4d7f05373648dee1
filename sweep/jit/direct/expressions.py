"""Walks over an expression, writes its instructions, and gives its value."""

import ast
import builtins
import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial, reduce
from itertools import pairwise
from types import ModuleType
from typing import Any

import numpy as np

from sweep.jit.direct import arrays, library
from sweep.jit.direct.arithmetic import binary, compare, negative, truth
from sweep.jit.direct.paths import Path, Variables, join
from sweep.jit.direct.values import (
    Array,
    Builder,
    Untranslatable,
    Value,
    cast,
    is_complex,
    select,
    type_of,
    zipped,
)
from sweep.jit.marks import MARKS, Function

RESULT = "<result>"  # a variable that no source can name

_signature = cache(inspect.signature)


class Expressions(ast.NodeVisitor):
    """Translates the expressions of one function. `own` names the variables that it assigns."""

    def __init__(self, builder: Builder, outside: Mapping[str, Any], own: Collection[str]) -> None:
        self.builder, self.outside, self.own = builder, outside, own
        self.variables: Variables = {}

    def inline(self, function: Function, arguments: Variables) -> Value:
        """Writes a marked function's body here, and gives its result."""
        raise NotImplementedError

    def generic_visit(self, node: ast.AST) -> Value:
        raise Untranslatable(ast.unparse(node))

    def visit_Constant(self, node: ast.Constant) -> Value:
        return node.value

    def visit_Name(self, node: ast.Name) -> Value:
        if node.id in self.variables:
            return self.variables[node.id]
        if node.id in self.own:
            raise Untranslatable(f"{node.id}, which may have no value")
        if node.id in self.outside:
            return self._global(self.outside[node.id])
        return getattr(builtins, node.id, None) or self.generic_visit(node)

    def _global(self, thing: Any) -> Value:
        if isinstance(thing, np.ndarray):
            return arrays.constant(self.builder, thing)
        return thing.item() if isinstance(thing, np.float64 | np.int64 | np.bool_) else thing

    def visit_Attribute(self, node: ast.Attribute) -> Value:
        owner = self.visit(node.value)
        if isinstance(owner, ModuleType):
            return self._global(getattr(owner, node.attr))
        is_part = is_complex(owner) and node.attr in ("real", "imag")
        if is_part or node.attr in getattr(owner, "_fields", ()):
            return getattr(owner, node.attr)
        if method := library.METHODS.get((type(owner), node.attr)):
            return partial(method, self.builder, owner)
        return self.generic_visit(node)

    def visit_Tuple(self, node: ast.Tuple) -> Value:
        return tuple(self._items(node.elts))

    def _items(self, nodes: Sequence[ast.expr]) -> list[Value]:
        items: list[Value] = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                items += self.unpacked(self.visit(node.value))
            else:
                items.append(self.visit(node))
        return items

    def unpacked(self, value: Value) -> tuple[Value, ...]:
        if not isinstance(value, tuple):
            raise Untranslatable("unpacking what is not a tuple")
        return value

    def visit_Slice(self, node: ast.Slice) -> Value:
        if node.step:
            return self.generic_visit(node)
        return slice(*(self.visit(end) if end else None for end in (node.lower, node.upper)))

    def visit_Subscript(self, node: ast.Subscript) -> Value:
        return self.item(self.visit(node.value), self.visit(node.slice))

    def item(self, whole: Value, index: Value) -> Value:
        if isinstance(whole, Array):
            return arrays.read(self.builder, self.view(whole, index))
        items = self.unpacked(whole)
        ends = (index.start, index.stop) if isinstance(index, slice) else (index,)
        if all(end is None or type(end) is int for end in ends):
            return items[index]
        position, chosen = arrays.from_start(self.builder, index, len(items)), items[0]
        for number, other in enumerate(items[1:], 1):
            is_it = compare(self.builder, ast.Eq, position, number)
            chosen = select(self.builder, is_it, other, chosen)
        return chosen

    def view(self, array: Array, index: Value) -> Array:
        if isinstance(index, slice):
            return arrays.rows(self.builder, array, index)
        return arrays.part(self.builder, array, index)

    def visit_BinOp(self, node: ast.BinOp) -> Value:
        return binary(self.builder, type(node.op), self.visit(node.left), self.visit(node.right))

    def visit_UnaryOp(self, node: ast.UnaryOp) -> Value:
        operand = self.visit(node.operand)
        if isinstance(node.op, ast.USub):
            return negative(self.builder, operand)
        if isinstance(node.op, ast.Not):
            return compare(self.builder, ast.Eq, operand, 0)
        return self.generic_visit(node)

    def visit_Compare(self, node: ast.Compare) -> Value:
        pairs = pairwise(self._items([node.left, *node.comparators]))
        tests = [
            compare(self.builder, type(sign), *pair)
            for sign, pair in zip(node.ops, pairs, strict=True)
        ]
        return reduce(partial(binary, self.builder, ast.BitAnd), tests)

    def visit_IfExp(self, node: ast.IfExp) -> Value:
        if_true, if_false = partial(self.visit, node.body), partial(self.visit, node.orelse)
        return self._either(self.visit(node.test), if_true, if_false)

    def visit_BoolOp(self, node: ast.BoolOp) -> Value:
        first, others = self.visit(node.values[0]), node.values[1:]
        rest = partial(self.visit, ast.BoolOp(node.op, others) if others[1:] else others[0])
        if isinstance(node.op, ast.And):
            return self._either(first, rest, lambda: first)
        return self._either(first, lambda: first, rest)

    def _either(
        self, test: Value, if_true: Callable[[], Value], if_false: Callable[[], Value]
    ) -> Value:
        paths = []
        for outcome, block in self.branches(test).items():
            self.builder.position_at_end(block)
            value = if_true() if outcome else if_false()
            paths.append(Path(self.builder.block, {RESULT: value}))
        return join(self.builder, paths)[RESULT]

    def branches(self, test: Value) -> dict[bool, Any]:
        """Gives the block in which to go on for each outcome that the test can have."""
        condition = truth(self.builder, test)
        if isinstance(condition, bool):
            return {condition: self.builder.block}
        blocks = {outcome: self.builder.append_basic_block() for outcome in (True, False)}
        self.builder.cbranch(condition, blocks[True], blocks[False])
        return blocks

    def visit_Call(self, node: ast.Call) -> Value:
        called, arguments = self.visit(node.func), self._items(node.args)
        keywords = {str(keyword.arg): self.visit(keyword.value) for keyword in node.keywords}
        if hasattr(called, "_fields"):
            return called(*arguments, **keywords)
        if called in MARKS and (emit := MARKS[called].emit):
            return emit(self.builder, *zipped(self._in_llvm, tuple(arguments)))
        if called in MARKS:
            bound = _signature(called).bind(*arguments, **keywords)
            bound.apply_defaults()
            return self.inline(called, bound.arguments)
        if isinstance(called, partial) and not keywords:  # a method
            return called(*arguments)
        if called in library.FUNCTIONS and not keywords:
            return library.FUNCTIONS[called](self.builder, *arguments)
        return self.generic_visit(node)

    def _in_llvm(self, number: Value) -> Value:
        return cast(self.builder, number, type_of(number))
