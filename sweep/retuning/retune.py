"""Reads a saved design and its measured S11, and saves the next board with what was found."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sweep.antenna.curves import Curves
from sweep.antenna.figures import pictures
from sweep.antenna.saving import files, own_files
from sweep.antenna.saving.replacement import MEASURED, RETUNED
from sweep.common import caller
from sweep.common.errors import ConfigError, Invalid
from sweep.common.folders import claim, numbered
from sweep.results.dataset import FORMAT_VERSION
from sweep.retuning import fit as fitting
from sweep.retuning import judge, laminate, next_board, reading, trace, wording
from sweep.retuning.circuit import Circuit, predicted
from sweep.retuning.findings import Findings

RESULT = "result.json"
CURVE_POINTS = 401


@dataclass(frozen=True)
class Retuning:
    findings: Findings
    folder: Path  # of the next board

    def record(self) -> dict[str, Any]:
        return self.findings.record() | {"folder": str(self.folder)}

    def text(self) -> str:
        return wording.report(self.findings, self.folder)


def retune(folder: Path, file: Path) -> Retuning:
    saved = files.load(folder)
    antenna = saved.changed()
    if antenna.is_linear:
        raise ConfigError(
            f"The patch in {folder} is linear: its feed excites one mode only, so it has no hand "
            f"to keep. Start from {caller.either('`sweep design`', 'sweep.design')}."
        )
    measured = reading.read(file)
    is_capacitor_free = saved.is_capacitor_free
    try:
        fit = judge.fitted(predicted(antenna), measured, antenna.specification.impedance)
        built = laminate.as_measured(antenna, fit.circuit)
        following = next_board.design(built, fit.circuit, is_capacitor_free)
    except Invalid as invalid:
        raise ConfigError(f"{file}: {invalid} No next board was written.") from None
    findings = Findings(antenna, fit, built, following)
    record = json.dumps({"format_version": FORMAT_VERSION, **findings.record()}, indent=1)
    retuning = Retuning(findings, _free_folder(folder, record))
    with claim(retuning.folder):
        _save_next_board(retuning, is_capacitor_free)
        fit_files = {RESULT: record.encode(), **_plots(findings, measured)}
        own_files.write(retuning.folder / MEASURED, fit_files)
    return retuning


def _free_folder(design: Path, record: str) -> Path:
    """Finds a folder for each new measurement, since an earlier next board may be on order."""

    def is_free(folder: Path) -> bool:
        result = folder / MEASURED / RESULT
        return not folder.exists() or (result.is_file() and result.read_bytes() == record.encode())

    return next(filter(is_free, numbered(design, RETUNED)))


def _across(circuit: Circuit, margin: float, working: float) -> Curves:
    """Returns a circuit's curves over both modes and the working frequency."""
    low, high = circuit.band(margin)
    low, high = (
        min(low, working * (1 - 0.5 / circuit.q)),
        max(high, working * (1 + 0.5 / circuit.q)),
    )
    return circuit.curves(np.linspace(low, high, CURVE_POINTS))


def _save_next_board(retuning: Retuning, is_capacitor_free: bool) -> None:
    """Saves the next board with the expected figures in place of the model's."""
    antenna, expected = retuning.findings.next_board
    stored = antenna.with_figures(retuning.findings.expected._asdict(), is_capacitor_free)
    curves = _across(expected, 1.5, antenna.specification.frequency)
    description = {"design.txt": f"{retuning.text()}\n".encode()}
    files.save(stored, retuning.folder, curves, "expected", description, is_retuned=True)


def _plots(findings: Findings, measured: trace.Trace) -> dict[str, bytes]:
    """Plots the fit at the ground plane, where the Smith chart shows a CP patch's cusp."""
    fit, built = findings.fit, findings.built
    fitted = _across(fit.circuit, fitting.MARGIN, built.specification.frequency)
    good = measured.where(measured.is_possible).without(np.array(fit.left_out))
    frequency, s11, z0 = fit.at_the_ground(good.between(*fitted.frequency[[0, -1]]))
    inferred = fit.circuit.axial_ratio_db(frequency)
    curves = {"fit": fitted, "measured": Curves(frequency, z0 * (1 + s11) / (1 - s11), inferred)}
    figures = pictures.response(built, curves)
    figures["axial-ratio"] = pictures.response(built, {"from the fit": fitted})["axial-ratio"]
    return pictures.as_files(figures)
