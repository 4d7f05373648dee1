"""Estimates the manufacturing yield by Monte Carlo: the share of antennas that meet their limits.

The circuit is expanded to second order in each error, so that a sampled board costs a few dozen
multiplications. That holds for small errors. Every design sees the same table of draws.

Source: the circuit is that of `response`. The standard error is half the width of the score
interval of Wilson (1927), at one standard deviation.
"""

from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.jit.elementary import larger
from sweep.jit.marks import formula, long_routine, routine
from sweep.jit.primitives import sqrt, use_widest_vectors
from sweep.physics.board import Board, resized
from sweep.physics.effect import Effect
from sweep.physics.line import circuit as line
from sweep.physics.modes import Drawing
from sweep.physics.probe import circuit as probe
from sweep.physics.probe.holes import Probe
from sweep.physics.response import (
    Circuit,
    Elements,
    band_reflection,
    circularity,
    circularity_at,
    reflected_power_at,
)

Table = NDArray[np.float64]

CAUSES = ("none", "eps_r", "thickness", "etching", "feed_position", "air_gap")
CAUSE_OF_ERROR = (1, 2, 3, 4, 4, 5)  # the feed is off in x and in y
ERRORS = len(CAUSE_OF_ERROR)
ETCHING = 2  # its place among the errors
STEP = 0.1  # of a tolerance, for the derivatives
ELEMENTS = 10  # of the circuit. The tolerances hardly move the others
# Copper that grows by half of this at every edge has longer sides, and its cuts longer legs.
LEG_PER_ETCHING = 1 - 0.5**0.5


class Tolerances(NamedTuple):
    """Holds the ± limits of the errors, in mm except for that of εr."""

    eps_r: float
    thickness: float
    etching: float  # of a side's length
    feed: float
    air_gap: float


class Feed(NamedTuple):
    """Holds what the errors act on, of a probe or of a line. What the feed lacks is 0."""

    pin: float
    drill: float
    ground_hole: float
    has_gap: float  # for a series capacitor
    transformer_width: float


class Specification(NamedTuple):
    f: float
    band: float
    z0: float
    vswr: float
    axial_ratio_db: float


def draws(samples: int, seed: int, distribution: str) -> Table:
    """Draws errors as shares of their tolerances, kind by kind: uniform in ±1, or with σ = 1/3."""
    random = np.random.default_rng(seed)

    def drawn(kinds: int) -> Table:
        shape = (samples, kinds)
        if distribution == "uniform":
            return random.uniform(-1, 1, shape)
        return random.normal(0, 1 / 3, shape)

    # The air gap's come last, so that a seed gives the other errors with or without them.
    return np.hstack([drawn(ERRORS - 1), drawn(1)]).T.ravel()


@formula
def share_of(percent: float, whole: float) -> float:
    return percent / 100 * whole


@formula
def board_as_built(board: Board, error: Table) -> Board:
    """Returns the board with its errors, which are in the order of `error_sizes`."""
    air_gap = larger(board.air_gap + error[5], board.air_gap / 2)
    eps_r, thickness = board.eps_r + error[0], board.thickness + error[1]
    return resized(board, eps_r, thickness, air_gap, board.ground_x, board.ground_y)


@formula
def drawing_as_built(drawing: Drawing, error: Table) -> Drawing:
    """Returns the copper with its errors, which are in the order of `error_sizes`."""
    a, b = drawing.a + error[ETCHING], drawing.b + error[ETCHING]
    cut = drawing.cut + LEG_PER_ETCHING * error[ETCHING] if drawing.cut else 0.0
    feed_x, feed_y = drawing.feed_x + error[ETCHING] / 2, drawing.feed_y + error[ETCHING] / 2
    return Drawing(a, b, cut, drawing.is_upper_left, feed_x + error[3], feed_y + error[4])


@formula
def error_sizes(board: Board, limits: Tolerances) -> tuple[float, ...]:
    """Returns the tolerances on εr, thickness, etching, feed x, feed y and the air gap."""
    gap = limits.air_gap if board.air_gap > 0 else 0.0
    return limits.eps_r, limits.thickness, limits.etching, limits.feed, limits.feed, gap


@routine
def _circuit_as_built(
    board: Board, feed: Feed, drawing: Drawing, effect: Effect, error: Table
) -> Elements:
    built, copper = board_as_built(board, error), drawing_as_built(drawing, error)
    if feed.pin > 0:
        pin = Probe(*feed[:3])
        found, x, y = probe.modes_and_cosines(built, pin, copper, feed.has_gap, effect)
        return (*found[:4], *probe.at_feed(built, pin, found, x, y))
    # The line is etched with the patch, so it cannot be out of place.
    return line.elements(board, built, feed.transformer_width, error[ETCHING], copper, effect)


@routine
def _expansion(
    board: Board, feed: Feed, drawing: Drawing, effect: Effect, limits: Tolerances
) -> Table:
    """Returns a row for each element: its value, then its slope and curvature for each error."""
    terms, error = np.zeros((ELEMENTS, 1 + 2 * ERRORS)), np.zeros(ERRORS)
    drawn = _circuit_as_built(board, feed, drawing, effect, error)
    for k in range(ELEMENTS):
        terms[k, 0] = drawn[k]
    for i, size in enumerate(error_sizes(board, limits)):
        if size == 0:
            continue
        error[i] = STEP * size
        above = _circuit_as_built(board, feed, drawing, effect, error)
        error[i] = -STEP * size
        below = _circuit_as_built(board, feed, drawing, effect, error)
        error[i] = 0
        for k in range(ELEMENTS):
            terms[k, 1 + 2 * i] = (above[k] - below[k]) / (2 * STEP)
            terms[k, 2 + 2 * i] = (above[k] + below[k] - 2 * drawn[k]) / (2 * STEP**2)
    return terms


@formula
def _sampled(terms: Table, errors: tuple[float, ...]) -> float:
    value: float = terms[0]
    for i in range(ERRORS):
        value += errors[i] * (terms[1 + 2 * i] + errors[i] * terms[2 + 2 * i])
    return value


@long_routine
def _passing_share(terms: Table, nominal: Circuit, spec: Specification, d: Table, n: int) -> float:
    """Returns the share of n sampled circuits that meet the specification. `d` holds the draws."""
    use_widest_vectors()
    least, most = circularity_at(spec.axial_ratio_db), reflected_power_at(spec.vswr)
    f10, f01, q10, q01, r10, r01, field10, field01, rp, xp_per_ghz = terms
    passed = 0
    for i in range(n):
        e = (d[i], d[n + i], d[2 * n + i], d[3 * n + i], d[4 * n + i], d[5 * n + i])
        c = Circuit(
            _sampled(f10, e),
            _sampled(f01, e),
            _sampled(q10, e),
            _sampled(q01, e),
            _sampled(r10, e),
            _sampled(r01, e),
            _sampled(field10, e),
            _sampled(field01, e),
            _sampled(rp, e),
            _sampled(xp_per_ghz, e),
            *nominal[ELEMENTS:],
        )
        passed += (
            (abs(circularity(c, spec.f - spec.band / 2)) >= least)
            & (abs(circularity(c, spec.f + spec.band / 2)) >= least)
            & (band_reflection(c, spec.f, spec.band, spec.z0) <= most)
        )
    return passed / n


@routine
def sampled_yield(
    board: Board,
    feed: Feed,
    drawing: Drawing,
    effect: Effect,
    limits: Tolerances,
    nominal: Circuit,
    spec: Specification,
    table: Table,
    samples: float,
    seeks_cause: float,
) -> tuple[float, float, float]:
    """Returns the yield and its standard error in %, and the tolerance that hurts most.

    The error is Wilson's, which is not zero at 0 and 100 %. The tolerance is the index in CAUSES of
    the one without which the yield would rise most. That takes a sampling for each, so it is looked
    for only if `seeks_cause`. One kernel serves both questions, as it is the slowest to compile.
    """
    terms, n = _expansion(board, feed, drawing, effect, limits), int(samples)
    if np.isnan(terms.sum() + nominal.r10):
        return nan, nan, nan
    share = best = _passing_share(terms, nominal, spec, table, n)
    worst = 0.0
    for cause in range(1, len(CAUSES) if seeks_cause else 1):
        kept = terms.copy()
        for i in range(ERRORS):
            if CAUSE_OF_ERROR[i] == cause:
                kept[:, 1 + 2 * i : 3 + 2 * i] = 0
        without = _passing_share(kept, nominal, spec, table, n)
        if without > best:
            best, worst = without, float(cause)
    return 100 * share, 100 * sqrt(n * share * (1 - share) + 0.25) / (n + 1), worst
