"""Holds all that retuning knows of a probe: its part of the circuit, and where it may go."""

from math import pi
from typing import NamedTuple

import numpy as np

from sweep.antenna.design import Antenna
from sweep.retuning.trace import Complex, Real

# One standard deviation of a built probe's departure from the model.
REACTANCE_SPREAD_OHM, RESISTANCE_SPREAD_OHM = 2.0, 0.5
REACTANCE_SPREAD = 0.15  # of the probe's reactance, besides
CAPACITOR_SPREAD = 0.05  # of the capacitor's


class Probe(NamedTuple):
    """Describes what lies between the modes and the ground. `centre` is that of the modes."""

    reactance: float  # at the centre
    resistance: float
    capacitor: float  # in series, in pF, with its gap; inf for none
    port: float  # the capacitance across the port, in pF

    @classmethod
    def of(cls, antenna: Antenna) -> "Probe":
        """Returns the capacitances that the drawing gives. The rest is left to be fitted."""
        feed = antenna.geometry.probe
        return cls(0.0, 0.0, feed.series_capacitance, feed.port_capacitance)

    def input_impedance(self, modes: Complex, frequency: Real, centre: float) -> Complex:
        """Returns the impedance at the ground plane, given that of the modes."""
        series = self.reactance * frequency / centre + self._capacitor_reactance(frequency)
        inner = self.resistance + 1j * series + modes
        return np.asarray(inner / (1 + 2j * pi * frequency * self.port / 1000 * inner), complex)

    def departed(self, reactance: float, resistance: float) -> "Probe":
        """Adds these to the probe's own, in Ω."""
        return self._replace(
            reactance=self.reactance + reactance, resistance=self.resistance + resistance
        )

    def spreads(self, centre: float) -> tuple[float, float]:
        """Returns how far a built probe's reactance and resistance may be from these, in Ω."""
        capacitor = abs(float(self._capacitor_reactance(centre)))
        in_proportion = REACTANCE_SPREAD * abs(self.reactance) + CAPACITOR_SPREAD * capacitor
        return REACTANCE_SPREAD_OHM + in_proportion, RESISTANCE_SPREAD_OHM + abs(self.resistance)

    def record(self) -> dict[str, float]:
        return {"probe_reactance_ohm": self.reactance}

    def in_words(self) -> str:
        return f"The probe has {self.reactance:.0f} Ω"

    def _capacitor_reactance(self, frequency: Real | float) -> Real:
        return np.asarray(-1000 / (2 * pi * frequency * self.capacitor))


def greatest_offset(built: Antenna, size: float) -> float:
    """Returns the greatest factor on the probe's distance from the centre, for the next board.

    That board is `size` times as large. The factor is under 1 if this probe is at an edge.
    """
    geometry = built.geometry
    (x, y), centre = geometry.probe.at, geometry.centre
    reach = max(abs(x / centre.x - 1), abs(y / centre.y - 1))
    clear = 1 - geometry.probe.pin / (size * min(centre))
    return clear / reach
