"""Adjusts a patch's sides and cut until its modes lie where circular polarization needs them.

A design starts from a square and takes a few iterations, since Q, the length extension and the
ground's effect all change a little with the sides. `x` is the phase parameter of (5).

Source: Xie's (5) and (8), extended here to unequal modes. See "From ratios to copper" and "A
rectangular ground" in docs/method.md.
"""

from math import nan
from typing import NamedTuple

from sweep.jit.elementary import clamp, larger
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics.modes import Modes

SLACK = 0.995  # for the change of the fringe and of the load with the sides
MOST_SHIFT, LEAST_GROUND = 0.02, 1.5
LEAST_COUPLING = 0.1  # of the split, which the cuts give even where the probe gives the rest


class Aim(NamedTuple):
    f: float  # the working frequency
    x: float
    f10: float  # where (5) puts the modes
    f01: float
    has_own_q: float  # 1 takes each mode's own Q in place of the one Q of (5)


@formula
def detunings(modes: Modes, x: float) -> tuple[float, float]:
    """Returns how far above and below the CP frequency the modes lie, for a feed at the x of (8).

    Each is in half bandwidths. They are the x and 1/x of (5) if the modes radiate alike.
    """
    ratio = x * modes.coupling * modes.q10 / modes.q01 * sqrt(modes.f01 / modes.f10)
    real, imaginary = modes.field_real, modes.field_imag
    return (ratio + imaginary) / real, ((real**2 + imaginary**2) / ratio + imaginary) / real


@formula
def above(detuning: float, q: float) -> float:
    """Returns the ratio r for which Q (r − 1/r) is `detuning`."""
    half = detuning / (2 * q)
    return half + sqrt(1 + half * half)


@formula
def wanted(aim: Aim, modes: Modes) -> tuple[float, float]:
    """Returns the f10 and f01 at which the modes are in quadrature at f, and equally strong."""
    up, down = detunings(modes, aim.x)
    own = aim.f * above(up, modes.q10), aim.f / above(down, modes.q01)
    return own if (aim.has_own_q > 0) & (aim.f01 > 0) else (aim.f10, aim.f01)


@formula
def _stretched(length: float, fringe: float, f: float, f_wanted: float) -> float:
    return length + (length + 2 * fringe) * (f / f_wanted - 1)


@formula
def better_rectangle(aim: Aim, modes: Modes, a: float, b: float) -> tuple[float, float]:
    """Returns the next a and b, each scaled by its mode's frequency over the wanted one."""
    f10, f01 = wanted(aim, modes)
    return (
        _stretched(a, modes.fringe_a, modes.f10, f10),
        _stretched(b, modes.fringe_b, modes.f01, f01),
    )


@formula
def least_b(
    side: float, fringe: float, f_square: float, load: float, f: float, ground_x: float
) -> float:
    """Returns a length that b exceeds, from the first square and without any sizing.

    The mode along b lies under f. Only the probe's whole `load` could lower it without more length.
    Where a shift is large or the ground small, the square says too little, and this returns 0.
    """
    is_sure = (larger(abs(load), abs(f_square / f - 1)) < MOST_SHIFT) & (
        ground_x > LEAST_GROUND * side
    )
    least = SLACK * _stretched(side, fringe, f_square / (1 + larger(load, 0.0)), f)
    return least if is_sure else 0.0


@formula
def at_least(value: float, least: float) -> float:
    return least if value < least else value


@formula
def first_order_cut(side: float, f10: float, f01: float) -> float:
    """Returns the leg c for which f10/f01 − 1 = 2 c²/side²; NaN if it is as long as the side."""
    cut = side * sqrt((f10 / f01 - 1) / 2)
    return cut if cut < side else nan


@formula
def starting_cut(
    side: float,
    f10: float,
    f01: float,
    ground_x: float,
    ground_y: float,
    spacer_x_mm: float,
    spacer_y_mm: float,
) -> float:
    """Returns the first cut: 0, unless x and y differ, which needs the modes rotated."""
    is_uneven = (ground_x != ground_y) | (spacer_x_mm != spacer_y_mm)
    return first_order_cut(side, f10, f01) if is_uneven else 0.0


@formula
def better_truncated(
    aim: Aim, modes: Modes, a: float, b: float, cut: float, excess: float, tilt: float
) -> tuple[float, float, float]:
    """Returns better sides, which set the lower mode, and a better cut, which sets the split.

    The modes along the sides lie apart, and the cuts couple them. The split is the root of the sum
    of the squares of the two. The sides take `excess` GHz off the distance between those modes, and
    add `tilt` times the split. If both are 0, a square stays a square.
    """
    f10, f01 = wanted(aim, modes)
    split, wanted_split = modes.f10 - modes.f01, f10 - f01
    coupled = split * abs(2 * modes.cosine * modes.sine)
    change = tilt * wanted_split - excess
    apart = split * (modes.cosine**2 - modes.sine**2) + change
    wanted_coupled = sqrt(larger(wanted_split**2 - apart**2, (LEAST_COUPLING * wanted_split) ** 2))
    lower = modes.f01 + (wanted_coupled - wanted_split - coupled + split) / 2
    fringe = (modes.fringe_a + modes.fringe_b) / 2
    better_a = _stretched(a, fringe, lower - change / 2, f01)
    better_b = _stretched(b, fringe, lower + change / 2, f01)
    side, better_side = (a + b) / 2, (better_a + better_b) / 2
    shortfall = cut / first_order_cut(side, modes.f01 + coupled, modes.f01) if cut > 0 else 1.0
    return better_a, better_b, shortfall * first_order_cut(better_side, f01 + wanted_coupled, f01)


@formula
def distance(f10: float, f01: float) -> float:
    return f10 - f01


@formula
def best_x(
    z0: float, xp: float, low: float, high: float, limit_low: float, limit_high: float
) -> float:
    """Returns the x in [low, high] nearest to (|z0 + j xp| − xp)/z0, for a reactance xp.

    That x cancels the probe's reactance. Where the interval is empty, the limits of (12) stand in
    for it, and the design is infeasible.
    """
    x = (sqrt(z0**2 + xp**2) - xp) / z0
    return clamp(x, low, high) if low <= high else clamp(x, limit_low, limit_high)
