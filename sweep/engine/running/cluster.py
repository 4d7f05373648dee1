"""Runs blocks on a dask.distributed cluster."""

import asyncio
import logging
import queue
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any

from sweep.common.errors import ConfigError, RunError

Task = Callable[[int], Any]  # computes the block with this number
Done = Callable[[int, Any], None]  # takes a block's number and result

CONNECT_SECONDS = 10
SILENT_SECONDS = 2.0  # without a finished block, after which the cluster is asked why
BLOCKS_AHEAD = 4  # submitted for each thread, so that none runs dry


@contextmanager
def client_at(scheduler: str) -> Iterator[Any]:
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
    """Filters out the client's tracebacks of a lost connection, which `run` reports plainly."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, OSError | asyncio.CancelledError)


def active_client() -> Any:
    if "distributed" not in sys.modules:
        return None
    try:
        return sys.modules["distributed"].default_client()
    except ValueError:
        return None


def run(client: Any, task: Task, numbers: Sequence[int], done: Done) -> None:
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
            future = client.submit(_call, shared, number, pure=False)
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


def _call(task: Task, number: int) -> Any:
    return task(number)
