"""Simulates an antenna on one or two meshes, and extrapolates to cells of no size."""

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
from dataclasses import dataclass, field, replace
from math import prod, sqrt
from pathlib import Path
from typing import Any

import numpy as np

from sweep.antenna.geometry import Geometry
from sweep.antenna.response import Pattern
from sweep.common.caller import Progress
from sweep.common.errors import ConfigError, RunError
from sweep.physics import fullwave, metal
from sweep.physics.board import C
from sweep.verifying import scene, spectrum
from sweep.verifying.far_field import Real
from sweep.verifying.scene import meshed_metal
from sweep.verifying.spectrum import Recording, Response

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


MESHES = (4, 6)  # cells from the ground up to the patch
COARSE = (3,)
MOST_CELLS = 20_000_000


@dataclass(frozen=True)
class Simulation:
    """Holds the finest mesh's response and figures, extrapolated to cells of no size.

    The response is that at the connector. The figures are those of the patch behind its feed's
    capacitances or line. Both include a mask and the metal's thickness.
    """

    response: Response
    figures: spectrum.Figures
    by_mesh: dict[int, float]  # the CP frequency on each mesh
    pattern: Pattern = field(default_factory=dict)  # at the working frequency

    @property
    def stretch(self) -> float:
        """Returns the extrapolated frequency over the finest mesh's."""
        return self.figures.cp_frequency_ghz / self.by_mesh[max(self.by_mesh)]

    @property
    def mesh_error_percent(self) -> float | None:
        """Returns the size of the extrapolation; unknown from one mesh."""
        return 100 * (self.stretch - 1) if len(self.by_mesh) > 1 else None


def record(
    geometry: Geometry, frequency: float, meshes: Sequence[int], progress: Progress
) -> dict[int, Recording]:
    jobs = [scene.describe(geometry, frequency, cells) for cells in meshes]
    if any(prod(map(len, job["lines"])) > MOST_CELLS for job in jobs):
        raise ConfigError(
            "This antenna needs too large a mesh. Check its sides and its probe, and give a very "
            "wide ground as `infinite`."
        )
    signals = run_jobs(jobs, progress)
    return {
        cells: recording_of(geometry, job, recorded)
        for cells, job, recorded in zip(meshes, jobs, signals, strict=True)
    }


def recording_of(geometry: Geometry, job: dict[str, Any], signals: dict[str, Real]) -> Recording:
    endless_layers = geometry.layers if geometry.is_endless else ()
    line = spectrum.Line(job["port"]["line_ohms"], job["port"]["line_mm"])
    ghz = job["frequency"] / 1e9
    return Recording(signals, ghz, scene.mode_angle(geometry), endless_layers, line)


def converge(responses: dict[int, Response], fed_mode: int | None = None) -> Simulation:
    """Extrapolates the meshes, with the error taken as proportional to the size of a cell."""
    measured = {cells: spectrum.measure(each, fed_mode) for cells, each in responses.items()}
    coarse, fine = min(measured), max(measured)
    by_mesh = {cells: figures.cp_frequency_ghz for cells, figures in measured.items()}
    reach = coarse / max(fine - coarse, 1)
    factor = 1 + reach * (1 - by_mesh[coarse] / by_mesh[fine])
    found = measured[fine]
    # On a solid ground the port takes the pin's lowest cell, and so some of its inductance.
    missing = reach * (found.probe_reactance_ohm - measured[coarse].probe_reactance_ohm)
    figures = found._replace(
        cp_frequency_ghz=found.cp_frequency_ghz * factor,
        f10_ghz=found.f10_ghz * factor,
        f01_ghz=found.f01_ghz * factor,
        probe_reactance_ohm=found.probe_reactance_ohm + missing,
        reactance_ohm=found.reactance_ohm + missing,
    )
    finest = responses[fine]
    impedance = finest.impedance + 1j * missing * finest.frequency / by_mesh[fine]
    response = replace(finest, frequency=finest.frequency * factor, impedance=impedance)
    return Simulation(response, figures, by_mesh)


def without_port(response: Response, geometry: Geometry) -> Response:
    """Takes the model's capacitances or line out, which leaves the two modes to be fitted."""
    return response.behind(geometry.feed.chain(response.frequency))


def with_port(response: Response, geometry: Geometry) -> Response:
    """Undoes `without_port`."""
    chain = geometry.feed.chain(response.frequency)
    impedance, ratio = (
        way(response.impedance) for way in (chain.at_connector, chain.current_ratio)
    )
    return Response(response.frequency, impedance, response.ex / ratio, response.ey / ratio)


def mask_shift(geometry: Geometry) -> float:
    """Returns the factor by which a mask lowers the frequency, by the moment method.

    A mask is a tenth of a cell thick. Meshing it takes ten times as long, and spreading it over a
    cell misses nearly half of its effect, which lies in the field at the patch's very edge.
    """
    covered, side = geometry.stack, sqrt(geometry.a * geometry.b)
    bare = covered._replace(mask=0.0)
    return fullwave.resonance(covered, side, side)[0] / fullwave.resonance(bare, side, side)[0]


def metal_shift(geometry: Geometry, frequency: float) -> float:
    """Returns the factor by which metal that is too thin to mesh lowers the frequency."""
    if meshed_metal(geometry, C / frequency):
        return 1.0
    side = sqrt(geometry.a * geometry.b)
    return metal.shift(geometry.board, side + 2 * fullwave.fringe(geometry.stack, side, side))


def simulate(
    geometry: Geometry,
    frequency: float,
    meshes: Sequence[int] = MESHES,
    progress: Progress = lambda *_: None,
    fed_mode: int | None = None,
) -> Simulation:
    """Simulates an antenna about `frequency` in GHz, and adds what the mesh is too coarse for.

    The figures of a linear patch are those of its `fed_mode`, as `spectrum.measure` takes it.
    """
    recordings = record(geometry, frequency, meshes, progress)
    shift = mask_shift(geometry) * metal_shift(geometry, frequency)
    bare = {n: without_port(recording.response(), geometry) for n, recording in recordings.items()}
    shifted = {n: replace(r, frequency=shift * r.frequency) for n, r in bare.items()}
    simulation = converge(shifted, fed_mode)
    return replace(
        simulation,
        response=with_port(simulation.response, geometry),
        pattern=recordings[max(meshes)].pattern(frequency / (shift * simulation.stretch)),
    )
