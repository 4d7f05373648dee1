"""Finds the point on the curve (8) at which the probe is matched best.

For two modes of one Q, Zin = R01 x²/(1 + x²) · (2 + j(x − 1/x)) + jXp at the working frequency. R01
is the resistance at the feed of the mode along b, and Xp the probe's reactance.

Source: Xie's (8), and the circuit in `response`. The paper leaves the choice of the point open.
"""

from math import nan
from typing import NamedTuple

from sweep.jit.elementary import acospi, cospi, larger, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics import response, sizing
from sweep.physics.board import Board
from sweep.physics.modes import Modes
from sweep.physics.probe import holes, pin
from sweep.physics.probe.holes import Probe

EDGE_CLEARANCE = 0.5  # of the height; with one diameter more, the probe's distance from any edge
LEAST_RESISTANCE = 0.5  # of what the best match needs; with less there is no feed point
UNEQUAL_BY_SHAPE, UNEQUAL_BY_RADIATION = 0.5, 1.3  # read off this model, on thin boards
RIM = 0.5  # mm of copper, at least, between a capacitor's gap and the edge of the patch


class Match(NamedTuple):
    """Holds what the feed is placed for."""

    x: float
    resistance: float  # that the line is matched to, behind the capacitance across the port
    series: float  # the reactance in series with the modes, beyond what a match wants
    is_cancelled: float  # 1 if a capacitor will take up all the reactance
    has_gap: float  # 1 if the patch has a gap for a capacitor
    is_left_handed: float


@formula
def uncancelled(series: float, z0: float, q: float, radiated: float, is_truncated: float) -> float:
    """Returns the reactance that is left at x = 1.

    A rectangle's shorter mode has the lower resistance, by its shape and by its lower Q, and that
    leaves the pair a little capacitive.
    """
    unequal = UNEQUAL_BY_SHAPE / q + UNEQUAL_BY_RADIATION * radiated
    return series if is_truncated else series - z0 * unequal


@formula
def _wanted_size(board: Board, modes: Modes, match: Match, f10: float, f01: float) -> float:
    """Returns the factor on the weights x and 1 that matches best, for modes at f10 and f01."""
    x = match.x
    up, down = sizing.detunings(modes, x)
    share = up * modes.q01 / (down * modes.q10)
    f = (f10 + share * f01) / (1 + share)  # where (5) has the working frequency
    unit = response.Circuit(f10, f01, *response.circuit_of(modes, x, 1.0, 0.0, 0.0)[2:])
    resistance, reactance = response.inner_impedance(unit, f)
    if match.is_cancelled:
        return sqrt((match.resistance - pin.resistance(board, f01)) / resistance)
    return sqrt(sqrt((match.resistance**2 + match.series**2) / (resistance**2 + reactance**2)))


@formula
def _along_sides(match: Match, cosine: float, sine: float) -> tuple[float, float]:
    """Turns the weights x and 1 of two modes at this angle into those of the modes along a, b."""
    first = -match.x if match.is_left_handed else match.x
    return cosine * first - sine, sine * first + cosine


@formula
def _greatest_size(
    board: Board,
    probe: Probe,
    modes: Modes,
    match: Match,
    a: float,
    b: float,
    weights: tuple[float, float],
) -> float:
    """Returns the factor on these weights that still keeps the probe clear of the edges."""
    clearance = probe.pin + EDGE_CLEARANCE * (board.thickness + board.air_gap)
    if match.has_gap:
        clearance = larger(clearance, holes.in_patch(board, probe).hole / 2 + RIM)
    most_x = cospi(smaller((clearance + modes.fringe_a) / (a + 2 * modes.fringe_a), 0.5))
    most_y = cospi(smaller((clearance + modes.fringe_b) / (b + 2 * modes.fringe_b), 0.5))
    return 1 / larger(abs(weights[0]) / most_x, abs(weights[1]) / most_y)


@formula
def _turned(match: Match, pull: float, split: float, is_upper_left: float) -> tuple[float, float]:
    """Returns the cosine and sine of the angle from x to a truncated square's higher mode.

    The probe lowers the modes along the two sides by `pull` times the squares of their sines. That
    turns the pair off the diagonals, and the feed turns with them. This is the angle at which the
    two agree, if the modes are to be `split` apart.
    """
    first = -match.x if match.is_left_handed else match.x
    way = -1.0 if is_upper_left else 1.0
    across, along = -2 * pull * first * way, split - pull * (first * first - 1)
    double_cosine = across / sqrt(across**2 + along**2)
    double_cosine = double_cosine if along > 0 else -double_cosine
    return sqrt((1 + double_cosine) / 2), way * sqrt((1 - double_cosine) / 2)


@formula
def planned_cosines(
    board: Board,
    probe: Probe,
    aim: sizing.Aim,
    match: Match,
    modes: Modes,
    a: float,
    b: float,
    load: float,
    is_truncated: float,
    is_upper_left: float,
) -> tuple[float, float]:
    """Returns the feed's two cosines, once the modes are where the design wants them.

    The sides depend on the feed's place, since the probe's holes shift the modes. So each step
    towards the sides needs the place in advance.
    """
    f10, f01 = sizing.wanted(aim, modes)
    angle = _turned(match, 0.0, 1.0, is_upper_left) if is_truncated else (1.0, 0.0)
    greatest = _greatest_size(board, probe, modes, match, a, b, _along_sides(match, *angle))
    size = smaller(_wanted_size(board, modes, match, f10, f01), greatest)
    if is_truncated:
        angle = _turned(match, load * size**2 / (1 + load), 1 - f01 / f10, is_upper_left)
    weight_x, weight_y = _along_sides(match, *angle)
    return size * weight_x, size * weight_y


@formula
def _place(weight: float, length: float, fringe: float) -> float:
    return length / 2 + (acospi(weight) - 0.5) * (length + 2 * fringe) if weight else length / 2


@formula
def position(
    board: Board, probe: Probe, modes: Modes, match: Match, a: float, b: float
) -> tuple[float, float]:
    """Returns the point of least reflection, from the lower left corner; NaN if none matches.

    If the best point lies off the copper, the probe moves in until it is clear of the edge. With
    b > a, the lower left quadrant gives RHCP.
    """
    wanted = _wanted_size(board, modes, match, modes.f10, modes.f01)
    weights = _along_sides(match, modes.cosine, modes.sine)
    size = smaller(wanted, _greatest_size(board, probe, modes, match, a, b, weights))
    size = size if size**2 >= LEAST_RESISTANCE * wanted**2 else nan
    return (
        _place(size * weights[0], a, modes.fringe_a),
        _place(size * weights[1], b, modes.fringe_b),
    )
