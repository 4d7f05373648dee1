"""Computes a patch's impedance, polarization and gain, as two resonators in series with its feed.

Each mode responds as 1/(1 + jδ), with the detuning δ = Q (f/fi − fi/f). So Z is the feed's own
impedance plus Σ Ri/(1 + jδi), and each mode's field at broadside has the same denominator. `band`
is the width of the working band in GHz, centred on f.

Source: the cavity model of Richards, Lo and Harrison (1981), on which Xie's (1) rests. Only two
modes resonate in it, so it holds near their frequencies. See "The response" in docs/method.md.
"""

from math import inf, nan
from typing import NamedTuple

from sweep.jit.elementary import cos_and_sin_pi, cospi, exp, larger, log, smaller
from sweep.jit.marks import formula, routine
from sweep.jit.primitives import sqrt
from sweep.physics.modes import Drawing, Modes

DECIBELS = 10 / 2.302585092994046  # 10 log10(x) = DECIBELS ln(x)
HANDS = ("linear", "rhcp", "lhcp")
SCAN_STEP = 0.125  # in δ; a mode's half-power width is 2
ROUNDING_DB = 1e-9  # far more than the error of a logarithm


# The first ten fields of a `Circuit`, which are those that the tolerances move.
Elements = tuple[float, float, float, float, float, float, float, float, float, float]


class Circuit(NamedTuple):
    """Holds the equivalent circuit: each mode's frequency, Q, resistance and field; the feed."""

    f10: float
    f01: float
    q10: float
    q01: float
    r10: float  # at the feed, at resonance
    r01: float
    field10: float  # at broadside, at resonance; only their ratio and its sign matter
    field01: float
    rp: float  # the probe's own radiation resistance
    xp_per_ghz: float  # its reactance
    xc_ghz: float  # the capacitor's reactance times the frequency; 0 for none
    b_per_ghz: float  # the susceptance across the port, of the hole in the ground
    lead: float = 0.0  # the tangent of the phase that the second mode's field has besides
    # A line feed's transformer, and its line on to the connector. Lengths are in half waves.
    transformer_ohm: float = 0.0  # 0 for a probe
    transformer_per_ghz: float = 0.0
    line_per_ghz: float = 0.0
    through: float = 1.0  # the share of the power that passes both, one way


@formula
def circuit_of(modes: Modes, first: float, second: float, rp: float, xp_per_ghz: float) -> Circuit:
    """Returns the circuit without a capacitor or a line, for the modes' `weights` at the feed."""
    first *= modes.coupling
    return Circuit(
        modes.f10,
        modes.f01,
        modes.q10,
        modes.q01,
        modes.edge10 * first**2,
        modes.edge01 * second**2,
        first * modes.q10 / sqrt(modes.f10),
        second * modes.q01 / sqrt(modes.f01) * modes.field_real,
        rp,
        xp_per_ghz,
        0.0,
        0.0,
        lead_of(modes.field_real, modes.field_imag),
        0.0,
        0.0,
        0.0,
        1.0,
    )


@formula
def weights(modes: Modes, x: float, y: float) -> tuple[float, float]:
    """Returns the weights of the first and the second mode, for a feed's cosines along a and b."""
    return modes.cosine * x + modes.sine * y, modes.cosine * y - modes.sine * x


@formula
def lead_of(field_real: float, field_imag: float) -> float:
    """Returns the tangent of the second mode's extra phase at broadside."""
    return field_imag / field_real


@formula
def is_on_copper(drawing: Drawing) -> bool:
    """Says whether the feed point lies within the patch and outside its cut corners."""
    from_cut_side = drawing.b - drawing.feed_y if drawing.is_upper_left else drawing.feed_y
    corner = smaller(
        drawing.feed_x + from_cut_side, drawing.a + drawing.b - drawing.feed_x - from_cut_side
    )
    is_inside = (
        (drawing.feed_x >= 0)
        & (drawing.feed_x <= drawing.a)
        & (drawing.feed_y >= 0)
        & (drawing.feed_y <= drawing.b)
    )
    return is_inside & (corner >= drawing.cut)


@formula
def cosines(fringe_a: float, fringe_b: float, drawing: Drawing) -> tuple[float, float]:
    """Returns the two cosines of (8), with the fringe included; NaN off the copper."""
    feed_x, feed_y = (drawing.feed_x, drawing.feed_y) if is_on_copper(drawing) else (nan, nan)
    return (
        cospi(0.5 + (feed_x - drawing.a / 2) / (drawing.a + 2 * fringe_a)),
        cospi(0.5 + (feed_y - drawing.b / 2) / (drawing.b + 2 * fringe_b)),
    )


@formula
def detuning(c: Circuit, f: float) -> tuple[float, float]:
    """Returns each mode's δ, in a form whose divisions a scan can share."""
    per_f = 1 / f
    return (
        c.q10 / c.f10 * (f - c.f10) * (f + c.f10) * per_f,
        c.q01 / c.f01 * (f - c.f01) * (f + c.f01) * per_f,
    )


@formula
def inner_impedance(c: Circuit, f: float) -> tuple[float, float]:
    """Returns the resistance and the reactance behind the capacitance across the port."""
    dx, dy = detuning(c, f)
    rx, ry = c.r10 / (1 + dx * dx), c.r01 / (1 + dy * dy)
    return c.rp + rx + ry, c.xp_per_ghz * f - c.xc_ghz * (1 / f) - rx * dx - ry * dy


@formula
def _through_line(r: float, x: float, ohms: float, half_waves: float) -> tuple[float, float]:
    """Returns the resistance and the reactance at the other end of a line without loss."""
    cosine, sine = cos_and_sin_pi(half_waves)
    real, imaginary = ohms * cosine - x * sine, r * sine
    share = ohms / (real**2 + imaginary**2)
    return share * ohms * r, share * ((x * cosine + ohms * sine) * real - r * cosine * imaginary)


@formula
def _transformed(c: Circuit, f: float) -> tuple[float, float]:
    """Returns the resistance and the reactance in front of the transformer, if there is one."""
    r, x = inner_impedance(c, f)
    if c.transformer_ohm > 0:
        return _through_line(r, x, c.transformer_ohm, c.transformer_per_ghz * f)
    return r, x


@formula
def impedance(c: Circuit, f: float) -> tuple[float, float]:
    """Returns the resistance and the reactance at the ground plane, or at the transformer."""
    r, x = _transformed(c, f)
    b = c.b_per_ghz * f
    share = 1 / ((1 - b * x) ** 2 + (b * r) ** 2)
    return r * share, (x - b * (r * r + x * x)) * share


@formula
def _at_connector(c: Circuit, f: float, z0: float) -> tuple[float, float]:
    """Returns the resistance and the reactance at the connector."""
    r, x = impedance(c, f)
    if c.transformer_ohm > 0:
        r, x = _through_line(r, x, z0, c.line_per_ghz * f)
        # The loss is that of a matched attenuator, which scales the reflection by `through`.
        loss = (1 - c.through) / (1 + c.through)
        real, imaginary = z0 + loss * r, loss * x
        share = z0 / (real**2 + imaginary**2)
        return share * ((r + loss * z0) * real + x * imaginary), share * x * z0 * (1 - loss * loss)
    return r, x


@formula
def _mismatch(c: Circuit, f: float, z0: float) -> float:
    """Returns |Γ|² without a line's loss. Multiplying by 1 + jBZ saves a division."""
    r, x = _transformed(c, f)
    slope = c.b_per_ghz * f * z0
    real, imaginary = z0 - slope * x, slope * r
    return ((r - real) ** 2 + (x - imaginary) ** 2) / ((r + real) ** 2 + (x + imaginary) ** 2)


@formula
def reflected_power(c: Circuit, f: float, z0: float) -> float:
    """Returns |Γ|² at the connector."""
    return _mismatch(c, f, z0) * c.through**2


@formula
def reflected_power_at(vswr: float) -> float:
    """Returns |Γ|² at this VSWR."""
    return ((vswr - 1) / (vswr + 1)) ** 2


@formula
def vswr_of(reflected: float) -> float:
    """Returns the VSWR at this |Γ|²."""
    return (1 + sqrt(reflected)) / (1 - sqrt(reflected))


@formula
def match(c: Circuit, f: float, z0: float) -> tuple[float, float, float, float]:
    """Returns the resistance, the reactance, the VSWR and S11 in dB."""
    r, x = _at_connector(c, f, z0)
    reflected = reflected_power(c, f, z0)
    return r, x, vswr_of(reflected), DECIBELS * log(reflected)


@formula
def circularity(c: Circuit, f: float) -> float:
    """Returns the Stokes ratio V/I at broadside: 1 is RHCP, −1 LHCP and 0 linear."""
    dx, dy = detuning(c, f)
    total = c.field10**2 * (1 + dy * dy) + c.field01**2 * (1 + c.lead**2) * (1 + dx * dx)
    return 2 * c.field10 * c.field01 * (dy - dx - c.lead * (1 + dx * dy)) / total


@formula
def circularity_at(axial_ratio_db: float) -> float:
    """Returns |V/I| at this axial ratio: 2r/(1 + r²), with r the ratio of the ellipse's axes."""
    ratio = exp(axial_ratio_db / (2 * DECIBELS))
    return 2 * ratio / (1 + ratio * ratio)


@formula
def axial_ratio_db(c: Circuit, f: float) -> float:
    """Returns the axial ratio at broadside in dB: 0 for CP, and inf for linear polarization."""
    v = abs(circularity(c, f))
    return 2 * DECIBELS * log((1 + sqrt(larger(1 - v * v, 0.0))) / v)


@formula
def hand(c: Circuit) -> float:
    """Returns the hand of polarization, as an index into HANDS."""
    sense = c.field10 * c.field01 * (c.f10 - c.f01)
    return 1.0 if sense > 0 else (2.0 if sense < 0 else 0 * sense)


@formula
def cp_band(c: Circuit, limit_db: float) -> tuple[float, float, float]:
    """Returns the frequency of least axial ratio, that ratio, and the band within the limit in %.

    Over so narrow a band both detunings are linear in w = f/fc − fc/f. `circularity` is then
    (1 + tilt w + bend w²) peak/(d0 + d1 w + d2 w²). Unequal Q gives the tilt, the lead the bend.
    """
    centre = sqrt(c.f10 * c.f01)
    slope = (c.f10 + c.f01) / (2 * centre)
    split = (c.f10 - c.f01) / (centre * slope)
    q10, q01 = c.q10 * slope, c.q01 * slope  # δ10 = q10 (w − split), δ01 = q01 (w + split)
    power10, power01 = c.field10**2, c.field01**2 * (1 + c.lead**2)
    first, second = power10 * q01**2, power01 * q10**2
    d2, d1 = first + second, 2 * split * (first - second)
    d0 = power10 + power01 + d2 * split**2
    middle = (q10 + q01) * split - c.lead * (1 - q10 * q01 * split**2)
    peak = 2 * abs(c.field10 * c.field01 * middle)
    per_middle = 1 / middle if middle else 0.0
    tilt, bend = (q01 - q10) * per_middle, -c.lead * q10 * q01 * per_middle

    pull, curve = tilt * d0 - d1, d2 - bend * d0
    w = pull / (curve + sqrt(curve**2 + (tilt * d2 - bend * d1) * pull))
    best = centre * (w / 2 + sqrt(1 + w * w / 4))
    level = peak / circularity_at(limit_db)
    square = d2 - level * bend
    discriminant = (level * tilt - d1) ** 2 - 4 * square * (d0 - level)
    return best, axial_ratio_db(c, best), 100 * sqrt(larger(discriminant, 0.0)) / (2 * abs(square))


@formula
def band_reflection(c: Circuit, f: float, band: float, z0: float) -> float:
    """Returns the worst reflected power at five frequencies across the band."""
    edges = larger(reflected_power(c, f - band / 2, z0), reflected_power(c, f + band / 2, z0))
    inside = larger(reflected_power(c, f - band / 4, z0), reflected_power(c, f + band / 4, z0))
    return larger(larger(edges, inside), reflected_power(c, f, z0))


@formula
def band_worst(c: Circuit, f: float, band: float, z0: float) -> tuple[float, float]:
    """Returns the worst axial ratio and VSWR. The ratio has one minimum, so an edge is worst."""
    axial = larger(axial_ratio_db(c, f - band / 2), axial_ratio_db(c, f + band / 2))
    return axial, vswr_of(band_reflection(c, f, band, z0))


@routine
def _match_edge(c: Circuit, start: float, step: float, z0: float, limit: float) -> float:
    """Finds where the reflection first passes `limit`, walking from `start`."""
    good, f = start, start + step
    for _ in range(400):
        if f <= 0 or reflected_power(c, f, z0) > limit:
            break
        good, f = f, f + step
        step *= 1.02
    else:
        return inf
    bad = larger(f, 0.5 * good)
    under, over = reflected_power(c, good, z0) - limit, reflected_power(c, bad, z0) - limit
    for _ in range(4):  # false position
        f = good + (bad - good) * under / (under - over)
        miss = reflected_power(c, f, z0) - limit
        good, under, bad, over = (good, under, f, miss) if miss > 0 else (f, miss, bad, over)
    return f


@routine
def _matched_band(c: Circuit, start: float, z0: float, limit: float) -> tuple[float, float]:
    """Returns the edges of the unbroken band about `start`. If that fails, it has no width."""
    reflected = reflected_power(c, start, z0)
    if not reflected < limit:
        return start, start + 0 * reflected
    step = SCAN_STEP * start / (c.q10 + c.q01)
    return _match_edge(c, start, -step, z0, limit), _match_edge(c, start, step, z0, limit)


@routine
def impedance_bandwidth_percent(
    c: Circuit, centre: float, f: float, z0: float, vswr: float
) -> float:
    """Returns the unbroken band within the VSWR limit that holds f, or else `centre`, in %."""
    limit = reflected_power_at(vswr)
    low, high = _matched_band(c, centre, z0, limit)
    if not low <= f <= high and reflected_power(c, f, z0) < limit:
        (low, high), centre = _matched_band(c, f, z0, limit), f
    return 100 * (high - low) / centre if abs(high - low) < inf else nan


@formula
def gain(
    c: Circuit, f: float, z0: float, efficiency_percent: float, directivity: float
) -> tuple[float, float]:
    """Returns the gain in dBic at broadside, in the patch's hand: without and with the mismatch."""
    in_modes = 1 - c.rp / inner_impedance(c, f)[0]  # the probe sends nothing to broadside
    co_polar = in_modes * efficiency_percent / 100 * directivity * (1 + abs(circularity(c, f))) / 2
    mismatch = _mismatch(c, f, z0)
    realized = co_polar * c.through * (1 - mismatch)
    accepted = realized / (1 - mismatch * c.through**2)
    most = efficiency_percent / 100 * directivity  # only rounding could exceed it
    return DECIBELS * log(smaller(accepted, most)), DECIBELS * log(smaller(realized, most))


@formula
def gain_ceiling(efficiency_percent: float, directivity: float) -> float:
    """Returns a gain in dBic that neither result of `gain` exceeds, whatever the circuit."""
    return DECIBELS * log(efficiency_percent / 100 * directivity) + ROUNDING_DB
