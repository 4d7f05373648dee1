"""What the kind of feed means for the rest of a config."""

import pytest
from helpers import LINE_FED

import sweep
from sweep.config.load import load

BOTH = LINE_FED | {"feed": ["probe", "line"]}
EXISTING = {"a_mm": 11.5, "b_mm": 11.7}


@pytest.mark.slow
@pytest.mark.parametrize("as_column", [False, True])
def test_each_point_has_the_shape_and_the_copper_of_its_own_design(as_column):
    board = {name: value for name, value in LINE_FED.items() if name != "feed"}
    board |= {"x": "best", "metal_thickness": "35 um"}
    feeds = {"feed": ["probe", "line"]}
    ds = sweep.run(
        {"parameters": board, "cases": feeds} if as_column else {"parameters": board | feeds}
    )
    assert ds["shape"].values.tolist() == ["nearly_square", "truncated"]
    for number, feed in enumerate(feeds["feed"]):
        alone = sweep.design(**board, feed=feed)
        for name in ("a_mm", "b_mm", "cut_mm", "feed_y_mm", "s11_db"):
            assert ds[name].values[number] == pytest.approx(alone.get(name, 0), 1e-9)


@pytest.mark.slow
def test_a_ranked_point_leaves_the_other_feeds_parts_behind():
    parts = {"probe_diameter": "0.9 mm", "series_capacitor": "best", "line_length_mm": 18}
    ds = sweep.run({"parameters": BOTH | parts | {"x": 1}, "best": {"by": "cut_mm"}})
    expected = sweep.design(**LINE_FED, line_length_mm=18, x=1)
    assert sweep.design(from_result=ds) == expected
    assert ds.best_transformer_width_mm[0] == pytest.approx(expected["transformer_width_mm"])
    assert sweep.design(from_result=ds, rank=2, feed="line", shape="truncated") == expected


def test_an_existing_patch_needs_no_feed_point_and_no_cuts():
    plain = sweep.design(**LINE_FED, **EXISTING)
    assert (plain["hand"], plain["feed_x_mm"], plain["feed_y_mm"]) == ("linear", 5.75, 0)
    assert sweep.design(**LINE_FED, **EXISTING, feed_x_mm=5.75, feed_y_mm=0) == plain
    for corners, hand in (("lower-left", "rhcp"), ("upper-left", "lhcp")):
        assert sweep.design(**LINE_FED, **EXISTING, cut_mm=2, cut_corners=corners)["hand"] == hand


def test_only_the_rows_with_a_line_must_be_fed_at_the_edge():
    board = {name: value for name, value in LINE_FED.items() if name != "feed"}
    board |= EXISTING | {"metal_thickness": "35 um"}
    cases = {"feed": ["probe", "line"], "feed_x_mm": [3, 5.75], "feed_y_mm": [3, 0]}
    assert load({"parameters": board, "cases": cases}).sizes == {"case": 2}
    with pytest.raises(sweep.ConfigError, match="turn the drawing"):
        load({"parameters": board, "cases": cases | {"feed_x_mm": [5.75, 3]}})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shape": "nearly_square"}, "shape: .* Make the shape `truncated`"),
        ({"laminate": "air"}, "feed: a line is etched"),
        ({"eps_r": [1.05, 1.2]}, "feed: a line is etched"),
        ({"air_gap": ["1 mm", "2 mm"]}, "air_gap: a line needs its laminate to lie on the ground"),
        ({"probe_diameter": "1 mm"}, "probe_diameter: only a probe feed"),
        ({"series_capacitor": "best"}, "series_capacitor: only a probe feed"),
        ({"feed": "probe", "transformer_width": "1 mm"}, "transformer_width: only a line feed"),
        ({"cut_corners": "upper-left"}, "cut_corners: .* the hand decides"),
        (EXISTING | {"feed_x_mm": 0, "feed_y_mm": 5.85}, "feed_y_mm: .* turn the drawing"),
        (EXISTING | {"a_mm": [11.5, 12], "feed_x_mm": 5.75}, "feed_x_mm: .* turn the drawing"),
        ({"a_mm": 11.5}, "needs b_mm too"),
        (EXISTING | BOTH, "needs feed_x_mm, feed_y_mm too"),
    ],
)
def test_what_cannot_go_with_the_feed_is_refused(changes, message):
    with pytest.raises(sweep.ConfigError, match=message):
        load({"parameters": LINE_FED | changes})


@pytest.mark.parametrize(
    "changes",
    [
        {"shape": ["nearly_square", "truncated"]},
        {"air_gap": ["0 mm", "2 mm"], "laminate": ["air", "FR-4"]},
        BOTH | {"air_gap": "2 mm"},
        {"ground_hole": "none", "series_capacitor": "none"},
    ],
)
def test_a_sweep_in_which_some_point_works_is_run(changes):
    assert sweep.run({"parameters": LINE_FED | changes, "outputs": ["buildable"]}).buildable.any()


def test_rows_that_each_lack_something_are_refused():
    cases = {"air_gap": ["2 mm", "0 mm"], "shape": ["truncated", "nearly_square"]}
    with pytest.raises(sweep.ConfigError, match="lie on the ground"):
        load({"parameters": LINE_FED, "cases": cases})


def test_a_tolerance_on_the_place_of_a_line_is_warned_of():
    (note,) = load({"parameters": LINE_FED, "tolerances": {"feed_position": "0.1 mm"}}).notes
    assert "no effect" in note
