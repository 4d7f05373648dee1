"""Times warm sweeps against peers in one process, once their results agree."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

import sweep
from benchmarks.grids import RANGES, USUAL, grid, peer_inputs
from benchmarks.timing import Row, best_time, jitted
from sweep.engine.execute import cores
from tests.oracles import paper_in_numpy


def fill(size: int) -> np.ndarray:
    array = np.empty(size, bool)
    with ThreadPoolExecutor(cores()) as pool:
        list(pool.map(lambda part: part.fill(True), np.array_split(array, cores())))
    return array


def masks() -> Iterator[Row]:
    import jax.numpy as jnp

    shapes = {
        "mask, usual order": USUAL,
        "mask, x first": {"x": 500, "eps_r": 200, "h_over_lambda0": 200, "vswr": 50},
        "mask, axes reversed": dict(reversed(USUAL.items())),
    }
    for work, sizes in shapes.items():
        ours = partial(sweep.run, {"parameters": grid(sizes), "outputs": ["feasible"]})
        inputs = peer_inputs(sizes)
        peers = {
            "NumPy": partial(paper_in_numpy.feasible, *inputs),
            "JAX": jitted(partial(paper_in_numpy.feasible, where=jnp.where), *inputs),
        }
        for peer in peers.values():
            assert np.array_equal(peer(), ours().feasible.values)
        if sizes is USUAL:
            peers["filling a new array"] = partial(fill, 10**9)
        seconds = best_time(ours, 7)
        for name, peer in peers.items():
            yield Row(work, seconds, name, best_time(peer, 3))


def counts() -> Iterator[Row]:
    count = {"of": "feasible", "op": "count", "over": ["vswr", "x"]}
    ours = partial(sweep.run, {"parameters": grid(USUAL), "reduce": {"n": count}})
    ds = ours()
    axes = [xr.DataArray(ds[name].values, dims=name) for name in USUAL]

    def peer() -> Any:
        mask = paper_in_numpy.feasible(axes[0].chunk(5), *axes[1:], where=xr.where)
        return mask.sum(["vswr", "x"]).transpose("eps_r", ...).compute()

    assert np.array_equal(ds.n, peer())
    yield Row("count over vswr and x", best_time(ours, 9), "xarray + dask", best_time(peer, 3))


def points() -> Iterator[Row]:
    import jax.numpy as jnp

    random = np.random.default_rng(0)
    cases = {
        name: random.uniform(*span, 20_000_000)
        for name, span in (RANGES | {"feed_y": (0, 1)}).items()
    }
    outputs = ["q_total", "bandwidth_percent", "aspect_ratio", "feed_x", "feasible"]
    ours = partial(sweep.run, {"cases": cases, "outputs": outputs})
    peers = {
        "NumPy": partial(paper_in_numpy.points, *cases.values()),
        "JAX": jitted(partial(paper_in_numpy.points, xp=jnp), *cases.values()),
    }
    ds = ours()
    for peer in peers.values():
        for name, expected in zip(outputs, peer(), strict=True):
            # acos turns the last digit of its argument into up to 1e-12 at the patch's edge.
            np.testing.assert_allclose(ds[name], expected, 1e-12, 1e-12 * (name == "feed_x"))
    del ds
    seconds = best_time(ours, 7)
    for name, peer in peers.items():
        yield Row("2e7 unrelated cases", seconds, name, best_time(peer, 3))
