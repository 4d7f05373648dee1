"""Finds the copper that will be CP on the board that was measured."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from sweep.antenna.design import Antenna
from sweep.common.errors import Invalid
from sweep.designing.explain import problems
from sweep.designing.request import conflict
from sweep.retuning import line, probe
from sweep.retuning.circuit import Circuit, predicted
from sweep.retuning.trace import Real

POLARIZATION_WEIGHT = 30  # against S11: the match gives way, and the axial ratio does not
STEP = 1e-4  # of the unknowns, for their slopes
REACH = 0.1, 1.0  # of the search, in the logarithms of the size and of the split


class NextBoard(NamedTuple):
    antenna: Antenna
    expected: Circuit  # the model's, with what the model missed of the measured board


def design(built: Antenna, measured: Circuit, is_capacitor_free: bool) -> NextBoard:
    """Designs the next board by small steps of the model, so only its slopes have to be right."""
    missed = predicted(built).departure_to(measured)
    working, z0 = np.array([built.specification.frequency]), built.specification.impedance
    size, split = measured.centre / built.specification.frequency, 1 / (measured.q * measured.split)
    if built.geometry.is_line_fed:
        adjustments = line.line_adjustments(built)
    else:
        adjustments = probe.probe_adjustments(built, size, is_capacitor_free)

    def candidate(unknowns: Real) -> NextBoard:
        """Applies the logarithms of factors on the size, the split and each of the feed's adjustments."""
        size, split, *factors = np.exp(unknowns).tolist()
        copper = built.copper.scaled(size, split, built.response.modes)
        for adjustment, factor in zip(adjustments, factors, strict=True):
            copper = adjustment.apply(copper, factor)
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

    start = np.log([size, split])
    lower = [*(start - REACH), *(adjustment.least for adjustment in adjustments)]
    upper = [*(start + REACH), *(adjustment.most for adjustment in adjustments)]
    found = least_squares(
        errors,
        [*start, *(adjustment.start for adjustment in adjustments)],
        jac=lambda unknowns: approx_fprime(unknowns, errors, STEP),
        bounds=(lower, upper),
        x_scale=[1 / measured.q, 1, *(adjustment.scale for adjustment in adjustments)],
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
