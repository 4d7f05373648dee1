"""Compares a design with its simulation, and steps from there to a better design."""

from typing import NamedTuple

import numpy as np

from sweep.antenna import pattern
from sweep.antenna.copper import Copper
from sweep.antenna.curves import Curves
from sweep.antenna.design import Antenna
from sweep.antenna.records import Performance
from sweep.common import caller
from sweep.common.errors import ConfigError
from sweep.common.wording import listed
from sweep.physics import linear
from sweep.solver import null
from sweep.solver.line import tuning as line_tuning
from sweep.solver.probe import tuning as probe_tuning
from sweep.solver.run import Simulation


class Goal(NamedTuple):
    """Holds the greatest axial ratio and S11 that will do, at the working frequency."""

    axial_ratio_db: float
    s11_db: float


BAND_POINTS = 101
GOAL = Goal(3.0, -10.0)
GOOD_ENOUGH = Goal(1.5, -14.0)  # leaves a margin for the mesh error
REACH = 0.15  # how far from the working frequency a patch may resonate and still be simulated
STEPS = 6  # of the model, towards the sides that move the null as far as the solver asks
LEAST_SPLIT = 0.1  # of the split that the model needs for CP: a tuned patch keeps its hand


def check_reach(antenna: Antenna) -> None:
    """Refuses a patch that resonates too far from its working frequency to be simulated."""
    modes, working = antenna.response.fed_modes, antenna.specification.frequency
    if max(abs(mode / working - 1) for mode in modes) > REACH:
        raise ConfigError(
            f"This patch resonates at {listed([f'{mode:.4g}' for mode in modes])} GHz, too far "
            f"from {working:g} GHz for one simulation. Save it with a "
            f"{caller.argument('frequency')} near {antenna.response.centre_ghz:.4g} GHz."
        )


def fed_mode(antenna: Antenna) -> int | None:
    """Returns 0 if a linear patch's first mode is fed, 1 if its second is, and None for CP."""
    return int(linear.of_fed_mode(antenna.circuit, 0, 1)) if antenna.is_linear else None


def curves_of(simulation: Simulation) -> Curves:
    response = simulation.response
    return Curves(response.frequency, response.impedance, response.axial_ratio_db)


def simulated(antenna: Antenna, simulation: Simulation) -> Performance:
    """Returns the solver's values under the names of the model's quantities."""
    curves, figures = curves_of(simulation), simulation.figures
    at = antenna.specification.frequency, curves.frequency
    impedance = complex(np.interp(*at, curves.impedance))
    hand = "rhcp" if figures.circular_ratio > 1 else "lhcp"
    return Performance(
        cp_frequency_ghz=figures.cp_frequency_ghz,
        axial_ratio_min_db=figures.axial_ratio_min_db,
        hand="linear" if figures.axial_ratio_min_db > linear.LINEAR_DB else hand,
        patch_q=figures.q_total,
        axial_ratio_db=float(np.interp(*at, curves.axial_ratio_db)),
        input_resistance_ohm=impedance.real,
        input_reactance_ohm=impedance.imag,
        s11_db=float(np.interp(*at, curves.s11_db(antenna.specification.impedance))),
        gain_dbic=float(np.interp(*at, simulation.response.gain_dbic)),
        **_of_the_pattern(antenna, simulation),
        **_over_the_band(antenna, curves),
    )


def _of_the_pattern(antenna: Antenna, simulation: Simulation) -> dict[str, float]:
    figures = {"beamwidth_deg": pattern.beamwidth_deg(simulation.pattern)}
    if coverage := antenna.specification.coverage:
        least, worst = pattern.within_cone(simulation.pattern, coverage)
        figures |= {"coverage_gain_dbic": least, "coverage_axial_ratio_db": worst}
    return figures


def _over_the_band(antenna: Antenna, curves: Curves) -> dict[str, float]:
    wanted = antenna.specification
    if wanted.band is None:
        return {}
    at = wanted.frequency + wanted.band * np.linspace(-0.5, 0.5, BAND_POINTS), curves.frequency
    reflected = np.interp(*at, abs(curves.reflection(wanted.impedance))).max()
    return {
        "band_axial_ratio_db": float(np.interp(*at, curves.axial_ratio_db).max()),
        "band_vswr": float((1 + reflected) / (1 - reflected)),
    }


def miss(found: Performance, goal: Goal) -> float:
    """Returns by how many dB the worse figure misses its goal; not above 0 if both are met."""
    return max(found.axial_ratio_db - goal.axial_ratio_db, found.s11_db - goal.s11_db)


def corrected(antenna: Antenna, simulation: Simulation, is_capacitor_free: bool) -> Antenna:
    """Moves the solver's null of the wrong hand to the working frequency, and matches the feed.

    The model's own null moves as far, so only the model's slopes have to be right. If even the
    first step cannot be built, this returns `antenna` itself.
    """
    figures, working = simulation.figures, antenna.specification.frequency
    target = null.of_model(antenna) * working / null.of_simulation(simulation, antenna.hand)
    new = antenna
    for _ in range(STEPS):
        copper = _nearer(new, target)
        if antenna.geometry.is_line_fed:
            copper = line_tuning.matched(copper, new, line_tuning.missed(antenna, figures))
        else:
            shares = probe_tuning.feed_shares(new, antenna, figures, is_capacitor_free)
            copper = copper.fed_at(*shares)
        better = antenna.with_copper(copper)
        if not better.is_buildable:  # it has outgrown its board
            break
        new = better
    if is_capacitor_free and new is not antenna:
        return probe_tuning.with_best_capacitor(new, antenna, figures)
    return new


def _nearer(antenna: Antenna, target: complex) -> Copper:
    """Returns the sides and the cut whose null is nearer to this one.

    With no split, the null's imaginary part would be f/2Q. It falls in proportion to the split.
    """
    now = null.of_model(antenna)
    unsplit = now.real / (2 * antenna.response.patch_q)
    fall = max(unsplit - target.imag, LEAST_SPLIT * unsplit)
    size, split = now.real / target.real, fall / (unsplit - now.imag)
    return antenna.copper.scaled(size, split, antenna.response.modes)
