"""Expands a probe-fed patch's circuit in its errors, from which `tolerance` finds the yield."""

import numpy as np

from sweep.jit.marks import routine
from sweep.physics import tolerance
from sweep.physics.board import Board
from sweep.physics.effect import Effect
from sweep.physics.modes import Drawing
from sweep.physics.probe import circuit
from sweep.physics.probe.feedthrough import Probe
from sweep.physics.response import Circuit
from sweep.physics.tolerance import ELEMENTS, Specification, Table, Tolerances


@routine
def expansion(
    board: Board,
    probe: Probe,
    drawing: Drawing,
    has_gap: float,
    outline: Effect,
    limits: Tolerances,
) -> Table:
    """Returns rows: the nominal circuit, then its slope and curvature for each error."""
    errors = tolerance.trial_errors(board, limits)
    circuits = np.empty((len(errors), ELEMENTS))
    for row in range(len(errors)):
        if row > 0 and tolerance.is_exact(errors[row]):
            elements = circuits[0]
        else:
            built = tolerance.board_as_built(board, errors[row])
            copper = tolerance.drawing_as_built(drawing, errors[row])
            found, x, y = circuit.modes_and_cosines(built, probe, copper, has_gap, outline)
            elements = np.array((*found[:4], *circuit.at_feed(built, probe, found, x, y)))
        for k in range(ELEMENTS):
            circuits[row, k] = elements[k]
    return tolerance.expansion(circuits)


@routine
def yield_percent(
    board: Board,
    probe: Probe,
    drawing: Drawing,
    has_gap: float,
    outline: Effect,
    limits: Tolerances,
    nominal: Circuit,
    spec: Specification,
    table: Table,
) -> tuple[float, float]:
    """Returns the yield and its standard error, in %."""
    terms = expansion(board, probe, drawing, has_gap, outline, limits)
    return tolerance.yield_percent(terms, nominal, spec, table)


@routine
def worst_tolerance(
    board: Board,
    probe: Probe,
    drawing: Drawing,
    has_gap: float,
    outline: Effect,
    limits: Tolerances,
    nominal: Circuit,
    spec: Specification,
    table: Table,
) -> float:
    """Returns the index in `tolerance.CAUSES` of the tolerance that hurts most."""
    terms = expansion(board, probe, drawing, has_gap, outline, limits)
    return tolerance.worst_tolerance(terms, nominal, spec, table)
