"""Finds the bare copper to which the connector and a capacitor are soldered. Lengths are in mm.

The connector is soldered to the back of the ground. It gets a bare landing and no holes, since a
screw or a via there would come up through the patch.
"""

from sweep.antenna.layout.artwork import EDGE_MARGIN, Artwork
from sweep.antenna.probe.feed import ProbeFeed
from sweep.antenna.shapes import Outline, Point, centred
from sweep.physics.probe.holes import ANNULAR_RING

CAPACITOR_LAND = 1.0  # the bare copper around the hole in the patch, to solder a capacitor to
LANDING = 16.0  # the side of a square; an SMA flange is 12.7 mm
LEAST_LANDING = 2.0  # its width around the hole of a thick probe


def capacitor_land(feed: ProbeFeed) -> float | None:
    """Returns the outer diameter of the ring of the patch that is bare even under a solder mask."""
    return feed.patch_hole + 2 * CAPACITOR_LAND if feed.patch_hole else None


def flange_space(artwork: Artwork) -> float:
    """Returns the side of the largest square about the probe on the back of the ground."""
    if artwork.geometry.has_ground_plate:
        area, margin = artwork.edge, 0.0
    else:
        area, margin = artwork.bare_area(has_label=not artwork.is_label_in_front), EDGE_MARGIN
    (left, bottom), _, (right, top), _ = area
    x, y = artwork.geometry.probe.at
    return 2 * max(min(x - left, right - x, y - bottom, top - y) - margin, 0.0)


def landing(artwork: Artwork) -> Outline:
    """Returns the bare ground for the connector's flange, as far as the board has space for it."""
    feed = artwork.geometry.probe
    wanted = max(LANDING, feed.ground_hole + 2 * LEAST_LANDING)
    side = max(min(wanted, flange_space(artwork)), feed.ground_hole + 2 * ANNULAR_RING)
    (left, bottom), _, (right, top), _ = artwork.edge
    return tuple(
        Point(min(max(x, left), right), min(max(y, bottom), top))
        for x, y in centred(feed.at, side, side)
    )


def back_opening(artwork: Artwork) -> Outline:
    """Returns where the back has no mask. Over air, a mask there would lie in the patch's field."""
    if artwork.geometry.has_ground_plate:
        return artwork.bare_area(has_label=not artwork.is_label_in_front)
    return landing(artwork)
