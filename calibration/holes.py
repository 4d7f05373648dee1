"""Makes the openEMS data on the holes around the probe: `python -m calibration.holes`.

A row is an antenna with its hole, pads and connector, and with a capacitor's gap if it has one. It
is simulated twice on one mesh, the second time with solid metal and a thin wire, so that the mesh's
error cancels. The rows follow a Halton sequence over the stack, the pin, the hole and the feed's
place. A row's `use` is `fit`, or `check` if no fit may see it. Those marked `beyond` have a
capacitor's gap of over 0.23 of a side, where the model fails; they are why its range ends at 0.2.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration import boards, tables
from calibration.regression import Regression, by_letter
from sweep.antenna.geometry import Geometry, Point, ProbeFeed
from sweep.physics.board import Board, C
from sweep.physics.probe import circuit, holes, pin
from sweep.physics.probe.holes import Probe
from sweep.verifying import run, scene, spectrum
from sweep.verifying.grading import ABSORBER_CELLS
from sweep.verifying.scene import Mesh

DATA = Path(__file__).parent / "data" / "openems-holes.csv"
CELLS = 4
PERIODS = 10
WIRE = 1e-3  # mm: the diameter of a probe that has no effect
LEAST_SHIFT = 0.005  # a shift is fitted to a share of itself and this
BUILT = ("f10_ghz", "f01_ghz", "cp_frequency_ghz", "resistance_ohm", "reactance_ohm")
BARE = ("f10_ghz", "f01_ghz", "q10", "q01")


def figures(geometry: Geometry, mesh: Mesh, job: dict[str, Any] | None = None) -> dict[str, float]:
    """Simulates between Mur's walls, which are five times as quick as PML and move Q by a tenth."""
    job = dict(job or scene.on_mesh(geometry, mesh))
    job["walls"] = ["MUR" if kind == "PML" else kind for kind in job["walls"]]
    job["duration"] = PERIODS / job["frequency"]
    spare = ABSORBER_CELLS - 1
    job["lines"] = [lines[0 if lines[0] == mesh.z[0] else spare : -spare] for lines in job["lines"]]
    [signals] = run.run_jobs([job])
    response = run.recording_of(geometry, job, signals).response()
    found = spectrum.measure(run.without_port(response, geometry))._asdict()
    at_ground = np.interp(found["cp_frequency_ghz"], response.frequency, response.impedance)
    return found | {"resistance_ohm": at_ground.real, "reactance_ohm": at_ground.imag}


def with_a_wire(geometry: Geometry, mesh: Mesh) -> tuple[Geometry, Mesh]:
    """Returns the same patch and lines, with solid metal and one line of the mesh for its probe.

    The probe itself would be a poor control: the port takes its lowest cell, and the magnetic field
    that passes there hides up to a quarter of its effect.
    """
    at = [
        centre + min(lines, key=lambda line: abs(centre + line - feed))
        for lines, centre, feed in zip(
            (mesh.x, mesh.y), geometry.centre, geometry.probe.at, strict=True
        )
    ]
    thin = copy(mesh)
    thin.feed = copy(mesh.feed)
    thin.feed.half_pin = WIRE / 2
    return replace(geometry, feed=ProbeFeed(geometry.board, Point(*at), WIRE, WIRE, 0.0)), thin


def simulate(row: Any) -> dict[str, float]:
    geometry = boards.geometry_of(row)
    mesh = Mesh(geometry, C / row.frequency, CELLS)
    with_holes, control = figures(geometry, mesh), figures(*with_a_wire(geometry, mesh))
    found = {name: with_holes[name] for name in BUILT}
    return found | {f"bare_{name}": control[name] for name in BARE}


def missed_shifts(table: pd.DataFrame, model: pd.DataFrame) -> list[np.ndarray]:
    """Returns for each mode the solver's shift by the probe and its holes, less the model's."""
    wire = dict.fromkeys(("probe_diameter", "drill_diameter"), WIRE)
    bare = boards.predict(table.assign(ground_hole=0.0, series_capacitor=np.inf, **wire))
    return [
        np.asarray(table[mode] / table[f"bare_{mode}"] - model[mode] / bare[mode])
        for mode in ("f10_ghz", "f01_ghz")
    ]


def inner_impedance(table: pd.DataFrame, model: pd.DataFrame) -> np.ndarray:
    """Returns the model's impedance behind both capacitances, at the solver's frequency and Q."""
    f = table.cp_frequency_ghz
    total = model.probe_resistance_ohm + 1j * model.probe_reactance_ohm
    for mode in ("10", "01"):
        own, q = table[f"f{mode}_ghz"], table[f"bare_q{mode}"]
        total += model[f"r{mode}"] * q / model[f"q{mode}"] / (1 + 1j * q * (f / own - own / f))
    return np.asarray(total)


def regressions(table: pd.DataFrame) -> dict[str, Regression]:
    """Returns what the model, with its present coefficients, still misses of the holes' effects."""
    model, geometries = boards.predict(table), list(map(boards.geometry_of, table.itertuples()))
    each_board = [geometry.board for geometry in geometries]
    probes = [geometry.probe.probe for geometry in geometries]
    areas = np.array([geometry.probe.hole_area for geometry in geometries])
    weights = model.weight_x**2 + model.weight_y**2
    points = list(map(pin.variables, each_board, probes, table.frequency, weights))
    loads = [areas * (1 - model[w] ** 2) / model.area for w in ("weight_x", "weight_y")]
    load = np.concatenate(loads)
    shift = Regression(
        by_letter(pin.LETTERS, points * 2),
        -load,
        np.concatenate(missed_shifts(table, model)),
        LEAST_SHIFT + load,
    )

    return {"HOLE_SHIFT": shift, **_capacitances(table, model, geometries)}


def _capacitances(
    table: pd.DataFrame, model: pd.DataFrame, geometries: list[Geometry]
) -> dict[str, Regression]:
    """Returns the fits of both capacitances, each weighted by its effect on the reflection."""
    per_picofarad = circuit.siemens_per_ghz(1.0) * table.cp_frequency_ghz.to_numpy()
    series = np.array([geometry.probe.series_capacitance for geometry in geometries])
    across = np.array([geometry.probe.port_capacitance for geometry in geometries])
    solver = np.asarray(table.resistance_ohm + 1j * table.reactance_ohm)
    inner, has_gap = inner_impedance(table, model), np.isfinite(series)
    missed_across = (1 / solver - 1 / inner).imag / per_picofarad - across
    behind_port = 1 / (1 / solver - 1j * per_picofarad * across)
    lead = circuit.lead_reactance(table.cp_frequency_ghz.to_numpy())
    missed_reactance = (behind_port - inner).imag + 1 / (per_picofarad * series) - lead
    ohms_per_picofarad = 1 / (per_picofarad * series**2)
    ohms_per_reflection = abs(solver + 50) ** 2 / 100

    def regression(
        hole_of: Callable[[Board, Probe], holes.Hole], slope: np.ndarray, ohms: np.ndarray
    ) -> Regression:
        """`slope` is in Ω for each pF, and `ohms` is what the model misses."""
        found = [hole_of(geometry.board, geometry.probe.probe) for geometry in geometries]
        variables = by_letter(holes.CAPACITANCE_LETTERS, map(holes.capacitance_variables, found))
        factor = holes.PICOFARADS_PER_MM * np.array([hole.hole / 2 for hole in found])
        return Regression(variables, factor * slope, ohms, ohms_per_reflection)

    slope = per_picofarad * abs(solver) ** 2
    of_port = regression(holes.in_ground, slope, slope * missed_across)
    of_gap = regression(holes.in_patch, ohms_per_picofarad, missed_reactance)
    return {"PORT_CAPACITANCE": of_port.rows(~has_gap), "GAP_CAPACITANCE": of_gap.rows(has_gap)}


if __name__ == "__main__":
    tables.fill(DATA, "f10_ghz", simulate)
