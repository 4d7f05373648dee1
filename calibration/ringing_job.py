"""Runs openEMS once, on a patch that a filament of current rings and that nothing loads.

Like sweep/verifying/job.py, it runs in openEMS's Python. A rectangle's mode is odd about one centre
line and even about the other, so an electric and a magnetic wall can stand for three quarters.
"""

import json
import math
import os
import sys
import threading
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "sweep" / "verifying"))
import job as whole

OUTER_FACES = [(0, 1), (1, 1), (2, 0), (2, 1)]


def simulate(job: dict) -> None:
    solver, model = whole.prepare(job)
    for number, layer in enumerate(job["layers"]):
        model.AddMaterial(f"layer{number}", epsilon=layer["eps_r"]).AddBox(*layer["box"])
        # The same current in each layer takes a field in inverse proportion to εr.
        source = model.AddExcitation(f"source{number}", 0, [0, 0, -1 / layer["eps_r"]])
        source.AddBox(*layer["source"], priority=5)
    metal, patch = model.AddMetal("metal"), job["patch"]
    metal.AddBox(*job["ground"], priority=10)
    metal.AddLinPoly(patch["corners"], "z", patch["height"], patch["metal"], priority=10)
    if post := job.get("post"):
        is_metal = post["eps_r"] == math.inf
        solid = metal if is_metal else model.AddMaterial("post", epsilon=post["eps_r"])
        solid.AddBox(*post["box"], priority=3)
    for name, line in job["voltages"].items():
        model.AddProbe(name, p_type=0, weight=-1).AddBox(*line)
    for name, point in job.get("currents", {}).items():
        model.AddProbe(name, p_type=1, norm_dir=2).AddBox(point, point)
    if not job["is_endless"]:
        whole.record_fields(model, job["huygens_box"], OUTER_FACES)
    solver.Run(os.getcwd(), verbose=0, numThreads=1)


def widths_from_wall(lines: np.ndarray) -> np.ndarray:
    """Returns the cells' widths. The first reaches to the wall, about which currents are even."""
    widths = whole.cell_widths(lines)
    widths[0] += lines[0] if len(lines) > 1 else 0
    return widths


def face_currents(field: str) -> dict[str, np.ndarray]:
    """Returns the box's points in m, and η J or M times their areas as [time, point, component]."""
    points, weighted = [], []
    for face in OUTER_FACES:
        time, (x, y, z), currents = whole.read_face(field, face)
        area = np.einsum("x,y,z->xyz", *map(widths_from_wall, (x, y)), whole.cell_widths(z))
        weighted.append((currents * area[..., None]).reshape(len(time), -1, 3))
        points.append(np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).reshape(-1, 3))
    return {
        f"{field}_time": time,
        "points": np.concatenate(points),
        f"{field}_source": np.concatenate(weighted, axis=1),
    }


if __name__ == "__main__":
    threading.Thread(target=whole.end_with_parent, daemon=True).start()
    job = json.loads(Path("job.json").read_text())
    simulate(job)
    far = {} if job["is_endless"] else face_currents("E") | face_currents("H")
    probes = [*job["voltages"], *job.get("currents", {})]
    port = {name: np.loadtxt(name, comments="%") for name in probes}
    np.savez("signals.npz", **port, **far)
