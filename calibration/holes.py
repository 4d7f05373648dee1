"""Makes the openEMS data on the holes around the probe: `python -m calibration.holes`.

A row is an antenna with its hole, pads and connector, and with a capacitor's gap if it has one. It
is simulated twice on one mesh, the second time with solid metal, so that the mesh's error cancels.
The rows follow a Halton sequence over the stack, the pin, the hole and the feed's place. A row's
`use` is `fit`, or `check` if no fit may see it.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

from calibration import boards, tables
from sweep.antenna.geometry import Geometry
from sweep.physics.constants import C
from sweep.solver import launch, run, scene, spectrum
from sweep.solver.grading import ABSORBER_CELLS
from sweep.solver.mesh import Mesh

DATA = Path(__file__).parent / "data" / "openems-holes.csv"
CELLS = 4
PERIODS = 10
MODES = ("f10_ghz", "f01_ghz", "q10", "q01")
AT_THE_PORT = ("cp_frequency_ghz", "resistance_ohm", "reactance_ohm")


def figures(geometry: Geometry, mesh: Mesh) -> dict[str, float]:
    """Simulates between Mur's walls, which are five times as quick as PML and move Q by a tenth."""
    job = scene.on_mesh(geometry, mesh)
    job["walls"] = ["MUR" if kind == "PML" else kind for kind in job["walls"]]
    job["duration"] = PERIODS / job["frequency"]
    spare = ABSORBER_CELLS - 1
    job["lines"] = [lines[0 if lines[0] == mesh.z[0] else spare : -spare] for lines in job["lines"]]
    [signals] = launch.run_jobs([job])
    return spectrum.measure(run.recording_of(geometry, job, signals).response())


def simulate(row: Any) -> dict[str, float]:
    geometry = boards.geometry_of(row)
    solid = replace(geometry, feed=geometry.feed._replace(ground_hole=0.0, capacitor=None))
    mesh = Mesh(geometry, C / row.frequency, CELLS)
    built, control = figures(geometry, mesh), figures(solid, mesh)
    found = {name: built[name] for name in (*MODES, *AT_THE_PORT)}
    return found | {f"solid_{name}": control[name] for name in MODES}


if __name__ == "__main__":
    tables.fill(DATA, "f10_ghz", simulate)
