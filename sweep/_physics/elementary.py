"""Elementary functions that the compiler can vectorize, and the mark for a compiled formula.

A call into the C library keeps a whole loop scalar. These reduce the argument and sum a Taylor
series without branches or calls, and are good to a few units in the last place.
"""

from collections.abc import Callable
from math import factorial, inf, nan, pi, sqrt, tan
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite.ir import FunctionType
from numba import float64, int64
from numba.extending import intrinsic, register_jitable

F = TypeVar("F", bound=Callable[..., Any])


def formula(function: F) -> F:
    """Let kernels call `function`. It is inlined, and dividing by zero gives inf or NaN."""
    return cast(F, register_jitable(forceinline=True, error_model="numpy")(function))


def routine(function: F) -> F:
    """Like `formula` but not inlined: for functions with loops of their own."""
    return cast(F, register_jitable(error_model="numpy")(function))


def _reinterpret(source: Any, target: Any) -> Any:
    def typed(typing_context: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(typed)


def _typed_polynomial(typing_context: Any, x: Any, coefficients: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # Estrin's scheme pairs the terms up, so that the processor overlaps the products.
        step = arguments[0]
        terms = [builder.extract_value(arguments[1], i) for i in range(len(coefficients))]
        kind = FunctionType(step.type, [step.type] * 3)
        fused = builder.module.declare_intrinsic("llvm.fmuladd", [step.type], kind)
        while len(terms) > 1:
            pairs = [terms[i : i + 2] for i in range(0, len(terms), 2)]
            terms = [builder.call(fused, [p[1], step, p[0]]) if p[1:] else p[0] for p in pairs]
            step = builder.fmul(step, step)
        return terms[0]

    return float64(float64, coefficients), generate


_bits = _reinterpret(float64, int64)
_float = _reinterpret(int64, float64)
_polynomial: Any = intrinsic(_typed_polynomial)

_EXP = tuple(1 / factorial(n) for n in range(1, 14))
_ATANH = tuple(1 / (2 * n + 1) for n in range(1, 11))
_ATAN = tuple((-1) ** n / (2 * n + 1) for n in range(1, 12))
_SIN = tuple((-1) ** n / factorial(2 * n + 1) for n in range(1, 9))
_COS = tuple((-1) ** n / factorial(2 * n) for n in range(1, 9))
_LN2_HIGH = 0.693359375  # few bits, so that its multiples are exact
_LN2_LOW = -2.1219444005469057e-4
_SHIFT = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_ROOT_HALF_BITS = int(np.float64(sqrt(0.5)).view(np.int64))
_TAN_1, _TAN_2, _TAN_3 = (tan(n * pi / 16) for n in (1, 2, 3))


@formula
def larger(a: float, b: float) -> float:
    """The larger of two; NaN if the first is."""
    return b if b > a else a


@formula
def smaller(a: float, b: float) -> float:
    """The smaller of two; NaN if the first is."""
    return b if b < a else a


@formula
def clamp(value: float, low: float, high: float) -> float:
    return smaller(larger(value, low), high)


@formula
def exp(x: float) -> float:
    """Saturates at about 1e±307."""
    x = clamp(x, -708.0, 708.0)
    shifted = x * 1.4426950408889634 + _SHIFT
    twos = shifted - _SHIFT
    r = x - twos * _LN2_HIGH - twos * _LN2_LOW
    return float((1 + r * _polynomial(r, _EXP)) * _float((_bits(shifted) + 1023) << 52))


@formula
def log(x: float) -> float:
    """Subnormal numbers count as about 1e-308."""
    exponent = (_bits(x) - _ROOT_HALF_BITS) >> 52
    mantissa = _float(_bits(x) - (exponent << 52))
    twos = _float(_bits(_SHIFT) + exponent) - _SHIFT
    s = 2 * (mantissa - 1) / (mantissa + 1)
    z = 0.25 * s * s
    value = twos * _LN2_HIGH + (s + (s * z * _polynomial(z, _ATANH) + twos * _LN2_LOW))
    special = -inf if x == 0 else (x if x > 0 else nan)
    return float(value) if (x > 0) & (x < inf) else special


@formula
def power(x: float, y: float) -> float:
    return exp(y * log(x))


@formula
def cospi(x: float) -> float:
    """cos(πx), exact at the multiples of a half."""
    turn = abs(x - 2 * np.rint(0.5 * x))
    folded = smaller(turn, 1 - turn)
    r = pi * smaller(folded, 0.5 - folded)
    z = r * r
    cosine, sine = 1 + z * _polynomial(z, _COS), r + r * z * _polynomial(z, _SIN)
    value: float = cosine if folded < 0.25 else sine
    return -value if turn > 0.5 else value


@formula
def atan(x: float) -> float:
    """For x ≥ 0."""
    above, below = smaller(x, 1.0), larger(x, 1.0)  # the tangent of an angle up to π/4
    past_1, past_3 = above > _TAN_1 * below, above > _TAN_3 * below
    tangent = 1.0 if past_3 else (_TAN_2 if past_1 else 0.0)
    base = pi / 4 if past_3 else (pi / 8 if past_1 else 0.0)
    below = smaller(below, 1e300)
    r = (above - tangent * below) / (below + tangent * above)
    angle: float = base + (r + r * r * r * _polynomial(r * r, _ATAN))
    return pi / 2 - angle if x > 1 else angle


@formula
def acospi(x: float) -> float:
    """acos(x)/π; NaN beyond ±1."""
    return atan(sqrt((1 - x) / (1 + x))) * 2 / pi
