import subprocess
import sys
import time
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
EXAMPLE = {"eps_r": 2.7, "h_over_lambda0": 0.008}
ROGERS = {"frequency": "2.4 GHz", "thickness": "1.524 mm", "laminate": "RO4003C"}
# The antenna of the textbooks and of the reference tables: no holes, and metal of no thickness.
IDEAL = {"ground_hole": "none", "metal_thickness": "0 mm"}
LINE_FED = {"frequency": "5.8 GHz", "thickness": "1.6 mm", "laminate": "FR-4", "feed": "line"}
ROGERS_FLAGS = ("--frequency", "2.4GHz", "--thickness", "1.524mm", "--laminate", "RO4003C")


def span(start, stop, num):
    return {"start": start, "stop": stop, "num": num}


def write_config(path, **config):
    Path(path).write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return path


def start(*arguments, **options):
    """The command as a real process."""
    command = [sys.executable, "-m", "sweep", *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def receipts(folder):
    return list(Path(folder).glob("unfinished/*/done/*.npz"))


def wait_for_blocks(folder, count, process):
    deadline = time.monotonic() + 120
    while len(receipts(folder)) < count:
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.005)


def slow_config(path):
    """Some dozens of blocks and a second or two, with every kind of stored variable."""
    return write_config(
        path,
        parameters={
            "eps_r": span(1, 12, 300),
            "h_over_lambda0": span(0.004, 0.05, 100),
            "vswr": span(1.5, 3, 40),
            "x": span(0.5, 2, 300),
        },
        outputs=["feasible", "bandwidth_percent"],
        reduce={
            "mean_ratio": {"of": "aspect_ratio", "op": "mean", "where": "feasible"},
            "share": {"of": "feasible", "op": "mean", "over": ["vswr", "x"]},
        },
        charts=[],
    )
