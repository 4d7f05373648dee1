"""Runs openEMS once. The Python that has openEMS executes this, so it imports nothing of ours.

It reads `job.json` in the working directory and writes `signals.npz`: the port's voltage and
current against time, and the equivalent currents on a box around the antenna. The run ends when
its standard input closes, so that it never outlives the program that started it.
"""

import json
import os
import threading
from pathlib import Path
from typing import Any

import numpy as np

ETA0 = 376.730313668
LIGHT = 299_792_458  # m/s
POINTS_PER_WAVELENGTH = 24  # on the box: with these, the far field is off by 0.05 dB at most
PORT_OHMS = 50
SHEET_THICKNESS = 35e-6  # m; many skin depths, so it hardly matters
ROUNDING = 1e-9  # mm
OVERSAMPLING = 3  # of the pulse's highest frequency: ten samples in a period

Face = tuple[int, int]  # the axis across it, and 0 for the lower side or 1 for the upper
FLOOR = (2, 0)


def faces_of(job: dict[str, Any]) -> list[Face]:
    """Lists the faces of the box to record. An endless ground closes it from below."""
    faces = [(axis, side) for axis in range(3) for side in range(2)]
    return [face for face in faces if not (job["is_endless"] and face == FLOOR)]


def record_fields(model: Any, box: list[list[float]], faces: list[Face]) -> None:
    for axis, side in faces:
        start, stop = (list(corner) for corner in box)
        start[axis] = stop[axis] = box[side][axis]
        for dump_type, field in enumerate("EH"):
            name = f"{field}{axis}{side}"
            model.AddDump(name, dump_type=dump_type, dump_mode=1, file_type=1).AddBox(start, stop)


def prepare(job: dict[str, Any]) -> tuple[Any, Any]:
    """Returns the solver and its empty model."""
    # The bindings of openEMS 0.0.35 use aliases that NumPy 1.24 removed.
    vars(np).update(float=float, int=int, complex=complex)
    from CSXCAD import ContinuousStructure
    from openEMS import openEMS

    solver = openEMS(NrTS=10**9, EndCriteria=1e-30, OverSampling=OVERSAMPLING)
    solver.SetMaxTime(job["duration"])
    solver.SetGaussExcite(job["frequency"], job["pulse_half_width"])
    # All six are sized first: openEMS 0.0.35 blows up if a wall's size differs from its opposite's.
    absorber = f"PML_{job['absorber_cells']}"
    solver.SetBoundaryCond([absorber] * 6)
    solver.SetBoundaryCond([absorber if kind == "PML" else kind for kind in job["walls"]])
    model = ContinuousStructure()
    solver.SetCSX(model)
    grid = model.GetGrid()
    grid.SetDeltaUnit(1e-3)
    for letter, lines in zip("xyz", job["lines"], strict=True):
        grid.SetLines(letter, lines)
    return solver, model


def add_parts(model: Any, job: dict[str, Any]) -> None:
    """Adds the parts, each of which takes the place of those before it."""
    materials = {
        "copper": model.AddConductingSheet(
            "copper", conductivity=job["conductivity"], thickness=SHEET_THICKNESS
        ),
        "metal": model.AddMetal("metal"),
        "ptfe": model.AddMaterial("ptfe", epsilon=job["ptfe_eps_r"]),
        "air": model.AddMaterial("air", epsilon=1),
    }
    for priority, part in enumerate(job["parts"], 10):
        material, corners = materials[part["material"]], np.transpose(part["outline"])
        if height := part["top"] - part["bottom"]:
            # A face that lies on a mesh line must not fall short of it by rounding.
            bottom, height = part["bottom"] - ROUNDING, height + 2 * ROUNDING
            material.AddLinPoly(corners, "z", bottom, height, priority=priority)
        else:
            material.AddPolygon(corners, "z", part["bottom"], priority=priority)
    if capacitor := job["capacitor"]:
        chip = model.AddLumpedElement("capacitor", ny=0, caps=False, C=capacitor["farads"])
        chip.AddBox(*capacitor["box"])


def add_port(solver: Any, model: Any, port: dict[str, Any]) -> None:
    solver.AddLumpedPort(1, PORT_OHMS, *port["source"], "z", 1.0, priority=5)
    for number, (start, stop) in enumerate(port["voltages"]):
        # openEMS sums the field in the rising direction, whichever end comes first.
        weight = -1 if start < stop else 1
        model.AddProbe(f"voltage{number}", p_type=0, weight=weight).AddBox(*sorted([start, stop]))
    model.AddProbe("current", p_type=1, norm_dir=2).AddBox(*port["current"])


def read_port(port: dict[str, Any]) -> dict[str, Any]:
    """Reads the port's current, and its voltage as the mean of its probes."""
    voltages = [np.loadtxt(f"voltage{n}", comments="%") for n in range(len(port["voltages"]))]
    return {"voltage": np.mean(voltages, axis=0), "current": np.loadtxt("current", comments="%")}


def simulate(job: dict[str, Any]) -> None:
    solver, model = prepare(job)
    for number, layer in enumerate(job["dielectrics"]):
        material = model.AddMaterial(f"layer{number}", epsilon=layer["eps_r"], kappa=layer["kappa"])
        material.AddBox(*layer["box"], priority=int(layer["eps_r"] > 1))  # a post displaces air
    add_parts(model, job)
    add_port(solver, model, job["port"])
    record_fields(model, job["huygens_box"], faces_of(job))
    solver.Run(os.getcwd(), verbose=0, numThreads=1)


def as_xyz(step: Any) -> Any:
    """Returns one instant of a dump as [x, y, z, component], whatever its stored order."""
    order = step.attrs.get("d_order", "NZYX")
    order = order.decode() if isinstance(order, bytes) else str(order)
    return np.transpose(step[()], [order.index(letter) for letter in "XYZN"])


def read_face(field: str, face: Face) -> tuple[Any, list[Any], Any]:
    """Returns the times, the lines in m, and η J or M as [time, x, y, z, component]."""
    import h5py

    axis, side = face
    with h5py.File(f"{field}{axis}{side}.h5") as file:
        lines = [np.array(file["Mesh"][letter], float) for letter in "xyz"]
        steps = {float(np.ravel(s.attrs["time"])[0]): s for s in file["FieldData/TD"].values()}
        values = np.array([as_xyz(steps[time]) for time in sorted(steps)])
    normal = np.eye(3, dtype=np.float32)[axis] * (2 * side - 1)
    currents = np.cross(normal, values) * (ETA0 if field == "H" else -1)
    return np.array(sorted(steps)), lines, currents


def cell_widths(lines: Any) -> Any:
    """Returns the weights of the trapezoid rule, or 1 along a face's normal."""
    if len(lines) == 1:
        return np.ones(1)
    return np.diff(np.concatenate([lines[:1], (lines[1:] + lines[:-1]) / 2, lines[-1:]]))


def coarser(lines: Any, step: float) -> tuple[Any, Any]:
    """Returns even lines at most `step` apart, and the share of each old line in each new one."""
    even = np.linspace(lines[0], lines[-1], int(np.ceil((lines[-1] - lines[0]) / step)) + 1)
    shares = np.array([np.interp(lines, even, is_this) for is_this in np.eye(len(even))])
    return even, (shares * cell_widths(lines)).astype(np.float32)


def box_currents(field: str, faces: list[Face], step: float) -> dict[str, Any]:
    """Returns points on the box in m, and the currents of each as [time, point, component].

    The far field cannot tell fine detail along the ground, so that is gathered onto fewer points.
    """
    points, gathered = [], []
    for face in faces:
        time, (x, y, z), currents = read_face(field, face)
        (x, along_x), (y, along_y) = coarser(x, step), coarser(y, step)
        weights = along_x, along_y, cell_widths(z).astype(np.float32)
        currents = np.einsum("txyzc,Xx,Yy,z->tXYzc", currents, *weights, optimize=True)
        gathered.append(currents.reshape(len(time), -1, 3))
        points.append(np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).reshape(-1, 3))
    return {
        f"{field}_time": time,
        f"{field}_currents": np.concatenate(gathered, axis=1),
        "points": np.concatenate(points),
    }


def end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=end_with_parent, daemon=True).start()
    job = json.loads(Path("job.json").read_text())
    simulate(job)
    step = LIGHT / job["frequency"] / POINTS_PER_WAVELENGTH
    electric, magnetic = (box_currents(field, faces_of(job), step) for field in "EH")
    np.savez("signals.npz", **read_port(job["port"]), **electric | magnetic)
