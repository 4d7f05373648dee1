"""Applies to a rectangle's modes the small changes that a rectangular ground or a line causes.

Source: the changes come from the fits in `outline` and `line.junction`, and have their ranges.
"""

from typing import NamedTuple

from sweep.jit.elementary import cos_and_sin_pi, exp
from sweep.jit.marks import formula
from sweep.physics.modes import Modes, ModeValues


class Effect(NamedTuple):
    """Holds small changes to the modes along x and y. Those of several causes add up."""

    more_x: float  # the logarithm of the factor on the radiated power
    more_y: float
    rise_x: float  # in frequency, as a share of it
    rise_y: float
    stronger_y: float  # the logarithm of the factor on y's field at broadside, over that on x's
    earlier_y: float  # and its lead in phase, in half turns


NONE = Effect(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
EffectValues = tuple[float, float, float, float, float, float]


@formula
def changed(modes: Modes, effect: Effect) -> ModeValues:
    """Returns the fields of `Modes` after these changes in frequency, radiation and field."""
    radiated_a = modes.radiated_a * exp(effect.more_x)
    radiated_b = modes.radiated_b * exp(effect.more_y)
    kept_a = 1 / (1 + modes.q10 * (radiated_a - modes.radiated_a))  # of Q
    kept_b = 1 / (1 + modes.q01 * (radiated_b - modes.radiated_b))
    size = exp(effect.stronger_y)
    cosine, sine = cos_and_sin_pi(effect.earlier_y)
    real, imaginary = size * cosine, size * sine
    return (
        modes.f10 * (1 + effect.rise_x),
        modes.f01 * (1 + effect.rise_y),
        modes.q10 * kept_a,
        modes.q01 * kept_b,
        modes.edge10 * kept_a,
        modes.edge01 * kept_b,
        modes.fringe_a,
        modes.fringe_b,
        radiated_a,
        radiated_b,
        modes.cosine,
        modes.sine,
        modes.coupling,
        modes.field_real * real - modes.field_imag * imaginary,
        modes.field_real * imaginary + modes.field_imag * real,
    )


@formula
def total(first: Effect, second: Effect) -> EffectValues:
    return (
        first.more_x + second.more_x,
        first.more_y + second.more_y,
        first.rise_x + second.rise_x,
        first.rise_y + second.rise_y,
        first.stronger_y + second.stronger_y,
        first.earlier_y + second.earlier_y,
    )
