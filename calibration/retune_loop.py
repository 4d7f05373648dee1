"""Closes the loop of `sweep retune` in openEMS, on boards whose εr is 3 % from the design's.

python -m calibration.retune_loop FOLDER [NAME...]   # two simulations a board, of minutes each

The solver stands in for the board house and the analyser. `sweep.retune` sees only the first
board's S11, behind a connector and with noise, and the next board is made of the same material.
"""

import sys
from pathlib import Path

import numpy as np

import sweep
from sweep.antenna.response import Curves
from sweep.designing import saving
from sweep.verifying import run, tune

BOARDS = {  # the request, and the true εr over the one that it assumes
    "fr4": (
        {"frequency": "2.45 GHz", "laminate": "FR-4", "thickness": "1.6 mm", "ground": "50 mm"},
        0.97,
    ),
    "ro4003c": (
        {
            "frequency": "2245 MHz",
            "laminate": "RO4003C",
            "thickness": "1.524 mm",
            "ground": "60 mm",
            "shape": "truncated",
        },
        1.03,
    ),
}
DELAY_NS, NOISE, SPAN, POINTS = 0.09, 0.003, 0.1, 401
FIGURES = ("cp_frequency_ghz", "axial_ratio_min_db", "axial_ratio_db", "s11_db")


def build(saved: Path, material: dict[str, float]) -> Curves:
    """Simulates the saved copper on the true board, and prints what it does."""
    antenna = saving.load(saved).changed(**material)
    simulation = run.simulate(antenna.geometry, antenna.specification.frequency)
    show("simulated", tune.simulated(antenna, simulation).by_name())
    return tune.curves_of(simulation)


def write_touchstone(curves: Curves, centre: float, file: Path) -> None:
    frequency = centre * np.linspace(1 - SPAN, 1 + SPAN, POINTS)
    s11 = np.interp(frequency, curves.frequency, curves.reflection(50))
    s11 *= np.exp(-4j * np.pi * frequency * DELAY_NS)
    s11 += NOISE * np.random.default_rng(0).normal(size=2 * POINTS).view(complex)
    rows = np.column_stack([frequency, s11.real, s11.imag])
    np.savetxt(file, rows, "%.6f", header="GHz S RI R 50")


def show(label: str, values: dict) -> None:
    print(
        f"  {label:12}", *(f"{name} {values[name]:.5g}" for name in FIGURES), sep="  ", flush=True
    )


def close_the_loop(name: str, folder: Path) -> None:
    request, factor = BOARDS[name]
    saved, touchstone = folder / name, folder / f"{name}.s1p"
    sweep.design(**request, out=saved, overwrite=True)
    designed = saving.load(saved)
    material = {
        "eps_r": factor * designed.laminate.eps_r,
        "loss_tangent": designed.laminate.loss_tangent,
    }
    print(
        f"{name}, first board: εr {material['eps_r']:.4g} for {designed.laminate.eps_r:g}",
        flush=True,
    )
    write_touchstone(build(saved, material), designed.specification.frequency, touchstone)
    found = sweep.retune(saved, touchstone)
    show("from S11", found)
    show("uncertainty", found["uncertainty"])
    print(
        f"{name}, next board: inferred εr {found['eps_r']:.4g}, tan δ {found['loss_tangent']:.2g}"
    )
    show("expected", found["next"])
    build(Path(found["folder"]), material)


if __name__ == "__main__":
    for name in sys.argv[2:] or BOARDS:
        close_the_loop(name, Path(sys.argv[1]))
