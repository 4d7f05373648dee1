"""Everything about an antenna but the patch's outline and the place of its feed."""

from typing import NamedTuple

from sweep.jit.marks import formula
from sweep.physics.fullwave_variables import Stack
from sweep.physics.probe import feedthrough


class Board(NamedTuple):
    """Lengths are in mm."""

    eps_r: float
    thickness: float  # of the board alone
    air_gap: float
    solder_mask: float
    solder_mask_eps_r: float
    conductivity: float
    loss_tangent: float
    ground: float  # its side, or inf
    metal_thickness: float
    probe_diameter: float  # of the connector's pin
    drill_diameter: float
    ground_hole: float  # 0 for a solid ground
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
def probe_width(board: Board) -> float:
    return feedthrough.probe_width(
        board.eps_r, board.thickness, board.air_gap, board.probe_diameter, board.drill_diameter
    )
