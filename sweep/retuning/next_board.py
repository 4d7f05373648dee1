"""Finds the copper that will be CP on the board that was measured."""

from dataclasses import replace
from math import isfinite, log
from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from sweep.antenna.design import Antenna
from sweep.common.errors import Invalid
from sweep.retuning import probe
from sweep.retuning.circuit import Circuit, predicted
from sweep.retuning.trace import Real

POLARIZATION_WEIGHT = 30  # against S11: the match gives way, and the axial ratio does not
STEP = 1e-4  # of the unknowns, for their slopes
MOST_FEED_CHANGE = 2.0  # as a factor on its distance from the centre


class NextBoard(NamedTuple):
    antenna: Antenna
    expected: Circuit  # the model's, with what the model missed of the measured board


def design(built: Antenna, measured: Circuit, is_capacitor_free: bool) -> NextBoard:
    """Designs the next board by small steps of the model, so only its slopes have to be right."""
    missed = predicted(built).departure_to(measured)
    working, z0 = np.array([built.specification.frequency]), built.specification.impedance
    is_capacitor_free = is_capacitor_free and isfinite(measured.feed.capacitor)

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
    upper = start + np.array(
        [
            0.1,
            1.0,
            log(min(max(probe.greatest_offset(built, size), 1 + STEP), MOST_FEED_CHANGE)),
            2.0,
        ]
    )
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
