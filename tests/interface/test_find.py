import json
import re
from pathlib import Path

import numpy as np
import pytest
from oracles.every_buyable_antenna import CAPACITORS, SPACERS

import sweep

pytestmark = pytest.mark.filterwarnings("ignore:Only .* of those built")

S_BAND = {"band": "2240-2250 MHz", "min_gain": 6, "max_size": "82 mm", "max_height": "5 mm"}
S_BAND_FLAGS = ("--band", "2240-2250MHz", "--min-gain", 6, "--max-size", "82mm", "--max-height=5mm")
BOARD = {"band": "2240-2250 MHz", "laminate": "RO4003C", "thickness": "1.524 mm", "ground": "80 mm"}
RFID = {"band": ("902 MHz", "928 MHz"), "min_gain": 8, "max_size": "300 mm", "vswr": 1.5}


def assert_remade(antenna):
    again = sweep.design(**antenna["parameters"])
    np.testing.assert_equal(again, {name: antenna[name] for name in again})


@pytest.mark.slow
def test_each_antenna_meets_the_request_is_buyable_and_is_remade():
    found = sweep.find(**RFID, max_height="20 mm", hand="lhcp", laminate=["air", "FR-4"])
    assert {antenna["construction"] for antenna in found} == {"sheet metal", "board over air"}
    for antenna in found:
        assert_remade(antenna)
        given = antenna["parameters"]
        assert (antenna["hand"], antenna["in_model_range"]) == ("lhcp", True)
        assert antenna["band_vswr"] <= 1.5 / 1.25
        assert antenna["band_axial_ratio_db"] <= 3
        assert antenna["realized_gain_dbic"] >= 8
        assert antenna["ground"] <= 300
        layers = [given["thickness"], given.get("air_gap") or given["metal_thickness"]]
        sizes = [float(layer.removesuffix(" mm")) for layer in layers]
        assert antenna["height_mm"] == pytest.approx(sum(sizes))
        assert sum(sizes) <= 20
        assert max(sizes) in SPACERS
        assert given["series_capacitor"] in [value.replace(".0 ", " ") for value in CAPACITORS]


@pytest.mark.slow
def test_what_is_given_is_held():
    held = {"shape": "truncated", "ground": "77.5 mm", "thickness": "2 mm", "air_gap": "2 mm"}
    tolerances = {"eps_r": "2 %", "air_gap": "5 %", "thickness": "0.1 mm", "samples": 100}
    (found,) = sweep.find(band="2240-2250 MHz", eps_r=2.5, tolerances=tolerances, **held)
    assert_remade(found)
    assert (held | {"eps_r": 2.5}).items() <= found["parameters"].items()
    in_full = tolerances | {"eps_r": 0.05, "air_gap": "0.1 mm", "etching": "0.05 mm"}
    assert in_full.items() <= found["parameters"]["tolerances"].items()


@pytest.mark.slow
def test_a_tolerance_goes_only_to_the_constructions_that_have_its_part():
    found = sweep.find(**BOARD, tolerances={"feed_position": "0.3 mm", "air_gap": "0.2 mm"})
    given = {each["construction"]: each["parameters"]["tolerances"] for each in found}
    assert {name: (t.get("feed_position"), t.get("air_gap")) for name, t in given.items()} == {
        "board over air": ("0.3 mm", "0.2 mm"),
        "plain board": ("0.3 mm", None),
        "line-fed board": (None, None),
    }


@pytest.mark.slow
def test_the_command_leads_with_the_antenna_most_likely_to_work(cli):
    likeliest = json.loads(cli("find", *S_BAND_FLAGS, "--json").out)[0]
    with pytest.warns(sweep.SweepWarning, match='Only .*`by="yield"`'):
        widest = sweep.find(**S_BAND)[0]
    assert likeliest["yield_percent"] > 80 > widest["yield_percent"]
    assert likeliest["margin_percent"] < widest["margin_percent"]


@pytest.mark.slow
def test_the_folder_has_the_winner_a_report_and_a_config_that_contains_it(cli):
    name = "<i>no: #1</i>"
    Path("own.csv").write_text(f"name,eps_r,loss_tangent,thicknesses\n{name},2.6,0.001,1 mm\n")
    flags = (*S_BAND_FLAGS, "--vswr", 1.5, "--laminates", "own.csv", "--laminate", name)
    status, out, err = cli("find", *flags, "-o", "found")
    assert status == 0, err
    assert f"1 mm {name} over" in out
    assert "εr ±0.052, thickness ±10 %" in out
    page = Path("found/report.html").read_text(encoding="utf-8")
    assert "<i>" not in page
    assert "&lt;i&gt;no: #1" in page
    links = re.findall(r'href="(.*?)"', page)
    assert "gerber.zip" in links
    assert all(Path("found", link).is_file() for link in links)
    assert all(f'alt="{plot}' in page for plot in ("S11", "Axial ratio", "Radiation pattern"))
    assert "a VSWR within 1.9</th>" in page  # just beyond the limit

    Path("own.csv").unlink()
    saved = json.loads(Path("found/design.json").read_text(encoding="utf-8"))
    ds = sweep.run("found/sweep.yaml")
    place = {axis: saved["parameters"][axis] for axis in ds.meets_spec.dims}
    point = ds.sel({axis: np.inf if value == "none" else value for axis, value in place.items()})
    assert ds.meets_spec.size > 10
    for quantity in ("a_mm", "feed_x_mm", "yield_percent", "meets_spec"):
        assert point[quantity].item() == saved["values"][quantity]
    assert point.acceptable
    assert "not feasible" not in sweep.explain("found")


@pytest.mark.slow
def test_an_infinite_ground_is_called_so(cli):
    out = cli("find", "--band=2240-2250MHz", "--laminate=air", "--ground=infinite").out
    assert " ".join(out.split()).count("an infinite ground") == 2
    assert "inf mm" not in out


@pytest.mark.slow
def test_a_clear_no_saves_nothing(cli):
    flags = ("--band", "2025-2290MHz", "--laminate", "air,FR4", "--max-height", "5mm")
    status, out, _ = cli("find", *flags, "--ground", "82mm", "-o", "found")
    assert status == 0
    assert out.startswith("No antenna that was searched")
    assert "Narrow --band to" in out
    assert not Path("found").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--band", "26MHz"), "--band: give the edges"),
        (("--band", "928-902MHz"), "--band: the edges of '928-902MHz' are reversed"),
        (("--band", "902-928MHz", "--max-size", "300"), "--max-size: the number has no unit"),
        (("--band", "902-928MHz", "--max-height", "0mm"), "--max-height: 0 mm is out of range"),
        (("--band", "902-928MHz", "--max-size", "8x9x1cm"), "--max-size: '8x9x1cm' is not two"),
        (("--band", "902-928MHz", "--by", "coverage"), "--by: this needs a cone"),
        (("--band", "902-928MHz", "--min-coverage-gain", 0), "--min-coverage-gain: this needs a"),
        (("--band", "902-928MHz", "--min-beamwidth", 200), "--min-beamwidth: 200 deg is out of"),
        (("--band", "902-928MHz", "--by", "gian"), "--by: 'gian' is not a choice. Did you mean"),
        (("--band", "902-928MHz", "--laminate", "5870"), "--thickness: no stock thicknesses"),
        (("--band", "902-928MHz", "-o", "."), "holds files that sweep did not write"),
    ],
)
def test_bad_flags(cli, flags, message):
    Path("mine.txt").touch()
    status, out, err = cli("find", *flags)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"vswr": [1.5, 2]}, "`vswr`: a search holds one value"),
        ({"band": ["865-868 MHz", "902-928 MHz"]}, "`band`: a search holds one value"),
        ({"criteria": "paper"}, "`criteria`: the search judges by the specification"),
        ({"a_mm": 30}, "`a_mm`: the search chooses the copper"),
        ({"feed_y": 0.3}, "`feed_y`: the search chooses the copper"),
    ],
)
def test_bad_keywords(given, message):
    with pytest.raises(sweep.ConfigError, match=message):
        sweep.find(**S_BAND | given)
