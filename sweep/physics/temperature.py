"""Models what temperature does to a board whose sizes and εr are those at 23 °C.

Warmth enlarges the whole antenna in its plane, which lowers every frequency in proportion. What is
left is a change of εr, and of each height against the sides. Rates are in ppm/K.

Source: makers' tables, at second hand. They are linear from about −50 to 150 °C, but for a step of
PTFE near 20 °C, which is left out. So are the changes of the losses, and of any cover.
"""

from math import inf
from typing import NamedTuple

from sweep.jit.marks import formula
from sweep.physics import fullwave
from sweep.physics.board import Board, is_sheet_metal, resized, stack_of

ROOM, COLDEST, HOTTEST = 23.0, -55.0, 150.0  # °C
COPPER, ALUMINIUM, BRASS, NYLON = 17.0, 23.0, 19.0, 90.0
ALUMINIUM_BELOW = 4e7  # S/m: a sheet that conducts less is taken as aluminium


class Rates(NamedTuple):
    """Holds how fast each figure of the board changes, in the antenna's own scale."""

    eps_r: float
    thickness: float
    air_gap: float
    frequency_scale: float


@formula
def of_spacers(spacer_eps_r: float) -> float:
    return BRASS if spacer_eps_r == inf else NYLON


@formula
def of_usual_spacers(eps_r: float) -> float:
    return BRASS if eps_r == 1 else NYLON


@formula
def rates(
    eps_r: float, conductivity: float, of_eps_r: float, in_plane: float, in_z: float, spacers: float
) -> tuple[float, float, float, float]:
    """Returns the `Rates`, from a laminate's figures. Each of those is NaN if it is not known.

    An unknown expansion is taken as the metal's. Nothing stands in for an unknown rate of εr.
    """
    metal = ALUMINIUM if conductivity < ALUMINIUM_BELOW else COPPER
    plane = in_plane if (abs(in_plane) < inf) & (not is_sheet_metal(eps_r)) else metal
    height = spacers if eps_r == 1 else (in_z if abs(in_z) < inf else plane)
    return 0.0 if eps_r == 1 else of_eps_r, height - plane, spacers - plane, -plane


@formula
def changed(value: float, rate: float, kelvins: float) -> float:
    return value * (1 + 1e-6 * rate * kelvins) if kelvins else value


@formula
def above_room(temperature: float) -> float:
    return temperature - ROOM


@formula
def _frequency(board: Board, per: Rates, side: float, kelvins: float) -> float:
    eps_r = changed(board.eps_r, per.eps_r, kelvins)
    thickness = changed(board.thickness, per.thickness, kelvins)
    gap = changed(board.air_gap, per.air_gap, kelvins) if board.air_gap else 0.0
    warmer = resized(board, eps_r, thickness, gap, inf, inf)
    f = fullwave.resonance(stack_of(warmer), side, side)[0]
    return changed(f, per.frequency_scale, kelvins)


@formula
def swept_band(
    board: Board, per: Rates, side: float, f: float, band: float, temperature_range: float
) -> float:
    """Returns the band that the antenna must cover at the middle of a range of temperature.

    At either end its whole response has moved, so this is the working band and that movement.
    """
    half = temperature_range / 2
    ratio = _frequency(board, per, side, half) / _frequency(board, per, side, -half)
    return band + f * abs(2 * (ratio - 1) / (ratio + 1))


@formula
def in_range(temperature: float, temperature_range: float) -> bool:
    """Says whether the makers' figures hold over the whole range."""
    half = temperature_range / 2
    return (temperature - half >= COLDEST) & (temperature + half <= HOTTEST)
