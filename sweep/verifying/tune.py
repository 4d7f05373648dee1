"""Compares a design with its simulation, and steps from there to a better design.

Its real part is about the CP frequency. Its imaginary part is 0 if the patch is perfectly CP there,
and above 0 if the modes are split too little. It holds whatever the modes' directions, their Q and
the ratio of their fields are, and the feed's line or capacitor does not move it.

The line feeds only the mode along y, so neither side b nor the transformer moves the CP frequency.
Side b gives the patch the reactance that its transformer needs, and the transformer's width suits
the resistance.
"""

from dataclasses import replace
from math import asin, hypot, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from sweep.antenna.design import Antenna
from sweep.antenna.records import Copper, Performance
from sweep.antenna.response import Curves, beamwidth_deg, within_cone
from sweep.common import caller
from sweep.common.caller import listed
from sweep.common.errors import ConfigError
from sweep.physics import linear, response
from sweep.physics.line import run
from sweep.physics.probe import circuit, placement
from sweep.verifying.run import Simulation
from sweep.verifying.spectrum import Figures

NULL_REACH = (
    0.75  # of the band that is fitted, either way from the least axial ratio, in units of f/Q
)


def _quarter_turn(hand: str) -> complex:
    """Returns the factor that turns the second mode's field into the first's, in this hand."""
    return 1j if hand == "rhcp" else -1j


def of_model(antenna: Antenna) -> complex:
    """Returns the model's null in GHz. Over so narrow a band, each detuning is linear in f."""
    c = antenna.circuit
    first, second = c.field10, c.field01 * (1 + 1j * c.lead) * _quarter_turn(antenna.hand)
    # The null is where first/(1 + jδ10) = second/(1 + jδ01), with δi = 2 Qi (f/fi − 1).
    constant = first * (1 - 2j * c.q01) - second * (1 - 2j * c.q10)
    return -constant / (2j * (first * c.q01 / c.f01 - second * c.q10 / c.f10))


def of_simulation(simulation: Simulation, hand: str) -> complex:
    """Returns the solver's null in GHz, for a patch that is to have this hand."""
    response, figures = simulation.response, simulation.figures
    offset = response.frequency / figures.cp_frequency_ghz - 1
    near = abs(offset) < NULL_REACH / figures.q_total
    first, second, u = response.ex[near], _quarter_turn(hand) * response.ey[near], offset[near]
    wrong, own = first - second, first + second
    # For two modes, wrong/own = (c0 + c1 u)/(1 + c2 u).
    c0, c1, _ = np.linalg.lstsq(np.column_stack([own, own * u, -wrong * u]), wrong, rcond=None)[0]
    return complex(figures.cp_frequency_ghz * (1 - c0 / c1))


TRANSFORMS = 0.25, 0.75  # in half waves: only a stretch of about a quarter wave is a transformer


def _at_edge(antenna: Antenna) -> complex:
    """Returns the model's impedance at the patch's edge, at its CP frequency."""
    return complex(*response.inner_impedance(antenna.circuit, antenna.response.cp_frequency_ghz))


def missed(antenna: Antenna, figures: Figures) -> complex:
    """Returns the impedance at the patch's edge in the simulation, over that in the model."""
    return complex(figures.resistance_ohm, figures.reactance_ohm) / _at_edge(antenna)


def matched(copper: Copper, near: Antenna, factor: complex) -> Copper:
    """Improves side b and the transformer. A plain line stays plain.

    `near` is the latest antenna with about this copper, and `factor` is what `missed` returned.
    """
    f, z0, c = near.specification.frequency, near.specification.impedance, near.circuit
    expected = factor * _at_edge(near)
    wanted = near.working.line.chain(np.array([f])).at_patch(np.array([z0], complex)).item()
    # At CP, raising the mode along y by f/Q adds as much reactance as there is resistance.
    excess = (expected - wanted).imag / abs(expected)
    copper = copper.stretched(1 + excess / near.response.patch_q)
    if not TRANSFORMS[0] < c.transformer_per_ghz * f < TRANSFORMS[1]:
        return copper
    width = run.width_for(near.working.board, c.transformer_ohm * sqrt(abs(expected / wanted)))
    width = min(max(width, run.LEAST_WIDTH), copper.straight_edge)
    return replace(copper, transformer_width_mm=width)


def _matching_load(antenna: Antenna) -> tuple[float, float]:
    wanted = antenna.specification
    b_per_ghz = circuit.siemens_per_ghz(antenna.working.probe.port_capacitance)
    return circuit.matching_load(wanted.impedance, wanted.frequency, b_per_ghz)


def _modes(antenna: Antenna) -> complex:
    """Returns the model's impedance at its CP frequency, without the reactances in series."""
    bare = antenna.circuit._replace(xp_per_ghz=0.0, xc_ghz=0.0)
    return complex(*response.inner_impedance(bare, antenna.response.cp_frequency_ghz))


def feed_shares(
    near: Antenna, old: Antenna, figures: Figures, is_capacitor_free: bool
) -> list[float]:
    """Returns where the feed goes, as shares of a and b. The ratio of its two cosines stays.

    `near` is the latest antenna on the way from `old`, whose simulation gave `figures`.
    """
    geometry, (resistance, wanted) = near.working, _matching_load(near)
    per_ghz = circuit.siemens_per_ghz(geometry.probe.series_capacitance)
    capacitor = 1 / (per_ghz * near.specification.frequency)
    series = 0 if is_capacitor_free else figures.probe_reactance_ohm - capacitor - wanted
    simulated = hypot(figures.resistance_ohm, figures.reactance_ohm - figures.probe_reactance_ohm)
    expected = simulated * abs(_modes(near) / _modes(old))
    gain = sqrt(hypot(resistance, series) / expected)
    weights = [sin(pi * (share - 0.5)) for share in near.copper.feed_shares]
    clearance = geometry.probe.pin + placement.EDGE_CLEARANCE * geometry.height
    greatest = sin(pi * (0.5 - clearance / min(geometry.a, geometry.b))) / max(map(abs, weights))
    return [0.5 + asin(min(gain, max(greatest, 1)) * weight) / pi for weight in weights]


def _bare_reactance(antenna: Antenna) -> float:
    """Returns the model's reactance at the CP frequency, behind both capacitances."""
    feed, f = antenna.working.probe, antenna.response.cp_frequency_ghz
    impedance = antenna.changed(frequency=f).response.input_impedance
    per_picofarad = circuit.siemens_per_ghz(1.0) * f
    inner = 1 / (1 / impedance - 1j * per_picofarad * feed.port_capacitance)
    return inner.imag + 1 / (per_picofarad * feed.series_capacitance)


def with_best_capacitor(new: Antenna, old: Antenna, figures: Figures) -> Antenna:
    """Cancels the model's reactance for `new`, and what the model missed of that of `old`."""
    feed = new.working.probe
    if feed.capacitor is None:  # the patch has no gap, and one would shift its modes
        return new
    reactance = _bare_reactance(new) + figures.reactance_ohm - _bare_reactance(old)
    excess, f = reactance - _matching_load(new)[1], new.specification.frequency
    return new.changed(
        series_capacitor=circuit.cancelling_capacitor(excess, f, feed.gap_capacitance)
    )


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
    figures = {"beamwidth_deg": beamwidth_deg(simulation.pattern)}
    if coverage := antenna.specification.coverage:
        least, worst = within_cone(simulation.pattern, coverage)
        figures |= {"coverage_gain_dbic": least, "coverage_axial_ratio_db": worst}
    return figures


def _over_the_band(antenna: Antenna, curves: Curves) -> dict[str, float]:
    wanted = antenna.specification
    if wanted.band is None and wanted.temperature_range is None:
        return {}
    at = (
        wanted.frequency + antenna.judged_band * np.linspace(-0.5, 0.5, BAND_POINTS),
        curves.frequency,
    )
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
    target = of_model(antenna) * working / of_simulation(simulation, antenna.hand)
    new = antenna
    for _ in range(STEPS):
        copper = _nearer(new, target)
        if antenna.geometry.is_line_fed:
            copper = matched(copper, new, missed(antenna, figures))
        else:
            shares = feed_shares(new, antenna, figures, is_capacitor_free)
            copper = copper.fed_at(*shares)
        better = antenna.with_copper(copper)
        if not better.is_buildable:  # it has outgrown its board
            break
        new = better
    if is_capacitor_free and new is not antenna:
        return with_best_capacitor(new, antenna, figures)
    return new


def _nearer(antenna: Antenna, target: complex) -> Copper:
    """Returns the sides and the cut whose null is nearer to this one.

    With no split, the null's imaginary part would be f/2Q. It falls in proportion to the split.
    """
    now = of_model(antenna)
    unsplit = now.real / (2 * antenna.response.patch_q)
    fall = max(unsplit - target.imag, LEAST_SPLIT * unsplit)
    size, split = now.real / target.real, fall / (unsplit - now.imag)
    return antenna.copper.scaled(size, split, antenna.response.modes)
