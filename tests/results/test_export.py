import csv
import logging
import re
import shutil
import tracemalloc
from types import SimpleNamespace

import dask.array
import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import EXAMPLE, span
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import parquet

import sweep
from sweep.results.export import table

NOTES = ['=1+1, "so"', "天线\nb", ""]
CONFIG = {
    "cases": [EXAMPLE | {"eps_r": 2 + n, "note": note} for n, note in enumerate(NOTES)],
    "parameters": {"vswr": [1.5, 2, 2.5], "x": span(0.001, 2, 23)},
    "require": {"q_total": {"max": 90}},
    "outputs": ["q_total", "aspect_ratio", "feasible", "acceptable", "criterion_12", "q_model"],
    "best": {"by": "q_total", "goal": "max", "count": 2},
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    sweep.run(CONFIG, folder)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("cells", [30, 700, 2**20])
@pytest.mark.parametrize("where", [None, "acceptable", "criterion_12"])
def test_tables_equal_xarrays_dataframe(stored, tmp_path, monkeypatch, cells, where):
    monkeypatch.setattr(table, "CELLS", cells)
    grid = sweep.open(stored).drop_dims("rank")
    expected = grid.to_dataframe(["case", "vswr", "x"]).reset_index()
    expected = expected[expected[where]] if where else expected
    assert len(expected) > 1
    sweep.export(stored, tmp_path / "t.parquet", where=where)
    sweep.export(stored, tmp_path / "t.csv", where=where)
    from_csv = pd.read_csv(tmp_path / "t.csv").fillna({"note": ""})
    from_parquet = pd.read_parquet(tmp_path / "t.parquet")
    assert {"'" + NOTES[0], *NOTES[1:]} >= set(from_csv.note)
    from_csv["note"] = from_csv.note.str.removeprefix("'")
    for found in (from_csv, from_parquet):
        assert set(found) == set(expected)
        for name in expected:
            if expected[name].dtype == float:
                np.testing.assert_allclose(found[name], expected[name], 1e-15)
            else:
                assert found[name].tolist() == expected[name].tolist()
    assert len(pd.read_parquet(tmp_path / "t-best.parquet")) == 2
    assert parquet.read_schema(tmp_path / "t.parquet").field("x").metadata[b"units"] == b"1"


@pytest.fixture(scope="module")
def one_axis():
    return sweep.run({"parameters": EXAMPLE | {"x": span(1, 2, 8)}, "outputs": ["aspect_ratio"]})


@given(st.lists(st.floats() | st.floats(1e-6, 1e17), min_size=8, max_size=8))
def test_a_float_is_written_as_python_prints_it(one_axis, tmp_path, values):
    sweep.export(one_axis.assign(v=("x", values)), tmp_path / "t.csv", overwrite=True)
    with open(tmp_path / "t.csv") as file:
        written = [row["v"] for row in csv.DictReader(file)]
    assert written == ["" if np.isnan(value) else repr(value) for value in values]


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_one_point_and_no_rows(tmp_path, ending):
    ds = sweep.run({"parameters": EXAMPLE | {"x": 2}, "outputs": ["feasible", "q_model"]})
    read = getattr(pd, f"read_{ending}")
    assert read(*sweep.export(ds, tmp_path / f"a.{ending}")).q_model.tolist() == ["paper"]
    assert read(*sweep.export(ds, tmp_path / f"b.{ending}", where="feasible")).q_model.empty


@pytest.mark.parametrize("ending", ["csv", "parquet", "nc"])
def test_the_size_is_said_first_and_refused_if_too_large(tmp_path, caplog, monkeypatch, ending):
    monkeypatch.setattr(table, "CELLS", 2**15)
    parameters = {"eps_r": span(1, 9, 300), "h_over_lambda0": 0.01, "x": span(0.5, 2, 200)}
    ds = sweep.run({"parameters": parameters, "outputs": ["aspect_ratio"]}, tmp_path / "r")
    with caplog.at_level(logging.INFO, "sweep"):
        (file,) = sweep.export(ds, tmp_path / f"t.{ending}")
    size, unit = re.search(r"60,000 \w+, about ([\d.]+) (.)iB", caplog.text).groups()
    said = float(size) * {"K": 2**10, "M": 2**20}[unit]
    assert said == pytest.approx(file.stat().st_size, rel=0.2)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=said / 2))
    with pytest.raises(sweep.ConfigError, match=r"60,000 \w+ would take about"):
        sweep.export(ds, tmp_path / f"u.{ending}")
    assert not list(tmp_path.glob("u.*"))


def test_the_command(stored, cli):
    status, out, err = cli("export", stored, "t.parquet", "--where", "Acceptable")
    assert (status, out.split()) == (0, ["t.parquet", "t-best.parquet"])
    assert f"Writing {len(pd.read_parquet('t.parquet'))} rows" in err
    for file, name, remedy in [
        ("u.csv", "feasable", "Did you mean 'feasible'"),
        ("u.csv", "q_total", "not a true/false variable"),
        ("u.nc", "feasible", "NetCDF holds the whole grid"),
    ]:
        status, _, err = cli("export", stored, file, "--where", name)
        assert (status, remedy in err) == (2, True)


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_an_axis_that_the_user_added_is_a_column(one_axis, tmp_path, ending):
    joined = xr.concat([one_axis, 2 * one_axis], "run", data_vars="all")
    found = getattr(pd, f"read_{ending}")(*sweep.export(joined, tmp_path / f"t.{ending}"))
    assert found.run.tolist() == [0, 1] * 8
    np.testing.assert_allclose(found.aspect_ratio[1::2], 2 * one_axis.aspect_ratio)


def test_netcdf_gets_no_float16(one_axis, tmp_path):
    ds = one_axis.assign_coords(mass=("x", np.arange(8, dtype=np.float16) / 4))
    sweep.export(ds, tmp_path / "t.nc")
    with h5py.File(tmp_path / "t.nc") as file:
        assert file["mass"].dtype == np.float32
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "t.nc"), ds)


@pytest.mark.slow
def test_netcdf_gets_text_block_by_block_and_compressed(one_axis, tmp_path):
    words = np.array(["rhcp", "linear", "天线", ""], object)
    codes = dask.array.arange(8 * 100_000, chunks=10_000).reshape(8, -1) // 7 % 4
    ds = one_axis.assign(note=(("x", "n"), codes.map_blocks(words.take, dtype=object)))
    sweep.export(ds.isel(n=[0]), tmp_path / "warm.nc")  # so that no import is counted
    tracemalloc.start()
    sweep.export(ds, tmp_path / "t.nc")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 8 * ds.note.size  # which a pointer to each value would take
    assert (tmp_path / "t.nc").stat().st_size < ds.note.size / 2
    assert (xr.load_dataset(tmp_path / "t.nc").note.values == ds.note.values).all()


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_overwriting_removes_the_earlier_best_but_no_file_of_the_users(
    stored, one_axis, tmp_path, ending
):
    file, best = sweep.export(stored, tmp_path / f"t.{ending}")
    sweep.export(one_axis, file, overwrite=True)
    assert not best.exists()
    best.write_text("my own, notes")
    sweep.export(one_axis, file, overwrite=True)
    assert best.read_text() == "my own, notes"


def test_one_variable_is_refused_with_the_way_to_export_it(tmp_path):
    ds = sweep.run({"parameters": {"eps_r": [2.2, 4.4], "h_over_lambda0": 0.01}})
    with pytest.raises(sweep.ConfigError, match=r"ds\[\['q_total'\]\]"):
        sweep.export(ds.q_total, tmp_path / "q.csv")
    assert sweep.export(ds[["q_total"]], tmp_path / "q.csv")
