"""A config that a release ran still runs, and a new name never takes a user's."""

import json
import warnings

import pytest
import xarray as xr
from helpers import DATA, ROGERS, write_config
from pyarrow import parquet
from record_release import headers, shrunk, types_of

import sweep
from sweep.config.load import load
from sweep.model.parameters import CHOICES, PARAMETERS
from sweep.model.quantities import QUANTITIES
from sweep.model.releases import RELEASES, VERSION_0_1, VERSION_0_2
from sweep.results import dataset

RELEASED = DATA / "released"
EXPORTED = json.loads((RELEASED / "exports.json").read_text())
BOARD = {"frequency": "2.4 GHz", "thickness": "1.6 mm"}


def added_since(release):
    return sorted({*PARAMETERS, *CHOICES, *QUANTITIES} - release.variables - set(release.keys))


def run(config, *arguments):
    """Gives the result, and its warnings as one text."""
    with warnings.catch_warnings(action="ignore", category=sweep.SweepWarning):
        ds = sweep.run(config, *arguments)
    return ds, " ".join(json.loads(ds.attrs["warnings"]))


def with_column(header, cells, **config):
    cases = {"eps_r": ["2.2", "4.4"], header: cells}
    return {"cases": cases, "parameters": BOARD, "outputs": ["a_mm"]} | config


@pytest.mark.slow
@pytest.mark.parametrize(
    ("version", "name"),
    [(r.version, f.stem) for r in RELEASES for f in sorted((RELEASED / r.version).glob("*.yaml"))],
)
def test_each_released_example_keeps_its_variables_and_columns(tmp_path, version, name):
    then = json.loads((RELEASED / version / "results.json").read_text())[name]
    ds, _ = run(shrunk(RELEASED / version / f"{name}.yaml"))
    assert set(then["types"].split()) <= set(types_of(ds))
    for old, new in zip(then["headers"], headers(ds, tmp_path), strict=True):
        assert set(old.split(",")) <= set(new)
        if (version, name) != ("0.2.0", "boards"):  # which has the order of version 0.1.0
            assert new[: old.count(",") + 1] == old.split(",")


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPORTED)
def test_an_export_has_the_columns_of_every_release(tmp_path, name):
    ds, _ = run(EXPORTED[name]["config"], tmp_path / "result")
    written = EXPORTED[name]["headers"]
    tables = zip(headers(ds, tmp_path), sweep.export(ds, tmp_path / "t.parquet"), strict=True)
    with xr.open_dataset(sweep.export(ds, tmp_path / "t.nc")[0]) as netcdf:
        assert set(netcdf.variables) == set(ds.variables)
    for number, (new, file) in enumerate(tables):
        old = {version: lines[number].split(",") for version, lines in written.items()}
        assert new[: len(old["0.3.0"])] == old["0.3.0"]
        assert set(new) >= set().union(*old.values())
        assert parquet.read_schema(file).names == [column.split(" (")[0] for column in new]


def test_the_unused_parameters_that_a_release_exported_come_last(tmp_path):
    ds, _ = run({"parameters": BOARD | {"eps_r": 2.2}, "outputs": ["a_mm"]})
    assert "air_gap" in json.loads(ds.attrs["unused_columns"])  # as version 0.3.0 stored it
    last = ["a_mm", "air_gap (mm)", "solder_mask (mm)", "solder_mask_eps_r"]
    assert headers(ds, tmp_path)[0][-4:] == last


@pytest.mark.slow
@pytest.mark.parametrize("name", added_since(VERSION_0_2))
def test_a_new_name_can_be_defined(tmp_path, name):
    config = {"parameters": ROGERS | {"x": [0.9, 1.1]}, "best": {"by": "x", "count": 1}}
    plain = sweep.run(config)
    own = {"define": {name: "100 * x", "twice": f"2 * {name}"}, "require": {name: {"max": 100}}}
    ds = sweep.run(config | own)
    assert ds.twice.values.tolist() == pytest.approx([180, 220])
    assert ds[f"best_{name}"].values.tolist() == pytest.approx([90])
    assert ds.input_vswr.values.tolist() == plain.input_vswr.values.tolist()
    assert sweep.design(from_result=ds) == sweep.design(**ROGERS, x=0.9)
    assert name in headers(ds, tmp_path)[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", added_since(VERSION_0_2))
def test_a_new_name_can_be_a_column_of_numbers(name):
    ranked = {"best": {"by": name, "goal": "max", "count": 1}, "define": {"twice": f"2 * {name}"}}
    ds, _ = run(with_column(name, ["-7", "-5"], outputs=["a_mm", "twice"], **ranked))
    assert ds[name].values.tolist() == [-7, -5]
    assert ds.twice.values.tolist() == [-14, -10]
    direct = sweep.design(**BOARD, eps_r=4.4, x=1)
    assert ds.a_mm.values[1] == pytest.approx(direct["a_mm"], rel=1e-9)
    assert sweep.design(from_result=ds)["a_mm"] == direct["a_mm"]


# Version 0.2.0 gave its own meaning to these two, and called such a column label_NAME.
@pytest.mark.slow
@pytest.mark.parametrize("name", sorted({*added_since(VERSION_0_1)} - {"buildable", "meets_spec"}))
def test_a_new_name_can_be_a_column_of_text(name):
    ds, notes = run(with_column(name, ["ours", "theirs"], outputs=None))
    assert ds[name].values.tolist() == ["ours", "theirs"]
    assert ds.a_mm.notnull().all()
    assert (f"does not set {name}" in notes) == (name in PARAMETERS or name in CHOICES)
    assert name in dataset.study_of(ds).namesakes


@pytest.mark.parametrize("name", added_since(VERSION_0_2))
def test_a_new_name_can_be_a_column_of_the_laminates(name):
    laminates = [{"name": "mine", "eps_r": 3, "loss_tangent": 0.002, name: "1 oz"}]
    parameters = BOARD | {"laminate": "mine"}
    ds, _ = run({"laminates": laminates, "parameters": parameters, "outputs": ["a_mm"]})
    assert ds[name] == "1 oz"
    assert ds.a_mm.notnull()


@pytest.mark.slow
@pytest.mark.parametrize("name", added_since(VERSION_0_1))
def test_a_new_name_can_be_a_reduction(name):
    reduce = {name: {"of": "x", "op": "max"}, "side": {"of": "a_mm", "op": "max"}}
    ds = sweep.run({"parameters": ROGERS | {"x": [0.9, 1.1]}, "reduce": reduce})
    assert ds.data_vars[name] == 1.1


@pytest.mark.parametrize(
    ("header", "name", "old_values"),
    [
        ("Air gap (mm)", "air_gap", ["2", "3"]),
        ("Ground hole (mm)", "ground_hole", [2, 3]),
        ("Metal thickness (mm)", "metal_thickness", [2, 3]),
    ],
)
def test_a_column_that_now_counts_keeps_its_old_variable(tmp_path, header, name, old_values):
    ds, notes = run(with_column(header, ["2", "3"]))
    assert ds[name].values.tolist() == [2, 3]
    assert ds[f"{name}_mm"].values.tolist() == old_values
    assert f"'{header}' now counts as {name}" in notes
    columns = headers(ds, tmp_path)[0]
    assert columns[columns.index("a_mm") + 1] == f"{name} (mm)"


@pytest.mark.slow
def test_a_label_keeps_the_very_name_of_the_parameter_that_it_sets(cli):
    best = {"by": "eps_r", "goal": "min"}
    config = with_column("ground_hole", ["none", "3 mm"], best=best, outputs=["ground_hole"])
    status, _, err = cli("run", write_config("c.yaml", **config), "-o", "out")
    assert status == 0, err
    ds = sweep.open("out")
    assert ds.ground_hole.values.tolist() == ["none", "3 mm"]
    assert ds["model.ground_hole"].values.tolist() == [0, 3]
    assert [sweep.design(from_result="out", rank=n)["ground_hole"] for n in (1, 2)] == [0, 3]


def test_a_config_that_no_release_ran_has_plain_columns():
    parameters = BOARD | {"metal_thickness": "18 um"}
    ds = sweep.run(with_column("ground_hole", ["none", "3 mm"], parameters=parameters))
    assert ds.ground_hole.values.tolist() == [0, 3]
    with pytest.raises(sweep.ConfigError, match="'wide' is not a number"):
        load(with_column("ground_hole", ["wide", "3 mm"], parameters=parameters))


@pytest.mark.parametrize(
    ("header", "cells", "label", "reason"),
    [
        ("cut_mm", ["1", "2"], "cut_mm", "describes an existing patch"),
        ("hand", ["rhcp", "lhcp"], "label_hand", "a sweep has one hand"),
        ("ground", ["solid", "mesh"], "label_ground", "'solid' is not a number"),
        ("ground", ["60 x 90 mm", "ask"], "label_ground", "'ask' is not a number"),
        ("ground", ["60 x 90", "70 x 80"], "label_ground", "has no unit"),
        ("feed", ["SMA", "line"], "feed", "'SMA' is not a choice"),
        ("coverage", ["indoor", "outdoor"], "coverage", "'indoor' is not a number"),
        ("line_length_mm", ["12 in", "2 m"], "line_length_mm", "only a line feed has this"),
        ("ground_hole", ["1 mm", "1.2 mm"], "ground_hole", "not wider than the drill"),
        ("ground_hole", ["3 mm", "ask"], "ground_hole", "'ask' is not a number"),
    ],
)
def test_a_column_that_cannot_count_stays_a_label(header, cells, label, reason):
    ds, notes = run(with_column(header, cells))
    assert ds[label].values.tolist() == cells
    assert reason in notes
    assert ds.a_mm.values.tolist() == run(with_column("note", cells))[0].a_mm.values.tolist()


@pytest.mark.parametrize("more", [{}, {"define": {"size": "2 * ground"}}])
def test_a_column_of_rectangular_grounds_counts_and_keeps_its_label(more):
    ds, notes = run(with_column("ground", ["60 x 90 mm", "70 mm"], **more))
    assert ds.label_ground.values.tolist() == ["60 x 90 mm", "70 mm"]
    assert (ds.ground.values.tolist(), ds.ground_y.values.tolist()) == ([60, 70], [90, 70])
    assert "'ground' now counts as ground" in notes
    assert "model.ground" not in notes


def test_a_column_of_feeds_counts_and_keeps_its_label():
    ds, notes = run(with_column("feed", ["Probe", "Line"]))
    assert ds.feed.values.tolist() == ["Probe", "Line"]
    assert ds["model.feed"].values.tolist() == ["probe", "line"]
    assert "'feed' now counts as feed" in notes
    raised = with_column("feed", ["line", "line"], parameters=BOARD | {"air_gap": "2 mm"})
    ds, notes = run(raised)
    assert "does not set feed" in notes
    assert ds.a_mm.notnull().all()


@pytest.mark.slow
def test_a_column_of_lines_keeps_the_variables_of_the_probe():
    best = {"by": "gain_dbic"}
    ds, _ = run(with_column("feed", ["line", "line"], outputs=None, best=best))
    assert {"transformer_width_mm", "probe_reactance_ohm", "probe_diameter"} <= set(ds.variables)
    assert sweep.design(from_result=ds)["transformer_width_mm"] > 0


def test_only_the_column_that_conflicts_is_set_aside():
    cases = {"eps_r": [3], "Df": [0.01], "cut_mm": [1], "freq (GHz)": [2.4]}
    inputs = load({"cases": cases, "parameters": {"h_over_lambda0": 0.01}}).inputs
    assert {"loss_tangent", "frequency"} <= inputs.keys()
    assert "cut_mm" not in inputs


def test_a_fault_elsewhere_is_not_blamed_on_a_column():
    with pytest.raises(sweep.ConfigError, match="'gian' is not a quantity"):
        load(with_column("Ground (mm)", ["50", "70"], outputs=["gian"]))


@pytest.mark.slow
def test_the_models_rules_and_the_summary_ignore_a_users_namesake(cli):
    config = with_column("ground", ["solid", "mesh"])
    status, out, err = cli("run", write_config("c.yaml", **config))
    assert status == 0, err
    assert "The ground is one wavelength" in out
    both = ["drill_diameter", "model.drill_diameter", "ground_hole"]
    ds = sweep.run({"parameters": ROGERS, "define": {"drill_diameter": "50"}, "outputs": both})
    assert [float(ds[name]) for name in both] == pytest.approx([50, 1.27 + 0.2, 2.4 * 1.27])


def test_a_released_store_tells_its_labels_from_todays_parameters():
    ds = sweep.open(DATA / "format-1/result").rename(note="ground")
    assert "ground" not in dataset.parameters_of(ds)
    assert "ground" in dataset.study_of(ds).namesakes
    assert "ground" in dataset.parameters_of(sweep.open(DATA / "format-2/result"))


def test_a_new_parameter_is_exported_last_and_only_if_it_is_given(tmp_path):
    def columns(**more):
        parameters = ROGERS | {"air_gap": "1 mm"} | more
        return headers(sweep.run({"parameters": parameters, "outputs": ["a_mm"]}), tmp_path)[0]

    assert columns(metal_thickness="35 um") == [*columns(), "metal_thickness (mm)"]
