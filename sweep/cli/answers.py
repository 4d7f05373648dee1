"""Prints the answers of `sweep run`, `sweep find`, `sweep verify` and `sweep list`."""

import json
import sys
from collections.abc import Sequence
from math import isnan
from pathlib import Path

import pandas as pd
import xarray as xr

from sweep.antenna.design import for_json
from sweep.antenna.records import Performance, Specification
from sweep.api import batch, finding
from sweep.api.batch import Entry, Outcome
from sweep.api.preparing import Run
from sweep.api.running import estimate
from sweep.cli import console
from sweep.common import caller
from sweep.common.caller import aligned, size_text
from sweep.config.catalogue import CAUTION, FR4_DRIFT, FR4_THICKNESS, FR4_TOLERANCE
from sweep.designing import saving
from sweep.engine import execute
from sweep.finding import wording
from sweep.report import files, tables
from sweep.results import labels
from sweep.results.dataset import best_of, settings_of
from sweep.results.labels import limits, text
from sweep.results.store.identity import RECORD
from sweep.results.store.result import RESULT
from sweep.results.summary import Summary, answer, summary_of
from sweep.results.view import View
from sweep.verifying.run import mask_shift, metal_shift
from sweep.verifying.verify import Round, Verification

RESUME = "The finished blocks are kept: run the same command to go on."


def describe(runs: Sequence[Run], threads: int | None) -> None:
    for run in runs:
        for note in run.plan.study.notes:
            console.warn(note)
        print(f"{run.config} would write {run.folder}")
        print(estimate(run.plan, threads or execute.cores()))


def run_alone(run: Run, overwrite: bool, threads: int | None, scheduler: str | None) -> None:
    with execute.connect(threads, scheduler) as workers:
        _run(run, overwrite, workers)


def _run(run: Run, overwrite: bool, workers: execute.Workers) -> Outcome:
    name, command = text(run.plan.study.name), caller.quoted(["sweep", *sys.argv[1:]])
    for note in run.plan.study.notes:
        console.warn(note)
    try:
        with console.progress(name) as advance:
            outcome = batch.carry_out(run, overwrite, workers, command, advance)
    except (KeyboardInterrupt, OSError):
        if (run.folder / RECORD).exists():
            print(f"Stopped. {RESUME}", file=sys.stderr)
        raise
    summary = summary_of(outcome.ds)
    found = answer(View(outcome.ds), summary)
    console.say(found.headline)
    _print_best(outcome.ds, run.folder)
    console.say(*found.details, *summary.advice)
    _print_grounds(outcome.ds, summary)
    console.say(f"{name}: {_how(outcome)}, with q_model {outcome.ds.attrs['q_model']}")
    print(f"Result: {run.folder / RESULT}")
    print(f"Charts: {run.folder / files.CHARTS} ({len(outcome.charts)})")
    print(f"Report: {run.folder / files.REPORT}")
    return outcome


def run_all(
    runs: Sequence[Run], manifest: Path, overwrite: bool, threads: int | None, scheduler: str | None
) -> bool:
    """Runs a batch and prints its table. Returns whether every run succeeded."""

    def attempt(run: Run) -> Outcome:
        outcome = _run(run, overwrite, workers)
        print()
        return outcome

    with execute.connect(threads, scheduler) as workers:
        entries = batch.record_all(runs, manifest, attempt)
    header = ["name", "points", "seconds", "points/s", "peak memory", "share of points", "status"]
    console.table(header, [_row(entry) for entry in entries])
    print(f"Manifest: {manifest}")
    return not any(entry.error for entry in entries)


def _how(outcome: Outcome) -> str:
    if outcome.computed == 0:
        return "already computed"
    took = f"computed in {outcome.seconds:.1f} s"
    if outcome.computed == 1:
        return took
    return f"resumed, and the last {100 * outcome.computed:.3g} % {took}"


def _row(entry: Entry) -> list[str]:
    return [
        text(entry.name),
        f"{entry.points:,}",
        f"{entry.seconds:.1f}",
        f"{entry.points_per_second:.3g}" if entry.points_per_second else "–",
        size_text(entry.peak_memory_bytes),
        _passing(entry),
        entry.status,
    ]


def _passing(entry: Entry) -> str:
    shares = {"acceptable": entry.acceptable_share, "feasible": entry.feasible_share}
    known = (f"{100 * share:.3g} % {name}" for name, share in shares.items() if share is not None)
    return next(known, "–")


def _print_grounds(ds: xr.Dataset, summary: Summary) -> None:
    """Prints what the answer rests on."""
    excluded = summary.excluded_by.labelled(limits(settings_of(ds).require))
    if rows := [[f"excluded by {name}", summary.share(n)] for name, n in excluded if n]:
        print("Points:")
        console.table([], rows)
    console.say(*summary.method)
    for line in summary.caution:
        console.warn(line)
    if (values := tables.single_values(ds)).rows:
        print("Values:")
        console.table([], values.rows)
    if summary.assumptions:
        console.say("Assumed:", *(f"  {line}" for line in summary.assumptions))


def _print_best(ds: xr.Dataset, folder: Path) -> None:
    if not (best := tables.best(ds)).rows:
        return
    ranking = best_of(ds)
    console.say(
        f"Best designs, {labels.order(ranking, ranking.by)}:" if ranking else "Best designs:"
    )
    rows, doubts = [best.header, *best.rows], labels.marks(ds)[: len(best.rows)]
    # The columns that were asked for come first. Each doubt gets a line below, and no column.
    count = len(best.header) - any(labels.marks(ds))
    asked = [
        n
        for n, head in enumerate(best.header)
        if ranking and head.split()[0] in (ranking.by, *ranking.show)
    ]
    least = max(asked, default=0) + 1
    while (
        count > least and len(max(aligned([row[:count] for row in rows]), key=len)) > console.WIDTH
    ):
        count -= 1
    console.table(best.header[:count], [row[:count] for row in best.rows], console.WIDTH)
    for doubt in dict.fromkeys(doubt for own in doubts for doubt in own):
        ranks = [str(rank) for rank, own in enumerate(doubts, 1) if doubt in own]
        which = "Each" if len(ranks) == len(doubts) > 1 else f"Rank {', '.join(ranks)}"
        console.say(f"  {which}: {doubt}.")
    if best.left_out:
        print(f"There are {best.left_out:,} more, which `sweep export` writes.")
    if ties := labels.ties(ds):
        console.say(ties)
    if labels.has_antennas(ds):
        print(f"Make one with: {labels.command(folder)}")


def find(
    arguments: dict[str, object], by: str, out: Path | None, overwrite: bool, as_json: bool
) -> None:
    """Saves before it prints, since the reader of a pipe may have gone."""
    found = finding.answer_to(arguments, by, out)
    if out and found.options:
        finding.save(found, out, overwrite)
    remarks = sys.stderr if as_json else sys.stdout
    if as_json:
        print(json.dumps([for_json(option.record()) for option in found.options], indent=1))
    if not (as_json and found.options):
        print(wording.text(found), file=remarks)
    if out and found.options:
        print(f"\nSaved in {out}, with {finding.REPORT} and {finding.CONFIG}", file=remarks)
    elif out:
        print(f"\nNothing is saved in {out}.", file=remarks)


def show(table: pd.DataFrame) -> None:
    rows = table.reset_index().to_numpy().tolist()
    console.table(["name", *table.columns], [[cell.replace("`", "") for cell in r] for r in rows])


def show_laminates(table: pd.DataFrame) -> None:
    rows = [
        [
            entry.Index,
            f"{entry.eps_r:g}",
            "" if isnan(entry.eps_r_tolerance) else f"±{entry.eps_r_tolerance:g}",
            f"{entry.loss_tangent:g}",
            "unknown" if isnan(entry.eps_r_ppm_per_k) else f"{entry.eps_r_ppm_per_k:+g}",
            " ".join(f"{thickness:g}" for thickness in entry.thicknesses),
        ]
        for entry in table.itertuples()
    ]
    console.table(
        ["name", "eps_r", "tolerance", "loss_tangent", "εr ppm/K", "stock thicknesses (mm)"], rows
    )
    print(FR4_THICKNESS, FR4_TOLERANCE, FR4_DRIFT, CAUTION, sep="\n")


def _column(found: Performance, wanted: Specification, is_linear: bool) -> dict[str, str]:
    """Returns each figure by its label. A linear patch has none of those that judge CP."""
    at, cone = f"at {wanted.frequency:.6g} GHz", f"within {wanted.coverage or 0:g}°"
    of_cp = {
        "least axial ratio (dB)": found.axial_ratio_min_db,
        f"axial ratio {at} (dB)": found.axial_ratio_db,
        "worst axial ratio in the band (dB)": found.band_axial_ratio_db,
        f"gain {at} (dBic)": found.gain_dbic,
        f"least gain {cone} (dBic)": found.coverage_gain_dbic,
        f"worst axial ratio {cone} (dB)": found.coverage_axial_ratio_db,
    }
    figures = {
        "Q": found.patch_q,
        f"resistance {at} (Ω)": found.input_resistance_ohm,
        f"reactance {at} (Ω)": found.input_reactance_ohm,
        f"S11 {at} (dB)": found.s11_db,
        "worst VSWR in the band": found.band_vswr,
        **({f"gain {at} (dBi)": found.gain_dbi} if is_linear else of_cp),
        "beamwidth (°)": found.beamwidth_deg,
    }
    return {
        "resonance (GHz)" if is_linear else "CP frequency (GHz)": text(found.cp_frequency_ghz),
        "hand": found.hand,
        **{label: f"{figure:.2f}" for label, figure in figures.items() if figure is not None},
    }


def _table(first: Round, best: Round | None) -> None:
    shown = {
        "predicted": (first.antenna.response, first.antenna.copper),
        "simulated": (first.performance, first.antenna.copper),
    }
    if best and best is not first:
        shown["tuned"] = best.performance, best.antenna.copper
    columns = [
        _column(found, first.antenna.specification, first.antenna.is_linear)
        | {name: f"{size:.3f}" for name, size in copper.dimensions().items()}
        for found, copper in shown.values()
    ]
    rows = [[label, *(column[label] for column in columns)] for label in columns[0]]
    console.table(["", *shown], rows)


def show_verification(verification: Verification) -> None:
    """Prints the prediction beside the simulation, and how far to trust the simulation."""
    folder, first, best = verification.folder, verification.rounds[0], verification.tuned
    _table(first, best)
    off = 100 * (first.antenna.response.cp_frequency_ghz / first.performance.cp_frequency_ghz - 1)
    print(f"The prediction is {off:+.2f} % from the solver in frequency.")
    meshes = " and ".join(
        f"{f:.5g} GHz with {cells} cells" for cells, f in first.simulation.by_mesh.items()
    )
    if (error := first.simulation.mesh_error_percent) is None:
        print(
            f"Mesh error: not measured from one mesh ({meshes} under the patch); "
            "it can read 0.5 % low, 0.7 % on thick air, and 1 % with a line."
        )
    else:
        print(
            f"Mesh error: {meshes} under the patch, extrapolated by {error:+.2f} %. "
            f"Allow ±{max(abs(error), 0.15):.2f} %."
        )
    if (shift := mask_shift(first.antenna.geometry)) != 1:
        print(
            f"The mask is thinner than a cell: its shift of {100 * (shift - 1):+.2f} % "
            "comes from the moment method."
        )
    shift = metal_shift(first.antenna.geometry, first.antenna.specification.frequency)
    if shift != 1:
        print(
            f"The patch's metal is thinner than a cell: its shift of {100 * (shift - 1):+.2f} % "
            "comes from the model."
        )
    print(f"Plots: {folder / saving.VERIFIED}")
    if best:
        unchanged = " (dimensions unchanged)" if best is first else ""
        print(f"Tuned design: {folder / saving.TUNED}{unchanged}")
