"""Describes the edge-mounted SMA at the end of a line, and says in ASCII where it does not suit.

Its pin lies on the line, and its two lower legs on the ground. The upper legs get no pads, so that
the copper stays what the model has. Lengths are in mm.
"""

from sweep.antenna.line.feed import LineFeed
from sweep.antenna.shapes import Outline, Point, rectangle
from sweep.physics.line.run import LANDING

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


def _overall_thickness(feed: LineFeed) -> float:
    return feed.board.thickness + 2 * feed.board.metal_thickness


def _slot(feed: LineFeed) -> float | None:
    """Returns the thinnest board, in inches, whose connector goes over this one."""
    needed = _overall_thickness(feed) - SLOT_PLAY
    return next((inches for inches in BOARDS_IN_INCHES if INCH * inches >= needed), None)


def name(feed: LineFeed) -> str:
    if inches := _slot(feed):
        return f"an edge-mounted SMA for {inches:g} inch ({INCH * inches:.1f} mm) boards"
    return f"an edge-mounted SMA that takes a board of {_overall_thickness(feed):.2f} mm"


def cautions(feed: LineFeed) -> list[str]:
    found = _thick_board(feed), _width(feed), _small_board(feed)
    return [caution for caution in found if caution]


def _thick_board(feed: LineFeed) -> str | None:
    if _slot(feed):
        return None
    return (
        f"The board is {_overall_thickness(feed):.2f} mm thick, and an ordinary edge-mounted SMA "
        f"takes {INCH * BOARDS_IN_INCHES[-1]:.1f} mm. Use one that clamps, or a flange type that "
        "is soldered to the ground."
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
