"""Finds the complex frequency at which a patch sends nothing of the wrong hand to broadside.

Its real part is about the CP frequency. Its imaginary part is 0 if the patch is perfectly CP there,
and above 0 if the modes are split too little. It holds whatever the modes' directions, their Q and
the ratio of their fields are, and the feed's line or capacitor does not move it.
"""

import numpy as np

from sweep.antenna.design import Antenna
from sweep.solver.run import Simulation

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
