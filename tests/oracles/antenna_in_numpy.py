"""Designs and yields in NumPy: bare boards on a ground of one wavelength, an SMA connector, 50 Ω.

It shares only the fitted coefficients with `sweep`. Lengths are in mm and frequencies in GHz.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy import clip, cos, exp, log, minimum, pi, sin, sqrt

from sweep.physics import fitted

C, ETA0, EPS0, Z0 = 299.792458, 376.730313668, 8.8541878128e-3, 50.0  # EPS0 is in pF/mm
PIN, PROBE, PAD, HOLE, COAX, METAL = 1.27, 1.47, 2.07, 2.4 * 1.27, 3.35 * 1.27, 0.035
SKIN_DEPTH = 1e3 / sqrt(pi * 1e9 * 1.25663706212e-6 * 5.8e7)  # of copper at 1 GHz
PIECE = 2**13  # designs at a time, to stay in the cache


def horner(terms: Mapping[str, Any], variables: Mapping[str, Any]) -> Any:
    """The term "xxy" is x²y. A letter that is not among the variables stands for 0."""
    if not variables or not any(terms):
        return terms.get("", 0.0)
    (letter, value), *others = variables.items()
    total = None
    for power in range(max(term.count(letter) for term in terms), -1, -1):
        factor = {t.replace(letter, ""): c for t, c in terms.items() if t.count(letter) == power}
        inner = horner(factor, dict(others))
        total = inner if total is None else total * value + inner
    return total


def _one_layer(terms: Mapping[str, float]) -> dict[str, float]:
    return {term: value for term, value in terms.items() if not set(term) & set("GAM")}


FRINGE, SPACE, SURFACE, SHARE, DIRECTIVITY = (
    _one_layer(getattr(fitted, name))
    for name in ("FRINGE", "SPACE_WAVE", "SURFACE_WAVE", "BOARD_SHARE", "DIRECTIVITY")
)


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
        across = {"p": PAD / HOLE, "d": PROBE / HOLE, "c": HOLE / COAX}
        leakage = exp(horner(fitted.HOLE_LEAKAGE, across | {"h": sqrt(h / (h + HOLE / 2))}))
        self.hole_area = pi / 2 * (HOLE**2 + PROBE**2) / (1 + 2 * h / HOLE * leakage)
        at_port = horner(fitted.PORT_CAPACITANCE, {"e": er, "u": HOLE / 2 / h})
        self.susceptance = 2e-3 * pi * EPS0 * HOLE / 2 * at_port  # at 1 GHz
        self.longer = METAL * horner(fitted.METAL_EXTENSION, {"l": log(1 + h / METAL), "e": 1 / er})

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
        rise /= 1 + self.longer / (length + 2 * fringe)
        return Mode(f * rise, q, edge * (1 + horner(fitted.PROBE_RESISTANCE, pin)), fringe)

    def fed(self, x: Mode, y: Mode, a: Any, b: Any, wx: Any, wy: Any) -> tuple[Mode, Mode]:
        """The modes with the probe and its hole, at these cosines."""
        f = sqrt(x.f * y.f)
        pin = self.pin(f)
        area = self.hole_area * horner(fitted.HOLE_SHIFT, pin)
        area -= pi / 2 * PROBE**2 * horner(fitted.PROBE_SHIFT, pin)
        load = area / ((a + 2 * x.fringe) * (b + 2 * y.fringe))
        return (
            x._replace(f=x.f / (1 + load * (1 - wx * wx))),
            y._replace(f=y.f / (1 + load * (1 - wy * wy))),
        )

    def probe_reactance(self, f: Any, wx: Any, wy: Any) -> Any:
        weights = {"s": minimum(wx * wx + wy * wy, 1.15)}
        edges = horner(fitted.PROBE_REACTANCE, weights | self.pin(f))
        plates = log(2 * C / (pi * f * PROBE * self.index)) - 0.5772
        return ETA0 * self.h * f / C * np.maximum(plates + edges, 0)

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
        x, y = self.fed(x, y, a, b, wx, wy)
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
    return 50 * sqrt(np.maximum(linear**2 - 4 * square * constant, 0)) / square


def _designs(er: Any, h: Any, f: Any, loss: Any, x: Any) -> dict[str, Any]:
    board = Board(er, h, loss, C / f)
    a = b = side = board.square_side(f)
    bare = square, _ = (board.mode(side, side),) * 2
    load = 1 / (1 / Z0 - 1j * board.susceptance * f)  # what the hole's capacitance turns into Z0
    matched = sqrt(Z0 / square.edge)
    to_match = np.hypot(load.real, board.probe_reactance(f, matched, matched) - load.imag)

    def aims(mx: Mode, my: Mode) -> tuple[Any, Any]:
        phase = x * mx.q / my.q * sqrt(my.f / mx.f)
        up, down = phase / (2 * mx.q), 1 / (2 * phase * my.q)
        return f * (up + sqrt(1 + up * up)), f / (down + sqrt(1 + down * down))

    def weights(mx: Mode, my: Mode, f10: Any, f01: Any) -> tuple[Any, Any]:
        """The second mode's weight that matches best, and the most that the edges allow."""
        share = x * x * my.f / mx.f * mx.q / my.q
        unit = [f10, f01, mx.q, my.q, mx.edge * x * x, my.edge, 1, 1, 0, 0]
        resistance, reactance, _ = _respond(unit, (f10 + share * f01) / (1 + share))
        clear = PIN + h / 2
        most = minimum(
            cos(pi * (clear + mx.fringe) / (a + 2 * mx.fringe)) / x,
            cos(pi * (clear + my.fringe) / (b + 2 * my.fringe)),
        )
        return sqrt(to_match / np.hypot(resistance, reactance)), most

    mx, my = bare
    for _ in range(3):
        planned = minimum(*weights(mx, my, *aims(mx, my)))
        mx, my = board.fed(*bare, a, b, x * planned, planned)
        f10, f01 = aims(mx, my)
        a = a + (a + 2 * mx.fringe) * (mx.f / f10 - 1)
        b = b + (b + 2 * my.fringe) * (my.f / f01 - 1)
        bare = board.mode(a, b), board.mode(b, a)

    mx, my = board.fed(*bare, a, b, x * planned, planned)
    wanted, most = weights(mx, my, mx.f, my.f)
    wave_a, wave_b = a + 2 * mx.fringe, b + 2 * my.fringe
    wy = np.where(2 * most * abs(most) >= wanted**2, minimum(wanted, most), np.nan)
    x0, y0 = a / 2 - np.arcsin(x * wy) / pi * wave_a, b / 2 - np.arcsin(wy) / pi * wave_b

    circuit = board.circuit(*bare, a, b, x0, y0)
    resistance, reactance, v = _respond(circuit, f)
    inner = resistance + 1j * reactance
    at_port = inner / (1 + 1j * board.susceptance * f * inner)
    (efficiency, gain), q = board.radiation(side), square.q
    return {
        "q_total": q,
        "bandwidth_percent": 100 / sqrt(2) / q,
        "aspect_ratio": x * (2 * q + x) / (2 * q * x - 1),
        "a_mm": a,
        "b_mm": b,
        "feed_x_mm": x0,
        "feed_y_mm": y0,
        "axial_ratio_db": 20 * np.log10((1 + sqrt(np.maximum(1 - v * v, 0))) / v),
        "axial_ratio_bandwidth_percent": _axial_ratio_bandwidth(circuit),
        "input_resistance_ohm": at_port.real,
        "input_reactance_ohm": at_port.imag,
        "efficiency_percent": 100 * efficiency,
        "gain_dbic": 10 * np.log10(gain * (1 - circuit[8] / resistance) * (1 + v) / 2),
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
        board, a, b = Board(er + e[0], h + e[1], loss, C / f), d["a_mm"] + e[2], d["b_mm"] + e[2]
        feeds = d["feed_x_mm"] + e[2] / 2 + e[3], d["feed_y_mm"] + e[2] / 2 + e[4]
        return np.array(board.circuit(board.mode(a, b), board.mode(b, a), a, b, *feeds))

    nominal = built(np.zeros(5))
    above, below = (np.array([built(step * e) for e in np.diag(sizes)]) for step in (0.1, -0.1))
    terms = np.concatenate(
        [[nominal], (above - below) / 0.2, (above + below - 2 * nominal) / 0.02]
    ).T
    basis = np.vstack([np.ones(len(draws)), draws.T, draws.T**2])
    least, shares = 2 / (10 ** (3 / 20) + 10 ** (-3 / 20)), []
    susceptances = Board(er, h, loss, C / f).susceptance
    for own, centre, susceptance in zip(np.ascontiguousarray(terms), f, susceptances, strict=True):
        f10, f01, q10, q01, r10, r01, ex, ey, rp, xp = own @ basis
        qx, qy, passes = (q10 / f10, q10 * f10), (q01 / f01, q01 * f01), True
        for step in (-0.5, -0.25, 0, 0.25, 0.5):
            at = centre + step * band
            dx, dy = qx[0] * at - qx[1] / at, qy[0] * at - qy[1] / at
            nx, ny = 1 + dx * dx, 1 + dy * dy
            rx, ry = r10 / nx, r01 / ny
            r, reactance = rp + rx + ry, xp * at - rx * dx - ry * dy
            load = 1 / (1 / Z0 - 1j * susceptance * at)
            off = reactance - load.imag
            passes &= r * r + off * off + load.real**2 <= 2.5 * load.real * r  # a VSWR of 2
            if abs(step) == 0.5:
                passes &= 2 * abs(ex * ey * (dy - dx)) >= least * (ex * ex * ny + ey * ey * nx)
        shares.append(np.mean(passes))
    return 100 * np.array(shares)
