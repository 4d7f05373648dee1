"""A ground that is given by both its sides."""

import json

import pytest
from helpers import ROGERS, ROGERS_FLAGS

import sweep
from sweep.config.load import load
from sweep.results import labels
from sweep.results.view import View

NEW = ROGERS | {"metal_thickness": "35 um"}  # no release ran this, so its columns keep no labels


def sides(**config):
    study = load(config)
    return [study.inputs[name].values.tolist() for name in ("ground", "ground_y")], study.sizes


@pytest.mark.parametrize(
    "written",
    [
        {"ground": "82 x 98 mm"},
        {"ground": "82x98mm"},
        {"ground": "82mmX98mm"},
        {"ground": "8.2 cm × 98 mm"},
        {"ground": "8,2*9,8 cm"},
        {"ground": "82 mm x 98"},
        {"ground": "8.2×10¹ × 98 mm"},
        {"ground (cm)": "8.2 x 9.8"},
        {"ground": "82 mm", "ground_y": "98 mm"},
    ],
)
def test_each_spelling_gives_both_sides(written):
    assert sides(parameters=ROGERS | written) == ([82, 98], {})


def test_a_power_of_ten_is_one_side():
    inputs = load({"parameters": ROGERS | {"ground": "8.2x10^1 mm"}}).inputs
    assert (inputs["ground"].values, "ground_y" in inputs) == (82, False)


def test_a_list_is_one_axis_and_may_hold_squares():
    squares = {"start": "50 mm", "stop": "60 mm", "num": 2}
    found = sides(parameters=ROGERS | {"ground": ["3 x 4 in", squares, "infinite"]})
    inf = float("inf")
    assert found == ([[76.2, 50, 60, inf], [101.6, 50, 60, inf]], {"ground": 4})
    (note,) = load({"parameters": ROGERS | {"ground": ["65 mm", "65 x 98 mm"]}}).notes
    assert "labelled by the side along x" in note


def test_cells_give_both_sides(table):
    file = table("vswr;Ground (mm)\n2;82,5 x 98\n2;70\n2;6 x 9 cm\n")
    assert sides(parameters=NEW, cases=str(file)) == ([[82.5, 70, 60], [98, 70, 90]], {"case": 3})


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"ground": "82 x 98"}, "parameters.ground: the number has no unit"),
        ({"ground": ["60 mm", "82 x 98 x 1.6 mm"]}, r"ground\[2\]: .* is not two sides"),
        ({"ground": "82 x"}, "is not two sides"),
        ({"ground": "82 x -98 mm"}, "out of range"),
        ({"ground": "82 x 98 mm", "ground_y": "98 mm"}, "ground_y is given too"),
        ({"ground_y": "98 mm", "ground": "82 x 98 mm"}, "ground_y is given too"),
        ({"ground": "82 mm x infinite"}, "parameters.ground: one side of the ground is infinite"),
        ({"ground": ["60 mm", "infinite"], "ground_y": "98 mm"}, "one side .* is infinite"),
        ({"ground_y": "infinite"}, "parameters.ground_y: one side"),
        ({"ground_x": "82 mm"}, "Did you mean 'ground'"),
    ],
)
def test_a_bad_ground_is_refused(config, message):
    with pytest.raises(sweep.ConfigError, match=message):
        load({"parameters": ROGERS | config})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vswr,ground\n2,60 mm\n2,1 x 2 x 3 mm\n", "row 3, column 'ground': .* not two sides"),
        ("vswr,ground\n2,60 mm\n2,60 mm x wide\n", "row 3, column 'ground': 'wide' is not"),
        ("ground,ground_y\n60 x 90 mm,90 mm\n", "row 1, column 'ground': .* ground_y is given too"),
    ],
)
def test_a_bad_cell_is_refused_by_its_row(table, text, message):
    with pytest.raises(sweep.ConfigError, match=message):
        load({"parameters": NEW, "cases": str(table(text))})


def test_a_flag_a_keyword_and_a_ranked_point_give_the_same_design(cli):
    expected = sweep.design(**ROGERS, ground="82 mm", ground_y="98 mm")
    assert sweep.design(**ROGERS, ground_mm="82 x 98") == expected
    printed = json.loads(cli("design", *ROGERS_FLAGS, "--ground", "82x98mm", "--json").out)
    assert (printed["a_mm"], printed["ground_y"]) == (expected["a_mm"], 98)
    grounds = {"ground": ["60 x 70 mm", "82 x 98 mm"], "x": "best"}
    ds = sweep.run({"parameters": ROGERS | grounds, "best": {"by": "ground_y", "goal": "max"}})
    assert sweep.design(from_result=ds) == expected
    assert "ground_y" not in sweep.design(from_result=ds, ground="70 mm")


@pytest.mark.slow
def test_charts_tell_apart_grounds_with_one_side_along_x():
    grounds = {"ground": ["65 x 98 mm", "65 mm", "65 x 80 mm"], "x": "best"}
    best = {"by": "ground_y", "goal": "min"}
    with pytest.warns(sweep.SweepWarning, match="side along x"):
        view = View(sweep.run({"parameters": ROGERS | grounds, "best": best}))
    assert labels.ticks(view, "ground", slice(None)) == ["65 × 98 mm", "65 mm", "65 × 80 mm"]
    assert view.best_position() == {"ground": 1}
