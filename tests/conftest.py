import sys
import warnings
from typing import NamedTuple

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from sweep.cli.main import main
from sweep.engine import layout, reductions, scan, tactics
from sweep.jit.kernels import Tiered

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["sweep", *map(str, arguments)])
        with warnings.catch_warnings(), pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return call


@pytest.fixture
def table(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return tmp_path / "t.csv"

    return write


@pytest.fixture
def cut(monkeypatch):
    """Sets how finely the engine cuts its grids."""

    def apply(tile, block_bytes, few=scan.FEW_RESULTS):
        limits = {"TILE_POINTS": tile, "BLOCK_BYTES": block_bytes, "RUN": 2}
        for name, value in (limits | {"BLOCK_NANOSECONDS": (block_bytes, block_bytes)}).items():
            monkeypatch.setattr(layout, name, value)
        monkeypatch.setattr(scan, "FEW_RESULTS", few)

    return apply


@pytest.fixture
def fuse(monkeypatch):
    """Fuses nodes of so many points, or none. Nests run as plain Python unless `compiled`."""
    compile_ = Tiered.compiled

    def apply(points, compiled=False):
        def runnable(tiered):
            return (
                tiered.plain() if tiered.code.title == "nest" and not compiled else compile_(tiered)
            )

        limits = {"FUSED_GRID": 0, "FUSED_SHARE": 0, "LONG_ROW": 3}
        for name, value in (limits | {"FUSED_POINTS": points or 10**15}).items():
            monkeypatch.setattr(tactics, name, value)
        monkeypatch.setattr(reductions, "SEARCHED_AXIS", 2)
        monkeypatch.setattr(Tiered, "compiled", runnable)

    return apply
