"""A saved design has all that its builder needs, and its variants tell which one to keep."""

import json
from math import pi
from zipfile import ZipFile

import ezdxf
import lumped_traces
import numpy as np
import pandas as pd
import pytest
import quick_designs

import sweep
from sweep.designing import request, saving
from sweep.verifying import scene

OVER_AIR = {
    "band": "2240-2250 MHz",
    "laminate": "5880",
    "thickness": "0.787 mm",
    "air_gap": "4 mm",
    "ground": "82 mm",
}
UHF = {"frequency": "915 MHz", "laminate": "air", "thickness": "15 mm", "ground": "250 mm"}
GPS = {"band": "1574.42-1576.42 MHz", "laminate": "FR-4", "thickness": "1.5 mm", "ground": "70 mm"}


@pytest.fixture(autouse=True)
def _no_pictures(monkeypatch):
    quick_designs.skip_slow_work(monkeypatch)


def circles(file, layer):
    found = ezdxf.readfile(file).modelspace().query(f'CIRCLE[layer=="{layer}"]')
    return np.array(sorted((*list(each.dxf.center)[:2], 2 * each.dxf.radius) for each in found))


@pytest.mark.slow
def test_the_supports_are_in_one_place_in_every_file_and_in_the_scene(tmp_path):
    d = sweep.design(**OVER_AIR, out=tmp_path)
    corners = [(x, y) for x in (-36, 36) for y in (-36, 36)]
    for file in ("patch.dxf", "ground.dxf"):
        holes = circles(tmp_path / file, "SUPPORTS") - [d["a_mm"] / 2, d["b_mm"] / 2, 0]
        np.testing.assert_allclose(holes, [(x, y, 3.2) for x, y in corners], atol=1e-5)
    drill = ZipFile(tmp_path / "gerber.zip").read("patch-NPTH.drl").decode()
    assert all(f"X{41 + x}.0000Y{41 + y}.0000" in drill for x, y in corners)
    assert (tmp_path / "patch.kicad_mod").read_text().count("np_thru_hole") == 4
    flange = circles(tmp_path / "ground.dxf", "FLANGE")[:, :2] - [d["feed_x_mm"], d["feed_y_mm"]]
    np.testing.assert_allclose(abs(flange), 4.32, atol=1e-5)

    cells = scene.describe(saving.load(tmp_path).working, 2.245, 4)["dielectrics"][2:]
    added = sum((c["eps_r"] - 1) * np.prod(np.diff(c["box"], axis=0)) for c in cells)
    assert added == pytest.approx((3 - 1) * 4 * pi * 2.5**2 * 4)


@pytest.mark.slow
def test_the_parts_list_leaves_nothing_to_decide(tmp_path):
    given = {"metal_thickness": "1 mm", "probe_diameter": "3.04 mm", "series_capacitor": "3.3 pF"}
    sweep.design(**UHF, **given, conductivity="aluminium", out=tmp_path)
    parts = pd.read_csv(tmp_path / "parts.csv", index_col="part")
    assert parts.material["patch"] == "aluminium sheet"
    assert (parts.quantity["spacer"], parts["size"]["spacer"]) == (
        1,
        "8 mm in diameter, 15 mm long",
    )
    assert parts["size"]["screw"] == "M5 x 25 mm"
    assert "N jack, 25.4 mm" in parts["size"]["connector"]
    assert "at least 16.5 mm" in parts.requirement["connector"]
    assert "within 0.1 pF" in parts.requirement["capacitor"]
    assert np.ptp(circles(tmp_path / "ground.dxf", "FLANGE")[:, 0]) == pytest.approx(18.24)


@pytest.mark.slow
def test_a_laminates_name_stays_text_in_the_parts_list(tmp_path):
    own = [{"name": "=1+1", "eps_r": 3, "loss_tangent": 0.002}]
    sweep.design(**GPS | {"laminate": "=1+1"}, laminates=own, out=tmp_path)
    assert pd.read_csv(tmp_path / "parts.csv").material[0] == "'=1+1"


def test_a_design_of_an_earlier_release_stays_floating(tmp_path):
    sweep.design(**UHF, out=tmp_path)
    record = json.loads((tmp_path / "design.json").read_text())
    record["values"] = {n: v for n, v in record["values"].items() if not n.startswith("spacer")}
    (tmp_path / "design.json").write_text(json.dumps(record))
    old = saving.load(tmp_path)
    assert old.geometry.post_places == old.redesigned().geometry.post_places == []


def test_a_thin_pin_gets_the_ring_that_a_board_house_asks():
    feed = request.design(GPS | {"probe_diameter": "0.3 mm"}).geometry.probe
    assert (feed.pad - feed.drill) / 2 == pytest.approx(0.18)


def test_a_patch_with_a_small_x_is_not_taken_for_linear():
    assert request.design(UHF | {"x": 0.4}).changed().hand == "rhcp"


@pytest.mark.slow
def test_the_models_error_costs_what_its_share_of_the_margin_says():
    """A uniform error of twice the margin leaves half the boards."""
    exact = {"eps_r": 0, "samples": 20_000}
    margin = sweep.design(**GPS)["margin_percent"]
    found = sweep.design(**GPS, tolerances=exact | {"model": 2 * margin})
    assert (found["yield_percent"], found["worst_tolerance"]) == (pytest.approx(50, abs=2), "model")
    assert "Yield                 over 99 %\n" in sweep.explain(**GPS, tolerances=exact)


@pytest.mark.slow
def test_a_capacitors_grade_counts_with_the_models_error():
    """±0.1 pF is ±5 % of 2 pF, or about 4 Ω. A VSWR of 1.04 allows 2 Ω."""
    tight = UHF | {"series_capacitor": "best", "spacer_diameter": "none"}
    tight["vswr"] = sweep.design(**tight)["input_vswr"] + 0.02
    assert sweep.design(**tight, tolerances={})["yield_percent"] == 100
    found = sweep.design(**tight, tolerances={"model": 0})
    assert (found["yield_percent"] < 70, found["worst_tolerance"]) == (True, "capacitor")


@pytest.mark.slow
def test_five_variants_make_gps_on_fr4_likely_and_a_trace_picks_one(tmp_path):
    found = sweep.design(**GPS, variants=5, out=tmp_path)
    assert found["yield_percent"] < 25 < 95 < found["variants_yield_percent"]
    panel = ZipFile(tmp_path / "variants" / "gerber.zip")
    assert panel.read("patch-PTH.drl").decode().count("X") == 5
    assert "X350000000Y70000000" in panel.read("patch-Edge_Cuts.gko").decode()

    boards = {letter: saving.load(tmp_path / "variants" / letter) for letter in "ABCDE"}
    built = {letter: board.changed(eps_r=4.56) for letter, board in boards.items()}
    assert [letter for letter, board in built.items() if board.values["meets_spec"]] == ["E"]
    curves = built["C"].curves()
    trace = lumped_traces.Trace(curves.frequency, curves.reflection(50), 50.0)
    file = lumped_traces.save(trace, tmp_path.parent / "c.s1p")
    assert sweep.retune(tmp_path / "variants" / "C", file)["keep_variant"] == "E"

    sweep.design(**GPS, out=tmp_path, overwrite=True)
    assert (tmp_path / "replaced-design" / "variants" / "C" / "retuned").is_dir()
    assert not (tmp_path / "variants").exists()
