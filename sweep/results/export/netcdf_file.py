"""Writes a result as NetCDF, with its grid as it is."""

import zlib
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sweep.common.errors import ConfigError
from sweep.engine.reductions import RANK
from sweep.results.export.table import SAMPLES, is_text

COMPRESSION = 1  # zlib's quickest


class NetcdfFile:
    def __init__(self, ds: xr.Dataset) -> None:
        if not (find_spec("h5netcdf") and find_spec("h5py")):
            raise ConfigError.needs_extra("NetCDF", "netcdf")
        self.ds = ds.drop_encoding()
        for name, output in ds.data_vars.items():
            if is_text(output) and output.ndim and RANK not in output.dims:
                self.ds[name] = _as_characters(output.variable)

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
                if variable.dtype.kind == "S":  # the characters are one more axis
                    chunks = (*chunks, variable.dtype.itemsize)
                encoding[name] = {"zlib": True, "complevel": COMPRESSION, "chunksizes": chunks}
        ds.to_netcdf(path, engine="h5netcdf", encoding=encoding)


def _as_characters(text: xr.Variable) -> xr.Variable:
    """Encodes text block by block, as UTF-8 of one width. Readers decode it by `_Encoding`.

    xarray would load a variable of NetCDF strings whole, and HDF5 cannot compress those.
    """
    blocks = text.chunk().data
    width = max(_encoded(block.compute()).itemsize for block in blocks.blocks.ravel())
    kind = np.dtype(f"S{width}")
    data = blocks.map_blocks(lambda block: _encoded(block).astype(kind), meta=np.array((), kind))
    return xr.Variable(text.dims, data, text.attrs | {"_Encoding": "utf-8"})


def _encoded(block: NDArray[Any]) -> NDArray[np.bytes_]:
    codes, words = pd.factorize(block.ravel().astype(object), use_na_sentinel=False)
    encoded: NDArray[np.bytes_] = np.array([str(word).encode() for word in words], "S")[codes]
    return encoded.reshape(block.shape)


def _is_compressed(variable: Any) -> bool:
    return bool(variable.chunks) and variable.dtype.kind in "bifS"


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
