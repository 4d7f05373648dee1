"""Expands a line-fed patch's circuit in its errors, from which `tolerance` finds the yield."""

import numpy as np

from sweep.jit.marks import formula, routine
from sweep.physics import modes, tolerance
from sweep.physics.board import Board, turned
from sweep.physics.effect import Effect, changed
from sweep.physics.line import circuit, strip
from sweep.physics.line.run import Line
from sweep.physics.modes import Drawing, Modes
from sweep.physics.response import Circuit
from sweep.physics.tolerance import ELEMENTS, ETCHING, Specification, Table, Tolerances


@formula
def as_built(board: Board, line: Line, drawing: Drawing, effect: Effect, error: Table) -> Table:
    """Returns the elements of the circuit of an antenna that has these errors.

    The line is etched with the patch, so it cannot be out of place. An error in the transformer's
    impedance counts as the opposite one in the patch's, which is exact for a quarter wave.
    """
    built = tolerance.board_as_built(board, error)
    copper = tolerance.drawing_as_built(drawing, error)
    along_a = circuit.mode(built, copper.a, copper.b)
    along_b = circuit.mode(turned(built), copper.b, copper.a)
    uncut = Modes(*changed(modes.of_sides(along_a, along_b), effect))
    x, y = circuit.cosines(uncut, copper.a, copper.b)
    found = modes.cut_modes(built, uncut, copper, x, y)
    c = circuit.without_line(built, found, line.transformer_width, x, y)
    etched = strip.impedance(built, line.transformer_width + error[ETCHING])
    scale = (strip.impedance(board, line.transformer_width) / etched) ** 2
    return np.array(
        (*c[:4], scale * c.r10, scale * c.r01, c.field10, c.field01, c.rp, scale * c.xp_per_ghz)
    )


@routine
def expansion(
    board: Board, line: Line, drawing: Drawing, effect: Effect, limits: Tolerances
) -> Table:
    """Returns rows: the nominal circuit, then its slope and curvature for each error."""
    errors = tolerance.trial_errors(board, limits)
    circuits = np.empty((len(errors), ELEMENTS))
    for row in range(len(errors)):
        if row > 0 and tolerance.is_exact(errors[row]):
            elements = circuits[0]
        else:
            elements = as_built(board, line, drawing, effect, errors[row])
        for k in range(ELEMENTS):
            circuits[row, k] = elements[k]
    return tolerance.expansion(circuits)


@routine
def yield_percent(
    board: Board,
    line: Line,
    drawing: Drawing,
    effect: Effect,
    limits: Tolerances,
    nominal: Circuit,
    spec: Specification,
    table: Table,
) -> tuple[float, float]:
    """Returns the yield and its standard error, in %."""
    terms = expansion(board, line, drawing, effect, limits)
    return tolerance.yield_percent(terms, nominal, spec, table)


@routine
def worst_tolerance(
    board: Board,
    line: Line,
    drawing: Drawing,
    effect: Effect,
    limits: Tolerances,
    nominal: Circuit,
    spec: Specification,
    table: Table,
) -> float:
    """Returns the index in `tolerance.CAUSES` of the tolerance that hurts most."""
    terms = expansion(board, line, drawing, effect, limits)
    return tolerance.worst_tolerance(terms, nominal, spec, table)
