"""Extends `response` to a linearly polarized patch, which is described by the one mode it feeds.

The other mode resonates too, but shows neither in S11 nor in the far field. For a CP patch, each
formula gives the usual result for the two modes together.

Source: derived from the circuit in `response`, with no fitted terms.
"""

from sweep.jit.elementary import clamp, larger, smaller
from sweep.jit.marks import formula
from sweep.physics import modes, response
from sweep.physics.response import Circuit

LINEAR_DB = 20.0  # the axial ratio, at the stronger mode's resonance, from which a patch is linear
LEAST_X = 0.25  # of a CP patch. Its modes' resistances differ by x², and their δ by x + 1/x
MOST_DETUNING = 5.0  # the furthest δ at which the dip of S11 is looked for


@formula
def of_fed_mode(c: Circuit, first: float, second: float) -> float:
    """Picks the value of the mode that has the higher resistance at the feed."""
    return first if c.r10 >= c.r01 else second


@formula
def is_both_fed(c: Circuit) -> bool:
    return smaller(c.r10, c.r01) >= LEAST_X**2 * larger(c.r10, c.r01)


@formula
def is_linear(c: Circuit) -> bool:
    """Says whether the axial ratio at the fed mode's resonance is above LINEAR_DB.

    So it is for a CP patch with a small x, but that feeds both its modes, and they lie close.
    """
    resonance = of_fed_mode(c, c.f10, c.f01)
    split = abs(c.f10 - c.f01) / resonance * (c.q10 + c.q01)
    is_near_cp = is_both_fed(c) & (split >= 1) & (split <= LEAST_X + 1 / LEAST_X)
    is_flat = abs(response.circularity(c, resonance)) < response.circularity_at(LINEAR_DB)
    return is_flat & (not is_near_cp)


@formula
def hand(c: Circuit) -> float:
    """Returns the hand of polarization, as an index into `response.HANDS`."""
    return 0.0 if is_linear(c) else response.hand(c)


@formula
def patch_q(c: Circuit) -> float:
    """Returns the fed mode's Q for a linear patch, and otherwise the mean of the two."""
    return of_fed_mode(c, c.q10, c.q01) if is_linear(c) else modes.mean(c.q10, c.q01)


@formula
def cp_band(c: Circuit, limit_db: float) -> tuple[float, float, float]:
    """Returns the results of `response.cp_band`. A linear patch has its resonance, and no band."""
    if is_linear(c):
        resonance = of_fed_mode(c, c.f10, c.f01)
        return resonance, response.axial_ratio_db(c, resonance), 0.0
    return response.cp_band(c, limit_db)


@formula
def match_centre(c: Circuit, z0: float, cp_frequency_ghz: float) -> float:
    """Returns the frequency about which the patch is matched. A linear one's is the dip of S11.

    The feed's reactance moves the dip off the resonance. For one mode behind any lossless feed, the
    mismatch loss is a parabola in δ, so three points give its lowest.
    """
    if not is_linear(c):
        return cp_frequency_ghz
    half_width = cp_frequency_ghz / (2 * patch_q(c))  # from δ = 0 to δ = 1
    below = _mismatch_loss(c, cp_frequency_ghz - half_width, z0)
    middle = _mismatch_loss(c, cp_frequency_ghz, z0)
    above = _mismatch_loss(c, cp_frequency_ghz + half_width, z0)
    curvature = below - 2 * middle + above
    lowest = (below - above) / (2 * curvature) if curvature > 0 else 0.0
    return cp_frequency_ghz + half_width * clamp(lowest, -MOST_DETUNING, MOST_DETUNING)


@formula
def _mismatch_loss(c: Circuit, f: float, z0: float) -> float:
    """Returns the power that is offered, over the power that the patch takes."""
    return 1 / (1 - response.reflected_power(c, f, z0))


@formula
def radiating_sides(c: Circuit, a: float, b: float, cut: float) -> tuple[float, float]:
    """Returns the resonant length and the width that set the gain.

    Two modes together, or one along a diagonal, radiate as the square of the same area does.
    """
    if is_linear(c) and not cut:
        return of_fed_mode(c, a, b), of_fed_mode(c, b, a)
    return modes.mean_side(a, b), modes.mean_side(a, b)


@formula
def share_along_x(c: Circuit, cut: float) -> float:
    """Returns the share of the power at broadside that is polarized along x."""
    return of_fed_mode(c, 1.0, 0.0) if is_linear(c) and not cut else 0.5
