"""Moves a probe, and changes its capacitor, by what a simulation found."""

from math import asin, hypot, pi, sin, sqrt

from sweep.antenna.design import Antenna
from sweep.physics import response
from sweep.physics.probe import circuit, placement
from sweep.solver.spectrum import Figures


def _matching_load(antenna: Antenna) -> tuple[float, float]:
    wanted = antenna.specification
    b_per_ghz = circuit.siemens_per_ghz(antenna.geometry.probe.port_capacitance)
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
    geometry, (resistance, wanted) = near.geometry, _matching_load(near)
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
    feed, f = antenna.geometry.probe, antenna.response.cp_frequency_ghz
    impedance = antenna.changed(frequency=f).response.input_impedance
    per_picofarad = circuit.siemens_per_ghz(1.0) * f
    inner = 1 / (1 / impedance - 1j * per_picofarad * feed.port_capacitance)
    return inner.imag + 1 / (per_picofarad * feed.series_capacitance)


def with_best_capacitor(new: Antenna, old: Antenna, figures: Figures) -> Antenna:
    """Cancels the model's reactance for `new`, and what the model missed of that of `old`."""
    feed = new.geometry.probe
    if feed.capacitor is None:  # the patch has no gap, and one would shift its modes
        return new
    reactance = _bare_reactance(new) + figures.reactance_ohm - _bare_reactance(old)
    excess, f = reactance - _matching_load(new)[1], new.specification.frequency
    return new.changed(
        series_capacitor=circuit.cancelling_capacitor(excess, f, feed.gap_capacitance)
    )
