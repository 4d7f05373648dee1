"""Builds geometries without the model, and saves designs without a field solver or pictures."""

from typing import NamedTuple
from zipfile import ZipFile

import numpy as np

from sweep.antenna.geometry import Geometry, Layer, Point, ProbeFeed
from sweep.antenna.response import PLANES, Cut
from sweep.charts import style
from sweep.physics.board import Board
from sweep.verifying import run, spectrum

FR4 = Layer(1.6, 4.4, 0.02)


class Feed(NamedTuple):
    at: Point
    pin: float
    drill: float
    ground_hole: float
    capacitor: float | None = None


def built(outline, feed, ground, layers=(FR4,), metal=0.035, mask=None):
    """Returns a geometry of copper. `ground` is the side of a square, or a pair of sides."""
    *gap, substrate = layers
    ground_x, ground_y = ground if isinstance(ground, tuple) else (ground, ground)
    board = Board(
        eps_r=substrate.eps_r,
        thickness=substrate.thickness,
        air_gap=sum(air.thickness for air in gap),
        solder_mask=mask.thickness if mask else 0.0,
        solder_mask_eps_r=mask.eps_r if mask else 1.0,
        conductivity=5.8e7,
        loss_tangent=substrate.loss_tangent,
        ground_x=ground_x,
        ground_y=ground_y,
        metal_thickness=metal,
        frequency_scale=1.0,
    )
    return Geometry(board, outline, ProbeFeed(board, *feed))


def _simulation(geometry, frequency, *_):
    """Stands in for openEMS with a patch that is CP and matched, so one round tunes it."""
    f = frequency * np.linspace(0.9, 1.1, 801)
    ex, ey = (1 / (1 + 100j * (f / (frequency * mode) - 1)) for mode in (1.01, 0.99))
    found = run.converge({4: spectrum.Response(f, 50 * (ex + ey), ex, ey)})
    cut = Cut(np.array([-90.0, 0, 90]), np.array([-5.0, 6, -5]), np.array([-9.0, -20, -9]))
    found.pattern.update(dict.fromkeys(PLANES, cut))
    return found


def skip_slow_work(monkeypatch):
    monkeypatch.setattr(run, "solver_command", list)
    monkeypatch.setattr(run, "simulate", _simulation)
    monkeypatch.setattr(style, "render", lambda *_: b"a picture")


def order(folder):
    return ZipFile(folder / "gerber.zip").read("README.txt").decode()
