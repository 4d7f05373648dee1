"""A stored result reads as it was written, or not at all."""

import json
import pickle
import shutil

import numpy as np
import pytest
import xarray as xr
import zarr
from helpers import DATA, EXAMPLE, span
from hypothesis import given
from hypothesis import strategies as st

import sweep

CONFIG = {
    "cases": [EXAMPLE | {"note": "天线"}, EXAMPLE | {"eps_r": 4.4, "note": ""}],
    "parameters": {"vswr": [1.5, 2], "x": span(0.5, 2, 16)},
    "outputs": ["feasible", "aspect_ratio", "q_model"],
    "best": {"by": "q_total", "count": 2},
}


@pytest.fixture(scope="module")
def stores(tmp_path_factory):
    new = tmp_path_factory.mktemp("new")
    sweep.run(CONFIG, new)
    return {"new": new, "0.1.0": DATA / "format-1/result"}


@pytest.fixture(params=["new", "0.1.0"])
def folder(request, stores, tmp_path):
    return shutil.copytree(stores[request.param], tmp_path / "copy")


@pytest.mark.slow
@pytest.mark.parametrize("chunk", ["feasible/0.0.0", "x/0", "eps_r/0", "note/0", "split_factor/0"])
@pytest.mark.parametrize("fault", ["lost", "empty", "cut", "zeroed"])
def test_a_damaged_chunk_is_named(folder, chunk, fault):
    file = folder / "results.zarr" / chunk
    data = file.read_bytes()
    file.write_bytes({"cut": data[:-1], "zeroed": bytes(len(data))}.get(fault, b""))
    if fault == "lost":
        file.unlink()
    with pytest.raises(sweep.ConfigError, match=f"the file {chunk} .*Restore it"):
        sweep.open(folder).load()


def test_a_damaged_list_of_checksums_is_named(stores, tmp_path):
    folder = shutil.copytree(stores["new"], tmp_path / "copy")
    (folder / "results.zarr/x/.checksums").write_text('{"0": 5}')
    with pytest.raises(sweep.ConfigError, match=r"\.checksums"):
        sweep.open(folder)


def test_an_export_of_a_damaged_store_leaves_no_file(folder, cli):
    (folder / "results.zarr/eps_r/0").unlink()
    status, _, err = cli("export", folder, "out.csv")
    assert (status, "lost part of eps_r" in err) == (2, True)
    assert not (folder.parent / "out.csv").exists()


@pytest.mark.slow
@given(st.data())
def test_any_changed_byte_of_any_chunk_is_found(stores, data):
    store = stores["new"] / "results.zarr"
    file = data.draw(st.sampled_from(sorted(store.glob("*/[0-9]*"))))
    whole = file.read_bytes()
    changed = bytearray(whole)
    changed[data.draw(st.integers(0, len(whole) - 1))] ^= data.draw(st.integers(1, 255))
    file.write_bytes(changed)
    try:
        with pytest.raises(sweep.ConfigError, match=f"lost part of {file.parent.name}:"):
            sweep.open(store).load()
    finally:
        file.write_bytes(whole)


@pytest.mark.parametrize("name", [".zattrs", ".zmetadata", "x/.zarray"])
@pytest.mark.parametrize("content", [None, "", "[]", '{"metadata": 1'])
def test_damaged_metadata_is_named(folder, name, content):
    file = folder / "results.zarr" / name
    file.unlink()
    if content is not None:
        file.write_text(content)
    with pytest.raises(sweep.ConfigError, match=f"{name} is missing or damaged"):
        sweep.open(folder)


def test_a_changed_type_is_found(folder):
    file = folder / "results.zarr/.zmetadata"
    file.write_text(file.read_text().replace("<f8", "<i8"))
    with pytest.raises(sweep.ConfigError, match=r"its copy in \.zmetadata, is missing or damaged"):
        sweep.open(folder)


def test_a_dataset_never_shows_the_numbers_that_replaced_its_own(folder):
    before = sweep.open(folder)
    sweep.run(CONFIG | {"parameters": {"vswr": [3, 4], "x": [1, 2, 3]}}, folder, overwrite=True)
    with pytest.raises(sweep.ConfigError, match="replaced or removed after this Dataset was"):
        before.feasible.load()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::zarr.errors.ZarrUserWarning")
@pytest.mark.filterwarnings("ignore::zarr.errors.UnstableSpecificationWarning")
@pytest.mark.filterwarnings("ignore:variable .* dask array with dtype=object")  # older libraries
def test_an_opened_result_can_be_saved_and_sent_like_any_dataset(folder, tmp_path):
    ds = sweep.open(folder)
    ds.to_zarr(tmp_path / "3.zarr")
    ds.to_zarr(tmp_path / "2.zarr", zarr_format=2)
    ds.to_netcdf(tmp_path / "copy.nc")
    for copy in (
        xr.open_zarr(tmp_path / "3.zarr"),
        xr.open_zarr(tmp_path / "2.zarr"),
        xr.load_dataset(tmp_path / "copy.nc"),
        xr.open_zarr(folder / "results.zarr"),
        pickle.loads(pickle.dumps(ds)),
    ):
        xr.testing.assert_equal(copy.compute(), ds.compute())


def test_an_unfilled_rank_of_an_integer_label_in_an_old_store_is_nan(tmp_path):
    store = shutil.copytree(DATA / "format-1/result", tmp_path / "old") / "results.zarr"
    group = zarr.open_group(store, mode="r+", use_consolidated=False)
    names = json.loads(group.attrs["variables"])
    for name in names:
        if name.startswith("best_") and name != "best_note":
            group[name][1] = np.nan
    group.create_array(
        "best_lot",
        data=np.array([7, -(2**63)]),
        attributes={"_ARRAY_DIMENSIONS": ["rank"]},
        fill_value=None,
    )
    group.attrs["variables"] = json.dumps([*names, "best_lot"])
    zarr.consolidate_metadata(store)
    np.testing.assert_array_equal(sweep.open(store).best_lot, [7, np.nan])
