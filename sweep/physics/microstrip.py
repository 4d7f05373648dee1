"""Models a patch as a microstrip line, for `length_model: kirschning_jansen`.

A mode resonates along its length, and the other side is the line's width.
"""

from math import nan

from sweep.jit.elementary import atan, exp, log, power
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics.board import C

FIRST_FRINGES = 0.6  # both ends' together, in heights: where the search for a length starts


@formula
def static_permittivity(eps_r: float, u: float) -> float:
    """Returns the effective εr after Hammerstad and Jensen, for u = W/h."""
    a = 1 + log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49 + log(1 + (u / 18.1) ** 3) / 18.7
    b = 0.564 * power((eps_r - 0.9) / (eps_r + 3), 0.053)
    return (eps_r + 1) / 2 + (eps_r - 1) / 2 * power(1 + 10 / u, -a * b)


@formula
def permittivity(eps_r: float, u: float, fn: float) -> float:
    """Returns the effective εr with Kirschning and Jansen's dispersion, for fn = f h."""
    p1 = 0.27488 + u * (0.6315 + 0.525 / (1 + 0.0157 * fn) ** 20) - 0.065683 * exp(-8.7513 * u)
    p2 = 0.33622 * (1 - exp(-0.03442 * eps_r))
    p3 = 0.0363 * exp(-4.6 * u) * (1 - exp(-power(fn / 38.7, 4.97)))
    p4 = 1 + 2.751 * (1 - exp(-((eps_r / 15.916) ** 8)))
    dispersion = p1 * p2 * power((0.1844 + p3 * p4) * fn, 1.5763)
    return eps_r - (eps_r - static_permittivity(eps_r, u)) / (1 + dispersion)


@formula
def open_end(eps_r: float, u: float, eps_f: float) -> float:
    """Returns ΔL/h, after Kirschning, Jansen and Koster."""
    e, w = power(eps_f, 0.81), power(u, 0.8544)
    z1 = 0.434907 * (e + 0.26) * (w + 0.236) / ((e - 0.189) * (w + 0.87))
    z2 = 1 + power(u, 0.371) / (2.358 * eps_r + 1)
    z3 = 1 + 0.5274 * atan(0.084 * power(u, 1.9413 / z2)) * power(eps_f, -0.9236)
    z4 = 1 + 0.0377 * atan(0.067 * power(u, 1.456)) * (6 - 5 * exp(0.036 * (1 - eps_r)))
    z5 = 1 - 0.218 * exp(-7.5 * u)
    return z1 * z3 * z5 / z4


@formula
def resonant_length(eps_r: float, h: float, f: float, width: float) -> float:
    u = width / h
    eps_f = permittivity(eps_r, u, f * h)
    return C / (2 * f * sqrt(eps_f)) - 2 * h * open_end(eps_r, u, eps_f)


@formula
def sides(
    eps_r: float, h: float, feed_width: float, scale: float, f10: float, f01: float
) -> tuple[float, float]:
    """Returns the sides that resonate at f10 and f01, on a board that comes out `scale` high.

    Each side depends weakly on the other. The rounds are written out because a loop inside a
    formula stops it from being vectorized.
    """
    b = (C / (2 * f10 * sqrt(eps_r)) - FIRST_FRINGES * h) * f10 / f01
    a = resonant_length(eps_r, h, f10 / scale, b)
    b = resonant_length(eps_r, h, f01 / scale, a)
    a = resonant_length(eps_r, h, f10 / scale, b)
    b = resonant_length(eps_r, h, f01 / scale, a)
    a = resonant_length(eps_r, h, f10 / scale, b)
    b = resonant_length(eps_r, h, f01 / scale, a)
    return (a, b) if a > h + feed_width else (nan, nan)
