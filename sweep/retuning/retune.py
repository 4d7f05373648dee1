"""Reads a saved design and its measured S11, and saves what was found, with any next board."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sweep.antenna.design import Antenna
from sweep.antenna.response import Curves
from sweep.common import own_files
from sweep.common.errors import ConfigError, Invalid
from sweep.common.folders import MARK, claim, numbered
from sweep.designing import plots, saving, variants
from sweep.designing.saving import MEASURED, RETUNED
from sweep.physics.temperature import ROOM
from sweep.results.dataset import FORMAT_VERSION
from sweep.retuning import fit as fitting
from sweep.retuning import reading, trace, wording
from sweep.retuning.circuit import Circuit, predicted
from sweep.retuning.findings import CpFindings, Findings, LinearFindings, as_measured, design_next

RESULT = "result.json"
CURVE_POINTS = 401
AS_IN_USE: Mapping[str, float] = {}
USUAL = {"cover_thickness": 0.0, "temperature": ROOM}  # of a design that gives neither
UNKNOWN_DRIFT = "the design has no `eps_r_ppm_per_k`, so only a trace at 23 °C can be used."


@dataclass(frozen=True)
class Retuning:
    findings: CpFindings | LinearFindings
    folder: Path
    keep: str | None = None  # the best variant of a panel

    def record(self) -> dict[str, Any]:
        variant = {"keep_variant": self.keep} if self.keep else {}
        return self.findings.record() | {"folder": str(self.folder)} | variant

    def text(self) -> str:
        if isinstance(self.findings, LinearFindings):
            return wording.linear_report(self.findings, self.folder)
        choice = (
            f"Keep variant {self.keep}: it is the nearest to the band.\n\n" if self.keep else ""
        )
        return (
            choice + wording.conditions(self.findings) + wording.report(self.findings, self.folder)
        )


def retune(folder: Path, file: Path, conditions: Mapping[str, float]) -> Retuning:
    """Retunes a saved design. `conditions` are the parameters in which its measurement differed."""
    saved = saving.load(folder)
    measured = reading.read(file)
    try:
        findings = find(saved, measured, conditions)
    except Invalid as invalid:
        raise ConfigError(f"{file}: {invalid} Nothing was written.") from None
    record = json.dumps({"format_version": FORMAT_VERSION, **findings.record()}, indent=1)
    board = None
    if isinstance(findings, CpFindings):  # it has the expected figures in place of the model's
        expected = findings.expected._asdict()
        board = findings.next_board[0].with_figures(expected, saved.is_capacitor_free)
    scale = findings.fit.circuit.centre / findings.designed.response.centre_ghz
    retuning = Retuning(
        findings, _free_folder(folder, record, board), variants.to_keep(folder, scale)
    )
    with claim(retuning.folder):
        if board and isinstance(findings, CpFindings):
            _save_next_board(board, findings, retuning.folder)
        fit_files = {RESULT: record.encode(), **_plots(findings, measured)}
        own_files.write(retuning.folder / MEASURED, fit_files)
    return retuning


def find(
    saved: Antenna, measured: trace.Trace, conditions: Mapping[str, float] = AS_IN_USE
) -> CpFindings | LinearFindings:
    """Fits the trace and infers the board. For a CP patch, it designs the next one too."""
    antenna = saved.changed(**conditions)
    if not antenna.is_buildable:
        raise Invalid(UNKNOWN_DRIFT)
    fit = fitting.fitted(predicted(antenna), measured, antenna.specification.impedance)
    built = as_measured(antenna, fit.circuit)
    if antenna.is_linear:
        return LinearFindings(antenna, fit, built)
    in_use, expected = built, fit.circuit
    if conditions:
        in_use = built.changed(
            **{name: saved.parameters.get(name, USUAL[name]) for name in conditions}
        )
        expected = predicted(in_use).departed(predicted(built).departure_to(fit.circuit))
    following = design_next(in_use, expected, saved.is_capacitor_free)
    return CpFindings(antenna, fit, built, following)


def _free_folder(design: Path, record: str, board: Antenna | None) -> Path:
    """Finds a folder for each new measurement, since an earlier next board may be on order."""

    def is_free(folder: Path) -> bool:
        if (result := folder / MEASURED / RESULT).is_file():
            return result.read_bytes() == record.encode()
        if not (folder / MARK).exists():
            return not folder.exists()
        # The fit is saved last, so a folder of ours without it may be this one, cut short.
        has_design = (folder / saving.DESIGN).exists()
        return not has_design or (board is not None and saving.holds(folder, board))

    return next(filter(is_free, numbered(design, RETUNED)))


def _across(circuit: Circuit, margin: float, working: float) -> Curves:
    """Returns a circuit's curves over both modes and the working frequency."""
    low, high = circuit.band(margin)
    low, high = (
        min(low, working * (1 - 0.5 / circuit.q)),
        max(high, working * (1 + 0.5 / circuit.q)),
    )
    return circuit.curves(np.linspace(low, high, CURVE_POINTS))


def _save_next_board(board: Antenna, findings: CpFindings, folder: Path) -> None:
    antenna, expected = findings.next_board
    curves = _across(expected, 1.5, antenna.specification.frequency)
    description = {"design.txt": f"{wording.report(findings, folder)}\n".encode()}
    saving.save(board, folder, curves, "expected", description, is_retuned=True)


def _plots(findings: Findings, measured: trace.Trace) -> dict[str, bytes]:
    """Plots the fit without the connector, where the Smith chart shows a CP patch's cusp."""
    fit, built = findings.fit, findings.built
    fitted = _across(fit.circuit, fitting.MARGIN, built.specification.frequency)
    good = measured.where(measured.is_possible).without(np.array(fit.left_out))
    frequency, s11, z0 = fit.at_the_ground(good.between(*fitted.frequency[[0, -1]]))
    inferred = fit.circuit.axial_ratio_db(frequency)
    curves = {"fit": fitted, "measured": Curves(frequency, z0 * (1 + s11) / (1 - s11), inferred)}
    figures = plots.response(built, curves)
    if built.is_linear:
        del figures["axial-ratio"]
    else:
        figures["axial-ratio"] = plots.response(built, {"from the fit": fitted})["axial-ratio"]
    return plots.as_files(figures)
