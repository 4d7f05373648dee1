"""The paper's formulas as a careful user would write them for NumPy, JAX or xarray.

They share no code with `sweep`, so the tests also use them as a second opinion.
"""

from typing import Any

import numpy as np


def q_total(eps_r: Any, t: Any) -> Any:
    cubic = ((0.000009 * eps_r - 0.0002) * eps_r + 0.00277) * eps_r + 0.0013
    return 100 / (t / cubic + 0.0008 / t**1.2)


def aspect_ratio(q: Any, x: Any, where: Any = np.where) -> Any:
    pole = 2 * q * x - 1
    return x * (2 * q + x) / where(pole > 0, pole, np.nan)


def feasible(eps_r: Any, t: Any, vswr: Any, x: Any, where: Any = np.where) -> Any:
    """Inputs that broadcast. All but one comparison is hoisted out of the full grid."""
    q = q_total(eps_r, t)
    ratio = aspect_ratio(q, x, where) * where((x >= 0.816) & (x <= 1.225), 1, np.nan)
    return ratio <= 1 + 1.5 * (vswr - 1) / vswr**0.5 / q


def points(eps_r: Any, t: Any, vswr: Any, x: Any, feed_y: Any, xp: Any = np) -> tuple[Any, ...]:
    """Q, bandwidth, b/a, feed_x and feasible; `xp` is numpy or jax.numpy."""
    q = q_total(eps_r, t)
    bandwidth = (vswr - 1) / (xp.sqrt(vswr) * q)
    ratio = aspect_ratio(q, x, xp.where)
    with np.errstate(invalid="ignore"):
        feed_x = xp.arccos(x * xp.cos(np.pi * feed_y)) / np.pi
    passes = (ratio <= 1 + 1.5 * bandwidth) & (x >= 0.816) & (x <= 1.225)
    return q, 100 * bandwidth, ratio, feed_x, passes
