"""What the notes tell whoever makes the antenna."""

import json
import sys

import pytest
from gerber_image import needs, run
from helpers import ROGERS
from quick_designs import order, skip_slow_work

import sweep
from sweep.charts import style
from sweep.designing import drawing, request
from sweep.fabrication import files, notes
from sweep.fabrication.artwork import Artwork
from sweep.fabrication.feeds import cautions

AIR = {"frequency": "915 MHz", "thickness": "15 mm", "laminate": "air", "ground": "250 mm"}
COPPER = {"a_mm": 32, "b_mm": 33, "feed_x_mm": 4.5, "feed_y_mm": 11}
AWKWARD = 'Ωmega "x") $\\frac{$ 50%\n板\\'


def notes_of(**asked):
    return "\n".join(notes.stack(Artwork.of(request.design(asked))))


def test_the_notes_name_the_laminate_the_copper_and_the_connector():
    text = notes_of(**ROGERS, metal_thickness="70 um")
    for words in ("RO4003C", "1.524 mm of dielectric", "core", "(2 oz)", "pin of 1.27 mm", "flush"):
        assert words in text
    assert "FR-4" not in text
    assert "sheet metal, 0.5 mm thick" in notes_of(**AIR, metal_thickness="0.5 mm")
    foam = AIR | {"laminate": None, "eps_r": 1.07, "loss_tangent": 0.001}
    assert "foam is as large as the ground" in notes_of(**foam)


def test_the_text_gives_sheet_metal_the_hole_that_its_capacitor_bridges():
    assert "in a 2.87 mm hole" in sweep.explain(**AIR, series_capacitor="2.2 pF")


def test_a_laminate_that_retune_listed_is_not_ordered_as_a_product():
    fitted = [{"name": "measured", "eps_r": 3.66, "loss_tangent": 0.003}]
    text = notes_of(**ROGERS | {"laminate": "measured"}, laminates=fitted)
    assert ("same batch" in text, "3.66" in text) == (True, False)


@pytest.mark.slow
def test_the_name_and_the_batch_last_through_retuning_and_tuning(tmp_path, monkeypatch):
    skip_slow_work(monkeypatch)
    first, built, retuned = tmp_path / "first", tmp_path / "built", tmp_path / "first" / "retuned"
    patch = sweep.design(**ROGERS, out=first)
    sweep.design(**ROGERS, **{name: patch[name] for name in COPPER}, eps_r=3.66, out=built)
    sweep.retune(first, built / "patch.s1p")
    assert "same batch" not in order(first)

    record = json.loads((retuned / "design.json").read_text())
    del record["retuned"]  # as a release saved it
    (retuned / "design.json").write_text(json.dumps(record))
    sweep.tune(retuned)
    elsewhere = (retuned / "tuned").rename(tmp_path / "elsewhere")
    sweep.tune(elsewhere)
    for folder in (retuned, elsewhere, elsewhere / "tuned"):
        assert "RO4003C, from the same batch" in order(folder)
        assert "permittivity" not in order(folder)
    described = (elsewhere / "design.txt").read_text("utf-8")
    assert ("RO4003C" in described, "Simulated at 2.4 GHz" in described) == (True, True)


@pytest.mark.slow
@needs("kicad")
@needs("pdftotext")
def test_a_laminates_name_stays_text(tmp_path):
    own = [{"name": AWKWARD, "eps_r": 3.5, "loss_tangent": 0.002}]
    antenna = request.design(ROGERS | {"laminate": AWKWARD, "laminates": own, "air_gap": "2 mm"})
    for name, content in files.contents(Artwork.of(antenna)).items():
        (tmp_path / name).write_bytes(content)
    name = AWKWARD.replace("\n", " ")
    assert name in order(tmp_path)
    script = "import pcbnew, sys; print(ascii(pcbnew.FootprintLoad(sys.argv[1], 'patch')"
    read_by_kicad = run("/usr/bin/python3", "-c", f"{script}.GetDescription()))", tmp_path).stdout
    assert ascii(name)[1:-1] in read_by_kicad
    assert '"x") $\\frac{$ 50%' in run("pdftotext", tmp_path / "sheet.pdf", "-").stdout
    assert "$\\frac{$ 50%" in style.render(drawing.draw(antenna), "svg").decode().replace(
        "\\$", "$"
    )


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"ground": "36 mm"}, ["room for a flange of only"]),
        ({"ground_hole": "12.5 mm"}, ["too wide for an SMA's 12.7 mm flange"]),
        ({"ground": "36 mm", "ground_hole": "12.5 mm"}, ["room for a flange", "no landing"]),
        ({"ground_hole": "1.87 mm"}, ["needs 0.18, and the gap around the pad is 0.1 mm wide"]),
        ({"ground_hole": "2.13 mm"}, []),
        ({"ground": "36 mm", "ground_hole": "none"}, []),
    ],
)
def test_cautions(changes, expected):
    antenna = request.design(ROGERS | COPPER | changes)
    found = cautions(antenna)
    assert len(found) == len(expected)
    for words, caution in zip(expected, found, strict=True):
        assert words in caution
        assert caution in notes.order(Artwork.of(antenna))


@pytest.mark.slow
def test_cautions_load_no_drawing_library():
    code = "import sys, sweep.fabrication.feeds; print('matplotlib' in sys.modules)"
    assert run(sys.executable, "-c", code).stdout == "False\n"
