"""From a board and its copper to the modes, in one call.

A sweep takes the same steps as separate rules, so that the engine can share them among points.
"""

from sweep.jit.marks import formula
from sweep.physics import modes, response
from sweep.physics.board import Board
from sweep.physics.modes import Modes
from sweep.physics.probe import holes
from sweep.physics.response import Drawing


@formula
def hole_area(board: Board, has_gap: float) -> float:
    in_the_patch = holes.of_capacitor_gap(board)[0] if has_gap else 0.0
    return holes.of_ground_hole(board)[0] + in_the_patch


@formula
def modes_and_cosines(board: Board, d: Drawing, has_gap: float) -> tuple[Modes, float, float]:
    """The two modes, and the feed's cosines along a and b."""
    bare = modes.of_rectangle(board, d.a, d.b)
    x, y = response.cosines(bare.fringe_a, bare.fringe_b, d)
    load = modes.probe_load(board, bare, d.a, d.b, hole_area(board, has_gap))
    f10, f01 = modes.with_probe(bare, load, x, y)
    found = Modes(f10, f01, *bare[2:])
    if d.cut:
        found = Modes(*modes.with_cut(board, found, d.a, d.b, d.cut, d.is_upper_left))
    return found, x, y
