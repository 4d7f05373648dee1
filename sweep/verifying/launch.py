"""Finds the Python that has openEMS, and runs jobs in it, one process for each."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from sweep.common.caller import Progress
from sweep.common.errors import RunError
from sweep.verifying.far_field import Real

JOB = Path(__file__).with_name("job.py")
CHOSEN = "SWEEP_OPENEMS_PYTHON"
# Debian's packages serve the system's Python, not a virtual one.
USUAL = ("/usr/bin/python3", sys.executable, "python3")
POLL_SECONDS = 0.25
LOG_TAIL = 1500  # characters of a failed run's log that are shown


def _environment() -> dict[str, str]:
    """Returns the environment with an absolute PYTHONPATH, since a job has a folder of its own."""
    paths = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, paths))}


def solver_command() -> list[str]:
    """Returns the command that starts a Python with openEMS."""
    chosen = os.environ.get(CHOSEN)
    failures = {}
    for candidate in [os.path.expanduser(chosen)] if chosen else USUAL:
        if not (python := shutil.which(candidate)):
            failures[candidate] = "there is no such program"
            continue
        # PYTHONPATH may lead to openEMS, or to packages built for another Python: -E ignores it.
        for command in ([os.path.abspath(python), "-E"], [os.path.abspath(python)]):
            probe = subprocess.run(
                [*command, "-c", "import CSXCAD, openEMS, h5py"],
                cwd=JOB.parent,
                env=_environment(),
                capture_output=True,
                check=False,
            )
            if probe.returncode == 0:
                return command
            said = probe.stderr.decode(errors="replace").strip().splitlines()
            failures[python] = said[-1] if said else f"exit status {probe.returncode}"
    raise RunError(
        "openEMS was not found. On Debian or Ubuntu, install it with: "
        "sudo apt install openems python3-openems. Elsewhere see docs.openems.de, and set "
        f"{CHOSEN} to the Python that can import it. Tried:"
        + "".join(f"\n  {python}: {failure}" for python, failure in failures.items())
    )


def is_installed() -> bool:
    try:
        solver_command()
    except RunError:
        return False
    return True


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """Makes SIGTERM an exit that cleans up, unless the program has its own plans for it."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _share_done(log: Path) -> float:
    text = log.read_text(errors="replace")
    total = re.search(r"Max. number of timesteps: (\d+)", text)
    steps = re.findall(r"Timestep: +(\d+)", text)
    return min(int(steps[-1]) / int(total[1]), 1) if total and steps else 0


def run_jobs(
    jobs: Sequence[dict[str, Any]], progress: Progress = lambda *_: None, script: Path = JOB
) -> list[dict[str, Real]]:
    """Runs the jobs side by side, and returns the signals of each."""
    command = [*solver_command(), str(script)]
    with _unwinding_on_sigterm(), ExitStack() as stack:
        runs = {}
        for job in jobs:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="sweep-openems-")))
            (folder / "job.json").write_text(json.dumps(job))
            log = stack.enter_context((folder / "log").open("w"))
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=_environment(),
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
            )
            runs[folder] = stack.enter_context(process)
            stack.callback(process.kill)
        while True:
            statuses = [process.poll() for process in runs.values()]
            for folder, status in zip(runs, statuses, strict=True):
                if status:
                    said = (folder / "log").read_text(errors="replace")[-LOG_TAIL:]
                    raise RunError(f"openEMS failed:\n{said}")
            if None not in statuses:
                return [_signals(folder) for folder in runs]
            progress(min(_share_done(folder / "log") for folder in runs), 1)
            time.sleep(POLL_SECONDS)


def _signals(folder: Path) -> dict[str, Real]:
    with np.load(folder / "signals.npz") as signals:
        return dict(signals)
