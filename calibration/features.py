"""Measures each small feature of a built antenna in openEMS: `python -m calibration.features`.

A row is a design, and each column the shift of its CP frequency in % when the feature is added to
the same mesh. A layer that is thinner than a cell is given a whole cell, so its figure is a bound.
"""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from calibration import holes, tables
from sweep.antenna.geometry import Geometry, Point, rectangle
from sweep.config.catalogue import connector_for
from sweep.designing import request
from sweep.fabrication.artwork import Artwork
from sweep.physics.board import C
from sweep.verifying import scene
from sweep.verifying.grading import Part
from sweep.verifying.scene import Mesh

FLANGE = connector_for(1.27).flange
DATA = Path(__file__).parent / "data" / "openems-features.csv"
FLANGE_THICKNESS, PIN_END = 1.6, 1.0  # mm; the pin's end stands above the patch
MASK_EPS_R = 3.8
PICOFARADS = 3.0


def _frequency(geometry: Geometry, mesh: Mesh, job: dict[str, Any] | None = None) -> float:
    found = holes.figures(geometry, mesh, job)
    return float((found["f10_ghz"] * found["f01_ghz"]) ** 0.5)


def _changed_jobs(geometry: Geometry, mesh: Mesh, strip: float) -> dict[str, dict[str, Any]]:
    """Returns the design's job with one more feature each, and one without the back pad."""
    job = scene.on_mesh(geometry, mesh)
    parts = {part["name"]: part for part in job["parts"]}
    height, half = geometry.height, geometry.board.ground_x / 2
    feed = geometry.from_centre(geometry.probe.at)
    square = rectangle(FLANGE, FLANGE, Point(feed.x - FLANGE / 2, feed.y - FLANGE / 2))
    flange = Part("flange", "metal", square, -FLANGE_THICKNESS, 0)._asdict()
    one_cell_down = {"bottom": mesh.feed.under_ground()[-2]}
    deeper = [part | one_cell_down for part in (parts["ground"], parts["ground hole"])]
    deeper[0]["material"], deeper[1]["material"] = "metal", "ptfe"
    above = mesh.z[mesh.z.index(height) + 1]
    label = [[-half, half - strip, height], [half, half, above]]
    return {
        "flange": job | {"parts": [flange, *job["parts"]]},
        "pin_end": job | {"parts": [*job["parts"], parts["probe"] | {"top": height + PIN_END}]},
        "thick_ground": job | {"parts": [*job["parts"][:2], *deeper, *job["parts"][2:]]},
        "label_mask": job
        | {"dielectrics": [*job["dielectrics"], {"eps_r": MASK_EPS_R, "kappa": 0, "box": label}]},
        "no_pad": job | {"parts": [part for part in job["parts"] if part["name"] != "back pad"]},
    }


def _over_a_wire(geometry: Geometry, wavelength: float) -> float:
    """Returns the frequency over that with solid metal and a thin wire, on the same mesh."""
    mesh = Mesh(geometry, wavelength, holes.CELLS)
    return _frequency(geometry, mesh) / _frequency(*holes.with_a_wire(geometry, mesh))


def simulate(row: Any) -> dict[str, float]:
    antenna = request.design(json.loads(row.arguments))
    geometry = antenna.changed(metal_thickness=0.0).geometry
    wavelength = C / antenna.specification.frequency
    mesh = Mesh(geometry, wavelength, holes.CELLS)
    plain = _frequency(geometry, mesh)
    jobs = _changed_jobs(geometry, mesh, Artwork.of(antenna).label_strip)
    ratios = {name: _frequency(geometry, mesh, job) / plain for name, job in jobs.items()}
    ratios["pad"] = 1 / ratios.pop("no_pad")

    feed = geometry.probe
    built = plain / _frequency(*holes.with_a_wire(geometry, mesh))
    tight = replace(geometry, feed=replace(feed, drill=feed.pin))
    bridged = replace(geometry, feed=replace(feed, capacitor=PICOFARADS))
    ratios["probe_and_hole"] = built
    ratios["drill"] = built / _over_a_wire(tight, wavelength)
    ratios["capacitor_gap"] = _over_a_wire(bridged, wavelength) / built
    return {name: 100 * (ratio - 1) for name, ratio in ratios.items()}


if __name__ == "__main__":
    tables.fill(DATA, "drill", simulate)
