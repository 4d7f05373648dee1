"""Opens a stored result."""

import json
from pathlib import Path
from typing import Any

import xarray as xr
from dask.local import get_sync
from zarr.storage import LocalStore

from sweep.common import caller
from sweep.common.errors import ConfigError, warn
from sweep.common.folders import is_device, read_json, reported_as_damage, user_path
from sweep.common.version import SOFTWARE
from sweep.engine.reductions import RANK
from sweep.results.dataset import FORMAT_VERSION
from sweep.results.store.integrity import CheckedStore
from sweep.results.store.record import RunRecord

RESULT = "results.zarr"
EAGER = 2**20  # coordinates up to this length are read at once
_ESCAPE = "+"  # which no variable has in its name


def stored_name(name: str) -> str:
    """Names a variable's folder. Windows allows none called `aux`, so that one is `aux+`."""
    return name + _ESCAPE if is_device(name) else name


def attributes(store: Path) -> dict[str, Any]:
    found = read_json(store / ".zattrs")
    if found.get("software") != SOFTWARE:
        raise ConfigError(f"{store} was not written by sweep. Give the folder of a run.")
    check_format(found, store)
    return found


def check_format(found: dict[str, Any], path: Path) -> None:
    if found.get("format_version") not in range(1, FORMAT_VERSION + 1):
        raise ConfigError(
            f"{path} has format {found.get('format_version')}, and this version of sweep reads "
            f"formats up to {FORMAT_VERSION}. Upgrade cp-patch-sweep."
        )


def open_result(path: Path) -> xr.Dataset:
    """Opens the result in a run's folder. `path` may also be the store itself."""
    store = _finished_store(user_path(path))
    found = attributes(store)
    if "variables" not in found:
        raise ConfigError(f"{store} is unfinished. To finish it, run the same command again.")
    checked = CheckedStore(LocalStore(store.absolute(), read_only=True))
    with reported_as_damage(store / ".zmetadata"):
        ds = xr.open_zarr(checked, consolidated=True, zarr_format=2, decode_timedelta=False)
        ds = ds.rename({name: str(name).removesuffix(_ESCAPE) for name in ds.variables})
        variables = {name: ds.variables[name] for name in json.loads(found["variables"])}
    for coordinate in ds.coords.values():
        if coordinate.size <= EAGER:
            coordinate.load(scheduler=get_sync)
    # The encoding names Zarr 2 compressors, which any other format would refuse.
    return _blank_unfilled_ranks(xr.Dataset(variables, ds.coords, ds.attrs).drop_encoding())


def _finished_store(path: Path) -> Path:
    is_store = path.name == RESULT or (path / ".zgroup").exists()
    folder, store = (path.parent, path) if is_store else (path, path / RESULT)
    if run := RunRecord.load(folder):
        if run.has_these_formulas:
            how = f"To finish it, run the same command again: {run.command}"
        else:
            how = (
                "Another version of sweep began it. Finish it with that version, "
                f"or start again with {caller.switch('overwrite')}: {run.command}"
            )
        if not store.exists():
            raise ConfigError(f"{folder} holds an unfinished run. {how}")
        warn(f"This is the earlier result; its replacement is unfinished. {how}")
    if not store.exists():
        how = caller.either(f"sweep run CONFIG -o {folder}", f"sweep.run(config, out='{folder}')")
        raise ConfigError(f"{folder} holds no result. Make one with: {how}")
    return store


def _blank_unfilled_ranks(ds: xr.Dataset) -> xr.Dataset:
    """Blanks the arbitrary integers that version 0.1.0 stored for labels in unfilled ranks."""
    ranked = [variable for variable in ds.data_vars.values() if variable.dims == (RANK,)]
    integers = [variable for variable in ranked if variable.dtype.kind in "iu"]
    floats = [variable.variable for variable in ranked if variable.dtype.kind == "f"]
    if not integers or not floats:
        return ds
    is_filled = xr.Variable.concat(floats, "column").notnull().any("column").compute()
    if is_filled.all():
        return ds
    return ds.assign({variable.name: variable.where(is_filled) for variable in integers})
