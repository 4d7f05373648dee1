"""From the S11 of a linear test board to its laminate."""

import json
import shlex

import numpy as np
import pytest
from lumped_traces import BAND, cp_patch, resonators

import sweep
from calibration import retune_fit
from sweep.common.errors import Invalid
from sweep.designing import request
from sweep.retuning import retune

BOARD = {"frequency": "2.45 GHz", "thickness": "1.6 mm", "laminate": "FR-4", "ground": "70 mm"}
TEST_BOARD = BOARD | {"a_mm": 28.4, "b_mm": 32, "feed_x_mm": 7.5, "feed_y_mm": 16}
ONE_MODE = resonators(BAND, [(2.45, 55)], 31)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1000, 1003))
def test_the_laminate_of_the_moment_method_is_found_within_its_interval(seed):
    trial = retune_fit.linear_trial(seed, 1.15)
    assert trial["covered"] == 1
    assert trial["eps_r_interval"] < 3


@pytest.mark.slow
def test_the_uncertainty_is_what_a_wrong_thickness_or_side_would_do():
    found = retune.find(request.design(TEST_BOARD), ONE_MODE)
    assert found.measured.frequency_ghz == pytest.approx(2.45, abs=found.uncertainty.frequency_ghz)
    assert found.uncertainty.frequency_ghz < 0.01
    assert found.measured.q_total == pytest.approx(31, 0.02)
    eps_r = found.built.laminate.eps_r
    # Between plates εr goes as 1/length², and here the fringe adds about a thickness to the length.
    etching = found.doubts["the etching, ±0.05 mm"]
    assert etching.eps_r == pytest.approx(2 * eps_r * 0.05 / (28.4 + 1.6), 0.2)
    thicker = retune.find(request.design(TEST_BOARD | {"thickness": "1.76 mm"}), ONE_MODE)
    moved = abs(thicker.built.laminate.eps_r - eps_r)
    assert found.doubts["the thickness, ±0.16 mm"].eps_r == pytest.approx(moved, 0.2)


@pytest.mark.slow
def test_the_command_reads_a_csv_and_prints_a_design_that_is_cp_on_the_true_laminate(cli):
    truth = {"eps_r": 4.25, "loss_tangent": 0.016}
    sweep.design(**TEST_BOARD, out="test")
    frequency, s11, _ = retune_fit.measure(
        request.design(TEST_BOARD | truth), np.random.default_rng(0)
    )
    spike = abs(s11).argmin()
    s11[spike] = 0.9
    rows = np.column_stack([1e9 * frequency, 20 * np.log10(abs(s11)), np.angle(s11, deg=True)])
    np.savetxt("m.csv", rows, delimiter=";", header="Freq(Hz);S11(DB);S11(DEG)")
    status, out, err = cli("retune", "test", "m.csv")
    assert (status, err) == (0, "")
    assert f"1 bad point was left out, at {frequency[spike]:.6g} GHz" in out

    (command,) = (line for line in out.splitlines() if line.startswith("sweep design"))
    patch = json.loads(cli(*shlex.split(command)[1:], "--json").out)
    copper = {name: patch[name] for name in ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")}
    assert sweep.design(**BOARD, **truth, **copper)["axial_ratio_db"] < 1
    with open("test/retuned/measured/result.json") as file:
        record = json.load(file)
    assert {name: record[name] for name in truth} == pytest.approx(truth, rel=0.003, abs=0.002)
    assert sweep.design(**record["parameters"])["a_mm"] == patch["a_mm"]


def test_over_air_the_frequency_is_corrected_and_the_permittivity_stays():
    air = {"frequency": "2.45 GHz", "thickness": "3 mm", "laminate": "air"}
    designed = request.design(air | {"a_mm": 57, "b_mm": 66, "feed_x_mm": 18, "feed_y_mm": 33})
    record = retune.find(designed, resonators(BAND, [(2.4, 50)], 22, henries=1.5e-9)).record()
    assert (record["eps_r"], record["laminate"]) == (1, None)
    scale = 2.4 / designed.response.f10_ghz
    assert record["parameters"]["frequency_scale"] == pytest.approx(scale, 0.003)
    assert sweep.design(**record["parameters"])["buildable"]


def test_two_modes_are_not_taken_for_a_linear_board():
    with pytest.raises(Invalid, match="the fit is poor: one mode"):
        retune.find(request.design(TEST_BOARD), cp_patch())
