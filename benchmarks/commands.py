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
EXAMPLES = ("paper.yaml", "gps-l1.yaml", "trillion.yaml")
DESIGN = ["design", "--frequency", "2.4GHz", "--thickness", "1.524mm", "--laminate", "RO4003C"]
LIMITS = ["--min-gain", "8", "--max-size", "300mm", "--max-height", "25mm", "--vswr", "1.5"]
FINDS = {
    "902-928 MHz, saved": ["--band", "902-928MHz", *LIMITS, "-o", "found"],
    "860-960 MHz, which fails": ["--band", "860-960MHz", *LIMITS],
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
    """Times one command of ours, in an empty folder."""
    compileall.compile_dir(Path(sweep.__file__).parent, quiet=1)  # as installing it would
    environment = os.environ | ({"SWEEP_CACHE_DIR": cache} if cache else {})
    command = [sys.executable, "-m", "sweep", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        options = {"check": True, "capture_output": True, "cwd": folder, "env": environment}
        return best_time(partial(subprocess.run, command, **options), 1)


def _cold_and_warm(*arguments: object) -> tuple[float, float]:
    """Times a command on an empty kernel cache, and then again."""
    with tempfile.TemporaryDirectory() as cache:
        return seconds_of(*arguments, cache=cache), seconds_of(*arguments, cache=cache)


def _store(config: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        sweep.run(config, Path(folder, "out"))


def whole_command() -> str:
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "physical.yaml")
        config.write_text(yaml.safe_dump(PHYSICAL, sort_keys=False), encoding="utf-8")
        seconds_of("run", config, "--set", "x={start: 0.8, stop: 1.25, num: 10}")  # these compile
        sweep.run(config)
        times = {
            "`sweep.run`, in memory": best_time(partial(sweep.run, config), 2),
            "`sweep.run`, stored with its summary": best_time(lambda: _store(config), 2),
            "`sweep run`, with imports, charts and report": seconds_of("run", config),
        }
    rows = [[name, f"{seconds:.1f} s"] for name, seconds in times.items()]
    return pages.table(["2e7 designs, three limits and `best`", "time"], rows)


def start_up() -> str:
    commands: dict[str, list[object]] = {"`sweep design`": [*DESIGN]}
    commands |= {f"`sweep run {name}`": ["run", CONFIGS / name] for name in EXAMPLES}
    commands |= {f"`sweep find`, {name}": ["find", *flags] for name, flags in FINDS.items()}
    rows = [
        [name, *(f"{seconds:.1f} s" for seconds in _cold_and_warm(*arguments))]
        for name, arguments in commands.items()
    ]
    return pages.table(["command", "first run", "second run"], rows)
