"""What the layout files add to the geometry: the board's edge, the mask's openings and a label.

They add no copper and no hole, since the model would not have them. Lengths are in mm.

The connector is soldered to the back of the ground. It gets a bare landing and no holes, since a
screw or a via there would come up through the patch.
"""

from dataclasses import dataclass, field
from math import isfinite

from sweep.antenna.design import Antenna
from sweep.antenna.geometry import Geometry, Layer, Outline, Point, rectangle
from sweep.antenna.material import Material
from sweep.physics.constants import C
from sweep.physics.probe.feedthrough import ANNULAR_RING

CAPACITOR_LAND = 1.0  # the bare copper around the hole in the patch, to solder a capacitor to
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
    material: Material = field(default_factory=Material)

    @classmethod
    def of(cls, antenna: Antenna, is_retuned: bool = False) -> "Artwork":
        material = Material.of(antenna, is_retuned)
        return cls(antenna.geometry, antenna.word("hand"), antenna["frequency"], material)

    @property
    def laminate(self) -> Layer:
        """What carries the patch."""
        return self.geometry.layers[-1]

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
    def capacitor_land(self) -> float | None:
        """The outer diameter of the ring of the patch that is bare even under a solder mask."""
        hole = self.geometry.patch_hole
        return hole + 2 * CAPACITOR_LAND if hole else None

    @property
    def flange_room(self) -> float:
        """The side of the largest square about the probe that fits on the back of the ground."""
        geometry, feed = self.geometry, self.geometry.feed.at
        if geometry.has_ground_plate:
            area, margin = self.board, 0.0
        else:
            area, margin = self.bare_area(has_label=not self.is_label_in_front), EDGE_MARGIN
        (left, bottom), _, (right, top), _ = area
        nearest_edge = min(feed.x - left, right - feed.x, feed.y - bottom, top - feed.y)
        return 2 * max(nearest_edge - margin, 0.0)

    @property
    def landing(self) -> Outline:
        """The bare ground for the connector's flange, as far as the board has room for it."""
        feed = self.geometry.feed
        wanted = max(LANDING, feed.ground_hole + 2 * LEAST_LANDING)
        side = max(min(wanted, self.flange_room), feed.ground_hole + 2 * ANNULAR_RING)
        (left, bottom), _, (right, top), _ = self.board
        return tuple(
            Point(min(max(x, left), right), min(max(y, bottom), top))
            for x, y in square(feed.at, side)
        )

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
        """Where the front has no mask, but for a ring in a capacitor's gap."""
        return () if self.geometry.mask else self.bare_area(has_label=self.is_label_in_front)

    @property
    def back_opening(self) -> Outline:
        """Over air, a mask on the back would lie in the patch's field."""
        if self.geometry.has_ground_plate:
            return self.bare_area(has_label=not self.is_label_in_front)
        return self.landing


def square(centre: Point, side: float) -> Outline:
    return rectangle(side, side, Point(centre.x - side / 2, centre.y - side / 2))
