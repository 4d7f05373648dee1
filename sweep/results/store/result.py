"""Opens a stored result, and keeps a damaged or replaced one from being read as numbers.

Zarr reads a lost chunk as zeros or NaN, and its compressor does not notice a changed byte. So each
array's folder lists the size and CRC-32 of its chunks, and each chunk is checked as it is read.
A store of version 0.1.0 has no lists: its chunks must be there, and must decompress.
"""

import json
import os
import zlib
from collections.abc import Iterable, Iterator
from itertools import product
from math import ceil
from pathlib import Path
from typing import Any, TypedDict, cast

import numcodecs
import xarray as xr
from dask.local import get_sync
from zarr.storage import LocalStore, WrapperStore

from sweep.common import caller
from sweep.common.errors import ConfigError, warn
from sweep.common.folders import (
    damaged,
    is_device,
    read_json,
    reported_as_damage,
    user_path,
    write_text,
)
from sweep.common.version import SOFTWARE
from sweep.engine.reductions import RANK
from sweep.results.dataset import FORMAT_VERSION
from sweep.results.store.identity import RunRecord

Checksum = list[int]  # the size in bytes, and the CRC-32
Checksums = dict[str, Checksum]  # by the chunk's file name

RESULT = "results.zarr"
EAGER = 2**20  # coordinates up to this length are read at once
_ESCAPE = "+"  # which no variable has in its name

CHECKSUMS = ".checksums"
_BLOSC_SIZE = slice(12, 16)  # where the header of a compressed chunk states its length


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


class Layout(TypedDict):
    """Names the keys of an array's `.zarray` file that the checks read."""

    shape: list[int]
    chunks: list[int]
    compressor: dict[str, str | int] | None


def checksum(data: bytes | memoryview) -> Checksum:
    return [len(data), zlib.crc32(data)]


def chunk_name(place: Iterable[int]) -> str:
    """Names the file of the chunk with these indices."""
    return ".".join(map(str, place)) or "0"


def save_checksums(array: Path, checksums: Checksums) -> None:
    write_text(array / CHECKSUMS, json.dumps(checksums))


def record_checksums(array: Path) -> None:
    """Saves the checksums of an array that this process has just written whole."""
    chunks = _chunk_names(_read_layout(array))
    save_checksums(array, {name: checksum((array / name).read_bytes()) for name in chunks})


class CheckedStore(WrapperStore[LocalStore]):
    """Checks for lost and cut chunks when it is opened, and for changed ones as it reads."""

    def __init__(self, store: LocalStore) -> None:
        super().__init__(store)
        self.root = store.root
        self.layouts = _layouts(self.root)
        self.checksums = {name: _load_checksums(self.root / name) for name in self.layouts}
        for name in self.layouts:
            with reported_as_damage(self.root / name / CHECKSUMS):
                self._check_files(name)

    async def get(self, key: str, prototype: Any, byte_range: Any = None) -> Any:
        found = await super().get(key, prototype, byte_range)
        name, _, chunk = key.partition("/")
        if name in self.layouts and not chunk.startswith(".") and byte_range is None:
            self._check_chunk(name, chunk, None if found is None else found.as_numpy_array().data)
        return found

    def _check_files(self, name: str) -> None:
        sizes = {file.name: file.stat().st_size for file in os.scandir(self.root / name)}
        checksums = self.checksums[name] or {}
        for chunk in _chunk_names(self.layouts[name]):
            if chunk not in sizes:
                raise self._lost(name, chunk, "is missing")
            if sizes[chunk] == 0:
                raise self._lost(name, chunk, "is empty")
            if chunk in checksums and sizes[chunk] != checksums[chunk][0]:
                raise self._lost(name, chunk, "has the wrong size")

    def _check_chunk(self, name: str, chunk: str, data: memoryview | None) -> None:
        checksums = self.checksums[name]
        if data and checksums and checksum(data) == checksums.get(chunk):
            return
        if not (self.root / name).is_dir() or _load_checksums(self.root / name) != checksums:
            raise ConfigError(
                f"{self.root} was replaced or removed after this Dataset was opened. Open it "
                "again. To keep a result that will be replaced, call its .load() first."
            )
        if data is None:
            raise self._lost(name, chunk, "is missing")
        if checksums or not _decompresses(data, self.layouts[name]):
            raise self._lost(name, chunk, "is damaged")

    def _lost(self, name: str, chunk: str, fault: str) -> ConfigError:
        return ConfigError(
            f"{self.root} has lost part of {name}: the file {name}/{chunk} {fault}. "
            f"Restore it, or run again with {caller.switch('overwrite')}."
        )


def _layouts(root: Path) -> dict[str, Layout]:
    """Reads each array's layout. The store holds it twice, and the two must agree."""
    index = root / ".zmetadata"
    layouts = {}
    with reported_as_damage(index):
        for key, entry in read_json(index)["metadata"].items():
            name, _, file = key.partition("/")
            if file == ".zarray":
                layouts[name] = _read_layout(root / name)
                if layouts[name] != entry:
                    raise damaged(f"{root / key}, or its copy in {index.name},")
    return layouts


def _read_layout(array: Path) -> Layout:
    return cast(Layout, read_json(array / ".zarray"))


def _load_checksums(array: Path) -> Checksums | None:
    file = array / CHECKSUMS
    return read_json(file) if file.exists() else None


def _chunk_names(layout: Layout) -> Iterator[str]:
    sides = zip(layout["shape"], layout["chunks"], strict=True)
    return map(chunk_name, product(*(range(ceil(size / chunk)) for size, chunk in sides)))


def _decompresses(data: memoryview, layout: Layout) -> bool:
    compressor = layout["compressor"] or {}
    if compressor.get("id") != "blosc":
        return True
    if int.from_bytes(data[_BLOSC_SIZE], "little") != len(data):
        return False
    try:
        numcodecs.get_codec(compressor).decode(data)
    except (RuntimeError, ValueError, SystemError, MemoryError):
        return False
    return True
