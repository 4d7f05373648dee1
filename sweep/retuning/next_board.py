"""Infers the board that was built, and finds the copper that will be CP on that board."""

from dataclasses import replace
from math import isfinite, log
from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from sweep.antenna.design import Antenna
from sweep.common.errors import Invalid
from sweep.model.parameters import PARAMETERS
from sweep.retuning.circuit import Circuit, predicted
from sweep.retuning.trace import Real

ROUNDS = 6  # of the laminate's two figures, each of which moves the other's a little
POLARIZATION_WEIGHT = 30  # against S11: the match gives way, and the axial ratio does not
STEP = 1e-4  # of the unknowns, for their slopes
MOST_FEED_CHANGE = 2.0  # as a factor on its distance from the centre


class NextBoard(NamedTuple):
    antenna: Antenna
    expected: Circuit  # the model's, with what the model missed of the measured board


def has_own_laminate(antenna: Antenna) -> bool:
    """Says whether εr is to blame for a shift. Over air or foam, a height is likelier."""
    return not antenna.geometry.has_ground_plate


def as_measured(antenna: Antenna, measured: Circuit) -> Antenna:
    """Returns the same copper, on the board that gives it the measured frequency and Q."""
    if not has_own_laminate(antenna):
        scale = antenna.board.frequency_scale * measured.centre / antenna.response.centre_ghz
        if not PARAMETERS["frequency_scale"].allows(scale):
            raise Invalid("resonates over 20 % from the model. Check the heights and the sides.")
        return antenna.changed(frequency_scale=round(scale, 6))
    built = antenna.changed(frequency_scale=1)
    for _ in range(ROUNDS):
        eps_r = built.laminate.eps_r * (built.response.centre_ghz / measured.centre) ** 2
        loss = built.laminate.loss_tangent + 1 / measured.q - 1 / built.response.patch_q
        built = built.changed(eps_r=round(eps_r, 4), loss_tangent=round(max(loss, 0.0), 5))
    return built


def design(built: Antenna, measured: Circuit, is_capacitor_free: bool) -> NextBoard:
    """Designs the next board by small steps of the model, so only its slopes have to be right."""
    missed = predicted(built).departure_to(measured)
    working, z0 = np.array([built.specification.frequency]), built.specification.impedance
    is_capacitor_free = is_capacitor_free and isfinite(measured.capacitor)

    def candidate(unknowns: Real) -> NextBoard:
        """Applies the logarithms of factors on the size, split, feed's offset and capacitor."""
        size, split, feed, capacitor = np.exp([*unknowns, 0.0][:4])
        shares = (0.5 + feed * (share - 0.5) for share in built.copper.feed_shares)
        copper = built.copper.scaled(size, split).fed_at(*shares)
        if is_capacitor_free and copper.series_capacitor:
            copper = replace(copper, series_capacitor=capacitor * copper.series_capacitor)
        antenna = built.with_copper(copper)
        if not antenna.is_buildable:
            raise Invalid("the board that it calls for cannot be built. Check the ground's size.")
        # What the model misses of a cut's split shrinks with the cut. It is not made to grow with
        # it, since the fit's error in a small split would grow too.
        share = min(split, 1.0) if built.geometry.cut else 1.0
        carried = missed._replace(split=share * missed.split)
        return NextBoard(antenna, predicted(antenna).departed(carried))

    def errors(unknowns: Real) -> Real:
        expected = candidate(unknowns).expected
        wrong = (
            POLARIZATION_WEIGHT * expected.cross_polar(working),
            expected.reflection(working, z0),
        )
        return np.concatenate(wrong).view(float)

    size, split = measured.centre / built.specification.frequency, 1 / (measured.q * measured.split)
    start = np.array([log(size), log(split), 0.0, 0.0])
    lower = start - [0.1, 1.0, log(MOST_FEED_CHANGE), 2.0]
    upper = start + np.array([0.1, 1.0, log(_greatest_feed_change(built, size)), 2.0])
    count = 4 if is_capacitor_free else 3
    found = least_squares(
        errors,
        start[:count],
        jac=lambda unknowns: approx_fprime(unknowns, errors, STEP),
        bounds=(lower[:count], upper[:count]),
        x_scale=[1 / measured.q, 1, 1, 1][:count],
        ftol=1e-4,
        xtol=1e-4,
    )
    return candidate(found.x)


def _greatest_feed_change(built: Antenna, size: float) -> float:
    """Returns the greatest factor on the feed's offset that keeps it clear of the edge."""
    geometry = built.geometry
    (x, y), centre = geometry.feed.at, geometry.centre
    reach = max(abs(x / centre.x - 1), abs(y / centre.y - 1))
    clear = 1 - geometry.feed.pin / (size * min(centre))
    return min(max(clear / reach, 1 + STEP), MOST_FEED_CHANGE)
