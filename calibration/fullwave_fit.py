"""Fits the polynomials of sweep/physics/fullwave.py to the moment method's patches.

python -m calibration.fullwave_fit   # writes sweep/physics/fitted.json
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration.fullwave_data import DATA, LENGTH
from calibration.sparse_fit import Array, sparse_fit, store
from sweep.physics import fullwave
from sweep.physics import fullwave_variables as thin
from sweep.physics.board import C
from sweep.physics.fullwave_variables import LETTERS, Stack

WEIGHT_OUTSIDE = 0.2  # of a patch beyond the stated range
MARGIN = 1.1  # a patch this near to the range counts as inside
HIGH_LOSS_TANGENT = 0.03
LEAST_PART = 0.1  # a part of 1/Q is fitted as if it were at least this share of the whole


class Target(NamedTuple):
    """Holds what one polynomial should give, and how much an error in it matters."""

    values: Array
    weights: Array
    terms: int
    gap_strength: str = "G"  # the letter that vanishes with the gap


def each(data: pd.DataFrame, function: Callable[[Stack, float, float], object]) -> Array:
    """Applies `function` to each patch's stack, width and frequency."""
    stacks = data[list(Stack._fields[:-1])].to_numpy().tolist()
    patches = zip(stacks, data["width"], data["frequency"], strict=True)
    return np.array([function(Stack(*stack, inf), width, f) for stack, width, f in patches])


def targets(data: pd.DataFrame) -> dict[str, Target]:
    column = {name: values.to_numpy() for name, values in data.items()}
    stack = Stack(*(column[name] for name in Stack._fields[:-1]), inf)
    height = thin.height(stack)
    half_wave = C / (2 * column["frequency"] * np.sqrt(thin.plate_permittivity(stack)))
    space, surface, share = column["space_wave"], column["surface_wave"], column["board_share"]
    thin_space = each(data, lambda stack, width, f: thin.thin_space_wave(stack, LENGTH, width))
    thin_surface = space * each(data, lambda stack, *_: thin.thin_surface_ratio(stack, LENGTH))
    has_surface = (surface > 1e-4 * space) & (thin_surface > 0)
    surface_ratio = np.divide(surface, thin_surface, out=np.ones(len(data)), where=has_surface)
    dielectric = HIGH_LOSS_TANGENT * share
    evenly = np.ones(len(data))
    return {
        "FRINGE": Target((half_wave - LENGTH) / (2 * height), 2 * height / half_wave + 0.01, 260),
        "SPACE_WAVE": Target(np.log(space / thin_space), evenly, 90),
        "SURFACE_WAVE": Target(
            np.log(surface_ratio), has_surface * (surface / (space + surface) + LEAST_PART), 50
        ),
        "BOARD_SHARE": Target(
            np.log(share / (1 - thin.air_share(stack))),
            dielectric / (space + surface + dielectric) + LEAST_PART,
            70,
            gap_strength="A",
        ),
        "DIRECTIVITY": Target(
            np.log(column["directivity"] / thin.thin_directivity(stack)), evenly, 50
        ),
    }


def is_near_range(stack: Stack, width: float, f: float) -> bool:
    squarer = LENGTH + (width - LENGTH) / MARGIN
    usual_mask = stack._replace(mask_eps_r=fullwave.MASK_EPS_R[0])
    return any(
        fullwave.in_range(usual_mask._replace(eps_r=stack.eps_r / MARGIN), LENGTH, squarer, near)
        for near in (f / MARGIN, f * MARGIN)
    )


def is_allowed(term: str, gap_strength: str) -> bool:
    """Allows a layer's variables in a term only together with that layer's strength."""
    has = set(term)
    return (gap_strength in has or not has & set("GAbr")) and ("M" in has or not has & set("mk"))


def fit(data: pd.DataFrame) -> dict[str, dict[str, float]]:
    points = each(data, lambda stack, width, f: thin.variables(stack, LENGTH, width))
    variables = dict(zip(LETTERS, points.T, strict=True))
    importance = np.where(each(data, is_near_range), 1.0, WEIGHT_OUTSIDE)

    def polynomial(target: Target) -> dict[str, float]:
        return sparse_fit(
            variables,
            target.values,
            target.weights * importance,
            target.terms,
            lambda term: is_allowed(term, target.gap_strength),
        )

    return {name: polynomial(target) for name, target in targets(data).items()}


if __name__ == "__main__":
    store(fit(pd.read_csv(DATA)))
