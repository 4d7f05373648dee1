"""Runs configs as `sweep run` does: each goes to a folder, with its charts and its report."""

import json
import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import xarray as xr

from sweep.advice.summary import summarize
from sweep.api.preparing import Run
from sweep.common import own_files
from sweep.common.caller import Progress
from sweep.common.errors import explained
from sweep.common.folders import claim
from sweep.common.limits import watch_memory
from sweep.common.version import SOFTWARE
from sweep.engine.execute import Workers
from sweep.report import files, page
from sweep.results.dataset import with_small_variables_read
from sweep.results.store import stream
from sweep.results.store.result import open_result
from sweep.results.summary import summary_of

MANIFEST_FORMAT = 1


@dataclass(frozen=True)
class Outcome:
    ds: xr.Dataset
    charts: list[Path]
    computed: float  # the share that was not already stored
    seconds: float  # of computing


@dataclass
class Entry:
    """Describes one run in the manifest of a batch."""

    name: str
    config: str
    folder: str
    points: int
    seconds: float = 0
    points_per_second: float | None = None
    peak_memory_bytes: int = 0
    feasible_share: float | None = None
    status: str = "done"
    error: str | None = None
    acceptable_share: float | None = None


def carry_out(
    run: Run, overwrite: bool, workers: Workers, command: str, progress: Progress
) -> Outcome:
    """Computes, stores and draws a run. An unfinished one keeps `command`, which finishes it."""
    with claim(run.folder):
        start = time.perf_counter()
        computed = stream.write(
            run.plan, run.folder, overwrite, workers, command, progress, summarize
        )
        seconds = time.perf_counter() - start
        if computed:
            files.remove_added_charts(run.folder)
        ds = with_small_variables_read(open_result(run.folder))
        return Outcome(ds, page.publish(ds, run.folder), computed, seconds)


def record_all(
    runs: Sequence[Run], manifest: Path, attempt: Callable[[Run], Outcome]
) -> list[Entry]:
    """Goes on past a run that fails, and rewrites the manifest after each."""
    entries = []
    for run in runs:
        entries.append(_record(run, attempt))
        listed = [asdict(entry) for entry in entries]
        content = {"software": SOFTWARE, "format_version": MANIFEST_FORMAT, "runs": listed}
        text = json.dumps(content, indent=1)
        own_files.write(manifest.parent, {manifest.name: text.encode()}, own_files.OF_BATCH)
    return entries


def _record(run: Run, attempt: Callable[[Run], Outcome]) -> Entry:
    entry = Entry(run.plan.study.name, str(run.config), str(run.folder), run.plan.points)
    start = time.perf_counter()
    with watch_memory() as peak:
        try:
            outcome = attempt(run)
        except Exception as error:
            entry.status, entry.error = "failed", explained(error)
            logging.getLogger("sweep").error(f"Error: {run.config}: {entry.error}")
        else:
            summary = summary_of(outcome.ds, is_exact=True)
            if summary.feasible is not None:
                entry.feasible_share = summary.feasible / entry.points
            if summary.acceptable is not None:
                entry.acceptable_share = summary.acceptable / entry.points
            entry.points_per_second = outcome.computed * entry.points / outcome.seconds or None
    entry.seconds, entry.peak_memory_bytes = round(time.perf_counter() - start, 3), peak()
    return entry
