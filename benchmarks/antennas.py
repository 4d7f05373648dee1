"""Times whole antennas against JAX and NumPy, once the results agree.

The NumPy peer has our model, and must agree to rounding. The JAX peer has a simpler one.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import sweep
from benchmarks.timing import Row, best_time, in_turns, jitted
from tests.oracles import antenna_in_numpy
from tests.oracles.random_boards import (
    BAND_GHZ,
    TOLERANCES,
    design_config,
    yield_config,
)

ROUNDING = (1e-9, 1e-6)  # a relative and an absolute tolerance
# The JAX peer has no hole in the ground and no thickness of metal. These move an output by up to:
HOLE_AND_METAL = {
    "a_mm": (0.02, 0),
    "b_mm": (0.02, 0),
    "feed_x_mm": (0.05, 0),
    "feed_y_mm": (0.05, 0),
    "axial_ratio_db": (0, 0.05),
    "axial_ratio_bandwidth_percent": (0.02, 0),
    "input_resistance_ohm": (0, 10),
    "input_reactance_ohm": (0, 25),
    "gain_dbic": (0, 0.01),
}
BEST_GAIN_DB = 0.05  # the limit on b may end one step of εr sooner
YIELD_POINTS, PLAIN_SAMPLES = 0.5, 10_000  # the root mean square error, and what JAX needs for it

FREQUENCY_GHZ, LEAST_BANDWIDTH_PERCENT, LONGEST_SIDES_MM = 2.4, 0.5, (35, 30, 25)
AXES = {
    "eps_r": np.linspace(2, 11, 150),
    "thickness": np.linspace(0.8, 3.2, 100),
    "loss_tangent": np.array([0.001, 0.004, 0.02]),
    "x": np.linspace(0.82, 1.22, 50),
}


def designs() -> Iterator[Row]:
    from benchmarks import peer_antenna

    config = design_config(1_000_000)
    ours, boards = partial(sweep.run, config), config["cases"].values()
    in_jax = jitted(peer_antenna.designs, *boards)
    in_numpy = partial(antenna_in_numpy.designs, *boards)
    ds = ours()
    for name, expected in in_numpy().items():
        np.testing.assert_allclose(ds[name], expected, *ROUNDING, err_msg=name)
    for name, expected in in_jax().items():
        tolerances = HOLE_AND_METAL.get(name, ROUNDING)
        np.testing.assert_allclose(ds[name], expected, *tolerances, err_msg=name)
    yield (row := in_turns("1e6 unrelated designs, 13 outputs", ours, "JAX", in_jax))
    yield Row(row.work, row.seconds, "NumPy", best_time(in_numpy))


def _grid_config(longest_side_mm: float) -> dict[str, Any]:
    with_units = {
        "thickness": [f"{mm} mm" for mm in AXES["thickness"]],
        "frequency": f"{FREQUENCY_GHZ} GHz",
    }
    limits = {
        "b_mm": {"max": longest_side_mm},
        "axial_ratio_bandwidth_percent": {"min": LEAST_BANDWIDTH_PERCENT},
    }
    return {"parameters": AXES | with_units, "require": limits}


def _best_gain_in_jax(eps_r: Any, h: Any, loss: Any, x: Any, longest_side_mm: Any) -> Any:
    import jax.numpy as jnp

    from benchmarks import peer_antenna

    found = peer_antenna.designs(eps_r, h, FREQUENCY_GHZ, loss, x)
    is_feasible = found["aspect_ratio"] <= 1 + 1.5 * found["bandwidth_percent"] / 100
    is_small = found["b_mm"] <= longest_side_mm
    is_wide = found["axial_ratio_bandwidth_percent"] >= LEAST_BANDWIDTH_PERCENT
    return jnp.where(is_feasible & is_small & is_wide, found["gain_dbic"], -jnp.inf).max()


def best_by_gain() -> Iterator[Row]:
    for longest in LONGEST_SIDES_MM:
        config = _grid_config(longest)
        ours = partial(sweep.run, config | {"outputs": [], "best": {"by": "gain_dbic"}})
        peer = jitted(_best_gain_in_jax, *np.ix_(*AXES.values()), float(longest))
        best = ours().best_gain_dbic.values
        full = sweep.run(config | {"outputs": ["gain_dbic", "acceptable"]})
        ranked = np.sort(full.gain_dbic.values[full.acceptable.values])[::-1]
        assert np.array_equal(best, ranked[: len(best)])
        np.testing.assert_allclose(best[0], peer(), 0, BEST_GAIN_DB)
        work = f"best 10 of 2.25e6, b ≤ {longest} mm"
        yield in_turns(work, ours, "JAX", peer)


def _yields_in_jax(*boards_and_draws: Any) -> Any:
    from benchmarks import peer_antenna

    return peer_antenna.yields(*boards_and_draws, BAND_GHZ, TOLERANCES)


def yields() -> Iterator[Row]:
    """Times the default lattice against the plain samples that are needed for its accuracy."""
    config = yield_config(1000, PLAIN_SAMPLES)
    ours = partial(sweep.run, yield_config(1000, None))
    plain = np.random.default_rng(0).uniform(-1, 1, (PLAIN_SAMPLES, len(TOLERANCES)))
    in_jax = jitted(_yields_in_jax, *config["cases"].values(), plain)
    found, exact = (
        run().yield_percent for run in (ours, partial(sweep.run, yield_config(1000, 2**16)))
    )
    assert np.sqrt(np.mean((found - exact) ** 2)) <= YIELD_POINTS
    assert np.abs(found - np.asarray(in_jax())).mean() <= 2 * YIELD_POINTS
    yield in_turns("the yield of 1,000 designs, to half a point", ours, "JAX", in_jax)
