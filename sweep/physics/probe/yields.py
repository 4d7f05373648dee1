"""Expands a probe-fed patch's circuit in its errors, from which `tolerance` finds the yield."""

import numpy as np

from sweep.jit.marks import routine
from sweep.physics import tolerance
from sweep.physics.board import Board
from sweep.physics.probe import circuit
from sweep.physics.probe.feedthrough import Probe
from sweep.physics.response import Drawing
from sweep.physics.tolerance import ELEMENTS, ERRORS, STEP, Specification, Table, Tolerances


@routine
def as_built(board: Board, probe: Probe, drawing: Drawing, has_gap: float, error: Table) -> Table:
    """Returns the elements of the circuit of an antenna that has these errors."""
    built = tolerance.board_as_built(board, error)
    copper = tolerance.drawing_as_built(drawing, error)
    found, x, y = circuit.modes_and_cosines(built, probe, copper, has_gap)
    return np.array((*found[:4], *circuit.at_feed(built, probe, found, x, y)))


@routine
def expansion(
    board: Board, probe: Probe, drawing: Drawing, has_gap: float, limits: Tolerances
) -> Table:
    """Returns rows: the nominal circuit, then its slope and curvature for each error."""
    sizes = tolerance.error_sizes(board, limits)
    terms = np.empty((1 + 2 * ERRORS, ELEMENTS))
    nominal = as_built(board, probe, drawing, has_gap, np.zeros(ERRORS))
    for i in range(ERRORS):
        above = below = nominal
        if sizes[i] != 0:
            error = np.zeros(ERRORS)
            error[i] = STEP * sizes[i]
            above = as_built(board, probe, drawing, has_gap, error)
            error[i] = -STEP * sizes[i]
            below = as_built(board, probe, drawing, has_gap, error)
        for k in range(ELEMENTS):
            terms[0, k] = nominal[k]
            terms[1 + 2 * i, k] = (above[k] - below[k]) / (2 * STEP)
            terms[2 + 2 * i, k] = (above[k] + below[k] - 2 * nominal[k]) / (2 * STEP**2)
    return terms


@routine
def yield_percent(
    board: Board,
    probe: Probe,
    drawing: Drawing,
    has_gap: float,
    limits: Tolerances,
    spec: Specification,
    table: Table,
) -> tuple[float, float]:
    """Returns the yield and its standard error, in %."""
    return tolerance.yield_percent(expansion(board, probe, drawing, has_gap, limits), spec, table)


@routine
def worst_tolerance(
    board: Board,
    probe: Probe,
    drawing: Drawing,
    has_gap: float,
    limits: Tolerances,
    spec: Specification,
    table: Table,
) -> float:
    """Returns the index in `tolerance.CAUSES` of the tolerance that hurts most."""
    return tolerance.worst_tolerance(expansion(board, probe, drawing, has_gap, limits), spec, table)
