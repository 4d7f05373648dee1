"""Finds a patch's two modes from its dimensions, on its ground and without its feed.

It joins `fullwave`, `ground` and `metal`, and adds cut corners. A mode's "cosine" is its voltage at
the feed over that at the edge, as in (8). Its "fringe" is the length extension ΔL at each end.

Source of the cuts: first-order perturbation, corrected by calibration/fit.py on 49 pairs of openEMS
runs (calibration/cuts.py). Their legs are 0.04 to 0.28 of a side, and the range ends at 0.26.
"""

from math import inf, nan, pi
from typing import NamedTuple

from sweep.jit.elementary import exp, larger, quotient, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit, sqrt
from sweep.physics import fitted, fullwave, ground, metal
from sweep.physics.board import ETA0, PER_C, Board, C, stack_of
from sweep.physics.fullwave_variables import Stack, air_share, height, plate_permittivity

# The variables of a cut, in order:
#   c  the leg over a side       r  the height over the height and the leg together
#   h  the height over a side    e  1/√(plate permittivity)
#   G  the strength of a laminate over air
CUT_LETTERS = "crheG"
MOST_CUT = 0.26  # a leg over a side: where the stated accuracy ends
MOST_CUT_LEG, MOST_CUT_FRINGE, MOST_CUT_HEIGHT = 0.28, 0.8, 0.2  # where the data end

_CUT_SPLIT = Fit(CUT_LETTERS, fitted.CUT_SPLIT)
_CUT_SHIFT = Fit(CUT_LETTERS, fitted.CUT_SHIFT)
_CUT_RADIATION_HIGH = Fit(CUT_LETTERS, fitted.CUT_RADIATION_HIGH)
_CUT_RADIATION_LOW = Fit(CUT_LETTERS, fitted.CUT_RADIATION_LOW)
_CUT_COUPLING = Fit(CUT_LETTERS, fitted.CUT_COUPLING)


class Modes(NamedTuple):
    """Holds both modes. The first is along a, or with cut corners along the cut diagonal."""

    f10: float
    f01: float
    q10: float
    q01: float
    edge10: float  # the resistance where the mode's cosine is 1
    edge01: float
    fringe_a: float  # at each end of a
    fringe_b: float
    radiated_a: float  # the part of 1/Q, for the mode along a without cuts
    radiated_b: float
    cosine: float  # of the angle from x to the first mode
    sine: float
    coupling: float  # of the first mode to the probe, over that of a rectangle's
    # The factor on the second mode's field at broadside. A square ground and a probe leave it at 1.
    field_real: float
    field_imag: float


UNTURNED = (1.0, 0.0, 1.0, 1.0, 0.0)  # the last five, for a plain rectangle
# A rule reads from its formula's annotation how many values there are.
CutValues = tuple[
    float, float, float, float, float, float, float, float, float, float, float, float, float
]
ModeValues = tuple[
    float, float, float, float, float,
    float, float, float, float, float,
    float, float, float, float, float,
]  # fmt: skip
SideValues = tuple[float, float, float, float, float]  # the first five fields of a `Mode`


class Drawing(NamedTuple):
    """Holds the copper, in mm. The feed is measured from the lower left corner of a × b."""

    a: float
    b: float
    cut: float
    is_upper_left: float  # which corners are cut
    feed_x: float
    feed_y: float


class Mode(NamedTuple):
    """Holds one mode of a patch that has no feed."""

    f: float
    q: float
    edge: float  # the resistance where the mode's cosine is 1
    fringe: float  # at each end
    radiated: float  # the part of 1/Q
    endless_f: float  # the frequency with thin metal, on an infinite ground


@formula
def mode(board: Board, length: float, width: float) -> Mode:
    """Returns the mode along x of a patch whose side along x is `length`.

    For the mode along y, give the board `turned`. There is no mode, and f is NaN, if the patch
    overhangs its ground. The fit for the ground is that of a square as long as the side along x.
    """
    stack = stack_of(board)
    endless, fringe = fullwave.resonance(stack, length, width)
    losses = fullwave.losses(stack, board.loss_tangent, length, width, endless)
    radiated = losses.space_wave + losses.surface_wave
    more_radiated, ground_shift = ground.echo(stack, board.ground_x, length, endless)
    shift = (1 + ground_shift * radiated / 2) * metal.shift(board, length + 2 * fringe)
    fits = (length <= board.ground_x) & (width <= board.ground_y)
    f = endless * shift if fits else nan
    radiated = radiated * more_radiated if fits else nan
    q = 1 / (radiated + losses.dielectric + losses.copper)
    shape = (length + 2 * fringe) / (width + 2 * fringe)
    edge = 4 / pi * ETA0 * shape * height(stack) * endless * PER_C * q
    return Mode(f * board.frequency_scale, q, edge, fringe, radiated, endless)


@formula
def of_sides(along_a: SideValues, along_b: SideValues) -> Modes:
    """Returns the modes of a plain rectangle."""
    f10, q10, edge10, fringe_a, radiated_a = along_a
    f01, q01, edge01, fringe_b, radiated_b = along_b
    fringes_and_radiation = fringe_a, fringe_b, radiated_a, radiated_b
    return Modes(f10, f01, q10, q01, edge10, edge01, *fringes_and_radiation, *UNTURNED)


@formula
def cut_variables(board: Board, a: float, b: float, cut: float) -> tuple[float, ...]:
    """Returns the variables of the cut's fits, in the order of CUT_LETTERS."""
    stack = stack_of(board)
    return (
        smaller(cut / sqrt(a * b), MOST_CUT_LEG),
        smaller(height(stack) / (height(stack) + cut), MOST_CUT_FRINGE),
        smaller(height(stack) / sqrt(a * b), MOST_CUT_HEIGHT),
        1 / sqrt(plate_permittivity(stack)),
        air_share(stack) * (1 - 1 / board.eps_r),
    )


@formula
def with_cut(
    board: Board, uncut: Modes, a: float, b: float, cut: float, is_upper_left: float
) -> CutValues:
    """Returns the modes with cut corners, without the factor on the second one's field.

    The cuts take electric energy from one diagonal's mode. To first order that raises it by twice
    the share of the area that is cut, and leaves the mode along the other diagonal alone. On a
    rectangle, this couples the two modes along the sides.
    """
    point = cut_variables(board, a, b, cut)
    area = cut * cut / (a * b) if cut < smaller(a, b) else nan
    split = 2 * area * exp(_CUT_SPLIT(point))
    rise = 1 + area * _CUT_SHIFT(point)

    # The eigenvalues and eigenvectors of [[f10, coupled], [coupled, f01]].
    middle, apart = (uncut.f10 + uncut.f01) / 2, (uncut.f10 - uncut.f01) / 2
    coupled = middle * split / 2
    reach = sqrt(apart**2 + coupled**2)
    share_x = (1 + apart / reach) / 2 if reach > 0 else 1 + reach  # of the higher mode's energy
    share_y = 1 - share_x
    high, low = (middle + coupled + reach) * rise, (middle + coupled - reach) * rise

    turned = area * 2 * sqrt(share_x * share_y)  # `area`, where the modes lie along the diagonals
    radiated = (uncut.radiated_a + uncut.radiated_b) / 2
    more_high = radiated * turned * _CUT_RADIATION_HIGH(point)
    more_low = radiated * turned * _CUT_RADIATION_LOW(point)
    q_high = 1 / (share_x / uncut.q10 + share_y / uncut.q01 + more_high)
    q_low = 1 / (share_y / uncut.q10 + share_x / uncut.q01 + more_low)
    edge_x, edge_y = uncut.edge10 / uncut.q10, uncut.edge01 / uncut.q01
    return (
        high,
        low,
        q_high,
        q_low,
        q_high * (share_x * edge_x + share_y * edge_y) / (1 + 2 * turned),
        q_low * (share_y * edge_x + share_x * edge_y),
        uncut.fringe_a,
        uncut.fringe_b,
        uncut.radiated_a,
        uncut.radiated_b,
        sqrt(share_x),
        -sqrt(share_y) if is_upper_left else sqrt(share_y),
        1 + turned * _CUT_COUPLING(point),
    )


@formula
def turned_field(uncut: Modes, cut: Modes, weight_x: float, weight_y: float) -> tuple[float, float]:
    """Returns the factor on the second mode's field, once cuts have rotated the modes.

    If the modes along the sides differ in their field, each rotated mode is a little elliptical. If
    they differ in Q, each feeds the other. This one factor stands for both. It puts the null of the
    wrong hand at the complex frequency where the coupled modes have it.
    """
    cosine, sine = cut.cosine, cut.sine
    first = (cosine * weight_x + sine * weight_y) * cut.coupling / sqrt(cut.f10)
    second = (cosine * weight_y - sine * weight_x) / sqrt(cut.f01)
    quarter = -1j if first * second > 0 else 1j  # the second field over the first, for CP
    field = uncut.field_real + 1j * uncut.field_imag
    # The second mode's amplitude over the first's, for CP.
    ratio = quotient(cosine * quarter - sine * field, cosine * field + sine * quarter)
    factor = quotient(quarter, ratio)

    leak = cosine * sine * (1 / uncut.q01 - 1 / uncut.q10)
    if leak * first * second != 0:
        split = 1j * ((cut.f10 - cut.f01) / sqrt(cut.f10 * cut.f01))
        of_first, of_second = 1 / cut.q10 - split, 1 / cut.q01 + split  # 1/Q + j (f/fi − fi/f)
        null = quotient(
            first * (ratio * of_second + leak) - second * (of_first + leak * ratio),
            second - first * ratio,
        )
        factor = quotient(quarter * first * (of_second + null), second * (of_first + null))
    return factor.real, factor.imag


@formula
def cut_modes(board: Board, uncut: Modes, drawing: Drawing, x: float, y: float) -> Modes:
    """Returns the modes of this copper in one call, for a feed whose cosines are x and y."""
    if not drawing.cut:
        return uncut
    a, b, cut, is_upper_left = drawing[:4]
    found = Modes(*with_cut(board, uncut, a, b, cut, is_upper_left), 1.0, 0.0)
    return Modes(*found[:-2], *turned_field(uncut, found, x, y))


@formula
def mean(first: float, second: float) -> float:
    """Returns the mean of a value over the two modes."""
    return (first + second) / 2


@formula
def square_side(board: Board, f: float) -> float:
    """Returns the side of the square patch that resonates at f, ground and feed aside."""
    return fullwave.square_side(stack_of(board), f / board.frequency_scale)


@formula
def mean_side(a: float, b: float) -> float:
    return sqrt(a * b)


@formula
def own_wavelength(stack: Stack, side: float, a: float, b: float) -> float:
    """Returns the default ground of an existing patch: a wavelength at its own resonance."""
    f, _ = fullwave.resonance(stack, side, side)
    return larger(C / f, ground.LEAST_SIZE * larger(a, b))


@formula
def radiation(board: Board, length: float, width: float) -> tuple[float, float]:
    """Returns a mode's efficiency in percent, and its directivity at broadside.

    An infinite board keeps its surface wave. Any other radiates it from its edge. The ground is
    taken as a square as long as its side along x.
    """
    stack = stack_of(board)
    f, _ = fullwave.resonance(stack, length, width)
    losses = fullwave.losses(stack, board.loss_tangent, length, width, f)
    more_radiated, _ = ground.echo(stack, board.ground_x, length, f)
    launched = losses.space_wave + losses.surface_wave
    radiated = launched * more_radiated if board.ground_x < inf else losses.space_wave
    total = launched * more_radiated + losses.dielectric + losses.copper
    directivity = fullwave.directivity(stack, length, width)
    if board.ground_x < inf:
        by_ground = ground.broadside(stack, board.ground_x, length, f)
        directivity *= losses.space_wave / launched * by_ground
    fits = larger(length, width) <= smaller(board.ground_x, board.ground_y)
    return (100 * radiated / total, directivity) if fits else (nan, nan)


@formula
def is_ground_in_range(board: Board, a: float, b: float) -> bool:
    """Says whether the ground is wide enough, and square enough, for the stated accuracy."""
    is_wide = smaller(board.ground_x, board.ground_y) >= ground.LEAST_SIZE * larger(a, b)
    return is_wide & is_outline_in_range(board)


@formula
def is_outline_in_range(board: Board) -> bool:
    """Says whether neither side of the ground is more than twice the other."""
    longer, shorter = (
        larger(board.ground_x, board.ground_y),
        smaller(board.ground_x, board.ground_y),
    )
    return longer <= ground.MOST_RATIO * shorter


@formula
def is_cut_in_range(a: float, b: float, cut: float) -> bool:
    """Says whether the cut is small enough for the stated accuracy."""
    return cut <= MOST_CUT * smaller(a, b)


@formula
def in_range(board: Board, f: float, a: float, b: float, cut: float) -> bool:
    """Says whether the stated accuracy holds for this board and outline. A feed adds its limits."""
    is_stack = fullwave.in_range(stack_of(board), a, b, f) & metal.in_range(board, f)
    return is_stack & is_ground_in_range(board, a, b) & is_cut_in_range(a, b, cut)
