"""Rewrites the tables in docs/performance.md: python -m benchmarks [SECTION...]"""

import platform
import sys
from collections.abc import Callable, Iterable
from functools import partial
from importlib.metadata import version
from pathlib import Path

from benchmarks import antennas, commands, files, questions, ratios, scale
from benchmarks.timing import Row, ratio_table
from docs import pages
from sweep.engine.execute import cores


def machine() -> str:
    info = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
    name = info.partition("model name")[2].partition("\n")[0].strip("\t :") or platform.processor()
    vectors = "AVX-512" if "avx512f" in info else "AVX2" if "avx2" in info else platform.machine()
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "numba", "dask", "xarray", "jax")
    )
    processor = f"{cores()} cores ({name}, {vectors})"
    return f"Measured on {processor} with Python {platform.python_version()}, {libraries}."


def beside_peers(*groups: Callable[[], Iterable[Row]]) -> str:
    return ratio_table(row for group in groups for row in group())


SECTIONS = {
    "machine": machine,
    "antennas": partial(beside_peers, antennas.designs, antennas.best_by_gain, antennas.yields),
    "questions": partial(
        beside_peers,
        questions.with_limits,
        questions.own_q,
        questions.short_axes,
        questions.short_axes_with_limits,
    ),
    "command": commands.whole_command,
    "start-up": commands.start_up,
    "files": partial(beside_peers, files.reading, files.exporting),
    "large": scale.large_sweeps,
    "scaling": scale.scaling,
    "cluster": scale.cluster,
    "peers": partial(beside_peers, ratios.masks, ratios.counts, ratios.points),
}
ONLY_BY_NAME = ["cluster"]  # it takes four minutes

if __name__ == "__main__":
    for section in sys.argv[1:] or [name for name in SECTIONS if name not in ONLY_BY_NAME]:
        pages.write("performance.md", section, SECTIONS[section]())
