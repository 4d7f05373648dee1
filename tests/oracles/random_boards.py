"""Random boards, as configs for a sweep and as the yields that NumPy finds for them."""

from typing import Any

import numpy as np

from sweep.physics.tolerance import draws
from tests.oracles import antenna_in_numpy

# Those of `yield_config`, as the peers take them: εr, thickness, etching, and the feed's x and y.
TOLERANCES = [0.05, 0.05, 0.025, 0.1, 0.1]
BAND_GHZ = 0.002


def boards(count: int) -> dict[str, Any]:
    random = np.random.default_rng(0)
    spans = {
        "eps_r": (2, 11),
        "thickness (mm)": (1, 3.2),
        "frequency (GHz)": (1.2, 3),
        "loss_tangent": (0.001, 0.02),
        "x": (0.82, 1.22),
    }
    return {name: random.uniform(*span, count) for name, span in spans.items()}


def design_config(count: int) -> dict[str, Any]:
    outputs = list(antenna_in_numpy.designs(*boards(1).values()))
    return {"cases": boards(count), "outputs": outputs}


def yield_config(count: int, samples: int | None) -> dict[str, Any]:
    tolerances = {
        "eps_r": 0.05,
        "thickness": "0.05 mm",
        "etching": "0.025 mm",
        "feed_position": "0.1 mm",
    }
    extra = {"parameters": {"band": "2 MHz"}, "tolerances": tolerances | {"samples": samples}}
    return design_config(count) | extra | {"outputs": ["yield_percent"]}


def peer_draws(config: dict[str, Any]) -> np.ndarray:
    """Returns the errors of the boards that a sweep samples, so that both judge the same ones."""
    samples = config["tolerances"]["samples"]
    return draws(samples, 0, "uniform").reshape(-1, samples)[:5].T


def peer_yields(config: dict[str, Any]) -> np.ndarray:
    return antenna_in_numpy.yields(
        *config["cases"].values(), BAND_GHZ, TOLERANCES, peer_draws(config)
    )
