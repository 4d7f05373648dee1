"""Defines the paper's design space, as the benchmarks sweep it."""

from typing import Any

import numpy as np

RANGES = {"eps_r": (1, 12), "h_over_lambda0": (0.004, 0.05), "vswr": (1.5, 3), "x": (0.5, 2)}
LEAST_BANDWIDTH, MOST_ASPECT = 1, 1.03
LIMITS = {"bandwidth_percent": {"min": LEAST_BANDWIDTH}, "aspect_ratio": {"max": MOST_ASPECT}}


def sized(*lengths: int) -> dict[str, int]:
    return dict(zip(RANGES, lengths, strict=True))


USUAL = sized(200, 200, 50, 500)


def grid(sizes: dict[str, int]) -> dict[str, Any]:
    """Gives a config's `parameters`, with the axes in this order."""
    return {
        name: {"start": RANGES[name][0], "stop": RANGES[name][1], "num": length}
        for name, length in sizes.items()
    }


def peer_inputs(sizes: dict[str, int]) -> list[np.ndarray]:
    """Gives εr, h/λ0, S and x, shaped to broadcast over the same grid."""
    shaped = np.ix_(*(np.linspace(*RANGES[name], length) for name, length in sizes.items()))
    by_name = dict(zip(sizes, shaped, strict=True))
    return [by_name[name] for name in RANGES]
