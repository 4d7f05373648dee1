"""Runs a schedule's blocks with dask: on threads, on a cluster, or later."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import Any
from uuid import uuid4

import numpy as np

from sweep.common.caller import Progress
from sweep.common.errors import ConfigError
from sweep.engine.columns import Arrays
from sweep.engine.running import cluster
from sweep.engine.running.cluster import Done, Task
from sweep.engine.running.processors import cores as cores
from sweep.engine.scan import Block
from sweep.engine.schedule import Schedule


@dataclass(frozen=True)
class Workers:
    """Runs blocks on a dask.distributed client if there is one, and otherwise on threads."""

    threads: int
    client: Any = None

    def run(self, task: Task, numbers: Sequence[int], done: Done) -> None:
        """Calls `done` in this thread with each block's number and result, in any order."""
        if self.client is not None:
            cluster.run(self.client, task, numbers, done)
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
        yield Workers(threads or cores(), None if threads else cluster.active_client())
    else:
        with cluster.client_at(scheduler) as client:
            yield Workers(threads or cores(), client)


def in_memory(schedule: Schedule, workers: Workers, progress: Progress | None = None) -> Arrays:
    variables = schedule.variables.items()
    arrays = {name: np.zeros(schedule.shape(name), dtype) for name, (_, dtype) in variables}
    partials: dict[int, Arrays] = {}

    def done(number: int, block: Block) -> None:
        partials[number] = block.partials
        for name, values in block.values.items():
            arrays[name][schedule.regions(number)[name]] = values
        if progress:
            progress(len(partials), len(schedule))

    if progress:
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
