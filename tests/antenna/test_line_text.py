"""What is said of a line-fed design, and of a rectangular ground."""

import re
from pathlib import Path

import pytest
from helpers import LINE_FED, ROGERS
from quick_designs import skip_slow_work

import sweep
from sweep.config.load import load
from sweep.designing import request, saving
from sweep.finding import reading
from sweep.finding.search.space import spaces
from sweep.results.summary import assumptions

GPS = {"frequency": "1575.42 MHz", "thickness": "1.524 mm", "laminate": "RO4003C", "feed": "line"}
EXISTING = LINE_FED | {"a_mm": 11.5, "b_mm": 11.7, "cut_mm": 2}


def text(**parameters):
    return " ".join(sweep.explain(**parameters).split())


def test_the_text_has_the_line_and_the_patchs_place():
    said = text(
        **EXISTING,
        ground="30 x 41.7 mm",
        transformer_width_mm=0.9,
        transformer_length_mm=8,
        line_length_mm=17,
        solder_mask="25 um",
    )
    assert re.search(r"Transformer 0\.900 mm wide \(9\d Ω\) and 8\.000 mm long", said)
    assert re.search(r"Line 3\.0\d\d mm wide \(50 Ω\) and 9\.000 mm long", said)
    assert "30 × 41.7 mm (x by y); the patch is 2.00 mm above its middle" in said
    assert "mask over the line is not modelled" in said
    assert "probe" not in said.lower()
    assert "Transformer none" in text(**EXISTING)
    lengths = {"transformer_length_mm": 8, "line_length_mm": 8}
    assert "Line none" in text(**EXISTING, transformer_width_mm=1, **lengths)


def test_a_board_that_is_too_short_is_told_a_length_that_works():
    assert not sweep.design(**GPS, ground="90 x 70 mm")["buildable"]
    said = text(**GPS, ground="90 x 70 mm")
    length = re.search(r"too short for the line: .* Give (\d+) mm or more", said)[1]
    longer = sweep.design(**GPS, ground=f"90 x {length} mm")
    assert (longer["meets_spec"], longer["in_model_range"]) == (True, True)


def test_a_ground_under_the_patch_is_refused_with_a_size_that_works():
    with pytest.raises(sweep.ConfigError, match="the ground is too small") as refusal:
        sweep.design(**GPS, ground="40 x 130 mm")
    size = re.search(r"needs (.* mm) or more", str(refusal.value))[1]
    assert sweep.design(**GPS, ground=size)["meets_spec"]
    with pytest.raises(sweep.ConfigError, match="`ground_y`: the ground is too small"):
        sweep.design(**ROGERS, ground_y="20 mm")


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (GPS | {"eps_r": 12, "thickness": "1.27 mm"}, "too narrow to etch: .* `feed: probe`"),
        (EXISTING | {"transformer_width_mm": 0.1}, "too narrow to etch: .* Give a wider one"),
        (LINE_FED | {"impedance": 300}, "reference impedance is too narrow"),
        (EXISTING | {"transformer_width_mm": 8}, "8 mm wide at the patch, where only 7.5 mm"),
        (LINE_FED | {"line_length_mm": 3}, "edge is only 3 mm from the patch"),
    ],
)
def test_a_line_that_cannot_be_built_says_why(asked, words):
    assert not sweep.design(**asked)["buildable"]
    assert re.search(words, text(**asked))


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (ROGERS | {"ground": "50 x 110 mm"}, "a ground whose sides differ by more than 2 to 1:"),
        (ROGERS | {"ground": "60 x 36 mm"}, "a ground under 1.3 times the patch:"),
        (EXISTING | {"transformer_width_mm": 6}, "a line that covers over"),
        (EXISTING | {"ground": "30 mm", "line_length_mm": 18}, "a line-fed patch so near an edge"),
    ],
)
def test_what_is_beyond_the_models_range_is_named(asked, words):
    assert not sweep.design(**asked)["in_model_range"]
    assert f"No field solver has checked {words}" in text(**asked)


@pytest.mark.parametrize(
    ("ground", "sentence"),
    [
        ({"ground": "82 x 98 mm"}, "is 82 mm along x and 98 mm along y."),
        (
            {"ground": ["60 mm", "82 x 98 mm", "infinite"]},
            "is 60 to 82 mm along x and 60 to 98 mm along y, or infinite.",
        ),
        ({"ground_y": "98 mm"}, "is one wavelength (125 mm) along x, and 98 mm along y."),
    ],
)
def test_the_summary_states_both_sides_of_the_ground(ground, sentence):
    said = assumptions(load({"parameters": ROGERS | ground}), has_yield=False)
    assert said[0].startswith(f"The ground {sentence}")


@pytest.mark.slow
def test_a_saved_design_is_loaded_whole(tmp_path, monkeypatch):
    skip_slow_work(monkeypatch)
    asked = GPS | {"ground": "90 x 110 mm", "hand": "lhcp"}
    sweep.design(**asked, out=tmp_path)
    made, loaded = request.design(asked), saving.load(tmp_path)
    assert loaded.geometry == made.geometry == loaded.changed().geometry
    assert sweep.explain(tmp_path) == sweep.explain(**asked)
    assert Path(tmp_path / "patch.s1p").read_text().startswith("! S11 at the board's edge")


def test_a_search_tries_lines_unless_a_probe_is_held_and_keeps_both_sides_within_the_size():
    def tried(**held):
        asked = reading.request_of({"band": "5790-5810 MHz", "max_size": "40 mm", **held})
        return {(space.construction.name, space.fixed["feed"]) for space in spaces(asked)}

    assert tried(feed="line", ground="30 x 40 mm") == {("line-fed board", "line")}
    assert tried(feed="line", ground="30 x 45 mm") == set()
    assert tried(feed="line", ground="30 x 45 mm", max_size="30 x 45 mm")
    assert not tried(ground="45 x 30 mm", max_size="30 x 45 mm")
    assert {feed for _, feed in tried()} == {"probe", "line"}
    for held in (
        {"probe_diameter": "1 mm"},
        {"series_capacitor": "best"},
        {"shape": "nearly_square"},
    ):
        assert {feed for _, feed in tried(**held)} == {"probe"}


@pytest.mark.slow
def test_the_text_gives_the_cone_and_says_where_it_is_less_sure():
    asked = GPS | {"ground": "100 x 140 mm"}
    plain, cone = (" ".join(sweep.explain(**asked, coverage=c).split()) for c in (None, "45 deg"))
    values = sweep.design(**asked, coverage="45 deg")
    assert f"Beamwidth {values['beamwidth_deg']:.0f}°" in plain
    assert f"Worst within 45° gain {values['coverage_gain_dbic']:.1f} dBic" in cone
    assert ("own radiation" in cone, "own radiation" in plain) == (True, False)
    assert "1.2 wavelengths" not in cone
    assert "1.2 wavelengths" in " ".join(
        sweep.explain(**asked | {"ground": "200 x 240 mm"}, coverage=45).split()
    )
