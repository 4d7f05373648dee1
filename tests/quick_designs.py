"""Saves designs without a field solver or pictures, for tests of what their folders hold."""

from zipfile import ZipFile

import numpy as np

from sweep.charts import style
from sweep.solver import launch, run, spectrum


def _simulation(geometry, frequency, *_):
    """Stands in for openEMS with a patch that is CP and matched, so one round tunes it."""
    f = frequency * np.linspace(0.9, 1.1, 801)
    ex, ey = (1 / (1 + 100j * (f / (frequency * mode) - 1)) for mode in (1.01, 0.99))
    found = run.converge({4: spectrum.Response(f, 50 * (ex + ey), ex, ey)})
    cut = spectrum.Cut(np.array([-90.0, 0, 90]), np.array([-5.0, 6, -5]), np.array([-9.0, -20, -9]))
    found.pattern.update(xz=cut)
    return found


def skip_slow_work(monkeypatch):
    monkeypatch.setattr(launch, "solver_command", list)
    monkeypatch.setattr(run, "simulate", _simulation)
    monkeypatch.setattr(style, "render", lambda *_: b"a picture")


def order(folder):
    return ZipFile(folder / "gerber.zip").read("README.txt").decode()
