"""Keeps track of variables where the ways through a function part and meet.

LLVM assigns each of its values once. Where paths meet, a variable that differs among them becomes
a "phi": a value that depends on the block from which the program came.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from llvmlite import ir

from sweep.jit.direct.values import Builder, Untranslatable, Value, cast, type_of, widest, zipped

Variables = dict[str, Value]


class Path(NamedTuple):
    """Holds a block that does not yet lead anywhere, and the variables at its end."""

    block: Any
    variables: Variables


def join(builder: Builder, paths: Sequence[Path]) -> Variables:
    """Moves the builder to where the paths meet, and gives the variables that they all have."""
    first = paths[0]
    if len(paths) == 1:
        builder.position_at_end(first.block)
        return first.variables
    meeting = builder.append_basic_block()

    def phi_of(*numbers: Value) -> Value:
        if all(number is numbers[0] for number in numbers):
            return numbers[0]
        builder.position_at_end(meeting)
        phi = builder.phi(widest(*map(type_of, numbers)))
        for path, number in zip(paths, numbers, strict=True):
            _add_incoming(builder, phi, number, path.block)
        return phi

    joined = {}
    for name, value in first.variables.items():
        if all(name in path.variables for path in paths):
            values = [path.variables[name] for path in paths]
            is_same = all(other is value for other in values)
            joined[name] = value if is_same else zipped(phi_of, *values)
    for path in paths:
        builder.position_at_end(path.block)
        builder.branch(meeting)
    builder.position_at_end(meeting)
    return joined


class Loop:
    """Starts a loop, in whose head each variable that the loop assigns is a phi.

    `exits` and `repeats` collect the paths that leave the loop, and those that go round again.
    """

    def __init__(self, builder: Builder, variables: Variables, assigned: Iterable[str]) -> None:
        self.exits: list[Path] = []
        self.repeats: list[Path] = []
        self._builder, self._before = builder, builder.block
        self._head = builder.append_basic_block()
        names = [name for name in dict.fromkeys(assigned) if name in variables]
        self.carried = {name: zipped(self._phi_from, variables[name]) for name in names}
        builder.branch(self._head)
        builder.position_at_end(self._head)

    def _phi_from(self, number: Value) -> Value:
        if isinstance(type_of(number), ir.PointerType):
            # The next round would make its array in the same place.
            raise Untranslatable("an array that a loop replaces")
        self._builder.position_at_end(self._head)
        phi = self._builder.phi(type_of(number))
        _add_incoming(self._builder, phi, number, self._before)
        return phi

    def close(self) -> None:
        """Leads the paths that go round again back to the head."""
        if not self.repeats:
            return
        builder = self._builder
        variables = join(builder, self.repeats)

        def feed_back(phi: Value, number: Value) -> None:
            if not isinstance(phi, ir.PhiInstr) or widest(phi.type, type_of(number)) != phi.type:
                raise Untranslatable("a variable whose type a loop changes")
            _add_incoming(builder, phi, number, builder.block)

        for name, phis in self.carried.items():
            zipped(feed_back, phis, variables[name])
        builder.branch(self._head)


def _add_incoming(builder: Builder, phi: Value, number: Value, block: Any) -> None:
    builder.position_at_end(block)
    phi.add_incoming(cast(builder, number, phi.type), block)
