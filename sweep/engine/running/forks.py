"""Lets the command do Python's own work, such as importing and drawing, on a second core.

Threads cannot share such work, and a new Python would take longer to start than it saves. So the
second process is a fork. Where forking is not safe, the same calls run in this process.
"""

import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn, Protocol, TypeVar

from sweep.common import caller
from sweep.engine.running.processors import cores

T = TypeVar("T")

ORPHAN_SECONDS = 0.1  # between a fork's checks that its parent is alive


class Start(Protocol):
    """Starts a call, and gives a function that waits for its result. One runs at a time."""

    def __call__(self, call: Callable[[], T]) -> Callable[[], T]: ...


def in_this_process(call: Callable[[], T]) -> Callable[[], T]:
    """Is the `Start` without a second process: the call runs when its result is asked for."""
    return call


def can_fork() -> bool:
    """Says whether a fork is safe and useful.

    The libraries of macOS do not survive one, another thread may hold a lock at that moment, and a
    program that calls our functions may have anything open.
    """
    is_safe = sys.platform == "linux" and threading.active_count() == 1
    return is_safe and caller.is_command_line() and cores() > 1


@contextmanager
def second_process(imports: Sequence[str] = ()) -> Iterator[Start]:
    """Forks a process that imports these modules, and then takes calls. It ends with the block.

    A call that fails there for any reason is repeated here, so it must be safe to repeat. Its error
    is then raised as it would be without a fork.
    """
    if not can_fork():
        yield in_this_process
        return
    ours, theirs = Pipe()
    parent, child = os.getpid(), None
    with suppress(OSError):  # too many processes, or too little memory
        child = os.fork()
    if child == 0:
        ours.close()
        _serve(theirs, imports, parent)
    theirs.close()
    try:
        yield partial(_start, ours) if child else in_this_process
    finally:
        ours.close()
        if child:
            with suppress(ProcessLookupError, ChildProcessError):  # the system may have reaped it
                os.kill(child, signal.SIGTERM)
                os.waitpid(child, 0)


def _start(connection: Connection, call: Callable[[], T]) -> Callable[[], T]:
    def result() -> T:
        found: T
        try:
            found, warned = connection.recv()
        except (EOFError, OSError):
            return call()
        for message in warned:
            warnings.showwarning(message, Warning, "", 0)
        return found

    with suppress(OSError):
        connection.send(call)
    return result


def _serve(connection: Connection, imports: Sequence[str], parent: int) -> NoReturn:
    """Answers calls until one fails or the parent is done. Then it ends the process."""
    try:
        _stop_with(parent)
        logging.getLogger("sweep").setLevel(logging.WARNING)  # the parent reports the progress
        for module in imports:
            import_module(module)
        while True:
            call = connection.recv()
            with warnings.catch_warnings(record=True) as caught:
                found = call()
            connection.send((found, [str(warning.message) for warning in caught]))
    finally:
        os._exit(0)


def _stop_with(parent: int) -> None:
    """Leaves Ctrl-C to the parent, and stops when that says so or dies.

    Stopping raises SystemExit, so a file that is being written is removed on the way out.
    """

    def stop(*_: object) -> NoReturn:
        signal.setitimer(signal.ITIMER_REAL, 0)
        raise SystemExit

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, stop)
    signal.signal(signal.SIGALRM, lambda *_: os.getppid() == parent or stop())
    signal.setitimer(signal.ITIMER_REAL, ORPHAN_SECONDS, ORPHAN_SECONDS)
