"""Solves the patches that sweep/physics/fullwave.py is fitted to. It takes about five minutes.

python -m calibration.fullwave_data

Only ratios matter, so every patch has the same length. The stacks fill a box that is wider than the
stated range, which keeps the fit sensible beyond it.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import qmc

from calibration import moment

DATA = Path(__file__).parent / "data" / "moment-patches.csv"
LENGTH = 100.0  # mm
# Each width costs the solver a new table, so there are few. They map to their number of stacks.
WIDTHS = {60: 300, 72: 300, 84: 750, 92: 550, 100: 550, 109: 550, 119: 750, 140: 300, 167: 300}
HEIGHTS = (0.08, 36.0)  # mm, of board and gap together
EPS_R, LAMINATES_OVER_AIR, CERAMICS_OVER_AIR = (1.0, 100.0), (1.3, 13.0), (13.0, 100.0)
LEAST_BOARD_SHARE = 0.002  # of the height
MOST_MASK = 2.0  # mm
MASK_EPS_R = (2.5, 5.0)
SHARE_OVER_AIR, SHARE_MASKED = 0.62, 0.4


def _between(low: float, high: float, share: float, power: float = 1.0) -> float:
    """Spreads values evenly in value**power, but denser at the ends, where a fit strays first."""
    share = (share + np.sin(np.pi * share / 2) ** 2) / 2
    value = (low**power + share * (high**power - low**power)) ** (1 / power)
    return float(f"{value:.4g}")


def stacks(count: int, over_air: tuple[float, float], seed: int) -> Iterator[moment.Layers]:
    for draw in qmc.Halton(7, rng=seed).random(count):
        height = _between(*HEIGHTS, draw[0], power=0.4)
        if draw[3] < SHARE_OVER_AIR:
            eps_r = _between(*over_air, draw[1], power=-0.3)
            thickness = _between(LEAST_BOARD_SHARE * height, height, draw[2], power=0.6)
        else:
            eps_r, thickness = _between(*EPS_R, draw[1], power=-0.5), height
        layers = moment.Layers(eps_r, thickness, float(f"{height - thickness:.4g}"))
        if draw[4] < SHARE_MASKED:
            mask = _between(0.002, min(MOST_MASK, height), draw[5], power=0.5)
            layers = layers._replace(mask=mask, mask_eps_r=_between(*MASK_EPS_R, draw[6]))
        yield layers


def main() -> None:
    rows = []
    for width, count in WIDTHS.items():
        laminates = stacks(count, LAMINATES_OVER_AIR, seed=width)
        ceramics = stacks(count // 4, CERAMICS_OVER_AIR, seed=width + 1)
        for layers in [*laminates, *(layers for layers in ceramics if layers.air_gap)]:
            mode = moment.solve(layers, LENGTH, width)
            parts = {name: float(f"{value:.4g}") for name, value in mode._asdict().items()}
            parts["surface_wave"] = round(parts["surface_wave"], 8)
            sizes = {name: size for name, size in layers._asdict().items() if "cover" not in name}
            rows.append({"width": width, **sizes, **parts, "frequency": mode.frequency})
        print(f"{len(rows)} patches", flush=True)
    pd.DataFrame(rows).to_csv(DATA, index=False, float_format="%.6g", lineterminator="\n")


if __name__ == "__main__":
    main()
