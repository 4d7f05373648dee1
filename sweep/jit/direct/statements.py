"""Walks over a function's body, and writes it where the function is called."""

import ast
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from sweep.jit.direct import arrays, library
from sweep.jit.direct.arithmetic import binary, compare
from sweep.jit.direct.expressions import RESULT, Expressions
from sweep.jit.direct.paths import Loop, Path, Variables, join
from sweep.jit.direct.values import Array, Builder, Untranslatable, Value
from sweep.jit.fingerprint import definition_of
from sweep.jit.marks import Function


def write_body(
    builder: Builder, definition: ast.FunctionDef, outside: Mapping[str, Any], arguments: Variables
) -> Value:
    """Writes a function whose globals are in `outside`, and gives its result."""
    body = Statements(builder, outside, _assigned_in(definition))
    body.variables = dict(arguments)
    body.write([*definition.body, ast.Return()])
    return join(builder, body.returns)[RESULT]


@cache
def _assigned_in(code: ast.AST) -> list[str]:
    names = (node for node in ast.walk(code) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


class Statements(Expressions):
    """Translates statements. `is_reached` is false after one that jumps, such as `return`."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.is_reached = True
        self.returns: list[Path] = []
        self._loops: list[Loop] = []

    def inline(self, function: Function, arguments: Variables) -> Value:
        return write_body(self.builder, definition_of(function), function.__globals__, arguments)

    def write(self, statements: Sequence[ast.stmt]) -> None:
        for statement in statements:
            if self.is_reached:
                self.visit(statement)

    def _leave_for(self, paths: list[Path]) -> None:
        """Adds the present path, if there is one, to some that will meet later."""
        if self.is_reached:
            paths.append(Path(self.builder.block, self.variables))
        self.is_reached = False

    def _go_on_from(self, paths: Sequence[Path]) -> None:
        self.is_reached = bool(paths)
        if paths:
            self.variables = dict(join(self.builder, paths))

    def visit_Expr(self, node: ast.Expr) -> None:
        self.visit(node.value)

    def visit_Return(self, node: ast.Return) -> None:
        self.variables = {RESULT: self.visit(node.value) if node.value else None}
        self._leave_for(self.returns)

    def visit_Assign(self, node: ast.Assign) -> None:
        value = self.visit(node.value)
        for target in node.targets:
            self._assign(target, value)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self._assign(node.target, self.visit(node.value))

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        old, operand = self.visit(node.target), self.visit(node.value)
        self._assign(node.target, binary(self.builder, type(node.op), old, operand))

    def _assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            self.variables[target.id] = value
        elif isinstance(target, ast.Tuple) and len(target.elts) == len(self.unpacked(value)):
            for part, item in zip(target.elts, value, strict=True):
                self._assign(part, item)
        elif isinstance(target, ast.Subscript) and isinstance(
            array := self.visit(target.value), Array
        ):
            arrays.write(self.builder, self.view(array, self.visit(target.slice)), value)
        else:
            self.generic_visit(target)

    def visit_If(self, node: ast.If) -> None:
        before, ends = self.variables, list[Path]()
        for outcome, block in self.branches(self.visit(node.test)).items():
            self._go_on_from([Path(block, before)])
            self.write(node.body if outcome else node.orelse)
            self._leave_for(ends)
        self._go_on_from(ends)

    def visit_While(self, node: ast.While) -> None:
        self._loop(node, [], lambda: self.visit(node.test), lambda: None)

    def visit_For(self, node: ast.For) -> None:
        """Writes a loop over a range, a tuple or an array as a `while` with a counter."""
        builder, counter = self.builder, f"<counter {len(self._loops)}>"
        ends = self._ends_of_range(node.iter)
        items = None if ends else self.visit(node.iter)
        self.variables[counter], stop = ends or (0, library.length(builder, items))

        def goes_on() -> Value:
            return compare(builder, ast.Lt, self.variables[counter], stop)

        def take_next() -> None:
            position = self.variables[counter]
            self._assign(node.target, position if ends else self.item(items, position))
            self.variables[counter] = binary(builder, ast.Add, position, 1)

        self._loop(node, [counter], goes_on, take_next)

    def _ends_of_range(self, node: ast.expr) -> tuple[Value, Value] | None:
        if not (isinstance(node, ast.Call) and self.visit(node.func) is range):
            return None
        if len(node.args) > 2:
            raise Untranslatable("a range with a step")
        *start, stop = map(self.visit, node.args)
        return (start[0] if start else 0), stop

    def _loop(
        self,
        node: ast.While | ast.For,
        counters: list[str],
        goes_on: Callable[[], Value],
        start_round: Callable[[], None],
    ) -> None:
        loop = Loop(self.builder, self.variables, [*counters, *_assigned_in(node)])
        self.variables = at_head = self.variables | loop.carried
        blocks = self.branches(goes_on())
        if True in blocks:
            self._go_on_from([Path(blocks[True], at_head)])
            start_round()
            self._loops.append(loop)
            self.write(node.body)
            self._loops.pop()
            self._leave_for(loop.repeats)
            loop.close()
        if False in blocks:
            self._go_on_from([Path(blocks[False], at_head)])
            self.write(node.orelse)
            self._leave_for(loop.exits)
        self._go_on_from(loop.exits)

    def visit_Break(self, node: ast.Break) -> None:
        self._leave_for(self._loops[-1].exits)

    def visit_Continue(self, node: ast.Continue) -> None:
        self._leave_for(self._loops[-1].repeats)
