"""The holes, the metal and the cuts of the board that is ordered, against outside figures."""

import json
import shutil
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from gerber_image import gerbv, needs
from helpers import DATA, ROGERS, ROGERS_FLAGS
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path as Outline

import sweep
from calibration import aperture, boards, coverage, fit, holes, validate_built
from sweep.antenna import request
from sweep.antenna.layout import gerber
from sweep.antenna.layout.artwork import Artwork
from sweep.antenna.saving import files
from sweep.physics import fitted
from sweep.physics.probe.holes import leaking_area
from sweep.solver import scene

COPPER = ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")
X_BAND = {"frequency": "10 GHz", "thickness": "0.508 mm", "laminate": "RO4003C"}


def flags(board):
    return [f"--{name.replace('_', '-')}={value}" for name, value in board.items()]


def said(outcome):
    return " ".join((outcome.out + outcome.err).split())


@pytest.mark.parametrize("row", list(pd.read_csv(DATA / "ground-holes.csv").itertuples()))
def test_the_holes_shift_is_that_of_another_simulation(row):
    assert validate_built.hole_shift_percent(row) == pytest.approx(row.cp_shift_percent, 0.15)


def test_the_holes_shift_on_boards_that_no_fit_has_seen():
    table = fit.rows_of(holes.DATA, "check")
    missed = holes.missed_shifts(table, boards.predict(table))
    assert len(table) >= 10
    for mode, error in zip(("f10_ghz", "f01_ghz"), missed, strict=True):
        shift = table[mode] / table[f"bare_{mode}"] - 1
        assert (abs(error) < np.maximum(abs(shift) / 4, 0.0008)).all()


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ((0.01, 0.01, 5, 10), 4 / 3 / 10),  # Bethe's small hole in a wall, over the height
        ((0.3, 0.3, 1, 1e-3), 2 * np.pi),  # a hole in a sheet of current
        ((0.3, 0.3, 1, 300), -2 * np.pi * 0.3**2),  # a rod
    ],
)
def test_the_aperture_solver_has_the_textbooks_limits(shape, expected):
    assert aperture.area(aperture.Aperture(*shape)) == pytest.approx(expected, 0.03)


def test_the_formula_for_a_hole_follows_the_aperture_solver():
    for fresh in aperture.samples(12, seed=1):
        found = leaking_area(aperture.as_hole(fresh))
        assert found == pytest.approx(aperture.leaking_area(fresh), 0.05)


def test_cuts_and_metal_that_no_fit_has_seen():
    unseen = fit.direct_regressions("check")
    errors = {name: abs(problem.errors(getattr(fitted, name))) for name, problem in unseen.items()}
    assert unseen["CUT_SPLIT"].variables["c"].max() > 0.259
    assert errors["CUT_SPLIT"].max() < 0.05
    assert errors["CUT_SHIFT"].max() < 0.001
    assert (errors["METAL_EXTENSION"] < 0.15 * unseen["METAL_EXTENSION"].values).all()


@pytest.mark.parametrize(("share", "percent"), [(0.10, 2.1), (0.15, 4.5), (0.20, 7.8)])
def test_a_large_cut_on_a_thin_board_splits_the_modes_as_in_sonnet(share, percent):
    """The figures are from the project pepijndevos/gps_sao."""
    board = {"frequency": "1.575 GHz", "thickness": "1.6 mm", "laminate": "FR-4"}
    copper = dict(zip(COPPER, (45.5, 45.5, 22.75, 6), strict=True))
    d = sweep.design(**board, **copper, ground="infinite", cut_mm=45.5 * share)
    assert 100 * (d["f10_ghz"] / d["f01_ghz"] - 1) == pytest.approx(percent, 0.05)


def test_every_fit_has_data_wherever_the_range_claims_it():
    """Metal under a hundredth of the height is too thin to mesh, and follows Wheeler's law."""
    for kind, thirds in coverage.survey().items():
        assert len(thirds) > 20
        lacking = [name for name, has_data in thirds.items() if not has_data]
        assert all(kind == "metal" and name.startswith("l3") for name in lacking), (kind, lacking)


@given(
    st.sampled_from([(2.2, 0.508), (3.55, 0.305), (4.4, 0.8), (10.2, 0.635), (1, 1.5)]),
    st.floats(2, 5),
    st.sampled_from(["nearly_square", "truncated"]),
    st.sampled_from(["rhcp", "lhcp"]),
    st.floats(0.816, 1.225),
    st.floats(2.5, 4.25),
)
def test_a_design_allows_for_its_hole(board, ghz, shape, hand, x, hole):
    given = {"eps_r": board[0], "thickness": f"{board[1]} mm", "loss_tangent": 0.002}
    given |= {"frequency": f"{ghz} GHz", "ground_hole": f"{hole} mm"}
    d = sweep.design(**given, shape=shape, hand=hand, x=x)
    if d["in_model_range"]:
        assert (d["hand"], d["axial_ratio_db"] < 0.5) == (hand, True)
        assert (d["a_mm"] == d["b_mm"]) == (shape == "truncated")


def test_a_hole_that_the_probe_does_not_pass_is_no_antenna():
    ds = sweep.run({"parameters": ROGERS | {"ground_hole": ["none", "1.4 mm", "3 mm", "40 mm"]}})
    for name in ("a_mm", "cp_frequency_ghz", "s11_db", "margin_percent"):
        assert ds[name].isnull().values.tolist() == [False, True, False, True]


def drawn_at(job, level, points):
    """Says for each point whether the solver's scene has metal there."""
    is_metal = np.zeros(len(points), bool)
    for part in job["parts"]:
        if part["bottom"] <= level <= part["top"] and part["name"] != "lead":
            inside = Outline(part["outline"]).contains_points(points)
            is_metal[inside] = part["material"] in ("copper", "metal")
    return is_metal


@needs("gerbv")
@pytest.mark.parametrize(
    "build",
    [
        {"ground_hole": "5 mm", "hand": "lhcp"},
        {"shape": "truncated", "series_capacitor": "3 pF"},
        {"air_gap": "2 mm", "series_capacitor": "best", "probe_diameter": "0.9 mm"},
    ],
)
def test_the_gerber_files_are_the_solvers_scene(tmp_path, build):
    board = {"frequency": "5.8 GHz", "thickness": "0.813 mm", "laminate": "RO4003C"}
    antenna = request.design(board | {"ground": "30 mm"} | build)
    (tmp_path / "gerber.zip").write_bytes(gerber.archive(Artwork.of(antenna)))
    pictures, job = gerbv(tmp_path, 30), scene.describe(antenna.geometry, 5.8, 4)
    pixels = np.indices((500, 500)).reshape(2, -1).T * 3
    points = (pixels + 0.5) * pictures["gtl"].pixel - 15
    gap = antenna.geometry.board.air_gap
    for layer, level in (("gtl", gap + 0.813), ("gbl", gap)):
        differs = pictures[layer].ink[pixels[:, 1], pixels[:, 0]] != drawn_at(job, level, points)
        differs = differs.reshape(500, 500)
        # They may differ along an edge, but nowhere over two samples each way, which is 0.06 mm.
        assert not (differs[1:, 1:] & differs[:-1, :-1] & differs[1:, :-1] & differs[:-1, 1:]).any()

    drilled = np.array(pictures["drl"].box) - 15
    [probe] = (np.array(part["outline"]) for part in job["parts"] if part["name"] == "probe")
    np.testing.assert_allclose(probe.mean(axis=0), (drilled[:2] + drilled[2:]) / 2, atol=0.03)
    if not gap:  # a square has the inductance of a circle of 1.18 times its side
        assert 1.18 * np.ptp(probe[:, 0]) == pytest.approx(drilled[2] - drilled[0], abs=0.04)


@pytest.mark.parametrize("release", ["format-1", "format-2"])
def test_a_released_design_opens_with_the_holes_of_its_own_files(release):
    old = files.load(DATA / release / "design")
    geometry = old.geometry
    assert (geometry.feed.drill, geometry.feed.pad) == pytest.approx((1.27, 1.87))
    assert geometry.feed.ground_hole == pytest.approx(4.2545)
    stored = json.loads((DATA / release / "design" / "design.json").read_text())["values"]
    assert old.values["cp_frequency_ghz"] == stored["cp_frequency_ghz"]
    assert old.changed().response.cp_frequency_ghz < 0.999 * stored["cp_frequency_ghz"]


def test_a_released_design_is_described_as_it_would_be_built(tmp_path):
    old = shutil.copytree(DATA / "format-1" / "design", tmp_path / "old")
    best = float(sweep.response(old).axial_ratio_db.idxmin())
    assert best < 0.999 * files.load(old).specification.frequency
    assert f"least at {best:.3g}"[:-1] in sweep.explain(old)
    assert "0.00 dB; least" not in sweep.explain(old)


def test_the_hole_in_a_design_is_the_one_in_its_files(cli):
    d = json.loads(cli("design", *ROGERS_FLAGS, "--json", "-o", "d").out)
    with ZipFile("d/gerber.zip") as order:
        assert f"C,{d['ground_hole']:g}" in order.read("patch-B_Cu.gbl").decode()
        assert f"C{d['drill_diameter']:.3f}" in order.read("patch-PTH.drl").decode()
    assert d["drill_diameter"] == pytest.approx(1.47)
    assert "nothing can be ordered" in said(cli("design", *ROGERS_FLAGS, "--ground-hole=none"))
    assert Path("d/gerber.zip").exists()


@pytest.mark.parametrize("board", [X_BAND, X_BAND | {"frequency": "18 GHz", "thickness": "0.8 mm"}])
def test_a_connector_that_is_too_large_is_named_with_one_that_fits(cli, board):
    words = said(cli("design", *flags(board)))
    assert "The 1.27 mm pin with its 3.05 mm hole is too large for this patch. Use an SMA" in words
    pin = words.split("--probe-diameter as ")[1].split()[0]
    assert sweep.design(**board, probe_diameter=f"{pin} mm")["in_model_range"]
    assert "too large" not in said(cli("design", *flags(board), f"--probe-diameter={pin}mm"))


def test_a_hole_that_is_too_large_or_wider_than_the_patch(cli):
    words = said(cli("design", *ROGERS_FLAGS, "--ground-hole=14mm"))
    assert "Use a standard SMA: leave out --ground-hole." in words
    status, _, err = cli("design", *flags(X_BAND | {"frequency": "24 GHz"}), "-o", "d")
    assert status == 2
    assert "too large for this patch" in " ".join(err.split())
    assert "--probe-diameter as 0.3 mm" in " ".join(err.split())


def test_thick_metal_is_meshed_and_thin_metal_is_not():
    air = {"frequency": "915 MHz", "thickness": "15 mm", "laminate": "air", "ground": "250 mm"}
    foil = request.design(air).geometry
    for geometry, top in (
        (foil, 15),
        (request.design(air | {"metal_thickness": "1 mm"}).geometry, 16),
    ):
        job = scene.describe(geometry, 0.915, 4)
        assert max(part["top"] for part in job["parts"]) == top
        assert top in job["lines"][2]
    assert "A sheet of 1 mm would be 0.9" in " ".join(sweep.explain(**air).split())
