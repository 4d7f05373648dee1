"""Streams a plan's blocks to disk, so that a run that is cut short can be finished.

Each block leaves a receipt after its data. The receipt holds the checksums of that data, and the
block's share of the reductions that span blocks.

A run grows in `unfinished/` and is renamed into place when it is whole. It may die between any
two of these steps, and the next run goes on from there:

1. the empty store is made, and then the record;
2. the blocks are written;
3. the store is sealed with its summary and identity;
4. an earlier result is moved aside, and the store takes its place;
5. the record is removed, and then the run's work folder.
"""

import json
import os
import shutil
import zipfile
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from enum import Enum, auto
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
import zarr
from zarr.storage import LocalStore, MemoryStore

from sweep.common import caller
from sweep.common.caller import Progress, size_text
from sweep.common.errors import ConfigError, RunError
from sweep.common.folders import (
    KEPT,
    keep,
    make_folder,
    move,
    read_json,
    replacing,
    reported_as_damage,
)
from sweep.common.version import SOFTWARE
from sweep.engine.execute import Workers
from sweep.engine.grid import Array, Shape
from sweep.engine.schedule import Arrays, Schedule
from sweep.model.plan import Plan
from sweep.model.quantities import model_digest
from sweep.results import dataset
from sweep.results.store import identity, result
from sweep.results.store.identity import Identity, RunRecord, blocks_digest
from sweep.results.store.result import RESULT, Checksums, attributes, stored_name
from sweep.results.summary import Summary

REPLACED = "replaced"  # where the earlier result waits, in the work folder
# The attributes that can differ between two configs of one sweep.
_RELABELLED = ("title", "config", "charts", "warnings", "newer_columns", "unused_columns")


Summarize = Callable[[Arrays, Plan, Workers], dict[str, Summary]]  # takes its reductions

# With the small pieces that Blosc would choose, a mask takes three times as long, and more space.
CODEC = numcodecs.Blosc("zstd", 1, numcodecs.Blosc.SHUFFLE, blocksize=2**20)
TEXT = numcodecs.VLenUTF8()  # how Zarr holds text of any length
RECEIPTS = "done"
_CHECKSUMS = "checksums"  # in a receipt, beside the partial reductions

SAMPLED_BLOCKS = 12  # of each scan
SAMPLE_MARGIN = 1.2  # the other blocks may compress less well
FILE_BYTES = 4096  # the least that a file takes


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


class Held(Enum):
    """Says how much a folder holds of the sweep that is asked for."""

    NOTHING = auto()  # or only what may be replaced
    PART = auto()  # the run died in steps 2 to 4
    RESULT = auto()


def write(
    plan: Plan,
    folder: Path,
    overwrite: bool,
    workers: Workers,
    command: str,
    progress: Progress,
    summarize: Summarize,
) -> float:
    """Leaves the whole result in the claimed folder. Returns the share computed now."""
    held = _held(plan, folder, overwrite)
    if held is Held.RESULT:
        _relabel(plan, folder / RESULT)
        return 0
    if held is Held.PART and (run := RunRecord.load(folder)):
        writer = Writer(plan.stored_schedule, run.work_folder(folder))
    else:
        writer = _start(plan, folder, command)
    blocks, missing = len(writer.schedule), writer.missing_blocks()
    if held is Held.PART:
        check_space(plan, folder, len(missing) / blocks)
    done = count(blocks - len(missing))
    progress(next(done), blocks)
    workers.run(writer, missing, lambda *_: progress(next(done), blocks))
    _seal(plan, writer, workers, summarize)
    if held is Held.PART:
        _relabel(plan, writer.store)
    if _is_ours(folder / RESULT) and not (folder / RESULT).is_symlink():
        move(folder / RESULT, writer.work / REPLACED)
    elif os.path.lexists(folder / RESULT):
        keep([folder / RESULT])
    move(writer.store, folder / RESULT)
    identity.discard(folder)
    return len(missing) / blocks


def _held(plan: Plan, folder: Path, overwrite: bool) -> Held:
    """Refuses what the run may not replace."""
    try:
        if run := RunRecord.load(folder):
            if (run.work_folder(folder) / RESULT).exists():
                _refuse_other_run(plan, folder, run)
                return Held.PART
            identity.discard(folder)  # it died after step 4, or its files were removed by hand
    except ConfigError:
        if not overwrite:
            raise
    if overwrite or not (folder / RESULT).exists():
        return Held.NOTHING
    if not _is_ours(folder / RESULT):
        raise ConfigError(
            f"{folder / RESULT} is damaged, or was not written by sweep. Add "
            f"{caller.switch('overwrite')} to move it to {folder / KEPT} and compute a new one."
        )
    found = attributes(folder / RESULT)
    with reported_as_damage(folder / RESULT / ".zattrs"):
        earlier = Identity.from_json(json.loads(found["identity"]))
    _refuse_other_sweep(plan, folder, "the result", earlier)
    return Held.RESULT


def _is_ours(store: Path) -> bool:
    try:
        return read_json(store / ".zattrs").get("software") == SOFTWARE
    except ConfigError:
        return False


def _refuse_other_run(plan: Plan, folder: Path, run: RunRecord) -> None:
    _refuse_other_sweep(plan, folder, "an unfinished run", run.identity)
    if run.blocks != blocks_digest(plan.stored_schedule):
        raise _refusal(f"{folder} holds an unfinished run that is cut into other blocks.")


def _refuse_other_sweep(plan: Plan, folder: Path, what: str, earlier: Identity | None) -> None:
    if earlier is None:
        raise _refusal(f"{folder} holds {what} of another version of sweep, with other formulas.")
    if changes := Identity.of(plan).changes_since(earlier):
        lines = "".join(f"\n  {change}" for change in changes)
        raise _refusal(f"{folder} holds {what} of a different sweep:{lines}")


def _refusal(cause: str) -> ConfigError:
    return ConfigError(
        f"{cause}\nAdd {caller.switch('overwrite')} to replace it, "
        f"or choose another folder with {caller.argument('out')}."
    )


def _relabel(plan: Plan, store: Path) -> None:
    """Makes a store that another config of this sweep began describe this config."""
    old, own = attributes(store), dataset.label(plan, {}).attrs
    new = {key: own[key] for key in _RELABELLED}
    new["variables"] = json.dumps(list(plan.schedule.variables))  # in this config's order
    if changed := {key: value for key, value in new.items() if value != old.get(key)}:
        annotate(store, changed)


def _start(plan: Plan, folder: Path, command: str) -> Writer:
    check_space(plan, folder)
    identity.discard(folder)
    make_folder(folder / identity.UNFINISHED)
    run = RunRecord.new(plan, command)
    writer = Writer(plan.stored_schedule, run.work_folder(folder))
    writer.create(plan)
    run.save(folder)
    return writer


def _seal(plan: Plan, writer: Writer, workers: Workers, summarize: Summarize) -> None:
    stored = list(plan.schedule.variables)
    joined = writer.finish(stored)
    found = summarize(joined, plan, workers)
    sealed: dict[str, Any] = {name: asdict(summary) for name, summary in found.items()}
    sealed |= {"identity": asdict(Identity.of(plan)), "variables": stored}
    annotate(writer.store, {name: json.dumps(value) for name, value in sealed.items()})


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


def check_space(plan: Plan, folder: Path, share_left: float = 1) -> None:
    """Refuses a result that will not fit. If the raw size is too large, it compresses a sample."""
    schedule = plan.stored_schedule
    free = shutil.disk_usage(folder).free
    coordinates = sum(given.values.nbytes for given in plan.study.given.values())
    fixed = share_left * (FILE_BYTES * len(schedule) + coordinates)
    variables = share_left * schedule.nbytes()
    if fixed < free < fixed + variables:
        variables *= SAMPLE_MARGIN * _compressed_share(schedule)
    if fixed + variables > free:
        raise ConfigError(
            f"{folder}: the result needs about {size_text(fixed + variables)} of disk, and "
            f"{size_text(free)} is free. Store fewer `outputs`, use `reduce`, "
            f"or give {caller.argument('out')} a larger disk."
        )


def _compressed_share(schedule: Schedule) -> float:
    raw = compressed = 0
    for scan in schedule.scans:
        numbers = schedule.numbers(scan)
        count = min(len(numbers), SAMPLED_BLOCKS)
        for pick in np.random.default_rng(0).choice(len(numbers), count, replace=False):
            for values in schedule.compute(numbers[pick]).values.values():
                raw += values.nbytes
                compressed += len(CODEC.encode(values.ravel())) + FILE_BYTES
    return compressed / raw if raw else 1
