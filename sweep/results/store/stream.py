"""Streams a plan's blocks to disk, so that a run that is cut short can be finished.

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
from collections.abc import Callable
from dataclasses import asdict
from enum import Enum, auto
from itertools import count
from pathlib import Path

import numpy as np

from sweep.common import caller
from sweep.common.caller import Progress
from sweep.common.errors import ConfigError
from sweep.common.folders import KEPT, keep, make_folder, move, read_json, reported_as_damage
from sweep.common.version import SOFTWARE
from sweep.common.wording import size_text
from sweep.engine.execute import Workers
from sweep.engine.schedule import Arrays, Schedule
from sweep.model.plan import Plan
from sweep.results import dataset
from sweep.results.store import identity
from sweep.results.store.identity import Identity, RunRecord, blocks_digest
from sweep.results.store.result import RESULT, attributes
from sweep.results.store.writer import CODEC, Writer, annotate
from sweep.results.summary import Summary

SAMPLED_BLOCKS = 12  # of each scan
SAMPLE_MARGIN = 1.2  # the other blocks may compress less well
FILE_BYTES = 4096  # the least that a file takes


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


REPLACED = "replaced"  # where the earlier result waits, in the work folder
# The attributes that can differ between two configs of one sweep.
_RELABELLED = ("title", "config", "charts", "warnings", "newer_columns", "unused_columns")


Summarize = Callable[[Arrays, Plan, Workers], Summary]  # takes the run's reductions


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
    sealed = {"summary": asdict(found), "identity": asdict(Identity.of(plan)), "variables": stored}
    annotate(writer.store, {name: json.dumps(value) for name, value in sealed.items()})
