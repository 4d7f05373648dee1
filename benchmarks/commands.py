"""Times whole commands as their users would, each in a process of its own."""

import compileall
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import yaml

import sweep
from benchmarks.timing import best_time
from docs import pages

CONFIGS = Path(__file__).parents[1] / "configs"
RELEASED = Path(__file__).parents[1] / "tests" / "data" / "released" / "0.2.0"
IMPORTS = "import xarray, matplotlib, zarr, dask"
ROUNDS = 3
DESIGN = ["design", "--frequency", "2.4GHz", "--thickness", "1.524mm", "--laminate", "RO4003C"]
LIMITS = ["--min-gain", "8", "--max-size", "300mm", "--max-height", "25mm", "--vswr", "1.5"]
FINDS = {
    "902-928 MHz within four limits, saved": ["--band", "902-928MHz", *LIMITS, "-o", "found"],
    "865-868 MHz with no limit, saved": ["--band", "865-868MHz", "-o", "found"],
    "860-960 MHz within those limits: what to relax": ["--band", "860-960MHz", *LIMITS],
}
PHYSICAL = {
    "parameters": {
        "eps_r": {"start": 2, "stop": 11, "num": 500},
        "thickness": {"start": "0.8 mm", "stop": "3.2 mm", "num": 400},
        "x": {"start": 0.8, "stop": 1.25, "num": 100},
        "frequency": "2.4 GHz",
        "loss_tangent": 0.002,
    },
    "require": {"axial_ratio_db": {"max": 3}, "input_vswr": {"max": 2}, "b_mm": {"max": 40}},
    "outputs": ["acceptable"],
    "best": {"by": "gain_dbic", "count": 10},
}


def seconds_of(*arguments: object, cache: str | None = None) -> float:
    """Times one command of ours."""
    compileall.compile_dir(Path(sweep.__file__).parent, quiet=1)  # as installing it would
    return _seconds_of_python("-m", "sweep", *arguments, cache=cache)


def _seconds_of_python(*arguments: object, cache: str | None = None) -> float:
    """Times a new Python, run in an empty folder."""
    environment = os.environ | ({"SWEEP_CACHE_DIR": cache} if cache else {})
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        options = {"check": True, "capture_output": True, "cwd": folder, "env": environment}
        return best_time(partial(subprocess.run, command, **options), 1)


def _cold_and_warm(*arguments: object) -> tuple[float, float]:
    """Times a command on an empty kernel cache, and then again."""
    with tempfile.TemporaryDirectory() as cache:
        return seconds_of(*arguments, cache=cache), seconds_of(*arguments, cache=cache)


def small_runs() -> str:
    """Times two released configs, each in turn with what it is measured against."""
    with tempfile.TemporaryDirectory() as cache:
        gps = partial(seconds_of, "run", RELEASED / "gps-l1.yaml", cache=cache)
        gps()  # compiles the formulas
        over_imports = [(gps(), _seconds_of_python("-c", IMPORTS)) for _ in range(ROUNDS)]
    over_warm = [_cold_and_warm("run", RELEASED / "s-band-satellite.yaml") for _ in range(ROUNDS)]
    comparisons = [
        ("gps-l1.yaml, 52 points", f"`{IMPORTS}`", over_imports),
        ("s-band-satellite.yaml, on an empty cache", "its second run", over_warm),
    ]
    rows = []
    for work, yardstick, pairs in comparisons:
        ours, other = map(min, zip(*pairs, strict=True))
        rows.append([work, f"{ours:.1f} s", yardstick, f"{other:.1f} s", f"{ours / other:.2f}×"])
    return pages.table(["`sweep run`", "time", "against", "its time", "ratio"], rows)


def whole_command() -> str:
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "physical.yaml")
        config.write_text(yaml.safe_dump(PHYSICAL, sort_keys=False), encoding="utf-8")
        seconds_of("run", config, "--set", "x={start: 0.8, stop: 1.25, num: 10}")  # these compile
        sweep.run(config)
        in_memory, command = best_time(partial(sweep.run, config), 1), seconds_of("run", config)
    row = ["2e7 designs, three limits and `best`", f"{in_memory:.1f} s", f"{command:.1f} s"]
    return pages.table(["work", "`sweep.run`, in memory", "`sweep run`, with its report"], [row])


def finding() -> str:
    """Times a sweep and the searches by turns. The first round may have to compile."""
    commands = [["run", CONFIGS / "gps-l1.yaml"], *(["find", *flags] for flags in FINDS.values())]
    rounds = [[seconds_of(*command) for command in commands] for _ in range(ROUNDS + 1)]
    sweeping, *searching = map(min, zip(*rounds, strict=True))
    times = dict(zip(FINDS, searching, strict=True))
    rows = [[name, f"{time:.1f} s", f"{time / sweeping:.2f}×"] for name, time in times.items()]
    return pages.table(["`sweep find`", "time", "over that of `sweep run gps-l1.yaml`"], rows)


def start_up() -> str:
    commands = {"`sweep --help`": ["--help"], "`sweep design`": DESIGN}
    commands |= {
        f"`sweep run {file.name}`": ["run", file] for file in sorted(CONFIGS.glob("*.yaml"))
    }
    rows = []
    for name, arguments in commands.items():
        cold, warm = _cold_and_warm(*arguments)
        rows.append([name, f"{cold:.1f} s", f"{warm:.1f} s", f"{cold / warm:.1f}×"])
    return pages.table(["command", "empty cache", "second time", "ratio"], rows)
