"""Writes a result as NetCDF, with its grid as it is."""

import zlib
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.common.errors import ConfigError
from sweep.results.export.table import SAMPLES, is_text

COMPRESSION = 1  # zlib's quickest


class NetcdfFile:
    def __init__(self, ds: xr.Dataset) -> None:
        if not (find_spec("h5netcdf") and find_spec("h5py")):
            raise ConfigError.needs_extra("NetCDF", "netcdf")
        self.ds = ds.drop_encoding()

    @property
    def extent(self) -> str:
        return f"{sum(variable.size for variable in self.ds.data_vars.values()):,} values"

    def estimated_bytes(self) -> float:
        return sum(v.nbytes * _compressed_share(v) for v in self.ds.variables.values())

    def write(self, path: Path) -> None:
        ds, encoding = self.ds.copy(), {}
        for name, variable in self.ds.variables.items():
            if is_text(variable):
                ds[name] = variable.copy(data=variable.values.astype(object))
            elif variable.dtype == np.float16:  # HDF5 has it, and NetCDF has not
                ds[name] = variable.astype(np.float32)
            elif _is_compressed(variable):
                chunks = variable.data.chunksize
                encoding[name] = {"zlib": True, "complevel": COMPRESSION, "chunksizes": chunks}
        ds.to_netcdf(path, engine="h5netcdf", encoding=encoding)


def _is_compressed(variable: Any) -> bool:
    return bool(variable.chunks) and variable.dtype.kind in "bif"


def _compressed_share(variable: Any) -> float:
    if not _is_compressed(variable):
        return 1
    blocks = variable.data.blocks
    raw = compressed = 0
    for number in {n * blocks.size // SAMPLES for n in range(SAMPLES)}:
        data = blocks[np.unravel_index(number, blocks.shape)].compute().tobytes()
        raw += len(data)
        compressed += len(zlib.compress(data, COMPRESSION))
    return compressed / max(raw, 1)
