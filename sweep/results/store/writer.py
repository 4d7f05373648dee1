"""Writes a run's Zarr store: its empty arrays, its blocks, and at last its attributes.

Each block leaves a receipt after its data. The receipt holds the checksums of that data, and the
block's share of the reductions that span blocks.
"""

import json
import os
import zipfile
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
import zarr
from zarr.storage import LocalStore, MemoryStore

from sweep.common import caller
from sweep.common.errors import RunError
from sweep.common.folders import replacing
from sweep.engine.grid import Array, Shape
from sweep.engine.schedule import Arrays, Schedule
from sweep.model.plan import Plan
from sweep.model.quantities import model_digest
from sweep.results import dataset
from sweep.results.store import result
from sweep.results.store.result import RESULT, Checksums, stored_name

# With the small pieces that Blosc would choose, a mask takes three times as long, and more space.
CODEC = numcodecs.Blosc("zstd", 1, numcodecs.Blosc.SHUFFLE, blocksize=2**20)
TEXT = numcodecs.VLenUTF8()  # how Zarr holds text of any length
RECEIPTS = "done"
_CHECKSUMS = "checksums"  # in a receipt, beside the partial reductions


@dataclass
class Writer:
    """Writes a block when it is called with its number. On a cluster, each worker has a copy."""

    schedule: Schedule
    work: Path
    model: str = field(default_factory=model_digest)

    @property
    def store(self) -> Path:
        return self.work / RESULT

    def create(self, plan: Plan) -> None:
        """Writes the coordinates, and an empty array for each variable."""
        (self.work / RECEIPTS).mkdir(parents=True)
        skeleton = dataset.label(plan, {})
        skeleton = skeleton.rename({name: stored_name(str(name)) for name in skeleton.coords})
        for coordinate in skeleton.coords.values():
            coordinate.encoding["compressors"] = CODEC
        skeleton.to_zarr(
            LocalStore(self.store), zarr_format=2, consolidated=False, write_empty_chunks=True
        )
        for name in skeleton.coords:
            result.record_checksums(self.store / str(name))
        for name, (_, dtype) in plan.schedule.variables.items():
            shape, chunks = self.schedule.shape(name), self.schedule.chunks(name)
            attributes = {**plan.attributes[name], "_ARRAY_DIMENSIONS": self.schedule.dims(name)}
            (array := self.store / stored_name(name)).mkdir()
            (array / ".zarray").write_bytes(_layout(shape, chunks, dtype))
            (array / ".zattrs").write_bytes(json.dumps(attributes, indent=2).encode())

    def __call__(self, number: int) -> None:
        if not self.work.is_dir():
            raise RunError(
                f"a worker cannot see {self.work}. "
                f"Give {caller.argument('out')} a folder on shared storage."
            )
        if self.model != model_digest():
            raise RunError("a worker has other formulas. Install the same version of sweep on all.")
        block = self.schedule.compute(number)
        checksums: dict[str, Checksums] = {}
        for name, region in self.schedule.regions(number).items():
            sizes = self.schedule.chunks(name)
            place = [piece.start // size for piece, size in zip(region, sizes, strict=True)]
            checksums[stored_name(name)] = self._write_chunk(name, place, block.values[name])
        receipt: dict[str, Any] = {**block.partials, _CHECKSUMS: json.dumps(checksums).encode()}
        with replacing(self._receipt(number)) as draft, draft.open("wb") as file:
            np.savez(file, allow_pickle=False, **receipt)

    def missing_blocks(self) -> list[int]:
        """Lists the blocks that have no receipt, or whose receipt or data a crash has damaged."""
        # Asking for each file would make NFS remember it as missing after a worker has written it.
        folder = self.work / RECEIPTS
        present = set(os.listdir(folder)) if folder.is_dir() else set()
        missing = []
        for number in range(len(self.schedule)):
            if self._receipt(number).name not in present or not self._is_whole(number):
                missing.append(number)
        return missing

    def finish(self, stored: list[str]) -> Arrays:
        """Joins the reductions that span blocks, writes those in `stored`, and returns them all."""
        by_array: dict[str, Checksums] = {}

        def partials_of(number: int) -> Arrays:
            """Takes note of the block's checksums on the way."""
            partials, checksums = self._read_receipt(number)
            for name, of_block in checksums.items():
                by_array.setdefault(name, {}).update(of_block)
            return partials

        joined: Arrays = {}
        for scan in self.schedule.scans:
            joined |= self.schedule.join(scan, map(partials_of, self.schedule.numbers(scan)))
        for name in joined.keys() & stored:
            first = [0] * joined[name].ndim
            by_array[stored_name(name)] = self._write_chunk(name, first, joined[name])
        for name, checksums in by_array.items():
            result.save_checksums(self.store / name, checksums)
        for leftover in self.store.glob("*/*.partial"):
            leftover.unlink()
        return joined

    def _write_chunk(self, name: str, place: list[int], values: Array) -> Checksums:
        """Writes the file that Zarr would, without its copies and milliseconds for each chunk."""
        sides = zip(self.schedule.chunks(name), values.shape, strict=True)
        padding = [(0, full - length) for full, length in sides]
        if any(after for _, after in padding):  # a chunk at the array's end is as large as any
            values = np.pad(values, padding, "edge")
        flat = np.asarray(values, self.schedule.variables[name].dtype).ravel()
        data = CODEC.encode(TEXT.encode(flat.astype(object)) if _is_text(flat.dtype) else flat)
        file = self.store / stored_name(name) / result.chunk_name(place)
        with replacing(file) as draft:
            draft.write_bytes(data)
        return {file.name: result.checksum(data)}

    def _receipt(self, number: int) -> Path:
        return self.work / RECEIPTS / f"{number}.npz"

    def _read_receipt(self, number: int) -> tuple[Arrays, dict[str, Checksums]]:
        """Returns a block's partial reductions and checksums. A zip file checks itself."""
        with np.load(self._receipt(number)) as saved:
            partials = dict(saved)
        checksums = json.loads(partials.pop(_CHECKSUMS).item())
        return partials, checksums

    def _is_whole(self, number: int) -> bool:
        try:
            _, by_array = self._read_receipt(number)
            return all(
                result.checksum((self.store / name / chunk).read_bytes()) == expected
                for name, checksums in by_array.items()
                for chunk, expected in checksums.items()
            )
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return False


@cache
def _layout(shape: Shape, chunks: Shape, dtype: np.dtype[Any]) -> bytes:
    """Gives an array's `.zarray` file. Zarr takes milliseconds over each, and most are alike."""
    files: dict[str, Any] = {}
    zarr.create_array(
        MemoryStore(files),
        shape=shape,
        chunks=chunks,
        dtype=str if _is_text(dtype) else dtype,
        compressors=CODEC,
        fill_value=np.nan if dtype.kind == "f" else None,
        zarr_format=2,
    )
    return bytes(files[".zarray"].to_bytes())


def _is_text(dtype: np.dtype[Any]) -> bool:
    return dtype.kind in "OT"


def annotate(store: Path, attributes: dict[str, str]) -> None:
    group = zarr.open_group(LocalStore(store), mode="r+", zarr_format=2, use_consolidated=False)
    group.update_attributes(dict(attributes))
    zarr.consolidate_metadata(LocalStore(store), zarr_format=2)
