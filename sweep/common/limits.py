"""Sets the largest inputs that are taken, and measures memory. docs/files.md lists the limits."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

CONFIG_BYTES = 8 * 2**20
TABLE_BYTES = 256 * 2**20
TOUCHSTONE_BYTES = 64 * 2**20
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 256
NESTING = 20
YAML_VALUES = 1_000_000  # after aliases are expanded
AXIS_LENGTH = 10_000_000
POINTS = 10**15
LAZY_BLOCKS = 200_000
ENTRIES = 100  # reductions, limits and outputs, each
CHARTS = 50
FACETS = 24
BEST = 1000
SAMPLES = 1_000_000
TUNING_ROUNDS = 10
EXPRESSION_CHARACTERS = 1000
EXPRESSION_DEPTH = 40  # steps one after the other, through all the definitions used
EXPRESSION_STEPS = 500  # in all the definitions together

CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUPS = Path("/proc/self/cgroup")


def free_memory() -> int:
    """Returns the machine's free bytes, or fewer where a container or a batch job sets a limit."""
    free: int = psutil.virtual_memory().available
    held: int = psutil.Process().memory_info().rss
    for folder in cgroup_folders("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):  # in version 2, and in version 1
            if (limit := _text_of(folder / name)).isdigit():
                free = min(free, max(int(limit) - held, 0))
    return free


def cgroup_folders(controller: str) -> list[Path]:
    """Lists this process's control groups and their parents. The limit of any of them holds."""
    folders = []
    for line in _text_of(OWN_CGROUPS).splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers == "" or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            folders += [CGROUPS / controllers / level for level in (own, *own.parents)]
    return folders


def _text_of(file: Path) -> str:
    try:
        return file.read_text().strip()
    except OSError:
        return ""


@contextmanager
def watch_memory() -> Iterator[Callable[[], int]]:
    """Gives the most memory that this process has held since the start, sampled every 20 ms."""
    process, stop = psutil.Process(), threading.Event()
    peak: int = process.memory_info().rss

    def watch() -> None:
        nonlocal peak
        while not stop.wait(0.02):
            peak = max(peak, process.memory_info().rss)

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield lambda: peak
    finally:
        stop.set()
        thread.join()
