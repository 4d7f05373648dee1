"""Measures sweep/physics/fullwave.py against the moment method on fresh stacks.

python -m calibration.fullwave_validate [STACKS_PER_FAMILY]   # prints a table; about three minutes

Each patch is designed by the formulas and then solved. None is in the data of the fit.
"""

import sys
from collections.abc import Iterator
from math import inf, sqrt
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration import moment
from sweep.physics import fullwave
from sweep.physics.board import C
from sweep.physics.fullwave_variables import Stack

Span = tuple[float, float]

FREQUENCY = 10.0  # GHz; only the mask's thickness depends on it
LOSS_TANGENTS = (0.0, 0.02)
SHARE_AT_EACH_END = 0.1  # of a span's draws: the worst errors are at the edges


class Family(NamedTuple):
    eps_r: Span
    height: Span = fullwave.HEIGHTS  # in wavelengths, of board and gap together
    is_over_air: bool = False
    mask: Span = (0.0, 0.0)  # mm
    aspects: tuple[float, ...] = (0.85, 0.96, 1.04, 1.18)
    most_board: float = fullwave.MOST_BOARD  # h √εr/λ0, without a gap


INSIDE = {
    "one layer": Family((1, 12)),
    "one layer, mask": Family((1, 12), mask=(0.005, 0.05)),
    "board over air": Family((2, 5), is_over_air=True),
    "board over air, mask": Family((2, 5), is_over_air=True, mask=(0.005, 0.05)),
    "εr 1 to 2 over air": Family((1, 2), is_over_air=True),
}
OUTSIDE = {
    "W/L 0.67 and 1.5": Family((1, 12), aspects=(0.67, 1.5)),
    "W/L 0.5 and 2": Family((1, 12), aspects=(0.5, 2.0)),
    "εr 12 to 100": Family((12, 100)),
    "h/λ0 0.0005 to 0.002": Family((1, 12), (0.0005, 0.002)),
    "h/λ0 0.06 to 0.08, εr to 3": Family((1, 3), (0.06, 0.08), most_board=inf),
    "h √εr/λ0 to 0.14": Family((4, 12), (0.05, 0.07), most_board=0.14),
    "εr 5 to 12 over air, to 0.04 λ0": Family((5, 12), (0.002, 0.04), is_over_air=True),
    "εr 12 to 40 over air, to 0.02 λ0": Family((12, 40), (0.002, 0.02), is_over_air=True),
    "mask to 0.005 λ0": Family((1, 12), (0.005, 0.06), mask=(0.06, 0.15)),
}


def stacks(family: Family, count: int, random: np.random.Generator) -> Iterator[Stack]:
    def draw(low: float, high: float) -> float:
        """Draws evenly in the value or in its logarithm, each half of the time."""
        share = float(np.clip(random.uniform(-SHARE_AT_EACH_END, 1 + SHARE_AT_EACH_END), 0, 1))
        is_even = low == 0 or random.random() < 0.5
        return low + share * (high - low) if is_even else low * (high / low) ** share

    for _ in range(count):
        eps_r, height = draw(*family.eps_r), draw(*family.height)
        if family.is_over_air:
            board = height * draw(0.005, 0.999)
        else:
            board = height = min(height, family.most_board / sqrt(eps_r))
        thickness, gap = board * C / FREQUENCY, (height - board) * C / FREQUENCY
        yield Stack(eps_r, thickness, gap, draw(*family.mask), draw(*fullwave.MASK_EPS_R), inf)


def errors(stack: Stack, aspect: float) -> dict[str, float]:
    """Returns the formulas' errors on a patch of this shape that resonates near FREQUENCY."""
    length, _ = fullwave.resonant_length(
        stack, FREQUENCY, aspect * fullwave.square_side(stack, FREQUENCY)
    )
    width = aspect * length
    f, _ = fullwave.resonance(stack, length, width)
    mode = moment.solve(moment.Layers(*stack[:-1]), length, width)
    radiation = mode.space_wave + mode.surface_wave
    q_errors = [
        fullwave.q_total(stack, tangent, length, width, f)
        * (radiation + mode.board_share * tangent)
        - 1
        for tangent in LOSS_TANGENTS
    ]
    parts = fullwave.losses(stack, 0.0, length, width, f)
    in_space = parts.space_wave / (parts.space_wave + parts.surface_wave)
    directivity = fullwave.directivity(stack, length, width)
    return {
        "frequency %": 100 * (f / mode.frequency - 1),
        "Q %": 100 * max(q_errors, key=abs),
        "space wave's share %": 100 * (in_space * radiation / mode.space_wave - 1),
        "directivity dB": 10 * np.log10(directivity / mode.directivity),
    }


def measure(family: Family, count: int, seed: int) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    return pd.DataFrame(
        errors(stack, aspect)
        for aspect in family.aspects
        for stack in stacks(family, count // len(family.aspects), random)
    )


def table(count: int) -> str:
    """Returns Markdown. Each cell is the worst error and, in brackets, the root mean square."""
    rows = []
    for seed, (name, family) in enumerate((INSIDE | OUTSIDE).items()):
        found = measure(family, count if name in INSIDE else count // 4, seed)
        worst, usual = found.abs().max(skipna=False), np.sqrt((found**2).mean())
        cells = [f"{worst[column]:.2g} ({usual[column]:.1g})" for column in found]
        rows.append([name, "yes" if name in INSIDE else "no", str(len(found)), *cells])
    header = ["stacks", "in range", "count", *found.columns]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


if __name__ == "__main__":
    print(table(int(sys.argv[1]) if sys.argv[1:] else 300))
