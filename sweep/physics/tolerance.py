"""Estimates the manufacturing yield by sampling: the share of antennas that meet their limits.

The circuit is expanded to second order in each error, so that a sampled board costs a few dozen
multiplications. That holds for small errors. Every design sees the same table of draws.

The draws are a lattice, shifted at random by the seed. It fills the errors' ranges so evenly that
1,024 boards do better than 10,000 independent ones.

Source: the circuit is that of `response`, and the lattice that of calibration/lattice.py.
"""

from functools import lru_cache
from math import inf, nan
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.jit.elementary import larger
from sweep.jit.marks import formula, long_routine, routine
from sweep.jit.primitives import polynomial, promise_no_overlap, sqrt, use_widest_vectors
from sweep.physics.board import Board, is_sheet_metal, resized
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

CAUSES = (
    *("none", "eps_r", "thickness", "etching", "feed_position", "air_gap"),
    *("model", "capacitor", "supports", "cover_gap", "cover_eps_r"),  # the first fields of `Drifts`
)
CAUSE_OF_ERROR = (1, 2, 3, 4, 4, 5)  # the feed is off in x and in y
ERRORS = len(CAUSE_OF_ERROR)
DRIFTS = len(CAUSES) - ERRORS
ETCHING, CAPACITOR, COVER_GAP = 2, 1, 3  # their places among the errors, and among the drifts
STEP = 0.1  # of a tolerance, for the derivatives
ELEMENTS = 10  # of the circuit. The tolerances hardly move the others
# Copper that grows by half of this at every edge has longer sides, and its cuts longer legs.
LEG_PER_ETCHING = 1 - 0.5**0.5
# The model's own error in frequency, ± in %. docs/validation.md derives these.
PLAIN_BOARD, LINE_FED, BOARD_OVER_AIR, SHEET = 0.3, 0.4, 0.6, 0.5
SPACINGS = 8  # that are tried between variants
LATTICE = (1, 59089, 642907, 936337, 978275, 602393, 727591, 908785, 149651, 933405, 355895)
PARTS = 8  # of the draws, each a coarser lattice; their spread gives the sampling error


class Drifts(NamedTuple):
    """Holds the ± limits of errors that act on one figure alone, each as a share of it."""

    model: float  # of the frequency
    capacitor: float  # of its reactance
    supports: float  # of the frequency, as are the rest
    cover_gap: float
    cover_eps_r: float
    bend: float  # goes with the square of the error in the cover's gap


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


@lru_cache(maxsize=4)
def draws(samples: int, seed: int, distribution: str) -> Table:
    """Draws errors as shares of their tolerances, kind by kind: uniform in ±1, or with σ = 1/3."""
    # Read with its bits reversed, each count from 0 to a power of 2 steps evenly from 0 to 1.
    counts = np.arange(samples)
    steps = sum((counts >> bit & 1) / 2 ** (bit + 1) for bit in range(samples.bit_length()))
    shares = (np.outer(LATTICE, steps) + np.random.default_rng(seed).random((len(LATTICE), 1))) % 1
    if distribution == "uniform":
        return np.ravel(2 * shares - 1)
    return np.ravel(np.vectorize(NormalDist(0, 1 / 3).inv_cdf)(shares))


@formula
def share_of(percent: float, whole: float) -> float:
    return percent / 100 * whole


@formula
def stated_error(eps_r: float, air_gap: float, is_line_fed: float) -> float:
    """Returns the model's own error in frequency for this construction, ± in %."""
    on_ground = LINE_FED if is_line_fed else PLAIN_BOARD
    return SHEET if is_sheet_metal(eps_r) else (BOARD_OVER_AIR if air_gap > 0 else on_ground)


@formula
def capacitor_grade(picofarads: float) -> float:
    """Returns the ± pF of the closest grade in which C0G chips are commonly stocked."""
    return 0.05 if picofarads < 1 else (0.1 if picofarads < 10 else 0.02 * picofarads)


@formula
def drifts_of_model(model_tolerance: float, series_capacitor: float) -> tuple[float, float]:
    """Returns the first two `Drifts`."""
    chip = capacitor_grade(series_capacitor) / series_capacitor if series_capacitor < inf else 0.0
    return model_tolerance / 100, chip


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
        value = polynomial(errors[i], (value, terms[1 + 2 * i], terms[2 + 2 * i]))
    return value


@formula
def _mark_each(
    terms: Table,
    drifts: Table,
    port: tuple[float, ...],
    spec: Specification,
    d: Table,
    scale: float,
    passed: NDArray[np.uint8],
) -> None:
    least, most = circularity_at(spec.axial_ratio_db), reflected_power_at(spec.vswr)
    f10, f01, q10, q01, r10, r01, field10, field01, rp, xp_per_ghz = terms
    model, capacitor, supports, gap, cover, bend = drifts
    n = len(passed)
    for i in range(n):
        e = (d[i], d[n + i], d[2 * n + i], d[3 * n + i], d[4 * n + i], d[5 * n + i])
        shift = scale + model * d[6 * n + i] + supports * d[8 * n + i]
        shift += (gap + bend * d[9 * n + i]) * d[9 * n + i] + cover * d[10 * n + i]
        c = Circuit(
            _sampled(f10, e) * shift,
            _sampled(f01, e) * shift,
            _sampled(q10, e),
            _sampled(q01, e),
            _sampled(r10, e),
            _sampled(r01, e),
            _sampled(field10, e),
            _sampled(field01, e),
            _sampled(rp, e),
            _sampled(xp_per_ghz, e),
            port[0] * (1 + capacitor * d[7 * n + i]),
            *port[1:],
        )
        passed[i] |= (
            (abs(circularity(c, spec.f - spec.band / 2)) >= least)
            & (abs(circularity(c, spec.f + spec.band / 2)) >= least)
            & (band_reflection(c, spec.f, spec.band, spec.z0) <= most)
        )


@long_routine
def _mark_passing(
    terms: Table,
    drifts: Table,
    nominal: Circuit,
    spec: Specification,
    d: Table,
    scale: float,
    passed: NDArray[np.uint8],
) -> None:
    """Sets `passed` for each sampled circuit that meets the specification. `d` holds the draws.

    `scale` is a further factor on the modes' frequencies.
    """
    promise_no_overlap()
    use_widest_vectors()
    if nominal.transformer_ohm > 0:
        _mark_each(terms, drifts, nominal[ELEMENTS:], spec, d, scale, passed)
    else:  # told that there is no line, the compiler leaves out its sines and cosines
        of_a_probe = (nominal.xc_ghz, nominal.b_per_ghz, nominal.lead, 0.0, 0.0, 0.0, 1.0)
        _mark_each(terms, drifts, of_a_probe, spec, d, scale, passed)


@routine
def _passing_share(
    terms: Table,
    drifts: Table,
    nominal: Circuit,
    spec: Specification,
    table: Table,
    samples: int,
    copies: int,
    step: float,
) -> tuple[float, float]:
    """Returns the share of orders in which any copy works, and its error. They are `step` apart."""
    passed = np.zeros(samples, np.uint8)
    for copy in range(copies):
        scale = 1 + step * (copy - (copies - 1) / 2)
        _mark_passing(terms, drifts, nominal, spec, table, scale, passed)
    total = squares = 0.0
    parts = min(PARTS, samples)
    for part in range(parts):
        start, stop, count = part * samples // parts, (part + 1) * samples // parts, 0
        for i in range(start, stop):
            count += int(passed[i])
        total, squares = total + count, squares + count * count / (stop - start)
    variance = larger(squares - total * total / samples, 0.0) / max(parts - 1, 1) / samples
    return total / samples, sqrt(variance + (0.5 / samples) ** 2)


@routine
def sampled_yield(
    board: Board,
    feed: Feed,
    drawing: Drawing,
    effect: Effect,
    limits: Tolerances,
    drifts: Drifts,
    nominal: Circuit,
    spec: Specification,
    table: Table,
    samples: float,
    seeks_cause: float,
    copies: float,
) -> tuple[float, float, float, float]:
    """Returns the yield and its standard error in %, the worst tolerance, and the step in %.

    The error is at least half a sample's worth. The tolerance is the index in CAUSES of
    the one without which the yield would rise most; it is looked for only if `seeks_cause`. With
    several `copies` that share their errors, the yield is the chance that any works, at the best
    step between their frequencies. One kernel serves all this, as it is the slowest to compile.
    """
    terms, sizes, n = (
        _expansion(board, feed, drawing, effect, limits),
        np.zeros(DRIFTS + 1),
        int(samples),
    )
    spread = 0.0  # the most by which the frequency can be off, as a share of it
    for k in range(ELEMENTS):
        terms[k, 0] = nominal[k]  # it alone has the supports
    for i in range(DRIFTS + 1):
        sizes[i] = drifts[i]
        spread += 0.0 if i == CAPACITOR else abs(drifts[i])
    for i in range(ERRORS):
        spread += abs(terms[0, 1 + 2 * i]) / nominal.f10
    if np.isnan(terms.sum() + spread):
        return nan, nan, nan, nan

    share, error, step = -1.0, 0.0, 0.0
    for spacing in range(1, SPACINGS + 1 if copies > 1 else 2):
        tried = 2 * spread / copies * spacing / SPACINGS
        found, doubt = _passing_share(terms, sizes, nominal, spec, table, n, int(copies), tried)
        if found >= share:
            share, error, step = found, doubt, tried
    best, worst = share, 0.0
    for cause in range(1, len(CAUSES) if seeks_cause else 1):
        kept, kept_sizes = terms.copy(), sizes.copy()
        for i in range(ERRORS):
            if CAUSE_OF_ERROR[i] == cause:
                for k in range(ELEMENTS):
                    kept[k, 1 + 2 * i] = kept[k, 2 + 2 * i] = 0
        if cause >= ERRORS:
            kept_sizes[cause - ERRORS] = 0
        if cause == ERRORS + COVER_GAP:
            kept_sizes[DRIFTS] = 0
        without, _ = _passing_share(kept, kept_sizes, nominal, spec, table, n, int(copies), step)
        if without > best:
            best, worst = without, float(cause)
    return 100 * share, 100 * error, worst, 100 * step
