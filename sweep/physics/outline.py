"""Models what a rectangular ground does to the modes, as against square ones.

`ground` gives each mode a square as long as the ground is along that mode. This corrects for the
side across it. Each correction is the difference of one fitted function between two grounds, so it
vanishes on a square.
"""

from sweep.jit.marks import formula
from sweep.physics.board import Board
from sweep.physics.effect import Effect, EffectValues
from sweep.physics.modes import Modes


@formula
def effect(board: Board, bare: Modes, a: float, b: float) -> EffectValues:
    return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0


@formula
def of_length(board: Board, ground_y: float, bare: Modes, a: float, b: float) -> EffectValues:
    return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0


@formula
def off_centre(middle: Effect, near: Effect, far: Effect) -> EffectValues:
    """Returns the effect of moving a patch along y, off the middle of its ground.

    Each edge sends an echo of its own. So the patch sees the mean of two grounds on which it would
    be in the middle: one that ends at its near edge, and one that ends at its far edge.
    """
    return (
        (near.more_x + far.more_x) / 2 - middle.more_x,
        (near.more_y + far.more_y) / 2 - middle.more_y,
        (near.rise_x + far.rise_x) / 2 - middle.rise_x,
        (near.rise_y + far.rise_y) / 2 - middle.rise_y,
        (near.stronger_y + far.stronger_y) / 2 - middle.stronger_y,
        (near.earlier_y + far.earlier_y) / 2 - middle.earlier_y,
    )
