"""Designs and yields in JAX: bare boards on a ground of one wavelength, a 1.27 mm probe, 50 Ω.

This is the fixed yardstick for whole antennas, and a simpler model than that of `sweep`: the ground
has no hole, the metal has no thickness, and the probe's shift does not depend on its place. It
takes the fits of the modes and the ground from `sweep`. Lengths are in mm and frequencies in GHz.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax.numpy import clip, cos, exp, log, minimum, pi, sin, sqrt

from sweep.physics import fitted
from tests.oracles.antenna_in_numpy import DIRECTIVITY, FRINGE, SHARE, SPACE, SURFACE, horner

C, ETA0, PROBE, Z0 = 299.792458, 376.730313668, 1.27, 50.0
SKIN_DEPTH = 1e3 / (pi * 1e9 * 1.25663706212e-6 * 5.8e7) ** 0.5  # of copper at 1 GHz

# The probe's fits that belong to this model.
PROBE_SHIFT = {"": 1.40977, "dh": -7.129389, "e": -0.2752811}
PROBE_RESISTANCE = {
    "": -0.1049702, "d": -0.8830131, "e": 0.131167, "h": -0.2724196, "he": -0.3400118,
    "hh": 6.484277,
}  # fmt: skip
PROBE_REACTANCE = {"": -0.3223066, "dh": -14.96338, "h": 3.632723, "s": -1.61264, "ss": 1.11455}


class Mode(NamedTuple):
    f: Any
    q: Any
    edge: Any
    fringe: Any


class Board:
    """What depends on the board alone is computed once."""

    def __init__(self, er: Any, h: Any, loss: Any, ground: Any) -> None:
        self.er, self.h, self.loss, self.ground = er, h, loss, ground
        self.index, self.fill = sqrt(er), 1 - 1 / er
        self.c1 = self.fill + 0.4 / er**2
        least = 13**-0.5
        self.fixed = {
            "e": (1 / self.index - 0.55) / 0.45,
            "b": 1.0,
            "r": (clip(1 / self.index, least, 1) - (1 + least) / 2) * 2 / (1 - least),
        }

    def shape(self, length: Any, width: Any) -> dict[str, Any]:
        stretch = clip(4 * (width - length) / (width + length), -1, 1)
        return self.fixed | {"w": stretch, "h": minimum(sqrt(self.h / length), 0.6) / 0.3 - 1}

    def square_side(self, f: Any) -> Any:
        half_wave = C / (2 * f * self.index * (1 + SKIN_DEPTH / (2 * self.h * sqrt(f))))
        side = half_wave / (1 + 1.5 * self.h / half_wave)
        for _ in range(3):
            fringe = self.h * horner(FRINGE, self.shape(side, side))
            side = side + (half_wave - side - 2 * fringe) / (1 + abs(fringe) / side)
        return side

    def endless(self, length: Any, width: Any) -> tuple[Any, ...]:
        """The frequency, the fringe, and 1/Q of the space wave, the surface wave and the rest."""
        h, shape = self.h, self.shape(length, width)
        fringe = h * horner(FRINGE, shape)
        perfect = C / (2 * (length + 2 * fringe) * self.index)
        quarter = SKIN_DEPTH / (4 * h * sqrt(perfect))
        f = perfect * (sqrt(1 + quarter**2) - quarter) ** 2
        space = 8 / 3 * self.c1 * h * width / (length**2 * self.er * self.index)
        space *= exp(horner(SPACE, shape))
        ratio = 0.75 * pi**2 * h / (length * self.index) * self.fill**3 / self.c1
        absorbed = self.loss * exp(horner(SHARE, shape)) + SKIN_DEPTH / (h * sqrt(f))
        return f, fringe, space, space * ratio * exp(horner(SURFACE, shape)), absorbed

    def edge_wave(self, length: Any, f: Any, trips: int) -> tuple[Any, dict[str, Any]]:
        size = self.ground * f / C
        smallness = 1 / (1 + 2 * size)
        return smallness, {
            "c": cos(trips * pi * size),
            "s": sin(trips * pi * size),
            "v": 2.7 * smallness - 1,
            "n": 2 / 0.82 * minimum(length / self.ground, 0.82) - 1,
            "t": 2 / 0.065 * minimum(self.h * f / C, 0.065) - 1,
            "e": 2.8 / self.index - 1.8,
            "k": 2 * self.fill - 1,
        }

    def pin(self, f: Any) -> dict[str, Any]:
        scale = 2 * f * self.index / C
        d, h = minimum(PROBE * scale, 0.2), minimum(self.h * scale, 0.22)
        return {"d": d, "h": h, "e": 1 / self.index}

    def mode(self, length: Any, width: Any) -> Mode:
        f, fringe, space, surface, absorbed = self.endless(length, width)
        (smallness, wave), pin = self.edge_wave(length, f, 2), self.pin(f)
        fading, radiated = smallness**2, space + surface
        q = 1 / (radiated * exp(fading * horner(fitted.GROUND_RADIATION, wave)) + absorbed)
        edge = 4 / pi * ETA0 * (length + 2 * fringe) / (width + 2 * fringe) * self.h * f / C * q
        rise = 1 + fading * horner(fitted.GROUND_SHIFT, wave) * radiated / 2
        rise *= 1 + pin["d"] ** 2 * horner(PROBE_SHIFT, pin)
        return Mode(f * rise, q, edge * (1 + horner(PROBE_RESISTANCE, pin)), fringe)

    def probe_reactance(self, f: Any, wx: Any, wy: Any) -> Any:
        weights = {"s": minimum(wx * wx + wy * wy, 1.15)}
        edges = horner(PROBE_REACTANCE, weights | self.pin(f))
        plates = log(2 * C / (pi * f * PROBE * self.index)) - 0.5772
        return ETA0 * self.h * f / C * jnp.maximum(plates + edges, 0)

    def radiation(self, side: Any) -> tuple[Any, Any]:
        """The efficiency and the gain of a square."""
        f, _, space, surface, absorbed = self.endless(side, side)
        smallness, echo = self.edge_wave(side, f, 2)
        radiated = (space + surface) * exp(smallness**2 * horner(fitted.GROUND_RADIATION, echo))
        ripple = sqrt(smallness) * horner(fitted.GROUND_BROADSIDE, self.edge_wave(side, f, 1)[1])
        upward = space * 3 / self.c1 * exp(horner(DIRECTIVITY, self.shape(side, side)))
        efficiency = radiated / (radiated + absorbed)
        return efficiency, efficiency * upward * exp(ripple) / (space + surface)

    def circuit(self, x: Mode, y: Mode, a: Any, b: Any, x0: Any, y0: Any) -> list[Any]:
        wx = sin(pi * (a / 2 - x0) / (a + 2 * x.fringe))
        wy = sin(pi * (b / 2 - y0) / (b + 2 * y.fringe))
        f = sqrt(x.f * y.f)
        pin = 160 * (pi * self.h * f / C) ** 2 / self.er, self.probe_reactance(f, wx, wy) / f
        fields = wx * x.q / sqrt(x.f), wy * y.q / sqrt(y.f)
        return [x.f, y.f, x.q, y.q, x.edge * wx * wx, y.edge * wy * wy, *fields, *pin]


def _respond(circuit: Any, f: Any) -> tuple[Any, Any, Any]:
    """Resistance, reactance and the Stokes ratio |V|/I."""
    f10, f01, q10, q01, r10, r01, ex, ey, rp, xp = circuit
    dx, dy = q10 * (f / f10 - f10 / f), q01 * (f / f01 - f01 / f)
    nx, ny = 1 + dx * dx, 1 + dy * dy
    rx, ry = r10 / nx, r01 / ny
    circular = abs(2 * ex * ey * (dy - dx)) / (ex * ex * ny + ey * ey * nx)
    return rp + rx + ry, xp * f - rx * dx - ry * dy, circular


def _axial_ratio_bandwidth(circuit: Any) -> Any:
    """Between the roots of a quadratic in w = f/fc − fc/f."""
    f10, f01, q10, q01, _, _, ex, ey, _, _ = circuit
    slope, split = (f10 + f01) / (2 * sqrt(f10 * f01)), 2 * (f10 - f01) / (f10 + f01)
    px, py, level = (ex * q01) ** 2, (ey * q10) ** 2, ex * ey * (10 ** (3 / 20) + 10 ** (-3 / 20))
    square = slope**2 * (px + py)
    linear = 2 * split * slope**2 * (px - py) - level * slope * (q01 - q10)
    constant = ex * ex + ey * ey + square * split**2 - level * slope * split * (q10 + q01)
    return 50 * sqrt(jnp.maximum(linear**2 - 4 * square * constant, 0)) / square


def designs(er: Any, h: Any, f: Any, loss: Any, x: Any) -> dict[str, Any]:
    board = Board(er, h, loss, C / f)
    a = b = side = board.square_side(f)
    mx = my = square = board.mode(side, side)
    for _ in range(3):
        phase = x * mx.q / my.q * sqrt(my.f / mx.f)
        up, down = phase / (2 * mx.q), 1 / (2 * phase * my.q)
        a = a + (a + 2 * mx.fringe) * (mx.f / (f * (up + sqrt(1 + up * up))) - 1)
        b = b + (b + 2 * my.fringe) * (my.f * (down + sqrt(1 + down * down)) / f - 1)
        mx, my = board.mode(a, b), board.mode(b, a)

    share = x * x * my.f / mx.f * mx.q / my.q
    unit = [mx.f, my.f, mx.q, my.q, mx.edge * x * x, my.edge, 1, 1, 0, 0]
    resistance, reactance, _ = _respond(unit, (mx.f + share * my.f) / (1 + share))
    matched = sqrt(Z0 / square.edge)
    xp = board.probe_reactance(f, matched, matched)
    wanted = sqrt(jnp.hypot(Z0, xp) / jnp.hypot(resistance, reactance))
    wave_a, wave_b, clear = a + 2 * mx.fringe, b + 2 * my.fringe, PROBE + h / 2
    most = minimum(
        cos(pi * (clear + mx.fringe) / wave_a) / x, cos(pi * (clear + my.fringe) / wave_b)
    )
    wy = jnp.where(2 * most * abs(most) >= wanted**2, minimum(wanted, most), jnp.nan)
    x0, y0 = a / 2 - jnp.arcsin(x * wy) / pi * wave_a, b / 2 - jnp.arcsin(wy) / pi * wave_b

    circuit = board.circuit(mx, my, a, b, x0, y0)
    resistance, reactance, v = _respond(circuit, f)
    (efficiency, gain), q = board.radiation(side), square.q
    return {
        "q_total": q,
        "bandwidth_percent": 100 / sqrt(2) / q,
        "aspect_ratio": x * (2 * q + x) / (2 * q * x - 1),
        "a_mm": a,
        "b_mm": b,
        "feed_x_mm": x0,
        "feed_y_mm": y0,
        "axial_ratio_db": 20 * jnp.log10((1 + sqrt(jnp.maximum(1 - v * v, 0))) / v),
        "axial_ratio_bandwidth_percent": _axial_ratio_bandwidth(circuit),
        "input_resistance_ohm": resistance,
        "input_reactance_ohm": reactance,
        "efficiency_percent": 100 * efficiency,
        "gain_dbic": 10 * jnp.log10(gain * (1 - circuit[8] / resistance) * (1 + v) / 2),
    }


def yields(
    er: Any, h: Any, f: Any, loss: Any, x: Any, draws: Any, band: float, sizes: list[float]
) -> Any:
    """In percent, to second order in the errors. `draws[sample, error]` are shares of `sizes`."""
    d = designs(er, h, f, loss, x)

    def built(e: Any) -> Any:
        board, a, b = Board(er + e[0], h + e[1], loss, C / f), d["a_mm"] + e[2], d["b_mm"] + e[2]
        feeds = d["feed_x_mm"] + e[2] / 2 + e[3], d["feed_y_mm"] + e[2] / 2 + e[4]
        return jnp.array(board.circuit(board.mode(a, b), board.mode(b, a), a, b, *feeds))

    steps = 0.1 * jnp.diag(jnp.array(sizes))
    circuits = jax.vmap(built)(jnp.vstack([jnp.zeros(5), steps, -steps]))
    nominal, above, below = circuits[:1], circuits[1:6], circuits[6:]
    terms = jnp.vstack([nominal, (above - below) / 0.2, (above + below - 2 * nominal) / 0.02]).T
    basis = jnp.vstack([jnp.ones(len(draws)), draws.T, draws.T**2])
    least = 2 / (10 ** (3 / 20) + 10 ** (-3 / 20))

    def share(design: tuple[Any, Any]) -> Any:
        own, centre = design
        f10, f01, q10, q01, r10, r01, ex, ey, rp, xp = own @ basis
        qx, qy, passes = (q10 / f10, q10 * f10), (q01 / f01, q01 * f01), True
        for step in (-0.5, -0.25, 0, 0.25, 0.5):
            at = centre + step * band
            dx, dy = qx[0] * at - qx[1] / at, qy[0] * at - qy[1] / at
            nx, ny = 1 + dx * dx, 1 + dy * dy
            rx, ry = r10 / nx, r01 / ny
            r, reactance = rp + rx + ry, xp * at - rx * dx - ry * dy
            passes &= r * r + reactance * reactance + Z0**2 <= 2.5 * Z0 * r  # a VSWR of 2
            if abs(step) == 0.5:
                passes &= 2 * abs(ex * ey * (dy - dx)) >= least * (ex * ex * ny + ey * ey * nx)
        return jnp.mean(passes)

    return 100 * jax.lax.map(share, (terms, f))
