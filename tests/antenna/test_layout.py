"""The layout files, each read back by another program."""

import io
import json
import re
import sys
from math import inf, pi
from pathlib import Path
from zipfile import ZipFile

import ezdxf
import numpy as np
import pytest
import skrf
from gerber_image import Picture, gerbv, needs, run
from helpers import ROGERS, ROGERS_FLAGS
from kiutils.footprint import Footprint
from quick_designs import Feed, built

import sweep
from sweep.antenna.geometry import Layer, Point, rectangle, truncated
from sweep.common import own_files
from sweep.fabrication import files, gerber
from sweep.fabrication.artwork import Artwork

SYSTEM_PYTHON = "/usr/bin/python3"
FACES = "front", "back"
MASK = Layer(0.025, 3.8, 0)

# A feed is its place, its pin, its drill, the hole in the ground, and a capacitor.
BOARDS = {
    "plain": built(rectangle(44, 45.5), Feed(Point(13, 11), 1.27, 1.5, 3.2), 80),
    "cut, under mask": built(
        truncated(44, 44, 6, "upper-left"), Feed(Point(8, 22), 1.27, 1.5, 4, 2.2), 70, mask=MASK
    ),
    "tiny": built(rectangle(12, 12.5), Feed(Point(8, 9), 0.5, 0.7, 2), 17),
    "endless, capacitor": built(
        truncated(44, 44, 6, "lower-left"), Feed(Point(22, 9), 1.27, 1.5, 3.2, 3.3), inf
    ),
    "suspended": built(
        rectangle(46, 50),
        Feed(Point(14, 15), 1.27, 1.5, 4.25),
        90,
        (Layer(4, 1, 0), Layer(0.8, 4.4, 0.02)),
    ),
}
RING, GAP = 0.3, 0.5  # of each board's pads, and between the top pad and a patch behind a capacitor
SHEET_METAL = built(
    truncated(146, 146, 30, "upper-left"),
    Feed(Point(73, 30), 3, 3.2, 10, 3.9),
    250,
    (Layer(15, 1, 0),),
    metal=0.5,
)
FOAM = built(
    rectangle(44, 45.5), Feed(Point(13, 11), 1.27, 1.5, 3.2), 80, (Layer(5, 1.07, 0.001),), 0.2
)


def write(geometry, folder):
    """Returns the board's side; an endless one is drawn a wavelength wider than the patch."""
    own_files.write(folder, files.contents(Artwork(geometry, "rhcp", 2.99792458)))
    return geometry.board.ground_x if geometry.board.ground_x < inf else geometry.a + 100


@pytest.fixture(scope="module", params=["rhcp", "lhcp"])
def saved(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    return (
        request.param,
        sweep.design(**ROGERS, hand=request.param, impedance=75, out=folder),
        folder,
    )


def hand_of(width, height, right, up):
    """For a feed measured from the centre, seen from above: b > a and lower left is RHCP."""
    return "rhcp" if (height - width) * right * up > 0 else "lhcp"


@pytest.mark.slow
def test_dxf(saved):
    hand, d, folder = saved
    drawing = ezdxf.readfile(folder / "patch.dxf")
    assert drawing.header["$INSUNITS"] == ezdxf.units.MM
    assert not drawing.audit().has_errors
    (patch,), (feed,) = (
        drawing.modelspace().query(f'*[layer=="{name}"]') for name in ("PATCH", "FEED")
    )
    corners = np.array(list(patch.points()))[:, :2]
    assert patch.is_closed
    assert [*corners.min(0), *corners.max(0)] == pytest.approx(
        [0, 0, d["a_mm"], d["b_mm"]], abs=1e-6
    )
    assert [*feed.dxf.center.vec2, feed.dxf.radius] == pytest.approx(
        [d["feed_x_mm"], d["feed_y_mm"], 1.47 / 2], abs=1e-6
    )
    assert (
        hand_of(*np.ptp(corners, axis=0), *(np.array(feed.dxf.center.vec2) - corners.mean(0)))
        == hand
    )


def test_kicad(saved):
    hand, d, folder = saved
    patch, feed, ground = Footprint.from_file(folder / "patch.kicad_mod").pads
    assert (ground.number, ground.layers) == ("2", ["B.Cu", "B.Mask"])
    assert (patch.layers[0], patch.number, feed.type, feed.drill.diameter) == (
        "F.Cu",
        feed.number,
        "thru_hole",
        1.47,
    )
    assert pytest.approx([d["a_mm"], d["b_mm"]], abs=1e-4) == [patch.size.X, patch.size.Y]
    right, up = feed.position.X - patch.position.X, patch.position.Y - feed.position.Y
    assert [right + d["a_mm"] / 2, up + d["b_mm"] / 2] == pytest.approx(
        [d["feed_x_mm"], d["feed_y_mm"]], abs=1e-4
    )
    assert hand_of(patch.size.X, patch.size.Y, right, up) == hand


def test_touchstone(saved):
    _, d, folder = saved
    network = skrf.Network(str(folder / "patch.s1p"))["2.4ghz"]
    assert (network.f.item(), network.z0.item()) == (2.4e9, 75)
    assert network.z.item() == pytest.approx(
        complex(d["input_resistance_ohm"], d["input_reactance_ohm"]), abs=1e-5
    )


def test_dxf_of_cut_sheet_metal_with_a_capacitor(tmp_path):
    write(SHEET_METAL, tmp_path)
    by_layer = {e.dxf.layer: e for e in ezdxf.readfile(tmp_path / "patch.dxf").modelspace()}
    corners = {(p.x, p.y) for p in by_layer["PATCH"].points()}
    assert corners == {(0, 0), (116, 0), (146, 30), (146, 146), (30, 146), (0, 116)}
    assert {p.x for p in by_layer["GROUND"].points()} == {-52, 198}
    circles = {name: 2 * e.dxf.radius for name, e in by_layer.items() if e.dxftype() == "CIRCLE"}
    assert circles == pytest.approx({"FEED": 3.2, "PATCH_CLEARANCE": 4.6, "GROUND_CLEARANCE": 10})


@pytest.mark.slow
def test_a_folder_holds_only_the_files_of_its_latest_design(tmp_path):
    for geometry, expected in (
        (BOARDS["suspended"], {"gerber.zip", "sheet.pdf", "ground.dxf"}),
        (SHEET_METAL, {"sheet.pdf", "ground.dxf"}),
        (BOARDS["plain"], {"gerber.zip"}),
        (FOAM, {"sheet.pdf", "ground.dxf"}),
    ):
        write(geometry, tmp_path)
        names = {file.name for file in tmp_path.glob("[!.]*")}
        assert names == expected | {"parts.csv", "patch.dxf", "patch.kicad_mod"}


@pytest.mark.slow
def test_a_solid_ground_is_saved_with_nothing_to_order(tmp_path):
    sweep.design(**ROGERS, ground_hole="none", out=tmp_path)
    suffixes = {file.suffix for file in tmp_path.glob("[!.]*")}
    assert suffixes == {".json", ".txt", ".png", ".s1p"}


@pytest.mark.slow
def test_a_design_that_is_not_saved_loads_no_layout_library():
    loaded = run(sys.executable, "-X", "importtime", "-m", "sweep", "design", *ROGERS_FLAGS).stderr
    assert "sweep.antenna.design" in loaded
    assert not re.search("ezdxf|gerber_writer|skrf", loaded)


@pytest.mark.slow
@needs("kicad")
@pytest.mark.parametrize("name", BOARDS)
def test_kicad_pours_a_ground_and_finds_no_fault(name, tmp_path, monkeypatch):
    monkeypatch.setenv("KICAD_CONFIG_HOME", str(tmp_path / "settings"))
    geometry = BOARDS[name]
    side, (x, y), feed = write(geometry, tmp_path), geometry.feed.at, geometry.feed
    a, b = geometry.a, geometry.b
    places = {
        "pin": (x + feed.drill / 2 + RING - 0.03, y),
        "beside the pin": (x + feed.ground_hole / 2 - 0.03, y),
        "capacitor's gap": (x, y + feed.drill / 2 + RING + GAP / 2),
        "rim": (x + feed.ground_hole / 2 + 0.03, y),
        "flange": (x, y - feed.ground_hole / 2 - 0.4),
        "lower left": (0.5, 0.5),
        "upper left": (0.5, b - 0.5),
        "outside": (a + 0.1, b / 2),
    }
    points = (f"{x - a / 2},{b / 2 - y}" for x, y in places.values())
    script = Path(__file__).with_name("kicad_board.py")
    edge = ",".join(str(way * side / 2) for way in (-1, -1, 1, 1))
    found = json.loads(run(SYSTEM_PYTHON, script, tmp_path, edge, *points).stdout)
    front, back = (dict(zip(places, found[face], strict=True)) for face in FACES)

    assert found["violations"] == []
    assert (found["front_pour_mm2"], front["outside"]) == (0, [])
    assert (front["pin"], back["pin"], back["beside the pin"]) == (["1"], ["1"], [])
    bare = {face: dict(zip(places, found[f"{face}_bare"], strict=True)) for face in FACES}
    assert bare["front"]["pin"]
    assert bare["front"]["capacitor's gap"] == (not feed.capacitor)
    assert bare["front"]["outside"] == (not geometry.mask)
    assert (bare["back"]["pin"], bare["back"]["flange"]) == (True, True)
    assert bare["back"]["beside the pin"] == (name == "suspended")
    patch = ["3"] if geometry.feed.capacitor else ["1"]
    assert front["capacitor's gap"] == ([] if geometry.feed.capacitor else patch)
    for corner in ("lower left", "upper left"):
        is_cut = geometry.cut_corners == corner.replace(" ", "-")
        assert front[corner] == ([] if is_cut else patch)
    if name == "suspended":
        assert (found["back_pour_mm2"], back["flange"]) == (0, [])
    else:
        assert (side - 1.5) ** 2 - 20 < found["back_pour_mm2"] < side**2
        assert ("2" in back["rim"], back["flange"]) == (True, ["2", "pour"])


def test_holes_that_break_through_an_edge_add_no_copper_beyond_it(tmp_path):
    write(built(rectangle(12, 12), Feed(Point(1.2, 6), 1.27, 1.5, 6, 2.2), 14), tmp_path)
    patch, _, ground = Footprint.from_file(tmp_path / "patch.kicad_mod").pads
    for pad, left in ((patch, -6), (ground, -7)):
        xs = [pad.position.X + corner.X for corner in pad.customPadPrimitives[0].coordinates]
        assert min(xs) == pytest.approx(left, abs=1e-3)


@pytest.mark.slow
@needs("gerbv")
@pytest.mark.parametrize("name", BOARDS)
def test_gerbv_sees_the_board(name, tmp_path):
    geometry = BOARDS[name]
    side, a, b, feed = write(geometry, tmp_path), geometry.a, geometry.b, geometry.feed
    pad = feed.drill + 2 * RING
    seen = gerbv(tmp_path, side)
    left, bottom, close = (side - a) / 2, (side - b) / 2, 1.5 * seen["gtl"].pixel
    x, y = left + geometry.feed.at.x, bottom + geometry.feed.at.y

    outside = side + 0.025  # the edge is the middle of its line
    assert seen["gko"].box == pytest.approx([0, 0, outside, outside], abs=close)
    assert seen["gtl"].box == pytest.approx([left, bottom, left + a, bottom + b], abs=close)
    assert seen["gtl"].area == pytest.approx(a * b - geometry.cut**2, rel=0.008)
    assert seen["gtl"](left + 0.5, bottom + 0.5) == (geometry.cut_corners != "lower-left")
    assert seen["drl"].box == pytest.approx(
        np.add([x, y, x, y], [-feed.drill / 2] * 2 + [feed.drill / 2] * 2), abs=close
    )

    def edges(layer):
        """The radii, out to 2.3 mm from the probe, at which the layer begins or ends."""
        radii = np.arange(0, 2.3, 0.005)
        ink = np.array([seen[layer](x, y - radius) for radius in radii])
        assert ink[0]
        return pytest.approx(list(radii[1:][ink[1:] != ink[:-1]]), abs=close)

    front = [pad / 2, pad / 2 + GAP] if feed.capacitor else []
    back = [pad / 2, feed.ground_hole / 2]
    assert (edges("gtl"), edges("gts")) == (front, front)
    if name == "suspended":
        assert seen["gbl"].area == pytest.approx(pi * pad**2 / 4, rel=0.1)
        assert seen["gbs"].area > 0.99 * side**2
    else:
        assert seen["gbl"].area == pytest.approx(side**2, rel=0.01)
        assert (edges("gbl"), edges("gbs"), seen["gbs"](1, 1)) == (back, back, False)
    assert seen["gts"](left - 1, side / 2) == seen["gts"](side / 2, side / 2) == (not geometry.mask)

    label, mask = (seen["gbo"], seen["gbs"]) if name == "tiny" else (seen["gto"], seen["gts"])
    assert not (label.ink & mask.ink).any()
    assert min(*label.box, *(side - label.box)) > 0.5
    assert name == "tiny" or label.box[1] > bottom + b + 4 or label.box[3] < bottom - 4


@pytest.mark.slow
@needs("gerbv")
def test_the_ordered_board_has_the_hand_that_its_notes_name(saved):
    hand, _, folder = saved
    seen = gerbv(folder, 299.792458 / 2.4)
    patch, hole = (seen[layer].box.reshape(2, 2) for layer in ("gtl", "drl"))
    assert hand_of(*np.ptp(patch, axis=0), *(hole.mean(0) - patch.mean(0))) == hand
    assert (folder / "zip" / "README.txt").read_text("ascii").startswith(f"{hand.upper()} 2400 MHz")


@pytest.mark.slow
@needs("pdftoppm")
@pytest.mark.parametrize(
    ("geometry", "papers", "words"),
    [
        (
            SHEET_METAL,
            ("A4", "A3"),
            ("a 146.00", "feed y 30.00", "15.00", "3.9 pF", "⌀ 4.60", "hole of 10.00 mm"),
        ),
        (BOARDS["suspended"], ("A4", "A4"), ("b 50.00", "air 4.00", "4.80", "36.00", "⌀ 1.50")),
    ],
)
def test_the_sheet_prints_at_full_size(geometry, papers, words, tmp_path):
    write(geometry, tmp_path)
    sheet = tmp_path / "sheet.pdf"
    text = " ".join(run("pdftotext", sheet, "-").stdout.split())
    assert [word for word in words if word not in text] == []
    assert tuple(re.findall(r"\((A\d)\)", run("pdfinfo", "-l", 2, sheet).stdout)) == papers
    run("pdftoppm", "-png", "-r", 254, sheet, tmp_path / "page")
    for page, width in ((1, geometry.a), (2, geometry.board.ground_x)):
        ink = Picture(tmp_path / f"page-{page}.png", 0.1).ink
        upright = 0.1 * np.flatnonzero(ink.sum(axis=0) * 0.1 > 0.75 * width)
        middle = 0.1 * ink.shape[1] / 2
        for edge in (middle - width / 2, middle + width / 2):
            assert abs(upright - edge).min() < 0.15


@pytest.mark.parametrize(("name", "way"), [("plain", 1), ("tiny", -1)])
def test_the_label_reads_forward_from_its_own_side(name, way):
    """Of "RHCP 2400 MHz", the R is drawn first. On the back, it is at the right from the front."""
    artwork = Artwork(BOARDS[name], "rhcp", 2.4)
    order = ZipFile(io.BytesIO(gerber.archive(artwork)))
    [silkscreen] = (order.read(file).decode() for file in order.namelist() if "Silk" in file)
    first_x = int(re.search(r"(?m)^X(\d+)Y", silkscreen)[1]) / 1e6
    assert way * (artwork.side_x / 2 - first_x) > 2


def test_each_gerber_file_states_the_function_that_its_name_promises(saved):
    """The functions are those of Ucamco's specification of Gerber X2."""
    functions = {
        "gtl": "Copper,L1,Top",
        "gbl": "Copper,L2,Bot",
        "gts": "Soldermask,Top",
        "gbs": "Soldermask,Bot",
        "gto": "Legend,Top",
        "gko": "Profile,NP",
    }
    order = ZipFile(saved[2] / "gerber.zip")
    for suffix, function in functions.items():
        [name] = (name for name in order.namelist() if name.endswith(suffix))
        assert f"TF.FileFunction,{function}" in order.read(name).decode()
