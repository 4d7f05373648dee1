from math import erf, sqrt

import numpy as np
import pytest
import xarray as xr
from helpers import ROGERS, span

import sweep
from sweep.physics.tolerance import draws
from tests.oracles import antenna_in_numpy, random_boards

GEOMETRY = ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")


def run(parameters=ROGERS, **tolerances):
    return sweep.run({"parameters": parameters, "tolerances": tolerances})


@pytest.mark.slow
@pytest.mark.parametrize("distribution", ["uniform", "normal"])
def test_closed_form(distribution):
    """With etching alone, a board passes while its frequency is within half of 0.347/Q − band."""
    ds = run(
        ROGERS | {"band": "4 MHz"},
        eps_r=0,
        etching="0.2 mm",
        samples=4096,
        distribution=distribution,
    )
    room = (0.347 / float(ds.q_total) - 0.004 / 2.4) / 2
    share = room / (0.2 / float(ds.a_mm + ds.b_mm + 2 * 1.524) * 2)  # df/f = da/(a + 2ΔL), ΔL ≈ h/2
    expected = share if distribution == "uniform" else erf(3 * share / sqrt(2))
    assert ds.yield_percent == pytest.approx(100 * expected, 0.025)
    assert ds.worst_tolerance == "etching"


@pytest.mark.slow
@pytest.mark.parametrize(
    "build",
    [{}, {"shape": "truncated", "solder_mask": "25 um", "series_capacitor": "8 pF"}],
)
def test_equals_evaluating_every_sampled_board_exactly(build):
    board = {"frequency": "2.45 GHz", "loss_tangent": 0.02, "band": "5 MHz", "ground": "50 mm"}
    board |= build
    ds = run(
        board | {"eps_r": 4.4, "thickness": "1.6 mm"},
        eps_r=0.15,
        thickness="10 %",
        etching="0.1 mm",
        feed_position="0.5 mm",
        samples=4000,
        seed=3,
    )
    shares = draws(4000, 3, "uniform").reshape(-1, 4000)[:5].T
    eps, h, etch, dx, dy = (shares * [0.15, 0.16, 0.1, 0.5, 0.5]).T
    errors = zip(GEOMETRY, (etch, etch, etch / 2 + dx, etch / 2 + dy), strict=True)
    cases = {"eps_r": 4.4 + eps, "thickness (mm)": 1.6 + h} | {
        name: float(ds[name]) + e for name, e in errors
    }
    if "cut_mm" in ds:  # each edge, the slanted one too, moves out by half of the etching
        cases["cut_mm"] = float(ds.cut_mm) + etch - np.sqrt(2) * etch / 2
    built = sweep.run({"cases": cases, "parameters": board})
    exact = 100 * float(((built.band_axial_ratio_db <= 3) & (built.band_vswr <= 2)).mean())
    assert 10 < exact < 90
    assert ds.yield_percent == pytest.approx(exact, abs=0.15)


@pytest.mark.slow
def test_equals_the_numpy_peer():
    config = random_boards.yield_config(20, 1000)
    np.testing.assert_allclose(
        sweep.run(config).yield_percent, random_boards.peer_yields(config), atol=0.11
    )


@pytest.mark.slow
def test_the_default_is_within_half_a_point_and_its_stated_error_covers_it():
    """The truth is the NumPy peer's, from independent draws."""
    config = random_boards.yield_config(24, None) | {"outputs": None}
    plain = np.random.default_rng(1).uniform(-1, 1, (300_000, 5))
    boards = config["cases"].values()
    truth = antenna_in_numpy.yields(
        *boards, random_boards.BAND_GHZ, random_boards.TOLERANCES, plain
    )
    seeded = (config | {"tolerances": config["tolerances"] | {"seed": n}} for n in range(12))
    ds = xr.concat([sweep.run(each).drop_attrs() for each in seeded], "seed")
    error, stated = abs(ds.yield_percent - truth), ds.yield_error_percent
    assert np.sqrt((error**2).mean()) < 0.5
    assert (error < 2 * stated).mean() > 0.9
    assert stated.mean() < 3 * error.mean()


@pytest.mark.slow
def test_seeded_and_independent_of_blocks_and_workers(cut):
    config = {
        "parameters": ROGERS | {"thickness": span("1 mm", "3 mm", 9), "x": [0.9, 1]},
        "tolerances": {"etching": "1 mil"},
    }
    expected = sweep.run(config, workers=1)
    assert not expected.yield_percent.equals(
        sweep.run(config | {"tolerances": {"etching": "1 mil", "seed": 1}}).yield_percent
    )
    cut(3, 2000)
    xr.testing.assert_equal(sweep.run(config, workers=3), expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tolerances", "worst"),
    [
        ({"etching": "0.01 mm"}, "eps_r"),
        ({"eps_r": 0.001, "feed_position": "2 mm"}, "feed_position"),
        ({"eps_r": 0, "thickness": "±40 %"}, "thickness"),
        ({"eps_r": 0}, "none"),
    ],
)
def test_names_the_tolerance_that_hurts_most(tolerances, worst):
    ds = run(**tolerances)
    assert ds.worst_tolerance == worst
    assert (ds.yield_percent == 100) == (worst == "none")
    assert ds.yield_error_percent > 0


def test_an_unknown_tolerance_is_not_taken_as_zero():
    with pytest.warns(sweep.SweepWarning, match="No εr tolerance is listed for F4BM265"):
        ds = run(ROGERS | {"laminate": ["F4BM265", "RO4003C"]}, etching="0.02 mm")
    assert ds.yield_percent.isnull().values.tolist() == [True, False]
