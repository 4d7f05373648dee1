"""A choice can be an axis or a column. Each point equals that of a sweep with one option."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROGERS, write_config

import sweep
from sweep.config.load import load
from sweep.engine.execute import Workers, in_memory
from sweep.engine.reductions import Column
from sweep.engine.schedule import Schedule
from sweep.jit.marks import formula
from sweep.model import wiring
from sweep.model.parameters import PARAMETERS
from sweep.model.rules import CONDITIONS, MAY_VARY, Quantity, Rulebook, boolean
from sweep.model.study import Input, Settings

SHAPES = ["truncated", "nearly_square"]
BOARD = ROGERS | {"x": [0.9, 1.1]}
BOTH = BOARD | {"shape": SHAPES}
EXISTING = {"a_mm": 32, "b_mm": 32.5, "feed_x_mm": 16, "feed_y_mm": 10}


def assert_same_values(part, alone):
    for name, expected in alone.data_vars.items():
        found = part[name].broadcast_like(expected).transpose(*expected.dims)
        np.testing.assert_array_equal(found, expected.broadcast_like(found), name)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "config"),
    [
        ({"series_capacitor": "best"}, {"hand": "lhcp"}),
        ({}, {"length_model": "kirschning_jansen", "q_model": "jackson"}),
    ],
)
def test_an_axis_of_shapes_equals_a_sweep_of_each(parameters, config):
    ds = sweep.run({"parameters": BOTH | parameters} | config)
    for shape in SHAPES:
        alone = sweep.run({"parameters": BOARD | parameters | {"shape": shape}} | config)
        assert_same_values(ds.sel(shape=shape), alone)
    assert ds.cut_mm.sel(shape="nearly_square").values.tolist() == [0, 0]
    assert ds.cut_corners.values.tolist() == ["upper-left" if parameters else "lower-left", "none"]
    assert "shape" not in ds.q_total.dims


def test_the_cut_corners_can_be_an_axis():
    corners, patch = ["upper-left", "lower-left"], ROGERS | EXISTING | {"b_mm": 32, "cut_mm": 3}
    ds = sweep.run({"parameters": patch | {"cut_corners": corners}, "outputs": ["hand"]})
    assert ds.hand.values.tolist() == ["lhcp", "rhcp"]


def test_a_table_can_hold_existing_patches_of_both_shapes():
    cases = {"shape": ["Truncated", "nearly square"], "cut_mm": [3, 0]}
    ds = sweep.run({"cases": cases, "parameters": ROGERS | EXISTING | {"air_gap": "0 mm"}})
    for case, own in enumerate([{"cut_mm": 3}, {}]):
        assert_same_values(ds.isel(case=case), sweep.run({"parameters": ROGERS | EXISTING | own}))


def test_shapes_can_be_required_reduced_ranked_and_designed():
    reduce = {
        "most_cut": {"of": "cut_mm", "op": "argmax", "over": "shape"},
        "uncut": {"of": "acceptable", "op": "count", "over": "x"},
    }
    ds = sweep.run({"parameters": BOTH, "require": {"cut_mm": {"max": 0}}, "reduce": reduce})
    assert ds.most_cut.values.tolist() == ["truncated"] * 2
    assert ds.uncut.values.tolist() == [0, 2]

    ds = sweep.run({"parameters": BOTH, "best": {"by": "cut_mm", "per": "shape"}, "outputs": []})
    assert ds.best_shape.values.tolist() == SHAPES
    for rank, shape in enumerate(SHAPES, 1):
        x = ds.best_x.sel(rank=rank).item()
        assert sweep.design(from_result=ds, rank=rank) == sweep.design(**ROGERS, shape=shape, x=x)


@pytest.mark.slow
def test_a_stored_sweep_of_shapes_has_its_summary_charts_and_export(cli, tmp_path):
    parameters = BOTH | {"band": "200 MHz"}
    config = write_config("c.yaml", parameters=parameters, best={"by": "gain_dbic"})
    status, out, err = cli("run", config, "-o", "out")
    assert status == 0, err
    assert "shape = " in out  # the nearest point to a band that none covers
    assert list((tmp_path / "out").rglob("*.png"))
    table = pd.read_csv(sweep.export("out", "t.csv")[0])
    assert set(zip(table["shape"], table["cut_corners"], strict=True)) == {
        ("truncated", "lower-left"),
        ("nearly_square", "none"),
    }


def test_a_column_of_shapes_that_was_a_label_keeps_its_variable_and_its_place(tmp_path):
    cells = ["Truncated", "Nearly square"]
    config = {"parameters": ROGERS, "outputs": ["a_mm"], "best": {"by": "a_mm", "goal": "max"}}
    with pytest.warns(sweep.SweepWarning, match="'shape' now counts as shape"):
        ds = sweep.run(config | {"cases": {"shape": cells}})
    assert ds["shape"].values.tolist() == cells
    assert ds["model.shape"].values.tolist() == SHAPES
    sides = [sweep.design(**ROGERS, shape=shape, x=1)["a_mm"] for shape in SHAPES]
    assert ds.a_mm.values.tolist() == sides
    assert [sweep.design(from_result=ds, rank=n)["a_mm"] for n in (2, 1)] == sorted(sides)
    header = pd.read_csv(sweep.export(ds, tmp_path / "t.csv")[0]).columns.tolist()
    assert header[header.index("a_mm") + 1] == "model.shape"


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"shape": ["truncated", "round"]}, r"shape\[2\]: 'round' is not a choice"),
        ({"shape": []}, "the list is empty"),
        ({"cut_corners": "upper-left"}, "Leave cut_corners out"),
        (EXISTING, "needs cut_mm"),
        (EXISTING | {"cut_mm": [0, 3]}, "a nearly square patch has no cuts"),
    ],
)
def test_faults_in_an_axis_of_shapes(parameters, message):
    with pytest.raises(sweep.ConfigError, match=message):
        load({"parameters": ROGERS | {"shape": SHAPES} | parameters})


@formula
def area(a: float, b: float) -> float:
    return a * b


@formula
def is_long(a: float) -> bool:
    return a > 2


def test_any_rules_can_depend_on_several_choices_that_vary(monkeypatch):
    book = Rulebook(list(PARAMETERS), CONDITIONS, MAY_VARY)
    cut, sides = {"shape": "truncated"}, {"a": "a_mm", "b": "b_mm"}
    book.formula(area, "s", rename=sides, when=cut | {"cut_corners": "lower-left"})
    book.alias("s", of="vswr", when={"shape": "nearly_square"})
    book.formula(is_long, boolean("long", "", ""), rename={"a": "a_mm"}, when=cut)
    book.constant(Quantity("never"), 1, when=cut | {"hand": "lhcp"})
    monkeypatch.setattr(wiring, "RULES", book.finish().rules)
    inputs = {
        "shape": Input(np.array(SHAPES), "shape"),
        "cut_corners": Input(np.array(["lower-left", "upper-left"]), "cut_corners"),
        "a_mm": Input(np.array(3.0)),
        "b_mm": Input(np.array(5.0)),
    }
    wired = wiring.Wiring(inputs, Settings())
    columns = {name: Column(wired.step(name)) for name in ("s", "long")}
    found = in_memory(Schedule({"shape": 2, "cut_corners": 2}, columns, []), Workers(1))
    np.testing.assert_array_equal(found["s"], [[15, np.nan], [2, 2]])
    assert found["long"].tolist() == [True, False]
    assert wired.find("never") is None
