"""From a measured S11 to the next board."""

import json
import shutil
import sys
from math import pi
from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import DATA, ROGERS
from lumped_traces import BAND, cp_patch, resonators, save

import sweep
from calibration import retune_fit
from sweep.common.errors import Invalid
from sweep.designing import request, saving
from sweep.retuning import findings, retune
from sweep.retuning.circuit import predicted
from sweep.retuning.fit import fitted
from sweep.retuning.trace import Trace

DESIGN = ROGERS | {"ground": "60 mm"}


@pytest.fixture(scope="module")
def model():
    return predicted(request.design(DESIGN | {"x": 1}))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    sweep.design(**DESIGN, x=1, out=folder)
    return folder


@pytest.fixture
def saved(original, tmp_path):
    return shutil.copytree(original, tmp_path / "wifi")


@pytest.mark.slow
@pytest.mark.parametrize("delay", [0, 80e-12, -50e-12, 4e-9])
def test_the_fit_finds_a_lumped_circuit(model, delay):
    fit = fitted(model, cp_patch(delay=delay), 50)
    found = fit.circuit.figures(2.4, 50)
    assert found.cp_frequency_ghz == pytest.approx(2.37, rel=0.001)
    assert found.axial_ratio_min_db < 0.4
    assert fit.left_out == ()
    assert found.q_total == pytest.approx(50, rel=0.02)
    assert fit.connector.delay_ns == pytest.approx(delay * 1e9, abs=0.015)


@pytest.mark.parametrize("split", [1 / 2, 3])
def test_a_patch_with_the_wrong_split_is_fitted_and_not_taken_for_linear(model, split):
    """Equal modes whose phases differ by 2 atan(s) have an axial ratio of s or 1/s."""
    modes = [(2.4 * (1 + way * split / 100), 50) for way in (-1, 1)]
    found = fitted(model, resonators(BAND, modes, 50), 50).circuit.figures(2.4, 50)
    assert found.axial_ratio_min_db == pytest.approx(abs(20 * np.log10(split)), abs=0.3)


@pytest.mark.slow
def test_the_fit_meets_its_accuracy_and_its_intervals_hold_the_truth():
    """On the model's boards with hidden errors, and on openEMS's of both shapes."""
    trials = [retune_fit.model_trial(retune_fit.LAMINATES, seed) for seed in range(1000, 1005)]
    trials += [retune_fit.openems_trial(board) for board in (202, 206, 214, 219, 224)]
    assert max(trial["frequency_percent"] for trial in trials) < 0.15
    assert max(trial["axial_ratio_min_db"] for trial in trials) < 0.6
    assert np.mean([trial["covered"] for trial in trials]) >= 0.9


@pytest.mark.parametrize("board", [207, 212])
def test_over_air_the_intervals_allow_for_the_circuits_own_error(board):
    assert retune_fit.openems_trial(board)["covered"] == 1


def spoilt(trace, values):
    """Replaces S11 at these indices."""
    s11 = trace.s11.copy()
    s11[list(values)] = list(values.values())
    return trace._replace(s11=s11)


@pytest.mark.slow
@pytest.mark.parametrize(
    "values",
    [
        {176: 0.3},
        {150: 0.9, 200: -0.9},
        {160: np.nan, 170: 9.9e37, 190: 0},
        dict.fromkeys(range(180, 184), 1j),
    ],
)
def test_bad_points_are_named_and_do_not_move_the_modes(model, values):
    fit = fitted(model, spoilt(cp_patch(), values), 50)
    assert fit.left_out == tuple(BAND[list(values)])
    assert fit.rms < 0.005  # the noise alone is 0.003 √2
    modes = fit.circuit.low.f, fit.circuit.high.f
    assert modes == pytest.approx((2.37 * 0.99, 2.37 * 1.01), rel=0.001)


def behind_a_hybrid():
    """Its isolated port takes what two equal feeds reflect, which leaves the leaks and a ripple."""
    leak = 0.2 * np.exp(-2j * pi * BAND * 1.1) + 0.12 * np.exp(-2j * pi * BAND * 7)
    return Trace(BAND, leak + 0.2 * resonators(BAND, [(2.4, 50)], 50).s11, 50.0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("measured", "message"),
    [
        (resonators(BAND, [(2.42, 50)], 50), r"one mode only, with its dip at 2\.42"),
        (resonators(BAND, [(2.42, 120)], 40), "one mode only"),
        (resonators(BAND, [(2.36, 50), (2.7, 50)], 50), r"one mode only, with its dip at 2\.36"),
        (resonators(BAND, [], 50), "no resonance in its span, 2.15 to 2.65 GHz"),
        (cp_patch(np.linspace(1, 2, 401)), "no resonance in its span"),
        (Trace(BAND, 0 * BAND + 0j, 50.0), "no resonance"),
        (cp_patch(np.linspace(2.2, 2.37, 201)), "does not hold the whole resonance"),
        (cp_patch(np.linspace(2.2, 2.6, 5)), "too few points: 5"),
        (cp_patch(np.linspace(0.1, 9, 201)), r"too few points: \d across"),
        (behind_a_hybrid(), "fit is poor"),
        (spoilt(cp_patch(), dict.fromkeys(range(0, 401, 6), 1j)), "too many bad points"),
        (Trace(BAND, abs(cp_patch().s11) + 0j, 50.0), "fit is poor"),
        (Trace(BAND, cp_patch().s11 / 2, 50.0), "fit is poor"),
    ],
)
def test_what_is_not_a_cp_patch_is_refused(model, measured, message):
    with pytest.raises(Invalid, match=message):
        fitted(model, measured, 50)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("asked", "truth"),
    [
        (DESIGN | {"hand": "lhcp"}, {"eps_r": 3.66, "loss_tangent": 0.008}),
        (DESIGN | {"shape": "truncated"}, {"eps_r": 3.44, "loss_tangent": 0.001}),
        (DESIGN | {"shape": "truncated", "hand": "lhcp", "solder_mask": "25 um"}, {"eps_r": 3.7}),
        (retune_fit.OVER_AIR[0], {"thickness": 13.5}),
        (retune_fit.OVER_AIR[1] | {"shape": "truncated"}, {"air_gap": 3.7}),
    ],
)
def test_the_next_board_is_cp_on_the_true_material(asked, truth):
    designed = request.design(asked)
    measured = predicted(designed.changed(**truth))
    built = findings.as_measured(designed, measured)
    following = findings.design_next(built, measured, "series_capacitor" in asked).antenna
    material = {
        name: designed.parameters[name] for name in ("eps_r", "loss_tangent", "frequency_scale")
    }
    made = following.changed(**material | truth)
    assert made.response.axial_ratio_db < 0.2
    assert made.response.s11_db < max(designed.response.s11_db + 3, -20)
    assert made.hand == designed.hand
    if "eps_r" in truth:
        assert {name: getattr(built.board, name) for name in truth} == pytest.approx(
            truth, abs=3e-4
        )


@pytest.mark.slow
def test_the_command_reports_and_saves_and_the_next_retune_builds_on_it(cli, saved):
    before = (saved / "design.json").read_bytes()
    draw = np.random.default_rng(0)
    first = saving.load(saved).changed(eps_r=3.66)
    status, out, err = cli("retune", "wifi", save(retune_fit.measure(first, draw), "first.s1p"))
    assert (status, err, (saved / "design.json").read_bytes()) == (0, "", before)
    assert "absorb the model's own error" in out
    assert out.count(" ± ") >= 3
    following = saved / "retuned"
    for name in ("gerber.zip", "patch.kicad_mod", "measured/s11.png", "measured/smith.png"):
        assert (following / name).stat().st_size > 1000

    entry = yaml.safe_load(out[out.index("laminates:") :].split("\n\n")[0])
    again = sweep.design(**DESIGN | {"laminate": "measured"}, **entry, x=1)
    assert again["a_mm"] == pytest.approx(saving.load(following).copper.a_mm, abs=0.03)
    assert "RHCP" in sweep.explain(following)

    second = saving.load(following).changed(eps_r=3.68, loss_tangent=first.laminate.loss_tangent)
    file = save(retune_fit.measure(second, draw), "second.s1p")
    found = json.loads(cli("retune", following, file, "--json").out)
    assert found["cp_frequency_ghz"] == pytest.approx(second.response.cp_frequency_ghz, rel=0.0015)
    assert found["q_total"] == pytest.approx(second.response.patch_q, rel=0.05)
    third = saving.load(Path(found["folder"])).changed(eps_r=3.68)
    assert (Path(found["folder"]).parent, third.response.axial_ratio_db < 1) == (following, True)


@pytest.mark.slow
def test_another_measurement_leaves_the_earlier_next_board(saved, tmp_path):
    one, other = save(cp_patch(), tmp_path / "a.s1p"), save(cp_patch(delay=0), tmp_path / "b.s1p")
    folders = [Path(sweep.retune(saved, file)["folder"]).name for file in (one, other, one)]
    assert folders == ["retuned", "retuned-2", "retuned"]


@pytest.mark.slow
def test_a_design_of_format_1_is_retuned(tmp_path):
    old = shutil.copytree(DATA / "format-1" / "design", tmp_path / "old")
    designed = saving.load(old)
    board = designed.changed(eps_r=1.02 * designed.laminate.eps_r)
    measured = retune_fit.measure(board, np.random.default_rng(0))
    found = sweep.retune(old, save(measured, tmp_path / "a.s1p"))
    made = saving.load(Path(found["folder"])).changed(eps_r=board.laminate.eps_r)
    assert made.response.axial_ratio_db < 1 < 3 < board.response.axial_ratio_db


@pytest.mark.slow
def test_a_refusal_has_status_2_and_writes_nothing(cli, saved):
    before = sorted(saved.iterdir())
    status, out, err = cli("retune", "wifi", save(resonators(BAND, [(2.42, 50)], 50), "linear.s1p"))
    assert (status, out, sorted(saved.iterdir())) == (2, "", before)
    assert err.startswith("Error: linear.s1p: shows one mode only")
    assert "no such file" in cli("retune", "wifi", "missing.s1p").err


def test_without_scikit_rf_the_extra_is_named(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "skrf", None)
    with pytest.raises(sweep.ConfigError, match=r"\[retune\]"):
        sweep.retune(saved, "a.s1p")


@pytest.mark.slow
@pytest.mark.parametrize(("cut", "feed_y"), [(3.4, 6), (9.1, 6), (5.5, 0)])
def test_a_cut_or_a_feed_that_is_far_off_leads_to_the_right_cut(cut, feed_y):
    """These modes are 2 (cut/side)² apart, so a Q of 35 wants a cut of side/√70."""
    board = {"frequency": "1575.42 MHz", "thickness": "1.6 mm", "laminate": "FR-4"}
    copper = {"a_mm": 45.5, "b_mm": 45.5, "feed_x_mm": 22.75, "feed_y_mm": feed_y, "cut_mm": cut}
    designed = request.design(board | copper | {"ground": "infinite"})
    modes = [(1.54, 50), (1.54 * (1 + 2 * (cut / 45.5) ** 2), 50)]
    measured = resonators(np.linspace(1.4, 1.8, 201), modes, 35)
    following = retune.find(designed, measured).record()["next"]
    assert following["cut_mm"] == pytest.approx(following["a_mm"] / 70**0.5, 0.04)
    assert following["feed_y_mm"] > 1.2  # about a pin's diameter from the edge


def test_a_next_board_that_outgrows_its_ground_keeps_the_fit_and_names_the_cause():
    copper = {"a_mm": 32, "b_mm": 32.5, "feed_x_mm": 11, "feed_y_mm": 11}
    built = request.design(ROGERS | copper | {"frequency": "2.15 GHz", "ground": "34 mm"})
    with pytest.raises(Invalid, match=r"least at 2\.[34].* εr 3\.55 .*the ground is too small"):
        findings.design_next(built, predicted(built), False)
