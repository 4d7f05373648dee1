"""Retuning of line-fed patches, and of patches on rectangular grounds."""

import json
import shlex
from math import pi
from pathlib import Path

import numpy as np
import pytest
from helpers import LINE_FED, ROGERS
from lumped_traces import save
from quick_designs import skip_slow_work

import sweep
from sweep.designing import request, saving
from sweep.retuning import retune
from sweep.retuning.circuit import Circuit, Mode, predicted
from sweep.retuning.feeds import Probe
from sweep.retuning.trace import Trace

GPS = {"frequency": "1575.42 MHz", "thickness": "1.524 mm", "laminate": "RO4003C", "feed": "line"}


def measured(antenna):
    """Returns the model's S11, with noise, behind a connector of 60 ps."""
    frequency, impedance, _ = antenna.changed(frequency=antenna.response.centre_ghz).curves()
    s11 = np.exp(-4j * pi * frequency * 0.06) * (impedance - 50) / (impedance + 50)
    noise = 0.003 * np.random.default_rng(0).normal(size=2 * len(s11)).view(complex)
    return Trace(frequency, s11 + noise, 50.0)


@pytest.mark.parametrize(
    "asked", [LINE_FED, LINE_FED | {"hand": "lhcp"}, ROGERS | {"ground": "50 x 90 mm"}]
)
def test_the_circuit_has_the_models_impedance_and_axial_ratio(asked):
    antenna = request.design(asked)
    expected = antenna.curves()
    found = predicted(antenna).curves(expected.frequency)
    np.testing.assert_allclose(found.reflection(50), expected.reflection(50), atol=1e-4)
    np.testing.assert_allclose(found.axial_ratio_db, expected.axial_ratio_db, atol=0.01)


def test_a_lead_of_one_modes_field_spoils_a_patch_whose_currents_are_in_quadrature():
    """Equal fields that are 80° apart have an axial ratio of cot 40°."""
    modes = Mode(2.02, 50, 50), Mode(1.98, 50, 50)
    circuit = Circuit(*modes, 1.0, Probe(0, 0, np.inf, 0), lead=np.radians(10))
    expected = -20 * np.log10(np.tan(np.radians(40)))
    assert circuit.axial_ratio_db(np.array([2.0])) == pytest.approx(expected, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("asked", "truth", "longer_b"),
    [
        (LINE_FED | {"hand": "lhcp"}, {"eps_r": 4.15, "loss_tangent": 0.012}, 0.03),
        (GPS | {"ground": "90 x 130 mm"}, {"eps_r": 3.66, "loss_tangent": 0.006}, -0.05),
        (ROGERS | {"ground": "50 x 90 mm", "shape": "truncated"}, {"eps_r": 3.66}, 0),
    ],
)
def test_the_next_board_is_cp_and_matched_on_the_true_material(asked, truth, longer_b):
    def as_made(antenna):
        return antenna.changed(b_mm=antenna.copper.b_mm + longer_b, **truth)

    designed = request.design(asked)
    first = as_made(designed).response
    found = retune.find(designed, measured(as_made(designed)))
    for name in ("cp_frequency_ghz", "axial_ratio_min_db"):
        doubt = getattr(found.uncertainty, name)
        assert getattr(found.measured, name) == pytest.approx(getattr(first, name), abs=doubt)
    second = as_made(found.next_board.antenna).response
    assert second.axial_ratio_db < 1 < 3 < first.axial_ratio_db
    assert (second.s11_db < -20, second.hand) == (True, designed.hand)


@pytest.mark.slow
def test_the_command_saves_the_next_board_with_its_line(cli, monkeypatch):
    skip_slow_work(monkeypatch)
    sweep.design(**LINE_FED, ground="30 x 40 mm", out="first")
    designed = saving.load(Path("first"))
    status, out, err = cli("retune", "first", save(measured(designed.changed(eps_r=4.2)), "m.s1p"))
    assert (status, err) == (0, "")
    assert "transformer_width_mm" in out
    assert "probe" not in out
    following = saving.load(Path("first/retuned")).geometry
    assert (following.is_line_fed, following.ground_sides) == (True, (30, 40))
    assert following.a / designed.geometry.a == pytest.approx((4.4 / 4.2) ** 0.5, abs=0.004)


@pytest.mark.slow
@pytest.mark.parametrize("transformer", [{}, {"transformer_width_mm": 0.7}])
def test_a_linear_test_board_gives_its_laminate_and_a_line_fed_design(
    cli, monkeypatch, transformer
):
    skip_slow_work(monkeypatch)
    board = LINE_FED | {"frequency": "2.45 GHz", "ground": "60 x 85 mm"}
    sweep.design(**board, a_mm=33, b_mm=28.5, **transformer, out="test")
    truth = {"eps_r": 4.25, "loss_tangent": 0.016}
    trace = measured(saving.load(Path("test")).changed(**truth))
    status, out, err = cli("retune", "test", save(trace, "m.s1p"))
    assert (status, err) == (0, "")
    record = json.loads(Path("test/retuned/measured/result.json").read_text())
    assert {name: record[name] for name in truth} == pytest.approx(truth, rel=0.003, abs=0.002)
    (command,) = (line for line in out.splitlines() if line.startswith("sweep design"))
    patch = json.loads(cli(*shlex.split(command)[1:], "--json").out)
    assert (patch["ground_y"], patch["transformer_length_mm"] > 10) == (85, True)
