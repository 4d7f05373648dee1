"""The board is described once, and its ground has two sides."""

import io
from zipfile import ZipFile

import pytest
from quick_designs import Feed, built

from sweep.antenna.geometry import Point, rectangle
from sweep.antenna.records import Copper
from sweep.fabrication import gerber, kicad
from sweep.fabrication.artwork import Artwork
from sweep.model.quantities import RULES
from sweep.model.quantities.board import ORDERED, RATES, STEPS
from sweep.model.rules import Group
from sweep.verifying import scene

OBLONG = built(rectangle(30, 32), Feed(Point(9, 10), 1.27, 1.47, 3.05), (60, 90))


def test_every_rule_takes_the_board_from_its_steps():
    """Only the board's own rules may read it as it is ordered, and the line that is drawn on it."""
    raw = {*ORDERED.values()} - {"ground_y"}
    allowed = {*STEPS.values(), *ORDERED.values(), *RATES.values(), "_spacer_rate"}
    allowed |= {"h_over_lambda0", "line_width_mm"}
    bypasses = {
        (name, source)
        for name in RULES.keys() - allowed
        for rule in RULES[name]
        for entry in rule.inputs
        for source in (entry.members if isinstance(entry, Group) else [entry])
        if source in raw
    }
    assert bypasses == set()


def test_the_layout_files_have_both_sides_of_the_ground():
    artwork = Artwork(OBLONG, "rhcp", 2.4)
    order = ZipFile(io.BytesIO(gerber.archive(artwork)))
    assert "X24.0000Y39.0000" in order.read("patch-PTH.drl").decode()
    assert "X60000000Y90000000" in order.read("patch-Edge_Cuts.gko").decode()
    assert "60.00 x 90.00 mm" in order.read("README.txt").decode()
    assert "(xy 30.0000 -45.0000)" in kicad.text(artwork)
    assert 16 + 40 < artwork.label_centre.y < 16 + 45


def test_the_scene_has_both_sides_of_the_ground():
    job = scene.describe(OBLONG, 2.4, 4)
    [ground] = (part["outline"] for part in job["parts"] if part["name"] == "ground")
    assert (ground[0], ground[2]) == ((-30, -45), (30, 45))
    assert job["dielectrics"][0]["box"] == [[-30, -45, 0], [30, 45, 1.6]]
    for lines, edge in zip(job["lines"], (30, 45), strict=False):
        inside, outside = max(x for x in lines if x < edge), min(x for x in lines if x > edge)
        assert (edge - inside) / (outside - inside) == pytest.approx(1 / 3)


def test_a_rectangle_gets_its_split_from_its_sides_whatever_the_ground_has_added():
    """These modes are 1 % apart, and the sides 5 %. Thrice the split takes 2 % more."""
    scaled = Copper(30, 31.5, 9, 10).scaled(size=2, split=3, modes=(2.02, 2))
    assert scaled.b_mm / scaled.a_mm == pytest.approx(1.05 * 1.01**2)
    assert scaled.a_mm * scaled.b_mm == pytest.approx(4 * 30 * 31.5)
    assert scaled.feed_shares == pytest.approx((9 / 30, 10 / 31.5))


def test_a_cut_patch_that_is_fed_on_a_centre_line_gets_its_split_from_its_cut():
    line = {"transformer_width_mm": 1, "transformer_length_mm": 10, "line_length_mm": 40}
    scaled = Copper(30, 32, 15, 0, cut_mm=3, **line).scaled(size=2, split=4, modes=(2.02, 2))
    assert scaled == Copper(60, 64, 30, 0, 12, None, None, 1, 20, 24)
