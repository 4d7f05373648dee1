"""Designs and yields in NumPy, with the uncorrected length, for a 1.27 mm probe on copper in 50 Ω.

It shares no code with `sweep`. Lengths are in mm and frequencies in GHz.
"""

from typing import Any

import numpy as np
from numpy import arctan, cos, exp, log, pi, sqrt

C, ETA0, PROBE, Z0 = 299.792458, 376.730313668, 1.27, 50.0
PIECE = 2**14  # designs at a time, to stay in the cache


def jackson(er: Any, h: Any, f: Any, loss: Any) -> tuple[Any, ...]:
    """Q, the space wave's Q, p·c1, the edge resistance and the probe's reactance."""
    t = h * f / C
    c1, kl2 = 1 - 1 / er + 0.4 / er**2, pi**2 / er
    a2, a4, c2 = -0.16605, 0.00761, -0.0914153
    pc1 = c1 * (1 + (a2 / 10 + c2 / 5) * kl2 + (3 / 560 * (a2**2 + 2 * a4) + a2 * c2 / 70) * kl2**2)
    space, fill = 3 / 16 * er / (pc1 * t), 1 - 1 / er
    copper = sqrt(pi * f * 1e9 * 1.25663706212e-6 / 5.8e7) / (ETA0 * pi * t)
    q = 1 / ((1 + 1.5 * pi**2 * t / c1 * fill * fill * fill) / space + loss + copper)
    return (
        q,
        space,
        pc1,
        4 / pi * ETA0 * t * q,
        ETA0 * t * (log(2 * C / (pi * f * PROBE * sqrt(er))) - 0.5772),
    )


class Substrate:
    """Kirschning and Jansen, with what depends on εr or on the width alone computed once."""

    def __init__(self, er: Any, h: Any) -> None:
        self.er, self.h = er, h
        self.b = 0.564 * ((er - 0.9) / (er + 3)) ** 0.053
        self.p2 = 0.33622 * (1 - exp(-0.03442 * er))
        self.p4 = 1 + 2.751 * (1 - exp(-((er / 15.916) ** 8)))
        self.z4 = 0.0377 * (6 - 5 * exp(0.036 * (1 - er)))

    def line(self, width: Any) -> Any:
        """A function of frequency that gives half the phase velocity, and ΔL."""
        er, h, u = self.er, self.h, width / self.h
        ln, u2 = log(u), u * u
        a = (
            1
            + log((u2 * u2 + u2 / 52**2) / (u2 * u2 + 0.432)) / 49
            + log(1 + u2 * u / 18.1**3) / 18.7
        )
        static = (er + 1) / 2 + (er - 1) / 2 * (1 + 10 / u) ** (-a * self.b)
        p1, p3 = (
            0.27488 + 0.6315 * u - 0.065683 * exp(-8.7513 * u),
            0.0363 * exp(-4.6 * u) * self.p4,
        )
        w, z2 = exp(0.8544 * ln), 1 + exp(0.371 * ln) / (2.358 * er + 1)
        z3 = 0.5274 * arctan(0.084 * exp(1.9413 / z2 * ln))
        z4 = 1 + self.z4 * arctan(0.067 * exp(1.456 * ln))
        fixed = h * 0.434907 * (w + 0.236) / (w + 0.87) * (1 - 0.218 * exp(-7.5 * u)) / z4

        def at(f: Any) -> tuple[Any, Any]:
            fn = f * h
            p = (p1 + 0.525 * u / (1 + 0.0157 * fn) ** 20) * self.p2
            p *= ((0.1844 + p3 * (1 - exp(-((fn / 38.7) ** 4.97)))) * fn) ** 1.5763
            ef = er - (er - static) / (1 + p)
            e = ef**0.81
            return C / (2 * sqrt(ef)), fixed * (e + 0.26) / (e - 0.189) * (1 + z3 / ef**0.9236)

        return at

    def mode(self, length: Any, width: Any, feed: Any) -> tuple[Any, Any]:
        f, line = C / (2 * (length + 0.6 * self.h) * sqrt(self.er)), self.line(width)
        for _ in range(3):
            speed, fringe = line(f)
            f = speed / (length + 2 * fringe)
        return f, cos(pi * (feed + fringe) / (length + 2 * fringe))


def circuit(board: Substrate, loss: Any, a: Any, b: Any, x0: Any, y0: Any) -> list[Any]:
    (f10, wx), (f01, wy) = board.mode(a, b, x0), board.mode(b, a, y0)
    centre = sqrt(f10 * f01)
    q, _, _, edge, xp = jackson(board.er, board.h, centre, loss)
    return [f10, f01, wx, wy, q, edge, xp / centre]


def _respond(c: Any, f: Any) -> tuple[Any, Any, Any]:
    """Resistance, reactance and the Stokes ratio |V|/I."""
    f10, f01, wx, wy, q, edge, xp = c
    dx, dy = q * (f / f10 - f10 / f), q * (f / f01 - f01 / f)
    nx, ny = 1 + dx * dx, 1 + dy * dy
    px, py = wx * wx / nx, wy * wy / ny
    circular = abs(2 * wx * wy * (dy - dx) / (nx * ny * (px + py)))
    return edge * (px + py), xp * f - edge * (px * dx + py * dy), circular


def _designs(er: Any, h: Any, f: Any, loss: Any, x: Any) -> dict[str, Any]:
    q, space, pc1, edge, xp = jackson(er, h, f, loss)
    board, f10, f01 = Substrate(er, h), f * (1 + x / (2 * q)), f * (1 - 1 / (2 * q * x))
    b = (C / (2 * f10 * sqrt(er)) - 0.6 * h) * f10 / f01
    for _ in range(3):
        speed, da = board.line(b)(f10)
        a = speed / f10 - 2 * da
        speed, db = board.line(a)(f01)
        b = speed / f01 - 2 * db
    theta = 2 * pi * h * f / C * sqrt(er)
    wanted = sqrt(np.hypot(Z0, xp) / (x * edge))
    wy = np.minimum(wanted, cos((1 + PROBE / h) * theta) / np.maximum(x, 1))
    wy = np.where(2 * wy * np.abs(wy) >= wanted**2, wy, np.nan)
    x0, y0 = np.arccos(x * wy) / pi * (a + 2 * da) - da, np.arccos(wy) / pi * (b + 2 * db) - db
    c = f10, f01, wx, wy, patch_q, _, _ = circuit(board, loss, a, b, x0, y0)
    resistance, reactance, v = _respond(c, f)
    centre, total, tangent = sqrt(f10 * f01), wx * wx + wy * wy, np.tan(theta)
    split, limit = patch_q * (f10 - f01) / centre, 10 ** (3 / 20)
    room = (
        2 * wx * wy * split / total * (limit + 1 / limit) - 1 - (2 * split * wx * wy / total) ** 2
    )
    directivity = 3 / pc1 * er / (er + tangent**2) * (tangent / theta) ** 2
    return {
        "q_total": q,
        "bandwidth_percent": 100 / sqrt(2) / q,
        "aspect_ratio": x * (2 * q + x) / (2 * q * x - 1),
        "a_mm": a,
        "b_mm": b,
        "feed_x_mm": x0,
        "feed_y_mm": y0,
        "axial_ratio_db": 20 * np.log10((1 + sqrt(np.maximum(1 - v * v, 0))) / v),
        "axial_ratio_bandwidth_percent": 200
        * centre
        * sqrt(np.maximum(room, 0))
        / (patch_q * (f10 + f01)),
        "input_resistance_ohm": resistance,
        "input_reactance_ohm": reactance,
        "efficiency_percent": 100 * q / space,
        "gain_dbic": 10 * np.log10(q / space * directivity * (1 + v) / 2),
    }


def designs(er: Any, h: Any, f: Any, loss: Any, x: Any) -> dict[str, Any]:
    starts = range(0, len(er), PIECE)
    pieces = [_designs(*(v[at : at + PIECE] for v in (er, h, f, loss, x))) for at in starts]
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}


def yields(
    er: Any, h: Any, f: Any, loss: Any, x: Any, band: float, sizes: list[float], draws: Any
) -> Any:
    """In percent, to second order in the errors. `draws[sample, error]` are shares of `sizes`."""
    d = designs(er, h, f, loss, x)

    def built(e: Any) -> Any:
        feeds = d["feed_x_mm"] + e[2] / 2 + e[3], d["feed_y_mm"] + e[2] / 2 + e[4]
        return np.array(
            circuit(
                Substrate(er + e[0], h + e[1]), loss, d["a_mm"] + e[2], d["b_mm"] + e[2], *feeds
            )
        )

    nominal = built(np.zeros(5))
    above, below = (np.array([built(step * e) for e in np.diag(sizes)]) for step in (0.1, -0.1))
    terms = np.concatenate(
        [[nominal], (above - below) / 0.2, (above + below - 2 * nominal) / 0.02]
    ).T
    basis = np.vstack([np.ones(len(draws)), draws.T, draws.T**2])
    least, shares = 2 / (10 ** (3 / 20) + 10 ** (-3 / 20)), []
    for own, centre in zip(np.ascontiguousarray(terms), f, strict=True):
        f10, f01, wx, wy, q, edge, xp = own @ basis
        passes, rx, ry, qx, qy = (
            True,
            edge * wx * wx,
            edge * wy * wy,
            (q / f10, q * f10),
            (q / f01, q * f01),
        )
        for step in (-0.5, -0.25, 0, 0.25, 0.5):
            at = centre + step * band
            dx, dy = qx[0] * at - qx[1] / at, qy[0] * at - qy[1] / at
            nx, ny = 1 + dx * dx, 1 + dy * dy
            px, py = rx / nx, ry / ny
            r, reactance = px + py, xp * at - px * dx - py * dy
            passes &= r * r + reactance * reactance + Z0**2 <= 2.5 * Z0 * r  # a VSWR of 2
            if abs(step) == 0.5:
                passes &= 2 * edge * abs(wx * wy * (dy - dx)) >= least * nx * ny * r
        shares.append(np.mean(passes))
    return 100 * np.array(shares)
