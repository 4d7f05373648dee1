"""What is built. The drawing, the layout files and the field solver all read this one description.

Lengths are in mm, seen from above with x to the right and y up. The origin is the lower left
corner of the rectangle that encloses the patch.
"""

from dataclasses import dataclass
from math import inf, isinf
from typing import NamedTuple

from sweep.physics.board import Board, probe_width
from sweep.physics.fullwave_variables import Stack
from sweep.physics.probe import feedthrough, holes

LOWER_LEFT, UPPER_LEFT = "lower-left", "upper-left"


class Point(NamedTuple):
    x: float
    y: float


Outline = tuple[Point, ...]  # the corners, counterclockwise


class Feed(NamedTuple):
    """The probe, which rises from the ground to the patch."""

    at: Point
    diameter: float  # of the connector's pin
    drill: float  # the finished hole through which the pin reaches the top of the patch
    ground_hole: float  # 0 for a solid ground
    capacitor: float | None = None  # between the probe and the patch, in pF


class Layer(NamedTuple):
    """A dielectric as wide as the ground."""

    thickness: float
    eps_r: float
    loss_tangent: float

    @property
    def is_air(self) -> bool:
        return self.eps_r == 1


@dataclass(frozen=True)
class Geometry:
    outline: Outline
    feed: Feed
    ground: float  # the side of a square, centred on the patch; inf for an endless one
    layers: tuple[Layer, ...]  # from the ground up to the patch
    conductivity: float  # of the patch and the ground, in S/m
    metal: float  # the thickness of the patch, which lies on top of the layers
    mask: Layer | None = None  # over the patch and the board

    @property
    def a(self) -> float:
        """The patch's extent along x."""
        return max(corner.x for corner in self.outline)

    @property
    def b(self) -> float:
        """The patch's extent along y."""
        return max(corner.y for corner in self.outline)

    @property
    def centre(self) -> Point:
        return Point(self.a / 2, self.b / 2)

    @property
    def height(self) -> float:
        """Of the patch above the ground."""
        return sum(layer.thickness for layer in self.layers)

    @property
    def stack(self) -> Stack:
        """The layers as the formulas take them."""
        *gap, board = self.layers
        air_gap, mask = sum(air.thickness for air in gap), self.mask or Layer(0.0, 1.0, 0.0)
        return Stack(
            board.eps_r, board.thickness, air_gap, mask.thickness, mask.eps_r, self.conductivity
        )

    @property
    def board(self) -> Board:
        """All but the patch's outline and the feed's place, as the formulas take it."""
        feed = self.feed
        return Board(
            *self.stack,
            loss_tangent=self.layers[-1].loss_tangent,
            ground=self.ground,
            metal_thickness=self.metal,
            probe_diameter=feed.diameter,
            drill_diameter=feed.drill,
            ground_hole=feed.ground_hole,
            frequency_scale=1.0,
        )

    @property
    def port_capacitance(self) -> float:
        """What the hole in the ground puts across the port, in pF, as the model has it."""
        return float(holes.of_ground_hole(self.board)[1])

    @property
    def gap_capacitance(self) -> float:
        """What a capacitor's gap adds to the chip, in pF, as the model has it."""
        return float(holes.of_capacitor_gap(self.board)[1])

    @property
    def series_capacitance(self) -> float:
        """The chip with its gap, in pF; inf for none."""
        return self.feed.capacitor + self.gap_capacitance if self.feed.capacitor else inf

    @property
    def is_sheet_metal(self) -> bool:
        """Whether the patch is cut from a sheet and stands on air or foam, and is not etched."""
        return feedthrough.is_sheet_metal(self.layers[-1].eps_r)

    @property
    def has_ground_plate(self) -> bool:
        """Whether the ground is a plate of its own, and not the back of the board."""
        return feedthrough.has_ground_plate(self.stack.eps_r, self.stack.air_gap)

    @property
    def pad(self) -> float | None:
        """The diameter of the pads at the ends of the plated hole. Sheet metal has neither."""
        if self.is_sheet_metal:
            return None
        return feedthrough.pad(self.feed.drill, self.feed.ground_hole)

    @property
    def patch_hole(self) -> float | None:
        """The diameter of the hole in the patch that a series capacitor bridges."""
        feed = self.feed
        if feed.capacitor is None:
            return None
        return feedthrough.patch_hole(self.stack.eps_r, feed.diameter, feed.drill, feed.ground_hole)

    @property
    def connector(self) -> float:
        """The diameter of the connector's dielectric, behind the hole in the ground."""
        return feedthrough.connector(self.feed.diameter, self.feed.ground_hole)

    @property
    def probe_width(self) -> float:
        """The diameter of the probe between the ground and the patch."""
        return probe_width(self.board)

    @property
    def cut(self) -> float:
        """The leg of each cut corner; 0 for a rectangle."""
        return self.a - (max(self._lower_edge) - min(self._lower_edge))

    @property
    def cut_corners(self) -> str | None:
        """The left one of the two opposite corners that are cut."""
        if not self.cut:
            return None
        return LOWER_LEFT if min(self._lower_edge) > 0 else UPPER_LEFT

    @property
    def _lower_edge(self) -> list[float]:
        return [corner.x for corner in self.outline if corner.y == 0]

    @property
    def is_endless(self) -> bool:
        return isinf(self.ground)

    @property
    def ground_outline(self) -> Outline:
        """An endless ground has no corners."""
        if self.is_endless:
            return ()
        corner = Point(self.centre.x - self.ground / 2, self.centre.y - self.ground / 2)
        return rectangle(self.ground, self.ground, corner)


ORIGIN = Point(0.0, 0.0)


def rectangle(width: float, height: float, lower_left: Point = ORIGIN) -> Outline:
    left, bottom = lower_left
    right, top = left + width, bottom + height
    return Point(left, bottom), Point(right, bottom), Point(right, top), Point(left, top)


def truncated(a: float, b: float, cut: float, corners: str) -> Outline:
    """A rectangle less two opposite corners, each a right triangle with legs `cut`."""
    if not cut:
        return rectangle(a, b)
    points: tuple[tuple[float, float], ...]
    if corners == LOWER_LEFT:
        points = (cut, 0), (a, 0), (a, b - cut), (a - cut, b), (0, b), (0, cut)
    else:
        points = (0, 0), (a - cut, 0), (a, cut), (a, b), (cut, b), (0, b - cut)
    return tuple(Point(float(x), float(y)) for x, y in points)
