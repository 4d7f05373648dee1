"""Holds closed-form models from the literature: the patch as a cavity, and as a wide microstrip.

`t` is h/λ0, for a substrate of height h. `u` is W/h, for a strip or a mode of width W.

Source of Q: Jackson and Alexopoulos (1991), for a square of side λ0/(2√εr). This project checked it
for εr from 1.9 to 11.2, t from 0.0046 to 0.031 and εr t up to 0.2. Each microstrip formula names
its own source, with the range that its authors state.
"""

from math import nan, pi

from sweep.jit.elementary import atan, exp, log, power, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics.board import ETA0, MU0, C

A2, A4, C2 = -0.16605, 0.00761, -0.0914153
EULER = 0.5772
# Where this Q was checked. Beyond MOST_EPS_T in εr h/λ0, the true Q falls far below it.
EPS_R, THICKNESS, MOST_EPS_T = (1.9, 11.2), (0.0046, 0.031), 0.2
LEAST_GROUND = 0.7  # in wavelengths; a smaller ground can change Q by more than 10 %
RANGE = (
    f"{EPS_R[0]} ≤ εr ≤ {EPS_R[1]}, {THICKNESS[0]} ≤ h/λ0 ≤ {THICKNESS[1]}, εr h/λ0 ≤ {MOST_EPS_T}"
)


@formula
def electrical_thickness(thickness: float, frequency: float) -> float:
    """Returns h/λ0, or NaN for a substrate thicker than half a wavelength."""
    t = thickness * frequency / C
    return t if t <= 0.5 else nan


@formula
def thickness(t: float, frequency: float) -> float:
    return t * C / frequency


@formula
def frequency(wavelength: float) -> float:
    return C / wavelength


@formula
def wavelength(frequency: float) -> float:
    return C / frequency


@formula
def one_layer(
    eps_r: float, thickness: float, air_gap: float, frequency: float
) -> tuple[float, float, float]:
    """Returns εr, h and h/λ0 of the laminate and the air under it, as capacitors in series."""
    h = thickness + air_gap
    return eps_r * h / (thickness + eps_r * air_gap), h, electrical_thickness(h, frequency)


@formula
def c1(eps_r: float) -> float:
    """Returns c1: the space-wave power of a dipole on a thin substrate, over that for εr → ∞."""
    return 1 - 1 / eps_r + 0.4 / eps_r**2


@formula
def p(eps_r: float) -> float:
    """Returns p: the patch's space-wave power over that of a dipole with the same moment."""
    side = pi**2 / eps_r  # (k0 L)² and (k0 W)²
    return 1 + (A2 / 10 + C2 / 5) * side + (3 / 560 * (A2**2 + 2 * A4) + A2 * C2 / 70) * side**2


@formula
def space_wave_q(eps_r: float, t: float) -> float:
    """Returns the Q of the space wave alone: (3/16) εr/(p c1 t)."""
    return 3 / 16 * eps_r / (p(eps_r) * c1(eps_r) * t)


@formula
def q_total(eps_r: float, t: float, f: float, loss_tangent: float, conductivity: float) -> float:
    """Returns Q with the surface wave, dielectric and copper losses. `conductivity` is in S/m."""
    k0h = 2 * pi * t
    surface_wave = 3 * pi / 4 * k0h / c1(eps_r) * (1 - 1 / eps_r) ** 3
    surface_resistance = sqrt(pi * f * 1e9 * MU0 / conductivity)
    copper = 2 * surface_resistance / (ETA0 * k0h)
    return 1 / ((1 + surface_wave) / space_wave_q(eps_r, t) + loss_tangent + copper)


@formula
def in_range(eps_r: float, t: float) -> bool:
    is_board = (eps_r >= EPS_R[0]) & (eps_r <= EPS_R[1]) & (eps_r * t <= MOST_EPS_T)
    return is_board & (t >= THICKNESS[0]) & (t <= THICKNESS[1])


@formula
def in_range_as_built(
    is_substrate: bool, air_gap: float, cover: float, ground_x: float, ground_y: float, f: float
) -> bool:
    """Says whether this Q or the paper's applies: both are for one layer on a wide ground."""
    is_bare = (air_gap == 0) & (cover == 0)
    return is_substrate & is_bare & (smaller(ground_x, ground_y) * f >= LEAST_GROUND * C)


@formula
def probe_reactance(eps_r: float, t: float, f: float, diameter: float) -> float:
    """Returns a probe's reactance between infinite plates: η0 t (ln(2/(k0 r √εr)) − 0.5772).

    This is the usual limit for a thin probe of radius r. It is NaN if the probe is so thick that
    the formula is not positive.
    """
    reactance = ETA0 * t * (log(2 * C / (pi * f * diameter * sqrt(eps_r))) - EULER)
    return reactance if reactance > 0 else nan


FIRST_FRINGES = 0.6  # both ends' together, in heights: where the search for a length starts


@formula
def static_permittivity(eps_r: float, u: float) -> float:
    """Returns a microstrip's effective εr at low frequency, for metal of no thickness.

    Hammerstad and Jensen (1980): within 0.2 % for u = W/h from 0.01 to 100 and εr under 128.
    """
    a = 1 + log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49 + log(1 + (u / 18.1) ** 3) / 18.7
    b = 0.564 * power((eps_r - 0.9) / (eps_r + 3), 0.053)
    return (eps_r + 1) / 2 + (eps_r - 1) / 2 * power(1 + 10 / u, -a * b)


@formula
def permittivity(eps_r: float, u: float, fn: float) -> float:
    """Returns a microstrip's effective εr with dispersion, for u = W/h and fn = f h in GHz mm.

    Kirschning and Jansen (1982): within 0.6 % for u from 0.1 to 100, εr from 1 to 20, and h/λ0 up
    to 0.13.
    """
    p1 = 0.27488 + u * (0.6315 + 0.525 / (1 + 0.0157 * fn) ** 20) - 0.065683 * exp(-8.7513 * u)
    p2 = 0.33622 * (1 - exp(-0.03442 * eps_r))
    p3 = 0.0363 * exp(-4.6 * u) * (1 - exp(-power(fn / 38.7, 4.97)))
    p4 = 1 + 2.751 * (1 - exp(-((eps_r / 15.916) ** 8)))
    dispersion = p1 * p2 * power((0.1844 + p3 * p4) * fn, 1.5763)
    return eps_r - (eps_r - static_permittivity(eps_r, u)) / (1 + dispersion)


@formula
def open_end(eps_r: float, u: float, eps_f: float) -> float:
    """Returns ΔL/h, where ΔL is the length that the fringing field adds to a strip's open end.

    Kirschning, Jansen and Koster (1981): within 2.5 % for u from 0.01 to 100 and εr from 1 to 50.
    `eps_f` is the effective εr from `permittivity`.
    """
    e, w = power(eps_f, 0.81), power(u, 0.8544)
    z1 = 0.434907 * (e + 0.26) * (w + 0.236) / ((e - 0.189) * (w + 0.87))
    z2 = 1 + power(u, 0.371) / (2.358 * eps_r + 1)
    z3 = 1 + 0.5274 * atan(0.084 * power(u, 1.9413 / z2)) * power(eps_f, -0.9236)
    z4 = 1 + 0.0377 * atan(0.067 * power(u, 1.456)) * (6 - 5 * exp(0.036 * (1 - eps_r)))
    z5 = 1 - 0.218 * exp(-7.5 * u)
    return z1 * z3 * z5 / z4


@formula
def resonant_length(eps_r: float, h: float, f: float, width: float) -> float:
    """Returns the length L that resonates at f = c/(2 (L + 2ΔL) √εf); f is within about 1 %."""
    u = width / h
    eps_f = permittivity(eps_r, u, f * h)
    return C / (2 * f * sqrt(eps_f)) - 2 * h * open_end(eps_r, u, eps_f)


@formula
def sides(
    eps_r: float, h: float, feed_width: float, scale: float, f10: float, f01: float
) -> tuple[float, float]:
    """Returns the sides a and b that resonate at f10 and f01; NaN unless a > h + `feed_width`.

    `scale` is the measured frequency over the predicted one. Each side depends weakly on the other.
    The iterations are written out because a loop would stop the formula from being vectorized.
    """
    b = (C / (2 * f10 * sqrt(eps_r)) - FIRST_FRINGES * h) * f10 / f01
    a = resonant_length(eps_r, h, f10 / scale, b)
    b = resonant_length(eps_r, h, f01 / scale, a)
    a = resonant_length(eps_r, h, f10 / scale, b)
    b = resonant_length(eps_r, h, f01 / scale, a)
    a = resonant_length(eps_r, h, f10 / scale, b)
    b = resonant_length(eps_r, h, f01 / scale, a)
    return (a, b) if a > h + feed_width else (nan, nan)
