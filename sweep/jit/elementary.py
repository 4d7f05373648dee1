"""Defines elementary functions that the compiler can vectorize.

A call into the C library keeps a whole loop scalar. These reduce the argument and sum a Taylor
series without branches or calls, and are good to a few units in the last place.
"""

from math import factorial, inf, nan, pi, tan

import numpy as np

from sweep.jit.marks import formula
from sweep.jit.primitives import bits_of, float_of, polynomial, sqrt

_EXP = tuple(1 / factorial(n) for n in range(1, 14))
_ATANH = tuple(1 / (2 * n + 1) for n in range(1, 11))
_ATAN = tuple((-1) ** n / (2 * n + 1) for n in range(1, 12))
_SIN = tuple((-1) ** n / factorial(2 * n + 1) for n in range(1, 9))
_LONG_SIN = tuple((-1) ** n / factorial(2 * n + 1) for n in range(1, 11))
_COS = tuple((-1) ** n / factorial(2 * n) for n in range(1, 9))
_DIGITS = 52  # the bits of a float that follow its exponent
_EXPONENT_BIAS = 1023
_LARGEST_POWER = 708.0  # of e, with room to spare in a float
_LOG2_E = 1.4426950408889634
_LN2_HIGH = 0.693359375  # few bits, so that its multiples are exact
_LN2_LOW = -2.1219444005469057e-4
_SHIFT = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_ROOT_HALF_BITS = bits_of(sqrt(0.5))
_TAN_1, _TAN_2, _TAN_3 = (tan(n * pi / 16) for n in (1, 2, 3))


@formula
def larger(a: float, b: float) -> float:
    """Gives the larger of two, or NaN if the first is."""
    return b if b > a else a


@formula
def smaller(a: float, b: float) -> float:
    """Gives the smaller of two, or NaN if the first is."""
    return b if b < a else a


@formula
def clamp(value: float, low: float, high: float) -> float:
    return smaller(larger(value, low), high)


@formula
def quotient(above: complex, below: complex) -> complex:
    """Divides complex numbers, with the same bits in Python and in a kernel."""
    return above * below.conjugate() * (1 / (below.real**2 + below.imag**2))


@formula
def exp(x: float) -> float:
    """Gives eˣ, which saturates at about 1e±307."""
    x = clamp(x, -_LARGEST_POWER, _LARGEST_POWER)
    shifted = x * _LOG2_E + _SHIFT
    twos = shifted - _SHIFT
    r = x - twos * _LN2_HIGH - twos * _LN2_LOW
    return (1 + r * polynomial(r, _EXP)) * float_of((bits_of(shifted) + _EXPONENT_BIAS) << _DIGITS)


@formula
def log(x: float) -> float:
    """Gives the natural logarithm. Subnormal numbers count as about 1e-308."""
    exponent = (bits_of(x) - _ROOT_HALF_BITS) >> _DIGITS
    mantissa = float_of(bits_of(x) - (exponent << _DIGITS))
    twos = float_of(bits_of(_SHIFT) + exponent) - _SHIFT
    s = 2 * (mantissa - 1) / (mantissa + 1)
    z = 0.25 * s * s
    value = twos * _LN2_HIGH + (s + (s * z * polynomial(z, _ATANH) + twos * _LN2_LOW))
    special = -inf if x == 0 else (x if x > 0 else nan)
    return value if (x > 0) & (x < inf) else special


@formula
def power(x: float, y: float) -> float:
    return exp(y * log(x))


@formula
def cos_and_sin_pi(x: float) -> tuple[float, float]:
    """Gives cos(πx) and sin(πx), which are exact at the multiples of a half."""
    signed = x - 2 * np.rint(0.5 * x)
    turn = abs(signed)
    mirrored = smaller(turn, 1 - turn)
    r = pi * smaller(mirrored, 0.5 - mirrored)
    z = r * r
    cosine, sine = 1 + z * polynomial(z, _COS), r + r * z * polynomial(z, _SIN)
    cosine, sine = (cosine, sine) if mirrored < 0.25 else (sine, cosine)
    return -cosine if turn > 0.5 else cosine, -sine if signed < 0 else sine


@formula
def cospi(x: float) -> float:
    """Gives cos(πx) by one series, where `cos_and_sin_pi` needs two."""
    r = pi * (0.5 - abs(x - 2 * np.rint(0.5 * x)))
    z = r * r
    return clamp(r + r * z * polynomial(z, _LONG_SIN), -1.0, 1.0)


@formula
def atan(x: float) -> float:
    """Gives the arctangent of x ≥ 0."""
    above, below = smaller(x, 1.0), larger(x, 1.0)  # the tangent of an angle up to π/4
    past_1, past_3 = above > _TAN_1 * below, above > _TAN_3 * below
    tangent = 1.0 if past_3 else (_TAN_2 if past_1 else 0.0)
    base = pi / 4 if past_3 else (pi / 8 if past_1 else 0.0)
    below = smaller(below, 1e300)
    r = (above - tangent * below) / (below + tangent * above)
    angle = base + (r + r * r * r * polynomial(r * r, _ATAN))
    return pi / 2 - angle if x > 1 else angle


@formula
def acospi(x: float) -> float:
    """Gives acos(x)/π, or NaN beyond ±1."""
    return atan(sqrt((1 - x) / (1 + x))) * 2 / pi
