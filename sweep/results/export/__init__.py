"""Exports a result as CSV, Parquet or NetCDF, in bounded memory."""

import logging
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import dask
import xarray as xr

from sweep.common import caller
from sweep.common.caller import size_text
from sweep.common.errors import ConfigError, shown, suggestion
from sweep.common.folders import replacing
from sweep.common.text import plain_name
from sweep.engine.reductions import RANK
from sweep.results.export import csv_file, parquet_file
from sweep.results.export.csv_file import CsvFile
from sweep.results.export.netcdf_file import NetcdfFile
from sweep.results.export.parquet_file import ParquetFile
from sweep.results.export.table import Table

log = logging.getLogger("sweep")


class File(Protocol):
    """Describes a file that is about to be written, and writes it."""

    @property
    def extent(self) -> str:
        """Says how much the file holds, as in "1,000 rows"."""

    def estimated_bytes(self) -> float: ...

    def write(self, path: Path) -> None: ...


_TABLES: dict[str, Callable[[Table], File]] = {".csv": CsvFile, ".parquet": ParquetFile}
_FIRST_COLUMN = {".csv": csv_file.first_column, ".parquet": parquet_file.first_column}


def export(ds: xr.Dataset, path: Path, overwrite: bool, where: str | None = None) -> list[Path]:
    """Logs the rows and the size of each file, writes the files, and returns them."""
    with dask.config.set(scheduler="synchronous"):
        files = _files(ds, path, where)
        for target in files:
            _check_target(target, overwrite)
        stale = _stale_best(path, files)
        sizes = {target: file.estimated_bytes() for target, file in files.items()}
        _check_space(path, files[path], sum(sizes.values()))
        for target, file in files.items():
            log.info(f"Writing {file.extent}, about {size_text(sizes[target])}, to {target}")
            with replacing(target) as draft:
                file.write(draft)
    if stale:
        log.info(f"Removing {stale}, which held the best designs of the result that was replaced")
        stale.unlink()
    return list(files)


def _files(ds: xr.Dataset, path: Path, where: str | None) -> dict[Path, File]:
    """Plans the files to write. In a table format, the best designs get a file of their own."""
    kind = path.suffix.lower()
    if kind == ".nc":
        if where is not None:
            raise ConfigError(
                f"{caller.argument('where')} chooses rows, and NetCDF holds the whole grid. "
                "End the name with .csv or .parquet."
            )
        return {path: NetcdfFile(ds)}
    if kind not in _TABLES:
        raise ConfigError(
            f"{path}: cannot tell the format. End the name with .csv, .parquet or .nc."
        )
    grid = ds.drop_dims(RANK, errors="ignore")
    tables = [Table(grid, None if where is None else _boolean_variable(grid, where))]
    if RANK in ds.dims:
        best = Table(ds[[name for name in ds.data_vars if RANK in ds[name].dims]])
        tables = [*tables, best] if grid.data_vars else [best]
    paths = (path, _best_beside(path))
    return {target: _TABLES[kind](table) for target, table in zip(paths, tables, strict=False)}


def _best_beside(path: Path) -> Path:
    return path.with_stem(f"{path.stem}-best")


def _stale_best(path: Path, files: dict[Path, File]) -> Path | None:
    """Finds the best designs of an export that is being replaced by one without any."""
    best = _best_beside(path)
    read_first_column = _FIRST_COLUMN.get(path.suffix.lower())
    if read_first_column and path.exists() and best.is_file() and best not in files:
        return best if read_first_column(best) == RANK else None  # or else it is the user's own
    return None


def _boolean_variable(ds: xr.Dataset, written: str) -> str:
    booleans = {plain_name(name): str(name) for name in ds.data_vars if ds[name].dtype == bool}
    if plain_name(written) in booleans:
        return booleans[plain_name(written)]
    raise ConfigError(
        f"{caller.argument('where')}: {shown(written)} is not a true/false variable of this "
        f"result. {suggestion(written, booleans.values())} For another, add it to `outputs`."
    )


def _check_target(target: Path, overwrite: bool) -> None:
    if not target.parent.is_dir():
        raise ConfigError(f"{target}: there is no folder {target.parent}. Make it first.")
    if target.is_dir() or (target.exists() and not overwrite):
        raise ConfigError(
            f"{target} exists. "
            f"Add {caller.switch('overwrite')} to replace a file, or give another name."
        )


def _check_space(path: Path, file: File, needed: float) -> None:
    free = shutil.disk_usage(path.parent).free
    if needed > free:
        smaller = "write .parquet, " if isinstance(file, CsvFile) else ""
        raise ConfigError(
            f"{path}: {file.extent} would take about {size_text(needed)}, and {size_text(free)} "
            f"is free. Keep fewer rows with {caller.argument('where')}, {smaller}or `reduce` the "
            "sweep."
        )
