"""Holds all that retuning knows of a line: its part of the circuit, and what may change in it."""

from dataclasses import replace
from math import log, pi
from typing import NamedTuple

import numpy as np

from sweep.antenna.design import Antenna
from sweep.antenna.records import Copper
from sweep.antenna.response import Chain
from sweep.physics.line.run import LEAST_WIDTH
from sweep.retuning.dial import Adjustment
from sweep.retuning.trace import Complex, Real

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
            + REACTANCE_SPREAD * abs(self.reactance)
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
