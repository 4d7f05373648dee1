"""Models a patch as a thin cavity: Q after Jackson and Alexopoulos, and a probe's reactance.

`t` is h/λ0. The sides are taken as λ0/(2√εr), so both modes share these figures.
"""

from math import nan, pi

from sweep.jit.elementary import log, smaller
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
    return 1 - 1 / eps_r + 0.4 / eps_r**2


@formula
def p(eps_r: float) -> float:
    side = pi**2 / eps_r  # (k0 L)² and (k0 W)²
    return 1 + (A2 / 10 + C2 / 5) * side + (3 / 560 * (A2**2 + 2 * A4) + A2 * C2 / 70) * side**2


@formula
def space_wave_q(eps_r: float, t: float) -> float:
    return 3 / 16 * eps_r / (p(eps_r) * c1(eps_r) * t)


@formula
def q_total(eps_r: float, t: float, f: float, loss_tangent: float, conductivity: float) -> float:
    """Returns the Q of a square patch, with its surface wave and its losses."""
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
    is_substrate: bool, air_gap: float, ground_x: float, ground_y: float, f: float
) -> bool:
    """Says whether this Q or the paper's applies: both are for one layer on a wide ground."""
    return is_substrate & (air_gap == 0) & (smaller(ground_x, ground_y) * f >= LEAST_GROUND * C)


@formula
def probe_reactance(eps_r: float, t: float, f: float, diameter: float) -> float:
    """Returns the reactance in Ω between endless plates; NaN for a probe too thick to have any."""
    reactance = ETA0 * t * (log(2 * C / (pi * f * diameter * sqrt(eps_r))) - EULER)
    return reactance if reactance > 0 else nan
