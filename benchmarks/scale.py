"""Measures the time, peak memory and scaling of large sweeps, each in its own process."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import dask
import numpy as np
from matplotlib.figure import Figure

import sweep
from benchmarks.files import write_boards
from benchmarks.grids import LIMITS, grid, sized
from benchmarks.timing import best_time
from docs import pages
from sweep.charts import style
from sweep.common.limits import watch_memory
from sweep.engine.execute import cores
from tests.oracles.random_boards import yield_config

# A warm-up has this share of a sweep's first axis, which is enough to need the same kernels.
WARM_UP = 0.02
CLUSTER_SECONDS = 60  # that one worker is to take
# Dask samples each worker's stack 100 times a second, and checks each process's pulse 50 times.
LESS_MONITORING = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
}


def _trillion(share: float, request: dict[str, Any]) -> dict[str, Any]:
    return {"parameters": grid(sized(int(1000 * share), 1000, 100, 10_000))} | request


def _share(share: float) -> dict[str, Any]:
    mean = {"of": "feasible", "op": "mean", "over": ["vswr", "x"]}
    return _trillion(share, {"reduce": {"share": mean}})


def _best(share: float) -> dict[str, Any]:
    best = {"by": "bandwidth_percent", "count": 10}
    return _trillion(share, {"require": LIMITS, "outputs": [], "best": best})


def _antennas(share: float) -> dict[str, Any]:
    axes = {
        "eps_r": np.linspace(2, 11, int(1000 * share)),
        "thickness_mm": np.linspace(0.8, 3.2, 500),
        "loss_tangent": np.linspace(0.001, 0.02, 20),
        "x": np.linspace(0.82, 1.22, 100),
    }
    limits = {"b_mm": {"max": 25}, "axial_ratio_bandwidth_percent": {"min": 0.5}}
    ranked = {"require": limits, "outputs": [], "best": {"by": "gain_dbic"}}
    return {"parameters": axes | {"frequency": "2.4 GHz"}} | ranked


def _mask(length: int, share: float) -> dict[str, Any]:
    sizes = sized(length if share == 1 else 200, 200, 50, 500)
    return {"parameters": grid(sizes), "outputs": ["feasible"]}


def _table(rows: int, share: float) -> dict[str, Any]:
    return {"cases": f"{rows if share == 1 else TABLE_ROWS[0]}.csv", "outputs": ["feasible"]}


TABLE_ROWS = (10**4, 10**5, 10**6)
# For each: its config, given the share of it that is wanted, and whether it is stored.
LARGE = {
    "best 10 by gain of 1e9 whole antennas, b ≤ 25 mm": (_antennas, False),
    "best 10 of 1e12 points, with two limits": (_best, False),
    "the same, to disk": (_best, True),
    "feasible share of 1e12 points, to disk": (_share, True),
    "mask of 1e9 points, to disk": (partial(_mask, 200), True),
    "mask of 1e10 points, to disk": (partial(_mask, 2000), True),
    "CSV of 1e5 rows, 5 numbers and a label": (partial(_table, 10**5), False),
    "CSV of 1e6 rows": (partial(_table, 10**6), False),
}


def _measure(work: str) -> None:
    """Prints the seconds and the bytes. It is run in a folder that holds the tables."""
    config, is_stored = LARGE[work]
    with watch_memory() as peak, tempfile.TemporaryDirectory() as out:
        sweep.run(config(WARM_UP), Path(out, "warm-up") if is_stored else None)
        run = partial(sweep.run, config(1), Path(out, "timed") if is_stored else None)
        print(json.dumps([best_time(run, 1), peak()]))


def large_sweeps() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for count in TABLE_ROWS:
            write_boards(Path(folder, f"{count}.csv"), count)
        for work in LARGE:
            command = [sys.executable, "-m", "benchmarks.scale", work, folder]
            seconds, peak = json.loads(subprocess.check_output(command))
            rows.append([work, f"{seconds:.2f} s", f"{peak / 2**20:.0f} MiB"])
    return pages.table(["work", "time", "peak memory"], rows)


def _cluster_of(processes: int) -> Any:
    from distributed import Client

    return Client(
        n_workers=processes, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )


def cluster() -> str:
    """Times a long job on one cluster process and on two, with dask's monitoring and without."""
    designs = 10_000
    trial = yield_config(designs, 10_000)
    expected = sweep.run(trial)
    seconds = best_time(partial(sweep.run, trial, workers=1), 1)
    job = yield_config(int(designs * CLUSTER_SECONDS / seconds), 10_000)

    def time_on(processes: int) -> float:
        with _cluster_of(processes):
            assert sweep.run(trial).equals(expected)  # each worker also loads the kernels
            return best_time(partial(sweep.run, job), 1)

    rows = []
    for name, settings in {"its defaults": {}, "less monitoring": LESS_MONITORING}.items():
        with dask.config.set(settings):
            one, two = time_on(1), time_on(2)
        rows.append([name, f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}×"])
    return pages.table(["dask's settings", "one process", "two", "speed-up"], rows)


def scaling() -> str:
    """Measures how yields, which are compute-bound, scale with the workers."""
    config, counts = yield_config(10_000, 10_000), range(1, cores() + 1)
    expected = sweep.run(config)
    times: dict[str, list[float]] = {"threads": [], "cluster processes": []}
    for count in counts:
        times["threads"].append(best_time(partial(sweep.run, config, workers=count), 2))
        with _cluster_of(count):
            assert sweep.run(config).equals(expected)
            times["cluster processes"].append(best_time(partial(sweep.run, config), 2))
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    ax = figure.add_subplot(xlabel="workers", ylabel="speed-up over one worker", xticks=counts)
    handles = ax.plot(counts, counts, color=style.GREY, linestyle=":", label="ideal")
    for number, (name, seconds) in enumerate(times.items()):
        handles += ax.plot(
            counts,
            seconds[0] / np.array(seconds),
            **style.line_style(number),
            marker="os"[number],
            label=name,
        )
    style.heading(ax, "Scaling", "yield of 10,000 designs × 10,000 samples")
    style.legend(ax, handles)
    style.save(figure, pages.DOCS / "images" / "scaling.png")
    rows = [
        [name, f"{t[0]:.2f} s", f"{t[1]:.2f} s", f"{t[0] / t[1]:.2f}×"] for name, t in times.items()
    ]
    return pages.table(["workers", "one", "two", "speed-up"], rows)


if __name__ == "__main__":
    os.chdir(sys.argv[2])
    _measure(sys.argv[1])
