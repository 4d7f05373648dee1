"""Describes the board (the layers, the ground and the metal), and holds the physical constants."""

from typing import NamedTuple

from sweep.jit.marks import formula
from sweep.physics.fullwave_variables import Stack

LEAST_LAMINATE_EPS_R = 1.5  # a lighter material is foam


class Board(NamedTuple):
    """Holds the layers, the ground and the metal, with lengths in mm."""

    eps_r: float
    thickness: float  # of the laminate alone
    air_gap: float
    solder_mask: float
    solder_mask_eps_r: float
    conductivity: float  # S/m
    loss_tangent: float
    ground_x: float  # the ground's side along x, or inf
    ground_y: float
    metal_thickness: float
    frequency_scale: float  # measured over predicted


@formula
def stack_of(board: Board) -> Stack:
    return Stack(
        board.eps_r,
        board.thickness,
        board.air_gap,
        board.solder_mask,
        board.solder_mask_eps_r,
        board.conductivity,
    )


@formula
def resized(
    board: Board, eps_r: float, thickness: float, air_gap: float, ground_x: float, ground_y: float
) -> Board:
    """Returns the board with other layers and another ground. numba has no `_replace`."""
    return Board(
        eps_r=eps_r,
        thickness=thickness,
        air_gap=air_gap,
        solder_mask=board.solder_mask,
        solder_mask_eps_r=board.solder_mask_eps_r,
        conductivity=board.conductivity,
        loss_tangent=board.loss_tangent,
        ground_x=ground_x,
        ground_y=ground_y,
        metal_thickness=board.metal_thickness,
        frequency_scale=board.frequency_scale,
    )


@formula
def turned(board: Board) -> Board:
    """Exchanges x and y, so that a formula for the mode along x gives the mode along y."""
    return resized(
        board, board.eps_r, board.thickness, board.air_gap, board.ground_y, board.ground_x
    )


@formula
def is_sheet_metal(eps_r: float) -> bool:
    """Says whether the patch stands on air or foam, and so is a sheet and not etched foil."""
    return eps_r < LEAST_LAMINATE_EPS_R


@formula
def has_ground_plate(eps_r: float, air_gap: float) -> bool:
    """Says whether the ground is a separate plate, and not the back of the laminate."""
    return is_sheet_metal(eps_r) | (air_gap > 0)


C = 299.792458  # mm GHz
PER_C = 1 / C  # a kernel multiplies several times as fast as it divides
ETA0 = 376.730313668  # Ω
MU0 = 1.25663706212e-6  # H/m
EPS0 = 8.8541878128e-12  # F/m
COPPER = 5.8e7  # S/m
