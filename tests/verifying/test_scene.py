"""What the solver is given to simulate."""

import numpy as np
import pytest
from gerber_image import gerbv, needs
from matplotlib.path import Path as Outline
from quick_designs import Feed, built

import sweep
from sweep.antenna.geometry import Point, rectangle, truncated
from sweep.designing import request
from sweep.fabrication import gerber
from sweep.fabrication.artwork import Artwork
from sweep.verifying import scene


def drawn_at(job, level, points):
    """Says for each point whether the solver's scene has metal there."""
    is_metal = np.zeros(len(points), bool)
    for part in job["parts"]:
        if part["bottom"] <= level <= part["top"] and part["name"] != "lead":
            inside = Outline(part["outline"]).contains_points(points)
            is_metal[inside] = part["material"] in ("copper", "metal")
    return is_metal


@pytest.mark.slow
@needs("gerbv")
@pytest.mark.parametrize(
    "build",
    [
        {"ground_hole": "5 mm", "hand": "lhcp"},
        {"shape": "truncated", "series_capacitor": "3 pF"},
        {"air_gap": "2 mm", "series_capacitor": "best", "probe_diameter": "0.9 mm"},
        {"ground": "30 x 22 mm"},
        {"feed": "line", "ground": "22 x 30 mm", "hand": "lhcp"},  # off the middle of its board
    ],
)
def test_the_gerber_files_are_the_solvers_scene(tmp_path, build):
    board = {"frequency": "5.8 GHz", "thickness": "0.813 mm", "laminate": "RO4003C"}
    antenna = request.design(board | {"ground": "30 mm"} | build)
    (tmp_path / "gerber.zip").write_bytes(gerber.archive(Artwork.of(antenna)))
    pictures, job = gerbv(tmp_path, 30), scene.describe(antenna.geometry, 5.8, 4)
    pixels = np.indices((500, 500)).reshape(2, -1).T * 3
    [ground] = (part["outline"] for part in job["parts"] if part["name"] == "ground")
    corner = np.array(ground[0])  # the origin of the Gerber files
    points = (pixels + 0.5) * pictures["gtl"].pixel + corner
    gap = antenna.geometry.board.air_gap
    for layer, level in (("gtl", gap + 0.813), ("gbl", gap)):
        differs = pictures[layer].ink[pixels[:, 1], pixels[:, 0]] != drawn_at(job, level, points)
        differs = differs.reshape(500, 500)
        # They may differ along an edge, but nowhere over two samples each way, which is 0.06 mm.
        assert not (differs[1:, 1:] & differs[:-1, :-1] & differs[1:, :-1] & differs[:-1, 1:]).any()

    if build.get("feed") == "line":
        assert "drl" not in pictures
        return
    drilled = np.array(pictures["drl"].box) + np.tile(corner, 2)
    [probe] = (np.array(part["outline"]) for part in job["parts"] if part["name"] == "probe")
    np.testing.assert_allclose(probe.mean(axis=0), (drilled[:2] + drilled[2:]) / 2, atol=0.03)
    if not gap:  # a square has the inductance of a circle of 1.18 times its side
        assert 1.18 * np.ptp(probe[:, 0]) == pytest.approx(drilled[2] - drilled[0], abs=0.04)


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


def test_the_losses_and_the_capacitor_are_in_the_solvers_units():
    feed = Feed(Point(9, 10), 1.27, 1.47, 3.05, capacitor=2)
    job = scene.describe(built(rectangle(28, 29), feed, 50), 2.4, 3)
    assert job["dielectrics"][0]["kappa"] == pytest.approx(0.011750, 1e-3)  # ω ε tan δ, in S/m
    assert job["conductivity"] == 5.8e7 / 4  # twice the resistance of a sheet with two faces
    assert job["capacitor"]["farads"] == 2e-12


@pytest.mark.parametrize(("corners", "degrees"), [("lower-left", 45), ("upper-left", -45)])
def test_the_first_mode_lies_along_the_cut_diagonal(corners, degrees):
    geometry = built(truncated(28, 28, 4, corners), Feed(Point(14, 5), 1.27, 1.47, 3.05), 50)
    assert np.degrees(scene.mode_angle(geometry)) == pytest.approx(degrees)
