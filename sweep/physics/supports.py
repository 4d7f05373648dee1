"""Models the solid posts that hold a sheet, or a board, over air.

They stand at ±x, ±y from the patch's centre: four, or two if one of those is 0, or one if both are.
They reach from the ground to the sheet, or to the underside of the board.

Source: first-order perturbation, with constants from the openEMS runs of calibration/posts.py. The
range is a diameter up to 0.13 of a side, εr up to 4.5, and metal either at the centre or a height
clear of the patch. The screws' holes and nuts are left out.
"""

from math import inf, nan, pi
from typing import NamedTuple

import numpy as np

from sweep.jit.elementary import cospi, larger, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics.board import PER_C, Board
from sweep.physics.modes import Drawing, Modes

NYLON, METAL = 3.0, inf  # as a post's εr
MOST_DIAMETER, MOST_EPS_R = 0.13, 4.5  # the first in sides of the patch
SHIFT_ERROR = 0.2  # of the posts' shift: the model's error, and the spread of their εr
SIDES_PER_POST = 16  # a centre post as thin as this raises the frequency by under 0.5 %
# How far the field spreads in a board above a post, where the fringe begins and how fast it fades,
# and how much of the energy lies beside the patch. Each goes with the height.
FITTED = (0.1547, 0.3639, 0.6612, 0.4995)
METAL_ROD = 0.88  # the share of a mode's magnetic energy that lies under the patch
METAL_ECHO = 0.65  # posts beside the patch lower it by this, times the square of h/λ0


class Posts(NamedTuple):
    diameter: float  # 0 for none
    eps_r: float
    x: float
    y: float


@formula
def stands_on_air(eps_r: float, air_gap: float) -> bool:
    return (eps_r == 1) | (air_gap > 0)


@formula
def usual_diameter(eps_r: float, air_gap: float, side: float) -> float:
    """Returns that of a spacer that is sold, or 0 if nothing stands on air."""
    room = side / SIDES_PER_POST
    under_sheet = 1.0 + (room >= 2) + (room >= 3) + 2 * (room >= 5) + 2 * (room >= 7) + (room >= 8)
    under_board = 3.0 + 2 * (side >= 35) + 2 * (side >= 120)
    return (under_sheet if eps_r == 1 else under_board) if stands_on_air(eps_r, air_gap) else 0.0


@formula
def usual_place(board: Board, ground: float, side: float, spacer_diameter: float) -> float:
    """Returns 0 for a sheet. A board's posts are clear of the fringe, or else in its corners."""
    clear = side / 2 + 3 * (board.thickness + board.air_gap) + spacer_diameter
    place = np.rint(2 * smaller(clear, ground / 2 - spacer_diameter)) / 2
    return place if (board.eps_r > 1) & (board.air_gap > 0) else 0.0


@formula
def usual_eps_r(spacer_x_mm: float, spacer_y_mm: float) -> float:
    """Returns metal for a post at the centre, where neither mode has a voltage; else nylon."""
    return METAL if (spacer_x_mm == 0) & (spacer_y_mm == 0) else NYLON


@formula
def where_needed(board: Board, spacer_diameter: float) -> float:
    return spacer_diameter if stands_on_air(board.eps_r, board.air_gap) else 0.0


@formula
def count(posts: Posts) -> float:
    return (2.0 if posts.x else 1.0) * (2.0 if posts.y else 1.0) if posts.diameter else 0.0


@formula
def length(board: Board) -> float:
    return board.air_gap + board.thickness if board.eps_r == 1 else board.air_gap


@formula
def _fading(beyond: float, start: float, rate: float) -> float:
    """Returns the share of E² that is left so many heights beyond the patch's edge."""
    outside = beyond + start
    return 1 / (1 + rate * (outside + sqrt(outside * outside + 0.01))) ** 2


@formula
def of_dielectric(
    board: Board, posts: Posts, bare: Modes, a: float, b: float, fitted: tuple[float, ...]
) -> tuple[float, float]:
    """Returns the factors on f10 and f01, from the energy that the posts add to each mode."""
    spreading, start, rate, beside = fitted
    height, gap, radius = board.thickness + board.air_gap, length(board), posts.diameter / 2
    above = (height - gap) / board.eps_r * radius / (radius + spreading * height)
    excess = (gap + above) / (gap / smaller(posts.eps_r, 1e9) + above) - 1
    across_a, across_b = a + 2 * bare.fringe_a, b + 2 * bare.fringe_b
    share = count(posts) * pi * radius**2 / (across_a * across_b + beside * height * across_a)
    along_x, along_y = (posts.x - a / 2) / height, (posts.y - b / 2) / height
    energy = excess * share * _fading(along_x, start, rate) * _fading(along_y, start, rate)
    of_x = 1 - cospi(2 * smaller(posts.x / across_a, 0.5))  # twice the square of the voltage
    of_y = 1 - cospi(2 * smaller(posts.y / across_b, 0.5))
    return 1 / sqrt(1 + energy * of_x), 1 / sqrt(1 + energy * of_y)


@formula
def _of_centre_post(board: Board, posts: Posts, bare: Modes, a: float, b: float) -> float:
    """Returns the rise by a metal rod, which keeps the magnetic field out of twice its area."""
    share = pi / 2 * posts.diameter**2 / ((a + 2 * bare.fringe_a) * (b + 2 * bare.fringe_b))
    filled = length(board) / (board.thickness + board.air_gap)
    return METAL_ROD * share * filled * (0.6 + 0.4 * filled)


@formula
def shifts(board: Board, posts: Posts, bare: Modes, a: float, b: float) -> tuple[float, float]:
    """Returns the factors by which the posts move f10 and f01 of an a × b patch."""
    echo = METAL_ECHO * ((board.thickness + board.air_gap) * bare.f01 * PER_C) ** 2
    of_metal = 1 + (_of_centre_post(board, posts, bare, a, b) if count(posts) == 1 else -echo)
    of_posts = of_dielectric(board, posts, bare, a, b, FITTED)
    factors = (of_metal, of_metal) if posts.eps_r == inf else of_posts
    return factors if posts.diameter else (1.0, 1.0)


@formula
def scaled(f10: float, f01: float, of_a: float, of_b: float) -> tuple[float, float]:
    return f10 * of_a, f01 * of_b


@formula
def shift_error(of_a: float, of_b: float) -> float:
    """Returns how far the frequency may be off for the posts' sake, as a share of it."""
    return SHIFT_ERROR * abs((of_a + of_b) / 2 - 1)


@formula
def _clearance(posts: Posts, a: float, b: float) -> float:
    """Returns the distance from a post's side to the patch, which is negative under it."""
    x, y = larger(posts.x - a / 2, 0.0), larger(posts.y - b / 2, 0.0)
    return sqrt(x * x + y * y) - posts.diameter / 2


FAULTS = (
    "",
    "overlap each other",
    "stand beyond the ground",
    "do not all stand under the sheet",
    "are metal, and short the patch. Only one at its centre does not",
    "stand on the probe or in its hole",
)


@formula
def fault(board: Board, posts: Posts, drawing: Drawing, hole: float, pin: float) -> float:
    """Returns the index in FAULTS of what keeps these posts from being built."""
    radius, a, b = posts.diameter / 2, drawing.a, drawing.b
    to_x = abs(drawing.feed_x - a / 2) - posts.x
    to_y = abs(drawing.feed_y - b / 2) - posts.y
    is_on_probe = sqrt(to_x**2 + to_y**2) < radius + larger(hole, pin) / 2
    is_short = (posts.eps_r == inf) & (count(posts) > 1) & (_clearance(posts, a, b) < 0)
    is_in_cut = posts.x + posts.y > (a + b) / 2 - drawing.cut
    is_off_sheet = (board.eps_r == 1) & ((posts.x > a / 2) | (posts.y > b / 2) | is_in_cut)
    is_off_ground = (posts.x + radius > board.ground_x / 2) | (
        posts.y + radius > board.ground_y / 2
    )
    overlaps = ((posts.x > 0) & (posts.x < radius)) | ((posts.y > 0) & (posts.y < radius))
    found = 4.0 if is_short else (5.0 if is_on_probe else 0.0)
    found = 1.0 if overlaps else (2.0 if is_off_ground else (3.0 if is_off_sheet else found))
    return found if posts.diameter else 0.0


@formula
def unless_faulty(value: float, fault: float) -> float:
    return nan if fault else value


@formula
def in_range(board: Board, posts: Posts, a: float, b: float) -> bool:
    """Says whether the stated accuracy holds for these posts."""
    clearance = _clearance(posts, a, b)
    is_clear = clearance >= board.thickness + board.air_gap
    is_known = count(posts) == 1 if posts.eps_r == inf else posts.eps_r <= MOST_EPS_R
    is_thin = posts.diameter <= MOST_DIAMETER * smaller(a, b)
    return (posts.diameter == 0) | is_clear | (is_known & (is_thin | (clearance >= 0)))
