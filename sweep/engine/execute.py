"""Runs a schedule's blocks with dask: on threads, on a cluster, or later."""

import asyncio
import logging
import operator
import os
import queue
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from math import ceil
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np

from sweep.common.caller import Progress, unwatched
from sweep.common.errors import ConfigError, RunError
from sweep.common.limits import cgroup_folders
from sweep.engine.graph import Arrays
from sweep.engine.scan import Block
from sweep.engine.schedule import Schedule

Task = Callable[[int], Any]  # computes the block with this number
Done = Callable[[int, Any], None]  # takes a block's number and result

CONNECT_SECONDS = 10
SILENT_SECONDS = 2.0  # without a finished block, after which the cluster is asked why
BLOCKS_AHEAD = 4  # submitted for each thread, so that none runs dry


@dataclass(frozen=True)
class Workers:
    """Runs blocks on a dask.distributed client if there is one, and otherwise on threads."""

    threads: int
    client: Any = None

    def run(self, task: Task, numbers: Sequence[int], done: Done) -> None:
        """Calls `done` in this thread with each block's number and result, in any order."""
        if self.client is not None:
            _on_cluster(self.client, task, numbers, done)
        elif len(numbers) == 1:
            done(numbers[0], task(numbers[0]))
        else:
            self._on_threads(task, numbers, done)

    def _on_threads(self, task: Task, numbers: Sequence[int], done: Done) -> None:
        import dask.threaded

        def finished(key: tuple[str, int], result: Any, *_: Any) -> None:
            done(key[1], result)

        # Dask takes independent tasks by the order of their names.
        graph: Any = {(f"block-{turn:09}", n): (task, n) for turn, n in enumerate(numbers)}
        callbacks = [(None, None, None, finished, None)]
        # Leaving the pool waits for the blocks under way, so none outlives an interrupt.
        with ThreadPoolExecutor(self.threads) as pool:
            dask.threaded.get(graph, list(graph), pool=pool, callbacks=callbacks)


@contextmanager
def connect(threads: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """Uses the scheduler at an address, or `threads`, or an active client, or all cores."""
    if threads is not None and threads < 1:
        raise ConfigError(f"workers is {threads}. Use 1 or more.")
    if scheduler is None:
        yield Workers(threads or cores(), None if threads else _active_client())
    else:
        with _client_at(scheduler) as client:
            yield Workers(threads or cores(), client)


def cores() -> int:
    """Counts the cores that it may run on, within any quota of a container or a batch job."""
    has_affinity = hasattr(os, "sched_getaffinity")
    allowed = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min([allowed, *filter(None, map(_quota, cgroup_folders("cpu")))])


def _quota(folder: Path) -> int | None:
    """Reads a control group's quota as cores: its processor time in each period."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # versions 2 and 1
        try:
            granted, period = map(int, " ".join((folder / n).read_text() for n in names).split())
        except (OSError, ValueError):  # no such file, or "max"
            continue
        if granted > 0:
            return ceil(granted / period)
    return None


def in_memory(schedule: Schedule, workers: Workers, progress: Progress = unwatched) -> Arrays:
    variables = schedule.variables.items()
    arrays = {name: np.zeros(schedule.shape(name), dtype) for name, (_, dtype) in variables}
    partials: dict[int, Arrays] = {}

    def done(number: int, block: Block) -> None:
        partials[number] = block.partials
        for name, values in block.values.items():
            arrays[name][schedule.regions(number)[name]] = values
        progress(len(partials), len(schedule))

    progress(0, len(schedule))
    task = partial(schedule.compute, into=None if workers.client else arrays)
    workers.run(task, _far_apart(len(schedule), workers.threads), done)
    for scan in schedule.scans:
        arrays |= schedule.join(scan, map(partials.pop, schedule.numbers(scan)))
    return arrays


def _far_apart(blocks: int, threads: int) -> list[int]:
    """Gives an order in which the blocks that run together are no neighbours.

    Neighbours may share pages of fresh memory, which each of their threads would then clear.
    """
    gap = ceil(blocks / threads)
    return sorted(range(blocks), key=lambda number: number % gap)


def lazily(schedule: Schedule) -> dict[str, Any]:
    """Makes a dask array for each variable, with one task for each block."""
    import dask.array
    from dask.task_spec import DataNode, List, TaskRef
    from dask.task_spec import Task as DaskTask

    token = uuid4().hex
    shared = f"schedule-{token}"
    graph: dict[Any, Any] = {shared: DataNode(shared, schedule)}

    def add(key: Any, function: Callable[..., Any], *arguments: Any) -> Any:
        graph[key] = DaskTask(key, function, *arguments)
        return TaskRef(key)

    for position, scan in enumerate(schedule.scans):
        partials = []
        for number in schedule.numbers(scan):
            block = add((f"block-{token}", number), Schedule.compute, TaskRef(shared), number)
            partials.append(add((f"partials-{token}", number), getattr, block, "partials"))
            for name, region in schedule.regions(number).items():
                chunk = (s.start // n for s, n in zip(region, schedule.chunks(name), strict=True))
                add((f"{name}-{token}", *chunk), _piece, block, name)
        joined = add((f"join-{token}", position), _join, TaskRef(shared), position, List(*partials))
        for name in (name for reduction in scan.spanning for name in reduction.variables):
            add((f"{name}-{token}", *(0 for _ in schedule.dims(name))), _piece, joined, name)
    return {
        name: dask.array.Array(
            graph,
            f"{name}-{token}",
            schedule.chunks(name),
            shape=schedule.shape(name),
            meta=np.empty((0,) * len(schedule.dims(name)), variable.dtype),
        )
        for name, variable in schedule.variables.items()
    }


def _piece(block: Block, name: str) -> Any:
    return block.values[name]


def _join(schedule: Schedule, position: int, partials: list[Arrays]) -> Block:
    return Block(schedule.join(schedule.scans[position], partials), {})


@contextmanager
def _client_at(scheduler: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise ConfigError.needs_extra("A scheduler", "cluster") from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConfigError(
            f"--scheduler: no scheduler answers at {scheduler} ({error}). "
            "Give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786."
        ) from None
    logs = [logging.getLogger(name) for name in ("distributed.client", "distributed.batched")]
    for log in logs:
        log.addFilter(_is_not_about_the_connection)
    try:
        with client:
            yield client
    finally:
        for log in logs:
            log.removeFilter(_is_not_about_the_connection)


def _is_not_about_the_connection(record: logging.LogRecord) -> bool:
    """Filters out the client's tracebacks of a lost connection, which is reported plainly."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, OSError | asyncio.CancelledError)


def _active_client() -> Any:
    if "distributed" not in sys.modules:
        return None
    try:
        return sys.modules["distributed"].default_client()
    except ValueError:
        return None


def _on_cluster(client: Any, task: Task, numbers: Sequence[int], done: Done) -> None:
    from distributed import KilledWorker
    from distributed.comm.core import CommClosedError

    address = client.scheduler.address if client.scheduler else "its address"
    running: dict[Any, int] = {}
    try:
        _feed(client, task, numbers, done, running)
    except KilledWorker as error:
        raise RunError(f"workers kept dying on one block: {error}") from error
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | CommClosedError):
            raise
        raise RunError(
            f"lost the scheduler at {address}. Start it again and repeat the run: "
            "one that is stored keeps its finished blocks."
        ) from error
    finally:
        if client.status == "running":
            with suppress(OSError):
                client.cancel(list(running))


def _feed(
    client: Any, task: Task, numbers: Sequence[int], done: Done, running: dict[Any, int]
) -> None:
    """Keeps the workers busy. `running` holds the future and the number of each block under way."""
    # Shipped as a task and not scattered, so that it is rebuilt if its holder dies.
    shared = client.submit(_unwrap, partial(task), pure=False)
    waiting, left, had_workers = iter(numbers), len(numbers), True
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    while left:
        threads = sum(client.nthreads().values())
        if had_workers and not threads:
            address = client.scheduler.address
            logging.getLogger("sweep").warning(
                f"Waiting for workers: the scheduler has none. Start one: dask worker {address}"
            )
        had_workers = threads > 0
        for number in islice(waiting, max(BLOCKS_AHEAD * (threads + 1) - len(running), 0)):
            future = client.submit(operator.call, shared, number, pure=False)
            running[future] = number
            future.add_done_callback(finished.put)
        with suppress(queue.Empty):
            batch = [finished.get(timeout=SILENT_SECONDS)]
            batch += [finished.get() for _ in range(finished.qsize())]
            for future, result in zip(batch, client.gather(batch), strict=True):
                done(running.pop(future), result)
            left -= len(batch)


def _unwrap(task: Task) -> Task:
    return task
