"""Describes the connector of a probe or of a line, and says whether it suits the antenna.

The pin of a line's connector lies on the line, and its two lower legs on the ground. The upper
legs get no pads, so that the copper stays what the model has. Lengths are in mm.
"""

from sweep.antenna.design import Antenna
from sweep.antenna.geometry import Geometry, LineFeed, Outline, Point, rectangle
from sweep.common import caller
from sweep.config.catalogue import CONNECTORS, Connector
from sweep.physics.board import Board
from sweep.physics.line.run import LANDING
from sweep.physics.probe import holes
from sweep.physics.probe import pin as pin_model


def is_probe_too_thick(geometry: Geometry) -> bool:
    """Says whether the pin is beyond the model's range for this patch."""
    return not pin_model.in_range(geometry.probe.probe, geometry.a, geometry.b)


def is_hole_too_wide(geometry: Geometry) -> bool:
    """Says whether the holes around the pin are beyond the model's range for this patch."""
    feed, has_gap = geometry.probe, geometry.probe.capacitor is not None
    return not holes.in_range(
        feed.board, feed.probe, feed.hole_area, has_gap, geometry.a, geometry.b
    )


def _suits(antenna: Antenna) -> bool:
    if not antenna.is_buildable:
        return False
    return not (is_probe_too_thick(antenna.geometry) or is_hole_too_wide(antenna.geometry))


def _with_pin(antenna: Antenna, pin: float) -> Antenna:
    """Designs the same request for this pin, with the holes that are usual for it."""
    drill, gap = holes.usual_drill(pin), antenna.board.air_gap
    hole = holes.usual_ground_hole(antenna.board.eps_r, gap, pin, drill)
    return antenna.redesigned(probe_diameter=pin, drill_diameter=drill, ground_hole=hole)


def advice(antenna: Antenna) -> str | None:
    """Says so if the pin or its hole is too large for the patch, and names one that was tried."""
    if _suits(antenna) or antenna.has_misplaced_supports:
        return None
    pin, hole = antenna.geometry.probe.pin, antenna.geometry.probe.ground_hole
    parts = f"The {pin:g} mm pin" + (f" with its {hole:.3g} mm hole" if hole else "")
    problem = f"{parts} is too large for this patch."
    for connector in CONNECTORS:
        if connector.pin <= pin and _suits(_with_pin(antenna, connector.pin)):
            return f"{problem} Use {connector.name}: {_how(antenna, connector)}."
    smallest = CONNECTORS[-1]
    if smallest.pin < pin and _with_pin(antenna, smallest.pin).is_buildable:
        return (
            f"{problem} The smallest is {smallest.name}: {_how(antenna, smallest)}. "
            "Even that is beyond the model's range, unless the board is thicker or of lower εr."
        )
    return f"{problem} Use a board of lower εr." if antenna.is_buildable else None


def _how(antenna: Antenna, connector: Connector) -> str:
    steps = []
    if connector.pin != antenna.geometry.probe.pin:
        steps.append(f"give {caller.argument('probe_diameter')} as {connector.pin:g} mm")
    if given := [name for name in ("drill_diameter", "ground_hole") if antenna.was_given(name)]:
        steps.append(f"leave out {' and '.join(map(caller.argument, given))}")
    return ", and ".join(steps)


# Of the ordinary kind. The legs are as in KiCad's footprint of the Amphenol 132289.
PIN = 0.8
DIELECTRIC = 4.1  # its diameter, outside which the connector's face is metal
BETWEEN_LEGS, ACROSS_LEGS = 7.5, 10.2
CLEARANCE = 0.4  # beside a leg
BOARDS_IN_INCHES = (0.031, 0.042, 0.047, 0.062)  # for which it is sold
SLOT_PLAY = 0.15  # by which a slot is wider than its board
INCH = 25.4


def pin_land(feed: LineFeed) -> Outline:
    """Returns the end of the line, to which the pin is soldered."""
    return _at_the_edge(feed, feed.end_width, min(LANDING, feed.end_length))


def ground_land(feed: LineFeed) -> Outline:
    """Returns the ground under the connector. One land suits legs that are any distance apart."""
    return _at_the_edge(feed, min(ACROSS_LEGS + 2 * CLEARANCE, feed.board.ground_x), LANDING)


def _at_the_edge(feed: LineFeed, width: float, length: float) -> Outline:
    return rectangle(width, length, Point(feed.end.x - width / 2, feed.end.y))


def fits(board: Board, line_width: float) -> bool:
    """Says whether the ordinary connector goes over this board, and does not short its line."""
    return bool(_slot(board)) and line_width <= DIELECTRIC


def _overall_thickness(board: Board) -> float:
    return board.thickness + 2 * board.metal_thickness


def _slot(board: Board) -> float | None:
    """Returns the thinnest board, in inches, whose connector goes over this one."""
    needed = _overall_thickness(board) - SLOT_PLAY
    return next((inches for inches in BOARDS_IN_INCHES if INCH * inches >= needed), None)


def name(feed: LineFeed) -> str:
    if inches := _slot(feed.board):
        return f"an edge-mounted SMA for {inches:g} inch ({INCH * inches:.1f} mm) boards"
    return f"an edge-mounted SMA that takes a board of {_overall_thickness(feed.board):.2f} mm"


def cautions(feed: LineFeed) -> list[str]:
    found = _thick_board(feed), _width(feed), _small_board(feed)
    return [caution for caution in found if caution]


def _thick_board(feed: LineFeed) -> str | None:
    if _slot(feed.board):
        return None
    return (
        f"The board is {_overall_thickness(feed.board):.2f} mm thick, and an ordinary edge-mounted "
        f"SMA takes {INCH * BOARDS_IN_INCHES[-1]:.1f} mm. Use one that clamps, or a flange type "
        "that is soldered to the ground."
    )


def _width(feed: LineFeed) -> str | None:
    line = f"The line is {feed.end_width:.2f} mm wide"
    if feed.end_width > BETWEEN_LEGS - 2 * CLEARANCE:
        return (
            f"{line}, so the connector's upper legs, {BETWEEN_LEGS:g} mm apart, would short it. "
            "Cut them off and leave a gap to the connector's face, or design on a thinner board."
        )
    if feed.end_width > DIELECTRIC:
        return (
            f"{line}: far wider than the pin, and wider than the connector's {DIELECTRIC:g} mm "
            "dielectric. Leave a gap of 0.3 mm, or trim the line's corners, so that the "
            "connector's face does not short it. Expect some mismatch."
        )
    if feed.end_width < PIN:
        return (
            f"{line}, and an ordinary pin of {PIN:g} mm would overhang it. "
            "Use a connector with a thin pin or a flat tab."
        )
    return None


def _small_board(feed: LineFeed) -> str | None:
    if feed.line.length < LANDING:
        return (
            f"The line is only {feed.line.length:.3g} mm long, and the pin needs {LANDING:g} mm. "
            "Shorten the pin and the upper legs, so that they stay clear of the patch."
        )
    if feed.board.ground_x < ACROSS_LEGS:
        return (
            f"The board is narrower than the connector's {ACROSS_LEGS:g} mm. "
            "Use a narrow one, or design with a larger ground."
        )
    return None
