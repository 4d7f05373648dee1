"""A linear patch is described by the mode that is fed."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sweep
from calibration import moment
from sweep.physics import linear
from sweep.physics.response import Circuit

BOARD = {"frequency": "2.45 GHz", "thickness": "1.6 mm", "laminate": "FR-4", "ground": "70 mm"}
ALONG_A = {"a_mm": 28.4, "b_mm": 37, "feed_x_mm": 7.5, "feed_y_mm": 18.5}
ALONG_B = {"a_mm": 37, "b_mm": 28.4, "feed_x_mm": 18.5, "feed_y_mm": 7.5}
A_LITTLE_OFF = ALONG_A | {"feed_y_mm": 18.3}


@pytest.mark.parametrize("copper", [ALONG_A, ALONG_B, A_LITTLE_OFF])
def test_the_figures_are_those_of_the_curve(copper):
    patch, curves = sweep.design(**BOARD, **copper), sweep.response(**BOARD, **copper)
    matched = curves.frequency[curves.s11_db < 20 * np.log10(1 / 3)].values
    peak = float(curves.input_resistance_ohm.idxmax())
    assert patch["hand"] == "linear"
    assert 2.2 < curves.frequency.min() < curves.frequency.max() < 2.7
    assert patch["cp_frequency_ghz"] == pytest.approx(peak, 2e-3)
    band = patch["impedance_bandwidth_percent"] / 100 * matched.mean()
    assert band == pytest.approx(np.ptp(matched), 0.03)
    assert band == pytest.approx(0.062, 0.05)


def test_q_and_efficiency_are_those_of_the_moment_method():
    patch = sweep.design(**BOARD | {"ground": "infinite", "conductivity": 1e9}, **ALONG_B)
    layers = moment.Layers(4.4, 1.6)
    _, q = moment.frequency_and_q(layers, 0.02, 28.4, 37)
    radiated = moment.solve(layers, 28.4, 37).space_wave
    assert patch["patch_q"] == patch["q_total"] == pytest.approx(q, 0.02)
    assert patch["efficiency_percent"] == pytest.approx(100 * q * radiated, 0.03)


def test_a_measured_dip_moves_the_predicted_one_there(cli):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in (BOARD | ALONG_A).items()]
    corrected = json.loads(cli("design", *flags, "--measured", "2.40GHz", "--json").out)
    scale = corrected["f10_ghz"] / sweep.design(**BOARD, **ALONG_A)["f10_ghz"]
    assert scale == pytest.approx(0.992, abs=5e-4)
    curves = sweep.response(**BOARD, **ALONG_A, frequency_scale=scale)
    assert float(curves.s11_db.idxmin()) == pytest.approx(2.40, 5e-4)


def test_a_sweep_tells_linear_points_from_circular_ones():
    cp = sweep.design(**BOARD)
    cases = [ALONG_A, {name: cp[name] for name in ALONG_A}]
    ds = sweep.run({"parameters": BOARD, "cases": cases, "outputs": ["hand", "cp_frequency_ghz"]})
    assert ds.hand.values.tolist() == ["linear", "rhcp"]
    assert ds.cp_frequency_ghz.values == pytest.approx([2.41, 2.45], 2e-3)


@given(st.floats(20, 200), st.floats(15, 200), st.floats(-60, 60))
def test_the_dip_is_that_of_a_resonator_behind_a_reactance(q, r, x):
    zeros = dict.fromkeys(Circuit._fields, 0.0) | Circuit._field_defaults
    mode = {"f10": 1.0, "f01": 0.7, "q10": q, "q01": q, "r10": r, "field10": 1.0}
    circuit = Circuit(**zeros | mode | {"xp_per_ghz": x})
    f = 1 + np.linspace(-3, 3, 6001) / q
    impedance = 1j * x * f + r / (1 + 1j * q * (f - 1 / f))
    dip = f[abs((impedance - 50) / (impedance + 50)).argmin()]
    assert linear.match_centre(circuit, 50.0, 1.0) == pytest.approx(dip, abs=0.08 / q)
