"""Models a flat dielectric cover over the whole antenna, such as a lid or a radome.

Near the patch, a cover takes up fringing field and lowers each mode. Further off, it reflects some
of the radiation back, which can raise a mode, and changes its Q and its gain. Each change is the
cover's `strength`, which vanishes with it, times a polynomial.

Source: calibration/covers.py, on the moment method of calibration/moment.py over an infinite
ground. The range is εr from 1 to 5, a thickness up to 0.04 λ0, and a gap up to λ0/4.
"""

from typing import NamedTuple

from sweep.jit.elementary import exp, larger, log, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import Fit, sqrt
from sweep.physics import fitted
from sweep.physics.board import PER_C, Board, stack_of
from sweep.physics.fullwave_variables import Stack, centred, plate_permittivity, variables
from sweep.physics.modes import SideValues

# The variables, in order. h, w, e, G and b are those of `fullwave_variables`.
#   n  how near the cover is, in heights of the patch       z  the root of its gap in wavelengths
#   t  the root of its thickness in wavelengths             u  its thickness against its distance
#   k  1/√εr of the cover
LETTERS = "nztukhweGb"
MOST_EPS_R, MOST_THICKNESS, MOST_GAP = 5.0, 0.04, 0.25  # the last two in wavelengths
DATA_EPS_R, DATA_THICKNESS, DATA_GAP = 5.2, 0.055, 0.27  # where the data end
FRINGE_REACH = 0.3  # in heights of the patch

_SHIFT = Fit(LETTERS, fitted.COVER_SHIFT)
_RADIATION = Fit(LETTERS, fitted.COVER_RADIATION)
_BROADSIDE = Fit(LETTERS, fitted.COVER_BROADSIDE)
_SHARE = Fit(LETTERS, fitted.COVER_SHARE)


class Cover(NamedTuple):
    eps_r: float
    loss_tangent: float
    thickness: float  # in mm; 0 for none
    gap: float  # of air, from the patch up to it


class Strengths(NamedTuple):
    near: float  # of a cover of εr 2, on the stored energy
    far: float  # and on the radiation
    contrast: float  # the factor on both for the cover's own εr


@formula
def point(
    stack: Stack, cover: Cover, length: float, width: float, wavelength: float
) -> tuple[Strengths, tuple[float, ...]]:
    """Returns the strengths and the variables, for the mode along `length` of the bare patch."""
    h, w, e, over_air, _, b = variables(stack, length, width)[:6]
    height, eps_r = stack.thickness + stack.air_gap, smaller(cover.eps_r, DATA_EPS_R)
    distance = cover.gap + FRINGE_REACH * height
    thickness = smaller(cover.thickness, DATA_THICKNESS * wavelength)
    filled = log(1 + thickness / distance)
    near = filled * height / (length * plate_permittivity(stack))
    return Strengths(near, thickness / wavelength + near, eps_r - 1), (
        centred(sqrt(FRINGE_REACH * height / distance), 0.0, 1.0),
        centred(sqrt(cover.gap / wavelength), 0.0, sqrt(DATA_GAP)),
        centred(sqrt(thickness / wavelength), 0.0, sqrt(DATA_THICKNESS)),
        centred(thickness / (thickness + distance), 0.0, 1.0),
        centred(1 / sqrt(eps_r), 1 / sqrt(DATA_EPS_R), 1.0),
        h,
        w,
        e,
        over_air,
        b,
    )


@formula
def changes(
    board: Board, cover: Cover, length: float, width: float, f: float
) -> tuple[float, float, float, float]:
    """Returns what the cover does to the mode along `length`, whose bare frequency is f.

    The first three are factors on its frequency, its radiation and its power at broadside. The last
    is what the cover's loss adds to 1/Q.
    """
    wavelength = board.frequency_scale / (f * PER_C)
    (near, far, contrast), at = point(stack_of(board), cover, length, width, wavelength)
    return (
        exp(contrast * near * _SHIFT(at)),
        exp(contrast * far * _RADIATION(at)),
        exp(contrast * far * _BROADSIDE(at)),
        cover.loss_tangent * cover.eps_r * near * _SHARE(at),
    )


@formula
def covered(
    f: float,
    q: float,
    edge: float,
    fringe: float,
    radiated: float,
    length: float,
    rise: float,
    more: float,
    loss: float,
) -> SideValues:
    """Returns the first five fields of a `Mode` after `changes`. Its fringe takes up the shift."""
    kept = 1 / (1 + q * (radiated * (more - 1) + loss))
    longer = fringe + (length / 2 + fringe) * (1 / rise - 1)
    return f * rise, q * kept, edge * kept * rise, longer, radiated * more


@formula
def bare_frequency(f: float, rise: float) -> float:
    return f / rise


@formula
def radiation(
    efficiency_percent: float,
    directivity: float,
    bare_q: float,
    q: float,
    more: float,
    upward: float,
) -> tuple[float, float]:
    """Returns the efficiency in % and the directivity, from those of the bare patch."""
    return smaller(efficiency_percent * more * q / bare_q, 100.0), directivity * upward / more


@formula
def drifts(
    board: Board,
    cover: Cover,
    side: float,
    f: float,
    cover_gap_tolerance: float,
    cover_eps_r_tolerance: float,
) -> tuple[float, float, float]:
    """Returns the slope and the bend of the frequency against the gap, and its slope against εr.

    Each is a share of the frequency, for the whole tolerance. A gap cannot close beyond 0.
    """
    eps_r, loss, thickness, gap = cover
    wider = Cover(eps_r, loss, thickness, gap + cover_gap_tolerance)
    narrower = Cover(eps_r, loss, thickness, larger(gap - cover_gap_tolerance, 0.0))
    denser = Cover(eps_r + cover_eps_r_tolerance, loss, thickness, gap)
    nominal = changes(board, cover, side, side, f)[0]
    up = changes(board, wider, side, side, f)[0] / nominal - 1
    down = changes(board, narrower, side, side, f)[0] / nominal - 1
    return (up - down) / 2, (up + down) / 2, changes(board, denser, side, side, f)[0] / nominal - 1


@formula
def in_range(cover: Cover, f: float) -> bool:
    """Says whether the stated accuracy holds for this cover."""
    is_thin = cover.thickness * f * PER_C <= MOST_THICKNESS
    is_known = is_thin & (cover.gap * f * PER_C <= MOST_GAP) & (cover.eps_r <= MOST_EPS_R)
    return is_known | (cover.thickness == 0) | (cover.eps_r == 1)
