"""Checks a saved design in the solver, tunes it if asked, and saves what was found."""

import json
import logging
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from sweep.antenna.design import Antenna, for_json
from sweep.antenna.records import Performance
from sweep.antenna.response import Curves
from sweep.common import caller, own_files
from sweep.common.caller import Progress, counted
from sweep.common.errors import ConfigError, warn
from sweep.common.folders import check_ours, claim
from sweep.designing import explain, plots, saving
from sweep.results.dataset import FORMAT_VERSION
from sweep.verifying import run, tune


class Round(NamedTuple):
    """Holds one design and its simulation, with the solver's figures as `performance`."""

    antenna: Antenna
    simulation: run.Simulation
    performance: Performance

    def record(self) -> dict[str, Any]:
        mesh = {
            "cp_frequency_by_mesh_ghz": self.simulation.by_mesh,
            "mesh_error_percent": self.simulation.mesh_error_percent,
        }
        return for_json({**self.antenna.copper.dimensions(), **self.performance.by_name()}) | mesh


@dataclass(frozen=True)
class Verification:
    folder: Path
    rounds: list[Round]  # the first is the design as it was saved
    tuned: Round | None  # the best of them, if tuning was asked for
    is_stuck: bool = False  # the next design could not have been built

    def record(self) -> dict[str, Any]:
        first = self.rounds[0]
        record = {
            "format_version": FORMAT_VERSION,
            "predicted": for_json(first.antenna.response.by_name()),
            "simulated": first.record(),
        }
        if self.tuned:
            record |= {"tuned": self.tuned.record(), "rounds": [r.record() for r in self.rounds]}
        return record

    @property
    def shortfall(self) -> str | None:
        """Says how tuning missed its goal, if it did."""
        if self.tuned is None or tune.miss(self.tuned.performance, tune.GOAL) <= 0:
            return None
        nearest = str(self.folder / saving.TUNED)
        command, call = f"sweep verify {shlex.quote(nearest)} --tune", f"sweep.tune({nearest!r})"
        advice = f"go on with: {caller.either(command, call)}"
        if self.is_stuck:
            advice = "a better one would not fit its board, so design it on a larger ground."
        return (
            f"{counted(len(self.rounds), 'round')} did not reach an axial ratio under 3 dB with "
            f"S11 under -10 dB. The nearest design is saved; {advice}"
        )


def verify(
    folder: Path,
    tuning_rounds: int | None,
    coarse: bool,
    overwrite: bool,
    progress: Progress,
) -> Verification:
    """Simulates a saved design, or with `tuning_rounds` at most so many ever better ones."""
    saved = saving.load(folder)
    if saved.board.frequency_scale != 1:
        measured = caller.argument("measured")
        warn(f"The solver has the nominal board, so it will not see the {measured} correction.")
    antenna = saved.changed(frequency_scale=1)
    if tuning_rounds:
        _check_tuning(antenna, folder, coarse, overwrite)
    tune.check_reach(antenna)
    run.solver_command()
    is_capacitor_free = saved.is_capacitor_free
    with claim(folder):
        rounds = [_simulate(antenna, 1, coarse, progress)]
        tuned, is_stuck = None, False
        if tuning_rounds:
            while len(rounds) < tuning_rounds and not _is_good_enough(rounds[-1]):
                latest, simulation, _ = rounds[-1]
                better = tune.corrected(latest, simulation, is_capacitor_free)
                if is_stuck := better is latest:
                    break
                rounds.append(_simulate(better, len(rounds) + 1, coarse, progress))
            tuned = min(rounds, key=lambda entry: tune.miss(entry.performance, tune.GOAL))
        verification = Verification(folder, rounds, tuned, is_stuck)
        _save(verification, is_capacitor_free)
    return verification


def _is_good_enough(latest: Round) -> bool:
    return tune.miss(latest.performance, tune.GOOD_ENOUGH) <= 0


def _check_tuning(antenna: Antenna, folder: Path, coarse: bool, overwrite: bool) -> None:
    if (folder / saving.TUNED).exists() and not overwrite:
        remedy = f"Add {caller.switch('overwrite')} to tune again."
        raise ConfigError(f"{folder / saving.TUNED} exists. {remedy}")
    _check_folder_for_tuned(folder / saving.TUNED)
    if antenna.is_linear:
        raise ConfigError(
            f"{caller.either('--tune', 'sweep.tune')}: this patch is linear, so it has no hand to "
            f"keep. Start from {caller.either('`sweep design`', 'sweep.design')}."
        )
    if antenna.copper.cut_mm == 0:
        raise ConfigError("This patch has no cut to tune. Save it again without cut_mm.")
    if coarse:
        warn("A coarse mesh reads low, so a design tuned on it will be high in frequency.")


def _check_folder_for_tuned(tuned: Path) -> None:
    """Refuses a `tuned` that the user made, before any time is spent on simulations."""
    try:
        check_ours(tuned)
    except ConfigError:
        raise ConfigError(
            f"{tuned} was not written by sweep, and is left alone. Rename it, and tune again."
        ) from None


def _simulate(antenna: Antenna, number: int, coarse: bool, progress: Progress) -> Round:
    meshes, frequency = run.COARSE if coarse else run.MESHES, antenna.specification.frequency
    simulation = run.simulate(antenna.working, frequency, meshes, progress, tune.fed_mode(antenna))
    performance = tune.simulated(antenna, simulation)
    found = f"axial ratio {performance.axial_ratio_db:.2f} dB, S11 {performance.s11_db:.1f} dB"
    logging.getLogger("sweep").info(f"Round {number}: {found}")
    return Round(antenna, simulation, performance)


def _save(verification: Verification, is_capacitor_free: bool) -> None:
    folder, first, tuned = verification.folder, verification.rounds[0], verification.tuned
    curves = {"predicted": first.antenna.curves(), "simulated": tune.curves_of(first.simulation)}
    if tuned:
        span = tuned.antenna.curves().frequency
        own = tune.curves_of(tuned.simulation).between(span[0], span[-1])
        if tuned is not first:
            curves["tuned, simulated"] = own
        _save_tuned(verification, tuned, own, is_capacitor_free)
    figures = plots.response(first.antenna, curves)
    patterns = {"predicted": first.antenna.pattern(), "simulated": first.simulation.pattern}
    figures["pattern"] = plots.chart(first.antenna, patterns)
    result = {"result.json": json.dumps(verification.record(), indent=1).encode()}
    own_files.write(folder / saving.VERIFIED, result | plots.as_files(figures))


def _save_tuned(
    verification: Verification, tuned: Round, curves: Curves, is_capacitor_free: bool
) -> None:
    antenna = tuned.antenna.with_figures(tuned.performance.by_name(), is_capacitor_free)
    is_retuned = saving.was_retuned(verification.folder)
    pattern = {"simulated": tuned.simulation.pattern}
    further = plots.as_files({"pattern": plots.chart(tuned.antenna, pattern)})
    text = explain.tuned(antenna, tuned.performance, is_retuned, verification.shortfall)
    further["design.txt"] = f"{text}\n".encode()
    folder = verification.folder / saving.TUNED
    with claim(folder):
        saving.save(antenna, folder, curves, "simulated", further, is_retuned)
