"""Implements Xie's design method. The numbers in brackets are the paper's equation numbers.

`t` is h/λ0, `s` the VSWR, and `x` the phase parameter of (5).
"""

from math import inf, nan

from sweep.jit.elementary import acospi, clamp, cospi, larger, power, smaller
from sweep.jit.marks import formula, routine
from sweep.jit.primitives import bits_of, float_of, sqrt

LOSS_TANGENT = 0.001  # what (9) was fitted for
LOSSY = 0.002  # above this, (9) costs a typical patch more than 1 dB of axial ratio
ROUNDING = 1e-15  # a few units in the last place of 1


@formula
def q_total(eps_r: float, t: float) -> float:
    """Returns Q by (9) in (10), where the VSWR cancels. docs/method.md explains the exponent."""
    cubic = 0.000009 * eps_r**3 - 0.0002 * eps_r**2 + 0.00277 * eps_r + 0.0013
    return 100 / (t / cubic + 0.0008 * power(t, -1.2))


@formula
def in_range(eps_r: float, t: float, loss_tangent: float) -> bool:
    return (eps_r <= 12) & (t >= 0.004) & (t <= 0.05) & (loss_tangent <= LOSSY)


@formula
def bandwidth_times_q(s: float) -> float:
    """Returns the bandwidth times Q, by (10)."""
    return (s - 1) / sqrt(s)


@formula
def bandwidth_percent(bandwidth_times_q: float, q: float) -> float:
    return 100 * bandwidth_times_q / q


@formula
def aspect_ratio(q: float, x: float) -> float:
    """Returns b/a by (6). There is no patch at or beyond its pole."""
    return x * (2 * q + x) / (2 * q * x - 1) if 2 * q * x > 1 else nan


@formula
def feed_x(x: float, feed_y: float) -> float:
    """Solves (8) for x0/a."""
    return acospi(x * cospi(feed_y))


@formula
def mode_frequencies(f0: float, q: float, x: float) -> tuple[float, float]:
    """Solves (5) for f10 and f01."""
    f10, f01 = f0 * (1 + x / (2 * q)), f0 * (1 - 1 / (2 * q * x))
    return (f10, f01) if f01 > 0 else (nan, nan)


@formula
def inverse(q: float) -> float:
    return 1 / q


@formula
def split_u(bandwidth_times_q: float, split_factor: float) -> float:
    return split_factor * bandwidth_times_q


@formula
def split_interval(u: float, inverse_q: float) -> tuple[float, float]:
    """Returns the x for which (11) holds. With (6), it reads x² − 2ux + 1 + u/Q ≤ 0."""
    root = sqrt(u * u - 1 - u * inverse_q)
    return u - root, u + root


@formula
def _split_holds(u: float, inverse_q: float, x: float) -> bool:
    low, high = split_interval(u, inverse_q)
    return (low <= x) & (x <= high)


@routine
def greatest_inverse_q(u: float, x: float) -> float:
    """Returns the greatest 1/Q whose `split_interval` holds x, or NaN if none does.

    The interval only shrinks as 1/Q grows. So halving the floats around the quadratic's solution,
    which sort as their bits do, finds the limit to the last bit.
    """
    if not _split_holds(u, 0.0, x):
        return nan
    solution = (2 * u * x - x * x - 1) / u
    below, above = solution - ROUNDING * u, solution + ROUNDING * u
    holds = bits_of(below if below > 0 and _split_holds(u, below, x) else 0.0)
    fails = bits_of(above if above > 0 and not _split_holds(u, above, x) else inf)
    while fails - holds > 1:
        middle = holds + (fails - holds) // 2
        if _split_holds(u, float_of(middle), x):
            holds = middle
        else:
            fails = middle
    return float_of(holds)


@formula
def split_fits(inverse_q: float, greatest_inverse_q: float) -> bool:
    """Says whether (11) holds."""
    return inverse_q <= greatest_inverse_q


@formula
def feasible_interval(
    u: float, inverse_q: float, limit_low: float, limit_high: float
) -> tuple[float, float]:
    """Returns the x for which both (11) and (12) hold."""
    low, high = split_interval(u, inverse_q)
    low, high = larger(low, limit_low), smaller(high, limit_high)
    return (low, high) if low <= high else (nan, nan)


@formula
def least_vswr(q: float, split_factor: float, limit_low: float, limit_high: float) -> float:
    """Returns the VSWR below which no x meets both (11) and (12)."""
    x = clamp(0.5 / q + sqrt(1 + 0.25 / q**2), limit_low, limit_high)
    half = 0.5 * (x * x + 1) / (2 * x - 1 / q) / split_factor
    exists = (2 * q * x > 1) & (limit_low <= limit_high)
    return (half + sqrt(half * half + 1)) ** 2 if exists else nan
