"""Tuning, against stand-ins for the solver whose two modes differ from the model's."""

from dataclasses import replace
from math import pi
from pathlib import Path

import numpy as np
import pytest
from helpers import LINE_FED, ROGERS
from quick_designs import skip_slow_work

import sweep
from sweep.designing import request, saving
from sweep.verifying import run, scene, spectrum, tune

GPS = {"frequency": "1575.42 MHz", "thickness": "1.524 mm", "laminate": "RO4003C", "feed": "line"}


def simulation(antenna, field_y=1, rise_y=0.0, resistance=1.0, **material):
    """Simulates the model on another material, with its own errors in side b and in the cut.

    `field_y` is a factor on the broadside field along y, as a rectangular ground gives one.
    """
    copper = antenna.copper.stretched(1 - rise_y)
    cut = {"cut_mm": 0.93 * copper.cut_mm} if copper.cut_mm else {}
    true = antenna.changed(**copper.dimensions() | cut | material)
    c, f = true.circuit, antenna.specification.frequency * np.linspace(0.8, 1.2, 8001)
    first, second = (
        1 / (1 + 1j * q * (f / mode - mode / f)) for mode, q in ((c.f10, c.q10), (c.f01, c.q01))
    )
    impedance = c.rp + 1j * c.xp_per_ghz * f + resistance * (c.r10 * first + c.r01 * second)
    angle = scene.mode_angle(antenna.geometry)
    to_xy = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    fields = to_xy @ [c.field10 * first, c.field01 * (1 + 1j * c.lead) * second]
    ex, ey = to_xy.T @ (fields * [[1], [field_y]])
    found = run.converge({4: spectrum.Response(f, impedance, ex, ey)})
    at_connector = run.with_port(found.response, antenna.geometry)
    return replace(found, response=at_connector, pattern=true.pattern())


def tuned(antenna, rounds, **errors):
    """Returns the last antenna, and the figures of every round."""
    found = []
    for number in range(rounds):
        latest = simulation(antenna, **errors)
        found.append(tune.simulated(antenna, latest))
        if number < rounds - 1:
            antenna = tune.corrected(antenna, latest, is_capacitor_free=False)
    return antenna, found


@pytest.mark.slow
@pytest.mark.parametrize(
    ("asked", "errors", "degrees"),
    [
        (LINE_FED | {"hand": "lhcp"}, {"eps_r": 4.6, "rise_y": 0.02, "resistance": 1.5}, 12),
        (GPS | {"ground": "90 x 130 mm"}, {"eps_r": 3.5, "rise_y": -0.004, "resistance": 0.6}, -12),
        (ROGERS | {"eps_r": 11.2, "ground": "37 x 25 mm"}, {"eps_r": 11.4}, 12),
        (
            ROGERS | {"ground": "50 x 90 mm", "shape": "truncated", "hand": "lhcp"},
            {"eps_r": 3.48},
            -12,
        ),
    ],
)
def test_two_corrections_reach_the_solvers_own_null_and_a_match(asked, errors, degrees):
    designed = request.design(asked)
    field = 1.15 * np.exp(1j * pi * degrees / 180)
    last, found = tuned(designed, 3, field_y=field, **errors)
    assert found[0].axial_ratio_db > 3
    assert found[-1].axial_ratio_db < 1
    assert found[-1].s11_db < (-18 if "feed" in asked else -10)
    assert found[-1].hand == designed.hand
    before, after = (a.geometry.centre.y - a.geometry.ground_centre.y for a in (designed, last))
    assert after == pytest.approx(before, abs=1e-9)


@pytest.mark.slow
def test_a_tuned_line_is_saved_with_its_transformer(cli, monkeypatch):
    skip_slow_work(monkeypatch)
    sweep.design(**LINE_FED, ground="30 x 40 mm", out="d")
    status, out, err = cli("verify", "d", "--tune")
    assert status == 0, err
    assert "transformer_width_mm" in out
    assert saving.load(Path("d/tuned")).geometry == saving.load(Path("d")).geometry
    assert "Transformer" in Path("d/tuned/design.txt").read_text(encoding="utf-8")
    assert "Loss of the line" in sweep.explain("d/tuned")


def test_a_plain_line_stays_plain():
    copper = {"a_mm": 11.5, "b_mm": 11.5, "cut_mm": 2.3}
    last, found = tuned(request.design(LINE_FED | copper), 2, eps_r=4.2)
    assert found[-1].axial_ratio_db < 1 < 3 < found[0].axial_ratio_db
    assert last.copper.transformer_length_mm == 0


@pytest.mark.parametrize("split", [0.5, 1, 2])
def test_the_null_of_two_equal_modes(split):
    """It lies midway, and off the real axis by f (1 − Q split)/2Q."""
    f = np.linspace(1.7, 2.3, 6001)
    ex, ey = (1 / (1 + 100j * (f / (2 + way * split / 50) - 1)) for way in (1, -1))
    found = run.converge({4: spectrum.Response(f, 50 * (ex + ey), ex, ey)})
    assert tune.of_simulation(found, "rhcp") == pytest.approx(2 + 0.02j * (1 - split), abs=0.002)
