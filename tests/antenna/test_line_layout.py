"""The layout files and the drawing of a line-fed patch, read back by other programs."""

import json
from math import inf
from pathlib import Path

import ezdxf
import pytest
from gerber_image import gerbv, needs, run
from helpers import LINE_FED
from matplotlib.path import Path as Outline
from quick_designs import FR4, Feed, built

from sweep.antenna.geometry import Geometry, Layer, LineFeed, Point, truncated
from sweep.common import own_files
from sweep.designing import drawing, request
from sweep.fabrication import feeds, files, notes
from sweep.fabrication.artwork import Artwork
from sweep.physics.line.run import Line

MASK = Layer(0.025, 3.8, 0)
# On a board of 50 × 70 mm, this leaves the patch from 10 to 40 mm along x, and 26 to 57 mm along y.
LINE = Line(transformer_width=1, transformer_length=17, width=3, length=26)


def artwork_of(line=LINE, ground=(50, 70), layer=FR4, mask=None):
    outline = truncated(30, 31, 4, "lower-left")
    board = built(outline, Feed(Point(0, 0), 1, 1, 1), ground, (layer,), mask=mask).board
    return Artwork(Geometry(board, outline, LineFeed(board, Point(15, 0), line)), "rhcp", 2.4)


@pytest.mark.slow
@needs("gerbv")
@pytest.mark.parametrize("mask", [None, MASK])
def test_gerbv_sees_the_line_and_the_connectors_lands(tmp_path, mask):
    own_files.write(tmp_path, files.contents(artwork_of(mask=mask)))
    seen = gerbv(tmp_path, 70)
    close = 1.5 * seen["gtl"].pixel
    assert seen["gko"].box == pytest.approx([0, 0, 50.025, 70.025], abs=close)
    assert seen["gtl"].box == pytest.approx([10, 0, 40, 57], abs=close)
    assert seen["gtl"].area == pytest.approx(30 * 31 - 16 + 17 + 27, rel=0.005)
    assert [seen["gtl"](26, y) for y in (8.9, 9.1)] == [True, False]
    assert seen["gbl"].area == pytest.approx(50 * 70, rel=0.005)
    assert seen["gbs"].box == pytest.approx([19.5, 0, 30.5, 5], abs=close)
    if mask:
        assert seen["gts"].box == pytest.approx([23.5, 0, 26.5, 5], abs=close)
    else:
        assert not (seen["gtl"].ink & ~seen["gts"].ink).any()
    assert seen["gto"].box[1] > 57 + 3 * 1.6
    assert not (seen["gto"].ink & seen["gts"].ink).any()


@pytest.mark.slow
@needs("kicad")
def test_kicad_joins_the_line_to_the_patch_and_pours_only_the_ground(tmp_path, monkeypatch):
    monkeypatch.setenv("KICAD_CONFIG_HOME", str(tmp_path / "settings"))
    own_files.write(tmp_path, files.contents(artwork_of(mask=MASK)))
    places = {"transformer": "0.4,20", "beside it": "0.6,20", "pin": "1.4,40", "leg": "4.5,40"}
    script, edge = Path(__file__).with_name("kicad_board.py"), "-25,-28.5,25,41.5"
    found = json.loads(run("/usr/bin/python3", script, tmp_path, edge, *places.values()).stdout)
    # An edge connector's two lands reach the edge, which KiCad reports.
    assert [fault.split("]")[0] for fault in found["violations"]] == ["[copper_edge_clearance"] * 3
    assert (found["front"], found["front_pour_mm2"]) == ([["1"], [], ["1"], []], 0)
    assert found["back"] == [["pour"], ["pour"], ["2", "pour"], ["2", "pour"]]
    assert found["front_bare"] == [False, False, True, False]
    assert found["back_bare"] == [False, False, True, True]


def test_the_dxf_has_the_line_and_a_board_that_ends_with_it(tmp_path):
    for ground in (inf, (50, 70)):
        own_files.write(tmp_path, files.contents(artwork_of(ground=ground)))
        shapes = ezdxf.readfile(tmp_path / "patch.dxf").modelspace()
        corners = {shape.dxf.layer: {(p.x, p.y) for p in shape.points()} for shape in shapes}
        assert min(y for _, y in corners["GROUND"]) == -26
    left = {(14.5, 0), (14.5, -17), (13.5, -17), (13.5, -26)}
    assert corners["FEED"] == left | {(30 - x, y) for x, y in left}
    assert corners["GROUND"] == {(-10, -26), (40, -26), (40, 44), (-10, 44)}


def test_the_label_goes_to_the_back_when_the_patch_is_near_the_top():
    assert artwork_of().is_label_in_front
    assert not artwork_of(LINE._replace(length=34)).is_label_in_front


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "SMA for 0.062 inch"),
        ({"layer": Layer(0.813, 3.55, 0)}, "SMA for 0.031 inch"),
        ({"layer": Layer(3.175, 2.2, 0)}, "Caution: The board is 3.24 mm thick"),
        ({"line": LINE._replace(width=0.6)}, "Caution: The line is 0.60 mm wide, and an ordinary"),
        ({"line": LINE._replace(width=4.9)}, "Caution: The line is 4.90 mm wide: far wider"),
        ({"line": LINE._replace(width=7)}, "Caution: The line is 7.00 mm wide, so the connector's"),
        ({"line": Line(1, 17, 3, 17)}, "The line is 1.000 mm wide. Do not"),
        ({"line": Line(3, 0, 3, 2)}, "Caution: The line is only 2 mm long"),
        ({"line": Line(3, 0, 3, 0)}, "Caution: The line is only 0 mm long"),
    ],
)
def test_the_order_names_the_connector_and_warns_where_it_does_not_suit(changes, words):
    artwork = artwork_of(**changes)
    order = notes.order(artwork)
    assert words in order
    assert order.count("Caution") == words.count("Caution")
    assert order.isascii()
    assert ("gerber.zip" in files.contents(artwork)) == ("only 0 mm" not in words)


@pytest.mark.slow
@pytest.mark.parametrize("ground", ["infinite", "200 mm", "16 x 28 mm", "28 x 41 mm"])
def test_no_label_of_the_drawing_lies_over_the_line_or_off_the_page(ground):
    antenna = request.design(LINE_FED | {"ground": ground, "thickness": "1.5 mm"})
    figure = drawing.draw(antenna)
    figure.draw_without_rendering()
    above = figure.axes[0]
    line = Outline(above.transData.transform(above.patches[-1].get_xy()))
    labels = [text for text in above.texts if text.get_text()]
    assert f"whole line = {antenna.copper.line_length_mm:.3f}" in [t.get_text() for t in labels]
    for label in labels:
        box = label.get_window_extent()
        assert not line.intersects_bbox(box), label
        assert figure.bbox.contains(*box.min)
        assert figure.bbox.contains(*box.max)
    assert feeds.cautions(antenna) == []
