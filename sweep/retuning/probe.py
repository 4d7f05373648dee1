"""Holds all that retuning knows of a probe: its part of the circuit, and where it may go."""

from dataclasses import replace
from math import log, pi
from typing import NamedTuple

import numpy as np

from sweep.antenna.design import Antenna
from sweep.antenna.records import Copper
from sweep.retuning.dial import Adjustment
from sweep.retuning.trace import Complex, Real

# One standard deviation of a built probe's departure from the model.
REACTANCE_SPREAD_OHM, RESISTANCE_SPREAD_OHM = 2.0, 0.5
REACTANCE_SPREAD = 0.15  # of the probe's reactance, besides
CAPACITOR_SPREAD = 0.05  # of the capacitor's

MOST_OFFSET_CHANGE = 2.0  # as a factor on the probe's distance from the centre
MOST_CAPACITOR_CHANGE = 2.0  # as the logarithm of a factor
JUST_UNDER_1 = 0.9999


class Probe(NamedTuple):
    """Describes what lies between the modes and the ground. `centre` is that of the modes."""

    reactance: float  # at the centre
    resistance: float
    capacitor: float  # in series, in pF, with its gap; inf for none
    port: float  # the capacitance across the port, in pF

    @classmethod
    def of(cls, antenna: Antenna) -> "Probe":
        """Returns the model's probe."""
        c, feed = antenna.circuit, antenna.geometry.probe
        reactance = c.xp_per_ghz * antenna.response.centre_ghz
        return cls(reactance, c.rp, feed.series_capacitance, feed.port_capacitance)

    def input_impedance(self, modes: Complex, frequency: Real, centre: float) -> Complex:
        """Returns the impedance at the ground plane, given that of the modes."""
        series = self.reactance * frequency / centre + self._capacitor_reactance(frequency)
        inner = self.resistance + 1j * series + modes
        return np.asarray(inner / (1 + 2j * pi * frequency * self.port / 1000 * inner), complex)

    def spreads(self, centre: float) -> dict[str, float]:
        """Returns how far a built probe may depart from this, by the fields of `Departure`."""
        capacitor = abs(float(self._capacitor_reactance(centre)))
        in_proportion = REACTANCE_SPREAD * abs(self.reactance) + CAPACITOR_SPREAD * capacitor
        return {
            "reactance": REACTANCE_SPREAD_OHM + in_proportion,
            "resistance": RESISTANCE_SPREAD_OHM + abs(self.resistance),
        }

    def record(self) -> dict[str, float]:
        return {"probe_reactance_ohm": self.reactance}

    def in_words(self) -> str:
        return f"The probe has {self.reactance:.0f} Ω"

    def _capacitor_reactance(self, frequency: Real | float) -> Real:
        return np.asarray(-1000 / (2 * pi * frequency * self.capacitor))


def probe_adjustments(built: Antenna, size: float, is_capacitor_free: bool) -> list[Adjustment]:
    """Returns the probe's distance from the centre, and any capacitor that may be chosen.

    The next board is `size` times as large.
    """
    # A feed that was at the edge has to move in, so the search cannot start where it was.
    furthest, reach = log(_greatest_offset(built, size)), log(MOST_OFFSET_CHANGE)
    start = min(furthest, log(JUST_UNDER_1))
    found = [Adjustment(_further_out, start, start - reach, min(start + reach, furthest))]
    if is_capacitor_free and built.geometry.probe.capacitor:
        found.append(
            Adjustment(_larger_capacitor, 0.0, -MOST_CAPACITOR_CHANGE, MOST_CAPACITOR_CHANGE)
        )
    return found


def _further_out(copper: Copper, factor: float) -> Copper:
    return copper.fed_at(*(0.5 + factor * (share - 0.5) for share in copper.feed_shares))


def _larger_capacitor(copper: Copper, factor: float) -> Copper:
    return replace(copper, series_capacitor=factor * (copper.series_capacitor or 0))


def _greatest_offset(built: Antenna, size: float) -> float:
    """Returns the greatest factor on the probe's distance from the centre, for the next board.

    That board is `size` times as large. The factor is under 1 if this probe is at an edge.
    """
    geometry = built.geometry
    (x, y), centre = geometry.probe.at, geometry.centre
    reach = max(abs(x / centre.x - 1), abs(y / centre.y - 1))
    clear = 1 - geometry.probe.pin / (size * min(centre))
    return clear / reach
