"""Describes what is built. The drawing, the layout files and the field solver all read this.

Lengths are in mm, seen from above with x to the right and y up. The origin is the lower left
corner of the rectangle that encloses the patch.
"""

from dataclasses import dataclass
from math import isfinite, isinf
from typing import NamedTuple

from sweep.antenna.feeds import LineFeed, ProbeFeed
from sweep.antenna.records import Copper
from sweep.antenna.shapes import LOWER_LEFT, UPPER_LEFT, Outline, Point, centred, truncated
from sweep.physics.board import Board, has_ground_plate, is_sheet_metal, stack_of
from sweep.physics.fullwave_variables import Stack
from sweep.physics.line import run
from sweep.physics.line.run import Line
from sweep.physics.probe.holes import Probe


class Layer(NamedTuple):
    """Describes a dielectric as wide as the ground."""

    thickness: float
    eps_r: float
    loss_tangent: float

    @property
    def is_air(self) -> bool:
        return self.eps_r == 1


@dataclass(frozen=True)
class Geometry:
    """Holds a patch and its feed, on the very board that the model's formulas were given."""

    board: Board
    outline: Outline
    feed: ProbeFeed | LineFeed

    @classmethod
    def of(cls, board: Board, copper: Copper, feed: Probe | Line) -> "Geometry":
        """Lays this copper on the board, and feeds it with this probe or line."""
        outline = truncated(copper.a_mm, copper.b_mm, copper.cut_mm or 0.0, copper.cut_corners)
        at, picofarads = Point(copper.feed_x_mm, copper.feed_y_mm), copper.series_capacitor
        if isinstance(feed, Line):
            return cls(board, outline, LineFeed(board, Point(copper.a_mm / 2, 0.0), feed))
        capacitor = picofarads if picofarads and isfinite(picofarads) else None
        return cls(board, outline, ProbeFeed(board, at, *feed, capacitor))

    @property
    def is_line_fed(self) -> bool:
        return isinstance(self.feed, LineFeed)

    @property
    def probe(self) -> ProbeFeed:
        """Returns the feed, for code that only a probe-fed antenna reaches."""
        assert isinstance(self.feed, ProbeFeed)
        return self.feed

    @property
    def line(self) -> LineFeed:
        """Returns the feed, for code that only a line-fed antenna reaches."""
        assert isinstance(self.feed, LineFeed)
        return self.feed

    @property
    def a(self) -> float:
        """Returns the patch's extent along x."""
        return max(corner.x for corner in self.outline)

    @property
    def b(self) -> float:
        """Returns the patch's extent along y."""
        return max(corner.y for corner in self.outline)

    @property
    def centre(self) -> Point:
        return Point(self.a / 2, self.b / 2)

    @property
    def cut(self) -> float:
        """Returns the leg of each cut corner; 0 for a rectangle."""
        return self.a - (max(self._lower_edge) - min(self._lower_edge))

    @property
    def cut_corners(self) -> str | None:
        """Returns the left one of the two opposite corners that are cut."""
        if not self.cut:
            return None
        return LOWER_LEFT if min(self._lower_edge) > 0 else UPPER_LEFT

    @property
    def _lower_edge(self) -> list[float]:
        return [corner.x for corner in self.outline if corner.y == 0]

    @property
    def substrate(self) -> Layer:
        """Returns the layer that carries the patch."""
        return Layer(self.board.thickness, self.board.eps_r, self.board.loss_tangent)

    @property
    def layers(self) -> tuple[Layer, ...]:
        """Returns the dielectrics from the ground up to the patch."""
        gap = self.board.air_gap
        return (Layer(gap, 1.0, 0.0), self.substrate) if gap else (self.substrate,)

    @property
    def mask(self) -> Layer | None:
        """Returns the solder mask over the patch and the substrate, if there is one."""
        thickness = self.board.solder_mask
        return Layer(thickness, self.board.solder_mask_eps_r, 0.0) if thickness else None

    @property
    def height(self) -> float:
        """Returns the height of the patch above the ground."""
        return self.board.air_gap + self.board.thickness

    @property
    def stack(self) -> Stack:
        """Returns the layers as the moment method's fits take them."""
        return stack_of(self.board)

    @property
    def is_sheet_metal(self) -> bool:
        """Says whether the patch is cut from a sheet that stands on air or foam, and not etched."""
        return is_sheet_metal(self.board.eps_r)

    @property
    def has_ground_plate(self) -> bool:
        """Says whether the ground is a plate of its own, and not the back of the laminate."""
        return has_ground_plate(self.board.eps_r, self.board.air_gap)

    @property
    def ground_sides(self) -> tuple[float, float]:
        """Returns the sides of the ground along x and y."""
        return self.board.ground_x, self.board.ground_y

    @property
    def is_ground_square(self) -> bool:
        return self.board.ground_x == self.board.ground_y

    @property
    def is_endless(self) -> bool:
        return any(map(isinf, self.ground_sides))

    @property
    def ground_centre(self) -> Point:
        """Returns the middle of the ground. A line may need the patch to lie above it."""
        if not self.is_line_fed:
            return self.centre
        offset = run.offset(self.board.ground_y, self.b, self.line.line.length)
        return Point(self.centre.x, self.centre.y - offset)

    @property
    def ground_outline(self) -> Outline:
        """Returns the corners of the ground. An endless ground has none."""
        return () if self.is_endless else centred(self.ground_centre, *self.ground_sides)

    def from_centre(self, point: Point) -> Point:
        """Returns a point as measured from the centre of the patch."""
        return Point(point.x - self.centre.x, point.y - self.centre.y)
