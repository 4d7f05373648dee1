"""Matches a line-fed patch by what a simulation found.

The line feeds only the mode along y, so neither side b nor the transformer moves the CP frequency.
Side b gives the patch the reactance that its transformer needs, and the transformer's width suits
the resistance.
"""

from dataclasses import replace
from math import sqrt

import numpy as np

from sweep.antenna.copper import Copper
from sweep.antenna.design import Antenna
from sweep.physics import response
from sweep.physics.line import run
from sweep.solver.spectrum import Figures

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
    wanted = near.geometry.line.chain(np.array([f])).at_patch(np.array([z0], complex)).item()
    # At CP, raising the mode along y by f/Q adds as much reactance as there is resistance.
    excess = (expected - wanted).imag / abs(expected)
    copper = copper.stretched(1 + excess / near.response.patch_q)
    if not TRANSFORMS[0] < c.transformer_per_ghz * f < TRANSFORMS[1]:
        return copper
    width = run.width_for(near.board, c.transformer_ohm * sqrt(abs(expected / wanted)))
    width = min(max(width, run.LEAST_WIDTH), copper.straight_edge)
    return replace(copper, transformer_width_mm=width)
