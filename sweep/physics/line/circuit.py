"""Joins a microstrip feed to a patch's modes, and sizes its quarter-wave transformer.

The arguments `x` and `y` are the modes' cosines of (8) at the feed, except in `tilt`.

Source: `run` and `junction`, whose ranges apply; see "The line feed" in docs/method.md. The board
must also reach at least 0.15 b beyond each edge of the patch.
"""

from math import nan

from sweep.jit.elementary import larger, log, smaller
from sweep.jit.marks import formula
from sweep.jit.primitives import sqrt
from sweep.physics import ground, modes, response, sizing
from sweep.physics.board import Board, turned
from sweep.physics.effect import Effect, changed
from sweep.physics.line import junction, run
from sweep.physics.line.run import Line
from sweep.physics.modes import Drawing, Modes


@formula
def mode(board: Board, length: float, width: float) -> tuple[float, float, float, float, float]:
    """Returns the first five fields of `modes.mode`, with the resistance that a line sees.

    There is no mode on a board that cannot carry a line.
    """
    bare = modes.mode(board, length, width)
    keep = 1.0 if run.can_carry_a_line(board) else nan
    edge = bare.edge * junction.edge_factor(board, bare.endless_f)
    return keep * bare.f, keep * bare.q, keep * edge, bare.fringe, keep * bare.radiated


@formula
def position(a: float) -> tuple[float, float]:
    """Returns the middle of the lower edge."""
    return a / 2, 0 * a


@formula
def cosines(bare: Modes, a: float, b: float) -> tuple[float, float]:
    """Returns the two cosines of (8) at the middle of the lower edge."""
    return response.cosines(bare.fringe_a, bare.fringe_b, Drawing(a, b, 0.0, 0.0, a / 2, 0.0))


@formula
def tilt(x: float) -> float:
    """Returns the share of the split that the sides must give, for the line to feed at this x."""
    return (1 - x * x) / (1 + x * x)


@formula
def without_line(board: Board, modes: Modes, width: float, x: float, y: float) -> response.Circuit:
    """Returns the circuit at the patch's edge, where a strip of this width meets it."""
    f = sqrt(modes.f10 * modes.f01)
    first, second = response.weights(modes, x, y)
    return response.circuit_of(modes, first, second, 0.0, junction.reactance(board, width, f) / f)


@formula
def planned_width(board: Board, aim: sizing.Aim, modes: Modes, z0: float, y: float) -> float:
    """Returns about the transformer's width, once the modes are where the design wants them.

    The sides depend on that width, since the junction shifts the modes.
    """
    f10, f01 = sizing.wanted(aim, modes)
    size = sqrt(1 + aim.x**2)
    aimed = Modes(f10, f01, *modes[2:10], 1 / size, aim.x / size, *modes[12:])
    r, x = response.inner_impedance(without_line(board, aimed, board.thickness, 0.0, y), aim.f)
    return larger(run.width_for(board, run.transformer_ohms(r, x, z0)), run.LEAST_WIDTH)


@formula
def transformer(
    board: Board, modes: Modes, f: float, z0: float, planned: float, y: float
) -> tuple[float, float]:
    """Returns the width and the length that match these modes best at f."""
    r, x = response.inner_impedance(without_line(board, modes, planned, 0.0, y), f)
    ohms = run.transformer_ohms(r, x, z0)
    width = larger(run.width_for(board, ohms), 0.0)
    wave = run.wavelength(board, larger(width, run.LEAST_WIDTH), f)
    return width, run.transformer_half_waves(r, x, ohms) * wave / 2


@formula
def quarter_wave(board: Board, width: float, f: float) -> float:
    return run.wavelength(board, width, f) / 4


@formula
def at_feed(
    board: Board, line: Line, drawing: Drawing, modes: Modes, x: float, y: float
) -> tuple[float, float, float, float, float, float]:
    """Returns the circuit from `r10` to `xp_per_ghz`; NaN if the line cannot be built."""
    keep = 1.0 if run.fits(board, line, drawing.a, drawing.b, drawing.cut) else nan
    c = without_line(board, modes, keep * line.transformer_width, keep * x, keep * y)
    return c.r10, c.r01, c.field10, c.field01, c.rp, c.xp_per_ghz


@formula
def as_port(board: Board, line: Line, f10: float, f01: float) -> tuple[float, float, float, float]:
    """Returns `run.as_port` at the geometric mean of the two modes' frequencies."""
    return run.as_port(board, line, sqrt(f10 * f01))


@formula
def loss_db(through: float) -> float:
    """Returns the line's one-way loss in dB, from the share of the power that passes."""
    return -response.DECIBELS * log(through)


@formula
def in_range(board: Board, line: Line, a: float, b: float, f: float) -> bool:
    """Says whether the stated accuracy holds for the line, and for the patch's place."""
    least_rim = (ground.LEAST_SIZE - 1) / 2 * b
    has_rim = smaller(board.ground_y - line.length - b, line.length) >= least_rim
    return has_rim & junction.in_range(board, line.transformer_width, a, f)


@formula
def elements(
    drawn: Board, built: Board, width: float, etching: float, copper: Drawing, effect: Effect
) -> response.Elements:
    """Returns the circuit of this copper in one call, for the yield.

    The transformer has this `width` on the board as it is `drawn`. An error in its impedance counts
    as the opposite one in the patch's, which is exact for a quarter wave.
    """
    along_a, along_b = mode(built, copper.a, copper.b), mode(turned(built), copper.b, copper.a)
    uncut = Modes(*changed(modes.of_sides(along_a, along_b), effect))
    x, y = cosines(uncut, copper.a, copper.b)
    c = without_line(built, modes.cut_modes(built, uncut, copper, x, y), width, x, y)
    scale = (run.impedance(drawn, width) / run.impedance(built, width + etching)) ** 2
    return (*c[:4], scale * c.r10, scale * c.r01, c.field10, c.field01, c.rp, scale * c.xp_per_ghz)
