"""Holds all that retuning knows of each feed: its part of the circuit, and what may change."""

from collections.abc import Callable
from dataclasses import replace
from math import log, pi
from typing import NamedTuple

import numpy as np

from sweep.antenna.design import Antenna
from sweep.antenna.records import Copper
from sweep.antenna.response import Chain
from sweep.physics.line.run import LEAST_WIDTH
from sweep.retuning.trace import Complex, Real


class Adjustment(NamedTuple):
    """Holds a factor on some dimension. The four numbers are logarithms of it."""

    apply: Callable[[Copper, float], Copper]  # applies the factor
    start: float
    least: float
    most: float
    scale: float = 1.0  # the change that matters about as much as one in the split


# One standard deviation of a built line's departure from the model.
LINE_REACTANCE_SPREAD_OHM, LINE_RESISTANCE_SPREAD_OHM = 2.0, 0.5
LINE_REACTANCE_SPREAD = 0.15  # of the junction's reactance, besides
LENGTH_SPREAD = 0.02  # of the transformer's electrical length, which acts as a reactance
R_BALANCE_SPREAD = 0.3  # the line loads one side's mode, and an error in that turns both modes

MOST_STRETCH = 1.0  # of side b against side a, in units of 1/Q
MOST_WIDTH_CHANGE = 4.0  # as a factor
MOST_OF_EDGE = 0.7  # of the straight part of the measured patch's edge: the widest transformer


class Line(NamedTuple):
    """Describes what lies between the modes and the board's edge.

    `centre` is that of the modes. Another εr moves them and the line's wavelength alike, so the
    lengths are in radians at that frequency.
    """

    reactance: float  # of the junction, at the centre
    resistance: float
    transformer_ohms: float
    transformer_radians: float
    ohms: float  # of the rest of the line
    radians: float
    nepers: float  # of both, one way

    @classmethod
    def of(cls, antenna: Antenna) -> "Line":
        """Returns the model's line."""
        c, centre = antenna.circuit, antenna.response.centre_ghz
        return cls(
            reactance=c.xp_per_ghz * centre,
            resistance=c.rp,
            transformer_ohms=c.transformer_ohm,
            transformer_radians=pi * c.transformer_per_ghz * centre,
            ohms=antenna.specification.impedance,
            radians=pi * c.line_per_ghz * centre,
            nepers=-log(c.through) / 2,
        )

    def input_impedance(self, modes: Complex, frequency: Real, centre: float) -> Complex:
        """Returns the impedance at the board's edge, given that of the modes."""
        ratio = frequency / centre
        at_patch = self.resistance + 1j * self.reactance * ratio + modes
        transformer = Chain.of_line(self.transformer_ohms, 0.0, self.transformer_radians * ratio)
        rest = Chain.of_line(self.ohms, self.nepers, self.radians * ratio)
        return np.asarray(rest.at_connector(transformer.at_connector(at_patch)), complex)

    def spreads(self, centre: float) -> dict[str, float]:
        """Returns how far a built line may depart from this, by the fields of `Departure`."""
        of_length = LENGTH_SPREAD * self.transformer_radians * self.transformer_ohms
        return {
            "reactance": LINE_REACTANCE_SPREAD_OHM
            + LINE_REACTANCE_SPREAD * abs(self.reactance)
            + of_length,
            "resistance": LINE_RESISTANCE_SPREAD_OHM,
            "r_balance": R_BALANCE_SPREAD,
        }

    def record(self) -> dict[str, float]:
        return {"junction_reactance_ohm": self.reactance}

    def in_words(self) -> str:
        return f"The line meets the patch with {self.reactance:.0f} Ω"


def line_adjustments(built: Antenna) -> list[Adjustment]:
    """Returns side b, which sets the reactance, and the width of any transformer."""
    reach = MOST_STRETCH / built.response.patch_q
    found = [Adjustment(Copper.stretched, 0.0, -reach, reach, scale=reach)]
    copper = built.copper
    if copper.transformer_length_mm and (width := copper.transformer_width_mm):
        narrowest = max(1 / MOST_WIDTH_CHANGE, 1.001 * LEAST_WIDTH / width)
        widest = min(MOST_WIDTH_CHANGE, max(MOST_OF_EDGE * copper.straight_edge / width, 1.01))
        found.append(Adjustment(_wider, log(max(narrowest, 1)), log(narrowest), log(widest)))
    return found


def _wider(copper: Copper, factor: float) -> Copper:
    return replace(copper, transformer_width_mm=factor * (copper.transformer_width_mm or 0))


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
