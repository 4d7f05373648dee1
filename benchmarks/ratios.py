"""Speed against peers, in one process, warm. Results are compared before anything is timed."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

import sweep
from benchmarks import peer_antenna, peers
from benchmarks.grids import RANGES, USUAL, grid, peer_inputs
from benchmarks.timing import Row, best_time, jitted
from sweep.engine.running.processors import cores


def fill(size: int) -> np.ndarray:
    array = np.empty(size, bool)
    with ThreadPoolExecutor(cores()) as pool:
        list(pool.map(lambda part: part.fill(True), np.array_split(array, cores())))
    return array


def masks() -> Iterator[Row]:
    import jax.numpy as jnp

    shapes = {
        "mask, 200 × 200 × 50 × 500": USUAL,
        "mask, x first": {"x": 500, "eps_r": 200, "h_over_lambda0": 200, "vswr": 50},
        "mask, axes reversed": dict(reversed(USUAL.items())),
    }
    for work, sizes in shapes.items():
        ours = partial(sweep.run, {"parameters": grid(sizes), "outputs": ["feasible"]})
        inputs = peer_inputs(sizes)
        rivals = {
            "NumPy": partial(peers.feasible, *inputs),
            "JAX": jitted(partial(peers.feasible, where=jnp.where), *inputs),
        }
        for rival in rivals.values():
            assert np.array_equal(rival(), ours().feasible.values)
        if sizes is USUAL:
            rivals["filling a new array"] = partial(fill, 10**9)
        seconds = best_time(ours, 7)
        for name, rival in rivals.items():
            yield Row(work, seconds, name, best_time(rival, 3))


def counts() -> Iterator[Row]:
    count = {"of": "feasible", "op": "count", "over": ["vswr", "x"]}
    ours = partial(sweep.run, {"parameters": grid(USUAL), "reduce": {"n": count}})
    ds = ours()
    axes = [xr.DataArray(ds[name].values, dims=name) for name in USUAL]

    def rival() -> Any:
        mask = peers.feasible(axes[0].chunk(5), *axes[1:], where=xr.where)
        return mask.sum(["vswr", "x"]).transpose("eps_r", ...).compute()

    assert np.array_equal(ds.n, rival())
    yield Row("count over vswr and x", best_time(ours, 9), "xarray + dask", best_time(rival, 3))


def points() -> Iterator[Row]:
    import jax.numpy as jnp

    random = np.random.default_rng(0)
    cases = {
        name: random.uniform(*span, 20_000_000)
        for name, span in (RANGES | {"feed_y": (0, 1)}).items()
    }
    outputs = ["q_total", "bandwidth_percent", "aspect_ratio", "feed_x", "feasible"]
    ours = partial(sweep.run, {"cases": cases, "outputs": outputs})
    rivals = {
        "NumPy": partial(peers.points, *cases.values()),
        "JAX": jitted(partial(peers.points, xp=jnp), *cases.values()),
    }
    ds = ours()
    for rival in rivals.values():
        for name, expected in zip(outputs, rival(), strict=True):
            # acos turns the last digit of its argument into up to 1e-12 at the patch's edge.
            np.testing.assert_allclose(ds[name], expected, 1e-12, 1e-12 * (name == "feed_x"))
    del ds
    seconds = best_time(ours, 7)
    for name, rival in rivals.items():
        yield Row("2e7 unrelated cases", seconds, name, best_time(rival, 3))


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
    outputs = list(peer_antenna.designs(*boards(1).values()))
    return {"cases": boards(count), "outputs": outputs}


def yield_config(count: int, samples: int) -> dict[str, Any]:
    tolerances = {
        "eps_r": 0.05,
        "thickness": "0.05 mm",
        "etching": "0.025 mm",
        "feed_position": "0.1 mm",
    }
    extra = {"parameters": {"band": "2 MHz"}, "tolerances": tolerances | {"samples": samples}}
    return design_config(count) | extra | {"outputs": ["yield_percent"]}


def peer_yields(config: dict[str, Any]) -> np.ndarray:
    draws = np.random.default_rng(0).uniform(-1, 1, (config["tolerances"]["samples"], 5))
    return peer_antenna.yields(
        *config["cases"].values(), 0.002, [0.05, 0.05, 0.025, 0.1, 0.1], draws
    )


def antennas() -> Iterator[Row]:
    config = design_config(1_000_000)
    ours, rival = (
        partial(sweep.run, config),
        partial(peer_antenna.designs, *config["cases"].values()),
    )
    ds = ours()
    for name, expected in rival().items():
        np.testing.assert_allclose(ds[name], expected, 1e-9, 1e-6)
    yield Row("1e6 full designs", best_time(ours, 3), "NumPy", best_time(rival, 1))
    config = yield_config(1000, 10_000)
    ours, rival = partial(sweep.run, config), partial(peer_yields, config)
    np.testing.assert_allclose(ours().yield_percent, rival(), 0, 0.011)  # one sample, on a limit
    yield Row(
        "yield, 1,000 designs × 10,000 samples", best_time(ours), "NumPy", best_time(rival, 2)
    )
