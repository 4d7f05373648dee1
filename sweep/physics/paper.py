"""Implements Xie's design method for a nearly square, circularly polarized (CP) patch.

One probe at (x0, y0) excites two modes of an a × b patch. `x` says how they share the 90° that CP
needs: it is the tangent of the phase lead of the mode along a, and not a coordinate. S is the VSWR
limit, and BW the fractional bandwidth of one mode. Every argument is a ratio without a unit, except
for frequencies. `sweep.formulas` evaluates these equations on arrays.

Source: Xie Tingfang, "A design method for rectangular circularly polarized microstrip antennas" (in
Chinese). The numbers in brackets are its equations. The examples follow its worked example, which
has εr = 2.7, h/λ0 = 0.008, S = 2 and x = 1.225.
"""

from math import inf, nan

from sweep.jit.elementary import acospi, clamp, cospi, larger, power, smaller
from sweep.jit.marks import formula, routine
from sweep.jit.primitives import bits_of, float_of, sqrt

LOSS_TANGENT = 0.001  # what (9) was fitted for
LOSSY = 0.002  # above this, (9) costs a typical patch more than 1 dB of axial ratio
ROUNDING = 1e-15  # a few units in the last place of 1


@formula
def q_total(eps_r: float, t: float) -> float:
    """Returns the total Q of one mode, by Xie's (9) and (10), between which the VSWR cancels.

        100/Q = t/(0.000009 εr³ − 0.0002 εr² + 0.00277 εr + 0.0013) + 0.0008/t^1.2

    Xie fitted (9) to the charts for tan δ = 0.001 in Milligan (1985), and states no range. This
    project accepts εr from 1 to 12, t from 0.004 to 0.05, and tan δ up to 0.002. Beyond that,
    `in_range` is false, and the result is a number that may be far off: 1.6 mm FR-4 at 2.45 GHz
    gets 71 where the true Q is 30.

    The scanned paper prints the exponent as 2, but its own example needs 1.2 (see docs/method.md).

    Parameters
    ----------
    eps_r
        The substrate's relative permittivity εr.
    t
        Its thickness in free-space wavelengths, h/λ0.

    Examples
    --------
    >>> print(f"{q_total(2.7, 0.008):.1f}")
    75.2
    """
    cubic = 0.000009 * eps_r**3 - 0.0002 * eps_r**2 + 0.00277 * eps_r + 0.0013
    return 100 / (t / cubic + 0.0008 * power(t, -1.2))


@formula
def in_range(eps_r: float, t: float, loss_tangent: float) -> bool:
    """Says whether the substrate is within the range given in `q_total`."""
    return (eps_r <= 12) & (t >= 0.004) & (t <= 0.05) & (loss_tangent <= LOSSY)


@formula
def bandwidth_times_q(s: float) -> float:
    """Returns BW Q = (S − 1)/√S, by (10), for a VSWR limit `s` of at least 1."""
    return (s - 1) / sqrt(s)


@formula
def bandwidth_percent(bandwidth_times_q: float, q: float) -> float:
    """Returns the bandwidth of one mode in % of its frequency, by Xie's (10).

        BW = (S − 1)/(√S Q)

    With Q from `q_total` this is (9), and has the same range. It is the band in which one matched
    mode stays within the VSWR S. The two modes together are matched over a wider band.

    Parameters
    ----------
    bandwidth_times_q
        (S − 1)/√S, from the function of that name.
    q
        The mode's total Q, above 0.

    Examples
    --------
    >>> print(f"{bandwidth_percent(bandwidth_times_q(2), 75.2):.2f}")
    0.94
    """
    return 100 * bandwidth_times_q / q


@formula
def aspect_ratio(q: float, x: float) -> float:
    """Returns the ratio of the sides that puts the two modes 90° apart, by Xie's (6).

        b/a = x (2Q + x)/(2Qx − 1)

    The sides include their fringing fields, so the copper's b/a differs a little. Where 2Qx ≤ 1
    there is no such patch, and the result is NaN.

    Parameters
    ----------
    q
        The total Q, taken to be the same for both modes.
    x
        The phase parameter of (5), above 0. Criterion (12) keeps it from 0.816 to 1.225.

    Examples
    --------
    >>> print(f"{aspect_ratio(75.2, 1.225):.5f}")  # the paper prints 1.01367, which is a slip
    1.01365
    >>> aspect_ratio(0.4, 1.225)
    nan
    """
    return x * (2 * q + x) / (2 * q * x - 1) if 2 * q * x > 1 else nan


@formula
def feed_x(x: float, feed_y: float) -> float:
    """Returns x0/a, from 0 to 1, of a feed that makes both modes equally strong, by Xie's (8).

        cos(π x0/a) = x cos(π y0/b)

    Each y0 has its own x0, so the feed may lie anywhere on a curve, and the match decides where.
    Where |x cos(π y0/b)| > 1 the curve has no point, and the result is NaN.

    Parameters
    ----------
    x
        The phase parameter of (5), above 0.
    feed_y
        y0/b, from 0 to 1, measured from the lower edge of the patch with its fringing field.

    Examples
    --------
    >>> print(f"{feed_x(1.225, 0.35):.3f}")  # the paper's x; it names no feed point
    0.312
    >>> print(feed_x(1.225, 0.1))
    nan
    """
    return acospi(x * cospi(feed_y))


@formula
def mode_frequencies(f0: float, q: float, x: float) -> tuple[float, float]:
    """Returns f10 = f0 (1 + x/(2Q)) and f01 = f0 (1 − 1/(2Qx)), by (5); NaN where 2Qx ≤ 1."""
    f10, f01 = f0 * (1 + x / (2 * q)), f0 * (1 - 1 / (2 * q * x))
    return (f10, f01) if f01 > 0 else (nan, nan)


@formula
def inverse(q: float) -> float:
    return 1 / q


@formula
def split_u(bandwidth_times_q: float, split_factor: float) -> float:
    """Returns u = k BW Q, for criterion (11): max(a/b, b/a) ≤ 1 + k BW. The paper's k is 1.5."""
    return split_factor * bandwidth_times_q


@formula
def split_interval(u: float, inverse_q: float) -> tuple[float, float]:
    """Returns the x for which (11) holds. With (6), it reads x² − 2ux + 1 + u/Q ≤ 0."""
    root = sqrt(u * u - 1 - u * inverse_q)
    return u - root, u + root


@formula
def _split_holds(u: float, inverse_q: float, x: float) -> bool:
    low, high = split_interval(u, inverse_q)
    return (low <= x) & (x <= high)


@routine
def greatest_inverse_q(u: float, x: float) -> float:
    """Returns the greatest 1/Q whose `split_interval` holds x, or NaN if none does.

    The interval only shrinks as 1/Q grows. So halving the floats around the quadratic's solution,
    which sort as their bits do, finds the limit to the last bit.
    """
    if not _split_holds(u, 0.0, x):
        return nan
    solution = (2 * u * x - x * x - 1) / u
    below, above = solution - ROUNDING * u, solution + ROUNDING * u
    holds = bits_of(below if below > 0 and _split_holds(u, below, x) else 0.0)
    fails = bits_of(above if above > 0 and not _split_holds(u, above, x) else inf)
    while fails - holds > 1:
        middle = holds + (fails - holds) // 2
        if _split_holds(u, float_of(middle), x):
            holds = middle
        else:
            fails = middle
    return float_of(holds)


@formula
def split_fits(inverse_q: float, greatest_inverse_q: float) -> bool:
    """Says whether (11) holds."""
    return inverse_q <= greatest_inverse_q


@formula
def feasible_interval(
    u: float, inverse_q: float, limit_low: float, limit_high: float
) -> tuple[float, float]:
    """Returns the least and the greatest x that meet (11) and the limits of (12); NaN if none."""
    low, high = split_interval(u, inverse_q)
    low, high = larger(low, limit_low), smaller(high, limit_high)
    return (low, high) if low <= high else (nan, nan)


@formula
def least_vswr(q: float, split_factor: float, limit_low: float, limit_high: float) -> float:
    """Returns the VSWR below which no x meets both (11) and (12)."""
    x = clamp(0.5 / q + sqrt(1 + 0.25 / q**2), limit_low, limit_high)
    half = 0.5 * (x * x + 1) / (2 * x - 1 / q) / split_factor
    exists = (2 * q * x > 1) & (limit_low <= limit_high)
    return (half + sqrt(half * half + 1)) ** 2 if exists else nan
