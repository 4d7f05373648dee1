"""The line feed's model, against scikit-rf's microstrip and against openEMS."""

from math import inf

import numpy as np
import pandas as pd
import pytest
import skrf
from skrf.media import DefinedGammaZ0, MLine

import sweep
from calibration import validate_outlines
from sweep.physics import response
from sweep.physics.board import Board
from sweep.physics.line import run
from sweep.physics.response import Circuit

FR4 = {"frequency": "2.45 GHz", "laminate": "FR-4", "thickness": "1.6 mm", "feed": "line"}
LINE = ("transformer_width_mm", "transformer_length_mm", "line_length_mm")
LINES = [(4.4, 1.6, 0.02, 3.0), (3.55, 0.508, 0.0027, 0.4), (10.2, 1.27, 0.0023, 0.3)]


def board_of(eps_r, thickness, loss_tangent):
    return Board(eps_r, thickness, 0, 0, 1, 5.8e7, loss_tangent, inf, inf, 0.035, 1)


@pytest.mark.parametrize(("eps_r", "thickness", "loss_tangent", "width"), LINES)
def test_a_strip_is_that_of_scikit_rf(eps_r, thickness, loss_tangent, width):
    board, sizes = (
        board_of(eps_r, thickness, loss_tangent),
        {"w": width, "h": thickness, "t": 0.035},
    )
    peer = MLine(
        skrf.Frequency(2.45, 2.45, 1, "GHz"),
        **{name: mm / 1000 for name, mm in sizes.items()},
        ep_r=eps_r,
        tand=loss_tangent,
        rho=1 / 5.8e7,
        rough=0,
        diel="frequencyinvariant",
    )
    assert run.impedance(board, width) == pytest.approx(peer.z0.real[0], rel=0.02)
    assert run.wavelength(board, width, 2.45) == pytest.approx(
        2e3 * np.pi / peer.beta[0], rel=0.025
    )
    assert run.nepers_per_mm(board, width, 2.45) == pytest.approx(peer.alpha[0] / 1000, rel=0.08)
    ohms = run.impedance(board, width)
    assert run.width_for(board, ohms) == pytest.approx(width, rel=0.002)


def test_the_connector_sees_the_patch_through_both_lines_and_their_loss():
    c = Circuit(2.02, 1.98, 50, 50, 130, 120, 1, 1, 0, 9, 0, 0, 0, 78.0, 0.26, 0.4, 0.9)
    band = skrf.Frequency(1.9, 2.1, 9, "GHz")
    ghz = band.f / 1e9

    def line(ohms, half_waves_per_ghz):
        return DefinedGammaZ0(band, 50, ohms, gamma=1j * np.pi * half_waves_per_ghz * ghz).line(
            1, "m"
        )

    modes = [r / (1 + 50j * (ghz / f - f / ghz)) for r, f in ((130, 2.02), (120, 1.98))]
    patch = skrf.Network(frequency=band, z=(sum(modes) + 9j * ghz).reshape(-1, 1, 1), z0=50)
    loss = DefinedGammaZ0(band, z0=50).attenuator(0.9**0.5, db=False)
    peer = loss ** line(50, 0.4) ** line(78, 0.26) ** patch
    found = np.array([response.match(c, f, 50.0) for f in ghz])
    np.testing.assert_allclose(found[:, 0] + 1j * found[:, 1], peer.z[:, 0, 0], rtol=1e-9)
    np.testing.assert_allclose(found[:, 3], peer.s_db[:, 0, 0], rtol=1e-9)


@pytest.mark.parametrize("load", [120 + 15j, 200 - 20j, 25 + 2j])
def test_the_transformer_matches_its_load(load):
    ohms = run.transformer_ohms(load.real, load.imag, 50.0)
    turn = np.tan(np.pi * run.transformer_half_waves(load.real, load.imag, ohms))
    seen = ohms * (load + 1j * ohms * turn) / (ohms + 1j * load * turn)
    assert seen == pytest.approx(50, abs=1.5)


@pytest.mark.parametrize("hand", ["rhcp", "lhcp"])
def test_a_design_is_cp_and_matched_and_equals_its_own_copper(hand):
    design = sweep.design(**FR4, hand=hand)
    assert (design["hand"], design["feed_y_mm"]) == (hand, 0)
    assert design["axial_ratio_db"] < 0.1
    assert design["input_vswr"] < 1.1
    copper = {name: design[name] for name in ("a_mm", "b_mm", "cut_mm", "cut_corners", *LINE)}
    existing = sweep.design(**FR4, **copper, ground=f"{design['ground']} mm")
    for name in ("axial_ratio_db", "s11_db", "cp_frequency_ghz"):
        assert existing[name] == pytest.approx(design[name], rel=1e-9)


def test_the_patch_leaves_the_middle_only_to_make_room_for_the_line():
    roomy, tight = (sweep.design(**FR4, ground=f"60 x {y} mm") for y in (100, 62))
    assert 2 * roomy["line_length_mm"] + roomy["b_mm"] == pytest.approx(100)
    assert tight["line_length_mm"] > (62 - tight["b_mm"]) / 2
    assert tight["line_length_mm"] >= tight["transformer_length_mm"] + 5
    assert tight["axial_ratio_db"] < 0.2


def test_a_transformer_too_narrow_to_etch_is_not_buildable():
    """The thin board loses more, so its patch has a low resistance and needs a wide strip."""
    parameters = FR4 | {"laminate": "RO3010", "thickness": ["2.54 mm", "0.254 mm"], "x": "best"}
    ds = sweep.run({"parameters": parameters})
    assert ds.buildable.values.tolist() == [False, True]
    assert ds.transformer_width_mm[0] < 0.15 < ds.transformer_width_mm[1]
    assert np.isnan(ds.gain_dbic[0])


def test_a_line_that_cannot_exist_has_no_sizes():
    builds = {"air_gap": ["0 mm", "3 mm"], "shape": ["truncated", "nearly_square"]}
    ds = sweep.run({"parameters": FR4 | builds})
    for name in ("transformer_width_mm", "transformer_length_mm", "feed_x_mm"):
        assert ds[name].notnull().values.tolist() == [[True, False], [False, False]]
    assert ds.a_mm.sel(air_gap=3).isnull().all()


def test_each_point_of_an_axis_of_feeds_is_its_own_design():
    ds = sweep.run({"parameters": FR4 | {"feed": ["probe", "line"], "x": "best"}})
    for feed in ("probe", "line"):
        design, point = sweep.design(**FR4 | {"feed": feed}), ds.sel(feed=feed)
        for name in ("a_mm", "b_mm", "s11_db", "gain_dbic", "margin_percent"):
            assert point[name] == design[name]
    assert np.isnan(ds.transformer_width_mm.sel(feed="probe"))
    assert np.isnan(ds.probe_reactance_ohm.sel(feed="line"))


@pytest.mark.slow
def test_boards_that_no_fit_has_seen_meet_the_targets():
    errors = validate_outlines.line_errors("check")
    assert len(errors) >= 5
    assert errors.axial_ratio_min_db.abs().max() < 1
    assert errors.gain_dbic.abs().max() < 0.5
    assert (errors.gain_dbic - errors.coverage_gain_dbic).abs().max() < 1


@pytest.mark.slow
def test_the_yield_is_that_of_every_board_computed_in_full():
    given = FR4 | {"ground": "60 x 80 mm", "band": "10 MHz", "vswr": 1.25}
    tolerances = {"eps_r": 0.04, "etching": "0.1 mm", "samples": 20_000}
    design = sweep.design(**given, tolerances=tolerances)
    eps_r, etched = np.random.default_rng(3).uniform(-1, 1, (2, 4000)) * [[0.04], [0.1]]
    cases = pd.DataFrame({"eps_r": 4.4 + eps_r})
    for name in ("a_mm", "b_mm", "transformer_width_mm"):
        cases[name] = design[name] + etched
    cases["cut_mm"] = design["cut_mm"] + (1 - 0.5**0.5) * etched
    fixed = {name: design[name] for name in LINE[1:]}
    built = sweep.run({"parameters": given | fixed, "cases": cases, "outputs": ["meets_spec"]})
    assert 20 < design["yield_percent"] < 90
    assert design["yield_percent"] == pytest.approx(100 * built.meets_spec.mean(), abs=3)
