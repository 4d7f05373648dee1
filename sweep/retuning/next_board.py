"""Finds the copper that will be CP on the board that was measured."""

from dataclasses import replace
from math import inf, isfinite, log
from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from sweep.antenna.design import Antenna
from sweep.antenna.text.conflict import conflict
from sweep.antenna.text.problems import problems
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
            raise Invalid(_cannot_be_built(built, measured, antenna))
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
    # A feed that was at the edge has to move in, so the search cannot start where it was.
    furthest = probe.greatest_offset(built, size)
    start = np.array([log(size), log(split), log(min(furthest, 1 - STEP)), 0.0])
    reach = np.array([0.1, 1.0, log(MOST_FEED_CHANGE), 2.0])
    lower, upper = start - reach, np.minimum(start + reach, [inf, inf, log(furthest), inf])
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


def _cannot_be_built(built: Antenna, measured: Circuit, following: Antenna) -> str:
    """Says what the fit found, so that it is not lost, and why no next board follows from it."""
    found = measured.figures(built.specification.frequency, built.specification.impedance)
    cause = conflict(following)
    return (
        f"the board's axial ratio is least at {found.cp_frequency_ghz:#.5g} GHz "
        f"({found.axial_ratio_min_db:.1f} dB), and it acts as εr {built.laminate.eps_r:.4g} and "
        f"tan δ {built.laminate.loss_tangent:.2g}. But the next board cannot be built: "
        f"{cause.message if cause else problems(following)[-1]}"
    )
