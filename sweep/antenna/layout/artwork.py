"""What the layout files add to the geometry so that it can be made. Lengths are in mm.

The connector is soldered to the back of the ground. It gets a bare landing and no holes, since a
screw or a via there would come up through the patch.
"""

from dataclasses import dataclass
from math import isfinite

from sweep.antenna.design import Antenna
from sweep.antenna.geometry import Geometry, Layer, Outline, Point, rectangle
from sweep.physics.constants import C

ANNULAR_RING = 0.3  # the copper around a plated hole, and the least gap around that
CAPACITOR_GAP = 0.5  # which a 0402 or 0603 chip bridges
CAPACITOR_LAND = 1.0  # the bare copper outside that gap
LANDING = 16.0  # the side of a square; an SMA flange is 12.7 mm
LEAST_LANDING = 2.0  # its width around the hole of a thick probe
EDGE_MARGIN = 0.8  # between the board's edge and a pad or a letter
LETTER_HEIGHTS = 0.8, 2.5  # what can be printed, and what is enough
LETTERS_PER_SIDE = 30  # the board's side over the height of a letter
FRINGE_THICKNESSES = 3  # how far the field reaches beyond the patch, in board thicknesses


@dataclass(frozen=True)
class Artwork:
    geometry: Geometry
    hand: str
    frequency: float  # GHz

    @classmethod
    def of(cls, antenna: Antenna) -> "Artwork":
        return cls(antenna.geometry, antenna.word("hand"), antenna["frequency"])

    @property
    def laminate(self) -> Layer:
        """What carries the patch."""
        return self.geometry.layers[-1]

    @property
    def is_over_air(self) -> bool:
        """Then the ground is a plate of its own, and not the back of the board."""
        return self.geometry.layers[0].is_air

    @property
    def side(self) -> float:
        """Of the board. An endless one cannot be made, so it gets half a wavelength all round."""
        geometry = self.geometry
        if isfinite(geometry.ground):
            return geometry.ground
        return max(geometry.a, geometry.b) + C / self.frequency

    @property
    def board(self) -> Outline:
        return square(self.geometry.centre, self.side)

    @property
    def pin_pad(self) -> float:
        """The diameter of the copper around the probe's hole."""
        return self.geometry.feed.diameter + 2 * ANNULAR_RING

    @property
    def ground_clearance(self) -> float:
        """The diameter of the hole in the ground."""
        return self.geometry.feed.ground_hole

    @property
    def patch_clearance(self) -> float | None:
        """The diameter of the hole in the patch that a series capacitor bridges."""
        return self.pin_pad + 2 * CAPACITOR_GAP if self.geometry.feed.capacitor else None

    @property
    def front_solder(self) -> float:
        """The diameter of what must be bare about the probe, even under a solder mask."""
        return self.patch_clearance + 2 * CAPACITOR_LAND if self.patch_clearance else self.pin_pad

    @property
    def landing(self) -> Outline:
        """The bare ground for the connector's flange, as far as the board has room for it."""
        feed = self.geometry.feed.at
        (left, bottom), _, (right, top), _ = self.bare_area(has_label=not self.is_label_in_front)
        room = min(feed.x - left, right - feed.x, feed.y - bottom, top - feed.y) - EDGE_MARGIN
        wanted = max(LANDING, self.ground_clearance + 2 * LEAST_LANDING)
        return square(feed, max(min(wanted, 2 * room), self.ground_clearance + 2 * ANNULAR_RING))

    @property
    def label(self) -> str:
        return f"{self.hand.upper()} {1000 * self.frequency:.6g} MHz"

    @property
    def letter_height(self) -> float:
        least, most = LETTER_HEIGHTS
        return min(max(self.side / LETTERS_PER_SIDE, least), most)

    @property
    def label_strip(self) -> float:
        """The width of the strip along one edge that holds the label."""
        return self.letter_height + 2 * EDGE_MARGIN

    @property
    def is_label_in_front(self) -> bool:
        """It goes on the back where the front has no room outside the patch's field."""
        border = (self.side - self.geometry.b) / 2
        return border - self.label_strip >= FRINGE_THICKNESSES * self.laminate.thickness

    @property
    def _is_label_at_top(self) -> bool:
        """At the edge further from the connector."""
        return self.geometry.feed.at.y <= self.geometry.centre.y

    @property
    def label_centre(self) -> Point:
        x, y = self.geometry.centre
        offset = (self.side - self.label_strip) / 2
        return Point(x, y + offset if self._is_label_at_top else y - offset)

    def bare_area(self, has_label: bool) -> Outline:
        """A face of the board, less the strip of mask that a label is printed on."""
        strip = self.label_strip if has_label else 0.0
        left, bottom = self.board[0]
        corner = Point(left, bottom if self._is_label_at_top else bottom + strip)
        return rectangle(self.side, self.side - strip, corner)

    @property
    def front_opening(self) -> Outline:
        """Where the front has no mask, the probe aside."""
        return () if self.geometry.mask else self.bare_area(has_label=self.is_label_in_front)

    @property
    def back_opening(self) -> Outline:
        """Over air, a mask on the back would lie in the patch's field."""
        if self.is_over_air:
            return self.bare_area(has_label=not self.is_label_in_front)
        return self.landing


def square(centre: Point, side: float) -> Outline:
    return rectangle(side, side, Point(centre.x - side / 2, centre.y - side / 2))
