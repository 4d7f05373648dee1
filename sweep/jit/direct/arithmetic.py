"""Writes Python's operators. Each rounds exactly as numba's does, and none raises an error."""

import ast
import operator
from typing import Any

from sweep.jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    Builder,
    Complex,
    Untranslatable,
    Value,
    as_complex,
    cast,
    is_complex,
    is_constant,
    type_of,
    widest,
)

Sign = type[ast.AST]

# The names of LLVM's instructions.
_OF_FLOATS: dict[Sign, str] = {ast.Add: "fadd", ast.Sub: "fsub", ast.Mult: "fmul", ast.Div: "fdiv"}
_OF_BOOLS: dict[Sign, str] = {ast.BitAnd: "and_", ast.BitOr: "or_", ast.BitXor: "xor"}
_OF_INTS: dict[Sign, str] = {
    **_OF_BOOLS,
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.LShift: "shl",
    ast.RShift: "ashr",
}
# Shapes, slices and exponents must stay constants, so these are done at once.
_OF_CONSTANT_INTS: dict[Sign, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
}
_COMPARISONS: dict[Sign, tuple[str, Any]] = {
    ast.Lt: ("<", operator.lt),
    ast.LtE: ("<=", operator.le),
    ast.Gt: (">", operator.gt),
    ast.GtE: (">=", operator.ge),
    ast.Eq: ("==", operator.eq),
    ast.NotEq: ("!=", operator.ne),
}


def binary(builder: Builder, sign: Sign, a: Value, b: Value) -> Value:
    if is_complex(a) or is_complex(b):
        return _of_complex(builder, sign, as_complex(a), as_complex(b))
    if sign is ast.Pow:
        return _whole_power(builder, a, b)
    if type(a) is int and type(b) is int and sign in _OF_CONSTANT_INTS:
        return _OF_CONSTANT_INTS[sign](a, b)
    common = widest(type_of(a), type_of(b))
    if common == FLOAT or sign is ast.Div:
        common, instructions = FLOAT, _OF_FLOATS
    elif common == BOOL and sign in _OF_BOOLS:
        instructions = _OF_BOOLS
    elif sign is ast.FloorDiv and type(b) is int and b > 0:
        return _floor_quotient(builder, cast(builder, a, INT), INT(b))
    else:
        common, instructions = INT, _OF_INTS
    if sign not in instructions:
        raise Untranslatable(f"the operator {sign.__name__} on {common}")
    return getattr(builder, instructions[sign])(cast(builder, a, common), cast(builder, b, common))


def _floor_quotient(builder: Builder, a: Value, positive: Value) -> Value:
    """Rounds down, where LLVM's division rounds towards zero."""
    is_rounded_up = builder.icmp_signed("<", builder.srem(a, positive), INT(0))
    return builder.sub(builder.sdiv(a, positive), builder.zext(is_rounded_up, INT))


def _whole_power(builder: Builder, base: Value, exponent: Value) -> Value:
    """Squares repeatedly, in numba's order."""
    if type(exponent) is not int or type_of(base) != FLOAT:
        raise Untranslatable("**, but for a float to a constant whole power")
    result, left = 1.0, abs(exponent)
    while left:
        if left & 1:
            result = binary(builder, ast.Mult, result, base)
        base, left = binary(builder, ast.Mult, base, base), left >> 1
    return binary(builder, ast.Div, 1.0, result) if exponent < 0 else result


def _of_complex(builder: Builder, sign: Sign, y: Complex, z: Complex) -> Complex:
    a, b, c, d = (cast(builder, part, FLOAT) for part in (y.real, y.imag, z.real, z.imag))
    if sign in (ast.Add, ast.Sub):
        return Complex(binary(builder, sign, a, c), binary(builder, sign, b, d))
    if sign is ast.Mult:
        real = builder.fsub(builder.fmul(a, c), builder.fmul(b, d))
        return Complex(real, builder.fadd(builder.fmul(a, d), builder.fmul(b, c)))
    raise Untranslatable(f"the operator {sign.__name__} on complex numbers")


def negative(builder: Builder, value: Value) -> Value:
    if isinstance(value, Complex):
        return Complex(negative(builder, value.real), negative(builder, value.imag))
    if isinstance(value, int | float | complex):
        return -value
    return builder.fneg(value) if type_of(value) == FLOAT else binary(builder, ast.Sub, 0, value)


def truth(builder: Builder, value: Value) -> Value:
    return bool(value) if is_constant(value) else cast(builder, value, BOOL)


def compare(builder: Builder, sign: Sign, a: Value, b: Value) -> Value:
    if sign not in _COMPARISONS:
        raise Untranslatable(f"the comparison {sign.__name__}")
    symbol, in_python = _COMPARISONS[sign]
    if is_constant(a) and is_constant(b):
        return in_python(a, b)
    common = widest(type_of(a), type_of(b), INT)
    a, b = cast(builder, a, common), cast(builder, b, common)
    if common == INT:
        return builder.icmp_signed(symbol, a, b)
    # NaN differs from everything, and fails every other comparison.
    return (builder.fcmp_unordered if sign is ast.NotEq else builder.fcmp_ordered)(symbol, a, b)
