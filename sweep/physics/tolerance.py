"""Finds the share of antennas that work, when each departs a little from its drawing.

The circuit is expanded to second order in each error, so that a sampled board costs a few dozen
multiplications. Every design sees the same table of draws.
"""

from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.jit.elementary import larger
from sweep.jit.marks import formula, long_routine, routine
from sweep.jit.primitives import sqrt
from sweep.physics.board import Board
from sweep.physics.modes import Drawing
from sweep.physics.response import (
    Circuit,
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
    eps_r: float
    thickness: float
    etching: float  # of a side's length
    feed: float
    air_gap: float


class Specification(NamedTuple):
    f: float
    band: float
    z0: float
    vswr: float
    axial_ratio_db: float


def draws(samples: int, seed: int, distribution: str) -> Table:
    """Draws errors as shares of their tolerances, one kind after the other."""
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
    return Board(board.eps_r + error[0], board.thickness + error[1], air_gap, *board[3:])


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
def trial_errors(board: Board, limits: Tolerances) -> Table:
    """Returns rows of errors: none, then a small one of each kind, upwards and downwards."""
    sizes = error_sizes(board, limits)
    errors = np.zeros((1 + 2 * ERRORS, ERRORS))
    for i in range(ERRORS):
        errors[1 + 2 * i, i], errors[2 + 2 * i, i] = STEP * sizes[i], -STEP * sizes[i]
    return errors


@routine
def expansion(circuits: Table) -> Table:
    """Turns the circuit at each of `trial_errors` into a slope and a curvature for each error."""
    terms = circuits.copy()
    for i in range(ERRORS):
        for k in range(ELEMENTS):
            nominal, above, below = circuits[0, k], circuits[1 + 2 * i, k], circuits[2 + 2 * i, k]
            terms[1 + 2 * i, k] = (above - below) / (2 * STEP)
            terms[2 + 2 * i, k] = (above + below - 2 * nominal) / (2 * STEP**2)
    return terms


@routine
def is_exact(error: Table) -> bool:
    """Says whether a row of `trial_errors` leaves the antenna as it is drawn."""
    total = 0.0
    for size in error:
        total += abs(size)
    return total == 0


@formula
def _sampled(terms: Table, k: int, errors: tuple[float, ...]) -> float:
    value: float = terms[0, k]
    for i in range(ERRORS):
        value += errors[i] * (terms[1 + 2 * i, k] + errors[i] * terms[2 + 2 * i, k])
    return value


@long_routine
def passing_share(terms: Table, nominal: Circuit, spec: Specification, table: Table) -> float:
    """Returns the share of the sampled circuits that meet the specification."""
    if np.isnan(terms.sum() + nominal.r10):
        return nan
    n = len(table) // ERRORS
    d = table.reshape(ERRORS, n)
    least, most = circularity_at(spec.axial_ratio_db), reflected_power_at(spec.vswr)
    passed = 0
    for i in range(n):
        e = (d[0, i], d[1, i], d[2, i], d[3, i], d[4, i], d[5, i])
        c = Circuit(
            _sampled(terms, 0, e),
            _sampled(terms, 1, e),
            _sampled(terms, 2, e),
            _sampled(terms, 3, e),
            _sampled(terms, 4, e),
            _sampled(terms, 5, e),
            _sampled(terms, 6, e),
            _sampled(terms, 7, e),
            _sampled(terms, 8, e),
            _sampled(terms, 9, e),
            *nominal[ELEMENTS:],
        )
        passed += (
            (abs(circularity(c, spec.f - spec.band / 2)) >= least)
            & (abs(circularity(c, spec.f + spec.band / 2)) >= least)
            & (band_reflection(c, spec.f, spec.band, spec.z0) <= most)
        )
    return passed / n


@formula
def yield_percent(
    terms: Table, nominal: Circuit, spec: Specification, table: Table
) -> tuple[float, float]:
    """Returns the yield, and Wilson's standard error, which is not zero at 0 and 100 %."""
    share = passing_share(terms, nominal, spec, table)
    n = len(table) // ERRORS
    return 100 * share, 100 * sqrt(n * share * (1 - share) + 0.25) / (n + 1)


@routine
def worst_tolerance(terms: Table, nominal: Circuit, spec: Specification, table: Table) -> float:
    """Returns the index in CAUSES of the tolerance without which the yield would rise most."""
    best = passing_share(terms, nominal, spec, table)
    worst = 0 * best
    for cause in range(1, len(CAUSES)):
        without = terms.copy()
        for i in range(ERRORS):
            if CAUSE_OF_ERROR[i] == cause:
                without[1 + 2 * i : 3 + 2 * i] = 0
        share = passing_share(without, nominal, spec, table)
        if share > best:
            best, worst = share, float(cause)
    return worst
